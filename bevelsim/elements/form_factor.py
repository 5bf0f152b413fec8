"""The tooth form factor of a rack-cut external tooth, loaded at its tip, by Hofer's 30° tangent."""

import math

from bevelsim.degrees import cosd, involute, sind, tand
from bevelsim.elements.formula import Acute, NonNegative, Whole, formula
from bevelsim.elements.helical import HelixAngle
from bevelsim.errors import InputError

DEDENDUM = 1.25  # modules


def hofer_section(z: float, dedendum: float, radius: float, land: float) -> tuple[float, float, float]:
    """At the 30° tangents: the tooth's width, its distance from the gear's centre, and the fillet's radius.

    Lengths are in modules. The gear has z teeth, and the rack's tip has this `radius` and a flat of twice `land`.
    """
    # The fillet's normal runs from the pitch point through the centre of the rack's rounding, at `theta` to the radius.
    depth = radius - dedendum
    start = 2 / z * (math.pi / 2 - land) - math.pi / 3
    theta = math.pi / 6
    for _ in range(30):
        residual = theta - 2 * depth / z * math.tan(theta) + start
        slope = 1 - 2 * depth / (z * math.cos(theta) ** 2)
        theta -= residual / slope
    reach = depth / math.cos(theta) - radius
    width = z * math.sin(math.pi / 3 - theta) + math.sqrt(3) * reach
    foot = (z * math.cos(math.pi / 3 - theta) + reach) / 2
    fillet = radius + 2 * depth**2 / (math.cos(theta) * (z * math.cos(theta) ** 2 - 2 * depth))
    return width, foot, fillet


@formula
def form_factor(
    teeth: Whole,
    helix_angle: HelixAngle = 0,
    pressure_angle: Acute = 20,
    tip_radius: NonNegative | None = None,
) -> float:
    """The form factor Y of the virtual spur gear with the load at its tip, by Hofer's 30° tangent.

    Args:
        teeth: Their number.
        helix_angle: From 0 to 45 degrees.
        pressure_angle: The normal one, in degrees.
        tip_radius: The rack's, in modules. The default is 0.38, or the most that fits if that is less.
    """
    angle = math.radians(pressure_angle)
    land = math.pi / 4 - DEDENDUM * math.tan(angle)
    rounding = (1 - math.sin(angle)) / math.cos(angle)
    radius = min(0.38, land / rounding) if tip_radius is None else tip_radius
    if not 0 <= radius * rounding <= land + 1e-3:
        raise InputError(f"a tip radius of {radius:.3g} modules does not fit a rack of {pressure_angle:g}°")
    base_helix_sine = sind(helix_angle) * cosd(pressure_angle)
    z = teeth / (cosd(helix_angle) * (1 - base_helix_sine**2))  # of the virtual spur gear
    width, foot, _ = hofer_section(z, DEDENDUM, radius, land - radius * rounding)

    tip_angle = math.degrees(math.acos(z * math.cos(angle) / (z + 2)))
    load_angle = tand(tip_angle) - involute(pressure_angle) - math.pi / (2 * z)
    arm = z / 2 * math.cos(angle) / math.cos(load_angle) - foot
    return 6 * arm * math.cos(load_angle) / (width**2 * math.cos(angle))
