"""The no-load pattern, or the shims, that put the loaded pattern in the middle of the tooth."""

import numpy as np

from bevelsim.analysis.case import Case
from bevelsim.analysis.design import Design, prepare
from bevelsim.analysis.result import Analysis, backlash_at_rest, has_edge_peak, highest_stress
from bevelsim.analysis.run import run_case
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.contact.pattern import Pattern
from bevelsim.errors import InputError, MeshError
from bevelsim.gearset.gear_set import GearSet
from bevelsim.gearset.model import MARKING_COMPOUND_MM, MATING_SIDE, SIDES, WantedContact
from bevelsim.shimming.fitting import fit
from bevelsim.shimming.result import BuiltIn, Compensation, Move, Outcome
from bevelsim.shimming.tester import Tester
from bevelsim.shimming.wording import shim_move

# Misses of x and y that count alike. A loaded pattern fills most of the depth, so its y says less.
_CLOSE = np.array([0.02, 0.06])
_CENTRED = 1.5 * _CLOSE
_SAME_STRESS = 1.05  # the stress on an edge is known no closer
_CLOSE_BACKLASH = 0.05  # of the designed one


def _outcome(design: Design, case: Case) -> Outcome:
    free = run_case(design, case._replace(torque=0.0))
    loaded = run_case(design, case)
    try:
        reverse = run_case(design, case._replace(drive=MATING_SIDE[case.drive])).pattern
    except MeshError:
        reverse = None
    return Outcome(
        free.pattern,
        loaded.pattern,
        reverse,
        loaded.te_arcsec,
        loaded.contact_stress_mpa,
        loaded.edge_stress_mpa,
        free.backlash_mm,
        loaded,
    )


def _off_centre(pattern: Pattern) -> np.ndarray:
    return np.array([pattern.x - 0.5, pattern.y - 0.5])


def _with_centre(gears: GearSet, centre: np.ndarray) -> GearSet:
    """The same gear and blank, with the pinion's settings left to be derived."""
    x, y = centre.round(3).tolist()
    return gears.replace(wanted_x=x, wanted_y=y, pinion=dict.fromkeys((*SIDES, "sheet")))


def _is_centred(result: Analysis) -> bool:
    return bool((np.abs(_off_centre(result.pattern)) <= _CENTRED).all())


def _loads_an_edge(after: Analysis, before: Analysis) -> bool:
    """Whether a change puts a higher peak on an edge. Hertz's model can tell only that an edge touches first."""
    if after.edge_stress_mpa is None:
        return after.edge_contact and not before.edge_contact
    return has_edge_peak(after) and highest_stress(after) > _SAME_STRESS * highest_stress(before)


def _built_in(design: Design, case: Case, before: Analysis) -> Design:
    wanted = design.gears.contact or WantedContact()
    centre = np.array([wanted.x, wanted.y])
    tried = []
    for _ in range(7):
        trial = prepare(_with_centre(design.gears, centre))
        result = run_case(trial, case)
        miss = _off_centre(result.pattern)
        tried.append((_loads_an_edge(result, before), float(np.linalg.norm(miss / _CLOSE)), trial))
        # The machine settings have little say in y, so it is moved only if it is well off.
        miss[1] -= np.clip(miss[1], -_CENTRED[1], _CENTRED[1])
        if np.abs(miss).max() < 0.003 or _is_centred(before):
            break
        centre = np.clip(centre - 1.15 * miss, 0.1, 0.9)
    return min(tried, key=lambda each: each[:2])[2]


def _shims(design: Design, case: Case, before: Analysis) -> Move:
    if _is_centred(before):
        return Move(0.0, 0.0)
    backlash = run_case(design, Case()).backlash_mm
    allowed = max(_CLOSE_BACKLASH * backlash, 0.001 * design.blank.pair.module)
    tester = Tester(design, case.torque, MARKING_COMPOUND_MM, case.model)

    def misses_at(errors: np.ndarray) -> np.ndarray:
        result = tester.run(errors, case.drive)
        return np.append(
            _off_centre(result.pattern) / _CLOSE, (backlash_at_rest(result) - backlash) / allowed
        )

    centring = fit(tester, misses_at, np.zeros(4), [1, 2]).errors
    for share in np.linspace(1, 0.1, 10):
        if not _loads_an_edge(tester.run(share * centring, case.drive), before):
            return Move(*(share * centring[1:3]).tolist())
    return Move(0.0, 0.0)


def compensation(design: Design, case: Case) -> Compensation:
    gears = design.gears
    before = _outcome(design, case)
    move = _shims(design, case, before._result)
    outcomes = {"shims": _outcome(design, case._replace(errors=Misalignment(0, move.P, move.G)))}
    advice = [f"With shims alone: {shim_move(gears, 'P', move.P)} {shim_move(gears, 'G', move.G)}"]
    if not (move.P or move.G):
        advice = ["Leave the shims as they are: any that centre the pattern further would load an edge more."]
    warnings = (
        []
        if design.mounted
        else ["There is no [mounting], so only the teeth's own deflection is allowed for."]
    )
    contact = None
    corrected = None
    refusal = ""
    try:
        if gears.contact is None and any(gears.flank("pinion", side) for side in SIDES):
            raise InputError("the file has its own pinion settings and no [contact] table; add one")
        built = _built_in(design, case, before._result)
        corrected = built.gears
        wanted = built.gears.contact or WantedContact()
        contact = BuiltIn(wanted.x, wanted.y)
        outcomes["contact"] = _outcome(built, case)
        advice.insert(0, f"Cut the pinion for x = {wanted.x:g} and y = {wanted.y:g} in [contact].")
    except (InputError, MeshError) as error:
        refusal = f"No pattern to build in was found: {error}."
        warnings.append(refusal)
    if _is_centred(before._result):
        advice = ["The loaded pattern is centred as it is. Change nothing."]
    for key, outcome in outcomes.items():
        way = "With shims" if key == "shims" else "As cut"
        (x, y) = (outcome.loaded.x, outcome.loaded.y)
        if (np.abs(_off_centre(outcome.loaded)) > _CENTRED).any():
            warnings.append(f"{way}, the loaded pattern gets only to x = {x:.2f}, y = {y:.2f}.")
        warnings += [f"{way}: {warning}" for warning in outcome._result.warnings]
    return Compensation(
        gears.title,
        case.drive,
        case.torque,
        before,
        contact,
        outcomes.get("contact"),
        move,
        outcomes["shims"],
        advice,
        warnings,
        corrected,
        refusal,
    )
