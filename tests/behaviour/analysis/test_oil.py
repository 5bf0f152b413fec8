"""How the oil and the case reach verdicts, warnings, duties, studies, drivetrains and pages."""

import json

import h5py
import numpy as np
import pytest
import tomli_w
from samples import ROOT, edited

import bevelsim
from bevelsim.gearset.gear_set import to_table

AXLE = to_table(bevelsim.load("axle"))
OIL = {"viscosity_40": 150, "fzg_stage": 14}


def axle(**changes):
    return edited(AXLE, lubrication=dict(OIL), **changes)


def test_without_the_table_nothing_is_added():
    result = bevelsim.analyze("axle", torque=400)
    assert result.lubrication is None and result.flank_fracture is None
    assert not {"lubrication", "fracture", "flank_fracture"} & result.to_dict().keys()
    assert "friction" not in result.slices.dtype.names
    assert {"scuffing", "flank fracture"} <= set(result.rating.not_checked)


def test_the_verdict_takes_in_what_is_checked_and_names_the_rest():
    result = bevelsim.analyze(axle(pinion__case_depth=1.1), torque=300, speed=1500)
    assert result.rating.passes and not result.warnings
    assert "scuffing" not in result.rating.not_checked
    assert [kind for kind in result.rating.not_checked if "flank" in kind] == ["flank fracture of the gear"]
    text = " ".join(str(result).split())
    for words in (
        "cylindrical gears only",
        "factor of about two",
        "150 mm²/s at 40 °C,",
        "an Ra of 0.6 µm (assumed)",
        "1.1 mm deep",
        "a core of 350 HV (assumed)",
    ):
        assert words in text
    assert "10300-20" not in text
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["lubrication"]["efficiency"] < 1


@pytest.mark.parametrize(
    ("changes", "code", "kind"),
    [
        ({"lubrication__fzg_stage": 5}, "scuffing", "scuffing"),
        ({"gear__case_depth": 0.4}, "flank_fracture", "flank fracture"),
    ],
)
def test_a_set_that_passes_the_standard_can_fail(changes, code, kind):
    gears = axle(**changes)
    result = bevelsim.analyze(gears, torque=400, speed=2000)
    assert code in result.warning_codes
    for verdict in (result.rating, bevelsim.duty(gears, [{"torque": 400, "speed": 2000, "hours": 100}])):
        assert (verdict.passes, verdict.passes_standard, verdict.other_failures) == (False, True, [kind])
    assert kind in bevelsim.rate(gears, 400, 2000).not_checked


def test_hertz_says_that_it_cannot():
    result = bevelsim.analyze(axle(gear__case_depth=1), torque=400, model="hertz")
    assert result.to_dict()["lubrication"] is None
    assert {"lubrication_needs_slices", "fracture_needs_slices"} <= set(result.warning_codes)
    assert {"scuffing", "flank fracture"} <= set(result.rating.not_checked)


@pytest.mark.parametrize(
    ("changes", "speed", "code"),
    [
        ({}, 20, "lubrication_speed_range"),
        ({"lubrication__temperature": 150}, 1000, "lubrication_temperature_range"),
        ({"lubrication__roughness_um": 4}, 1000, "lubrication_roughness_range"),
        ({"gear__case_depth": 0.2}, 1000, "fracture_range"),
    ],
)
def test_an_input_outside_a_laws_range_is_named(changes, speed, code):
    assert code in bevelsim.analyze(axle(**changes), torque=100, speed=speed).warning_codes


def test_a_pass_names_a_risk():
    result = bevelsim.analyze(axle(gear__case_depth=0.75), torque=400)
    assert result.rating.passes and result.rating.other_risks == ["flank fracture"]
    assert "a risk of flank fracture" in " ".join(str(result).split())


def test_only_carburized_steel_is_checked_below_its_flank():
    gears = bevelsim.load("G35").replace(gear={"case_depth": 1}, rating={"material": "through hardened"})
    result = bevelsim.analyze(gears, torque=20)
    assert "fracture_material" in result.warning_codes
    assert result.flank_fracture.gear is None and "flank fracture" in result.rating.not_checked


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"gear__surface_hardness_hv": 60}, "looks like HRC"),
        ({"gear__case_depth": "2 in"}, "this is 50.8 mm"),
    ],
)
def test_a_slip_of_unit_is_refused(changes, cause):
    with pytest.raises(bevelsim.InputError, match=cause):
        axle(**changes)


def test_swapped_viscosities_are_refused():
    with pytest.raises(bevelsim.InputError, match="viscosity_100.*swapped"):
        axle(lubrication__viscosity_40=15, lubrication__viscosity_100=150)


def test_isos_rating_takes_the_oils_viscosity_unless_it_has_its_own():
    def power(gears):
        return bevelsim.rate(gears, 400, 1000).safety_pitting.pinion

    thin = {"standard": "ISO 10300", "viscosity_40": 46}
    assert power(axle(lubrication__viscosity_40=46)) == power(edited(AXLE, rating=thin)) < power(axle())
    assert power(axle(rating=thin)) == power(edited(AXLE, rating=thin))


def test_a_duty_weighs_its_efficiency_by_energy_and_takes_the_worst_of_the_rest():
    cases = [
        {"torque": 500, "speed": 300, "hours": 5},
        {"torque": 100, "speed": 3000, "hours": 900},
        {"torque": 150, "speed": 2000, "hours": 90, "drive": "coast"},
        {"torque": 0, "speed": 1000, "hours": 90},
    ]
    gears = axle(gear__case_depth=1.2)
    result = bevelsim.duty(gears, cases)
    loaded = result.cases[:3]
    lost = sum(case.lubrication.power_loss_w * case.hours for case in loaded)
    carried = sum(case["torque"] * case["speed"] * np.pi / 30 * case["hours"] for case in cases)
    assert result.efficiency == pytest.approx(1 - lost / carried)
    assert result.scuffing_safety == min(case.lubrication.scuffing_safety for case in loaded)
    heaviest = bevelsim.analyze(gears, torque=500, speed=300)
    assert result.flank_fracture.gear == pytest.approx(heaviest.flank_fracture.gear, rel=0.01)
    assert "scuffing" not in result.not_checked and "Weighted by energy" in str(result)


def test_a_study_stores_and_limits_them(tmp_path):
    (tmp_path / "set.toml").write_text(tomli_w.dumps(to_table(axle(gear__case_depth=0.9))))
    study = tmp_path / "study.toml"
    study.write_text(
        'gearset = "set.toml"\n[sweep]\ntorque = [0, 400]\n"lubrication.fzg_stage" = [5, 14]\n'
        "[limits]\nscuffing_safety = { min = 1.5 }\n"
    )
    summary = bevelsim.study(study, tmp_path / "out.h5", workers=1)
    with h5py.File(tmp_path / "out.h5") as stored:
        assert stored["within_limits"][:].tolist() == [[1, 1], [0, 1]]
        assert np.isnan(stored["efficiency"][0]).all()
        alone = bevelsim.analyze(tmp_path / "set.toml", torque=400)
        assert stored["efficiency"][1, 1] == pytest.approx(alone.lubrication.efficiency)
        assert stored["flank_fracture_gear"][1, 1] == pytest.approx(alone.flank_fracture.gear)
    assert "scuffing" in summary.warning_codes

    study.write_text('gearset = "axle"\n[limits]\nefficiency = { min = 0.97 }\n')
    with pytest.raises(bevelsim.InputError, match=r"needs a gear set with \[lubrication\]"):
        bevelsim.study(study, tmp_path / "other.h5")


def test_the_shipped_study_trades_efficiency_for_stress(tmp_path):
    bevelsim.study(ROOT / "studies" / "offset.toml", tmp_path / "offset.h5", workers=1)
    with h5py.File(tmp_path / "offset.h5") as stored:
        assert not stored["status"][:].any()
        assert np.all(np.diff(stored["efficiency"]) < 0)
        assert stored["flank_stress_mpa"][-1] < stored["flank_stress_mpa"][0]


def test_a_drivetrain_takes_the_meshs_loss_unless_it_states_one(tmp_path):
    gears = edited(to_table(bevelsim.load("G35")), lubrication=OIL)
    (tmp_path / "set.toml").write_text(tomli_w.dumps(to_table(gears)))

    def train(stated=""):
        path = tmp_path / "train.toml"
        path.write_text(
            f'power_kw = 10\nspeed_rpm = 1200\n[[stage]]\ntype = "bevel"\ngearset = "set.toml"\n{stated}\n[housing]\n'
        )
        return bevelsim.drivetrain(path)

    def heat(result):
        return [1000 * result.values[direction]["housing"]["loss_kw"] for direction in ("forward", "reverse")]

    torque = 10_000 / (1200 * np.pi / 30)
    (forward,), (reverse,) = (stages.values() for stages in train().contacts.values())
    assert forward.drive != reverse.drive
    sides = [bevelsim.analyze(gears, torque, each.drive, speed=1200) for each in (forward, reverse)]
    assert heat(train()) == pytest.approx([side.lubrication.power_loss_w for side in sides], rel=1e-3)
    assert heat(train("efficiency = 0.95")) == pytest.approx([500, 500])
    assert "oil_hotter_than_stated" in train("efficiency = 0.8").warning_codes
    assert not any("scuffing" in kind for kind in train().not_checked)


@pytest.mark.slow
def test_the_figure_and_the_report_have_the_maps(tmp_path):
    result = bevelsim.analyze(axle(gear__case_depth=0.9), torque=400)
    titles = " ".join(axes.get_title("left") for axes in result.plot(member="pinion").get_axes())
    for words in ("Friction", "Film", "Heat", "Flank fracture of the gear", "Below the worst place"):
        assert words in titles
    result.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count("The oil and the case on the") == 2 and "cylindrical gears only" in page
    with pytest.raises(bevelsim.InputError, match=r"film needs .*\[lubrication\]"):
        bevelsim.analyze("axle", torque=400).plot(panel="film")
