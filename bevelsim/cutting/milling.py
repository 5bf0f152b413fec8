"""A face-milled flank: from machine settings to its exact points and its outline."""

import math

import numpy as np

from bevelsim.contact.flank import Flank
from bevelsim.cutting.blade import BLADE_SIDE, edge_run
from bevelsim.degrees import cosd, sind, tand
from bevelsim.errors import InputError, SolverError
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

_FILLET_POINTS = 60


class MilledFlank(Flank):
    """Its outline is of type MILLED, and its points end in theta and phi."""

    def cut_points(self, cone_distances: np.ndarray, heights: np.ndarray) -> np.ndarray:
        return flank_points(self.outline[()], cone_distances, heights)

    def fillet_points(self, stations: np.ndarray) -> np.ndarray:
        settings = self.settings
        record = self.outline.copy()
        starts = self.points(stations, np.maximum(self.lowest(stations), 0) + 0.2 * record["module"])[:, 6:]
        parameters = np.ascontiguousarray(starts)
        points = []
        # Dense toward the flank, where the fillet runs fastest.
        for angle in (
            settings.blade_angle + (90 - settings.blade_angle) * np.linspace(0, 1, _FILLET_POINTS) ** 1.6
        ):
            run = edge_run(self.edge_radius, angle)
            radius = settings.point_radius + BLADE_SIDE[self.side] * (
                run - edge_run(self.edge_radius, settings.blade_angle)
            )
            record["fixed"] = machine_terms(
                settings.model_copy(update={"blade_angle": angle, "point_radius": radius}), self.side
            )
            rows = np.vstack(
                [
                    profile(record[()], at, np.array([run]), *start)
                    for at, start in zip(stations, parameters, strict=True)
                ]
            )
            if np.isnan(rows).any():
                raise SolverError(f"the fillet of the {self.member}'s {self.side} flank was not found")
            parameters = np.ascontiguousarray(rows[:, :2])
            x, y = surfaces(record["fixed"], parameters)[:, :2].T
            points.append(np.column_stack([np.arctan2(y, x), rows[:, 2]]))
        return np.stack(points[::-1], axis=1)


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


def cut_flank(
    blank: Blank, member: str, side: str, settings: MachineSettings, edge_radius: float
) -> MilledFlank:
    compile_all()
    cone = blank.member(member)
    module = blank.pair.module
    record = np.zeros((), records.MILLED)
    record["fixed"] = machine_terms(settings, side)
    record["sin_pitch"] = sind(cone.pitch_angle)
    record["cos_pitch"] = cosd(cone.pitch_angle)
    record["toe"] = blank.toe
    record["heel"] = blank.heel
    record["module"] = module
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
    return MilledFlank(member, side, settings, edge_radius, record, stations, form, base, undercut > 0)


def _profile(
    blank: Blank, member: str, settings: MachineSettings, record: np.ndarray, station: float
) -> np.ndarray:
    """Rows of theta, phi, height and blade distance up one station, from the base cone or below the root."""
    cone = blank.member(member)
    module = blank.pair.module
    pitch_depth = -cone.root_height(station)
    # Start where the cutter's circle crosses the station, rolled to lie under the work's axis.
    radial = settings.radial
    radius = settings.point_radius
    cradle = math.radians(settings.cradle_angle)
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
    below = stalls[stalls <= start]
    above = stalls[stalls > start]
    first = below[-1] + 1 if len(below) else 0
    end = above[0] + 1 if len(above) else len(rows)
    return rows[first:end]


def _lower_limits(rows: np.ndarray, fillet_end: float, module: float) -> tuple[float, float, bool]:
    """The height down to which the flank is real, the height where the fillet starts, and any undercut."""
    heights = rows[:, 2]
    distances = rows[:, 3]
    # The height goes with the square of the distance from the base cone. That places the start of the
    # flank between the samples, so that it moves smoothly with the settings.
    step = distances[1] - distances[0]
    rise = (heights[1] - heights[0]) / step
    bend = (heights[2] - 2 * heights[1] + heights[0]) / step**2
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
