"""A result laid out as tables of text, before it goes to a terminal, a notebook or a page."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import singledispatch


@dataclass(frozen=True)
class Block:
    """One table. `align` has an l or r for each column."""

    title: str
    align: str
    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()


@dataclass(frozen=True)
class Sheet:
    title: str
    blocks: list[Block]
    warnings: Sequence[str] = ()
    notes: Sequence[str] = field(default=())


@singledispatch
def sheet(result: object) -> Sheet:
    """Each kind of result registers its layout, in a module of `output.sheets`."""
    raise NotImplementedError(type(result))


def printable(text: str) -> str:
    """Users' text without the control characters that would steer a terminal or reorder a line."""
    return "".join(
        " "
        if letter.isspace()
        else "\ufffd"
        if unicodedata.category(letter) in ("Cc", "Cf", "Cs")
        else letter
        for letter in text
    )


def fixed(value: float, decimals: int) -> str:
    """Rounded, and never −0."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}"
