"""Concrete that is let go: a core whose ties break or open, or a cover that falls off."""

from functools import cache
from typing import Any, NamedTuple

from fe_confined.kernels.concrete import Curve
from fe_confined.kernels.jit import inline
from fe_confined.materials.concrete.curves import Envelope
from fe_confined.materials.concrete.spalling import Spalling


class _Release(NamedTuple):
    strain: float
    fall: float  # of the share that is left, per unit of strain
    least: float


@cache
def _released(held: Curve) -> Curve:
    @inline
    def released(constants: Any, strain: float) -> tuple[float, float]:
        release, own = constants
        stress, slope = held(own, strain)
        share = 1 - release.fall * max(strain - release.strain, 0.0)
        fall = release.fall if release.least < share < 1 else 0.0
        share = max(share, release.least)
        return share * stress, share * slope - fall * stress

    return released


class Freed(Spalling):
    """`intact` up to `release_strain`. Over `fall_strain` more, it falls to the share `kept`.

    Its crushing gathers in `crushing_share` of the length over which the strain is taken, so its
    own falling branch is that much shorter.
    """

    release_strain: float
    fall_strain: float
    kept: float
    crushing_share: float = 1.0

    def _squeeze(self, length: float | None) -> float:
        return 1 / self.crushing_share

    def _compression(self) -> Envelope:
        held, share = self.intact.compression_envelope, self.crushing_share
        start = held.peak_strain + (self.release_strain - held.peak_strain) / share
        release = _Release(start, share * (1 - self.kept) / self.fall_strain, self.kept)
        return held._replace(curve=_released(held.curve), constants=(release, held.constants))
