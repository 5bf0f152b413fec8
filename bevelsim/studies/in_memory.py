"""A study from Python values to an xarray Dataset, without a file."""

import importlib.util
import io
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np
import tomli_w

from bevelsim.errors import InputError
from bevelsim.files.reading import validate
from bevelsim.gearset.gear_set import GearSet
from bevelsim.gearset.storage import to_toml
from bevelsim.studies.hdf5_writer import write_stream
from bevelsim.studies.journal import journal_in_memory
from bevelsim.studies.plan import Plan, check_plan
from bevelsim.studies.run import check_some_design, compile_for, derive_designs, run_cases, worker_count
from bevelsim.studies.study_file import StudyFile
from bevelsim.workers import local_workers

if TYPE_CHECKING:
    from xarray import Dataset


def _as_in_a_file(values: Any) -> Any:
    """Arrays, ranges and the like as lists."""
    if hasattr(values, "__array__"):
        return np.asarray(values).tolist()
    is_axis = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    return list(values) if is_axis else values


def plan_of_values(gears: GearSet, sweep: dict[str, Any], options: dict[str, Any]) -> Plan:
    """`options` are the other keys of a study file."""
    table = {"gearset": gears.title, "sweep": {key: _as_in_a_file(values) for key, values in sweep.items()}}
    file = validate(StudyFile, table | options)
    plan = Plan(file, gears, tomli_w.dumps(file.model_dump(exclude_unset=True)), to_toml(gears))
    check_plan(plan, "grid")
    return plan


def run_in_memory(plan: Plan, workers: int | None) -> "Dataset":
    if not all(map(importlib.util.find_spec, ("xarray", "h5netcdf"))):
        raise InputError('grid needs xarray: pip install "bevelsim[xarray]"')
    import xarray

    compile_for(plan)
    stream = io.BytesIO()
    with local_workers(worker_count(plan, workers)) as runner, journal_in_memory() as journal:
        check_some_design(derive_designs(plan, journal, runner))
        run_cases(plan, journal, runner)
        write_stream(stream, plan, journal)
    with h5py.File(stream, "r") as file:
        texts = file["messages/text"].asstr()[:]
    stream.seek(0)
    data = xarray.load_dataset(stream, engine="h5netcdf")
    data["message"] = (
        data.status.dims,
        texts[data.message.values],
        {"long_name": "The reason, or the warnings"},
    )

    reasons = data.message.values[data.status.values != 0]
    if reasons.size:
        text = f"{reasons.size:,} of {plan.cases:,} cases failed and are NaN; `message` has each reason."
        warnings.warn(f"{text} The first: {reasons[0]}.", stacklevel=3)
    return data
