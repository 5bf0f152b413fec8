"""Root stress of a standard internal spur gear with a thick rim: Y. Nagata's thesis (Tottori University, 2000), ch. 7.

The origin is the ring's centre. Y runs outward along a tooth's centre line, and a point is X + iY.
"""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

from bevelsim.degrees import cosd, involute
from bevelsim.elements.form_factor import DEDENDUM
from bevelsim.elements.formula import Acute, NonNegative, Positive, Whole, formula, out_of_range
from bevelsim.errors import InputError


class CriticalSection(NamedTuple):
    width: float
    fillet_radius: float
    distance: float  # from the ring's centre
    corner_angle: float  # of the cutter's corner from its tooth's centre line, in radians
    roll: float  # at which it is cut, in radians


class RootStress(NamedTuple):
    width: float
    fillet_radius: float
    arm: float
    offset: float
    load_angle: float  # to the centre line
    tension: float
    compression: float


def _toward(angle: float) -> complex:
    return 1j * cmath.exp(-1j * angle)


def _zero_of(function: Callable[[float], float], low: float, high: float) -> float:
    is_rising = function(low) < 0
    if (function(high) < 0) == is_rising:
        raise InputError(
            "the ring gear's tooth has no such point; check its teeth, its cutter and the load's depth"
        )
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) < 0) == is_rising else (low, middle)
    return low


@formula
def critical_section(
    module: Positive,
    teeth: Whole,
    cutter_teeth: Whole,
    corner_radius: NonNegative,
    pressure_angle: Acute = 20,
) -> CriticalSection:
    """Nagata's section: where the fillet is at 45° to the centre line, or at 60° above 26° of pressure angle.

    Args:
        module: In mm.
        teeth: The number on the ring.
        cutter_teeth: The number on the pinion cutter.
        corner_radius: That of the cutter's tips, in mm.
        pressure_angle: In degrees.

    Returns:
        In mm its `width`, the `fillet_radius` there, and its `distance` from the ring's centre; and in radians the
        cutter's `corner_angle`, and the `roll` at which it is cut.
    """
    if cutter_teeth >= teeth:
        raise InputError(f"a cutter of {cutter_teeth} teeth does not fit a ring of {teeth}")
    radius = module * teeth / 2
    cutter = module * cutter_teeth / 2
    base = cutter * cosd(pressure_angle)
    corner = cutter + DEDENDUM * module - corner_radius
    corner_pressure_angle = math.degrees(math.acos(min(base / corner, 1)))
    flank = math.pi / (2 * cutter_teeth) + involute(pressure_angle) - involute(corner_pressure_angle)
    corner_angle = flank - corner_radius / base
    if corner_angle < 0:
        raise InputError(f"a corner radius of {corner_radius:.3g} mm does not fit the cutter's tooth")

    def cut(roll: float) -> tuple[complex, complex, complex]:
        """The line of centres, the corner's centre, and the ray to that from the pitch point."""
        line_angle = math.pi / teeth + roll
        cutter_turn = roll * teeth / cutter_teeth
        line = _toward(line_angle)
        centre = (radius - cutter) * line + corner * _toward(line_angle - cutter_turn - corner_angle)
        return line, centre, centre - radius * line

    def fillet_angle(roll: float) -> float:
        """Between the centre line and the fillet's tangent, which is square to the ray."""
        _, _, ray = cut(roll)
        return cmath.phase(-ray.conjugate())

    start = -corner_angle * cutter / radius
    tangent = math.radians(45 if pressure_angle <= 26 else 60)
    end = start + cutter / radius * math.acos(cutter / corner)
    roll = _zero_of(lambda roll: fillet_angle(roll) - tangent, start, end)
    line, centre, ray = cut(roll)
    length = abs(ray)
    normal = ray / abs(ray)
    # The radius of curvature of the corner's trochoid, by Euler and Savary.
    relative_radius = radius * cutter / (radius - cutter)
    bend = length**2 / (length + relative_radius * (normal / line).real)
    point = centre + corner_radius * normal
    return CriticalSection(2 * point.real, corner_radius + bend, point.imag, corner_angle, roll)


@formula
def root_stress(
    load: NonNegative,
    module: Positive,
    teeth: Whole,
    cutter_teeth: Whole,
    corner_radius: NonNegative,
    pressure_angle: Acute = 20,
    below_tip: NonNegative = 0,
) -> RootStress:
    """The stresses in the two fillets of a ring gear's tooth, by Nagata's fits to finite elements.

    Args:
        load: The normal load, in N per mm of face width.
        module: In mm.
        teeth: The number on the ring.
        cutter_teeth: The number on the pinion cutter.
        corner_radius: That of the cutter's tips, in mm.
        pressure_angle: In degrees.
        below_tip: Where the load acts, in mm from the tip along the centre line.

    Returns:
        In mm the section's `width` and `fillet_radius`, and the load's `arm` and `offset` from the centre line; the
        `load_angle` to that line in degrees; and in MPa the `tension` on the loaded side and the `compression` on
        the other, which is negative.
    """
    radius = module * teeth / 2
    is_steep = pressure_angle > 26
    if radius - module <= radius * cosd(pressure_angle):
        raise InputError(f"with only {teeth} teeth the ring's tips lie inside its base circle")
    if not (14.5 <= pressure_angle <= 27 and 45 <= teeth <= 180):
        out_of_range("Nagata's fits cover pressure angles of 14.5° to 27° and rings of 45 to 180 teeth.")
    width, fillet, distance, *_ = critical_section(module, teeth, cutter_teeth, corner_radius, pressure_angle)

    def load_point(at: float) -> tuple[complex, float]:
        local = math.degrees(math.acos(radius * cosd(pressure_angle) / at))
        half = math.pi / (2 * teeth) - involute(pressure_angle) + involute(local)
        return at * _toward(half), math.pi / 2 - math.radians(local) - half

    height = load_point(radius - module)[0].imag + below_tip
    load_radius = _zero_of(
        lambda at: load_point(at)[0].imag - height - 1e-12, radius - module, radius + module
    )
    point, angle = load_point(load_radius)
    arm = distance - point.imag
    offset = point.real
    if arm < 0.2 * width:
        out_of_range("Nagata's fits need a bending arm of 0.2 section widths or more.")

    shear = load * math.sin(angle) / width
    direct = -load * math.cos(angle) / width
    bending = 6 * shear * arm / width
    offset_bending = -6 * direct * offset / width
    combined = math.hypot(bending, 6 * shear)
    # Nagata's weights of the nominal stresses.
    if is_steep:
        notch = 1 + 0.015 * width / fillet
        A, B = 0.35, 0.86
        D, G = 1 + 0.88 * arm / width, 2.0
    else:
        notch = 1 + 0.046 * width / fillet
        A, B = 0.67, 0.48
        D, G = 1.14, 1.45
    tension = notch * (A * bending + B * combined + D * (direct - offset_bending))
    if arm < (0.5 if is_steep else 0.6) * width:
        A, B = (1.11, 0.47) if is_steep else (1.05, 0.29)
    compression = notch * (-A * bending - B * combined + G * direct + offset_bending)
    return RootStress(width, fillet, arm, offset, math.degrees(angle), tension, compression)
