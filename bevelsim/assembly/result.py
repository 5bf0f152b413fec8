"""The results of `adjust`, `chart`, `vh` and `window`. docs/assembly.md defines each field."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bevelsim.analysis.result import Analysis
from bevelsim.analysis.scalars import Limits
from bevelsim.analysis.settling import Deflection
from bevelsim.contact.pattern import Pattern
from bevelsim.files.reading import PathName
from bevelsim.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bevelsim.assembly.tolerance import Judge


@dataclass(frozen=True)
class Offsets:
    E: float
    P: float
    G: float
    alpha: float | None = None  # only where the shaft angle is to blame


@dataclass(frozen=True)
class Move:
    P: float
    G: float


@dataclass(frozen=True)
class Rolled:
    gear_convex: Pattern
    gear_concave: Pattern
    backlash_mm: float

    @classmethod
    def of(cls, convex: Analysis, concave: Analysis) -> "Rolled":
        return cls(convex.pattern, concave.pattern, convex._backlash_at_rest)


@dataclass(frozen=True, repr=False, eq=False)
class Adjustment(Result):
    _layout = "assembly"

    name: str
    errors: Offsets
    uncertainty: Offsets
    confidence: float
    move: Move
    predicted: Rolled
    wanted: Rolled
    advice: list[str]
    warnings: list[str]
    mounting: dict[str, Deflection] | None  # at a torque, by the gear's flank
    _seen: np.ndarray  # the last trial's readings
    _rolls: tuple[list[Analysis], ...]  # both flanks now, after the move, and without errors

    def plot(self, path: PathName | None = None) -> "Figure":
        """Draw the seen, predicted and wanted patterns; with a path, save the figure too."""
        from bevelsim.output.assembly_figures import adjustment_figure

        return adjustment_figure(self, path)


@dataclass(frozen=True)
class Sensitivity:
    """Per mm of E, P or G, or per degree of alpha."""

    gear_convex_x: float
    gear_convex_y: float
    gear_concave_x: float
    gear_concave_y: float
    backlash_mm: float


@dataclass(frozen=True)
class ChartEntry:
    error: str
    size_mm: float
    rolled: Rolled
    gear_convex_looks: str
    gear_concave_looks: str
    correction: str
    _rolls: list[Analysis]


@dataclass(frozen=True, repr=False, eq=False)
class Chart(Result):
    _layout = "assembly"

    name: str
    torque_nm: float
    wanted: Rolled
    entries: list[ChartEntry]
    sensitivities: dict[str, Sensitivity]
    warnings: list[str]
    _rolls: list[Analysis]

    def plot(self, path: PathName | None = None) -> "Figure":
        """Draw the chart's patterns and corrections; with a path, save the figure too."""
        from bevelsim.output.assembly_figures import chart_figure

        return chart_figure(self, path)


@dataclass(frozen=True)
class TesterSetting:
    E: float
    P: float
    x: float
    y: float
    backlash_mm: float


@dataclass(frozen=True, repr=False, eq=False)
class VHCheck(Result):
    _layout = "assembly"

    name: str
    gear_convex: dict[str, TesterSetting]  # at "toe" and "heel"
    gear_concave: dict[str, TesterSetting]
    warnings: list[str]
    _units: str


@dataclass(frozen=True)
class Range:
    min: float
    max: float
    min_set_by: str
    max_set_by: str


@dataclass(frozen=True, repr=False, eq=False)
class Window(Result):
    _layout = "assembly"

    name: str
    torque_nm: float
    drives: list[str]
    limits: Limits
    alone: dict[str, Range]
    together: dict[str, Range]
    warnings: list[str]
    _judge: "Judge"

    def plot(self, path: PathName | None = None) -> "Figure":
        """Map the window over pairs of errors; with a path, save the figure too."""
        from bevelsim.output.window_figure import window_figure

        return window_figure(self, path)
