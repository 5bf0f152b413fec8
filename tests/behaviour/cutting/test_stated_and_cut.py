"""What a file states is held against the teeth as they are cut."""

import re

import pytest
from samples import CROSSCHECK, INCH_AXLE, NASA, SHIPPED, SMALLEST, edited, relieved, table_of

import bevelsim
from bevelsim.gearset.gear_set import to_table


@pytest.mark.parametrize(
    ("key", "value", "cut"),
    [("pressure_angle", 22.5, 20), ("spiral_angle", 33, 35), ("cutter_radius", 95.25, 114.3)],
)
@pytest.mark.parametrize("hand", ["left", "right"])
def test_an_edited_pair_is_held_against_the_flanks_as_cut(tmp_path, key, value, cut, hand):
    bevelsim.settings(
        bevelsim.new(14, 47, 6.5, face_width=44.5, cutter_radius=114.3, pinion_hand=hand), tmp_path / "a.toml"
    )
    gears = edited(table_of(tmp_path / "a.toml"), **{f"pair__{key}": value})
    for result in (bevelsim.rate(gears, 500), bevelsim.analyze(gears), bevelsim.settings(gears)):
        found = re.search(rf"{key}[^,]* is {value}.*? is cut with ([\d.]+)", " ".join(result.warnings))
        assert float(found[1]) == pytest.approx(cut, abs=0.2)


def test_a_flankrem_that_reaches_the_pitch_cone_is_not_taken_for_an_edited_pair(tmp_path):
    bevelsim.settings(bevelsim.new(14, 47, 6.5), tmp_path / "a.toml")
    flankrem = {"gear__convex__flankrem_depth": 5.5, "gear__convex__flankrem_radius": 150}
    result = bevelsim.settings(edited(table_of(tmp_path / "a.toml"), **flankrem))
    assert "pair_differs_from_cut" not in result.warning_codes


@pytest.mark.parametrize("gears", [*SHIPPED, CROSSCHECK, NASA])
def test_a_true_pair_gets_no_such_warning(gears):
    assert not any("does not exist" in warning for warning in bevelsim.settings(gears).warnings)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("", "Gleason's depths"),
        ('[blank]\ntaper = "standard"', "ISO 23509's depths (as [blank] names no system)"),
    ],
)
def test_the_blank_names_its_system(written, tmp_path, table, words):
    gears = written(SMALLEST + table)
    bevelsim.analyze(gears).report(tmp_path / "r.html")
    assert words in repr(bevelsim.settings(gears))
    assert words.replace("'", "&#39;") in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("teeth, width", [((9, 36), 5), ((10, 45), 6), ((8, 40), 5)])
@pytest.mark.slow
def test_the_advised_addendum_mends_a_pointed_tip(teeth, width):
    gears = bevelsim.new(
        *teeth, 1, face_width=width, spiral_angle=0, pressure_angle=20 if teeth[0] == 9 else 25
    )
    advice = re.search(
        r"An addendum of ([\d.]+) mm in \[pinion\]", " ".join(bevelsim.settings(gears).warnings)
    )
    mended = bevelsim.settings(edited(to_table(gears), pinion__addendum=float(advice[1])))
    assert not any("pointed" in warning for warning in mended.warnings)


def test_settings_tell_of_edge_contact_at_no_load_and_what_mends_it(written):
    gears = written(INCH_AXLE)
    advice = re.search(r"Edge contact.*tip_relief of ([\d.]+)", " ".join(bevelsim.settings(gears).warnings))
    for drive in ("concave", "convex"):
        assert not bevelsim.analyze(relieved(gears, float(advice[1])), drive=drive).edge_contact
