"""Shafts with their bearings and deflected lines."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bevelsim.files.reading import PathName
from bevelsim.output.canvas import BLUE, GREY, ORANGE, RED, drawing
from bevelsim.output.layout import label, printable
from bevelsim.shafts.deflection import Deflected


def _draw_shaft(axes: Axes, state: Deflected) -> None:
    shaft = state.on.shaft
    thickest = max(step.diameter for step in shaft.steps)
    for step, side in ((step, side) for step in shaft.steps for side in (1, -1)):
        axes.fill_between(
            [step.start, step.to],
            side * step.bore / 2,
            side * step.diameter / 2,
            facecolor="#d9d9d9",
            edgecolor=GREY,
            linewidth=0.6,
        )
    for number, (bearing, force) in enumerate(
        zip(state.on.bearings.each, np.abs(state.reactions), strict=True), start=1
    ):
        at = bearing.given.at
        radius = bearing.bore / 2 + 0.1 * thickest
        for side, marker in ((1, "v"), (-1, "^")):
            axes.plot(
                at,
                side * radius,
                marker,
                color="black",
                markerfacecolor="black" if bearing.given.takes_thrust else "white",
                markersize=8,
            )
        axes.annotate(
            f"{number}: {force:,.0f} N",
            (at, -radius),
            (0, -16),
            textcoords="offset points",
            ha="center",
            fontsize=8,
        )
    for at, force in zip(state.on.beam.stations, np.abs(state.across), strict=False):
        if force:
            axes.plot(
                [at, at],
                [-0.75 * thickest, 0.75 * thickest],
                color=ORANGE,
                linewidth=4,
                solid_capstyle="butt",
            )
            axes.annotate(
                f"{force:,.0f} N",
                (at, 0.75 * thickest),
                (0, 3),
                textcoords="offset points",
                ha="center",
                fontsize=8,
            )
    axes.set(ylim=(-1.15 * thickest, 1.1 * thickest), ylabel="Radius (mm)")


def draw_shafts(figure: Figure, states: dict[str, Deflected]) -> None:
    grid = figure.subplots(2, len(states), sharex="col", squeeze=False)
    for (name, state), (top, bottom) in zip(states.items(), grid.T, strict=True):
        _draw_shaft(top, state)
        top.set_title(printable(label(name))[:40])
        stations = state.on.beam.stations
        microns = 1000 * state.line()
        bottom.axhline(0, color=GREY, linewidth=0.6)
        for values, colour, words in (
            (microns.real, BLUE, "radial, toward the mesh"),
            (microns.imag, RED, "tangential"),
        ):
            bottom.plot(stations, values, color=colour, label=words, marker="^", markevery=state.on.supports)
        bottom.set(xlabel="Station (mm)", ylabel="Deflection (µm)")
        bottom.set_xlim(stations[0] - 0.12 * np.ptp(stations), stations[-1] + 0.12 * np.ptp(stations))
    figure.legend(*grid[1, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)


def shaft_figure(title: str, states: dict[str, Deflected], path: PathName | None) -> Figure:
    with drawing((max(9.6, 3.4 * len(states)), 5.2), title, path) as figure:
        draw_shafts(figure, states)
    return figure
