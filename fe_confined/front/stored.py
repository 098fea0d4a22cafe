"""Opening the folder of an earlier run."""

import json
import math
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fe_confined.analyses.parts.lateral import Push
from fe_confined.errors import InputError, located
from fe_confined.front.case import Case
from fe_confined.front.result import Result
from fe_confined.inputs.limits import TABLE_SIZE
from fe_confined.inputs.spec import quietly
from fe_confined.inputs.table_files import read_rows
from fe_confined.inputs.text_files import read_text
from fe_confined.inputs.units import plain_number
from fe_confined.output.held_files import spare_name
from fe_confined.output.tables import FORMAT_VERSION
from fe_confined.results.description import Description
from fe_confined.results.fields import Fields
from fe_confined.results.record import History
from fe_confined.specimen.description import describe

_OWN_FIELDS = "elements", "dofs", "stop_reason", "message", "iterations", "warnings"
_WORKED_OUT = {"format_version", "version", "peak_load_N", "peak_load_tf", "converged", "steps"}
_WORKED_OUT |= {"at_peak", "at_95_percent_of_peak"}


def load_result(folder: str | Path) -> Result:
    """The result that a run of any release has saved in this folder, to plot or compare again.

    Its numbers have the ten digits of the files. The fields of a beam or of bricks are read when
    they are first asked for, so the folder must then still hold this run; a section stores none.
    """
    from fe_confined.output.report import defaults_in
    from fe_confined.output.writer import files_to_keep

    folder = Path(folder).parent if Path(folder).name == "summary.json" else Path(folder)
    summary = _summary(_newest(folder, "summary.json"))
    own = {key: summary.pop(key) for key in ("title", "inputs", *_OWN_FIELDS)}
    result = Result(**own, details={k: x for k, x in summary.items() if k not in _WORKED_OUT})
    # A killed run may have written one more row than its summary counts.
    history = _table(_newest(folder, "history.csv"))
    result.history = {name: values[: summary["steps"]] for name, values in history.items()}
    if result.steps != summary["steps"] or not _has_the_peak(result, summary["peak_load_N"]):
        problem = "does not have the steps and the peak load of summary.json; restore it"
        raise InputError(problem, file=str(folder / "history.csv"))
    if summary["peak_load_N"] > 1.001 * result.peak_load_N:
        verdict = result.details.get("verdict", {})
        if likely := verdict.get("peak_load_range_N"):
            share = result.peak_load_N / summary["peak_load_N"]
            verdict["peak_load_range_N"] = [share * x for x in likely]
        result.warnings.append(
            "The stored peak load was a force on the way back to upright, and has been corrected."
            " Run the case again for its verdict."
        )
    for name in result.kind.table_names:
        if (path := _newest(folder, f"{name}.csv")).exists():
            result.tables[name] = _table(path)
    report = _newest(folder, "report.html")
    defaults = defaults_in(report.read_text("utf-8", "replace")) if report.is_file() else set()
    result.describe = partial(_description, result.inputs, defaults)
    result.kept_files = files_to_keep(folder)
    if (folder / "column.pvd").exists():
        opened = {name: values.copy() for name, values in result.history.items()}
        result.make_fields = partial(_fields, folder.absolute(), result.inputs, opened)
    return result


def _has_the_peak(result: Result, stored: float) -> bool:
    """Earlier releases took that of a push from near upright too."""
    peaks = [result.peak_load_N]
    if issubclass(result.kind, Push):
        peaks.append(result.kind.resisted_loads(result.history).max(initial=0.0))
    return any(math.isclose(x, stored, rel_tol=1e-6, abs_tol=1e-6) for x in peaks)


def _newest(folder: Path, name: str) -> Path:
    """A file that another program held during the run is out of date."""
    return folder / (spare_name(name) if (folder / spare_name(name)).exists() else name)


def _summary(path: Path) -> dict[str, Any]:
    with located(file=str(path)):
        try:
            summary = json.loads(read_text(path, TABLE_SIZE))
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(f"is not valid JSON ({error}); restore it") from None
        needed = {"format_version", "title", "inputs", "steps", "peak_load_N", *_OWN_FIELDS}
        if not (isinstance(summary, dict) and summary.keys() >= needed):
            raise InputError("is not the summary of a run; give the folder that --out named")
        if summary["format_version"] != FORMAT_VERSION:
            problem = f"is {summary['format_version']}, which is newer than this release; upgrade"
            raise InputError(problem, "format_version")
        return summary


def _table(path: Path) -> dict[str, Any]:
    """A spreadsheet may have saved it again, with its own separator and decimal mark."""
    with located(file=str(path)):
        rows = read_rows(path, lambda rows: len(rows[0][1]) if rows else 0)
        if not rows:
            raise InputError("is empty; restore it")
        names, values = rows[0][1], []
        for line, row in rows[1:]:
            numbers = [cell if cell == "inf" else plain_number(cell) for cell in row]
            if len(row) != len(names) or None in numbers:
                raise InputError(f"line {line} is not a row of {len(names)} numbers; restore it")
            values.append(numbers)
    columns = np.array(values, float).reshape(-1, len(names)).T
    return {
        name: column.astype(int) if name in ("step", "iterations") else column
        for name, column in zip(names, columns, strict=True)
    }


def _description(inputs: dict[str, Any], defaults: Collection[str] = ()) -> Description:
    with quietly():  # the result has them
        found = describe(Case(**inputs))
    return replace(found, inputs=[x._replace(is_default=x.key in defaults) for x in found.inputs])


def _fields(folder: Path, inputs: dict[str, Any], history: History) -> Fields:
    from fe_confined.output.paraview import read_series

    now, steps = _table(_newest(folder, "history.csv")), len(history.get("step", ()))
    if not all(name in now and np.array_equal(now[name][:steps], x) for name, x in history.items()):
        problem = "now holds another run; ask for a result's frames before you run into its folder"
        raise InputError(problem, file=str(folder))
    return read_series(folder, None if "mesh" in inputs else _description(inputs).drawing, steps)
