"""From a duty to a finished set: the smallest size that can be given optimised flanks, and its rating."""

import math
from collections.abc import Callable
from typing import Any

from bevelsim.analysis.duty_cases import assumed_speed_notes
from bevelsim.analysis.prepared import PreparedSet, prepare
from bevelsim.analysis.rated import rate_set
from bevelsim.analysis.surface_checks import SurfaceChecks
from bevelsim.contact.load.kinds import LINE
from bevelsim.errors import InputError
from bevelsim.fatigue.result import DutyRating
from bevelsim.fatigue.run import rate_duty
from bevelsim.files.fields import KeyProblem, angle, length, match_keys, whole_number
from bevelsim.files.reading import checked, checked_range
from bevelsim.gearset.gear_set import duty_of
from bevelsim.gearset.model import SIZE_KEYS, Pair
from bevelsim.optimisation.draft import Draft, Specification
from bevelsim.optimisation.optimum import best_flanks
from bevelsim.optimisation.result import Designed, Optimum, Size
from bevelsim.optimisation.sizing import best_sizes
from bevelsim.rating import not_checked
from bevelsim.rating.materials import REVERSED_STRENGTH
from bevelsim.rating.result import Rating
from bevelsim.result import ByMember

_FIXED_SIZES: dict[str, Callable[[Any], float]] = {
    "pinion_teeth": whole_number,
    "gear_teeth": whole_number,
    "module": length,
    "face_width": length,
    "spiral_angle": angle,
    "offset": length,
}
# The search judges these itself, within the tolerances. It may place a light load's pattern at an end on purpose.
_OF_THE_SEARCH = ("case_limit_passed", "pattern_runs_off")


def checked_fixed_pair(pair: dict[str, Any]) -> dict[str, Any]:
    """Check the keys of [pair] that the user has fixed, and convert those that the sizing reads as numbers."""
    try:
        fixed = match_keys(
            {key: value for key, value in pair.items() if value is not None}, Pair.known_keys()
        )
    except KeyProblem as problem:
        raise InputError(f"{problem.key}: {problem}") from None
    if others := [key for key in SIZE_KEYS if key in fixed and key != "module"]:
        raise InputError(f"{others[0]}: fix the module instead, or bound the gear with max_diameter")
    fixed |= {key: checked(key, convert, fixed[key]) for key, convert in _FIXED_SIZES.items() if key in fixed}
    for key in ("pinion_teeth", "gear_teeth"):
        checked_range(key, fixed.get(key, 5), 5, 1000)
    return fixed


def _size_of(draft: Draft, pitting: ByMember[float], bending: ByMember[float]) -> Size:
    """Describe a set that has these safeties."""
    pair = draft.gears.pair
    return Size(
        pinion_teeth=pair.pinion_teeth,
        gear_teeth=pair.gear_teeth,
        ratio=pair.gear_teeth / pair.pinion_teeth,
        is_hunting=math.gcd(pair.pinion_teeth, pair.gear_teeth) == 1,
        module=pair.module,
        face_width=pair.face_width,
        spiral_angle=pair.spiral_angle,
        cutter_radius=pair.cutter_radius,
        gear_outside_diameter=draft.diameter,
        safety_pitting=min(pitting.pinion, pitting.gear),
        safety_bending=min(bending.pinion, bending.gear),
        bending_safeties=bending,
        limited_by=draft.limit.split()[0],
    )


def _optimised(
    drafts: list[Draft], specification: Specification, workers: int | None
) -> tuple[Optimum, list[Draft]]:
    """Optimise the first draft that has room for better flanks. Give it, and those that follow it."""
    try:
        return best_flanks(prepare(drafts[0].gears), specification.request, workers), drafts
    except InputError:  # it lies too near to undercut
        if len(drafts) == 1:
            raise
        return _optimised(drafts[1:], specification, workers)


def _notes(prepared: PreparedSet, specification: Specification) -> list[str]:
    """Say which speed is assumed, and what came of a load that is said to reverse."""
    table = specification.request.table
    notes = assumed_speed_notes(prepared.gears, table)
    if not duty_of(prepared.gears).reversing:
        return notes
    if table:
        return [*notes, "The load cases say which sides are loaded, so reversing is not used."]
    return [
        f"A reversing load takes {1 - REVERSED_STRENGTH:.0%} off the roots' strength, as for an idler that is bent "
        "both ways in every turn. If this drive reverses seldom, give its load cases (--cases) for a smaller set."
    ]


def design_set(specification: Specification, speed: float, workers: int | None) -> Designed:
    """Size a set, optimise its flanks, and rate it. The `speed` in rpm is the pinion's at its highest torque."""
    optimum, (chosen, *others) = _optimised(best_sizes(specification, workers), specification, workers)
    prepared = optimum.prepared
    table = specification.request.table
    duty = rate_duty(prepared, list(table), LINE.name) if table else None
    verdicts: list[DutyRating] | list[Rating] = (
        [duty]
        if duty
        else [rate_set(prepared, specification.torque, drive) for drive in specification.request.drives]
    )

    def least(name: str) -> ByMember[float]:
        return ByMember.of(lambda member: min(getattr(getattr(each, name), member) for each in verdicts))

    scuffing = [case.scuffing_safety for case in optimum.cases if case.scuffing_safety is not None]
    checks = SurfaceChecks(min(scuffing, default=None), None)
    left_out = duty.not_checked if duty else not_checked.by_rating(optimum.gears, specification.rated_drives)
    of_ratings = [
        each for verdict in verdicts for each in verdict.warnings if each.code not in _OF_THE_SEARCH
    ]
    passes_standard = duty.passes_standard if duty else all(each.passes for each in verdicts)
    other_failures = list(dict.fromkeys(checks.failures + (duty.other_failures if duty else [])))
    return Designed(
        name=optimum.name,
        ratio=specification.ratio,
        torque_nm=specification.torque,
        speed_rpm=speed,
        passes=passes_standard and not other_failures,
        passes_standard=passes_standard,
        other_failures=other_failures,
        other_risks=[
            kind
            for kind in dict.fromkeys(checks.risks + (duty.other_risks if duty else []))
            if kind not in other_failures
        ],
        not_checked=checks.still_not_checked(left_out),
        chosen=_size_of(chosen, least("safety_pitting"), least("safety_bending")),
        runners_up=[_size_of(each, each.safeties("pitting"), each.safeties("bending")) for each in others],
        optimum=optimum,
        duty=duty,
        notes=_notes(prepared, specification),
        warnings=list(dict.fromkeys(of_ratings + optimum.warnings)),
        rated_drives=specification.rated_drives,
    )
