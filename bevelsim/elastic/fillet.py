"""The root fillet that the rounded edge of the blade cuts.

Each point of that edge lies on a straight blade that touches it there, and cuts what that blade would cut.
So the fillet comes from the flank's own generated kernel, with the blade's angle going on to 90°.
"""

import numpy as np

from bevelsim.contact.flanks import CutFlank, edge_run, machine_terms
from bevelsim.errors import SolverError
from bevelsim.gearset.basic_settings import BLADE_SIDE
from bevelsim.kernels.milling import profile, surfaces

_POINTS = 60


def fillet_points(flank: CutFlank, stations: np.ndarray) -> np.ndarray:
    """Azimuth and height by station and point, from the slot's bottom up to the blade's straight part."""
    settings, record = flank.settings, flank.milled.copy()
    starts = flank.points(stations, np.maximum(flank.lowest(stations), 0) + 0.2 * record["module"])[:, 6:]
    parameters, points = np.ascontiguousarray(starts), []
    # Dense toward the flank, where the fillet runs fastest.
    for angle in settings.blade_angle + (90 - settings.blade_angle) * np.linspace(0, 1, _POINTS) ** 1.6:
        run = edge_run(flank.edge_radius, angle)
        radius = settings.point_radius + BLADE_SIDE[flank.side] * (
            run - edge_run(flank.edge_radius, settings.blade_angle)
        )
        record["fixed"] = machine_terms(
            settings.model_copy(update={"blade_angle": angle, "point_radius": radius}), flank.side
        )
        rows = np.vstack(
            [
                profile(record[()], at, np.array([run]), *start)
                for at, start in zip(stations, parameters, strict=True)
            ]
        )
        if np.isnan(rows).any():
            raise SolverError(f"the fillet of the {flank.member}'s {flank.side} flank was not found")
        parameters = np.ascontiguousarray(rows[:, :2])
        x, y = surfaces(record["fixed"], parameters)[:, :2].T
        points.append(np.column_stack([np.arctan2(y, x), rows[:, 2]]))
    return np.stack(points[::-1], axis=1)
