"""A section's concrete as fibres."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.section.cells import divided, grid


@dataclass(frozen=True)
class Fibres:
    """Each fibre is the part of one region that lies in one cell of a grid."""

    centres: Floats
    areas: Floats
    region: Integers
    cell: Integers
    points: Floats  # the grid, for drawing
    quads: Integers


def clipped(regions: list[Any], axes: Floats, size: float) -> Fibres:
    """Cut shapely regions with a grid whose two directions are the rows of `axes`."""
    import shapely

    along = shapely.get_coordinates(regions) @ axes.T
    bounds = zip(along.min(axis=0), along.max(axis=0), strict=True)
    points, quads = grid(*(divided([low, high], size * (1 + 1e-7)) for low, high in bounds))
    points = points @ axes
    boxes, pieces = shapely.polygons(points[quads]), []
    for region in regions:
        shapely.prepare(region)
        piece = boxes.copy()
        piece[~shapely.contains(region, boxes)] = None
        cut = shapely.intersects(region.boundary, boxes)
        piece[cut] = shapely.intersection(boxes[cut], region)
        pieces.append(piece)
    areas = np.nan_to_num(shapely.area(pieces))
    region, cell = np.nonzero(areas > 1e-7 * size**2)
    centres = shapely.get_coordinates(shapely.centroid(np.array(pieces)[region, cell]))
    used, index = np.unique(cell, return_inverse=True)
    return Fibres(centres, areas[region, cell], region, index, points, quads[used])
