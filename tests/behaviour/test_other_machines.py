"""Machines unlike ours: an Intel Mac, a full disk, no compiler, a container, and Excel on Windows."""

import codecs
import csv
import json
import math
import multiprocessing
import os
import shutil
import subprocess
import sys
import tomllib
from math import sqrt

import numba
import numpy as np
import psutil
import pytest
from packaging.requirements import Requirement
from samples import CROSSCHECK, ROOT, command, shorten_search

import bevelsim
from bevelsim import machine_limits, workers
from bevelsim.contact.load.kinds import LINE
from bevelsim.kernels import parts
from bevelsim.kernels.uncompiled import uncompiled
from bevelsim.studies import in_memory

needs_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="needs Linux's limits, or its forked workers"
)
UNWRITABLE = "cannot write to the cache"


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | {key: str(value) for key, value in environment.items()},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize(
    ("system", "machine", "takes_later"),
    [
        ("darwin", "x86_64", False),
        ("darwin", "arm64", True),
        ("linux", "x86_64", True),
        ("win32", "AMD64", True),
    ],
)
def test_numba_is_held_back_on_an_intel_mac_alone(system, machine, takes_later):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    platform = {"sys_platform": system, "platform_machine": machine}

    def versions(lines):
        (found,) = (
            each
            for each in map(Requirement, lines)
            if each.name == "numba" and each.marker.evaluate(platform)
        )
        return list(found.specifier.filter(["0.59.1", "0.60.0", "0.62.1", "0.63.0"]))

    assert versions(listed)[:2] == ["0.60.0", "0.62.1"]
    assert ("0.63.0" in versions(listed)) == takes_later
    assert versions(line.replace(">=", "==") for line in listed) == ["0.60.0"]  # as .ci/run pins them


def no_file_over(size):
    return f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))\n"


def no_folder_with(words):
    return f"""
import errno, os
mkdir = os.mkdir
def full(path, *rest, **named):
    if {words!r} in str(path):
        raise OSError(errno.ENOSPC, "No space left on device")
    mkdir(path, *rest, **named)
os.mkdir = full
"""


SMALL_KERNEL = """
from bevelsim.kernels.compiling import compile_parts
from bevelsim.kernels.vibration.oscillator import run_cycles
compile_parts("vibration")
print(len(run_cycles.signatures), run_cycles.stats.cache_path)
"""


@needs_linux
@pytest.mark.parametrize(
    "fault",
    [
        no_file_over(0),
        no_file_over(4096),
        no_folder_with("kernels-"),
        no_folder_with("vibration_"),
        no_folder_with(""),
    ],
    ids=["no byte", "an index but no code", "no folder", "no folder of numba's", "no folder anywhere"],
)
@pytest.mark.slow
def test_a_kernel_compiles_on_a_full_disk(fault, tmp_path):
    cache = tmp_path / "cache"
    done = python(fault + SMALL_KERNEL, BEVELSIM_CACHE=cache)
    signatures, folder = done.stdout.split()
    assert signatures == "1" and (folder == "None" or folder.startswith(str(cache)))
    assert (
        done.stderr.count(UNWRITABLE) == 1 and len(done.stderr.splitlines()) == 2
    )  # the other says "compiling"
    assert not list(cache.glob("*/complete"))


@needs_linux
@pytest.mark.slow
def test_teeth_that_cannot_be_kept_get_one_line_from_all_workers(tmp_path):
    bevelsim.analyze("G35", 80)
    for folder in map(parts.cache_folder, (*parts.SOLVER, *LINE.parts)):
        shutil.copytree(folder, tmp_path / folder.name)
    code = """
import bevelsim
print(bevelsim.grid("G35", torque=80, spiral_angle=[25, 35], workers=2).te_arcsec.values.tolist())
"""
    done = python(no_file_over(4096) + code, BEVELSIM_CACHE=tmp_path)
    (line,) = done.stderr.splitlines()
    assert UNWRITABLE in line and not list(tmp_path.glob("teeth/*"))
    expected = bevelsim.grid("G35", torque=80, spiral_angle=[25, 35], workers=1).te_arcsec.values
    assert json.loads(done.stdout) == pytest.approx(expected)


@needs_linux
@pytest.mark.slow
def test_a_first_run_on_a_full_disk_and_the_next_with_room(tmp_path):
    code = "import bevelsim; print(bevelsim.analyze('G35', 80).te_arcsec)"
    full, freed, later = (
        python(fault + code, BEVELSIM_CACHE=tmp_path) for fault in (no_file_over(4096), "", "")
    )
    expected = pytest.approx(bevelsim.analyze("G35", 80).te_arcsec, rel=1e-12)
    assert [float(done.stdout) for done in (full, freed, later)] == [expected] * 3
    assert [done.stderr.count(UNWRITABLE) for done in (full, freed)] == [1, 0]
    assert later.stderr == ""


def test_each_processor_has_its_own_cache(monkeypatch):
    def folder(owner, name, value):
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, value)
            return parts._digest.__wrapped__(parts._HERE)

    def unlisted():
        raise RuntimeError

    folders = [
        folder(numba.config, "CPU_NAME", None),
        folder(numba.config, "CPU_NAME", "another"),
        folder(numba.config, "CPU_FEATURES", "+sse2"),
        folder(numba.config, "ENABLE_AVX", not numba.config.ENABLE_AVX),
        folder(parts.llvm, "get_host_cpu_name", lambda: "a third"),
        folder(parts.llvm, "get_host_cpu_features", unlisted),
        folder(parts.llvm, "get_process_triple", lambda: "another system"),
    ]
    assert len(set(folders)) == len(folders)


@pytest.mark.slow
def test_code_for_another_processor_does_not_pass_for_compiled(tmp_path):
    def compiles(**processor):
        return "compiling" in python(SMALL_KERNEL, BEVELSIM_CACHE=tmp_path, **processor).stderr

    assert [compiles(), compiles(NUMBA_CPU_NAME="generic"), compiles()] == [True, True, False]


SPOT = np.dtype([("x", "f8"), ("y", "f8")])


def awkward(spots, zero):
    spare = np.zeros(1, SPOT)
    spare[0].x = spots[0].x
    spots[0].y = spare[0].x / zero
    area = 0.0
    lost = math.asin(spots[0].x)
    return (
        area / area,
        1.0 / area,
        sqrt(-1.0),
        math.log(zero),
        (zero - 8.0) ** (1.0 / 3.0),
        lost - math.floor(lost),
        max(0.0, lost),
        min(lost, 1.0),
    )


def test_plain_python_meets_zero_and_nan_as_compiled_code_does():
    plain, compiled = (np.array([(2.0, 0.0)], SPOT) for _ in range(2))
    results = uncompiled(awkward)(plain, 0.0)
    np.testing.assert_equal(results, numba.njit(error_model="numpy")(awkward)(compiled, 0.0))
    assert {type(each) for each in results} == {float}
    assert plain == compiled and plain["y"] == math.inf


@pytest.mark.slow
@pytest.mark.parametrize(("model", "torque"), [("hertz", 80), ("line", 80)])
def test_an_analysis_without_the_compiler(model, torque):
    call = f"bevelsim.analyze({str(CROSSCHECK)!r}, {torque}, model={model!r}, positions=4)"
    done = python(f"import bevelsim, json; print(json.dumps({call}.to_dict()))", NUMBA_DISABLE_JIT=1)

    def to_rounding(value):
        if isinstance(value, dict):
            return {key: to_rounding(each) for key, each in value.items()}
        if isinstance(value, list):
            return [to_rounding(each) for each in value]
        return pytest.approx(value, rel=1e-7, abs=1e-9) if isinstance(value, float) else value

    compiled = bevelsim.analyze(CROSSCHECK, torque, model=model, positions=4).to_dict()
    assert json.loads(done.stdout) == to_rounding(compiled)
    assert done.stderr == ""


def by_grid(folder):
    return bevelsim.grid("G35", model="hertz", spiral_angle=[25, 35], workers=2).te_arcsec.values.tolist()


def by_study(folder):
    (folder / "study.toml").write_text(
        'gearset = "G35"\nmodel = "hertz"\nsweep = { spiral_angle = [25, 35] }'
    )
    return bevelsim.study(folder / "study.toml", folder / "out.h5", workers=2, overwrite=True).percentiles


def by_optimize(folder):
    return bevelsim.optimize("G35", 80).to_dict()["after"]


@needs_linux
@pytest.mark.parametrize(
    "job",
    [by_grid, by_study, pytest.param(by_optimize, marks=pytest.mark.slow)],
)
def test_a_daemonic_worker_does_the_work_itself(job, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "usable_cores", lambda: 2)
    shorten_search(monkeypatch)  # it starts its workers all the same
    with multiprocessing.get_context("fork").Pool(1) as pool:
        inside = pool.apply(job, [tmp_path])
    assert inside == job(tmp_path)


@pytest.fixture
def container(tmp_path, monkeypatch):
    """Put this process into control groups with these files, on a machine of 64 cores and 256 GB."""

    def enter(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    memory = psutil.virtual_memory()._replace(total=256 * 10**9)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    monkeypatch.setattr(machine_limits, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine_limits, "_GROUPS", tmp_path)
    return enter


VERSION_1 = "4:memory:/docker/a\n3:cpuset:/\n2:cpu,cpuacct:/docker/a\n0::/"
PERIOD = {"cpu/cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("membership", "files", "count"),
    [
        ("0::/", {"cpu.max": "max 100000", "memory.max": "max"}, 64),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("0::/", {"memory.max": 6 * 10**9}, 3),
        ("0::/job/step", {"job/cpu.max": "400000 100000", "job/step/cpu.max": "800000 100000"}, 4),
        ("0::/job", {"other/cpu.max": "100000 100000", "job/cpu.max": ""}, 64),
        (VERSION_1, PERIOD | {"cpu/cpu.cfs_quota_us": -1, "memory/memory.limit_in_bytes": 2**63 - 4096}, 64),
        (VERSION_1, PERIOD | {"cpu/cpu.cfs_quota_us": 300_000}, 3),  # Docker shows its own group as the top
        (VERSION_1, {"memory/docker/a/memory.limit_in_bytes": 10 * 10**9}, 5),
    ],
)
def test_the_workers_keep_to_a_containers_limits(container, membership, files, count):
    assert workers.usual_workers(1e9) == 64  # without control groups
    container(membership, files)
    assert workers.usual_workers(1e9) == count


def test_a_grid_too_large_for_memory_is_refused_before_any_work(container, monkeypatch):
    container("0::/", {"memory.max": 16 * 10**9})
    monkeypatch.setattr(in_memory, "compile_for", lambda plan: sys.exit("it began"))
    errors = {"E": np.linspace(0, 0.1, 1000), "P": np.linspace(0, 0.1, 1000)}
    # Two maps of 64 × 32 floats are 16 kB a case, and there are three copies.
    with pytest.raises(bevelsim.InputError, match=r"1,000,000 cases need about 49\.\d GB.*`study`"):
        bevelsim.grid("G35", patterns=True, **errors)
    with pytest.raises(SystemExit, match="it began"):
        bevelsim.grid("G35", **errors)
    with pytest.raises(bevelsim.InputError, match="sweep.torque: must have from 1 to 1,000,000 values"):
        bevelsim.grid("G35", torque=range(10**12))


@needs_linux
def test_a_grid_keeps_to_the_address_space():
    code = """
import resource, psutil, bevelsim
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 10**9,) * 2)
try:
    bevelsim.grid("G35", torque=range(1, 41), E=[k / 1e4 for k in range(1000)], patterns=True, workers=1)
except bevelsim.InputError as error:
    print(error)
"""
    assert "need about 2.0 GB" in python(code).stdout


def as_excel_reads(path):
    """Excel on a Western Windows takes a CSV for UTF-8 only if it starts with a byte order mark."""
    content = path.read_bytes()
    return content.decode("utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "cp1252", "replace")


def test_excel_reads_a_summary_as_it_was_written(written, tmp_path):
    study = written('gearset = "G35"\nmodel = "hertz"\nsweep = { P = [0, 30] }', "study.toml")
    bevelsim.study(study, tmp_path / "out.h5", workers=1)
    for _ in range(2):  # the second run must know the first one's file for a table
        assert command("summary", tmp_path / "out.h5", "--csv", tmp_path / "out.txt").returncode == 0
    rows = list(csv.DictReader(as_excel_reads(tmp_path / "out.txt").splitlines()))
    assert [row["P"] for row in rows] == ["0.0", "30.0"] and "α = 0°" in rows[1]["message"]


@pytest.mark.parametrize("grid", [None, (9, 5)])
def test_an_exported_grid_is_the_same_in_every_code_page(grid, tmp_path):
    bevelsim.export(bevelsim.load("G35").replace(name="歯車 20°"), tmp_path / "f.csv", "gear", grid=grid)
    assert (tmp_path / "f.csv").read_bytes().isascii()
