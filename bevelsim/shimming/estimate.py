"""From the readings of one or more trials to the errors of the assembly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from bevelsim.errors import InputError
from bevelsim.shimming.fitting import fit
from bevelsim.shimming.tester import BACKLASH, OFFSET, READINGS, SHAFT_ANGLE, SHIMMED, Tester
from bevelsim.shimming.trials import Readings, Trial

CONFIDENCE = 0.95  # of every ±, the readings' and the estimate's
SIGMAS = 1.96  # standard deviations in such a ±
# What is believed before any reading: the standard deviations of E, P, G and alpha, in modules.
_PRIOR = np.array([0.05, 0.1, 0.1, 0.1])
# Chances of so poor a fit from errors of reading alone.
_DOUBTFUL = 0.01
_IMPOSSIBLE = 1e-5


class Estimate(NamedTuple):
    errors: np.ndarray  # E, P, G and alpha at the last trial
    covariance: np.ndarray
    chance: float  # of so poor a fit, by the chi-squared test
    worst: str  # the reading that fits least

    @property
    def uncertainty(self) -> np.ndarray:
        return SIGMAS * np.sqrt(np.diag(self.covariance))

    @property
    def is_doubtful(self) -> bool:
        return self.chance < _DOUBTFUL


def _estimate(
    tester: Tester, trials: Sequence[Trial], seen: Readings, start: np.ndarray, free: list[int]
) -> Estimate:
    """Fit the errors at the places `free` to the readings. The others stay as in `start`."""
    sigmas = seen.uncertainties / SIGMAS
    taken = ~np.isnan(seen.values)
    binds = seen.values[:, BACKLASH] == 0
    prior = (_PRIOR * tester.scales)[free]

    def misses_at(errors: np.ndarray) -> np.ndarray:
        model = np.array([tester.read(errors + trial.moved - trials[-1].moved) for trial in trials])
        # A backlash of 0 says only that the set binds.
        model[binds, BACKLASH] = np.maximum(model[binds, BACKLASH], 0)
        return np.append(((model - seen.values) / sigmas)[taken], errors[free] / prior)

    found = fit(tester, misses_at, start, free)
    count = int(taken.sum())
    misses = found.misses[:count]  # without those of the prior
    chi_squared = misses @ misses
    freedom = max(count - len(free), 1)
    chance = float(chdtrc(freedom, chi_squared))
    covariance = np.zeros((4, 4))
    # Where the teeth no longer meet, the fit has no rates. Such readings are refused for their misses.
    covariance[np.ix_(free, free)] = np.linalg.pinv(found.rates.T @ found.rates, rcond=1e-15, hermitian=True)
    if chance < _DOUBTFUL:  # the readings are worse than they were said to be
        covariance *= chi_squared / freedom
    trial, reading = np.argwhere(taken)[np.argmax(np.abs(misses))]
    worst = READINGS[reading]
    if len(trials) > 1:
        worst += f" at trial {trial + 1}"
    return Estimate(found.errors, covariance, chance, worst)


def estimate(tester: Tester, trials: Sequence[Trial], seen: Readings, offset: float | None) -> Estimate:
    """The errors at the last trial that best explain all the readings.

    `offset` is E in mm, if it is known. The shaft angle is blamed only if nothing else explains the readings.
    """
    free = [OFFSET, *SHIMMED] if offset is None else SHIMMED
    found = _estimate(tester, trials, seen, np.array([offset or 0, 0, 0, 0]), free)
    if found.is_doubtful:
        tilted = _estimate(tester, trials, seen, found.errors, [*free, SHAFT_ANGLE])
        if not tilted.is_doubtful and abs(tilted.errors[SHAFT_ANGLE]) > tilted.uncertainty[SHAFT_ANGLE]:
            return tilted
    if found.chance < _IMPOSSIBLE:
        check_offset = "" if offset is None else ", that E is right"
        raise InputError(
            f"no assembly explains these readings; {found.worst} fits least. Check that toe and heel, or convex and "
            f"concave, are not swapped, that the backlash is in mm{check_offset}, "
            "and that the file describes these gears"
        )
    return found
