"""Speeds at which a shaft whirls. Gyroscopic effects are left out."""

import math
from typing import Literal

from bevelsim.elements.formula import STEEL_DENSITY, STEEL_MODULUS, NonNegative, Positive, formula
from bevelsim.elements.shafts import BoreRatio, section
from bevelsim.errors import InputError

GRAVITY = 9.8  # m/s²
_RPM = 30 / math.pi  # per rad/s
_MODE_NUMBERS = {
    "pinned-pinned": (math.pi, 2 * math.pi, 3 * math.pi),
    "clamped-clamped": (4.730, 7.853, 10.996),
    "clamped-pinned": (3.927, 7.069, 10.210),
    "clamped-free": (1.875, 4.694, 7.855),
}


@formula
def bare_shaft(
    diameter: Positive,
    length: Positive,
    ends: Literal["pinned-pinned", "clamped-clamped", "clamped-pinned", "clamped-free"] = "pinned-pinned",
    mode: Literal[1, 2, 3] = 1,
    bore_ratio: BoreRatio = 0,
    modulus: Positive = STEEL_MODULUS,
    density: Positive = STEEL_DENSITY,
) -> float:
    """Of a slender uniform shaft on rigid bearings. The density is in kg/m³."""
    area, inertia, _ = section(diameter, bore_ratio)
    return (
        _RPM
        * (_MODE_NUMBERS[ends][mode - 1] / length) ** 2
        * 1e6
        * math.sqrt(modulus * inertia / (density * area))
    )


@formula
def one_mass(mass: Positive, stiffness: Positive) -> float:
    """On a massless shaft, whose stiffness there is in N/mm."""
    return _RPM * math.sqrt(1000 * stiffness / mass)


@formula
def rayleigh(masses: list[NonNegative], sags: list[NonNegative]) -> float:
    """An upper bound, from each mass's deflection under all the weights. An overhung weight acts upward."""
    if len(masses) != len(sags):
        raise InputError(f"rayleigh: there are {len(masses)} masses and {len(sags)} sags")
    first, second = (sum(m * sag**power for m, sag in zip(masses, sags, strict=True)) for power in (1, 2))
    return _RPM * math.sqrt(1000 * GRAVITY * first / second)


@formula
def dunkerley(speeds: list[Positive]) -> float:
    """A lower bound, from the critical speeds of each mass alone and of the bare shaft."""
    return sum(speed**-2 for speed in speeds) ** -0.5
