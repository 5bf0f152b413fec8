"""From a printed sheet to basic machine settings, and back. docs/conventions.md has the same rules as a table.

A sheet has no signs for the hand: its numbers describe a left-hand member, and a right-hand one is the mirror image.
"""

import math
from collections.abc import Sequence
from typing import Any

from bevelsim.degrees import atand
from bevelsim.files.reading import validate
from bevelsim.gearset.cones import MemberCone
from bevelsim.gearset.machine_settings import BladeShape, MachineSettings
from bevelsim.gearset.sheet import BLADE_OF, FlankSheet, signed

# Each list of a sheet, with its basic key, the power of the roll in its first term, and the sign that a mirror adds.
_MOTIONS = {
    "roll_coefficients": ("modified_roll", 2, -1),
    "helical_coefficients": ("helical_motion", 1, 1),
    "vertical_coefficients": ("vertical_motion", 1, -1),
    "radial_coefficients": ("radial_motion", 1, 1),
}


def _divisors(count: int, first_power: int, mirror_sign: int, hand: int) -> list[float]:
    """A sheet's coefficients over the basic ones. A sheet lists derivatives, such as 2C and 6D."""
    powers = range(first_power, first_power + count)
    return [math.factorial(n) * (mirror_sign * (-1) ** n if hand > 0 else 1) for n in powers]


def _mirrored_swivel(swivel: float, tilt: float, hand: int) -> float:
    return 180 - swivel if hand > 0 and tilt else swivel


def typed_settings(
    given: MachineSettings | FlankSheet, cone: MemberCone, side: str, source: str
) -> MachineSettings:
    """The basic settings that a flank's table means. `source` names that table in an error."""
    if isinstance(given, MachineSettings):
        if given.center_to_crossing is None:
            return given
        center_to_back = given.center_to_crossing - cone.apex_beyond
        return given.model_copy(update={"center_to_back": center_to_back, "center_to_crossing": None})

    if given.horizontal is None or given.vertical is None:
        radial, cradle_angle = given.radial, given.cradle_angle or 0.0
    else:
        radial, cradle_angle = (
            math.hypot(given.horizontal, given.vertical),
            atand(given.vertical, given.horizontal),
        )
    is_bare_offset = not isinstance(given.blank_offset, str)
    table = given.model_dump(include=set(BladeShape.model_fields), exclude_unset=True) | {
        "point_radius": given.radius(side),
        "blade_offset_angle": cone.hand * given.blade_offset_angle + 0.0,
        "radial": radial,
        "cradle_angle": cone.hand * cradle_angle,
        "machine_root_angle": given.machine_root_angle,
        "ratio_of_roll": given.ratio_of_roll or 0.0,
        "center_to_back": signed(given.center_to_crossing) - cone.apex_beyond,
        "sliding_base": signed(given.sliding_base),
        "blank_offset": signed(given.blank_offset) * (-cone.hand if is_bare_offset else 1) + 0.0,
        "tilt": given.tilt,
        "swivel": _mirrored_swivel(given.swivel, given.tilt, cone.hand),
    }
    for key, (basic_key, first_power, mirror_sign) in _MOTIONS.items():
        printed = getattr(given, key)
        table[basic_key] = [
            c / divisor
            for c, divisor in zip(
                printed, _divisors(len(printed), first_power, mirror_sign, cone.hand), strict=True
            )
        ]
    return validate(MachineSettings, table, source)


def as_sheet(settings: MachineSettings, cone: MemberCone) -> FlankSheet:
    """Basic settings as a sheet would print them."""
    table = settings.model_dump(include=set(BladeShape.model_fields), exclude_defaults=True) | {
        "point_diameter": 2 * settings.point_radius,
        "radial": settings.radial,
        "cradle_angle": cone.hand * settings.cradle_angle,
        "machine_root_angle": settings.machine_root_angle,
        "ratio_of_roll": settings.ratio_of_roll,
        "center_to_crossing": settings.center_to_back + cone.apex_beyond,
        "sliding_base": _with_word(settings.sliding_base, "WITH", "ADV"),
        "blank_offset": _with_word(settings.blank_offset, "DN", "UP"),
    }
    if settings.blade_offset_angle:
        table["blade_offset_angle"] = cone.hand * settings.blade_offset_angle
    if settings.tilt:
        table |= {
            "tilt": settings.tilt,
            "swivel": _mirrored_swivel(settings.swivel, settings.tilt, cone.hand),
        }
    for key, (basic_key, first_power, mirror_sign) in _MOTIONS.items():
        basic: Sequence[float] = getattr(settings, basic_key)
        if any(basic):
            table[key] = [
                c * divisor
                for c, divisor in zip(
                    basic, _divisors(len(basic), first_power, mirror_sign, cone.hand), strict=True
                )
            ]
    return validate(FlankSheet, table)


def _with_word(size: float, plus: str, minus: str) -> float | str:
    return f"{plus if size > 0 else minus} {abs(size):.12g}" if size else 0.0


def printed_table(sheets: dict[str, Any]) -> dict[str, Any]:
    """A member's sheets, by blade, as one table: first the keys that differ, and then those that both share."""
    outside, inside = (sheets.get(blade, {}) for blade in BLADE_OF.values())
    shared = {key: value for key, value in outside.items() if inside.get(key) == value}
    own = {
        f"{blade}_{key}": sheets[blade][key]
        for key in outside | inside
        for blade in BLADE_OF.values()
        if key not in shared and key in sheets.get(blade, {})
    }
    return own | shared
