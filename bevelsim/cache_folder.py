"""The folder that keeps what is slow to make, and its upkeep."""

import atexit
import contextlib
import functools
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import platformdirs

_MOST_IDLE_DAYS = 30


@functools.cache
def cache_root() -> Path:
    """A writable folder: the user's cache, or else a temporary one."""
    chosen = os.environ.get("BEVELSIM_CACHE") or os.environ.get("NUMBA_CACHE_DIR")
    root = Path(chosen) if chosen else platformdirs.user_cache_path("bevelsim")
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        # Cached code is executed, so it never comes from a shared folder that someone else could fill.
        print(f"bevelsim: cannot write to {root}; set BEVELSIM_CACHE to keep compiled code.", file=sys.stderr)
        root = Path(tempfile.mkdtemp(prefix="bevelsim-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
        os.environ["BEVELSIM_CACHE"] = str(root)  # for the workers of a study
    return root


def mark_used(entry: Path) -> None:
    with contextlib.suppress(OSError):
        os.utime(entry)


def prune(entries: Iterable[Path], most_bytes: float) -> None:
    """Delete the files or folders that have long been idle, and the oldest of those beyond a total size."""
    with contextlib.suppress(OSError):  # another process may be pruning too
        total = 0
        for last_used, entry in sorted(((each.stat().st_mtime, each) for each in entries), reverse=True):
            is_folder = entry.is_dir()
            total += sum(file.stat().st_size for file in (entry.rglob("*") if is_folder else [entry]))
            if total > most_bytes or time.time() - last_used > _MOST_IDLE_DAYS * 86_400:
                (shutil.rmtree if is_folder else os.remove)(entry)
