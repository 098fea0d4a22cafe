"""One outline of concrete, with its own ties, core and bars."""

from abc import abstractmethod
from typing import Annotated, ClassVar

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, located
from fe_confined.inputs.quantities import Number, between
from fe_confined.inputs.spec import Spec
from fe_confined.materials.confinement import Confinement
from fe_confined.section.reinforcement import BarGroup, Ties

_SLACK = 1e-9
ROUNDING = 1.0  # mm by which touching bars may overlap, once their centres are rounded


class Shape(Spec):
    shape: ClassVar[str]

    material: str
    cover: Annotated[Number, between(1, 1000, "mm", {"metres": 1e3})] | None = None
    core: str | None = None
    ties: Ties | None = None
    bars: tuple[BarGroup, ...] = ()

    @property
    @abstractmethod
    def least_size(self) -> float:
        """Of the concrete: about two walls, if the section is hollow."""

    @property
    def _across(self) -> float:
        return self.least_size

    @property
    def _middle(self) -> Floats:
        """The centroid of its own outline."""
        return np.zeros(2)

    @abstractmethod
    def outline(self, inset: float = 0.0, sides: int | None = None) -> list[Floats]:
        """Its own rings, this far in. A circle has this many `sides`."""

    def core_outline(self, sides: int | None = None) -> list[Floats]:
        return self.outline(self.core_inset, sides)

    @abstractmethod
    def _clearance(self, centre: Floats) -> float:
        """How far a point lies inside the concrete."""

    def contains(self, point: Floats) -> bool:
        """Whether it lies in the section's own outline."""
        return self._clearance(point) > 0

    @property
    def is_round(self) -> bool:
        """Whether its ties would be."""
        return self.shape in ("circle", "octagon", "ring")

    @property
    def tie_diameter(self) -> float:
        return self.ties.diameter if self.ties else 0.0

    @property
    def tie_inset(self) -> float:
        """From the surface to the centre line of the ties."""
        return (self.cover or 0.0) + self.tie_diameter / 2

    def tie_depth(self, direction: tuple[float, float]) -> float:
        """Between the centre lines of the ties."""
        depth = self._across if self.is_round else np.ptp(self.outline()[0] @ direction)
        return float(depth - 2 * self.tie_inset)

    @property
    def core_inset(self) -> float:
        return self.tie_inset if self.core else 0.0

    @property
    def concretes(self) -> list[str]:
        """The names of its own material, and then of its core."""
        return [self.material, self.core] if self.core else [self.material]

    @property
    def _region_insets(self) -> list[float]:
        return [0.0, self.core_inset][: len(self.concretes)]

    def confinement(self, fy: float) -> Confinement | None:
        """The section's ties round its bars, if there are formulas for its shape."""
        return None

    def centres(self, group: BarGroup) -> Floats:
        """The centres of a group's bars, (n, 2)."""
        if group.at:
            return np.array(group.at, float)
        if self.cover is None:
            raise InputError(
                "needs section.cover; add it, or place the bars with at", group.placed_by
            )
        return self._arranged(group, self.cover + self.tie_diameter + group.diameter / 2)

    def _arranged(self, group: BarGroup, inset: float) -> Floats:
        """Bars given by their number, with their centres this far from the surface."""
        raise InputError(f"does not suit a {self.shape}; place the bars with at", group.placed_by)

    def bars_outside_ties(self) -> list[Floats]:
        """The centres of bars that the ties do not enclose."""
        if not (self.ties and self.cover):
            return []
        return [
            centre
            for group in self.bars
            for centre in (self.centres(group) if group.at else ())
            if self._inside_cover(centre) < max(self.ties.diameter, group.diameter / 2) - ROUNDING
        ]

    def _inside_cover(self, centre: Floats) -> float:
        return self._clearance(centre) - (self.cover or 0.0)

    def _complete(self) -> None:
        if self.core:
            self._require("ties", "a core needs the ties that confine it")
        if self.ties:
            self._require("cover", "give the clear cover to the ties, in mm")
        if self.cover and self.least_size / 2 <= self.cover + self.tie_diameter:
            raise InputError("leaves nothing inside it; check it and the sizes", "cover")
        placed = np.empty((0, 3))
        for i, group in enumerate(self.bars):
            with located(f"bars[{i}]"):
                centres = self.centres(group)
                new = np.column_stack([centres, np.full(len(centres), group.diameter)])
                earlier, placed = len(placed), np.concatenate([placed, new])
                with located(group.placed_by):
                    for count in range(earlier, len(placed)):
                        self._check_bar(placed[count, :2], group.diameter, placed[:count])

    def _check_bar(self, centre: Floats, diameter: float, placed: Floats) -> None:
        gaps = gaps_to(centre, diameter, placed)
        if self._clearance(centre) < diameter / 2 - _SLACK:
            mend = "move it in; the centroid is at ({:g}, {:g})".format(*self._middle)
            problem = f"lies outside the concrete; {mend}"
        elif gaps.min(initial=0.0) < -min(ROUNDING, diameter / 10):
            other = "({:g}, {:g})".format(*placed[gaps.argmin()])
            problem = f"overlaps the one at {other}; move them apart (in mm)"
        else:
            return
        raise InputError(f"the bar at ({centre[0]:g}, {centre[1]:g}) {problem}")


def gaps_to(centre: Floats, diameter: float, placed: Floats) -> Floats:
    return np.asarray(np.hypot(*(placed[:, :2] - centre).T) - (placed[:, 2] + diameter) / 2)
