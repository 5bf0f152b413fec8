"""What a fitter saw at one trial, and the file that keeps several."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, Any, NamedTuple, Self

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
from bevelsim.shimming.tester import CENTRES

FORMAT = 1
MAX_TRIALS = 20
_WORD_ERROR = 0.12  # the ± of a centre that is given as a word


class _Direction(NamedTuple):
    """One coordinate of a pattern's centre."""

    name: str
    start: str  # where it is 0
    end: str  # where it is 1
    words: dict[str, float]  # how far from the wanted centre each word puts the pattern


_X = _Direction("x", "the toe", "the heel", {"toe": -0.15, "centre": 0.0, "heel": 0.15})
_Y = _Direction("y", "the working depth", "the tip", {"low": -0.13, "centre": 0.0, "high": 0.13})


class Readings(NamedTuple):
    """Both arrays have a row for each trial, and a column for each of `tester.READINGS`."""

    values: np.ndarray  # NaN where one was not taken
    uncertainties: np.ndarray  # the ± of each


def _coordinate(value: Any, direction: _Direction) -> float | str:
    if isinstance(value, str) and plain(value).isalpha():
        return choose(value, direction.words, center="centre", middle="centre")
    share = number(value)
    if not 0 <= share <= 1:
        raise ValueError(
            f"{direction.name} runs from 0 at {direction.start} to 1 at {direction.end}, so it cannot be {share:g}"
        )
    return share


def _centre(value: Any) -> tuple[float | str, float | str]:
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != 2:
        raise ValueError(f'must be x and y, such as [0.4, 0.7] or ["toe", "high"], not {value!r}')
    x, y = value
    if str(x).lower() in ("high", "low") or str(y).lower() in ("toe", "heel"):
        x, y = y, x
    return _coordinate(x, _X), _coordinate(y, _Y)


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
        """The changes so far in E, P, G and alpha."""
        return np.array([0, self.P, self.G, 0])

    def readings(
        self, wanted: np.ndarray, reading_error: float, backlash_error: float
    ) -> list[tuple[float, float]]:
        """The value and the ± of each of `tester.READINGS`. A word counts from its `wanted` reading."""
        unread = (math.nan, math.nan)
        entries = [*(self.gear_convex or unread), *(self.gear_concave or unread)]
        rows = []
        for entry, direction, centre in zip(entries, (_X, _Y, _X, _Y), wanted[CENTRES], strict=True):
            if isinstance(entry, str):
                rows.append((centre + direction.words[entry], max(_WORD_ERROR, reading_error)))
            else:
                rows.append((entry, reading_error))
        backlash = math.nan if self.backlash is None else self.backlash
        return [*rows, (backlash, backlash_error)]


def readings_of(
    trials: Sequence[Trial], wanted: np.ndarray, reading_error: float, backlash_error: float
) -> Readings:
    """`reading_error` is the ± of a centre, as a share of the flank, and `backlash_error` is in mm."""
    pairs = np.array([trial.readings(wanted, reading_error, backlash_error) for trial in trials])
    values, uncertainties = np.moveaxis(pairs, -1, 0)
    return Readings(values, uncertainties)


class TrialsFile(Table):
    format: Annotated[Count, Field(ge=1, le=FORMAT)] = FORMAT
    units: Annotated[str, BeforeValidator(unit_system)] = "mm"
    trial: Annotated[tuple[Trial, ...], Field(max_length=MAX_TRIALS)]


def read_trials(path: PathName) -> tuple[Trial, ...]:
    return read_table(TrialsFile, read_text(path), str(path), FORMAT).trial
