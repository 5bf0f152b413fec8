"""The forces on all slices of all pairs at once: none pulls, no gap is overrun, and they carry the torque."""

import math

import numpy as np

from bevelsim.kernels.elastic.records import Lines, Slice, Slices
from bevelsim.kernels.elastic.strip import mean_gap, peak_pressure, strip
from bevelsim.kernels.jit import inner, kernel
from bevelsim.kernels.vectors import Floats, Grid

_TOLERANCE = 1e-4
_NEAR = 3  # slices this far apart, or more, see each other as points


@inner
def _rounding(part: Slice, tip_radii: Floats) -> float:
    return 1.0 / tip_radii[1 if part.edge_side > 0.0 else 0]


@inner
def _distance(one: Slice, other: Slice) -> float:
    a, b = one.point, other.point
    return math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2)


@inner
def _near_influence(one: Slice, other: Slice) -> float:
    """The mean of 1/r over one narrow slice, from the middle of another."""
    distance, length, width = (
        _distance(one, other),
        (one.length + other.length) / 2.0,
        (one.half_width + other.half_width) / 4.0,
    )
    far, near = distance + length / 2.0, distance - length / 2.0
    upper, lower = far + math.sqrt(far**2 + width**2), abs(near) + math.sqrt(near**2 + width**2)
    return math.log(upper / lower if near > 0.0 else upper * lower / width**2) / length


@inner
def _add_half_space(lines: Lines, matrix: Grid, modulus: float) -> None:
    """The part that does not depend on the widths of contact."""
    count = lines.shape[1]
    for pair in range(len(lines)):
        for i in range(count):
            for j in range(i + _NEAR, count if lines[pair, i].gap < math.inf else 0):
                one, other = lines[pair, i], lines[pair, j]
                if other.gap < math.inf:
                    distance = _distance(one, other)
                    value = (1.0 + one.length * other.length / (12.0 * distance**2)) / (
                        distance * math.pi * modulus
                    )
                    matrix[pair * count + i, pair * count + j] += value
                    matrix[pair * count + j, pair * count + i] += value


@inner
def _solve_twice(matrix: Grid, size: int, sides: Grid) -> None:
    """Solve a symmetric system for both rows of `sides`, in place, from its lower triangle."""
    for i in range(size):
        row = matrix[i]
        for j in range(i + 1):
            other, total = matrix[j], row[j]
            for k in range(j):
                total -= row[k] * other[k]
            row[j] = total / other[j] if j < i else math.sqrt(total)
    for side in sides:
        for i in range(size):
            total = side[i]
            for k in range(i):
                total -= matrix[i, k] * side[k]
            side[i] = total / matrix[i, i]
        for i in range(size - 1, -1, -1):
            side[i] /= matrix[i, i]
            for k in range(i):
                side[k] -= matrix[i, k] * side[i]


@inner
def _near_band(
    parts: Slices, count: int, least_load: float, tip_radii: Floats, modulus: float, band: Grid
) -> None:
    """band[i, k] is the flattening of slice i by a unit force on slice i − k, at the present widths."""
    for i in range(len(parts)):
        part = parts[i]
        if part.gap == math.inf:
            continue
        load, rounding = max(part.force / part.length, least_load), _rounding(part, tip_radii)
        centre, part.half_width, angle = strip(load, part.curvature, part.to_edge, rounding, modulus)
        band[i, 0] = mean_gap(centre, part.half_width, angle, part.curvature, part.to_edge, rounding) / (
            load * part.length
        )
        for k in range(min(_NEAR, i % count + 1)):
            if parts[i - k].gap < math.inf:
                band[i, k] = _near_influence(part, parts[i - k]) / (math.pi * modulus) + (
                    band[i, 0] if k == 0 else 0.0
                )


@kernel
def balance(
    lines: Lines, matrix: Grid, torque: float, lag: float, tip_radii: Floats, modulus: float
) -> float:
    """Set each slice's force and return the gear's lag, or NaN. `lag` is a first guess.

    `matrix` holds the teeth's compliance between the slices; the half-space's is added to it. Each round
    solves for the slices that touch, lets go of those that pull, takes up those that overlap, and renews the
    widths of contact.
    """
    parts, count = lines.ravel(), lines.shape[1]
    size = len(parts)
    _add_half_space(lines, matrix, modulus)
    touching, band, system, sides = (
        np.empty(size, np.int64),
        np.zeros((size, _NEAR)),
        np.empty((size, size)),
        np.empty((2, size)),
    )
    reach = 0.0
    for part in parts:
        part.force = max(lag * part.gear_lever - part.gap, 0.0) ** 2 * part.length
        reach += part.force * part.pinion_lever
    if not reach > 0.0:
        return math.nan
    most_load = 0.0
    for part in parts:
        part.force *= torque / reach
        most_load = max(most_load, part.force / part.length)

    for _ in range(200):
        _near_band(parts, count, 1e-3 * most_load, tip_radii, modulus, band)
        active = 0
        for i in range(size):
            if parts[i].force > 0.0:
                touching[active], sides[0, active], sides[1, active] = i, parts[i].gear_lever, parts[i].gap
                for a in range(active + 1):
                    system[active, a] = matrix[i, touching[a]] + (
                        band[i, i - touching[a]] if i - touching[a] < _NEAR else 0.0
                    )
                active += 1
        _solve_twice(system, active, sides)
        per_lag = of_gaps = 0.0
        for a in range(active):
            per_lag += parts[touching[a]].pinion_lever * sides[0, a]
            of_gaps += parts[touching[a]].pinion_lever * sides[1, a]
        lag, change, pulls = (torque + of_gaps) / per_lag, 0.0, False
        if math.isnan(lag):
            break
        for a in range(active):
            part, force = parts[touching[a]], lag * sides[0, a] - sides[1, a]
            change, pulls = max(change, abs(force - part.force) / part.length), pulls or force < 0.0
            part.force, sides[0, a] = max(force, 0.0), force

        overlaps = False
        for i in range(0 if pulls else size):
            part = parts[i]
            if part.force == 0.0 and part.gap < lag * part.gear_lever:
                left = part.gap - (1.0 - _TOLERANCE) * lag * part.gear_lever
                for a in range(active):
                    j = touching[a]
                    left += (
                        matrix[i, j] + (band[max(i, j), abs(i - j)] if abs(i - j) < _NEAR else 0.0)
                    ) * sides[0, a]
                if left < 0.0:
                    part.force, overlaps = -left / band[i, 0], True
        if not (pulls or overlaps) and change < _TOLERANCE * most_load:
            return lag
    return math.nan


@inner
def _mean_load_at_end(line: Slices, near: Slice, averaged: float) -> float:
    """The mean line load within `averaged` of the toe or heel that a slice is near."""
    load = 0.0
    for part in line:
        if part.force > 0.0 and abs(part.place[2] - near.place[2]) < averaged + part.spacing:
            load += (
                min(max(averaged - part.to_end + part.spacing / 2.0, 0.0), part.spacing)
                * part.force
                / part.length
            )
    return load / averaged


@kernel
def set_pressures(lines: Lines, tip_radii: Floats, averaged: float, modulus: float) -> None:
    """Each slice's peak pressure and span. Within `averaged` of toe or heel, it has the mean load there."""
    for line in lines:
        for j in range(len(line)):
            part = line[j]
            part.pressure = part.pressure_off_tips = part.half_width = 0.0
            if part.force == 0.0:
                continue
            load, rounding = part.force / part.length, _rounding(part, tip_radii)
            if part.to_end < averaged:
                load = _mean_load_at_end(line, part, averaged)
            centre, part.half_width, angle = strip(load, part.curvature, part.to_edge, rounding, modulus)
            part.pressure = peak_pressure(part.half_width, angle, part.curvature, rounding, modulus)
            part.pressure_off_tips = math.sqrt(load * modulus * part.curvature / math.pi)
            # From the slice's place, which is the valley or else the edge; the rounding itself is not flank.
            origin = min(part.to_edge, 0.0)
            one = (min(centre - part.half_width, part.to_edge) - origin) * part.edge_side / part.across
            other = (min(centre + part.half_width, part.to_edge) - origin) * part.edge_side / part.across
            part.low, part.high = part.place[3] + min(one, other), part.place[3] + max(one, other)
