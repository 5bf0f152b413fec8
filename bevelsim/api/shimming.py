"""`adjust`, `chart`, `vh` and `window`. SciPy's optimisers load only when they are called."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from bevelsim.analysis.case import DEFAULT_MODEL, checked_compound, checked_model, checked_torque
from bevelsim.analysis.design import prepare
from bevelsim.analysis.scalars import Bounds
from bevelsim.analysis.service import Service, checked_drives, checked_torque_range
from bevelsim.errors import InputError
from bevelsim.files.fields import LengthArgument, length
from bevelsim.files.reading import PathName, checked, checked_range, validate
from bevelsim.files.writing import protect_inputs
from bevelsim.gearset.inches import small_lengths_in_inches
from bevelsim.gearset.model import MARKING_COMPOUND_MM
from bevelsim.gearset.storage import GearSetSource, load
from bevelsim.result import write_report
from bevelsim.shimming.result import Adjustment, Chart, VHCheck, Window
from bevelsim.shimming.tester import Tester
from bevelsim.shimming.trials import Trial, TrialsFile, read_trials

Centre = Sequence[float | str]


def _tester(
    gears: GearSetSource, torque: float, model: str, compound: LengthArgument = MARKING_COMPOUND_MM
) -> Tester:
    thickness = checked("compound", checked_compound, compound)
    return Tester(prepare(load(gears)), checked_torque(torque), thickness, checked_model(model))


def adjust(
    gears: GearSetSource,
    gear_convex: Centre | None = None,
    gear_concave: Centre | None = None,
    backlash: LengthArgument | None = None,
    *,
    trials: PathName | Sequence[dict[str, Any]] = (),
    moved: tuple[LengthArgument, LengthArgument] | None = None,
    torque: float = 0,
    E: LengthArgument | None = None,
    shim_step: LengthArgument | None = None,
    compound: LengthArgument = MARKING_COMPOUND_MM,
    reading_error: float = 0.04,
    backlash_error: LengthArgument = 0.01,
    model: str = DEFAULT_MODEL,
) -> Adjustment:
    """From the patterns seen on the gear, the errors of the assembly and the shims that mend them.

    Args:
        gears: A gear set, the path of its file, or the name of a shipped set.
        gear_convex: The pattern's centre x, y on that flank: from 0 to 1, or toe, heel, low, high, centre.
        gear_concave: The same on the other flank. One of the two is enough.
        backlash: As measured, outer normal, in mm.
        trials: Earlier trials, in order: a file, or dictionaries with its keys.
        moved: The changes in P and G so far, in mm, when the readings above were taken.
        torque: The pinion's when the patterns were taken, in N·m.
        E: The offset in mm, if it is known.
        shim_step: The move is a whole number of these, in mm.
        compound: Thickness of the marking compound, in mm.
        reading_error: The ± of a centre that is given in figures, with 95% confidence.
        backlash_error: The same for the backlash, in mm.
        model: The load model, as for `analyze`.

    Returns:
        In mm: the estimated `errors` E, P and G, their `uncertainty`, and the `move` of P and G that mends them.
        `predicted` has the patterns and the backlash after it, and `advice` says what to do.

    Example:
        >>> seen = [bevelsim.analyze("G35", drive=drive, P=0.1) for drive in ("concave", "convex")]
        >>> convex, concave = [(each.pattern.x, each.pattern.y) for each in seen]
        >>> result = bevelsim.adjust("G35", convex, concave, backlash=seen[0].backlash_mm)
        >>> round(result.errors.P, 1), round(result.move.P, 1)
        (0.1, -0.1)
    """
    from bevelsim.shimming.shims import advise, backlash_doubts

    is_file = isinstance(trials, str | PathLike)
    taken = list(read_trials(trials) if is_file else validate(TrialsFile, {"trial": trials}).trial)  # type: ignore[arg-type]
    readings = {"gear_convex": gear_convex, "gear_concave": gear_concave, "backlash": backlash}
    if not taken or moved is not None or any(value is not None for value in readings.values()):
        if taken and moved is None:
            raise InputError(
                "moved: after earlier trials, give the changes in P and G so far, even if they are 0"
            )
        if moved is not None and (not isinstance(moved, list | tuple) or len(moved) != 2):
            raise InputError(f"moved: must be two numbers, the changes in P and G, not {moved!r}")
        taken.append(validate(Trial, readings | dict(zip("PG", moved or (0, 0), strict=True))))
    tester = _tester(gears, torque, model, compound)
    errors = (
        checked_range("reading_error", reading_error, 1e-3, 0.5),
        checked_range("backlash_error", backlash_error, 1e-4, 10, length),
    )
    offset = None if E is None else checked("E", length, E)
    step = (
        None if shim_step is None else checked_range("shim_step", shim_step, 1e-4, tester.module / 4, length)
    )
    lengths = {"E": E, "shim_step": shim_step, **dict(zip(("moved P", "moved G"), moved or (), strict=False))}
    doubts = small_lengths_in_inches(tester.design.gears, lengths) + backlash_doubts(tester, taken)
    try:
        result = advise(tester, taken, errors, offset, step)
    except InputError as error:
        raise InputError(". ".join([str(error), *doubts]).removesuffix(".")) from None
    return replace(result, warnings=doubts + result.warnings)


def chart(
    gears: GearSetSource,
    output: PathName | None = None,
    torque: float = 0,
    compound: LengthArgument = MARKING_COMPOUND_MM,
    model: str = DEFAULT_MODEL,
) -> Chart:
    """What too much and too little P, G and E look like.

    Args:
        gears: A gear set, the path of its file, or the name of a shipped set.
        output: An .html file to write the chart to, as a printable page.
        torque: The pinion's, in N·m.
        compound: Thickness of the marking compound at no load, in mm.
        model: The load model, as for `analyze`.

    Returns:
        The `wanted` patterns, `entries` with the patterns and the correction of each error, and the `sensitivities`
        per mm or degree.
    """
    from bevelsim.shimming.sensitivity import pattern_chart

    protect_inputs(output, gears)
    result = pattern_chart(_tester(gears, torque, model, compound))
    if output is not None:
        write_report(result, output)
    return result


def vh(
    gears: GearSetSource,
    toe: float = 0.25,
    heel: float = 0.75,
    torque: float = 0,
    compound: LengthArgument = MARKING_COMPOUND_MM,
    model: str = DEFAULT_MODEL,
) -> VHCheck:
    """A roll tester's V-H check: the E and P that move the pattern's centre to the toe and the heel, at mid-depth.

    Args:
        gears: A gear set, the path of its file, or the name of a shipped set.
        toe: The centre's x toward the toe, as a share of the face from 0.05 to 0.5.
        heel: The same toward the heel, from 0.5 to 0.95.
        torque: The pinion's, in N·m.
        compound: Thickness of the marking compound at no load, in mm.
        model: The load model, as for `analyze`.

    Returns:
        For `gear_convex` and `gear_concave`, at "toe" and "heel": `E`, `P` and `backlash_mm` in mm, and the
        centre's `x` and `y`.
    """
    from bevelsim.shimming.sensitivity import vh_check

    ends = checked_range("toe", toe, 0.05, 0.5), checked_range("heel", heel, 0.5, 0.95)
    return vh_check(_tester(gears, torque, model, compound), *ends)


def window(
    gears: GearSetSource,
    torque: float | None = None,
    *,
    torque_range: Sequence[float] | None = None,
    tolerance: LengthArgument | None = None,
    max_stress: float | None = None,
    max_edge_stress: float | None = None,
    max_te: float | None = None,
    min_backlash: LengthArgument = 0,
    max_backlash: LengthArgument | None = None,
    edge_contact: bool = True,
    drive: str = "concave",
    model: str = DEFAULT_MODEL,
) -> Window:
    """How far E, P, G and alpha may go, alone and together, before a limit is passed.

    Args:
        gears: A gear set, the path of its file, or the name of a shipped set.
        torque: The pinion's, in N·m.
        torque_range: In its place, the least and the most in N·m. The limits must hold at both, and midway.
        tolerance: A ± of each of E, P and G in mm, to hold against the limits.
        max_stress: The limit of the stress on the flank, in MPa.
        max_edge_stress: The limit of the stress on an edge, in MPa.
        max_te: The limit of the transmission error, in seconds of arc.
        min_backlash: In mm.
        max_backlash: In mm.
        edge_contact: Whether it is allowed.
        drive: The pinion flank that carries the load: "concave", "convex" or "both".
        model: The load model, as for `analyze`.

    Returns:
        The ranges of E, P and G in mm and of alpha in degrees, `alone` and `together`. Each has its `min` and
        `max`, and the limits that set them. With a tolerance, `tolerance.holds` says whether it is all right.

    Example:
        >>> offset = bevelsim.window("G35", torque=80, max_stress=1200).alone["E"]
        >>> offset.min < 0 < offset.max, offset.max_set_by
        (True, 'contact_stress_mpa')
    """
    from bevelsim.shimming.tolerance import LimitCheck, tolerance_window

    if (torque is None) == (torque_range is None):
        raise InputError("torque: give either a torque (--torque) or a range of them (--torque-range)")
    ends_of_range = [checked_torque(torque)] * 2 if torque_range is None else torque_range
    size = None if tolerance is None else checked_range("tolerance", tolerance, 0, 10, length)
    service = Service(
        *checked_torque_range("torque_range", ends_of_range), size or 0.0, checked_drives(drive)
    )
    model = checked_model(model)
    backlashes = {"min_backlash": min_backlash, "max_backlash": max_backlash}
    least, most = (None if each is None else checked(name, length, each) for name, each in backlashes.items())
    ends: dict[str, dict[str, float | None]] = {
        "contact_stress_off_tips_mpa" if model == "elastic" else "contact_stress_mpa": {"max": max_stress},
        "edge_stress_mpa": {"max": max_edge_stress},
        "te_arcsec": {"max": max_te},
        "edge_contact": {"max": None if edge_contact else 0},
        "backlash_mm": {"min": least, "max": most},
    }
    limits = {key: validate(Bounds, end, key) for key, end in ends.items() if set(end.values()) != {None}}
    testers = [_tester(gears, each, model) for each in service.torques]
    result = tolerance_window(LimitCheck(testers, service.drives, limits), size)
    doubts = small_lengths_in_inches(testers[0].design.gears, backlashes | {"tolerance": tolerance})
    return replace(result, warnings=doubts + result.warnings)
