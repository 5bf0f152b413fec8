"""Output files appear whole or not at all, and never in place of an input, a protected file or another kind."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bevelsim.errors import InputError
from bevelsim.files.kinds import kind_of
from bevelsim.files.reading import PathName, checked_path


def check_replaceable(path: PathName, kind: str | None = None) -> None:
    """Refuse a path that holds a protected file, or a file of another kind than this."""
    target = checked_path(path)
    if not os.path.exists(target):
        return
    if not target.is_file():
        raise InputError(
            f"cannot write {path}: it is {'a folder' if target.is_dir() else 'not an ordinary file'}"
        )
    if not (target.stat().st_mode & 0o222 and os.access(target, os.R_OK | os.W_OK)):
        raise InputError(f"{path} is write-protected and will not be replaced; choose another name")
    if kind and target.stat().st_size and (held := kind_of(target)) != kind:
        raise InputError(
            f"{path} is another kind of file ({held}) and will not be replaced by this {kind}; choose another name"
        )


def check_writable(path: PathName | None) -> None:
    """Refuse a path that could not be written, ahead of work that takes long."""
    if path is None:
        return
    check_replaceable(path)
    if not checked_path(path).absolute().parent.is_dir():
        raise InputError(f"cannot write {path}: there is no such folder")


@contextmanager
def whole_file(path: PathName, draft_name: str = "") -> Iterator[Path]:
    """Yield a draft beside `path`, and move it there once the block has succeeded."""
    check_replaceable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(draft_name or f".{secrets.token_hex(6)}.draft{target.suffix}")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        check_replaceable(path, kind_of(draft))
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {os.strerror(error.errno) if error.errno else error}"
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: PathName, text: str) -> None:
    with whole_file(path) as draft:
        draft.write_text(text, encoding="utf-8")


def protect_inputs(output: PathName | None, *inputs: object) -> None:
    """Refuse an output path that is one of the input files. Inputs that are no paths are passed over."""
    if output is None or not os.path.exists(checked_path(output)):
        return
    for path in inputs:
        if isinstance(path, str | os.PathLike) and os.path.exists(path) and os.path.samefile(path, output):
            raise InputError(f"{output} is an input file and will not be overwritten; choose another name")


def check_new(path: PathName | None, overwrite: bool) -> None:
    """Refuse a path that is taken, unless the user has asked to overwrite it."""
    if path is not None and os.path.lexists(checked_path(path)) and not overwrite:
        raise InputError(f"{path} exists already; choose another name, or ask to overwrite it")
