"""Whatever stops a study, the same command ends with the file of an unbroken run."""

import os
import resource
import signal
import subprocess
import sys
import time

import psutil
import pytest
from distributed import Client
from samples import command

import bevelsim

STUDY = """\
gearset = "G35"
model = "hertz"
[sweep]
torque = [40, 80]
E = { from = -0.2, to = 0.2, count = 50 }
P = { from = -0.2, to = 0.2, count = 30 }
"""
ARGUMENTS = ("study", "study.toml", "-o", "out.h5")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    (folder / "study.toml").write_text(STUDY)
    bevelsim.study(folder / "study.toml", folder / "out.h5", workers=1)
    return (folder / "out.h5").read_bytes()


@pytest.fixture
def start(tmp_path):
    """Start a Python module in the test's folder. What is still running at the end is killed."""
    (tmp_path / "study.toml").write_text(STUDY)
    started = []

    def launch(module, *arguments, **options):
        call = [sys.executable, "-m", module, *arguments]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen(call, cwd=tmp_path, start_new_session=True, **(quiet | options)))
        return started[-1]

    yield launch
    for process in started:
        with process:
            process.kill()


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def until_some_batches_are_done(folder):
    journal = folder / "out.h5.partial"
    until(lambda: journal.exists() and journal.stat().st_size > 90_000)


def finish(folder, unbroken, monkeypatch):
    """Resume in this process, and give the number of batches that were left to run."""
    from bevelsim.studies import work

    calls, run_batch = [], work.run_batch
    monkeypatch.setattr(work, "run_batch", lambda *task: calls.append(1) or run_batch(*task))
    assert not (folder / "out.h5").exists()
    bevelsim.study(folder / "study.toml", folder / "out.h5", workers=1)
    assert (folder / "out.h5").read_bytes() == unbroken
    assert sorted(path.name for path in folder.iterdir()) == ["out.h5", "study.toml"]
    return len(calls)


BATCHES = 14


@pytest.mark.slow
def test_after_kill_9(start, tmp_path, unbroken, monkeypatch):
    run = start("bevelsim", *ARGUMENTS, "--workers", "2")
    until_some_batches_are_done(tmp_path)
    workers = psutil.Process(run.pid).children()
    run.kill()
    run.communicate(timeout=60)  # which returns once the workers, too, have closed the pipe
    assert len(workers) == 2
    assert 0 < finish(tmp_path, unbroken, monkeypatch) < BATCHES


@pytest.mark.slow
def test_after_ctrl_c(start, tmp_path, unbroken, monkeypatch):
    run = start(
        "bevelsim",
        *ARGUMENTS,
        "--workers",
        "2",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    until_some_batches_are_done(tmp_path)
    os.killpg(run.pid, signal.SIGINT)
    assert (run.communicate()[1], run.returncode) == (
        "bevelsim: stopped. The same command goes on from here.\n",
        130,
    )
    assert 0 < finish(tmp_path, unbroken, monkeypatch) < BATCHES


@pytest.mark.parametrize("when", ["running", "writing"])
@pytest.mark.slow
def test_after_a_full_disk(start, tmp_path, unbroken, monkeypatch, when):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    if when == "writing":
        with monkeypatch.context() as patch, pytest.raises(TypeError):
            patch.setattr("bevelsim.studies.run.write_results", None)
            bevelsim.study(tmp_path / "study.toml", tmp_path / "out.h5", workers=1)
    run = start("bevelsim", *ARGUMENTS, preexec_fn=fill_disk)
    message = run.communicate()[1]
    assert (run.returncode, message.count("\n"), "cannot write" in message) == (2, 1, True)
    left = finish(tmp_path, unbroken, monkeypatch)
    assert left == 0 if when == "writing" else 0 < left < BATCHES


def test_a_second_run_and_another_study_are_kept_out(start, tmp_path, unbroken):
    run = start("bevelsim", *ARGUMENTS, "--workers", "1")
    until_some_batches_are_done(tmp_path)
    run.send_signal(signal.SIGSTOP)
    with pytest.raises(bevelsim.InputError, match="another run is writing"):
        bevelsim.study(tmp_path / "study.toml", tmp_path / "out.h5", workers=1, overwrite=True)
    run.kill()
    run.wait()
    (tmp_path / "other.toml").write_text('gearset = "G25"')
    with pytest.raises(bevelsim.InputError, match="unfinished run of another study"):
        bevelsim.study(tmp_path / "other.toml", tmp_path / "out.h5")
    assert command(*ARGUMENTS, cwd=tmp_path).returncode == 0
    assert (tmp_path / "out.h5").read_bytes() == unbroken


@pytest.mark.slow
def test_on_a_dask_cluster_that_loses_a_worker(start, tmp_path, unbroken):
    local = (
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        "dask.json",
    )
    start("dask", "scheduler", "--port", "0", *local, stderr=subprocess.DEVNULL)
    alone = ("--nthreads", "1", "--no-nanny", "--local-directory", "scratch")
    workers = [start("dask", "worker", *alone, *local, stderr=subprocess.DEVNULL) for _ in range(2)]
    until((tmp_path / "dask.json").exists)
    with Client(scheduler_file=tmp_path / "dask.json") as client:
        client.wait_for_workers(2, timeout=120)
        run = start("bevelsim", *ARGUMENTS, "--scheduler", client.scheduler.address)
        until_some_batches_are_done(tmp_path)
        workers[0].kill()
        assert not (tmp_path / "out.h5").exists()
        assert (run.communicate(timeout=120)[1], run.returncode) == ("", 0)
        assert len(client.nthreads()) == 1
    assert (tmp_path / "out.h5").read_bytes() == unbroken
