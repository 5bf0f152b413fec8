"""This module runs each load case's contact, and rates the cases together."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bevelsim.analysis.duty_cases import DutyCase, assumed_speed_notes
from bevelsim.analysis.lubrication import Lubrication
from bevelsim.analysis.prepared import PreparedSet
from bevelsim.analysis.result import Analysis
from bevelsim.analysis.run import run_case
from bevelsim.fatigue.case_warnings import CaseWarnings, passed_limits
from bevelsim.fatigue.result import CaseResult, DutyRating, DutyRun, MostDamage, SideResult
from bevelsim.fatigue.spectrum import Place, Spectrum, Sum, by_case
from bevelsim.fatigue.standard import NOT_OF_A_DUTY, Stresses, bare_duty, method_for, stresses_of, unused_keys
from bevelsim.fatigue.surface import SurfaceTally
from bevelsim.fatigue.true_root import root_estimate
from bevelsim.gearset.drive_sides import describe_place
from bevelsim.gearset.duty import Duty
from bevelsim.gearset.gear_set import GearSet
from bevelsim.gearset.inches import small_lengths_in_inches
from bevelsim.gearset.model import MEMBERS, SIDES
from bevelsim.notices import Notice
from bevelsim.progress import progress_bar
from bevelsim.rating import not_checked
from bevelsim.rating.materials import REVERSED_STRENGTH
from bevelsim.rating.method import FAILURES, RatingMethod
from bevelsim.rating.result import WeakestPoint
from bevelsim.result import ByMember

_LEAST_FOR_A_BAR = 200  # cases
_OF_THE_ANALYSIS = (
    "model", "torque_nm", "te_arcsec", "te_urad", "flank_stress_mpa", "peak_stress_mpa", "contact_stress_mpa",
    "edge_stress_mpa", "root_stress_mpa", "contact_ratio", "edge_contact", "backlash_mm", "sliding_speed_m_s",
    "pattern",
)  # fmt: skip


class _Ran(NamedTuple):
    """This is what the cases give, each on its own."""

    results: list[CaseResult]
    stresses: list[Stresses]
    warnings: list[Notice]
    notes: list[Notice]
    method: RatingMethod  # of any loaded case; its curves and required safeties are those of all
    surface: SurfaceTally


def rate_duty(prepared: PreparedSet, cases: list[DutyCase], model: str) -> DutyRating:
    """Run and rate a table of load cases."""
    gears = prepared.gears
    spectrum = Spectrum.of(prepared.blank, cases)
    duty = bare_duty(gears)
    ran = _run_cases(prepared, duty, cases, model)
    sums = _sums(spectrum, ran)
    static = _static_points(cases, ran)
    fatigue = [
        WeakestPoint(*place, found.safety, ran.method.required_safety(place.failure))
        for place, found in sums.items()
    ]
    failures = _failures([*static, *fatigue])
    hours = math.fsum(case.hours for case in cases)
    by_side = {side: _side_result(sums, side) for side in spectrum.sides}
    checks, of_case = ran.surface.checks()
    return DutyRating(
        name=gears.title,
        standard=duty.standard,
        model=model,
        hours=hours,
        cases=[_with_shares(result, index, sums) for index, result in enumerate(ran.results)],
        damage_pitting=ByMember.of(lambda m: max(getattr(side.damage, m) for side in by_side.values())),
        damage_bending=ByMember.of(lambda m: sums[Place("bending", m)].damage),
        safety_pitting=ByMember.of(lambda m: min(getattr(side.safety, m) for side in by_side.values())),
        safety_bending=ByMember.of(lambda m: sums[Place("bending", m)].safety),
        static_safety=ByMember.of(lambda m: min(point.safety for point in static if point.member == m)),
        pitting_by_side=by_side,
        life_hours=_life_hours(hours, sums, static),
        equivalent_torque_nm=spectrum.equivalent_torque(),
        efficiency=ran.surface.efficiency,
        scuffing_safety=checks.scuffing_safety,
        flank_fracture=checks.of_members("exposure"),
        case_depth_needed_mm=checks.of_members("case_depth_needed_mm"),
        fracture=checks.fractures,
        passes=not (failures or checks.failures),
        passes_standard=not failures,
        other_failures=checks.failures,
        other_risks=checks.risks,
        weakest=min([*static, *fatigue], key=lambda point: point.margin),
        most_damage=_most_damage(cases, sums),
        root_estimate=root_estimate(prepared, duty, spectrum, ran.results),
        not_checked=checks.still_not_checked(not_checked.by_duty(gears, spectrum.sides)),
        notes=[
            *_notes_on_method(prepared, cases, spectrum),
            *ran.notes,
            *checks.notes(gears),
            *prepared.notes,
        ],
        warnings=[
            *failures,
            *_coast_side_leads(spectrum, failures),
            *unused_keys(gears, spectrum.sides),
            *_in_inches(gears, cases),
            *of_case,
            *ran.warnings,
        ],
        run=DutyRun(prepared, cases, model),
    )


def _run_cases(prepared: PreparedSet, duty: Duty, cases: list[DutyCase], model: str) -> _Ran:
    """Analyse and rate each case. Only its single figures are kept, so that a long table fits the memory."""
    heaviest = max(cases, key=lambda case: case.given.torque)
    any_method = method_for(
        prepared, duty, heaviest.case(model)
    )  # a set that cannot be rated is refused at once
    results = []
    stresses = []
    of_set: dict[Notice, None] = {}
    notes: dict[Notice, None] = {}
    of_cases = CaseWarnings()
    surface = SurfaceTally(prepared)
    with progress_bar("Load cases", len(cases), is_wanted=len(cases) >= _LEAST_FOR_A_BAR) as advance:
        for case in cases:
            conditions = case.case(model)
            rated = Stresses()
            dynamic = 1.0
            with case.named_in_errors():
                analysis = run_case(prepared, conditions, with_rating=False)
                warnings = [
                    each for each in analysis.found_warnings if each not in prepared.warnings[analysis.drive]
                ]
                of_set |= dict.fromkeys(prepared.warnings[analysis.drive])
                if conditions.torque:
                    method = method_for(prepared, duty, conditions)
                    rated = stresses_of(method, conditions.torque)
                    dynamic = method.dynamic_factor(conditions.torque, method.factors.duty.speed_rpm)
                    factors = method.factors
                    notes |= dict.fromkeys([*factors.remarks, *factors.notes])
                    of_set |= dict.fromkeys(
                        each for each in factors.warnings if each.code != "rating_speed_range"
                    )
                    if case.cycles:
                        warnings += [each for each in factors.warnings if each.code == "rating_speed_range"]
            oiled, of_oil = surface.add(case, analysis, dynamic)
            warnings += of_oil + passed_limits(case, analysis)
            of_cases.add(case, warnings)
            results.append(_case_result(case, analysis, warnings, rated, dynamic, oiled))
            stresses.append(rated)
            advance(1)
    return _Ran(
        results,
        stresses,
        _of_a_duty([*of_set, *of_cases.merged()]),
        _of_a_duty([*notes]),
        any_method,
        surface,
    )


def _of_a_duty(notices: list[Notice]) -> list[Notice]:
    return [notice for notice in notices if notice.code not in NOT_OF_A_DUTY]


def _case_result(
    case: DutyCase,
    analysis: Analysis,
    warnings: list[Notice],
    rated: Stresses,
    dynamic: float,
    oiled: Lubrication | None,
) -> CaseResult:
    return CaseResult(
        case.name,
        analysis.drive,
        case.given.torque,
        case.speed,
        case.hours,
        case.cycles,
        *case.given.errors,
        **{name: getattr(analysis, name) for name in _OF_THE_ANALYSIS},
        warning_codes=[warning.code for warning in warnings],
        dynamic_factor=dynamic,
        rated_contact_stress_mpa=rated.contact,
        rated_bending_stress_mpa=rated.bending,
        lubrication=oiled,
    )


def _ratios(ran: _Ran, failure: str) -> dict[str, np.ndarray]:
    """Give each member's stress over its strength at a life factor of 1, by case."""
    return by_case([getattr(each, f"{failure}_ratio") for each in ran.stresses])


def _sums(spectrum: Spectrum, ran: _Ran) -> dict[Place, Sum]:
    ratios = {failure: _ratios(ran, failure) for failure in FAILURES}
    return {
        place: spectrum.summed(
            place,
            ran.method.life_curves[place.failure],
            ratios[place.failure][place.member],
            ran.method.required_safety(place.failure),
        )
        for place in spectrum.places()
    }


def _static_points(cases: Sequence[DutyCase], ran: _Ran) -> list[WeakestPoint]:
    """Hold each member's highest stresses against the level at which the life curves start."""
    points = []
    for failure in FAILURES:
        level = ran.method.life_curves[failure].level
        for member, ratios in _ratios(ran, failure).items():
            highest = cases[int(ratios.argmax())]
            safety = level / float(ratios.max())
            required = ran.method.required_safety(failure)
            points.append(WeakestPoint(failure, member, highest.given.flank, safety, required, highest.name))
    return points


def _life_hours(hours: float, sums: dict[Place, Sum], static: list[WeakestPoint]) -> float:
    """Give the hours of all cases over the highest damage. A static failure leaves none, even at a standstill."""
    if any(point.margin < 1 for point in static):
        return 0.0
    damage = max(found.damage for found in sums.values())
    return hours / damage if damage else math.inf


def _failures(points: list[WeakestPoint]) -> list[Notice]:
    """Warn of each point that fails. A static failure stands for the fatigue of the same member too."""
    failed = [point for point in points if point.margin < 1]
    broken = {(point.failure, point.member) for point in failed if point.static_case}
    warnings = []
    for point in failed:
        where = describe_place(point.failure, point.member, point.drive)
        if point.static_case:
            text = f"“{point.static_case}” is a static overload in {where}: {point.figures}. There is no life to give."
            warnings.append(Notice(text, "static_failure", member=point.member, failure=point.failure))
        elif (point.failure, point.member) not in broken:
            text = f"The duty fails in {where}: {point.figures}."
            warnings.append(Notice(text, "rating_fails", member=point.member, failure=point.failure))
    return warnings


def _coast_side_leads(spectrum: Spectrum, failures: list[Notice]) -> list[Notice]:
    """Warn where roots fail by the rule for reversing, which takes the coast side to be the rare one."""
    turns = {side: spectrum.cycles_at(Place("pitting", "pinion", side)).sum() for side in SIDES}
    roots_fail = any(each.code == "rating_fails" and each.values["failure"] == "bending" for each in failures)
    if not (roots_fail and 0 < turns["concave"] < turns["convex"]):
        return []
    text = (
        "The coast side runs more than the drive side, and the rule for reversing counts every turn of it as "
        "reversed. That is overcautious if the direction seldom changes. A pair of the other hand would run this "
        "duty mainly on its drive side."
    )
    return [Notice(text, "coast_side_leads")]


def _in_inches(gears: GearSet, cases: Sequence[DutyCase]) -> list[Notice]:
    """Warn if each case's deflections look like inches, where a table for a set in inches gave them bare."""
    errors = [error for case in cases for error in case.given.errors[:3] if error]
    if not errors or not all(small_lengths_in_inches(gears, {"E": error}) for error in errors):
        return []
    text = (
        f"The cases' deflections are at most {max(map(abs, errors)):g} mm, and look like inches. "
        "If they are, head their columns as in E (in)."
    )
    return [Notice(text, "looks_like_inches")]


def _side_result(sums: dict[Place, Sum], side: str) -> SideResult:
    flanks = {member: sums[Place("pitting", member, side)] for member in MEMBERS}
    return SideResult(ByMember.of(lambda m: flanks[m].damage), ByMember.of(lambda m: flanks[m].safety))


def _with_shares(result: CaseResult, index: int, sums: dict[Place, Sum]) -> CaseResult:
    def share(place: Place) -> float:
        return float(sums[place].shares[index]) if place in sums else 0.0

    return replace(
        result,
        share_pitting=ByMember.of(lambda member: share(Place("pitting", member, result.drive))),
        share_bending=ByMember.of(lambda member: share(Place("bending", member))),
    )


def _most_damage(cases: Sequence[DutyCase], sums: dict[Place, Sum]) -> MostDamage:
    place = max(sums, key=lambda each: (sums[each].damage, -sums[each].safety))
    shares = sums[place].shares
    worst = max(cases, key=lambda case: (shares[case.number], case.given.torque))
    return MostDamage(worst.name, worst.number, float(shares[worst.number]), *place)


def _notes_on_method(prepared: PreparedSet, cases: Sequence[DutyCase], spectrum: Spectrum) -> list[str]:
    notes = assumed_speed_notes(prepared.gears, cases)
    if len(spectrum.sides) > 1:
        notes.append(
            f"Both flanks are loaded, so the root stresses of the coast cases are divided by {REVERSED_STRENGTH} "
            "in Miner's sum. That is a simple rule, and no standard's."
        )
    if prepared.mounted or any(any(case.given.errors) for case in cases):
        notes.append(
            "The rating does not see the deflections, and is the same without them. "
            "Judge those by each case's own stresses and warnings."
        )
    return notes
