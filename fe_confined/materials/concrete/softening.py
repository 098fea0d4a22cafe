"""Measures of an envelope's falling branch."""

from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.materials.concrete.curves import Envelope


class Fall(NamedTuple):
    work: float  # per volume, in MPa: under the chord to half the peak, carried on down to zero
    steepest: float  # MPa; both are zero if the curve never falls


def sample(envelope: Envelope, strains: Floats) -> Floats:
    """Stresses and slopes, (2, n), in plain Python so that checking a law compiles nothing."""
    with np.errstate(all="ignore"):
        return np.array([envelope.curve(envelope.constants, strain) for strain in strains], float).T


def strain_at(envelope: Envelope, share: float) -> float:
    """Where the falling branch first comes down to this share of the peak, or infinity."""
    strains = envelope.peak_strain * np.geomspace(1, 300, 80)
    for _ in range(3):
        below = np.flatnonzero(sample(envelope, strains)[0] <= share * envelope.peak_stress)
        if not len(below):
            return np.inf
        strains = np.linspace(strains[max(below[0] - 1, 0)], strains[below[0]], 30)
    return float(np.interp(-share * envelope.peak_stress, -sample(envelope, strains)[0], strains))


def fall_of(envelope: Envelope) -> Fall:
    stresses, slopes = sample(envelope, envelope.peak_strain * np.geomspace(1.001, 300, 80))
    lowest = stresses.min() / envelope.peak_stress
    if lowest > 0.999:
        return Fall(0.0, 0.0)
    share = max(0.5, (1 + lowest) / 2)
    span = (strain_at(envelope, share) - envelope.peak_strain) / (1 - share)
    chord = envelope.peak_stress / span
    return Fall(0.5 * envelope.peak_stress * span, max(chord, float(-slopes.min())))
