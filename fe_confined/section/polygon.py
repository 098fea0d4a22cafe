"""Sections of any outline. shapely, which they need, loads on first use."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, located
from fe_confined.inputs.dxf_file import read_outline
from fe_confined.materials.confinement import Confinement, PolygonHoops
from fe_confined.section.base import Section
from fe_confined.section.cells import Cells
from fe_confined.section.fibres import Fibres, clipped
from fe_confined.section.meshing import polygon_cells, rings_of
from fe_confined.section.reinforcement import Point

Points = Annotated[tuple[Point, ...], Field(max_length=5000)]
ROUND_HOLES = 4, 4  # the legs of a hollow section's ties, if each hole has a hoop too


class Outlined(Section):
    """A shape that is known by its corners."""

    @property
    @abstractmethod
    def _corners(self) -> Sequence[Any]:
        """The outline, and then the holes."""

    def _complete(self) -> None:
        super()._complete()
        if self.core and self._inset(self.core_inset).is_empty:
            raise InputError("leaves no core; check it and the sizes", "cover")

    @cached_property
    def _geometry(self) -> Any:
        import shapely

        return shapely.Polygon(self._corners[0], self._corners[1:])

    def _inset(self, inset: float) -> Any:
        return self._geometry.buffer(-inset, join_style="mitre") if inset else self._geometry

    @property
    def _middle(self) -> Floats:
        return np.array(self._geometry.centroid.coords[0])

    @cached_property
    def _axes(self) -> Floats:
        """The grid follows the longest edge, so that turning the section turns its fibres too."""
        ring = np.array(self._geometry.exterior.coords) - self._middle
        edges = np.diff(ring, axis=0)
        lengths, middles = np.hypot(*edges.T), np.hypot(*(ring[1:] + ring[:-1]).T)
        best = np.lexsort((middles.round(6), lengths.round(6)))[-1]
        x, y = edges[best] / lengths[best]
        return np.array([[x, y], [-y, x]])

    @property
    def least_size(self) -> float:
        return self._size_of(self._geometry)

    @property
    def _across(self) -> float:
        import shapely

        outline, *holes = self._corners
        return self._size_of(shapely.Polygon(outline)) if holes else self.least_size

    def _size_of(self, shape: Any) -> float:
        # Four times the area over the perimeter is the side of a square, and twice a thin wall.
        across = np.ptp(self._corners[0] @ self._axes.T, axis=0).min()
        return float(min(across, 4 * shape.area / shape.length))

    def outline(self, inset: float = 0.0, sides: int | None = None) -> list[Floats]:
        return rings_of(self._inset(inset))

    def _clearance(self, centre: Floats) -> float:
        import shapely

        point = shapely.Point(centre)
        return float(
            self._geometry.boundary.distance(point) * (1 if self._geometry.contains(point) else -1)
        )

    def cells(self, size: float, inset: float, within: float = 0.0) -> Cells:
        """Their edges may cut the corners of a curve by `within`, which saves many small cells."""
        import shapely

        whole, core = (
            shapely.transform(self._inset(x), lambda xy: xy - self.centroid) for x in (0.0, inset)
        )
        if within:
            whole, core = whole.simplify(within), core.simplify(within)
        return polygon_cells(whole, core if inset else None, size)

    def tie_lines(self, size: float) -> list[Floats]:
        """One hoop along the outline. With `legs` of four each way, each hole has one too."""
        import shapely

        assert self.ties
        inside, is_hollow = self._inset(self.tie_inset), len(self._corners) > 1
        has_inner = is_hollow and self.ties.legs == ROUND_HOLES
        if self.ties.legs != (2, 2) and not has_inner:
            mend = "remove it" + ", or give [4, 4] for one round each hole too" * is_hollow
            raise InputError(f"a {self.shape} takes one hoop along its outline; {mend}", "legs")
        if self.ties.spiral and (has_inner or not self.is_round):
            raise InputError(f"this {self.shape} takes hoops in bricks; remove it", "spiral")
        if inside.is_empty:
            raise InputError("have no room inside the cover; check it and the wall's thickness")
        outer = [np.array(x.exterior.coords) for x in shapely.get_parts(inside)]
        return [ring - self.centroid for ring in (rings_of(inside) if has_inner else outer)]

    def _divide(self, size: float) -> Fibres:
        return self._on_a_grid(self._axes, size)

    def _divide_mirrored(self, size: float) -> Fibres:
        """A grid along an edge is its own mirror image only at a multiple of 45 degrees."""
        is_askew = abs((complex(*self._axes[0]) ** 4).imag) > 1e-9
        return self._on_a_grid(np.eye(2) if is_askew and self._is_mirrored else self._axes, size)

    @property
    def _is_mirrored(self) -> bool:
        from shapely.affinity import scale

        shape = self._geometry
        images = (scale(shape, *x, origin="centroid") for x in ((-1, 1), (1, -1)))
        return any(shape.symmetric_difference(x).area < 1e-9 * shape.area for x in images)

    def _on_a_grid(self, axes: Floats, size: float) -> Fibres:
        # In normal form, the holes run against the outline.
        shapes = [rings_of(self._inset(inset).normalize()) for inset in self._region_insets]
        centroid = self.centroid
        return clipped([[ring - centroid for ring in rings] for rings in shapes], axes, size)

    def confinement(self, fy: float) -> Confinement | None:
        """One hoop confines only a convex outline."""
        assert self.ties and self.cover
        shape = self._geometry
        if (
            shape.area < 0.999 * shape.convex_hull.area
            or self.ties.spiral
            or self.ties.legs != (2, 2)
        ):
            return None
        corners = rings_of(self._inset(self.cover).simplify(1e-6))[0][:-1]
        bars = [(x, y, group.diameter) for group in self.bars for x, y in self.centres(group)]
        return PolygonHoops(points=corners.tolist(), bars=tuple(bars), fy=fy, **self.ties.steel)


def doubts_about_drawing(section: Section) -> tuple[str, ...]:
    """Where a DXF file may not have been read as it was meant."""
    return tuple(vars(section).get("_doubts", ()))


class Polygon(Outlined):
    """The outline may lie anywhere in the plane, and run either way round. So may the holes.

    A DXF `file` can give both, in place of `points` and `holes`.
    """

    shape = "polygon"

    points: Points = ()
    holes: tuple[Points, ...] = ()
    file: str | None = None
    file_units: Literal["mm", "cm", "m", "in", "ft"] | None = None
    layer: str | None = None

    @property
    def _corners(self) -> Sequence[Any]:
        return self.points, *self.holes

    def _complete(self) -> None:
        import shapely

        self._read_file()
        rings = {"points": self.points} | {f"holes[{i}]": x for i, x in enumerate(self.holes)}
        for key, ring in rings.items():
            if len(set(ring)) < 3:
                raise InputError("needs at least three different points", key)
            if not shapely.Polygon(ring).is_valid:
                where = shapely.is_valid_reason(shapely.Polygon(ring)).partition("[")[2][:-1]
                raise InputError(f"the outline crosses itself at ({where}); list it in order", key)
        if not self._geometry.is_valid:
            raise InputError("a hole crosses the outline or another hole; move it inside", "holes")
        if self.least_size < 5:
            raise InputError(f"the section is {self.least_size:.3g} across; give mm", "points")
        super()._complete()

    def _read_file(self) -> None:
        if self.file is None:
            for key in self.model_fields_set & {"file_units", "layer"}:
                raise InputError("goes with a DXF file; remove it", key)
            if "points" not in self.model_fields_set:
                raise InputError("missing; add it, or a DXF file", "points")
            return
        if self.points or self.holes:
            raise InputError("gives the points and the holes; remove it or them", "file")
        with located("file"):
            (outline, *holes), doubts = read_outline(self.file, self.file_units, self.layer)
        vars(self).update(points=outline, holes=tuple(holes), _doubts=doubts)

    def resolved(self) -> dict[str, Any]:
        """With the points of its file, so that a stored result does not need that."""
        left_out = "file", "file_units", "layer"
        return {key: x for key, x in super().resolved().items() if key not in left_out}
