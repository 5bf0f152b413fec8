"""`analyze`."""

from bevelsim.analysis.case import DEFAULT_MODEL, checked_case
from bevelsim.analysis.design import prepare
from bevelsim.analysis.result import Analysis
from bevelsim.analysis.run import run_case
from bevelsim.gearset.model import MARKING_COMPOUND_MM
from bevelsim.gearset.storage import GearSetSource, load


def analyze(
    gears: GearSetSource,
    torque: float = 0,
    drive: str = "concave",
    E: float = 0,
    P: float = 0,
    G: float = 0,
    alpha: float = 0,
    positions: int = 32,
    compound: float = MARKING_COMPOUND_MM,
    model: str = DEFAULT_MODEL,
) -> Analysis:
    """Tooth bearing, transmission error, contact stress and backlash of one assembly.

    Args:
        gears: A gear set, the path of its file, or the name of a shipped set.
        torque: The pinion's, in N·m.
        drive: The pinion flank that carries the load, "concave" or "convex".
        E: Offset in mm, positive toward the side that raises the pinion's spiral angle.
        P: Growth of the pinion's mounting distance, in mm.
        G: Growth of the gear's mounting distance, in mm.
        alpha: Growth of the shaft angle, in degrees.
        positions: Roll angles in one pitch.
        compound: Thickness of the marking compound at no load, in mm.
        model: The load model: "line", "elastic" for root stress too, or "hertz" for the most speed.
    """
    case = checked_case(torque, drive, (E, P, G, alpha), positions, compound, model)
    return run_case(prepare(load(gears)), case)
