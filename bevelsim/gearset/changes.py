"""A gear set's table with some keys changed, and without what those changes outdate."""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel

from bevelsim.errors import InputError
from bevelsim.files.fields import KeyProblem, match_keys, plain_key
from bevelsim.gearset.deviation import gathered
from bevelsim.gearset.model import (
    CONE_KEYS,
    DEPTH_KEYS,
    ISO_DEPTH_KEYS,
    MEMBERS,
    SIDES,
    SIZE_KEYS,
    GearSetTables,
    Pair,
    WantedContact,
)

Tables = dict[str, Any]


def without_settings(member: Tables) -> Tables:
    """A member's table, for its machine settings to be derived anew. It keeps its edge radius, and stays Formate."""
    flanks = [member[side] for side in SIDES if side in member] + list(member.get("sheet", {}).values())
    kept = {}
    for flank in reversed(flanks):
        if "edge_radius" in flank:
            kept["edge_radius"] = flank["edge_radius"]
        if not flank.get("ratio_of_roll"):
            kept["process"] = "formate"
    return kept | _without(member, [*SIDES, "sheet"])


def without_cut(member: Tables) -> Tables:
    """A member's table, for its cone and its depths to be derived anew as well."""
    return _without(without_settings(member), [*DEPTH_KEYS, *CONE_KEYS])


def changed_table(table: Tables, changes: Tables) -> Tables:
    """The changes are the arguments of `GearSet.replace`."""
    changes = _by_table(changes)
    pair = _differing(table, changes, "pair")
    is_new_blank = bool(pair - {"backlash"} or _differing(table, changes, "blank"))
    is_new_blank |= any("process" in _differing(table, changes, member) for member in MEMBERS)
    has_new_depth = any(_differing(table, changes, member) & {*DEPTH_KEYS, *CONE_KEYS} for member in MEMBERS)

    kept = dict(table)
    if pair.intersection(SIZE_KEYS):
        kept["pair"] = _without(table["pair"], SIZE_KEYS)
    if changes.get("blank") and "blank" not in table:  # the table's own default is another system
        names_a_factor = any(key in ISO_DEPTH_KEYS for key in changes["blank"])
        is_hobbed = _merged(table, changes)["pair"].get("blade_groups")
        kept["blank"] = {} if names_a_factor or is_hobbed else {"system": "gleason"}
    for member in MEMBERS:
        stated = table.get(member, {})
        if "edge_radius" in _differing(table, changes, member):  # a flank's own would overrule it
            stated = stated | {
                side: _without(stated[side], ["edge_radius"]) for side in SIDES if side in stated
            }
        if f"{member}_teeth" in pair:
            stated = _without(stated, ["pitch_errors"])
        if is_new_blank:
            stated = without_cut(stated)
        elif has_new_depth or (member == "pinion" and _differing(table, changes, "contact")):
            stated = without_settings(stated)
        kept[member] = stated
    return {key: value for key, value in _merged(kept, changes).items() if value != {} or key not in MEMBERS}


def _by_table(changes: Tables) -> Tables:
    """With the bare keys of [pair] and [contact] put into those tables."""
    wanted = [f"wanted_{key}" for key in WantedContact.known_keys()]
    try:
        changes = match_keys(changes, [*Pair.known_keys(), *wanted, *GearSetTables.known_keys()])
    except KeyProblem as problem:
        raise InputError(f"{problem.key}: {problem}") from None
    tables = {key: _plain(value) for key, value in changes.items() if key in GearSetTables.known_keys()}
    for key, value in changes.items():
        if key in wanted:
            tables["contact"] = _as_table(tables.get("contact")) | {key.removeprefix("wanted_"): value}
        elif key in Pair.known_keys():
            tables["pair"] = _as_table(tables.get("pair")) | {key: value}
    for member in MEMBERS:
        if isinstance(tables.get(member), dict):
            try:
                tables[member] = gathered(tables[member])
            except KeyProblem as problem:
                raise InputError(f"{member}.{problem.key}: {problem}") from None
    return tables


def _as_table(value: Any) -> Tables:
    return dict(value) if isinstance(value, dict) else {}


def _plain(value: Any) -> Any:
    """Another set's table as a dictionary, and keys in the letter case of a stored table."""
    if isinstance(value, BaseModel):
        return value.model_dump(exclude_unset=True, by_alias=True)
    if isinstance(value, dict):
        return {key if key in ("I", "J") else plain_key(key): _plain(item) for key, item in value.items()}
    return value


def _differing(table: Tables, changes: Tables, name: str) -> set[str]:
    """The keys of one table whose values the changes alter."""
    before = table.get(name, {})
    after = _merged(table, changes).get(name, {})
    if not isinstance(after, dict):
        raise InputError(f"{name}: must be a dictionary of that table's keys, not {after!r}")
    return {key for key in {*before, *after} if before.get(key) != after.get(key)}


def _merged(table: Any, changes: Tables) -> Tables:
    merged = _as_table(table)
    for key, value in changes.items():
        merged[key] = _merged(merged.get(key), value) if isinstance(value, dict) else value
    return {key: value for key, value in merged.items() if value is not None}


def _without(table: Tables, keys: Iterable[str]) -> Tables:
    return {key: value for key, value in table.items() if key not in keys}
