"""A file's bearing with what it leaves out estimated, and the give of a shaft's bearings under load."""

import inspect
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bevelsim.degrees import atand
from bevelsim.elements import bearing_stiffness, rolling_bearings
from bevelsim.elements.bearing_sizes import Internals, internals, internals_for_rating
from bevelsim.shafts.model import RIGID, Bearing, Shaft

_USUAL_CONTACT_ANGLE = 14.0
_LEAST_LOAD = 1e-3  # of the highest: an unloaded rolling bearing has no stiffness at all
# These run in the contact's inner loop, on values that the file's tables have checked.
_ball_radially = inspect.unwrap(bearing_stiffness.ball_radially)
_ball_axial_shift = inspect.unwrap(bearing_stiffness.ball_axial_shift)
_opposed_pair = inspect.unwrap(bearing_stiffness.opposed_pair)


@dataclass(frozen=True)
class Fitted:
    """A bearing on its journal."""

    given: Bearing
    bore: float
    name: str

    @cached_property
    def contact_angle(self) -> float:
        """In degrees: as given, or else from the catalogue's load factors."""
        given = self.given
        if given.type != "taper":
            return 0.0
        if given.contact_angle:
            return given.contact_angle
        if given.Y:
            return atand(0.4, given.Y)  # Y = 0.4·cot α
        if given.e:
            return atand(given.e, 1.5)  # e = 1.5·tan α
        return _USUAL_CONTACT_ANGLE

    @cached_property
    def inside(self) -> Internals:
        """The rolling elements and the ratings: as given, or else as is usual for the bearing's size."""
        given = self.given
        if given.outer_diameter:
            usual = internals(self.kind, self.bore, given.outer_diameter, self.contact_angle)
        else:
            usual = internals_for_rating(self.kind, self.bore, given.C0 or 0, self.contact_angle)
        stated = (given.elements, given.element_diameter, given.element_length, given.C, given.C0, given.f0)
        return Internals(*(value or estimate for value, estimate in zip(stated, usual, strict=True)))

    @property
    def kind(self) -> rolling_bearings.Kind:
        return "taper" if self.given.type == "taper" else "ball"

    @cached_property
    def taper(self) -> bearing_stiffness.Taper:
        return bearing_stiffness.Taper(self.inside.number, self.inside.length, self.contact_angle)

    def factors(self, axial: float) -> rolling_bearings.LoadFactors:
        """The factors of the equivalent loads, under an axial load in N."""
        if self.kind == "ball":
            return rolling_bearings.ball_factors(axial, self.inside.C0, self.inside.f0)
        stated = {key: value for key in ("e", "Y", "Y0") if (value := getattr(self.given, key))}
        return rolling_bearings.taper_factors(self.contact_angle)._replace(**stated)

    def radial_compliance(self, load: float) -> float:
        """In mm/N, under a radial load in N. A taper's depends on its mate, so `Bearings` finds that."""
        if self.given.radial_stiffness:
            return 1 / self.given.radial_stiffness
        if self.given.type == "ball":
            return _ball_radially(load, self.inside.number, self.inside.diameter).displacement / load
        return 1 / RIGID

    def axial_compliance(self, thrust: float, radial: float) -> float:
        """In mm/N, under loads in N, of a bearing that holds the shaft and is no taper."""
        if self.given.axial_stiffness:
            return 1 / self.given.axial_stiffness
        return _ball_axial_shift(thrust, radial, self.inside.number, self.inside.diameter) / thrust


class BearingCompliances(NamedTuple):
    """Each bearing's displacement over its force, in mm/N, and the shift of a taper pair."""

    radial: list[float]
    axial: dict[int, float]  # of those that hold the shaft now
    shift: float = 0.0
    pressed: tuple[float, ...] = ()  # the axial loads inside a taper pair


class Bearings:
    """A shaft's bearings. `holders` are the places in `each` of those that take thrust."""

    def __init__(self, shaft: Shaft) -> None:
        self.preload = shaft.preload
        self.each: list[Fitted] = []
        for number, given in enumerate(shaft.bearings, start=1):
            name = f"bearing {number} ({given.name})" if given.name else f"bearing {number}"
            self.each.append(Fitted(given, bore=shaft.step_at(given.at).diameter, name=name))
        self.holders = [index for index, given in enumerate(shaft.bearings) if given.takes_thrust]
        # Of a taper pair, first the one that resists a thrust toward higher stations.
        self.holders.sort(key=lambda i: shaft.bearings[i].at, reverse=shaft.arrangement == "face to face")
        self.is_pair = shaft.bearings[self.holders[0]].type == "taper"

    def give(self, radials: list[float], thrust: float) -> BearingCompliances:
        """The compliances under each bearing's radial load and the shaft's thrust, in N."""
        least = max(_LEAST_LOAD * max(*radials, abs(thrust), self.preload), 1e-30)
        radials = [max(load, least) for load in radials]
        compliances = [
            fitted.radial_compliance(load) for fitted, load in zip(self.each, radials, strict=True)
        ]
        if self.is_pair:
            return self._give_of_pair(radials, thrust, compliances)
        push = max(abs(thrust), least)
        axial = {i: self.each[i].axial_compliance(push, radials[i]) for i in self.holders}
        return BearingCompliances(compliances, axial)

    def _give_of_pair(
        self, radials: list[float], thrust: float, compliances: list[float]
    ) -> BearingCompliances:
        a, b = self.holders
        state = _opposed_pair(
            radials[a], radials[b], thrust, self.each[a].taper, self.each[b].taper, self.preload
        )
        for i, displacement in zip(self.holders, state.radial_displacements, strict=True):
            if not self.each[i].given.radial_stiffness:
                compliances[i] = displacement / radials[i]
        holder = a if thrust >= 0 else b
        if stiffness := self.each[holder].given.axial_stiffness:
            return BearingCompliances(compliances, {holder: 1 / stiffness}, pressed=state.axial_loads)
        return BearingCompliances(compliances, {holder: 0.0}, shift=state.shift, pressed=state.axial_loads)
