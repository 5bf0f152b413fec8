"""The pattern of an analysis on a fixed grid of cells, for storing."""

import numpy as np

from bevelsim.analysis.result import Analysis
from bevelsim.contact.mesh import flank_grid
from bevelsim.contact.pattern import MAP_CELLS, gap_map


def cell_centres(count: int) -> np.ndarray:
    return (np.arange(count) + 0.5) / count


def pattern_maps(result: Analysis) -> tuple[np.ndarray, np.ndarray]:
    """Whether each cell lies in the pattern, and the highest pressure that it meets."""
    run = result._run
    if result.torque_nm:
        return result.pressure_map_mpa > 0, result.pressure_map_mpa
    grid = flank_grid(run.design.blank, run.flanks.gear, *map(cell_centres, MAP_CELLS))
    return gap_map(run.flanks, run.running, run.case.compound, grid) < 1, np.zeros(MAP_CELLS)
