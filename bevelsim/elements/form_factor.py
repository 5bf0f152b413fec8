"""The tooth form factor of a rack-cut external tooth, loaded at its tip, by Hofer's 30° tangent."""

import math

from bevelsim.degrees import cosd, involute, sind, tand
from bevelsim.elements.formula import Acute, NonNegative, Whole, formula
from bevelsim.elements.helical import HelixAngle
from bevelsim.errors import InputError

DEDENDUM = 1.25  # modules


@formula
def form_factor(
    teeth: Whole,
    helix_angle: HelixAngle = 0,
    pressure_angle: Acute = 20,
    tip_radius: NonNegative | None = None,
) -> float:
    """Of the virtual spur gear. The rack's tip radius is in modules: 0.38, or the most that fits."""
    angle = math.radians(pressure_angle)
    land = math.pi / 4 - DEDENDUM * math.tan(angle)
    rounding = (1 - math.sin(angle)) / math.cos(angle)
    radius = min(0.38, land / rounding) if tip_radius is None else tip_radius
    if not 0 <= radius * rounding <= land + 1e-3:
        raise InputError(f"a tip radius of {radius:.3g} modules does not fit a rack of {pressure_angle:g}°")
    z = teeth / (cosd(helix_angle) * (1 - (sind(helix_angle) * cosd(pressure_angle)) ** 2))

    # The fillet's normal runs from the pitch point through the centre of the rack's rounding, at `theta` to the radius.
    depth = radius - DEDENDUM
    start = 2 / z * (math.pi / 2 - land + radius * rounding) - math.pi / 3
    theta = math.pi / 6
    for _ in range(30):
        theta -= (theta - 2 * depth / z * math.tan(theta) + start) / (
            1 - 2 * depth / (z * math.cos(theta) ** 2)
        )
    reach = depth / math.cos(theta) - radius
    width = z * math.sin(math.pi / 3 - theta) + math.sqrt(3) * reach
    foot = (z * math.cos(math.pi / 3 - theta) + reach) / 2

    tip_angle = math.degrees(math.acos(z * math.cos(angle) / (z + 2)))
    load_angle = tand(tip_angle) - involute(pressure_angle) - math.pi / (2 * z)
    arm = z / 2 * math.cos(angle) / math.cos(load_angle) - foot
    return 6 * arm * math.cos(load_angle) / (width**2 * math.cos(angle))
