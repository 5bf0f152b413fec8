"""What a page sends: its fields as they were typed. The public functions check the values."""

import base64
import re
from typing import Any

from bevelsim.errors import InputError
from bevelsim.files.fields import has_unit, number, unit_system
from bevelsim.files.reading import checked, decoded

# Some phones offer no decimal point. A comma before just three digits may mark thousands, and is left to be refused.
_DECIMAL_COMMA = re.compile(r"[+-]?(0?,\d+|\d+,(\d\d?|\d{4,}))")


class Form:
    def __init__(self, fields: Any) -> None:
        self.fields = fields if isinstance(fields, dict) else {}

    def part(self, name: str) -> "Form":
        return Form(self.fields.get(name))

    def items(self, name: str) -> list[Any]:
        value = self.fields.get(name) or []
        if not isinstance(value, list):
            raise InputError(f"{name}: must be a list")
        return value

    def text(self, name: str) -> str | None:
        """None if the field is empty."""
        value = self.fields.get(name)
        text = "" if value is None else str(value).strip()
        return (text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text) or None

    def required(self, name: str) -> str:
        if (text := self.text(name)) is None:
            raise InputError(f"{name}: fill this in")
        return text

    def number(self, name: str, default: float = 0.0) -> float:
        text = self.text(name)
        return default if text is None else checked(name, number, text)

    @property
    def units(self) -> str:
        return checked("units", unit_system, self.text("units") or "mm")

    def length(self, name: str) -> str | None:
        """With the unit that the form is in, unless it has its own."""
        text = self.text(name)
        if text is None or has_unit(text):
            return text
        return f"{checked(name, number, text)!r} {self.units}"

    def file(self) -> tuple[str, str]:
        """The text and the name of a file that the browser has read. That name is never opened."""
        name = (self.text("file_name") or "the file")[:100]
        try:
            content = base64.b64decode(self.required("file"), validate=True)
        except ValueError:
            raise InputError("file: it is empty, or did not arrive whole; open it again") from None
        return decoded(content, name), name
