"""From machine settings to the record that describes a flank to the kernels."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bevelsim.contact.surface_fit import Azimuths, add_relief, azimuths_and_levers, below_tip, fit_flank
from bevelsim.degrees import cosd, sind, tand
from bevelsim.errors import InputError
from bevelsim.gearset.basic_settings import BLADE_SIDE
from bevelsim.gearset.blank import Blank
from bevelsim.gearset.model import MachineSettings
from bevelsim.kernels import records
from bevelsim.kernels.generated import fixed_terms
from bevelsim.kernels.jit import compile_all
from bevelsim.kernels.milling import flank_points, profile, surfaces

# Points of the blade, in modules from its tip. They run on past the tip: where the mate reaches into the
# fillet, the flank's extension is nearer the truth than no metal at all, and a warning says so.
_BLADE_DISTANCES = np.arange(-2, 7.01, 0.08)
# Where the flank gains less height than this per length of blade, its curvature is about to blow up.
_LEAST_RISE = 0.04


class TipRelief(NamedTuple):
    """A parabola that takes `amount` off the tip, along the normal, and starts `depth` below it; in mm."""

    amount: float
    depth: float


@dataclass(frozen=True)
class CutFlank:
    """A flank as cut. Its arrays hold a value for each station from toe to heel."""

    member: str
    side: str
    settings: MachineSettings
    edge_radius: float
    milled: np.ndarray  # 0-dimensional, of type MILLED
    stations: np.ndarray
    form_heights: np.ndarray  # where the fillet meets the flank
    base_heights: np.ndarray  # where undercut would begin
    undercut: np.ndarray
    relief: TipRelief | None = None

    @property
    def sense(self) -> float:
        """+1 if the flank faces growing azimuth."""
        return float(self.milled["sense"])

    @cached_property
    def _fitted(self) -> tuple[np.ndarray, float]:
        record = np.zeros((), records.FLANK)
        for field in records.OUTLINE_FIELDS:
            record[field] = self.milled[field]
        miss = fit_flank(record, self._cut_azimuths, self.form_heights, self.base_heights)
        if self.relief:
            miss += add_relief(record, self._relief_turns, below_tip(record, self.relief.depth), 1)
        return record, miss

    @property
    def record(self) -> np.ndarray:
        """The fitted surface, of type FLANK."""
        return self._fitted[0]

    @property
    def fit_miss(self) -> float:
        """The greatest distance of that surface from the exact flank, in mm."""
        return self._fitted[1]

    def points(self, cone_distances: np.ndarray, heights: np.ndarray) -> np.ndarray:
        """Rows of exact point, normal, theta and phi; NaN where undercut has left no flank."""
        along, up = (np.array(a, dtype=float).ravel() for a in np.broadcast_arrays(cone_distances, heights))
        rows = flank_points(self.milled[()], along, up)
        if self.relief:
            rows[:, :6] = turned_points(rows, self.milled, along, up, self._relief_turns)
        return rows

    def lowest(self, cone_distances: np.ndarray) -> np.ndarray:
        """The height down to which contact is sought."""
        slope, _, offset = self.milled["edges"][records.ROOT]
        return slope * cone_distances - offset

    def _cut_azimuths(self, along: np.ndarray, up: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return azimuths_and_levers(flank_points(self.milled[()], along, up))

    def _relief_turns(self, along: np.ndarray, up: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What the tip relief changes in the azimuth, and the levers."""
        amount, depth = self.relief or TipRelief(0, 1)
        by_distance, _, limit = self.milled["edges"][records.TIP]
        share = np.maximum(1 + (by_distance * along + up - limit) / depth, 0)
        levers = self._cut_azimuths(along, up)[1]
        return -amount * share**2 / levers, levers


def turned_points(
    rows: np.ndarray, outline: np.ndarray, along: np.ndarray, up: np.ndarray, turns: Azimuths
) -> np.ndarray:
    """Points and normals of a flank whose azimuth is changed a little from that of `rows`, place by place."""
    step = 1e-5 * outline["module"]
    turn = turns(along, up)[0]
    by_along = (turns(along + step, up)[0] - turn) / step
    by_up = (turns(along, up + step)[0] - turn) / step
    azimuths, levers = azimuths_and_levers(rows)
    # The normal is the lever times the gradient of (azimuth − the flank's azimuth).
    outward = by_along * outline["sin_pitch"] + by_up * outline["cos_pitch"]
    axial = by_along * outline["cos_pitch"] - by_up * outline["sin_pitch"]
    across = (rows[:, 3] + 1j * rows[:, 4] - levers * outward * np.exp(1j * azimuths)) * np.exp(1j * turn)
    normals = np.column_stack([across.real, across.imag, rows[:, 5] - levers * axial])
    points = (rows[:, 0] + 1j * rows[:, 1]) * np.exp(1j * turn)
    return np.column_stack(
        [points.real, points.imag, rows[:, 2], normals / np.linalg.norm(normals, axis=1)[:, None]]
    )


def machine_terms(settings: MachineSettings, side: str) -> np.ndarray:
    radians = math.radians
    return np.array(
        fixed_terms(
            blade_side=BLADE_SIDE[side],
            point_radius=settings.point_radius,
            blade_angle=radians(settings.blade_angle),
            radial=settings.radial,
            cradle_angle=radians(settings.cradle_angle),
            machine_root_angle=radians(settings.machine_root_angle),
            ratio_of_roll=settings.ratio_of_roll,
            center_to_back=settings.center_to_back,
            sliding_base=settings.sliding_base,
            blank_offset=settings.blank_offset,
            tilt=radians(settings.tilt),
            swivel=radians(settings.swivel),
            roll_c=settings.modified_roll[0],
            roll_d=settings.modified_roll[1],
        )
    )


def edge_run(edge_radius: float, blade_angle: float) -> float:
    """From the blade's sharp tip to where its rounded edge begins."""
    return edge_radius * tand(45 - blade_angle / 2)


def cut_flank(
    blank: Blank, member: str, side: str, settings: MachineSettings, edge_radius: float
) -> CutFlank:
    compile_all()
    cone, module = blank.member(member), blank.pair.module
    record = np.zeros((), records.MILLED)
    record["fixed"] = machine_terms(settings, side)
    record["sin_pitch"], record["cos_pitch"] = sind(cone.pitch_angle), cosd(cone.pitch_angle)
    record["toe"], record["heel"], record["module"] = blank.toe, blank.heel, module
    record["roll_step"] = 2 * module / blank.middle

    stations = np.linspace(blank.toe, blank.heel, records.STATIONS)
    tips = cone.tip_height(stations)
    profiles = [_profile(blank, member, settings, record, station) for station in stations]
    if not all(
        len(rows) > 4 and rows[0, 2] < tip <= rows[-1, 2] for rows, tip in zip(profiles, tips, strict=True)
    ):
        raise InputError(
            f"{member}.{side}: these machine settings do not cut a flank from toe to heel and up to the tip "
            "of this blank; check them against [pair] and the units"
        )

    fillet_end = edge_run(edge_radius, settings.blade_angle)
    lowest, form, undercut = np.array([_lower_limits(rows, fillet_end, module) for rows in profiles]).T
    lowest = np.maximum(lowest, cone.root_height(stations) - 0.1 * module)
    slope = (lowest[-1] - lowest[0]) / blank.pair.face_width
    offset = np.max(lowest - slope * stations)
    if np.any(slope * stations + offset > tips - 0.05 * module):
        raise InputError(
            f"{member}.{side}: undercut leaves no flank; use more teeth or a larger pressure angle"
        )
    taper = tand(cone.face_angle - cone.pitch_angle)
    record["edges"][records.TIP] = -taper, 1, cone.tip_height(0.0)
    record["edges"][records.TOE] = -1, 0, -blank.toe
    record["edges"][records.HEEL] = 1, 0, blank.heel
    record["edges"][records.ROOT] = slope, -1, -offset

    shares = np.linspace(0, 1, records.STATIONS) ** 2
    for index, rows in enumerate(profiles):
        bottom = slope * stations[index] + offset
        heights = bottom + shares * (tips[index] - bottom)
        for column in (0, 1):
            record["guesses"][index, :, column] = np.interp(heights, rows[:, 2], rows[:, column])
    middle = record["guesses"][records.STATIONS // 2, -2:-1]
    point, by_theta, by_phi, normal, _, _ = surfaces(record["fixed"], middle).reshape(6, 3)
    record["sense"] = np.sign(point[0] * normal[1] - point[1] * normal[0])
    record["orientation"] = np.sign(np.linalg.det([by_theta, by_phi, normal]))
    base = np.array([_base_height(rows, fillet_end) for rows in profiles])
    return CutFlank(member, side, settings, edge_radius, record, stations, form, base, undercut > 0)


def _profile(
    blank: Blank, member: str, settings: MachineSettings, record: np.ndarray, station: float
) -> np.ndarray:
    """Rows of theta, phi, height and blade distance up one station, from the base cone or below the root."""
    cone, module = blank.member(member), blank.pair.module
    pitch_depth = -cone.root_height(station)
    # Start where the cutter's circle crosses the station, rolled to lie under the work's axis.
    radial, radius, cradle = settings.radial, settings.point_radius, math.radians(settings.cradle_angle)
    cosine = (station**2 - radial**2 - radius**2) / (2 * radial * radius)
    theta = cradle - math.copysign(math.acos(max(-1, min(cosine, 1))), cradle)
    phi = -math.atan2(
        radial * math.sin(cradle) + radius * math.sin(theta),
        radial * math.cos(cradle) + radius * math.cos(theta),
    )
    distances = module * _BLADE_DISTANCES
    distances = distances[distances < 1.3 * (cone.tip_height(station) + pitch_depth) + 1.5 * module]
    start = int(np.searchsorted(distances, pitch_depth + 0.3 * module))
    upward = profile(record[()], float(station), distances[start:], theta, phi)
    downward = profile(record[()], float(station), distances[:start][::-1].copy(), theta, phi)
    rows = np.column_stack([np.concatenate([downward[::-1], upward]), distances])

    rise = np.diff(rows[:, 2]) / np.diff(distances)
    stalls = np.flatnonzero(~(rise > _LEAST_RISE))
    below, above = stalls[stalls <= start], stalls[stalls > start]
    first, end = below[-1] + 1 if len(below) else 0, above[0] + 1 if len(above) else len(rows)
    return rows[first:end]


def _lower_limits(rows: np.ndarray, fillet_end: float, module: float) -> tuple[float, float, bool]:
    """The height down to which the flank is real, the height where the fillet starts, and any undercut."""
    heights, distances = rows[:, 2], rows[:, 3]
    # The height goes with the square of the distance from the base cone. That places the start of the
    # flank between the samples, so that it moves smoothly with the settings.
    step = distances[1] - distances[0]
    rise, bend = (heights[1] - heights[0]) / step, (heights[2] - 2 * heights[1] + heights[0]) / step**2
    stalled = bend > 0 and distances[0] > module * _BLADE_DISTANCES[0]
    base = distances[0] + step / 2 - rise / bend if stalled else -math.inf
    # A blade that goes past the base cone cuts away the flank for half as far again above it.
    start = base + max(base - fillet_end, 0) / 2
    lowest = float(np.interp(start, distances, heights))
    return lowest, float(np.interp(max(start, fillet_end), distances, heights)), base > fillet_end


def _base_height(rows: np.ndarray, fillet_end: float) -> float:
    """The least height that the blade would cut if it ran on, by the parabola at the foot of the flank."""
    foot = max(int(np.searchsorted(rows[:, 3], fillet_end)) - 4, 0)
    first, second, third = rows[min(foot, len(rows) - 3) :][:3, 2]
    bend = third - 2 * second + first
    slope = second - first - bend / 2
    return float(first - slope**2 / (2 * bend)) if bend > 0 else -math.inf
