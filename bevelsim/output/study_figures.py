"""Figures of a stored study: curves, maps, histograms and grids of patterns."""

import math
import warnings
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bevelsim.analysis.design import prepare
from bevelsim.analysis.result import Analysis
from bevelsim.analysis.run import run_case
from bevelsim.errors import InputError
from bevelsim.files.fields import choose
from bevelsim.files.reading import PathName, checked
from bevelsim.files.writing import protect_inputs
from bevelsim.output.canvas import COLOURS, drawing
from bevelsim.output.study_view import View, axis_label
from bevelsim.output.tooth_plot import draw_patterns
from bevelsim.sweep.stored import open_results


def study_figure(
    results: PathName,
    result: str,
    output: PathName | None,
    at: dict[str, Any] | None = None,
    **shown: str | None,
) -> Figure:
    protect_inputs(output, results)
    with open_results(results) as stored:
        result = checked("result", choose, result, (*stored.results, "pattern"))
        if not shown.get("x") and (shown.get("y") or "sample" not in stored.plan.axes):
            taken = {str(key).lower() for key in (*shown.values(), *(at or ()))} | {"sample"}
            shown["x"] = next((key for key in stored.plan.axes if key.lower() not in taken), None)
        view = View(stored, shown, at or {})
        if (
            "curves" in view.shown
            and "y" in view.shown
            or result == "pattern"
            and {"curves", "panels"} & {*view.shown}
        ):
            raise InputError("a map takes no curves, and a grid of patterns only x and y")
        if result == "pattern":
            return _pattern_grid(view, output)

        panels = view.parts("panels")
        columns = len(panels) if len(panels) <= 3 else math.ceil(math.sqrt(len(panels)))
        rows = math.ceil(len(panels) / columns)
        with drawing((max(3.6 * columns, 5.5), 3.2 * rows + 0.7), view.title, output) as figure:
            grid = list(figure.subplots(rows, columns, sharey=True, squeeze=False).flat)
            for axes in grid[len(panels) :]:
                axes.remove()
            grid = grid[: len(panels)]
            for axes, (place, name) in zip(grid, panels, strict=True):
                axes.set_title(name)
                if "y" not in view.shown:
                    (draw_curves if "x" in view.shown else _draw_histograms)(axes, view, result, place)
            if "y" in view.shown:
                _draw_maps(grid, view, result)
            elif (entries := grid[0].get_legend_handles_labels())[0]:
                figure.legend(*entries, loc="outside lower center", ncols=min(len(entries[0]), 2 + columns))
            for axes in grid:
                if not axes.get_subplotspec().is_first_col():
                    axes.set_ylabel("")
        return figure


def _percentiles(values: np.ndarray) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):  # a failed case stays NaN, and leaves a gap
        return np.nanpercentile(values, (5, 50, 95), axis=-1)


def _coloured_curves(view: View) -> list[tuple[dict[str, int], str, Any]]:
    parts = view.parts("curves")
    colours = COLOURS if len(parts) <= len(COLOURS) else colormaps["viridis"](np.linspace(0, 0.9, len(parts)))
    return [(*part, colour) for part, colour in zip(parts, colours, strict=False)]


def draw_curves(axes: Axes, view: View, result: str, panel: dict[str, int]) -> None:
    xs, _, x_label = view.axis("x")
    for place, name, colour in _coloured_curves(view):
        values = view.values(result, panel | place, "x")
        low, middle, high = _percentiles(values)
        axes.plot(xs, middle, color=colour, marker="o" if len(xs) < 25 else "", markersize=3.5, label=name)
        if values.shape[-1] > 1:
            axes.fill_between(xs, low, high, color=colour, alpha=0.18, linewidth=0)
    band = "\nmedian, and 5 to 95%" if "sample" in view.stored.plan.axes else ""
    axes.set(xlabel=x_label, ylabel=axis_label(*view.stored.label(result)) + band)
    if len(xs) <= 5:
        axes.set_xticks(xs)


def _draw_histograms(axes: Axes, view: View, result: str, panel: dict[str, int]) -> None:
    curves = [
        (view.values(result, panel | place), name, colour) for place, name, colour in _coloured_curves(view)
    ]
    solved = np.concatenate([values[~np.isnan(values)] for values, _, _ in curves])
    bins = np.histogram_bin_edges(solved, min(max(int(math.sqrt(len(solved))), 5), 50)).tolist()
    for values, name, colour in curves:
        shares = np.full(len(values), 100 / len(values))
        axes.hist(values, bins, weights=shares, color=colour, alpha=0.55, label=name)
    bounds = view.stored.plan.file.limits.get(result)
    for index, limit in enumerate(b for b in (bounds.min, bounds.max) if b is not None) if bounds else ():
        axes.axvline(limit, color="black", linestyle="--", linewidth=1, label="" if index else "limit")
    axes.set(xlabel=axis_label(*view.stored.label(result)), ylabel="Assemblies (%)")


def _draw_maps(grid: list[Axes], view: View, result: str) -> None:
    (xs, _, x_label), (ys, _, y_label) = view.axis("x"), view.axis("y")
    maps = np.ma.masked_invalid(
        [_percentiles(view.values(result, place, "y", "x"))[1] for place, _ in view.parts("panels")]
    )
    for axes, values in zip(grid, maps, strict=True):
        mesh = axes.pcolormesh(
            xs, ys, values, shading="nearest", vmin=maps.min(), vmax=maps.max(), rasterized=True
        )
        axes.set(xlabel=x_label, ylabel=y_label)
    median = ", median" * ("sample" in view.stored.plan.axes)
    grid[0].figure.colorbar(mesh, ax=grid, label=axis_label(*view.stored.label(result)) + median)


def _rerun(view: View, place: dict[str, int]) -> Analysis | None:
    """A case again, from the stored design; in a tolerance study, its first assembly."""
    stored = view.stored
    place = {key: (view.held | place).get(key, 0) for key in stored.plan.axes}
    if stored.file["status"][tuple(place.values())]:
        return None
    case = next(stored.plan.cases_of({key: slice(index, index + 1) for key, index in place.items()}))
    return run_case(prepare(stored.design(place)), case)


def _pattern_grid(view: View, output: PathName | None) -> Figure:
    columns, rows = view.parts("x"), view.parts("y")
    results = [[_rerun(view, row | column) for column, _ in columns] for row, _ in rows]
    with drawing((max(2.6 * len(columns) + 1.3, 5.5), 1.45 * len(rows) + 1.2), view.title, output) as figure:
        grid = draw_patterns(figure, results)
        for axes, (_, name) in zip(grid[0], columns, strict=True):
            axes.set_title(name, loc="center")
        for axes, (_, name) in zip(grid[:, 0], rows, strict=True):
            axes.set_ylabel(name.replace(" = ", "\n"))
    return figure
