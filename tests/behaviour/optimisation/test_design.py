"""`design` and `optimize` as a designer meets them."""

import itertools
import math

import numpy as np
import pytest
from samples import DATA, command, json_of, shorten_search

import bevelsim
from bevelsim.analysis.result import middle_of_mark


@pytest.mark.slow
def test_a_duty_gives_a_set_that_passes_and_a_page(tmp_path, browse):
    file = tmp_path / "set.toml"
    duty = ("--ratio", 2.3, "--torque", 40, "--speed", 2900)
    result = json_of("design", *duty, "--max-te", 0.01, "-o", file, "--report", tmp_path / "page.html")
    pair = bevelsim.load(file).pair
    assert abs(pair.gear_teeth / pair.pinion_teeth / 2.3 - 1) <= 0.02
    assert result["chosen"]["is_hunting"] == (math.gcd(pair.pinion_teeth, pair.gear_teeth) == 1)
    assert bevelsim.rate(file, 40).passes
    smaller = bevelsim.load(file).replace(module=0.97 * pair.module, face_width=0.97 * pair.face_width)
    assert not bevelsim.rate(smaller, 40).passes
    diameters = [each["gear_outside_diameter"] for each in result["runners_up"]]
    assert result["chosen"]["gear_outside_diameter"] <= 1.01 * min(diameters)
    alike = [each for each in result["runners_up"] if each["gear_outside_diameter"] <= 1.01 * min(diameters)]
    assert all(abs(result["chosen"]["ratio"] - 2.3) <= abs(each["ratio"] - 2.3) + 1e-6 for each in alike)

    optimum = result["optimum"]
    assert optimum["tolerance_is_assumed"]
    assert "max_te" in optimum["missed"]
    text = browse(tmp_path / "page.html").inner_text("body")
    assert "The limit of 0.01″ is not met" in text
    assert "runners-up" in text
    assert "drive side (pinion concave) is made for its load" in text
    assert "Drive side (pinion concave), no load:" not in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"max_diameter": 100}, "max_diameter: the smallest set that passes has a gear of .* limited by"),
        ({"max_diameter": 100, "module": 8}, "max_diameter: .* free the module, or fix a smaller one"),
        ({"module": 2, "pinion_teeth": 15}, "no set passes the rating at 900 N·m.* free the module"),
        ({"pinion_teeth": 10, "gear_teeth": 50}, "no teeth come within 2% of 3"),
        ({"power": 100}, "either a power or a torque"),
        ({"cases": [{"torque": 900, "speed": 1500, "hours": 100}]}, "either load cases or a torque"),
        ({"tolerance_P": -1}, "tolerance_P: must be from 0"),
        ({"least_torque": 1000}, "the least comes first"),
        ({"minimize": "noise"}, "minimize"),
        ({"modul": 4}, "did you mean module"),
    ],
)
def test_a_duty_that_cannot_be_met_is_refused_with_its_limit(arguments, message):
    with pytest.raises(bevelsim.InputError, match=message):
        bevelsim.design(3, 900, 1500, **({"spiral_angle": 35, "pinion_teeth": 15} | arguments))


def test_workers_size_a_set_of_a_stated_material():
    fixed = {"spiral_angle": 35, "pinion_teeth": 15, "max_diameter": 100}
    rating = {"material": "carburized", "grade": {"pinion": 2}}
    with pytest.raises(bevelsim.InputError, match="the smallest set that passes has a gear of"):
        bevelsim.design(3, 900, 1500, rating=rating, workers=2, **fixed)


@pytest.mark.slow
def test_a_crusher_has_balanced_roots_and_flanks_for_its_shock():
    rating = {"driven": "heavy shock", "life_hours": 50_000, "reversing": True}
    result = bevelsim.design(3.15, 484, 1480, 0.05, rating=rating)
    assert result.passes and result.chosen.gear_outside_diameter < 337
    safety = bevelsim.rate(result.gears, 484).safety_bending
    assert safety.pinion == pytest.approx(safety.gear, rel=0.1)
    for drive, errors in itertools.product(("drive", "coast"), itertools.product((-0.05, 0.05), repeat=3)):
        shock = bevelsim.analyze(result.gears, 1.75 * 484, drive, *errors, model="elastic")
        assert shock.edge_stress_mpa <= 1.1 * shock.flank_stress_mpa
        assert shock.peak_stress_mpa <= result.optimum.elastic.peak_stress_mpa + 0.01
    text = repr(result)
    assert f"a ratio of {result.chosen.ratio:.3f} for the 3.15 asked" in text
    assert "30% off the roots' strength" in text
    assert "Not all limits" not in text


@pytest.mark.slow
def test_a_hypoid_is_sized_for_the_cases_and_the_oil_of_another_set(monkeypatch, tmp_path):
    shorten_search(monkeypatch)
    model = bevelsim.load(DATA / "truck_axle.toml").replace(
        load_cases=str(DATA / "truck_axle.csv"), lubrication={"viscosity_40": 150}, gear={"bore": 120}
    )
    result = bevelsim.design(
        4.1, like=model, offset=35, formate=True, pinion_teeth=10, output=tmp_path / "set.toml"
    )
    duty = bevelsim.duty(tmp_path / "set.toml")
    assert duty.passes_standard and result.passes == (duty.passes and not result.other_failures)
    assert min(duty.weakest.safety, result.chosen.safety_pitting, result.chosen.safety_bending) < 1.1
    assert len(result.optimum.cases) == 6
    assert min(case.scuffing_safety for case in result.optimum.cases) <= duty.scuffing_safety + 1e-6
    assert "gear.bore" in result.warnings[result.warning_codes.index("not_taken_over")]
    result.report(tmp_path / "page.html")


@pytest.mark.slow
def test_a_range_has_its_overload_and_each_error_its_own_tolerance(monkeypatch):
    shorten_search(monkeypatch)
    gears = bevelsim.load("G35").replace(rating={"overload": 1.5})
    results = [
        bevelsim.optimize(gears, (30, 60), 0.02, tolerance_P=0.05, tolerance_alpha=0.01, workers=count)
        for count in (1, 2)
    ]
    assert results[0].to_dict() == results[1].to_dict()
    result = results[0]
    assert [(case.name, case.torque_nm) for case in result.cases] == [
        ("range", (30, 60)),
        ("overload", (90, 90)),
    ]
    assert result.tolerances == (0.02, 0.05, 0.02, 0.01)
    corner = bevelsim.analyze(result.gears, 90, E=0.02, P=-0.05, G=0.02, alpha=0.01)
    assert result.after.peak_stress_mpa >= corner.peak_stress_mpa
    assert (result.meets_limits, result.missed) == (True, [])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "no load cases, so give a torque"),
        ({"cases": [{"torque": 80}], "drive": "coast"}, "drive: it goes with a torque"),
        ({"cases": [{"torque": 0}]}, "needs a torque above 0"),
        ({"cases": [{"torque": 80}] * 201}, "up to 200 load cases"),
    ],
)
def test_optimize_refuses_loads_that_it_cannot_use(arguments, message):
    with pytest.raises(bevelsim.InputError, match=message):
        bevelsim.optimize("G35", **arguments)


def test_an_order_has_what_is_stated_and_leaves_the_rest_open(tmp_path, browse):
    order = {"steel": {"pinion": "<b>16MnCr5</b>"}, "finishing": "lapped", "greatest_backlash": 0.2}
    gears = bevelsim.load("G35").replace(order=order, pinion={"case_depth": 0.8, "mounting_distance": 85})
    bevelsim.settings(gears).report(tmp_path / "order.html")
    page = browse(tmp_path / "order.html")
    rows = [row.split("\t") for row in page.locator("tr").all_inner_texts()]
    for row in (
        ["Steel", "<b>16MnCr5</b>", "OPEN"],
        ["Case depth to 550 HV", "0.80 mm", "OPEN"],
        ["Accuracy", "OPEN"],
    ):
        assert row in rows
    marks = [row for row in rows if row[0] in ("Toe", "Mean", "Heel")]
    for drive, (_, V, H, centre, *_) in zip(["drive"] * 3 + ["coast"] * 3, marks, strict=True):
        rolled = bevelsim.analyze(gears, 0, drive, E=float(V), P=float(H))
        assert 20 * middle_of_mark(rolled)[0] == pytest.approx(float(centre), abs=0.3)


@pytest.mark.parametrize("keys", [{}, {"offset": 20, "formate": True}, {"method": "straight"}])
def test_a_new_set_for_a_torque_has_no_loaded_tip(keys):
    gears = bevelsim.new(13, 44, 5, torque=600, **keys)
    assert bevelsim.settings(gears).pinion.tip_relief > 0
    for drive in ("drive", "coast"):
        assert "tip_edge_loading" not in bevelsim.analyze(gears, 600, drive).warning_codes


def test_a_file_is_checked_before_the_search(written):
    file = written("mine")
    done = command("design", "--ratio", 3, "--torque", 900, "--speed", 1500, "-o", file)
    assert (done.returncode, "exists already" in done.stderr, file.read_text()) == (2, True, "mine")


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        (("--report", "none/a.html"), "no such folder"),
        (("--plot", "none/a.png"), "no such folder"),
        (("--report", "a.html", "-o", "a.html"), "named for two outputs"),
    ],
)
def test_a_page_and_a_figure_are_checked_before_the_search(tmp_path, outputs, message):
    done = command("optimize", "G35", "--torque", 80, *outputs, cwd=tmp_path)
    assert message in done.stderr
    assert (done.returncode, done.stdout) == (2, "")


@pytest.mark.slow
def test_a_design_names_the_speed_that_it_assumes_and_the_key_that_it_does_not_use(monkeypatch):
    shorten_search(monkeypatch)
    cases = [{"torque": 100, "hours": 500}, {"torque": 50, "hours": 50, "drive": "coast"}]
    text = repr(bevelsim.design(2, cases=cases, rating={"reversing": True}, pinion_teeth=17, spiral_angle=35))
    assert "an assumed 1000 rpm" in text
    assert "reversing is not used" in text


def test_an_order_says_what_speaks_against_the_case_that_is_needed(tmp_path):
    cases = [{"torque": 500, "speed": 300, "hours": 5}]
    gears = bevelsim.new(10, 26, 7, face_width=29, spiral_angle=40, torque=500)
    gears = gears.replace(
        load_case=cases, pinion={"case_depth": 1.75}, blank={"system": "gleason", "thickness_factor": -0.2}
    )
    bevelsim.settings(gears).report(tmp_path / "order.html")
    page = (tmp_path / "order.html").read_text(encoding="utf-8")
    assert "hardened through" in page
    assert "outside the method" in page


def test_the_window_says_whether_a_tolerance_is_all_right():
    def box(tolerance):
        return bevelsim.window("G35", torque_range=(30, 80), tolerance=tolerance, max_te=15, model="hertz")

    tight = box(0.02)
    assert tight.tolerance.holds
    assert "is all right" in repr(tight)
    errors = [
        bevelsim.analyze("G35", torque, E=0.02, P=-0.02, G=0.02, model="hertz").te_arcsec
        for torque in (30, 80)
    ]
    assert tight.tolerance.worst.te_arcsec >= max(errors)
    assert "backlash_mm" in box(0.3).tolerance.broken


@pytest.mark.slow
def test_a_window_over_a_range_of_torque_gives_each_cause_one_warning():
    warnings = bevelsim.window("G35", torque_range=(100, 200), min_backlash=0.1).warnings
    at_each = [bevelsim.analyze("G35", torque).warnings for torque in (150, 200)]
    assert all(each[-1].code == "tip_edge_loading" for each in at_each)
    assert [each.values["edge_stress_mpa"] for each in warnings if each.code == "tip_edge_loading"] == [
        at_each[-1][-1].values["edge_stress_mpa"]
    ]


def test_the_solver_settles_where_a_blended_relief_starts():
    for E, P, G in np.random.default_rng(0).uniform(-0.08, 0.08, (100, 3)):
        result = bevelsim.analyze(DATA / "blended_relief.toml", 500, E=E, P=P, G=G, model="hertz")
        assert sum(each.load_n * each.lever_mm for each in result.contacts) == pytest.approx(32 * 500e3)


@pytest.mark.parametrize("torque", [["--torque", "80"], ["--torque=80"], ["--torque", "20", "80"]])
def test_optimize_takes_one_torque_or_two(torque):
    assert "tolerance: must be from 0" in command("optimize", "G35", *torque, "--tolerance", "-1").stderr


def test_a_pair_that_grazes_a_corner_puts_no_spike_on_the_flanks_stress():
    errors = 0.00991873, -0.0078442, 0.00430906
    result = bevelsim.analyze(DATA / "grazed_corner.toml", 10.905, "drive", *errors, positions=4096)
    assert result.flank_stress_mpa == pytest.approx(result.slices.pressure_mpa.max(), rel=0.01)


def test_a_pair_that_touches_on_the_toe_keeps_its_line():
    errors = 0.04320995726475536, -0.04252024867025041, -0.0071203846135498225
    curve = bevelsim.analyze(DATA / "line_on_toe.toml", 2700, "drive", *errors, positions=64).te_curve_arcsec
    assert np.abs(np.diff(curve, 2)).max() < 0.002 * np.abs(curve).mean()


def test_an_order_opens_with_a_failed_duty_and_a_suppliers_limit_that_is_missed(tmp_path):
    cases = [{"torque": 900, "speed": 1500, "hours": 1000}]
    result = bevelsim.settings(bevelsim.load("G35").replace(load_case=cases, cutting={"least_top_land": 3}))
    assert "beyond_cutting_limits" in result.warning_codes
    result.report(tmp_path / "order.html")
    head = (tmp_path / "order.html").read_text(encoding="utf-8").partition("Each member")[0]
    assert "The set fails" in head and "least top land is 1.93 mm, against a limit of 3 mm" in head
