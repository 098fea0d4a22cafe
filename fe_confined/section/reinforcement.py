"""Bars and ties, as a case describes them."""

from typing import Annotated

from pydantic import Field

from fe_confined.errors import InputError
from fe_confined.inputs import Coordinate, Count, Diameter, Spec, between

Point = tuple[Coordinate, Coordinate]
TwoOrMore = Annotated[Count, between(2, 100)]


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
