"""A design's real teeth, handed to the AGMA rating."""

import functools

from bevelsim.analysis.design import Design
from bevelsim.errors import InputError
from bevelsim.gearset.duty import Duty
from bevelsim.gearset.model import MATING_SIDE
from bevelsim.rating.factors import RatedPair
from bevelsim.rating.geometry_factors import ToothForm
from bevelsim.rating.result import Rating
from bevelsim.rating.stresses import StressLaw, rate
from bevelsim.result import ByMember


@functools.lru_cache(maxsize=128)
def _rated_pair(design: Design, drive: str) -> RatedPair:
    teeth, sides = design.teeth, {"pinion": drive, "gear": MATING_SIDE[drive]}

    def form(member: str) -> ToothForm:
        tooth = teeth.tooth(member)
        return ToothForm(tooth.mean_thickness, tooth.flank(sides[member]).edge_radius, sides[member])

    return RatedPair(design.blank, ByMember.of(form), teeth.pairs[drive].contact_modulus)


def _stress_law(design: Design, drive: str, speed: float | None = None) -> StressLaw:
    duty = design.gears.rating or Duty()
    return StressLaw(
        _rated_pair(design, drive), duty.model_copy(update={"speed_rpm": speed} if speed else {})
    )


@functools.lru_cache(maxsize=128)
def stress_law_or_reason(design: Design, drive: str) -> StressLaw | str:
    """For a contact analysis, which goes on where the rating has no meaning."""
    try:
        return _stress_law(design, drive)
    except InputError as error:
        return f"There are no AGMA stresses. {error}."


def rate_design(design: Design, torque: float, drive: str, speed: float | None = None) -> Rating:
    rating = rate(design.gears.title, _stress_law(design, drive, speed), torque, drive)
    rating.warnings.extend(design.tooth_warnings[drive])
    return rating
