"""Maps of the tolerance window."""

import contextlib

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from bevelsim.assembly.result import Window
from bevelsim.errors import BevelsimError
from bevelsim.files.reading import PathName
from bevelsim.output.canvas import BLUE, ORANGE, PURPLE, RED, SKY, drawing
from bevelsim.output.sheets.assembly import describe_limit
from bevelsim.output.sheets.contact import describe_load

_LABELS = ("E (mm)", "P (mm)", "G (mm)", "α (°)")
_PLANES = ((1, 0), (1, 2), (1, 3))
_CELLS = 25
_INSIDE = "#cfe9dc"


def _excess(result: Window, errors: np.ndarray) -> list[float]:
    """How far each result is past its limit, for the worse drive; negative inside, NaN where there is none."""
    with contextlib.suppress(BevelsimError):
        drives = result._judge.values(errors)
        return [
            max(max(bounds.low - v[key], v[key] - bounds.high) for v in drives)
            - 0.5 * (key == "edge_contact")
            for key, bounds in result.limits.items()
        ]
    return [np.nan] * len(result.limits)


def window_figure(result: Window, path: PathName | None) -> Figure:
    alone, together = list(result.alone.values()), list(result.together.values())
    axes_values = [np.linspace(1.5 * r.min - 0.1 * r.max, 1.5 * r.max - 0.1 * r.min, _CELLS) for r in alone]
    colours = dict(zip(result.limits, (BLUE, RED, ORANGE, PURPLE, SKY), strict=False))
    title = f"{result.name}: tolerance window at {describe_load(result.torque_nm)}, the other two errors at 0"
    with drawing((9.6, 3.9), title, path) as figure:
        for axes, (i, j) in zip(figure.subplots(1, 3), _PLANES, strict=True):
            xs, ys, (along, up) = axes_values[i], axes_values[j], np.eye(4)[[i, j]]
            excess = np.array([[_excess(result, x * along + y * up) for x in xs] for y in ys])
            axes.contourf(xs, ys, 0 * excess[..., 0], (-1, 1), colors=_INSIDE)
            for values, colour in zip(np.moveaxis(excess, -1, 0), colours.values(), strict=True):
                if np.nanmax(values) > 0:
                    axes.contourf(xs, ys, values, (0, np.inf), colors="white", zorder=1.5)
                    axes.contour(xs, ys, values, [0], colors=colour, linewidths=1.5)
            x, y = together[i], together[j]
            axes.add_patch(
                Rectangle((x.min, y.min), x.max - x.min, y.max - y.min, fill=False, linestyle="--", zorder=3)
            )
            axes.plot(0, 0, "+", color="black")
            axes.set(xlabel=_LABELS[i], ylabel=_LABELS[j])
        handles = [
            Line2D([], [], color=colour, label=describe_limit(result, key)) for key, colour in colours.items()
        ]
        patches = [
            Patch(color=_INSIDE, label="within all limits"),
            Patch(fill=False, linestyle="--", label="all four together"),
        ]
        figure.legend(
            handles=[*handles, *patches], loc="outside lower center", ncols=3 if len(handles) > 3 else 5
        )
    return figure
