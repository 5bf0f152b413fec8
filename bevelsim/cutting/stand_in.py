"""A pinion tooth without ease-off. Its compliance serves every pinion that differs from it by ease-off alone."""

from dataclasses import replace

import numpy as np

from bevelsim.contact.flank import Flank
from bevelsim.contact.flank_pair import FlankPair
from bevelsim.contact.teeth import Teeth, Tooth
from bevelsim.cutting.basic_settings import basic_settings
from bevelsim.cutting.ease_off_fit import FlankFit
from bevelsim.cutting.milling import cut_flank
from bevelsim.errors import InputError

# In modules, at mid-face. Within these, the pair's compliance is the same to about 1%.
_SAME_THICKNESS = 0.03
_SAME_FILLET = 0.1


def _conjugate_flank(teeth: Teeth, side: str) -> Flank:
    blank = teeth.blank
    own = teeth.pairs[side]
    basic = cut_flank(blank, "pinion", side, basic_settings(blank, "pinion", side), own.pinion.edge_radius)
    fit = FlankFit(FlankPair(blank, basic, own.gear))
    return fit.approach(np.zeros(len(fit.points.roll)))


def _is_alike(one: Tooth, other: Tooth) -> bool:
    blank = one.blank
    middle = len(one.concave.stations) // 2
    feet = np.array(
        [[flank.form_heights[middle] for flank in (each.concave, each.convex)] for each in (one, other)]
    )
    heights = np.linspace(feet.max() + 0.05 * blank.pair.module, blank.pinion.tip_height(blank.middle), 3)
    along = np.full(3, blank.middle)
    thicker = one.normal_thickness(along, heights) - other.normal_thickness(along, heights)
    is_as_thick = np.abs(thicker).max() < _SAME_THICKNESS * blank.pair.module
    return bool(is_as_thick and np.abs(feet[0] - feet[1]).max() < _SAME_FILLET * blank.pair.module)


def stand_in_pinion(teeth: Teeth) -> Tooth:
    """It follows from the blank and the gear alone. Where the real pinion is unlike it, that one is returned."""
    blank = teeth.blank
    try:
        concave = _conjugate_flank(teeth, "concave")
        convex = _conjugate_flank(teeth, "convex")
    except InputError:
        return teeth.pinion
    tooth = replace(teeth.pinion, concave=concave, convex=convex, turn=0.0)
    thickness = blank.pinion.mean_thickness + blank.gear.mean_thickness - teeth.gear.mean_thickness
    tooth = replace(tooth, turn=tooth.sense * tooth.excess_turn(thickness))
    return tooth if _is_alike(tooth, teeth.pinion) else teeth.pinion
