"""Bodies of other kinds and on other gears: their limits, their symmetries, and all that must take them in."""

import numpy as np
import pytest
from bodies import HELD, SECTIONS, winch, winch_on
from samples import design

import bevelsim
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.contact.load.kinds import LINE
from bevelsim.gearset.body import tooth_depth

pytestmark = pytest.mark.slow


def lag(gears, torque, drive="drive", **case):
    return -bevelsim.analyze(gears, torque, drive, **case).te_curve_arcsec.mean()


def held_below_rim(gears, member):
    cone = design(gears).blank.member(member)
    ends = np.array([cone.inner_cone_distance, cone.outer_cone_distance])
    underside = np.column_stack(
        cone.place(ends, cone.root_height(ends) - 1.2 * tooth_depth(cone, ends))
    ).tolist()
    return {"body": {"section": underside, "held": underside}}


@pytest.mark.parametrize(("name", "torque"), [("winch", 900), ("axle", 400), ("straight", 60)])
def test_bodies_that_are_held_just_below_the_rim_give_the_results_of_none(name, torque):
    gears = bevelsim.load(name)
    held = gears.replace(**{member: held_below_rim(gears, member) for member in ("pinion", "gear")})
    for drive in ("drive", "coast"):
        assert lag(held, torque, drive) == pytest.approx(lag(gears, torque, drive), rel=0.03)


@pytest.mark.parametrize(
    ("body", "keys"),
    [
        ("disc", {"bore": 87, "mounting_distance": 70, "body": {"type": "disc"}}),
        ("ring", {"bore": 170, "mounting_distance": 70, "body": {"type": "ring", "held_diameter": 234.92}}),
        ("web", {"bore": 87, "body": {"type": "web", "web": 9.51, "rim": 9.7}}),
    ],
)
def test_a_usual_kind_is_its_section(body, keys):
    section = design(bevelsim.load("winch").replace(gear=keys)).teeth.gear.body
    assert np.array(section.corners) == pytest.approx(np.array(SECTIONS[body]), abs=0.03)
    assert np.array(section.held) == pytest.approx(np.array(HELD[body]), abs=0.03)


def test_a_section_may_start_anywhere_run_either_way_and_hold_the_roots():
    corners = [(99.49, 35.90), *SECTIONS["web"], (142.08, 51.26)][::-1]
    other = winch_on(corners[3:] + corners[:4], HELD["web"][::-1])
    assert design(other).teeth.gear.body == design(winch("web")).teeth.gear.body


def test_more_metal_beside_the_rim_stiffens_and_less_support_softens():
    plain = lag(winch("disc"), 900, "coast")
    square = [(99.49, 35.90), (43.5, 35.90), (43.5, 70), (142.08, 70), (142.08, 51.26)]
    assert 0.6 * plain < lag(winch_on(square, HELD["disc"]), 900, "coast") < plain
    assert lag(winch_on(SECTIONS["disc"], [(43.5, 55), (43.5, 70)]), 900, "coast") > plain


def test_a_pinion_twists_on_its_shank_as_a_round_bar_does():
    """A longer shank adds its twist and its bending as a beam. The forces are the contact's own."""
    gears = bevelsim.load("G35")
    cone = design(gears).blank.pinion
    ends = np.array([cone.inner_cone_distance, cone.outer_cone_distance])
    toe, heel = np.column_stack(cone.place(ends, cone.root_height(ends) - 1.2 * tooth_depth(cone, ends)))
    radius, torque_nmm = 15, 2000

    def shank(end):
        section = [toe, (0, toe[1]), (0, end), (radius, end), (radius, heel[1]), heel]
        body = {"section": np.array(section).tolist(), "held": [(0, end), (radius, end)]}
        return gears.replace(pinion={"body": body})

    near, far = heel[1] + 30, heel[1] + 60
    model = design(shank(far)).load_model(LINE, "concave")
    loads = model.tooth_forces(Misalignment(), torque_nmm / 1000, 16).mean_shaft_loads()[0]
    across, axial, moment_at_apex = complex(*loads[:2]), loads[2], complex(*loads[3:])
    moments_squared = np.abs(moment_at_apex - np.linspace(near, far, 101) * across) ** 2
    area, inertia, shear_modulus = np.pi * radius**2, np.pi * radius**4 / 4, 206_000 / 2.6
    work = moments_squared.mean() / (206_000 * inertia) + torque_nmm**2 / (shear_modulus * 2 * inertia)
    work += axial**2 / (206_000 * area) + abs(across) ** 2 / (0.89 * shear_modulus * area)
    added = np.degrees(work * (far - near) / (2 * torque_nmm)) * 3600
    assert lag(shank(far), torque_nmm / 1000) - lag(shank(near), torque_nmm / 1000) == pytest.approx(
        added, rel=0.02
    )


def test_a_mirrored_set_gives_the_same():
    keys = {"bore": 50, "body": {"type": "web", "web": 6, "web_angle": 25, "web_start": 3}}
    left, right = (bevelsim.new(13, 40, 4, pinion_hand=hand).replace(gear=keys) for hand in ("left", "right"))
    assert lag(left, 100, "coast") == pytest.approx(lag(right, 100, "coast"), rel=1e-3)


def test_a_mounting_adds_its_own_deflection_and_no_more():
    plain = bevelsim.load("conveyor")
    keys = {"bore": 50, "body": {"type": "web", "web": 7}}
    rigid, mounted = (bevelsim.analyze(gears, 5, "coast") for gears in (plain, plain.replace(gear=keys)))
    # Under a light load the web hardly moves the contact, so the shafts bear the same forces.
    assert mounted.misalignment[:3] == pytest.approx(rigid.misalignment[:3], rel=0.02)
    alone = plain.replace(gear=keys, mounting=None)
    assert lag(alone, 5, "coast", **mounted.misalignment._asdict()) == pytest.approx(
        -mounted.te_curve_arcsec.mean()
    )


def test_the_advised_tip_relief_leaves_out_what_the_body_takes_along():
    def advice(body):
        (warning,) = bevelsim.analyze(winch(body), 900, "coast").warnings
        return warning.values["tip_relief_mm"]

    assert advice("disc") == pytest.approx(advice(None), rel=0.25)


def test_the_resonances_meet_their_modes_and_decide_the_verdict():
    gears = winch("web")
    result = bevelsim.dynamics(gears.replace(rating={"speed_rpm": 3800}), 900, (3000, 5000), steps=3)
    lowest = result.body_modes[0]
    assert [mode.nodal_diameters for mode in result.body_modes] == [2, 3, 4, 5, 6]
    assert [14 / 47 * each.speed_rpm for each in lowest.resonances[:2]] == pytest.approx(
        [1153, 1256], rel=0.01
    )
    assert not result.duty.is_safe and "the gear's 2 nodal diameters" in result.duty.verdict
    assert {"the modes of the pinion's body", "the coast side (pinion convex)"} <= set(result.not_checked)
    assert f"{bevelsim.settings(gears).gear.inertia_kg_m2:.3g} kg·m², that of its body" in " ".join(
        result.assumed
    )
    assert any(text.get_text() == "gear, N = 2" for text in result.plot().axes[1].texts)


def test_what_leaves_the_body_out_says_so(tmp_path):
    assert "body_left_out" in bevelsim.analyze("turbine", 300, model="hertz").warning_codes
    assert "rating_leaves_body_out" in [note.code for note in bevelsim.rate("turbine", 300).notes]
    for name, words in (("turbine", "The gear&#39;s body bends"), ("G35", "each member is taken as rigid")):
        bevelsim.analyze(name).report(tmp_path / "report.html")
        assert words in (tmp_path / "report.html").read_text(encoding="utf-8")


DISC = SECTIONS["disc"]


@pytest.mark.parametrize(
    ("section", "held", "cause"),
    [
        ([DISC[0], DISC[2], DISC[1], *DISC[3:]], HELD["disc"], "crosses itself"),
        ([(2 * radius, z) for radius, z in DISC], HELD["disc"], "misses the teeth"),
        ([(radius, z + 60) for radius, z in DISC], HELD["disc"], "misses the teeth"),
        ([(radius, z + 8) for radius, z in DISC], [(43.5, 52.85), (43.5, 78)], "misses the teeth"),
        ([*DISC[:2], (120, 30), *DISC[2:]], HELD["disc"], "above the teeth's roots"),
        (DISC, [(60, 50), (60, 60)], "does not lie on the section's outline"),
        (DISC, [(43.5, 50), (43.5, 50)], "is not held"),
        (DISC, None, "held: is required"),
        ([(98.9, 37.8), (141.3, 54)], [(98.9, 37.8), (141.3, 54)], "only 0.2. tooth depths"),
    ],
)
def test_a_section_that_cannot_carry_its_teeth_is_refused(section, held, cause):
    with pytest.raises(bevelsim.InputError, match=cause):
        bevelsim.analyze(winch_on(section, held))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"body": {"type": "disc"}}, "gear.bore: is required"),
        ({"body": {"type": "disc", "bore": 87}}, "belongs in the member's own table"),
        ({"bore": 87, "body": {"type": "web", "web": 30}}, "must be under 1.* mm thick"),
        ({"bore": 43.5, "body": {"section": DISC, "held": HELD["disc"]}}, "not a diameter"),
    ],
)
def test_a_slip_in_the_sizes_is_refused(keys, cause):
    with pytest.raises(bevelsim.InputError, match=cause):
        bevelsim.analyze(bevelsim.load("winch").replace(gear=keys))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"bore": 87, "body": {"type": "web", "web": 0.375}}, "too thin.*inches"),
        ({"bore": 87, "body": {"type": "web", "web": 8, "web_angle": -30}}, "web_angle.*into the rim"),
        ({"bore": 87, "body": {"type": "web", "web": 8, "web_start": 60}}, "web_start: must lie"),
        ({"mounting_distance": 70, "body": {"type": "ring"}}, "gear.bore: is required"),
    ],
)
def test_a_slip_in_a_usual_kind_is_refused(keys, cause):
    with pytest.raises(bevelsim.InputError, match=cause):
        bevelsim.settings(bevelsim.load("winch").replace(gear=keys))
