"""One pitch of the mesh under a torque: loads and transmission error."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bevelsim.contact.mesh import FlankPair, Misalignment, Path
from bevelsim.degrees import ARCSEC_PER_RADIAN
from bevelsim.errors import MeshError, SolverError
from bevelsim.kernels import footprint
from bevelsim.kernels.extremes import extreme_lead
from bevelsim.kernels.sharing import share_loads
from bevelsim.kernels.wrench import shaft_loads

LEAST_STEPS = 32
MOST_SWING = 0.01  # of a pitch: flanks with more transmission error than this do not roll together
LEAST_REACH = 0.01  # modules: under load, a pair is followed at least to this gap
_MOST_DEFLECTION = 0.15  # modules; steel teeth break at a fraction of this


@dataclass(frozen=True)
class Transmission:
    """Arrays of leads count from the path's first contact."""

    path: Path
    free_leads: np.ndarray  # the gear's lead at no load, in radians
    leads: np.ndarray  # the same under the torque
    datum: float  # the highest lead at no load
    peak_to_peak_arcsec: float

    def arcsec(self, leads: np.ndarray) -> np.ndarray:
        return (leads - self.datum) * ARCSEC_PER_RADIAN

    def outlines(self) -> np.ndarray:
        """The contact areas, as `footprint.sweep` takes them. This also sets `clipped` on each contact."""
        return footprint.outlines(self.path.mesh, self.path.contacts)

    def paint(self, pressures: np.ndarray) -> None:
        """Raise each cell of a grid over the working flank to the highest pressure that it meets."""
        footprint.peak_pressures(self.path.mesh, self.path.contacts, pressures)

    def curve_arcsec(self) -> np.ndarray:
        """The transmission error at each step, from position 0."""
        start = self.path.zero % self.path.steps
        return self.arcsec(np.concatenate([self.leads[start:], self.leads[:start]]))


class Forces(NamedTuple):
    """The normal forces over one pitch, each with its index into the path and its place on both flanks."""

    path: Path
    indices: np.ndarray
    places: np.ndarray
    sizes: np.ndarray

    def mean_shaft_loads(self) -> np.ndarray:
        """A row for each member, as `shaft_loads` gives it."""
        rolls, leads = (self.path.contacts[key][self.indices] for key in ("roll", "lead"))
        return shaft_loads(self.path.mesh, rolls, leads, self.places, self.sizes / self.path.steps)


def share_torque(
    flanks: FlankPair, errors: Misalignment, torque: float, steps: int = LEAST_STEPS, reach: float = 0.0
) -> tuple[Path, np.ndarray, np.ndarray]:
    """The path with its loads, and the gear's leads at no load and under a pinion torque in N·m.

    Each pair is followed at least to a gap of `reach`.
    """
    module = flanks.blank.pair.module
    reach = max(reach, LEAST_REACH * module if torque else 0.0)
    while True:
        path = flanks.follow(errors, steps, reach)
        contacts = path.contacts
        free_leads = share_loads(path.mesh, contacts, steps, 0.0)
        if not torque:
            return path, free_leads, free_leads
        leads = share_loads(path.mesh, contacts, steps, 1000.0 * torque)
        deflection = contacts["approach"].max()
        if not deflection < _MOST_DEFLECTION * module:
            raise MeshError(
                f"a torque of {torque:g} N·m would bend the teeth by more than {_MOST_DEFLECTION:g} modules, "
                "far past breaking; the torque is the pinion's, in N·m"
            )
        if deflection <= reach or contacts[0]["load"] == contacts[-1]["load"] == 0:
            return path, free_leads, leads
        reach = 1.1 * deflection  # pairs beyond the path's ends would take load too


def hertz_forces(flanks: FlankPair, errors: Misalignment, torque: float, steps: int) -> Forces:
    path = share_torque(flanks, errors, torque, steps)[0]
    loaded = np.flatnonzero(path.contacts["load"])
    return Forces(path, loaded, path.contacts["place"][loaded], path.contacts["load"][loaded])


def _extreme(
    flanks: FlankPair, errors: Misalignment, path: Path, leads: np.ndarray, torque: float, sign: float
) -> float:
    lead = extreme_lead(path.mesh, path.contacts, leads, 1000.0 * torque, sign)
    if math.isnan(lead + leads.sum()):
        flanks.check_clear_of_undercut(path.contacts[path.contacts["approach"] >= 0], errors)
        raise SolverError(f"the transmission error did not converge at {torque:g} N·m and {errors}")
    return lead


def no_load_datum(flanks: FlankPair, errors: Misalignment, path: Path, free_leads: np.ndarray) -> float:
    """The highest lead at no load."""
    return _extreme(flanks, errors, path, free_leads, 0.0, 1.0)


def transmit(
    flanks: FlankPair, errors: Misalignment, torque: float, steps: int = LEAST_STEPS
) -> Transmission:
    """Run the mesh through one pitch by Hertz's model, and find the extremes between the steps too."""
    path, free_leads, leads = share_torque(flanks, errors, torque, steps)
    datum = no_load_datum(flanks, errors, path, free_leads)
    highest = _extreme(flanks, errors, path, leads, torque, 1.0) if torque else datum
    lowest = _extreme(flanks, errors, path, leads, torque, -1.0)
    return Transmission(path, free_leads, leads, datum, (highest - lowest) * ARCSEC_PER_RADIAN)
