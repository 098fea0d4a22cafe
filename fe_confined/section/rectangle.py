"""A rectangular section, with its origin at the centre."""

from itertools import pairwise
from typing import Annotated, Literal

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, located
from fe_confined.inputs import Number, Size, Spec, between
from fe_confined.materials.confinement import RectangularTies, round_the_faces
from fe_confined.section.cells import Cells, divided, division_count, grid
from fe_confined.section.reinforcement import BarGroup, Ties

_SLACK = 1e-9


class Rectangle(Spec):
    """x runs along the width and y along the depth."""

    shape: Literal["rectangle"] = "rectangle"
    width: Size
    depth: Size
    material: str
    cover: Annotated[Number, between(1, 1000, "mm", {"metres": 1e3})] | None = None
    core: str | None = None
    ties: Ties | None = None
    bars: tuple[BarGroup, ...] = ()

    def _complete(self) -> None:
        if self.core:
            self._require("ties", "a core needs the ties that confine it")
        if self.ties:
            self._require("cover", "give the clear cover to the ties, in mm")
        if self.cover and self._half_sides.min() <= self.cover + self._tie_diameter:
            raise InputError("leaves nothing inside it; check it and the sizes", "cover")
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

    @property
    def _tie_diameter(self) -> float:
        return self.ties.diameter if self.ties else 0.0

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
        reach = self._half_sides - self.cover - self._tie_diameter - group.diameter / 2
        return round_the_faces(reach, group.per_face)

    def confinement(self, fy: float) -> RectangularTies:
        """The section's ties round its bars, made of steel that yields at `fy`."""
        assert self.ties and self.cover
        bars = [(x, y, group.diameter) for group in self.bars for x, y in self.centres(group)]
        own = {key: value for key, value in self.ties if key != "material"}
        return RectangularTies(
            width=self.width, depth=self.depth, cover=self.cover, fy=fy, bars=tuple(bars), **own
        )

    @property
    def regions(self) -> list[str]:
        """The name of the material in each region of `cells`."""
        return [self.material, self.core] if self.core else [self.material]

    @property
    def _core_half_sides(self) -> Floats:
        """To the centre line of the ties."""
        return self._half_sides - (self.cover or 0.0) - self._tie_diameter / 2

    def _breaks(self) -> list[list[float]]:
        halves = zip(self._half_sides, self._core_half_sides, strict=True)
        return [[-a, -b, b, a] if self.core else [-a, a] for a, b in halves]

    def cell_counts(self, size: float) -> list[int]:
        """How many cells lie along x and y, found without making them."""
        return [sum(division_count(b - a, size) for a, b in pairwise(x)) for x in self._breaks()]

    def cells(self, size: float) -> Cells:
        xs, ys = (divided(breaks, size) for breaks in self._breaks())
        points, quads = grid(xs, ys)
        inside = (abs(points[quads].mean(axis=1)) < self._core_half_sides).all(axis=1)
        return Cells(points, quads, (inside & bool(self.core)).astype(int), (xs, ys))
