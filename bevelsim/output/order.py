"""The order tells a supplier what to make, and what the gears must show on the tester. It invents nothing."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from bevelsim.analysis.result import middle_of_mark
from bevelsim.analysis.view import ContactView
from bevelsim.assembly.moves import decimals
from bevelsim.cutting.cuttable import describe_fault
from bevelsim.exchange.result import Settings
from bevelsim.fatigue.result import DutyRating
from bevelsim.files.reading import PathName
from bevelsim.gearset.gear_set import GearSet, duty_of
from bevelsim.gearset.model import MEMBERS
from bevelsim.gearset.supplier import Order
from bevelsim.output.canvas import drawing
from bevelsim.output.layout import Block, fixed
from bevelsim.output.page import Picture, Section, picture, write_page
from bevelsim.output.report_parts import data_sheet_sections
from bevelsim.output.tables.fatigue import duty_verdict
from bevelsim.output.tooth_plot import draw_patterns
from bevelsim.rating.materials import material_of

OPEN = "OPEN"
_FLANKS = {"concave": "Drive side (gear convex)", "convex": "Coast side (gear concave)"}


class Mark(NamedTuple):
    """This is the mark of one position on the tester, at no load."""

    position: str  # "Toe", "Mean" or "Heel"
    view: ContactView


class OrderData(NamedTuple):
    settings: Settings
    gears: GearSet  # as the user has stated it
    marks: dict[str, list[Mark]]  # by the pinion's flank
    compound_mm: float
    remarks_on_marks: list[str]
    duty: DutyRating | None = None  # over the set's load cases


class _Item(NamedTuple):
    """This is one line of the order, with the key that states it."""

    name: str
    key: str
    cells: tuple[str, ...]  # one for each member, or one for the pair


def _of_members(name: str, key: str, value_of: Callable[[str], Any], form: str = "{}") -> _Item:
    values = [value_of(member) for member in MEMBERS]
    return _Item(name, key, tuple(OPEN if value is None else form.format(value) for value in values))


def _member_items(data: OrderData) -> list[_Item]:
    gears = data.gears
    duty = duty_of(gears)
    order = gears.order or Order()
    length = f"{{:.{decimals(gears)}f}} mm"

    def stated(name: str, key: str, form: str) -> _Item:
        return _of_members(name, key, lambda member: getattr(gears.member(member), key), form)

    def treatment(member: str) -> str | None:
        return duty.of("material", member)

    items = [
        _of_members("Steel", "steel in [order]", lambda member: getattr(order.steel, member, None)),
        _of_members("Heat treatment", "material in [rating]", treatment),
    ]
    if not duty.is_iso:
        items.append(
            _of_members("AGMA grade of the material", "grade in [rating]", lambda m: duty.of("grade", m))
        )
    if any(treatment(member) in (None, "carburized") or gears.member(member).has_case for member in MEMBERS):
        items += [
            stated("Surface hardness", "surface_hardness_hv", "{:.0f} HV"),
            stated("Core hardness", "core_hardness_hv", "{:.0f} HV"),
            stated("Case depth to 550 HV", "case_depth", "{:.2f} mm"),
        ]
    else:
        items.append(
            _of_members(
                "Hardness", "hardness_hb in [rating]", lambda m: duty.of("hardness_hb", m), "{:.0f} HB"
            )
        )
    return [*items, stated("Mounting distance", "mounting_distance", length), stated("Bore", "bore", length)]


def _pair_items(data: OrderData) -> list[_Item]:
    gears = data.gears
    duty = duty_of(gears)
    order = gears.order or Order()
    accuracy = order.accuracy
    if accuracy is None and "accuracy" in duty.model_fields_set:
        accuracy = f"AGMA Qv {duty.accuracy}"
    places = decimals(gears)
    most = f"{order.greatest_backlash:.{places}f} mm" if order.greatest_backlash else None
    off_centre = f"±{order.mark_tolerance:.2g} mm" if order.mark_tolerance else None
    texts = (
        ("Accuracy", "accuracy in [order]", accuracy),
        ("Finishing", "finishing in [order]", order.finishing),
        ("Least backlash, outer normal", "", f"{data.settings.pair.backlash:.{places}f} mm"),
        ("Greatest backlash", "greatest_backlash in [order]", most),
        ("A mark's centre may be off by", "mark_tolerance in [order]", off_centre),
    )
    return [_Item(name, key, (text or OPEN,)) for name, key, text in texts]


def _taken_for_granted(data: OrderData) -> list[str]:
    """Say what the calculations assume of the items that are open, and what a duty needs of them."""
    duty = duty_of(data.gears)
    assumed = []
    if any(duty.of("material", m) is None or not (duty.is_iso or duty.of("grade", m)) for m in MEMBERS):
        steels = (material_of(duty, member) for member in MEMBERS)
        names = dict.fromkeys(each.name if duty.is_iso else str(each) for each in steels)
        assumed.append(f"a material that is {' and '.join(names)}")
    if not duty.is_iso and "accuracy" not in duty.model_fields_set:
        assumed.append(f"an accuracy of Qv {duty.accuracy}, whatever is ordered here")
    if duty.is_iso and duty.pitch_deviation_um is None:
        assumed.append("a usual pitch deviation")
    notes = [f"The rating assumes {', and '.join(assumed)}. Poorer gears carry less."] if assumed else []
    return notes + _needed_case(data)


def _needed_case(data: OrderData) -> list[str]:
    """Say how deep a case the duty needs, and what speaks against that figure."""
    if not (data.duty and data.duty.case_depth_needed_mm):
        return []
    depths = {member: depth for member, depth in vars(data.duty.case_depth_needed_mm).items() if depth}
    if not depths:
        return []
    needs = " and ".join(f"{depth:g} mm on the {member}" for member, depth in depths.items())
    notes = [f"Against flank fracture the duty needs a case of {needs}."]
    for check in data.settings.cutting_checks:
        if check.name == "least_top_land" and depths.get(check.member, 0) > check.value:
            notes.append(
                f"That is more than the {check.member}'s top land of {check.value:.2f} mm, so its tips would be "
                "hardened through. Ask whether they can be masked, or take a larger set."
            )
    return notes + [warning for warning in data.duty.warnings if warning.code == "fracture_range"]


def _describe_pair(settings: Settings) -> str:
    pair = settings.pair
    kind = "hypoid" if pair.offset else "spiral bevel"
    hand = f" The pinion is {settings.pinion.hand}-handed."
    if pair.is_straight:
        kind, hand = "straight bevel", ""
    offset = f" and an offset of {pair.offset:g} mm" if pair.offset else ""
    return (
        f"One pair of {kind} gears: {pair.pinion_teeth} and {pair.gear_teeth} teeth of module {pair.module:.5g}, "
        f"a ratio of {pair.gear_teeth / pair.pinion_teeth:.3f}, "
        f"at a shaft angle of {pair.shaft_angle:g}°{offset}.{hand}"
    )


def _terms_section(data: OrderData) -> list[Section]:
    of_members = _member_items(data)
    of_pair = _pair_items(data)
    blocks = [
        Block(
            "Each member", "lll", [(item.name, *item.cells) for item in of_members], ("", "Pinion", "Gear")
        ),
        Block("The pair", "ll", [(item.name, *item.cells) for item in of_pair]),
    ]
    keys = [item.key for item in (*of_members, *of_pair) if OPEN in item.cells]
    lead = [_describe_pair(data.settings)]
    notes = _taken_for_granted(data)
    if keys:
        items = f"{len(keys)} items marked {OPEN} are" if len(keys) > 1 else f"item marked {OPEN} is"
        lead.append(f"The {items} not stated, and must be agreed before the gears are made.")
        notes.append(
            "To close the open items, give these keys in the set's file, and run `bevelsim settings --report`: "
            f"{'; '.join(keys)}. A key without a table belongs in [pinion] and [gear]."
        )
    if data.gears.order and data.gears.order.remarks:
        notes.insert(0, f"Remarks: {data.gears.order.remarks}")
    return [
        Section("Order", notes=lead, warnings=_doubts(data), is_lead=True),
        Section("", blocks, notes=notes),
    ]


def _doubts(data: OrderData) -> list[str]:
    """List what should stop the order from being sent as it is."""
    doubts: list[str] = [each for each in data.settings.warnings if each.code != "beyond_cutting_limits"]
    if faults := [describe_fault(check) for check in data.settings.cutting_checks if not check.holds]:
        doubts.append(f"Confirm that this can be cut: {'; '.join(faults)}.")
    if data.duty and (not data.duty.passes or data.duty.other_risks):
        doubts.append(f"{duty_verdict(data.duty)[0]} `bevelsim duty` has the figures.")
    return doubts


def _marks_block(drive: str, marks: Sequence[Mark], settings: Settings) -> Block:
    places = decimals(settings.gears)
    face = settings.gear.face_width
    rows = []
    for position, view in marks:
        result = view.result
        mark = result.marking
        errors = result.misalignment
        x, y = middle_of_mark(result)
        sizes = (fixed(face * x, 1), fixed(face * mark.length, 1), f"{y:.0%}")
        rows.append(
            (position, fixed(errors.E, places), fixed(errors.P, places), *sizes, fixed(result.te_arcsec, 0))
        )
    header = ("", "V\nmm", "H\nmm", "Centre from\nthe toe, mm", "Length\nmm", "Centre's\nheight", "Error\n″")
    return Block(_FLANKS[drive], "l" + "r" * 6, rows, header)


def _marks_picture(marks: dict[str, list[Mark]]) -> Picture:
    with drawing((9.6, 1.9 * len(marks)), "", None, show=False) as figure:
        panels = draw_patterns(figure, [[mark.view for mark in own] for own in marks.values()])
        for row, (drive, own) in zip(panels, marks.items(), strict=True):
            for axes, mark in zip(row, own, strict=False):
                axes.set_title(f"{_FLANKS[drive]}: {mark.position.lower()}", fontsize=8.5)
        return picture(figure, "The marks on both flanks of the gear, in each position on the tester")


def _tester_section(data: OrderData) -> Section:
    notes = [
        f"These are the gear's marks at no load, in compound {1000 * data.compound_mm:.2g} µm thick. The mean position "
        "is at the mounting distances. V moves the pinion's axis to the side that raises its spiral angle, and H "
        "draws the pinion out, away from the gear's axis. A centre lies midway between the mark's ends. "
        "The height counts from the working depth to the tip, "
        "and the error is the transmission error from peak to peak.",
        *data.remarks_on_marks,
    ]
    blocks = [_marks_block(drive, marks, data.settings) for drive, marks in data.marks.items()]
    return Section("On the tester", blocks, [_marks_picture(data.marks)] if data.marks else [], notes)


def order_sections(data: OrderData) -> list[Section]:
    """Give the terms, the tester's marks, and the data sheet in a shop's digits."""
    sheet, *rest = data_sheet_sections(data.settings, for_shop=True)
    return [*_terms_section(data), _tester_section(data), sheet._replace(starts_page=True), *rest]


def write_order(data: OrderData, path: PathName, appendix: Sequence[Section] = ()) -> None:
    """Write the page. The `appendix` is for the buyer, and shows why these are the gears."""
    sections = order_sections(data)
    if appendix:
        sections += [
            appendix[0]._replace(title="For the buyer: the verdict", starts_page=True),
            *appendix[1:],
        ]
    subtitle = f"Lengths are in mm · {datetime.date.today().isoformat()}"
    write_page(path, data.settings.name, subtitle, sections)
