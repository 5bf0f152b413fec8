"""The key, spline or Curvic coupling of a hub."""

from typing import Any

from bevelsim.elements import connections
from bevelsim.shafts.deflection import Load
from bevelsim.shafts.findings import Findings
from bevelsim.shafts.hubs import Hub
from bevelsim.shafts.model import Shaft

_KEY_PRESSURE = 172.5  # MPa: a quarter of the tensile strength of S45C


def check_connection(
    findings: Findings, shaft: Shaft, hub: Hub, torque: float, load_share: float
) -> dict[str, Any]:
    """Check it at `torque` in N·m, with the hub's load times `load_share`. Returns the working values."""
    given: Any = hub.connection
    diameter = shaft.step_at(hub.load.at).diameter
    if given.type == "key":
        return _check_key(findings, given, diameter, torque, shaft.tensile_strength)
    if given.type == "spline":
        return _check_spline(findings, given, given.mean_diameter or diameter, torque)
    return _check_curvic(findings, given, torque, hub.load.scaled(load_share))


def _check_spline(findings: Findings, given: Any, diameter: float, torque: float) -> dict[str, Any]:
    torque_per_mpa = connections.spline_capacity(
        diameter, given.teeth, given.height, given.length, pressure=1, share=given.share
    )
    pressure = torque / torque_per_mpa
    findings.at_most("pressure", pressure, given.allowable_pressure, "MPa", "2T/(η·d·z·h·l)")
    return {"mean_diameter": diameter, "pressure": pressure}


def _check_curvic(findings: Findings, given: Any, torque: float, load: Load) -> dict[str, Any]:
    sizes = (given.diameter, given.face_width, given.teeth, given.depth)
    stresses = connections.curvic_stress(torque, *sizes, given.clamp_force, given.pressure_angle)._asdict()
    for (name, stress), limit in zip(stresses.items(), connections.CURVIC_LIMITS, strict=True):
        findings.at_most(name.replace("_", " "), stress, limit, "MPa", "Curvic design rules, carburized")
    # The gear's thrust may pull either way, so it is taken off the clamp force.
    clamp = max(given.clamp_force - abs(load.axial), 0)
    force = 2000 * torque / (given.diameter - given.face_width)  # at the mean diameter
    lifting = connections.curvic_lifting_force(clamp, given.pressure_angle)
    findings.at_most("lifting force", force, lifting, "N", "Fc/tan α")
    # A force in N on an arm of a metre is a moment in N·m.
    tipping = connections.curvic_tipping_force(clamp, given.diameter, height=1000)
    findings.at_most("tipping moment", abs(load.couple) / 1000, tipping, "N·m", "Fc·D/2")
    return stresses


def _check_key(
    findings: Findings, given: Any, diameter: float, torque: float, strength: float
) -> dict[str, Any]:
    width = given.width or connections.key_size(diameter).width
    height = given.height or connections.key_size(diameter).height
    stress = connections.key_stress(torque, diameter, width, height, given.length)
    allowable = given.allowable_pressure or min(_KEY_PRESSURE, strength / 4)
    source = f"Parallel key {width:g} × {height:g} × {given.length:g}"
    findings.at_most("pressure", stress.pressure, allowable, "MPa", source)
    findings.at_most("shear", stress.shear, given.allowable_shear or allowable / 2, "MPa", source)
    moore = connections.keyway_strength(diameter, width, 0.6 * height)
    return {"width": width, "height": height, "keyway_strength": moore} | stress._asdict()
