"""The axes of a section, which its webs and its ties follow."""

import math

import numpy as np
from numpy.typing import NDArray

from fe_confined.section.base import Section
from fe_confined.specimen.load import direction_at

_SQUARE = 0.6  # of the perimeter, which lies within `_ASKEW` of two axes
_ASKEW = math.radians(5)
_ALIKE = 1e-3  # below it, a polygon is as stiff every way, and keeps x and y


def side_direction(section: Section) -> tuple[float, float]:
    """Along the outline's edges if they are square to each other, or else its principal axis.

    Webs and ties follow such edges, while a square's principal axes swing with any unevenness.
    """
    if section.is_round:
        return 0.0, 1.0
    starts = section.rings()[0] @ np.array([1, 1j])
    return _at_a_quarter_of(_square_edges(starts) or _oblong(starts) ** 2)


def face_direction(section: Section) -> tuple[float, float] | None:
    """Along the edges of its own outline, without its regions, if they are square to each other."""
    way = None if section.is_round else _square_edges(section.outline()[0] @ np.array([1, 1j]))
    return _at_a_quarter_of(way) if way else None


def _at_a_quarter_of(way: complex) -> tuple[float, float]:
    return direction_at(round(math.degrees(np.angle(way) / 4), 9))


def _square_edges(starts: NDArray[np.complex128]) -> complex | None:
    """At four times their angles, edges that are square to each other all point one way."""
    edges = np.roll(starts, -1) - starts
    ways, lengths = np.exp(4j * np.angle(edges)), abs(edges) / abs(edges).sum()
    alike = lengths * (np.outer(ways, ways.conj()).real > math.cos(4 * _ASKEW))
    most = alike[alike.sum(axis=1).argmax()]
    return complex(most @ ways) if most.sum() >= _SQUARE else None


def _oblong(starts: NDArray[np.complex128]) -> complex:
    """The mean of (x + iy)² about a polygon's centroid, whose angle is twice a principal axis's."""
    ends = np.roll(starts, -1)
    areas = (starts.conj() * ends).imag
    centre = np.average(starts + ends, weights=areas) / 3
    squares = np.average(starts**2 + starts * ends + ends**2, weights=areas) / 6 - centre**2
    return complex(squares) if abs(squares) > _ALIKE * abs(areas.sum()) else 1.0
