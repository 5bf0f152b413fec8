"""Flange and flexible couplings, and Hooke's joint."""

import math
from typing import NamedTuple

from bevelsim.degrees import cosd, sind
from bevelsim.elements.formula import NonNegative, Positive, Whole, formula, out_of_range
from bevelsim.errors import InputError
from bevelsim.files.fields import Angle


class Flexing(NamedTuple):
    twist: float
    side_force: float


@formula
def flange_capacity(
    bolts: Whole, bolt_diameter: Positive, bolt_circle: Positive, allowable_shear: Positive
) -> float:
    """The torque in N·m that a flange's fitted bolts carry in even shear, without friction.

    Args:
        bolts: Their number.
        bolt_diameter: In mm.
        bolt_circle: Its diameter, in mm.
        allowable_shear: In MPa.
    """
    return bolts * math.pi * bolt_diameter**2 / 4 * allowable_shear * bolt_circle / 2000


@formula
def flexing(
    torque: NonNegative,
    torsional_stiffness: Positive,
    offset: NonNegative = 0,
    shear_stiffness: NonNegative = 0,
) -> Flexing:
    """The `twist` in degrees and the `side_force` in N of a coupling that acts as a linear spring.

    Args:
        torque: In N·m.
        torsional_stiffness: In N·m/rad.
        offset: Between the two axes, in mm.
        shear_stiffness: In N/mm.
    """
    return Flexing(math.degrees(torque / torsional_stiffness), shear_stiffness * offset)


@formula
def hooke_ratio(shaft_angle: NonNegative, input_angle: Angle = 0) -> float:
    """Output speed over input speed of a Hooke's joint: cos α/(1 − sin²α·cos²θ).

    Args:
        shaft_angle: α, between the two shafts, in degrees.
        input_angle: θ, the input's turn in degrees. The ratio is highest at 0, and lowest at 90.
    """
    if shaft_angle >= 90:
        raise InputError(f"a Hooke's joint locks at 90°, and cannot run at {shaft_angle:g}°")
    if shaft_angle > 30:
        out_of_range(f"A Hooke's joint is used up to 30°, not at {shaft_angle:g}°.")
    return cosd(shaft_angle) / (1 - (sind(shaft_angle) * cosd(input_angle)) ** 2)
