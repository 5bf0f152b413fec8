"""How kernels are compiled, and where the compiled code is kept.

numba notices a change to a kernel's own file, but not to a function that it calls in another. So the
cache folder is named after a hash of all the kernel files.
"""

import contextlib
import functools
import hashlib
import importlib
import json
import pickle
import pkgutil
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import numba
from numba.extending import register_jitable

from bevelsim.cache_folder import cache_root, mark_used, prune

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
_PARTS = {"": "the solver", "slices": "the load model", "vibration": "the vibration model"}
_MANIFEST = "complete"
_MOST_BYTES = 1e8  # of all versions' compiled code
KERNELS: list[Any] = []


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


def _checksums(folder: Path) -> dict[str, int]:
    return {
        file.relative_to(folder).as_posix(): zlib.crc32(file.read_bytes()) for file in folder.glob("*/*.nbc")
    }


def _is_sound(folder: Path) -> bool:
    """Whether all was compiled, and is as it was written. Damaged machine code could crash, or give wrong numbers."""
    try:
        for index in folder.glob("*/*.nbi"):  # these may grow, so they can only be tried
            with index.open("rb") as file:
                pickle.load(file)
                pickle.loads(file.read())
        return bool(json.loads((folder / _MANIFEST).read_text()).items() <= _checksums(folder).items())
    except Exception:  # damage can show as almost any error
        return False


@functools.cache
def compile_all(part: str = "") -> None:
    """Compile the core kernels, or a subpackage's, unless the cache has them. Users wait once and are told why."""
    folder = _cache_folder(_HERE / part)
    mark_used(folder)
    prune(cache_root().glob("kernels-" + "[0-9a-f]" * 16), _MOST_BYTES)
    if _is_sound(folder):
        return
    why = "again, as its cache is damaged" if (folder / _MANIFEST).exists() else "for the first time"
    print(f"bevelsim: compiling {_PARTS[part]} {why}. This can take half a minute.", file=sys.stderr)
    for file in folder.glob("*/*.nb[ic]"):
        file.unlink(missing_ok=True)
    for module in pkgutil.iter_modules([str(_HERE / part)]):
        importlib.import_module(".".join(filter(None, (__package__, part, module.name))))
    for compiled in (each for each in KERNELS if _folder_of(each.py_func) == _HERE / part):
        hints = get_type_hints(compiled.py_func, include_extras=True)
        del hints["return"]
        compiled.compile(tuple(_SCALARS.get(hint) or hint.__metadata__[0] for hint in hints.values()))
    with contextlib.suppress(OSError):  # the next run is then only slower
        (folder / _MANIFEST).write_text(json.dumps(_checksums(folder)))
