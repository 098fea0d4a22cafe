"""Pushing the columns of a set one way in bricks, with no formula for shear."""

import sys
import time
from typing import NamedTuple

import numpy as np
from peer_cases import Column, Tables, brick_tables_of, tables_of
from peer_set import MODES, errors

import fe_confined
from fe_confined.analyses.parts.diagonal_cracks import diagonal_share
from fe_confined.analyses.parts.measured import at_given_points
from fe_confined.inputs.spec import quietly

_PAST_THE_PEAK = 0.85  # of it, at which the push ends


class Push(NamedTuple):
    peak_moment: float
    stop_reason: str
    seconds: float = 0.0
    diagonal_crack: float = 0.0  # over the widest crack of any kind, at the peak


def _stop_past_the_peak(result: fe_confined.Result, _: float) -> None:
    moments = result.history["base_moment_Nmm"]
    if moments[-1] < _PAST_THE_PEAK * moments.max():
        raise KeyboardInterrupt


def push(column: Column) -> Push:
    return push_tables(brick_tables_of(column), column["name"])


def push_tables(tables: Tables, name: str) -> Push:
    start = time.perf_counter()
    try:
        with quietly():
            result = fe_confined.Case(**tables).run(_stop_past_the_peak)
    except fe_confined.Interrupted as stop:
        result = stop.result
        moments = result.history["base_moment_Nmm"]
        if moments[-1] >= _PAST_THE_PEAK * moments.max():
            raise
        result.stop("load_dropped")
    except fe_confined.InputError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return Push(np.nan, "refused")
    if not result.steps:
        return Push(np.nan, result.stop_reason)
    seconds, peak = time.perf_counter() - start, result.history["base_moment_Nmm"].max()
    diagonal = diagonal_share(result, (0.0, 1.0), result.peak_step)
    return Push(float(peak), result.stop_reason, seconds, diagonal)


def cycle(columns: list[Column]) -> None:
    """Follow each whole record in bricks, and print its scores."""
    for column in columns:
        start = time.perf_counter()
        tables = brick_tables_of(column) | {"load": tables_of(column)["load"]}
        with quietly():
            result = fe_confined.Case(**tables).run()
        moments = at_given_points(result, "base_moment_Nmm", column["displacement"])
        peak, energy, loop = errors(column, moments)
        print(
            f"  {column['id']}, {column['name']} ({column.get('failure', 'flexure')}):"
            f" {result.stop_reason} after {result.history['given'].sum() / len(moments):.0%} in"
            f" {time.perf_counter() - start:.0f} s; peak {peak:+.0%}, energy {energy:+.0%},"
            f" loops {loop:.0%}",
            flush=True,
        )


def drawn(columns: list[Column], count: int, seed: int) -> list[Column]:
    """So many of each real failure mode."""
    random, chosen = np.random.default_rng(seed), []
    for mode in MODES:
        own = [x for x in columns if (x.get("failure") or "flexure") == mode]
        chosen += [own[i] for i in random.choice(len(own), min(count, len(own)), replace=False)]
    return chosen


def report_pushes(columns: list[Column], pushes: list[Push]) -> None:
    best, median, worst = np.quantile([x.seconds for x in pushes], [0, 0.5, 1])
    print(f"Bricks: {best:.1f} s at best, {median:.1f} s in the median and {worst:.1f} s at worst")
    pairs = list(zip(columns, pushes, strict=True))
    for column, each in pairs:
        if each.stop_reason not in ("finished", "load_dropped"):
            print(f"  {column['name']} stopped as {each.stop_reason}")
    misses = np.array([x.peak_moment / abs(c["measured"]).max() - 1 for c, x in pairs])
    real = np.array([column.get("failure") or "flexure" for column in columns])
    diagonal = np.array([x.diagonal_crack for x in pushes])
    for mode in ("all", *(x for x in MODES if x in real)) if np.isfinite(misses).any() else ():
        own = ((real == mode) | (mode == "all")) & np.isfinite(misses)
        low, middle, high = np.quantile(diagonal[own], [0, 0.5, 1])
        print(
            f"  {mode} ({own.sum()}): peak error {abs(misses[own]).mean():.1%}, from"
            f" {misses[own].min():+.0%} to {misses[own].max():+.0%}; diagonal crack {middle:.2f}"
            f" of the widest, from {low:.2f} to {high:.2f}"
        )
