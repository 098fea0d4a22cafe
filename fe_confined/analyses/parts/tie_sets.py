"""One set of ties, seen along one direction of push."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_confined.analyses.parts.sides import face_direction
from fe_confined.arrays import Floats
from fe_confined.materials.steel.base import Steel
from fe_confined.section.base import Part, Section
from fe_confined.section.composite import Bar, axes_along
from fe_confined.section.rectangle import Rectangle
from fe_confined.section.reinforcement import Ties
from fe_confined.specimen.specimen import Specimen

_IN_THE_ROW, _PAST_THE_ROW = 0.1, 0.15  # of the span of the bars


@dataclass(frozen=True)
class TieSet:
    case: Specimen
    part: Part
    direction: tuple[float, float]

    @property
    def section(self) -> Section:
        return self.part.section

    @property
    def ties(self) -> Ties:
        assert self.section.ties
        return self.section.ties

    @property
    def steel(self) -> Steel:
        steel = self.case.materials[self.ties.material]
        assert isinstance(steel, Steel)
        return steel

    @cached_property
    def depth(self) -> float:
        """Between their centre lines."""
        return self.section.tie_depth(self.direction)

    @cached_property
    def _places(self) -> Floats:
        """Along the push, of the outline of the concrete that they belong to."""
        return np.asarray((self.section.outline()[0] + self.part.offset) @ self.direction)

    @property
    def outer_depth(self) -> float:
        return float(np.ptp(self._places))

    @property
    def spans_the_middle(self) -> bool:
        """Of the whole section's depth."""
        whole = self.case.section.rings()[0] @ self.direction
        return bool(self._places.min() < (whole.min() + whole.max()) / 2 < self._places.max())

    @cached_property
    def area(self) -> float:
        """Of the legs that a crack cuts, in each mm of height.

        A round hoop counts as π/2 legs (Priestley, Verma and Xiao 1994).
        """
        straight = float(np.square(self.direction) @ self.ties.legs)
        legs = math.pi / 2 if self.section.is_round else straight
        return legs * math.pi / 4 * self.ties.diameter**2 / self.ties.spacing

    @property
    def force(self) -> float:
        """The same as a force at yield."""
        return self.area * self.steel.tie_stress

    @cached_property
    def pressure(self) -> float:
        """Mander's confining pressure in MPa. A shape with no formulas has that of its core."""
        confinement, core = self.section.confinement(self.steel.tie_stress), self.section.core
        if not confinement and core and self.case.defaults.failures.heeds_faces:
            confinement = getattr(self.case.materials[core], "confinement", None)
        return confinement.lateral_pressure if confinement else 0.0

    def holds(self, bar: Bar) -> bool:
        return self.section.contains(bar[:2] + self.case.section.centroid - self.part.offset)

    @cached_property
    def bars_in_a_row(self) -> float:
        """Those that share the legs, by this case's recipe."""
        if self.case.defaults.failures.heeds_faces:
            return self.bars_on_a_face
        if isinstance(self.section, Rectangle):
            return float((self._depths(self.direction) <= _IN_THE_ROW).sum(axis=1).max())
        return max(len(self._held_bars) / 4, 1.0)

    @cached_property
    def bars_on_a_face(self) -> float:
        """Of the fuller face, or of a quarter of a ring. Askew, faces count as their legs do.

        Ours: a bar counts less if it is under half as thick as the thickest, or lies further in.
        """
        sizes = self._held_bars[:, 2]
        shares = np.minimum(2 * sizes / sizes.max(), 1.0) ** 2
        if not (face := face_direction(self.section)):
            return max(float(shares.sum()) / 4, 1.0)
        axes, reach = axes_along(face), (_IN_THE_ROW, _PAST_THE_ROW)
        counts = [(np.interp(self._depths(x), reach, (1, 0)) @ shares).max() for x in axes]
        return max(float(np.square(axes @ self.direction) @ counts), 1.0)

    @cached_property
    def _held_bars(self) -> Floats:
        """Rows of x, y and diameter."""
        return np.array([x[:3] for x in self.case.composite.bars if self.holds(x)])

    def _depths(self, direction: Floats | tuple[float, float]) -> Floats:
        """(face, bar): how far each lies behind the outermost, as a share of the span of all."""
        along = self._held_bars[:, :2] @ direction
        return np.array([along - along.min(), along.max() - along]) / max(np.ptp(along), 1e-9)
