"""The tolerance window: how far the errors may go before a limit is passed."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bevelsim.analysis.load_cautions import EDGE_MARGIN
from bevelsim.analysis.scalars import SCALARS, Limits, broken_limits
from bevelsim.assembly.fitting import REACH
from bevelsim.assembly.result import Range, Window
from bevelsim.assembly.tester import Tester
from bevelsim.contact.mesh import Misalignment
from bevelsim.errors import InputError, MeshError

NO_MESH, NO_LIMIT = "the teeth do not meet", "the end of the search"
_INSIDE_POINTS = 150


@dataclass(frozen=True)
class Judge:
    tester: Tester
    drives: tuple[str, ...]
    limits: Limits

    def values(self, errors: np.ndarray) -> list[dict[str, float]]:
        """The limited results of each drive. The backlash is the one that a fitter measures."""
        results = [self.tester.run(errors, drive) for drive in self.drives]
        return [
            {
                key: result._backlash_at_rest if key == "backlash_mm" else SCALARS[key].read(result)
                for key in self.limits
            }
            for result in results
        ]

    def fault(self, errors: np.ndarray) -> str:
        """The first limit that is passed, or nothing."""
        try:
            return next(
                (key for values in self.values(errors) for key in broken_limits(values, self.limits)), ""
            )
        except MeshError:
            return NO_MESH


def _last_good(fault_at: Callable[[float], str], good: float, bad: float, fault: str) -> tuple[float, str]:
    for _ in range(9):
        middle = (good + bad) / 2
        if found := fault_at(middle):
            bad, fault = middle, found
        else:
            good = middle
    return good, fault


def _reach(judge: Judge, direction: np.ndarray) -> tuple[float, str]:
    """In modules. It walks out in short steps, because a result can pass its limit and come back."""
    good = 0.0
    for size in np.geomspace(0.0005, REACH, 40).tolist():
        if fault := judge.fault(size * direction):
            return _last_good(lambda trial: judge.fault(trial * direction), good, size, fault)
        good = size
    return good, NO_LIMIT


def _common_share(judge: Judge, ends: np.ndarray) -> tuple[float, str]:
    """The share of each range that holds at the box's corners, edges and faces, and at points inside it."""
    lattice = sorted(itertools.product((-1, 0, 1), repeat=4), key=lambda point: -np.count_nonzero(point))
    points = np.vstack([lattice, np.random.default_rng(0).uniform(-1, 1, (_INSIDE_POINTS, 4))])
    points *= np.where(points < 0, -ends[:, 0], ends[:, 1])
    share, reason = 1.0, NO_LIMIT
    for _ in range(6):  # a smaller box has other points, so go round until all hold
        before = share
        for point in points:
            if fault := judge.fault(share * point):
                share, reason = _last_good(lambda trial: judge.fault(trial * point), 0.0, share, fault)  # noqa: B023
        if share == before:
            break
    return share, reason


def _unbounded_edge(judge: Judge, together: dict[str, Range]) -> list[str]:
    """A limit on the flank's stress alone can be kept by moving the load onto an edge."""
    limit = judge.limits.get("contact_stress_mpa") or judge.limits.get("contact_stress_off_tips_mpa")
    if limit is None or "edge_stress_mpa" in judge.limits:
        return []
    corners = itertools.product(*((each.min, each.max) for each in together.values()))
    results = [judge.tester.run(corner, drive) for corner in corners for drive in judge.drives]
    if results[0].edge_stress_mpa is None:
        return [
            "The contact stress is Hertz's, which understates the pressure on an edge; the line model gives both."
        ]
    highest = max(result._highest_stress for result in results)
    if highest <= EDGE_MARGIN * limit.high:
        return []
    return [
        f"The limit holds for the stress on the flank. Within the window, that on an edge reaches {highest:.0f} MPa; "
        "bound it with max_edge_stress (--max-edge-stress)."
    ]


def tolerance_window(judge: Judge) -> Window:
    tester, keys = judge.tester, Misalignment._fields
    without_errors = [tester.run(np.zeros(4), drive) for drive in judge.drives]
    if "edge_stress_mpa" in judge.limits and without_errors[0].edge_stress_mpa is None:
        reason = "the hertz model has no stress on an edge"
        remedy = (
            "use the line model"
            if tester.model == "hertz"
            else "it stands in, as these teeth cannot be meshed"
        )
        raise InputError(f"max_edge_stress: {reason}; {remedy}")
    for drive, values in zip(judge.drives, judge.values(np.zeros(4)), strict=True):
        for key in broken_limits(values, judge.limits):
            found = "there is edge contact" if key == "edge_contact" else f"{key} is {values[key]:.4g}"
            raise InputError(
                f"there is no window: even without errors, {found} with the {drive} flank driving"
            )

    alone = {}
    for key, direction in zip(keys, np.diag(tester.scales), strict=True):
        (low, low_reason), (high, high_reason) = _reach(judge, -direction), _reach(judge, direction)
        alone[key] = Range(
            -low * float(direction.sum()), high * float(direction.sum()), low_reason, high_reason
        )
    share, reason = _common_share(judge, np.array([(each.min, each.max) for each in alone.values()]))
    together = {key: Range(share * each.min, share * each.max, reason, reason) for key, each in alone.items()}
    warnings = [warning for result in without_errors for warning in result.warnings]
    warnings += _unbounded_edge(judge, together)
    name = tester.design.gears.title
    return Window(
        name,
        tester.torque,
        list(judge.drives),
        judge.limits,
        alone,
        together,
        list(dict.fromkeys(warnings)),
        judge,
    )
