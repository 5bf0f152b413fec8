"""Shim advice for a car's axle, against what set-up guides and service tables say."""

import numpy as np
import pytest
from guessed_axles import shimmed
from photographs import photograph
from samples import design

import bevelsim
from bevelsim.shimming.job import job_from_toml, job_to_toml

pytestmark = pytest.mark.slow
SIZES = {"gear_outside_diameter": "8.8in", "face_width": "1.3in", "offset": "1.5in", "backlash": "0.010in"}
AXLE = bevelsim.new(11, 41, **SIZES, spiral_angle=47, formate=True, units="inch")
BEVEL = bevelsim.new(18, 36, 4)


def test_marks_that_a_guessed_cutter_would_decide_get_a_question_and_their_heights_settle_it():
    asked = bevelsim.adjust(AXLE, ("heel", "-"), ("toe", "-"), "0.010in")
    assert (asked.move.P, asked.move.G) == (0, 0)
    assert "heights" in asked.further_reading
    high, low = (
        bevelsim.adjust(AXLE, ("heel", word), ("toe", word), "0.010in") for word in ("face", "flank")
    )
    assert high.move.P < -0.05 < 0.05 < low.move.P
    assert high.further_reading is None


def test_a_mark_toward_the_toe_is_left_as_spicers_bulletin_has_it():
    result = bevelsim.adjust(AXLE, (0.36, 0.55), (0.36, 0.55), "0.010in")
    assert (result.move.P, result.move.G, result.warnings) == (0, 0, [])


def test_the_gears_move_for_a_backlash_is_that_of_fords_table_for_its_8_8_inch_axle():
    result = bevelsim.adjust(AXLE, backlash="0.020in")
    assert pytest.approx(-0.014 * 25.4, rel=0.1) == result.move.G
    assert result.warnings == []


@pytest.mark.parametrize("keys", [{}, {"method": "face hobbing", "blade_groups": 11}])
def test_the_chart_wants_the_pinion_in_for_a_high_mark_and_out_for_a_low_one(keys):
    near, far = (entry for entry in bevelsim.chart(AXLE.replace(**keys)).entries if entry.error == "P")
    assert far.gear_convex_looks.startswith("high") and far.gear_concave_looks.startswith("high")
    assert near.gear_convex_looks.startswith("low") and near.gear_concave_looks.startswith("low")
    assert "toward the gear's axis" in far.correction and "away from the gear's axis" in near.correction


def test_a_first_shim_by_danas_marks():
    result = bevelsim.adjust(AXLE, pinion_marks=("+3", "+6"), pinion_shim=("0.039in", "toward"))
    assert result.seats.pinion.shim == pytest.approx(0.036 * 25.4)
    assert "Dana" in result.advice[2]
    with pytest.raises(bevelsim.InputError, match="whole thousandths"):
        bevelsim.adjust(AXLE, pinion_marks=(0.003, 0.006))
    with pytest.raises(bevelsim.InputError, match="Of whole distances"):
        bevelsim.adjust(AXLE, pinion_marks=(2.565, 2.560))


def test_a_backlash_with_a_zero_too_many_is_doubted():
    result = bevelsim.adjust("axle", backlash="0.0008in")
    assert "backlash_far_too_tight" in result.warning_codes


def test_ten_times_the_usual_backlash_is_not_nothing():
    result = bevelsim.adjust(BEVEL, (0.5, 0.56), (0.5, 0.56), 1.3)
    assert result.warning_codes == ["backlash_far_too_loose"]
    assert "nothing shows" not in " ".join(result.advice)


@pytest.mark.parametrize(("backlash_range", "least", "most"), [(None, 0.065, 0.26), ((0.15, 0.2), 0.15, 0.2)])
@pytest.mark.parametrize(("P", "measured"), [(0.15, 0.05), (0, 0.02), (-0.1, 0.29)])
def test_a_move_leaves_one_sound_backlash(P, measured, backlash_range, least, most):
    marks = [bevelsim.analyze(BEVEL, drive=drive, P=P).pattern for drive in ("drive", "coast")]
    result = bevelsim.adjust(
        BEVEL, *((mark.x, mark.y) for mark in marks), measured, backlash_range=backlash_range
    )
    assert least - 0.002 < result.predicted.backlash_mm < most + 0.002
    assert result.wanted.backlash_mm == result.predicted.backlash_mm


def test_a_backlash_at_any_radius_is_the_same_free_turn():
    blank = design("G35").blank
    turn = 0.25 / (72 * blank.outer_normal_factor)  # of the gear, in radians
    radius = blank.gear.mean_radius
    readings = [
        {"backlash": 0.25},
        {"transverse_backlash": turn * 50, "backlash_radius": 50},
        {"flange_backlash": 2 * turn * 40, "backlash_radius": 40},
        {"backlash": turn * radius * np.cos(np.radians([35, 20])).prod(), "backlash_radius": radius},
    ]
    moves = [bevelsim.adjust("G35", **reading).move.G for reading in readings]
    assert moves == pytest.approx([moves[0]] * 4, abs=1e-6)


def test_corners_in_a_wrong_order_give_no_vague_centre():
    rng = np.random.default_rng(4)
    for _ in range(6):
        shot = photograph("G35", "convex", (0.5, 0.55), *rng.uniform((-20, 10), (20, 40)))
        for order in ([1, 2, 3, 0], [3, 0, 1, 2], [0, 1, 3, 2], [0, 2, 1, 3]):
            with pytest.raises(bevelsim.InputError, match="corners|mark"):
                bevelsim.locate_mark("G35", "convex", shot.corners[order], shot.outline)


JOB = """units = "inch"
pinion_shim_way = "toward"
pinion_distance = 3.75
[[trial]]
pinion_shim = 0.040
gear_convex = ["-", 0.74]
backlash = 0.0075
[[trial]]
pinion_shim = 0.043
G = 0.001
gear_convex = ["-", 0.64]
[set.pair]
pinion_teeth = 18
gear_teeth = 36
module = 4
face_width = 20
spiral_angle = 35
"""


def test_a_job_gives_the_advice_of_its_figures_as_arguments(written):
    first = {"gear_convex": ["-", 0.74], "backlash": "0.0075in"}
    gears = job_from_toml(JOB, "job").gears()
    by_arguments = bevelsim.adjust(
        gears, ("-", 0.64), trials=[first], moved=("-0.003in", "0.001in"),
        pinion_shim=("0.043in", "toward"), pinion_distance="3.747in",
    )  # fmt: skip
    for text in (JOB, job_to_toml(job_from_toml(JOB, "job"))):
        assert bevelsim.adjust(written(text, "job.toml")).advice == by_arguments.advice
    with pytest.raises(bevelsim.InputError, match="for every trial, or for none"):
        bevelsim.adjust(written(JOB.replace("pinion_shim = 0.043", ""), "job.toml"))


def test_advice_for_axles_of_unknown_cutters_goes_the_right_way():
    """`python studies/guessed_axles.py` runs 100."""
    outcomes = [shimmed(seed) for seed in (0, 1, 10, 11)]
    assert not any(each.is_wrong_way for each in outcomes)
    assert max(each.last_residual for each in outcomes) < 0.09
