"""The optimised flanks, judged from their written file, by the elastic model and against a grid."""

import itertools

import numpy as np
import pytest
from duties import missed_by_a_sweep
from samples import DATA, design
from scipy.optimize import minimize

import bevelsim
from bevelsim.analysis.case import Case
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.cutting.milling import cut_flank
from bevelsim.gearset.load_cases import read_cases
from bevelsim.gearset.supplier import CuttingLimits
from bevelsim.optimisation import dense_check
from bevelsim.optimisation.machine_shaper import MachineShaper
from bevelsim.optimisation.reliefs import Relief, RelievingBlade
from bevelsim.optimisation.service import Demand, Objective
from bevelsim.optimisation.shaping import VARIABLES
from bevelsim.optimisation.trials import EDGE, STRESS, Trial, run_trial


def at_corners(gears, torques, tolerance):
    ends = (-tolerance, tolerance)
    return [
        bevelsim.analyze(gears, torque, E=E, P=P, G=G, model="elastic")
        for torque, E, P, G in itertools.product(torques, ends, ends, ends)
    ]


@pytest.mark.slow
def test_the_written_set_has_a_far_lower_stress_and_no_edge_peak(tmp_path):
    given = bevelsim.new(14, 47, 6)
    result = bevelsim.optimize(given, (270, 900), 0.08, output=tmp_path / "best.toml")
    before = max(each.contact_stress_mpa for each in at_corners(given, [900], 0.08))
    after = at_corners(tmp_path / "best.toml", [270, 900], 0.08)

    worst = max(each.contact_stress_mpa for each in after)
    assert worst < 0.65 * before
    assert all(each.edge_stress_mpa <= 1.1 * each.contact_stress_off_tips_mpa for each in after)
    assert worst <= result.elastic.stress_mpa <= 1.03 * worst  # it also has the points between the corners
    assert result.meets_limits
    assert result.gears.pinion.tip_relief == result.gears.gear.tip_relief == 0  # the blades cut it

    stresses, errors = np.array([(each.stress_mpa, each.te_arcsec) for each in result.front]).T
    assert (np.diff(stresses) > 0).all()
    assert (np.diff(errors) < 0).all()
    assert (result.after.flank_stress_mpa, result.after.te_arcsec) in zip(stresses, errors, strict=True)
    assert max(missed_by_a_sweep(result, seed=0, assemblies=40)) <= 0.03


@pytest.mark.slow
def test_an_axle_is_quiet_under_light_loads_and_within_its_stresses_under_heavy_ones(tmp_path):
    given = bevelsim.load(DATA / "truck_axle.toml")
    result = bevelsim.optimize(
        given, tolerance=0.03, cases=DATA / "truck_axle.csv", output=tmp_path / "best.toml"
    )

    def worst(gears, case, figure):
        corners = itertools.product(*((error - 0.03, error + 0.03) for error in case.errors[:3]))
        runs = (bevelsim.analyze(gears, case.torque, case.drive, *errors, case.alpha) for errors in corners)
        return max(getattr(run, figure) for run in runs)

    cases = read_cases(DATA / "truck_axle.csv")
    light = [case for case in cases if case.minimize == "te"]
    before, after = (
        max(worst(gears, case, "te_arcsec") for case in light) for gears in (given, tmp_path / "best.toml")
    )
    assert after <= result.after.te_arcsec + 1e-6 <= before / 2
    assert all(
        worst(result.gears, case, "peak_stress_mpa") <= case.max_stress for case in cases if case.max_stress
    )
    assert result.meets_limits
    assert all(10 <= getattr(result.gears.pinion, side).blade_angle <= 35 for side in ("concave", "convex"))


def test_the_dense_check_finds_a_peak_between_the_torques_and_corners(monkeypatch):
    def hill(model, flanks, case):
        """The error peaks at 57 N·m and at E = 0.3 of its tolerance, and the stress at a corner."""
        distance = ((case.torque - 57) / 20) ** 2 + (case.errors.E / 0.05 - 0.3) ** 2
        return case.torque / 100 + case.errors.P, -distance, 0.0

    monkeypatch.setattr(dense_check, "flanks_of", lambda *_: (None, None))
    monkeypatch.setattr(dense_check, "figures_of", hill)
    demand = Demand("range", "concave", (30, 200), Objective("te"))
    check = dense_check.DenseCheck(None, None, demand, Misalignment(0.05, 0.02, 0, 0))
    stressed, noisy, *_ = dense_check.worst_points(check)
    assert (stressed.torque, stressed.assembly.P) == (200, 0.02)
    assert (noisy.torque, noisy.assembly.E) == (pytest.approx(57, abs=3), pytest.approx(0.015, abs=0.007))


@pytest.mark.slow
def test_the_optimum_is_no_worse_than_a_grid():
    given = design("G35")
    shaper = MachineShaper(given.teeth, {"concave": Misalignment()}, 0.01, CuttingLimits())
    start = shaper.fitted({"concave": np.zeros(VARIABLES)})
    stresses = []
    for crowning, profile, relief in itertools.product(np.linspace(-3, 2, 6), repeat=3):
        variables = np.array([crowning, 0, profile, 0, 0, relief, relief, 0, 0])
        settings = shaper.settings(shaper.moved(start, {"concave": variables}))["concave"]
        figures = run_trial(Trial(given.gears, settings, [Case(80)], is_careful=False))
        if figures is not None and figures[0, EDGE] <= 1:
            stresses.append(np.exp(figures[0, STRESS]))
    assert len(stresses) > 50
    assert bevelsim.optimize("G35", 80, 0).after.stress_mpa <= min(stresses)


@pytest.mark.parametrize("piece", ["toprem", "flankrem"])
def test_the_relief_that_is_reported_is_the_parabola_of_the_blade_as_cut(piece):
    given = design("G35")
    plain = given.teeth.pairs["concave"].gear
    blade = RelievingBlade("gear", piece, 1.5 if piece == "toprem" else 6.0)

    def cut(amount):
        settings = blade.relieved(plain.settings, Relief(amount, 1.0), given.blank.mean_normal_module)
        flank = cut_flank(given.blank, "gear", plain.side, settings, plain.edge_radius)
        return blade.amount_cut(flank), getattr(settings, f"{piece}_radius")

    assert cut(0.005)[0] == pytest.approx(0.005, rel=0.05)
    amount, radius = cut(0.3)  # more than the blade may take
    along_edge = 1.0 / np.cos(np.radians(plain.settings.blade_angle))
    assert amount == pytest.approx(along_edge**2 / (2 * radius), rel=0.1)
    assert amount < 0.05


def test_a_gradient_method_leaves_its_start():
    def stress(angle):
        gears = bevelsim.new(18, 36, 4, face_width=20, spiral_angle=angle[0])
        return bevelsim.analyze(gears, 80, model="hertz").contact_stress_mpa

    slopes = [(stress([30 + step]) - stress([30])) / step for step in (1e-8, 0.01)]
    assert slopes[0] == pytest.approx(slopes[1], rel=0.2)
    found = minimize(stress, [30], method="L-BFGS-B", bounds=[(25, 38)], options={"maxiter": 3})
    assert found.fun < 0.98 * stress([30])
