"""The diagrams of SP 63.13330 for short-term load."""

from fe_confined.inputs import AUTO, PeakStrain, TensionStrain
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.curves import Envelope, trilinear

_KNEE = 0.6
_CRACK_STRAIN = 0.00015


class Sp63Trilinear(Concrete):
    """At slope E to 0.6 fc, straight to fc at `peak_strain`, then flat."""

    name = "sp63_trilinear"

    peak_strain: PeakStrain = 0.002
    tension_peak_strain: TensionStrain = AUTO

    def _complete(self) -> None:
        self._default_modulus()
        if self.ft > 0:
            self._default("tension_peak_strain", max(0.0001, self.ft / self.E))
            self._check_secant("tension_peak_strain", self.ft, self.tension_peak_strain)
        super()._complete()

    def _compression(self) -> Envelope:
        return trilinear(self.E, _KNEE, self.fc, self.peak_strain)

    def _tension(self) -> Envelope:
        if self.ft == 0:
            return super()._tension()
        curve = trilinear(self.E, _KNEE, self.ft, self.tension_peak_strain)
        return curve._replace(peak_strain=max(_CRACK_STRAIN, self.tension_peak_strain))
