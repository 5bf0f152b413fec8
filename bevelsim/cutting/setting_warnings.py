"""Settings that mesh still get a warning if they do not cut the gear that [pair] and the blank describe."""

from typing import NamedTuple

import numpy as np

from bevelsim.contact.flank import Flank
from bevelsim.contact.flank_angles import angles_without_relief
from bevelsim.contact.teeth import Tooth
from bevelsim.cutting.milling import MilledFlank
from bevelsim.cutting.processes import machine_process
from bevelsim.cutting.setting_checks import IF_PAIR_WAS_EDITED
from bevelsim.gearset.blank import Blank
from bevelsim.notices import Notice

MOST_ROOT_ERROR = 0.5  # modules. Real root lines sag and lean by about a tenth of a module


class _Figure(NamedTuple):
    """This is a figure of [pair], as stated and as cut."""

    name: str  # for programs
    words: str
    stated: float
    cut: float
    allowed: float  # the difference that gets no warning
    unit: str


def stated_against_cut(gear: Tooth) -> list[Notice]:
    """Warn if [pair] is not the gear that the settings cut. The rating goes by [pair]."""
    faults = [figure for figure in _figures(gear) if abs(figure.cut - figure.stated) > figure.allowed]
    if not faults:
        return []
    words = ", and ".join(
        f"{fault.words} is {fault.stated:g}{fault.unit}, but the gear is cut with {fault.cut:.1f}{fault.unit}"
        for fault in faults
    )
    text = f"In [pair], {words}. So the rating is of a gear that does not exist. {IF_PAIR_WAS_EDITED}."
    stated = {fault.name: fault.stated for fault in faults}
    cut = {fault.name: float(fault.cut) for fault in faults}
    return [Notice(text, "pair_differs_from_cut", stated=stated, cut=cut)]


def _figures(gear: Tooth) -> list[_Figure]:
    """Measure the gear's spiral angle, cutter radius and pressure angles as they are cut."""
    blank = gear.blank
    pair = blank.pair
    flanks = (gear.concave, gear.convex)
    angles = {flank.side: angles_without_relief(blank, flank) for flank in flanks}
    spiral_angle, pressure_angle = np.mean(list(angles.values()), axis=0)
    spiral_angle += blank.pinion.spiral_angle - blank.gear.spiral_angle  # [pair] states the pinion's
    radius = float(np.mean([flank.settings.point_radius for flank in flanks]))
    figures = [
        _Figure("spiral_angle", "spiral_angle", pair.spiral_angle, spiral_angle, 0.9, "°"),
        _Figure(
            "cutter_radius", "cutter_radius", blank.cutter_radius, radius, 0.03 * blank.cutter_radius, " mm"
        ),
    ]
    if not pair.corrected_blades:
        allowed = 0.4 + machine_process(blank, gear.concave.settings).pressure_angle_shift()
        return [
            *figures,
            _Figure("pressure_angle", "pressure_angle", pair.pressure_angle, pressure_angle, allowed, "°"),
        ]
    for name, side in (("drive", "convex"), ("coast", "concave")):
        stated = round(blank.pressure_angle("gear", side), 2)
        words = f"the {name} side's pressure_angle with corrected_blades"
        figures.append(_Figure(f"{name}_pressure_angle", words, stated, angles[side].pressure, 0.4, "°"))
    return figures


def root_error(blank: Blank, flank: Flank) -> float:
    """Give the height of the blade's tip above the blank's root cone where it is furthest off, in mm."""
    assert isinstance(flank, MilledFlank)
    errors = flank.root_points(flank.stations)[:, -1] - blank.member(flank.member).root_height(flank.stations)
    return float(errors[np.argmax(np.abs(errors))])


def root_warnings(blank: Blank, flank: Flank) -> list[Notice]:
    """Warn of a slot that is so shallow that the mate's tip would strike its bottom, or that is far too deep."""
    module = blank.pair.module
    error = root_error(blank, flank)
    if error > max(*blank.clearances.values(), 0.1 * module):
        where = "above"
    elif error < -MOST_ROOT_ERROR * module:
        where = "below"
    else:
        return []
    text = (
        f"The blade of the {flank.member}'s {flank.side} flank cuts {abs(error):.2g} mm {where} the root line. "
        "Check its sliding_base, tilt and swivel, and the depths."
    )
    return [Notice(text, "blade_off_root_line", member=flank.member, side=flank.side, height_mm=error)]
