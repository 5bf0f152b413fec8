"""A gear set made ready to run: every flank cut, with settings derived where the file has none."""

import functools
import json
from dataclasses import dataclass

from bevelsim.analysis.cautions import design_warnings
from bevelsim.analysis.mounted_member import MountedMember, mounted_members
from bevelsim.contact.flank import Flank
from bevelsim.contact.flank_pair import FlankPair
from bevelsim.contact.teeth import Teeth, join_flanks, with_tip_relief
from bevelsim.cutting.basic_settings import basic_settings
from bevelsim.cutting.milling import cut_flank
from bevelsim.cutting.reached import shortfall
from bevelsim.cutting.setting_checks import (
    check_derived,
    check_pinion_sides,
    check_rolling,
    check_settings,
    stated_against_cut,
    suspected_mistake,
)
from bevelsim.cutting.synthesis import synthesise
from bevelsim.errors import InputError
from bevelsim.gearset import standards
from bevelsim.gearset.blank import Blank, design_blank
from bevelsim.gearset.gear_set import GearSet, from_table, to_table
from bevelsim.gearset.inches import backlash_in_inches
from bevelsim.gearset.model import DEPTH_KEYS, MATING_SIDE, MEMBERS, SIDES, WantedContact


@dataclass(frozen=True, eq=False)
class Design:
    gears: GearSet
    teeth: Teeth
    unrelieved: Teeth
    # Warnings that hold in any assembly, by the pinion's driving flank: of the teeth's shape, and all.
    tooth_warnings: dict[str, list[str]]
    warnings: dict[str, list[str]]

    @property
    def blank(self) -> Blank:
        return self.teeth.blank

    @functools.cached_property
    def mounted(self) -> dict[str, MountedMember]:
        return mounted_members(self.gears)

    @property
    def all_warnings(self) -> list[str]:
        return list(dict.fromkeys(warning for side in SIDES for warning in self.warnings[side]))


def prepare(gears: GearSet) -> Design:
    # Two sets are equal even if only one of them states a default, but a drivetrain and a rating tell them apart.
    return _prepare(json.dumps(to_table(gears), default=str))


@functools.lru_cache(maxsize=64)
def _prepare(stated: str) -> Design:
    gears = from_table(json.loads(stated))  # pydantic's model_copy skips validation
    blank = design_blank(gears)
    wanted = gears.contact or WantedContact()

    flanks = {}
    pairs = {}
    for side in SIDES:
        flanks["gear", side] = _cut(gears, blank, "gear", side)
        if gears.flank("gear", side) and (mistake := suspected_mistake(gears, blank, flanks["gear", side])):
            raise mistake
    for side in SIDES:
        mates = FlankPair(blank, _cut(gears, blank, "pinion", side), flanks["gear", MATING_SIDE[side]])
        if gears.flank("pinion", side) is None:
            mates = mates.with_pinion(synthesise(mates, wanted))
            check_derived(gears, mates)
        else:
            check_rolling(mates, suspected_mistake(gears, blank, mates.pinion))
        flanks["pinion", side] = mates.pinion
        pairs[side] = mates
    if gears.pinion.concave and gears.pinion.convex:
        check_pinion_sides(pairs)
    unrelieved = join_flanks(gears, blank, flanks)
    teeth = with_tip_relief(unrelieved, gears)

    of_file = stated_against_cut(unrelieved.gear) if gears.gear.concave or gears.gear.convex else []
    if gears.pair.backlash:
        of_file += backlash_in_inches(
            "pair.backlash", gears.pair.backlash, standards.standard_backlash(gears.pair.module)
        )
    tooth_warnings = {side: of_file + design_warnings(teeth, side) for side in SIDES}
    warnings = {}
    for side in SIDES:
        derived = gears.flank("pinion", side) is None
        missed = shortfall(unrelieved.pairs[side], wanted, derived) if derived or gears.contact else None
        warnings[side] = tooth_warnings[side] + ([missed] if missed else [])
    return Design(gears, teeth, unrelieved, tooth_warnings, warnings)


def _cut(gears: GearSet, blank: Blank, member: str, side: str) -> Flank:
    """A flank with the file's settings, or else with the basic ones."""
    given = gears.flank(member, side)
    radii = (given.edge_radius if given else None, gears.member(member).edge_radius)
    edge_radius = next(
        (r for r in radii if r is not None), standards.EDGE_RADIUS_IN_MODULES * gears.pair.module
    )
    if given is None:
        return cut_flank(blank, member, side, basic_settings(blank, member, side), edge_radius)
    try:
        return cut_flank(blank, member, side, given, edge_radius)
    except InputError:
        check_settings(gears, blank, member, side, given)  # it may know the cause
        raise


def completed(design: Design) -> GearSet:
    """The gear set with everything that was derived written out."""
    gears = design.gears
    blank = design.blank
    table = to_table(design.gears)
    table["pair"] = gears.pair.model_dump(exclude_none=True) | {"cutter_radius": blank.cutter_radius}
    if gears.blank:
        table["blank"] = {"system": gears.blank.system} | table["blank"]
    if not design.teeth.cutters_fix_backlash:
        table["pair"]["backlash"] = blank.backlash
    if gears.pinion.concave is None or gears.pinion.convex is None:
        table["contact"] = (gears.contact or WantedContact()).model_dump()
    for member in MEMBERS:
        cone = blank.member(member)
        tooth = design.teeth.tooth(member)
        depths = {key: getattr(cone, key) for key in DEPTH_KEYS}
        settings = {side: tooth.flank(side).settings.model_dump(exclude_defaults=True) for side in SIDES}
        table[member] = table.get(member, {}) | depths | settings
    return from_table(table)
