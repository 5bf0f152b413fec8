"""Files that must not be replaced, faults of the machine, and other people's machines."""

import json
import os
import resource
import shutil
import sqlite3
import subprocess
import sys
import time
import warnings

import matplotlib
import numpy as np
import pytest
import xarray as xr
from samples import DATA, SMALLEST, program

import bevelsim
from bevelsim import cache_folder, workers
from bevelsim.kernels import parts
from bevelsim.kernels.compiling import compile_parts, is_sound
from bevelsim.studies import work
from bevelsim.studies.plan import read_plan

STUDY = (
    'gearset = "G35"\nmodel = "hertz"\n[sweep]\ntorque = [40, 80]\nP = { from = 0, to = 0.1, count = 200 }'
)
OLD = DATA / "format_1"


@pytest.fixture
def result(written, tmp_path):
    bevelsim.study(written(STUDY, "study.toml"), tmp_path / "out.h5", workers=1)
    return tmp_path / "out.h5"


def python(code, tmp_path, **options):
    (tmp_path / "script.py").write_text(code, encoding="utf-8")
    return subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, check=False, **options
    )


def test_an_old_result_says_so_and_is_kept(tmp_path):
    old = shutil.copy(OLD / "results.h5", tmp_path)
    summary = bevelsim.study(OLD / "study.toml", old)
    assert not summary.is_current and "These results are old" in summary.warnings[0]
    assert "old results" in summary.plot(output=tmp_path / "f.png").get_suptitle()
    assert (tmp_path / "results.h5").read_bytes() == (OLD / "results.h5").read_bytes()
    assert bevelsim.study(OLD / "study.toml", old, workers=1, overwrite=True).is_current


def test_an_unfinished_run_of_other_code_starts_again_by_its_model(tmp_path):
    fingerprint = read_plan(OLD / "study.toml").with_default_model("hertz").fingerprint
    assert fingerprint == xr.load_dataset(OLD / "released.h5", engine="h5netcdf").fingerprint
    with sqlite3.connect(tmp_path / "out.h5.partial") as journal:
        journal.execute("CREATE TABLE parts (kind, number, record, PRIMARY KEY (kind, number))")
        journal.execute(
            "INSERT INTO parts VALUES ('study', 0, ?), ('batch', 0, x'00')", [f"{fingerprint} 0.1.0".encode()]
        )
    journal.close()
    for _ in range(2):
        summary = bevelsim.study(OLD / "study.toml", tmp_path / "out.h5", workers=1)
        assert (summary.model, summary.solved, summary.is_current) == ("hertz", 8, True)


def test_a_worker_with_other_code_is_refused():
    with pytest.raises(bevelsim.BevelsimError, match="on every machine"):
        work.attempt((work.derive, (bevelsim.__version__, {}, {}, "hertz"), False))


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must inherit the fault")
def test_a_sick_worker_spoils_nothing(result, tmp_path, monkeypatch):
    parent, run_case = os.getpid(), work.run_case
    monkeypatch.setattr(work, "run_case", lambda *case: run_case(*case) if os.getpid() == parent else [][0])
    bevelsim.study(tmp_path / "study.toml", tmp_path / "again.h5", workers=2)
    assert (tmp_path / "again.h5").read_bytes() == result.read_bytes()


def test_a_fault_of_the_machine_stops_a_study_and_one_of_the_program_is_tried_again(
    written, tmp_path, monkeypatch
):
    arguments = (written(STUDY, "study.toml"), tmp_path / "out.h5", 1)
    with monkeypatch.context() as patch:
        patch.setattr(work, "run_case", lambda *case: bytearray(2**60))
        with pytest.raises(bevelsim.BevelsimError, match="fault of this machine.*MemoryError"):
            bevelsim.study(*arguments)
        patch.setattr(work, "run_case", lambda *case: [][0])
        assert bevelsim.study(*arguments).failed == {"internal_error": 400}
    assert bevelsim.study(*arguments).solved == 400


def test_no_output_replaces_another_kind_of_file(result, written, tmp_path):
    other, notes = shutil.copy(result, tmp_path / "other.csv"), written("my notes", "notes.txt")
    gears, study = written(SMALLEST), tmp_path / "study.toml"
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for write in (
        lambda: bevelsim.summary(result, other),
        lambda: bevelsim.summary(result, notes),
        lambda: bevelsim.settings("G35", study),
        lambda: bevelsim.new(18, 36, 4, output=result, overwrite=True),
        lambda: bevelsim.study(study, gears, overwrite=True),
    ):
        with pytest.raises(bevelsim.InputError, match="another kind of file"):
            write()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("suffix", [".csv", ".stl"])
def test_a_file_of_the_same_kind_is_replaced_unless_it_is_protected(tmp_path, suffix):
    path = tmp_path / f"member{suffix}"
    bevelsim.export("G35", path, "gear")
    gear = path.read_bytes()
    bevelsim.export("G35", path, "pinion")
    path.chmod(0o444)
    with pytest.raises(bevelsim.InputError, match="write-protected"):
        bevelsim.export("G35", path, "gear")
    assert path.read_bytes() != gear


def test_a_result_that_xarray_has_open_is_sound(result, tmp_path):
    with xr.open_dataset(result, engine="h5netcdf"):
        assert (
            bevelsim.summary(result).solved == bevelsim.study(tmp_path / "study.toml", result).solved == 400
        )


@pytest.mark.parametrize("pattern", ["*/*.nbi", "*/*.nbc"])
def test_damaged_compiled_code_is_noticed(tmp_path, pattern):
    compile_parts("pattern")
    folder = shutil.copytree(parts.cache_folder("pattern"), tmp_path / "kernels")
    assert is_sound(folder)
    file = min(folder.glob(pattern))
    file.write_bytes(file.read_bytes()[:40])
    assert not is_sound(folder)


@pytest.mark.slow
def test_a_damaged_cache_is_rebuilt_and_idle_folders_go(tmp_path):
    bevelsim.analyze("G35", 80)
    for part in (*parts.SOLVER, "slices", "fronts", "outlines"):
        folder = shutil.copytree(parts.cache_folder(part), tmp_path / parts.cache_folder(part).name)
    for file in folder.glob("*/*.nb[ic]"):
        file.write_bytes(b"")
    idle, recent = tmp_path / f"kernels-{'0' * 16}", tmp_path / f"kernels-{'1' * 16}"
    idle.mkdir(), recent.mkdir()
    os.utime(idle, (time.time() - 40 * 86_400,) * 2)
    done = program(
        "analyze", "G35", "--torque", 80, "--json", env=os.environ | {"BEVELSIM_CACHE": str(tmp_path)}
    )
    assert json.loads(done.stdout)["te_arcsec"] == pytest.approx(bevelsim.analyze("G35", 80).te_arcsec)
    assert "cache is damaged" in done.stderr and is_sound(folder)
    assert (idle.exists(), recent.exists()) == (False, True)


def test_the_cache_keeps_to_its_size(tmp_path):
    for age in range(4):
        (tmp_path / str(age)).write_bytes(bytes(100))
        os.utime(tmp_path / str(age), (time.time() - age,) * 2)
    cache_folder.prune(tmp_path.iterdir(), 250)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["0", "1"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: bevelsim.adjust("G35", (0.5, 0.5), backlash=18), "more than a module"),
        (lambda: bevelsim.adjust("G35", (0.5, 0.5), backlash=3.9), "no assembly explains"),
        (lambda: bevelsim.study({"gearset": "G35"}, "out.h5"), "path of a file"),
        (lambda: bevelsim.study(OLD / "study.toml", None), "path of a file"),
        (lambda: bevelsim.export("G35", None, "gear"), "path of a file"),
        (lambda: bevelsim.summary(None), "path of a file"),
        (lambda: bevelsim.plot(3), "path of a file"),
        (lambda: bevelsim.drivetrain({}), "path of a file"),
        (lambda: bevelsim.settings("G35", 3), "path of a file"),
        (lambda: bevelsim.analyze("G35").plot(3), "path of a file"),
    ],
)
def test_a_wrong_argument_gets_a_message(call, words):
    with pytest.raises(bevelsim.InputError, match=words):
        call()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_too_little_memory_gets_a_message(tmp_path):
    code = f"""
import resource, psutil, bevelsim
gears = bevelsim.new(23, 41, {4 + time.time() % 1})  # a size that is not in the cache
bevelsim.analyze(gears, 80)
resource.setrlimit({resource.RLIMIT_AS}, (psutil.Process().memory_info().vms + 60_000_000,) * 2)
try:
    bevelsim.analyze(gears, 80, model="elastic")
except bevelsim.BevelsimError as error:
    print(error)
"""
    assert b"too little memory for the elastic model" in python(code, tmp_path, timeout=200).stdout


@pytest.mark.slow
def test_a_spawned_study_needs_no_main_guard(written, tmp_path):
    written(STUDY, "study.toml")
    code = """
import multiprocessing, bevelsim
spawn = multiprocessing.get_context("spawn")
multiprocessing.get_context = lambda method=None: spawn
print(bevelsim.study("study.toml", "out.h5", workers=2).solved)
"""
    done = python(code, tmp_path)
    assert (done.stdout.split(), done.stderr) == ([b"400"], b"")


def test_the_workers_fit_the_memory_and_windows(monkeypatch):
    assert workers.usual_workers(1e15) == 1
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(workers, "ProcessPoolExecutor", lambda count, *rest: sys.exit(count))
    with pytest.raises(SystemExit, match="61"), workers.local_workers(128):
        pass


@pytest.mark.parametrize(
    "encoding, words", [("cp1252", ["arcsec", "alpha", "sigmaH"]), ("cp932", ["″", "α", "N*m"])]
)
def test_a_legacy_code_page_loses_no_sign(tmp_path, encoding, words):
    code = """
import sys, bevelsim.cli
print(bevelsim.analyze("G35", 80), bevelsim.rate("G35", 80))
sys.argv = ["bevelsim", "analyze", "G35", "-P", "30"]
bevelsim.cli.main()
"""
    done = python(code, tmp_path, env=os.environ | {"PYTHONIOENCODING": encoding})
    text = (done.stdout + done.stderr).decode(encoding)
    assert done.returncode == 2 and "?" not in text
    assert all(word in text for word in words)


def test_figures_under_other_settings_and_with_a_japanese_name(tmp_path):
    result = bevelsim.analyze(bevelsim.new(18, 36, 4, name="歯車 \U00013000"), 80)
    with (
        matplotlib.rc_context({"axes.formatter.use_mathtext": True}),
        warnings.catch_warnings(action="error"),
    ):
        figure = result.plot(tmp_path / "f.png")
        result.report(tmp_path / "r.html")
    ticks = [label.get_text() for axes in figure.axes for label in axes.get_yticklabels()]
    assert "800" in ticks and not any("$" in tick for tick in ticks)


@pytest.mark.parametrize("typed, degrees", [("20:30:15", 20.504167), ("20:30", 20.5), ("35:30:00", 35.5)])
def test_an_angle_that_toml_takes_for_a_time(written, typed, degrees):
    gears = bevelsim.load(written(SMALLEST.replace("= 35", f"= {typed}")))
    assert np.isclose(gears.pair.spiral_angle, degrees)
