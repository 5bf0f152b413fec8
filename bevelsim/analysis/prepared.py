"""A gear set made ready to run: every flank cut, with settings derived where the file has none."""

import functools
import json
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from threadpoolctl import threadpool_limits

from bevelsim.analysis.case import Case
from bevelsim.analysis.models import load_models
from bevelsim.analysis.mounted_member import MountedMember, mounted_members
from bevelsim.analysis.tooth_warnings import (
    backlash_warnings,
    cutting_warnings,
    deviation_warnings,
    shape_warnings,
)
from bevelsim.contact.finishing import as_designed, with_deviations
from bevelsim.contact.load.kinds import ModelKind
from bevelsim.contact.load.model import LoadModel, Solution
from bevelsim.contact.load.no_load import solve_no_load
from bevelsim.contact.teeth import Teeth
from bevelsim.cutting.gear_cutting import cut_teeth
from bevelsim.cutting.reached import shortfall
from bevelsim.cutting.readings import better_reading
from bevelsim.errors import BevelsimError, InputError
from bevelsim.files.fields import is_same_value
from bevelsim.gearset.blank import Blank
from bevelsim.gearset.gear_set import GearSet, backlash_as_cut, from_table, to_table
from bevelsim.gearset.machine_settings import MachineSettings
from bevelsim.gearset.model import DEPTH_KEYS, MEMBERS, SIDES, WantedContact
from bevelsim.gearset.proportions import proportions_of
from bevelsim.gearset.sheet_reading import typed_settings
from bevelsim.notices import Notice
from bevelsim.rating.forces import MeshForces, mesh_forces
from bevelsim.shafts.hubs import disc_mass

if TYPE_CHECKING:
    from bevelsim.contact.inertia import Inertia

T = TypeVar("T")

_MOST_KEPT = 256


@dataclass(frozen=True, eq=False)
class PreparedSet:
    """This is a gear set with its teeth cut. It owns all else that is made for it: load models and ratings."""

    gears: GearSet
    teeth: Teeth  # as they run
    nominal: Teeth  # without measured deviations
    unrelieved: Teeth  # and without the tip relief and the file's modifications
    # Warnings that hold in any assembly, by the pinion's loaded flank. The second adds a wanted contact that is missed.
    tooth_warnings: dict[str, list[Notice]]
    warnings: dict[str, list[Notice]]
    _kept: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def kept(self, key: Hashable, make: Callable[[], T]) -> T:
        """Give what `make` gives, and keep it under `key` for as long as this set is in use."""
        if key not in self._kept:
            if len(self._kept) >= _MOST_KEPT:  # a sweep of speeds must not fill the memory
                self._kept.clear()
            self._kept[key] = make()
        found: T = self._kept[key]
        return found

    def load_model(self, kind: ModelKind, drive: str) -> LoadModel:
        """Give a load model for the pinion's flank `drive`. Its first use takes the teeth's finite elements."""
        return self.kept(kind.name, lambda: load_models(kind, self.teeth, self.unrelieved))[drive]

    def solve(self, case: Case, steps: int, least_slices: int = 0) -> Solution:
        """Run a case through one pitch in so many steps. Its errors must hold any deflection of the mounting."""
        if not case.torque:
            return solve_no_load(case.model_kind, self.teeth.pairs[case.drive], case.errors, steps)
        model = self.load_model(case.model_kind, case.drive)
        if least_slices:
            model = model.with_slices(least_slices)
        return model.solve(case.errors, case.torque, steps)

    @property
    def blank(self) -> Blank:
        """Give the cones and the depths of both members."""
        return self.teeth.blank

    @functools.cached_property
    def mounted(self) -> dict[str, MountedMember]:
        """Give the members that [mounting] describes, each on its shaft."""
        return mounted_members(self.gears)

    def inertia(self, member: str) -> "Inertia":
        """Give a member's mass and polar inertia. Without a body they are a steel disc's, of its mean diameter."""
        tooth = self.unrelieved.tooth(member)

        def weigh() -> "Inertia":
            """Import only here, since the teeth's outlines need SciPy's splines."""
            from bevelsim.contact.inertia import Inertia, inertia_of

            if tooth.body:
                return inertia_of(tooth)
            mass = disc_mass(2 * tooth.cone.mean_radius, tooth.cone.face_width)
            return Inertia(mass, mass * (tooth.cone.mean_radius / 1000) ** 2 / 2)

        return self.kept(("inertia", member), weigh)

    def machine_settings(self, member: str, side: str) -> MachineSettings:
        """Give the basic settings that the machine is set to. After a correction they are not the nominal flank's."""
        given = self.gears.machine_settings(member, side)
        if given is None:
            return self.teeth.tooth(member).flank(side).settings
        return typed_settings(given, self.blank.member(member), side, f"{member}.sheet")

    @property
    def notes(self) -> list[str]:
        """Say what the teeth are assumed to have, and what the contact holds or leaves out."""
        if self.gears.pair.is_straight:
            return self._relief_notes() + self._deviation_notes()
        return self._few_teeth_notes() + self._deviation_notes() + self._measured_against_notes()

    def _relief_notes(self) -> list[str]:
        """Give the tip reliefs that are assumed."""
        reliefs = [
            f"{self.teeth.tooth(member).tip_relief:g} mm on the {member}"
            for member in MEMBERS
            if self.gears.assumes_tip_relief(member)
        ]
        if not reliefs:
            return []
        return [
            f"A tip relief of {' and '.join(reliefs)} is assumed. Give the real tip_relief, or 0 for none."
        ]

    def _few_teeth_notes(self) -> list[str]:
        """Say what the models leave out of a slender pinion."""
        if not self.gears.pair.has_few_teeth:
            return []
        return [
            "So slender a pinion bends and twists under its teeth. The contact and the root stresses leave that out."
        ]

    def _deviation_notes(self) -> list[str]:
        """Say which figures hold a measured deviation."""
        names = [
            f"{member}.{side}" for member in MEMBERS for side in SIDES if self.gears.deviation(member, side)
        ]
        if not names:
            return []
        remedy = "" if self.gears.pair.is_straight else ", which `correct` can cancel"
        return [
            f"The contact holds the measured deviation of {' and '.join(names)}{remedy}. "
            "The rating does not see its shape, and the data sheet's sizes and backlash are the nominal ones."
        ]

    def _measured_against_notes(self) -> list[str]:
        """Name the flanks whose own settings do not enter the results, since they were measured against others."""
        names = [
            f"{member}.{side}"
            for member in MEMBERS
            for side in SIDES
            if not is_same_value(
                self.machine_settings(member, side), self.teeth.tooth(member).flank(side).settings
            )
        ]
        if not names:
            return []
        return [
            f"The results for {' and '.join(names)} are those of measured_against plus the deviation. The flank's "
            "own settings are what the machine is set to, and only `correct` uses them."
        ]

    def mesh_forces(self, torque: float) -> dict[str, MeshForces]:
        """Give the forces at the mean point under a pinion torque in N·m, by the pinion's driving flank."""
        angles = self.unrelieved.pressure_angles
        return {drive: mesh_forces(self.blank, torque, drive, angles[drive]) for drive in SIDES}

    @property
    def all_warnings(self) -> list[Notice]:
        """List the warnings of the drive side and the coast side, each once."""
        return list(dict.fromkeys(warning for side in SIDES for warning in self.warnings[side]))


def prepare(gears: GearSet) -> PreparedSet:
    """Cut a gear set's teeth, or give the prepared set again if the same file was prepared lately."""
    return _prepare(_stated(_Identity(id(gears), gears)))


@dataclass(frozen=True)
class _Identity:
    """This key stands for one very gear set, which is frozen. It is far quicker to compare than the set's tables."""

    number: int
    gears: GearSet = field(compare=False)


@functools.lru_cache(maxsize=32)
def _stated(key: _Identity) -> str:
    """Give what a set states, as JSON. Equal sets may differ in the defaults that they state, which matters."""
    return json.dumps(to_table(key.gears), default=str)


@functools.lru_cache(maxsize=32)
def _prepare(stated: str) -> PreparedSet:
    """Cut the teeth of a set whose tables are `stated` as JSON, relieve them, and gather their warnings."""
    gears = from_table(json.loads(stated))  # pydantic's model_copy skips validation
    wanted = gears.contact or WantedContact()
    try:
        # The matrices are small, and waiting threads slow a busy machine severalfold.
        with threadpool_limits(1):
            unrelieved = cut_teeth(gears)
    except BevelsimError as error:
        if gears.has_settings and (reading := better_reading(gears)):
            raise InputError(
                f"the machine settings do not mesh as they are typed, but they do with {reading}. "
                f"If they are typed as they are meant, this is the fault: {error}"
            ) from error
        raise
    nominal = as_designed(unrelieved, gears)
    teeth = with_deviations(nominal, gears)

    of_file = cutting_warnings(gears, unrelieved) + deviation_warnings(gears, teeth, nominal)
    of_file += backlash_warnings(gears, unrelieved)
    tooth_warnings = {side: of_file + shape_warnings(teeth, nominal, side) for side in SIDES}
    warnings = {}
    for side in SIDES:
        derived = gears.flank("pinion", side) is None
        missed = shortfall(unrelieved.pairs[side], wanted, derived) if derived or gears.contact else None
        if missed and nominal is not unrelieved:
            missed = missed.reworded(f"{missed} These figures are before any relief or modification.")
        warnings[side] = tooth_warnings[side] + ([missed] if missed else [])
    return PreparedSet(gears, teeth, nominal, unrelieved, tooth_warnings, warnings)


def completed(prepared: PreparedSet) -> GearSet:
    """Give the gear set with everything that was derived written out."""
    gears = prepared.gears
    blank = prepared.blank
    table = to_table(prepared.gears)
    table["pair"] = gears.pair.model_dump(exclude_none=True)
    if not gears.pair.is_straight:
        table["pair"]["cutter_radius"] = blank.cutter_radius
    if gears.blank:
        table["blank"] = {"system": proportions_of(gears).system} | table["blank"]
    if not prepared.teeth.cutters_fix_backlash:
        table["pair"]["backlash"] = blank.backlash
    if not all(gears.flank("pinion", side) for side in SIDES):
        table["contact"] = (gears.contact or WantedContact()).model_dump()
    for member in MEMBERS:
        cone = blank.member(member)
        table.setdefault(member, {}).pop("sheet", None)
        if not gears.pair.is_straight:  # without settings, depths would only go stale when [pair] is edited
            table[member] |= {key: getattr(cone, key) for key in DEPTH_KEYS}
            for side in SIDES:
                table[member][side] = prepared.machine_settings(member, side).model_dump(
                    exclude_defaults=True
                )
        for side in SIDES:
            if measurement := gears.measurement(member, side):
                nominal = prepared.teeth.tooth(member).flank(side).settings
                table[member]["deviations"] |= measurement._replace(against=nominal).as_fields(side)
    return from_table(table)


@backlash_as_cut.register
def _backlash_as_cut(gears: GearSet) -> float | None:
    """Give the backlash in mm that a set's cutters fix, if they do. The gear set's own layer cannot cut teeth."""
    try:
        return prepare(gears).unrelieved.cut_backlash
    except BevelsimError:  # settings that do not mesh cut no backlash, and may be just what is being replaced
        return None
