"""One pitch of the mesh under a torque, by the elastic model."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bevelsim.contact.mesh import FlankPair, Misalignment
from bevelsim.contact.pattern import FACE_POINTS
from bevelsim.contact.teeth import Teeth
from bevelsim.contact.transmission import Transmission, share_torque, transmit
from bevelsim.degrees import ARCSEC_PER_RADIAN
from bevelsim.elastic.cache import prepared
from bevelsim.elastic.influence import Influence, highest_principal
from bevelsim.elastic.sector import NEIGHBOURS, Resolution
from bevelsim.errors import SolverError
from bevelsim.kernels.elastic.balance import balance, set_pressures
from bevelsim.kernels.elastic.moments import contact_outlines, paint_pressures, polynomials_at
from bevelsim.kernels.elastic.records import SLICE
from bevelsim.kernels.elastic.slices import cut_lines
from bevelsim.kernels.jit import compile_all

AVERAGED_IN_MODULES = 0.25  # the line load is averaged over this length from toe and heel
_MARGIN = 1.5  # on the hertz model's lag: the slices cover all that so much lag could close
_WIDEST = 3  # half widths of contact, in slices
_GOLDEN = (3 - math.sqrt(5)) / 2
_SENSES = (1, -1)  # a pair that is further on lies ahead of the pinion's flank, and behind the gear's


@dataclass(frozen=True)
class ElasticTransmission(Transmission):
    lines: np.ndarray  # the slices of each contact of the path
    root_stresses: np.ndarray  # the highest in each member's fillet, at FACE_POINTS from toe to heel
    root_peaks: list[float]

    def outlines(self) -> np.ndarray:
        return contact_outlines(self.path.mesh, self.lines)

    def paint(self, pressures: np.ndarray) -> None:
        paint_pressures(self.path.mesh, self.lines, pressures)


@dataclass(frozen=True)
class _Model:
    hertz: Transmission
    torque: float  # N·mm
    members: tuple[Influence, Influence]
    resolution: Resolution
    tip_radii: np.ndarray

    @cached_property
    def _touches(self) -> np.ndarray:
        contacts = self.hertz.path.contacts
        return np.column_stack([contacts["roll"], contacts["place"][:, 2:], contacts["lead"]])

    def _compliance(self, lines: np.ndarray, pairs: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        """Of both members between all slices, and each member's polynomials by pair and slice."""
        matrix, bases = np.zeros((*lines.shape, *lines.shape)), []
        for member, influence in enumerate(self.members):
            basis = polynomials_at(lines, member, influence.outline, *self.resolution.terms).reshape(
                *lines.shape, -1
            )
            for a, b in itertools.combinations_with_replacement(range(len(pairs)), 2):
                if abs(offset := _SENSES[member] * (pairs[a] - pairs[b])) <= NEIGHBOURS:
                    block = basis[a] @ influence.compliance[NEIGHBOURS + offset] @ basis[b].T
                    matrix[a, :, b] += block
                    if a != b:
                        matrix[b, :, a] += block.T
            bases.append(basis)
        return matrix.reshape(lines.size, -1), bases

    def solve(self, index: float) -> tuple[float, np.ndarray, np.ndarray, list[np.ndarray]]:
        """At a place on the path: the gear's lead, the path indices of the pairs, their slices and polynomials."""
        path, below = self.hertz.path, math.floor(index)
        indices, share = (
            np.arange(below % path.steps, len(path.contacts) - (index > below), path.steps),
            index - below,
        )
        touches = (1 - share) * self._touches[indices] + share * self._touches[indices + (index > below)]
        lead, modulus = touches[:, 3].max(), float(path.mesh["contact_modulus"])
        reach = _MARGIN * (self.hertz.free_leads - self.hertz.leads)[below % path.steps]
        shortest = np.zeros(len(touches))
        for _ in range(40):
            near = np.flatnonzero(lead - touches[:, 3] < reach)
            lines = np.zeros((len(near), self.resolution.slices), SLICE)
            cut_lines(path.mesh, touches[near], lead, reach, shortest[near], lines)
            if (lines["gap"] < reach / _MARGIN * lines["gear_lever"]).any():
                matrix, bases = self._compliance(lines, near)
                lag = balance(lines, matrix, self.torque, reach / _MARGIN, self.tip_radii, modulus)
                # On a corner the contact is as wide as it is long, and slices far thinner than that mislead.
                widths = np.nan_to_num(lines["half_width"] * (lines["force"] > 0)).max(axis=1)
                too_thin = (widths > _WIDEST * lines["spacing"][:, 0]) & (lines["gap"][:, 2] < math.inf)
                shortest[near] = np.where(too_thin, 2 * widths / _WIDEST, shortest[near])
                if lag <= reach and not too_thin.any():
                    return lead - lag, indices[near], lines, bases
                if lag <= reach:
                    continue
            reach *= _MARGIN
        raise SolverError(f"the elastic contact did not converge at {self.torque / 1000:g} N·m")

    def extreme(self, leads: np.ndarray, sign: int) -> float:
        """The highest lead (sign +1) or the lowest (−1), by golden section around the sampled one."""
        middle = float(np.argmax(sign * leads))
        left, peak, right = sign * leads.take(int(middle) + np.arange(-1, 2), mode="wrap")
        low, high = middle - 1, middle + 1
        while peak - min(left, right) > 4e-3 * np.ptp(leads) and high - low > 0.02:
            is_right = high - middle > middle - low
            index = middle + _GOLDEN * ((high if is_right else low) - middle)
            value = sign * self.solve(index)[0]
            if value > peak:
                index, value, middle, peak, is_right = middle, peak, index, value, not is_right
            low, left, high, right = (low, left, index, value) if is_right else (index, value, high, right)
        return float(sign * peak)


def _root_stresses(influence: Influence, moments: np.ndarray, shift: int) -> np.ndarray:
    """The highest at each u of the fillet. moments[i + shift] is the load on the tooth ahead of that at i."""
    loaded = np.flatnonzero(moments.any(axis=1))
    padded = np.pad(moments, ((abs(shift), abs(shift)), (0, 0)))
    loads = np.hstack([padded[loaded + abs(shift) + offset * shift] for offset in (-1, 0, 1)])
    stresses = loads @ influence.stress.reshape(loads.shape[1], -1)
    return (
        highest_principal(stresses.reshape(len(loads), *influence.stress.shape[2:])).max(axis=0).max(axis=1)
    )


def _record_loads(contacts: np.ndarray, lines: np.ndarray) -> None:
    """Put each line's totals in its contact, under the names that the hertz model has for them."""
    forces = lines["force"]
    contacts["load"], contacts["pressure"] = forces.sum(axis=1), lines["pressure"].max(axis=1)
    contacts["semi_major"] = (lines["length"] * (forces > 0)).sum(axis=1) / 2
    contacts["semi_minor"], contacts["clipped"] = lines["half_width"].max(axis=1), 0
    loaded = contacts["load"] > 0
    contacts["pinion_lever"][loaded] = (forces * lines["pinion_lever"]).sum(axis=1)[loaded] / contacts[
        "load"
    ][loaded]
    contacts["approach"] = np.where(loaded, 1, -1) * np.maximum(np.abs(contacts["approach"]), 1e-12)


def transmit_elastically(
    teeth: Teeth, flanks: FlankPair, errors: Misalignment, torque: float, steps: int, fineness: float = 1.0
) -> ElasticTransmission:
    """The hertz model runs first, for the path and a first guess of the lag."""
    deflection = share_torque(flanks, errors, torque)[0].contacts["approach"].max()
    hertz = transmit(flanks, errors, torque, steps, reach=_MARGIN**2 * deflection)
    compile_all("elastic")
    influences, resolution = prepared(teeth, fineness), Resolution.of(teeth.pinion, fineness)
    members = influences["pinion"][flanks.pinion.side], influences["gear"][flanks.gear.side]
    tip_radii = np.array([teeth.pinion.tip_rounding, teeth.gear.tip_rounding])
    model, path = _Model(hertz, 1000.0 * torque, members, resolution, tip_radii), hertz.path

    leads, lines = np.empty(steps), np.zeros((len(path.contacts), resolution.slices), SLICE)
    moments = np.zeros((2, len(lines), math.prod(resolution.terms)))
    for step in range(steps):
        leads[step], indices, lines[indices], bases = model.solve(step)
        moments[:, indices] = (lines["force"][indices, None] @ np.array(bases))[:, :, 0]
    peak_to_peak = (model.extreme(leads, 1) - model.extreme(leads, -1)) * ARCSEC_PER_RADIAN
    averaged = AVERAGED_IN_MODULES * teeth.blank.pair.module
    set_pressures(lines, tip_radii, averaged, flanks.contact_modulus)
    _record_loads(path.contacts, lines)

    # The stress is read no nearer to an end of the tooth than the middle of the averaged length.
    us, end = members[0].fillet_us, averaged / 2 / teeth.blank.pair.face_width
    places = np.clip(np.concatenate([np.linspace(0, 1, FACE_POINTS), us]), end, 1 - end)
    stresses = np.array(
        [np.interp(places, us, _root_stresses(members[k], moments[k], _SENSES[k] * steps)) for k in (0, 1)]
    )
    return ElasticTransmission(
        path,
        hertz.free_leads,
        leads,
        hertz.datum,
        peak_to_peak,
        lines,
        stresses[:, :FACE_POINTS],
        stresses.max(axis=1).tolist(),
    )
