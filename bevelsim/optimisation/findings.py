"""The finished flanks are run here as a whole set, and held against what was asked of them."""

import itertools
from collections.abc import Sequence

import numpy as np

from bevelsim.analysis.case import Case
from bevelsim.analysis.lubrication import lubricate
from bevelsim.analysis.prepared import PreparedSet
from bevelsim.analysis.rated import dynamic_factor, pinion_speed
from bevelsim.analysis.result import Analysis, transmission_of
from bevelsim.analysis.run import run_case
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.contact.load.kinds import LINE
from bevelsim.contact.transmission import LEAST_STEPS
from bevelsim.errors import MeshError, SolverError
from bevelsim.gearset.drive_sides import describe_side
from bevelsim.gearset.model import MATING_SIDE, MEMBERS
from bevelsim.notices import Notice
from bevelsim.optimisation.result import CaseOutcome, ErrorAgainstTorque
from bevelsim.optimisation.service import Demand, Point, Service
from bevelsim.tolerances.service import Worst, worst_of

_CURVE_TORQUES = 9
_MOST_NAMED = 3  # of the cases that miss a limit


def _run(prepared: PreparedSet, point: Point, model: str) -> Analysis:
    """Run one point, and name it in any error."""
    try:
        return run_case(prepared, point.case(model), with_rating=False)
    except (MeshError, SolverError) as error:
        raise type(error)(
            f"in “{point.demand.name}” at {point.torque:g} N·m, with the tolerances at {point.assembly}: {error}"
        ) from None


def worst_by_demand(prepared: PreparedSet, points: Sequence[Point], model: str) -> dict[Demand, Worst]:
    """Give the worst figures of each demand that these points belong to."""
    return {
        demand: worst_of([_run(prepared, point, model) for point in points if point.demand == demand])
        for demand in dict.fromkeys(point.demand for point in points)
    }


def worst_in_service(by_demand: dict[Demand, Worst], service: Service) -> Worst:
    """Join the demands' worst figures. The transmission error is that of those in which it counts."""

    def highest(name: str) -> float | None:
        return max(
            (value for each in by_demand.values() if (value := getattr(each, name)) is not None), default=None
        )

    peak = max(each.peak_stress_mpa for each in by_demand.values())
    return Worst(
        stress_mpa=peak,
        peak_stress_mpa=peak,
        flank_stress_mpa=max(each.flank_stress_mpa for each in by_demand.values()),
        edge_stress_mpa=highest("edge_stress_mpa"),
        edge_over_flank=highest("edge_over_flank"),
        te_arcsec=max(by_demand[demand].te_arcsec for demand in service.quiet),
        backlash_mm=min(each.backlash_mm for each in by_demand.values()),
        root_stress_mpa=highest("root_stress_mpa"),
    )


def scuffing(prepared: PreparedSet, points: Sequence[Point]) -> tuple[float | None, list[Notice]]:
    """Give the least safety against scuffing in one demand's heaviest points, with the oil's warnings there."""
    demand = points[0].demand
    if not (prepared.gears.lubrication and demand.torques[1]):
        return None, []
    speed, _ = pinion_speed(prepared, demand.speed)
    found = []
    for point in points:
        if point.torque == demand.torques[1]:
            solution = transmission_of(_run(prepared, point, LINE.name))
            factor = dynamic_factor(prepared, point.case(LINE.name))
            oiled, warnings = lubricate(prepared, solution, point.torque, speed, factor)
            found += [(oiled.scuffing_safety, warnings)] if oiled else []
    safety, warnings = min(found, key=lambda each: each[0], default=(None, []))
    place = f"At its worst within the tolerances, in “{demand.name}”"
    return safety, [warning.reworded(f"{place}: {warning}") for warning in warnings]


def outcome_of(demand: Demand, before: Worst, after: Worst, scuffing_safety: float | None) -> CaseOutcome:
    """Hold one demand's worst figures against its limits."""
    objective = demand.objective
    reached = {"max_stress": after.peak_stress_mpa, "max_te": after.te_arcsec}
    limits = objective._asdict()
    return CaseOutcome(
        demand.name,
        demand.drive,
        demand.torques,
        **limits,
        before=before,
        after=after,
        missed=[key for key, value in reached.items() if limits[key] and value > limits[key]],
        scuffing_safety=scuffing_safety,
    )


def limit_warnings(outcomes: Sequence[CaseOutcome]) -> list[Notice]:
    """Warn of each limit that is not met, in the first few cases that miss one."""
    warnings = []
    for case in [each for each in outcomes if each.missed][:_MOST_NAMED]:
        where = f" in “{case.name}” on the {describe_side(case.drive)}" if len(outcomes) > 1 else ""
        if "max_stress" in case.missed:
            text = (
                f"The limit of {case.max_stress:g} MPa is not met{where}: the nearest flanks have "
                f"{case.after.peak_stress_mpa:.0f} MPa. "
                "A larger set, a tighter tolerance or a looser limit of the transmission error would lower it."
            )
            warnings.append(Notice(text, "limit_not_met"))
        if "max_te" in case.missed:
            text = (
                f"The limit of {case.max_te:g}″ is not met{where}: the nearest flanks have "
                f"{case.after.te_arcsec:.3g}″. "
                "A narrower range of torque, a tighter tolerance or a larger spiral angle would lower it."
            )
            warnings.append(Notice(text, "limit_not_met"))
    return warnings


def contact_warnings(outcomes: Sequence[CaseOutcome], elastic: Worst | None) -> list[Notice]:
    """Warn of teeth that bind, and of an edge that bears more than the flank by either model."""
    warnings = []
    backlash = min(each.after.backlash_mm for each in outcomes)
    if backlash <= 0:
        text = f"At a corner of the tolerance range the teeth bind, by {-backlash:.3f} mm; give [pair] more backlash."
        warnings.append(Notice(text, "no_backlash"))
    worst = max(outcomes, key=lambda each: each.after.edge_over_flank or 0)
    if (worst.after.edge_over_flank or 0) > 1:
        where = f"“{worst.name}”" if len(outcomes) > 1 else "one case"
        text = (
            f"An edge still bears {worst.after.edge_over_flank:.2f} times the flank's stress in {where}. "
            "A tighter tolerance, a stiffer mounting or more teeth would help."
        )
        warnings.append(Notice(text, "edge_not_spared"))
    if elastic is None:
        text = "These teeth have no finite-element model, so elastic has not confirmed the figures; use more teeth."
        warnings.append(Notice(text, "elastic_not_confirmed"))
    elif (elastic.edge_over_flank or 0) > 1.1:
        text = (
            f"By the elastic model an edge bears {elastic.edge_over_flank:.2f} times the flank's stress in one case. "
            "Optimising for a slightly wider tolerance would give it more room."
        )
        warnings.append(Notice(text, "elastic_edge_loading"))
    return warnings


def lost_relief_warnings(given: PreparedSet, service: Service) -> list[Notice]:
    """Warn where a side that was not optimised has lost the file's tip relief."""
    had_relief = any(given.gears.member(member).tip_relief for member in MEMBERS)
    if len(service.drives) > 1 or not had_relief or given.gears.pair.is_straight:
        return []
    text = (
        f"The blades' relief takes the place of tip_relief, so the {describe_side(MATING_SIDE[service.drives[0]])} "
        "has lost its own; optimise both sides if that one carries load."
    )
    return [Notice(text, "tip_relief_dropped")]


def error_against_torque(before: PreparedSet, after: PreparedSet, service: Service) -> ErrorAgainstTorque:
    """Run from no load to the highest torque, with measured deflections interpolated between the cases."""
    shares = np.linspace(0, 1, _CURVE_TORQUES) ** (
        2 if service.table else 1
    )  # a table's light cases lie close
    torques = shares * service.heaviest.torques[1]

    def cases_at(torque: float, assemblies: Sequence[Misalignment]) -> list[Case]:
        cases = []
        for drive, assembly in itertools.product(service.drives, assemblies):
            demands = service.on(drive)
            known = [0, *(each.torques[1] for each in demands)]
            columns = zip(Misalignment(), *(each.errors for each in demands), strict=True)
            measured = [np.interp(torque, known, column) for column in columns]
            if torque <= known[-1]:
                cases.append(Case(torque, drive, Misalignment(*np.add(measured, assembly).tolist())))
        return cases

    def curve(prepared: PreparedSet, assemblies: Sequence[Misalignment]) -> np.ndarray:
        return np.array(
            [max(_error(prepared, case) for case in cases_at(at, assemblies)) for at in torques.tolist()]
        )

    centre = [Misalignment()]
    return ErrorAgainstTorque(
        torques,
        curve(before, centre),
        curve(before, service.corners),
        curve(after, centre),
        curve(after, service.corners),
    )


def _error(prepared: PreparedSet, case: Case) -> float:
    """Give the transmission error alone, which is quicker where no mounting has to be balanced."""
    if prepared.mounted:
        return run_case(prepared, case, with_rating=False).te_arcsec
    return prepared.solve(case, LEAST_STEPS).peak_to_peak_arcsec
