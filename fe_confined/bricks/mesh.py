"""A mesh of 8-node bricks."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.section.cells import SQUARE, Cells, shape_functions, stacked

# The corners of the reference cube, in VTK's order.
CUBE = np.vstack([np.column_stack([SQUARE, np.full(4, z)]) for z in (-1.0, 1.0)])
FACES = [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]


@dataclass(frozen=True)
class Mesh:
    """Nodes that share a brick must lie near each other in the numbering."""

    points: Floats  # (n, 3)
    bricks: Integers  # (e, 8)
    region: Integers  # (e,)
    lines: tuple[Floats, Floats, Floats]  # a lattice as fine as the bricks, for multigrid
    # Bricks of one shape share their shape-function gradients, which then stay in the cache.
    shape: Integers  # (e,)
    gradients: Floats  # (shape, node, axis, Gauss point)
    volumes: Floats  # (shape, Gauss point)

    @property
    def brick_volumes(self) -> Floats:
        return np.asarray(self.volumes.sum(axis=1)[self.shape])

    def evened(self, share: float) -> Self:
        """Each Gauss point strains as its brick's mean, and by this share of its own difference.

        At 0 that is the uniform strain of Flanagan and Belytschko (1981). Any share passes the
        patch test.
        """
        weights = self.volumes / self.volumes.sum(axis=1, keepdims=True)
        means = np.einsum("saig,sg->sai", self.gradients, weights)[..., None]
        return replace(
            self, gradients=np.ascontiguousarray(means + share * (self.gradients - means))
        )


@dataclass(frozen=True)
class Extruded(Mesh):
    """Layers of a section's cells. Nodes and bricks are numbered layer by layer from z = 0."""

    cells: Cells

    @property
    def levels(self) -> Floats:
        return self.lines[2]


def extrude(cells: Cells, levels: Floats) -> Extruded:
    points, bricks = stacked(cells.points, cells.quads, levels)
    heights = np.diff(levels).round(9)
    _, first_of_height, kind = np.unique(heights, return_index=True, return_inverse=True)
    by_layer = bricks.reshape(len(heights), -1, 8)
    shape, gradients, volumes = shapes_of(points[by_layer[first_of_height].reshape(-1, 8)])
    shape = shape.reshape(len(first_of_height), -1)[kind].ravel()
    region, lines = np.tile(cells.region, len(heights)), (*cells.lines, levels)
    return Extruded(points, bricks, region, lines, shape, gradients, volumes, cells)


def shapes_of(corners: Floats) -> tuple[Integers, Floats, Floats]:
    """Each brick's shape, and each shape's gradients and volumes."""
    corners = corners - corners[:, :1]
    _, example, shape = np.unique(
        corners.reshape(-1, 24).round(9), axis=0, return_index=True, return_inverse=True
    )
    _, slopes = shape_functions(CUBE, CUBE / np.sqrt(3))
    jacobian = np.einsum("gak,sai->sgik", slopes, corners[example])
    gradients = np.einsum("gak,sgki->saig", slopes, np.linalg.inv(jacobian))
    return shape.ravel(), np.ascontiguousarray(gradients), np.linalg.det(jacobian)
