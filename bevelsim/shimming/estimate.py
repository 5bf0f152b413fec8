"""From the readings of one or more trials to the errors of the assembly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from bevelsim.errors import InputError
from bevelsim.shimming.fitting import fit
from bevelsim.shimming.tester import READINGS, Tester
from bevelsim.shimming.trials import Trial

CONFIDENCE, SIGMAS = 0.95, 1.96  # of every ±, the readings' and the estimate's
# What is believed before any reading: the standard deviations of E, P, G and alpha, in modules.
_PRIOR = np.array([0.05, 0.1, 0.1, 0.1])
_DOUBTFUL, _IMPOSSIBLE = 0.01, 1e-5  # chances of so poor a fit from errors of reading alone


class Estimate(NamedTuple):
    errors: np.ndarray  # E, P, G and alpha at the last trial
    covariance: np.ndarray
    chance: float
    worst: str  # the reading that fits least

    @property
    def uncertainty(self) -> np.ndarray:
        return SIGMAS * np.sqrt(np.diag(self.covariance))

    @property
    def is_doubtful(self) -> bool:
        return self.chance < _DOUBTFUL


def _estimate(
    tester: Tester, trials: Sequence[Trial], seen: np.ndarray, start: np.ndarray, free: list[int]
) -> Estimate:
    values = seen[:, 0]
    sigmas = seen[:, 1] / SIGMAS
    taken = ~np.isnan(seen[:, 0])
    prior = (_PRIOR * tester.scales)[free]

    def misses_at(errors: np.ndarray) -> np.ndarray:
        model = np.array([tester.read(errors + trial.moved - trials[-1].moved) for trial in trials])
        # A backlash of 0 says only that the set binds.
        model[:, -1] = np.where(values[:, -1] == 0, np.maximum(model[:, -1], 0), model[:, -1])
        return np.append(((model - values) / sigmas)[taken], errors[free] / prior)

    found = fit(tester, misses_at, start, free)
    count = int(taken.sum())
    misses = found.misses[:count]
    freedom = max(count - len(free), 1)
    chance = float(chdtrc(freedom, misses @ misses))
    covariance = np.zeros((4, 4))
    # Where the teeth no longer meet, the fit has no rates. Such readings are refused for their misses.
    covariance[np.ix_(free, free)] = np.linalg.pinv(found.rates.T @ found.rates, rcond=1e-15, hermitian=True)
    if chance < _DOUBTFUL:  # the readings are worse than they were said to be
        covariance *= misses @ misses / freedom
    trial, reading = np.argwhere(taken)[np.argmax(np.abs(misses))]
    worst = READINGS[reading] + (f" at trial {trial + 1}" if len(trials) > 1 else "")
    return Estimate(found.errors, covariance, chance, worst)


def estimate(tester: Tester, trials: Sequence[Trial], seen: np.ndarray, offset: float | None) -> Estimate:
    """`seen` stacks each trial's `readings`. The shaft angle is blamed only if nothing else explains them."""
    free = [0, 1, 2] if offset is None else [1, 2]
    found = _estimate(tester, trials, seen, np.array([offset or 0, 0, 0, 0]), free)
    if found.is_doubtful:
        tilted = _estimate(tester, trials, seen, found.errors, [*free, 3])
        if not tilted.is_doubtful and abs(tilted.errors[3]) > tilted.uncertainty[3]:
            return tilted
    if found.chance < _IMPOSSIBLE:
        raise InputError(
            f"no assembly explains these readings; {found.worst} fits least. Check that toe and heel, or convex and "
            "concave, are not swapped, that the backlash is in mm"
            + (", that E is right" if offset is not None else "")
            + ", and that the file describes these gears"
        )
    return found
