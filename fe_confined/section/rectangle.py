"""A rectangular section, with its origin at the centre."""

from typing import Any

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.inputs.quantities import Size, SmallSize
from fe_confined.inputs.spec import Spec
from fe_confined.materials.confinement import RectangularTies, round_the_faces
from fe_confined.section.base import Section
from fe_confined.section.cells import SQUARE, Cells, distinct, divided, grid, lattice
from fe_confined.section.fibres import Fibres
from fe_confined.section.reinforcement import BarGroup


class FaceCovers(Spec):
    """The covers that differ from the section's `cover`. The top is +y, and the right +x."""

    left: SmallSize | None = None
    right: SmallSize | None = None
    bottom: SmallSize | None = None
    top: SmallSize | None = None


class Rectangle(Section):
    """x runs along the width and y along the depth."""

    shape = "rectangle"

    width: Size
    depth: Size
    face_covers: FaceCovers | None = None

    @property
    def is_plain(self) -> bool:
        return super().is_plain and not self.face_covers

    def _complete(self) -> None:
        if self.face_covers:
            self._require("cover", "give it for the faces that face_covers leaves out")
            if self._cage[1].min() <= (self.cover or 0.0) + self.tie_diameter:
                raise InputError("leave nothing inside them; check them", "face_covers")
        super()._complete()

    @property
    def _cage(self) -> tuple[Floats, Floats]:
        """The centre and half sides of the rectangle in which the ties have an even `cover`."""
        if not (self.face_covers and self.cover):
            return np.zeros(2), self._half_sides
        covers = [getattr(self.face_covers, face) or self.cover for face in FaceCovers.model_fields]
        low, high = np.reshape(covers, (2, 2)).T - self.cover
        return (low - high) / 2, self._half_sides - (low + high) / 2

    @property
    def _half_sides(self) -> Floats:
        return np.array([self.width, self.depth]) / 2

    @property
    def least_size(self) -> float:
        return min(self.width, self.depth)

    def outline(self, inset: float = 0.0, sides: int | None = None) -> list[Floats]:
        return [SQUARE * (self._half_sides - inset)]

    def core_outline(self, sides: int | None = None) -> list[Floats]:
        centre, halves = self._cage
        return [centre + SQUARE * (halves - self.core_inset)]

    def tie_depth(self, direction: tuple[float, float]) -> float:
        return float(2 * (self._cage[1] @ np.abs(direction) - self.tie_inset))

    def grown(self, by: float, **keys: Any) -> "Rectangle":
        return Rectangle(width=self.width + 2 * by, depth=self.depth + 2 * by, **keys)

    def sleeve_sizes(self) -> dict[str, float]:
        return {"width": self.width, "depth": self.depth}

    def _inside_cover(self, centre: Floats) -> float:
        middle, halves = self._cage
        return float((halves - abs(centre - middle)).min()) - (self.cover or 0.0)

    def _clearance(self, centre: Floats) -> float:
        return float((self._half_sides - abs(centre)).min())

    def _arranged(self, group: BarGroup, inset: float) -> Floats:
        if group.per_face is None:
            return super()._arranged(group, inset)
        centre, halves = self._cage
        return centre + round_the_faces(halves - inset, group.per_face)

    def confinement(self, fy: float) -> RectangularTies:
        assert self.ties and self.cover
        if self.ties.spiral:
            raise InputError("needs a circle; remove it", "spiral")
        centre, (a, b) = self._cage
        bars = [(x, y, own.diameter) for own in self.bars for x, y in self.centres(own) - centre]
        sizes: dict[str, Any] = {"width": 2 * a, "depth": 2 * b, "cover": self.cover}
        return RectangularTies(
            fy=fy, bars=tuple(bars), legs=self.ties.legs, **sizes, **self.ties.steel
        )

    def tie_lines(self, size: float) -> list[Floats]:
        assert self.ties
        (centre, halves), (along_x, along_y) = self._cage, self.ties.legs
        a, b = halves - self.tie_inset
        lines = [[[-a, y], [a, y]] for y in np.linspace(-b, b, along_x)]
        lines += [[[x, -b], [x, b]] for x in np.linspace(-a, a, along_y)]
        return list(np.array(lines) + centre - self.centroid)

    def cells(
        self, size: float, inset: float, legs: tuple[int, int] = (2, 2), halved: bool = False
    ) -> Cells:
        """Lines run along the `legs` of ties at the `inset`, and if `halved` along each axis."""
        xs, ys = (
            divided(
                distinct([-a, a, *np.linspace(inset - a, a - inset, count), *[0.0] * halved]), size
            )
            for a, count in zip(self._half_sides, legs[::-1], strict=True)
        )
        return self.cells_on(xs, ys, inset)

    def cells_on(self, xs: Floats, ys: Floats, inset: float) -> Cells:
        along_x, along_y = (
            abs(_middles(line)) < a - inset
            for line, a in zip((xs, ys), self._half_sides, strict=True)
        )
        inside = np.outer(along_y, along_x).ravel() & (inset > 0)
        return Cells(*grid(xs, ys), inside.astype(int), (xs, ys))

    def _divide(self, size: float) -> Fibres:
        cells = self.cells(size, self.core_inset)
        xs, ys = cells.lines
        centres, areas = lattice(_middles(xs), _middles(ys)), np.outer(np.diff(ys), np.diff(xs))
        index = np.arange(areas.size)
        return Fibres(centres, areas.ravel(), cells.region, index, cells.points, cells.quads)


def _middles(line: Floats) -> Floats:
    return (line[:-1] + line[1:]) / 2
