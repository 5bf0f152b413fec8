"""`bevelsim design` and `optimize`."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

import bevelsim
from bevelsim.cli.common import (
    LOADED_SIDE,
    AsJson,
    BladeGroups,
    Cases,
    CoastAngle,
    Completing,
    CorrectedBlades,
    DriveAngle,
    Formate,
    GearSetName,
    Hand,
    Method,
    Name,
    Overwrite,
    Plot,
    PressureAngle,
    Report,
    app,
    example,
    length_option,
    optional,
    protect_inputs,
    report,
)

if TYPE_CHECKING:
    from bevelsim.optimisation.result import Designed, Optimum

Tolerance = Annotated[str | None, length_option("The ± of each of E, P and G, mm. Default: 0.0125 modules.")]
ToleranceE = Annotated[str | None, length_option("The ± of E alone, mm.", "--tolerance-E")]
ToleranceP = Annotated[str | None, length_option("The ± of P alone, mm.", "--tolerance-P")]
ToleranceG = Annotated[str | None, length_option("The ± of G alone, mm.", "--tolerance-G")]
ToleranceAlpha = Annotated[
    str | None, typer.Option(metavar="ANGLE", help="The ± of the shaft angle, degrees. Default: 0.")
]
Workers = Annotated[int | None, optional("Processes. Default: one for each core.")]
Minimize = Annotated[
    str, typer.Option(metavar="stress|te", help="The peak stress, or the transmission error.")
]
MaxError = Annotated[float | None, optional("Limit of the transmission error, seconds of arc.")]
MaxStress = Annotated[float | None, optional("Limit of the peak stress, MPa.")]
Drives = Annotated[
    str | None,
    typer.Option(metavar="drive|coast|both", help=f"{LOADED_SIDE} Default: drive, unless it reverses."),
]
SetOutput = Annotated[str | None, optional("Write the complete gear set file.", "-o", "--output")]


def _check_names(output: str | None, plot: str | None, page: str | None) -> None:
    """Refuse a name that could not be written, before the search, which takes long."""
    from bevelsim.files.writing import check_writable
    from bevelsim.output.canvas import check_figure_path
    from bevelsim.output.page import check_page_path

    if plot is not None:
        check_figure_path(plot)
    if page is not None:
        check_page_path(page)
    check_writable(plot)
    check_writable(page)
    if output is not None and output in (plot, page):
        raise bevelsim.InputError(
            f"{output} is named for two outputs; give the gear set a name that ends in .toml"
        )


def _show(result: "Optimum | Designed", plot: str | None, page: str | None, as_json: bool) -> None:
    report(result, as_json)
    if plot is not None:
        result.plot(plot)
    if page is not None:
        result.report(page)


@app.command(epilog=example("design --ratio 3.36 --torque 900 --speed 1500 --tolerance 0.08 -o drive.toml"))
def design(
    ratio: Annotated[float, typer.Option(help="Gear teeth over pinion teeth; it is met within 2%.")],
    torque: Annotated[float | None, optional("Pinion torque, N·m.")] = None,
    power: Annotated[float | None, optional("In place of the torque, kW.")] = None,
    speed: Annotated[float | None, optional("Pinion speed, rpm.")] = None,
    cases: Annotated[
        str | None, typer.Option(metavar="FILE", help="In place of torque and speed: a CSV of load cases.")
    ] = None,
    like: Annotated[
        str | None, typer.Option(metavar="SET", help="Take its rating, oil, mounting, limits and load cases.")
    ] = None,
    tolerance: Tolerance = None,
    tolerance_E: ToleranceE = None,
    tolerance_P: ToleranceP = None,
    tolerance_G: ToleranceG = None,
    tolerance_alpha: ToleranceAlpha = None,
    output: SetOutput = None,
    least_torque: Annotated[
        float | None, optional("The lightest load, N·m. Default: 30% of the torque.")
    ] = None,
    max_diameter: Annotated[
        str | None, length_option("The most that the gear may measure outside, mm.")
    ] = None,
    pinion_teeth: Annotated[int | None, optional("Fix them.")] = None,
    gear_teeth: Annotated[int | None, optional("Fix them.")] = None,
    module: Annotated[str | None, length_option("Fix it: outer transverse, mm.")] = None,
    face_width: Annotated[str | None, length_option("Fix it, mm.")] = None,
    spiral_angle: Annotated[str | None, typer.Option(metavar="ANGLE", help="Fix it.")] = None,
    cutter_radius: Annotated[str | None, length_option("Fix it, mm.")] = None,
    pressure_angle: PressureAngle = None,
    drive_pressure_angle: DriveAngle = None,
    coast_pressure_angle: CoastAngle = None,
    corrected_blades: CorrectedBlades = True,
    shaft_angle: Annotated[str, typer.Option(metavar="ANGLE")] = "90",
    offset: Annotated[
        str | None, length_option("Of a hypoid pair, mm; + raises the pinion's spiral angle.")
    ] = None,
    pinion_hand: Hand = "left",
    method: Method = None,
    blade_groups: BladeGroups = None,
    formate: Formate = False,
    completing: Completing = False,
    standard: Annotated[
        str | None, optional('As in [rating], such as "ISO 10300". Default: 2003-D19.')
    ] = None,
    material: Annotated[str | None, optional("As in [rating]. Default: carburized.")] = None,
    grade: Annotated[int | None, optional("The material's, 1 to 3. Default: its lowest.")] = None,
    life_hours: Annotated[float | None, optional("Default: 20000.")] = None,
    driver: Annotated[
        str | None, optional('uniform, the default, "light shock", "medium shock" or "heavy shock".')
    ] = None,
    driven: Annotated[str | None, optional("The same for the driven machine.")] = None,
    reversing: Annotated[
        bool,
        typer.Option(
            "--reversing", help="Both flanks are loaded in every turn, as an idler's: the roots lose 30%."
        ),
    ] = False,
    minimize: Minimize = "stress",
    max_te: MaxError = None,
    max_stress: MaxStress = None,
    drive: Drives = None,
    name: Name = "",
    workers: Workers = None,
    overwrite: Overwrite = False,
    plot: Plot = None,
    page: Report = None,
    as_json: AsJson = False,
) -> None:
    """From a duty to the smallest set, with optimised flanks."""
    protect_inputs(plot, like, cases)
    protect_inputs(page, like, cases)
    _check_names(output, plot, page)
    rating = {
        "standard": standard,
        "material": material,
        "grade": grade,
        "life_hours": life_hours,
        "driver": driver,
        "driven": driven,
        "reversing": reversing or None,
    }
    result = bevelsim.design(
        ratio,
        torque,
        speed,
        tolerance,
        power=power,
        cases=cases,
        like=like,
        tolerance_E=tolerance_E,
        tolerance_P=tolerance_P,
        tolerance_G=tolerance_G,
        tolerance_alpha=tolerance_alpha,
        workers=workers,
        least_torque=least_torque,
        max_diameter=max_diameter,
        rating={key: value for key, value in rating.items() if value is not None},
        minimize=minimize,
        max_te=max_te,
        max_stress=max_stress,
        drive=drive,
        formate=formate,
        completing=completing,
        name=name,
        output=output,
        overwrite=overwrite,
        pinion_teeth=pinion_teeth,
        gear_teeth=gear_teeth,
        module=module,
        face_width=face_width,
        spiral_angle=spiral_angle,
        cutter_radius=cutter_radius,
        pressure_angle=pressure_angle,
        drive_pressure_angle=drive_pressure_angle,
        coast_pressure_angle=coast_pressure_angle,
        corrected_blades=corrected_blades,
        shaft_angle=shaft_angle,
        offset=offset,
        pinion_hand=pinion_hand,
        method=method,
        blade_groups=blade_groups,
    )
    _show(result, plot, page, as_json)


class _OneTorqueOrTwo(typer.core.TyperCommand):
    """An option has a fixed number of values, so a single torque is given twice before it is parsed."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = []
        for word in args:
            words += word.split("=", 1) if word.startswith("--torque=") else [word]
        if "--torque" in words[:-1]:
            first = words.index("--torque") + 1
            if not re.fullmatch(r"[+-]?[\d.,]+(e[+-]?\d+)?", "".join(words[first + 1 : first + 2])):
                words.insert(first, words[first])
        return super().parse_args(ctx, words)


@app.command(
    cls=_OneTorqueOrTwo, epilog=example("optimize G35 --torque 25 80 --tolerance 0.05 -o better.toml")
)
def optimize(
    gears: GearSetName,
    torque: Annotated[
        tuple[float, float] | None,
        typer.Option(
            metavar="LOW [HIGH]", help="The pinion's range, or one torque; N·m. Without it, the load cases."
        ),
    ] = None,
    cases: Cases = None,
    tolerance: Tolerance = None,
    tolerance_E: ToleranceE = None,
    tolerance_P: ToleranceP = None,
    tolerance_G: ToleranceG = None,
    tolerance_alpha: ToleranceAlpha = None,
    minimize: Minimize = "stress",
    max_te: MaxError = None,
    max_stress: MaxStress = None,
    drive: Drives = None,
    workers: Workers = None,
    output: SetOutput = None,
    plot: Plot = None,
    page: Report = None,
    as_json: AsJson = False,
) -> None:
    """The best flanks for a blank, over load cases and tolerances."""
    protect_inputs(plot, gears, cases)
    protect_inputs(page, gears, cases)
    _check_names(output, plot, page)
    result = bevelsim.optimize(
        gears,
        torque,
        tolerance,
        cases=cases,
        tolerance_E=tolerance_E,
        tolerance_P=tolerance_P,
        tolerance_G=tolerance_G,
        tolerance_alpha=tolerance_alpha,
        workers=workers,
        minimize=minimize,
        max_te=max_te,
        max_stress=max_stress,
        drive=drive,
        output=output,
    )
    _show(result, plot, page, as_json)
