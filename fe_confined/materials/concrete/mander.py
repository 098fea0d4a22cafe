"""Mander, Priestley and Park's (1988) envelope."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from fe_confined.errors import InputError
from fe_confined.inputs.quantities import PeakStrain, Share
from fe_confined.kernels.elementary import power
from fe_confined.kernels.jit import inline
from fe_confined.materials.concrete.confined import Confined, InPlace
from fe_confined.materials.concrete.curves import Envelope
from fe_confined.materials.confinement import RectangularTies


class _Constants(NamedTuple):
    peak_stress: float
    peak_strain: float
    exponent: float
    residual_stress: float


@inline
def _popovics(curve: _Constants, strain: float) -> tuple[float, float]:
    r, secant = curve.exponent, curve.peak_stress / curve.peak_strain
    share = r / (r - 1 + power(strain * (1 / curve.peak_strain), r))
    if strain > curve.peak_strain and secant * share * strain < curve.residual_stress:
        return curve.residual_stress, 0.0
    return secant * share * strain, secant * (r - 1) * share * (share - 1)


def strength_gain(pressure_ratio: float) -> float:
    """The confined strength over fc, for an even pressure over fc."""
    return -1.254 + 2.254 * math.sqrt(1 + 7.94 * pressure_ratio) - 2 * pressure_ratio


class Mander(Confined):
    """Popovics's curve through a peak that the ties set. `peak_strain` is the plain one."""

    name = "mander"
    source = "Mander, Priestley and Park 1988"
    valid_for = Confined.valid_for + "; a pressure up to 0.3 fc"
    _made_for_circles = True

    peak_strain: PeakStrain = 0.002
    residual: Share = 0.0
    in_place: InPlace = None

    def _usual_modulus(self) -> float:
        return 5000 * math.sqrt(self.fc)

    @property
    def _strength(self) -> float:
        return self.fc * (self.in_place or 1.0)

    @property
    def _pressure_ratio(self) -> float:
        return self.confinement.lateral_pressure / self._strength if self.confinement else 0.0

    def _compression(self) -> Envelope:
        gain = strength_gain(self._pressure_ratio)
        stress, strain = gain * self._strength, self.peak_strain * (1 + 5 * (gain - 1))
        stiffness = self._stiffness_ratio(stress, strain)
        constants = _Constants(stress, strain, stiffness / (stiffness - 1), self.residual * stress)
        return Envelope(_popovics, constants, stress, strain)

    def _fill_strains(self) -> None:
        if self._pressure_ratio >= 2:
            raise InputError("presses at over 2 fc; check it", "confinement")
        self._default("ultimate_strain", self._usual_ultimate_strain())

    @property
    def ends_by_its_ties(self) -> bool:
        """Whether its ultimate strain is the default, which stored inputs spell out."""
        return math.isclose(self.ultimate_strain, self._usual_ultimate_strain())

    def _usual_ultimate_strain(self) -> float:
        ultimate = 0.004
        if ties := self.confinement:
            work = ties.ratio_to(ties.centre_core) * ties.fy * ties.rupture_strain
            ultimate += 1.4 * work / self.peak_stress if ties.effectiveness else 0.0
        return max(ultimate, self.strain_at_peak)

    def _warnings(self) -> Iterator[str]:
        yield from super()._warnings()
        ties = self.confinement
        if ties and not ties.effectiveness:
            yield "the ties are too far apart to confine anything, so it is taken as unconfined."
        elif ties and ties.effectiveness < 0.05 and self.ends_by_its_ties:
            yield (
                f"the ties confine only {ties.effectiveness:.1%} of the core, but its ultimate"
                " strain counts them in full, and may be far too high."
            )
        if isinstance(ties, RectangularTies) and ties.has_loose_bars:
            yield (
                "some bars lie more than their diameter inside the hoop, so its legs do not hold"
                " them and confine less. Check their places."
            )
        if self._pressure_ratio > 0.3:
            yield f"a pressure of {self._pressure_ratio:.2f} fc is outside the law's range, to 0.3."
