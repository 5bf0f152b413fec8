"""The names that each release made public. Later code may add to them, and must keep each one.

A release's list is its released_names.toml, and is never changed. The functions named `..._of` wrote it from that
release, and here they describe today's code in the same terms.
"""

import contextlib
import dataclasses
import functools
import importlib
import inspect
import tempfile
import tomllib
import typing

import pytest
import typer.main
from pydantic import BaseModel
from releases import FIRST, RELEASES, SECOND
from samples import shorten_search

import bevelsim
from bevelsim.cli import app

NAMES = {
    commit: tomllib.loads((folder / "released_names.toml").read_text(encoding="utf-8"))
    for commit, folder in RELEASES.items()
}
MOUNTED = FIRST / "mounted.toml"
HERTZ = {"model": "hertz"}

# Calls that a release took. Between them they fill the parts of a result that can be absent.
CALLS = {
    "analyze": lambda: bevelsim.analyze(MOUNTED, 80, **HERTZ),
    "analyze_elastic": lambda: bevelsim.analyze("G35", 80, model="elastic"),
    "settings": lambda: bevelsim.settings("G35"),
    "export": lambda: bevelsim.export("G35", "flank.csv", "pinion"),
    "rate": lambda: bevelsim.rate("G35", 80, 1000),
    "summary": lambda: bevelsim.summary(FIRST / "results.h5"),
    "adjust": lambda: bevelsim.adjust(MOUNTED, (0.4, 0.5), (0.55, 0.5), 0.15, torque=20),
    "chart": lambda: bevelsim.chart("G35"),
    "vh": lambda: bevelsim.vh("G35"),
    "window": lambda: bevelsim.window("G35", 80, max_stress=1400, max_te=60),
    "mounting": lambda: bevelsim.mounting(MOUNTED, 80, 1000),
    "compensate": lambda: bevelsim.compensate("conveyor", 160),
    "drivetrain": lambda: bevelsim.drivetrain(FIRST / "drivetrain.toml"),
    "load": lambda: bevelsim.load(FIRST / "complete.toml"),
    "load_mounted": lambda: bevelsim.load(MOUNTED),
    "analyze_line": lambda: bevelsim.analyze(SECOND / "axle.toml", 400),
    "settings_sheet": lambda: bevelsim.settings(SECOND / "sheet.toml", sheet=True),
    "export_step": lambda: bevelsim.export("right_angle", "pinion.step", "pinion"),
    "export_grid": lambda: bevelsim.export("G35", "grid.csv", "pinion", grid=(9, 5)),
    "correct": lambda: bevelsim.correct(SECOND / "measured.toml"),
    "rate_iso": lambda: bevelsim.rate(SECOND / "hobbed.toml", 150),
    "rate_hypoid": lambda: bevelsim.rate(SECOND / "axle.toml", 400),
    "adjust_shims": lambda: bevelsim.adjust("G35", (0.4, 0.7), pinion_distance=90, pinion_shim=(1, "away")),
    "locate_mark": lambda: bevelsim.locate_mark(
        "G35", "concave", [(0, 0), (400, 0), (400, 150), (0, 120)], [(150, 40), (250, 40), (200, 80)]
    ),
    "window_box": lambda: bevelsim.window("G35", torque_range=(40, 80), tolerance=0.02, max_te=60, **HERTZ),
    "dynamics": lambda: bevelsim.dynamics(MOUNTED, 80, (500, 5000), 4, **HERTZ),
    "roll": lambda: bevelsim.roll(SECOND / "runout.toml"),
    "load_measured": lambda: bevelsim.load(SECOND / "corrected.toml"),
    "load_sheet": lambda: bevelsim.load(SECOND / "sheet.toml"),
    "load_runout": lambda: bevelsim.load(SECOND / "runout.toml"),
    "design": lambda: bevelsim.design(2, 80, 1500, 0.03, pinion_teeth=18),
}


def released(section):
    """Run a test on each entry of a section, in each release's list."""
    entries = [
        pytest.param(name, entry, id=f"{commit} {name}")
        for commit, names in NAMES.items()
        for name, entry in names[section].items()
    ]
    return pytest.mark.parametrize(("name", "entry"), entries)


def parameters_of(function):
    """As in a `def` line, one to an entry. The default of `model` is free to change, and stands as `...`."""
    parameters = list(inspect.signature(function).parameters.values())
    kinds = [parameter.kind for parameter in parameters]
    entries = []
    for parameter in parameters:
        if parameter.name == "model" and parameter.default is not parameter.empty:
            entries.append("model=...")
        else:
            entries.append(str(parameter.replace(annotation=parameter.empty)))
    if inspect.Parameter.KEYWORD_ONLY in kinds:
        entries.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    if inspect.Parameter.POSITIONAL_ONLY in kinds:
        entries.insert(kinds.count(inspect.Parameter.POSITIONAL_ONLY), "/")
    return entries


def returned_fields_of(function):
    """The fields of what an element's function returns. Those of a plain tuple are their types."""
    returned = typing.get_type_hints(function)["return"]
    if dataclasses.is_dataclass(returned):
        return [field.name for field in dataclasses.fields(returned)]
    if hasattr(returned, "_fields"):
        return list(returned._fields)
    return [kind.__name__ for kind in typing.get_args(returned) or [returned]]


def command_line_of(command):
    """The arguments in order, with [] round the optional ones; and each flag, with a _ for each of its values."""
    arguments, flags, required_flags = [], [], []
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            arguments.append(parameter.name if parameter.required else f"[{parameter.name}]")
            continue
        values = "" if parameter.is_flag else " _" * parameter.nargs
        repeats = " ..." if parameter.multiple else ""
        flags += [flag + values + repeats for flag in (*parameter.opts, *parameter.secondary_opts)]
        if parameter.required:
            required_flags.append(max(parameter.opts, key=len))
    return {"arguments": arguments, "flags": flags, "required_flags": required_flags}


def public_names_of(value):
    """An object's fields, properties and methods, without those that it has from tuple or from pydantic."""
    inherited = dir(BaseModel) if isinstance(value, BaseModel) else []
    if isinstance(value, tuple):
        inherited = set(dir(tuple)) - set(value._fields)
    return [name for name in dir(value) if not name.startswith("_") and name not in inherited]


def methods_of(value):
    """Without a table's class methods, which only serve the reading of files."""
    members = {name: getattr(value, name) for name in public_names_of(value)}
    return {
        name: parameters_of(member)
        for name, member in members.items()
        if inspect.ismethod(member) and member.__self__ is value
    }


def names_of(value, path="result", found=None):
    """The attributes or the keys at each path within a value. The items of a list share the path `[]`."""
    found = {} if found is None else found
    if isinstance(value, dict):
        children = {f"[{key}]": item for key, item in value.items()}
        names = [str(key) for key in value]
    elif dataclasses.is_dataclass(value) or isinstance(value, BaseModel) or hasattr(value, "_fields"):
        names = [name for name in public_names_of(value) if not callable(getattr(value, name))]
        children = {f".{name}": getattr(value, name) for name in names}
    else:
        for item in value if isinstance(value, list | tuple) else ():
            names_of(item, f"{path}[]", found)
        return found
    found[path] = sorted({*found.get(path, ()), *names})
    for step, child in children.items():
        names_of(child, path + step, found)
    return found


def surface_of(result):
    surface = {"methods": methods_of(result), "attributes": names_of(result)}
    if hasattr(result, "to_dict"):
        surface["json"] = names_of(result.to_dict())
    return surface


def element(name):
    module, function = name.split(".")
    return getattr(importlib.import_module(f"bevelsim.elements.{module}"), function)


def positional(parameters):
    ordered = parameters[: parameters.index("*")] if "*" in parameters else parameters
    return [entry for entry in ordered if not entry.startswith("**")]


def broken_calls(released, today):
    """How a call that fitted the released parameters could now fail, or mean something else."""
    required = {entry.partition("=")[0] for entry in today} & set(released)  # these may gain a default
    today = [name if (name := entry.partition("=")[0]) in required else entry for entry in today]
    faults = [f"{entry} is gone or changed" for entry in released if entry != "*" and entry not in today]
    if positional(today)[: len(positional(released))] != positional(released):
        faults.append(f"the positional parameters are now {positional(today)}")
    added = [entry for entry in today if entry not in released and not entry.startswith("*")]
    return faults + [f"{entry} is new and required" for entry in added if "=" not in entry]


def lost_names(released, today):
    return [
        f"{path}: {name}" for path in released for name in released[path] if name not in today.get(path, ())
    ]


@pytest.mark.parametrize("commit", NAMES)
def test_the_package_exports_each_released_name(commit):
    assert set(NAMES[commit]["all"]) <= set(bevelsim.__all__)
    assert [name for name in NAMES[commit]["all"] if not hasattr(bevelsim, name)] == []


@released("exceptions")
def test_an_exception_is_caught_as_it_was(name, entry):
    assert set(entry) <= {base.__name__ for base in getattr(bevelsim, name).__mro__}


@released("functions")
def test_a_function_takes_the_released_calls(name, entry):
    assert broken_calls(entry, parameters_of(getattr(bevelsim, name))) == []


@released("elements")
def test_an_element_takes_the_released_calls(name, entry):
    assert broken_calls(entry, parameters_of(element(name))) == []


@released("element_returns")
def test_an_element_returns_the_released_fields(name, entry):
    """A caller may unpack a tuple, so it can neither grow nor change its order."""
    today = returned_fields_of(element(name))
    if dataclasses.is_dataclass(typing.get_type_hints(element(name))["return"]):
        assert {field for field in entry if not field.startswith("_")} <= set(today)
    else:
        assert today == entry


@released("commands")
def test_a_command_takes_the_released_arguments_and_flags(name, entry):
    program = typer.main.get_command(app)
    today = command_line_of(program if name == "bevelsim" else program.commands[name])
    count = len(entry["arguments"])
    assert today["arguments"][:count] == entry["arguments"]
    assert all(argument.startswith("[") for argument in today["arguments"][count:])
    assert set(entry["flags"]) <= set(today["flags"])
    assert set(today["required_flags"]) <= set(entry["required_flags"])


@functools.cache
def surface_today(name):
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        pytest.MonkeyPatch.context() as patch,
    ):
        shorten_search(patch)  # only the names count here
        return surface_of(CALLS[name]())


@pytest.mark.slow
@released("results")
def test_a_result_has_the_released_attributes_keys_and_methods(name, entry):
    today = surface_today(name)
    assert lost_names(entry["attributes"], today["attributes"]) == []
    assert lost_names(entry.get("json", {}), today.get("json", {})) == []
    assert set(entry["methods"]) <= set(today["methods"])
    for method, parameters in entry["methods"].items():
        assert broken_calls(parameters, today["methods"][method]) == [], method


def test_the_symbolic_model_imports():
    assert importlib.import_module("bevelsim.symbolic.machine").flank


@pytest.mark.parametrize(
    ("today", "is_broken"),
    [
        (lambda gears, torque=0, *, x=None: None, False),
        (lambda gears, torque=0, speed=None, *, y=1, x=None: None, False),
        (lambda gears, torque=0, x=None: None, False),
        (lambda gears=None, torque=0, *, x=None: None, False),
        (lambda gears, load=0, *, x=None: None, True),
        (lambda gears, torque=1, *, x=None: None, True),
        (lambda gears, speed=None, torque=0, *, x=None: None, True),
        (lambda gears, *, torque=0, x=None: None, True),
        (lambda gears, /, torque=0, *, x=None: None, True),
        (lambda gears, torque=0, *, x=None, y: None, True),
        (lambda gears, torque=0: None, True),
    ],
)
def test_a_break_is_told_from_an_addition(today, is_broken):
    assert bool(broken_calls(["gears", "torque=0", "*", "x=None"], parameters_of(today))) == is_broken
