"""How far the recipe can be trusted on test series that it has not seen.

For each series, the constants are fitted without it, and the series is then run with them. That fit
takes each column's misfits as linear in the constants. The recipe has seen every series, so the fit
starts from a first guess that lies off it at random, by as much as each constant's spread.
"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import pairwise

import numpy as np
from peer_cases import Column
from peer_set import MODES, Prediction, errors, loss_of, predict, report, series_of, summed_up

from fe_confined.analyses.parts.loops import turns
from fe_confined.specimen.recipe import NEWEST, RECIPES

RECIPE = RECIPES[NEWEST]
# Each constant, with how far it may stray from a first guess, as a logarithm.
STRENGTHS = "first_shear last_shear round_shear crushing last_crushing strut_share"
OTHERS = (
    "last_ductility peak_slip cohesion friction pinching halving_slip halving_per_tie round_halving"
    " repetition breaking_range breaking_power breaking_per_axial softening_strain"
    " reinforced_hinge_share slip_factor crushing_per_pressure slenderness_power span_power"
    " cover_release cover_kept release crushing_share core_residual core_friction spreading_power"
    " endless_fading buckling_share shear_retention retention_per_axial_ratio"
    " contact_per_axial_ratio cyclic_softening_strain bar_size_power"
    " fading_per_pressure grinding"
)
SPREADS = dict.fromkeys(STRENGTHS.split(), 0.11) | dict.fromkeys(OTHERS.split(), 0.4)
SPREADS["critical_share"] = 0.2
USUAL_ERRORS = {
    "flexure": (0.065, 0.2, 0.08),
    "flexure-shear": (0.09, 0.37, 0.115),
    "shear": (0.11, 0.44, 0.13),
}
NUDGE = 0.35  # of a spread, each way. A smaller one would measure the steps of single runs.
POINTS, REWEIGHTINGS, DRAWS = 120, 20, 20
# At these shares of a record's furthest drift, a loss of strength is compared with these weights.
REACHES, LOSS_WEIGHTS = np.array([0.3, 0.45, 0.6, 0.8, 1.0]), np.array([1, 1, 1, 1, 2]) / 0.6


def predict_with(column: Column, moves: np.ndarray) -> Prediction:
    """With each constant moved by so many spreads."""
    own, failures = {}, {}
    for (name, spread), move in zip(SPREADS.items(), moves, strict=True):
        source, table = (RECIPE, own) if hasattr(RECIPE, name) else (RECIPE.failures, failures)
        table[name] = getattr(source, name) * float(np.exp(spread * move))
    failures["pinching"] = max(failures["pinching"], 1.0)
    RECIPES[NEWEST] = replace(RECIPE, failures=replace(RECIPE.failures, **failures), **own)
    return predict(column)


def losses(column: Column, moments: np.ndarray) -> np.ndarray:
    """At each reach, from 0 to 1: a smooth measure of whether a fifth of the strength is lost.

    It is read at the turns that come near the furthest drift so far.
    """
    ends = turns(column["displacement"], 2e-4 * column["L_mm"])
    furthest, least = abs(column["displacement"]).max(), np.ones(len(REACHES))
    for sign in 1, -1:
        if (sign * column["measured"]).max() < 0.7 * abs(column["measured"]).max():
            continue
        moved, moment = sign * column["displacement"], sign * moments
        reach, peak = np.maximum.accumulate(moved), np.maximum.accumulate(moment)
        for start, end in pairwise([0, *ends]):
            if moved[end] > max(moved[start], 0.88 * reach[end], 0.1 * furthest):
                leg = slice(start, end + 1)
                held = moment[leg][moved[leg] >= 0.95 * moved[end]].max()
                share = held / max(peak[end], 0.3 * peak[-1], 1.0)
                least = np.where(reach[end] <= REACHES * furthest, np.minimum(least, share), least)
    return (1 - np.tanh((least - 0.8) / 0.1)) / 2


def misfits(column: Column, moments: np.ndarray, real_losses: np.ndarray) -> list[np.ndarray]:
    """Of the peak, the energy, the loops and the loss of strength, each over its usual size."""
    (peak, energy, _), measured = errors(column, moments), column["measured"]
    points = np.linspace(0, len(measured) - 1, POINTS).astype(int)
    loops = (moments - measured)[points] / (abs(measured).max() * np.sqrt(POINTS))
    parts = np.array([peak]), np.log([max(1 + energy, 0.1)]), loops
    usual = USUAL_ERRORS[column.get("failure", "flexure")]
    lost = LOSS_WEIGHTS * (losses(column, moments) - real_losses)
    return [*(x / size for x, size in zip(parts, usual, strict=True)), lost]


def squares_of(column: Column) -> np.ndarray:
    """For each misfit, the matrix S that gives its square as y S y, where y is 1 and the moves."""
    nudges, real_losses = NUDGE * np.eye(len(SPREADS)), losses(column, column["measured"])
    moves = np.vstack([np.zeros(len(SPREADS)), nudges, -nudges])
    found = [misfits(column, predict_with(column, x).moments, real_losses) for x in moves]
    squares = []
    for here, *moved in zip(*found, strict=True):
        up, down = np.split(np.array(moved), 2)
        linear = np.vstack([here, (up - down) / (2 * NUDGE)])
        squares.append(linear @ linear.T)
    return np.array(squares)


def _weighted(squares: np.ndarray, weights: np.ndarray, moves: np.ndarray) -> np.ndarray:
    """Their sum over the columns. A misfit r counts as √(1 + r²), so that no outlier rules."""
    point = np.append(1.0, moves)
    return np.tensordot(weights[:, None] / np.sqrt(1 + squares @ point @ point), squares, 2)


def fitted(squares: np.ndarray, weights: np.ndarray, first_guess: np.ndarray) -> np.ndarray:
    """The moves that suit the columns, by reweighted least squares.

    A move of one spread from the first guess costs as much as one misfit of the usual size.
    """
    moves = np.zeros(len(first_guess))
    for _ in range(REWEIGHTINGS):
        total = _weighted(squares, weights, moves)
        moves = np.linalg.solve(np.eye(len(moves)) + total[1:, 1:], first_guess - total[0, 1:])
    return moves


def weights_of(series: np.ndarray, modes: np.ndarray) -> np.ndarray:
    """A long series or a common failure mode counts by the root of its number of columns.

    Up to six columns of a series count in full.
    """
    in_series, in_mode = ((x == x[:, None]).sum(axis=0) for x in (series, modes))
    return np.minimum(np.sqrt(6 / in_series), 1.0) * in_mode**-0.5 / np.mean(in_mode**-0.5)


def leave_series_out(columns: list[Column]) -> None:
    with ProcessPoolExecutor() as pool:
        squares = np.array(list(pool.map(squares_of, columns)))
    report_left_out(columns, squares)


def report_left_out(columns: list[Column], squares: np.ndarray) -> None:
    series = np.array([series_of(column) for column in columns])
    names, random = sorted(set(series)), np.random.default_rng(0)
    weights = weights_of(series, _modes(columns))
    draws = []
    for _ in range(DRAWS):
        guesses = zip(names, random.normal(size=(len(names), len(SPREADS))), strict=True)
        moves = {name: fitted(squares, weights * (series != name), x) for name, x in guesses}
        with ProcessPoolExecutor() as pool:
            draws.append(list(pool.map(predict_with, columns, map(moves.get, series))))
    report(f"With each of {len(names)} series left out, in the first draw", columns, draws[0])
    report_ranges(columns, draws[0], series)
    figures = [_key_figures(columns, unseen) for unseen in draws]
    print(f"The mean of {DRAWS} draws of the first guesses, and their range")
    for name in figures[0]:
        values = np.array([x[name] for x in figures])
        print(f"  {name}: {values.mean():.1f}, from {values.min():.1f} to {values.max():.1f}")


def _key_figures(columns: list[Column], unseen: list[Prediction]) -> dict[str, float]:
    pairs, modes = list(zip(columns, unseen, strict=True)), _modes(columns)
    table = np.array([errors(c, x.moments) for c, x in pairs])
    tested, ours = np.array(
        [[loss_of(c, y) for y in (c["measured"], x.moments)] for c, x in pairs]
    ).T
    bends = np.array([x.failure == "flexure" for x in unseen])
    return {
        f"{mode}, {name} error in %": 100 * value
        for mode in MODES
        if mode in modes
        for name, value in zip(
            ("peak", "energy", "loop"), summed_up(table[modes == mode]), strict=True
        )
    } | {
        "flexure told from shear, in %": 100 * np.mean(bends == (modes == "flexure")),
        "lowest peak, in %": 100 * table[:, 0].min(),
        "highest peak, in %": 100 * table[:, 0].max(),
        "losses of strength within 40 %": (abs(ours / tested - 1) <= 0.4).sum(),
        "losses never reached": np.isnan(ours[np.isfinite(tested)]).sum(),
        "false losses": np.isfinite(ours[np.isnan(tested)]).sum(),
        "runs that stopped early": sum(x.stop_reason != "finished" for x in unseen),
    }


def _modes(columns: list[Column]) -> np.ndarray:
    return np.array([x.get("failure") or "flexure" for x in columns])


def report_ranges(columns: list[Column], unseen: list[Prediction], series: np.ndarray) -> None:
    """Measured over predicted, and how many of a series lie within the bounds from the others."""
    scatter, pairs = RECIPE.scatter, list(zip(columns, unseen, strict=True))
    peaks = np.array([_peak_load(c, c["measured"]) / _peak_load(c, x.moments) for c, x in pairs])
    drifts = np.array([loss_of(c, c["measured"]) / loss_of(c, x.moments) for c, x in pairs])
    bends = np.array([x.failure == "flexure" for x in unseen])
    tails = (1 - scatter.share) / 2, (1 + scatter.share) / 2
    for label, ratios, stated in (
        ("peak load in flexure", np.where(bends, peaks, np.nan), scatter.flexural_peak),
        ("peak load in shear", np.where(bends, np.nan, peaks), scatter.shear_peak),
        ("drift at a fifth lost", drifts, scatter.loss_drift),
    ):
        known, names = ratios[np.isfinite(ratios)], series[np.isfinite(ratios)]
        if len(set(names)) < 2:
            continue
        low, high = np.transpose([np.quantile(known[names != x], tails) for x in names])
        held = np.mean((stated[0] <= known) & (known <= stated[1]))
        print(
            f"  {label} ({len(known)}): bounds {np.quantile(known, tails).round(2)};"
            f" those of the other series hold {np.mean((low <= known) & (known <= high)):.0%};"
            f" the stated {stated} hold {held:.0%}"
        )


def _peak_load(column: Column, moments: np.ndarray) -> float:
    moved = column["displacement"]
    return float((np.sign(moved) * (moments - column["P_N"] * moved)).max() / column["L_mm"])
