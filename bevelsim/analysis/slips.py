"""The usual slips in typed machine settings. Each would otherwise give a plausible wrong result."""

import math

import numpy as np

from bevelsim.contact.flanks import CutFlank
from bevelsim.contact.mesh import FlankPair, Misalignment
from bevelsim.contact.transmission import MOST_SWING, transmit
from bevelsim.degrees import asind, atand, cosd, sind
from bevelsim.errors import BevelsimError, InputError
from bevelsim.files.fields import MM_PER_INCH
from bevelsim.gearset.blank import Blank
from bevelsim.gearset.model import MATING_SIDE, GearSet, MachineSettings

_EDITED = "If [pair] was edited, delete the flanks' tables and the depths, so that they are derived anew"


def check_settings(gears: GearSet, blank: Blank, member: str, side: str, settings: MachineSettings) -> None:
    name, hand = f"{member}.{side}", blank.member(member).hand
    if settings.cradle_angle * hand <= 0:
        raise InputError(
            f"{name}.cradle_angle: {settings.cradle_angle:g}° cuts the wrong hand. With a "
            f"{gears.pair.pinion_hand}-hand pinion it is {'positive' if hand > 0 else 'negative'} for the {member}"
        )
    # The cutter's centre lies where its circle crosses the middle of the tooth at the spiral angle.
    spiral = blank.pair.spiral_angle
    for key, length in (("point_radius", settings.point_radius), ("radial", settings.radial)):
        if length < blank.middle / 8 and length * MM_PER_INCH < 4 * blank.middle:
            raise InputError(f"{name}.{key}: {length:g} mm is far too small for this gear; is it in inches?")

    def misfit(radius: float) -> float:
        return abs(
            math.hypot(blank.middle - radius * sind(spiral), radius * cosd(spiral)) / settings.radial - 1
        )

    stated = gears.pair.cutter_radius
    if (stated and 1.8 < settings.point_radius / stated < 2.2) or (
        misfit(settings.point_radius) > 0.3 > 2 * misfit(settings.point_radius / 2)
    ):
        raise InputError(
            f"{name}.point_radius: {settings.point_radius:g} mm looks like the cutter's diameter"
        )
    if stated and 1.9 < stated / settings.point_radius < 2.1:
        raise InputError(f"pair.cutter_radius: {stated:g} mm looks like the diameter of the cutter of {name}")
    other = gears.flank(member, MATING_SIDE[side])
    if (
        side == "concave"
        and other
        and settings.shares_setup_with(other)
        and settings.point_radius < other.point_radius
    ):
        raise InputError(
            f"{member}: concave and convex look swapped. The outside blade, with the larger point_radius, "
            "cuts the concave flank"
        )


def check_flank(blank: Blank, flank: CutFlank) -> None:
    """The flank that typed settings cut must have the angles that [pair] states."""
    cone, pair = blank.member(flank.member), blank.pair
    x, y, _, nx, ny, nz = flank.points(np.array([blank.middle]), np.zeros(1))[0, :6]
    if math.isnan(x):
        return
    radial, around = (x * nx + y * ny) / math.hypot(x, y), (x * ny - y * nx) / math.hypot(x, y)
    along = radial * sind(cone.pitch_angle) + nz * cosd(cone.pitch_angle)
    pressure_angle = asind(radial * cosd(cone.pitch_angle) - nz * sind(cone.pitch_angle))
    tilt = abs(blank.gear.dedendum_angle)  # of the gear's blades against its pitch cone
    for key, cut, stated in (
        ("spiral_angle", atand(abs(along), abs(around)), pair.spiral_angle),
        ("pressure_angle", pressure_angle, pair.pressure_angle),
    ):
        if abs(cut - stated) > (4 if flank.member == "gear" else 6) + tilt:
            raise InputError(
                f"{flank.member}.{flank.side}: these settings cut a {key.replace('_', ' ')} of {cut:.1f}°, but "
                f"pair.{key} is {stated:g}°. Check that concave and convex are not swapped. {_EDITED}"
            )


def check_rolling(flanks: FlankPair, suspicion: InputError | None) -> None:
    """Typed settings must give flanks that roll together at the ratio of the teeth.

    A pinion's settings can be far from the basic ones, so a suspected slip counts only if the rolling bears it out.
    """
    try:
        running = transmit(flanks, Misalignment(), 0.0)
    except BevelsimError as error:
        raise suspicion or error from None
    swing, contacts = (
        running.peak_to_peak_arcsec / (360 * 3600 / flanks.blank.gear.teeth),
        running.path.contacts,
    )
    if suspicion and (swing > MOST_SWING or contacts["edges"][contacts["approach"] >= 0].all()):
        raise suspicion
    if swing > MOST_SWING:
        raise InputError(
            f"pinion.{flanks.pinion.side} and gear.{flanks.gear.side} do not roll together: the gear swings by "
            f"{swing:.1%} of a pitch. Check ratio_of_roll, and that concave and convex are not swapped. {_EDITED}"
        )
