"""A load case is one row of a duty: a torque as it really acts, with its speed, its time and its deflections."""

import math
from os import PathLike
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from bevelsim.errors import InputError
from bevelsim.files.fields import Angle, KeyProblem, Length, Name, Number, Table, choice, number
from bevelsim.files.kinds import expecting
from bevelsim.files.reading import PathName, checked_path, named_file, read_text, validate
from bevelsim.gearset.drive_sides import SIDE_NAMES, loaded_flank
from bevelsim.gearset.load_case_csv import MOST_CASES, TOO_MANY, read_cases_csv

_MOST_BYTES = 300 * MOST_CASES  # of a CSV


def _torque(value: Any) -> float:
    torque = number(value)
    if torque < 0:
        raise ValueError(
            f'must be 0 or more, not {torque:g}; for a reversed one, give its size and drive = "coast"'
        )
    if 0 < torque < 1e-12:
        raise ValueError(f"{torque:g} N·m is too small to resolve; use 0 for no load")
    return torque


class LoadCase(Table):
    """Torque, speed and cycles are the pinion's. E, P, G and alpha come on top of a mounting's deflection."""

    name: Name = ""
    torque: Annotated[float, BeforeValidator(_torque), Field(le=1e12)]
    speed: Annotated[Number, Field(ge=0, le=1e6)] | None = None
    hours: Annotated[Number, Field(ge=0, le=1e8)] | None = None
    cycles: Annotated[Number, Field(ge=0, le=1e15)] | None = None
    drive: Annotated[str, BeforeValidator(lambda value: SIDE_NAMES[loaded_flank(value)])] = "drive"
    E: Length = 0.0
    P: Length = 0.0
    G: Length = 0.0
    alpha: Angle = 0.0
    minimize: Annotated[str, choice("stress", "te")] | None = None
    max_te: Annotated[Number, Field(gt=0)] | None = None
    max_stress: Annotated[Number, Field(gt=0)] | None = None
    _place: str = PrivateAttr("")  # its file and line, if it comes from a CSV

    @classmethod
    def tidy(cls, table: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """Leave out the empty cells of a data frame."""
        return {key: value for key, value in table.items() if not _is_empty(value)}

    @model_validator(mode="after")
    def _has_one_duration(self) -> Self:
        if self.hours is not None and self.cycles is not None:
            raise KeyProblem("cycles", "give either hours or cycles, not both")
        if self.cycles and self.speed == 0:
            raise KeyProblem("speed", "a case with cycles needs a speed above 0")
        return self

    def __eq__(self, other: object) -> bool:
        """Compare two cases, wherever they were read from."""
        return isinstance(other, LoadCase) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    @property
    def flank(self) -> str:
        """Name the pinion's loaded flank."""
        return loaded_flank(self.drive)

    @property
    def errors(self) -> tuple[float, float, float, float]:
        """Give E, P and G in mm, and alpha in degrees."""
        return self.E, self.P, self.G, self.alpha

    def title(self, index: int) -> str:
        """Give the name, or else the number of the case that has this index in its table."""
        return self.name or f"case {index + 1}"

    def where(self, index: int) -> str:
        """Tell where the case that has this index in its table was given, for an error."""
        place = self._place or f"load case {index + 1}"
        return f"{place} ({self.name[:60]})" if self.name else place


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def read_cases(path: PathName) -> tuple[LoadCase, ...]:
    """Read the load cases of a CSV, whose lengths are in mm unless their columns say otherwise."""
    with expecting("table", checked_path(path), "a CSV of load cases"):
        return cases_from_text(read_text(path, _MOST_BYTES), str(path))


def cases_from_text(text: str, source: str) -> tuple[LoadCase, ...]:
    """Read load cases from the text of a CSV. Errors name its `source`."""
    try:
        rows = read_cases_csv(text)
    except ValueError as error:
        raise InputError(f"{source}: {error}") from None
    if not 0 < len(rows) <= MOST_CASES:
        raise InputError(f"{source} has {TOO_MANY if rows else 'no load case below its header'}")
    cases = []
    for line, row in rows:
        place = f"{source}, line {line}"
        case = validate(LoadCase, row, place)
        case._place = place
        cases.append(case)
    return tuple(cases)


def _rows_of(value: Any) -> Any:
    """Read the CSV that a gear set file names in place of its rows."""
    if isinstance(value, str | PathLike):
        return read_cases(named_file(value))
    if isinstance(value, list | tuple) and len(value) > MOST_CASES:
        raise ValueError(f"there are {TOO_MANY}")
    return [value] if isinstance(value, dict) else value


LoadCases = Annotated[tuple[LoadCase, ...], BeforeValidator(_rows_of)]
CasesSource = PathName | list[dict[str, Any]] | tuple[LoadCase, ...]


class _Argument(Table):
    cases: LoadCases


def checked_cases(cases: object) -> tuple[LoadCase, ...]:
    """Read the argument `cases`: the path of a CSV, or a list of dictionaries."""
    if isinstance(cases, str | PathLike):
        return read_cases(cases)
    if not isinstance(cases, list | tuple) or not cases:
        raise InputError("cases: must be the path of a CSV, or a list with a dictionary for each load case")
    return validate(_Argument, {"cases": cases}).cases
