"""Exact points of a face-milled flank, from the code that SymPy generated. The contact kernels never call it."""

import math

import numpy as np

from bevelsim.kernels.flank import beyond, change_of_place, place_of, table_cell, tip_height
from bevelsim.kernels.generated import flank_surface
from bevelsim.kernels.jit import inner, kernel
from bevelsim.kernels.records import ROOT, Milled
from bevelsim.kernels.vectors import Envelope, Floats, Grid, Vector, cross, dot

_THETA_STEP = 0.3


@inner
def _envelope(fixed: Floats, theta: float, phi: float) -> tuple[Envelope, Vector]:
    """The one caller of the generated code, which numba would compile anew for each kind of caller and array."""
    return flank_surface(fixed, theta, phi)


@inner
def _is_real(flank: Milled, surface: Envelope) -> bool:
    """False on the envelope's second sheet, past the line where the cutter starts to undercut."""
    return dot(cross(surface[1], surface[2]), surface[3]) * flank.orientation > 0.0


@inner
def _guess(flank: Milled, cone_distance: float, height: float) -> tuple[float, float]:
    """Theta and phi near a place. Rows go with the root of the height, as phi does near the base cone."""
    lowest = beyond(flank, ROOT, cone_distance, 0.0)
    up = math.sqrt(max(0.0, (height - lowest) / (tip_height(flank, cone_distance) - lowest)))
    i, u = table_cell((cone_distance - flank.toe) / (flank.heel - flank.toe))
    j, v = table_cell(up)
    g = flank.guesses
    a = (1 - u) * (1 - v)
    b = (1 - u) * v
    c = u * (1 - v)
    d = u * v
    return (
        a * g[i, j, 0] + b * g[i, j + 1, 0] + c * g[i + 1, j, 0] + d * g[i + 1, j + 1, 0],
        a * g[i, j, 1] + b * g[i, j + 1, 1] + c * g[i + 1, j, 1] + d * g[i + 1, j + 1, 1],
    )


@inner
def _allowed_share(flank: Milled, d_theta: float, d_phi: float) -> float:
    """The share of a Newton step that is safe to take."""
    return 1.0 / max(1.0, max(abs(d_theta) / _THETA_STEP, abs(d_phi) / flank.roll_step))


@inner
def _locate(
    flank: Milled, cone_distance: float, height: float, tolerance: float
) -> tuple[bool, float, float, Vector, Vector]:
    """Whether the flank has a point at this place; its theta and phi; the point and its normal.

    The last Newton step is added linearly, so the error is of the order of `tolerance` squared.
    """
    theta, phi = _guess(flank, cone_distance, height)
    d_theta = d_phi = 0.0
    for _ in range(40):
        surface = _envelope(flank.fixed[:], theta, phi)[0]
        r, r_theta, r_phi, n, n_theta, n_phi = surface
        if not _is_real(flank, surface):
            d_theta = d_theta / 2
            d_phi = d_phi / 2
            theta = theta - d_theta
            phi = phi - d_phi
            continue
        along, up = place_of(flank, r)
        along = cone_distance - along
        up = height - up
        a, c = change_of_place(flank, r, r_theta)
        b, d = change_of_place(flank, r, r_phi)
        d_theta = (d * along - b * up) / (a * d - b * c)
        d_phi = (a * up - c * along) / (a * d - b * c)
        if abs(along) + abs(up) < tolerance:
            point = _stepped(r, r_theta, r_phi, d_theta, d_phi)
            return True, theta + d_theta, phi + d_phi, point, _stepped(n, n_theta, n_phi, d_theta, d_phi)
        share = _allowed_share(flank, d_theta, d_phi)
        d_theta = share * d_theta
        d_phi = share * d_phi
        theta = theta + d_theta
        phi = phi + d_phi
    return False, theta, phi, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)


@inner
def _stepped(v: Vector, by_theta: Vector, by_phi: Vector, d_theta: float, d_phi: float) -> Vector:
    return (
        v[0] + by_theta[0] * d_theta + by_phi[0] * d_phi,
        v[1] + by_theta[1] * d_theta + by_phi[1] * d_phi,
        v[2] + by_theta[2] * d_theta + by_phi[2] * d_phi,
    )


@kernel
def flank_points(flank: Milled, cone_distances: Floats, heights: Floats) -> Grid:
    """A row for each place: point, normal, theta and phi. NaN where the flank has no point."""
    rows = np.empty((len(heights), 8))
    for i in range(len(heights)):
        found, theta, phi, point, normal = _locate(flank, cone_distances[i], heights[i], 1e-7 * flank.module)
        values = point + normal + (theta, phi)
        for k in range(8):
            rows[i, k] = values[k] if found else math.nan
    return rows


@kernel
def profile(flank: Milled, cone_distance: float, blade_distances: Floats, theta: float, phi: float) -> Grid:
    """Theta, phi and height of the points that given points of the blade cut at one cone distance.

    Unlike the height, the blade distance runs on smoothly through the start of undercut, so this
    needs no table to start from. Rows are NaN from the first one that is not found.
    """
    rows = np.empty((len(blade_distances), 3))
    found = True
    for i in range(len(blade_distances)):
        height = 0.0
        for _ in range(60 if found else 0):
            surface, (s, c, d) = _envelope(flank.fixed[:], theta, phi)
            along, height = place_of(flank, surface[0])
            along = cone_distance - along
            up = blade_distances[i] - s
            found = abs(along) + abs(up) < 1e-7 * flank.module
            if found:
                break
            a = change_of_place(flank, surface[0], surface[1])[0]
            b = change_of_place(flank, surface[0], surface[2])[0]
            d_theta = (d * along - b * up) / (a * d - b * c)
            d_phi = (a * up - c * along) / (a * d - b * c)
            share = _allowed_share(flank, d_theta, d_phi)
            theta = theta + share * d_theta
            phi = phi + share * d_phi
        for k, value in enumerate((theta, phi, height)):
            rows[i, k] = value if found else math.nan
    return rows


@kernel
def surfaces(fixed: Floats, parameters: Grid) -> Grid:
    """A row for each theta and phi: the six vectors of an `Envelope`, one after the other."""
    rows = np.empty((len(parameters), 18))
    for i in range(len(parameters)):
        surface = _envelope(fixed, parameters[i, 0], parameters[i, 1])[0]
        for k in range(18):
            rows[i, k] = surface[k // 3][k % 3]
    return rows
