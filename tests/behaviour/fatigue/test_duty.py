"""What a user of load cases sees."""

import re

import pytest
from samples import DATA, INCH_AXLE, SMALLEST, command, json_of

import bevelsim
from bevelsim import InputError, MeshError

CRUSHER = DATA / "crusher.toml"
RUN = {"name": "run", "torque": 80, "speed": 1500, "hours": 1000}


def test_the_shipped_set_passes_without_a_warning_and_each_case_is_its_analysis():
    result = json_of("duty", "van", "--strict")
    assert result["passes"] and not result["warnings"]
    assert "static overload" not in result["not_checked"] and "scuffing" in result["not_checked"]
    assert result["most_damage"]["case"] == "pull away"
    case = result["cases"][-1]
    alone = bevelsim.analyze("van", 450, "coast", E=0.11, G=0.14, speed=400).to_dict()
    shared = case.keys() & alone.keys() - {"name"}
    assert {"te_arcsec", "flank_stress_mpa", "pattern", "backlash_mm", "sliding_speed_m_s"} <= shared
    assert {key: case[key] for key in shared} == {key: alone[key] for key in shared}


def test_a_static_failure_is_named_and_has_no_damage(written):
    table = written(
        "name,torque,speed,hours\nrun,80,1500,1000\njam,1500,0,0.1\ncrawl,1400,5,1\n", "cases.csv"
    )
    done = command("duty", "G35", "--cases", table, "--model", "hertz", "--strict")
    assert done.returncode == 1
    assert "“jam” is a static overload" in done.stdout
    result = json_of("duty", "G35", "--cases", table, "--model", "hertz")
    assert result["life_hours"] == 0
    assert result["damage_bending"]["pinion"] is None
    assert result["static_safety"]["pinion"] < 1


def test_a_case_that_stands_still_counts_for_the_static_safety_alone():
    running = bevelsim.duty("G35", [RUN], model="hertz")
    stalled = bevelsim.duty("G35", [RUN, {"torque": 1500, "speed": 0, "hours": 0}], model="hertz")
    assert stalled.damage_bending == running.damage_bending
    assert running.passes and not stalled.passes
    assert "a case overloads it at once" in repr(stalled)
    assert stalled.life_hours == 0


def test_the_verdict_says_that_a_case_goes_beyond_its_own_limit():
    result = bevelsim.duty("G35", [RUN | {"max_stress": 500}], model="hertz")
    assert result.passes
    assert "One case goes beyond the table's own" in " ".join(repr(result).split())


def test_roots_that_fail_mainly_on_the_coast_side_get_a_word_on_the_rule():
    heavy = RUN | {
        "torque": 1.1 * 0.7 * 80 * bevelsim.duty("G35", [RUN], model="hertz").safety_bending.pinion
    }
    for main, other in (("coast", "drive"), ("drive", "coast")):
        cases = [heavy | {"drive": main}, RUN | {"drive": other, "torque": 1, "hours": 1}]
        assert ("coast_side_leads" in bevelsim.duty("G35", cases, model="hertz").warning_codes) == (
            main == "coast"
        )


def test_a_table_as_a_spreadsheet_has_it(written):
    gears = written(INCH_AXLE)
    table = "Case,Torque,RPM,Time (s),E\nstart,200,300,7200,-0.003\n"
    result = bevelsim.duty(gears, written(table, "cases.csv"), model="hertz")
    assert (result.hours, result.cases[0].speed) == (2, 300)
    assert "looks_like_inches" in result.warning_codes
    with pytest.raises(InputError, match="line 3: 'Total' looks like the sum"):
        bevelsim.duty(gears, written(table + "Total,200,300,7200,\n", "cases.csv"))


def test_a_row_that_cannot_be_run_is_named_by_its_line(written):
    written("Loads\n\nname,torque,hours,P\nrun,80,100,0\nslip,80,100,12\n", "cases.csv")
    path = written('load_cases = "cases.csv"\n' + SMALLEST)
    for call in (bevelsim.duty, bevelsim.window):
        with pytest.raises(MeshError, match=r"cases\.csv, line 5 \(slip\): "):
            call(path, model="hertz")
    with pytest.raises(InputError, match="load case 2: give its hours"):
        bevelsim.duty("G35", [RUN, {"torque": 50}])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "has no load cases"),
        ({"cases": [RUN], "torque": 80}, "not both"),
        ({"cases": [RUN], "drive": "coast"}, "names its own side"),
        ({"cases": []}, "a dictionary for each"),
        ({"cases": [RUN | {"torque": 0}]}, "no duty to rate"),
        ({"cases": [RUN | {"torque": -5}]}, r'cases\[1, run\].torque: .*drive = "coast"'),
        ({"cases": [RUN | {"cycles": 5}]}, "either hours or cycles"),
    ],
)
def test_a_slip_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        bevelsim.duty("G35", **arguments)


def test_shares_become_cases_over_the_life():
    result = bevelsim.duty(CRUSHER, torque=484, model="hertz")
    assert [(case.torque, case.speed, case.hours) for case in result.cases] == [
        pytest.approx(row) for row in ((2.2 * 484, 740, 500), (484, 1480, 34500), (0.6 * 484, 1480, 15000))
    ]
    assert {"overload_not_applied", "reversing_not_applied"} <= set(result.warning_codes)
    assert "duty_cycle_not_rated" not in result.warning_codes
    steady = bevelsim.duty("G35", torque=80, drive="coast", model="hertz")
    assert steady.safety_bending.gear == pytest.approx(
        bevelsim.rate("G35", 80, drive="coast").safety_bending.gear
    )
    assert "20,000 h is assumed" in repr(steady)


def test_a_file_with_shares_and_cases_is_refused_but_other_cases_may_be_given():
    with pytest.raises(InputError, match="mounting.duty: the file has load cases too"):
        bevelsim.load(CRUSHER).replace(load_cases=[RUN])
    assert "duty_unused" in bevelsim.duty(CRUSHER, [RUN], model="hertz").warning_codes


def test_one_torques_rating_says_that_it_leaves_the_cases_out():
    assert "leaves out the file's load cases" in repr(bevelsim.rate("van", 300))


def checks(result):
    return {(check.part, check.name): check.value for check in result.checks}


def test_the_mounting_gives_the_same_for_cases_as_for_their_shares():
    steps = [{"torque": 1, "speed": 0.5, "time": 1}, {"torque": 0.45, "time": 69}, {"torque": 0, "time": 30}]
    gears = bevelsim.load(CRUSHER).replace(rating={"reversing": False}, mounting={"duty": steps})
    cases = [
        {key: getattr(case, key) for key in ("torque", "speed", "hours")}
        for case in bevelsim.duty(gears, torque=1000, model="hertz").cases
    ]
    result = bevelsim.mounting(gears, cases=cases, model="hertz")
    assert checks(result) == pytest.approx(checks(bevelsim.mounting(gears, 1000, model="hertz")))
    assert result.load_cases == 3


def test_a_bearings_damage_is_summed_over_both_sides():
    def life(*cases):
        result = bevelsim.mounting("conveyor", cases=list(cases), model="hertz")
        return {part: value for (part, name), value in checks(result).items() if name == "life"}

    forward = RUN | {"torque": 160}
    back = RUN | {"torque": 140, "hours": 3000, "drive": "coast"}
    summed = {part: 4000 / (1000 / own + 3000 / life(back)[part]) for part, own in life(forward).items()}
    assert life(forward, back) == pytest.approx(summed)


def test_the_window_of_cases_is_what_all_their_own_share():
    light = {"name": "light", "torque": 20, "E": 0.03, "max_te": 25}
    heavy = {"name": "heavy", "torque": 100, "drive": "coast", "P": -0.02}
    result = bevelsim.window("G35", cases=[light, heavy], max_stress=1200, model="hertz")
    end = result.alone["E"].max
    at_end = [
        bevelsim.analyze("G35", 20, E=0.03 + end, model="hertz").te_arcsec / 25,
        bevelsim.analyze("G35", 100, "coast", E=end, P=-0.02, model="hertz").flank_stress_mpa / 1200,
    ]
    assert max(at_end) == pytest.approx(1, abs=0.005)
    assert result.load_cases == ["light", "heavy"]
    assert "transmission error ≤ a case's own limit" in repr(result)
    with pytest.raises(InputError, match="in “light”"):
        bevelsim.window("G35", cases=[light | {"max_te": 0.1}], model="hertz")


@pytest.mark.slow
def test_the_reports_open_with_what_decides_and_keep_names_as_text(tmp_path):
    gears = bevelsim.load("conveyor").replace(
        load_cases=[RUN | {"name": "<b>$x^2$"}, RUN | {"drive": "coast"}]
    )
    bevelsim.duty(gears, model="hertz").report(tmp_path / "duty.html")
    bevelsim.analyze(gears, 80, model="hertz").report(tmp_path / "one.html")
    for name in ("duty.html", "one.html"):
        page = (tmp_path / name).read_text(encoding="utf-8")
        first = page[: re.search(r'<section class="[^"]*next-page', page).start()]
        for words in (
            "The set passes",
            "The weakest point",
            "Not checked",
            "Duty",
            "<img",
            "shafts and bearings",
        ):
            assert words in first
        assert "&lt;b&gt;$x^2$" in page


def test_a_long_table_shows_its_leading_cases_and_says_so():
    cases = [{"torque": 20 + number, "speed": 1000, "hours": 10} for number in range(60)]
    result = bevelsim.duty("G35", cases, model="hertz")
    assert "40 of 60 cases" in repr(result)
    assert "case 60" in repr(result)
    assert len(result.to_dict()["cases"]) == 60
    assert len(result.plot(panel="damage").axes[0].get_yticklabels()) == 12
