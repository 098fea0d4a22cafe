"""From a case, the values to try and a specimen table to the list of runs."""

import json
import math
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fe_confined.errors import InputError, located
from fe_confined.front.case import Case, case_from
from fe_confined.inputs.limits import RUNS
from fe_confined.inputs.spelling import refuse_twins
from fe_confined.inputs.toml_files import read_tables, with_files_in, with_overrides
from fe_confined.study.fingerprints import code_digest, file_digest, fingerprint
from fe_confined.study.own_laws import look_anew, registered, with_own_laws
from fe_confined.study.plain_values import as_json
from fe_confined.study.specimens import Specimen, read_specimens, warn_of_unused_keys


class Run(NamedTuple):
    labels: dict[str, str]
    changes: dict[str, Any]
    tables: str  # the whole case, as JSON
    fingerprint: str


def plan(
    case: Path,
    vary: Mapping[str, Iterable[Any]],
    table: Path | None,
    overrides: Mapping[str, Any],
) -> list[Run]:
    """Every row of the table with every combination of values, the last key running fastest."""
    with located(file=str(case)):
        base = as_json(with_overrides(read_tables(case), overrides))
        lists = {key: _listed(key, values) for key, values in vary.items()}
        if not (lists or table):
            raise InputError("has nothing to vary; add --vary or --table")
        specimens = read_specimens(table, _resolved(base)) if table else [Specimen({}, {})]
        refuse_twins(varied := [*specimens[0].changes, *lists])
        warn_of_unused_keys(specimens[0].labels, json.loads(base), varied)
        RUNS.check(len(specimens) * math.prod(map(len, lists.values())), "vary less", "the sweep")
        runs, code, folder = [], code_digest(), case.absolute().parent
        digest_once = cache(file_digest)
        look_anew()
        for specimen, *values in product(specimens, *lists.values()):
            changes = specimen.changes | dict(zip(lists, values, strict=True))
            given = {key: value for key, value in changes.items() if value is not None}
            tables = with_own_laws(with_files_in(folder, with_overrides(json.loads(base), given)))
            mark = fingerprint(tables, code, digest_once)
            runs.append(Run(specimen.labels, changes, as_json(tables), mark))
        _require_one_valid(runs)
        return runs


def _listed(key: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, Iterable) and not isinstance(values, str | Mapping):
        # The length of a range is known before it is made.
        RUNS.check(len(values) if isinstance(values, range | np.ndarray) else 0, "vary less", key)
        if listed := json.loads(as_json(list(values))):
            return list(listed)
    raise InputError("needs a list to vary over, such as [100, 200]", key)


def _case(tables: str) -> Case:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # each run reports its own
        return case_from(registered(json.loads(tables)))


def _resolved(tables: str) -> dict[str, Any]:
    """The case with its defaults, unless it needs the table to complete it."""
    with suppress(InputError):
        return _case(tables).resolved()
    return dict(json.loads(tables))


def _require_one_valid(runs: list[Run]) -> None:
    """A fault that all the runs share, such as a misspelt key, is the sweep's own."""
    first = None
    for run in runs:
        try:
            _case(run.tables)
        except InputError as error:
            first = first or error
        else:
            return
    assert first
    raise first
