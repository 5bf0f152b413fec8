"""`bevelsim adjust`, `chart`, `vh` and `window`."""

from typing import Annotated

import typer

from bevelsim.analysis.case import DEFAULT_MODEL
from bevelsim.api import shimming
from bevelsim.cli.common import (
    COMPOUND,
    AsJson,
    Compound,
    GearSetName,
    Model,
    Plot,
    Torque,
    app,
    example,
    length_option,
    optional,
    report,
)
from bevelsim.files.writing import protect_inputs

_CENTRE = "The pattern's centre on that flank: from 0 to 1, or toe, heel, low, high, centre."
Centre = Annotated[tuple[str, str] | None, typer.Option(metavar="X Y", help=_CENTRE)]


@app.command(epilog=example("adjust G35 --gear-convex 0.44 0.72 --gear-concave heel high --backlash 0.16"))
def adjust(
    gears: GearSetName,
    gear_convex: Centre = None,
    gear_concave: Centre = None,
    backlash: Annotated[str | None, length_option("As measured: outer normal, mm.")] = None,
    trials: Annotated[str | None, typer.Option(metavar="FILE", help="A file of earlier trials.")] = None,
    moved: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="P G", help="Changes in the mounting distances so far, mm."),
    ] = None,
    torque: Torque = 0,
    offset: Annotated[str | None, length_option("The offset, if it is known; mm.", "-E")] = None,
    shim_step: Annotated[str | None, length_option("Move in whole steps of this, mm.")] = None,
    compound: Compound = COMPOUND,
    reading_error: Annotated[float, typer.Option(help="The ± of a centre in figures.")] = 0.04,
    backlash_error: Annotated[str, length_option("The ± of the backlash, mm.")] = "0.01",
    model: Model = DEFAULT_MODEL,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """From the patterns that you see to the shims that mend them."""
    protect_inputs(plot, gears, trials)
    result = shimming.adjust(
        gears,
        gear_convex,
        gear_concave,
        backlash,
        trials=trials or (),
        moved=moved,
        torque=torque,
        E=offset,
        shim_step=shim_step,
        compound=compound,
        reading_error=reading_error,
        backlash_error=backlash_error,
        model=model,
    )
    if plot is not None:
        result.plot(plot)
    report(result, as_json)


@app.command(epilog=example("chart G35 -o chart.html"))
def chart(
    gears: GearSetName,
    output: Annotated[
        str | None, optional("Write it as one printable page: .html.", "-o", "--output")
    ] = None,
    torque: Torque = 0,
    compound: Compound = COMPOUND,
    model: Model = DEFAULT_MODEL,
    as_json: AsJson = False,
) -> None:
    """What too much and too little P, G and E look like."""
    report(shimming.chart(gears, output, torque, compound, model), as_json)


@app.command(epilog=example("vh G35 --toe 0.3 --heel 0.7"))
def vh(
    gears: GearSetName,
    toe: Annotated[float, typer.Option(help="x of the pattern's centre at the toe.")] = 0.25,
    heel: Annotated[float, typer.Option(help="x of the pattern's centre at the heel.")] = 0.75,
    torque: Torque = 0,
    compound: Compound = COMPOUND,
    model: Model = DEFAULT_MODEL,
    as_json: AsJson = False,
) -> None:
    """The V-H check of a roll tester."""
    report(shimming.vh(gears, toe, heel, torque, compound, model), as_json)


@app.command(epilog=example("window G35 --torque 80 --max-stress 1200 --max-te 15 --plot window.png"))
def window(
    gears: GearSetName,
    torque: Annotated[float | None, optional("Pinion torque, N·m.")] = None,
    torque_range: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LOW HIGH", help="In place of one torque, N·m.")
    ] = None,
    tolerance: Annotated[
        str | None, length_option("Say whether this ± of E, P and G is all right; mm.")
    ] = None,
    max_stress: Annotated[float | None, optional("Limit of the stress on the flank, MPa.")] = None,
    max_edge_stress: Annotated[float | None, optional("Limit of the stress on an edge, MPa.")] = None,
    max_te: Annotated[float | None, optional("Limit of the transmission error, seconds of arc.")] = None,
    min_backlash: Annotated[str, length_option("mm.")] = "0",
    max_backlash: Annotated[str | None, length_option("mm.")] = None,
    edge_contact: Annotated[bool, typer.Option(help="Whether it is allowed.")] = True,
    drive: Annotated[
        str, typer.Option(metavar="concave|convex|both", help="The pinion's loaded flank.")
    ] = "concave",
    model: Model = DEFAULT_MODEL,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """How far E, P, G and alpha may go before a limit is passed."""
    protect_inputs(plot, gears)
    result = shimming.window(
        gears,
        torque,
        torque_range=torque_range,
        tolerance=tolerance,
        max_stress=max_stress,
        max_edge_stress=max_edge_stress,
        max_te=max_te,
        min_backlash=min_backlash,
        max_backlash=max_backlash,
        edge_contact=edge_contact,
        drive=drive,
        model=model,
    )
    if plot is not None:
        result.plot(plot)
    report(result, as_json)
