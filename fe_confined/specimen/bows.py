"""The ways in which a column's initial bow may lie."""

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.section.composite import Composite

_STIFFER = 1.1  # than the weak axis, from which a bow about that axis may be the worse one


def bow_directions(
    composite: Composite, eccentricity: tuple[float, float], braced: bool, tries_weak_axis: bool
) -> list[Floats]:
    """Unit vectors, with the one that is likeliest to be the worst first."""
    own = np.array(eccentricity)
    if own.any() and (braced or not tries_weak_axis):
        return [own / np.hypot(*own)]
    centre, bending = composite.elastic_bending
    x, y = weak = np.array((0.0, 1.0) if braced else composite.weakest_direction)
    # The load acts from the centre of stiffness, so the bow is worse where it adds to that arm.
    weak = weak * (-1.0 if (own - centre) @ weak < -1e-6 else 1.0) + 0.0
    if not own.any():
        return [weak] if composite.is_mirrored((float(y), float(-x))) else [weak, 0.0 - weak]
    way = own / np.hypot(*own)
    is_stiffer = way @ bending @ way > _STIFFER * weak @ bending @ weak
    return [way] + [0.0 - way] * bool((own - centre) @ way < 0) + [weak] * bool(is_stiffer)
