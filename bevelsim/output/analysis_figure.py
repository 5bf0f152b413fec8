"""The figure of one analysis: pattern, transmission error, load share and ease-off."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bevelsim.analysis.result import Analysis
from bevelsim.files.reading import PathName
from bevelsim.output.canvas import BLUE, GREY, RED, drawing
from bevelsim.output.sheet import printable
from bevelsim.output.sheets.contact import describe_case
from bevelsim.output.tooth_plot import draw_ease_off, draw_path, draw_pattern, draw_tooth


def analysis_figure(result: Analysis, path: PathName | None, brief: bool) -> Figure:
    title = f"{printable(result.name)[:60]}: {describe_case(result)}\n{result.misalignment}"
    blank = result._run.design.blank
    if brief:
        with drawing((9.6, 3.5), title, path) as figure:
            pattern, error = figure.subplots(1, 2)
            draw_bearing(pattern, result)
            draw_transmission_error(error, result)
        return figure
    with drawing((9.6, 6.8), title, path) as figure:
        (pattern, ease), (error, share) = (
            row.subplots(1, 2, width_ratios=(1.45, 1)) for row in figure.subfigures(2, 1, squeeze=False).flat
        )
        draw_bearing(pattern, result, "(a) ")
        if result.root_stress_mpa and result.torque_nm:
            draw_root_stress(ease, result, "(b) ")
        else:
            draw_tooth(ease, blank)
            figure.colorbar(draw_ease_off(ease, result), ax=ease, label="Ease-off (µm)", pad=0.02)
            ease.set(title="(b) Ease-off, as assembled", xlabel="Cone distance (mm)")
        draw_transmission_error(error, result, "(c) ")
        _draw_load_share(share, result)
    return figure


def draw_bearing(axes: Axes, result: Analysis, prefix: str = "") -> None:
    draw_tooth(axes, result._run.design.blank)
    colours, label = draw_pattern(axes, result)
    draw_path(axes, result)
    axes.figure.colorbar(
        colours, ax=axes, label=label, pad=0.02, extend="max" if result._has_edge_peak else None
    )
    title = f"{prefix}Gear's {result._run.flanks.gear.side} flank"
    if result.torque_nm and result.edge_stress_mpa is None:
        title += f", peak {result.contact_stress_mpa:.0f} MPa"
    elif result.torque_nm:
        title += f"\n{result._flank_stress:.0f} MPa on the flank, {result.edge_stress_mpa:.0f} MPa on an edge"
    axes.set(title=title, xlabel="Cone distance (mm)", ylabel="Height above pitch cone (mm)")
    axes.legend(loc="lower left", borderaxespad=0.1, labelspacing=0.2, handlelength=1.3, fontsize=7.5)


def draw_root_stress(axes: Axes, result: Analysis, prefix: str = "") -> None:
    blank = result._run.design.blank
    for member, stresses in vars(result.root_stress_along_face_mpa).items():
        axes.plot(np.linspace(blank.toe, blank.heel, len(stresses)), stresses, label=member)
    axes.set(
        title=f"{prefix}Root stress, toe to heel",
        xlabel="Cone distance (mm)",
        ylabel="Highest tension (MPa)",
        ylim=(0, None),
    )
    axes.legend()


def _pairs(result: Analysis) -> tuple[np.ndarray, float, range]:
    """The path's pinion angles and the pitch, in degrees, and the neighbours to draw."""
    path = result._run.smooth.path
    reach = len(path.contacts) // path.steps + 2
    return np.degrees(path.contacts["roll"]), np.degrees(path.mesh["pitch"]), range(-reach, reach + 1)


def draw_transmission_error(axes: Axes, result: Analysis, prefix: str = "") -> None:
    running = result._run.smooth
    angles, pitch, neighbours = _pairs(result)
    single = running.arcsec(running.path.contacts["lead"])
    for k in neighbours:
        axes.plot(
            angles + k * pitch, single, color=GREY, linewidth=0.7, label="" if k else "each pair, no load"
        )
    steps = np.arange(neighbours[0] * running.path.steps, neighbours[-1] * running.path.steps)
    span = angles[0] + steps * pitch / running.path.steps
    free, loaded = (
        running.arcsec(leads)[steps % len(leads)] for leads in (running.free_leads, running.leads)
    )
    axes.plot(span, free, color=BLUE, label="no load")
    if result.torque_nm:
        axes.plot(span, loaded, color=RED, label=f"{result.torque_nm:g} N·m")
    depth = max(-loaded.min() * (1.15 if result.torque_nm else 2.2), 1.0)
    axes.set(xlim=(-1.5 * pitch, 1.5 * pitch), ylim=(-depth, 0.17 * depth), xlabel="Pinion angle (°)")
    axes.set(
        title=f"{prefix}Transmission error, {result.te_arcsec:.1f}″ peak to peak", ylabel="Gear rotation (″)"
    )
    axes.legend(loc="upper center", ncols=3, borderaxespad=0.1, columnspacing=1.2, handlelength=1.4)


def _draw_load_share(axes: Axes, result: Analysis) -> None:
    contacts = result._run.smooth.path.contacts
    angles, pitch, neighbours = _pairs(result)
    share = 100.0 * (contacts["approach"] >= 0)
    if result.torque_nm:
        share = contacts["load"] * contacts["pinion_lever"] / (10 * result.torque_nm)
    shown = np.where(np.convolve(share, np.ones(3), "same") > 0, share, np.nan)
    for k in neighbours:
        axes.plot(angles + k * pitch, shown, color=GREY, linewidth=0.7)
    axes.fill_between(angles, share, color=BLUE, alpha=0.15, linewidth=0)
    axes.plot(angles, shown, color=BLUE)
    centre, half = np.average(angles, weights=share), max(1.5, 0.6 * result.contact_ratio) * pitch
    axes.set(xlim=(centre - half, centre + half), ylim=(0, 105), xlabel="Pinion angle (°)")
    axes.set(
        title=f"(d) Load share, contact ratio {result.contact_ratio:.2f}", ylabel="One pair's torque (%)"
    )
