"""Closer ties on random columns. The expected order is a requirement, not a measurement."""

import importlib
import math

import pytest
from pytest import approx
from support import ROOT

SHIELDED_BY_SHEAR = 19, 150, 157, 164  # under a high axial load
CAPPED_BY_THE_WEB = 78, 131, 295, 332


@pytest.fixture
def check(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module("closer_ties")


def test_a_fall_counts_from_the_best_of_all_wider_ties(check):
    def fall(*capacities):
        return check.largest_fall([check.Found(0, x, 0, None) for x in capacities])

    assert fall(0.01, 0.01, 0.03, math.inf, math.inf) == 0
    assert fall(0.01, 0.04, 0.03, 0.02, 0.05) == approx(0.5)
    assert fall(math.inf, 0.055) == approx(0.5)


@pytest.mark.parametrize("seed", SHIELDED_BY_SHEAR + CAPPED_BY_THE_WEB)
def test_closer_ties_do_not_lower_the_capacity_of_short_columns(check, seed):
    assert check.largest_fall(found := check.run(seed)) == 0, found


@pytest.mark.xfail(strict=True, reason="docs/failure.md names these exceptions")
@pytest.mark.parametrize("seed", [963, 1165])
def test_nor_that_of_any_squat_one(check, seed):
    assert check.largest_fall(check.run(seed)) == 0
