"""The tables of a mounting's checks, and of the correction for its deflection."""

import math
from collections.abc import Sequence

from bevelsim.mounted.result import Compensation, MountingCheck
from bevelsim.output.sheet import Block, Sheet, fixed, label, sheet, significant
from bevelsim.output.sheets.contact import deflection_block, describe_speed
from bevelsim.shafting.findings import MOST_MARGIN, Check


def checks_block(checks: Sequence[Check]) -> Block:
    def margin(check: Check) -> str:
        size = (
            f"{check.margin:+.0%}"
            if check.margin < 9
            else f"×{check.margin + 1:.0f}" + "+" * (check.margin == MOST_MARGIN)
        )
        if math.isnan(check.value + check.limit):
            return "FAILS: no value"
        return size if check.passes else f"FAILS {size}"

    rows = [
        (
            label(c.part),
            c.name,
            significant(c.value, 3),
            f"{'≤' if c.bound == 'max' else '≥'} {significant(c.limit, 3)}",
            c.unit,
            margin(c),
            c.source,
        )
        for c in checks
    ]
    return Block(
        "Checks, the weakest first",
        "llrrlrl",
        rows,
        ("Part", "Check", "Value", "Limit", "", "Margin", "Source"),
    )


def verdict(checks: Sequence[Check]) -> str:
    failed = sum(not check.passes for check in checks)
    return (
        f"{failed} of {len(checks)} checks fail{'s' * (failed == 1)}."
        if failed
        else f"All {len(checks)} checks pass."
    )


@sheet.register
def _(result: MountingCheck) -> Sheet:
    parts = result.values[result.drive]
    rows = [
        (
            label(name),
            f"{v['at']:g}",
            fixed(v["radial_n"], 0),
            fixed(v["axial_n"], 0),
            significant(v["radial_stiffness"] / 1000, 3),
        )
        for name, v in parts.items()
        if "radial_n" in v
    ]
    blocks = [
        deflection_block(result.deflection),
        Block("Bearings", "lrrrr", rows, ("", "At\nmm", "Radial\nN", "Axial\nN", "Stiffness\nN/µm")),
        checks_block(result.checks),
    ]
    films = [
        f"{label(name)}: Sommerfeld number {v['sommerfeld']:.3g}, "
        f"Petroff's friction {v['friction']:.2g} and loss {v['loss_w']:.3g} W."
        for name, v in parts.items()
        if "sommerfeld" in v
    ]
    speed = describe_speed(result.speed_rpm, result.speed_is_assumed)
    title = f"{result.name}: mounting at {result.torque_nm:g} N·m and {speed}"
    return Sheet(
        f"{title}, pinion's {result.drive} flank driving",
        blocks,
        result.warnings,
        [*films, verdict(result.checks)],
    )


@sheet.register
def _(result: Compensation) -> Sheet:
    rows = [
        (
            name,
            *(
                f"{p.x:.2f}, {p.y:.2f}" if p else "–"
                for p in (each.no_load, each.loaded, each.loaded_in_reverse)
            ),
            fixed(each.te_arcsec, 1),
            significant(each._result._flank_stress, 3),
            "–" if each.edge_stress_mpa is None else significant(each.edge_stress_mpa, 3),
            fixed(each.backlash_mm, 3),
        )
        for name, each in result._outcomes.items()
    ]
    header = (
        "",
        "No load\nx, y",
        "Loaded\nx, y",
        "Reversed\nx, y",
        "TE\n″",
        "On the flank\nMPa",
        "On an edge\nMPa",
        "Backlash\nmm",
    )
    title = f"{result.name}: centring the pattern at {result.torque_nm:g} N·m, pinion's {result.drive} flank driving"
    return Sheet(
        title,
        [Block("Pattern centres and results", "lrrrrrrr", rows, header)],
        result.warnings,
        result.advice,
    )
