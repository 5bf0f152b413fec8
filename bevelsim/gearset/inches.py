"""Warnings for a length that is read as mm, but looks like inches."""

from collections.abc import Mapping

from bevelsim.files.fields import MM_PER_INCH, has_unit, length
from bevelsim.gearset.gear_set import GearSet


def _warning(name: str, value: float) -> str:
    return f"{name} = {value:g} is taken as mm, but looks like inches. If it is, write {value:g}in."


def backlash_in_inches(name: str, backlash: float, usual: float) -> list[str]:
    """For one that is far below the usual backlash as mm, and near it as inches."""
    return [_warning(name, backlash)] if backlash < usual / 6 and backlash * MM_PER_INCH > usual / 4 else []


def small_lengths_in_inches(gears: GearSet, lengths: Mapping[str, object]) -> list[str]:
    """For bare arguments to a set in inches: whole half-thousandths that, as mm, would be too small to matter."""
    if gears.units != "inch":
        return []
    bare = {
        name: length(value) for name, value in lengths.items() if value is not None and not has_unit(value)
    }
    return [
        _warning(name, value)
        for name, value in bare.items()
        if 0 < abs(value) < 0.004 * gears.pair.module and round(2000 * value, 9) % 1 == 0
    ]
