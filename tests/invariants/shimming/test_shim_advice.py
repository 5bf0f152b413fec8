"""Hide errors in an assembly, hand over what a fitter would read, and follow the advice."""

import numpy as np
import pytest
from samples import CROSSCHECK, SIDES

import bevelsim

SETS = ["G35", "G15", "right_angle", CROSSCHECK, bevelsim.new(13, 44, 5, pinion_hand="right", shaft_angle=75)]


def seen(gears, torque=0, **errors):
    convex, concave = (bevelsim.analyze(gears, torque, drive, **errors) for drive in SIDES)
    return np.array(
        [convex.marking.x, convex.marking.y, concave.marking.x, concave.marking.y, convex.backlash_mm]
    )


def trial(readings):
    return {"gear_convex": readings[:2], "gear_concave": readings[2:4], "backlash": readings[4]}


@pytest.mark.slow
@pytest.mark.parametrize("gears", SETS, ids=["G35", "G15", "right_angle", "crosscheck", "13x44"])
def test_one_step_restores_pattern_and_backlash(gears):
    module, wanted = bevelsim.load(gears).pair.module, seen(gears)
    for P, G in np.random.default_rng(5).uniform(-0.05, 0.05, (5, 2)) * module:
        move = bevelsim.adjust(gears, **trial(seen(gears, P=P, G=G).round(2))).move
        left = np.abs(seen(gears, P=P + move.P, G=G + move.G) - wanted)
        assert left[:4].max() < 0.04
        assert left[4] < 0.02


@pytest.mark.slow
def test_true_errors_lie_inside_the_uncertainty_about_as_often_as_it_claims():
    rng, inside = np.random.default_rng(8), []
    for gears in SETS * 12:
        truth = rng.uniform(-1, 1, 3) * (0.02, 0.05, 0.05) * bevelsim.load(gears).pair.module
        noise = rng.standard_normal(5) * np.array([0.04] * 4 + [0.01]) / 1.96
        result = bevelsim.adjust(gears, **trial(seen(gears, **dict(zip("EPG", truth, strict=True))) + noise))
        inside += [
            abs(getattr(result.errors, k) - truth[i]) <= getattr(result.uncertainty, k)
            for i, k in enumerate("EPG")
        ]
    assert result.confidence == 0.95
    assert 0.90 <= np.mean(inside) < 0.995


def test_a_second_trial_sharpens_the_first():
    first, second = trial(seen("G35", P=0.15, G=-0.05)), trial(seen("G35", P=-0.05, G=0.05))
    alone = bevelsim.adjust("G35", **first)
    both = bevelsim.adjust("G35", **second, trials=[first], moved=(-0.2, 0.1))
    assert pytest.approx((0.05, -0.05), abs=0.005) == (both.move.P, both.move.G)
    assert both.uncertainty.P < 0.75 * alone.uncertainty.P


def test_a_pattern_taken_under_load_with_a_known_offset_and_coarse_shims():
    result = bevelsim.adjust("G35", **trial(seen("G35", 40, P=0.16, G=-0.06)), torque=40, E=0, shim_step=0.05)
    assert pytest.approx((0, 0.16, -0.06), abs=0.003) == (result.errors.E, result.errors.P, result.errors.G)
    assert (result.move.P, result.move.G, result.uncertainty.E) == (-0.15, 0.05, 0)
    assert result.advice == [
        "Move the pinion 0.15 mm toward the gear's axis.",
        "Move the gear 0.05 mm away from the pinion's axis.",
    ]


def test_an_offset_is_named_and_gets_the_best_compromise():
    result = bevelsim.adjust("G35", **trial(seen("G35", E=0.25)))
    assert pytest.approx(0.25, abs=0.03) == result.errors.E
    assert "offset" in result.advice[2]
    assert "best compromise" in result.advice[2]
    before, after = (
        np.abs(seen("G35", E=0.25, **move) - seen("G35"))[:4].max() for move in ({}, vars(result.move))
    )
    assert after < 0.8 * before


def test_a_shaft_angle_is_named_when_nothing_else_explains_the_readings():
    result = bevelsim.adjust("G35", **trial(seen("G35", alpha=0.3)), E=0, reading_error=0.01)
    assert result.errors.alpha == pytest.approx(0.3, abs=0.03)
    assert "shaft angle that is 0." in result.advice[2]
