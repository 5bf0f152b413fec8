"""This module measures the spiral angle and the pressure angle that a flank really has."""

import math
from typing import NamedTuple

import numpy as np

from bevelsim.contact.flank import Flank
from bevelsim.degrees import atand, cosd, sind
from bevelsim.gearset.blank import Blank, MemberBlank


class FlankAngles(NamedTuple):
    """These are in degrees. A Zerol flank can lean either way, so the spiral angle has a sign."""

    spiral: float
    pressure: float


def angles_as_cut(blank: Blank, flank: Flank) -> FlankAngles:
    """Measure the normal at the mean point on the pitch cone. The angles are NaN where undercut reaches there."""
    cone = blank.member(flank.member)
    return _angles(cone, flank.points(np.array([cone.mean_cone_distance]), np.zeros(1))[0])


def angles_without_relief(blank: Blank, flank: Flank) -> FlankAngles:
    """Measure the same on the blade's main edge, since the relief of a short addendum can reach the pitch cone."""
    cone = blank.member(flank.member)
    return _angles(cone, flank.main_points(np.array([cone.mean_cone_distance]), np.zeros(1))[0])


def _angles(cone: MemberBlank, point: np.ndarray) -> FlankAngles:
    x, y, _, nx, ny, nz = point[:6]
    radial = (x * nx + y * ny) / math.hypot(x, y)
    around = (x * ny - y * nx) / math.hypot(x, y)
    along = radial * sind(cone.pitch_angle) + nz * cosd(cone.pitch_angle)
    up = radial * cosd(cone.pitch_angle) - nz * sind(cone.pitch_angle)
    spiral = atand(-cone.hand * along * np.sign(around), abs(around))
    return FlankAngles(spiral, atand(up, math.hypot(along, around)))
