"""Synthesis of one pinion flank: aim at an ease-off, analyse what comes out, and correct the aim."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bevelsim.contact.flank import Flank
from bevelsim.contact.flank_pair import FlankPair
from bevelsim.contact.transmission import MOST_SWING
from bevelsim.cutting.ease_off_fit import Conjugate, FlankFit, conjugate
from bevelsim.cutting.reached import BIAS_SENSE, Reached, measure
from bevelsim.degrees import ARCSEC_PER_RADIAN, tand
from bevelsim.errors import BevelsimError, InputError
from bevelsim.gearset.model import MARKING_COMPOUND_MM, WantedContact

_ROUNDS = 12
_NATURAL_Y = 0.55  # the centroid of a centred pattern: the pinion's tip never marks the lowest strip


@dataclass(frozen=True)
class Aim:
    """An ease-off of two parabolas: one in roll for the transmission error, one across the path."""

    te_arcsec: float
    length: float
    x: float
    bias: float
    peak: float = 0.0  # roll at the top of the transmission error, in pitches from mid-path, + toward the tip


def synthesise(basic: FlankPair, wanted: WantedContact) -> Flank:
    """The pinion flank that comes nearest to the wanted contact with the gear flank of `basic`."""
    fit = FlankFit(basic)
    aim = Aim(wanted.te_arcsec, wanted.length, wanted.x, wanted.bias)
    best = None
    best_score = math.inf
    most_arcsec = MOST_SWING * basic.blank.gear.pitch_arcsec
    for _ in range(_ROUNDS):
        middle_roll, span = _path_rolls(basic, aim)
        flank = fit.approach(_ease_off(basic, fit.points, aim, middle_roll, span))
        try:
            reached = measure(basic.with_pinion(flank))
        except BevelsimError:
            aim = replace(aim, length=0.7 * aim.length, te_arcsec=1.3 * aim.te_arcsec + 1)
            continue
        misses = reached.misses(wanted)
        # y has little authority, so any y within its limit will do, and better so than with edge contact.
        score = max(misses.values()) if max(misses.values()) > 1 else max((misses | {"y": 0}).values()) / 2
        score += 0.4 * reached.edge_contact
        if score < best_score + 0.02 and reached.te_arcsec < most_arcsec:
            best = flank
            best_score = score
        corrected = _corrected(aim, wanted, reached, abs(span))
        if score < 0.05 and abs(corrected.peak - aim.peak) < 0.01:
            break
        aim = corrected
    if best is None:
        raise no_settings_found(basic.pinion.side)
    return best


def no_settings_found(side: str) -> InputError:
    return InputError(
        f"no settings were found that let the pinion's {side} flank run with the gear; undercut or too little "
        "overlap is the usual cause, so try more teeth, a larger pressure angle or a wider face"
    )


def _path_offset(flanks: FlankPair, aim: Aim, height: np.ndarray) -> np.ndarray:
    """The cone distance of the aimed path at each height of the gear."""
    along, up = flanks.blank.working_point(aim.x, _NATURAL_Y)
    return along + BIAS_SENSE[flanks.gear.side] * tand(aim.bias) * (height - up)


def _path_rolls(flanks: FlankPair, aim: Aim) -> tuple[float, float]:
    """Of the path's part on both flanks: the roll in its middle, and its pitches from root to tip."""
    blank = flanks.blank
    ys = np.linspace(0, 1, 81)
    along = _path_offset(flanks, aim, blank.working_point(aim.x + 0 * ys, ys)[1])
    xs = (along - blank.toe) / blank.pair.face_width
    on_face = (xs >= 0) & (xs <= 1)
    if on_face.sum() < 3:
        return 0.0, 1.0
    path = conjugate(flanks, xs[on_face], ys[on_face])
    tips = blank.pinion.tip_height(path.cone_distance)
    roots = flanks.pinion.lowest(path.cone_distance)
    rolls = path.roll[(path.height <= tips) & (path.height >= roots)]
    if len(rolls) < 2:
        return 0.0, 1.0
    return (rolls[0] + rolls[-1]) / 2, (rolls[-1] - rolls[0]) * blank.pinion.teeth / (2 * math.pi)


def _ease_off(flanks: FlankPair, points: Conjugate, aim: Aim, middle_roll: float, span: float) -> np.ndarray:
    blank = flanks.blank
    pitches = (points.roll - middle_roll) * blank.pinion.teeth / (2 * math.pi) - aim.peak * np.sign(span)
    across = (
        points.gear_cone_distance - _path_offset(flanks, aim, points.gear_height)
    ) / blank.pair.face_width
    profile = aim.te_arcsec / ARCSEC_PER_RADIAN * points.gear_lever * (2 * pitches) ** 2
    return profile + MARKING_COMPOUND_MM * (2 * across / aim.length) ** 2


def _corrected(aim: Aim, wanted: WantedContact, reached: Reached, span: float) -> Aim:
    def within(value: float, low: float, high: float) -> float:
        return min(max(value, low), high)

    # The peak may use half of the room that keeps both hand-overs off the edges, and more only if y needs it.
    room = max(span - 1, 0) / 4
    y_miss = wanted.y - reached.y
    needed = aim.peak + 3 * math.copysign(abs(y_miss) - 0.065, y_miss)
    peak = within(aim.peak + 3 * y_miss, -room, room)
    if (needed - peak) * y_miss > 0 and abs(needed) > room:
        peak = within(needed, -span, span)
    bias_miss = 0.0 if reached.bias is None else within(wanted.bias - reached.bias, -10, 10)
    # On a wide spiral face it is the roll parabola that ends the pattern, so that one gives a little.
    is_short = aim.length > 1.5 * wanted.length and reached.length < wanted.length - 0.02
    te_miss = wanted.te_arcsec * (0.82 if is_short else 1) - reached.te_arcsec
    return Aim(
        te_arcsec=aim.te_arcsec + within(te_miss, -aim.te_arcsec / 2, aim.te_arcsec + 2),
        length=within(aim.length * within(wanted.length / max(reached.length, 1e-3), 0.7, 1.4), 0.02, 2),
        x=within(aim.x + within(wanted.x - reached.x, -0.1, 0.1), 0.02, 0.98),
        bias=within(aim.bias + 0.7 * bias_miss, -85, 85),
        peak=peak,
    )
