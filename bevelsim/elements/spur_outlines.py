"""The outlines of standard spur teeth: of a ring that a pinion cutter cuts, and of an external gear that a rack cuts.

The origin is the gear's centre. Y runs outward along a tooth's centre line, and a point is X + iY.
"""

import cmath
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bevelsim.degrees import cosd, involute, sind, tand
from bevelsim.elements.form_factor import DEDENDUM
from bevelsim.errors import InputError

_SHARES = np.linspace(0, 1, 401)  # along each piece of an outline


def toward(angle: float) -> complex:
    return 1j * cmath.exp(-1j * angle)


def zero_of(function: Callable[[float], float], low: float, high: float) -> float:
    is_rising = function(low) < 0
    if (function(high) < 0) == is_rising:
        raise InputError(
            "the gear's tooth has no such point; check its teeth, its cutter and the load's depth"
        )
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) < 0) == is_rising else (low, middle)
    return low


def critical_angle(pressure_angle: float) -> float:
    """Between a ring's fillet and the centre line, at Nagata's section."""
    return 45 if pressure_angle <= 26 else 60


class RingFillet:
    """What the corner of a pinion cutter leaves, as a function of the roll in radians."""

    def __init__(
        self, module: float, teeth: int, cutter_teeth: int, corner_radius: float, pressure_angle: float
    ) -> None:
        if cutter_teeth >= teeth:
            raise InputError(f"a cutter of {cutter_teeth} teeth does not fit a ring of {teeth}")
        self.teeth = teeth
        self.corner_radius = corner_radius
        self.radius = module * teeth / 2
        self.cutter = module * cutter_teeth / 2
        base = self.cutter * cosd(pressure_angle)
        self.corner = self.cutter + DEDENDUM * module - corner_radius
        at_corner = math.degrees(math.acos(min(base / self.corner, 1)))  # the cutter's pressure angle there
        flank = math.pi / (2 * cutter_teeth) + involute(pressure_angle) - involute(at_corner)
        self.corner_angle = flank - corner_radius / base
        if self.corner_angle < 0 or self.corner <= self.cutter:
            raise InputError(
                f"a corner radius of {corner_radius / module:.3g} modules does not fit the cutter's tooth"
            )
        share = self.cutter / self.radius
        self.root_roll = -self.corner_angle * share
        self.pitch_roll = self.root_roll + share * math.acos(self.cutter / self.corner)
        self.flank_roll = self.root_roll + share * math.radians(at_corner - pressure_angle)

    def _cut(self, roll: float) -> tuple[complex, complex, complex]:
        """The line of centres, the corner's centre, and the ray to that from the pitch point."""
        line_angle = math.pi / self.teeth + roll
        cutter_turn = roll * self.radius / self.cutter
        line = toward(line_angle)
        centre = (self.radius - self.cutter) * line + self.corner * toward(
            line_angle - cutter_turn - self.corner_angle
        )
        return line, centre, centre - self.radius * line

    def angle(self, roll: float) -> float:
        """Between the centre line and the fillet's tangent, which is square to the ray."""
        _, _, ray = self._cut(roll)
        return cmath.phase(-ray.conjugate())

    def point(self, roll: float) -> complex:
        _, centre, ray = self._cut(roll)
        return centre + self.corner_radius * ray / abs(ray)

    def curvature_radius(self, roll: float) -> float:
        """By Euler and Savary."""
        line, _, ray = self._cut(roll)
        length = abs(ray)
        relative_radius = self.radius * self.cutter / (self.radius - self.cutter)
        return self.corner_radius + length**2 / (length + relative_radius * (ray / length / line).real)


class RingFlank:
    """The involute of a ring's tooth, as a function of the radius."""

    side = -1  # its teeth point inward

    def __init__(self, module: float, teeth: int, pressure_angle: float) -> None:
        self.teeth = teeth
        self.pressure_angle = pressure_angle
        radius = module * teeth / 2
        self.base = radius * cosd(pressure_angle)
        self.tip = radius + self.side * module
        self.lowest = max(radius - self.side * module, self.base)
        if self.tip <= self.base:
            raise InputError(f"with only {teeth} teeth the ring's tips lie inside its base circle")

    def load_point(self, radius: float) -> tuple[complex, float]:
        """The point, and the angle of its normal to the centre line in radians."""
        local = math.acos(min(self.base / radius, 1))
        half = math.pi / (2 * self.teeth) + self.side * (
            involute(self.pressure_angle) - involute(math.degrees(local))
        )
        return radius * toward(half), math.pi / 2 - local + self.side * half

    def load_radius(self, below_tip: float) -> float:
        height = self.load_point(self.tip)[0].imag - self.side * (below_tip + 1e-12)
        return zero_of(lambda radius: self.load_point(radius)[0].imag - height, self.tip, self.lowest)


class ExternalFlank(RingFlank):
    side = 1


@dataclass(frozen=True, eq=False)
class Outline:
    """In modules. Each piece is a dense line of points, on the side of +X and in the order from tip to root."""

    teeth: int
    tip: np.ndarray
    above_load: np.ndarray  # of the flank
    below_load: np.ndarray
    fillet: np.ndarray
    root: np.ndarray
    load: complex  # a unit force into the tooth
    back: float  # the radius of the rim's back

    @property
    def is_external(self) -> bool:
        return self.back < abs(self.root[0])


def arc(start: complex, end_angle: float) -> np.ndarray:
    """About the centre. The angle counts from +Y toward +X."""
    start_angle = math.atan2(start.real, start.imag)
    return np.asarray(start * np.exp(-1j * _SHARES * (end_angle - start_angle)))


def _outline(flank: RingFlank, fillet: np.ndarray, below_tip: float, back: float) -> Outline:
    foot = abs(fillet[0])
    radius = flank.load_radius(below_tip)
    if flank.side * (radius - foot) < 0.05:
        raise InputError("below_tip: the load would lie in the fillet")
    if flank.load_point(flank.tip)[0].real < 0.01:
        raise InputError("the teeth come to a point; use a smaller pressure angle or more teeth")

    def involute_between(start: float, end: float) -> np.ndarray:
        return np.array([flank.load_point(start + share * (end - start))[0] for share in _SHARES])

    above_load = involute_between(flank.tip, radius)
    angle = flank.load_point(radius)[1]
    return Outline(
        teeth=flank.teeth,
        tip=arc(above_load[0], 0)[::-1],
        above_load=above_load,
        below_load=involute_between(radius, foot),
        fillet=fillet,
        root=arc(fillet[-1], math.pi / flank.teeth),
        load=-complex(math.sin(angle), flank.side * math.cos(angle)),
        back=back,
    )


@functools.lru_cache(maxsize=8)
def ring_outline(
    teeth: int, cutter_teeth: int, corner_radius: float, pressure_angle: float, below_tip: float, rim: float
) -> Outline:
    """Lengths are in modules."""
    flank = RingFlank(1, teeth, pressure_angle)
    fillet = RingFillet(1, teeth, cutter_teeth, corner_radius, pressure_angle)
    points = np.array(
        [fillet.point(roll) for roll in np.linspace(fillet.flank_roll, fillet.root_roll, len(_SHARES))]
    )
    return _outline(flank, points, below_tip, teeth / 2 + DEDENDUM + rim)


@functools.lru_cache(maxsize=8)
def external_outline(
    teeth: int, corner_radius: float, pressure_angle: float, below_tip: float, rim: float
) -> Outline:
    """Lengths are in modules. A rim that would reach the centre leaves a small bore."""
    radius = teeth / 2
    depth = DEDENDUM - corner_radius  # of the rack's corner below its pitch line
    aside = math.pi / 4 + depth * tand(pressure_angle) + corner_radius / cosd(pressure_angle)
    if aside > math.pi / 2 + 1e-3 or depth <= 0:
        raise InputError(
            f"a corner radius of {corner_radius:.3g} modules does not fit a rack of {pressure_angle:g}°"
        )
    if depth + corner_radius * sind(pressure_angle) > radius * sind(pressure_angle) ** 2:
        raise InputError(
            f"with only {teeth} teeth the rack undercuts the flank, and that outline is not modelled"
        )
    aside = min(aside, math.pi / 2)
    rolls = np.linspace(aside + depth / tand(pressure_angle), aside, len(_SHARES)) / radius
    rays = aside - radius * rolls - 1j * depth
    fillet = (1j * radius + rays + corner_radius * rays / np.abs(rays)) * np.exp(-1j * rolls)
    root = radius - DEDENDUM
    return _outline(ExternalFlank(1, teeth, pressure_angle), fillet, below_tip, max(root - rim, 0.1 * root))
