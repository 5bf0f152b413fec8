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
    """The load factors of a deep groove ball bearing, from the table of ISO 281 and from ISO 76.

    Args:
        axial: The axial load, in N.
        static_rating: The catalogue's C0, in N.
        f0: The catalogue's factor of that name.

    Returns:
        The limit `e` of axial over radial load, `X` and `Y` for `equivalent_load`, and `X0` and `Y0` for
        `static_load`.
    """
    loads, *columns = _BALL_TABLE
    load = f0 * axial / static_rating
    if load > loads[-1]:
        out_of_range(
            f"The thrust is beyond the table of ball bearings: f0·Fa/C0 is {load:.3g}, over {loads[-1]}."
        )
    e, Y = (float(np.interp(load, loads, column)) for column in columns)
    return LoadFactors(e, 0.56, Y, 0.6, 0.5)


@formula
def taper_factors(contact_angle: Acute) -> LoadFactors:
    """The load factors of a single row of taper rollers, after ISO 281 and ISO 76.

    Args:
        contact_angle: In degrees.

    Returns:
        The limit `e` of axial over radial load, `X` and `Y` for `equivalent_load`, and `X0` and `Y0` for
        `static_load`.
    """
    slope = tand(contact_angle)
    return LoadFactors(1.5 * slope, 0.4, 0.4 / slope, 0.5, 0.22 / slope)


@formula
def opposed_thrusts(
    radial_a: NonNegative, radial_b: NonNegative, thrust: Number, Y_a: Positive, Y_b: Positive
) -> tuple[float, float]:
    """The axial loads in N on taper bearings A and B without preload, by the catalogues' induced thrust of Fr/(2·Y).

    Args:
        radial_a: The radial load on A, in N.
        radial_b: The radial load on B, in N.
        thrust: On the shaft, in N; positive where A resists it.
        Y_a: The axial load factor of A.
        Y_b: The axial load factor of B.
    """
    axial_a = max(0.5 * radial_a / Y_a, 0.5 * radial_b / Y_b + thrust)
    return axial_a, axial_a - thrust


@formula
def equivalent_load(radial: NonNegative, axial: NonNegative, factors: LoadFactors) -> float:
    """The dynamic equivalent load P of ISO 281, in N.

    Args:
        radial: The radial load, in N.
        axial: The axial load, in N.
        factors: From `ball_factors` or `taper_factors`.
    """
    return radial if axial <= factors.e * radial else factors.X * radial + factors.Y * axial


@formula
def static_load(radial: NonNegative, axial: NonNegative, factors: LoadFactors) -> float:
    """The static equivalent load P0 of ISO 76, in N. The static safety is C0 over this.

    Args:
        radial: The radial load, in N.
        axial: The axial load, in N.
        factors: From `ball_factors` or `taper_factors`.
    """
    return max(radial, factors.X0 * radial + factors.Y0 * axial)


@formula
def life_hours(kind: Kind, rating: Positive, load: Positive, speed: Positive) -> float:
    """The life L10 of ISO 281 in hours, which 90% of bearings reach.

    Args:
        kind: "ball" or "taper".
        rating: The catalogue's dynamic rating C, in N.
        load: The equivalent load P, in N.
        speed: In rpm.

    Example:
        >>> from bevelsim.elements import rolling_bearings
        >>> round(rolling_bearings.life_hours("ball", rating=12500, load=1000, speed=1300), -2)
        25000.0
    """
    if load > rating / 2:
        out_of_range(
            f"The life formula holds up to half the rating C, and the load is {load / rating:.2f} of it."
        )
    return (rating / load) ** LIFE_EXPONENTS[kind] * 1e6 / (60 * speed)


@formula
def required_rating(kind: Kind, load: NonNegative, speed: Positive, hours: Positive) -> float:
    """The dynamic rating C in N that gives a life, by ISO 281.

    Args:
        kind: "ball" or "taper".
        load: The equivalent load P, in N.
        speed: In rpm.
        hours: The wanted life L10.
    """
    return load * (60 * speed * hours / 1e6) ** (1 / LIFE_EXPONENTS[kind])


@formula
def mean_load(kind: Kind, steps: list[tuple[NonNegative, NonNegative, Positive]]) -> tuple[float, float]:
    """The steady load in N and speed in rpm that give the same life as a duty cycle, by Palmgren and Miner's rule.

    Args:
        kind: "ball" or "taper".
        steps: For each, the equivalent load in N, the speed in rpm, and the time in any one unit.
    """
    power = LIFE_EXPONENTS[kind]
    turns = sum(speed * time for _, speed, time in steps)
    damage = sum(load**power * speed * time for load, speed, time in steps)
    duration = sum(time for _, _, time in steps)
    return (damage / turns) ** (1 / power), turns / duration
