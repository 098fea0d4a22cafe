"""One point of a law along a strain path."""

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.kernels.batch import follow_path
from fe_confined.materials.law import Law, shrinkage_of


def response(law: Law, strains: Floats) -> tuple[Floats, Floats]:
    """Stress and tangent of one point that goes through all the strains in turn."""
    stress, tangent = np.empty((2, len(strains)))
    kernel = law.kernel
    states = np.zeros((2, kernel.state_size))
    follow_path(tuple(kernel), states, np.array(strains, float), stress, tangent)
    if not np.isfinite(stress).all():
        raise InputError(
            f"has no stress at a strain of {strains[np.isfinite(stress).argmin()]:g}", law.name
        )
    return stress, tangent


def ultimate_strain(law: Law) -> float:
    """Where the law ends, or a strain that is far enough for one that does not."""
    return float(getattr(law, "ultimate_strain", 0.002))


def last_strain(law: Law) -> float:
    """The total strain at that end, which has the shrinkage in it."""
    return ultimate_strain(law) + shrinkage_of(law)
