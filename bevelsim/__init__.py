"""Tooth contact analysis of spiral bevel gears.

The names in `__all__` are the public interface, and keep working from release to release.
"""

from bevelsim.commands.assembly import adjust, chart, vh, window
from bevelsim.commands.contact import analyze
from bevelsim.commands.geometry import export, new, settings
from bevelsim.commands.rating import rate
from bevelsim.commands.shafts import compensate, mounting
from bevelsim.commands.studies import plot, study, summary
from bevelsim.commands.train import drivetrain
from bevelsim.errors import BevelsimError, InputError, MeshError, RangeWarning, SolverError
from bevelsim.gearset.model import GearSet
from bevelsim.gearset.storage import load
from bevelsim.version import __version__

__all__ = [
    "BevelsimError",
    "GearSet",
    "InputError",
    "MeshError",
    "RangeWarning",
    "SolverError",
    "__version__",
    "adjust",
    "analyze",
    "chart",
    "compensate",
    "drivetrain",
    "export",
    "load",
    "mounting",
    "new",
    "plot",
    "rate",
    "settings",
    "study",
    "summary",
    "vh",
    "window",
]
