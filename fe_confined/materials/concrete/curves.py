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


@inline
def rational(
    peak_stress: float, peak_strain: float, k: float, strain: float
) -> tuple[float, float]:
    """The CEB-FIP curve, with k = E over the secant at the peak. It is a parabola at k = 2."""
    x = min(strain * (1 / peak_strain), k)
    below = 1 / (1 + (k - 2) * x)
    share = x * (k - x) * below
    slope = (k - 2 * x - (k - 2) * share) * below if x < k else 0.0
    return peak_stress * share, slope * (peak_stress / peak_strain)


class PeakAndLine(NamedTuple):
    """Constants of a curve that rises to a peak, and then falls straight to a residual stress."""

    peak_stress: float
    peak_strain: float
    shape: float  # of the rising branch
    fall: float  # MPa per unit of strain
    residual_stress: float


@inline
def falling_line(curve: PeakAndLine, strain: float) -> tuple[float, float]:
    stress = curve.peak_stress - curve.fall * (strain - curve.peak_strain)
    return (stress, -curve.fall) if stress > curve.residual_stress else (curve.residual_stress, 0.0)


@inline
def rational_then_line(curve: PeakAndLine, strain: float) -> tuple[float, float]:
    if strain > curve.peak_strain:
        return falling_line(curve, strain)
    return rational(curve.peak_stress, curve.peak_strain, curve.shape, strain)
