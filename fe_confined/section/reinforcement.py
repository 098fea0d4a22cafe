"""Bars and ties, as a case describes them."""

from typing import Annotated

from pydantic import Field

from fe_confined.errors import InputError
from fe_confined.inputs import Coordinate, Diameter, LimitStrain, SmallSize, Spec, TwoOrMore

Point = tuple[Coordinate, Coordinate]


class BarGroup(Spec):
    """Bars of one size and steel, placed by their centres or by their number on each face."""

    material: str
    diameter: Diameter
    at: Annotated[tuple[Point, ...], Field(min_length=1, max_length=2000)] | None = None
    per_face: tuple[TwoOrMore, TwoOrMore] | None = None

    def _complete(self) -> None:
        if (self.at is None) == (self.per_face is None):
            raise InputError(
                "give either at = [[x, y], ...] or per_face = [along x, along y]", "at"
            )


class Ties(Spec):
    """A hoop with cross-ties, or a welded mesh. `legs` counts those along x and along y."""

    material: str
    diameter: Diameter
    spacing: SmallSize
    legs: tuple[TwoOrMore, TwoOrMore] = (2, 2)
    rupture_strain: LimitStrain = 0.1
