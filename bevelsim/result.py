"""What every result can do: turn into JSON data, and show itself as a table."""

import dataclasses
import math
from collections.abc import Callable
from pathlib import PurePath
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np
from pydantic import BaseModel

T = TypeVar("T")


@dataclasses.dataclass(frozen=True)
class ByMember(Generic[T]):
    pinion: T
    gear: T

    @staticmethod
    def of(find: Callable[[str], T]) -> "ByMember[T]":
        return ByMember(find("pinion"), find("gear"))


def plain_data(value: Any) -> Any:
    """Nested dictionaries and lists of numbers and text. Private and absent fields are left out."""
    if isinstance(value, BaseModel):
        value = value.model_dump(by_alias=True)
    elif dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: plain_data(item) for key, item in value.items() if key[:1] != "_" and item is not None}
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, float) and math.isnan(value):
        return None
    return str(value) if isinstance(value, PurePath) else value


class Result:
    _layout: ClassVar[str]  # the module of output.sheets that lays it out

    def to_dict(self) -> dict[str, Any]:
        """The object that the command prints with --json."""
        data: dict[str, Any] = plain_data(self)
        return data

    def __repr__(self) -> str:
        from bevelsim.output.render import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from bevelsim.output.render import as_html

        return as_html(self)
