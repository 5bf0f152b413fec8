"""The mounting against closed forms, exact geometry, and the analysis without it."""

import numpy as np
import pytest
import xarray
from samples import ROOT, command, edited, table_of
from scipy.spatial.transform import Rotation

import bevelsim
from bevelsim.analysis.deflection_balance import _contact_loads, nominal_loads
from bevelsim.analysis.prepared import prepare
from bevelsim.analysis.result import assembled_case
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.elements import critical_speeds, shafts
from bevelsim.elements.beam import shear_coefficient
from bevelsim.kernels.shaft_loads import shaft_loads
from bevelsim.shafts.deflection import Load, Supported
from bevelsim.shafts.findings import Findings
from bevelsim.shafts.hubs import Hub
from bevelsim.shafts.model import Shaft
from bevelsim.shafts.shaft_checks import check_critical_speed

G35, CONVEYOR = (table_of(ROOT / "machine_settings" / f"{name}.toml") for name in ("G35", "conveyor"))
OVERHUNG = {
    "shaft": [{"from": 0, "to": 40, "diameter": 30}, {"from": 40, "to": 130, "diameter": 28, "bore": 0}],
    "bearings": [
        {"at": 30, "radial_stiffness": 4e5, "axial_stiffness": 2e5},
        {"at": 100, "radial_stiffness": 3e5},
    ],
}
E, G = 206000, 206000 / 2.6


def uniform(length, places, stiffness="rigid", diameter=40, bore=0):
    bearings = [{"at": at, "radial_stiffness": stiffness} for at in places]
    bearings[0]["axial_stiffness"] = stiffness
    return Shaft(steps=[{"from": 0, "to": length, "diameter": diameter, "bore": bore}], bearings=bearings)


def stiffnesses(bore=0):
    area, inertia, _ = shafts.section(40, bore / 40)
    return E * inertia, G * area * shear_coefficient(bore / 40), E * area


@pytest.mark.parametrize("bore", [0, 30])
def test_straddled_shaft(bore):
    (bending, shear, _), a, b, span = stiffnesses(bore), 300, 200, 500
    state = Supported(uniform(span, (0, span), bore=bore), [120, a]).deflect([Load(a, 1000j)])
    sag = 1000 * b * 120 * (span**2 - b**2 - 120**2) / (6 * bending * span) + 1000 * b * 120 / (span * shear)
    assert state.movement(120).across.sum() == pytest.approx(1j * sag)
    assert state.movement(0).slope.sum() == pytest.approx(1000j * b * (span**2 - b**2) / (6 * bending * span))
    assert state.moments().max() == pytest.approx(a * b / span)
    assert shear_coefficient(0) == pytest.approx(0.886, abs=1e-3)


def test_overhung_shaft_on_springs_part_by_part():
    (bending, shear, stretch), a, span, k = stiffnesses(), 50, 120, 2e5
    moved = Supported(uniform(200, (a, a + span), k), [0]).deflect([Load(0, 1000, axial=500)]).movement(0)
    own = a**2 * (a + span) / (3 * bending) + a * (1 + a / span) / shear
    assert moved.across == pytest.approx(1000 * np.array([own, (1 + a / span) ** 2 / k, (a / span) ** 2 / k]))
    assert moved.along == pytest.approx([500 * a / stretch, 500 / k, 0])


def test_three_bearings():
    slender = Supported(uniform(8000, (0, 4000, 8000)), [2000]).deflect([Load(2000, 32)])
    assert slender.reactions == pytest.approx([13, 22, -3], abs=0.005)
    stocky = Supported(uniform(200, (0, 100, 200), 10), [50]).deflect([Load(50, 12)])
    assert stocky.reactions == pytest.approx([7, 4, 1], abs=0.001)


def test_critical_speed_of_a_bare_shaft_and_its_bounds():
    def speeds(shaft, mass):
        hubs = (Hub("", Load(0), mass), Hub("", Load(0)))
        found = check_critical_speed(
            Findings(), Supported.finely(shaft, [0]).deflect([Load(0, 1)]), hubs, 1000
        )
        return found["dunkerley_rpm"], found["critical_speed_rpm"], found["rayleigh_rpm"]

    assert speeds(uniform(2000, (0, 2000)), 0)[1] == pytest.approx(
        critical_speeds.bare_shaft(40, 2000), rel=0.002
    )
    low, exact, high = speeds(uniform(900, (200, 900), 1e5), 15)
    assert 0.85 * exact < low < exact < high < 1.05 * exact


def test_a_rigid_mounting_is_no_mounting():
    rigid = {
        "shaft": OVERHUNG["shaft"],
        "elastic_modulus": 1e20,
        "bearings": [
            {"at": at, "radial_stiffness": np.inf, "axial_stiffness": np.inf} for at in (30, 70, 100)
        ],
    }
    one, other = (
        bevelsim.analyze(gears, 80, E=0.1)
        for gears in (edited(G35, mounting={"pinion": rigid, "gear": rigid}), "G35")
    )
    assert one.misalignment == pytest.approx(other.misalignment, abs=1e-9)
    assert (one.te_arcsec, one.contact_stress_mpa, one.pattern.x) == pytest.approx(
        (other.te_arcsec, other.contact_stress_mpa, other.pattern.x), rel=1e-6
    )


@pytest.mark.parametrize("hand", ["left", "right"])
def test_an_overhung_pinion_sends_its_pattern_to_the_heel(hand):
    gears = edited({"pair": G35["pair"]}, pair__pinion_hand=hand, mounting={"pinion": OVERHUNG})
    results = [bevelsim.analyze(gears, torque) for torque in (0, 40, 80, 160)]
    assert (np.diff([result.misalignment.E for result in results]) < -0.01).all()
    assert (np.diff([result.pattern.x for result in results]) > 0.005).all()
    assert bevelsim.analyze(gears, 80, "convex").misalignment.E > 0.02


@pytest.mark.parametrize(
    "shaft_angle, hand, drive", [(90, "left", "concave"), (60, "right", "convex"), (115, "right", "concave")]
)
def test_errors_describe_the_displaced_axes(shaft_angle, hand, drive):
    gears = edited(CONVEYOR, pair__shaft_angle=shaft_angle, pair__pinion_hand=hand)
    design, result = prepare(gears), bevelsim.analyze(gears, 100, drive)
    gear_frame = Rotation.from_euler("zy", [180, shaft_angle], degrees=True)
    lines, forces = [], []
    for (member, seat), frame in zip(design.mounted.items(), (Rotation.identity(), gear_frame), strict=True):
        load, reach = (
            result.mounting.loads[member],
            design.blank.member(member).axial(design.blank.mean_cone_distance, 0),
        )
        across, slope, along = (part.sum() for part in seat.shaft.deflect([load]).movement(0))
        direction = np.array([slope.real, slope.imag, 1]) / np.hypot(abs(slope), 1)
        lines += [
            frame.apply([across.real, across.imag, reach + along] - reach * direction),
            frame.apply(direction),
        ]
        forces.append(frame.apply([load.force.real, load.force.imag, load.axial]))
    pinion_apex, pinion_axis, gear_apex, gear_axis = lines
    common = np.cross(pinion_axis, gear_axis)
    P, G, offset = np.linalg.solve(
        np.transpose([pinion_axis, -gear_axis, common / np.linalg.norm(common)]), pinion_apex - gear_apex
    )
    alpha = np.degrees(np.arccos(pinion_axis @ gear_axis)) - shaft_angle
    assert result.misalignment == pytest.approx((offset * design.blank.pinion.hand, P, G, alpha), abs=1e-4)
    assert np.linalg.norm(np.add(*forces)) < 1e-3 * np.linalg.norm(forces[0])


@pytest.mark.parametrize("drive", ["concave", "convex"])
@pytest.mark.parametrize("hand", ["left", "right"])
def test_a_contact_on_the_pitch_cone_has_the_textbook_forces(drive, hand):
    # A tapered root tilts the blades, and so changes the pressure angle on the pitch cone by a degree or two.
    design = prepare(bevelsim.new(24, 24, 4, shaft_angle=70, pinion_hand=hand, blank={"taper": "uniform"}))
    path = design.teeth.pairs[drive].follow(Misalignment(), 2000)
    alone = path.contacts[[np.abs(path.contacts["place"][:, 3]).argmin()]]
    # The textbook has the spiral angle of the tooth's middle. Each flank's is 0.7° off, which is 2% of the force.
    rows = shaft_loads(
        path.mesh,
        alone["roll"],
        alone["transmission_error"],
        alone["place"],
        5000 / alone["pinion_moment_arm"],
    )
    for row, (member, nominal) in zip(rows, nominal_loads(design, 5, drive).items(), strict=True):
        force, size = complex(*row[:2]), abs(nominal.force)
        assert (force, row[2]) == pytest.approx((nominal.force, nominal.axial), abs=0.025 * size)
        about_apex = nominal.couple + nominal.force * design.blank.member(member).axial(
            design.blank.mean_cone_distance, 0
        )
        assert complex(*row[3:]) == pytest.approx(about_apex, rel=0.01)


@pytest.mark.parametrize("stiffness", [4e5, 1e4])
@pytest.mark.parametrize("model, grain", [("hertz", 1e-4), ("line", 5e-4)])
def test_forces_and_contact_agree(stiffness, model, grain):
    bearings = [bearing | {"radial_stiffness": stiffness} for bearing in OVERHUNG["bearings"]]
    gears = edited(G35, mounting={"pinion": OVERHUNG | {"bearings": bearings}})
    result = bevelsim.analyze(gears, 40, P=0.05, model=model)
    plain = bevelsim.analyze("G35", 40, "concave", *result.misalignment, model=model)
    assert (plain.te_arcsec, plain.pattern) == (result.te_arcsec, result.pattern)
    assert np.sum([*result.mounting.parts.values(), (0, 0.05, 0, 0)], axis=0) == pytest.approx(
        result.misalignment
    )
    again = _contact_loads(prepare(gears), assembled_case(result), result.misalignment)["pinion"]
    assert again.force == pytest.approx(result.mounting.loads["pinion"].force, rel=grain)


def test_the_pattern_built_in_is_centred_under_load(tmp_path):
    result = bevelsim.compensate("conveyor", 160, output=tmp_path / "corrected.toml")
    free, loaded = (bevelsim.analyze(tmp_path / "corrected.toml", torque).pattern for torque in (0, 160))
    assert result.before.loaded.x > 0.55 and free.x < 0.45
    assert loaded.x == pytest.approx(0.5, abs=0.005) and loaded.y == pytest.approx(0.5, abs=0.08)
    shimmed = bevelsim.analyze("conveyor", 160, P=result.move.P, G=result.move.G)
    assert 0.53 < shimmed.pattern.x < result.before.loaded.x  # the cause is mostly E, which no shim mends
    assert any("With shims, the loaded pattern gets only to" in warning for warning in result.warnings)
    assert shimmed.mounting.backlash_at_rest_mm == pytest.approx(0.13, abs=0.02)


def test_shims_bring_back_a_pattern_that_a_soft_thrust_bearing_lifts():
    bearings = [
        {"at": 1, "radial_stiffness": "rigid", "axial_stiffness": 1e4},
        {"at": 100, "radial_stiffness": "rigid"},
    ]
    result = bevelsim.compensate(edited(G35, mounting={"pinion": OVERHUNG | {"bearings": bearings}}), 60)
    assert result.before.loaded.y > 0.7 and result.move.P < -0.1
    shimmed, rigid = result.with_shims.loaded, bevelsim.analyze("G35", 60).pattern
    assert (shimmed.x, shimmed.y) == pytest.approx((rigid.x, rigid.y), abs=0.05)


def test_checks_against_a_hand_calculation():
    duty = [{"torque": 1, "time": 1}, {"torque": 0.5, "speed": 2, "time": 3}]
    steady, varying = (
        bevelsim.mounting(edited(CONVEYOR, **change), 160) for change in ({}, {"mounting__duty": duty})
    )
    parts, force = steady.values["concave"], steady.deflection.loads["gear"]
    radial = abs(force.force * 50 - force.couple) / 145
    assert parts["gear shaft, bearing 1"]["life_hours"] == pytest.approx(
        (25700 / radial) ** 3 * 1e6 / (60 * 480)
    )
    life = varying.values["concave"]["gear shaft, bearing 1"]["life_hours"]
    assert life == pytest.approx(parts["gear shaft, bearing 1"]["life_hours"] * 4 / (1 + 3 * 2 * 0.5**3))
    assert parts["gear shaft, key at the gear"]["pressure"] == pytest.approx(2 * 320e3 / (44 * 4 * 36))
    assert steady.passes and [c.margin for c in steady.checks] == sorted(c.margin for c in steady.checks)
    assert command("mounting", "conveyor", "--torque", 300, "--strict").returncode == 1


def test_plain_bearings_splines_and_curvic_couplings_in_both_directions():
    plain = {"type": "plain", "length": 40, "viscosity": 0.03}
    curvic = {"diameter": 90, "face_width": 8, "teeth": 24, "depth": 2, "clamp_force": 3000}
    gears = edited(
        CONVEYOR,
        rating__reversing=True,
        mounting__gear__bearings=[plain | {"at": -95}, plain | {"at": 50, "axial_stiffness": 1e6}],
        mounting__gear__connection={"type": "curvic"} | curvic,
        mounting__pinion__connection={
            "type": "spline",
            "teeth": 10,
            "height": 2,
            "length": 20,
            "allowable_pressure": 40,
        },
    )
    result = bevelsim.mounting(gears, 160)
    checks = {(check.part, check.name): check for check in result.checks}
    assert not checks["gear shaft, curvic at the gear", "lifting force"].passes
    assert checks["pinion shaft, spline at the pinion", "pressure"].value == pytest.approx(
        160e3 / (0.75 * 21 * 400)
    )
    worse = max(result.values[drive]["gear shaft, bearing 2"]["radial_n"] for drive in ("concave", "convex"))
    assert checks["gear shaft, bearing 2", "pressure"].value == pytest.approx(worse / 1600)
    assert "Sommerfeld number" in repr(result) and "taken as rigid" in repr(result)


def test_a_reversing_mounting_warns_of_the_contact_in_both_directions():
    warnings = bevelsim.mounting(edited(CONVEYOR, rating__reversing=True), 160).warnings
    for drive, side in (("concave", "Drive"), ("convex", "Coast")):
        alone = bevelsim.analyze("conveyor", 160, drive).warnings
        assert alone and all(f"{side} side (pinion {drive}): {each}" in warnings for each in alone)


@pytest.mark.slow
def test_study_adjust_and_report_use_the_mounting(tmp_path, written):
    truth = [bevelsim.analyze("conveyor", 100, drive, P=0.1) for drive in ("concave", "convex")]
    backlash = bevelsim.analyze("conveyor", P=0.1).backlash_mm
    known = edited(CONVEYOR, pair__backlash=0.13)  # with an unknown one, so good a pattern is left alone
    advice = bevelsim.adjust(known, *((r.marking.x, r.marking.y) for r in truth), backlash, torque=100)
    assert pytest.approx((-0.1, 0), abs=0.015) == (advice.move.P, advice.move.G)
    assert "Pinion bearing 2" in repr(advice)

    bevelsim.study(written('gearset = "conveyor"\n[sweep]\ntorque = [0, 100]\nP = 0.1'), tmp_path / "s.h5")
    with xarray.open_dataset(tmp_path / "s.h5", engine="h5netcdf") as data:
        assert data.deflection_E.values == pytest.approx([0, truth[0].misalignment.E])
        assert data.part_deflection_G.sel(torque=100, part="gear bearing 2") == pytest.approx(
            truth[0].mounting.parts["gear bearing 2"].G
        )

    truth[0].report(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "static safety" in page and f"{truth[0].misalignment.P:.4f}" in page


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"bearings": OVERHUNG["bearings"][:1]}, "two or more bearings"),
        ({"bearings": [OVERHUNG["bearings"][0]] * 2}, "same station"),
        (
            {"bearings": [{"at": at, "radial_stiffness": 1e5} for at in (30, 100)]},
            "no bearing takes the thrust",
        ),
        (
            {"bearings": [OVERHUNG["bearings"][0], {"at": 140, "radial_stiffness": 1e5}]},
            "bearing 2, at 140 mm, is off",
        ),
        ({"bearings": [OVERHUNG["bearings"][0], {"at": 90}]}, r"bearings\[2\].radial_stiffness: is required"),
        ({"bearings": [OVERHUNG["bearings"][0], {"at": 90, "type": "ball", "C": 9e3}]}, "C0: is missing"),
        (
            {"bearings": [OVERHUNG["bearings"][0], {"at": 90, "type": "taper", "outer_diameter": 62}]},
            "opposed pair",
        ),
        (
            {"bearings": [OVERHUNG["bearings"][0], {"at": 90, "radial_stiffness": 1, "C": 1}]},
            'belongs to type = "ball"',
        ),
        (
            {"shaft": [OVERHUNG["shaft"][0], {"from": 45, "to": 130, "diameter": 28}]},
            "a gap: a step ends at 40",
        ),
        ({"shaft": [{"from": 10, "to": 130, "diameter": 28}]}, "the mean point, at 0 mm, is off"),
    ],
)
def test_a_mounting_that_cannot_stand_is_refused(change, reason):
    with pytest.raises(bevelsim.InputError, match=f"mounting.pinion.*{reason}"):
        edited(G35, mounting={"pinion": OVERHUNG | change})


def test_a_complete_file_in_inches_keeps_the_mounting(tmp_path):
    bevelsim.settings(edited(CONVEYOR, units="inch"), tmp_path / "inch.toml")
    assert table_of(tmp_path / "inch.toml")["mounting"]["gear"]["bearings"][1]["at"] == pytest.approx(
        50 / 25.4
    )
    one, other = (bevelsim.analyze(gears, 160).misalignment for gears in (tmp_path / "inch.toml", "conveyor"))
    assert one == pytest.approx(other, abs=1e-6)
