"""Patterns for the fitter: shim advice, the correction for deflection, and the pattern chart."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bevelsim.analysis.run import run_case
from bevelsim.assembly.result import Adjustment, Chart
from bevelsim.assembly.wording import shop_length
from bevelsim.files.reading import PathName
from bevelsim.mounted.result import Compensation
from bevelsim.output.canvas import RED, drawing
from bevelsim.output.page import Section, picture, write_page
from bevelsim.output.sheets.assembly import sensitivity_block
from bevelsim.output.sheets.contact import describe_load
from bevelsim.output.tooth_plot import draw_bare_pattern, draw_patterns

_FLANKS = ("Gear's convex flank", "Gear's concave flank")
_CHART_SIZE = (9.0, 9.3)


def adjustment_figure(result: Adjustment, path: PathName | None) -> Figure:
    blank = result._rolls[0][0]._run.design.blank
    with drawing((9.6, 4.3), f"{result.name}\n{' '.join(result.advice[:2])}", path) as figure:
        grid = draw_patterns(figure, list(zip(*result._rolls, strict=True)))
        titles = ("Seen (×), and the fit", "Predicted after the move", "Wanted")
        for axes, title, rolls in zip(grid[0], titles, result._rolls, strict=True):
            axes.set_title(f"{title}\nbacklash {rolls[0]._backlash_at_rest:.3f} mm", loc="center")
        for axes, name, (x, y) in zip(grid[:, 0], _FLANKS, result._seen[:4].reshape(2, 2), strict=True):
            axes.set_ylabel(name)
            axes.plot(*blank.working_point(x, y), "x", color=RED, markersize=10, markeredgewidth=2, zorder=7)
    return figure


def compensation_figure(result: Compensation, path: PathName | None) -> Figure:
    loaded = [outcome._result for outcome in result._outcomes.values()]
    torques = [share * result.torque_nm for share in (0, 0.25, 0.5, 1)]
    rolls = [
        [run_case(each._run.design, each._assembled._replace(torque=t)) for t in torques] for each in loaded
    ]
    with drawing(
        (9.6, 0.7 + 1.5 * len(rolls)), f"{result.name}: gear's {loaded[0]._run.flanks.gear.side} flank", path
    ) as figure:
        grid = draw_patterns(figure, rolls)
        for name, row, results in zip(result._outcomes, grid, rolls, strict=True):
            row[0].set_ylabel(name)
            for axes, roll in zip(row, results, strict=True):
                axes.set_title(f"{describe_load(roll.torque_nm)}, x = {roll.pattern.x:.2f}", loc="center")
    return figure


def _draw_chart(figure: Figure, result: Chart) -> None:
    gears, ideal = result._rolls[0]._run.design.gears, result._rolls
    top = max(roll.contact_stress_mpa for entry in result.entries for roll in entry._rolls)
    layout = figure.add_gridspec(4, 4, height_ratios=(0.85, 1, 1, 1))
    cells = [figure.add_subfigure(layout[0, 1:3])]
    cells += [
        figure.add_subfigure(layout[row, 2 * column : 2 * column + 2]) for row, column in np.ndindex(4, 2)
    ][2:]

    cells[0].suptitle("Right", fontweight="bold")
    for axes, roll, name in zip(cells[0].subplots(1, 2), ideal, _FLANKS, strict=True):
        draw_bare_pattern(axes, roll, top, labels=True)
        axes.set_title(name, loc="center", fontsize=8.5)
    for cell, entry in zip(cells[1:], result.entries, strict=True):
        amount = "much" if entry.size_mm > 0 else "little"
        cell.suptitle(
            f"Too {amount} {entry.error}, by {shop_length(gears, entry.size_mm)}", fontweight="bold"
        )
        cell.supxlabel(textwrap.fill(entry.correction, 62) + "\n", fontsize=9)
        looks = (f"convex: {entry.gear_convex_looks}", f"concave: {entry.gear_concave_looks}")
        pair: list[Axes] = list(cell.subplots(1, 2))
        for axes, roll, words in zip(pair, entry._rolls, looks, strict=True):
            draw_bare_pattern(axes, roll, top)
            axes.set_title(words, loc="center", fontsize=8.5)


def chart_figure(result: Chart, path: PathName | None) -> Figure:
    with drawing(
        _CHART_SIZE, f"{result.name}: patterns at {describe_load(result.torque_nm)}", path
    ) as figure:
        _draw_chart(figure, result)
    return figure


def write_chart(result: Chart, path: PathName) -> None:
    with drawing(_CHART_SIZE, "", None, show=False) as figure:
        _draw_chart(figure, result)
        image = picture(figure, "The pattern on both flanks with too little and too much P, G and E")
    note = "P and G are the pinion's and the gear's mounting distance, and E is the offset. The toe is on the left."
    section = Section("", [sensitivity_block(result)], [image], [note], result.warnings)
    write_page(path, result.name, f"Pattern chart at {describe_load(result.torque_nm)}", [section])
