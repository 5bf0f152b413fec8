"""Machine settings that follow from the blank alone."""

import math

from bevelsim.cutting.blade import BLADE_SIDE
from bevelsim.degrees import atand, cosd, sind, tand
from bevelsim.errors import InputError
from bevelsim.gearset.blank import Blank
from bevelsim.gearset.model import MachineSettings


def point_width(blank: Blank, member: str) -> float:
    """Width of the slot's bottom at mid-face."""
    cone = blank.member(member)
    slot = math.pi * blank.mean_normal_module - cone.mean_thickness
    return slot + 2 * cone.root_height(blank.middle) * tand(blank.pair.pressure_angle)


def basic_settings(blank: Blank, member: str, side: str) -> MachineSettings:
    """Spread-blade settings: final for the gear, and the starting point for the pinion."""
    cone = blank.member(member)
    spiral_angle = blank.pair.spiral_angle
    width = point_width(blank, member)
    if member == "gear" and width <= 0:
        raise InputError(
            "the gear's slot closes above its root, so no cutter fits; "
            "lower pair.pressure_angle or the tooth depth"
        )
    along = blank.middle - blank.cutter_radius * sind(spiral_angle)
    across = cone.hand * blank.cutter_radius * cosd(spiral_angle)
    return MachineSettings(
        point_radius=blank.cutter_radius + BLADE_SIDE[side] * width / 2,
        blade_angle=blank.pair.pressure_angle,
        radial=math.hypot(along, across),
        cradle_angle=atand(across, along),
        machine_root_angle=cone.root_angle,
        ratio_of_roll=cosd(cone.dedendum_angle) / sind(cone.pitch_angle),
        sliding_base=round(
            blank.heel * sind(cone.dedendum_angle) - cone.dedendum * cosd(cone.dedendum_angle), 12
        ),
    )
