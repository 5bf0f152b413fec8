"""The finished parts of a running study.

HDF5 does not survive a kill or a full disk in mid-write, and SQLite does. So results go here first, and the
HDF5 file is written from them at the end. SQLite's lock keeps a second run out, and ends with its process.
"""

import sqlite3
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from bevelsim.errors import InputError
from bevelsim.version import code_version

_CREATE = "CREATE TABLE IF NOT EXISTS parts (kind, number, record, PRIMARY KEY (kind, number))"


class Journal:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.fingerprint = ""  # of its study

    def get(self, kind: str, number: int) -> bytes:
        """A record, or no bytes where there is none yet."""
        query = "SELECT record FROM parts WHERE kind = ? AND number = ?"
        found = self._connection.execute(query, (kind, number)).fetchone()
        return bytes(found[0]) if found else b""

    def put(self, kind: str, number: int, record: bytes) -> None:
        self._connection.execute("INSERT INTO parts VALUES (?, ?, ?)", (kind, number, record))

    def numbers(self, kind: str) -> set[int]:
        """Of the records of this kind that are done."""
        rows = self._connection.execute("SELECT number FROM parts WHERE kind = ?", (kind,))
        return {number for (number,) in rows}

    def restart(self, identity: str) -> None:
        self._connection.execute("BEGIN")
        self._connection.execute("DELETE FROM parts")
        self.put("study", 0, identity.encode())
        self._connection.execute("COMMIT")


def _start(journal: Journal, path: Path, fingerprints: Sequence[str], overwrite: bool) -> None:
    """Keep the records if this very code made them for one of these studies. Otherwise start afresh."""
    fingerprint, _, code = journal.get("study", 0).decode().partition(" ")
    has_work = bool(journal.numbers("batch"))
    if fingerprint not in fingerprints:
        if has_work and not overwrite:
            raise InputError(
                f"{path} holds an unfinished run of another study; choose another name, or ask to overwrite it"
            )
        fingerprint = fingerprints[0]
        code = ""
    elif code != code_version() and has_work:
        print(f"bevelsim: another version began {path}, so its cases are run again.", file=sys.stderr)
    if code != code_version():
        journal.restart(f"{fingerprint} {code_version()}")
    journal.fingerprint = fingerprint


@contextmanager
def journal_in_memory() -> Iterator[Journal]:
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
        connection.execute(_CREATE)
        yield Journal(connection)


@contextmanager
def open_journal(path: Path, fingerprints: Sequence[str], overwrite: bool) -> Iterator[Journal]:
    """The journal of one of these studies, or a new one of the first. It is deleted once the block has succeeded."""
    try:
        with closing(sqlite3.connect(path, timeout=0.2, isolation_level=None)) as connection:
            connection.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = NORMAL; PRAGMA cache_size = 100;"
                f"BEGIN EXCLUSIVE; {_CREATE}; COMMIT"
            )
            journal = Journal(connection)
            _start(journal, path, fingerprints, overwrite)
            yield journal
        path.unlink(missing_ok=True)
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise InputError(f"another run is writing this study to {path}") from None
        if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            raise InputError(
                f"{path} is damaged or is not a study's; move it away, or choose another name"
            ) from None
        raise InputError(
            f"cannot write {path}: {error}. Check the folder and the free space; the same command then goes on"
        ) from None
