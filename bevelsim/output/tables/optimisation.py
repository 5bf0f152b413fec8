"""The tables of optimised flanks, and of a set that was sized for a duty."""

from dataclasses import replace

from bevelsim.degrees import microradians
from bevelsim.gearset.drive_sides import SIDE_NAMES, describe_sides
from bevelsim.gearset.gear_set import duty_of
from bevelsim.optimisation.result import CaseOutcome, Designed, Optimum, Size
from bevelsim.optimisation.service import OVERLOAD
from bevelsim.output.layout import Block, Layout, fixed, significant
from bevelsim.output.tables.contact import side_heading
from bevelsim.output.tables.duty import describe_duty, describe_material
from bevelsim.output.tables.surface import describe_other_failures
from bevelsim.rating.not_checked import describe_not_checked
from bevelsim.rating.result import short_name
from bevelsim.tolerances.service import Worst

_WORST_ROWS = (
    ("Edge over flank, in one case", "edge_over_flank", 2, ""),
    ("Root stress", "root_stress_mpa", 0, "MPa"),
    ("Least backlash", "backlash_mm", 3, "mm"),
)


def describe_torques(least: float, most: float) -> str:
    return f"{most:g} N·m" if least == most else f"{least:g} to {most:g} N·m"


def _describe_tolerances(result: Optimum) -> str:
    *lengths, angle = result.tolerances
    sizes = f"±{lengths[0]:g} mm"
    assumed = "an assumed"
    if len(set(lengths)) > 1:
        sizes = ", ".join(f"{key} ±{size:g}" for key, size in zip("EPG", lengths, strict=True)) + " mm"
        assumed = "a partly assumed"
    if angle:
        sizes += f" and ±{angle:g}°"
    return f"{assumed} {sizes}" if result.tolerance_is_assumed else sizes


def describe_service(result: Optimum) -> str:
    service = result.service
    loads = describe_torques(*result.torque_nm)
    if service.table:
        loads = (
            f"{len(service.table)} load cases of {loads}"
            if len(service.table) > 1
            else f"a load case of {loads}"
        )
    elif service.heaviest.name == OVERLOAD:
        loads += f", and an overload of {service.heaviest.torques[1]:.4g} N·m,"
    text = f"{loads} on the {describe_sides(result.drives)}, within {_describe_tolerances(result)}"
    return f"{text}, plus the mounting's deflection" if result.prepared.mounted else text


def worst_block(title: str, columns: dict[str, Worst]) -> Block:
    cases = list(columns.values())
    rows = [
        ("Transmission error", *(fixed(worst.te_arcsec, 2) for worst in cases), "″"),
        ("  in microradians", *(fixed(microradians(worst.te_arcsec), 1) for worst in cases), "µrad"),
        ("Stress on the flank", *(significant(worst.flank_stress_mpa, 3) for worst in cases), "MPa"),
    ]
    if any(worst.edge_stress_mpa is not None for worst in cases):
        peaks = [significant(worst.peak_stress_mpa, 3) for worst in cases]
        rows.append(("Peak stress, with the edges", *peaks, "MPa"))
    for name, key, decimals, unit in _WORST_ROWS:
        values = [getattr(worst, key) for worst in cases]
        if any(value is not None for value in values):
            rows.append((name, *("–" if value is None else fixed(value, decimals) for value in values), unit))
    return Block(title, "l" + "r" * len(columns) + "l", rows, ("", *columns, "") if any(columns) else ())


def _shape_block(result: Optimum) -> Block:
    shapes = list(result.flanks.values())

    def microns(name: str, values: list[float]) -> tuple[str, ...]:
        return name, *(fixed(1000 * value, 1) for value in values), "µm"

    rows = [
        microns("Crowning, at toe and heel", [shape.crowning for shape in shapes]),
        microns("Profile crowning, at tip and root", [shape.profile_crowning for shape in shapes]),
        microns("Mismatch at the transfer point", [shape.mismatch for shape in shapes]),
    ]
    for member in ("pinion", "gear"):
        rows.append(
            microns(f"Relief of the {member}'s tip", [getattr(shape.tip_relief, member) for shape in shapes])
        )
        rows.append(("  made by the", *(getattr(shape.relieved_by, member) for shape in shapes), ""))
    header = ("", *map(side_heading, result.flanks), "")
    return Block("Ease-off", "l" + "r" * len(shapes) + "l", rows, header)


def _front_block(result: Optimum) -> Block:
    rows = [
        (fixed(each.stress_mpa, 0), fixed(each.te_arcsec, 2), fixed(microradians(each.te_arcsec), 1))
        for each in result.front
    ]
    return Block(
        "Pareto front",
        "rrr",
        rows,
        ("Stress on the flank\nMPa", "Transmission error\n″", "\nµrad"),
    )


def _asked(case: CaseOutcome) -> str:
    """Say in brief what is minimised in a case, and within which limits."""
    words = [{"te": "least error", "stress": "least stress"}[case.minimize]] if case.minimize else []
    for key, limit, unit in (("max_te", case.max_te, "″"), ("max_stress", case.max_stress, " MPa")):
        if limit:
            words.append(f"≤ {limit:g}{unit}{', MISSED' if key in case.missed else ''}")
    return "; ".join(words) or "–"


def _cases_block(result: Optimum) -> Block:
    has_oil = any(case.scuffing_safety is not None for case in result.cases)
    rows = [
        (
            case.name,
            SIDE_NAMES[case.drive],
            describe_torques(*case.torque_nm).removesuffix(" N·m"),
            f"{case.before.te_arcsec:.2f} → {case.after.te_arcsec:.2f}",
            f"{case.before.peak_stress_mpa:.0f} → {case.after.peak_stress_mpa:.0f}",
            *(["–" if case.scuffing_safety is None else fixed(case.scuffing_safety, 2)] if has_oil else []),
            _asked(case),
        )
        for case in result.cases
    ]
    scuffing = ["Scuffing\nsafety"] if has_oil else []
    header = ("Case", "Side", "Torque\nN·m", "Error\n″", "Peak stress\nMPa", *scuffing, "Asked")
    align = "ll" + "r" * (len(header) - 3) + "l"
    return Block("Each case at its worst, before → after", align, rows, header)


def optimum_blocks(result: Optimum) -> list[Block]:
    columns = {"Before\nline": result.before, "After\nline": result.after}
    if result.elastic:
        columns["After\nelastic"] = result.elastic
    worst = worst_block("Worst case", columns)
    if len(result.service.quiet) < len(result.cases):
        which = (
            "the cases that have it as a goal or a limit"
            if result.service.table
            else "the range, without the overload"
        )
        worst = replace(worst, footnote=f"The transmission error is that of {which}.")
    blocks = [worst]
    if len(result.cases) > 1 or result.cases[0].scuffing_safety is not None:
        blocks.append(_cases_block(result))
    blocks.append(_shape_block(result))
    return [*blocks, _front_block(result)] if len(result.front) > 1 else blocks


def optimum_notes(result: Optimum) -> list[str]:
    goals = {case.minimize for case in result.cases if case.minimize}
    aims = [
        words for goal, words in (("te", "transmission error"), ("stress", "peak stress")) if goal in goals
    ]
    differ = result.service.table and len({case.minimize for case in result.cases}) > 1
    where = " in the cases that ask for it" if differ else ""
    sentences = [f"The {' and the '.join(aims)} {'were' if len(aims) > 1 else 'was'} minimised{where}."]
    if any(case.max_te or case.max_stress for case in result.cases):
        sentences.append(
            "All the limits that you set hold." if result.meets_limits else "Not all limits are met."
        )
    if (result.after.edge_over_flank or 0) <= 1:
        sentences.append("No edge bears more than the flank.")
    if all(check.holds for check in result.cutting_checks):
        sentences.append("The cutters are within the limits of cutting.")
    notes = [" ".join(sentences)]
    if result.tolerance_is_assumed:
        notes.append("A tolerance that you did not give is a default: give your housing's with --tolerance.")
    return notes


def describe_worst(result: Optimum) -> list[str]:
    """Give the worst case in a sentence, and then the notes on the limits."""
    after = result.after
    return [
        f"For {describe_service(result)}, the worst peak stress is {after.peak_stress_mpa:.0f} MPa, and the worst "
        f"transmission error that counts is {after.te_arcsec:.2g}″.",
        *optimum_notes(result),
    ]


def optimum_layout(result: Optimum) -> Layout:
    return Layout(
        f"{result.name}: {describe_service(result)}",
        optimum_blocks(result),
        result.warnings,
        optimum_notes(result),
    )


def _size_row(size: Size) -> tuple[str, ...]:
    return (
        f"{size.pinion_teeth}×{size.gear_teeth}",
        fixed(size.ratio, 3),
        "yes" if size.is_hunting else "no",
        *(f"{value:g}" for value in (size.module, size.face_width, size.spiral_angle)),
        f"{size.cutter_radius:g}" if size.cutter_radius else "–",
        significant(size.gear_outside_diameter, 4),
        fixed(size.safety_pitting, 2),
        f"{size.bending_safeties.pinion:.2f} / {size.bending_safeties.gear:.2f}",
    )


def sizes_block(result: Designed) -> Block:
    header = (
        "Teeth",
        "Ratio",
        "Hunting",
        "Module\nmm",
        "Face\nmm",
        "Spiral\n°",
        "Cutter\nradius",
        "Gear Ø\nmm",
        "Safety\npitting",
        "Bending,\npinion / gear",
    )
    rows = [_size_row(size) for size in (result.chosen, *result.runners_up)]
    return Block("The chosen set, and then the runners-up", "lrl" + "r" * 7, rows, header)


def design_verdict(result: Designed) -> list[str]:
    """Say whether the set passes its duty, and what that leaves out."""
    standard = short_name(duty_of(result.gears).standard)
    outcome = "passes" if result.passes_standard else "fails"
    over = f" over its {result.duty.hours:,.6g} h" if result.duty else ""
    assumed = " ".join(describe_material(result.gears)) if result.duty else describe_duty(result.gears)
    return [
        f"The set {outcome} the {standard} rating{over} on the {describe_sides(result.rated_drives)}."
        f"{describe_other_failures(result)} {assumed}".strip(),
        describe_not_checked(result.not_checked),
        *result.notes,
    ]


def designed_layout(result: Designed) -> Layout:
    ratio = f"a ratio of {result.chosen.ratio:.4g}"
    if result.chosen.ratio != result.ratio:
        ratio = f"a ratio of {result.chosen.ratio:.3f} for the {result.ratio:g} asked"
    duty = f"{result.torque_nm:g} N·m at {result.speed_rpm:g} rpm"
    if result.duty:
        duty = f"load cases of up to {result.torque_nm:g} N·m"
    notes = [
        *design_verdict(result),
        f"Its flanks are for {describe_service(result.optimum)}.",
        *optimum_notes(result.optimum),
    ]
    blocks = [sizes_block(result), *optimum_blocks(result.optimum)]
    return Layout(f"{result.name}: {ratio}, and {duty}", blocks, result.warnings, notes)
