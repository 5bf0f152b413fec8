"""The lowest point of a quadratic in two unknowns, inside a polygon."""

import math

from bevelsim.kernels.jit import inner
from bevelsim.kernels.vectors import Grid

# g1, g2, h11, h12, h22 of g·x + x·h·x/2.
Quadratic = tuple[float, float, float, float, float]


@inner
def lowest_point(quadratic: Quadratic, sides: Grid) -> tuple[float, float, float, int]:
    """x, y, the value there, and one bit for each side that it lies on.

    A row a, b, c of `sides` allows a·x + b·y ≤ c. The value is infinite if they leave no room.
    """
    g1, g2, h11, h12, h22 = quadratic
    determinant = h11 * h22 - h12 * h12
    is_bowl = determinant > 0.0 and h11 > 0.0
    free_x = (h12 * g2 - h22 * g1) / determinant
    free_y = (h12 * g1 - h11 * g2) / determinant

    best = (0.0, 0.0, math.inf, 0)
    is_cut_off = False
    for k in range(len(sides)):
        a = sides[k, 0]
        b = sides[k, 1]
        c = sides[k, 2]
        # A bowl's lowest point in the polygon can only lie on a side that cuts off its bottom.
        if is_bowl and a * free_x + b * free_y <= c:
            continue
        is_cut_off = True
        x = a * c / (a * a + b * b)
        y = b * c / (a * a + b * b)
        low, high, low_side, high_side = _stretch(sides, k, x, y)
        if low > high:
            continue
        slope = a * (g2 + h12 * x + h22 * y) - b * (g1 + h11 * x + h12 * y)
        bend = h11 * b * b - 2.0 * h12 * a * b + h22 * a * a
        if bend > 0.0 and low < -slope / bend < high:
            t = -slope / bend
            other = k
        elif slope + bend * (low + high) / 2.0 > 0.0:
            t = low
            other = low_side
        else:
            t = high
            other = high_side
        x = x - b * t
        y = y + a * t
        value = g1 * x + g2 * y + (h11 * x * x + 2.0 * h12 * x * y + h22 * y * y) / 2.0
        if value < best[2]:
            best = (x, y, value, (1 << k) | (1 << other))
    return best if is_cut_off else (free_x, free_y, (g1 * free_x + g2 * free_y) / 2.0, 0)


@inner
def _stretch(sides: Grid, k: int, x: float, y: float) -> tuple[float, float, int, int]:
    """The range of t that the other sides leave of side k, (x − b·t, y + a·t), and which two end it."""
    low = -math.inf
    high = math.inf
    low_side = k
    high_side = k
    for j in range(len(sides)):
        if j == k:
            continue
        rate = sides[j, 1] * sides[k, 0] - sides[j, 0] * sides[k, 1]
        room = sides[j, 2] - sides[j, 0] * x - sides[j, 1] * y
        if rate > 0.0 and room < high * rate:
            high = room / rate
            high_side = j
        elif rate < 0.0 and room < low * rate:
            low = room / rate
            low_side = j
        elif rate == 0.0 and room < 0.0:
            return math.inf, -math.inf, k, k
    return low, high, low_side, high_side
