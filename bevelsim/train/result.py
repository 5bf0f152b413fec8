"""The result of `drivetrain`. docs/drivetrain.md defines each field."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from bevelsim.analysis.result import Analysis
from bevelsim.files.reading import PathName
from bevelsim.files.writing import protect_inputs
from bevelsim.result import Result
from bevelsim.shafting.deflection import Deflected
from bevelsim.shafting.findings import Check


class Flow(NamedTuple):
    name: str
    speed_rpm: float
    torque_nm: float


@dataclass(frozen=True, repr=False, eq=False)
class Drivetrain(Result):
    _layout = "train"

    name: str
    power_kw: float
    ratio: float
    shafts: list[Flow]
    passes: bool
    checks: list[Check]
    values: dict[str, dict[str, dict[str, Any]]]  # by direction and part
    warnings: list[str]
    _states: dict[str, dict[str, Deflected]]  # the same
    _contacts: dict[str, dict[str, Analysis]]
    _inputs: tuple[PathName, ...]

    def report(self, path: PathName) -> None:
        """Write one page of HTML: the checks, the shafts, the bevel patterns and the working values."""
        from bevelsim.output.train_report import write_train_report

        protect_inputs(path, *self._inputs)
        write_train_report(self, path)
