"""Shapes that several envelopes use. Strain and stress are magnitudes."""

from typing import Any, NamedTuple

from fe_confined.kernels.concrete import Curve
from fe_confined.kernels.jit import inline


class Envelope(NamedTuple):
    """A compiled `curve(constants, strain) -> stress, slope`, its constants and its peak."""

    curve: Curve
    constants: Any
    peak_stress: float
    peak_strain: float


class _Trilinear(NamedTuple):
    modulus: float
    knee_strain: float
    second_slope: float
    peak_strain: float
    peak_stress: float


@inline
def _trilinear(line: _Trilinear, strain: float) -> tuple[float, float]:
    if strain <= line.knee_strain:
        return line.modulus * strain, line.modulus
    if strain < line.peak_strain:
        return line.peak_stress - line.second_slope * (line.peak_strain - strain), line.second_slope
    return line.peak_stress, 0.0


def trilinear(modulus: float, knee: float, peak_stress: float, peak_strain: float) -> Envelope:
    """At slope `modulus` to the share `knee` of the peak, straight to the peak, then flat."""
    knee_strain = knee * peak_stress / modulus if peak_stress > 0 else -1.0
    rest = peak_strain - knee_strain
    second_slope = (1 - knee) * peak_stress / rest if rest > 0 else 0.0
    constants = _Trilinear(modulus, knee_strain, second_slope, peak_strain, peak_stress)
    return Envelope(_trilinear, constants, peak_stress, peak_strain)
