"""What a fitter really has: a guessed file, a rule, a dial gauge and a camera."""

import numpy as np
import pytest
from guessed_sets import seen, shimmed
from photographs import photograph
from samples import design

import bevelsim

GUESS = bevelsim.new(19, 58, 12.7, face_width=105, pinion_hand="right")


@pytest.mark.slow
def test_advice_through_a_guessed_file_holds_and_two_rounds_centre_the_pattern():
    outcomes = [shimmed(seed) for seed in (1, 2, 6, 7, 11, 12, 16, 17, 21, 22)]  # of two blanks
    assert np.mean([each.is_inside for each in outcomes]) >= 0.85
    assert not any(each.blames_housing for each in outcomes)
    assert np.median([each.first_miss for each in outcomes]) > 0.1
    assert max(each.last_residual for each in outcomes) < 0.07


def test_a_good_pattern_with_an_unknown_backlash_is_left_alone():
    result = bevelsim.adjust(GUESS, (0.5, 0.55), (0.5, 0.55), 0.30)
    assert (result.move.P, result.move.G, result.warnings) == (0, 0, [])
    assert "housing" not in " ".join(result.advice)
    assert "About 0.51 mm is assumed" in result.assumed[0]
    assert result.predicted.backlash_mm == pytest.approx(0.30, abs=0.01)


def test_a_set_that_binds_is_not_left_alone():
    assert bevelsim.adjust(GUESS, (0.5, 0.55), (0.5, 0.55), 0.03).predicted.backlash_mm > 0.1


def test_the_range_covers_a_set_that_is_unlike_its_guess():
    truth = GUESS.replace(spiral_angle=30, cutter_radius=304.8, backlash=0.45, wanted_length=0.4)
    readings = seen(truth, [0, 0.4, 0])
    result = bevelsim.adjust(GUESS, readings[:2], readings[2:4], readings[4])
    assert abs(result.errors.P - 0.4) < result.uncertainty.P < 0.3


@pytest.mark.slow
@pytest.mark.parametrize("offset", [0.1, 0.2, 0.3])
def test_the_range_covers_an_offset_that_the_readings_only_hint_at(offset):
    gears = bevelsim.new(18, 36, 4)
    readings = seen(gears, [offset, 0, 0])
    result = bevelsim.adjust(gears, readings[:2], readings[2:4], readings[4])
    assert abs(result.errors.E - offset) < result.uncertainty.E < 0.25


def test_vague_words_do_not_blame_the_housing():
    axle = bevelsim.new(11, 41, diametral_pitch=4.6, face_width="1.35in", backlash="0.008in")
    assert "housing" not in " ".join(bevelsim.adjust(axle, ("heel", "high"), ("toe", "high")).advice)


def test_transverse_backlash_is_normal_backlash_seen_along_the_pitch_circle():
    sheet = bevelsim.settings("G35")
    share = np.cos(np.radians(20)) * np.cos(np.radians(sheet.outer_spiral_angle))
    normal = bevelsim.adjust("G35", backlash=0.25)
    assert (
        pytest.approx(normal.move.G, abs=1e-3)
        == bevelsim.adjust("G35", transverse_backlash=0.25 / share).move.G
    )


def test_backlash_alone_moves_the_gear_alone():
    move = bevelsim.adjust("G35", backlash=seen("G35", [0, 0, 0.2])[4]).move
    assert move.P == 0
    assert seen("G35", [0, 0, 0.2 + move.G])[4] == pytest.approx(0.13, abs=0.005)


def test_a_height_alone_and_its_words():
    readings = seen("G35", [0, 0.1, 0])
    move = bevelsim.adjust("G35", (None, readings[1]), ("-", readings[3]), readings[4]).move
    assert pytest.approx(-0.1, abs=0.02) == move.P
    moves = [bevelsim.adjust("G35", word).move.P for word in ("high", "tip", ("top", "-"), "root")]
    assert moves[0] == moves[1] == moves[2] < 0 < moves[3]


def test_edges_measured_with_a_rule_on_the_tooth():
    blank = design("G35").blank
    edges = {}
    for drive, side in (("concave", "convex"), ("convex", "concave")):
        result = bevelsim.analyze("G35", drive=drive, P=0.08)
        xs = result.map_x[result.pattern_map.any(axis=1)]
        ys = result.map_y[result.pattern_map.any(axis=0)]

        def rule(start, end, side=side):
            places = blank.working_point(*np.linspace(start, end, 20).T)
            points = design("G35").teeth.gear.flank(side).points(*places)[:, :3]
            return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()

        x = xs.mean()
        edges[f"gear_{side}_edges"] = [
            rule((0, 0.7), (xs[0], 0.7)),
            rule((xs[-1], 0.7), (1, 0.7)),
            rule((x, 1), (x, ys[-1])),
            rule((x, 1), (x, ys[0])),
        ]
    found = bevelsim.adjust("G35", backlash=result.backlash_mm, **edges).errors
    assert pytest.approx((0.08, 0), abs=0.015) == (found.P, found.G)


def test_the_new_distances_and_shims():
    readings = seen("G35", [0, 0.16, -0.06])
    result = bevelsim.adjust(
        "G35",
        readings[:2],
        readings[2:4],
        readings[4],
        shim_step=0.05,
        pinion_distance=95.16,
        pinion_shim=(1.2, "toward"),
        gear_shim=(0.02, "toward"),
    )
    assert (result.seats.pinion.mounting_distance, result.seats.pinion.shim) == (95.01, 1.35)
    assert result.advice[0].endswith("is then 95.01 mm. Fit a shim of 1.35 mm in place of the 1.20 mm.")
    assert "No shim is thin enough" in result.advice[1]
    flange = bevelsim.adjust("G35", readings[:2], readings[2:4], readings[4], pinion_shim=(1.2, "away"))
    assert flange.seats.pinion.shim == pytest.approx(1.2 + flange.move.P)


def test_wear_takes_up_a_large_backlash():
    centred = seen("G35", [0, 0, 0])
    worn = bevelsim.adjust("G35", centred[:2], centred[2:4], 0.3, wear=0.3)
    assert abs(worn.move.G) < 0.5 * abs(bevelsim.adjust("G35", centred[:2], centred[2:4], 0.3).move.G)


@pytest.mark.parametrize("gears", ["G35", "axle", "mill", "crane"])
@pytest.mark.slow
def test_a_slanting_photograph_gives_the_true_centre(gears):
    rng = np.random.default_rng(3)
    misses = []
    for side in ("convex", "concave") * 5:
        slant, way = rng.uniform(0, 40), rng.uniform(0, np.pi)
        view = (slant * np.cos(way), slant * np.sin(way), rng.uniform(2.5, 8), rng.uniform(-30, 30))
        shot = photograph(gears, side, rng.uniform((0.3, 0.4), 0.7), *view)
        slips = 0.01 * np.linalg.norm(shot.corners[1] - shot.corners[0]) * np.exp(2j * np.pi * rng.random(4))
        found = bevelsim.locate_mark(gears, side, shot.corners + np.c_[slips.real, slips.imag], shot.outline)
        misses.append(np.abs((found.x, found.y) - shot.centre))
    assert np.max(misses) < 0.04


@pytest.mark.parametrize(
    ("order", "shift", "message"),
    [
        ([1, 0, 3, 2], 0, "wrong way round"),
        ([0, 1, 2, 3], 2000, "does not lie on"),
        ([0, 1, 2], 0, "4 points"),
    ],
)
def test_a_photograph_that_makes_no_sense_is_refused(order, shift, message):
    shot = photograph("G35", "convex", (0.5, 0.5), 0, 30)
    with pytest.raises(bevelsim.InputError, match=message):
        bevelsim.locate_mark("G35", "convex", shot.corners[order], shot.outline + shift)
