"""The true gap between two flanks, in slices from toe to heel along the bottom of its valley."""

import math

import numpy as np

from bevelsim.kernels.conjugate import gear_frame, placed
from bevelsim.kernels.elastic.records import SLICE, Lines, Slice, Slices
from bevelsim.kernels.flank import beyond, locate, place_of, tip_height
from bevelsim.kernels.jit import inner, kernel
from bevelsim.kernels.records import HEEL, ROOT, TIP, TOE, Assembled, Mesh
from bevelsim.kernels.vectors import Floats, Frame, Grid, Vector, cross, dot, from_frame, minus, mix, times

_SPACING = 0.01  # modules between the three points that give the gap's parabola
_SCAN = 10  # steps along the face, in the search for a line's ends


@inner
def _gap(mesh: Mesh, position: Vector) -> float:
    along, up = place_of(mesh.pinion, position)
    found, _, _, own, normal = locate(mesh.pinion, along, up, 3e-5 * mesh.pinion.module)
    turn = math.atan2(
        own[0] * position[1] - own[1] * position[0], own[0] * position[0] + own[1] * position[1]
    )
    return turn * cross(own, normal)[2] if found else math.nan


@inner
def _cut(mesh: Mesh, frame: Frame, along: float, up: float, part: Slice) -> bool:
    """Find the least gap at one cone distance of the gear, from a height near it. Lengths are in that height."""
    pinion, gear, step = mesh.pinion, mesh.gear, _SPACING * mesh.gear.module
    bottom, top = beyond(gear, ROOT, along, 0.0), tip_height(gear, along)
    part.gap = math.inf
    for _ in range(20):
        up = min(max(up, bottom + step), top - step)
        found_below, _, _, below, _ = locate(gear, along, up - step, 3e-5 * gear.module)
        found, _, _, point, normal = locate(gear, along, up, 3e-5 * gear.module)
        found_above, _, _, above, _ = locate(gear, along, up + step, 3e-5 * gear.module)
        if not (found_below and found and found_above):
            bottom += 2.0 * step
            continue
        lower, middle, upper = placed(frame, below), placed(frame, point), placed(frame, above)

        # The heights on the gear at which the pinion's flank begins and ends.
        (along1, up1), (along2, up2) = place_of(pinion, middle), place_of(pinion, upper)
        past_tip, past_root = beyond(pinion, TIP, along1, up1), beyond(pinion, ROOT, along1, up1)
        rate = (beyond(pinion, TIP, along2, up2) - past_tip) / step
        if not rate < -0.05:
            return False
        low, high = max(bottom, up - past_tip / rate), min(top, up + past_root / rate)
        if high - low < 2.0 * step:
            return False
        if not low + 0.9 * step < up < high - 0.9 * step:
            up = min(max(up, low + step), high - step)
            continue

        before, gap, after = _gap(mesh, lower), _gap(mesh, middle), _gap(mesh, upper)
        if math.isnan(before + gap + after):
            top = up - step
            continue
        slope, curvature = (
            (after - before) / (2.0 * step),
            max((before - 2.0 * gap + after) / step**2, 1e-3 / gear.module),
        )
        valley = up - slope / curvature
        least = min(max(valley, low), high)
        if abs(least - up) > 2.0 * step:
            up = min(max(least, low + step, up - gear.module / 2.0), high - step, up + gear.module / 2.0)
            continue

        shift, rise = least - up, times(0.5 / step, minus(above, below))
        point = mix(1.0, point, shift, rise)
        along1, up1 = place_of(pinion, placed(frame, point))
        part.place[0], part.place[1], part.place[2], part.place[3] = along1, up1, along, least
        for axis in range(3):
            part.point[axis], part.rise[axis] = point[axis], rise[axis]
        part.curvature, part.to_edge = curvature, min(valley - low, high - valley)
        part.edge_side = 1.0 if high - valley < valley - low else -1.0
        part.to_end = min(
            along - gear.toe,
            gear.heel - along,
            -beyond(pinion, TOE, along1, up1),
            -beyond(pinion, HEEL, along1, up1),
        )
        part.gear_lever, part.pinion_lever = (
            abs(cross(point, normal)[2]),
            abs(cross(middle, from_frame(frame, normal))[2]),
        )
        part.gap = gap + shift * (slope + curvature * shift / 2.0)
        return True
    return False


@inner
def _may_touch(mesh: Mesh, frame: Frame, along: float, up: float, lag: float, part: Slice) -> bool:
    return _cut(mesh, frame, along, up, part) and part.to_end > -1e-9 and part.gap < lag * part.gear_lever


@inner
def _line_end(
    mesh: Mesh, frame: Frame, along: float, up: float, end: float, lag: float, part: Slice
) -> tuple[float, float]:
    """The last place, from the first touch toward the cone distance `end`, that a lag can close."""
    step = math.copysign((mesh.gear.heel - mesh.gear.toe) / _SCAN, end - along)
    inside, inside_up = along, up
    for count in range(1, _SCAN + 2):  # a hollow gap can open and close again
        trial = end if count * abs(step) >= abs(end - along) else along + count * step
        if _may_touch(mesh, frame, trial, up, lag, part):
            inside, inside_up = trial, part.place[3]
        if trial == end or part.gap > lag * part.gear_lever + 0.005 * mesh.gear.module:
            break
        up = part.place[3]
    step = math.copysign(min(abs(step), abs(end - inside)), step)
    for _ in range(30):
        step /= 2.0
        if abs(step) <= 2e-3 * abs(inside - along):
            break
        if _may_touch(mesh, frame, inside + step, inside_up, lag, part):
            inside, inside_up = inside + step, part.place[3]
    return inside, inside_up


@inner
def _square_to_line(line: Slices, spacing: float) -> None:
    """Give each slice its length, and turn its heights into distances square to the line."""
    for j in range(len(line)):
        part = line[j]
        part.spacing = spacing
        first = j - 1 if j > 0 and line[j - 1].gap < math.inf else j
        last = j + 1 if j + 1 < len(line) and line[j + 1].gap < math.inf else j
        if part.gap == math.inf or first == last:
            part.gap, part.length = math.inf, 1.0
            continue
        start, end = line[first].point, line[last].point
        chord = times(1.0 / (last - first), (end[0] - start[0], end[1] - start[1], end[2] - start[2]))
        area = cross(chord, (part.rise[0], part.rise[1], part.rise[2]))
        part.length = math.sqrt(dot(chord, chord))
        part.across = math.sqrt(dot(area, area)) / part.length
        part.curvature, part.to_edge = part.curvature / part.across**2, part.to_edge * part.across


@kernel
def cut_lines(
    assembled: Assembled, touches: Grid, lead: float, lag: float, shortest: Floats, lines: Lines
) -> None:
    """Slice each pair where it can touch, once the gear lags by `lag` from `lead`.

    A row of `touches` has the pair's roll, and the cone distance and height of its first touch on the gear.
    A pair has fewer slices where they would be shorter than its entry in `shortest`.
    """
    mesh = assembled[()]
    spare = np.empty(1, SLICE)[0]
    for pair in range(len(lines)):
        roll, along, up = touches[pair, 0], touches[pair, 1], touches[pair, 2]
        gear_angle = mesh.gear_start - mesh.gear.sense * (mesh.ratio * roll + lead)
        frame = gear_frame(mesh, mesh.pinion_start + mesh.pinion.sense * roll, gear_angle)
        heel = _line_end(mesh, frame, along, up, mesh.gear.heel, lag, spare)[0]
        toe, up = _line_end(mesh, frame, along, up, mesh.gear.toe, lag, spare)
        line, climb = lines[pair], 0.0
        count = (
            max(int((heel - toe) / shortest[pair]), 2)
            if shortest[pair] * len(line) > heel - toe
            else len(line)
        )
        spacing = (heel - toe) / count
        for j in range(len(line)):
            line[j].gap = math.inf
            if (
                j < count
                and spacing > 1e-9 * mesh.gear.module
                and _cut(mesh, frame, toe + (j + 0.5) * spacing, up + climb, line[j])
            ):
                climb, up = line[j].place[3] - up, line[j].place[3]
        _square_to_line(line, spacing)
