"""What a fitter saw at one trial, and the file that keeps several."""

import math
from collections.abc import Callable
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from bevelsim.files.fields import (
    Count,
    Length,
    Table,
    choose,
    has_unit,
    match_keys,
    number,
    plain,
    unit_system,
)
from bevelsim.files.reading import PathName, read_table, read_text

FORMAT = 1
MAX_TRIALS = 20
# How far from the wanted centre a word puts the pattern, in x and in y.
_WORDS = ({"toe": -0.15, "centre": 0.0, "heel": 0.15}, {"low": -0.13, "centre": 0.0, "high": 0.13})
_WORD_ERROR = 0.12


def _coordinate(value: Any, axis: int) -> float | str:
    if isinstance(value, str) and plain(value).isalpha():
        return choose(value, _WORDS[axis], center="centre", middle="centre")
    if not 0 <= (share := number(value)) <= 1:
        ends = ("the toe", "the heel") if axis == 0 else ("the working depth", "the tip")
        raise ValueError(
            f"{'xy'[axis]} runs from 0 at {ends[0]} to 1 at {ends[1]}, so it cannot be {share:g}"
        )
    return share


def _centre(value: Any) -> tuple[float | str, float | str]:
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != 2:
        raise ValueError(f'must be x and y, such as [0.4, 0.7] or ["toe", "high"], not {value!r}')
    x, y = value
    if str(x).lower() in ("high", "low") or str(y).lower() in ("toe", "heel"):
        x, y = y, x
    return _coordinate(x, 0), _coordinate(y, 1)


Centre = Annotated[tuple[float | str, float | str], BeforeValidator(_centre)]
Small = Annotated[Length, Field(ge=-100, le=100)]


class Trial(Table):
    """P and G are the changes made so far in the mounting distances. Lengths are in mm."""

    P: Small = 0.0
    G: Small = 0.0
    gear_convex: Centre | None = None
    gear_concave: Centre | None = None
    backlash: Small | None = None
    _backlash_has_unit: bool = False

    @model_validator(mode="wrap")
    @classmethod
    def _note_the_unit(cls, table: Any, validate: Callable[[Any], Self], info: ValidationInfo) -> Self:
        trial = validate(table)
        if isinstance(table, dict):
            typed = match_keys(table, cls.known_keys()).get("backlash")
            trial._backlash_has_unit = info.context == "inch" or has_unit(typed)
        return trial

    @model_validator(mode="after")
    def _has_a_pattern(self) -> Self:
        if not (self.gear_convex or self.gear_concave):
            raise ValueError(
                "give the pattern's centre on the gear's convex flank, its concave flank, or both"
            )
        return self

    @property
    def moved(self) -> np.ndarray:
        return np.array([0, self.P, self.G, 0])

    def readings(self, wanted: np.ndarray, reading_error: float, backlash_error: float) -> np.ndarray:
        """Two rows: the values of `tester.READINGS`, NaN where one was not taken, and the ± of each."""
        entries = [*(self.gear_convex or [math.nan] * 2), *(self.gear_concave or [math.nan] * 2)]
        rows = [
            (wanted[i] + _WORDS[i % 2][entry], max(_WORD_ERROR, reading_error))
            if isinstance(entry, str)
            else (entry, reading_error)
            for i, entry in enumerate(entries)
        ]
        return np.array([*rows, (math.nan if self.backlash is None else self.backlash, backlash_error)]).T


class TrialsFile(Table):
    format: Annotated[Count, Field(ge=1, le=FORMAT)] = FORMAT
    units: Annotated[str, BeforeValidator(unit_system)] = "mm"
    trial: Annotated[tuple[Trial, ...], Field(max_length=MAX_TRIALS)]


def read_trials(path: PathName) -> tuple[Trial, ...]:
    return read_table(TrialsFile, read_text(path), str(path), FORMAT).trial
