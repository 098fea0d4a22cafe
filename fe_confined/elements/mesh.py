"""A mesh of 8-node bricks."""

from dataclasses import dataclass

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.section.cells import SQUARE, Cells, shape_functions

# The corners of the reference cube, in VTK's order.
CUBE = np.vstack([np.column_stack([SQUARE, np.full(4, z)]) for z in (-1.0, 1.0)])


@dataclass(frozen=True)
class Mesh:
    """Layers of a section's cells. Nodes and bricks are numbered layer by layer from z = 0."""

    cells: Cells
    levels: Floats
    points: Floats  # (n, 3)
    bricks: Integers  # (e, 8)
    region: Integers  # (e,)
    # Bricks of one shape share their shape-function gradients, which then stay in the cache.
    shape: Integers  # (e,)
    gradients: Floats  # (shape, node, axis, Gauss point)
    volumes: Floats  # (shape, Gauss point)

    @property
    def layer_height(self) -> float:
        return float(self.levels[1] - self.levels[0])

    @property
    def lines(self) -> tuple[Floats, Floats, Floats]:
        return *self.cells.lines, self.levels


def extrude(cells: Cells, height: float, layers: int) -> Mesh:
    levels = np.linspace(0, height, layers + 1)
    points, bricks = stacked(cells.points, cells.quads, levels)
    first_layer = bricks[: len(cells.quads)]
    corners = points[first_layer] - points[first_layer[:, :1]]
    _, example, shape = np.unique(
        corners.reshape(-1, 24).round(9), axis=0, return_index=True, return_inverse=True
    )
    gradients, volumes = _gauss_tables(corners[example])
    region, shape = np.tile(cells.region, layers), np.tile(shape.ravel(), layers)
    return Mesh(cells, levels, points, bricks, region, shape, gradients, volumes)


def stacked(points: Floats, quads: Integers, levels: Floats) -> tuple[Floats, Integers]:
    """The nodes and bricks of a plane grid repeated at each level."""
    count = len(points)
    nodes = np.column_stack([np.tile(points, (len(levels), 1)), np.repeat(levels, count)])
    bricks = np.hstack([quads, quads + count]) + count * np.arange(len(levels) - 1)[:, None, None]
    return nodes, bricks.reshape(-1, 8).astype(np.int32)


def _gauss_tables(corners: Floats) -> tuple[Floats, Floats]:
    _, slopes = shape_functions(CUBE, CUBE / np.sqrt(3))
    jacobian = np.einsum("gak,sai->sgik", slopes, corners)
    gradients = np.einsum("gak,sgki->saig", slopes, np.linalg.inv(jacobian))
    return np.ascontiguousarray(gradients), np.linalg.det(jacobian)
