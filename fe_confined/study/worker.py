"""The process that runs cases: a line of JSON in, a line of JSON out."""

import json
import os
import sys
import threading
import time
import warnings
from typing import Any

import numpy as np

from fe_confined.errors import InputError
from fe_confined.front.case import case_from
from fe_confined.front.result import Result
from fe_confined.output.tables import flattened, summary_of
from fe_confined.study.curves import axes_of, thinned
from fe_confined.study.fingerprints import code_digest, fingerprint
from fe_confined.study.outcome import Outcome, packed
from fe_confined.study.own_laws import are_as_planned, registered

_SECONDS_BETWEEN_CALLS = 0.5
_NO_RESULTS = "format_version", "version", "title", "inputs", "at_95_percent_of_peak"
OTHER_LAW = Outcome.failed("inputs_changed", "Your law differs from the one that its files give.")


def outcome_of(tables: dict[str, Any], expected: str, code: str) -> Outcome:
    try:
        if not are_as_planned(tables):
            return OTHER_LAW
        outcome = _kept(case_from(registered(tables)).run())
    except InputError as error:
        return Outcome.failed("bad_input", str(error))
    except Exception as error:  # one run's fault must not cost the others
        return Outcome.failed("error", f"{type(error).__name__}: {error}")
    if fingerprint(tables, code) != expected:
        problem = "A file of the case, or fe-confined itself, has changed or differs on the worker."
        return Outcome.failed("inputs_changed", problem)
    return outcome


def _kept(result: Result) -> Outcome:
    summary = {key: value for key, value in summary_of(result).items() if key not in _NO_RESULTS}
    flat = flattened(summary | {"warnings": " ".join(result.warnings)})
    # A null in the verdict is a finding, so it keeps its column even if no run fills it.
    results = {k: v for k, v in flat.items() if v is not None or k.startswith("verdict.")}
    axes = axes_of(result)
    if not (axes and result.steps):
        return Outcome(results, json.dumps(result.inputs), [], "")
    points = np.column_stack([result.history[name] for name in axes])
    curve = packed(thinned(points, result.peak_step - 1))
    return Outcome(results, json.dumps(result.inputs), axes, curve)


def _serve() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library may print
    warnings.simplefilter("ignore")  # the results hold them
    code, lock, busy = code_digest(), threading.Lock(), threading.Event()

    def send(line: bytes) -> None:
        try:
            with lock:
                replies.write(line + b"\n")
                replies.flush()
        except OSError:  # the sweep was killed, so stop even in the middle of a run
            os._exit(0)

    def keep_in_touch() -> None:
        # No thread may wait on the input meanwhile: on Windows, loading scipy would then hang.
        while busy.wait():
            send(b"")
            time.sleep(_SECONDS_BETWEEN_CALLS)

    threading.Thread(target=keep_in_touch, daemon=True).start()
    for request in sys.stdin.buffer:
        busy.set()
        if not request.endswith(b"\n"):  # the sweep was killed as it wrote
            break
        expected, tables = request.split(b" ", 1)
        send(outcome_of(json.loads(tables), expected.decode(), code).line())
        busy.clear()
    os._exit(0)


if __name__ == "__main__":
    _serve()
