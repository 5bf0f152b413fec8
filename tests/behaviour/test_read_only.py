"""Nothing is written into the package, and nothing needs a home folder."""

import os
import subprocess
import sys
from pathlib import Path

import bevelsim

REDUCER = Path(__file__).parents[2] / "studies" / "reducer_17kw.toml"


def test_without_a_home_folder_to_write_to(tmp_path):
    # A file where the folder should be stops even the superuser.
    (tmp_path / "home").touch()
    hidden = ("BEVELSIM_CACHE", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    package = Path(bevelsim.__file__).parent

    def contents():
        return {path: path.stat().st_mtime for path in package.rglob("*.*") if path.suffix != ".pyc"}

    before = contents()
    done = subprocess.run(
        [sys.executable, "-m", "bevelsim", "drivetrain", REDUCER, "--report", tmp_path / "f.html"],
        env=environment | {"HOME": str(tmp_path / "home")},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0 and (tmp_path / "f.html").exists()
    assert "set BEVELSIM_CACHE" in done.stderr
    assert contents() == before
