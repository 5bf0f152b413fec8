"""An external helical or spur stage with no profile shift and an addendum of one module."""

import math
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pydantic import Field, InstanceOf

from bevelsim.degrees import atand, cosd, involute, sind, tand
from bevelsim.elements.formula import (
    STEEL_MODULUS,
    Acute,
    NonNegative,
    Positive,
    Whole,
    formula,
    out_of_range,
)
from bevelsim.elements.shafts import surface_speed
from bevelsim.files.fields import Angle
from bevelsim.result import ByMember

HelixAngle = Annotated[Angle, Field(ge=0, le=45)]


@dataclass(frozen=True)
class Geometry:
    teeth: ByMember[int]
    module: float  # the normal one, as is the pressure angle
    face_width: float
    helix_angle: float
    pressure_angle: float
    transverse_module: float
    transverse_pressure_angle: float
    base_helix_angle: float
    pitch_diameter: ByMember[float]
    base_diameter: ByMember[float]
    tip_diameter: ByMember[float]
    centre_distance: float
    transverse_contact_ratio: float
    overlap_ratio: float


Stage = InstanceOf[Geometry]


class Forces(NamedTuple):
    tangential: float
    radial: float
    axial: float


class ContactStress(NamedTuple):
    stress: float
    K: float
    Z_H: float
    Z_E: float


class Backlash(NamedTuple):
    """Circumferential, for the old JIS grade 3 and a centre distance to H7. Thinning is each gear's."""

    tolerance_units: tuple[float, float]
    min: float
    max: float
    centre_distance_tolerance: float
    least_thinning: float
    most_thinning: float


class Span(NamedTuple):
    teeth: int
    nominal: float
    min: float
    max: float
    least_face_width: float  # on which it can be measured


@formula
def split_ratio(ratio: Positive) -> tuple[float, float]:
    """A usual share of two stages."""
    return 1.15 * math.sqrt(ratio), 0.87 * math.sqrt(ratio)


@formula
def geometry(
    pinion_teeth: Whole,
    gear_teeth: Whole,
    module: Positive,
    face_width: Positive,
    helix_angle: HelixAngle = 0,
    pressure_angle: Acute = 20,
) -> Geometry:
    transverse_module = module / cosd(helix_angle)
    transverse_angle = atand(tand(pressure_angle), cosd(helix_angle))
    if min(pinion_teeth, gear_teeth) < (fewest := 2 * cosd(helix_angle) / sind(transverse_angle) ** 2) - 0.5:
        out_of_range(f"Below {fewest:.0f} teeth the flank is undercut, which these formulas leave out.")
    pitch = (pinion_teeth * transverse_module, gear_teeth * transverse_module)
    base = [d * cosd(transverse_angle) for d in pitch]
    tip = [d + 2 * module for d in pitch]
    path = sum(math.sqrt(a**2 - b**2) / 2 for a, b in zip(tip, base, strict=True)) - sum(pitch) / 2 * sind(
        transverse_angle
    )
    return Geometry(
        teeth=ByMember(pinion_teeth, gear_teeth),
        module=module,
        face_width=face_width,
        helix_angle=helix_angle,
        pressure_angle=pressure_angle,
        transverse_module=transverse_module,
        transverse_pressure_angle=transverse_angle,
        base_helix_angle=atand(tand(helix_angle) * cosd(transverse_angle), 1),
        pitch_diameter=ByMember(*pitch),
        base_diameter=ByMember(*base),
        tip_diameter=ByMember(*tip),
        centre_distance=sum(pitch) / 2,
        transverse_contact_ratio=path / (math.pi * transverse_module * cosd(transverse_angle)),
        overlap_ratio=face_width * sind(helix_angle) / (math.pi * module),
    )


@formula
def usual_face_widths(module: Positive, helix_angle: Acute) -> tuple[float, float]:
    least = 1.25 * math.pi * module / sind(helix_angle)
    return least, 1.3 * least


@formula
def pitch_speed(diameter: Positive, speed: NonNegative) -> float:
    """In m/s."""
    return surface_speed(diameter, speed)


@formula
def forces(stage: Stage, pinion_torque: NonNegative) -> Forces:
    force = 2000 * pinion_torque / stage.pitch_diameter.pinion
    return Forces(force, force * tand(stage.transverse_pressure_angle), force * tand(stage.helix_angle))


@formula
def root_stress(
    stage: Stage, tangential: NonNegative, form_factor: Positive, load_factor: Positive = 1
) -> float:
    """`load_factor` is the product of all the others."""
    return (
        tangential
        * form_factor
        * load_factor
        / (stage.face_width * stage.module * cosd(stage.transverse_pressure_angle))
    )


@formula
def contact_stress(
    stage: Stage,
    tangential: NonNegative,
    load_factor: Positive = 1,
    pinion_modulus: Positive = STEEL_MODULUS,
    gear_modulus: Positive = STEEL_MODULUS,
) -> ContactStress:
    """At the pitch point. The load is spread over the transverse contact ratio, as on a helical gear."""
    ratio = stage.teeth.gear / stage.teeth.pinion
    K = tangential * (ratio + 1) / (stage.face_width * stage.pitch_diameter.pinion * ratio)
    # A spur pair carries alone at the pitch point. The overlap brings in the other pairs.
    pairs = 1 + (stage.transverse_contact_ratio - 1) * min(stage.overlap_ratio, 1)
    Z_H = 2 * math.sqrt(cosd(stage.base_helix_angle) / (pairs * sind(2 * stage.transverse_pressure_angle)))
    Z_E = math.sqrt(0.35 * pinion_modulus * gear_modulus / (pinion_modulus + gear_modulus))
    return ContactStress(Z_H * Z_E * math.sqrt(K * load_factor), K, Z_H, Z_E)


@formula
def backlash(stage: Stage) -> Backlash:
    one, other = (
        (d ** (1 / 3) + 0.65 * stage.transverse_module) / 1000 for d in vars(stage.pitch_diameter).values()
    )
    least = 10 * (one + other)
    most = 35.5 * (one + other)
    tolerance = 0.016 * (0.45 * stage.centre_distance ** (1 / 3) + 0.001 * stage.centre_distance)
    opening = tolerance * tand(stage.pressure_angle)
    return Backlash((one, other), least, most, tolerance, least / 2 - opening, most / 2 - opening)


@formula
def span(stage: Stage, teeth: Whole) -> Span:
    """The base tangent length of the gear with this many teeth."""
    angle = stage.transverse_pressure_angle
    play = backlash(stage)
    spanned = round(
        teeth * (math.radians(angle) + tand(angle) * tand(stage.base_helix_angle) ** 2) / math.pi + 0.5
    )
    nominal = (
        stage.module * cosd(stage.pressure_angle) * (math.pi * (spanned - 0.5) + teeth * involute(angle))
    )
    share = cosd(stage.pressure_angle) * cosd(stage.helix_angle)
    limits = (nominal - share * play.most_thinning, nominal - share * play.least_thinning)
    return Span(spanned, nominal, *limits, nominal * sind(stage.base_helix_angle))
