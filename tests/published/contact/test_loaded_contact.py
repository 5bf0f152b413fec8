"""Against a separate finite-element program that solved both members and their contact; see docs/load-models.md."""

from typing import NamedTuple

import numpy as np
import pytest
from load_models import mean_lag
from samples import relieved

import bevelsim


class Solved(NamedTuple):
    gears: object
    case: dict
    te: float
    lag: float
    flank: float
    roots: tuple


# How near each model comes: seconds of arc in the transmission error, and a fraction of the flank's stress.
NEAR = {
    "line": {"centred": (0.25, 0.015), "at the heel": (1.1, 0.07), "14×47": (0.06, 0.02)},
    "elastic": {"centred": (0.1, 0.01), "at the heel": (0.2, 0.04), "14×47": (0.05, 0.03)},
}
CASES = {
    "centred": Solved("G35", {"torque": 80}, 9.59, 53.42, 914, (226, 230)),
    "at the heel": Solved("G35", {"torque": 80, "E": -0.35, "P": -0.2}, 26.55, 159.82, 1032, (558, 272)),
    "14×47": Solved(
        bevelsim.new(14, 47, 6, corrected_blades=False), {"torque": 900}, 2.35, 100.37, 1523, (621, 610)
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_elastic_model(name):
    solved = CASES[name]
    result = bevelsim.analyze(solved.gears, model="elastic", **solved.case)
    near_te, near_flank = NEAR["elastic"][name]
    assert result.te_arcsec == pytest.approx(solved.te, abs=near_te)
    assert mean_lag(result) == pytest.approx(solved.lag, rel=0.01)
    assert (result.root_stress_mpa.pinion, result.root_stress_mpa.gear) == pytest.approx(
        solved.roots, rel=0.025
    )
    assert result.flank_stress_mpa == pytest.approx(solved.flank, rel=near_flank)
    assert result.contact_stress_mpa == result.edge_stress_mpa


@pytest.mark.parametrize("name", CASES)
def test_the_default_model(name):
    solved = CASES[name]
    result = bevelsim.analyze(solved.gears, **solved.case)
    near_te, near_flank = NEAR["line"][name]
    assert result.model == "line"
    assert result.te_arcsec == pytest.approx(solved.te, abs=near_te)
    assert mean_lag(result) == pytest.approx(solved.lag, rel=0.02)
    assert result.flank_stress_mpa == pytest.approx(solved.flank, rel=near_flank)
    assert result.contact_stress_mpa == result.contact_stress_off_tips_mpa


@pytest.mark.parametrize("model", ["line", "elastic"])
@pytest.mark.parametrize(
    ("relief", "added_lag", "te", "flank", "highest"),
    [(0.004, 3.4, 9.2, 953, 1572), (0.008, 6.0, 7.3, 1005, 1005), (0.010, 7.0, 6.9, 1028, 1028)],
)
def test_tip_relief(model, relief, added_lag, te, flank, highest):
    plain, result = (bevelsim.analyze(gears, 80, model=model) for gears in ("G35", relieved("G35", relief)))
    # As close as the reference knows a lag.
    assert mean_lag(result) - mean_lag(plain) == pytest.approx(added_lag, abs=0.5)
    # The reference has only 11 positions, from a start that it does not give, and these curves have sharp corners.
    curve = bevelsim.analyze(relieved("G35", relief), 80, model=model, positions=11 * 6).te_curve_arcsec
    assert np.abs(np.ptp(curve.reshape(11, 6), axis=0) - te).min() < 0.4
    assert result.flank_stress_mpa == pytest.approx(flank, rel=0.025)
    assert (result.edge_stress_mpa > 1.1 * flank) == (highest > flank)
    assert bool(result.warnings) == (highest > flank)
