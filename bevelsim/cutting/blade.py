"""The edge of a blade, in pieces: its main part, a Toprem and a Flankrem, and the rounding of its tip.

A depth runs along the cutter's axis from the plane of the tips. A reach runs from the point radius toward the tooth.
"""

import math
from typing import NamedTuple

from bevelsim.degrees import asind, cosd, sind, tand
from bevelsim.errors import InputError
from bevelsim.gearset.machine_settings import BladeShape
from bevelsim.kernels.generated import curved_edge

# The outside blade cuts the concave flank and the inside blade the convex one.
BLADE_SIDE = {"concave": 1.0, "convex": -1.0}


class Piece(NamedTuple):
    """An arc or a straight line, through a point of the edge."""

    depth: float
    reach: float
    angle: float
    curvature: float = 0.0

    def at(self, depth: float) -> "Piece":
        """The same piece, from its point at another depth."""
        try:
            reach, sine = curved_edge(self.depth, self.reach, math.radians(self.angle), self.curvature, depth)
        except ValueError:
            raise InputError(
                f"a blade's radius of {1 / self.curvature:g} mm is too small for its depth"
            ) from None
        return Piece(depth, reach, asind(sine), self.curvature)


def _curvature(radius: float) -> float:
    return 1 / radius if radius else 0.0


def main_edge(blade: BladeShape) -> Piece:
    """It touches the straight edge of the blade angle at `profile_depth`."""
    reach = blade.profile_depth * tand(blade.blade_angle)
    return Piece(blade.profile_depth, reach, blade.blade_angle, _curvature(blade.profile_radius))


def toprem(blade: BladeShape) -> Piece | None:
    """From the main edge to the tip. It relieves the tooth's root."""
    if not blade.toprem_depth:
        return None
    start = main_edge(blade).at(blade.toprem_depth)
    return start._replace(angle=start.angle - blade.toprem_angle, curvature=_curvature(blade.toprem_radius))


def flankrem(blade: BladeShape) -> Piece | None:
    """From the main edge onward. It relieves the tooth's tip."""
    if not blade.flankrem_depth:
        return None
    start = main_edge(blade).at(blade.flankrem_depth)
    return start._replace(
        angle=start.angle + blade.flankrem_angle, curvature=_curvature(blade.flankrem_radius)
    )


def rounding_start(blade: BladeShape, edge_radius: float) -> Piece:
    """The point where the tip's rounding leaves the edge."""
    relief = toprem(blade)
    point = main_edge(blade)
    for _ in range(20):  # the depth rests on the angle there
        depth = edge_radius * (1 - sind(point.angle))
        if abs(depth - point.depth) < 1e-12:
            break
        point = (relief if relief and depth < relief.depth else main_edge(blade)).at(depth)
    return point


def on_rounding(start: Piece, edge_radius: float, angle: float) -> Piece:
    """The straight edge that touches the tip's rounding where it has this angle."""
    reach = start.reach + edge_radius * (cosd(angle) - cosd(start.angle))
    return Piece(edge_radius * (1 - sind(angle)), reach, angle)


def edge_run(edge_radius: float, blade_angle: float) -> float:
    """Along a straight blade, from its sharp tip to where its rounding begins."""
    return edge_radius * tand(45 - blade_angle / 2)
