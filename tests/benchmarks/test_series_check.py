"""The fit behind the check by series, against closed forms."""

import importlib

import numpy as np
import pytest
from pytest import approx
from support import ROOT


@pytest.fixture
def checks(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module("peer_checks")


def squares(best_moves, slope):
    """Of columns with one misfit each, which is slope * (move - best move)."""
    lines = slope * np.column_stack([-np.array(best_moves), np.ones(len(best_moves))])
    return np.einsum("ik,il->ikl", lines, lines)[:, None]


def test_small_misfits_are_fitted_by_ridge_regression(checks):
    best, weights, slope, guess = [0.01, 0.03], np.array([1.0, 0.5]), 2.0, 0.02
    expected = (slope**2 * weights @ best + guess) / (slope**2 * weights.sum() + 1)
    found = checks.fitted(squares(best, slope), weights, np.array([guess]))
    assert found == approx([expected], rel=1e-3)


def test_a_series_that_is_left_out_has_no_say(checks):
    guess, kept = np.array([0.7]), np.array([1.0, 1.0, 0.0])
    fits = [checks.fitted(squares([0.1, 0.2, x], 3.0), kept, guess) for x in (-5.0, 5.0)]
    assert fits[0] == approx(fits[1])
    assert checks.fitted(squares([0.1, 0.2, 5.0], 3.0), 0 * kept, guess) == approx(guess)


def test_an_outlier_pulls_no_harder_than_its_slope(checks):
    """Far out, the root of 1 + r² has the slope of r, which the first guess balances at 0.5."""
    assert checks.fitted(squares([1e4], 0.5), np.ones(1), np.zeros(1)) == approx([0.5], rel=1e-3)


def test_groups_of_columns_count_by_the_roots_of_their_sizes(checks):
    series, modes = np.repeat(["a", "b"], [24, 6]), np.repeat(["flexure", "shear"], [24, 6])
    weights = checks.weights_of(series, modes)
    assert weights[-1] / weights[0] == approx(4)
