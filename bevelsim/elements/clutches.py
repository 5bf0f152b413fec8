"""Jaw, disc and cone clutches."""

import math
from typing import NamedTuple

from bevelsim.degrees import cosd, sind
from bevelsim.elements.formula import Acute, NonNegative, Positive, Whole, formula, out_of_range
from bevelsim.errors import InputError


class Lining(NamedTuple):
    dry: float
    wet: float
    pressure: float


# On cast iron; steel on itself. Friction is the low end of the usual range, and the pressure its middle.
LININGS = {
    "hardened steel": Lining(0.1, 0.05, 0.85),
    "cast iron": Lining(0.12, 0.05, 1.35),
    "bronze": Lining(0.1, 0.05, 0.6),
    "wood": Lining(0.2, 0.1, 0.4),
    "cork": Lining(0.3, 0.2, 0.075),
    "fibre": Lining(0.25, 0.1, 0.175),
    "leather": Lining(0.3, 0.1, 0.175),
}


class JawCapacity(NamedTuple):
    by_shear: float
    by_pressure: float


class Grip(NamedTuple):
    torque: float
    pressure: float


@formula
def jaw_capacity(
    jaws: Whole,
    height: Positive,
    width: Positive,
    mean_radius: Positive,
    allowable_shear: Positive,
    allowable_pressure: Positive,
) -> JawCapacity:
    """The torques in N·m that a jaw clutch carries, `by_shear` of its roots and `by_pressure` on its sides.

    The stresses are even, and the jaws' roots fill half the ring.

    Args:
        jaws: Their number on one half.
        height: A jaw's axial height, in mm.
        width: A jaw's radial width, in mm.
        mean_radius: In mm.
        allowable_shear: In MPa.
        allowable_pressure: In MPa.
    """
    force_on_roots = math.pi * mean_radius * width * allowable_shear
    force_on_sides = jaws * height * width * allowable_pressure
    return JawCapacity(force_on_roots * mean_radius / 1000, force_on_sides * mean_radius / 1000)


@formula
def disc(
    force: NonNegative,
    inner_radius: NonNegative,
    outer_radius: Positive,
    friction: Positive,
    faces: Whole = 1,
    worn: bool = True,
) -> Grip:
    """The `torque` in N·m and the mean `pressure` in MPa of a disc clutch, by Coulomb's friction.

    Args:
        force: The axial force, in N.
        inner_radius: In mm.
        outer_radius: In mm.
        friction: Its coefficient.
        faces: The number of faces that rub.
        worn: Whether the friction acts at the mean radius, as on a worn face. A new face has even pressure.
    """
    if outer_radius <= inner_radius:
        raise InputError(
            f"the outer radius, {outer_radius:g} mm, must exceed the inner one, {inner_radius:g} mm"
        )
    squares = outer_radius**2 - inner_radius**2
    mean_radius = (inner_radius + outer_radius) / 2
    radius = mean_radius if worn else 2 / 3 * (outer_radius**3 - inner_radius**3) / squares
    return Grip(faces * friction * force * radius / 1000, force / (math.pi * squares))


@formula
def cone(
    force: NonNegative, mean_radius: Positive, width: Positive, half_angle: Acute, friction: Positive
) -> Grip:
    """The `torque` in N·m and the mean `pressure` in MPa of a cone clutch while it engages, by Coulomb's friction.

    Args:
        force: The axial force, in N.
        mean_radius: In mm.
        width: Along the slant, in mm.
        half_angle: Between the slant and the axis, in degrees.
        friction: Its coefficient.
    """
    if half_angle < 10:
        out_of_range(f"A cone of {half_angle:g}° may stick; 10° to 12° is usual.")
    normal = force / (sind(half_angle) + friction * cosd(half_angle))
    return Grip(friction * normal * mean_radius / 1000, normal / (2 * math.pi * mean_radius * width))
