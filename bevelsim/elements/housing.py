"""Rules of thumb for a cast housing with an oil bath. The centre distance is that of the last stage."""

from bevelsim.elements.formula import NonNegative, Positive, Share, formula
from bevelsim.files.fields import MM_PER_INCH

STILL_AIR = 11.63  # W/(m²·K)
HIGHEST_OIL_TEMPERATURE = 82.0
BATH_SPEEDS = (3.0, 13.0)  # m/s at the pitch line
DIP_IN_TOOTH_DEPTHS = (2, 3)


@formula
def walls(centre_distance: Positive) -> tuple[float, float]:
    """The least thickness of the lower case, and of the upper."""
    return 0.025 * centre_distance + 3, 0.02 * centre_distance + 3


@formula
def gap_to_wall(pitch_speed: NonNegative) -> float:
    """From a gear with this speed in m/s."""
    return 2.5 * pitch_speed + 10


@formula
def agma_area(centre_distance: Positive) -> float:
    """The surface of a usual housing, in m²."""
    return 43.2 * (centre_distance / MM_PER_INCH) ** 1.7 * (MM_PER_INCH / 1000) ** 2


@formula
def cooling_area(
    power: NonNegative, efficiency: Share, rise: Positive, heat_transfer: Positive = STILL_AIR
) -> float:
    """In m², without the base, to hold the oil within `rise` kelvins of the air."""
    return 1000 * (1 - efficiency) * power / (heat_transfer * rise)
