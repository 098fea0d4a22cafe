"""The sideways slope that upright bars feel in second order.

A strand has no stiffness in bending. With a slope of its own, a pressed bar is a chain of pins that
buckles once the concrete round it has crushed. So the bars of a layer share their mean slope.
"""

import numpy as np

from fe_confined.arrays import Floats, Integers


class Sways:
    """Strands of one group sway together, along `axes`. Those that are not upright do not."""

    def __init__(
        self, groups: Floats | Integers, volumes: Floats, is_upright: Floats, axes: list[int]
    ) -> None:
        self._strands, self._axes = np.flatnonzero(is_upright), axes
        self._groups = np.unique(groups[self._strands], return_inverse=True)[1]
        own = volumes[self._strands]
        self._weights = own / np.bincount(self._groups, own)[self._groups]

    def shared(self, values: Floats) -> Floats:
        """The mean of each group along the axes of its sway, and 0 elsewhere: (strand, axis)."""
        means = np.zeros((len(values), 3))
        for axis in self._axes:
            own = values[self._strands, axis] if values.ndim > 1 else values[self._strands]
            by_group = np.bincount(self._groups, self._weights * own)
            means[self._strands, axis] = by_group[self._groups]
        return means
