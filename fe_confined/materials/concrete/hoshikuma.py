"""The envelopes of Hoshikuma and others, for bridge piers."""

from fe_confined.kernels.elementary import power
from fe_confined.kernels.jit import inline
from fe_confined.materials.concrete.confined import StraightFall
from fe_confined.materials.concrete.curves import Envelope, PeakAndLine, falling_line
from fe_confined.materials.confinement import Hoops


@inline
def _curve(curve: PeakAndLine, strain: float) -> tuple[float, float]:
    if strain > curve.peak_strain:
        return falling_line(curve, strain)
    modulus = curve.shape * curve.peak_stress / curve.peak_strain
    exponent = curve.shape / (curve.shape - 1)
    loss = power(strain * (1 / curve.peak_strain), exponent - 1)
    return modulus * strain * (1 - loss / exponent), modulus * (1 - loss)


class Hoshikuma1995(StraightFall):
    """A power curve to the confined peak, then a line. The coefficients are for square sections."""

    name = "hoshikuma_1995"
    source = "Hoshikuma and others, in Shiryaeva 2025; the year is not checked"
    _ultimate_share = 0.5

    def _peak(self, pressure: float) -> tuple[float, float]:
        return self.fc + 0.73 * pressure, 0.00245 + 0.0122 * pressure / self.fc

    def _peak_and_fall(self) -> tuple[float, float, float]:
        pressure = self._needed_ties.volume_ratio * self._needed_ties.fy
        stress, strain = self._peak(pressure)
        return stress, strain, 0.5 * stress * pressure / (11.2 * self.fc**2)

    def _compression(self) -> Envelope:
        return super()._compression()._replace(curve=_curve)


class Hoshikuma(Hoshikuma1995):
    """The later form, with coefficients for circles and for squares."""

    name = "hoshikuma"
    source = "Hoshikuma, Kawashima, Nagaya and Taylor 1997; not checked against the paper"
    _made_for_circles = True

    def _peak(self, pressure: float) -> tuple[float, float]:
        alpha, beta = (1.0, 1.0) if isinstance(self.confinement, Hoops) else (0.2, 0.4)
        return self.fc + 3.8 * alpha * pressure, 0.002 + 0.033 * beta * pressure / self.fc
