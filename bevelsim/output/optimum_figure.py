"""Optimised flanks: their patterns at the corners of the tolerance range, and the Pareto front."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bevelsim.analysis.view import ContactView
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.files.reading import PathName
from bevelsim.gearset.model import MATING_SIDE
from bevelsim.optimisation.result import Designed, Optimum
from bevelsim.output.canvas import BLUE, GREEN, GREY, drawing
from bevelsim.output.page import Section, picture
from bevelsim.output.tables.optimisation import describe_service, optimum_blocks, optimum_notes, sizes_block
from bevelsim.output.tooth_plot import draw_patterns

Corners = dict[str, dict[Misalignment, ContactView]]  # in the heaviest case, by the pinion's driving flank
_COLUMNS = 4
_TITLE_LETTERS = 100


def _size(corners: Corners) -> tuple[float, float]:
    return 9.6, 3.6 + 3.1 * len(corners)


def _corner_title(errors: Misalignment, view: ContactView) -> str:
    signs = "  ".join(
        f"{key}{'−' if size < 0 else '+'}" for key, size in zip("EPG", errors, strict=False) if size
    )
    return f"{signs or 'No errors of assembly'}: {view.result.peak_stress_mpa:.0f} MPa"


def _draw_error_against_torque(axes: Axes, result: Optimum) -> None:
    curves = result.te_against_torque
    axes.axvspan(*result.torque_nm, color="#f1f1f1", zorder=0)
    for name, colour in (("before", GREY), ("after", BLUE)):
        axes.plot(curves.torque_nm, getattr(curves, name), color=colour, label=name)
        if result.tolerance_mm:
            axes.plot(
                curves.torque_nm,
                getattr(curves, f"{name}_worst"),
                "--",
                color=colour,
                label=f"{name}, worst corner",
            )
    title = "Transmission error of the worse side" if len(result.drives) > 1 else "Transmission error"
    axes.set(title=title, xlabel="Pinion torque (N·m)", ylabel="Peak to peak (″)")
    axes.set_ylim(0, 1.2 * axes.get_ylim()[1])
    axes.legend(loc="upper right", ncols=2)


def _draw_front(axes: Axes, result: Optimum) -> None:
    errors = [each.te_arcsec for each in result.front]
    axes.plot(errors, [each.stress_mpa for each in result.front], ".-", color=BLUE, label="Pareto front")
    for worst, name, style in (
        (result.before, "before", {"marker": "s", "color": GREY}),
        (result.after, "after", {"marker": "o", "color": BLUE, "markersize": 9, "markerfacecolor": "none"}),
        (result.elastic, "after, elastic model", {"marker": "x", "color": GREEN}),
    ):
        if worst:
            axes.plot(worst.te_arcsec, worst.peak_stress_mpa, linestyle="none", label=name, **style)
    if result.max_te:
        axes.axvline(result.max_te, color="black", linewidth=0.8, linestyle=":")
    if result.max_stress:
        axes.axhline(result.max_stress, color="black", linewidth=0.8, linestyle=":")
    axes.set(title="Worst case", xlabel="Transmission error (″)", ylabel="Peak stress (MPa)")
    axes.legend()


def _draw(figure: Figure, result: Optimum, corners: Corners) -> None:
    *tops, bottom = figure.subfigures(len(corners) + 1, 1, squeeze=False).flat
    for top, (drive, by_corner) in zip(tops, corners.items(), strict=True):
        views = list(by_corner.values())
        top.suptitle(
            f"Gear's {MATING_SIDE[drive]} flank at {views[0].result.torque_nm:.4g} N·m", fontsize=9.5
        )
        rows = [views[first : first + _COLUMNS] for first in range(0, len(views), _COLUMNS)]
        for axes, (corner, view) in zip(draw_patterns(top, rows).flat, by_corner.items(), strict=True):
            axes.set_title(_corner_title(corner, view), loc="center", fontsize=8.5)
    errors, front = bottom.subplots(1, 2)
    _draw_error_against_torque(errors, result)
    _draw_front(front, result)


def optimum_figure(result: Optimum, corners: Corners, path: PathName | None) -> Figure:
    title = textwrap.fill(f"{result.name}: {describe_service(result)}", _TITLE_LETTERS)
    with drawing(_size(corners), title, path) as figure:
        _draw(figure, result, corners)
    return figure


def optimum_sections(result: Optimum, corners: Corners, designed: Designed | None) -> list[Section]:
    with drawing(_size(corners), "", None, show=False) as figure:
        _draw(figure, result, corners)
        image = picture(
            figure,
            "Patterns at the corners of the tolerance range, and the transmission error against torque and stress",
        )
    title = f"Optimised flanks: {describe_service(result)}"
    sections = [Section(title, optimum_blocks(result), [image], optimum_notes(result))]
    return [*sections, Section("Choice of size", [sizes_block(designed)])] if designed else sections
