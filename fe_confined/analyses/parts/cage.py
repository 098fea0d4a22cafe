"""The bars and ties of a pushed column, as its ways of failing need them."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_confined.analyses.parts.sides import side_direction
from fe_confined.analyses.parts.tie_sets import TieSet
from fe_confined.analyses.parts.webs import shear_share, web_width, width_at
from fe_confined.materials.steel.base import Steel
from fe_confined.section.base import Section
from fe_confined.section.composite import Bar, axes_along
from fe_confined.specimen.specimen import Specimen


@dataclass(frozen=True)
class Cage:
    """A column of reinforced concrete under its axial load, seen along one direction of push."""

    case: Specimen
    direction: tuple[float, float]
    axial: float

    def under(self, axial: float) -> "Cage":
        """A copy that keeps what it has worked out, since none of that depends on the load."""
        other = copy.copy(self)
        vars(other)["axial"] = axial
        return other

    @cached_property
    def _along_axes(self) -> list["Cage"]:
        """Along the section's axes, if the push lies askew to them."""
        axes = axes_along(side_direction(self.case.section))
        is_askew = abs(axes @ self.direction).min() > 1e-6 and not self.case.section.is_round
        return [Cage(self.case, (x, y), self.axial) for x, y in axes.tolist() if is_askew]

    @property
    def is_askew(self) -> bool:
        return bool(self._along_axes)

    def within_its_axes(self, strength_of: Callable[["Cage"], float]) -> float:
        """A strength along the push, which askew is at most what the section's axes allow.

        Ours: theirs span an ellipse, or a rectangle if each axis has webs of its own.
        """
        own, cages = strength_of(self), [x.under(self.axial) for x in self._along_axes]
        if not cages:
            return own
        used = [abs(np.dot(x.direction, self.direction)) / max(strength_of(x), 1.0) for x in cages]
        has_webs = any(x.web_area < x.area for x in cages)
        return min(own, 1 / float(max(used) if has_webs else math.hypot(*used)))

    @cached_property
    def tie_sets(self) -> list[TieSet]:
        parts = self.case.section.parts
        return [TieSet(self.case, part, self.direction) for part in parts if part.section.ties]

    @cached_property
    def web_sets(self) -> list[TieSet]:
        """Those that carry shear. A diagonal crack passes beside the hoops at a wall's end."""
        return [x for x in self.tie_sets if x.spans_the_middle]

    @property
    def web_ties(self) -> TieSet | None:
        return next(iter(self.web_sets), None)

    def ties_round(self, bar: Bar) -> TieSet | None:
        return next((x for x in self.tie_sets if x.holds(bar)), None)

    @property
    def fc(self) -> float:
        return self.case.composite.mean_fc

    @cached_property
    def area(self) -> float:
        return self.case.section.area

    @property
    def span(self) -> float:
        assert self.case.column
        return self.case.column.span_length

    @property
    def axial_ratio(self) -> float:
        return self.axial / (self.fc * self.area)

    @cached_property
    def whole_depth(self) -> float:
        return self.case.composite.depth_along(self.direction)

    @cached_property
    def depth(self) -> float:
        """Ours: at most that of a rectangle of the same gyration, so askew it gains nothing."""
        gyration = math.sqrt(self.case.composite.second_moment(self.direction) / self.area)
        return min(math.sqrt(12) * gyration, self.whole_depth)

    @cached_property
    def web_area(self) -> float:
        rings = self.case.section.rings()
        width = web_width(rings, self.direction)
        if width > 0.85 * self.area / self.depth:
            return self.area
        if self.case.defaults.webs_by_energy:
            # Thin wings reach into the middle half, but the column between them remains.
            middle = width_at(rings, self.direction, self.case.section.centroid)
            mean = shear_share(self.case.composite, self.direction) * self.area / self.whole_depth
            width = max(width, min(middle, mean))
        return width * self.whole_depth

    @property
    def _tied(self) -> Section:
        return self.web_ties.section if self.web_ties else self.case.section

    @cached_property
    def core_depth(self) -> float:
        """Between the centre lines of the web's ties."""
        inside = self._tied.tie_depth(self.direction)
        if self.is_round:
            return inside
        outside = self.whole_depth - inside if self.web_ties else 2 * self._tied.tie_inset
        return max(self.depth - outside, self.depth / 2)

    @property
    def is_round(self) -> bool:
        """Ours: a small round core inside a larger section is not its web."""
        tied, heeds = self._tied, self.case.defaults.failures.heeds_faces
        is_small = tied is not self.case.section and tied.tie_depth(self.direction) < self.depth / 2
        return tied.is_round and not (heeds and is_small)

    @cached_property
    def bar_ratio(self) -> float:
        return sum(bar.area for bar in self.case.composite.bars) / self.area

    @property
    def tie_force(self) -> float:
        """Of the legs that a crack cuts, at yield, in each mm of height and over `core_depth`."""
        ties = self.web_ties
        return ties.force * min(ties.outer_depth / self.core_depth, 1.0) if ties else 0.0

    @property
    def pressure(self) -> float:
        return self.web_ties.pressure if self.web_ties else 0.0

    def free_length(self, bar: Bar, held: TieSet | None) -> float:
        """Over which a bar buckles: between two ties, or over several that are too soft to hold it.

        The second is the wave of least energy on an elastic bed. The bar's stiffness is Dhakal and
        Maekawa's (2002). With no ties, the bar buckles over the section's depth.
        """
        if not held:
            return self.whole_depth
        assert isinstance(bar.law, Steel)
        bending = 0.5 * bar.law.E * math.pi * bar.diameter**4 / 64 * math.sqrt(bar.law.fy / 400)
        leg = self.core_depth if held is self.web_ties else held.depth
        reach = leg / 2 if held.section.is_round else leg
        bed = held.steel.E * held.area / (held.bars_in_a_row * reach)
        wave = 2 * math.pi * (bending / (3 * bed)) ** 0.25
        return min(max(held.ties.spacing, wave), self.whole_depth)
