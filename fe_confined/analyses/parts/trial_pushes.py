"""The loss of strength in a history whose own loops do not show it, found by trial pushes.

The rule is ours. A copy of the column goes back to upright, and then straight out again to where
the history has been. It holds if it regains four fifths of a new column's moment there or beyond.
Drifts and moments are complex numbers: along the push, and across it.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Protocol, Self

import numpy as np

from fe_confined.analyses.parts.loops import ROUNDING
from fe_confined.analyses.parts.losses import KEPT, LEAST, Loss, loss_along_a_line
from fe_confined.analyses.parts.paths import LARGEST_STEP
from fe_confined.arrays import Complexes, Floats

_BEYOND = 1.5  # times the furthest drift: a column that is only soft regains its moment by then
_NEAREST = 0.2  # of the furthest drift, under which a direction does not count as visited
_APART = math.cos(math.radians(55))  # between the directions that are tried
_WELL_KEPT = 0.86  # small cycles have been seen to give back 0.06 of the strength
_NEW_STEPS = 24  # at least, since a new column can have a sharp peak


class Movable(Protocol):
    def moved(self, drifts: Complexes) -> tuple[Self, Complexes]:
        """A copy that has gone through these drifts, and its moment at each one that it reached."""


def loss_by_trials(
    new: Movable,
    drifts: Complexes,
    moments: Complexes,
    damaged: int,
    falls_at: int | None,
    used: Movable | None = None,
) -> Loss | None:
    """`damaged` is the first step, counted from 0, at which it can have lost any strength, and
    `falls_at` that of its collapse, counted from 1. `used` is the column after all the drifts,
    which saves going through them again.
    """
    trials, reach = _Trials(new, used, drifts, moments), np.maximum.accumulate(abs(drifts))
    last = (falls_at or len(drifts)) - 1
    if not falls_at and (damaged > last or trials.share_after(last) >= _WELL_KEPT):
        return None
    if not falls_at and trials.share_after(last) >= KEPT:
        # Smaller cycles can close cracks and so hide a loss again, but they restore nothing.
        last = int(np.argmax(reach >= (1 - ROUNDING) * reach[last]))
        if damaged > last or trials.share_after(last) >= KEPT:
            return None
    # The drift changes only where the history goes further than before, so those steps are halved.
    further = np.flatnonzero(np.diff(reach[:last], prepend=0.0) > ROUNDING * reach[last])
    steps = np.append(further if len(further) else 0, last)
    low, high = min(int(np.searchsorted(steps, damaged)), len(steps) - 2), len(steps) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if trials.share_after(steps[middle]) >= KEPT else (low, middle)
    held, lost = int(steps[low]), int(steps[high])
    drift = reach[held]
    if lost == held + 1:  # it falls within that step
        shares = trials.share_after(lost) * (lost + 1 != falls_at), trials.share_after(held)
        drift = np.interp(KEPT, shares, reach[[lost, held]]) if shares[1] > KEPT else drift
    return Loss(float(min([drift, *trials.capacities_when_new(lost)])), held + 1)


class _Trials:
    def __init__(
        self, new: Movable, used: Movable | None, drifts: Complexes, moments: Complexes
    ) -> None:
        self._drifts, self._moments, self._columns = drifts, moments, {-1: new}
        self._columns |= {len(drifts) - 1: used} if used else {}
        self._when_new, self.share_after = cache(self._push_new), cache(self._share_after)

    def capacities_when_new(self, step: int) -> Iterator[float]:
        """In one push each way. A brittle side can fail at less than the furthest drift."""
        losses = (loss_along_a_line(*self._when_new(x)) for x in _corners(self._drifts[: step + 1]))
        return (loss.displacement for loss in losses if loss)

    def _share_after(self, step: int) -> float:
        """Of its strength, in its weakest direction or in the first that does not hold."""
        drifts, highest = self._drifts[: step + 1], abs(self._moments[: step + 1]).max()
        start = max(x for x in self._columns if x <= step)
        column, found = self._columns[start].moved(drifts[start + 1 :])
        if len(found) < step - start:
            return 0.0
        self._columns[step] = column
        column, found = column.moved(back := _straight(drifts[-1], 0j))
        share = float(len(found) == len(back))
        for corner in _corners(drifts):
            distances, own = self._when_new(corner)
            # Cycles never reach the moment to which bars harden in one long push.
            strength = min(own[distances <= abs(corner) * (1 + ROUNDING)].max(), highest)
            if share >= KEPT and strength > LEAST * highest:
                regained = _regained(column, corner, abs(drifts).max(), KEPT * strength)
                share = min(share, regained / strength)
        return share

    def _push_new(self, corner: complex) -> tuple[Floats, Floats]:
        """The drift and the moment of a new column. It carries nothing after a collapse."""
        path = _straight(0j, corner, _NEW_STEPS)
        path = np.append(path, _straight(corner, _BEYOND * corner))
        moments = _towards(corner, self._columns[-1].moved(path)[1])
        return abs(path), np.pad(moments, (0, len(path) - len(moments)))


def _regained(upright: Movable, corner: complex, furthest: float, enough: float) -> float:
    """The moment at the corner, or if that is not enough, the highest from there on."""
    column, moments = upright.moved(path := _straight(0j, corner))
    if len(moments) < len(path):
        return 0.0
    there = float(_towards(corner, moments)[-1])
    if there >= enough:
        return there
    far = corner / abs(corner) * furthest
    onward = column.moved(np.append(_straight(corner, far, 0), _straight(far, _BEYOND * far)))[1]
    return float(_towards(corner, onward).max(initial=there))


def _corners(drifts: Complexes) -> Iterator[complex]:
    """The furthest point, and then the furthest in each direction that is well apart."""
    distances = abs(drifts)
    left = distances * (distances >= _NEAREST * distances.max())
    while left.any():
        corner = complex(drifts[(left >= (1 - ROUNDING) * left.max()).argmax()])
        yield corner
        left = left * (_towards(corner, drifts) < _APART * distances)


def _straight(start: complex, end: complex, least: int = 1) -> Complexes:
    count = max(math.ceil(abs(end - start) / LARGEST_STEP - ROUNDING), least)
    return np.asarray(start + (end - start) * np.linspace(0, 1, count + 1)[1:])


def _towards(corner: complex, values: Complexes) -> Floats:
    return np.asarray((values * corner.conjugate()).real / abs(corner))
