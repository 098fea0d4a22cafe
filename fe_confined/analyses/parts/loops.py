"""Loops summed up: their turning points, their energy and their envelope."""

from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats, Integers

_ROUNDING = 1e-6  # of the largest displacement


def work_done(moved: Floats, load: Floats) -> Floats:
    """From the origin to each step, by trapezoids."""
    return np.cumsum(np.diff(moved, prepend=0.0) * (load + np.append(0.0, load[:-1])) / 2)


def turns(moved: Floats, noise: float) -> Integers:
    """Where each half-cycle ends. A turn smaller than `noise` belongs to the one round it."""
    found: list[int] = []
    signs = np.sign(np.diff(moved, prepend=0.0, append=moved[-1:]))
    extreme, sense = -1, 0.0
    for i in np.flatnonzero((signs[1:] != signs[:-1]) & (signs[:-1] != 0)).tolist():
        back = moved[i] - (moved[extreme] if extreme >= 0 else 0.0)
        if sense * back > 0:
            extreme = i
        elif abs(back) > noise:
            found += [extreme] if extreme >= 0 else []
            extreme, sense = i, np.sign(back)
    return np.array([*found, extreme] if extreme >= 0 else [], int)


def half_cycles(moved: Floats, load: Floats, unit: str, noise: float) -> dict[str, Floats]:
    """A row for each turn."""
    return legs(moved, load, unit, turns(moved, noise))


def legs(moved: Floats, load: Floats, unit: str, ends: Integers) -> dict[str, Floats]:
    """A row for each of these steps, counted from 0."""
    work, energy = work_done(moved, load), "Nmm" if unit == "mm" else "N"
    return {
        "step": np.asarray(ends + 1),
        "turn_mm" if unit == "mm" else "turn_strain": moved[ends],
        "load_N": load[ends],
        f"work_{energy}": np.diff(work[ends], prepend=0.0),
        f"total_work_{energy}": work[ends],
    }


def envelope(moved: Floats, load: Floats) -> dict[str, Floats]:
    """The steps that go further than any before them, from one end to the other."""
    before, rounding = np.append(0.0, moved[:-1]), _ROUNDING * abs(moved).max(initial=0.0)
    new = moved > np.maximum.accumulate(before) + rounding
    new |= moved < np.minimum.accumulate(before) - rounding
    steps = np.flatnonzero(new)[moved[new].argsort()]
    return {"displacement_mm": moved[steps], "load_N": load[steps]}


def resisted(loads: Floats, displacements: Floats) -> Floats:
    """In a push, a load that pulls the column back from where it is leaning is no strength.

    An upright column resists either way, whatever sign rounding has given its displacement.
    """
    return np.where(abs(displacements) < 1e-9, abs(loads), loads * np.sign(displacements))


class Loss(NamedTuple):
    displacement: float  # a magnitude
    step: int  # the last with four fifths of the strength there, counted from 1


def strength_loss(moved: Floats, moment: Floats) -> Loss | None:
    """The furthest that a side goes with 80 % of its peak, if it then loses more; the lesser side.

    A loss shows where a later half-cycle turns at 90 % of that displacement or more, and stays
    under the 80 % over its last 5 %. A single push need only end under the 80 %. A side with under
    70 % of the other's peak is left out.
    """
    sides = (x for x in (1, -1) if (x * moment).max() >= 0.7 * abs(moment).max())
    return min(filter(None, (_loss(x * moved, x * moment) for x in sides)), default=None)


def _loss(moved: Floats, moment: Floats) -> Loss | None:
    level = 0.8 * moment.max()
    held = np.where(moment >= level, moved, -np.inf)
    # Cycles come back to the same displacement, and rounding must not choose between them.
    last = int(np.flatnonzero(held >= held.max() - _ROUNDING * abs(moved).max())[-1])
    reach, later = float(moved[last]), np.arange(last, len(moved))
    is_out = moved[later] > 0.45 * reach
    tail = 1.0 if (np.diff(moved) >= 0).all() else 0.95
    for visit in np.split(later, np.flatnonzero(np.diff(is_out)) + 1)[::2] if reach > 0 else ():
        outward = visit[: moved[visit].argmax() + 1]
        turn = moved[outward[-1]]
        if turn >= 0.9 * reach and moment[outward[moved[outward] >= tail * turn]].max() < level:
            if last + 1 < len(moved) and moved[last + 1] > reach:  # it falls within that step
                reach = float(np.interp(level, moment[[last + 1, last]], moved[[last + 1, last]]))
            return Loss(reach, last + 1)
    return None
