"""A load case of a table becomes a case of the analysis here, for every command that takes such a table."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from bevelsim.analysis.case import Case
from bevelsim.contact.flank_pair import Misalignment
from bevelsim.errors import BevelsimError, InputError
from bevelsim.gearset.gear_set import GearSet, duty_of
from bevelsim.gearset.load_cases import LoadCase, checked_cases
from bevelsim.notices import Notice

SLOWEST = 1e-6  # rpm: a case that stands still is run at this speed


class DutyCase(NamedTuple):
    """This is a load case with its place in its table, and with the speed of [rating] if it has none."""

    given: LoadCase
    number: int  # from 0
    speed: float  # rpm

    @property
    def name(self) -> str:
        """Give the case's name, or else its number."""
        return self.given.title(self.number)

    @property
    def hours(self) -> float:
        """Give its duration. A case that states none is refused."""
        if self.given.hours is not None:
            return self.given.hours
        if self.given.cycles is None:
            raise InputError(f"{self.given.where(self.number)}: give its hours, or the pinion's cycles")
        return self.given.cycles and self.given.cycles / (60 * self.speed)

    @property
    def cycles(self) -> float:
        """Give the pinion's turns."""
        return self.given.cycles or 60 * self.speed * self.hours

    def case(self, model: str) -> Case:
        """Give the conditions of its analysis by a load model."""
        given = self.given
        errors = Misalignment(*given.errors)
        return Case(given.torque, given.flank, errors, model=model, speed=max(self.speed, SLOWEST))

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        """Put the case's line and name before any error of this block."""
        try:
            yield
        except BevelsimError as error:
            raise type(error)(f"{self.given.where(self.number)}: {error}") from None


def duty_cases(gears: GearSet, table: Sequence[LoadCase]) -> list[DutyCase]:
    """Number the cases of a table. One without a speed gets that of the set's [rating]."""
    return numbered_cases(table, duty_of(gears).speed_rpm)


def numbered_cases(table: Sequence[LoadCase], usual_speed: float) -> list[DutyCase]:
    """Number the cases of a table. One without a speed gets the usual one, in rpm."""
    return [
        DutyCase(case, number, usual_speed if case.speed is None else case.speed)
        for number, case in enumerate(table)
    ]


def chosen_cases(gears: GearSet, cases: object, has_torque: bool) -> tuple[list[DutyCase], list[Notice]]:
    """Choose between the argument `cases`, the file's own, and a torque, which gives none. Warn of what is unused."""
    if cases is not None and has_torque:
        raise InputError("cases: give either load cases or a torque, not both")
    if cases is None and not has_torque and not gears.load_case:
        raise InputError(f"{gears.title} has no load cases, so give a torque (--torque) or a table (--cases)")
    unused = []
    if gears.load_case and (has_torque or cases is not None):
        unused.append("load cases are")
    if cases is not None and gears.has_duty_cycle:
        unused.append("[mounting] duty is")
    instead = "a torque is" if has_torque else "other cases are"
    warnings = [
        Notice(f"The file's {what} not used, since {instead} given.", "duty_unused") for what in unused
    ]
    if has_torque:
        return [], warnings
    return duty_cases(gears, gears.load_case if cases is None else checked_cases(cases)), warnings


def assumed_speed_notes(gears: GearSet, cases: Sequence[DutyCase]) -> list[str]:
    """Say so if some case has only the default speed."""
    if not speed_is_assumed(gears, cases):
        return []
    usual = duty_of(gears).speed_rpm
    return [
        f"A case without a speed runs at an assumed {usual:g} rpm; give its own, or speed_rpm in [rating]."
    ]


def speed_is_assumed(gears: GearSet, cases: Sequence[DutyCase]) -> bool:
    """Tell whether some case has only the default speed."""
    return not duty_of(gears).states_speed and any(case.given.speed is None for case in cases)
