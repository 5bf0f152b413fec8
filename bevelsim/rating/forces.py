"""The mesh forces at mid-face, without any rating factor."""

from dataclasses import dataclass

from bevelsim.degrees import cosd, sind, tand
from bevelsim.gearset.blank import Blank
from bevelsim.result import ByMember


@dataclass(frozen=True)
class MeshForces:
    """In N. Axial is positive away from the apex, and radial toward the member's own axis."""

    tangential: float
    axial: ByMember[float]
    radial: ByMember[float]


def mesh_forces(blank: Blank, torque: float, drive: str) -> MeshForces:
    pair = blank.pair
    axial = []
    radial = []
    tangential = 1000 * torque / blank.pinion.radius(blank.middle, 0.0)
    separating = tangential * tand(pair.pressure_angle) / cosd(pair.spiral_angle)
    # Along the pitch cone, a member is pushed toward its heel if its concave flank is loaded.
    along = tangential * tand(pair.spiral_angle) * (1 if drive == "concave" else -1)
    for cone, push in ((blank.pinion, along), (blank.gear, -along)):
        axial.append(separating * sind(cone.pitch_angle) + push * cosd(cone.pitch_angle))
        radial.append(separating * cosd(cone.pitch_angle) - push * sind(cone.pitch_angle))
    return MeshForces(tangential, ByMember(*axial), ByMember(*radial))


def thrust_warnings(forces: MeshForces, drive: str) -> list[str]:
    return [
        f"With the pinion's {drive} flank driving, a thrust of {-thrust:,.0f} N pulls the {member} into mesh; "
        "its bearings must hold it without end play, or the backlash closes."
        for member, thrust in vars(forces.axial).items()
        if thrust < 0
    ]
