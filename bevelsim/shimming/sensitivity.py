"""How the pattern answers to each error: the pattern chart and the V-H check."""

import math

import numpy as np

from bevelsim.analysis.result import backlash_at_rest
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.files.fields import MM_PER_INCH
from bevelsim.shimming.fitting import fit
from bevelsim.shimming.result import Chart, ChartEntry, Rolled, Sensitivity, TesterSetting, VHCheck
from bevelsim.shimming.tester import DRIVE_OF, Tester
from bevelsim.shimming.wording import offset_move, pattern_words, shim_move

_PLAIN_TO_SEE = 0.17  # a shift of the pattern's centre


def _rates(tester: Tester) -> np.ndarray:
    """Of each reading with each error, over shifts small enough to be linear."""
    steps = 0.004 * tester.scales
    return np.array([tester.read(step) - tester.read(-step) for step in np.diag(steps)]) / (
        2 * steps[:, None]
    )


def _round_size(tester: Tester, rates: np.ndarray) -> float:
    """A round error, in the file's unit, that moves the pattern plainly."""
    unit = MM_PER_INCH if tester.design.gears.units == "inch" else 1
    size = min(_PLAIN_TO_SEE / np.hypot(rates[0:4:2], rates[1:4:2]).max(), 0.06 * tester.module) / unit
    decade = 10.0 ** math.floor(math.log10(size))
    return round(
        unit * decade * min((1, 2, 3, 5, 10), key=lambda digit: abs(math.log(digit * decade / size))), 9
    )


def pattern_chart(tester: Tester) -> Chart:
    gears = tester.design.gears
    rates = _rates(tester)
    entries = []
    for key in "PGE":
        index = Misalignment._fields.index(key)
        size = _round_size(tester, rates[index])
        for error in (-size, size):
            rolls = [tester.roll(error * np.eye(4)[index], flank) for flank in DRIVE_OF]
            centres = tester.wanted[:4].reshape(2, 2)
            looks = [
                pattern_words(r.pattern.x - x, r.pattern.y - y)
                for r, (x, y) in zip(rolls, centres, strict=True)
            ]
            correction = offset_move(gears, -error) if key == "E" else shim_move(gears, key, -error)
            entries.append(ChartEntry(key, error, Rolled.of(*rolls), looks[0], looks[1], correction, rolls))
    sensitivities = {
        key: Sensitivity(*row) for key, row in zip(Misalignment._fields, rates.tolist(), strict=True)
    }
    ideal = [tester.roll(np.zeros(4), flank) for flank in DRIVE_OF]
    return Chart(
        gears.title,
        tester.torque,
        Rolled.of(*ideal),
        entries,
        sensitivities,
        tester.design.all_warnings,
        ideal,
    )


def vh_check(tester: Tester, toe: float, heel: float) -> VHCheck:
    """E and P that put the pattern's centre at x = `toe` and `heel`, at the height that it has without errors."""
    warnings = list(tester.design.all_warnings)

    def setting(flank: str, end: str, x: float, y: float) -> TesterSetting:
        def misses_at(errors: np.ndarray) -> np.ndarray:
            pattern = tester.roll(errors, flank).pattern
            return np.array([pattern.x - x, pattern.y - y]) / 0.01

        found = fit(tester, misses_at, np.zeros(4), [0, 1])
        result = tester.roll(found.errors, flank)
        place = f"At the {end} of the gear's {flank.removeprefix('gear_')} flank"
        if np.abs(found.misses).max() > 1:
            warnings.append(
                f"{place}, the centre gets only to x = {result.pattern.x:.2f}, y = {result.pattern.y:.2f}."
            )
        if backlash_at_rest(result) <= 0:
            warnings.append(
                f"{place}, there is no backlash at G = 0; backing the gear out will move the pattern a little."
            )
        E, P = found.errors[:2].tolist()
        return TesterSetting(E, P, result.pattern.x, result.pattern.y, backlash_at_rest(result))

    convex, concave = (
        {end: setting(flank, end, x, y) for end, x in (("toe", toe), ("heel", heel))}
        for flank, y in zip(DRIVE_OF, tester.wanted[1:4:2], strict=True)
    )
    return VHCheck(tester.design.gears.title, convex, concave, warnings, tester.design.gears.units)
