"""A slender wall in bricks, which yields sooner in compression along the column than in tension."""

from functools import cached_property

import numpy as np

from fe_confined.inputs.spec import adjusted
from fe_confined.kernels.batch import Kernel
from fe_confined.kernels.von_mises import von_mises_kernel
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.wrapping import Wrapping


class BuckledWall(Wrapping):
    """It yields as `flat` does in tension, and at `strength` in compression.

    So its von Mises surface is smaller, and has its centre at a tension of `shift` along z.
    """

    name, source = "buckled_wall", "ours"

    flat: Steel
    strength: float

    @property
    def shift(self) -> float:
        return (self.flat.fy - self.strength) / 2

    @cached_property
    def _wrapped(self) -> Steel:
        return adjusted(self.flat, fy=self.flat.fy - self.shift)

    def kernel_for(self, length: float | None = None) -> Kernel:
        cap = min(self.strength, self.flat.compression_cap)
        return adjusted(self.flat, compression_limit=cap).kernel_for(length)

    def solid_kernel(self, poisson: float, length: float | None) -> Kernel:
        own = self._wrapped.solid_kernel(poisson, length)
        address = von_mises_kernel(shifted=True).address
        return own._replace(address=address, constants=np.append(self.shift, own.constants))


def weakened(steel: Steel, strength: float) -> Steel:
    """A stand-in that yields at this strength in both senses, and does not harden."""
    has_slope = "hardening" in type(steel).model_fields
    return adjusted(steel, fy=strength, hardening=0.0) if has_slope else steel
