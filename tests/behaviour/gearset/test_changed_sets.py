"""A changed set keeps what still holds of its sheet, its process and its backlash."""

import pickle

import pytest
from samples import FAMILIES

import bevelsim

SHEET = FAMILIES / "hypoid_8x43_sheet.toml"


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        ({"sheet": {"radial": 117.6}}, "radial = 117.385", "radial = 117.6"),
        (
            {"sheet": {"Outside_Blade_Angle": 20.1}},
            "outside_blade_angle = 20\ninside_blade_angle = 25\ntilt",
            None,
        ),
        (
            {"concave": {"sheet": {"point_diameter": 229.9}}},
            "point_radius = 114.966",
            "point_radius = 114.95",
        ),
    ],
)
def test_replace_changes_a_sheet_as_an_edit_of_the_file_does(change, old, new, written):
    text = SHEET.read_text(encoding="utf-8").replace(old, new or old.replace("20", "20.1"))
    replaced = bevelsim.analyze(bevelsim.load(SHEET).replace(pinion=change))
    assert replaced.te_curve_arcsec == pytest.approx(bevelsim.analyze(written(text)).te_curve_arcsec)
    assert replaced.pattern != bevelsim.analyze(SHEET).pattern


def test_a_members_edge_radius_overrules_that_of_its_sheet():
    gears = (
        bevelsim.load(SHEET).replace(gear={"sheet": {"edge_radius": 1}}).replace(gear={"edge_radius": 0.5})
    )
    assert bevelsim.settings(gears).gear.convex.edge_radius == 0.5


@pytest.mark.parametrize(
    "change",
    [
        {"pinion_hand": "LH"},
        {"module": "6.86 mm"},
        {"diametral_pitch": 25.4 / 6.86},
        {"gear_pitch_diameter": 6.86 * 43},
        {"offset": "1in"},
        {"pressure_angle": "22°30'"},
        {"method": "Face-Milled"},
        {"blank": {"taper": "Standard"}},
        {"pinion": {"addendum": "9.28117 mm", "process": "completing"}},
        {"gear": {"process": "Formate"}},
    ],
    ids=str,
)
def test_a_value_that_is_only_spelt_otherwise_keeps_the_settings(change):
    same = bevelsim.load(SHEET).replace(**change)
    assert same.pinion.sheet and same.gear.sheet
    assert bevelsim.analyze(same).te_arcsec == pytest.approx(bevelsim.analyze(SHEET).te_arcsec)


def test_a_typed_completing_pinion_keeps_its_process_its_blank_and_its_backlash():
    before, after = (
        bevelsim.settings(SHEET),
        bevelsim.settings(bevelsim.load(SHEET).replace(wanted_length=0.4)),
    )
    assert after.pinion.concave != before.pinion.concave
    assert after.pinion.concave.shares_setup_with(after.pinion.convex)
    assert after.cut_backlash_mm == pytest.approx(before.cut_backlash_mm, abs=1e-3)
    assert after.gear.concave == before.gear.concave
    assert after.pinion.face_angle == before.pinion.face_angle


def test_a_stated_backlash_does_not_hide_the_one_that_is_cut():
    axle = bevelsim.load("axle")
    assert bevelsim.analyze(axle.replace(backlash=0.215)).warnings == []
    wide = axle.replace(backlash=0.45)
    (warning,) = bevelsim.analyze(wide).warnings
    assert "0.450 mm" in warning and "0.200 mm" in warning
    assert bevelsim.settings(wide).cut_backlash_mm == pytest.approx(bevelsim.analyze(axle).backlash_mm)


@pytest.mark.slow
def test_optimize_keeps_the_backlash_that_is_cut():
    better = bevelsim.optimize(SHEET, 300, 0.02).gears
    assert bevelsim.analyze(better).backlash_mm == pytest.approx(
        bevelsim.analyze(SHEET).backlash_mm, abs=0.003
    )


def test_a_set_with_keys_for_each_member_reaches_another_process():
    gears = bevelsim.load("G35").replace(rating={"grade": {"pinion": 2}}, order={"steel": "18CrNiMo7-6"})
    received = pickle.loads(pickle.dumps(gears))
    assert received == gears
    assert received.replace(rating={"J": 0.3}) == gears.replace(rating={"J": 0.3})
