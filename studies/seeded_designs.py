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


FAMILIES = ("formate", "hypoid", "completing", "formate hypoid", "completing formate hypoid", "hobbed")


def usual_of_family(family: str, seed: int) -> bevelsim.GearSet:
    """10 to 25 pinion teeth, a ratio up to 6, and an offset of 3% to 20% of the gear's diameter.

    The face-hobbed ones are those of `usual_design`, with 3, 5 or 7 blade groups.
    """
    if family == "hobbed":
        return usual_design(seed).replace(method="face hobbing", blade_groups=(3, 5, 7)[seed % 3])
    rng = np.random.default_rng([4, FAMILIES.index(family), seed])
    pinion_teeth = int(rng.integers(10, 26))
    least_ratio = 2.5 if "formate" in family else 2 if "hypoid" in family else 1.2
    gear_teeth = round(pinion_teeth * rng.uniform(least_ratio, 6))
    module = round(math.exp(rng.uniform(math.log(1.5), math.log(12))), 2)
    offset = round(rng.uniform(0.03, 0.2) * module * gear_teeth, 1) if "hypoid" in family else None
    return bevelsim.new(
        pinion_teeth,
        gear_teeth,
        module,
        offset=offset,
        spiral_angle=round(rng.uniform(25, 38) + 70 * (offset or 0) / (module * gear_teeth)),
        pinion_hand=str(rng.choice(["left", "right"])),
        formate="formate" in family,
        completing="completing" in family,
    )
