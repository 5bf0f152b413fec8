"""Shafts with their bearings and deflected lines."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bevelsim.files.reading import PathName
from bevelsim.output.canvas import BLUE, GREY, ORANGE, RED, drawing
from bevelsim.output.layout import label, printable
from bevelsim.shafts.deflection import Deflected
from bevelsim.shafts.model import Shaft


def _write_beside(axes: Axes, text: str, point: tuple[float, float], rise: float) -> None:
    """`rise` is in typographic points."""
    axes.annotate(text, point, (0, rise), textcoords="offset points", ha="center", fontsize=8)


def _draw_steps(axes: Axes, shaft: Shaft) -> None:
    for step in shaft.steps:
        for side in (1, -1):
            inner = side * step.bore / 2
            outer = side * step.diameter / 2
            axes.fill_between(
                [step.start, step.to], inner, outer, facecolor="#d9d9d9", edgecolor=GREY, linewidth=0.6
            )


def _draw_bearings(axes: Axes, state: Deflected, clearance: float) -> None:
    """With their radial loads, `clearance` mm off the journal. Those that take thrust are filled."""
    forces = np.abs(state.reactions)
    for number, (bearing, force) in enumerate(zip(state.on.bearings.each, forces, strict=True), start=1):
        at = bearing.given.at
        radius = bearing.bore / 2 + clearance
        fill = "black" if bearing.given.takes_thrust else "white"
        for side, marker in ((1, "v"), (-1, "^")):
            axes.plot(at, side * radius, marker, color="black", markerfacecolor=fill, markersize=8)
        _write_beside(axes, f"{number}: {force:,.0f} N", (at, -radius), rise=-16)


def _draw_loads(axes: Axes, state: Deflected, radius: float) -> None:
    """A bar out to `radius` mm at each station that carries a force."""
    stations = state.on.beam.stations
    forces = np.abs(state.across[: len(stations)])
    for at, force in zip(stations, forces, strict=True):
        if force:
            axes.plot([at, at], [-radius, radius], color=ORANGE, linewidth=4, solid_capstyle="butt")
            _write_beside(axes, f"{force:,.0f} N", (at, radius), rise=3)


def _draw_shaft(axes: Axes, state: Deflected) -> None:
    thickest = max(step.diameter for step in state.on.shaft.steps)
    _draw_steps(axes, state.on.shaft)
    _draw_bearings(axes, state, clearance=0.1 * thickest)
    _draw_loads(axes, state, radius=0.75 * thickest)
    axes.set(ylim=(-1.15 * thickest, 1.1 * thickest), ylabel="Radius (mm)")


def draw_shafts(figure: Figure, states: dict[str, Deflected]) -> None:
    """A column for each named shaft: its outline and loads, and under them its deflected line."""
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
