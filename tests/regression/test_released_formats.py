"""Files as a release wrote them. They are never changed, and every later release must open them."""

import csv
import json

import numpy as np
import pytest
import xarray as xr
from samples import DATA

import bevelsim
from bevelsim.elements import ring_gear
from bevelsim.shimming import estimate

FOLDER = DATA / "format_1"
RELEASED = json.loads((FOLDER / "released.json").read_text(encoding="utf-8"))  # the results of 904ac8d


def opened(path):
    return xr.load_dataset(path, engine="h5netcdf")


def close_to(key, value):
    return pytest.approx(value, rel=1e-3, abs=0.02 if "arcsec" in key else 1e-3, nan_ok=True)


def leaves(data, key=""):
    """Each number of nested results, under its path."""
    if isinstance(data, dict | list):
        for name, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield from leaves(item, f"{key}/{name}")
    else:
        yield key, data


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


@pytest.mark.parametrize("name", ["results.h5", "released.h5"])
def test_what_is_read_equals_what_is_stored(tmp_path, name):
    stored, summary = opened(FOLDER / name), bevelsim.summary(FOLDER / name, tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    results = [
        key for key, values in stored.items() if values.dims == stored.status.dims and values.dtype == "f8"
    ]
    assert set(results) == set(summary.percentiles)
    for key in results:
        np.testing.assert_array_equal([float(row[key] or "nan") for row in rows], stored[key].values.ravel())
        assert summary.percentiles[key]["max"] == stored[key].max()


@pytest.mark.parametrize("name", ["results.h5", "released.h5"])
def test_a_version_1_result_runs_again_with_the_values_of_the_release(tmp_path, name):
    """results.h5 is from before the release, which wrote released.h5 from the same study."""
    bevelsim.study(FOLDER / name, tmp_path / "again.h5", workers=1)
    old, new = opened(FOLDER / "released.h5"), opened(tmp_path / "again.h5")
    for key in set(old.variables) - {"message"}:
        assert new[key].values == close_to(key, old[key].values), key


def test_a_version_1_study_file_runs_by_the_default_model(tmp_path):
    assert bevelsim.study(FOLDER / "study.toml", tmp_path / "again.h5", workers=1).solved == 8
    old, new = (opened(path).sel(torque=0) for path in (FOLDER / "released.h5", tmp_path / "again.h5"))
    for key in set(old.variables) - {"message"}:
        assert new[key].values == close_to(key, old[key].values), key


@pytest.mark.parametrize("call", RELEASED, ids=lambda call: f"{call['function']} {call['file']}")
def test_a_version_1_file_gives_the_results_of_the_release(call, monkeypatch):
    # The release took the ring's stress from the formula, and trusted a housing less. All else must be as it was.
    monkeypatch.setattr(ring_gear, "root_stress_fem", lambda *tooth, rim: ring_gear.root_stress(*tooth))
    monkeypatch.setattr(estimate, "SOUND_HOUSING", 0.05)
    loaded = {"model": "hertz"} if call["function"] in ("analyze", "mounting", "drivetrain") else {}
    arguments = call["arguments"] | loaded
    if "trials" in arguments:
        arguments["trials"] = FOLDER / arguments["trials"]
    found = dict(leaves(getattr(bevelsim, call["function"])(FOLDER / call["file"], **arguments).to_dict()))
    for key, value in call["result"].items():
        assert found[key] == close_to(key, value), key
