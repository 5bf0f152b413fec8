"""The choice of load model, its two stresses, and its warnings."""

import re

import numpy as np
import pytest
import xarray as xr
from samples import DATA, ROOT, json_of, relieved
from seeded_designs import rated_torque, usual_design

import bevelsim
from bevelsim.contact.load.compliance import cache
from bevelsim.gearset.gear_set import from_table, to_table


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_the_advised_relief_leaves_no_warning(seed):
    gears = usual_design(seed)
    torque = rated_torque(gears)
    before = bevelsim.analyze(gears, torque)
    assert re.search(r"Edge contact +(under load|yes)", repr(before))
    (warning,) = (each for each in before.warnings if "AGMA" not in each)
    after = bevelsim.analyze(relieved(gears, float(re.search(r"tip_relief of ([\d.]+)", warning)[1])), torque)
    assert [each for each in after.warnings if "AGMA" not in each] == []
    assert after.edge_stress_mpa < after.contact_stress_mpa
    assert re.search(r"Edge contact +no", repr(after))


def test_hertz_warns_where_its_transmission_error_is_wrong():
    gears = bevelsim.new(14, 47, 6)
    warning = bevelsim.analyze(gears, 900, model="hertz").warnings[-1]
    assert "transmission error is not to be relied on" in warning and "line model" in warning
    light = bevelsim.analyze("G35", 1, model="hertz")
    assert light.warnings == []
    assert light.te_arcsec == pytest.approx(bevelsim.analyze("G35", 1).te_arcsec, rel=0.1)


def test_the_flank_does_not_read_low_where_only_an_edge_bears():
    result = bevelsim.analyze("G35", 5, P=0.8)
    assert result.pattern.y > 0.9
    assert (
        result.edge_stress_mpa
        > result.contact_stress_mpa
        > 0.8 * bevelsim.analyze("G35", 5).contact_stress_mpa
    )


def test_a_tooth_that_cannot_be_meshed_falls_back_to_hertz(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "cache_root", lambda: tmp_path)
    monkeypatch.setattr(
        "bevelsim.contact.load.compliance.sector.jacobians", lambda points, elements: np.zeros((1, 3, 3))
    )
    gears = bevelsim.new(19, 37, 3.1)
    result = bevelsim.analyze(gears, 50)
    assert (result.model, result.edge_stress_mpa) == ("hertz", None)
    assert result.te_arcsec == bevelsim.analyze(gears, 50, model="hertz").te_arcsec
    assert sum("stands in for the line model" in warning for warning in result.warnings) == 1
    with pytest.raises(bevelsim.InputError, match="to mesh"):
        bevelsim.analyze(gears, 50, model="elastic")


def test_another_ease_off_prepares_nothing_anew(monkeypatch):
    bevelsim.analyze(bevelsim.new(16, 43, 4), 100)
    monkeypatch.setattr(cache, "_solve", None)
    other = bevelsim.new(16, 43, 4, contact={"length": 0.35, "te_arcsec": 30, "x": 0.45, "bias": 15})
    assert bevelsim.analyze(relieved(other, 0.01), 100).model == "line"


@pytest.mark.slow
@pytest.mark.parametrize(("key", "low", "high"), [("torque", 20, 300), ("E", -0.4, 0.4)])
def test_the_line_model_has_no_jumps_to_speak_of(key, low, high):
    results = [bevelsim.analyze("G35", **{"torque": 80, key: value}) for value in np.linspace(low, high, 400)]
    lags = np.array([-result.te_curve_arcsec.mean() for result in results])
    assert np.abs(np.diff(lags, 2) / lags[1:-1]).max() < 0.002
    assert np.abs(np.diff([result.te_arcsec for result in results], 2) / lags[1:-1]).max() < 0.01
    assert np.abs(np.diff(np.log([result.contact_stress_mpa for result in results]), 2)).max() < 0.03


def test_compensate_leaves_a_centred_pattern_alone():
    result = bevelsim.compensate(bevelsim.new(14, 47, 6), 900)
    assert (result.move.P, result.move.G) == (0, 0)
    assert (result.contact.x, result.contact.y) == (0.5, 0.5)


@pytest.mark.parametrize("drive", ["concave", "convex"])
def test_compensate_moves_no_load_onto_an_edge(drive):
    result = bevelsim.compensate("conveyor", 160, drive)
    for outcome in (result.with_shims, result.with_contact):
        assert outcome.edge_stress_mpa <= 1.05 * result.before.edge_stress_mpa


def test_a_window_can_bound_the_stress_on_an_edge():
    gears = relieved("G35", 0.012)
    window = bevelsim.window(gears, 80, max_stress=1400, max_edge_stress=1400)
    assert window.alone["P"].max_set_by == "edge_stress_mpa"
    assert bevelsim.analyze(gears, 80, P=window.alone["P"].max).edge_stress_mpa == pytest.approx(
        1400, rel=0.01
    )
    with pytest.raises(bevelsim.InputError, match="use the line model"):
        bevelsim.window(gears, 80, max_edge_stress=1400, model="hertz")


@pytest.mark.parametrize(
    "arguments",
    [
        ("mounting", "conveyor", "--torque", 160),
        ("compensate", "conveyor", "--torque", 160),
        ("adjust", "G35", "--torque", 80, "--gear-convex", 0.4, 0.6),
        ("drivetrain", ROOT / "studies" / "mill_reducer.toml"),
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_command_takes_the_model(arguments):
    assert json_of(*arguments) != json_of(*arguments, "--model", "hertz")


def test_a_study_is_by_the_line_model_and_can_limit_an_edge(written, tmp_path):
    text = 'gearset = "G35"\n[sweep]\ntorque = [0, 10, 80]\n[limits]\nedge_stress_mpa = 2000'
    summary = bevelsim.study(written(text), tmp_path / "out.h5", workers=1)
    data = xr.load_dataset(tmp_path / "out.h5", engine="h5netcdf")
    assert summary.model == data.attrs["model"] == "line"
    assert data.edge_stress_mpa[-1] == pytest.approx(bevelsim.analyze("G35", 80).edge_stress_mpa, rel=0.01)
    assert data.within_limits.values.tolist() == [1, 1, 0]


def test_a_stored_result_without_a_model_runs_again_by_hertz(tmp_path):
    stored, again = DATA / "format_1" / "results.h5", tmp_path / "again.h5"
    assert bevelsim.summary(stored).model == bevelsim.study(stored, again, workers=1).model == "hertz"
    assert bevelsim.study(again, tmp_path / "third.h5", workers=1).model == "hertz"
    assert bevelsim.study(stored.with_name("study.toml"), tmp_path / "new.h5", workers=1).model == "line"


def test_the_line_model_does_not_depend_on_absolute_size():
    complete = bevelsim.settings(bevelsim.new(14, 43, 5, face_width=30, backlash=0.15, formate=True)).gears
    table = to_table(complete)
    del table["contact"]
    in_inches = to_table(from_table(table), "inch") | {"units": "mm"}  # the same figures, 25.4 times as small
    small = bevelsim.analyze(from_table(in_inches), 300 / 25.4**3)
    assert small.te_arcsec == pytest.approx(bevelsim.analyze(complete, 300).te_arcsec, rel=1e-4)


@pytest.mark.parametrize(("name", "torque"), [("G35", 200), ("mill", 25000)])
def test_an_advised_relief_comes_with_its_cost(name, torque):
    (advice,) = (each for each in bevelsim.analyze(name, torque).warnings if "tip_relief" in each)
    relieved_stress = bevelsim.analyze(
        relieved(name, advice.values["tip_relief_mm"]), torque
    ).contact_stress_mpa
    assert f"to {relieved_stress:.0f} MPa" in advice and "`optimize`" in advice
