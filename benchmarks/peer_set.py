"""Reading a set of cyclic column tests, predicting it, and scoring the predictions."""

import csv
import re
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from peer_cases import Column, tables_of, with_gaps_filled

import fe_confined
from fe_confined.analyses.parts.losses import strength_loss
from fe_confined.analyses.parts.measured import at_given_points, scores
from fe_confined.analyses.parts.verdict_warnings import NEAR_SHEAR_FAILURE
from fe_confined.inputs.spec import quietly

MODES = "flexure", "flexure-shear", "shear"
_TEXTS = "name", "tie_type", "shape", "series", "failure", "notes"


class Prediction(NamedTuple):
    moments: np.ndarray  # at each recorded point
    failure: str = "flexure"
    stop_reason: str = "finished"
    verdict: dict | None = None
    is_warned: bool = False


def read_set(folder: Path) -> list[Column]:
    """Outcomes may be missing. `measured` is then NaN."""
    with (folder / "columns.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    columns = []
    for row in rows:
        column: Column = {k: v if k in _TEXTS else float(v or 0) for k, v in row.items()}
        column |= {"id": row["id"], "file": f"{int(column['id']):03d}.csv"}
        history = np.genfromtxt(
            folder / "histories" / column["file"], delimiter=",", skip_header=1, ndmin=2
        )
        column["displacement"] = history[:, 0]
        column["measured"] = history[:, 1] if history.shape[1] > 1 else np.nan * history[:, 0]
        columns.append(with_gaps_filled(column))
    return columns


def series_of(column: Column) -> str:
    """The first letters of the first author, which also joins that author's several series."""
    return re.sub(r"\W", "", column["name"])[:4].replace("Graf", "Sode")  # one programme


def _case(column: Column, rule: str | None) -> fe_confined.Case:
    """Another unloading rule keeps the recipe's `crack_contact`."""
    tables = tables_of(column)
    case = fe_confined.Case(**tables)
    if not rule:
        return case
    unloading = case.materials["cover"].resolved()["unloading"] | {"rule": rule}
    concrete = tables["materials"]["cover"] | {"unloading": unloading}
    return case.replaced(materials=tables["materials"] | {"cover": concrete, "core": concrete})


def predict(column: Column, rule: str | None = None) -> Prediction:
    try:
        with quietly():
            result = _case(column, rule).run()
    except fe_confined.InputError as error:
        print(f"{column['name']}: {error}", file=sys.stderr)
        return Prediction(0 * column["displacement"], stop_reason="refused")
    moments = at_given_points(result, "base_moment_Nmm", column["displacement"])
    verdict = result.details.get("verdict")
    failure = (verdict and verdict["failure_mode"]) or "flexure"
    return Prediction(moments, failure, result.stop_reason, verdict, bool(result.warnings))


def errors(column: Column, moments: np.ndarray) -> list[float]:
    """Of the peak, the energy and the loops."""
    found = scores(column["displacement"], column["measured"], np.nan_to_num(moments))
    return list(found.values())


def summed_up(table: np.ndarray) -> np.ndarray:
    """The mean error in the peak, and the median errors in the energy and the loops."""
    return np.array([abs(table[:, 0]).mean(), *np.median(abs(table[:, 1:]), axis=0)])


def loss_of(column: Column, moments: np.ndarray) -> float:
    """The displacement at which a fifth of the strength is lost, or NaN."""
    loss = strength_loss(column["displacement"], moments) if moments.any() else None
    return loss.displacement if loss else np.nan


def report(label: str, columns: list[Column], predictions: list[Prediction]) -> None:
    stopped = [
        (c, x) for c, x in zip(columns, predictions, strict=True) if x.stop_reason != "finished"
    ]
    print(f"{label}: {len(columns) - len(stopped)} of {len(columns)} columns finished")
    for column, prediction in stopped:
        print(f"  {column['name']} stopped as {prediction.stop_reason}")
    if not all(np.isfinite(x["measured"]).all() and x["measured"].any() for x in columns):
        return
    table = np.array([errors(c, x.moments) for c, x in zip(columns, predictions, strict=True)])
    real = np.array([column.get("failure") or "flexure" for column in columns])
    for mode in (x for x in MODES if x in real):
        peak, energy, loop = 100 * summed_up(table[real == mode])
        print(
            f"  {mode} ({(real == mode).sum()}): peak error {peak:.1f} %,"
            f" energy error {energy:.1f} %, loop error {loop:.1f} %"
        )
    if any(x.verdict for x in predictions):
        _report_failures(columns, predictions, real, table[:, 0])


def count_warnings(columns: list[Column], predictions: list[Prediction]) -> None:
    lost = np.isfinite([loss_of(x, np.nan_to_num(x["measured"])) for x in columns])
    warned = np.array([x.is_warned for x in predictions])
    print(
        f"{lost.sum()} tests lost a fifth of their strength, {warned[lost].sum()} of them with a"
        f" warning; {warned[~lost].sum()} of the other {(~lost).sum()} were warned of too"
    )
    used = np.array([(x.verdict or {}).get("shear_utilisation", 0.0) for x in predictions])
    in_shear = np.array([(x.get("failure") or "flexure") != "flexure" for x in columns])
    is_near = used >= NEAR_SHEAR_FAILURE
    for name, chosen in ("wide", ~is_near), ("narrow", is_near & (used < 1)), ("no", used >= 1):
        print(f"{name} margin in shear: {in_shear[chosen].sum()} of {chosen.sum()} failed in shear")
    print(f"{(in_shear & ~warned).sum()} of {in_shear.sum()} shear failures had no warning")
    estimated = np.array([*map(_is_warned_without_shear, columns)])
    print(
        f"with shear_failure off, {estimated[in_shear].sum()} of them are warned of shear, and"
        f" {estimated[~in_shear].sum()} of the other {(~in_shear).sum()}"
    )


def _is_warned_without_shear(column: Column) -> bool:
    tables = tables_of(column)
    tables["column"] |= {"shear_failure": False}
    with quietly():
        return any("the shear passed" in x for x in fe_confined.Case(**tables).run().warnings)


def _report_failures(
    columns: list[Column], predictions: list[Prediction], real: np.ndarray, peaks: np.ndarray
) -> None:
    said = np.array([x.failure for x in predictions])
    told = np.mean((said == "flexure") == (real == "flexure"))
    print(f"  flexure told from shear in {told:.0%}; the very mode in {np.mean(said == real):.0%}")
    silent = sum(
        peak > 0.35 and not x.is_warned for peak, x in zip(peaks, predictions, strict=True)
    )
    print(
        f"  peaks from {peaks.min():+.0%} to {peaks.max():+.0%}; {silent} over +35% with no warning"
    )
    tested = np.array([loss_of(x, x["measured"]) for x in columns])
    ours = np.array([loss_of(c, x.moments) for c, x in zip(columns, predictions, strict=True)])
    lost = np.isfinite(tested)
    print(
        f"  a fifth of the strength lost in {lost.sum()} tests: within 40% of that drift in"
        f" {(abs(ours / tested - 1) <= 0.4).sum()}, never in {np.isnan(ours[lost]).sum()};"
        f" falsely in {np.isfinite(ours[~lost]).sum()} of the other {(~lost).sum()}"
    )
