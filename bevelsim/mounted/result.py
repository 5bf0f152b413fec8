"""The results of `mounting` and `compensate`. docs/mounting.md defines each field."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bevelsim.analysis.result import Analysis
from bevelsim.analysis.settling import Deflection
from bevelsim.assembly.result import Move
from bevelsim.contact.pattern import Pattern
from bevelsim.files.reading import PathName
from bevelsim.gearset.model import GearSet
from bevelsim.result import Result
from bevelsim.shafting.deflection import Deflected
from bevelsim.shafting.findings import Check

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class MountingCheck(Result):
    _layout = "shafts"

    name: str
    drive: str
    torque_nm: float
    speed_rpm: float
    speed_is_assumed: bool
    passes: bool
    deflection: Deflection
    checks: list[Check]
    values: dict[str, dict[str, dict[str, Any]]]  # by driving flank and part
    warnings: list[str]
    _states: dict[str, Deflected]

    def plot(self, path: PathName | None = None) -> "Figure":
        """Draw the shafts, their bearings and their deflected lines; with a path, save the figure too."""
        from bevelsim.output.shaft_figure import shaft_figure

        return shaft_figure(
            f"{self.name}: {self.torque_nm:g} N·m, pinion's {self.drive} flank driving", self._states, path
        )


@dataclass(frozen=True)
class BuiltIn:
    x: float
    y: float


@dataclass(frozen=True)
class Outcome:
    no_load: Pattern
    loaded: Pattern
    loaded_in_reverse: Pattern | None
    te_arcsec: float
    contact_stress_mpa: float
    edge_stress_mpa: float | None
    backlash_mm: float
    _result: Analysis


@dataclass(frozen=True, repr=False, eq=False)
class Compensation(Result):
    _layout = "shafts"

    name: str
    drive: str
    torque_nm: float
    before: Outcome
    contact: BuiltIn | None
    with_contact: Outcome | None
    move: Move
    with_shims: Outcome
    advice: list[str]
    warnings: list[str]
    _gears: GearSet | None
    _refusal: str  # why there are no such gears

    @property
    def _outcomes(self) -> dict[str, Outcome]:
        named = {
            "As it is": self.before,
            "Pattern built in": self.with_contact,
            "With shims": self.with_shims,
        }
        return {name: outcome for name, outcome in named.items() if outcome}

    def plot(self, path: PathName | None = None) -> "Figure":
        """Draw the patterns from no load to full load, before and after; with a path, save the figure too."""
        from bevelsim.output.assembly_figures import compensation_figure

        return compensation_figure(self, path)
