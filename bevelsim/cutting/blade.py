"""The edge of a blade."""

from bevelsim.degrees import tand

# The outside blade cuts the concave flank and the inside blade the convex one.
BLADE_SIDE = {"concave": 1.0, "convex": -1.0}


def edge_run(edge_radius: float, blade_angle: float) -> float:
    """From the blade's sharp tip to where its rounded edge begins."""
    return edge_radius * tand(45 - blade_angle / 2)
