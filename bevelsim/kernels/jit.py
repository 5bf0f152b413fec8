"""How kernels are compiled, and where the compiled code is kept.

numba notices a change to a kernel's own file, but not to a function that it calls in another. So the
cache folder is named after a hash of all the kernel files.
"""

import atexit
import functools
import hashlib
import importlib
import os
import pkgutil
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import numba
import platformdirs
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_HERE = Path(__file__).resolve().parent
_SCALARS = {float: numba.float64, int: numba.int64, bool: numba.boolean}
# Division by zero gives infinity, as in NumPy; the solvers test for that and report it.
# Of the fast-math flags, only those that leave NaN and infinity alone.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": {"contract", "arcp", "nsz"},
}
KERNELS: list[Any] = []


@functools.cache
def cache_root() -> Path:
    """A writable folder for what is slow to make: the user's cache, or else a temporary one."""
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


@functools.cache
def _cache_folder(sources: Path) -> Path:
    """For this version of the kernels in one folder, and of the core ones that they call."""
    digest = hashlib.sha256(f"{sources} {sys.version} {numba.__version__}".encode())
    for file in sorted({*_HERE.glob("*.py"), *sources.glob("*.py")}):
        digest.update(file.read_bytes() + str(file.stat().st_mtime).encode())
    folder = cache_root() / f"kernels-{digest.hexdigest()[:16]}"
    folder.mkdir(exist_ok=True)
    return folder


def _folder_of(function: Callable[..., Any]) -> Path:
    return Path(function.__code__.co_filename).resolve().parent


def kernel(function: Function) -> Function:
    """Compile and cache a function that Python calls. Its annotations give its one signature."""
    users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(_cache_folder(_folder_of(function)))  # type: ignore[attr-defined]
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]
    KERNELS.append(compiled)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Let kernels call a function. Called from Python, it stays plain Python.

    It may not make arrays, which spares it from counting references to those that it is given.
    """
    return cast(Function, register_jitable(_nrt=False, **_OPTIONS)(function))


def summing(function: Function) -> Function:
    """As `inner`, but free to add in any order, which lets its sums use the processor's vector units."""
    options = _OPTIONS | {"fastmath": _OPTIONS["fastmath"] | {"reassoc"}}
    return cast(Function, register_jitable(_nrt=False, **options)(function))


@functools.cache
def compile_all(part: str = "") -> None:
    """Compile the core kernels, or a subpackage's, on the first run, so that users wait once and are told why."""
    marker = _cache_folder(_HERE / part) / "complete"
    if marker.exists():
        return
    what = "the load model" if part else "the solver"
    print(f"bevelsim: compiling {what}. This happens once and takes up to half a minute.", file=sys.stderr)
    for module in pkgutil.iter_modules([str(_HERE / part)]):
        importlib.import_module(".".join(filter(None, (__package__, part, module.name))))
    for compiled in (each for each in KERNELS if _folder_of(each.py_func) == _HERE / part):
        hints = get_type_hints(compiled.py_func, include_extras=True)
        del hints["return"]
        compiled.compile(tuple(_SCALARS.get(hint) or hint.__metadata__[0] for hint in hints.values()))
    marker.touch()
