"""A shaft's reactions and deflection under its loads.

Across the axis a vector is a complex number, in a frame that is right-handed with the axis.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bevelsim.elements.beam import Beam
from bevelsim.errors import SolverError
from bevelsim.shafts.bearings import BearingCompliances, Bearings
from bevelsim.shafts.model import Shaft

_FINE_STATIONS = 60
TOLERANCE = 2e-3  # of the last change in the reactions; about a quarter of that is left


class Load(NamedTuple):
    at: float  # the station, in mm
    force: complex = 0j  # across the axis, in N
    couple: complex = 0j  # in N·mm; it works through the slope
    axial: float = 0.0  # in N, toward higher stations

    @classmethod
    def of_mesh(cls, at: float, radius: float, separating: float, tangential: float, axial: float) -> "Load":
        """A tooth force at a radius in the real direction."""
        return cls(at, complex(-separating, tangential), complex(-radius * axial), axial)

    def turned(self, direction: complex) -> "Load":
        return Load(self.at, self.force * direction, self.couple * direction, self.axial)

    def scaled(self, share: float) -> "Load":
        return Load(self.at, self.force * share, self.couple * share, self.axial * share)


class Movement(NamedTuple):
    """Of one station: each array has the shaft's own part, and then each bearing's."""

    across: np.ndarray
    slope: np.ndarray
    along: np.ndarray


class Supported:
    """A shaft's beam and bearings, ready for loads at the given stations."""

    def __init__(self, shaft: Shaft, stations: Sequence[float]) -> None:
        steps = [(step.start, step.to, step.diameter, step.bore) for step in shaft.steps]
        self.shaft = shaft
        self.bearings = Bearings(shaft)
        self.beam = Beam(
            steps, [*stations, *(bearing.at for bearing in shaft.bearings)], shaft.elastic_modulus
        )
        self.supports = [self.beam.index(bearing.at) for bearing in shaft.bearings]
        # With two supports across the axis, or one along it, their give has no say in the reactions.
        self._on_two = self.beam.supported(self.supports, np.full(len(self.supports), 2e-6))
        self._on_one = {i: self.beam.held([self.supports[i]], np.ones(1)) for i in self.bearings.holders}

    @classmethod
    def finely(cls, shaft: Shaft, stations: Sequence[float]) -> "Supported":
        """With stations enough for a smooth line, and for the shaft's own mass."""
        even = np.linspace(shaft.steps[0].start, shaft.steps[-1].to, _FINE_STATIONS + 1)[1:-1]
        return cls(shaft, [*stations, *even.tolist()])

    def deflect(
        self, loads: Sequence[Load], near: "Deflected | None" = None, tolerance: float = TOLERANCE
    ) -> "Deflected":
        """The shaft under these loads. A state `near` the one sought gives the bearings' first stiffness."""
        across, along = self._at_stations(loads)
        thrust = sum(load.axial for load in loads)
        shares, flexibility = self._on_two
        reactions = (near.shares if near else shares) @ across
        for attempt in range(300):  # a rolling bearing stiffens with its load
            give = self.bearings.give(np.abs(reactions).tolist(), thrust)
            if len(self.supports) == 2:
                break
            before = reactions
            shares, flexibility = self.beam.supported(self.supports, np.array(give.radial))
            reactions = shares @ across
            if np.abs(reactions - before).max() <= tolerance * np.abs(reactions).max():
                break
            if attempt > 4:  # a taper that its mate unloads can make them swing
                reactions = before + (reactions - before) / 3
        else:
            raise SolverError("the bearings' reactions did not converge")
        axial_shares, axial_flexibility = self._held_axially(give.axial)
        return Deflected(
            on=self,
            across=across,
            along=along,
            give=give,
            reactions=reactions,
            shares=shares,
            flexibility=flexibility,
            axial_shares=axial_shares,
            axial_flexibility=axial_flexibility,
        )

    def _at_stations(self, loads: Sequence[Load]) -> tuple[np.ndarray, np.ndarray]:
        """The loads as `Deflected.across` and `Deflected.along` hold them."""
        count = len(self.beam.stations)
        across = np.zeros(2 * count, complex)
        along = np.zeros(count)
        for load in loads:
            index = self.beam.index(load.at)
            across[index] += load.force
            across[count + index] += load.couple
            along[index] += load.axial
        return across, along

    def _held_axially(self, compliances: dict[int, float]) -> tuple[np.ndarray, np.ndarray]:
        """Each bearing's share of a thrust at each station, and the shaft's flexibility along its axis."""
        holders = list(compliances)
        if len(holders) == 1:
            holders_shares, flexibility = self._on_one[holders[0]]
        else:
            supports = [self.supports[i] for i in holders]
            holders_shares, flexibility = self.beam.held(supports, np.array(list(compliances.values())))
        shares = np.zeros((len(self.supports), len(self.beam.stations)))
        shares[holders] = holders_shares
        return shares, flexibility


@dataclass(frozen=True)
class Deflected:
    on: Supported
    across: np.ndarray  # the force at each station in N, and then the couple at each in N·mm
    along: np.ndarray  # the thrust at each station, in N
    give: BearingCompliances
    reactions: np.ndarray  # the forces on the bearings, in N
    shares: np.ndarray  # of each load across the axis (columns) that each bearing takes (rows)
    flexibility: np.ndarray  # of the shaft alone
    axial_shares: np.ndarray
    axial_flexibility: np.ndarray

    @functools.cached_property
    def thrusts(self) -> np.ndarray:
        """What each bearing takes of the loads along the axis."""
        return self.axial_shares @ self.along

    def movement(self, station: float) -> Movement:
        """By virtual work, a bearing moves a station by its own displacement times its share of a load there."""
        index = self.on.beam.index(station)
        rows = [index, len(self.along) + index]  # its displacement and its slope
        parts = np.empty((2, len(self.reactions) + 1), complex)
        parts[:, 0] = self.flexibility[rows] @ self.across
        parts[:, 1:] = self.shares.T[rows] * (self.reactions * self.give.radial)
        along = np.zeros(len(self.reactions) + 1)
        along[0] = self.axial_flexibility[index] @ self.along
        for i, compliance in self.give.axial.items():
            along[1 + i] = self.axial_shares[i, index] * (compliance * self.thrusts[i] + self.give.shift)
        across, slope = parts
        return Movement(across, slope, along)

    def total_flexibility(self) -> np.ndarray:
        """With each bearing's secant stiffness at these loads."""
        return self.flexibility + (self.shares.T * self.give.radial) @ self.shares

    def line(self) -> np.ndarray:
        """The deflection at each station, in mm."""
        return (self.total_flexibility() @ self.across)[: len(self.along)]

    def moments(self) -> np.ndarray:
        """In N·m, at the start and the end of each stretch between stations."""
        balanced = self.across.copy()
        balanced[self.on.supports] -= self.reactions
        return np.abs(self.on.beam.moments(balanced)) / 1000

    def tensions(self) -> np.ndarray:
        """The axial force in each stretch, in N. Compression is negative."""
        balanced = self.along.copy()
        balanced[self.on.supports] -= self.thrusts
        return -np.cumsum(balanced)[:-1]
