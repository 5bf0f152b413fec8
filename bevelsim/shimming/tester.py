"""A roll tester: what a fitter would see and measure in a given assembly."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bevelsim.analysis.case import Case
from bevelsim.analysis.design import Design
from bevelsim.analysis.result import Analysis, backlash_at_rest
from bevelsim.analysis.run import run_case
from bevelsim.contact.flank_pair import Misalignment

# Fitters name the gear's flank, and the analysis names the pinion's.
DRIVE_OF = {"gear_convex": "concave", "gear_concave": "convex"}
READINGS = (
    "x on the gear's convex flank",
    "y on the gear's convex flank",
    "x on the gear's concave flank",
    "y on the gear's concave flank",
    "the backlash",
)
Errors = Sequence[float] | np.ndarray  # E, P, G and alpha


@dataclass(frozen=True)
class Tester:
    design: Design
    torque: float
    compound: float
    model: str

    @property
    def module(self) -> float:
        return self.design.blank.pair.module

    @cached_property
    def scales(self) -> np.ndarray:
        """E, P, G and alpha that each shift the teeth by one module."""
        return np.array([*[self.module] * 3, np.degrees(self.module / self.design.blank.middle)])

    def run(self, errors: Errors, drive: str) -> Analysis:
        """`drive` is the pinion's flank."""
        misalignment = Misalignment(*map(float, errors))
        return run_case(
            self.design, Case(self.torque, drive, misalignment, compound=self.compound, model=self.model)
        )

    def roll(self, errors: Errors, flank: str) -> Analysis:
        """`flank` is the gear's."""
        return self.run(errors, DRIVE_OF[flank])

    def read(self, errors: Errors) -> np.ndarray:
        """The values of READINGS."""
        convex, concave = (self.roll(errors, flank) for flank in DRIVE_OF)
        centres = (convex.pattern.x, convex.pattern.y, concave.pattern.x, concave.pattern.y)
        return np.array([*centres, backlash_at_rest(convex)])

    @cached_property
    def wanted(self) -> np.ndarray:
        """The readings without errors."""
        return self.read(np.zeros(4))
