"""From the estimated errors to the shims that best restore pattern and backlash."""

import itertools
from collections.abc import Sequence

import numpy as np

from bevelsim.errors import InputError
from bevelsim.gearset.inches import backlash_in_inches
from bevelsim.gearset.model import MATING_SIDE
from bevelsim.shimming.estimate import CONFIDENCE, Estimate, estimate
from bevelsim.shimming.fitting import fit
from bevelsim.shimming.result import Adjustment, Move, Offsets, Rolled
from bevelsim.shimming.tester import DRIVE_OF, Tester
from bevelsim.shimming.trials import Trial
from bevelsim.shimming.wording import shim_move, shop_length

_GOOD_CENTRE = 0.04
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
            doubts += backlash_in_inches("backlash", trial.backlash, tester.wanted[-1])
    return list(dict.fromkeys(doubts))


def best_move(tester: Tester, errors: np.ndarray, wanted: np.ndarray, step: float | None) -> np.ndarray:
    """The change in E, P, G and alpha that shims can make: the best one, in whole steps if there is a step."""
    allowed = np.append([_GOOD_CENTRE] * 4, max(_GOOD_BACKLASH * wanted[-1], 0.002 * tester.module))

    def misses_at(trial: np.ndarray) -> np.ndarray:
        return (tester.read(trial) - wanted) / allowed

    found = fit(tester, misses_at, errors * (1, 0, 0, 1), [1, 2])
    move = (found.errors - errors)[1:3]
    if step:  # P and G trade against each other, so the nearest steps need not be the best
        options = (np.round(move / step) + list(itertools.product(range(-2, 3), repeat=2))) * step
        move = min(options, key=lambda option: np.linalg.norm(found.misses + found.rates @ (option - move)))
    return np.array([0, *np.round(move, 9) + 0.0, 0])


def _diagnosis(tester: Tester, found: Estimate, seen: np.ndarray, is_restored: bool) -> list[str]:
    gears = tester.design.gears
    errors = found.errors
    uncertainty = found.uncertainty
    notes = []
    if found.is_doubtful:
        notes.append(
            f"The readings contradict each other, {found.worst} most of all. The uncertainties are widened for "
            "that; read again before you change a shim."
        )
    causes = []
    if abs(errors[0]) > max(uncertainty[0], 0.002 * tester.module):
        side = "raises" if errors[0] > 0 else "lowers"
        causes.append(
            f"an offset of {shop_length(gears, errors[0])}, to the side that {side} the pinion's spiral angle"
        )
    if errors[3]:
        causes.append(
            f"a shaft angle that is {abs(errors[3]):.2f}° too {'large' if errors[3] > 0 else 'small'}"
        )
    if causes:
        outcome = (
            "makes up for it well enough"
            if is_restored
            else "is the best compromise; a cure means the housing"
        )
        notes.append(
            f"The housing has {' and '.join(causes)}. No shim can mend that. The move above {outcome}."
        )
    elif not is_restored:
        notes.append(
            "The move above is the best compromise: it does not bring pattern and backlash fully back."
        )

    vague = [key for key, value in zip("EPG", uncertainty, strict=False) if value > _VAGUE * tester.module]
    if vague:
        never = np.isnan(seen[:, 0]).all(axis=0)
        remedies = ["measure the backlash"] * int(never[4]) + ["read the other flank too"] * int(
            never[:4].any()
        )
        remedy = " and ".join(remedies) or "give E if it is known, or add the next trial to this one"
        what = (
            f"separate {', '.join(vague[:-1])} and {vague[-1]}"
            if len(vague) > 1
            else f"fix {vague[0]} closely"
        )
        notes.append(f"These readings cannot {what}: {remedy}.")
    if np.isnan(seen[:, 0, 4]).all():
        notes.append("The predicted backlash is a guess, as none was measured. Check it after the move.")
    return notes


def advise(
    tester: Tester,
    trials: Sequence[Trial],
    reading_errors: tuple[float, float],
    offset: float | None,
    step: float | None,
) -> Adjustment:
    gears = tester.design.gears
    wanted = tester.wanted
    seen = np.array([trial.readings(wanted, *reading_errors) for trial in trials])
    found = estimate(tester, trials, seen, offset)
    move = best_move(tester, found.errors, wanted, step)
    now, after, ideal = (
        [tester.roll(errors, flank) for flank in DRIVE_OF]
        for errors in (found.errors, found.errors + move, np.zeros(4))
    )
    left = np.abs(tester.read(found.errors + move) - wanted)
    is_restored = left[:4].max() <= _GOOD_CENTRE and left[4] <= max(
        _GOOD_BACKLASH * wanted[4], 0.005 * tester.module
    )
    warnings = [
        f"After the move, on the gear's {MATING_SIDE[result.drive]} flank: {warning}"
        for result in after
        for warning in result.warnings
    ]
    if (seen[:, 0, 4] < 0).any():
        warnings.append("A negative backlash cannot be measured; it was taken as an overlap of the teeth.")
    count = 4 if found.errors[3] else 3
    return Adjustment(
        name=gears.title,
        errors=Offsets(*found.errors[:count].tolist()),
        uncertainty=Offsets(*found.uncertainty[:count].tolist()),
        confidence=CONFIDENCE,
        move=Move(*move[1:3].tolist()),
        predicted=Rolled.of(*after),
        wanted=Rolled.of(*ideal),
        advice=[
            shim_move(gears, "P", move[1]),
            shim_move(gears, "G", move[2]),
            *_diagnosis(tester, found, seen, is_restored),
        ],
        warnings=warnings,
        mounting={f: r.mounting for f, r in zip(DRIVE_OF, now, strict=True) if r.mounting and r.torque_nm}
        or None,
        _seen=seen[-1, 0],
        _rolls=(now, after, ideal),
    )
