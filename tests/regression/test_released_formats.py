"""Files as a release wrote them. They are never changed, and every later release must open them."""

import pytest
import xarray as xr
from samples import DATA

import bevelsim

FOLDER = DATA / "format_1"


def test_a_version_1_result_opens_whole(tmp_path):
    summary = bevelsim.summary(FOLDER / "results.h5", tmp_path / "out.csv")
    assert summary.axes == {"spiral_angle": 2, "torque": 2, "P": 2, "sample": 2}
    assert (summary.solved, summary.failed, summary.share_within_limits) == (
        8,
        {"teeth_do_not_mesh": 8},
        0.375,
    )
    assert summary.percentiles["contact_stress_mpa"]["max"] == pytest.approx(1059.0342)
    assert len((tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()) == 17
    assert len(summary.plot("pattern", tmp_path / "out.png", x="torque", y="spiral_angle").axes) == 6
    assert xr.load_dataset(FOLDER / "results.h5", engine="h5netcdf").te_curve_arcsec.shape == (2, 2, 2, 2, 8)


@pytest.mark.parametrize("name", ["results.h5", "study.toml"])
def test_a_version_1_study_runs_again(tmp_path, name):
    assert bevelsim.study(FOLDER / name, tmp_path / "again.h5", workers=1).solved == 8
    old, new = (
        xr.load_dataset(path, engine="h5netcdf") for path in (FOLDER / "results.h5", tmp_path / "again.h5")
    )
    assert set(old.variables) <= set(new.variables)
    assert old.sample_E.equals(new.sample_E)


def test_version_1_gear_sets_and_drivetrains_open():
    assert bevelsim.analyze(FOLDER / "complete.toml").te_arcsec == pytest.approx(2.0, abs=0.1)
    assert len(bevelsim.mounting(FOLDER / "mounted.toml", 160).deflection.parts) == 6
    assert bevelsim.drivetrain(FOLDER / "drivetrain.toml").passes
