"""The polynomials through which slices load a tooth, and the map of pressures that they leave."""

import math

import numpy as np

from bevelsim.kernels.elastic.records import Lines
from bevelsim.kernels.footprint import pattern_coordinates
from bevelsim.kernels.jit import inner, kernel
from bevelsim.kernels.records import Assembled
from bevelsim.kernels.vectors import Floats, Grid


@inner
def _legendre(share: float, values: Floats) -> None:
    x = 2.0 * min(max(share, 0.0), 1.0) - 1.0
    values[0], values[1] = 1.0, x
    for n in range(2, len(values)):
        values[n] = ((2 * n - 1) * x * values[n - 1] - (n - 1) * values[n - 2]) / n


@kernel
def polynomials_at(lines: Lines, member: int, outline: Grid, terms_along: int, terms_up: int) -> Grid:
    """A row for each slice, on the pinion (0) or the gear (1). `outline` is that of an `Influence`."""
    parts, stations = lines.ravel(), outline[0]
    rows, along, up = (
        np.zeros((len(parts), terms_along * terms_up)),
        np.empty(terms_along),
        np.empty(terms_up),
    )
    for i in range(len(parts)):
        if parts[i].gap == math.inf:
            continue
        cone_distance, height, k = parts[i].place[2 * member], parts[i].place[2 * member + 1], 0
        while k < len(stations) - 2 and stations[k + 1] < cone_distance:
            k += 1
        share = (cone_distance - stations[k]) / (stations[k + 1] - stations[k])
        foot = outline[1, k] + share * (outline[1, k + 1] - outline[1, k])
        tip = outline[2, k] + share * (outline[2, k + 1] - outline[2, k])
        _legendre((cone_distance - stations[0]) / (stations[-1] - stations[0]), along)
        _legendre((height - foot) / (tip - foot), up)
        for a in range(terms_along):
            for b in range(terms_up):
                rows[i, a * terms_up + b] = along[a] * up[b]
    return rows


@kernel
def contact_outlines(assembled: Assembled, lines: Lines) -> Grid:
    """The contact areas of one pair at each step, as `footprint.outlines` gives ellipses."""
    mesh = assembled[()]
    corners, total, count = np.empty((2 * lines.size + 4 * len(lines), 3)), 0, lines.shape[1]
    for step in range(len(lines)):
        for k in range(2 * count):  # out along the low side, and back along the high one
            j = k if k < count else 2 * count - 1 - k
            part, way = lines[step, j], 1.0 if k < count else -1.0
            if part.force > 0.0:
                # The first and last slices reach to their own ends.
                reach = (j == count - 1 or lines[step, j + 1].force == 0.0) - (
                    j == 0 or lines[step, j - 1].force == 0.0
                )
                x, y = pattern_coordinates(
                    mesh, part.place[2] + reach * part.spacing / 2.0, part.low if way > 0.0 else part.high
                )
                corners[total, 0], corners[total, 1] = min(max(x, 0.0), 1.0), min(max(y, 0.0), 1.0)
                corners[total, 2] = step
                total += 1
    return corners[:total]


@kernel
def paint_pressures(assembled: Assembled, lines: Lines, pressures: Grid) -> None:
    """Raise pressures[column, row] to the most that each cell meets, as the line of contact moves over it."""
    mesh = assembled[()]
    columns, rows = pressures.shape
    face, last = mesh.gear.heel - mesh.gear.toe, np.zeros((columns, 2))  # each column's last row and pressure
    for line in lines:
        j = 0
        for column in range(columns):
            along = mesh.gear.toe + (column + 0.5) / columns * face
            while j < len(line) - 2 and line[j + 1].place[2] < along:
                j += 1
            one, other = line[j], line[j + 1]
            share = (along - one.place[2]) / one.spacing if one.force + other.force > 0.0 else math.inf
            if not -0.5 <= share <= 1.5:
                last[column, 1] = 0.0
                continue
            pressure = one.pressure + min(max(share, 0.0), 1.0) * (other.pressure - one.pressure)
            ridge = (
                pattern_coordinates(mesh, along, one.place[3] + share * (other.place[3] - one.place[3]))[1]
                * rows
            )
            wider = one if one.force > other.force else other
            half = (wider.high - wider.low) / 2.0
            half = (
                max(
                    pattern_coordinates(mesh, along, half)[1] - pattern_coordinates(mesh, along, 0.0)[1],
                    0.004,
                )
                * rows
            )
            start, start_pressure = (
                (last[column, 0], last[column, 1]) if last[column, 1] > 0.0 else (ridge, pressure)
            )
            for row in range(
                max(int(min(start, ridge) - half), 0), min(int(max(start, ridge) + half) + 1, rows)
            ):
                way = (
                    min(max((row + 0.5 - start) / (ridge - start), 0.0), 1.0)
                    if abs(ridge - start) > 1.0
                    else 1.0
                )
                off = max(abs(row + 0.5 - start - way * (ridge - start)) - 1.0, 0.0) / half
                value = (start_pressure + way * (pressure - start_pressure)) * math.sqrt(
                    max(1.0 - off**2, 0.0)
                )
                pressures[column, row] = max(pressures[column, row], value)
            last[column, 0], last[column, 1] = ridge, pressure
