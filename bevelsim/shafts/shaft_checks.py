"""Stress, twist, slope, buckling and critical speed of a deflected shaft. Each returns its working values."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from bevelsim.elements import critical_speeds, shafts
from bevelsim.elements.beam import POISSON_RATIO
from bevelsim.elements.formula import STEEL_DENSITY
from bevelsim.shafts.deflection import Deflected
from bevelsim.shafts.findings import Findings
from bevelsim.shafts.hubs import Hub
from bevelsim.shafts.model import Shaft, Step

ALLOWABLE_SHEAR = 0.18  # of the tensile strength. The normal stress may be twice that, so it never decides
KEYWAY_SHARE = 0.75
BUCKLING_SAFETY = 3
_YIELD = 0.7  # of the tensile strength, where none is given
_FILLET = 0.04  # diameters, where none is given


class CrossSection(NamedTuple):
    at: float
    diameter: float
    notch: str
    moment_nm: float
    torque_nm: float
    tension_n: float
    shear_mpa: float
    allowable_mpa: float
    least_diameter: float


def _yield_strength(shaft: Shaft) -> float:
    return shaft.yield_strength or _YIELD * shaft.tensile_strength


def _free_length(state: Deflected) -> float:
    """For buckling, on the safe side: the longest span, and twice the overhang that is compressed."""
    x = state.on.beam.stations
    supports = np.sort(state.on.beam.stations[state.on.supports])
    pressed = np.flatnonzero(state.tensions() < -1e-9 * np.abs(state.along).max())
    overhang = max(
        supports[0] - x[pressed].min(initial=np.inf), x[pressed + 1].max(initial=-np.inf) - supports[-1], 0
    )
    return float(np.diff(supports).max() + 2 * overhang)


def _shoulder_factors(shaft: Shaft, step: Step, station: float) -> list[float]:
    """For bending, torsion and tension."""
    large = max(each.diameter for each in shaft.steps if each.start <= station <= each.to)
    if large == step.diameter:
        return [1.0, 1.0, 1.0]
    fillet = step.fillet or min(_FILLET * step.diameter, (large - step.diameter) / 2)
    return [
        shafts.shoulder_factor(load, large, step.diameter, fillet)
        for load in ("bending", "torsion", "tension")
    ]


def _cross_sections(state: Deflected, hubs: tuple[Hub, Hub], torque: float) -> Iterator[CrossSection]:
    """Both sides of each shoulder, bearing and hub. Between them no moment is higher."""
    shaft = state.on.shaft
    beam = state.on.beam
    moments = state.moments()
    tensions = state.tensions()
    first, last = sorted(hub.load.at for hub in hubs)
    keyways = {hub.load.at for hub in hubs if hub.connection and hub.connection.type != "curvic"}
    notable = {
        first,
        last,
        *(step.to for step in shaft.steps[:-1]),
        *(bearing.at for bearing in shaft.bearings),
    }
    for k, end in np.ndindex(len(beam.lengths), 2):
        if (station := float(beam.stations[k + end])) not in notable:
            continue
        step = shaft.steps[beam.steps[k]]
        bore_ratio = step.bore / step.diameter
        column = 1.0
        if tensions[k] < 0:
            area, inertia, _ = shafts.section(step.diameter, bore_ratio)
            slenderness = _free_length(state) * (area / inertia) ** 0.5
            column = shafts.column_factor(slenderness, _yield_strength(shaft), shaft.elastic_modulus)
        loads = (float(moments[end, k]), torque * bool(first <= beam.stations[k] < last), float(tensions[k]))
        notches = _shoulder_factors(shaft, step, station)
        moment, twisting, axial = np.multiply(loads, notches)
        given = (moment, twisting, axial, bore_ratio, shaft.bending_shock, shaft.torsion_shock, column)
        allowable = ALLOWABLE_SHEAR * shaft.tensile_strength * (KEYWAY_SHARE if station in keyways else 1)
        yield CrossSection(
            station,
            step.diameter,
            " and ".join(["shoulder"] * (notches[0] > 1) + ["keyway"] * (station in keyways)),
            *loads,
            shafts.combined_stress(step.diameter, *given).shear,
            allowable,
            shafts.least_diameter(allowable, *given),
        )


def check_strength(
    findings: Findings, state: Deflected, hubs: tuple[Hub, Hub], torque: float
) -> dict[str, Any]:
    shaft = state.on.shaft
    sections = list(_cross_sections(state, hubs, torque))
    worst = max(sections, key=lambda section: section.shear_mpa / section.allowable_mpa)
    source = f"ASME shaft code, at {worst.at:g} mm" + f" ({worst.notch})" * bool(worst.notch)
    findings.at_most("combined stress", worst.shear_mpa, worst.allowable_mpa, "MPa", source)
    findings.at_least("diameter", worst.diameter, worst.least_diameter, "mm", source)
    if (force := -state.tensions().min()) > 1e-9 * np.abs(state.along).max():
        buckling = min(
            shafts.buckling_load(
                step.diameter,
                _free_length(state),
                step.bore / step.diameter,
                1,
                shaft.elastic_modulus,
                _yield_strength(shaft),
            )
            for step in shaft.steps
        )
        findings.at_most(
            "buckling", force, buckling / BUCKLING_SAFETY, "N", f"Euler or Johnson, over {BUCKLING_SAFETY}"
        )
    return {"sections": sections}


def check_stiffness(
    findings: Findings, state: Deflected, hubs: tuple[Hub, Hub], torque: float
) -> dict[str, Any]:
    shaft = state.on.shaft
    (first, last) = sorted(hub.load.at for hub in hubs)
    shear_modulus = shaft.elastic_modulus / (2 * (1 + POISSON_RATIO))
    twist = sum(
        shafts.twist(
            torque,
            s.diameter,
            max(min(s.to, last) - max(s.start, first), 0),
            s.bore / s.diameter,
            shear_modulus,
        )
        for s in shaft.steps
    )
    if last > first:
        findings.at_most("twist", 1000 * twist / (last - first), shaft.twist_limit, "°/m", "T/(G·J)")
    for hub in hubs:
        if hub.has_gear:
            slope = 1000 * abs(state.movement(hub.load.at).slope.sum())
            findings.at_most(
                f"slope at {hub.name}", slope, shaft.slope_limit, "mm/m", "Timoshenko beam on its bearings"
            )
    return {"twist_deg": twist, "highest_deflection_mm": float(np.abs(state.line()).max())}


def check_critical_speed(
    findings: Findings, state: Deflected, hubs: tuple[Hub, Hub], speed: float
) -> dict[str, Any]:
    beam = state.on.beam
    masses = np.convolve(STEEL_DENSITY * 1e-9 * beam.areas * beam.lengths, [0.5, 0.5])
    for hub in hubs:
        masses[beam.index(hub.load.at)] += hub.mass
    flexibility = state.total_flexibility()[: len(masses), : len(masses)]
    values, modes = np.linalg.eigh(flexibility * np.sqrt(np.outer(masses, masses)))
    critical = critical_speeds.one_mass(1, 1 / values[-1])
    sags = np.abs(flexibility @ (critical_speeds.GRAVITY * masses * np.sign(modes[:, -1])))
    upper = critical_speeds.rayleigh(masses.tolist(), sags.tolist())
    lower = critical_speeds.dunkerley(
        [
            critical_speeds.one_mass(m, 1 / c)
            for m, c in zip(masses, np.diag(flexibility), strict=True)
            if c > 0
        ]
    )
    findings.at_least(
        "critical speed", critical, speed / 0.8, "rpm", f"Beam; Dunkerley {lower:,.0f}, Rayleigh {upper:,.0f}"
    )
    return {"critical_speed_rpm": critical, "rayleigh_rpm": upper, "dunkerley_rpm": lower}
