"""Menegotto and Pinto's (1973) cyclic steel, with Filippou's (1983) fall of the exponent R.

Each branch leaves its reversal point at slope E and bends towards a hardening line. Alone, that
overshoots after a small reversal. Ours: each direction remembers two of the branches that it left,
and the stress never passes them.

Also ours, as options for a bar in a plastic hinge: branches start less steeply as the range of
strain grows and cycles wear the bond, and the stress fades as the bar is shortened again and again.
"""

from typing import Annotated, Any

from fe_confined.inputs.quantities import Number, between
from fe_confined.kernels.menegotto_pinto import (
    Constants,
    ShortWear,
    State,
    Wear,
    WornState,
    menegotto_pinto_kernel,
)
from fe_confined.materials.law import Recipe
from fe_confined.materials.steel.base import Steel

_SummedStrain = Annotated[Number, between(0.05, 10, "plain strain"), "strain"]


class _OwnKernel(Recipe):
    """In place of a function of one point, it has the maker of a whole kernel."""

    def compiled(self) -> Any:
        return menegotto_pinto_kernel(self.state is WornState, isinstance(self.constants[-1], Wear))


class MenegottoPinto(Steel):
    """Curved loops with the Bauschinger effect, and kinematic hardening at `hardening` times E.

    A plastic range of `softening_strain` halves the slope at a reversal, and so do plastic
    shortenings that sum to `cyclic_softening_strain`. A sum of `fatigue_strain` halves the stress.
    """

    name = "menegotto_pinto"
    source = "Menegotto and Pinto 1973; Filippou, Popov and Bertero 1983"

    hardening: Annotated[Number, between(0, 0.2, "a share of E")] = 0.01
    R0: Annotated[Number, between(1, 100)] = 20.0
    cR1: Annotated[Number, between(0, 0.99)] = 0.925
    cR2: Annotated[Number, between(0.001, 10)] = 0.15
    softening_strain: Annotated[Number, between(0.02, 10, "plain strain"), "strain"] | None = None
    fatigue_strain: _SummedStrain | None = None
    cyclic_softening_strain: _SummedStrain | None = None

    @property
    def wears(self) -> bool:
        return any((self.softening_strain, self.fatigue_strain, self.cyclic_softening_strain))

    def _recipe(self, length: float | None) -> Recipe:
        shape = self.hardening, self.R0, self.cR1, self.cR2
        constants = Constants(self.E, self.fy, *shape, self.compression_cap)
        if not self.wears:
            return _OwnKernel(menegotto_pinto_kernel, constants, State)
        halving = self.softening_strain, self.fatigue_strain, self.cyclic_softening_strain
        wear = Wear(*(1 / strain if strain else 0.0 for strain in halving))
        stored = wear if wear.cyclic_softening else ShortWear(wear.softening, wear.fatigue)
        return _OwnKernel(menegotto_pinto_kernel, (constants, stored), WornState)
