"""A parameter study, from its description to its table and plots."""

import json
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, nullcontext
from os import PathLike
from pathlib import Path
from typing import Any

from fe_confined.errors import InputError
from fe_confined.output.bundle import folder_for, write_bundle
from fe_confined.output.claims import claimed
from fe_confined.study.fingerprints import code_digest
from fe_confined.study.journal import Journal
from fe_confined.study.outcome import Outcome
from fe_confined.study.own_laws import needs_this_process
from fe_confined.study.plan import Run, plan
from fe_confined.study.processes import run_locally, usable_cores
from fe_confined.study.report import FILES, Sweep, gathered
from fe_confined.study.worker import OTHER_LAW, outcome_of


def sweep(
    case: str | Path,
    vary: Mapping[str, Iterable[Any]] | None = None,
    *,
    table: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    pictures: bool = True,
    on_run: Callable[[int, int], None] | None = None,
) -> Sweep:
    """Run a case file with every combination of `vary`'s values, for each row of `table`.

    `jobs` is the number of local cores to use, by default all; `scheduler` is the address of a Dask
    cluster to use instead. With `out`, results.csv and the plots go there, and runs that it holds
    already are reused. `on_run(done, total)` is called at the start and after each run.
    """
    if jobs is not None and (scheduler or not isinstance(jobs, int) or jobs < 1):
        mend = "a cluster has its own workers; remove it" if scheduler else "give 1 or more"
        raise InputError(f"got {jobs!r}; {mend}", "--jobs")
    if not isinstance(case, str | PathLike):
        raise InputError(f"got a {type(case).__name__}; give the path of a case file", "case")
    runs = plan(Path(case), vary or {}, Path(table) if table else None, overrides or {})
    with nullcontext() if out is None else claimed(Path(out)):
        return _swept(runs, out, jobs, scheduler, pictures, on_run or (lambda *_: None))


def _swept(
    runs: list[Run],
    out: str | Path | None,
    jobs: int | None,
    scheduler: str | None,
    pictures: bool,
    report: Callable[[int, int], None],
) -> Sweep:
    cases = {run.fingerprint: run.tables for run in runs}  # equal specimens are run once
    folder = None if out is None else folder_for(Path(out), FILES)
    journal = Journal(folder.path) if folder else None
    outcomes = journal.find(cases) if journal else {}
    reused = sum(run.fingerprint in outcomes for run in runs)
    waiting = {mark: tables for mark, tables in cases.items() if mark not in outcomes}
    with ExitStack() as stack:
        if any(map(needs_this_process, waiting.values())):
            if scheduler:
                problem = (
                    "its workers cannot import a law that the script defines; put it in a module"
                )
                raise InputError(problem, "--scheduler")
            finished = _run_here(waiting)
        elif scheduler:
            from fe_confined.study.cluster import Cluster

            finished = stack.enter_context(closing(Cluster(scheduler))).run(waiting)
        else:
            cores = min(jobs or usable_cores(), usable_cores())
            finished = stack.enter_context(closing(run_locally(waiting, cores)))
        if folder:
            folder.clear()
        report(len(outcomes), len(cases))
        for mark, outcome in _with_the_loaded_laws(finished, waiting):
            outcomes[mark] = outcome
            if journal and outcome.ran:
                journal.add(mark, outcome)
            report(len(outcomes), len(cases))
    result = gathered(runs, outcomes, reused)
    if folder:
        if journal:
            journal.catch_up()
        write_bundle(folder, result.files(pictures))
    return result


def _with_the_loaded_laws(
    finished: Iterable[tuple[str, Outcome]], cases: Mapping[str, str]
) -> Iterator[tuple[str, Outcome]]:
    """A worker imports a law afresh. If this process has it otherwise, the run is made here."""
    for mark, outcome in finished:
        yield from _run_here({mark: cases[mark]}) if outcome == OTHER_LAW else [(mark, outcome)]


def _run_here(cases: Mapping[str, str]) -> Iterator[tuple[str, Outcome]]:
    code = code_digest()
    for mark, tables in cases.items():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the results hold them
            outcome = outcome_of(json.loads(tables), mark, code)
        yield mark, outcome
