"""The tables of a gear set file. Lengths are in mm and angles in degrees, whatever the file uses."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from bevelsim.elements.formula import STEEL_MODULUS
from bevelsim.files.fields import (
    MM_PER_INCH,
    Angle,
    Count,
    KeyProblem,
    Length,
    Name,
    Number,
    Table,
    choice,
    number,
    unit_system,
)
from bevelsim.gearset.duty import Duty
from bevelsim.shafts.model import Mounting

FORMAT = 1
MEMBERS = ("pinion", "gear")
SIDES = ("concave", "convex")
# A pinion flank always meets the other kind of gear flank.
MATING_SIDE = {"concave": "convex", "convex": "concave"}
DEPTH_KEYS = ("addendum", "dedendum", "face_angle", "root_angle")
MARKING_COMPOUND_MM = 0.006

Teeth = Annotated[Count, Field(ge=5, le=1000)]
Hand = Annotated[Literal["left", "right"], choice("left", "right", lh="left", rh="right")]
PositiveLength = Annotated[Length, Field(gt=0, le=1e5)]
Shift = Annotated[Length, Field(ge=-1e4, le=1e4)]
EdgeRadius = Annotated[Length, Field(ge=0, le=1e3)]
ConeAngle = Annotated[Angle, Field(gt=0, lt=120)]
Direction = Annotated[Angle, AfterValidator(lambda angle: angle - 360 * round(angle / 360))]


class Pair(Table):
    pinion_teeth: Teeth
    gear_teeth: Teeth
    module: Length
    face_width: PositiveLength
    spiral_angle: Annotated[Angle, Field(ge=0, le=45)]
    pressure_angle: Annotated[Angle, Field(ge=10, le=35)] = 20.0
    shaft_angle: Annotated[Angle, Field(ge=10, le=170)] = 90.0
    pinion_hand: Hand = "left"
    cutter_radius: PositiveLength | None = None
    backlash: Annotated[Length, Field(ge=0)] | None = None

    @classmethod
    def known_keys(cls) -> list[str]:
        return [*super().known_keys(), "diametral_pitch"]

    @classmethod
    def tidy(cls, table: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if "diametral_pitch" not in table:
            return table
        if "module" in table:
            raise KeyProblem("diametral_pitch", "give either module or diametral_pitch, not both")
        try:
            pitch = number(table.pop("diametral_pitch"))
        except ValueError as error:
            raise KeyProblem("diametral_pitch", str(error)) from None
        if pitch <= 0:
            raise KeyProblem("diametral_pitch", f"must be greater than 0, not {pitch:g}")
        return table | {"module": (1 if info.context == "inch" else MM_PER_INCH) / pitch}

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if not 0.1 <= self.module <= 100:
            raise KeyProblem("module", f"must be from 0.1 to 100 mm, not {self.module:g} mm")
        if self.pinion_teeth > self.gear_teeth:
            raise KeyProblem("pinion_teeth", "must not exceed gear_teeth: the pinion is the smaller member")
        if self.face_width < self.module:
            raise KeyProblem(
                "face_width",
                f"{self.face_width:g} mm is less than the module, {self.module:g} mm; "
                "are inches and mm mixed? `units` applies to every length in the file",
            )
        if self.backlash is not None and self.backlash > self.module:
            raise KeyProblem("backlash", f"{self.backlash:g} mm is more than a module and leaves no tooth")
        return self


class Proportions(Table):
    """The [blank] table."""

    system: Annotated[Literal["iso", "gleason"], choice("iso", "gleason")] = "iso"
    taper: Annotated[
        Literal["standard", "uniform", "duplex", "tilted"], choice("standard", "uniform", "duplex", "tilted")
    ] = "standard"
    depth_factor: Annotated[Number, Field(ge=1, le=3)] | None = None
    clearance_factor: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    addendum_factor: Annotated[Number, Field(gt=0, lt=1)] | None = None
    thickness_factor: Annotated[Number, Field(ge=-1, le=1)] | None = None

    @model_validator(mode="after")
    def _factors_suit_the_system(self) -> Self:
        for key in ("depth_factor", "clearance_factor", "addendum_factor"):
            if self.system == "gleason" and getattr(self, key) is not None:
                raise KeyProblem(key, 'belongs to system = "iso"; Gleason\'s rules fix the depths')
        return self


class WantedContact(Table):
    """The [contact] table: the no-load contact that derived settings aim for."""

    length: Annotated[Number, Field(ge=0.05, le=1)] = 0.5
    te_arcsec: Annotated[Number, Field(ge=0, le=1000)] = 10.0
    x: Annotated[Number, Field(gt=0, lt=1)] = 0.5
    y: Annotated[Number, Field(gt=0, lt=1)] = 0.5
    bias: Annotated[Angle, Field(ge=-80, le=80)] = 0.0


class MachineSettings(Table):
    """The basic settings that cut one flank; docs/conventions.md defines them."""

    point_radius: PositiveLength
    blade_angle: Annotated[Angle, Field(gt=0, le=45)]
    radial: PositiveLength
    cradle_angle: Direction
    machine_root_angle: ConeAngle
    ratio_of_roll: Annotated[Number, Field(gt=0, le=1000)]
    center_to_back: Shift = 0.0
    sliding_base: Shift = 0.0
    blank_offset: Shift = 0.0
    tilt: Annotated[Angle, Field(ge=-45, le=45)] = 0.0
    swivel: Direction = 0.0
    modified_roll: tuple[Number, Number] = (0.0, 0.0)
    edge_radius: EdgeRadius | None = None

    @field_validator("modified_roll", mode="before")
    @classmethod
    def _has_two_coefficients(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise ValueError(f"must be a list of two numbers, [C, D], not {value!r}")
        return value

    def shares_setup_with(self, other: "MachineSettings") -> bool:
        """Whether the two flanks differ in their blades alone, as in spread-blade cutting."""
        blade = {"point_radius", "blade_angle", "edge_radius"}
        return self.model_dump(exclude=blade) == other.model_dump(exclude=blade)


class Member(Table):
    """The [pinion] or [gear] table. What is left out is derived."""

    addendum: Shift | None = None
    dedendum: Shift | None = None
    face_angle: ConeAngle | None = None
    root_angle: ConeAngle | None = None
    elastic_modulus: Annotated[Number, Field(le=2e6)] = STEEL_MODULUS
    poisson_ratio: Annotated[Number, Field(ge=0, lt=0.5)] = 0.3
    edge_radius: EdgeRadius | None = None
    tip_rounding: Annotated[Length, Field(ge=1e-3, le=1e4)] | None = None
    tip_relief: Annotated[Length, Field(ge=0, le=100)] = 0.0
    tip_relief_depth: Annotated[Length, Field(ge=1e-3, le=1e3)] | None = None
    concave: MachineSettings | None = None
    convex: MachineSettings | None = None

    @field_validator("elastic_modulus")
    @classmethod
    def _is_in_megapascals(cls, modulus: float) -> float:
        if modulus < 500:
            raise ValueError(f"{modulus:g} is too low; it is in MPa, so steel has 206000")
        return modulus


class GearSetTables(Table):
    """All the tables of the file."""

    format: Annotated[Count, Field(ge=1, le=FORMAT)] = FORMAT
    name: Name = ""
    units: Annotated[Literal["mm", "inch"], BeforeValidator(unit_system)] = "mm"
    pair: Pair
    blank: Proportions | None = None
    contact: WantedContact | None = None
    pinion: Member = Member()
    gear: Member = Member()
    rating: Duty | None = None
    mounting: Mounting | None = None

    @property
    def title(self) -> str:
        return self.name or f"{self.pair.pinion_teeth}×{self.pair.gear_teeth}"

    def member(self, name: str) -> Member:
        return self.pinion if name == "pinion" else self.gear

    def flank(self, member: str, side: str) -> MachineSettings | None:
        return self.member(member).concave if side == "concave" else self.member(member).convex

    @property
    def has_settings(self) -> bool:
        return any(self.flank(member, side) for member in MEMBERS for side in SIDES)
