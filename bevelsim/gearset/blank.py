"""The blank: cones, depths and design tooth thickness, by Gleason's rules or ISO 23509.

A point of a tooth is named by its cone distance along the pitch cone and its height above that cone.
"""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from bevelsim.degrees import asind, atand, cosd, sind, tand
from bevelsim.errors import InputError
from bevelsim.gearset import standards
from bevelsim.gearset.model import DEPTH_KEYS, MEMBERS, GearSetTables, Pair, Proportions

Distance = TypeVar("Distance", float, np.ndarray)


@dataclass(frozen=True)
class MemberBlank:
    """One member. Addendum and dedendum are the outer ones; the thickness is mean normal."""

    teeth: int
    hand: int  # +1 right, −1 left
    pitch_diameter: float
    pitch_angle: float
    face_angle: float
    root_angle: float
    addendum: float
    dedendum: float
    mean_thickness: float
    outer_cone_distance: float

    def tip_height(self, cone_distance: Distance) -> Distance:
        taper = tand(self.face_angle - self.pitch_angle)
        return self.addendum - (self.outer_cone_distance - cone_distance) * taper

    def root_height(self, cone_distance: Distance) -> Distance:
        return (self.outer_cone_distance - cone_distance) * tand(self.dedendum_angle) - self.dedendum

    def radius(self, cone_distance: Distance, height: Distance) -> Distance:
        return cone_distance * sind(self.pitch_angle) + height * cosd(self.pitch_angle)

    def axial(self, cone_distance: Distance, height: Distance) -> Distance:
        return cone_distance * cosd(self.pitch_angle) - height * sind(self.pitch_angle)

    @property
    def pitch_arcsec(self) -> float:
        return 360 * 3600 / self.teeth

    @property
    def dedendum_angle(self) -> float:
        return self.pitch_angle - self.root_angle

    @property
    def outside_diameter(self) -> float:
        return 2 * self.radius(self.outer_cone_distance, self.addendum)

    @property
    def apex_to_crown(self) -> float:
        return self.axial(self.outer_cone_distance, self.addendum)


@dataclass(frozen=True)
class Cones:
    """What follows from [pair] alone, with its defaults filled in."""

    pair: Pair
    heel: float  # the outer cone distance
    cutter_radius: float
    backlash: float

    @property
    def toe(self) -> float:
        return self.heel - self.pair.face_width

    @property
    def middle(self) -> float:
        return self.heel - self.pair.face_width / 2

    @property
    def mean_normal_module(self) -> float:
        return self.pair.module * self.middle / self.heel * cosd(self.pair.spiral_angle)

    def sine_of_spiral(self, cone_distance: float) -> float:
        mean_term = 2 * self.middle * self.cutter_radius * sind(self.pair.spiral_angle)
        return (mean_term - self.middle**2 + cone_distance**2) / (2 * cone_distance * self.cutter_radius)

    def spiral_angle(self, cone_distance: float) -> float:
        return asind(self.sine_of_spiral(cone_distance))

    @property
    def outer_normal_share(self) -> float:
        """Outer normal backlash over the outer transverse one."""
        return cosd(self.spiral_angle(self.heel)) * cosd(self.pair.pressure_angle)


@dataclass(frozen=True)
class Blank(Cones):
    pinion: MemberBlank
    gear: MemberBlank

    def member(self, name: str) -> MemberBlank:
        return self.pinion if name == "pinion" else self.gear

    def working_point(self, x: Distance, y: Distance) -> tuple[Distance, Distance]:
        """Cone distance and height on the gear of the pattern coordinates x and y."""
        cone_distance = self.toe + x * self.pair.face_width
        lowest = -self.pinion.tip_height(cone_distance)
        return cone_distance, lowest + y * (self.gear.tip_height(cone_distance) - lowest)

    def pattern_coordinates(self, cone_distance: Distance, height: Distance) -> tuple[Distance, Distance]:
        x = (cone_distance - self.toe) / self.pair.face_width
        lowest, highest = (self.working_point(x, y)[1] for y in (0 * x, 0 * x + 1))
        return x, (height - lowest) / (highest - lowest)

    def clearance(self, cone_distance: float) -> float:
        """The smaller of the two gaps between a tip and the mate's root."""
        return -max(
            self.pinion.tip_height(cone_distance) + self.gear.root_height(cone_distance),
            self.gear.tip_height(cone_distance) + self.pinion.root_height(cone_distance),
        )


def design_blank(gears: GearSetTables) -> Blank:
    """The blank of a gear set: its own depths and angles where it gives them, else the standard's."""
    pair = gears.pair
    proportions = gears.blank or Proportions(system="gleason")
    teeth = (pair.pinion_teeth, pair.gear_teeth)
    pitch_angles = _pitch_angles(pair)
    cones = _cones(gears)
    half_face = pair.face_width / 2

    addenda, dedenda = _mean_depths(cones, proportions, pitch_angles)
    root_tapers = _dedendum_angles(cones, proportions.taper, addenda, dedenda)
    outer_addenda = [addenda[i] + half_face * tand(root_tapers[1 - i]) for i in (0, 1)]
    outer_dedenda = [dedenda[i] + half_face * tand(root_tapers[i]) for i in (0, 1)]

    given = (gears.pinion, gears.gear)
    for i, member in enumerate(given):
        if member.addendum is not None:
            outer_addenda[i] = member.addendum
        if member.dedendum is not None:
            outer_dedenda[i] = member.dedendum
            if proportions.taper == "standard":
                root_tapers[i] = atand(member.dedendum, cones.heel)
        if member.root_angle is not None:
            root_tapers[i] = pitch_angles[i] - member.root_angle
    # A face cone parallel to the mate's root cone keeps the clearance even.
    face_angles = [given[i].face_angle or pitch_angles[i] + root_tapers[1 - i] for i in (0, 1)]
    addenda = [outer_addenda[i] - half_face * tand(face_angles[i] - pitch_angles[i]) for i in (0, 1)]
    thicknesses = _mean_thicknesses(cones, proportions, addenda)

    hand = 1 if pair.pinion_hand == "right" else -1
    pinion, gear = (
        MemberBlank(
            teeth=teeth[i],
            hand=(hand, -hand)[i],
            pitch_diameter=pair.module * teeth[i],
            pitch_angle=pitch_angles[i],
            face_angle=face_angles[i],
            root_angle=pitch_angles[i] - root_tapers[i],
            addendum=outer_addenda[i],
            dedendum=outer_dedenda[i],
            mean_thickness=thicknesses[i],
            outer_cone_distance=cones.heel,
        )
        for i in (0, 1)
    )
    blank = Blank(pair, cones.heel, cones.cutter_radius, cones.backlash, pinion, gear)
    _check_depths(blank)
    return blank


def depth_system(gears: GearSetTables) -> str:
    """The rules that give the blank's depths, in words."""
    proportions = gears.blank or Proportions(system="gleason")
    if proportions.system == "iso":
        rules = "ISO 23509's depths"
    else:
        rules = (
            "Gleason's depths" if gears.pair.pinion_teeth >= 12 else "ISO 23509's depths for a small pinion"
        )
    if gears.blank and "system" not in proportions.model_fields_set:
        rules += " (as [blank] names no system)"
    given = [getattr(gears.member(member), key) is not None for member in MEMBERS for key in DEPTH_KEYS]
    if all(given):
        return "the file's own depths"
    return f"{rules}, {proportions.taper} taper" + ", where the file gives none" * any(given)


def usual_face_width(pair: Pair) -> float:
    """0.3 outer cone distances or 10 modules, whichever is less, rounded down to three digits."""
    width = min(0.3 * _outer_cone_distance(pair), 10 * pair.module)
    digits = 2 - math.floor(math.log10(width))
    return max(round(math.floor(width * 10**digits + 1e-9) / 10**digits, digits), pair.module)


def _outer_cone_distance(pair: Pair) -> float:
    return pair.module * pair.pinion_teeth / (2 * sind(_pitch_angles(pair)[0]))


def _pitch_angles(pair: Pair) -> tuple[float, float]:
    pinion = atand(sind(pair.shaft_angle), pair.gear_teeth / pair.pinion_teeth + cosd(pair.shaft_angle))
    gear = pair.shaft_angle - pinion
    if gear > 90.001:  # the margin lets a crown gear's shaft angle be typed to the second
        raise InputError(
            f"pair.shaft_angle: {pair.shaft_angle:g}° gives the gear a pitch angle of {gear:.3f}°. "
            "Over 90° it is an internal gear, which a face mill cannot generate"
        )
    return pinion, gear


def _cones(gears: GearSetTables) -> Cones:
    pair = gears.pair
    heel = _outer_cone_distance(gears.pair)
    if pair.face_width > heel / 2:
        raise InputError(
            f"pair.face_width: {pair.face_width:g} mm is more than half the outer cone distance of "
            f"{heel:.4g} mm; {0.3 * heel:.4g} mm or less is usual"
        )
    blades = [flank.point_radius for flank in (gears.gear.concave, gears.gear.convex) if flank]
    cutter_radius = pair.cutter_radius or sum(blades) / max(len(blades), 1)
    cutter_radius = cutter_radius or standards.standard_cutter_radius(heel - pair.face_width / 2)
    backlash = standards.standard_backlash(pair.module) if pair.backlash is None else pair.backlash
    cones = Cones(pair, heel, cutter_radius, backlash)
    if max(abs(cones.sine_of_spiral(end)) for end in (cones.toe, cones.heel)) > 0.95:
        raise InputError(
            f"{'pair.cutter_radius' if pair.cutter_radius else 'point_radius of the gear'}: "
            f"{cutter_radius:g} mm is too small to reach from toe to heel; "
            f"{standards.standard_cutter_radius(cones.middle):g} mm would suit"
        )
    return cones


def _mean_depths(
    cones: Cones, proportions: Proportions, pitch_angles: tuple[float, float]
) -> tuple[list[float], list[float]]:
    """Addenda and dedenda at mid-face, of pinion and gear."""
    pair = cones.pair
    # 1/ue², which stays finite for a crown gear.
    balance = pair.pinion_teeth * cosd(pitch_angles[1]) / (pair.gear_teeth * cosd(pitch_angles[0]))

    if proportions.system == "gleason" and pair.pinion_teeth >= 12:
        gear_addendum = (0.460 + 0.390 * balance) * pair.module
        outer = [1.700 * pair.module - gear_addendum, gear_addendum]
        dedenda = [(1.888 * pair.module - addendum) * cones.middle / cones.heel for addendum in outer]
        return [outer[i] - pair.face_width / 2 * dedenda[1 - i] / cones.middle for i in (0, 1)], dedenda

    depth_factor, p, q = standards.iso_depth_factors(pair.pinion_teeth)
    working_depth = (proportions.depth_factor or depth_factor) * cones.mean_normal_module
    clearance = working_depth * (
        0.125 if proportions.clearance_factor is None else proportions.clearance_factor
    )
    gear_addendum = (proportions.addendum_factor or p + q * balance) * working_depth
    addenda = [working_depth - gear_addendum, gear_addendum]
    return addenda, [addenda[1] + clearance, addenda[0] + clearance]


def _dedendum_angles(cones: Cones, taper: str, addenda: list[float], dedenda: list[float]) -> list[float]:
    standard = [atand(dedendum, cones.middle) for dedendum in dedenda]
    if taper == "standard":
        return standard
    if taper == "uniform":
        return [0.0, 0.0]
    pair = cones.pair
    total = 90 * pair.module * (1 - cones.middle * sind(pair.spiral_angle) / cones.cutter_radius)
    total /= cones.heel * tand(pair.pressure_angle) * cosd(pair.spiral_angle)
    if taper == "tilted":
        total = min(total, 1.3 * sum(standard))
    return [total * addendum / sum(addenda) for addendum in reversed(addenda)]


def _mean_thicknesses(cones: Cones, proportions: Proportions, addenda: list[float]) -> list[float]:
    pair = cones.pair
    module = cones.mean_normal_module
    factor = proportions.thickness_factor
    if factor is None:
        factor = standards.iso_thickness_factor(pair.pinion_teeth, pair.gear_teeth / pair.pinion_teeth)
    shift = (addenda[0] - addenda[1]) * tand(pair.pressure_angle) + factor * module
    backlash = cones.backlash / cones.outer_normal_share * module / pair.module
    even = (math.pi * module - backlash) / 2
    return [even + shift, even - shift]


def _check_depths(blank: Blank) -> None:
    module = blank.pair.module
    for end, cone_distance in (("heel", blank.heel), ("toe", blank.toe)):
        for name in MEMBERS:
            member = blank.member(name)
            depth = member.tip_height(cone_distance) - member.root_height(cone_distance)
            if not 0.25 * module < depth < 5 * module or member.root_angle <= 0:
                raise InputError(
                    f"{name}: the tooth would be {depth:.3g} mm deep at the {end}, with a module of {module:g} "
                    "mm; check its addendum, dedendum, face_angle and root_angle, the taper and the units"
                )
        if blank.pinion.tip_height(cone_distance) + blank.gear.tip_height(cone_distance) < 0.1 * module:
            raise InputError(f"the teeth do not overlap at the {end}; check the addenda and face angles")
        if blank.clearance(cone_distance) < -1e-3 * module:
            raise InputError(
                f"a tip reaches {-blank.clearance(cone_distance):.3g} mm into the mate's root at the {end}; "
                "check addendum, dedendum, face_angle and root_angle of both members"
            )
