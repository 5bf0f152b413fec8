"""Load, life and static safety of deep groove ball bearings and taper roller bearings, after ISO 281 and ISO 76."""

from typing import Literal, NamedTuple

import numpy as np

from bevelsim.degrees import tand
from bevelsim.elements.formula import Acute, NonNegative, Positive, formula, out_of_range
from bevelsim.files.fields import Number

Kind = Literal["ball", "taper"]
LIFE_EXPONENTS = {"ball": 3, "taper": 10 / 3}
_BALL_TABLE = (  # f0·Fa/C0, e and Y
    (0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89),
    (0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44),
    (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00),
)


class LoadFactors(NamedTuple):
    e: float
    X: float
    Y: float
    X0: float
    Y0: float


@formula
def ball_factors(axial: NonNegative, static_rating: Positive, f0: Positive) -> LoadFactors:
    loads, *columns = _BALL_TABLE
    if (load := f0 * axial / static_rating) > loads[-1]:
        out_of_range(
            f"The thrust is beyond the table of ball bearings: f0·Fa/C0 is {load:.3g}, over {loads[-1]}."
        )
    e, Y = (float(np.interp(load, loads, column)) for column in columns)
    return LoadFactors(e, 0.56, Y, 0.6, 0.5)


@formula
def taper_factors(contact_angle: Acute) -> LoadFactors:
    slope = tand(contact_angle)
    return LoadFactors(1.5 * slope, 0.4, 0.4 / slope, 0.5, 0.22 / slope)


@formula
def opposed_thrusts(
    radial_a: NonNegative, radial_b: NonNegative, thrust: Number, Y_a: Positive, Y_b: Positive
) -> tuple[float, float]:
    """The axial loads on taper bearings A and B, without preload. The thrust is positive where A resists it."""
    axial_a = max(0.5 * radial_a / Y_a, 0.5 * radial_b / Y_b + thrust)
    return axial_a, axial_a - thrust


@formula
def equivalent_load(radial: NonNegative, axial: NonNegative, factors: LoadFactors) -> float:
    return radial if axial <= factors.e * radial else factors.X * radial + factors.Y * axial


@formula
def static_load(radial: NonNegative, axial: NonNegative, factors: LoadFactors) -> float:
    """The static safety is C0 over this."""
    return max(radial, factors.X0 * radial + factors.Y0 * axial)


@formula
def life_hours(kind: Kind, rating: Positive, load: Positive, speed: Positive) -> float:
    """L10: the life that 90% reach."""
    if load > rating / 2:
        out_of_range(
            f"The life formula holds up to half the rating C, and the load is {load / rating:.2f} of it."
        )
    return (rating / load) ** LIFE_EXPONENTS[kind] * 1e6 / (60 * speed)


@formula
def required_rating(kind: Kind, load: NonNegative, speed: Positive, hours: Positive) -> float:
    return load * (60 * speed * hours / 1e6) ** (1 / LIFE_EXPONENTS[kind])


@formula
def mean_load(kind: Kind, steps: list[tuple[NonNegative, NonNegative, Positive]]) -> tuple[float, float]:
    """The steady load and speed that give the same life as steps of load, speed and time."""
    power = LIFE_EXPONENTS[kind]
    turns = sum(speed * time for _, speed, time in steps)
    damage = sum(load**power * speed * time for load, speed, time in steps)
    return (damage / turns) ** (1 / power), turns / sum(time for *_, time in steps)
