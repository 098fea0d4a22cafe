"""Loops summed up: their turning points, their energy and their envelope."""

import numpy as np

from fe_confined.arrays import Floats, Integers

ROUNDING = 1e-6  # of the largest displacement
WORTH_IT = 1.005  # times the peak, from which a run in finer steps or to a later end is kept
_LIKE_LEAN, _STRONGER_SIDE = 1.05, 1.2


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
    before, rounding = np.append(0.0, moved[:-1]), ROUNDING * abs(moved).max(initial=0.0)
    new = moved > np.maximum.accumulate(before) + rounding
    new |= moved < np.minimum.accumulate(before) - rounding
    steps = np.flatnonzero(new)[moved[new].argsort()]
    return {"displacement_mm": moved[steps], "load_N": load[steps]}


def resisted(loads: Floats, displacements: Floats) -> Floats:
    """In a push, a load that pulls the column back from where it is leaning is no strength.

    An upright column resists either way, whatever sign rounding has given its displacement.
    """
    return np.where(abs(displacements) < 1e-9, abs(loads), loads * np.sign(displacements))


def without_gains_near_upright(loads: Floats, moved: Floats, moments: Floats) -> Floats:
    """The resisted loads of a push, with zero where one owes its size to a smaller lean.

    Nearer upright the axial load takes less of a yielded hinge's moment, so a later cycle can pass
    there with far more than the peak of the envelope. Such a step has more load for its moment.
    """
    distance, moments = abs(moved), abs(moments)
    on_envelope = distance >= (1 - ROUNDING) * np.maximum.accumulate(distance)
    outer = loads * on_envelope
    # The envelope's peak so far, since a stronger side may be pushed later.
    peak = np.maximum.accumulate(np.arange(len(loads)) * (outer >= np.maximum.accumulate(outer)))
    leans_as_much = loads * moments[peak] <= _LIKE_LEAN * abs(loads[peak]) * moments
    is_stronger = moments > _STRONGER_SIDE * np.maximum.accumulate(moments * on_envelope)
    return np.asarray(loads * (on_envelope | leans_as_much | is_stronger))
