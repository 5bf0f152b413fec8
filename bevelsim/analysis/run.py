"""One case: a design, assembled with given errors and driven at a given torque."""

import functools
from typing import Any

import numpy as np

from bevelsim.analysis import cautions, load_cautions
from bevelsim.analysis.case import Case
from bevelsim.analysis.design import Design
from bevelsim.analysis.models import run_model
from bevelsim.analysis.rated import stress_law_or_reason
from bevelsim.analysis.result import Analysis, Run
from bevelsim.analysis.seats import Seat
from bevelsim.analysis.settling import settle
from bevelsim.contact.mesh import check_within_reach
from bevelsim.contact.pattern import FACE_POINTS, loaded_bearing, marked_bearing
from bevelsim.contact.transmission import LEAST_STEPS
from bevelsim.elastic.pressure import SlicedTransmission
from bevelsim.result import ByMember

HARMONICS = 5


def run_case(design: Design, assembled: Case, seats: dict[str, Seat] | None = None) -> Analysis:
    """`seats` take the place of the gear set's own mounting."""
    check_within_reach(design.blank, assembled.errors)
    seats = design.seats if seats is None else seats
    deflection = settle(design, assembled, seats) if seats else None
    case = assembled._replace(errors=deflection.running) if deflection else assembled
    teeth, errors, loaded = design.teeth, case.errors, case.torque > 0
    flanks = teeth.pairs[case.drive]
    # The pattern and the transmission error need a fine path, however few positions are reported.
    stride = -(-LEAST_STEPS // case.positions)
    running = run_model(design, case, stride * case.positions)
    bearing = loaded_bearing(running) if loaded else marked_bearing(flanks, running, case.compound)
    backlash = teeth.backlash(errors, case.drive, running.path)

    path = running.path
    indices = np.flatnonzero(path.contacts["load"] > 0 if loaded else path.contacts["approach"] >= 0)
    indices = indices[(indices - path.zero) % stride == 0]
    positions = (indices - path.zero) // stride % case.positions
    if not loaded:  # of two pairs that touch at once, one drives
        positions, first = np.unique(positions, return_index=True)
        indices = indices[first]
    contacts = path.contacts.take(indices)
    sliced = running if isinstance(running, SlicedTransmission) else None
    model = case.model if sliced or not loaded else "hertz"
    if sliced and model == "line":
        contacts["pressure"] = contacts["flank_pressure"]
    stress = float(contacts["pressure"].max())

    warnings = [*design.warnings[case.drive], *cautions.assembly_warnings(design.blank, errors, backlash)]
    if deflection and loaded:
        at_rest = cautions.assembly_warnings(design.blank, assembled.errors, deflection.backlash_at_rest_mm)
        warnings += [f"At rest: {warning}" for warning in at_rest if warning not in warnings]
    edge_bits = _edges_touched(contacts, positions, case.torque)
    if sliced:
        on_flank = contacts["flank_pressure"].max()
        lines = sliced.lines[path.zero % stride :: stride]
        warnings += load_cautions.edge_warnings(design, lines, on_flank, bearing, edge_bits)
        warnings += load_cautions.yield_warnings(on_flank)
    else:
        warnings += cautions.position_warnings(
            cautions.end_run_off(bearing, loaded) + cautions.tip_run_off(bearing), edge_bits
        )
        warnings += load_cautions.yield_warnings(stress)
    warnings += cautions.path_warnings(teeth, case.drive, path)
    if loaded and not sliced:
        warnings += load_cautions.hertz_warnings(running, contacts, is_chosen=case.model == "hertz")
    if loaded and case.positions < LEAST_STEPS // 2:
        warnings.append(
            f"With only {case.positions} positions, the highest contact stress may be missed; use 32."
        )

    law = stress_law_or_reason(design, case.drive, case.speed) if loaded else None
    if isinstance(law, str):
        warnings.append(law)
        law = None
    elif law:
        warnings += law.warnings

    curve = running.curve_arcsec()
    return Analysis(
        name=design.gears.title,
        model=model,
        drive=case.drive,
        torque_nm=case.torque,
        misalignment=errors,
        te_arcsec=running.peak_to_peak_arcsec,
        te_curve_arcsec=curve[::stride],
        te_harmonics_arcsec=np.abs(_waves(len(curve)) @ curve),
        contact_stress_mpa=stress,
        agma_contact_stress_mpa=law.contact_stress(case.torque) if law else None,
        agma_bending_stress_mpa=law.bending_stress(case.torque) if law else None,
        contact_ratio=len(contacts) / case.positions,
        edge_contact=bool(edge_bits),
        backlash_mm=backlash,
        pattern=bearing.pattern,
        warnings=warnings,
        _run=Run(design, case, running, positions, contacts),
        mounting=deflection,
        **_further_stresses(model, sliced, contacts),
    )


def _edges_touched(contacts: np.ndarray, positions: np.ndarray, torque: float) -> int:
    """The bits of the edges on which pairs first touch, where those drive or carry over half the torque."""
    on_edge = contacts["edges"] != 0
    if torque and on_edge.any():
        edge_torques = np.bincount(positions, contacts["load"] * contacts["pinion_lever"] * on_edge)
        on_edge &= edge_torques[positions] > 1000 * torque / 2
    return int(np.bitwise_or.reduce(contacts["edges"][on_edge]))


@functools.lru_cache(maxsize=8)
def _waves(steps: int) -> np.ndarray:
    """The rows of the Fourier transform that give the harmonics' amplitudes."""
    return np.exp(2j * np.pi / steps * np.outer(np.arange(1, HARMONICS + 1), np.arange(steps))) * 2 / steps


def _further_stresses(model: str, sliced: SlicedTransmission | None, contacts: np.ndarray) -> dict[str, Any]:
    """Those that Hertz's model lacks. At no load there are no slices, and they are 0."""
    stresses: dict[str, Any] = {}
    if model != "hertz":
        stresses["contact_stress_off_tips_mpa"] = float(contacts["flank_pressure"].max()) if sliced else 0.0
        stresses["edge_stress_mpa"] = float(contacts["edge_pressure"].max()) if sliced else 0.0
    if model == "elastic":
        roots = sliced.root_stresses() if sliced else np.zeros((2, FACE_POINTS))
        stresses["root_stress_mpa"] = ByMember(*roots.max(axis=1).tolist())
        stresses["root_stress_along_face_mpa"] = ByMember(*roots[:, :FACE_POINTS])
    return stresses
