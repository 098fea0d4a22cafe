"""A rectangular section, with its origin at the centre."""

from itertools import pairwise
from typing import Any

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.inputs import Size
from fe_confined.materials.confinement import RectangularTies, round_the_faces
from fe_confined.section.base import Section
from fe_confined.section.cells import SQUARE, Cells, divided, division_count, grid
from fe_confined.section.fibres import Fibres
from fe_confined.section.reinforcement import BarGroup


class Rectangle(Section):
    """x runs along the width and y along the depth."""

    shape = "rectangle"

    width: Size
    depth: Size

    @property
    def _half_sides(self) -> Floats:
        return np.array([self.width, self.depth]) / 2

    @property
    def centroid(self) -> Floats:
        return np.zeros(2)

    @property
    def least_size(self) -> float:
        return min(self.width, self.depth)

    def rings(self, inset: float = 0.0) -> list[Floats]:
        return [SQUARE * (self._half_sides - inset)]

    def _clearance(self, centre: Floats) -> float:
        return float((self._half_sides - abs(centre)).min())

    def _arranged(self, group: BarGroup, inset: float) -> Floats:
        if group.per_face is None:
            return super()._arranged(group, inset)
        return round_the_faces(self._half_sides - inset, group.per_face)

    def confinement(self, fy: float) -> RectangularTies:
        assert self.ties and self.cover
        if self.ties.spiral:
            raise InputError("needs a circle; remove it", "spiral")
        bars = [(x, y, group.diameter) for group in self.bars for x, y in self.centres(group)]
        sizes: dict[str, Any] = {"width": self.width, "depth": self.depth, "cover": self.cover}
        return RectangularTies(
            fy=fy, bars=tuple(bars), legs=self.ties.legs, **sizes, **self.ties.steel
        )

    def _breaks(self) -> list[list[float]]:
        inset = self.core_inset
        return [[-a, inset - a, a - inset, a] if inset else [-a, a] for a in self._half_sides]

    def cell_counts(self, size: float) -> list[int]:
        """How many cells lie along x and y, found without making them."""
        return [sum(division_count(b - a, size) for a, b in pairwise(x)) for x in self._breaks()]

    def cells(self, size: float) -> Cells:
        xs, ys = (divided(breaks, size) for breaks in self._breaks())
        points, quads = grid(xs, ys)
        inside = (abs(points[quads].mean(axis=1)) < self._half_sides - self.core_inset).all(axis=1)
        return Cells(points, quads, (inside & bool(self.core)).astype(int), (xs, ys))

    def _divide(self, size: float) -> Fibres:
        cells = self.cells(size)
        corners = cells.points[cells.quads]
        areas, index = np.ptp(corners, axis=1).prod(axis=1), np.arange(len(corners))
        return Fibres(corners.mean(axis=1), areas, cells.region, index, cells.points, cells.quads)
