"""Every warning has a code, which survives each way that a warning travels, and which the manual explains."""

import ast
import copy
import csv
import pickle
import re

import h5py
import pytest
from samples import DATA, ROOT, json_of

import bevelsim
from bevelsim.notices import Notice, merged_warnings

SWEEP = """\
gearset = "G35"
[sweep]
torque = [0, 70, 80, 90]
E = [-0.5, 0, 0.5, 30]
"""


def codes_in_source():
    """A code is the second argument of `Notice` or `Notice.filled`, written out where the warning is made."""
    codes = set()
    for path in (ROOT / "bevelsim").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not isinstance(node, ast.Call) or ast.unparse(node.func) not in ("Notice", "Notice.filled"):
                continue
            (code,) = [*node.args[1:], *(each.value for each in node.keywords if each.arg == "code")]
            if isinstance(code, ast.Constant):
                codes.add(code.value)
            else:  # it hands on the code of another warning
                assert path.name in ("notices.py", "summary.py"), f"{path}:{node.lineno}"
    return codes


def test_the_manual_has_each_code_once_with_a_cause_and_a_remedy():
    page = (ROOT / "docs" / "warnings.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `([a-z][a-z0-9]*(?:_[a-z0-9]+)*)` \| \S.* \| \S.* \|$", page, re.MULTILINE)
    assert sorted(listed) == sorted(codes_in_source())


@pytest.mark.parametrize("copied", [copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_copy_keeps_the_code_and_the_values(copied):
    warning = copied(Notice.filled("The {member} bears {stress:.0f} MPa.", "high", member="gear", stress=9.6))
    assert warning == "The gear bears 10 MPa."
    assert (warning.code, warning.values) == ("high", {"member": "gear", "stress": 9.6})
    assert warning.without_figures() == "The gear bears … MPa."


def test_a_warning_of_some_cases_names_them_and_keeps_its_code():
    always, once = Notice("Always.", "always"), Notice("Once.", "once")
    merged = merged_warnings({"light": [always], "heavy": [always, once]}, solved=2)
    assert [(each, each.code) for each in merged] == [("Always.", "always"), ("Heavy: Once.", "once")]


@pytest.mark.parametrize(
    ("call", "code"),
    [
        (lambda: bevelsim.analyze("G35", 80), "tip_edge_loading"),
        (lambda: bevelsim.analyze("G35", G=-0.5), "no_backlash"),
        (lambda: bevelsim.rate("G35", 800), "rating_fails"),
        (
            lambda: bevelsim.rate(bevelsim.load("axle").replace(rating={"dynamic": 1}), 400),
            "hypoid_not_rated",
        ),
        (lambda: bevelsim.duty("van", torque=300), "duty_unused"),
        (lambda: bevelsim.compensate("G35", 80), "no_mounting"),
        (lambda: bevelsim.mounting("conveyor", 160), "tip_edge_loading"),
        (lambda: bevelsim.adjust("G35", backlash=-0.02), "negative_backlash_read"),
        (lambda: bevelsim.window("G35", 80, max_stress=1200, model="hertz"), "edge_stress_unknown"),
        (lambda: bevelsim.roll("G35", 80, 1), "tip_edge_loading"),
        (lambda: bevelsim.drivetrain(ROOT / "studies" / "reducer_17kw.toml"), "span_not_measurable"),
        (lambda: bevelsim.summary(DATA / "format_1" / "results.h5"), "results_of_other_version"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_result_and_its_json_have_the_codes_in_the_order_of_the_warnings(call, code):
    result = call()
    data = result.to_dict()
    assert code in result.warning_codes
    assert data["warning_codes"] == result.warning_codes == [warning.code for warning in result.warnings]
    assert data["warnings"] == result.warnings
    assert {type(warning) for warning in data["warnings"]} == {str}


def test_the_json_of_a_new_set_has_the_codes(tmp_path):
    data = json_of("new", 18, 36, "--module", 4, "--face-width", 28, "-o", tmp_path / "wide.toml")
    assert "face_too_wide" in data["warning_codes"]
    assert len(data["warning_codes"]) == len(data["warnings"])


def test_a_study_keeps_each_case_s_codes_and_its_summary_counts_by_code(written, tmp_path):
    summary = bevelsim.study(written(SWEEP, "study.toml"), tmp_path / "out.h5", workers=1)
    bevelsim.summary(tmp_path / "out.h5", tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["status"] == "solved"]
    alone = [bevelsim.analyze("G35", float(row["torque"]), E=float(row["E"])).warning_codes for row in rows]
    assert [row["warning_codes"].split() for row in rows] == alone

    codes = {code for each in alone for code in each}
    assert {"tip_edge_loading", "edge_contact"} <= codes
    assert sorted(summary.warning_codes) == sorted({"cases_failed", *codes})
    for warning in summary.warnings[1:]:
        assert warning.startswith(f"{sum(warning.code in each for each in alone)} of 16 cases")

    # Cases that differ only in their figures share one text, or a large study would store one for each.
    assert len({row["message"] for row in rows if row["E"] == "0.0" and row["torque"] != "0.0"}) == 1
    data = bevelsim.grid("G35", torque=[0, 70, 80, 90], E=[-0.5, 0, 0.5], workers=1)
    assert [each.split() for each in data.warning_codes.values.ravel()] == alone


def test_the_warnings_of_an_earlier_release_are_counted_by_their_text():
    path = DATA / "format_1" / "second_release" / "released.h5"
    with h5py.File(path) as file:
        assert "codes" not in file["messages"]
        texts = file["messages/text"].asstr()[:]
        cases = [texts[index].splitlines() for index in file["message"][:][file["status"][:] == 0]]
    summary = bevelsim.summary(path)
    stored = [each for each in summary.warnings if each.code == "stored_without_code"]
    counts = {line: sum(line in case for case in cases) for case in cases for line in case}
    assert counts
    assert sorted(stored) == sorted(
        f"{count} of {summary.cases} cases: {line}" for line, count in counts.items()
    )


@pytest.mark.slow
def test_a_window_keeps_two_warnings_of_one_code_and_only_those_of_the_highest_torque():
    slipped = bevelsim.load("G35").replace(rating={"J": 2.3, "I": 1.1})
    result = bevelsim.window(slipped, torque_range=(70, 80), max_te=12)
    at_highest = bevelsim.analyze(slipped, 80)
    assert result.warning_codes.count("given_factor_range") == 2
    (tip,) = [each for each in result.warnings if each.code == "tip_edge_loading"]
    assert tip.values["edge_stress_mpa"] == pytest.approx(at_highest.peak_stress_mpa)
