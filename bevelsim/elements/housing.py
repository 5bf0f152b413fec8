"""Rules of thumb for a cast housing with an oil bath. The centre distance is that of the last stage."""

from bevelsim.elements.formula import NonNegative, Positive, Share, formula
from bevelsim.files.fields import MM_PER_INCH

STILL_AIR = 11.63  # W/(m²·K)
HIGHEST_OIL_TEMPERATURE = 82.0
BATH_SPEEDS = (3.0, 13.0)  # m/s at the pitch line
DIP_IN_TOOTH_DEPTHS = (2, 3)


@formula
def walls(centre_distance: Positive) -> tuple[float, float]:
    """The least thickness in mm of the lower case and of the upper, by a rule of thumb.

    Args:
        centre_distance: That of the last stage, in mm.
    """
    return 0.025 * centre_distance + 3, 0.02 * centre_distance + 3


@formula
def gap_to_wall(pitch_speed: NonNegative) -> float:
    """The gap in mm between a gear and the wall, by a rule of thumb.

    Args:
        pitch_speed: The gear's, in m/s.
    """
    return 2.5 * pitch_speed + 10


@formula
def agma_area(centre_distance: Positive) -> float:
    """The surface of a usual housing in m², by AGMA's rule.

    Args:
        centre_distance: That of the last stage, in mm.
    """
    return 43.2 * (centre_distance / MM_PER_INCH) ** 1.7 * (MM_PER_INCH / 1000) ** 2


@formula
def cooling_area(
    power: NonNegative, efficiency: Share, rise: Positive, heat_transfer: Positive = STILL_AIR
) -> float:
    """The surface in m², without the base, that gives off the losses, by a steady balance of heat.

    Args:
        power: The input, in kW.
        efficiency: A share, up to 1.
        rise: The oil's allowed temperature above the air, in K.
        heat_transfer: In W/(m²·K). The default is for still air.
    """
    return 1000 * (1 - efficiency) * power / (heat_transfer * rise)
