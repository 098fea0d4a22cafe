"""A section divided into quadrilateral cells."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from fe_confined.arrays import Flags, Floats, Integers

# The corners of the reference square, anticlockwise.
SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])


@dataclass(frozen=True)
class Cells:
    points: Floats  # (m, 2)
    quads: Integers  # (q, 4), convex and anticlockwise
    region: Integers  # (q,): the index of each cell's material among the section's
    lines: tuple[Floats, Floats]  # a grid as fine as the cells, from which multigrid coarsens

    def outline(self, chosen: Flags) -> Integers:
        """The points on the boundary of the chosen cells."""
        return np.unique(self.border(chosen))

    def border(self, chosen: Flags) -> Integers:
        """The edges on that boundary, as pairs of points."""
        quads = self.quads[chosen]
        edges = np.sort(np.stack([quads, np.roll(quads, -1, axis=1)], axis=-1).reshape(-1, 2))
        distinct, counts = np.unique(edges, axis=0, return_counts=True)
        return np.asarray(distinct[counts == 1])

    def locate(self, points: Floats) -> tuple[Integers, Floats]:
        """The cell that holds each point, and the point's place in the reference square."""
        corners = self.points[self.quads]
        low, high = points.min(axis=0), points.max(axis=0)
        near = np.flatnonzero(((corners.max(axis=1) >= low) & (corners.min(axis=1) <= high)).all(1))
        edges = np.roll(corners[near], -1, axis=1) - corners[near]
        offsets = points[:, None, None] - corners[near]
        inward = edges[..., 0] * offsets[..., 1] - edges[..., 1] * offsets[..., 0]
        cell = near[(inward / np.linalg.norm(edges, axis=-1)).min(axis=-1).argmax(axis=-1)]
        return cell, reference_place(SQUARE, corners[cell], points)

    def only(self, chosen: Flags) -> "Cells":
        used, quads = np.unique(self.quads[chosen], return_inverse=True)
        points = self.points[used]
        xs, ys = (
            line[(line > low - 1e-6) & (line < high + 1e-6)]
            for line, low, high in zip(
                self.lines, points.min(axis=0), points.max(axis=0), strict=True
            )
        )
        return Cells(points, quads.reshape(-1, 4), self.region[chosen], (xs, ys))


def reference_place(reference: Floats, corners: Floats, points: Floats) -> Floats:
    """Where each point lies in its own cell, by Newton's method. Far outside, it is only rough."""
    place = np.zeros_like(points)
    for _ in range(8):
        values, slopes = shape_functions(reference, place)
        gap = points - np.einsum("pa,pai->pi", values, corners)
        if abs(gap).max(initial=0.0) < 1e-10:
            break
        slopes = (
            shape_functions(reference, place.clip(-1, 1))[1] if abs(place).max() > 1 else slopes
        )
        jacobian = np.einsum("pak,pai->pik", slopes, corners)
        place = (place + np.linalg.solve(jacobian, gap[..., None])[..., 0]).clip(-3, 3)
    return place


def shape_functions(corners: Floats, places: Floats) -> tuple[Floats, Floats]:
    """Multilinear shape functions (place, corner) and their slopes (place, corner, axis)."""
    factors = (1 + places[:, None] * corners) / 2
    others = [np.delete(factors, axis, axis=-1).prod(axis=-1) for axis in range(corners.shape[1])]
    return factors.prod(axis=-1), np.stack(others, axis=-1) * corners / 2


def division_count(length: float, size: float) -> int:
    """The fewest equal parts that are no longer than `size`."""
    return max(1, math.ceil(length / size - 1e-9))


def distinct(places: ArrayLike) -> list[float]:
    """In rising order, with those that differ only by rounding taken once."""
    return sorted(set((np.asarray(places, float).round(7) + 0.0).ravel().tolist()))


def divided(breaks: list[float], size: float) -> Floats:
    """Lines through all the breaks, at most `size` apart."""
    parts = [np.linspace(a, b, division_count(b - a, size) + 1)[1:] for a, b in pairwise(breaks)]
    return np.concatenate([breaks[:1], *parts])


def graded(breaks: list[float], size: float, largest: float) -> Floats:
    """Lines through all the breaks, whose gaps grow by a quarter each from `size` to `largest`."""
    gaps = np.minimum(size * 1.25 ** np.minimum(np.arange(1, 5000), 100), largest)
    reach = breaks[0] + np.append(0.0, np.cumsum(gaps))
    counts = np.interp(breaks, reach, np.arange(len(reach)))
    lines = np.interp(divided(list(counts), 1.0), np.arange(len(reach)), reach)
    return np.append(lines[:-1], breaks[-1])


def lattice(xs: Floats, ys: Floats) -> Floats:
    """Each x with each y, with x running fastest."""
    points = np.empty((len(ys), len(xs), 2))
    points[..., 0], points[..., 1] = xs, ys[:, None]
    return points.reshape(-1, 2)


def grid(xs: Floats, ys: Floats) -> tuple[Floats, Integers]:
    """The points and quadrilaterals of a rectangular grid, with x running fastest."""
    points = lattice(xs, ys)
    first = np.arange(len(points)).reshape(len(ys), len(xs))[:-1, :-1].reshape(-1, 1)
    return points, first + np.array([0, 1, len(xs) + 1, len(xs)])


def stacked(points: Floats, quads: Integers, levels: Floats) -> tuple[Floats, Integers]:
    """The nodes and bricks of a plane grid repeated at each level."""
    count = len(points)
    nodes = np.column_stack([np.tile(points, (len(levels), 1)), np.repeat(levels, count)])
    bricks = np.hstack([quads, quads + count]) + count * np.arange(len(levels) - 1)[:, None, None]
    return nodes, bricks.reshape(-1, 8).astype(np.int32)


def runs_along_the_axes(line: Floats) -> bool:
    return bool((abs(np.diff(line, axis=0)).min(axis=1) < 1e-6).all())
