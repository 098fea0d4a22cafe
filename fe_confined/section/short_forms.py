"""Common outlines, each round the origin."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.inputs.quantities import Size, Switch, Thickness
from fe_confined.materials.confinement import Hoops, round_the_faces
from fe_confined.section.cells import SQUARE, Cells, distinct, divided
from fe_confined.section.circle import Circle, round_the_circle
from fe_confined.section.meshing import RING_SIDES, annulus_cells, disc_cells, disc_ring, disc_sides
from fe_confined.section.polygon import Outlined
from fe_confined.section.reinforcement import BarGroup


def _below(size: float, most: float, key: str) -> None:
    if size >= most:
        raise InputError(f"is too thick for the other sizes; give less than {most:g} mm", key)


class Ring(Outlined):
    """A hollow circle. Bars given by `count` lie at the cover from its outer face."""

    shape, may_be_steel = "ring", True

    diameter: Size
    wall: Thickness

    @cached_property
    def _corners(self) -> Sequence[Any]:
        return [disc_ring(self.diameter / 2 - inset, RING_SIDES) for inset in (0.0, self.wall)]

    def _complete(self) -> None:
        _below(self.wall, self.diameter / 2, "wall")
        super()._complete()

    def _clearance(self, centre: Floats) -> float:
        inset = float(self.diameter / 2 - np.hypot(*centre))
        return min(inset, self.wall - inset)

    def _arranged(self, group: BarGroup, inset: float) -> Floats:
        if group.count is None:
            return super()._arranged(group, inset)
        return round_the_circle(group.count) * (self.diameter / 2 - inset)

    def ring_cells(self, size: float, inset: float) -> Cells:
        """Far fewer cells than triangles would give."""
        inset = min(inset, self.wall / 2)
        depths = divided(distinct([0.0, inset, self.wall - inset, self.wall]), size)[::-1]
        middles = (depths[1:] + depths[:-1]) / 2
        is_core = (inset > 0) & (inset < middles) & (middles < self.wall - inset)
        return annulus_cells(self.diameter / 2 - depths, RING_SIDES, is_core)


class Box(Outlined):
    """A hollow rectangle. Bars given by `per_face` lie at the cover from its outer faces."""

    shape, may_be_steel = "box", True

    width: Size
    depth: Size
    wall: Thickness

    @cached_property
    def _corners(self) -> Sequence[Any]:
        return [SQUARE * (self.width / 2 - x, self.depth / 2 - x) for x in (0.0, self.wall)]

    def _complete(self) -> None:
        _below(self.wall, min(self.width, self.depth) / 2, "wall")
        super()._complete()

    def _arranged(self, group: BarGroup, inset: float) -> Floats:
        if group.per_face is None:
            return super()._arranged(group, inset)
        return round_the_faces(np.array([self.width, self.depth]) / 2 - inset, group.per_face)


class IShape(Outlined):
    """Its web runs along y, or along x if it is `turned`. `web` and `flange` are thicknesses."""

    shape, may_be_steel = "i_shape", True

    width: Size
    depth: Size
    web: Thickness
    flange: Thickness
    turned: Switch = False

    @cached_property
    def _corners(self) -> Sequence[Any]:
        x, y, inner = self.width / 2, self.depth / 2, self.depth / 2 - self.flange
        quarter = np.array([[self.web / 2, inner], [x, inner], [x, y]])
        half = np.vstack([quarter[::-1] * [1, -1], quarter])
        return [np.vstack([half, -half])[:, :: -1 if self.turned else 1]]

    @property
    def _across(self) -> float:
        return min(self.width, self.depth)

    def _complete(self) -> None:
        _below(self.web, self.width, "web")
        _below(self.flange, self.depth / 2, "flange")
        super()._complete()


class Octagon(Outlined):
    """`width` is across its flats. Its ties, its core and bars given by `count` are circular."""

    shape = "octagon"

    width: Size

    @cached_property
    def _corners(self) -> Sequence[Any]:
        angles = np.pi / 4 * (np.arange(8) + 0.5)
        return [
            np.column_stack([np.cos(angles), np.sin(angles)]) * self.width / 2 / np.cos(np.pi / 8)
        ]

    @cached_property
    def _circle(self) -> Circle:
        keys = self.model_fields_set & {"material", "cover", "core", "ties", "bars"}
        return Circle(diameter=self.width, **{key: getattr(self, key) for key in keys})

    def _inset(self, inset: float) -> Any:
        import shapely

        return (
            shapely.Polygon(disc_ring(self.width / 2 - inset, RING_SIDES))
            if inset
            else self._geometry
        )

    def _arranged(self, group: BarGroup, inset: float) -> Floats:
        if group.count is None:
            return super()._arranged(group, inset)
        return round_the_circle(group.count) * (self.width / 2 - inset)

    def confinement(self, fy: float) -> Hoops:
        return self._circle.confinement(fy)

    def ring_cells(self, size: float, inset: float) -> Cells:
        """Far fewer cells than triangles would give round its circular core."""
        radius = self.width / 2
        rays = disc_ring(1.0, 16 * math.ceil(disc_sides(radius, size) / 16))
        outline = radius * rays / (rays @ round_the_circle(8).T).max(axis=1, keepdims=True)
        cells = disc_cells(radius, [inset or min(size, radius) / 2], size, outline)
        return replace(cells, region=cells.region * (inset > 0))

    def tie_lines(self, size: float) -> list[Floats]:
        return [line - self.centroid for line in self._circle.tie_lines(size)]
