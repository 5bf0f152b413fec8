"""The housing's walls, oil bath and heat balance."""

import math
from typing import Any

from bevelsim.elements import housing
from bevelsim.gearbox.model import Housing
from bevelsim.gearbox.stages import Sizes
from bevelsim.shafts.findings import Findings


def check_housing(
    findings: Findings,
    given: Housing,
    stages: list[Sizes],
    pitch_speeds: list[float],
    power: float,
    efficiency: float,
) -> dict[str, Any]:
    distance = given.centre_distance or stages[-1].centre_distance
    fastest = max(pitch_speeds)
    (lower, upper) = housing.walls(distance)
    gap = housing.gap_to_wall(fastest)
    for name, size, least, source in (
        ("lower wall", given.lower_wall, lower, "0.025·a + 3"),
        ("upper wall", given.upper_wall, upper, "0.02·a + 3"),
        ("gap to the gears", given.gap, gap, "2.5·v + 10"),
    ):
        if size:
            findings.at_least(name, size, least, "mm", source)

    dips = [depths * stages[0].tooth_depth for depths in housing.DIP_IN_TOOTH_DEPTHS]
    if given.lubrication == "bath":
        findings.at_most("pitch speed in the bath", fastest, housing.BATH_SPEEDS[1], "m/s", "Usual limit")
        if fastest < housing.BATH_SPEEDS[0]:
            findings.warn(
                f"At {fastest:.2g} m/s the gears hardly splash, so the bearings need their own oil."
            )
        if given.dip:
            findings.at_least("least dip", given.dip, dips[0], "mm", "2 tooth depths")
            findings.at_most("most dip", given.dip, dips[1], "mm", "3 tooth depths")

    area = given.area_m2 or housing.agma_area(distance)
    allowed = given.max_temperature - given.ambient
    loss = power * (1 - efficiency)
    left = max(1 - given.cooler_kw / loss, 0) if loss else 0.0  # the share that the walls must shed
    needed = housing.cooling_area(left * power, efficiency, allowed, given.heat_transfer)
    source = "Heat balance" if given.area_m2 else "Heat balance, on AGMA's area"
    findings.at_most("temperature rise", allowed * needed / area, allowed, "K", source)
    return {
        "centre_distance": distance,
        "lower_wall": math.ceil(lower),
        "upper_wall": math.ceil(upper),
        "gap": gap,
        "dip": dips,
        "loss_kw": loss,
        "area_m2": area,
        "needed_area_m2": needed,
        "oil_temperature": given.ambient + allowed * needed / area,
    }
