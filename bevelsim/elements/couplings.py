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
    """The torque that fitted bolts carry in shear. `bolt_circle` is a diameter."""
    return bolts * math.pi * bolt_diameter**2 / 4 * allowable_shear * bolt_circle / 2000


@formula
def flexing(
    torque: NonNegative,
    torsional_stiffness: Positive,
    offset: NonNegative = 0,
    shear_stiffness: NonNegative = 0,
) -> Flexing:
    """Of a spring coupling, with stiffnesses in N·m/rad and N/mm."""
    return Flexing(math.degrees(torque / torsional_stiffness), shear_stiffness * offset)


@formula
def hooke_ratio(shaft_angle: NonNegative, input_angle: Angle = 0) -> float:
    """Output speed over input speed. It is highest at an input angle of 0, and lowest at 90°."""
    if shaft_angle >= 90:
        raise InputError(f"a Hooke's joint locks at 90°, and cannot run at {shaft_angle:g}°")
    if shaft_angle > 30:
        out_of_range(f"A Hooke's joint is used up to 30°, not at {shaft_angle:g}°.")
    return cosd(shaft_angle) / (1 - (sind(shaft_angle) * cosd(input_angle)) ** 2)
