"""A whole section: a shape with its sleeves and its regions."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import PlainValidator

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, join_keys, located
from fe_confined.inputs.spec import by_name
from fe_confined.section.cells import Cells
from fe_confined.section.fibres import Fibres
from fe_confined.section.layout import Layout, Role
from fe_confined.section.meshing import RING_SIDES, disc_sides
from fe_confined.section.reinforcement import BarGroup, Point
from fe_confined.section.shape import ROUNDING, Shape, gaps_to
from fe_confined.section.sleeves import Jacket, Tube, Wrap


def by_shape(given: Any) -> "Section":
    if isinstance(given, Section):
        return given
    table = {"shape": "rectangle", **given} if isinstance(given, Mapping) else given
    return by_name(Section.shapes, "shape", table)


def _region_from(given: Any) -> "Section":
    try:
        return by_shape(given)
    except InputError as error:
        if not (isinstance(given, Mapping) and isinstance(name := given.get("name"), str)):
            raise
        raise InputError(f'in "{name}": {error.problem}', error.key) from None


class Section(Shape):
    """Each of its `regions` is a section too, moved with its bars to its `centre`."""

    shapes: ClassVar[dict[str, type["Section"]]] = {}  # by name; the registry supplies them
    may_be_steel: ClassVar[bool] = False

    tube: Tube | None = None
    wrap: Wrap | None = None
    jacket: Jacket | None = None
    regions: tuple[Annotated["Section", PlainValidator(_region_from)], ...] | None = None
    name: str | None = None
    centre: Point | None = None

    @property
    def is_plain(self) -> bool:
        """Whether it is one concrete, perhaps with a core at an even cover."""
        return not (self.tube or self.wrap or self.jacket or self.regions)

    @cached_property
    def parts(self) -> list["Part"]:
        """Itself, its jacket and its regions, and theirs in turn."""
        return list(Part(self, "", np.zeros(2)).family())

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.parts[0])

    @property
    def centroid(self) -> Floats:
        """Of the gross section, whatever its materials."""
        return self.layout.centroid if self.regions else self._middle

    @property
    def outer_size(self) -> float:
        """The least size of the outline, holes or not."""
        if self.jacket or self.regions:
            return float(np.ptp(self.rings()[0], axis=0).min().round(1))
        return self._across

    @property
    def least_radius(self) -> float:
        """The least radius of gyration of the gross concrete."""
        outline, *holes = (_second_moments(ring - self.centroid) for ring in self.rings())
        return float(np.sqrt(np.linalg.eigvalsh(outline - sum(holes))[0] / self.area))

    def usual_cell(self, across: int) -> float:
        """This many cells span the outline, and at least four a wall."""
        thinnest = self.outer_size / 60 * self.may_be_steel  # fibres are cut exactly from plates
        return min(self.outer_size / across, max(self.least_size / 8, thinnest))

    @property
    def area(self) -> float:
        """Of the gross concrete."""
        outline, *holes = (
            abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
            for x, y in map(np.transpose, self.rings())
        )
        return float(outline - sum(holes))

    def rings(self, inset: float = 0.0) -> list[Floats]:
        """The outline and then the holes: of the whole, or this far inside its own concrete."""
        is_whole = not inset and (self.jacket or self.regions)
        return self.layout.rings if is_whole else self.outline(inset)

    def grown(self, by: float, **keys: Any) -> "Section":
        """A section of these keys, whose outline lies this far outside."""
        raise InputError(f"suits a rectangle or a circle; give a {self.shape} regions", "jacket")

    def sleeve_sizes(self) -> dict[str, float] | None:
        """Its sizes for the laws of a tube or a wrap, if they cover its shape."""
        return None

    def zone_cells(self, size: float) -> Cells:
        """Quadrilaterals from the centroid, whose regions are the zones of its layout."""
        layout = self._faceted(disc_sides(self.outer_size / 2, size))
        if (cells := self._concentric_cells(size)) is None:
            return layout.cells(size)
        return replace(cells, region=layout.zone_at(cells.points[cells.quads].mean(axis=1)))

    def _faceted(self, sides: int) -> Layout:
        """A circle of few sides can cut a ring or an edge that the true one only touches."""
        for count in sides, RING_SIDES:
            with suppress(InputError):
                return Layout(self.parts[0], count)
        return self.layout

    def _concentric_cells(self, size: float) -> Cells | None:
        return None

    @property
    def has_regular_cells(self) -> bool:
        """Any other section may be meshed with triangles that are cut in three."""
        return self.shape in ("rectangle", "circle") and not self.regions

    def coarsening(self, size: float) -> float:
        """A factor on `size` that makes up for triangles which are cut into three small cells."""
        if self.has_regular_cells:
            return 1.0
        cells = self.cells(size, self.tie_inset) if self.is_plain else self.zone_cells(size)
        return min(math.sqrt(max(len(cells.quads) * size**2 / (2 * self.area), 1.0)), 2.0)

    @abstractmethod
    def _divide(self, size: float) -> Fibres: ...

    @abstractmethod
    def cells(self, size: float, inset: float) -> Cells:
        """Quadrilaterals, measured from the centroid. Region 1 lies `inset` in from the surface."""

    @abstractmethod
    def tie_lines(self, size: float) -> list[Floats]:
        """The centre lines of one set of ties, from the centroid, with curves in `size` pieces."""

    def _complete(self) -> None:
        super()._complete()
        if not self.is_plain:
            self._check_sleeves()
            self._check_parts()

    def _check_sleeves(self) -> None:
        if (self.tube or self.wrap) and self.sleeve_sizes() is None:
            key = "tube" if self.tube else "wrap"
            raise InputError(f"suits a rectangle or a circle, not a {self.shape}", key)
        if self.wrap and (self.tube or self.jacket):
            raise InputError("cannot go with a tube or a jacket; remove one", "wrap")
        if self.tube and self.tube.thickness > 0.4 * self.least_size:
            raise InputError("leaves no room for concrete; check it", "tube.thickness")
        if self.tube and self.cover and self.cover < self.tube.thickness:
            problem = "counts from the outside of the tube; add the tube's thickness"
            raise InputError(problem, "cover")

    def _check_parts(self) -> None:
        """Regions must not overlap, and nor must the bars of different ones."""
        zones, placed = self.layout.zones, np.empty((0, 3))
        labels: list[str] = []
        for part in self.parts:
            for key, group, centres in part.bars():
                for centre, zone in zip(centres, self.layout.zone_at(centres), strict=True):
                    bar = "the bar at ({:g}, {:g})".format(*centre)
                    gaps = gaps_to(centre, group.diameter, placed)
                    if gaps.min(initial=0.0) < -ROUNDING:
                        problem = f"{bar} overlaps one of {labels[gaps.argmin()]}; move them apart"
                        raise InputError(problem, key)
                    if part.is_jacket and zones[zone].owner != part.key:
                        raise InputError(f"{bar} lies outside {part.label}; move it out", key)
                new = np.insert(centres, 2, group.diameter, axis=1)
                placed, labels = np.vstack([placed, new]), labels + [part.label] * len(new)

    def confines(self, role: Role) -> bool:
        """Whether its ties, tube or wrap go round the material with this role."""
        return role == "core" or bool(self.tube or self.wrap)

    def bar_region(self, centre: Floats) -> int:
        """The region whose concrete a bar displaces."""
        if not self.is_plain:
            return int(self.layout.zone_at(centre[None])[0])
        return int(bool(self.core) and self._clearance(centre) >= self.core_inset)

    @cached_property
    def _divisions(self) -> dict[tuple[float, bool], Fibres]:
        return {}

    def fibres(self, size: float, mirrored: bool = False) -> Fibres:
        """The concrete in fibres no larger than `size`, measured from the centroid.

        If `mirrored`, they keep any symmetry that the outline has about x or y.
        """
        if (key := (size, mirrored)) not in self._divisions:
            divide = self._divide_mirrored if mirrored else self._divide
            self._divisions[key] = (divide if self.is_plain else self.layout.fibres)(size)
        return self._divisions[key]

    def _divide_mirrored(self, size: float) -> Fibres:
        return self._divide(size)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Section) and self.resolved() == other.resolved()

    def __hash__(self) -> int:
        return hash((self.shape, self.material))

    def resolved(self) -> dict[str, Any]:
        return {"shape": self.shape, **super().resolved()}


@dataclass(frozen=True)
class Part:
    """A section in its place within the whole."""

    section: Section
    key: str  # from the whole section's table, and so empty for that
    offset: Floats
    is_jacket: bool = False

    @property
    def label(self) -> str:
        return f'"{self.section.name}"' if self.section.name else self.key or "the section"

    @cached_property
    def children(self) -> list["Part"]:
        section, found = self.section, []
        if jacket := section.jacket:
            keys = {key: getattr(jacket, key) for key in jacket.model_fields_set - {"thickness"}}
            with located("jacket" * (section.sleeve_sizes() is not None)):
                grown = section.grown(jacket.thickness, **keys)
            found.append(Part(grown, join_keys(self.key, "jacket"), self.offset, True))
        for i, region in enumerate(section.regions or ()):
            offset = self.offset + (region.centre or 0.0)
            found.append(Part(region, join_keys(self.key, f"regions[{i}]"), offset))
        return found

    def family(self) -> Iterator["Part"]:
        yield self
        for child in self.children:
            yield from child.family()

    def layers(self, sides: int | None) -> Iterator[tuple[str, Role, list[Floats]]]:
        """Its own materials from the outside in, each with the rings that enclose it."""
        section, tube = self.section, self.section.tube
        inside = section.outline(tube.thickness if tube else 0.0, sides)
        if tube:
            yield tube.material, "tube.material", self._moved(section.outline(0.0, sides))
        yield section.material, "material", self._moved(inside)
        if section.core:
            yield section.core, "core", self._moved(section.core_outline(sides))

    def _moved(self, rings: list[Floats]) -> list[Floats]:
        return [ring + self.offset for ring in rings]

    def bars(self) -> Iterator[tuple[str, BarGroup, Floats]]:
        """Each group's key, the group, and its centres in the whole section."""
        for i, group in enumerate(self.section.bars):
            yield (
                join_keys(self.key, f"bars[{i}]"),
                group,
                self.section.centres(group) + self.offset,
            )


def _second_moments(ring: Floats) -> Floats:
    """The integrals of x x, x y and y y over a ring, summed over triangles from the origin."""
    a, b = ring, np.roll(ring, -1, axis=0)
    areas = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
    moments: Floats = sum((areas * x.T) @ x for x in (a, b, a + b)) * np.sign(areas.sum()) / 12
    return moments
