"""Evdokimova's (2017) diagrams for steel-fibre concrete."""

from typing import Annotated

from fe_confined.inputs import AUTO, Number, PeakStrain, TensionStrain, between
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.curves import Envelope, trilinear


class SfrcTrilinear(Concrete):
    """At slope E to 0.7 fc, straight to fc at `peak_strain`, then flat."""

    name = "sfrc_trilinear"

    peak_strain: PeakStrain = 0.003
    tension_peak_strain: TensionStrain = AUTO
    first_crack: Annotated[Number, between(0.1, 0.99, "a share of ft")] = 0.7

    def _complete(self) -> None:
        self._default_modulus()
        self._default("ultimate_strain", 0.00425)
        if self.ft > 0:
            self._require("tension_peak_strain", "give the strain at ft")
            self._default("tension_end_strain", 0.0025)
            self._check_secant("tension_peak_strain", self.ft, self.tension_peak_strain)
        super()._complete()

    @property
    def cracking_strain(self) -> float:
        return self.first_crack * self.ft / self.E if self.ft > 0 else super().cracking_strain

    def _compression(self) -> Envelope:
        return trilinear(self.E, 0.7, self.fc, self.peak_strain)

    def _tension(self) -> Envelope:
        if self.ft == 0:
            return super()._tension()
        return trilinear(self.E, self.first_crack, self.ft, self.tension_peak_strain)
