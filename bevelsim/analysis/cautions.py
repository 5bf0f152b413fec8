"""The warnings of an analysis: sentences that say what is wrong, where, and what would help."""

import numpy as np

from bevelsim.contact.mesh import Misalignment, Path, opening
from bevelsim.contact.pattern import Bearing
from bevelsim.contact.teeth import Teeth
from bevelsim.gearset.blank import Blank
from bevelsim.gearset.model import MATING_SIDE, MEMBERS
from bevelsim.gearset.virtual_gears import contact_ratios
from bevelsim.kernels.path import path_extremes

EDGE_NAMES = [f"{member}'s {edge}" for member in MEMBERS for edge in ("tip", "toe", "heel", "root")]
_LEAST_TOP_LAND = 0.1  # mean normal modules
_LEAST_CONTACT_RATIO = 1.1
_MUCH_CLIPPED = 0.25
_HIGHEST_STRESS = 4000  # MPa; hardened steel yields under about this Hertz pressure


def _stretch(flags: np.ndarray) -> str:
    if flags.all():
        return "along the whole face"
    return "at the toe" if flags[0] else "at the heel" if flags[-1] else "in mid-face"


def design_warnings(teeth: Teeth, drive: str) -> list[str]:
    """What holds however the set is assembled and loaded."""
    blank, warnings = teeth.blank, []
    for member, side in (("pinion", drive), ("gear", MATING_SIDE[drive])):
        tooth = teeth.tooth(member)
        if tooth.flank(side).undercut.any():
            warnings.append(
                f"The {member}'s {side} flank is undercut {_stretch(tooth.flank(side).undercut)}; "
                "more teeth, a larger pressure angle or a longer addendum would help."
            )
        narrow = tooth.top_land < _LEAST_TOP_LAND * blank.mean_normal_module
        if narrow.any():
            land = tooth.top_land.min()
            state = f"its top land is {land:.2g} mm" if land > 0 else "its flanks cross below the face cone"
            warnings.append(f"The {member}'s tip is pointed {_stretch(narrow)}: {state}.")
    ratios = contact_ratios(blank)
    if ratios.total < _LEAST_CONTACT_RATIO:
        warnings.append(
            f"The contact ratio is too low: {ratios.total:.2f} (profile {ratios.transverse:.2f}, face "
            f"{ratios.face:.2f}). Use deeper teeth, a wider face or a larger spiral angle."
        )
    if blank.pair.face_width > 1.001 * blank.heel / 3:
        warnings.append(f"The face width is over a third of the outer cone distance of {blank.heel:.4g} mm.")
    return warnings


def edge_warning(edge_bits: np.ndarray, is_elastic: bool) -> str:
    """For the contacts that carry on an edge."""
    bits = int(np.bitwise_or.reduce(edge_bits))
    edges = " and the ".join(name for bit, name in enumerate(EDGE_NAMES) if bits >> bit & 1)
    caveat = "" if is_elastic else ", where the true pressure is higher than Hertz's"
    return f"Edge contact: the teeth first touch on the {edges}{caveat}."


def tip_warnings(teeth: Teeth, lines: np.ndarray) -> list[str]:
    """For the slices of the elastic model."""
    peak = lines.ravel()[lines["pressure"].argmax()]
    if peak["pressure"] < 1.05 * lines["pressure_off_tips"].max():
        return []
    member = "gear" if peak["edge_side"] > 0 else "pinion"
    return [
        f"The contact stress peaks on the {member}'s tip, so it depends on the tip_rounding of "
        f"{teeth.tooth(member).tip_rounding:.3g} mm that is assumed."
    ]


def pattern_warnings(bearing: Bearing) -> list[str]:
    ends = [end for end, gap in (("toe", bearing.x_min), ("heel", 1 - bearing.x_max)) if gap < 0.005]
    # A sound pattern may reach the tip. One that runs off has its centre there too.
    if bearing.y > 0.75 or bearing.y < 0.33:
        ends.append("gear's tip" if bearing.y > 0.5 else "pinion's tip, low on the gear")
    return [f"The pattern runs off the tooth at the {' and the '.join(ends)}."] if ends else []


def load_warnings(contacts: np.ndarray, tooth_length: float, is_elastic: bool) -> list[str]:
    """For the contacts that carry load."""
    warnings, loads = [], contacts["load"]
    clipped = contacts["clipped"][loads > 0.6 * loads.max()].max()
    if clipped > _MUCH_CLIPPED:
        warnings.append(
            f"An edge cuts {clipped:.0%} off a heavily loaded contact ellipse, so the contact stress is understated."
        )
    if not is_elastic and 2 * contacts["semi_major"].max() > 1.2 * tooth_length:
        warnings.append(
            "The flanks are nearly conjugate at this load, so their contact is taken as a line along the "
            "whole tooth; where an edge cuts that line short, the contact stress is understated."
        )
    if contacts["pressure"].max() > _HIGHEST_STRESS:
        warnings.append(f"The contact stress is over {_HIGHEST_STRESS} MPa: even hardened steel would yield.")
    return warnings


def path_warnings(teeth: Teeth, drive: str, path: Path) -> list[str]:
    warnings, flanks = [], teeth.pairs[drive]
    jump, *depths = path_extremes(path.mesh, path.contacts, flanks.form_lines)
    if jump > teeth.blank.pair.face_width / 5:
        warnings.append(
            "The flanks are flat or hollow along their length, so the point of first touch jumps. "
            "More lengthwise crowning would steady it."
        )
    for flank, depth in zip((flanks.pinion, flanks.gear), depths, strict=True):
        if depth > 0.02 * teeth.blank.pair.module:
            warnings.append(
                f"The contact reaches {depth:.2g} mm into the {flank.member}'s root fillet, "
                "where the real teeth would interfere."
            )
    return warnings


def assembly_warnings(blank: Blank, errors: Misalignment, backlash: float) -> list[str]:
    warnings = []
    if backlash < 1e-5 * blank.pair.module:
        overlap = f"overlap by {-backlash:.3f} mm" if backlash < -5e-4 else "touch on both sides"
        warnings.append(f"There is no backlash: the teeth {overlap}, and the set would bind.")
    if any(opening(blank, errors, end) < -blank.clearance(end) for end in (blank.toe, blank.heel)):
        warnings.append("The members are so deep in mesh that a tip strikes the mate's root.")
    return warnings


def merged_warnings(by_case: dict[str, list[str]], solved: int) -> list[str]:
    """Each warning of several cases once. It names its cases unless it holds for all that were solved."""
    holds_for: dict[str, list[str]] = {}
    for case, warnings in by_case.items():
        for warning in warnings:
            holds_for.setdefault(warning, []).append(case)
    merged = []
    for warning, cases in holds_for.items():
        names = "; ".join(cases)
        merged.append(warning if len(cases) == solved else f"{names[0].upper()}{names[1:]}: {warning}")
    return merged
