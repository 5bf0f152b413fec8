"""`study`, `summary` and `plot`. HDF5 and Matplotlib load only when they are called."""

from typing import TYPE_CHECKING, Any

from bevelsim.errors import InputError
from bevelsim.files.fields import whole_number
from bevelsim.files.reading import PathName, checked, checked_path
from bevelsim.files.writing import protect_inputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bevelsim.sweep.result import StudySummary

MAX_WORKERS = 1024


def study(
    file: PathName,
    output: PathName,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
) -> "StudySummary":
    """Run a study to an HDF5 file, or go on with one that was cut short.

    Args:
        file: The study file, or an earlier result to run again.
        output: The HDF5 file. If it holds this study already, nothing is computed.
        workers: Processes on this machine. The default is one for each core.
        scheduler: The address of a Dask scheduler, whose workers then do the work.
        overwrite: Replace the result that `output` holds.
    """
    import h5py

    from bevelsim.sweep.plan import read_plan
    from bevelsim.sweep.run import run_study
    from bevelsim.sweep.stored import open_results

    if workers is not None and not 1 <= (workers := checked("workers", whole_number, workers)) <= MAX_WORKERS:
        raise InputError(f"workers: must be from 1 to {MAX_WORKERS}, not {workers}")
    if workers and scheduler:
        raise InputError("give either workers or a scheduler: a scheduler has workers of its own")
    if h5py.is_hdf5(checked_path(file)):
        with open_results(file) as stored:
            plan = stored.plan
    else:
        plan = read_plan(file)
    run_study(plan, output, workers, scheduler, overwrite)
    return summary(output)


def summary(results: PathName, csv: PathName | None = None) -> "StudySummary":
    """The summary of a study's HDF5 file; with `csv`, a row for each case is written there too."""
    from bevelsim.sweep.result import summarise
    from bevelsim.sweep.stored import open_results, write_csv

    protect_inputs(csv, results)
    with open_results(results) as stored:
        if csv is not None:
            write_csv(stored, csv)
        return summarise(stored)


def plot(
    results: PathName,
    result: str = "te_arcsec",
    output: PathName | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    curves: str | None = None,
    panels: str | None = None,
    at: dict[str, Any] | None = None,
) -> "Figure":
    """Draw one result of a study's HDF5 file; with `output`, save the figure too.

    Args:
        result: A stored result, or "pattern" for a grid of patterns over `x` and `y`.
        x: The swept key along the horizontal axis. Without it, a tolerance study gives histograms.
        y: A second swept key, for a map.
        curves: A swept key that gets a curve for each value.
        panels: A swept key that gets a panel for each value.
        at: Values at which to hold the other keys. The title names all that are held.
    """
    from bevelsim.output.study_figures import study_figure

    return study_figure(results, result, output, x=x, y=y, curves=curves, panels=panels, at=at)
