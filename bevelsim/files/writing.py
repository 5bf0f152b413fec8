"""Output files appear whole or not at all, and never in place of an input."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bevelsim.errors import InputError
from bevelsim.files.reading import PathName


@contextmanager
def whole_file(path: PathName, draft_name: str = "") -> Iterator[Path]:
    """Yield a draft beside `path`, and move it there once the block has succeeded."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file")
    draft = target.with_name(draft_name or f".{secrets.token_hex(6)}.draft{target.suffix}")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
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
    if output is None or not os.path.exists(output):
        return
    for path in inputs:
        if isinstance(path, str | os.PathLike) and os.path.exists(path) and os.path.samefile(path, output):
            raise InputError(f"{output} is an input file and will not be overwritten; choose another name")
