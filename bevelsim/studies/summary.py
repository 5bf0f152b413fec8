"""Counts and percentiles of a stored study."""

import collections
import math
from typing import Any

import numpy as np

from bevelsim.gearset.duty import Duty
from bevelsim.studies.hdf5_reader import Stored
from bevelsim.studies.result import Combination, Spread, StudySummary
from bevelsim.studies.work import STATUSES

PERCENTILES = {"min": 0, "p5": 5, "p50": 50, "p95": 95, "max": 100}
_MOST_COMBINATIONS = 100
_MOST_VALUES = 2_000_000  # percentiles of more cases than this come from a seeded sample of them


def _spread(stored: Stored, slabs: list[tuple[Any, ...]], cases: int) -> Spread:
    spread = {}
    for name in stored.results:
        rng = np.random.default_rng(0)
        parts = []
        for slab in slabs:
            values = np.ravel(stored.file[name][slab])
            values = values[~np.isnan(values)]
            if cases > _MOST_VALUES and len(values):
                values = np.append(
                    values[rng.random(len(values)) < _MOST_VALUES / cases], (values.min(), values.max())
                )
            parts.append(values)
        if len(values := np.concatenate(parts)):
            spread[name] = dict(
                zip(PERCENTILES, np.percentile(values, [*PERCENTILES.values()]).tolist(), strict=True)
            )
    return spread


def _share_within(stored: Stored, slabs: list[tuple[Any, ...]], cases: int) -> float | None:
    if "within_limits" not in stored.file:
        return None
    return sum(int(np.sum(stored.file["within_limits"][slab])) for slab in slabs) / cases


def _combinations(stored: Stored) -> list[Combination]:
    axes = stored.plan.axes
    samples = stored.plan.file.samples
    found = []
    if "sample" in axes and 1 < math.prod(stored.shape[:-1]) <= _MOST_COMBINATIONS:
        for place in np.ndindex(stored.shape[:-1]):
            slabs = [
                (*place, slice(start, start + _MOST_VALUES)) for start in range(0, samples, _MOST_VALUES)
            ]
            at = {key: axes[key][index] for key, index in zip(axes, place, strict=False)}
            found.append(
                Combination(at, _spread(stored, slabs, samples), _share_within(stored, slabs, samples))
            )
    return found


def summarise(stored: Stored) -> StudySummary:
    plan = stored.plan
    file = stored.file
    slabs = list(stored.slabs())
    statuses = np.zeros(len(STATUSES), int)
    examples: dict[int, str] = {}
    warned: collections.Counter[str] = collections.Counter()
    for slab in slabs:
        status = np.ravel(file["status"][slab])
        message = np.ravel(file["message"][slab])
        statuses += np.bincount(status, minlength=len(STATUSES))
        for code in set(status.tolist()) - {0} - set(examples):
            examples[code] = stored.message(message[np.argmax(status == code)])
        for index, count in zip(*np.unique(message[status == 0], return_counts=True), strict=True):
            warned.update(dict.fromkeys(stored.message(index).splitlines(), int(count)))

    def of_all(count: int) -> str:
        return f"{count:,} of {plan.cases:,} cases"

    warnings = [
        f"{of_all(statuses[code])} failed. The first: {reason}." for code, reason in sorted(examples.items())
    ]
    warnings += [f"{of_all(count)}: {text}" for text, count in warned.most_common()]
    if not stored.is_current:
        warnings.insert(
            0,
            f"These results are old: an earlier or other version of bevelsim ({stored.code}) made them, by the "
            f"{plan.file.model} model. To renew them, run the study again and overwrite them (--overwrite).",
        )
    notes = ["The blank and the machine settings were derived anew for each design."] * plan.derives_anew
    duty = plan.file.rating or plan.gears.rating or Duty()
    if not duty.states_speed and np.any(plan.file.sweep.get("torque", 0)):
        notes.append(
            f"AGMA's stresses are for an assumed {duty.speed_rpm:g} rpm; give speed_rpm in [rating]."
        )
    return StudySummary(
        path=str(stored.path),
        name=plan.gears.title,
        model=plan.file.model,
        code=stored.code,
        is_current=stored.is_current,
        axes={key: len(values) for key, values in plan.axes.items()},
        cases=plan.cases,
        solved=int(statuses[0]),
        failed={STATUSES[code]: int(statuses[code]) for code in sorted(examples)},
        percentiles=_spread(stored, slabs, plan.cases),
        share_within_limits=_share_within(stored, slabs, plan.cases),
        combinations=_combinations(stored),
        notes=notes,
        warnings=warnings,
        _labels={name: stored.label(name) for name in stored.results},
    )
