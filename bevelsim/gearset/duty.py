"""[rating] gives the duty, the accuracy, the materials, and the factors that are fixed by hand."""

from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from bevelsim.files.fields import Count, Flag, KeyProblem, Number, Table, choice

T = TypeVar("T")

SHOCKS = ("uniform", "light shock", "medium shock", "heavy shock")
MATERIALS = (
    "carburized",
    "through hardened",
    "induction hardened",
    "induction hardened roots",
    "nitrided 4140",
    "nitralloy 135M",
    "cast iron 30",
    "cast iron 40",
    "ductile iron 80-55-06",
    "ductile iron 120-90-02",
)

ISO_2023 = "ISO 10300:2023"
ISO_2014 = "ISO 10300:2014"
_ALIASES = {"d19": "2003-D19", "a86": "2003-A86", "iso103002014": ISO_2014} | dict.fromkeys(
    ("iso", "10300", "iso10300", "iso10300b1", "iso103002023"), ISO_2023
)
_AGMA_KEYS = (
    "accuracy crowned critical_service reliability temperature grade hardness_hb pinion_roughness_um size_pitting "
    "crowning I J hardness_ratio temperature_factor reliability_pitting reliability_bending"
)
_ISO_KEYS = (
    "pitch_deviation_um pattern_checked profile_crowning viscosity_40 flank_rz_um root_rz_um transverse_load"
)
_FIXING_KEYS = (
    "allowable_contact allowable_bending overload dynamic load_distribution size_pitting size_bending crowning "
    "lengthwise_curvature elastic_coefficient I J life_pitting life_bending hardness_ratio temperature_factor "
    "reliability_pitting reliability_bending transverse_load surface_condition stress_adjustment load_exponent"
)

Speed = Annotated[Number, Field(ge=1e-6, le=1e6)]
Factor = Annotated[Number, Field(ge=1e-3, le=100)]
Stress = Annotated[Number, Field(ge=1, le=1e4)]
Material = Annotated[str, choice(*MATERIALS, carburised="carburized", flamehardened="induction hardened")]
Grade = Annotated[Count, Field(ge=1, le=3)]
Brinell = Annotated[Number, Field(ge=100, le=500)]


class EachMember(Table, Generic[T]):
    """This is a key's value for each member, as a file states it. Either may be left out."""

    pinion: T | None = None
    gear: T | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        # A set goes to workers by pickle, which cannot find a class such as EachMember[Grade] by its name.
        return EachMember.model_validate, (self.model_dump(exclude_unset=True),)


def _for_both(value: Any) -> Any:
    return value if isinstance(value, dict | EachMember) else {"pinion": value, "gear": value}


# One value for both members, or { pinion = …, gear = … }.
BOTH = BeforeValidator(_for_both)


class Duty(Table):
    standard: Annotated[str, choice("2003-D19", "2003-A86", ISO_2023, ISO_2014, **_ALIASES)] = "2003-D19"
    speed_rpm: Speed = 1000.0
    driver: Annotated[str, choice(*SHOCKS)] = "uniform"
    driven: Annotated[str, choice(*SHOCKS)] = "uniform"
    speed_increasing: Flag = False
    reversing: Flag = False
    accuracy: Annotated[Count, Field(ge=5, le=11)] = 10
    mounting: Annotated[str, choice("both straddled", "one straddled", "both overhung")] = "one straddled"
    crowned: Flag = True
    life_hours: Annotated[Number, Field(ge=1e-6, le=1e8)] = 20_000.0
    cycles: Annotated[Number, Field(ge=1, le=1e15)] | None = None
    critical_service: Flag = False
    reliability: Annotated[Number, Field(ge=0.5, le=0.9999)] = 0.99
    temperature: Annotated[Number, Field(ge=-100, le=400)] = 80.0
    required_safety_pitting: Factor = 1.0
    required_safety_bending: Factor = 1.0

    material: Annotated[EachMember[Material], BOTH] | None = None
    grade: Annotated[EachMember[Grade], BOTH] | None = None
    hardness_hb: Annotated[EachMember[Brinell], BOTH] | None = None
    pinion_roughness_um: Annotated[Number, Field(gt=0, le=25)] = 0.8
    allowable_contact: Annotated[EachMember[Stress], BOTH] | None = None
    allowable_bending: Annotated[EachMember[Stress], BOTH] | None = None

    overload: Factor | None = None
    dynamic: Factor | None = None
    load_distribution: Factor | None = None
    size_pitting: Factor | None = None
    size_bending: Factor | None = None
    crowning: Factor | None = None
    lengthwise_curvature: Factor | None = None
    elastic_coefficient: Annotated[Number, Field(ge=1, le=1000)] | None = None
    I: Factor | None = None
    J: Annotated[EachMember[Factor], BOTH] | None = None
    life_pitting: Annotated[EachMember[Factor], BOTH] | None = None
    life_bending: Annotated[EachMember[Factor], BOTH] | None = None
    hardness_ratio: Annotated[EachMember[Factor], BOTH] | None = None
    temperature_factor: Factor | None = None
    reliability_pitting: Factor | None = None
    reliability_bending: Factor | None = None
    # ISO 10300 only.
    pitch_deviation_um: Annotated[EachMember[Annotated[Number, Field(ge=0, le=1000)]], BOTH] | None = None
    pattern_checked: Annotated[str, choice("full load", "light load", "sample sets")] = "light load"
    profile_crowning: Annotated[str, choice("low", "high")] = "low"
    viscosity_40: Annotated[Number, Field(ge=10, le=2000)] = 150.0
    flank_rz_um: Annotated[Number, Field(ge=0.5, le=40)] = 8.0
    root_rz_um: Annotated[Number, Field(ge=1, le=40)] = 16.0
    transverse_load: Annotated[Number, Field(ge=1, le=10)] | None = None
    # 2003-A86 only.
    surface_condition: Factor | None = None
    stress_adjustment: Factor | None = None
    load_exponent: Annotated[Number, Field(ge=0.5, le=1)] | None = None

    @property
    def is_a86(self) -> bool:
        return self.standard == "2003-A86"

    @property
    def is_iso(self) -> bool:
        return self.standard in (ISO_2023, ISO_2014)

    @property
    def idle_keys(self) -> list[str]:
        """Name the keys that are stated, but belong to the other standard. One file can then serve both."""
        return [
            key for key in (_AGMA_KEYS if self.is_iso else _ISO_KEYS).split() if key in self.model_fields_set
        ]

    @property
    def fixed_keys(self) -> list[str]:
        """Name the factors and allowable stresses that are given. Their values hold for one standard only."""
        return [key for key in _FIXING_KEYS.split() if getattr(self, key) is not None]

    @property
    def states_speed(self) -> bool:
        return "speed_rpm" in self.model_fields_set

    def of(self, key: str, member: str) -> Any:
        """Give one member's value of a key that can differ by member, or None."""
        values = getattr(self, key, None)
        return {name: getattr(values, name, None) for name in ("pinion", "gear")}[member]

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.cycles is not None and "life_hours" in self.model_fields_set:
            raise KeyProblem("cycles", "give either life_hours or cycles, not both")
        if self.dynamic is not None and (self.dynamic > 1 if self.is_a86 else self.dynamic < 1):
            rule = "divides, so it is at most 1" if self.is_a86 else "multiplies, so it is at least 1"
            raise KeyProblem("dynamic", f"in {self.standard} this factor {rule}, not {self.dynamic:g}")
        for key in ("surface_condition", "stress_adjustment", "load_exponent"):
            if getattr(self, key) is not None and not self.is_a86:
                raise KeyProblem(key, 'belongs to standard = "2003-A86"')
        return self
