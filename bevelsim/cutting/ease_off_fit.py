"""Least squares of a pinion flank's ease-off against a target, over nine machine settings."""

import math
from dataclasses import dataclass

import numpy as np

from bevelsim.contact.flank import Flank
from bevelsim.contact.flank_pair import FlankPair, Misalignment
from bevelsim.cutting.milling import cut_flank, machine_terms
from bevelsim.degrees import sind
from bevelsim.errors import InputError
from bevelsim.gearset.model import MARKING_COMPOUND_MM, MachineSettings
from bevelsim.kernels.conjugate import conjugate_points
from bevelsim.kernels.milling import surfaces

_KEYS = (
    "point_radius",
    "blade_angle",
    "radial",
    "cradle_angle",
    "ratio_of_roll",
    "blank_offset",
    "center_to_back",
)
# Moving one setting by its scale costs as much as this root-mean-square error, in mm. It keeps the
# settings near the basic ones where the flank does not tell them apart.
_RESTRAINT = 1e-4


@dataclass(frozen=True)
class Conjugate:
    """Gear points, and the points of the pinion that would roll perfectly with them. One value a point."""

    gear_cone_distance: np.ndarray
    gear_height: np.ndarray
    gear_lever: np.ndarray
    cone_distance: np.ndarray
    height: np.ndarray
    azimuth: np.ndarray
    roll: np.ndarray


def conjugate(flanks: FlankPair, xs: np.ndarray, ys: np.ndarray) -> Conjugate:
    """The conjugate of the gear at xs and ys, which broadcast to rows that run up the profile."""
    along, up = (a.ravel() for a in np.broadcast_arrays(*flanks.blank.working_point(xs, ys)))
    points = flanks.gear.points(along, up)
    rows = conjugate_points(flanks.assemble(Misalignment()), points)
    # At the pinion's base cone the conjugate stops descending, and goes on along a sheet that no tooth has.
    heights = rows[:, 1].reshape(-1, ys.shape[-1])
    descent = np.divide(np.gradient(-heights, axis=1), np.gradient(up.reshape(heights.shape), axis=1))
    highest = flanks.blank.pinion.tip_height(rows[:, 0]) + 0.2 * flanks.blank.pair.module
    real = (descent.ravel() > 0.1) & (rows[:, 1] < highest)
    levers = np.abs(points[:, 0] * points[:, 4] - points[:, 1] * points[:, 3])
    return Conjugate(along[real], up[real], levers[real], *rows[real].T)


class FlankFit:
    """Holds the settings reached so far, so that each new target starts from the last."""

    def __init__(self, basic: FlankPair) -> None:
        self.basic = basic
        self.flank = basic.pinion
        self.points = conjugate(basic, np.linspace(0, 1, 11)[:, None], np.linspace(0.05, 1, 13))
        blank = basic.blank
        ratio = basic.pinion.settings.ratio_of_roll
        length = 0.1 * blank.middle
        self.scales = np.array([length, 6, length, 6, 0.1 * ratio, length, length, 0.1, 0.3])
        self.changes = np.zeros(len(self.scales))  # from the basic settings, in scales

    def settings(self, changes: np.ndarray) -> MachineSettings:
        basic = self.basic.pinion.settings
        *amounts, roll_c, roll_d = (changes * self.scales).tolist()
        values = {key: getattr(basic, key) + amount for key, amount in zip(_KEYS, amounts, strict=True)}
        # The sliding base takes back what centre-to-back adds to the depth, which keeps the root cone.
        sliding_base = basic.sliding_base - values["center_to_back"] * sind(basic.machine_root_angle)
        return basic.model_copy(
            update=values | {"sliding_base": sliding_base, "modified_roll": (roll_c, roll_d)}
        )

    def approach(self, target: np.ndarray) -> Flank:
        """Gauss-Newton steps toward a target ease-off, in mm at each of `points`."""
        # Points that never mark matter little; unweighted, the far corners pull the pattern off centre.
        weights = 1 / (1 + (target / MARKING_COMPOUND_MM) ** 2)
        system, misses = self._linearised(self.flank, self.changes, target, weights)
        for _ in range(25):
            step = np.linalg.lstsq(system, misses, rcond=None)[0]
            if np.linalg.norm(misses - system @ step) > 0.995 * np.linalg.norm(misses):
                break
            for share in min(1, 0.4 / np.abs(step).max()) * np.array([1, 0.3, 0.1]):
                changes = self.changes + share * step
                try:
                    flank = self._cut(changes)
                    new_system, new_misses = self._linearised(flank, changes, target, weights)
                except InputError:
                    continue
                # A full step may miss a curved valley a little; the next one comes back to it.
                if np.linalg.norm(new_misses) < np.linalg.norm(misses) + 0.5 * MARKING_COMPOUND_MM:
                    self.flank = flank
                    self.changes = changes
                    system = new_system
                    misses = new_misses
                    break
            else:
                break
        return self.flank

    def _cut(self, changes: np.ndarray) -> Flank:
        settings = self.settings(changes)
        basic = self.basic.pinion
        if not 5 <= settings.blade_angle <= 40 or min(settings.point_radius, settings.radial) <= 0:
            raise InputError("no machine has these settings")
        return cut_flank(self.basic.blank, "pinion", basic.side, settings, basic.edge_radius)

    def _linearised(
        self, flank: Flank, changes: np.ndarray, target: np.ndarray, weights: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The weighted misses of a flank, and their rates of change with each setting."""
        wanted = self.points
        rows = flank.points(wanted.cone_distance, wanted.height)
        real = np.isfinite(rows[:, 0]) & (wanted.height > flank.lowest(wanted.cone_distance))
        if real.sum() < 15:
            raise InputError(f"undercut leaves too little of the pinion's {flank.side} flank; use more teeth")
        rows = rows[real]
        weights = weights[real] / np.linalg.norm(weights[real])
        normals = rows[:, 3:6]
        parameters = np.ascontiguousarray(rows[:, 6:])
        levers = rows[:, 0] * rows[:, 4] - rows[:, 1] * rows[:, 3]
        turns = wanted.azimuth[real] - np.arctan2(rows[:, 1], rows[:, 0])
        ease_off = levers * ((turns - turns[0] + math.pi) % (2 * math.pi) - math.pi)

        def normal_position(changes: np.ndarray) -> np.ndarray:
            points = surfaces(machine_terms(self.settings(changes), flank.side), parameters)[:, :3]
            return np.einsum("ij,ij->i", points, normals)

        # To first order a flank moves only by the normal part of its points' motion.
        here = normal_position(changes)
        units = np.eye(len(changes))
        rates = [(here - normal_position(changes + 1e-6 * unit)) / 1e-6 for unit in units]
        columns = np.column_stack([*rates, target[real] - ease_off]) * weights[:, None]
        turn = levers * weights / np.linalg.norm(levers * weights)
        columns -= np.outer(turn, turn @ columns)  # a turn about the axis is free
        return np.vstack([columns[:, :-1], _RESTRAINT * units]), np.append(
            columns[:, -1], -_RESTRAINT * changes
        )
