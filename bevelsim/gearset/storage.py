"""Gear set files are found, read and written here."""

import os
import re
from pathlib import Path
from typing import Any

import tomli_w

from bevelsim.errors import InputError
from bevelsim.files.fields import suggestion
from bevelsim.files.kinds import expecting
from bevelsim.files.reading import (
    MAX_FILE_BYTES,
    PathName,
    paths_from,
    read_table,
    read_text,
)
from bevelsim.gearset.blank import design_blank
from bevelsim.gearset.deviation import scattered
from bevelsim.gearset.gear_set import GearSet, to_table
from bevelsim.gearset.model import FORMAT, MEMBERS
from bevelsim.gearset.modification import with_scattered_modifications
from bevelsim.gearset.sheet_reading import printed_table

GearSetSource = GearSet | PathName
_ROW_OF_THREE = re.compile(
    r"^    \[\n +(\S+),\n +(\S+),\n +(\S+),\n    \],", re.MULTILINE
)  # of a deviation, or a term


def shipped_sets() -> dict[str, Path]:
    # A wheel carries the folder inside the package; a checkout has it beside the package.
    package = Path(__file__).resolve().parents[1]
    folder = package / "machine_settings"
    if not folder.is_dir():
        folder = package.parent / "machine_settings"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def find(source: PathName, folder: PathName = "") -> Path:
    """Find the file that a path, taken from `folder`, or a shipped set's name stands for."""
    path = Path(folder, source)
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    shipped = shipped_sets()
    for name, shipped_path in shipped.items():
        if name.lower() == str(source).lower():
            return shipped_path
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder, not a gear set file")
    if path.suffix:
        raise InputError(f"there is no gear set file {path}")
    raise InputError(f"{source} is neither a file nor a shipped gear set; {suggestion(str(source), shipped)}")


def find_named(name: str, folder: PathName) -> Path:
    """Find a gear set as another file names it. That file may have been written on Windows."""
    return find(name.replace("\\", "/"), folder)


def load(source: GearSetSource) -> GearSet:
    """Read a gear set from a TOML file, or take a shipped one by name.

    Args:
        source: The path of a file, or a name such as "G35". A gear set is returned as it is.

    Returns:
        The checked gear set, in mm and degrees whatever the units of its file.

    Example:
        >>> pair = bevelsim.load("G35").pair
        >>> pair.pinion_teeth, pair.gear_teeth, pair.spiral_angle
        (18, 36, 35.0)
    """
    if isinstance(source, GearSet):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a gear set, a path or a shipped set's name, not {type(source).__name__}")
    path = find(source)
    with expecting("gear set", path, "a gear set's TOML file"):
        return from_toml(read_text(path), str(source), path.parent)


def from_toml(text: str, source: str, folder: Path | None = None) -> GearSet:
    """Read a gear set from the text of its file. Without a `folder`, the text may name no other file."""
    with paths_from(folder):
        gears = read_table(GearSet, text, source, FORMAT)
    try:
        design_blank(gears)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return gears


def to_toml(gears: GearSet) -> str:
    """Give the text of a gear set's file, in its own units."""
    table = to_table(gears, gears.units)
    for member in MEMBERS:
        if "sheet" in table.get(member, {}):
            table[member]["sheet"] = printed_table(table[member]["sheet"])
        if member in table:
            table[member] = with_scattered_modifications(scattered(table[member]))
    steel = table.get("order", {}).get("steel", {})
    if (
        len(steel) == len(MEMBERS) and steel["pinion"] == steel["gear"]
    ):  # so that the file has an [order] to add to
        table["order"]["steel"] = steel["pinion"]
    if gears.units == "inch":
        table["pair"] = dict(
            ("diametral_pitch", 1 / value) if key == "module" else (key, value)
            for key, value in table["pair"].items()
        )
    text = _ROW_OF_THREE.sub(r"    [\1, \2, \3],", tomli_w.dumps(rounded(table)))
    if gears.load_case and len(text.encode()) > MAX_FILE_BYTES:
        raise InputError(
            f"{len(gears.load_case):,} load cases are too many to be written into a gear set file; "
            "take load_cases out of it, and give them to each command as --cases"
        )
    return text


def rounded(value: Any) -> Any:
    """Twelve digits keep every result, and drop the noise of converting units."""
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    return float(f"{value:.12g}") + 0.0 if isinstance(value, float) else value
