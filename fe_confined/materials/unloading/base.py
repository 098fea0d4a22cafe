"""What an unloading rule consists of."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

from fe_confined.inputs import Spec
from fe_confined.kernels.concrete import Shared
from fe_confined.kernels.jit import inline


class Branch(NamedTuple):
    """Two compiled functions of the reversal point, compression-positive, and their constants.

    residual_strain(constants, concrete, strain, stress)
    bulge(constants, concrete, strain, stress, recovered_strain)

    The bulge is 0 for a straight branch and 1 for a parabola that ends flat; leave it out if the
    branch is always straight. The kernel keeps both results within physical limits.
    """

    residual_strain: Callable[..., float]
    bulge: Callable[..., float] | None = None
    constants: Any = ()


class Unloading(Spec):
    """How concrete unloads from compression."""

    name: ClassVar[str]

    @abstractmethod
    def _branch(self) -> Branch: ...

    def resolved(self) -> dict[str, Any]:
        return {"rule": self.name, **super().resolved()}


@inline
def bulge_from(coefficient: float, concrete: Shared, stress: float, span: float) -> float:
    """From Petrova's A, which refers to the peak strain and stress."""
    return coefficient * (span / concrete.peak_strain) ** 2 * concrete.peak_stress / stress
