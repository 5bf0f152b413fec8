"""The release's number, and a mark of the very code that runs."""

import functools
import hashlib
from pathlib import Path

__version__ = "0.1.0"


@functools.cache
def source_digest() -> str:
    """A hash of the package's source. It is the same on every machine that has the same code."""
    package = Path(__file__).resolve().parent
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def code_version() -> str:
    """The release's number with that hash, as results record it."""
    return f"{__version__}+{source_digest()}"
