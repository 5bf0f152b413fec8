"""Sheets as they are printed, other readings of typed settings, and a hypoid set in every command."""

import copy
import json

import numpy as np
import pytest
from random_cases import random_design
from samples import FAMILIES, ROOT, SMALLEST, command, edited, json_of, table_of

import bevelsim
from bevelsim.gearset.gear_set import from_table

SHEET = table_of(FAMILIES / "hypoid_8x43_sheet.toml")


def basic(gears, member="pinion", side="concave"):
    return getattr(getattr(bevelsim.settings(gears), member), side)


def assert_same(one, other):
    for key, value in one.items():
        assert value == pytest.approx(other[key], abs=1e-9), key


def test_a_sheet_means_the_basic_settings():
    for member in ("pinion", "gear"):
        one, other = (
            basic(FAMILIES / f"hypoid_8x43{end}.toml", member).model_dump() for end in ("", "_sheet")
        )
        assert_same(one, other)


def test_the_other_ways_in_which_a_sheet_prints_the_same():
    table = copy.deepcopy(SHEET)
    pinion, gear = table["pinion"].pop("sheet"), table["gear"]["sheet"]
    pinion |= {"blank_offset": "dn 28.568", "sliding_base": "16.637 WITH", "center_to_crossing": "MD - 0.147"}
    for side, blade in (("concave", "outside_"), ("convex", "inside_")):
        own = {key.removeprefix(blade): value for key, value in pinion.items()}
        own = {key: value for key, value in own.items() if not key.startswith(("outside", "inside"))}
        table["pinion"][side] = {"sheet": own | {"point_diameter": 2 * own["point_radius"]}}
        del table["pinion"][side]["sheet"]["point_radius"], gear[f"{blade}point_radius"]
    centre = gear.pop("radial") * np.exp(1j * np.radians(gear.pop("cradle_angle")))
    del gear["ratio_of_roll"]
    gear |= {
        "cutter_diameter": "9in",
        "point_width": "0.12in",
        "horizontal": centre.real,
        "vertical": centre.imag,
    }
    for member in ("pinion", "gear"):
        for side in ("concave", "convex"):
            one, other = (basic(from_table(each), member, side).model_dump() for each in (table, SHEET))
            assert_same(one, other)


def test_a_right_hand_sheet_with_all_motions():
    motions = {f"pinion__sheet__{key}_coefficients": [0.002, 0.006] for key in ("roll", "vertical", "radial")}
    found = basic(
        edited(SHEET, pair__pinion_hand="R", pinion__sheet__helical_coefficients=[0.766, 0.02], **motions)
    )
    assert (found.cradle_angle, found.swivel, found.blank_offset) == pytest.approx(
        (65.626, 215.332 - 360, -28.568)
    )
    assert found.modified_roll + found.helical_motion == pytest.approx((-0.001, 0.001, -0.766, 0.01))
    assert found.vertical_motion + found.radial_motion == pytest.approx((0.002, -0.003, -0.002, 0.003))


@pytest.mark.parametrize("source", [FAMILIES / "formate_11x39.toml", ROOT / "tests/data/nasa_10x41.toml"])
def test_any_set_can_be_printed_as_a_sheet_and_read_again(source, tmp_path):
    printed = json_of("settings", source, "--sheet", "-o", tmp_path / "sheet.toml")
    assert (
        printed["sheets"]["pinion"]["convex"]["point_diameter"]
        == 2 * printed["pinion"]["convex"]["point_radius"]
    )
    assert "[pinion.sheet]" in (tmp_path / "sheet.toml").read_text(encoding="utf-8")
    one, other = (bevelsim.analyze(each, E=0.05) for each in (source, tmp_path / "sheet.toml"))
    assert one.te_curve_arcsec == pytest.approx(other.te_curve_arcsec, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pinion__sheet__radail": 1}, "did you mean radial"),
        ({"pinion__sheet__outside_point_diameter": 200}, "give one of point_radius"),
        ({"pinion__sheet__ratio_of_roll": None}, "ratio_of_roll: is required"),
        ({"pinion__sheet__blank_offset": "LEFT 3"}, "bare or after DN"),
        ({"pinion__sheet__toprem_angle": 2}, "toprem_depth: is missing"),
        ({"gear__sheet__helical_coefficients": [1]}, "is Formate"),
        ({"gear__process": "generated"}, "0 means Formate"),
        ({"gear__process": "completing"}, "choose from generated, formate"),
        ({"gear__face_width": 30}, r"belongs to \[pinion\]"),
        ({"pair__offset": 140}, "pair.offset: no pair of pitch cones"),
        ({"pair__offset": 0}, "apex_beyond: it is 0 without an offset"),
        ({"pair__mean_normal_module": 5}, "not both"),
    ],
)
def test_a_bad_sheet_is_refused(changes, words):
    with pytest.raises(bevelsim.InputError, match=words):
        bevelsim.settings(edited(SHEET, **changes))


def test_three_misreadings_take_one_message():
    done = command("analyze", FAMILIES / "reciprocal_roll.toml")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    for correction in ("blade_angle = 18 ", "ratio_of_roll = 1.24616", "cradle_angle = 54.735452"):
        assert correction in done.stderr


def misread(name, member, **ways):
    table = table_of(FAMILIES / f"{name}.toml")
    for flank in (table[member][key] for key in ("concave", "convex", "sheet") if key in table[member]):
        flank |= {key: way(flank[key]) for key, way in ways.items()}
    return from_table(table)


@pytest.mark.parametrize(
    ("gears", "corrections"),
    [
        (misread("hypoid_8x43", "pinion", blank_offset=np.negative), ["blank_offset = 28.568"]),
        (misread("hypoid_8x43_sheet", "pinion", swivel=np.negative), ["swivel = -35.332"]),
        (misread("hypoid_8x43_sheet", "pinion", blank_offset=lambda size: f"UP {size}"), ['"DN 28.568']),
        (
            misread(
                "hypoid_13x42",
                "pinion",
                modified_roll=lambda each: [2 * each[0], 6 * each[1]],
                point_radius=lambda r: 2 * r,
            ),
            ["[0.013924, 0.040884]", "[-0.036194, 0.04303]", "point_radius = 71.8338"],
        ),
        (misread("formate_11x39", "gear", blade_angle=lambda angle: 180 - angle), ["blade_angle = 22.5"]),
        (edited(table_of(FAMILIES / "formate_11x39.toml"), pair__pinion_hand="L"), ['pinion_hand = "right"']),
    ],
)
def test_the_reading_that_meshes_is_named(gears, corrections):
    with pytest.raises(bevelsim.InputError, match="do not mesh as they are typed") as refusal:
        bevelsim.analyze(gears)
    assert [each for each in corrections if each not in str(refusal.value)] == []


def test_a_reading_that_meshes_by_chance_does_not_hide_the_fault():
    with pytest.raises(bevelsim.InputError, match="they do with modified_roll.*the toprem cuts no flank"):
        bevelsim.analyze(random_design(11_961))


def test_settings_that_mesh_badly_are_used_as_typed_with_a_warning():
    result = bevelsim.analyze(misread("hypoid_8x43", "pinion", helical_motion=lambda each: [-each[0]]))
    assert result.te_arcsec > 30 and "would mesh better with helical_motion = [0.766]" in result.warnings[0]


def test_no_reading_is_named_where_none_helps():
    with pytest.raises(bevelsim.InputError, match="^pinion.concave and gear.convex do not roll together"):
        bevelsim.analyze(misread("hypoid_8x43", "pinion", radial=lambda size: size + 9))


def test_new_offers_the_families_and_a_drawing_s_sizes(tmp_path):
    options = (
        "--gear-outside-diameter",
        "9.75in",
        "--offset",
        28,
        "--formate",
        "--completing",
        "--hand",
        "R",
    )
    made = json_of("new", 12, 43, *options, "-o", tmp_path / "set.toml")
    settings = bevelsim.settings(tmp_path / "set.toml")
    assert made["warnings"] == settings.warnings
    assert settings.gear.outside_diameter == pytest.approx(9.75 * 25.4)
    assert settings.gear.convex.ratio_of_roll == 0 and settings.pinion.concave.shares_setup_with(
        settings.pinion.convex
    )


def test_a_size_in_a_file_of_inches(written):
    text = 'units = "inch"\n' + SMALLEST.replace("module = 4", "gear_pitch_diameter = 6").replace(
        "= 20", "= 0.8"
    )
    assert bevelsim.load(written(text)).pair.module == pytest.approx(6 * 25.4 / 36)


def test_a_sweep_keeps_a_typed_gear_formate():
    gears = bevelsim.load(FAMILIES / "hypoid_8x43_sheet.toml").replace(offset=20)
    assert not gears.has_settings and basic(gears, "gear").ratio_of_roll == 0


BY_AGMA = {"standard": "2003-D19"}


def test_a_hypoid_is_not_rated_by_agma(tmp_path):
    path = tmp_path / "axle.toml"
    bevelsim.settings(bevelsim.load("axle").replace(rating=BY_AGMA), path)
    done = command("rate", path, "--torque", 400, "--strict", "--json")
    printed = json.loads(done.stdout)
    assert done.returncode == 1 and "does not cover hypoid" in printed["warnings"][0]
    assert (
        printed["forces_n"]["gear_tangential"] > printed["forces_n"]["tangential"] and "passes" not in printed
    )
    result = bevelsim.analyze(path, 400)
    assert (result.rating, result.agma_contact_stress_mpa, result.warnings) == (None, None, [])


@pytest.mark.slow
def test_a_hypoid_in_a_report_a_study_shim_advice_and_a_drivetrain(written, tmp_path):
    bevelsim.analyze("axle", 400).report(tmp_path / "axle.html")
    assert "passes the ISO 10300" in (tmp_path / "axle.html").read_text(encoding="utf-8")

    sliding = bevelsim.grid("axle", offset=[10, 30], torque=400).sliding_speed_m_s
    assert 0 < sliding[0] < sliding[1]

    convex, concave = (bevelsim.analyze("axle", 0, drive, P=0.15, G=-0.05) for drive in ("concave", "convex"))
    centres = [(each.pattern.x, each.pattern.y) for each in (convex, concave)]
    move = bevelsim.adjust("axle", *centres, convex.backlash_mm, E=0).move
    assert pytest.approx((-0.15, 0.05), abs=0.01) == (move.P, move.G)

    hypoid = bevelsim.load("conveyor").replace(offset=15, spiral_angle=42, rating=BY_AGMA)
    bevelsim.settings(hypoid, tmp_path / "set.toml")
    train = bevelsim.drivetrain(
        written('power_kw = 8\nspeed_rpm = 960\n[[stage]]\ntype = "bevel"\ngearset = "set.toml"', "t.toml")
    )
    assert any("does not cover hypoid" in warning for warning in train.warnings)
    assert {check.part for check in train.checks} >= {"shaft 1", "shaft 2"} and "stage 1" not in {
        c.part for c in train.checks
    }
    train.report(tmp_path / "train.html")
