"""A planetary stage of standard spur gears: the sun drives, the ring stands, and the carrier is driven."""

import math
from typing import NamedTuple

from bevelsim.degrees import tand
from bevelsim.elements.formula import Acute, NonNegative, Positive, Whole, formula
from bevelsim.errors import InputError


class Running(NamedTuple):
    ratio: float
    carrier_speed: float
    planet_speed: float  # on its pin
    carrier_torque: float
    ring_torque: float
    tangential: float  # in each mesh of each planet, with even sharing
    radial: float
    pin_force: float


@formula
def planet_teeth(sun_teeth: Whole, ring_teeth: Whole, planets: Whole) -> int:
    """Those that fit between sun and ring. A stage that cannot be assembled is refused."""
    teeth, odd = divmod(ring_teeth - sun_teeth, 2)
    if odd or teeth < 5:
        raise InputError(
            f"no planet fits a sun of {sun_teeth} and a ring of {ring_teeth} teeth: "
            "they must differ by an even number, 10 or more"
        )
    if (sun_teeth + ring_teeth) % planets:
        raise InputError(
            f"{planets} planets cannot be evenly spaced: sun and ring have {sun_teeth + ring_teeth} teeth together"
        )
    if planets > 1 and (sun_teeth + teeth) * math.sin(math.pi / planets) <= teeth + 2:
        raise InputError(f"the tips of {planets} planets of {teeth} teeth would strike each other")
    return teeth


@formula
def running(
    torque: NonNegative,
    speed: NonNegative,
    sun_teeth: Whole,
    ring_teeth: Whole,
    planets: Whole,
    module: Positive,
    pressure_angle: Acute = 20,
) -> Running:
    """From the sun's torque and speed, without losses."""
    ratio = 1 + ring_teeth / sun_teeth
    force = 2000 * torque / (planets * module * sun_teeth)
    spin = speed / ratio * ring_teeth / planet_teeth(sun_teeth, ring_teeth, planets)
    return Running(
        ratio,
        speed / ratio,
        spin,
        torque * ratio,
        torque * (ratio - 1),
        force,
        force * tand(pressure_angle),
        2 * force,
    )
