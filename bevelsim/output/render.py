"""A layout as text for a terminal, or as HTML."""

import functools
import io
import sys
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from bevelsim.output.code_pages import encodable
from bevelsim.output.layout import Block, Layout, printable

if TYPE_CHECKING:
    from jinja2 import Environment


def _encoding() -> str:
    """That of the stream which results are printed to."""
    return getattr(sys.stdout, "encoding", None) or "utf-8"


def _text(text: str, style: str = "") -> Text:
    """Rich reads markup in a plain string, but not in a Text."""
    shown = encodable(printable(text), _encoding())
    return Text(shown if text.startswith(" ") else shown.lstrip(), style)


def _table(block: Block) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_header=bool(block.header), show_edge=False, padding=(0, 0, 0, 1))
    for index, side in enumerate(block.align):
        heading = Text("\n").join(map(_text, block.header[index].split("\n"))) if block.header else ""
        table.add_column(heading, justify="right" if side == "r" else "left", overflow="fold")
    for row in block.rows:
        table.add_row(*map(_text, row))
    return table


def show(layout: Layout, console: Console) -> None:
    console.print(_text(layout.title, "bold"), soft_wrap=True)
    for block in layout.blocks:
        console.print()
        console.print(_text(block.title, "underline"), soft_wrap=True)
        console.print(_table(block))
        if block.footnote:
            console.print(_text(block.footnote), soft_wrap=True)
    if layout.notes or layout.warnings:
        console.print()
    for note in layout.notes:
        console.print(_text(note), soft_wrap=True)
    for warning in layout.warnings:
        console.print(_text(f"Warning: {warning}", "yellow"), soft_wrap=True)


def text_of(layout: Layout) -> str:
    text = io.StringIO()
    show(layout, Console(file=text, width=140, force_jupyter=False, color_system=None))
    return "\n".join(line.rstrip() for line in encodable(text.getvalue(), _encoding()).splitlines())


@functools.cache
def templates() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("bevelsim.output"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters["printable"] = printable
    return environment


def html_of(layout: Layout) -> str:
    return templates().get_template("notebook.html").render(layout=layout)
