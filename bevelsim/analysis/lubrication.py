"""Friction, heat and the oil's film are found for each slice here, and from them the loss and the risk of scuffing.

Flanks count as smooth up to their edges. A peak on an edge rests on an assumed rounding, so its heat is kept apart.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bevelsim.analysis.loaded_slices import Slices, loaded_slices
from bevelsim.analysis.prepared import PreparedSet
from bevelsim.contact.load.model import Solution
from bevelsim.elements import lubrication as laws
from bevelsim.elements.formula import on_arrays, range_warnings_to
from bevelsim.gearset.gear_set import GearSet
from bevelsim.gearset.model import MEMBERS
from bevelsim.gearset.oil import Oil
from bevelsim.mechanics import STEEL_MODULUS, power_kw, surface_speed
from bevelsim.notices import Notice

WANTED_SCUFFING_SAFETY = 2.0  # which is usual with this method
WORTH = (
    "The laws of friction, film and scuffing are checked on cylindrical gears only. A loss is good to a factor of "
    "about two, and is the mesh's alone; comparisons are better. The scuffing is Blok's contact temperature against "
    "the limit of ISO/TS 6336-20."
)
_SPEEDS = (1, 50)  # m/s at the pitch line, for which the laws of friction hold
_STEEL_DIFFUSIVITY = 0.013  # mm·m/s
_LEAST_PECLET = 5
_ROUGHEST = 2.0  # µm of Ra, on a flank that has run in
_EDGE_MARGIN = 1.1  # an edge with more than this many times Hertz's pressure for its load has a peak


@dataclass(frozen=True)
class Lubrication:
    """These are a mesh's figures with its oil. Temperatures are in °C, and the flash ones are rises in K."""

    efficiency: float
    power_loss_w: float
    loss_factor: float  # the loss over μ times the power, at a fixed μ
    mean_friction: float
    least_film_um: float
    film_ratio: float  # over Ra
    flash_temperature: float
    edge_flash_temperature: float | None  # where an edge has a peak
    bulk_temperature: float
    contact_temperature: float
    scuffing_temperature: float
    scuffing_safety: float
    load_factor: float  # KA·Kv, on the loads of the flash temperature


class OilColumns(NamedTuple):
    """These have a value for each slice."""

    friction: np.ndarray
    film_um: np.ndarray
    flash_temperature: np.ndarray


@dataclass(frozen=True)
class OiledMesh:
    """This is one pair of flanks in its oil. Its `modulus` is 2 / Σ((1 − ν²)/E) in MPa."""

    oil: Oil
    modulus: float
    load_factor: float

    def _viscosity(self, temperature: float | np.ndarray) -> np.ndarray:
        """Give it in mPa·s. The range of the oil's own temperature is checked apart."""
        oil = self.oil
        density = on_arrays(laws.usual_density)(oil.viscosity_40, oil.oil)
        with range_warnings_to(lambda _: None):
            return np.asarray(
                on_arrays(laws.dynamic_viscosity)(oil.viscosity_40, _viscosity_100(oil), density, temperature)
            )

    @functools.cached_property
    def _as_supplied(self) -> tuple[float, float, float]:
        """Give the viscosity, the roughness and XL, as the laws of friction take them."""
        lubricant = on_arrays(laws.lubricant_factor)(self.oil.oil)
        return float(self._viscosity(self.oil.temperature)), self.oil.roughness_um, lubricant

    @property
    def scuffing_temperature(self) -> float:
        viscosity, _, lubricant = self._as_supplied
        return float(on_arrays(laws.scuffing_temperature)(viscosity, self.oil.fzg_stage, lubricant))

    def _friction(self, law: Callable[..., float], slices: Slices, load: np.ndarray) -> np.ndarray:
        if self.oil.friction:
            return np.full(len(load), self.oil.friction)
        speed_sum = np.abs(slices.pinion_sweep + slices.gear_sweep)
        return np.asarray(on_arrays(law)(load, speed_sum, slices.radius, *self._as_supplied))

    def _flash(self, slices: Slices, friction: np.ndarray, load: np.ndarray) -> np.ndarray:
        half_width = on_arrays(laws.half_width)(load, slices.radius, self.modulus)
        speeds = slices.sliding, slices.pinion_sweep, slices.gear_sweep
        return np.asarray(on_arrays(laws.flash_temperature)(friction, load, *speeds, half_width))

    def scuffing_flash(self, slices: Slices) -> np.ndarray:
        """Give the flash temperature in K that goes with the limit of scuffing: by its own friction, and with KA·Kv."""
        load = self.load_factor * slices.load
        return self._flash(slices, self._friction(laws.scuffing_friction, slices, load), load)

    def columns(self, slices: Slices, flash: np.ndarray, bulk_temperature: float) -> OilColumns:
        """Give each slice its friction and its film under the nominal load, beside its `scuffing_flash`."""
        friction = self._friction(laws.schlenk_friction, slices, slices.load)
        temperatures = np.append(
            [38, bulk_temperature], bulk_temperature + self._flash(slices, friction, slices.load)
        )
        viscosities = self._viscosity(temperatures)
        alphas = on_arrays(laws.pressure_viscosity)(viscosities[0], temperatures, self.oil.oil)
        thinning = (viscosities * alphas)[2:] / (viscosities[1] * alphas[1])
        speed_sum = np.abs(slices.pinion_sweep + slices.gear_sweep)
        film = on_arrays(laws.film_thickness)(
            slices.load, slices.radius, speed_sum, viscosities[1], alphas[1], thinning, self.modulus
        )
        return OilColumns(friction, film, flash)


def _viscosity_100(oil: Oil) -> float:
    return oil.viscosity_100 or float(on_arrays(laws.usual_viscosity_100)(oil.viscosity_40, oil.oil))


def oiled_mesh(gears: GearSet, solution: Solution, load_factor: float) -> OiledMesh:
    assert gears.lubrication
    return OiledMesh(gears.lubrication, 2 * solution.flanks.contact_modulus, load_factor)


def lubricate(
    prepared: PreparedSet, solution: Solution, torque: float, speed: float, load_factor: float
) -> tuple[Lubrication | None, list[Notice]]:
    """Give the figures and the warnings of a loaded mesh, at a pinion torque in N·m and a speed in rpm."""
    if not solution.kind.has_slices:
        text = "The hertz model has no slices, so [lubrication] is not used; use the line model."
        return None, [Notice(text, "lubrication_needs_slices")]
    mesh = oiled_mesh(prepared.gears, solution, load_factor)
    oil = mesh.oil
    slices = loaded_slices(solution, solution.loaded_slices(1), speed)
    flash = mesh.scuffing_flash(slices)
    lengths = slices.rows["length"]
    bulk = float(
        on_arrays(laws.bulk_temperature)(oil.temperature, flash @ lengths / lengths.sum(), oil.supply)
    )
    friction, film, _ = mesh.columns(slices, flash, bulk)

    rubbing = slices.rows["force"] * slices.sliding / solution.path.steps  # W for a μ of 1
    power = 1000 * power_kw(torque, speed)
    loss = float(friction @ rubbing)
    contact = bulk + float(flash.max())
    limit = mesh.scuffing_temperature
    found = Lubrication(
        efficiency=1 - loss / power,
        power_loss_w=loss,
        loss_factor=float(rubbing.sum() / power),
        mean_friction=float(loss / rubbing.sum()),
        least_film_um=float(film.min()),
        film_ratio=float(film.min() / oil.roughness_um),
        flash_temperature=float(flash.max()),
        edge_flash_temperature=_edge_flash(mesh, slices, flash),
        bulk_temperature=bulk,
        contact_temperature=contact,
        scuffing_temperature=limit,
        scuffing_safety=float(on_arrays(laws.scuffing_safety)(limit, contact, oil.temperature)),
        load_factor=load_factor,
    )
    return found, _scuffing_warnings(found) + _range_warnings(prepared, mesh, slices, flash, found, speed)


def _edge_flash(mesh: OiledMesh, slices: Slices, flash: np.ndarray) -> float | None:
    """Give the highest flash temperature under a peak on an edge, which narrows the band as it raises the pressure."""
    hertz = 2 * slices.load / (math.pi * on_arrays(laws.half_width)(slices.load, slices.radius, mesh.modulus))
    rise = slices.rows["edge_pressure"] / hertz
    has_peak = rise > _EDGE_MARGIN
    return float(np.max(flash[has_peak] * np.sqrt(rise[has_peak]))) if has_peak.any() else None


def _scuffing_warnings(found: Lubrication) -> list[Notice]:
    """Warn of a flank that scuffs or comes near to it, or else of an edge that would."""
    remedy = "An oil of a higher fzg_stage, a cooler one, smoother flanks or more tip relief would help."
    figures = "The contact reaches {contact:.0f} °C, and the oil's limit is {limit:.0f} °C: a safety of {safety:.2f}"
    values = {
        "contact": found.contact_temperature,
        "limit": found.scuffing_temperature,
        "safety": found.scuffing_safety,
    }
    if found.scuffing_safety < 1:
        return [Notice.filled(f"The flanks scuff. {figures}. {remedy}", "scuffing", **values)]
    if found.scuffing_safety < WANTED_SCUFFING_SAFETY:
        template = f"The flanks may scuff. {figures}, where {WANTED_SCUFFING_SAFETY:g} is usual. {remedy}"
        return [Notice.filled(template, "scuffing_risk", **values)]
    on_edge = found.bulk_temperature + (found.edge_flash_temperature or 0)
    if on_edge > found.scuffing_temperature:
        template = "An edge may scuff: with its assumed rounding it reaches {edge:.0f} °C. A tip_relief would cool it."
        return [Notice.filled(template, "edge_scuffing", edge=on_edge)]
    return []


def _is_steel(gears: GearSet, member: str) -> bool:
    """Tell whether both a member's modulus and the material of its rating are steel's."""
    is_iron = gears.rating is not None and "iron" in (gears.rating.of("material", member) or "")
    return not is_iron and abs(gears.member(member).elastic_modulus / STEEL_MODULUS - 1) <= 0.15


def _range_warnings(
    prepared: PreparedSet,
    mesh: OiledMesh,
    slices: Slices,
    flash: np.ndarray,
    found: Lubrication,
    speed: float,
) -> list[Notice]:
    """Name each input that lies outside the range of a law."""
    warnings = []
    pitch_speed = surface_speed(2 * prepared.blank.pinion.mean_radius, speed)
    if not _SPEEDS[0] <= pitch_speed <= _SPEEDS[1]:
        template = (
            f"The mean pitch line speed of {{speed:.3g}} m/s is outside the {_SPEEDS[0]} to {_SPEEDS[1]} m/s for "
            "which the laws of friction hold. If you know μ, give it as friction in [lubrication]."
        )
        hottest = flash.argmax()
        half_width = on_arrays(laws.half_width)(slices.load[hottest], slices.radius[hottest], mesh.modulus)
        sweep = max(abs(slices.pinion_sweep[hottest]), abs(slices.gear_sweep[hottest]))
        if sweep * half_width / _STEEL_DIFFUSIVITY < _LEAST_PECLET:
            template += " So slow a contact also runs cooler than Blok's formula says."
        if not mesh.oil.friction:
            warnings.append(Notice.filled(template, "lubrication_speed_range", speed=pitch_speed))
    if found.bulk_temperature > laws.HOTTEST_OIL:
        template = (
            f"The teeth's temperature of {{bulk:.0f}} °C is above {laws.HOTTEST_OIL} °C, so the oil's viscosity and "
            "its film are extrapolated. Check that the temperature in [lubrication] is in °C, or cool the oil."
        )
        warnings.append(Notice.filled(template, "lubrication_temperature_range", bulk=found.bulk_temperature))
    if mesh.oil.roughness_um > _ROUGHEST:
        text = f"A roughness_um of {mesh.oil.roughness_um:g} looks like Rz. Give Ra, which is about a sixth of that."
        warnings.append(Notice(text, "lubrication_roughness_range"))
    if not all(_is_steel(prepared.gears, member) for member in MEMBERS):
        text = (
            "The laws of friction, heat and scuffing are for steel on steel, and a member is of another material. "
            "Give friction in [lubrication], and use only the loss."
        )
        warnings.append(Notice(text, "lubrication_material_range"))
    return warnings


def oil_notes(gears: GearSet, assumed_speed: float | None) -> list[str]:
    """Say what the figures of the oil are worth, and which of its inputs are assumed."""
    oil = gears.lubrication
    assert oil
    words = {
        "oil": {"mineral": "a mineral oil", "pao": "a PAO", "pag": "a PAG"}[oil.oil],
        "viscosity_40": f"{oil.viscosity_40:g} mm²/s at 40 °C",
        "viscosity_100": f"{_viscosity_100(oil):.3g} mm²/s at 100 °C",
        "fzg_stage": f"FZG stage {oil.fzg_stage:g}",
        "temperature": f"{oil.temperature:g} °C",
        "supply": {"bath": "a bath", "jet": "a jet", "submerged": "submerged gears"}[oil.supply],
        "roughness_um": f"an Ra of {oil.roughness_um:g} µm",
    }
    marked = (text if key in oil.model_fields_set else f"{text} (assumed)" for key, text in words.items())
    notes = [f"The oil's figures are for {', '.join(marked)}.", WORTH]
    if assumed_speed:
        notes.append(f"The oil's figures hold at an assumed {assumed_speed:g} rpm; give --speed.")
    if oil.friction:
        notes.append(
            f"The friction is fixed at {oil.friction:g}, for scuffing too, whose limit goes with its own law."
        )
    return notes
