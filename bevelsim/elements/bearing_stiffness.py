"""How far a steel rolling bearing gives, by Palmgren's laws: rigid seats and no clearance."""

import functools
import math
from typing import NamedTuple

import numpy as np

from bevelsim.degrees import cosd, sind, tand
from bevelsim.elements.formula import Acute, NonNegative, Positive, formula

_ROLLER_POWER = 0.9
_GROOVE_CENTRES = 0.05  # ball diameters between the centres of curvature of the two grooves


class Give(NamedTuple):
    displacement: float
    stiffness: float  # the tangent one, in N/mm
    element_load: float  # the highest


class Taper(NamedTuple):
    rollers: Positive
    length: Positive
    contact_angle: Acute


def _roller_compression(load: float, length: float) -> float:
    return 7.7e-5 * load**_ROLLER_POWER / length**0.8


def _axial_displacement(thrust: float, bearing: Taper) -> float:
    sine = sind(bearing.contact_angle)
    return _roller_compression(thrust / (bearing.rollers * sine), bearing.length) / sine


def _ball_compression(load: float, diameter: float) -> float:
    return 4.4e-4 * (load**2 / diameter) ** (1 / 3)


@formula
def ball_radially(load: Positive, balls: Positive, diameter: Positive) -> Give:
    """The radial give of a deep groove ball bearing, by Palmgren's law.

    Args:
        load: The radial load, in N.
        balls: Their number.
        diameter: A ball's, in mm.

    Returns:
        The `displacement` in mm, the tangent `stiffness` in N/mm, and the `element_load` on the most loaded ball in
        N.
    """
    highest = 4.37 * load / balls
    displacement = _ball_compression(highest, diameter)
    return Give(displacement, 1.5 * load / displacement, highest)


@formula
def ball_axial_shift(thrust: Positive, radial: NonNegative, balls: Positive, diameter: Positive) -> float:
    """The axial give in mm of a deep groove ball bearing, from Palmgren's law for each ball.

    The balls ride up their grooves, and their contact angle grows. A radial load holds them back.

    Args:
        thrust: In N.
        radial: The radial load, in N.
        balls: Their number.
        diameter: A ball's, in mm.
    """
    centres = _GROOVE_CENTRES * diameter
    shift = centres / 3
    # Newton's method on the logarithms: each part of the force is nearly a power of the shift.
    for _ in range(6):
        apart = math.hypot(centres, shift)
        compression = shift**2 / (apart + centres)
        ball_load = (compression / _ball_compression(1, diameter)) ** 1.5
        wedged = balls * ball_load * shift / apart
        held = 1.22 * radial * shift / centres  # the balls' loads add up to 1.22 times the radial one
        force = wedged + held
        exponent = force / ((2 + 2 * centres / apart) * wedged + held)
        shift *= (thrust / force) ** exponent
    return shift


@formula
def taper_radially(load: Positive, bearing: Taper) -> Give:
    """The radial give of a taper roller bearing with half of its ring loaded, by Palmgren's law.

    Args:
        load: The radial load, in N.
        bearing: A `Taper`: the number of rollers, their effective length in mm, and the contact angle in degrees.

    Returns:
        The `displacement` in mm, the tangent `stiffness` in N/mm, and the `element_load` on the most loaded roller
        in N.
    """
    highest = 4.08 * load / (bearing.rollers * cosd(bearing.contact_angle))
    displacement = _roller_compression(highest, bearing.length) / cosd(bearing.contact_angle)
    return Give(displacement, load / (_ROLLER_POWER * displacement), highest)


@formula
def taper_axially(thrust: Positive, bearing: Taper) -> Give:
    """The axial give of a taper roller bearing under thrust alone, by Palmgren's law.

    Args:
        thrust: In N.
        bearing: A `Taper`: the number of rollers, their effective length in mm, and the contact angle in degrees.

    Returns:
        The `displacement` in mm, the tangent `stiffness` in N/mm, and the `element_load` on each roller in N.
    """
    each = thrust / (bearing.rollers * sind(bearing.contact_angle))
    displacement = _axial_displacement(thrust, bearing)
    return Give(displacement, thrust / (_ROLLER_POWER * displacement), each)


@formula
def preloaded_radial_stiffness(thrust: Positive, bearing: Taper) -> float:
    """A taper bearing's radial stiffness in N/mm by Palmgren's law, while the thrust keeps every roller loaded.

    Args:
        thrust: In N.
        bearing: A `Taper`: the number of rollers, their effective length in mm, and the contact angle in degrees.
    """
    return taper_axially(thrust, bearing).stiffness / (2 * tand(bearing.contact_angle) ** 2)


@functools.cache
def _load_zones() -> np.ndarray:
    """Sjövall's integrals, for zones from one roller to the whole ring: rows of thrust, radial and axial give.

    They hold for a unit radial load, in units that `_unit_states` scales.
    """
    zones = np.geomspace(1e-3, 1e5, 300)[:, None]
    angles = (np.arange(100) + 0.5) / 100
    ends = np.arccos(np.maximum(1 - 2 * zones, -1))
    loads = (1 - (1 - np.cos(angles * ends)) / (2 * zones)) ** (1 / _ROLLER_POWER) * ends / np.pi
    radial = (loads * np.cos(angles * ends)).mean(axis=1)
    zones = zones[:, 0]
    compression = radial**-_ROLLER_POWER
    thrust = loads.mean(axis=1) / radial
    radial_give = compression / (2 * zones)
    axial_give = compression * (1 - 1 / (2 * zones))
    return np.array([thrust, radial_give, axial_give])


@functools.lru_cache(maxsize=32)
def _unit_states(bearing: Taper) -> np.ndarray:
    sine = sind(bearing.contact_angle)
    cosine = cosd(bearing.contact_angle)
    unit = _roller_compression(1 / (bearing.rollers * cosine), bearing.length)
    return _load_zones() * ((sine / cosine,), (unit / cosine,), (unit / sine,))


def _taper_states(radial: float, bearing: Taper) -> tuple[np.ndarray, ...]:
    """Thrusts, radial and axial displacements that go with one radial load."""
    thrusts, across, along = _unit_states(bearing)
    scale = radial**_ROLLER_POWER
    return thrusts * radial, across * scale, along * scale


class PairState(NamedTuple):
    radial_displacements: tuple[float, float]
    axial_loads: tuple[float, float]
    shift: float  # of the shaft, toward A


@formula
def opposed_pair(
    radial_a: Positive, radial_b: Positive, thrust: float, a: Taper, b: Taper, preload: NonNegative = 0
) -> PairState:
    """Two taper bearings whose rings keep their distance, by Palmgren's law and Sjövall's integrals.

    Args:
        radial_a: The radial load on A, in N.
        radial_b: The radial load on B, in N.
        thrust: On the shaft, in N; positive where A resists it.
        a: Bearing A, a `Taper`: the number of rollers, their effective length in mm, and the contact angle in
            degrees.
        b: Bearing B, the same.
        preload: The axial load on each at rest, in N.

    Returns:
        `radial_displacements` in mm and `axial_loads` in N, each of A and B, and the shaft's `shift` toward A in
        mm.
    """
    thrusts_a, across_a, along_a = _taper_states(radial_a, a)
    thrusts_b, across_b, along_b = _taper_states(radial_b, b)
    preloaded_a = _axial_displacement(preload, a)
    interference = preloaded_a + _axial_displacement(preload, b)
    # For each state of A, the thrust that B must then have. Their difference is the thrust on the shaft.
    opposing = np.interp(interference - along_a, along_b, thrusts_b)
    pressed_a = float(np.interp(thrust, thrusts_a - opposing, along_a))
    pressed_b = interference - pressed_a
    load_a = float(np.interp(pressed_a, along_a, thrusts_a))
    load_b = float(np.interp(pressed_b, along_b, thrusts_b))
    give_a = float(np.interp(pressed_a, along_a, across_a))
    give_b = float(np.interp(pressed_b, along_b, across_b))
    return PairState((give_a, give_b), (load_a, load_b), pressed_a - preloaded_a)
