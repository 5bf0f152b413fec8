"""Run a study, or go on with it."""

import math
import os
from pathlib import Path

from bevelsim.errors import InputError
from bevelsim.files.reading import PathName
from bevelsim.files.writing import protect_inputs, whole_file
from bevelsim.kernels.jit import compile_all
from bevelsim.progress import progress_bar
from bevelsim.sweep import work
from bevelsim.sweep.journal import Journal, open_journal
from bevelsim.sweep.plan import Plan
from bevelsim.sweep.store import write_results
from bevelsim.sweep.stored import open_results
from bevelsim.sweep.workers import Runner, available_cores, dask_workers, local_workers
from bevelsim.version import code_version


def run_study(
    plan: Plan, output: PathName, workers: int | None, scheduler: str | None, overwrite: bool
) -> None:
    protect_inputs(output, *plan.inputs)
    if os.path.isdir(output):
        raise InputError(f"cannot write {output}: it is a folder")
    if not overwrite and _is_finished(plan, output):
        return
    if scheduler is None:
        compile_all()  # once, and not in every worker
        if plan.file.model != "hertz":
            compile_all("elastic")
    count = min(workers or available_cores(), plan.batches)
    journal_path = Path(f"{os.path.realpath(output)}.partial")
    # A run that was begun by Hertz's model, for want of another, goes on by it.
    plans = {
        each.fingerprint: each for each in (plan, plan.with_default_model("hertz"))[: 1 if overwrite else 2]
    }
    with (
        local_workers(count) if scheduler is None else dask_workers(scheduler) as runner,
        open_journal(journal_path, list(plans), overwrite) as journal,
    ):
        plan = plans[journal.fingerprint]
        refusal = _derive_designs(plan, journal, runner)
        if not refusal and (overwrite or not _is_finished(plan, output)):  # another run may just have ended
            _run_cases(plan, journal, runner)
            with whole_file(output, draft_name=f".{journal_path.name}.draft") as draft:
                write_results(draft, plan, journal)
    if refusal:
        raise InputError(f"no design of the study can be made. The first: {refusal}")


def _is_finished(plan: Plan, output: PathName) -> bool:
    if not os.path.exists(output):
        return False
    try:
        with open_results(output) as stored:
            wanted = plan if stored.names_model else plan.with_default_model(stored.plan.file.model)
            if stored.plan.fingerprint in (plan.fingerprint, wanted.fingerprint):
                return True
    except InputError:
        pass
    raise InputError(
        f"{output} exists and is not this study's result; choose another name, or ask to overwrite it"
    )


def _derive_designs(plan: Plan, journal: Journal, runner: Runner) -> str:
    """Returns the first design's reason if none can be made."""
    done = journal.numbers("design")
    tasks = (
        (design, (code_version(), plan.design_table(design), plan.file.model))
        for design in range(plan.designs)
        if design not in done
    )
    with progress_bar("Designs", plan.designs, len(done)) as advance:
        for design, record in runner(work.derive, tasks):
            journal.put("design", design, record)
            advance(1)
    if any(work.Derived.read(journal.get("design", design)).table for design in range(plan.designs)):
        return ""
    return work.Derived.read(journal.get("design", 0)).reason


def _run_cases(plan: Plan, journal: Journal, runner: Runner) -> None:
    done, row = journal.numbers("batch"), work.row_type(plan)

    def task(batch: int) -> work.Batch:
        design = journal.get("design", plan.design_of(batch))
        return work.Batch(
            code_version(), design, list(plan.cases_of(plan.block(batch))), row, plan.file.limits
        )

    def size(batch: int) -> int:
        return math.prod(part.stop - part.start for part in plan.block(batch).values())

    tasks = ((batch, task(batch)) for batch in range(plan.batches) if batch not in done)
    with progress_bar("Cases", plan.cases, sum(map(size, done))) as advance:
        for batch, record in runner(work.run_batch, tasks):
            journal.put("batch", batch, record)
            advance(size(batch))
