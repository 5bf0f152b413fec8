"""Each kind of gear set goes through every command: as it is, mirrored, larger, and in inches.

A new kind is a row of KINDS, and a new command a function with `@command`. A function reads back each file that it
writes, and returns figures that all forms of the set must share.
"""

import copy
import csv
import functools
import math
import tomllib
import zlib
from typing import NamedTuple

import meshio
import numpy as np
import pytest
import tomli_w
import typer.main
import xarray as xr
from samples import SIDES, shorten_search

import bevelsim
from bevelsim.cli import app
from bevelsim.gearset.gear_set import from_table, to_table
from bevelsim.gearset.storage import to_toml

# The arguments of `new`, and then those of `replace`.
DEVIATION = [(x, y, 9 * (x - 0.5) - 4 * (y - 0.5)) for x in (0.1, 0.5, 0.9) for y in (0.1, 0.5, 0.9)]
CROWNED = {"modification": {"length_crowning": 0.02, "profile_crowning": 0.005, "terms": [[4, 0, 0.004]]}}
RELIEF = {"tip_relief": 0.03, "tip_relief_depth": 1.5}  # an assumed one is rounded, and so does not scale
KINDS = {
    "generated": ({"shaft_angle": 80, "corrected_blades": False}, {"pinion": {"tip_relief": 0.008}}),
    "zerol": ({"spiral_angle": 0, "pressure_angle": 22.5}, {"gear": {"tip_relief": 0.008}}),
    "formate": ({"formate": True}, {"rating": {"reversing": True}}),
    "hypoid": ({"offset": 20}, {"pinion": {"eccentricity": 0.005}}),
    "completing": ({"offset": 15, "formate": True, "completing": True}, {}),
    "hobbed": ({"method": "face hobbing"}, {"rating": {"standard": "ISO 10300"}}),
    "hobbed hypoid": (
        {"method": "face hobbing", "offset": 20, "formate": True, "pressure_angle": 22.5},
        {"pinion": {"convex": {"modification": {"twist": 0.003}}}},
    ),
    "straight": (
        {"method": "straight", "profile": "involute", "contact": {"length": 1, "te_arcsec": 0}},
        {"pinion": dict.fromkeys(SIDES, CROWNED) | RELIEF, "gear": RELIEF},
    ),
    "measured": (
        {"drive_pressure_angle": 19, "coast_pressure_angle": 23},
        {"pinion": {"concave": {"deviation": DEVIATION, "deviation_unit": "um"}}},
    ),
}
SCALE = 3.0
COMMANDS = {}


class Form(NamedTuple):
    """One form of a set, as a complete file, with what the commands need beside it."""

    path: object
    scale: float
    torque: float
    errors: dict

    @property
    def compound(self):
        return 0.006 * self.scale

    @property
    def has_settings(self):
        return bevelsim.load(self.path).has_settings

    def file(self, name):
        return self.path.with_name(name)


def command(*names, forms=("mirrored", "larger", "inches"), is_slow=False):
    """Register the check of some commands. One that has no `forms` runs once, mirrored and in inches."""

    def register(function):
        COMMANDS[names] = (function, forms, is_slow)
        return function

    return register


def pattern_of(pattern):
    return [pattern.x, pattern.y, pattern.length]


@command("analyze")
def analyze(form):
    figures = []
    for drive, model, torque in (("concave", "line", 1), ("convex", "hertz", 1), ("convex", "line", 0)):
        result = bevelsim.analyze(
            form.path, torque * form.torque, drive, **form.errors, compound=form.compound, model=model
        )
        figures += [result.te_arcsec, result.contact_stress_mpa, result.backlash_mm / form.scale]
        figures += pattern_of(result.pattern) + pattern_of(result.marking)
    return figures


@command("settings")
def settings(form):
    bevelsim.settings(form.path, form.file("sheet.toml"), sheet=form.has_settings)
    again = bevelsim.settings(form.file("sheet.toml"))
    first = bevelsim.settings(form.path)
    assert vars(again.reached["concave"]) == pytest.approx(vars(first.reached["concave"]), abs=1e-4)
    return [
        first.gear.pressure_angles.convex,
        first.pinion.top_land / form.scale,
        first.pair.backlash / form.scale,
    ]


@command("rate", forms=("mirrored", "inches"))
def rate(form):
    rating = bevelsim.rate(form.path, form.torque, 1200)
    return [
        rating.forces_n.axial.pinion,
        rating.reverse_forces_n.radial.gear,
        getattr(rating, "rated_power_kw", 0),
    ]


@command("duty", forms=("mirrored", "inches"))
def duty(form):
    cases = [
        {"torque": 2 * form.torque, "speed": 300, "hours": 20, **form.errors},
        {"torque": form.torque, "speed": 1200, "hours": 5000, "drive": "coast"},
    ]
    bevelsim.settings(bevelsim.load(form.path).replace(load_cases=cases), form.file("cases.toml"))
    result = bevelsim.duty(form.file("cases.toml"))
    return [result.safety_pitting.pinion, result.safety_bending.gear, result.cases[0].flank_stress_mpa]


@command("export")
def export(form):
    written = bevelsim.export(form.path, form.file("grid.csv"), "pinion", grid=(5, 3))
    with form.file("grid.csv").open(encoding="utf-8-sig") as file:
        radii = [math.hypot(float(row["x"]), float(row["y"])) for row in csv.DictReader(file)]
    bevelsim.export(form.path, form.file("pinion.stl"), "pinion")
    solid = meshio.read(form.file("pinion.stl"))
    volume = np.linalg.det(solid.points[solid.cells[0].data].astype(float)).sum() / 6
    return [written.thickness_angle_deg, np.mean(radii) / form.scale, volume / form.scale**3]


@command("correct", forms=("mirrored", "inches"))
def correct(form):
    gears = bevelsim.load(form.path).replace(
        gear={"convex": {"deviation": DEVIATION, "deviation_unit": "um"}}
    )
    if not form.has_settings:
        with pytest.raises(bevelsim.InputError, match="no machine settings"):
            bevelsim.correct(gears)
        return []
    result = bevelsim.correct(gears, form.file("corrected.toml"))
    flank = result.flanks["gear.convex"]
    assert flank.left_um < flank.before_um / 2
    stored = bevelsim.analyze(form.file("corrected.toml")).pattern
    assert pattern_of(stored) == pytest.approx(pattern_of(bevelsim.analyze(result.gears).pattern), abs=1e-4)
    return [flank.before_um]


@command("grid", "study", "summary", "plot", forms=())
def study(form):
    sweep = {"torque": [0, form.torque], "drive": list(SIDES)}
    form.file("study.toml").write_text(tomli_w.dumps({"gearset": form.path.name, "sweep": sweep}))
    bevelsim.study(form.file("study.toml"), form.file("study.h5"), workers=1)
    assert bevelsim.summary(form.file("study.h5"), form.file("study.csv")).solved == 4
    assert bevelsim.plot(form.file("study.h5"), x="torque", curves="drive").axes[0].lines
    bevelsim.study(form.file("study.h5"), form.file("again.h5"), workers=1)
    in_memory = bevelsim.grid(form.path, workers=1, **sweep).te_arcsec.values
    for name in ("study.h5", "again.h5"):
        assert xr.load_dataset(form.file(name), engine="h5netcdf").te_arcsec.values == pytest.approx(
            in_memory
        )
    assert in_memory.max() == pytest.approx(
        max(
            bevelsim.analyze(form.path, torque, drive).te_arcsec
            for torque in sweep["torque"]
            for drive in SIDES
        )
    )


@command("roll", forms=("larger", "inches"))
def roll(form):
    result = bevelsim.roll(form.path, turns=1)
    return [result.te_arcsec, result.backlash_mm.min / form.scale]


@command("dynamics", forms=("mirrored", "larger"), is_slow=True)
def dynamics(form):
    result = bevelsim.dynamics(form.path, form.torque, (500, 1000), 2, model="hertz")
    return [result.natural_frequency_hz * form.scale]


@command("vh", "chart", forms=("mirrored", "inches"), is_slow=True)
def roll_tester(form):
    chart = bevelsim.chart(form.path)
    heel = bevelsim.vh(form.path, 0.4, 0.6).gear_convex["heel"]
    return [heel.E, heel.P, *vars(chart.sensitivities["P"]).values()]


@command("adjust", forms=(), is_slow=True)
def adjust(form):
    planted = 0.015 * bevelsim.load(form.path).pair.module
    seen = [bevelsim.analyze(form.path, drive=drive, P=planted) for drive in SIDES]
    advice = bevelsim.adjust(form.path, *(pattern_of(each.marking)[:2] for each in seen), seen[0].backlash_mm)
    assert pytest.approx(planted, rel=0.2) == advice.errors.P


@command("window", forms=(), is_slow=True)
def window(form):
    limit = 1.2 * bevelsim.analyze(form.path, form.torque, model="hertz").contact_stress_mpa
    offset = bevelsim.window(form.path, form.torque, max_stress=limit, model="hertz").alone["E"]
    assert (
        bevelsim.analyze(form.path, form.torque, E=offset.max, model="hertz").contact_stress_mpa
        < 1.001 * limit
    )


def mounted(form):
    """The set on stout shafts, each between two ball bearings."""
    size = bevelsim.load(form.path).pair.face_width
    shaft = {
        "shaft": [{"from": -3 * size, "to": 3 * size, "diameter": round(1.4 * size)}],
        "bearings": [
            {"at": -2 * size, "type": "ball", "C": 60000, "C0": 45000},
            {"at": 2 * size, "type": "ball", "C": 60000, "C0": 45000, "locating": True},
        ],
        "connection": {"type": "key", "length": 1.5 * size},
    }
    gears = from_table(to_table(bevelsim.load(form.path)) | {"mounting": {"pinion": shaft, "gear": shaft}})
    form.file("mounted.toml").write_text(to_toml(gears), encoding="utf-8")
    return form.file("mounted.toml")


@command("mounting", forms=("mirrored", "inches"))
def mounting(form):
    result = bevelsim.mounting(mounted(form), form.torque / 2, 1000, model="hertz")
    return [*result.deflection.total, *sorted(check.value for check in result.checks)]


@command("compensate", forms=(), is_slow=True)
def compensate(form):
    result = bevelsim.compensate(mounted(form), form.torque / 2, model="hertz")
    assert abs(result.with_shims.loaded.x - 0.5) <= abs(result.before.loaded.x - 0.5) + 0.03


@command("drivetrain", forms=("mirrored", "inches"), is_slow=True)
def drivetrain(form):
    shafts = to_table(bevelsim.load(mounted(form)))["mounting"]["pinion"]
    shaft = {"steps": shafts["shaft"], "bearings": shafts["bearings"]}
    end = shafts["shaft"][0]["to"]
    train = {
        "power_kw": form.torque / 20,
        "speed_rpm": 1000,
        "shaft": [
            shaft | {"input": {"at": end}, "output": {"at": 0}},
            shaft | {"input": {"at": 0}, "output": {"at": end}},
        ],
        "stage": [{"type": "bevel", "gearset": form.path.name}],
    }
    form.file("train.toml").write_text(tomli_w.dumps(train))
    return sorted(check.value for check in bevelsim.drivetrain(form.file("train.toml"), "hertz").checks)


@command("optimize", forms=(), is_slow=True)
def optimize(form):
    with pytest.MonkeyPatch.context() as short_search:
        shorten_search(short_search)
        result = bevelsim.optimize(
            form.path, form.torque, 0.01, drive="concave", output=form.file("better.toml")
        )
    stored = bevelsim.analyze(form.file("better.toml"), form.torque)
    assert stored.te_arcsec <= result.after.te_arcsec + 1e-6
    assert stored.backlash_mm == pytest.approx(bevelsim.analyze(form.path).backlash_mm, abs=0.015)


def mirrored(table):
    """The other hand. A sheet has no signs for the hand, but its offset's word is one for the machine."""
    table = copy.deepcopy(table)
    table["pair"]["pinion_hand"] = {"left": "right", "right": "left"}[table["pair"]["pinion_hand"]]
    for sheet in (*table["pinion"].get("sheet", {}).values(), *table["gear"].get("sheet", {}).values()):
        if sheet["blank_offset"]:
            word, size = sheet["blank_offset"].split(maxsplit=1)
            sheet["blank_offset"] = f"{'UP' if word == 'DN' else 'DN'} {size}"
    return table


@functools.cache
def complete_table(kind):
    """A seeded set of the kind, in mm, with its settings as sheets and without the settings of its measurement."""
    rng = np.random.default_rng(zlib.crc32(kind.encode()))
    teeth = int(rng.integers(14, 19))
    arguments, changes = KINDS[kind]
    gears = bevelsim.new(
        teeth, round(teeth * rng.uniform(2.7, 3.6)), round(rng.uniform(3, 5), 1), **arguments
    )
    table = to_table(bevelsim.settings(gears.replace(**changes), sheet=not gears.pair.is_straight).gears)
    table["pinion"].get("deviations", {}).pop("concave_against", None)
    if not gears.pair.is_straight:
        del table["contact"]
    return table


def larger(table):
    """Every length is scaled. A length is a value that differs when the set is written in inches."""
    in_inches = to_table(from_table(table), "inch")

    def scaled(value, as_inches):
        if isinstance(value, dict):
            return {key: scaled(item, as_inches[key]) for key, item in value.items()}
        if isinstance(value, tuple | list):
            return [scaled(*both) for both in zip(value, as_inches, strict=True)]
        if isinstance(value, str) and value.endswith(" mm"):
            word, size, _ = value.split()
            return f"{word} {SCALE * float(size)} mm"
        return value if value == as_inches else SCALE * value

    grown = scaled(table, in_inches)
    if rows := grown["pinion"].get("deviations", {}).get("concave"):
        grown["pinion"]["deviations"]["concave"] = [(x, y, SCALE * error) for x, y, error in rows]
    return grown


def form_of(kind, changes, folder):
    table = complete_table(kind)
    pair = table["pair"]
    scale = SCALE if "larger" in changes else 1.0
    torque = 0.0015 * (pair["module"] * pair["pinion_teeth"]) ** 2 * pair["face_width"] * scale**3
    rng = np.random.default_rng(zlib.crc32(kind.encode()))
    errors = dict(zip("EPG", 0.01 * pair["module"] * scale * rng.uniform(-1, 1, 3), strict=True))
    table = mirrored(table) if "mirrored" in changes else table
    table = larger(table) if "larger" in changes else table
    table = table | {"units": "inch"} if "inches" in changes else table
    folder.mkdir()
    (folder / "set.toml").write_text(to_toml(from_table(table)), encoding="utf-8")
    assert tomllib.loads((folder / "set.toml").read_text(encoding="utf-8"))["units"] == table["units"]
    return Form(folder / "set.toml", scale, torque, errors)


def marks_of(kind):
    """The everyday tests take one kind."""
    return [] if kind == "completing" else [pytest.mark.slow]


@pytest.mark.parametrize(
    "names",
    [
        pytest.param(names, id=" ".join(names), marks=[pytest.mark.slow] if is_slow else [])
        for names, (_, _, is_slow) in COMMANDS.items()
    ],
)
@pytest.mark.parametrize("kind", [pytest.param(kind, marks=marks_of(kind)) for kind in KINDS])
def test_a_kind_of_set_in_a_command(kind, names, tmp_path):
    check, forms, _ = COMMANDS[names]
    if not forms:
        check(form_of(kind, ("mirrored", "inches"), tmp_path / "both"))
        return
    plain = check(form_of(kind, (), tmp_path / "plain"))
    for change in forms:
        assert check(form_of(kind, (change,), tmp_path / change)) == pytest.approx(
            plain, rel=1e-3, abs=1e-4
        ), change


def test_every_command_that_takes_a_set_is_here():
    without_a_set = {"new", "design", "serve"}  # test_pages.py has the last
    checked = {name for names in COMMANDS for name in names}
    assert set(typer.main.get_command(app).commands) - checked == without_a_set
