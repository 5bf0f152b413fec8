"""From a move to the mounting distance and the shim that make it."""

from typing import Any, NamedTuple

from bevelsim.errors import InputError
from bevelsim.files.fields import choose, length
from bevelsim.files.reading import checked, checked_range
from bevelsim.gearset.gear_set import GearSet
from bevelsim.shimming.result import NewSeat
from bevelsim.shimming.wording import shop_length

# What the mounting distance gains as the shim grows, by the way that a thicker shim moves the member.
_GAIN = {"toward": -1, "away": 1}


class Seat(NamedTuple):
    """How a member sat at the last trial, in mm, as far as the fitter knows it."""

    mounting_distance: float | None
    shim: float | None
    gain: int


def checked_seat(member: str, distance: Any, shim: Any) -> Seat:
    if distance is not None:
        distance = checked_range(f"{member}_distance", distance, 0.1, 1e5, length)
    if shim is None:
        return Seat(distance, None, 0)
    name = f"{member}_shim"
    if not isinstance(shim, list | tuple) or len(shim) != 2:
        raise InputError(
            f'{name}: must be its thickness, and "toward" or "away": the way that a thicker one moves the {member}'
        )
    way = checked(name, lambda: choose(shim[1], _GAIN, towards="toward", behind="toward", flange="away"))
    return Seat(distance, checked_range(name, shim[0], 0, 1000, length), _GAIN[way])


def new_seat(seat: Seat, nominal: float | None, error: float, move: float) -> NewSeat | None:
    """Where the fitter has not measured the distance, it is the file's `nominal` one and the estimated `error`."""
    distance = seat.mounting_distance or (nominal and nominal + error)
    if distance is None and seat.shim is None:
        return None
    return NewSeat(
        mounting_distance=None if distance is None else round(distance + move, 9),
        shim=None if seat.shim is None else round(seat.shim + seat.gain * move, 9),
    )


def describe_seat(gears: GearSet, seat: Seat, new: NewSeat | None) -> str:
    """Sentences to follow the move."""
    text = ""
    if new and new.mounting_distance is not None:
        text += f" Its mounting distance is then {shop_length(gears, new.mounting_distance)}."
    if new and new.shim is not None and seat.shim is not None:
        old = shop_length(gears, seat.shim)
        if new.shim < 0:
            short = shop_length(gears, new.shim)
            text += f" No shim is thin enough: take out the {old}, and grind {short} off its seat."
        elif shop_length(gears, new.shim) == old:
            text += f" Keep its shim of {old}."
        else:
            text += f" Fit a shim of {shop_length(gears, new.shim)} in place of the {old}."
    return text
