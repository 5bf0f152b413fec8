"""The highest and lowest transmission error between the sampled positions, hand-overs included."""

import math

import numpy as np

from bevelsim.kernels.jit import inner, kernel
from bevelsim.kernels.path import start_between
from bevelsim.kernels.records import CONTACT, SOLVED, Assembled, Contacts, Mesh
from bevelsim.kernels.sharing import share_load
from bevelsim.kernels.solver import SIDES, touch
from bevelsim.kernels.vectors import Floats, Grid

_GOLDEN = (3.0 - math.sqrt(5.0)) / 2.0
_ACCURACY = 2e-4  # of the peak-to-peak value


@inner
def _lead_at(
    mesh: Mesh, path: Contacts, steps: int, torque: float, index: float, pairs: Contacts, sides: Grid
) -> float:
    """The gear's lead at a fractional index of the path, solved afresh. NaN if a solver fails."""
    below = math.floor(index)
    share, count = index - below, 0
    for i in range(below % steps, len(path) - 1, steps):
        before, after = path[i], path[i + 1]
        if before.approach < 0.0 and after.approach < 0.0:
            continue
        roll = before.roll + share * (after.roll - before.roll)
        # Where the contact changes its kind within the step, start from each side and keep the sooner.
        smooth, best = (
            before.edges == after.edges and max(before.iterations, after.iterations) <= 4,
            -math.inf,
        )
        for side in range(1 if smooth else 2):
            trial = pairs[count + 1]
            start_between(trial, roll, before, after, share if smooth else float(side))
            if touch(mesh, trial, sides, math.inf) == SOLVED and trial.lead > best:
                pairs[count], best = trial, trial.lead
        if best == -math.inf:
            return math.nan
        count += 1
    return share_load(mesh, pairs[:count], 0, 1, torque) if count else math.nan


@kernel
def extreme_lead(assembled: Assembled, path: Contacts, leads: Floats, torque: float, sign: float) -> float:
    """The highest lead (sign +1) or the lowest (−1), by golden section around each sampled peak.

    `leads` and the path's loads are those of `share_loads` at this torque.
    """
    mesh = assembled[()]
    steps = len(leads)
    pairs, sides = np.empty(len(path) // steps + 3, CONTACT), np.empty((SIDES, 3))
    best, worst = -math.inf, math.inf
    for lead in leads:
        best, worst = max(best, sign * lead), min(worst, sign * lead)
    tolerance = max(_ACCURACY * (best - worst), 1e-10)

    for step in range(steps):
        left, peak, right = sign * leads[step - 1], sign * leads[step], sign * leads[(step + 1) % steps]
        if peak < max(left, right) or 2.0 * peak - min(left, right) < best:
            continue
        low, middle, high = step - 1.0, float(step), step + 1.0
        while peak - min(left, right) > tolerance and high - low > 1e-6:
            rightward = high - middle > middle - low
            index = middle + _GOLDEN * ((high if rightward else low) - middle)
            value = sign * _lead_at(mesh, path, steps, torque, index, pairs, sides)
            if math.isnan(value):
                return math.nan
            if value > peak:
                index, value, middle, peak, rightward = middle, peak, index, value, not rightward
            if rightward:
                high, right = index, value
            else:
                low, left = index, value
        best = max(best, peak)
    return sign * best
