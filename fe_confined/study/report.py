"""The rows and plots of a finished sweep."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fe_confined.front.case import Case
from fe_confined.inputs.conversion import as_own_numbers
from fe_confined.inputs.spelling import spelt_as
from fe_confined.inputs.toml_files import key_parts
from fe_confined.inputs.unit_systems import SYSTEMS
from fe_confined.inputs.units import plain_number
from fe_confined.study.outcome import Outcome
from fe_confined.study.plan import Run

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FILES = "results.csv", "sweep.png", "curves.png"
_ALWAYS = "peak_load_N", "peak_load_tf", "converged", "stop_reason", "message", "warnings"
_MOST_CURVES = 1000


@dataclass(frozen=True)
class Sweep:
    """`rows` has a row of results.csv for each run, with None for an empty cell.

    `keys` are the varied keys, `labels` the table's other columns, and `reused` counts the runs
    that an earlier sweep had finished.
    """

    rows: list[dict[str, Any]] = field(repr=False)
    keys: list[str]
    labels: list[str]
    reused: int
    _title: str = field(repr=False)
    _outcomes: list[Outcome] = field(repr=False)

    def column(self, name: str) -> list[Any]:
        return [row[name] for row in self.rows]

    def plot(self) -> "Figure":
        """The main result of the converged runs against each varied key."""
        from fe_confined.output.study_charts import trends

        return trends(self._title, self.rows, self.keys, self.labels)

    def _curves(self) -> "Figure":
        from fe_confined.output.study_charts import curves

        drawable = [pair for pair in zip(self.rows, self._outcomes, strict=True) if pair[1].axes]
        shown = drawable[:: -(-len(drawable) // _MOST_CURVES)]
        lines = [(row, outcome.axes, outcome.curve) for row, outcome in shown]
        return curves(self._title, lines, self.labels[:1] + self.keys, len(self.rows))

    def files(self, pictures: bool) -> dict[str, Any]:
        table, trends, curves = FILES
        files: dict[str, Any] = {table: {x: list(map(_cell, self.column(x))) for x in self.rows[0]}}
        if pictures and any(self.column("converged")):
            files[trends] = self.plot
        if pictures and any(outcome.axes for outcome in self._outcomes):
            files[curves] = self._curves
        return files


def gathered(runs: list[Run], by_fingerprint: Mapping[str, Outcome], reused: int) -> Sweep:
    outcomes = [by_fingerprint[run.fingerprint] for run in runs]
    results = dict.fromkeys([*_ALWAYS, *(name for x in outcomes for name in x.results)])
    # A table's own column, such as a measured peak_load_N, must not pass for ours.
    labels = {x: f"{x} (given)" if x in results or x == "run" else x for x in runs[0].labels}
    rows, titles = [], set()
    for number, (run, outcome) in enumerate(zip(runs, outcomes, strict=True), 1):
        inputs = json.loads(outcome.inputs or "{}")
        titles |= {inputs["title"]} if inputs else set()
        row: dict[str, Any] = {"run": number} | {labels[x]: text for x, text in run.labels.items()}
        row |= {key: _as_used(key, run, inputs) for key in run.changes}
        rows.append(row | results | outcome.results)
    title = titles.pop() if len(titles) == 1 else ""
    return Sweep(rows, list(runs[0].changes), list(labels.values()), reused, title, outcomes)


def _as_typed(run: Run) -> dict[str, Any]:
    """Its case in N and mm. The inputs of a run lack what it refused, and a bar's fu."""
    tables = json.loads(run.tables)
    system = spelt_as(str(tables.get(spelt_as("units", tables), "N-mm")), SYSTEMS)
    return as_own_numbers(tables, Case, system) if system in SYSTEMS else {}


def _used(key: str, inputs: Any) -> Any:
    for part in key_parts(key):
        if isinstance(inputs, list) and part.isdecimal() and int(part) < len(inputs):
            inputs = inputs[int(part)]
        else:
            inputs = inputs.get(spelt_as(part, inputs)) if isinstance(inputs, dict) else None
    return inputs


def _as_used(key: str, run: Run, inputs: Any) -> Any:
    """A number as the run took it, in N, mm and MPa. A name stays as it was typed."""
    given, used = run.changes[key], _used(key, inputs)
    if given is None or _is_numeric(used):
        return used
    if not isinstance(typed := _used(key, _as_typed(run)), str | None):
        return typed
    number = used is None and isinstance(given, str) and plain_number(given)
    return float(number) if number and "," not in given else given


def _is_numeric(value: Any) -> bool:
    return (
        all(map(_is_numeric, value)) if isinstance(value, list) else isinstance(value, int | float)
    )


def _cell(value: Any) -> Any:
    if isinstance(value, bool | list | dict):
        return json.dumps(value, ensure_ascii=False)
    return "" if value is None else value
