"""A bar that was stretched before it was bonded to the concrete."""

import numpy as np

from fe_confined.kernels.batch import Kernel
from fe_confined.kernels.prestrain import prestrain_kernel
from fe_confined.materials.law import Law
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.wrapping import Wrapping


class Prestrained(Wrapping):
    """`free` at a strain that is larger by `prestrain`. Only `ultimate_strain` is net of that."""

    name, source = "prestrained", "ours"

    free: Steel
    prestrain: float

    @property
    def _wrapped(self) -> Steel:
        return self.free

    def _complete(self) -> None:
        super()._complete()
        vars(self)["ultimate_strain"] -= self.prestrain

    @property
    def yield_strain(self) -> float:
        return self.free.yield_strain

    def kernel_for(self, length: float | None = None) -> Kernel:
        free = self.free.kernel_for(length)
        constants = np.append(self.prestrain, free.constants)
        return Kernel(prestrain_kernel().address, free.address, constants, free.state_size)


def prestrain_of(law: Law) -> float:
    return law.prestrain if isinstance(law, Prestrained) else 0.0


def yield_strains(law: Law) -> tuple[float, float]:
    """The further stretch and the shortening at which it yields."""
    if not isinstance(law, Steel):
        return np.inf, np.inf
    return law.yield_strain - prestrain_of(law), law.yield_strain + prestrain_of(law)


def flow_at_yield(law: Law) -> float:
    """The plastic strain that it has already at its yield strain, as a rounded knee leaves."""
    if not np.isfinite(stretch := yield_strains(law)[0]):
        return 0.0
    state = law.update([stretch], law.initial_state(1))[2]
    return float(abs(state[0, law.state_names.index("residual_strain")]))


def bar_limits(law: Law) -> tuple[float, float]:
    """Its ultimate stretch and shortening. Only a bar that does not yield has the second."""
    if not isinstance(law, Steel):
        return 1.0, np.inf
    crushing = np.inf if law.yields else law.compression_cap / law.E + prestrain_of(law)
    return law.ultimate_strain, crushing
