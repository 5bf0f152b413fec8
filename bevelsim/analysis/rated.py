"""A design's real teeth, handed to the AGMA rating."""

import functools

from bevelsim.analysis.design import Design
from bevelsim.errors import InputError
from bevelsim.gearset.duty import Duty
from bevelsim.gearset.model import MATING_SIDE
from bevelsim.rating.factors import RatedPair
from bevelsim.rating.geometry_factors import ToothForm, bending_factor
from bevelsim.rating.result import Rating
from bevelsim.rating.stresses import StressLaw, rate
from bevelsim.result import ByMember


@functools.lru_cache(maxsize=128)
def _rated_pair(design: Design, drives: tuple[str, ...]) -> RatedPair:
    """Of the flanks that these drives load, each member has the one that is weaker in bending."""

    def weakest_form(member: str) -> ToothForm:
        tooth = design.teeth.tooth(member)
        sides = drives if member == "pinion" else [MATING_SIDE[drive] for drive in drives]
        forms = [ToothForm(tooth.mean_thickness, tooth.flank(side).edge_radius, side) for side in sides]
        if len(forms) == 1 or (design.gears.rating or Duty()).of("J", member):
            return forms[0]
        return min(forms, key=lambda form: bending_factor(design.blank, member, form).J)

    return RatedPair(design.blank, ByMember.of(weakest_form), design.teeth.pairs[drives[0]].contact_modulus)


def _stress_law(design: Design, drives: tuple[str, ...], speed: float | None) -> StressLaw:
    duty = design.gears.rating or Duty()
    return StressLaw(
        _rated_pair(design, drives), duty.model_copy(update={"speed_rpm": speed} if speed else {})
    )


@functools.lru_cache(maxsize=128)
def stress_law_or_reason(design: Design, drive: str, speed: float | None) -> StressLaw | str:
    """For a contact analysis, which goes on where the rating has no meaning."""
    try:
        return _stress_law(design, (drive,), speed)
    except InputError as error:
        return f"There are no AGMA stresses. {error}."


def rate_design(
    design: Design, torque: float, drive: str, speed: float | None = None, is_one_way: bool = False
) -> Rating:
    """A reversing set is rated on both flanks, unless the caller takes each way in turn."""
    is_reversing = (design.gears.rating or Duty()).reversing and not is_one_way
    drives = (drive, MATING_SIDE[drive]) if is_reversing else (drive,)
    rating = rate(design.gears.title, _stress_law(design, drives, speed), torque, drive)
    rating.warnings.extend(
        dict.fromkeys(warning for side in drives for warning in design.tooth_warnings[side])
    )
    return rating
