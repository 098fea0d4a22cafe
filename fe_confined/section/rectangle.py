"""A rectangular section, with its origin at the centre."""

from typing import Annotated, Literal

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, located
from fe_confined.inputs import Number, Size, Spec, between
from fe_confined.section.cells import Cells, divided, division_count, grid
from fe_confined.section.reinforcement import BarGroup

_SLACK = 1e-9


class Rectangle(Spec):
    """x runs along the width and y along the depth."""

    shape: Literal["rectangle"] = "rectangle"
    width: Size
    depth: Size
    material: str
    cover: Annotated[Number, between(1, 1000, "mm", {"metres": 1e3})] | None = None
    bars: tuple[BarGroup, ...] = ()

    def _complete(self) -> None:
        placed = np.empty((0, 3))
        for i, group in enumerate(self.bars):
            with located(f"bars[{i}]"):
                for centre in self.centres(group):
                    with located("at" if group.at else "per_face"):
                        self._check_bar(centre, group.diameter, placed)
                    placed = np.vstack([placed, [*centre, group.diameter]])

    @property
    def _half_sides(self) -> Floats:
        return np.array([self.width, self.depth]) / 2

    def _check_bar(self, centre: Floats, diameter: float, placed: Floats) -> None:
        bar = "the bar at ({:g}, {:g})".format(*centre)
        reach = self._half_sides - diameter / 2
        if (abs(centre) > reach + _SLACK).any():
            mend = "measure from the centre, within x = ±{:g} and y = ±{:g}".format(*reach)
            raise InputError(f"{bar} lies outside the concrete; {mend}")
        gaps = np.hypot(*(placed[:, :2] - centre).T) - (placed[:, 2] + diameter) / 2
        if (gaps < -_SLACK).any():
            other = "({:g}, {:g})".format(*placed[gaps.argmin()])
            raise InputError(f"{bar} overlaps the one at {other}; move them apart (in mm)")

    def centres(self, group: BarGroup) -> Floats:
        """The centres of a group's bars, (n, 2)."""
        if group.per_face is None:
            return np.array(group.at, float)
        if self.cover is None:
            raise InputError("needs section.cover; add it, or place the bars with at", "per_face")
        reach = self._half_sides - self.cover - group.diameter / 2
        xs, ys = (np.linspace(-r, r, n) for r, n in zip(reach, group.per_face, strict=True))
        points, _ = grid(xs, ys)
        on_a_face: Floats = points[np.isclose(abs(points), abs(reach)).any(axis=1)]
        return on_a_face

    def cell_counts(self, size: float) -> tuple[int, int]:
        """How many cells lie along x and y, found without making them."""
        return division_count(self.width, size), division_count(self.depth, size)

    def cells(self, size: float) -> Cells:
        xs, ys = (divided([-half, half], size) for half in self._half_sides)
        points, quads = grid(xs, ys)
        return Cells(points, quads, np.zeros(len(quads), int), (xs, ys))
