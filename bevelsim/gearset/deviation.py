"""A flank's measured deviation: rows in the gear set's file, or a CSV as people save it."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from bevelsim.files.fields import KeyProblem, Table, number, plain, plain_key
from bevelsim.files.reading import read_text

Row = tuple[float, float, float]  # the share of the face, that of the profile, and the deviation in µm
_SIDES = ("concave", "convex")
_SHARES = ("face_share", "profile_share")
_MICRONS_PER_UNIT = {"deviation_um": 1.0, "deviation_μm": 1.0, "deviation": 1.0, "deviation_mm": 1000.0}
_MISSING = ("", "-", "--", "nan", "na", "n/a", "#n/a", "null", "none", "?")
_COMMENT = re.compile(r"\s*#(?![A-Z0-9/]+[!?]|N/A)")  # but not a spreadsheet's error, such as #DIV/0!
_MOST_ROWS = 5000
_LEAST_SPAN = 0.4

# Where a path counts from. None in a text that came without a folder, which may then name no file.
_folder: ContextVar[Path | None] = ContextVar("folder", default=Path())


@contextmanager
def paths_from(folder: Path | None) -> Iterator[None]:
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def _column_name(cell: str) -> str:
    """So that "Deviation (µm)" is deviation_μm."""
    return re.sub(r"[\W_]+", "_", plain(cell).lower()).strip("_")


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter), [])
    except csv.Error as error:
        raise ValueError(str(error)) from None


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """Its index, its delimiter and its names. Any lines above it are titles."""
    for index, line in enumerate(lines):
        for delimiter in ",;\t| ":
            names = [_column_name(cell) for cell in _cells(line, delimiter)]
            if set(_SHARES) <= set(names) and len([name for name in names if name in _MICRONS_PER_UNIT]) == 1:
                return index, delimiter, names
    raise ValueError(
        "it needs a header with the columns face_share, profile_share and deviation_um, each once"
    )


def _figure(row: dict[str, str], column: str) -> float:
    """No figure here runs to thousands, so a comma is a decimal one."""
    try:
        return number(row.get(column, "").replace(",", "."))
    except ValueError as error:
        raise ValueError(f"{column} {error}") from None


def _csv_rows(text: str, side: str) -> list[Row]:
    lines = text.split("\n")
    start, delimiter, names = _header(lines)
    (deviation,) = (name for name in names if name in _MICRONS_PER_UNIT)
    width = 1 + max(index for index, name in enumerate(names) if name)
    rows = []
    for line_number, line in enumerate(lines[start + 1 :], start=start + 2):
        cells = _cells(line, delimiter)
        row = dict(zip(names, (plain(cell).lower() for cell in cells), strict=False))
        if _COMMENT.match(line) or [_column_name(cell) for cell in cells] == names:
            continue
        try:
            if any(cell.strip() for cell in cells[width:]):
                raise ValueError(
                    "it has more cells than the header; with decimal commas, part the cells by semicolons"
                )
            if row.get(deviation, "") in _MISSING:
                continue
            if row.get("flank", side) not in _SIDES:
                raise ValueError(f"the flank must be concave or convex, not {row['flank']!r}")
            if row.get("flank", side) == side:
                face, profile = (_figure(row, name) for name in _SHARES)
                rows.append((face, profile, _MICRONS_PER_UNIT[deviation] * _figure(row, deviation)))
        except ValueError as error:
            raise ValueError(f"line {line_number}: {error}") from None
    return rows


def _file_rows(name: str | PathLike[str], side: str) -> list[Row]:
    folder = _folder.get()
    if folder is None:
        raise ValueError("here a file cannot be named; `bevelsim settings -o` writes the set with its values")
    path = folder / str(name).replace("\\", "/")
    text = read_text(path)
    try:
        return _csv_rows(text, side)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _checked_rows(rows: Any) -> tuple[Row, ...]:
    is_list = isinstance(rows, list | tuple | np.ndarray)
    if not is_list or not all(isinstance(row, list | tuple | np.ndarray) and len(row) == 3 for row in rows):
        raise ValueError(
            "must be the path of a CSV, or a list of rows [face_share, profile_share, deviation_um]"
        )
    if not 4 <= len(rows) <= _MOST_ROWS:
        raise ValueError(f"needs from 4 to {_MOST_ROWS} points of this flank, and has {len(rows)}")
    table = np.array([[number(cell) for cell in row] for row in rows])
    for name, shares in zip(_SHARES, table.T, strict=False):
        if outside := [share for share in shares if not 0 <= share <= 1]:
            raise ValueError(f"{name} runs from 0 to 1, so it cannot be {outside[0]:g}")
    if np.ptp(table[:, :2], axis=0).min() < _LEAST_SPAN or abs(np.corrcoef(table[:, :2].T)[0, 1]) > 0.95:
        raise ValueError("its points must spread over the flank, both along the face and up the profile")
    return tuple(sorted(map(tuple, table.tolist())))


class Deviations(Table):
    """Of both flanks of a member. A file has each in its flank's own table."""

    concave: Annotated[tuple[Row, ...], BeforeValidator(_checked_rows)] | None = None
    convex: Annotated[tuple[Row, ...], BeforeValidator(_checked_rows)] | None = None


def gathered(member: dict[str, Any]) -> dict[str, Any]:
    """A member's table with each flank's `deviation` moved to `deviations`, so that a flank has only its settings."""
    member = dict(member)
    for side in _SIDES:
        flank = member.get(side)
        if not isinstance(flank, dict) or "deviation" not in map(plain_key, flank):
            continue
        given = next(value for key, value in flank.items() if plain_key(key) == "deviation")
        try:
            rows = _file_rows(given, side) if isinstance(given, str | PathLike) else given
            member["deviations"] = dict(member.get("deviations") or {})
            member["deviations"][side] = None if rows is None else _checked_rows(rows)
        except (TypeError, ValueError) as error:
            raise KeyProblem(f"{side}.deviation", str(error)) from None
        member[side] = {key: value for key, value in flank.items() if plain_key(key) != "deviation"}
        if not member[side]:
            del member[side]
    return member


def scattered(member: dict[str, Any]) -> dict[str, Any]:
    """The reverse of `gathered`."""
    flanks = {
        side: member.get(side, {}) | {"deviation": rows}
        for side, rows in member.get("deviations", {}).items()
    }
    return {key: value for key, value in member.items() if key != "deviations"} | flanks
