"""The record of one slice across a line of contact."""

from typing import Annotated, Any

import numba
import numpy as np

SLICE = np.dtype(
    [
        ("place", "f8", 4),  # cone distance and height on the pinion, then on the gear
        ("point", "f8", 3),  # in the gear's frame
        ("rise", "f8", 3),  # of that point, per unit of the gear's height
        ("gap", "f8"),  # the least across the slice; infinite where the flanks do not face each other
        ("curvature", "f8"),  # of the gap, square to the line of contact
        (
            "to_edge",
            "f8",
        ),  # from the gap's lowest point to the nearer tip; negative where that point is past it
        ("edge_side", "f8"),  # +1 if that is the gear's tip, −1 if the pinion's
        ("to_end", "f8"),  # from the nearest toe or heel
        ("across", "f8"),  # distance square to the line, per unit of the gear's height
        ("length", "f8"),
        ("spacing", "f8"),  # its length in cone distance
        ("pinion_lever", "f8"),
        ("gear_lever", "f8"),
        # Filled in under load.
        ("force", "f8"),
        ("half_width", "f8"),
        ("low", "f8"),  # the heights on the gear between which it touches
        ("high", "f8"),
        ("pressure", "f8"),
        ("pressure_off_tips", "f8"),
    ],
    align=True,
)

Slice = Annotated[Any, numba.from_dtype(SLICE)]
Slices = Annotated[Any, numba.from_dtype(SLICE)[::1]]
Lines = Annotated[Any, numba.from_dtype(SLICE)[:, ::1]]  # by pair and slice
