"""The tables of a drivetrain file. Lengths are in mm."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from bevelsim.elements import housing
from bevelsim.elements.clutches import LININGS
from bevelsim.files.fields import Angle, Count, Flag, KeyProblem, Length, Name, Number, Table, Typed, choice
from bevelsim.gearbox.stage_tables import Stage
from bevelsim.gearset.duty import Factor, Speed
from bevelsim.shafts.model import STEADY, Amount, Connection, DutyCycle, Many, Shaft, Size, Station, Stress

FORMAT = 1
MAX_STAGES = 20
_FRICTION = "lining wet friction allowable_pressure"


class Coupling(Typed):
    KEYS: ClassVar = {
        "flange": ("bolts bolt_diameter bolt_circle allowable_shear", "max_speed_rpm"),
        "flexible": ("rated_torque", "max_speed_rpm torsional_stiffness shear_stiffness offset"),
        "hooke": ("angle", "rated_torque double"),
        "jaw": ("jaws height width mean_radius allowable_shear allowable_pressure", ""),
        "disc": ("force inner_radius outer_radius", f"faces {_FRICTION}"),
        "cone": ("force mean_radius width half_angle", _FRICTION),
    }
    type: Annotated[Literal["flange", "flexible", "hooke", "jaw", "disc", "cone"], choice(*KEYS)]
    service_factor: Factor = 1.5
    max_speed_rpm: Speed | None = None
    rated_torque: Amount | None = None
    allowable_shear: Stress | None = None
    allowable_pressure: Stress | None = None
    bolts: Many | None = None
    bolt_diameter: Size | None = None
    bolt_circle: Size | None = None
    torsional_stiffness: Amount | None = None
    shear_stiffness: Annotated[Number, Field(ge=0, le=1e9)] = 0.0
    offset: Annotated[Length, Field(ge=0, le=100)] = 0.0
    angle: Annotated[Angle, Field(ge=0, le=60)] | None = None
    double: Flag = False
    jaws: Many | None = None
    height: Size | None = None
    width: Size | None = None
    mean_radius: Size | None = None
    force: Amount | None = None
    inner_radius: Size | None = None
    outer_radius: Size | None = None
    faces: Many = 1
    half_angle: Annotated[Angle, Field(ge=1, le=89)] | None = None
    lining: Annotated[str, choice(*LININGS, fiber="fibre")] | None = None
    wet: Flag = False
    friction: Annotated[Number, Field(ge=0.01, le=1.5)] | None = None

    @model_validator(mode="after")
    def _has_a_lining(self) -> Self:
        if self.type in ("disc", "cone") and not (self.lining or (self.friction and self.allowable_pressure)):
            raise KeyProblem("lining", "is missing; give it, or both friction and allowable_pressure")
        return self


class End(Table):
    """Where torque enters or leaves a shaft: at a gear, or at a coupling."""

    at: Station | None = None
    connection: Connection | None = None
    coupling: Coupling | None = None
    mass: Annotated[Number, Field(ge=0, le=1e6)] | None = None


class TrainShaft(Shaft):
    name: Name = ""
    input: End = End()
    output: End = End()
    mesh_angle: Annotated[Angle, Field(ge=-360, le=360)] = 180.0

    @model_validator(mode="after")
    def _stands(self) -> Self:
        if not (self.steps or self.bearings):
            if self.input.connection or self.output.connection:
                raise ValueError("a connection needs the shaft's steps and bearings")
            return self
        self.check_that_it_stands()
        for key, end in (("input", self.input), ("output", self.output)):
            if end.at is None:
                raise KeyProblem(key, "needs `at`, the station of its gear or coupling")
            self.check_on_shaft(f"its {key}", end.at)
        return self


class Housing(Table):
    centre_distance: Size | None = None
    lower_wall: Size | None = None
    upper_wall: Size | None = None
    gap: Size | None = None
    lubrication: Annotated[str, choice("bath", "forced")] = "bath"
    dip: Size | None = None
    area_m2: Amount | None = None
    heat_transfer: Amount = housing.STILL_AIR
    cooler_kw: Annotated[Number, Field(ge=0, le=1e6)] = 0.0
    ambient: Annotated[Number, Field(ge=-60, le=150)] = 20.0
    max_temperature: Annotated[Number, Field(ge=0, le=250)] = housing.HIGHEST_OIL_TEMPERATURE

    @model_validator(mode="after")
    def _can_cool(self) -> Self:
        if self.ambient >= self.max_temperature:
            raise KeyProblem(
                "ambient", f"must be below the oil's max_temperature, {self.max_temperature:g} °C"
            )
        return self


class TrainFile(Table):
    format: Annotated[Count, Field(ge=1, le=FORMAT)] = FORMAT
    name: Name = ""
    power_kw: Annotated[Number, Field(ge=1e-6, le=1e6)]
    speed_rpm: Speed
    life_hours: Annotated[Number, Field(ge=1e-3, le=1e8)] = 20_000.0
    duty: DutyCycle = STEADY
    stage: Annotated[tuple[Stage, ...], Field(min_length=1, max_length=MAX_STAGES)]
    shaft: Annotated[tuple[TrainShaft, ...], Field(max_length=MAX_STAGES + 1)] = ()
    housing: Housing | None = None

    @property
    def shafts(self) -> tuple[TrainShaft, ...]:
        return self.shaft or (TrainShaft(),) * (len(self.stage) + 1)

    @property
    def stage_names(self) -> list[str]:
        return [stage.name or f"stage {number}" for number, stage in enumerate(self.stage, start=1)]

    @property
    def shaft_names(self) -> list[str]:
        return [shaft.name or f"shaft {number}" for number, shaft in enumerate(self.shafts, start=1)]

    @model_validator(mode="after")
    def _connects(self) -> Self:
        stages = self.stage_names
        shafts = self.shaft_names
        if len(shafts) <= len(stages):
            raise ValueError(
                f"the train does not connect: {stages[len(shafts) - 1]} has no [[shaft]] to drive"
            )
        if len(shafts) > len(stages) + 1:
            raise ValueError(f"the train does not connect: no [[stage]] drives {shafts[len(stages) + 1]}")
        names = [name.lower() for name in (*stages, *shafts, "housing")]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two parts have the name {name!r}")
        return self
