"""The steps of a cyclic push."""

from typing import NamedTuple

import numpy as np

from fe_confined.analyses.parts.loops import resisted
from fe_confined.arrays import Flags, Floats, Integers
from fe_confined.inputs.limits import STEPS
from fe_confined.specimen.recipe import BrickPush

LARGEST_STEP = 0.002  # as a share of the shear span
_PARTS_AT_A_PEAK, _PARTS_AT_CRACKING = 20, 60


class Path(NamedTuple):
    displacements: Floats
    across: Floats
    given: Floats  # 1 at the displacements that the user gave
    is_two_way: bool = False  # if not, the tip is free across the push

    def part(self, steps: slice) -> "Path":
        along, across, given = (x[steps] for x in self[:3])
        return Path(along, across, given, self.is_two_way)

    def peak(self, force: Floats) -> float:
        """The highest force away from upright, of those at the first steps."""
        moved = self.displacements[: len(force)]
        away = force if self.is_two_way else resisted(force, moved) * _is_far_out(moved, force)
        return float(away.max(initial=0.0))


def _is_far_out(moved: Floats, force: Floats) -> Flags:
    """At least half as far out as before, that way. Near upright, the force can pass the peak."""
    ahead, back = (np.maximum.accumulate(np.maximum(x * moved, 0)) for x in (1, -1))
    return np.asarray(abs(moved) + 1e-9 >= np.where(force < 0, back, ahead) / 2)


def cyclic_path(points: Floats, length: float, is_held: bool = False) -> Path:
    """Through points (2, n), along the push and across it. `is_held` keeps a tip on its line."""
    moves = np.hypot(*np.diff(points, prepend=0.0))
    parts = np.maximum(np.ceil(moves / (LARGEST_STEP * length)), 1)
    STEPS.check(parts.sum(), "shorten the history", "load")
    is_two_way = is_held or bool(abs(points[1]).max() > 1e-9)
    return _divided(Path(points[0], points[1], np.ones(len(parts)), is_two_way), parts)


def growing_steps(furthest: float, length: float, push: BrickPush) -> Floats:
    """Of a push in bricks. They start short, while the concrete cracks."""
    steps, least, largest = [0.0], push.least_step * length, push.largest_step * length
    while steps[-1] < furthest:
        steps.append(steps[-1] + min(max(steps[-1] / push.step_divisor, least), largest))
    return np.array(steps[1:]) * furthest / steps[-1]


def finer_at_sharp_peaks(
    path: Path, force: Floats, opening: Floats, cracking: int | None
) -> tuple[Path, int] | None:
    """A stiff, brittle column can peak between two steps, well above the force at either.

    `force` is that at each step of the path, as far as the column got, and in two directions the
    resultant. `opening` is the slip of its cracks over that at their peak, and `cracking` the step
    of the first crack. Returns a path with finer steps, and the number of its steps up to the last
    of those.
    """
    parts = np.ones(len(path.displacements))
    for step in _flagging_steps(path, force):
        parts[step : step + 2] = _PARTS_AT_A_PEAK
    for step in np.flatnonzero(opening > 1)[:1]:
        if abs(force[step]) >= path.peak(force):
            parts[step] = _PARTS_AT_A_PEAK
    places = path.displacements + 1j * path.across
    moves = abs(np.diff(places, prepend=0.0))
    if cracking is not None and moves[cracking] > abs(places[cracking]) / _PARTS_AT_A_PEAK:
        parts[cracking : cracking + 2] = _PARTS_AT_CRACKING
    if parts.max() == 1:
        return None
    return _divided(path, parts), int(parts[: np.flatnonzero(parts > 1)[-1] + 1].sum())


def _flagging_steps(path: Path, force: Floats) -> Integers:
    """Those after which the force falls, and round which it may have been the highest."""
    moved = np.hypot(*path[:2]) if path.is_two_way else path.displacements
    count, senses = len(force), np.sign(np.diff(moved, prepend=0.0))
    onward, sense = np.append(senses[1:] == senses[:-1], False)[:count], senses[:count]
    gains = sense * np.diff(force, prepend=0.0)
    # A last step that gains little may have passed over the peak too.
    least = np.where(onward[1:], 0.0, 0.25 * gains[:-1])
    falls = np.append(sense[:-1] * np.diff(force) < least, True)[:count]
    rise = sense * (force - np.append([0.0, 0.0], force)[:count])  # over the last two steps
    may_be_highest = sense * force + rise > 1.05 * path.peak(force)
    return np.flatnonzero(onward & falls & may_be_highest)


def _divided(path: Path, parts: Floats) -> Path:
    ends = np.cumsum(parts)
    steps = np.arange(1, ends[-1] + 1)
    along, across = (np.interp(steps, np.append(0, ends), np.append(0.0, x)) for x in path[:2])
    given = np.isin(steps, ends[path.given == 1]).astype(float)
    return Path(along, across, given, path.is_two_way)
