"""What must hold for Formate gears, completing pinions and hypoid pairs."""

import numpy as np
import pytest
from load_models import misses
from random_cases import FIRST_HOBBED, FIRST_OF_MORE_KINDS, GENERATED_BEVELS, check_soundness, outcome
from samples import FAMILIES, SIDES, design
from scipy.spatial.transform import Rotation
from seeded_designs import FAMILIES as KINDS
from seeded_designs import usual_of_family

import bevelsim
from bevelsim.analysis.case import Case
from bevelsim.analysis.deflection_balance import _contact_loads, nominal_loads
from bevelsim.analysis.mounted_member import _rates
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.cutting.setting_warnings import root_error
from bevelsim.gearset.blank import design_blank

SETS = {"hypoid_8x43": 600, "formate_11x39": 250, "hypoid_13x42": 150}  # N·m


def figures(result):
    return [result.te_arcsec, result.contact_stress_mpa, result.backlash_mm, *vars(result.pattern).values()]


@pytest.mark.parametrize("drive", SIDES)
@pytest.mark.parametrize("name", SETS)
@pytest.mark.slow
def test_the_loads_carry_the_torque_and_line_follows_elastic(name, drive):
    hertz, line, elastic = (
        bevelsim.analyze(FAMILIES / f"{name}.toml", SETS[name], drive, E=0.05, P=-0.03, model=model)
        for model in ("hertz", "line", "elastic")
    )
    for result in (hertz, line, elastic):
        check_soundness(result)
    te, wind_up, flank = misses(line, elastic)
    assert line.model == "line" and abs(te) < 0.015 and abs(wind_up) < 0.03 and abs(flank) < 0.08


@pytest.mark.parametrize("source", [FAMILIES / "hypoid_13x42.toml", "axle"])
def test_a_sheet_with_the_other_hand_is_the_mirrored_set(source, tmp_path):
    bevelsim.settings(source, tmp_path / "left.toml", sheet=True)
    text = (tmp_path / "left.toml").read_text(encoding="utf-8").replace('"left"', '"right"')
    # The words name a way in the machine, so they turn with the hand.
    (tmp_path / "right.toml").write_text(
        text.replace("DN", "down").replace("UP", "DN").replace("down", "UP"), "utf-8"
    )
    for torque in (0, 150):
        one, *others = (
            figures(bevelsim.analyze(each, torque, "convex", E=0.05, P=0.03, alpha=0.05))
            for each in (source, tmp_path / "left.toml", tmp_path / "right.toml")
        )
        assert others == [pytest.approx(one, rel=1e-4)] * 2


def test_a_mirrored_hypoid_derives_the_same_gears():
    left, right = (bevelsim.new(15, 47, 4, offset=25, pinion_hand=hand) for hand in "LR")
    assert figures(bevelsim.analyze(left, 200, E=0.1)) == pytest.approx(
        figures(bevelsim.analyze(right, 200, E=0.1)), rel=1e-3
    )


def test_as_the_offset_goes_to_0_the_results_pass_to_the_bevel_s():
    def at(offset):
        gears = bevelsim.load("G35").replace(offset=offset)
        return np.array(figures(bevelsim.analyze(gears, 80, E=0.05)))

    bevel = at(0)
    for offset, change in ((1e-4, 1e-3), (-1e-4, 1e-3), (0.02, 0.003), (0.4, 0.04)):
        assert at(offset) == pytest.approx(bevel, rel=change)


@pytest.mark.parametrize("shaft_angle", [70, 90, 105])
def test_the_pitch_cones_touch_at_the_mean_point_and_the_tips_keep_their_clearance(shaft_angle):
    blank = design_blank(
        bevelsim.new(13, 42, 4, offset=18, shaft_angle=shaft_angle, blank={"depth_factor": 2})
    )
    points, normals = [], []
    for member, way in (("pinion", 1), ("gear", -1)):
        cone, turn = blank.member(member), Rotation.from_euler("z", blank.mesh_angle(member), degrees=True)
        angle = np.radians(cone.pitch_angle)
        # The gear's frame faces the pinion with its −x.
        place = Rotation.from_euler("zy", [180, shaft_angle], degrees=True) * turn if way < 0 else turn
        points.append(place.apply(cone.mean_cone_distance * np.array([np.sin(angle), 0, np.cos(angle)])))
        normals.append(way * place.apply([np.cos(angle), 0, -np.sin(angle)]))
    assert points[0] == pytest.approx(points[1] + blank.gear_apex(), abs=1e-8)
    assert normals[0] == pytest.approx(normals[1], abs=1e-9)
    assert list(blank.clearances.values()) == pytest.approx([0.25 * blank.mean_normal_module] * 2, rel=0.15)


@pytest.mark.parametrize("drive", SIDES)
def test_the_forces_at_the_mean_point_are_about_those_of_the_contact(drive):
    hypoid = design(bevelsim.new(15, 47, 4, offset=30, pinion_hand="right"))
    nominal, found = (
        nominal_loads(hypoid, 200, drive),
        _contact_loads(hypoid, Case(200, drive), Misalignment()),
    )
    for member, load in nominal.items():
        size = abs(load.force) + abs(load.axial)
        assert abs(load.force - found[member].force) + abs(load.axial - found[member].axial) < 0.07 * size
    forces = bevelsim.rate(hypoid.gears, 200, drive=drive).forces_n
    assert forces.gear_tangential * hypoid.blank.gear.mean_radius == pytest.approx(200_000 * 47 / 15)


def test_the_sliding_speed_of_a_bevel_pair_is_that_about_its_pitch_line():
    result = bevelsim.analyze("G35", 80, speed=1500)
    relative = 1500 * np.pi / 30 * np.hypot(1, 0.5)
    # The contact lies off the plane of the axes too, so it is further from the pitch line than its height.
    least = relative * max(abs(row.height_mm) for row in result.contacts) / 1000
    assert least < result.sliding_speed_m_s < 4 * least
    hypoid = bevelsim.rate("axle", 1, 1500).sliding_speed_m_s
    assert hypoid < bevelsim.analyze("axle", 1, speed=1500).sliding_speed_m_s < 2.5 * hypoid


@pytest.mark.parametrize("member", ["pinion", "gear"])
@pytest.mark.parametrize("shaft_angle", [75, 90])
def test_a_hypoid_shaft_s_movement_gives_the_errors_of_the_two_displaced_axes(member, shaft_angle):
    offset, to_mesh, hand = 25.0, 90.0, -1
    angle = np.radians(shaft_angle)
    axes = {"pinion": np.array([0, 0, 1.0]), "gear": np.array([np.sin(angle), 0, np.cos(angle)])}
    toward = {"pinion": np.array([1.0, 0, 0]), "gear": np.array([-np.cos(angle), 0, np.sin(angle)])}[member]
    around = np.cross(axes[member], toward)
    points = {
        name: to_mesh * axis + (0, hand * offset * (name == "pinion"), 0) for name, axis in axes.items()
    }

    movement = np.array([3, -2, 1, 0.05, 0.08]) * 1e-4
    points[member] = points[member] + movement[:3] @ [toward, around, axes[member]]
    axes[member] = axes[member] + movement[3:] @ [toward, around]
    between = np.cross(axes["pinion"], axes["gear"])
    between /= np.linalg.norm(between)
    on_pinion, on_gear, apart = np.linalg.solve(
        np.column_stack([axes["pinion"], -axes["gear"], between]), points["pinion"] - points["gear"]
    )
    alpha = np.degrees(np.arccos(axes["pinion"] @ axes["gear"])) - shaft_angle
    exact = (hand * apart - offset, on_pinion - to_mesh, on_gear - to_mesh, alpha)
    assert movement @ _rates(shaft_angle, hand, offset, member, to_mesh) == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize(
    "family", [kind for kind in KINDS if kind not in ("few teeth", "octoid", "involute")]
)
@pytest.mark.slow
def test_usual_designs_reach_their_contact_their_root_and_their_backlash(family):
    """`python studies/derived_settings.py` runs 200 of each."""
    designs = [design(usual_of_family(family, seed)) for seed in range(2000, 2005)]
    assert sum("not reached" not in " ".join(each.all_warnings) for each in designs) >= 4
    for each in designs:
        pinion, module = each.teeth.pinion, each.gears.pair.module
        assert abs(root_error(each.blank, pinion.concave)) < 0.2 * module
        assert bevelsim.analyze(each.gears).backlash_mm == pytest.approx(each.blank.backlash, abs=1e-4)
        assert pinion.concave.settings.shares_setup_with(pinion.convex.settings) == ("completing" in family)
        assert each.teeth.gear.convex.settings.is_formate == ("formate" in family)


def test_the_fillet_leaves_the_flank_of_a_relieved_blade_without_a_step():
    for source in ("formate_11x39", "hypoid_13x42"):
        flank = design(FAMILIES / f"{source}.toml").teeth.pinion.convex
        azimuths, heights = flank.fillet_points(flank.stations)[:, -1].T
        rows, plain = flank.points(flank.stations, heights), flank.main_points(flank.stations, heights.copy())
        assert np.arctan2(rows[:, 1], rows[:, 0]) == pytest.approx(azimuths, abs=1e-8)
        assert np.linalg.norm(rows[:, :3] - plain[:, :3], axis=1).min() > 0.01


@pytest.mark.parametrize("model", ["hertz", "line"])
@pytest.mark.slow
def test_a_sample_of_the_random_cases(model):
    seeds = [*range(GENERATED_BEVELS, GENERATED_BEVELS + 16), *range(FIRST_HOBBED, FIRST_HOBBED + 7)]
    seeds += range(FIRST_OF_MORE_KINDS, FIRST_OF_MORE_KINDS + 8)
    outcomes = [outcome(seed, model) for seed in seeds]
    assert [reason for kind, reason in outcomes if kind == "failed"] == []
    assert sum(kind == "solved" for kind, _ in outcomes) >= 19
