"""One case: a design, assembled with given errors and driven at a given torque."""

import functools
from typing import Any

import numpy as np

from bevelsim.analysis import cautions
from bevelsim.analysis.case import Case
from bevelsim.analysis.design import Design
from bevelsim.analysis.models import is_elastic, run_model
from bevelsim.analysis.rated import stress_law_or_reason
from bevelsim.analysis.result import Analysis, Run
from bevelsim.analysis.seats import Seat
from bevelsim.analysis.settling import settle
from bevelsim.contact.mesh import check_within_reach
from bevelsim.contact.pattern import FACE_POINTS, loaded_bearing, marked_bearing
from bevelsim.contact.transmission import LEAST_STEPS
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

    warnings = [*design.warnings[case.drive], *cautions.assembly_warnings(design.blank, errors, backlash)]
    if deflection and loaded:
        at_rest = cautions.assembly_warnings(design.blank, assembled.errors, deflection.backlash_at_rest_mm)
        warnings += [f"At rest: {warning}" for warning in at_rest if warning not in warnings]
    on_edge = contacts["edges"] != 0
    edge_contact = bool(on_edge.any())
    if edge_contact and loaded:
        edge_torques = np.bincount(positions, contacts["load"] * contacts["pinion_lever"] * on_edge)
        on_edge &= edge_torques[positions] > 1000 * case.torque / 2
        edge_contact = bool(on_edge.any())
    if edge_contact:
        warnings.append(cautions.edge_warning(contacts["edges"][on_edge], is_elastic(case)))
    warnings += cautions.pattern_warnings(bearing) + cautions.path_warnings(teeth, case.drive, path)
    if loaded:
        warnings += cautions.load_warnings(contacts, float(path.mesh["tooth_length"]), is_elastic(case))
        if case.positions < LEAST_STEPS // 2:
            warnings.append(
                f"With only {case.positions} positions, the highest contact stress may be missed."
            )

    law = stress_law_or_reason(design, case.drive) if loaded else None
    if isinstance(law, str):
        warnings.append(law)
        law = None
    elif law:
        warnings += law.warnings

    extras = _elastic_results(design, case, running, indices, warnings) if case.model == "elastic" else {}
    curve = running.curve_arcsec()
    return Analysis(
        name=design.gears.title,
        model=case.model,
        drive=case.drive,
        torque_nm=case.torque,
        misalignment=errors,
        te_arcsec=running.peak_to_peak_arcsec,
        te_curve_arcsec=curve[::stride],
        te_harmonics_arcsec=np.abs(_waves(len(curve)) @ curve),
        contact_stress_mpa=float(contacts["pressure"].max()),
        agma_contact_stress_mpa=law.contact_stress(case.torque) if law else None,
        agma_bending_stress_mpa=law.bending_stress(case.torque) if law else None,
        contact_ratio=len(contacts) / case.positions,
        edge_contact=edge_contact,
        backlash_mm=backlash,
        pattern=bearing.pattern,
        warnings=warnings,
        _run=Run(design, case, running, positions, contacts),
        mounting=deflection,
        **extras,
    )


@functools.lru_cache(maxsize=8)
def _waves(steps: int) -> np.ndarray:
    """The rows of the Fourier transform that give the harmonics' amplitudes."""
    return np.exp(2j * np.pi / steps * np.outer(np.arange(1, HARMONICS + 1), np.arange(steps))) * 2 / steps


def _elastic_results(
    design: Design, case: Case, running: Any, indices: np.ndarray, warnings: list[str]
) -> dict[str, Any]:
    off_tips, peaks, along_face = 0.0, (0.0, 0.0), np.zeros((2, FACE_POINTS))
    if is_elastic(case):
        lines, peaks, along_face = running.lines[indices], running.root_peaks, running.root_stresses
        off_tips = float(lines["pressure_off_tips"].max())
        warnings += cautions.tip_warnings(design.teeth, lines)
    return {
        "contact_stress_off_tips_mpa": off_tips,
        "root_stress_mpa": ByMember(*peaks),
        "root_stress_along_face_mpa": ByMember(*along_face),
    }
