"""The smallest gear set that passes the rating for a duty, and can be cut."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from threadpoolctl import threadpool_limits

from bevelsim.analysis.prepared import PreparedSet, prepare
from bevelsim.cutting.cuttable import describe_fault
from bevelsim.errors import BevelsimError, InputError
from bevelsim.gearset.methods import StraightMethod
from bevelsim.gearset.model import SIDES, stated_method
from bevelsim.gearset.virtual_gears import contact_ratios
from bevelsim.optimisation.balancing import (
    checks_before_optimising,
    estimated,
    fitted_to_slots,
    shifted,
    smallest,
)
from bevelsim.optimisation.draft import Choice, Draft, Specification, as_cut
from bevelsim.progress import progress_bar
from bevelsim.workers import Runner, local_workers, usual_workers

RATIO_TOLERANCE = 0.02
_PINION_TEETH = range(9, 41)
_HYPOID_PINION_TEETH = range(7, 31)
_SPIRAL_ANGLES = (25, 30, 35, 40)
_HYPOID_SPIRAL_ANGLES = (40, 45, 50)  # the pinion's, with a positive offset
_CUTTER_RATIOS = (0.85, 1.0)
_LEAST_FACE_CONTACT_RATIO = 1.25
_SAME_SIZE = 1.01
_SURE_ESTIMATE = 1.003  # a draft is seldom smaller than its estimate by more
_RUNNERS_UP = 4
_AT_ONCE = 4  # drafts that are cut. It does not follow the cores, so that each machine finds the same sets
_MOST_CUT = 60
_MOST_FITS = 3
_WITHIN_SPARE = 1.004  # of the utilisation: a third of the spare torque that a draft has
_WORKER_BYTES = 0.3e9
_OF_THE_FLANKS = (
    "least_blade_angle",
    "greatest_blade_angle",
)  # the search keeps the pinion's within their limits


class _Estimate(NamedTuple):
    diameter: float  # the gear's, in mm, at which the choice would pass
    choice: Choice
    has_overlap: bool  # whether its face contact ratio is high enough


def _tooth_pairs(specification: Specification) -> Iterator[tuple[int, int]]:
    """For each pinion, give the gear of the nearest ratio, the smallest within its tolerance, and one that hunts."""
    fixed = specification.pair
    usual = _HYPOID_PINION_TEETH if fixed.get("offset", 0) > 0 else _PINION_TEETH
    for pinion in [fixed["pinion_teeth"]] if "pinion_teeth" in fixed else usual:
        ideal = specification.ratio * pinion
        gears = [fixed["gear_teeth"]] if "gear_teeth" in fixed else range(pinion, math.ceil(1.1 * ideal))
        near = [gear for gear in gears if abs(gear / ideal - 1) <= RATIO_TOLERANCE and gear >= pinion]
        by_error = sorted(near, key=lambda gear: abs(gear - specification.ratio * pinion))  # noqa: B023
        hunting = [gear for gear in by_error if math.gcd(pinion, gear) == 1]
        yield from ((pinion, gear) for gear in sorted({*near[:1], *by_error[:1], *hunting[:1]}))


def _angles_and_cutters(specification: Specification) -> list[tuple[float, float]]:
    fixed = specification.pair
    if isinstance(stated_method(fixed), StraightMethod):
        return [(fixed.get("spiral_angle", 0), 1.0)]
    usual = _HYPOID_SPIRAL_ANGLES if fixed.get("offset", 0) > 0 else _SPIRAL_ANGLES
    angles = [fixed["spiral_angle"]] if "spiral_angle" in fixed else usual
    return list(itertools.product(angles, [1.0] if "cutter_radius" in fixed else _CUTTER_RATIOS))


def _estimates_of(task: tuple[Specification, int, list[int]]) -> list[_Estimate | str]:
    """Estimate each choice for one pinion, or say why there is no such set. Each starts from the last."""
    specification, pinion, gears = task
    last = Choice(pinion, 0, 0, 0, module=9 * specification.torque ** (1 / 3) / pinion)
    found: list[_Estimate | str] = []
    for angle, cutter in _angles_and_cutters(specification):
        try:
            start = last._replace(gear_teeth=gears[0], spiral_angle=angle, cutter_ratio=cutter)
            draft, diameter = estimated(specification, start)
        except InputError as error:
            found.append(str(error))
            continue
        last = draft.choice
        has_overlap = contact_ratios(draft.blank).face >= _LEAST_FACE_CONTACT_RATIO
        # A larger gear has a wider face, and so gives back about half of its size.
        found += [
            _Estimate(diameter * (gear / gears[0]) ** 0.5, last._replace(gear_teeth=gear), has_overlap)
            for gear in gears
        ]
    return found


def _estimates(specification: Specification, runner: Runner) -> list[_Estimate]:
    """Estimate each choice of teeth, spiral angle and cutter, and list them from the smallest."""
    pairs = list(_tooth_pairs(specification))
    if not pairs:
        fixed = " and ".join(
            f"{key} = {specification.pair[key]}"
            for key in ("pinion_teeth", "gear_teeth")
            if key in specification.pair
        )
        raise InputError(f"ratio: no teeth come within 2% of {specification.ratio:g} with {fixed}")
    tasks = [
        (specification, pinion, [gear for _, gear in own])
        for pinion, own in itertools.groupby(pairs, lambda z: z[0])
    ]
    results = {}
    with progress_bar("Sizing", len(tasks)) as advance:
        for number, result in runner(_estimates_of, enumerate(tasks)):
            results[number] = result
            advance(1)
    every = [each for number in sorted(results) for each in results[number]]
    found = [each for each in every if isinstance(each, _Estimate)]
    if not found:
        raise InputError(f"no such set can be made and rated: {Counter(every).most_common(1)[0][0]}")
    if "spiral_angle" not in specification.pair:
        found = [each for each in found if each.has_overlap] or found
    return sorted(found, key=lambda each: each.diameter)


def _fault(prepared: PreparedSet) -> str | None:
    """Say what is wrong with the teeth as they are cut, if anything is."""
    if warnings := [each for side in SIDES for each in prepared.tooth_warnings[side]]:
        return warnings[0].removesuffix(".")
    for check in checks_before_optimising(prepared):
        if not (check.holds or (check.member == "pinion" and check.name in _OF_THE_FLANKS)):
            return f"{describe_fault(check)}; [cutting] states such limits"
    return None


class _Verdict(NamedTuple):
    """This is what came of cutting one choice."""

    draft: Draft | None
    fault: str | None  # of its teeth


def _cut(specification: Specification, draft: Draft) -> _Verdict:
    """Cut a draft, fit it to the slots that it gets, and cut it again."""
    prepared = prepare(draft.gears)
    is_undercut = any(each.code == "undercut" for side in SIDES for each in prepared.tooth_warnings[side])
    for _ in range(0 if is_undercut else _MOST_FITS):
        draft = fitted_to_slots(specification, as_cut(specification, draft, prepared), prepared)
        prepared = prepare(draft.gears)
        if as_cut(specification, draft, prepared).utilisation <= _WITHIN_SPARE:
            break
    fault = _fault(prepared)
    return _Verdict(draft, fault and f"Of {draft.name}: {fault}")


def _verdict_on(task: tuple[Specification, Choice]) -> _Verdict:
    """Size one choice exactly, with a profile shift if that helps and leaves the teeth sound."""
    specification, choice = task
    try:
        draft = smallest(specification, choice)
        if draft.utilisation > 1:
            return _Verdict(draft, None)
        if (better := shifted(specification, draft)) and not (verdict := _cut(specification, better)).fault:
            return verdict
        return _cut(specification, draft)
    except BevelsimError as error:
        return _Verdict(None, f"Of {choice.pinion_teeth}×{choice.gear_teeth}: {error}")


def _sound_drafts(specification: Specification, estimates: list[_Estimate], runner: Runner) -> list[Draft]:
    """Cut the choices from the smallest, until none that is left can come near the best. Each has other teeth."""
    sound: dict[tuple[int, int], Draft] = {}
    verdicts: list[_Verdict] = []
    while estimates and len(verdicts) < _MOST_CUT:
        # Undercut and narrow slots go with the pinion's teeth, the spiral angle and the cutter, whatever the gear.
        batch = list(
            {each.choice.pinion_teeth: each.choice for each in reversed(estimates[: 8 * _AT_ONCE])}.values()
        )
        batch = sorted(batch, key=[each.choice for each in estimates].index)[:_AT_ONCE]
        found = dict(runner(_verdict_on, enumerate((specification, choice) for choice in batch)))
        for number, choice in enumerate(batch):
            draft, fault = found[number]
            verdicts.append(found[number])
            teeth = choice.pinion_teeth, choice.gear_teeth
            if draft and not fault and draft.utilisation <= 1:
                sound[teeth] = min(draft, sound.get(teeth, draft), key=lambda each: each.diameter)
            estimates = [
                each
                for each in estimates
                if each.choice != choice and not (fault and _is_like(each.choice, choice))
            ]
        estimates = [each for each in estimates if _may_matter(each, sound)]
    if not sound:
        raise _refusal(specification, verdicts)
    return sorted(sound.values(), key=lambda each: each.diameter)


def _is_like(one: Choice, other: Choice) -> bool:
    return all(
        getattr(one, key) == getattr(other, key) for key in ("pinion_teeth", "spiral_angle", "cutter_ratio")
    )


def _may_matter(estimate: _Estimate, sound: dict[tuple[int, int], Draft]) -> bool:
    """Tell whether a choice may still be the chosen one, or is needed as a runner-up."""
    least = min((each.diameter for each in sound.values()), default=math.inf)
    known = sound.get((estimate.choice.pinion_teeth, estimate.choice.gear_teeth))
    if known:
        return estimate.diameter * _SAME_SIZE < known.diameter and estimate.diameter < _SAME_SIZE * least
    return len(sound) <= _RUNNERS_UP or estimate.diameter < _SURE_ESTIMATE * _SAME_SIZE * least


def _refusal(specification: Specification, verdicts: list[_Verdict]) -> InputError:
    """Name what keeps every set from serving."""
    drafts = [each.draft for each in verdicts if each.draft]
    if not drafts or any(each.utilisation <= 1 for each in drafts):
        faults = [each.fault for each in verdicts if each.fault]
        return InputError(f"no set that passes the rating has sound teeth. {faults[-1]}")
    strongest = min(drafts, key=lambda each: each.utilisation)
    fixed = [
        key for key in ("module", "face_width", "pinion_teeth", "gear_teeth") if key in specification.pair
    ]
    remedy = f"free the {' or the '.join(fixed)}" if fixed else "choose a stronger material or a shorter life"
    torque = specification.torque
    return InputError(
        f"no set passes the rating at {torque:g} N·m. The strongest, {strongest.name}, is "
        f"limited by {strongest.limit} to {torque / strongest.utilisation:.4g} N·m; {remedy}"
    )


def _too_large(specification: Specification, least: Draft) -> InputError:
    """Name what keeps the smallest set from being smaller."""
    cause = f", limited by {least.limit}; a stronger material or a shorter life would help"
    if "module" in specification.pair:
        cause = "; free the module, or fix a smaller one"
    return InputError(
        f"max_diameter: the smallest set that passes has a gear of {least.diameter:.1f} mm, and "
        f"{specification.max_diameter:g} mm is allowed. It is {least.name}{cause}"
    )


def _preference(specification: Specification, draft: Draft) -> tuple[float, bool, float]:
    """Order sets of one size: by the error of the ratio, then hunting teeth first, and then by size."""
    pinion, gear, *_ = draft.choice
    return round(abs(gear / pinion - specification.ratio), 6), math.gcd(pinion, gear) > 1, draft.diameter


@threadpool_limits.wrap(limits=1)
def best_sizes(specification: Specification, workers: int | None) -> list[Draft]:
    """Give the chosen set, and then the runners-up."""
    with local_workers(workers or min(usual_workers(_WORKER_BYTES), _AT_ONCE)) as runner:
        drafts = _sound_drafts(specification, _estimates(specification, runner), runner)
    least = drafts[0]
    most = specification.max_diameter or math.inf
    if least.diameter > most:
        raise _too_large(specification, least)
    drafts = [each for each in drafts if each.diameter <= most]
    alike = [each for each in drafts if each.diameter <= _SAME_SIZE * least.diameter]
    alike.sort(key=lambda each: _preference(specification, each))
    return [*alike, *drafts[len(alike) :]][: 1 + _RUNNERS_UP]
