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
    """The teeth of the planet that fits between sun and ring. A stage that cannot be assembled is refused.

    Args:
        sun_teeth: Their number.
        ring_teeth: Their number.
        planets: The number of planets, evenly spaced.
    """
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
    """The speeds by Willis's equation, and the loads with even sharing and no losses.

    Args:
        torque: The sun's, in N·m.
        speed: The sun's, in rpm.
        sun_teeth: Their number.
        ring_teeth: Their number.
        planets: The number of planets, evenly spaced.
        module: In mm.
        pressure_angle: In degrees.

    Returns:
        The `ratio`; `carrier_speed`, and `planet_speed` on its pin, in rpm; `carrier_torque` and `ring_torque` in
        N·m; and in N the `tangential` and `radial` force in each mesh, and each planet's `pin_force`.
    """
    ratio = 1 + ring_teeth / sun_teeth
    force = 2000 * torque / (planets * module * sun_teeth)
    spin = speed / ratio * ring_teeth / planet_teeth(sun_teeth, ring_teeth, planets)
    return Running(
        ratio=ratio,
        carrier_speed=speed / ratio,
        planet_speed=spin,
        carrier_torque=torque * ratio,
        ring_torque=torque * (ratio - 1),
        tangential=force,
        radial=force * tand(pressure_angle),
        pin_force=2 * force,
    )
