"""What an unloading rule consists of."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, NamedTuple

from fe_confined.inputs.quantities import Number, between
from fe_confined.inputs.spec import Spec
from fe_confined.kernels.concrete import RoughCracks, Shared, Warped
from fe_confined.kernels.jit import inline

CrackContact = Annotated[Number, between(0, 0.5, "a share of the stress")] | None


class Branch(NamedTuple):
    """Two compiled functions of the reversal point, compression-positive, and their constants.

    residual_strain(constants, concrete, strain, stress)
    bulge(constants, concrete, strain, stress, recovered_strain)

    The bulge is 0 for a straight branch and 1 for a parabola that ends flat; leave it out if the
    branch is always straight. The kernel keeps both results within physical limits.
    """

    residual_strain: Callable[..., float]
    bulge: Callable[..., float] | Warped | RoughCracks | None = None
    constants: Any = ()


class _WithContact(NamedTuple):
    own: Any
    contact: float


class Unloading(Spec):
    """How concrete unloads from compression.

    `crack_contact` is the stress in a crack as it shuts, as a share of the reversal stress.
    """

    name: ClassVar[str]

    crack_contact: CrackContact = None

    @abstractmethod
    def _plain_branch(self) -> Branch: ...

    def branch(self) -> Branch:
        residual_strain, bulge, constants = plain = self._plain_branch()
        if not self.crack_contact:
            return plain
        return Branch(
            residual_strain, RoughCracks(bulge), _WithContact(constants, self.crack_contact)
        )

    def resolved(self) -> dict[str, Any]:
        return {"rule": self.name, **super().resolved()}


@inline
def residual_towards(focus: float, pull: float, strain: float, stress: float) -> float:
    """Where the chord crosses zero, if it aims at a focus of this tensile strain and stress."""
    return strain - stress * (strain + focus) / (stress + pull)


@inline
def bulge_from(coefficient: float, concrete: Shared, stress: float, span: float) -> float:
    """From Petrova's A, which refers to the peak strain and stress."""
    return coefficient * (span / concrete.peak_strain) ** 2 * concrete.peak_stress / stress
