"""`fe-confined run`."""

import signal
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from fe_confined.cli.options import CaseFile, Settings, parse_settings
from fe_confined.errors import ModelWarning, located
from fe_confined.output.studio import Studio

if TYPE_CHECKING:
    from fe_confined.front.case import Case
    from fe_confined.front.result import Result
    from fe_confined.output.writer import Writer

NOT_CONVERGED, INTERRUPTED = 3, 130


def run(
    case: CaseFile,
    out: Annotated[Path, typer.Option(help="The folder for the results.", metavar="DIR")],
    settings: Settings = None,
    pictures: Annotated[bool, typer.Option(help="Draw the pictures.")] = True,
) -> None:
    """Analyse a specimen, and write its load curve, fields and pictures."""
    with ExitStack() as stack:
        studio = stack.enter_context(closing(Studio())) if pictures else None
        from fe_confined.analyses.base import kind_of
        from fe_confined.cli.precompile import fibres_compiling
        from fe_confined.front.case import load_case
        from fe_confined.front.result import table_names
        from fe_confined.output.claims import claimed
        from fe_confined.output.writer import Writer

        with located(file=str(case)), warnings.catch_warnings():
            warnings.simplefilter("ignore", ModelWarning)  # they are shown from the result
            specimen = load_case(case, parse_settings(settings))
            stack.enter_context(claimed(out))
            writer = Writer(out, studio, table_names(type(kind_of(specimen))))
            if specimen.analysis.model == "brick":
                stack.enter_context(fibres_compiling())
            result = _analyse(specimen, writer)
        if result.steps or result.stop_reason != "interrupted":
            with _uninterrupted():
                writer.add_steps(result)
            writer.finish(result, result.describe() if result.describe else None)
    _report(result, out)
    if not result.converged:
        raise typer.Exit(INTERRUPTED if result.stop_reason == "interrupted" else NOT_CONVERGED)


def _analyse(case: "Case", writer: "Writer") -> "Result":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    from fe_confined.front.case import run_case
    from fe_confined.results.record import Interrupted
    from fe_confined.study.fingerprints import code_digest, fingerprint
    from fe_confined.study.own_laws import with_own_laws

    start = None
    if case.analysis.model == "brick":
        start = writer.resume(fingerprint(with_own_laws(case.inputs), code_digest()))
    if start:
        typer.echo(f"Going on from step {len(start.history['step'])} of the last run.", err=True)
    console = Console(stderr=True)
    columns = BarColumn(), TextColumn("{task.description}"), TimeElapsedColumn()
    with Progress(*columns, console=console, disable=not console.is_terminal) as bar:
        task = bar.add_task("starting", total=1.0)

        def on_step(result: "Result", progress: float) -> None:
            with _uninterrupted():
                writer.add_steps(result)
            text = f"step {result.steps}: {result.units.load_text(result.history['load_N'][-1])}"
            bar.update(task, completed=progress, description=text)
            if not console.is_terminal:
                typer.echo(f"{progress:4.0%}  {text}", err=True)

        try:
            return run_case(case, on_step, start)
        except Interrupted as interruption:
            return cast("Result", interruption.result)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until the files agree with each other."""
    pressed: list[int] = []
    usual = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if pressed:
        signal.raise_signal(signal.SIGINT)


def _report(result: "Result", out: Path) -> None:
    for text in result.warnings:
        typer.echo(f"warning: {text}", err=True)
    if result.converged:
        typer.echo(f"{result.headline} {result.message}")
        series = ", or open column.pvd in ParaView" if (out / "column.pvd").exists() else ""
        typer.echo(f"Results are in {out}. See report.html{series}.")
        return
    typer.echo(f"error: {result.message}", err=True)
    if result.steps:
        highest = (
            f"The column may carry more than their {result.units.load_text(result.peak_load_N)}."
        )
        typer.echo(f"The {result.steps} converged steps are in {out}. {highest}", err=True)
    if result.checkpoint:
        typer.echo("The same command goes on from there.", err=True)
