"""The report of a gear set as it is assembled: both flanks, free and loaded, with the rating."""

from bevelsim.analysis.cautions import merged_warnings
from bevelsim.analysis.rated import rate_design
from bevelsim.analysis.result import Analysis
from bevelsim.analysis.run import run_case
from bevelsim.analysis.setting_sheet import setting_sheet
from bevelsim.errors import BevelsimError, InputError
from bevelsim.files.reading import PathName
from bevelsim.gearset.model import MATING_SIDE
from bevelsim.mounted.checks import check_mounting
from bevelsim.output.analysis_figure import draw_bearing, draw_root_stress, draw_transmission_error
from bevelsim.output.canvas import drawing
from bevelsim.output.page import Picture, Section, check_page_path, picture, write_page
from bevelsim.output.shaft_figure import draw_shafts
from bevelsim.output.sheet import Block, label, sheet
from bevelsim.output.sheets.contact import (
    deflection_block,
    describe_case,
    describe_load,
    describe_speed,
    result_rows,
)


def write_report(result: Analysis, path: PathName) -> None:
    check_page_path(path)
    design, case = result._run.design, result._assembled
    results: list[Analysis] = []
    warnings_by_case = {}
    for drive in (case.drive, MATING_SIDE[case.drive]):
        for torque in sorted({0.0, case.torque}):
            try:
                results.append(run_case(design, case._replace(drive=drive, torque=torque)))
                found = results[-1].warnings
            except BevelsimError as error:
                found = [f"There is no result: {error}."]
            warnings_by_case[f"{drive}, {describe_load(torque)}"] = found
    listed = merged_warnings(warnings_by_case, len(results))

    rating = _rating_section(result)
    sections = [
        Section("Results", [_results_block(results)], notes=rating.notes),
        Section(
            "Warnings",
            warnings=(listed := list(dict.fromkeys([*rating.warnings, *listed]))),
            notes=() if listed else ["None."],
        ),
        Section("Gear data and machine settings", sheet(setting_sheet(design)).blocks[:3]),
    ]
    for drive in dict.fromkeys(each.drive for each in results):
        title = f"Pinion's {drive} flank driving"
        sections.append(Section(title, pictures=[_flank_picture([r for r in results if r.drive == drive])]))
    subtitle = f"{label(describe_case(result))} · {case.errors}"
    write_page(
        path, result.name, subtitle, [*sections, *_mounting_sections(result), rating._replace(warnings=())]
    )


def _results_block(results: list[Analysis]) -> Block:
    columns = [{name: (value, unit) for name, value, unit in result_rows(result)} for result in results]
    rows = [
        (name, *(column.get(name, ("–",))[0] for column in columns), unit)
        for name, (_, unit) in max(columns, key=len).items()
    ]
    header = ("", *(f"{label(result.drive)}\n{describe_load(result.torque_nm)}" for result in results), "")
    return Block("By the pinion's driving flank", "l" + "r" * len(results) + "l", rows, header)


def _rating_section(result: Analysis) -> Section:
    if not result.torque_nm:
        return Section("Rating and forces", notes=["No torque was given, so there is no rating."])
    try:
        layout = sheet(
            rate_design(result._run.design, result.torque_nm, result.drive, result._run.case.speed)
        )
    except InputError as error:
        return Section("Rating and forces", notes=[f"There is no rating. {error}."])
    title = f"Rating and forces: {layout.title.removeprefix(result.name + ': ')}"
    return Section(title, layout.blocks, notes=layout.notes, warnings=layout.warnings)


def _mounting_sections(result: Analysis) -> list[Section]:
    if not (result.mounting and result.torque_nm):
        return []
    try:
        checked = check_mounting(result._run.design, result._assembled)
    except BevelsimError as error:
        return [
            Section("Mounting", [deflection_block(result.mounting)], notes=[f"There are no checks: {error}."])
        ]
    with drawing((9.6, 4.6), "", None, show=False) as figure:
        draw_shafts(figure, checked._states)
        image = picture(figure, "The shafts, their bearings and their deflected lines")
    layout, warnings = sheet(checked), [each for each in checked.warnings if each not in result.warnings]
    return [
        Section(
            f"Mounting at {describe_speed(checked.speed_rpm, checked.speed_is_assumed)}",
            layout.blocks[:2],
            [image],
        ),
        Section("", layout.blocks[2:], notes=layout.notes, warnings=warnings),
    ]


def _flank_picture(results: list[Analysis]) -> Picture:
    """The results of one flank, the loaded one last."""
    with drawing((9.6, 5.6), "", None, show=False) as figure:
        top, bottom = figure.subfigures(2, 1, height_ratios=(1.2, 1), squeeze=False).flat
        for axes, result in zip(top.subplots(1, len(results), squeeze=False).flat, results, strict=True):
            draw_bearing(axes, result, f"{label(describe_load(result.torque_nm))}. ")
        last = results[-1]
        lower = bottom.subplots(1, 2 if last.root_stress_mpa and last.torque_nm else 1, squeeze=False)[0]
        draw_transmission_error(lower[0], last)
        for axes in lower[1:]:
            draw_root_stress(axes, last)
        return picture(figure, f"Patterns and transmission error of the pinion's {results[0].drive} flank")
