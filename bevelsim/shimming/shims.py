"""From the estimated errors to the shims that best restore pattern and backlash."""

import itertools
from collections.abc import Sequence

import numpy as np

from bevelsim.errors import InputError
from bevelsim.gearset.inches import backlash_in_inches
from bevelsim.gearset.model import MATING_SIDE
from bevelsim.shimming.estimate import CONFIDENCE, Estimate, estimate
from bevelsim.shimming.fitting import Fit, fit
from bevelsim.shimming.result import Adjustment, Move, Offsets, Rolled, Rolls
from bevelsim.shimming.tester import (
    BACKLASH,
    CENTRES,
    DRIVE_OF,
    GEAR_AXIAL,
    OFFSET,
    PINION_AXIAL,
    SHAFT_ANGLE,
    SHIMMED,
    Tester,
)
from bevelsim.shimming.trials import Readings, Trial, readings_of
from bevelsim.shimming.wording import shim_move, shop_length

_GOOD_CENTRE = 0.04  # a miss of x or y, as a share of the flank
_GOOD_BACKLASH = 0.15  # of the wanted one
_VAGUE = 0.025  # modules: an error that is known no better than this is not really known


def backlash_doubts(tester: Tester, trials: Sequence[Trial]) -> list[str]:
    """Warnings of measured backlashes that look like inches. One that no set could have is refused."""
    doubts = []
    for trial in trials:
        if trial.backlash is None:
            continue
        if abs(trial.backlash) > tester.module:
            raise InputError(
                f"backlash: {trial.backlash:g} mm is more than a module, so the teeth would not meet. It is in mm, "
                "unless it has a unit: 18 hundredths of a mm are 0.18, and 8 thousandths of an inch are 0.008in"
            )
        if not trial._backlash_has_unit:
            doubts += backlash_in_inches("backlash", trial.backlash, tester.wanted[BACKLASH])
    return list(dict.fromkeys(doubts))


def best_move(tester: Tester, errors: np.ndarray, step: float | None) -> np.ndarray:
    """The change in E, P, G and alpha by which shims best restore the wanted readings.

    Only P and G change, and by whole shims if their `step` is given, in mm.
    """
    wanted = tester.wanted
    allowed = np.full(len(wanted), _GOOD_CENTRE)
    allowed[BACKLASH] = max(_GOOD_BACKLASH * wanted[BACKLASH], 0.002 * tester.module)

    def misses_at(trial: np.ndarray) -> np.ndarray:
        return (tester.read(trial) - wanted) / allowed

    start = errors.copy()
    start[SHIMMED] = 0
    found = fit(tester, misses_at, start, SHIMMED)
    shims = (found.errors - errors)[SHIMMED]
    if step:
        shims = _in_whole_steps(shims, step, found)
    move = np.zeros(4)
    move[SHIMMED] = np.round(shims, 9) + 0.0  # adding 0 turns −0 into 0
    return move


def _in_whole_steps(shims: np.ndarray, step: float, found: Fit) -> np.ndarray:
    """P and G trade against each other, so the nearest steps need not be the best: try those around them."""
    around = list(itertools.product(range(-2, 3), repeat=2))
    options = (np.round(shims / step) + around) * step
    return min(options, key=lambda option: np.linalg.norm(found.misses + found.rates @ (option - shims)))


def _is_restored(tester: Tester, errors: np.ndarray) -> bool:
    """Whether pattern and backlash at these errors are as good as the wanted ones."""
    misses = np.abs(tester.read(errors) - tester.wanted)
    good_backlash = max(_GOOD_BACKLASH * tester.wanted[BACKLASH], 0.005 * tester.module)
    return bool(misses[CENTRES].max() <= _GOOD_CENTRE and misses[BACKLASH] <= good_backlash)


def _housing_faults(tester: Tester, found: Estimate) -> list[str]:
    """The errors that no shim can mend, in words."""
    faults = []
    offset = found.errors[OFFSET]
    if abs(offset) > max(found.uncertainty[OFFSET], 0.002 * tester.module):
        size = shop_length(tester.design.gears, offset)
        side = "raises" if offset > 0 else "lowers"
        faults.append(f"an offset of {size}, to the side that {side} the pinion's spiral angle")
    angle = found.errors[SHAFT_ANGLE]
    if angle:
        way = "large" if angle > 0 else "small"
        faults.append(f"a shaft angle that is {abs(angle):.2f}° too {way}")
    return faults


def _vagueness_note(vague: list[str], never_read: np.ndarray) -> str:
    """Which errors the readings leave open, and what would fix them. `never_read` has a flag for each reading."""
    remedies = []
    if never_read[BACKLASH]:
        remedies.append("measure the backlash")
    if never_read[CENTRES].any():
        remedies.append("read the other flank too")
    remedy = " and ".join(remedies) or "give E if it is known, or add the next trial to this one"
    *others, last = vague
    if others:
        return f"These readings cannot separate {', '.join(others)} and {last}: {remedy}."
    return f"These readings cannot fix {last} closely: {remedy}."


def _diagnosis(tester: Tester, found: Estimate, seen: Readings, is_restored: bool) -> list[str]:
    """What the fitter should know beside the move."""
    notes = []
    if found.is_doubtful:
        notes.append(
            f"The readings contradict each other, {found.worst} most of all. The uncertainties are widened for "
            "that; read again before you change a shim."
        )

    if faults := _housing_faults(tester, found):
        cause = f"The housing has {' and '.join(faults)}. No shim can mend that."
        if is_restored:
            notes.append(f"{cause} The move above makes up for it well enough.")
        else:
            notes.append(f"{cause} The move above is the best compromise; a cure means the housing.")
    elif not is_restored:
        notes.append(
            "The move above is the best compromise: it does not bring pattern and backlash fully back."
        )

    never_read = np.isnan(seen.values).all(axis=0)
    vague = [
        key for key, value in zip("EPG", found.uncertainty, strict=False) if value > _VAGUE * tester.module
    ]
    if vague:
        notes.append(_vagueness_note(vague, never_read))
    if never_read[BACKLASH]:
        notes.append("The predicted backlash is a guess, as none was measured. Check it after the move.")
    return notes


def _offsets(values: np.ndarray, with_angle: bool) -> Offsets:
    E, P, G, alpha = values.tolist()
    return Offsets(E, P, G, alpha if with_angle else None)


def advise(
    tester: Tester,
    trials: Sequence[Trial],
    reading_errors: tuple[float, float],
    offset: float | None,
    step: float | None,
) -> Adjustment:
    """Estimate the assembly's errors from the trials, and find the shims that best make up for them.

    Args:
        tester: The gear set, under the load at which it was rolled.
        trials: What the fitter saw, the latest last.
        reading_errors: The ± of a centre, as a share of the flank, and that of the backlash, in mm.
        offset: E in mm, if it is known.
        step: The step in thickness of the shims at hand, in mm.
    """
    gears = tester.design.gears
    seen = readings_of(trials, tester.wanted, *reading_errors)
    found = estimate(tester, trials, seen, offset)
    move = best_move(tester, found.errors, step)
    errors_left = found.errors + move
    rolls = Rolls(
        now=tester.roll_both(found.errors),
        after=tester.roll_both(errors_left),
        ideal=tester.roll_both(np.zeros(4)),
    )

    advice = [
        shim_move(gears, "P", move[PINION_AXIAL]),
        shim_move(gears, "G", move[GEAR_AXIAL]),
        *_diagnosis(tester, found, seen, _is_restored(tester, errors_left)),
    ]
    warnings = [
        f"After the move, on the gear's {MATING_SIDE[result.drive]} flank: {warning}"
        for result in rolls.after
        for warning in result.warnings
    ]
    if (seen.values[:, BACKLASH] < 0).any():
        warnings.append("A negative backlash cannot be measured; it was taken as an overlap of the teeth.")
    deflections = {
        flank: result.mounting
        for flank, result in zip(DRIVE_OF, rolls.now, strict=True)
        if result.mounting and result.torque_nm
    }
    blames_angle = bool(found.errors[SHAFT_ANGLE])
    return Adjustment(
        name=gears.title,
        errors=_offsets(found.errors, blames_angle),
        uncertainty=_offsets(found.uncertainty, blames_angle),
        confidence=CONFIDENCE,
        move=Move(*move[SHIMMED].tolist()),
        predicted=Rolled.of(*rolls.after),
        wanted=Rolled.of(*rolls.ideal),
        advice=advice,
        warnings=warnings,
        mounting=deflections or None,
        _seen=seen.values[-1],
        _rolls=rolls,
    )
