"""What joins a gear to its shaft: keys, splines and Curvic couplings."""

import math
from typing import NamedTuple

from bevelsim.degrees import tand
from bevelsim.elements.formula import Acute, NonNegative, Positive, Share, Whole, formula, out_of_range
from bevelsim.errors import InputError


class KeySize(NamedTuple):
    width: float
    height: float
    shaft_depth: float
    hub_depth: float


class KeyStress(NamedTuple):
    shear: float
    pressure: float


class CurvicStress(NamedTuple):
    shear: float
    pressure: float  # from the torque alone
    clamped_pressure: float


CURVIC_LIMITS = CurvicStress(167, 225, 833)  # for carburized teeth
# JIS B 1301, by the largest shaft diameter of each size.
_KEY_SIZES = {
    8: (2, 2, 1.2, 1.0), 10: (3, 3, 1.8, 1.4), 12: (4, 4, 2.5, 1.8), 17: (5, 5, 3, 2.3),
    22: (6, 6, 3.5, 2.8), 30: (8, 7, 4, 3.3), 38: (10, 8, 5, 3.3), 44: (12, 8, 5, 3.3),
    50: (14, 9, 5.5, 3.8), 58: (16, 10, 6, 4.3), 65: (18, 11, 7, 4.4), 75: (20, 12, 7.5, 4.9),
    85: (22, 14, 9, 5.4), 95: (25, 14, 9, 5.4), 110: (28, 16, 10, 6.4), 130: (32, 18, 11, 7.4),
}  # fmt: skip


@formula
def key_size(diameter: Positive) -> KeySize:
    if not 6 <= diameter <= max(_KEY_SIZES):
        raise InputError(
            f"the table of keys covers shafts of 6 to 130 mm, not {diameter:g}; give width and height"
        )
    return KeySize(*next(size for largest, size in _KEY_SIZES.items() if diameter <= largest))


@formula
def key_stress(
    torque: NonNegative, diameter: Positive, width: Positive, height: Positive, length: Positive
) -> KeyStress:
    """Of a parallel key that bears on half its height."""
    force = 2000 * torque / diameter
    return KeyStress(force / (width * length), 2 * force / (height * length))


@formula
def key_capacity(
    diameter: Positive,
    width: Positive,
    height: Positive,
    length: Positive,
    allowable_shear: Positive,
    allowable_pressure: Positive,
) -> float:
    unit = key_stress(1, diameter, width, height, length)
    return min(allowable_shear / unit.shear, allowable_pressure / unit.pressure)


@formula
def keyway_strength(diameter: Positive, width: Positive, depth: Positive) -> float:
    """Moore's torsional strength of a shaft with a keyway, over that without."""
    if width >= diameter or depth >= diameter / 2:
        raise InputError(f"a keyway of {width:g} × {depth:g} does not fit a shaft of {diameter:g} mm")
    return 1 - 0.2 * width / diameter - 1.1 * depth / diameter


@formula
def spline_capacity(
    mean_diameter: Positive,
    teeth: Whole,
    height: Positive,
    length: Positive,
    pressure: Positive,
    share: Share = 0.75,
) -> float:
    """The torque at a flank pressure, where `share` of the flanks' area bears."""
    if not 0.3 <= share <= 0.9:
        out_of_range(
            f"From 0.3 to 0.9 of a spline's flanks bear, by their accuracy; {share:g} is outside that."
        )
    return share * mean_diameter / 2000 * teeth * height * length * pressure


@formula
def curvic_stress(
    torque: NonNegative,
    diameter: Positive,
    face_width: Positive,
    teeth: Whole,
    depth: Positive,
    clamp_force: NonNegative,
    pressure_angle: Acute = 30,
) -> CurvicStress:
    """With the outer diameter, and the depth over which the flanks touch."""
    if face_width >= diameter / 2:
        raise InputError(f"a face width of {face_width:g} does not fit a Curvic coupling of {diameter:g} mm")
    mean = diameter - face_width
    flanks = teeth * face_width * depth
    force = 2000 * torque / mean
    clamping = curvic_lifting_force(clamp_force, pressure_angle) / 2
    return CurvicStress(
        2 * force / (math.pi * mean * face_width), force / flanks, (clamping + force) / flanks
    )


@formula
def curvic_clamp_limit(
    face_width: Positive,
    teeth: Whole,
    depth: Positive,
    pressure_angle: Acute = 30,
    pressure: Positive = CURVIC_LIMITS.clamped_pressure,
) -> float:
    """The largest clamp force at no torque."""
    return 2 * tand(pressure_angle) * teeth * face_width * depth * pressure


@formula
def curvic_lifting_force(clamp_force: NonNegative, pressure_angle: Acute = 30) -> float:
    """The circumferential force that lifts the teeth out of each other."""
    return clamp_force / tand(pressure_angle)


@formula
def curvic_tipping_force(clamp_force: NonNegative, diameter: Positive, height: Positive) -> float:
    """The side force, at a height above the pitch plane, that tips the joint."""
    return clamp_force * diameter / (2 * height)
