"""Each kind of stage: its ratio, the loads that it puts on its two shafts, and its checks."""

from typing import Any, NamedTuple

from bevelsim.degrees import cosd
from bevelsim.elements import helical, planetary, ring_gear
from bevelsim.elements.form_factor import DEDENDUM, form_factor
from bevelsim.gearset.model import MEMBERS
from bevelsim.result import ByMember
from bevelsim.shafts.deflection import Load
from bevelsim.shafts.findings import Findings
from bevelsim.shafts.hubs import disc_mass

_SOURCE = "Textbook rating"
_IDLER = 0.7  # of the allowable root stress, for a tooth that bends both ways


class Input(NamedTuple):
    torque: float
    speed: float
    sense: int  # +1 for a right-handed turn about the shaft's stations


class Sizes(NamedTuple):
    """What shafts and housing need to know of a stage."""

    ratio: float
    reverses: bool
    masses: ByMember[float]
    pitch_diameter: float  # of the driving gear
    centre_distance: float
    tooth_depth: float


def _check_external_pair(
    findings: Findings,
    table: Any,
    pair: helical.Geometry,
    force: float,
    names: ByMember[str],
    idler: float = 1.0,
) -> dict[str, Any]:
    forms = ByMember.of(
        lambda m: (
            getattr(table.form_factor, m, None)
            or form_factor(getattr(pair.teeth, m), pair.helix_angle, pair.pressure_angle)
        )
    )
    roots = ByMember.of(
        lambda m: helical.root_stress(
            pair, force, getattr(forms, m), table.load_factor * table.bending_factor
        )
    )
    contact = helical.contact_stress(pair, force, table.load_factor, *map(table.modulus, MEMBERS))
    strengths = ByMember(table.allowable_bending.pinion, idler * table.allowable_bending.gear)
    for member, name in vars(names).items():
        limit = getattr(strengths, member) / table.required_safety_bending
        findings.at_most(
            f"root stress, {name}",
            getattr(roots, member),
            limit,
            "MPa",
            f"{_SOURCE}, Y = {getattr(forms, member):.3g}",
        )
        limit = getattr(table.allowable_contact, member) / table.required_safety_pitting
        findings.at_most(f"contact stress, {name}", contact.stress, limit, "MPa", f"{_SOURCE}, after Hertz")
    findings.at_least("contact ratio", pair.transverse_contact_ratio + pair.overlap_ratio, 1.1, "", "εα + εβ")
    return {
        "geometry": pair,
        "form_factor": forms,
        "root_stress_mpa": roots,
        "contact_stress_mpa": contact.stress,
        "contact_factors": {key: value for key, value in contact._asdict().items() if key != "stress"},
        "safety_bending": ByMember.of(lambda m: getattr(strengths, m) / getattr(roots, m)),
        "safety_pitting": ByMember.of(lambda m: getattr(table.allowable_contact, m) / contact.stress),
    }


class HelicalStage:
    def __init__(self, table: Any) -> None:
        self.table = table
        self.pair = pair = helical.geometry(
            table.pinion_teeth,
            table.gear_teeth,
            table.module,
            table.face_width,
            table.helix_angle,
            table.pressure_angle,
        )
        masses = ByMember.of(lambda m: disc_mass(getattr(pair.pitch_diameter, m), pair.face_width))
        depth = (1 + DEDENDUM) * pair.module
        self.sizes = Sizes(
            pair.teeth.gear / pair.teeth.pinion,
            True,
            masses,
            pair.pitch_diameter.pinion,
            pair.centre_distance,
            depth,
        )

    def loads(self, driven: Input) -> dict[str, Load]:
        tangential, radial, axial = helical.forces(self.pair, driven.torque)
        # The mesh holds the pinion back. A right-hand helix then screws it along its turn.
        thrust = axial * driven.sense * (1 if self.table.pinion_hand == "right" else -1)
        return {
            m: Load.of_mesh(
                0, getattr(self.pair.pitch_diameter, m) / 2, radial, -driven.sense * tangential, way * thrust
            )
            for m, way in zip(MEMBERS, (1, -1), strict=True)
        }

    def check(self, findings: Findings, driven: Input) -> dict[str, Any]:
        pair = self.pair
        forces = helical.forces(self.pair, driven.torque)
        values = _check_external_pair(findings, self.table, pair, forces.tangential, ByMember(*MEMBERS))
        spans = ByMember.of(lambda m: helical.span(pair, getattr(pair.teeth, m)))
        for member, span in vars(spans).items():
            if span.least_face_width >= pair.face_width:
                findings.warn(
                    f"The {member}'s span can be measured only on a face of over {span.least_face_width:.1f} mm."
                )
        if pair.helix_angle:
            values["usual_face_widths"] = helical.usual_face_widths(pair.module, pair.helix_angle)
        return values | {"forces_n": forces, "backlash": helical.backlash(pair), "span": spans}


class PlanetaryStage:
    def __init__(self, table: Any) -> None:
        self.table = t = table
        planet = planetary.planet_teeth(t.sun_teeth, t.ring_teeth, t.planets)
        self.pair = pair = helical.geometry(t.sun_teeth, planet, t.module, t.face_width, 0, t.pressure_angle)
        sun, planet_mass = (
            disc_mass(diameter, t.face_width) for diameter in vars(pair.pitch_diameter).values()
        )
        masses = ByMember(sun, 2 * t.planets * planet_mass)  # as much again for the carrier
        depth = (1 + DEDENDUM) * t.module
        self.sizes = Sizes(
            self._running(Input(0, 0, 1)).ratio,
            False,
            masses,
            pair.pitch_diameter.pinion,
            pair.centre_distance,
            depth,
        )

    def _running(self, driven: Input) -> planetary.Running:
        t = self.table
        return planetary.running(
            driven.torque, driven.speed, t.sun_teeth, t.ring_teeth, t.planets, t.module, t.pressure_angle
        )

    def loads(self, driven: Input) -> dict[str, Load]:
        """The planets' forces cancel."""
        return dict.fromkeys(MEMBERS, Load(0))

    def check(self, findings: Findings, driven: Input) -> dict[str, Any]:
        t = self.table
        running = self._running(driven)
        force = running.tangential * t.load_sharing
        values = _check_external_pair(findings, t, self.pair, force, ByMember("sun", "planet"), _IDLER)
        corner = 0.1 * t.module if t.cutter_corner_radius is None else t.cutter_corner_radius
        load = force * t.load_factor / (t.face_width * cosd(t.pressure_angle))
        ring = ring_gear.root_stress(load, t.module, t.ring_teeth, t.cutter_teeth, corner, t.pressure_angle)
        limit = t.ring_allowable / t.required_safety_bending
        findings.at_most("root stress, ring", ring.tension, limit, "MPa", "Nagata (2000), loaded at the tip")
        if t.rim and t.rim < 8 * t.module:
            findings.warn(
                f"Nagata's fits are for a rim of 8 modules; one of {t.rim / t.module:.2g} has a higher stress."
            )
        return values | running._asdict() | {"ring": ring}
