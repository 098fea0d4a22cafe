"""What several test files share."""

import importlib.util
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import fe_confined

ROOT = Path(__file__).parent.parent.parent
RELEASE_1 = ROOT / "tests" / "releases" / "release_1"  # what that release showed and stored
RELEASE_2 = RELEASE_1.with_name("release_2")
EXAMPLES = ROOT / "examples"
HALF_COLUMN = EXAMPLES / "half_column.toml"
TONNE_FORCE = 9806.65
FIBRE_CONCRETE = {
    "fc": 36.0,
    "E": 27600,
    "peak_strain": 0.003,
    "ultimate_strain": 0.00425,
    "ft": 3.7,
    "tension_peak_strain": 0.00123,
    "tension_end_strain": 0.0025,
    "gauge_length": 100,
}

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs the signals of POSIX")


def require(present, what):
    """Skip where something is missing, but fail in CI, which must have it."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def require_structuralcodes():
    if sys.version_info >= (3, 14):
        pytest.skip("structuralcodes cannot be installed on this Python")
    require(importlib.util.find_spec("structuralcodes"), "structuralcodes")


def shared(name):
    """A file of the reference folder beside the checkout, which users do not have."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"needs ../shared/{name}")
    return path


def half_column(size=20, **overrides):
    """The example with keys replaced; a double underscore stands for a dot."""
    dotted = {key.replace("__", "."): value for key, value in overrides.items()}
    return fe_confined.load_case(HALF_COLUMN, {"analysis.element_size": size, **dotted})


def cyclic(**changes):
    return fe_confined.load_case(
        EXAMPLES / "cyclic_column.toml", {k.replace("__", "."): v for k, v in changes.items()}
    )


def mostly_slow(values, quick):
    """For `parametrize`: all but the `quick` values are left to `make test-slow`."""
    return [x if x in quick else pytest.param(x, marks=pytest.mark.slow) for x in values]


def run_quietly(case):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fe_confined.ModelWarning)
        return case.run()


def command(*arguments, **options):
    return subprocess.run(
        [sys.executable, "-m", "fe_confined", *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=280,
        **options,
    )


def follow(law, strains):
    """The stresses of one point along a path, each step accepted."""
    state, stresses = law.initial_state(1), []
    for strain in strains:
        stress, _, state = law.update(np.array([strain]), state)
        stresses.append(stress[0])
    return np.array(stresses)


def fresh(law, strains):
    """The stress of new material at each strain."""
    strains = np.atleast_1d(np.asarray(strains, float))
    return law.update(strains, law.initial_state(len(strains)))[0]
