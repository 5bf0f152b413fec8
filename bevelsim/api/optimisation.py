"""`optimize` and `design`. SciPy's optimisers load only when they are called."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bevelsim.analysis.case import checked_speed, checked_working_torque
from bevelsim.analysis.duty_cases import DutyCase, chosen_cases, numbered_cases
from bevelsim.analysis.prepared import prepare
from bevelsim.api.geometry import process_tables
from bevelsim.errors import InputError
from bevelsim.files.fields import LengthArgument, length
from bevelsim.files.reading import PathName, checked_range, checked_workers, validate
from bevelsim.files.writing import check_new, check_writable, protect_inputs, write_text
from bevelsim.gearset import storage
from bevelsim.gearset.duty import Duty
from bevelsim.gearset.gear_set import GearSet, duty_of
from bevelsim.gearset.inches import small_lengths_in_inches
from bevelsim.gearset.load_cases import CasesSource, checked_cases
from bevelsim.gearset.model import SIDES
from bevelsim.gearset.storage import GearSetSource, load
from bevelsim.mechanics import power_kw
from bevelsim.notices import Notice
from bevelsim.optimisation.like import tables_like
from bevelsim.optimisation.result import Designed, Optimum
from bevelsim.optimisation.service import (
    Objective,
    Request,
    Tolerances,
    checked_objective,
    checked_tolerances,
    request_of_cases,
)
from bevelsim.tolerances.service import checked_drives, checked_torque_range

_LIGHT_LOAD = 0.3  # of a duty's torque


def optimize(
    gears: GearSetSource,
    torque: float | Sequence[float] | None = None,
    tolerance: LengthArgument | None = None,
    *,
    cases: CasesSource | None = None,
    tolerance_E: LengthArgument | None = None,
    tolerance_P: LengthArgument | None = None,
    tolerance_G: LengthArgument | None = None,
    tolerance_alpha: float | str | None = None,
    minimize: str = "stress",
    max_te: float | None = None,
    max_stress: float | None = None,
    drive: str | None = None,
    workers: int | None = None,
    output: PathName | None = None,
) -> Optimum:
    """The flanks whose worst case, over the loads and a tolerance range, is best.

    Args:
        gears: A gear set, the path of its file, or the name of a shipped set. Its blank and its process are kept.
        torque: The pinion's least and most, in N·m; or just one. An overload of [rating] is one more case.
        tolerance: The ± of each of E, P and G, in mm. Without it, 0.0125 modules are assumed.
        cases: Without a torque, load cases as for `duty`, each with its own goal and limits. The default is the
            file's own.
        tolerance_E: The ± of E alone, in mm.
        tolerance_P: The same of P.
        tolerance_G: The same of G.
        tolerance_alpha: The ± of the shaft angle, in degrees. The default is 0.
        minimize: "stress" for the peak stress, edges included, or "te" for the transmission error.
        max_te: A limit of the transmission error, in seconds of arc. A case's own overrules it.
        max_stress: A limit of the peak stress, in MPa. A case's own overrules it.
        drive: With a torque, the loaded side as for `analyze`, or "both". The default is the drive side, or
            both if [rating] says that the load reverses.
        workers: Processes on this machine. The default is one for each core, and the result is the same.
        output: A TOML file to write the complete gear set to.

    Returns:
        The worst figures `before` and `after`, the latter by the `elastic` model too, and those of each of the
        `cases`. `meets_limits` says whether all limits hold, `front` is the Pareto front of stress and transmission
        error, and `gears` is the new set.
    """
    from bevelsim.optimisation.optimum import best_flanks

    objective = checked_objective(minimize, max_stress, max_te)
    tolerances = checked_tolerances(tolerance, tolerance_E, tolerance_P, tolerance_G, tolerance_alpha)
    workers = checked_workers(workers)
    protect_inputs(output, gears, cases)
    check_writable(output)
    gear_set = load(gears)
    table, unused = chosen_cases(gear_set, cases, torque is not None)
    if table:
        request, ignored = _request_of_cases(table, objective, tolerances, drive=drive)
    else:
        torques = checked_torque_range("torque", torque)
        checked_working_torque(torques[1])
        request = Request((), torques, _drives(drive, duty_of(gear_set)), objective, tolerances)
        ignored = []
    result = best_flanks(prepare(gear_set), request, workers)
    if output is not None:
        write_text(output, storage.to_toml(result.gears))
    lengths = {
        "tolerance": tolerance,
        "tolerance_E": tolerance_E,
        "tolerance_P": tolerance_P,
        "tolerance_G": tolerance_G,
    }
    doubts = small_lengths_in_inches(gear_set, lengths)
    return replace(result, warnings=doubts + unused + ignored + result.warnings)


def _drives(drive: str | None, duty: Duty) -> tuple[str, ...]:
    """Check `drive`. Without one, both sides are loaded if the duty reverses."""
    if drive is None:
        drive = "both" if duty.reversing else "concave"
    return checked_drives(drive)


def _request_of_cases(
    table: list[DutyCase], objective: Objective, tolerances: Tolerances, **of_a_torque: object
) -> tuple[Request, list[Notice]]:
    """Refuse the arguments that only go with a torque, and warn of a goal that the cases overrule."""
    for name, value in of_a_torque.items():
        if value is not None:
            raise InputError(
                f"{name}: it goes with a torque; load cases have their own sides, torques, speeds and hours"
            )
    warnings = []
    if objective.minimize != "stress" and any(case.given.minimize for case in table):
        text = "The load cases name their own goals, so minimize is not used; put it into each case that it is for."
        warnings.append(Notice(text, "goal_unused"))
    return request_of_cases(table, objective, tolerances), warnings


def design(
    ratio: float,
    torque: float | None = None,
    speed: float | None = None,
    tolerance: LengthArgument | None = None,
    *,
    power: float | None = None,
    cases: CasesSource | None = None,
    like: GearSetSource | None = None,
    tolerance_E: LengthArgument | None = None,
    tolerance_P: LengthArgument | None = None,
    tolerance_G: LengthArgument | None = None,
    tolerance_alpha: float | str | None = None,
    least_torque: float | None = None,
    max_diameter: LengthArgument | None = None,
    rating: dict[str, Any] | None = None,
    minimize: str = "stress",
    max_te: float | None = None,
    max_stress: float | None = None,
    drive: str | None = None,
    formate: bool = False,
    completing: bool = False,
    corrected_blades: bool = True,
    name: str = "",
    workers: int | None = None,
    output: PathName | None = None,
    overwrite: bool = False,
    **pair: Any,
) -> Designed:
    """The smallest gear set that passes the rating for a duty, with optimised flanks.

    Args:
        ratio: The gear's teeth over the pinion's, from 1 to 10. It is met within 2%.
        torque: The pinion's, in N·m.
        speed: The pinion's, in rpm.
        tolerance: The ± of each of E, P and G, in mm. Without it, 0.0125 modules are assumed.
        power: In place of the torque, in kW.
        cases: In place of the torque and the speed, load cases as for `duty`. The default is those of `like`.
        like: A gear set or its file, whose [rating], [lubrication], [mounting], [cutting], [order], materials and
            load cases the new one takes.
        tolerance_E: As for `optimize`, in mm.
        tolerance_P: As for `optimize`, in mm.
        tolerance_G: As for `optimize`, in mm.
        tolerance_alpha: As for `optimize`, in degrees.
        least_torque: The lightest load that the flanks are optimised for, in N·m; by default 30% of `torque`.
        max_diameter: The most that the gear may measure outside, in mm.
        rating: Keys of the [rating] table, such as the material, the life and the shocks. They overrule `like`.
        minimize: As for `optimize`.
        max_te: As for `optimize`, in seconds of arc.
        max_stress: As for `optimize`, in MPa.
        drive: As for `optimize`.
        formate: Whether the gear is Formate, and not generated.
        completing: Whether one set-up cuts both flanks of the pinion.
        corrected_blades: As for `new`.
        name: The title of its tables and figures.
        workers: As for `optimize`.
        output: A TOML file to write the complete gear set to.
        overwrite: Whether `output` may replace a file.
        **pair: Keys of [pair] that are fixed, in mm and degrees: any of the teeth, `module`, `face_width`,
            `spiral_angle` and `cutter_radius`, and others such as `offset`, `shaft_angle` or `method`.

    Returns:
        The `chosen` size, its `runners_up`, the `optimum` of its flanks, and the complete set as `gears`.
        Its `report` writes the order for a supplier.
    """
    from bevelsim.optimisation.design import checked_fixed_pair, design_set
    from bevelsim.optimisation.draft import Specification

    ratio = checked_range("ratio", ratio, 1, 10)
    objective = checked_objective(minimize, max_stress, max_te)
    tolerances = checked_tolerances(tolerance, tolerance_E, tolerance_P, tolerance_G, tolerance_alpha)
    diameter = None if max_diameter is None else checked_range("max_diameter", max_diameter, 1, 1e5, length)
    fixed = checked_fixed_pair(pair | {"corrected_blades": corrected_blades})
    workers = checked_workers(workers)
    protect_inputs(output, like, cases)
    check_new(output, overwrite)
    check_writable(output)

    model = None if like is None else load(like)
    tables, warnings = tables_like(model, "offset" in fixed) if model else ({}, [])
    for member, process in process_tables(formate, completing).items():
        tables[member] = tables.get(member, {}) | process
    duty = _duty(tables.get("rating", {}), rating)
    table, unused = _design_cases(model, duty, cases, has_torque=torque is not None or power is not None)
    if table:
        of_a_torque = {"speed": speed, "least_torque": least_torque, "drive": drive}
        of_a_torque["life_hours"] = (rating or {}).get("life_hours")
        request, ignored = _request_of_cases(table, objective, tolerances, **of_a_torque)
        warnings += ignored
        speed = max(table, key=lambda case: case.given.torque).speed
        tables["load_case"] = [case.given.model_dump(exclude_unset=True) for case in table]
        tables.get("mounting", {}).pop("duty", None)
        tables["rating"] = duty.model_dump(exclude_unset=True)
    else:
        speed = _design_speed(speed, duty)
        most = _design_torque(torque, power, speed)
        least = _LIGHT_LOAD * most if least_torque is None else least_torque
        torques = checked_torque_range("least_torque", (least, most))
        request = Request((), torques, _drives(drive, duty), objective, tolerances)
        tables["rating"] = duty.model_dump(exclude_unset=True) | {"speed_rpm": speed}

    rated = SIDES if duty.reversing and not table else request.drives
    specification = Specification(ratio, request, rated, diameter, fixed, tables | {"name": name})
    result = design_set(specification, speed, workers)
    if output is not None:
        write_text(output, storage.to_toml(result.gears))
    return replace(result, warnings=warnings + unused + result.warnings)


def _duty(of_model: dict[str, Any], rating: dict[str, Any] | None) -> Duty:
    """Lay the argument `rating` over the [rating] of another set."""
    own = validate(Duty, {} if rating is None else rating, "rating").model_dump(exclude_unset=True)
    overruled = {"life_hours", "cycles"} if own.keys() & {"life_hours", "cycles"} else set()
    return validate(Duty, {key: of_model[key] for key in of_model.keys() - overruled} | own, "rating")


def _design_cases(
    model: GearSet | None, duty: Duty, cases: CasesSource | None, has_torque: bool
) -> tuple[list[DutyCase], list[Notice]]:
    """Choose between the argument `cases`, those of the set that the new one is like, and a torque."""
    if cases is not None and has_torque:
        raise InputError("cases: give either load cases or a torque, not both")
    if model:
        return chosen_cases(model.model_copy(update={"rating": duty}), cases, has_torque)
    if cases is None and not has_torque:
        raise InputError("give a torque (--torque), a power (--power) or a table of load cases (--cases)")
    return ([] if cases is None else numbered_cases(checked_cases(cases), duty.speed_rpm)), []


def _design_speed(speed: float | None, duty: Duty) -> float:
    if speed is None and not duty.states_speed:
        raise InputError("speed: give the pinion's (--speed), which the rating needs")
    return checked_speed(speed) or duty.speed_rpm


def _design_torque(torque: float | None, power: float | None, speed: float) -> float:
    """Give the pinion's torque in N·m, from itself or from a power in kW at a speed in rpm."""
    if power is None:
        return checked_working_torque(torque)
    if torque is not None:
        raise InputError("power: give either a power or a torque, not both")
    return float(f"{checked_range('power', power, 1e-6, 1e6) / power_kw(1, speed):.5g}")
