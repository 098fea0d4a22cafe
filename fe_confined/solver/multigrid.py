"""Conjugate gradients with a geometric multigrid preconditioner.

Each coarser level keeps every second line of a rectangular lattice, and its matrix is the Galerkin
product, so it inherits cracks, flat branches and bars. A level smooths by one block Gauss-Seidel
sweep each way; the coarsest is solved by a banded Cholesky factorisation.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from fe_confined.arrays import Floats, Integers
from fe_confined.elements.matrix import (
    AFTER,
    BEFORE,
    Matrix,
    add_half_product,
    as_index,
    empty_matrix,
    multiply,
)
from fe_confined.solver.smoothing import Rows, close_rows, coarsen, fill_band, sweep
from fe_confined.solver.supports import Supports

_DIRECT_FLOPS = 5e7
_MOST_ITERATIONS = 60


class NotPositiveError(ArithmeticError):
    """The matrix is not positive definite."""


class _Level(NamedTuple):
    matrix: Matrix
    supports: Supports
    inverse: Floats  # of the diagonal blocks, with zeros for held components


class _Transfer(NamedTuple):
    up: sparse.csr_array
    down: sparse.csr_array
    rows: tuple[Rows, Rows, Rows]  # down, the pattern of down @ fine, up


class Multigrid:
    def __init__(
        self,
        matrix: Matrix,
        pattern: sparse.csr_array,
        points: Floats,
        lines: tuple[Floats, ...],
        supports_for: Callable[[Floats], Supports],
    ) -> None:
        self._levels: list[_Level] = []
        self._transfers: list[_Transfer] = []
        while True:
            self._levels.append(
                _Level(matrix, supports_for(points), np.zeros_like(matrix.diagonal))
            )
            entries = pattern.tocoo()
            width = 3 * int((entries.col - entries.row).max()) + 3
            if points.size * width**2 <= _DIRECT_FLOPS or max(map(len, lines[:2])) <= 5:
                break
            lines = tuple(_every_second(line) for line in lines)
            up, points = _interpolation(points, lines)
            down = up.T.tocsr()
            half_way = down.astype(bool) @ pattern
            pattern = half_way @ up.astype(bool)
            matrix = empty_matrix(pattern)
            self._transfers.append(_Transfer(up, down, (_rows(down), _rows(half_way), _rows(up))))
        self._band = np.zeros((points.size, width))
        self.met_negative_curvature = False

    def update(self, coarse_too: bool = True) -> None:
        """Take in new values of the finest matrix. The coarse ones may lag behind it."""
        for i, (matrix, supports, inverse) in enumerate(self._levels):
            if i:
                coarsen(self._levels[i - 1].matrix, *self._transfers[i - 1].rows, matrix)
            if not close_rows(matrix, supports.held, inverse):
                raise NotPositiveError
            if not coarse_too and self._transfers:
                return
        self._band.fill(0.0)
        fill_band(matrix, supports.pinned, self._band)
        # The cap's tilts border the band: eliminate them through their own 2 x 2 system.
        shapes = np.zeros((2, *supports.held.shape))
        shapes[:, supports.top, 2] = supports.tilts.T
        try:
            self._factor = linalg.cholesky_banded(
                self._band.T, lower=True, overwrite_ab=True, check_finite=False
            )
            for shape in shapes:
                shape -= self._solve_band(multiply(matrix, shape))
            forces = np.array([multiply(matrix, shape).ravel() for shape in shapes])
            root = np.linalg.cholesky(shapes.reshape(2, -1) @ forces.T)
        except np.linalg.LinAlgError:
            raise NotPositiveError from None
        self._tilt_shapes = np.linalg.solve(root, shapes.reshape(2, -1))

    def solve(self, forces: Floats, tolerance: float) -> Floats:
        """The movement that balances the forces, to `tolerance` of their norm if it can.

        Every iterate of conjugate gradients lowers the energy, so a rough one still leads downhill.
        """
        free_part = self._levels[0].supports.free_part
        residual = free_part(forces)
        solution, direction, push = np.zeros((3, *forces.shape))
        self.met_negative_curvature = False
        goal, previous = tolerance**2 * np.vdot(residual, residual), np.inf
        for iteration in range(_MOST_ITERATIONS):
            guess, product = self._cycle(0, residual, with_product=True)
            work = float(np.vdot(guess, residual))
            direction *= work / previous
            direction += guess
            push *= work / previous
            push += free_part(product)
            curvature, previous = np.vdot(direction, push), work
            if not curvature > 0:
                self.met_negative_curvature = True
                return free_part(solution if iteration else direction)
            solution += work / curvature * direction
            residual -= work / curvature * push
            if np.vdot(residual, residual) <= goal:
                break
        return free_part(solution)

    def _cycle(self, depth: int, forces: Floats, with_product: bool) -> tuple[Floats, Floats]:
        """One V-cycle. Its last sweep leaves half of the matrix product, so the rest is cheap."""
        matrix, _, inverse = self._levels[depth]
        if depth == len(self._transfers):
            tilted = (self._tilt_shapes @ forces.ravel()) @ self._tilt_shapes
            moved = self._solve_band(forces) + tilted.reshape(forces.shape)
            return moved, multiply(matrix, moved) if with_product else moved
        up, down, _ = self._transfers[depth]
        moved, product = np.zeros_like(forces), np.empty_like(forces)
        sweep(matrix, inverse, BEFORE, forces, moved, product)
        add_half_product(matrix, AFTER, moved, product)
        moved += up @ self._cycle(depth + 1, down @ (forces - product), with_product=False)[0]
        sweep(matrix, inverse, AFTER, forces, moved, product)
        if with_product:
            add_half_product(matrix, BEFORE, moved, product)
        return moved, product

    def _solve_band(self, forces: Floats) -> Floats:
        free = np.where(self._levels[-1].supports.pinned, 0.0, forces).ravel()
        moved: Floats = linalg.cho_solve_banded((self._factor, True), free, check_finite=False)
        return moved.reshape(forces.shape)


def _every_second(line: Floats) -> Floats:
    """Four cells are kept across, since fewer lock in bending."""
    cells = len(line) - 1
    if cells <= 4:
        return line
    keep = np.arange(0, cells + 1, 2)
    if cells % 2:  # the odd cell goes in the middle
        keep = np.concatenate([keep[: len(keep) // 2 + 1], keep[len(keep) // 2 :] + 1])
    return line[keep]


def _interpolation(points: Floats, lines: tuple[Floats, ...]) -> tuple[sparse.csr_array, Floats]:
    """Trilinear weights from the lattice's nodes to the points, and the nodes that have any."""
    node, weight = np.zeros((len(points), 1), int), np.ones((len(points), 1))
    for axis in (2, 1, 0):
        line = lines[axis]
        cell = np.clip(np.searchsorted(line, points[:, axis]) - 1, 0, len(line) - 2)
        share = (points[:, axis] - line[cell]) / np.diff(line)[cell]
        node = np.hstack([node * len(line) + (cell + side)[:, None] for side in (0, 1)])
        weight = np.hstack([weight * part[:, None] for part in (1 - share, share)])
    kept = weight > 1e-12
    used = np.bincount(node[kept], minlength=np.prod([len(line) for line in lines])) > 0
    starts = np.concatenate([[0], np.cumsum(kept.sum(axis=1))])
    up = sparse.csr_array((weight[kept], (np.cumsum(used) - 1)[node[kept]], starts))
    lattice = np.stack(np.meshgrid(*lines[::-1], indexing="ij")[::-1], axis=-1).reshape(-1, 3)
    return up, lattice[used]


def _rows(matrix: sparse.csr_array) -> Rows:
    starts: Integers = as_index(matrix.indptr)
    return Rows(starts, as_index(matrix.indices), matrix.data.astype(np.float32))
