"""The report of a drivetrain."""

import re
from collections.abc import Iterator
from typing import Any

from bevelsim.analysis.view import ContactView
from bevelsim.files.reading import PathName
from bevelsim.gearbox.result import Drivetrain
from bevelsim.gearset.model import MATING_SIDE
from bevelsim.output.canvas import drawing
from bevelsim.output.layout import Block, fixed, label, significant
from bevelsim.output.page import Section, check_page_path, picture, write_page
from bevelsim.output.shaft_figure import draw_shafts
from bevelsim.output.tables.contact import deflection_block, result_rows
from bevelsim.output.tables.gearbox import drivetrain_layout
from bevelsim.output.tooth_plot import draw_patterns
from bevelsim.result import plain_data

_SHOWN_ELSEWHERE = ("contact", "rating", "sections")
# These sizes go on a drawing, where four digits are too few.
_TO_A_MICROMETRE = re.compile(r"(span \w+ (nominal|min|max)|(pitch|base|tip)_diameter|centre_distance)$")
_UNITS = {
    "n": "N",
    "nm": "N·m",
    "mpa": "MPa",
    "mm": "mm",
    "rpm": "rpm",
    "kw": "kW",
    "m2": "m²",
    "m_s": "m/s",
    "deg": "°",
    "hours": "h",
    "w": "W",
}


def _words(key: str) -> str:
    """Such as "radial (N)" for radial_n."""
    for suffix, unit in _UNITS.items():
        key = re.sub(rf"_{suffix}\b", f" ({unit})", key)
    return key.replace("_", " ")


def _figure(key: str, value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return fixed(value, 3) if _TO_A_MICROMETRE.search(key) else significant(value, 4)


def _flat(key: str, value: Any) -> Iterator[tuple[str, str]]:
    """Rows of a name and its figures. Those of pinion and gear share a row."""
    if isinstance(value, dict) and (
        not key
        or any(isinstance(item, dict) or name not in ("pinion", "gear") for name, item in value.items())
    ):
        for name, item in value.items():
            yield from _flat(name if key in ("", "geometry") else f"{key} {name}", item)
    else:
        items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
        yield _words(key), " / ".join(_figure(key, item) for item in items)


def _value_blocks(result: Drivetrain) -> Iterator[Block]:
    for part in result.values["forward"]:
        forward, reverse = (
            dict(_flat("", plain_data({k: v for k, v in values[part].items() if k not in _SHOWN_ELSEWHERE})))
            for values in result.values.values()
        )
        if not forward:
            continue
        if forward != reverse:
            yield Block(
                label(part),
                "lrr",
                [(key, text, reverse[key]) for key, text in forward.items()],
                ("", "Forward", "Reverse"),
            )
        else:
            yield Block(label(part), "lr", list(forward.items()))


def _bevel_section(name: str, views: dict[str, ContactView]) -> Section:
    """The views are by direction."""
    contacts = {direction: view.result for direction, view in views.items()}
    with drawing((9.6, 2.6), "", None, show=False) as figure:
        for axes, (direction, contact) in zip(
            draw_patterns(figure, [list(views.values())])[0], contacts.items(), strict=True
        ):
            axes.set_title(f"{label(direction)}: gear's {MATING_SIDE[contact.drive]} flank", loc="center")
        image = picture(figure, "The loaded pattern in both directions")
    rows = [
        (key, one, other, unit)
        for (key, one, unit), (_, other, _) in zip(*map(result_rows, contacts.values()), strict=True)
    ]
    blocks = [Block("Contact", "lrrl", rows, ("", "Forward", "Reverse", ""))]
    blocks += [
        deflection_block(c.mounting, f"Deflection, {direction}")
        for direction, c in contacts.items()
        if c.mounting
    ]
    return Section(label(name), blocks, [image])


def write_train_report(
    result: Drivetrain, bevel_stages: dict[str, dict[str, ContactView]], path: PathName
) -> None:
    check_page_path(path)
    layout = drivetrain_layout(result)
    sections = [Section(layout.notes[0], layout.blocks, warnings=layout.warnings)]
    sections += [_bevel_section(name, views) for name, views in bevel_stages.items()]
    for direction, states in result._states.items():
        names = list(states)
        for first in range(0, len(names), 3):
            with drawing((9.6, 4.4), "", None, show=False) as figure:
                draw_shafts(figure, {name: states[name] for name in names[first : first + 3]})
                sections.append(
                    Section(
                        f"Shafts, running {direction}", pictures=[picture(figure, "The deflected shafts")]
                    )
                )
    note = (
        "Units are mm, N, N·m, MPa, N/mm and degrees. Of two figures, the first is the pinion's or the lower."
    )
    sections.append(Section("Working values", list(_value_blocks(result)), notes=[note]))
    write_page(path, result.name, label(layout.title.removeprefix(f"{result.name}: ")), sections)
