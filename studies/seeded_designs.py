"""Seeded designs within usual practice, each at its own rated torque."""

import math
from typing import Any

import numpy as np

import bevelsim
from bevelsim.elements.shafts import torque_of


def usual_design(seed: int) -> bevelsim.GearSet:
    """10 to 30 pinion teeth, a ratio of 1 to 5, and a spiral angle of 0° to 40°."""
    rng = np.random.default_rng([2, seed])
    pinion_teeth = int(rng.integers(10, 31))
    return bevelsim.new(
        pinion_teeth,
        round(pinion_teeth * rng.uniform(1, 5)),
        round(math.exp(rng.uniform(math.log(1.5), math.log(12))), 2),
        spiral_angle=round(max(rng.uniform(-4, 40), 0)),
        pinion_hand=str(rng.choice(["left", "right"])),
    )


def rated_torque(gears: bevelsim.GearSet) -> float:
    """The pinion torque, in N·m, that AGMA 2003 permits at 1000 rpm."""
    return torque_of(bevelsim.rate(gears, 100, 1000).rated_power_kw, 1000)


def working_cases(seed: int, gears: bevelsim.GearSet) -> list[dict[str, Any]]:
    """30% and 100% of the rated torque, without errors and with up to 0.03 modules of E, P and G."""
    rng = np.random.default_rng([3, seed])
    cases = []
    for share in (0.3, 1.0):
        for size in (0.0, 0.03, 0.03):
            errors = size * gears.pair.module * rng.uniform(-1, 1, 3)
            drive = str(rng.choice(["concave", "convex"]))
            case = {"torque": share * rated_torque(gears), "drive": drive}
            cases.append(case | dict(zip("EPG", errors.tolist(), strict=True)))
    return cases
