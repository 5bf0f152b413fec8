"""Life and static safety of a shaft's rolling bearings, and the pressure and film of its plain ones."""

from typing import Any

from bevelsim.elements import plain_bearings, rolling_bearings
from bevelsim.shafts.bearings import Fitted
from bevelsim.shafts.deflection import Deflected
from bevelsim.shafts.findings import Findings

Steps = list[tuple[float, float, float, float]]  # radial load, axial load, speed and time
_UNLOADED = 1e-6  # of the rating


def bearing_loads(state: Deflected) -> list[tuple[float, float]]:
    """Radial and axial. That on a taper bearing includes the thrust that the pair induces."""
    radials = abs(state.reactions).tolist()
    axials = abs(state.thrusts).tolist()
    bearings = state.on.bearings
    if bearings.is_pair:
        a, b = bearings.holders
        Y_a, Y_b = (bearings.each[i].factors(0).Y for i in (a, b))
        loads = rolling_bearings.opposed_thrusts(radials[a], radials[b], float(state.along.sum()), Y_a, Y_b)
        axials[a], axials[b] = max(loads, state.give.pressed) if bearings.preload else loads
    return list(zip(radials, axials, strict=True))


def _check_rolling(findings: Findings, bearing: Fitted, steps: Steps, hours: float) -> dict[str, Any]:
    (*_, C, C0, _) = bearing.inside
    given = bearing.given
    if given.C is None or given.C0 is None:
        findings.warn(
            "Its ratings are estimated from its size, so its life may be out by half; give C and C0."
        )
    if bearing.kind == "taper" and not (given.Y or given.e or given.contact_angle):
        findings.warn(f"Its contact angle is taken as {bearing.contact_angle:g}°; give Y or contact_angle.")
    loads = [
        (rolling_bearings.equivalent_load(r, a, bearing.factors(a)), speed, time)
        for r, a, speed, time in steps
    ]
    load, speed = rolling_bearings.mean_load(bearing.kind, loads)
    static = max(rolling_bearings.static_load(r, a, bearing.factors(a)) for r, a, *_ in steps)
    life = rolling_bearings.life_hours(bearing.kind, C, max(load, _UNLOADED * C), speed)
    findings.at_least("life", life, hours, "h", "ISO 281, L10")
    findings.at_least("static safety", C0 / max(static, _UNLOADED * C0), 1, "", "ISO 76")
    return {
        "C": C,
        "C0": C0,
        **bearing.factors(max(axial for _, axial, *_ in steps))._asdict(),
        "equivalent_load_n": load,
        "mean_speed_rpm": speed,
        "static_load_n": static,
        "life_hours": life,
        "required_C": rolling_bearings.required_rating(bearing.kind, load, speed, hours),
    }


def _check_plain(findings: Findings, bearing: Fitted, steps: Steps) -> dict[str, Any]:
    given: Any = bearing.given
    if given.radial_stiffness is None:
        findings.warn("It is taken as rigid; give the film's radial_stiffness.")
    for radial, _, speed, _ in steps:
        loading = plain_bearings.loading(radial, bearing.bore, given.length, speed)
        findings.at_most("pressure", loading.pressure, given.allowable_pressure, "MPa", "W/(d·l)")
        findings.at_most("pV", loading.pv, given.allowable_pv, "MPa·m/s", "p·π·d·n")
    radial, _, speed, _ = max(steps, key=lambda step: step[0] / step[2])  # the thinnest film
    sizes = (max(radial, 1e-6), bearing.bore, given.length, speed)
    film = plain_bearings.film(*sizes, given.viscosity, given.clearance_ratio)
    return plain_bearings.loading(*sizes)._asdict() | film._asdict()


def check_bearings(
    findings: Findings,
    shaft_name: str,
    stated: Deflected,
    duty: list[tuple[Deflected, float, float]],
    hours: float,
) -> None:
    """`duty` has the state, speed and time of each step."""
    by_step = [(bearing_loads(state), speed, time) for state, speed, time in duty]
    for index, (bearing, (radial, axial)) in enumerate(
        zip(stated.on.bearings.each, bearing_loads(stated), strict=True)
    ):
        steps = [(*loads[index], speed, time) for loads, speed, time in by_step]
        with findings.about(f"{shaft_name}, {bearing.name}") as values:
            values |= {"at": bearing.given.at, "radial_n": radial, "axial_n": axial}
            values["radial_stiffness"] = 1 / stated.give.radial[index]
            if bearing.given.type == "plain":
                values |= _check_plain(findings, bearing, steps)
            elif bearing.given.type != "spring":
                values |= _check_rolling(findings, bearing, steps, hours)
