"""Text for a stream whose code page lacks the field's signs, such as Windows-1252 or Shift JIS."""

import codecs
import unicodedata

SPELL_OUT = "bevelsim-spell-out"  # the name of an error handler for encoding
_SIGNS = {
    "″": " arcsec", "′": "'", "°": " deg", "±": "+/-", "−": "-", "–": "-", "─": "-", "×": "x", "·": "*", "…": "...",
    "≤": "<=", "≥": ">=", "√": "sqrt", "²": "^2", "³": "^3", "µ": "u", "\ufffd": "?",
}  # fmt: skip


def _spelt(letter: str) -> str:
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower() if letter.islower() else name.split()[-1].title()
    return _SIGNS.get(letter) or letter.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _spell_out)


def encodable(text: str, encoding: str) -> str:
    return text.encode(encoding, SPELL_OUT).decode(encoding)
