"""What kind of file a path holds, so that no output takes the place of another kind, and an error can name it."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bevelsim.errors import InputError

_SIGNATURES = {
    b"\x89HDF": "study result",
    b"SQLite format": "unfinished study",
    b"\x89PNG": "picture",
    b"\xff\xd8\xff": "picture",
    b"II*\0": "picture",
    b"MM\0*": "picture",
    b"%PDF": "PDF",
    b"%!PS": "picture",
    b"ISO-10303-21": "STEP solid",
    b"PK\x03\x04": "archive",
}
_TEXTS = {
    r"<!doctype html|<html": "web page",
    r"<svg": "picture",
    r"<vtkfile": "mesh",
    r"^[ \t]*(\[\s*pair\s*\]|pair\s*[.=])": "gear set",
    r"^[ \t]*(\[\[\s*stage\s*\]\]|power_kw\s*=)": "drivetrain file",
    r"^[ \t]*gearset\s*=": "study file",
    r"^[ \t]*(\[\[\s*trial\s*\]\]|trial\s*=)": "trials file",
    r"profile.share.*deviation|deviation.*profile.share": "measurement",
    r"\A\w+(,\w+){3,}\r?$": "table",
}
_SUFFIXES = {
    ".h5": "study result",
    ".hdf5": "study result",
    ".toml": "gear set",
    ".csv": "table",
    ".html": "web page",
    ".htm": "web page",
    ".pdf": "PDF",
    ".vtu": "mesh",
    ".step": "STEP solid",
    ".stp": "STEP solid",
    ".npz": "archive",
    **dict.fromkeys((".png", ".jpg", ".jpeg", ".tif", ".tiff", ".svg", ".eps"), "picture"),
}
_KNOWN = {*_SIGNATURES.values(), *_TEXTS.values(), *_SUFFIXES.values()}


@contextmanager
def expecting(kind: str, path: Path, wanted: str) -> Iterator[None]:
    """If a file cannot be read as this `kind` because it is plainly of another, say that, and what is `wanted`."""
    try:
        yield
    except InputError:
        held = kind_of(path) if os.path.isfile(path) and os.access(path, os.R_OK) else kind
        if held == kind or held not in _KNOWN:
            raise
        raise InputError(f"{path} is another kind of file ({held}), and not {wanted}") from None


def kind_of(path: Path) -> str:
    """By what it holds, or else by its name."""
    with path.open("rb") as file:
        start = file.read(100_000)
    for signature, kind in _SIGNATURES.items():
        if start.startswith(signature):
            return kind
    text = start.replace(b"\0", b"").decode("ascii", "ignore")  # this reads UTF-16 as well
    for pattern, kind in _TEXTS.items():
        if re.search(pattern, text, re.IGNORECASE | re.MULTILINE):
            return kind
    return _SUFFIXES.get(path.suffix.lower(), f"{path.suffix} file".strip())
