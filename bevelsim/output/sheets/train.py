"""The tables of a drivetrain's check."""

from bevelsim.output.sheet import Block, Sheet, label, sheet, significant
from bevelsim.output.sheets.shafts import checks_block, verdict
from bevelsim.train.result import Drivetrain


@sheet.register
def _(result: Drivetrain) -> Sheet:
    rows = [
        (label(name), significant(speed, 4), significant(torque, 4)) for name, speed, torque in result.shafts
    ]
    blocks = [Block("Shafts", "lrr", rows, ("", "Speed, rpm", "Torque, N·m")), checks_block(result.checks)]
    title = (
        f"{result.name}: {result.power_kw:g} kW, ratio {result.ratio:.4g}, each part in its worse direction"
    )
    return Sheet(title, blocks, result.warnings, [verdict(result.checks)])
