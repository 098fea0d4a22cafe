"""Adjusting a few keys of a whole case, so that it follows the record of its test."""

import copy
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, ModelWarning
from fe_confined.front.case import Case
from fe_confined.front.result import Result
from fe_confined.inputs.spec import quietly
from fe_confined.inputs.spelling import spelt_as
from fe_confined.inputs.toml_files import key_parts, with_overrides

_MOST_KEYS = 6
_REACH = math.log(4)  # a value stays within this factor of its start
_LEAP = math.log(1.4)
_NUDGE = 0.02  # for the slopes, which must span the roughness of a history


def fit_case(case: Case, free: Sequence[str]) -> Result:
    """The run that comes nearest to the case's `load.record`, by least squares.

    `free` names dotted keys. `details["fitted"]` of the result has their values, in N and mm.
    """
    from scipy.optimize import least_squares

    keys = list(dict.fromkeys([free] if isinstance(free, str) else free))
    if not getattr(case.load, "record", None):
        raise InputError("missing; name the test to fit to, under a cyclic load", "load.record")
    if not 0 < len(keys) <= _MOST_KEYS:
        problem = f"name from 1 to {_MOST_KEYS} keys to fit, such as column.hinge_length"
        raise InputError(problem, "free")
    tables = case.typed | {"load": case.load.resolved()}
    with quietly():
        first = case.run()
        starts = np.array([_start(key, tables, first) for key in keys])

        def values(x: Floats) -> dict[str, float]:
            return dict(zip(keys, map(float, starts * np.exp(x)), strict=True))

        def case_at(x: Floats) -> Case:
            return Case(**with_overrides(copy.deepcopy(tables), values(x)))

        def is_refused(x: Floats) -> bool:
            try:
                case_at(x)
            except InputError:
                return True
            return False

        def misfit(x: Floats) -> Floats:
            try:
                return _misfit(case_at(x).run())
            except InputError:  # outside what the case allows: worse than any real misfit
                return np.full(len(_misfit(first)), 10.0)

        def slopes(x: Floats) -> Floats:
            here, columns = misfit(x), []
            for nudge in _NUDGE * np.eye(len(x)):
                change = misfit(x + nudge) - here
                columns.append(change if change.min() < 5 else here - misfit(x - nudge))
            return np.transpose(columns) / _NUDGE

        case_at(0 * starts).run()  # a key that takes no such number is refused here
        limits: dict[str, Any] = {
            "bounds": (-_REACH, _REACH),
            "ftol": 1e-3,
            "xtol": 1e-3,
            "max_nfev": 40,
        }
        # A history has more than one valley, so each key also starts from either side.
        leaps = _LEAP * np.vstack([np.eye(len(keys)), -np.eye(len(keys))])
        found = least_squares(misfit, 0 * starts, slopes, **limits)
        for leap in leaps:
            other = least_squares(
                misfit, (found.x + leap).clip(*limits["bounds"]), slopes, **limits
            )
            found = other if other.cost < 0.98 * found.cost else found
        moves = np.linalg.norm(found.jac, axis=0) > 1e-4
        result = case_at(found.x * moves).run()
        nudges = _NUDGE * np.eye(len(keys))
        is_barred = [any(is_refused(found.x + way * x) for way in (1, -1)) for x in nudges]
    result.details["fitted"] = {
        k: v for (k, v), x in zip(values(found.x).items(), moves, strict=True) if x
    }
    result.details["scores_before_fit"] = first.details["scores"]
    result.warnings[:0] = _notes(keys, found.x, moves, is_barred)
    for text in result.warnings:
        warnings.warn(text, ModelWarning, stacklevel=2)
    return result


def _misfit(result: Result) -> Floats:
    _, measured, computed = result.tables["comparison"].values()
    return np.asarray((computed - measured) / abs(measured).max())


def _start(key: str, tables: Mapping[str, Any], first: Result) -> float:
    """The value in use. A run works out some, such as the hinge's length."""
    worked_out = first.details | first.details.get("verdict", {})
    column = {name.rpartition("_")[0]: value for name, value in worked_out.items()}
    if "hinge_length" in column and first.inputs["column"]["supports"] == "pinned":
        column["hinge_length"] *= 2  # the key spans both sides of mid-height
    for source in first.inputs, tables, {"column": column}:
        value: Any = source
        for part in key_parts(key):
            if isinstance(value, Mapping):
                value = value.get(spelt_as(part, value))
            else:
                is_item = isinstance(value, list) and str(part).isdigit() and int(part) < len(value)
                value = value[int(part)] if is_item else None
        if isinstance(value, int | float) and not isinstance(value, bool) and value:
            return float(value)
    raise InputError("has no number other than zero to start from; check it, or set one", key)


def _notes(keys: list[str], found: Floats, moves: Any, is_barred: list[bool]) -> Iterator[str]:
    yield f"This result is fitted to load.record through {', '.join(keys)}. It is no prediction."
    for key, x, has_effect, at_bound in zip(keys, found, moves, is_barred, strict=True):
        if not has_effect:
            yield f"The record says nothing about {key}, which keeps its value."
        elif at_bound:
            yield f"{key} stopped at the limit that the case allows it, and may lie beyond."
        elif abs(x) > 0.98 * _REACH:
            yield f"{key} stopped at a factor of 4 from its start. Another key may be at fault."
