"""What all steels share."""

from fe_confined.inputs import LimitStrain, Poisson, SteelModulus, SteelStrength
from fe_confined.materials.law import Law


class Steel(Law):
    """A law for bars. It goes on past `ultimate_strain`; an analysis stops there."""

    fy: SteelStrength
    E: SteelModulus = 200_000.0
    ultimate_strain: LimitStrain = 0.025  # SP 63.13330
    poisson: Poisson = 0.3

    @property
    def initial_modulus(self) -> float:
        return self.E
