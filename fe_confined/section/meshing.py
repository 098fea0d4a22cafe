"""Quadrilaterals for circles and polygons."""

from typing import Any

import numpy as np

from fe_confined.arrays import Flags, Floats, Integers
from fe_confined.errors import InputError
from fe_confined.section.cells import (
    Cells,
    distinct,
    divided,
    division_count,
    grid,
    runs_along_the_axes,
)

RING_SIDES = 64  # with the circle's area, its second moment is right to a millionth


def rings_of(shape: Any) -> list[Floats]:
    """The outlines and holes of a shapely shape."""
    import shapely

    return [np.array(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shape))]


def disc_sides(radius: float, size: float) -> int:
    return 8 * max(2, division_count(np.pi * radius / 4, size))


def disc_ring(radius: float, count: int) -> Floats:
    """A polygon of the circle's area, anticlockwise from 225 degrees, with corners on the axes."""
    turn = 2 * np.pi / count
    angles = turn * np.arange(count) - 0.75 * np.pi
    return np.column_stack([np.cos(angles), np.sin(angles)]) * radius * np.sqrt(turn / np.sin(turn))


def disc_cells(
    radius: float, insets: list[float], size: float, outline: Floats | None = None
) -> Cells:
    """Rings of cells round a square that bulges towards them. Region 1 is inside all `insets`.

    An `outline` takes the place of the outermost ring, with its points in the same directions.
    """
    count, inset = disc_sides(radius, size) if outline is None else len(outline), max(insets)
    outer = disc_ring(radius, count) if outline is None else outline
    side, core = count // 4, disc_ring(radius, count) * (1 - inset / radius)
    line = np.linspace(-1, 1, side + 1)
    square, quads = grid(line, line)
    square = 0.62 * (radius - inset) * square * np.sqrt(1 - 0.35 * square[:, ::-1] ** 2)
    index = np.arange(len(square)).reshape(side + 1, side + 1)
    edge = np.concatenate([np.rot90(index, turns)[0, :-1] for turns in range(4)])
    shares = divided([0, 1], size / (0.38 * (radius - inset)))[1:]
    rings = [square[edge] + share * (core - square[edge]) for share in shares]
    if inset:
        breaks = distinct([1.0, *(1 - x / inset for x in insets)])
        rings += [core + share * (outer - core) for share in divided(breaks, size / inset)[1:]]
    nodes = np.vstack(
        [edge, len(square) + np.arange(len(rings) * len(edge)).reshape(len(rings), -1)]
    )
    round_it = _between_rings(nodes)
    inside = np.arange(len(quads) + len(round_it)) < len(quads) + len(shares) * len(edge)
    return _tidied(np.vstack([square, *rings]), np.vstack([quads, round_it]), inside & (inset > 0))


def annulus_cells(radii: Floats, count: int, is_core: Flags) -> Cells:
    """`count` cells between each two of the rising radii. `is_core` has an item for each ring."""
    points = np.vstack([disc_ring(radius, count) for radius in radii])
    quads = _between_rings(np.arange(len(points)).reshape(len(radii), count))
    return _tidied(points, quads, np.repeat(is_core, count))


def _between_rings(nodes: Integers) -> Integers:
    turned = np.roll(nodes, -1, axis=1)
    return np.stack([nodes[:-1], nodes[1:], turned[1:], turned[:-1]], axis=-1).reshape(-1, 4)


def polygon_cells(whole: Any, core: Any, size: float) -> Cells:
    """From shapely shapes. Region 1 is the core, if there is one."""
    return _cells(whole, rings_of([whole, core]), [core], size, [])


def cells_along(whole: Any, zones: list[Any], size: float) -> Cells:
    """Cells whose edges follow those of each zone. A cell's region is its zone's index."""
    import shapely

    edges = shapely.line_merge(shapely.union_all(shapely.boundary(zones), grid_size=1e-7))
    lines = [np.array(line.coords) for line in shapely.get_parts(edges)]
    return _cells(whole, lines, zones[1:], size, [0.0])


def _cells(
    whole: Any, lines: list[Floats], inner: list[Any], size: float, breaks: list[float]
) -> Cells:
    """A grid if all lines lie along the axes, and otherwise triangles cut in three."""
    import shapely

    on_grid = all(map(runs_along_the_axes, lines))
    if on_grid:
        xs, ys = (divided(distinct([*x, *breaks]), size) for x in np.vstack(lines).T)
        points, quads = grid(xs, ys)
    else:
        points, quads = _cut_in_three(*_triangles(whole, lines, 2 * size))
    x, y = points[quads].mean(axis=1).T
    region, kept = np.zeros(len(quads), int), shapely.contains_xy(whole, x, y)
    for i, shape in enumerate(inner, 1):
        region[shapely.contains_xy(shape, x, y)] = i
    if on_grid:
        return Cells(points, quads, region, (xs, ys)).only(kept)
    return _tidied(points, quads, region).only(kept)


def _triangles(whole: Any, rings: list[Floats], size: float) -> tuple[Floats, Integers]:
    """Delaunay's triangles, with edges split until each ring runs along them."""
    import shapely
    from scipy.spatial import Delaunay

    lines = shapely.segmentize(shapely.MultiLineString(rings), size)
    rings = [np.array(line.coords) for line in shapely.get_parts(lines)]
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    left, bottom, right, top = whole.bounds
    x, y = np.meshgrid(
        np.arange(left, right + size, size), np.arange(bottom, top, size * 0.75**0.5)
    )
    x[::2] -= size / 2
    clear = whole.difference(lines.buffer(0.55 * size))
    inner = np.column_stack([x.ravel(), y.ravel()])[shapely.contains_xy(clear, x, y).ravel()]
    for _ in range(12):
        points, ends = np.unique(edges.reshape(-1, 2), axis=0, return_inverse=True)
        points = np.vstack([points, inner])
        triangles = Delaunay(points).simplices
        present = _keys(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1))
        missing = ~np.isin(_keys(ends.reshape(-1, 2)), present)
        if not missing.any():
            (a, b), (c, d) = (points[triangles[:, 1:]] - points[triangles[:, :1]]).transpose(
                1, 2, 0
            )
            return points, triangles[a * d - b * c > 1e-7 * size**2]
        start, end = edges[missing].swapaxes(0, 1)
        halves = [
            np.stack(pair, axis=1)
            for pair in ((start, (start + end) / 2), ((start + end) / 2, end))
        ]
        edges = np.concatenate([edges[~missing], *halves])
    raise InputError("has a corner too sharp to divide into bricks; blunt it", "section.points")


def _keys(pairs: Integers) -> Integers:
    return np.asarray(pairs.min(axis=-1).astype(np.int64) << 32 | pairs.max(axis=-1))


def _cut_in_three(points: Floats, triangles: Integers) -> tuple[Floats, Integers]:
    edges = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2)
    _, first, edge = np.unique(_keys(edges), return_index=True, return_inverse=True)
    middles = len(points) + edge.reshape(-1, 3)
    centres = len(points) + len(first) + np.arange(len(triangles)).repeat(3).reshape(-1, 3)
    quads = np.stack([triangles, middles, centres, np.roll(middles, 1, axis=1)], axis=-1)
    added = points[edges[first]].mean(axis=1), points[triangles].mean(axis=1)
    return np.vstack([points, *added]), quads.reshape(-1, 4)


def _tidied(points: Floats, quads: Integers, inside: Any) -> Cells:
    """Number the points row by row, and lay a lattice over them that is as fine as the cells."""
    order = np.lexsort(points.round(6).T)
    diagonals = points[quads[:, 2:]] - points[quads[:, :2]]
    size = 1.1 * np.sqrt(np.linalg.det(diagonals).mean() / 2)
    halves = [
        (low, (low + high) / 2, high)
        for low, high in zip(points.min(0), points.max(0), strict=True)
    ]
    xs, ys = (divided(list(breaks), size) for breaks in halves)
    return Cells(points[order], np.argsort(order)[quads], inside.astype(int), (xs, ys))
