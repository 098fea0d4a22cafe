"""A section with its laws: the fibres of each material, net of what the bars displace."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.law import Law
from fe_confined.materials.steel.base import Steel
from fe_confined.section.base import Section
from fe_confined.section.fibres import Fibres


class Bar(NamedTuple):
    x: float  # from the centroid
    y: float
    diameter: float
    law: Law

    @property
    def area(self) -> float:
        return np.pi * self.diameter**2 / 4


class Rods(NamedTuple):
    """Straight pieces of steel that run in any direction."""

    ends: Floats  # (n, 2, 3)
    diameter: float
    law: Law


class Group(NamedTuple):
    """Fibres of one law. Displaced concrete has a negative area."""

    law: Law
    areas: Floats
    centres: Floats


@dataclass(frozen=True)
class Composite:
    section: Section
    laws: list[Law]  # one for each region, or for each zone of its layout
    bars: list[Bar]
    fibre_size: float
    lasting: tuple[int, ...]  # the regions that are no cover
    strip: float = 0.0  # the height to which the strips of a folded section may be merged
    even_strips: bool = False  # whether they are merged alike on both sides of the middle
    alike: tuple[int, ...] = ()  # for each region, the first that has the same law
    mirrored_fibres: bool = False  # whether they keep the symmetry of the outline

    @property
    def outer(self) -> Law:
        """The first concrete, or else the first material."""
        return next((law for law in self.laws if isinstance(law, AnyConcrete)), self.laws[0])

    @cached_property
    def mean_fc(self) -> float:
        """Over the concrete's area."""
        laws = {i: x for i, x in enumerate(self.laws) if isinstance(x, AnyConcrete)}
        areas = np.bincount(self.fibres.region, self.fibres.areas, len(self.laws))
        return float(np.average([x.fc for x in laws.values()], weights=areas[list(laws)]))

    @property
    def inmost(self) -> Law:
        return self.laws[self.lasting[0]]

    @cached_property
    def breaking(self) -> list[tuple[int, AnyConcrete | Steel]]:
        """The regions, with their laws, that end a run at their ultimate strain."""
        return [
            (i, law)
            for i, law in enumerate(self.laws)
            if isinstance(law, Steel) or (isinstance(law, AnyConcrete) and i in self.lasting)
        ]

    @property
    def is_reinforced(self) -> bool:
        return bool(self.bars) or any(isinstance(law, Steel) for law in self.laws)

    @property
    def may_crack(self) -> bool:
        """Whether any of its concretes has a tensile strength."""
        return any(getattr(law, "ft", 0) for law in self.laws)

    @property
    def is_all_steel(self) -> bool:
        return all(isinstance(law, Steel) for law in self.laws)

    def region_corners(self, region: int) -> Floats:
        """The points at which a region's strain is extreme."""
        section = self.section
        if not section.is_plain:
            return section.layout.corners(region)
        return np.vstack(section.rings(section.core_inset if region else 0.0)) - section.centroid

    @property
    def fibres(self) -> Fibres:
        return self.section.fibres(self.fibre_size, self.mirrored_fibres)

    @cached_property
    def bar_centres(self) -> Floats:
        return np.array([bar[:2] for bar in self.bars]).reshape(-1, 2)

    @cached_property
    def groups(self) -> list[Group]:
        fibres, section, centres = self.fibres, self.section, self.bar_centres
        areas = np.array([bar.area for bar in self.bars])
        hosts = np.array([section.bar_region(centre + section.centroid) for centre in centres])
        every = np.concatenate([fibres.areas, -areas]), np.concatenate([fibres.centres, centres])
        regions = np.concatenate([fibres.region, hosts])
        groups = [
            Group(law, *(values.compress(regions == i, axis=0) for values in every))
            for i, law in enumerate(self.laws)
        ]
        owners = np.array([id(bar.law) for bar in self.bars])
        steels = {id(bar.law): bar.law for bar in self.bars}
        return groups + [
            Group(law, areas[owners == k], centres[owners == k]) for k, law in steels.items()
        ]

    def corners(self, core: bool) -> Floats:
        """The points at which the strain of the whole section, or of its core, is extreme."""
        if core:
            return np.vstack([self.region_corners(region) for region in self.lasting])
        return np.vstack(self.section.rings()) - self.section.centroid

    def depth_along(self, direction: tuple[float, float]) -> float:
        return float(np.ptp(self.corners(core=False) @ direction))

    def second_moment(self, direction: tuple[float, float]) -> float:
        """Of the gross concrete, bent along the direction."""
        return float(self.fibres.areas @ (self.fibres.centres @ direction) ** 2)

    def disc_radius(self, direction: tuple[float, float]) -> float:
        """Of the disc with that second moment."""
        return float((4 / np.pi * self.second_moment(direction)) ** 0.25)

    @cached_property
    def elastic_bending(self) -> tuple[Floats, Floats]:
        return self.bending(np.concatenate([x.law.initial_modulus * x.areas for x in self.groups]))

    def bending(self, springs: Floats) -> tuple[Floats, Floats]:
        """The centre of the fibres' stiffnesses, and their bending stiffness along x and y."""
        centres = np.vstack([group.centres for group in self.groups])
        centre = springs @ centres / springs.sum()
        return centre, springs * (centres - centre).T @ (centres - centre)

    @property
    def weakest_direction(self) -> tuple[float, float]:
        """The one along which it bends most easily when elastic, and y if all are alike."""
        values, axes = np.linalg.eigh(self.elastic_bending[1])
        x, y = axes[:, 0].round(9) if values[0] < 0.999 * values[1] else (0.0, 1.0)
        return (float(x), float(y)) if (y, x) > (0, 0) else (0.0 - x, 0.0 - y)

    def is_mirrored(self, direction: tuple[float, float]) -> bool:
        """Whether it bends in the plane of this direction."""
        return self.turned(direction, may_fold=True)[1]

    def turned(self, direction: tuple[float, float], may_fold: bool) -> tuple[list[Group], bool]:
        """The groups in axes along and across a direction, and whether they were folded.

        A section that is its own mirror image bends in that plane, so each strip across it is one
        fibre. That is exact, and many times faster. Fibres come in order along the direction, so
        that neighbours are strained alike.
        """
        key = direction, may_fold
        if key not in self._turned:
            groups = [_in_order(group, axes_along(direction)) for group in self.groups]
            is_mirrored = may_fold and all(map(_is_balanced, self._by_law(groups)))
            strips = [*map(_folded, groups)] if is_mirrored else None
            if strips and self.strip:
                strips[: len(self.laws)] = [
                    _merged(x, self.strip, self.even_strips) for x in strips[: len(self.laws)]
                ]
            self._turned[key] = strips or groups, strips is not None
        return self._turned[key]

    def _by_law(self, groups: list[Group]) -> Iterator[Group]:
        """Two regions on either side of a plane balance each other."""
        yield from groups[len(self.alike) :]
        for first in set(self.alike):
            own = [x for x, i in zip(groups, self.alike, strict=False) if i == first]
            areas, centres = np.hstack([x.areas for x in own]), np.vstack([x.centres for x in own])
            yield _in_order(Group(own[0].law, areas, centres), np.eye(2))

    @cached_property
    def _turned(self) -> dict[tuple[tuple[float, float], bool], tuple[list[Group], bool]]:
        return {}


def axes_along(direction: tuple[float, float]) -> Floats:
    x, y = direction
    return np.array([[x, y], [-y, x]])


def _in_order(group: Group, axes: Floats) -> Group:
    centres = group.centres @ axes.T
    order = centres[:, 0].argsort()
    return Group(group.law, group.areas[order], centres.take(order, axis=0))


def _strip_starts(group: Group) -> Integers:
    """Of fibres that are in order."""
    return np.flatnonzero(np.diff(group.centres[:, 0], prepend=-np.inf) > 1e-6)


def _is_balanced(group: Group) -> bool:
    """Whether each of its strips is, about the plane."""
    moments = np.add.reduceat(group.areas * group.centres[:, 1], _strip_starts(group))
    return bool(abs(moments).sum() <= 1e-7 * abs(group.areas).sum())


def _folded(group: Group) -> Group:
    firsts, along = _strip_starts(group), group.centres[:, 0].round(6)
    return Group(group.law, np.add.reduceat(group.areas, firsts), along[firsts, None] * [1.0, 0.0])


def _merged(group: Group, height: float, is_even: bool) -> Group:
    """Each cell that an outline cuts would be a strip of its own. Holes for bars are kept."""
    law, areas, centres = group
    along, is_hole = centres[:, 0], areas <= 0
    rows = np.sign(along) * (abs(along) // height + 1) if is_even else np.floor(along / height)
    rows = np.where(is_hole, -1e6 - np.arange(len(areas)), rows)
    index = np.unique(rows, return_inverse=True)[1]
    if len(areas) < 1.5 * (index.max(initial=0) + 1):
        return group
    sums = np.bincount(index, areas).astype(float)
    places = np.bincount(index, areas * along) / np.where(sums == 0, 1.0, sums)
    order = places.argsort()
    return Group(law, sums[order], places[order, None] * [1.0, 0.0])
