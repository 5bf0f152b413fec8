"""The gear's tooth in its axial plane, and what is drawn on it."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps, patheffects
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator

from bevelsim.analysis.result import Analysis
from bevelsim.contact.pattern import ease_off, gap_map, pressure_map
from bevelsim.gearset.blank import Blank
from bevelsim.output.canvas import GREY

PRESSURE_COLOURS = ListedColormap(colormaps["YlOrRd"](np.linspace(0.12, 0.9, 256))).with_extremes(
    over="#4a0015"
)
_COMPOUND_COLOURS = ListedColormap(colormaps["Blues_r"](np.linspace(0.05, 0.7, 256)))
_HALO = [patheffects.withStroke(linewidth=2.8, foreground="white")]


def draw_tooth(axes: Axes, blank: Blank, labels: bool = True) -> None:
    """Outline, pitch line and working depth, with the toe on the left."""
    ends = np.array([blank.toe, blank.heel])
    tips, roots = blank.gear.tip_height(ends), blank.gear.root_height(ends)
    outline = ([*ends, *ends[::-1]], [*roots, *tips[::-1]])
    axes.fill(*outline, color="#f1f1f1", zorder=0)
    axes.fill(*outline, fill=False, edgecolor="black", linewidth=1, zorder=4)
    axes.plot(ends, [0, 0], color=GREY, linewidth=0.6, linestyle="-.", zorder=3)
    axes.plot(ends, -blank.pinion.tip_height(ends), color=GREY, linewidth=0.6, linestyle=":", zorder=3)
    face, depth = blank.pair.face_width, tips.max() - roots.min()
    margin = 0.08
    axes.set_xlim(blank.toe - margin * face, blank.heel + margin * face)
    axes.set_ylim(roots.min() - 1.5 * margin * depth, tips.max() + 1.5 * margin * depth)
    if labels:
        for text, place, offset, rotation in (
            ("toe", (blank.toe, (tips[0] + roots[0]) / 2), (-7, 0), 90),
            ("heel", (blank.heel, (tips[1] + roots[1]) / 2), (8, 0), 90),
            ("tip", (blank.middle, tips.mean()), (0, 8), 0),
            ("root", (blank.middle, roots.mean()), (0, -8), 0),
        ):
            axes.annotate(
                text, place, offset, textcoords="offset points", ha="center", va="center", rotation=rotation
            )


def draw_map(axes: Axes, blank: Blank, pressures: np.ndarray, top: float) -> ScalarMappable:
    """Pressures on a grid of cells over the working flank."""
    columns, rows = pressures.shape
    xs, ys = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1), indexing="ij")
    shown = np.ma.masked_less_equal(pressures, 0)
    return axes.pcolormesh(
        *blank.working_point(xs, ys), shown, cmap=PRESSURE_COLOURS, vmin=0, vmax=top, rasterized=True
    )


def draw_pattern(axes: Axes, result: Analysis, top: float | None = None) -> tuple[ScalarMappable, str]:
    """The pattern, coloured by pressure or, at no load, by gap. Returns the colours and their label."""
    run, blank = result._run, result._run.design.blank
    if result.torque_nm:
        pressures = pressure_map(run.smooth, 480, 240)
        return draw_map(axes, blank, pressures, top or result._flank_stress), "Peak pressure (MPa)"
    grid, microns = run.flanks.grid, 1000 * run.case.compound
    gaps = np.maximum(gap_map(run.flanks, run.smooth, run.case.compound, grid), 0) * microns
    along, up = blank.working_point(*np.meshgrid(grid.xs, grid.ys, indexing="ij"))
    return axes.contourf(
        along, up, gaps, np.linspace(0, microns, 7), cmap=_COMPOUND_COLOURS
    ), "Least gap (µm)"


def draw_path(axes: Axes, result: Analysis) -> None:
    contacts = result._run.smooth.path.contacts
    along, up = np.where(contacts["approach"] >= 0, contacts["place"][:, 2:].T, np.nan)
    along[1:][np.abs(np.diff(along)) > result._run.design.blank.pair.face_width / 10] = np.nan  # a jump
    axes.plot(along, up, color="black", linewidth=1.2, path_effects=_HALO, zorder=5, label="path of contact")
    draw_centre(axes, result._run.design.blank, result.pattern.x, result.pattern.y, "pattern centre")


def draw_centre(axes: Axes, blank: Blank, x: float, y: float, label: str = "") -> None:
    style = {"marker": "o", "markersize": 5.5, "markerfacecolor": "white", "linestyle": "none"}
    axes.plot(*blank.working_point(x, y), color="black", zorder=6, label=label, **style)  # type: ignore[arg-type]


def draw_ease_off(axes: Axes, result: Analysis) -> ScalarMappable:
    run = result._run
    grid, blank = run.flanks.grid, run.design.blank
    microns = 1000 * np.maximum(ease_off(run.smooth, grid), 0)
    along, up = blank.working_point(*np.meshgrid(grid.xs, grid.ys, indexing="ij"))
    top = max(np.nanpercentile(microns, 80), 1.0)
    levels = MaxNLocator(8).tick_values(0, top)
    filled = axes.contourf(along, up, microns, levels, cmap="viridis", extend="max")
    axes.contour(along, up, microns, levels[1:], colors="white", linewidths=0.4)
    return filled


def draw_bare_pattern(
    axes: Axes, result: Analysis, top: float, labels: bool = False
) -> tuple[ScalarMappable, str]:
    """Tooth, pattern and centre, without scales."""
    axes.set(xticks=[], yticks=[], frame_on=False)
    draw_tooth(axes, result._run.design.blank, labels)
    draw_centre(axes, result._run.design.blank, result.pattern.x, result.pattern.y)
    return draw_pattern(axes, result, top)


def draw_patterns(figure: FigureBase, results: Sequence[Sequence[Analysis | None]]) -> np.ndarray:
    """A grid of bare patterns on one scale of pressure. Returns its axes."""
    grid = figure.subplots(len(results), len(results[0]), squeeze=False)
    flat = [result for row in results for result in row]
    top = max(result._flank_stress if result else 0 for result in flat)
    scales: dict[str, ScalarMappable] = {}
    for axes, result in zip(grid.flat, flat, strict=True):
        if result is None:
            axes.set(xticks=[], yticks=[], frame_on=False)
            axes.text(0.5, 0.5, "no result", ha="center", color=GREY, transform=axes.transAxes)
        else:
            colours, label = draw_bare_pattern(axes, result, top, labels=not scales)
            scales[label] = colours
    for label, colours in scales.items():
        figure.colorbar(colours, ax=grid, label=label, pad=0.015, fraction=0.03, aspect=12 * len(results))
    return np.asarray(grid)
