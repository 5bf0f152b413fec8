"""AGMA's stress numbers, their permissible values, and the power and life that follow."""

import math

from bevelsim.gearset.duty import Duty
from bevelsim.gearset.model import MATING_SIDE, MEMBERS
from bevelsim.rating import materials
from bevelsim.rating.factors import (
    Factors,
    RatedPair,
    add_load_factors,
    add_strength_factors,
    load_cycles,
    pitch_line_speed,
    warn_of_other_editions,
)
from bevelsim.rating.forces import mesh_forces, thrust_warnings
from bevelsim.rating.result import Rating
from bevelsim.result import ByMember


class StressLaw:
    """The stresses of one pair under one duty, as functions of the pinion's torque."""

    def __init__(self, pair: RatedPair, duty: Duty) -> None:
        self.factors = factors = Factors(pair, duty)
        add_load_factors(factors)
        self.warnings = tuple(factors.warnings)  # those that bear on the stresses
        warn_of_other_editions(factors)
        add_strength_factors(factors)

        sizes = pair.blank.pair
        diameter = pair.blank.pinion.pitch_diameter
        dynamic = 1 / factors["dynamic"] if duty.is_a86 else factors["dynamic"]
        # The force at the outer pitch diameter, per mm of face and per N·m.
        load = (
            2000 / diameter * factors["overload"] * dynamic * factors["load_distribution"] / sizes.face_width
        )
        bending = load * factors["size_bending"] / (sizes.module * factors["lengthwise_curvature"])
        self.bending_rate = ByMember.of(lambda member: bending / factors.of("J", member))
        contact = load * factors["size_pitting"] * factors["crowning"] / (diameter * factors["I"])
        self.contact_rate = contact * factors["elastic_coefficient"] ** 2  # of the stress squared

        # Below its design torque, A86 lets the contact stress fall more slowly than by Hertz.
        self.design_torque = 1.0
        self.exponent = 1.0
        if duty.is_a86:
            self.contact_rate *= factors["stress_adjustment"] ** 2 * factors["surface_condition"]
            weakest = min(
                self.strength("pitting", member) / factors.of("life_pitting", member) for member in MEMBERS
            )
            self.design_torque = (0.774 * weakest) ** 2 / self.contact_rate
            self.exponent = factors["load_exponent"]

    def contact_stress(self, torque: float) -> float:
        """In MPa, at the pinion's torque in N·m."""
        share = torque / self.design_torque
        return math.sqrt(self.contact_rate * self.design_torque * max(share, share**self.exponent))

    def pitting_torque(self, stress: float) -> float:
        """The inverse of `contact_stress`."""
        share = stress**2 / (self.contact_rate * self.design_torque)
        return self.design_torque * min(share, share ** (1 / self.exponent))

    def bending_stress(self, torque: float) -> ByMember[float]:
        """In MPa, at the pinion's torque in N·m."""
        return ByMember(self.bending_rate.pinion * torque, self.bending_rate.gear * torque)

    def strength(self, failure: str, member: str) -> float:
        """The stress at which the safety factor against "pitting" or "bending" is 1."""
        factors = self.factors
        if failure == "pitting":
            allowable = factors.of("allowable_contact", member) * factors.of("hardness_ratio", member)
        else:
            allowable = factors.of("allowable_bending", member)
        derating = factors["temperature_factor"] * factors[f"reliability_{failure}"]
        return allowable * factors.of(f"life_{failure}", member) / derating

    def permissible(self, failure: str, member: str) -> float:
        """The strength over the required safety factor, in MPa."""
        return self.strength(failure, member) / self.factors[f"required_safety_{failure}"]


def _failures(law: StressLaw, stresses: dict[str, dict[str, float]]) -> list[str]:
    """A sentence for each stress that is too high. `stresses` are in MPa, by kind of failure and member."""
    sentences = []
    for failure, by_member in stresses.items():
        for member, stress in by_member.items():
            permissible = law.permissible(failure, member)
            if stress > permissible:
                sentences.append(
                    f"The {member} fails in {failure}: its stress is {stress:.4g} MPa, "
                    f"and {permissible:.4g} MPa is permissible."
                )
    return sentences


def rate(name: str, law: StressLaw, torque: float, drive: str) -> Rating:
    """The rating at the pinion's `torque` in N·m, with its flank `drive` driving."""
    factors = law.factors
    duty = law.factors.duty
    blank = law.factors.pair.blank
    contact = law.contact_stress(torque)
    bending = law.bending_stress(torque)
    stresses = {"pitting": {"pinion": contact, "gear": contact}, "bending": vars(bending)}
    curves = {"pitting": materials.PITTING_LIFE, "bending": materials.bending_life(duty.critical_service)}
    kilowatts = math.pi * duty.speed_rpm / 30_000  # per N·m

    def safety(failure: str) -> ByMember[float]:
        return ByMember.of(lambda member: law.strength(failure, member) / stresses[failure][member])

    def hours(failure: str, member: str) -> float:
        """The life at which the stress is just permissible."""
        life_factor = factors.of(f"life_{failure}", member)
        needed = life_factor * stresses[failure][member] / law.permissible(failure, member)
        pinion_turns = curves[failure].cycles(needed) * blank.member(member).teeth / blank.pinion.teeth
        return pinion_turns / (60 * duty.speed_rpm)

    pitting_power = ByMember.of(lambda m: kilowatts * law.pitting_torque(law.permissible("pitting", m)))
    bending_power = ByMember.of(
        lambda m: kilowatts * law.permissible("bending", m) / getattr(law.bending_rate, m)
    )
    forces = mesh_forces(blank, torque, drive)
    reverse = mesh_forces(blank, torque, MATING_SIDE[drive])
    failures = _failures(law, stresses)
    warnings = [*failures, *dict.fromkeys(factors.warnings), *thrust_warnings(forces, drive)]
    if duty.reversing:
        warnings += thrust_warnings(reverse, MATING_SIDE[drive])
    return Rating(
        name=name,
        standard=duty.standard,
        drive=drive,
        torque_nm=torque,
        speed_rpm=duty.speed_rpm,
        speed_is_assumed=not duty.states_speed,
        reversing=duty.reversing,
        power_kw=kilowatts * torque,
        pitch_line_speed_m_s=pitch_line_speed(blank, duty),
        cycles=ByMember.of(lambda member: load_cycles(blank, duty, member)),
        design_torque_nm=law.design_torque if duty.is_a86 else None,
        contact_stress_mpa=contact,
        bending_stress_mpa=bending,
        permissible_contact_mpa=ByMember.of(lambda member: law.permissible("pitting", member)),
        permissible_bending_mpa=ByMember.of(lambda member: law.permissible("bending", member)),
        I=factors["I"],
        J=ByMember.of(lambda member: factors.of("J", member)),
        safety_pitting=safety("pitting"),
        safety_bending=safety("bending"),
        pitting_power_kw=pitting_power,
        bending_power_kw=bending_power,
        rated_power_kw=min(*vars(pitting_power).values(), *vars(bending_power).values()),
        pitting_life_hours=ByMember.of(lambda member: hours("pitting", member)),
        bending_life_hours=ByMember.of(lambda member: hours("bending", member)),
        passes=not failures,
        factors=dict(factors.listed),
        forces_n=forces,
        reverse_forces_n=reverse,
        warnings=warnings,
        _blank=blank,
        _failures=failures,
    )
