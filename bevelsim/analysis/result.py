"""The results of `analyze` and `settings`. docs/results.md defines each field."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bevelsim.analysis.case import Case
from bevelsim.analysis.design import Design
from bevelsim.analysis.load_cautions import EDGE_MARGIN
from bevelsim.analysis.models import run_model
from bevelsim.analysis.rated import rate_design
from bevelsim.analysis.settling import Deflection
from bevelsim.contact.mesh import FlankPair, Misalignment
from bevelsim.contact.pattern import MAP_CELLS, Pattern, pressure_map
from bevelsim.contact.transmission import Transmission
from bevelsim.errors import InputError
from bevelsim.files.reading import PathName
from bevelsim.gearset.model import GearSet, MachineSettings, Pair
from bevelsim.rating.result import Verdict
from bevelsim.result import ByMember, Result, plain_data
from bevelsim.synthesis.reached import Reached

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Contact(NamedTuple):
    """One pair of teeth at one position."""

    position: int
    pinion_angle_deg: float
    cone_distance_mm: float
    height_mm: float
    on_edge: bool
    curvature_min: float
    curvature_max: float
    load_n: float
    lever_mm: float
    semi_major_mm: float
    semi_minor_mm: float
    pressure_mpa: float
    clipped: float


@dataclass(frozen=True)
class Run:
    """What an analysis keeps for its pictures."""

    design: Design
    case: Case  # its errors include the mounting's deflection
    running: Transmission
    positions: np.ndarray  # of the contacts that count
    contacts: np.ndarray

    @property
    def flanks(self) -> FlankPair:
        return self.design.teeth.pairs[self.case.drive]

    @cached_property
    def smooth(self) -> Transmission:
        """The same run in steps too fine to see."""
        return run_model(self.design, self.case, 256, least_slices=48)


@dataclass(frozen=True, repr=False, eq=False)
class Analysis(Result):
    _layout = "contact"

    name: str
    model: str
    drive: str
    torque_nm: float
    misalignment: Misalignment
    te_arcsec: float
    te_curve_arcsec: np.ndarray
    te_harmonics_arcsec: np.ndarray
    contact_stress_mpa: float
    agma_contact_stress_mpa: float | None
    agma_bending_stress_mpa: ByMember[float] | None
    contact_ratio: float
    edge_contact: bool
    backlash_mm: float
    pattern: Pattern
    warnings: list[str]
    _run: Run
    mounting: Deflection | None = None
    # The line and elastic models'.
    contact_stress_off_tips_mpa: float | None = None
    edge_stress_mpa: float | None = None
    # The elastic model's.
    root_stress_mpa: ByMember[float] | None = None
    root_stress_along_face_mpa: ByMember[np.ndarray] | None = None

    @property
    def _assembled(self) -> Case:
        return self._run.case._replace(errors=self.mounting.assembly) if self.mounting else self._run.case

    @property
    def _highest_stress(self) -> float:
        """On the flank or on an edge."""
        return max(self.contact_stress_mpa, self.edge_stress_mpa or 0.0)

    @property
    def _flank_stress(self) -> float:
        return self.contact_stress_off_tips_mpa or self.contact_stress_mpa

    @property
    def _has_edge_peak(self) -> bool:
        return self._highest_stress > EDGE_MARGIN * self._flank_stress

    @property
    def _backlash_at_rest(self) -> float:
        """What a fitter measures."""
        return self.mounting.backlash_at_rest_mm if self.mounting else self.backlash_mm

    @cached_property
    def contacts(self) -> list[Contact]:
        """A row for each position and each pair that carries load there, or drives at no load."""
        rows, positions = self._run.contacts, self._run.positions
        named = (
            "curvature_min",
            "curvature_max",
            "load",
            "pinion_lever",
            "semi_major",
            "semi_minor",
            "pressure",
        )
        columns = [positions, np.degrees(rows["roll"]), *rows["place"][:, 2:].T, rows["edges"] != 0]
        columns += [rows[name] for name in (*named, "clipped")]
        return sorted(Contact(*row) for row in zip(*(column.tolist() for column in columns), strict=True))

    @cached_property
    def pressure_map_mpa(self) -> np.ndarray:
        """The highest pressure in each of 64 × 32 cells of the gear's working flank, by x and y."""
        return pressure_map(self._run.running, *MAP_CELLS) if self.torque_nm else np.zeros(MAP_CELLS)

    @cached_property
    def rating(self) -> Verdict | None:
        """Whether the set passes AGMA's rating at this torque. There is none at no load, or where it has no meaning."""
        try:
            run = self._run
            return (
                rate_design(run.design, self.torque_nm, self.drive, run.case.speed)._verdict
                if self.torque_nm
                else None
            )
        except InputError:
            return None

    def to_dict(self) -> dict[str, Any]:
        maps = (
            {"pressure_map_mpa": self.pressure_map_mpa.round(1).tolist()} if self.model == "elastic" else {}
        )
        data: dict[str, Any] = (
            super().to_dict() | plain_data({"rating": self.rating, "contacts": self.contacts}) | maps
        )
        return data

    def plot(self, path: PathName | None = None, brief: bool = False) -> "Figure":
        """Draw pattern and transmission error, and unless brief, load share and ease-off. A path saves it."""
        from bevelsim.output.analysis_figure import analysis_figure

        return analysis_figure(self, path, brief)

    def report(self, path: PathName) -> None:
        """Write one page of HTML: both flanks in this assembly, free and loaded, with settings and rating."""
        from bevelsim.output.report import write_report

        write_report(self, path)


@dataclass(frozen=True)
class MemberSheet:
    """Lengths in mm and angles in degrees. Depths are the outer ones."""

    teeth: int
    hand: str
    pitch_diameter: float
    outside_diameter: float
    apex_to_crown: float
    pitch_angle: float
    face_angle: float
    root_angle: float
    addendum: float
    dedendum: float
    mean_addendum: float
    mean_dedendum: float
    mean_normal_thickness: float
    top_land: float
    concave: MachineSettings
    convex: MachineSettings


@dataclass(frozen=True, repr=False, eq=False)
class Settings(Result):
    _layout = "geometry"

    name: str
    pair: Pair
    depth_system: str
    outer_cone_distance: float
    mean_cone_distance: float
    mean_normal_module: float
    outer_spiral_angle: float
    transverse_contact_ratio: float
    face_contact_ratio: float
    pinion: MemberSheet
    gear: MemberSheet
    reached: dict[str, Reached]  # the no-load contact, by the pinion's driving flank
    warnings: list[str]
    _gears: GearSet
