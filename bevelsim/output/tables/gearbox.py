"""The tables of a mounting's checks, and of a drivetrain's."""

import math
from collections.abc import Sequence

from bevelsim.gearbox.result import Drivetrain, MountingCheck
from bevelsim.output.layout import Block, Layout, fixed, label, significant
from bevelsim.output.tables.contact import deflection_block, describe_speed
from bevelsim.shafts.findings import MOST_MARGIN, Check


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


def mounting_check_layout(result: MountingCheck) -> Layout:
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
    return Layout(
        f"{title}, pinion's {result.drive} flank driving",
        blocks,
        result.warnings,
        [*films, verdict(result.checks)],
    )


def drivetrain_layout(result: Drivetrain) -> Layout:
    rows = [
        (label(name), significant(speed, 4), significant(torque, 4)) for name, speed, torque in result.shafts
    ]
    blocks = [Block("Shafts", "lrr", rows, ("", "Speed, rpm", "Torque, N·m")), checks_block(result.checks)]
    title = (
        f"{result.name}: {result.power_kw:g} kW, ratio {result.ratio:.4g}, each part in its worse direction"
    )
    return Layout(title, blocks, result.warnings, [verdict(result.checks)])
