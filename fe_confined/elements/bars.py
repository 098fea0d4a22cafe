"""Straight bars along z, perfectly bonded inside the bricks, net of the concrete they displace.

A bar is cut into strands: one for each brick that its cross-section overlaps, at the centroid of
the overlap. So it lies where it really is on any grid, and a fine mesh feels no line load.
"""

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.elements.bricks import Bricks
from fe_confined.elements.matrix import Matrix, find_slots
from fe_confined.elements.mesh import Mesh
from fe_confined.kernels.batch import Kernel, update_points
from fe_confined.kernels.jit import compiled
from fe_confined.section.cells import SQUARE, Cells, shape_functions
from fe_confined.section.composite import Bar

_RINGS, _SPOKES = 6, 24


class _Points:
    """Uniaxial points of one law, at some of the strands."""

    def __init__(self, kernel: Kernel, modulus: float, strands: Integers) -> None:
        self.kernel, self.modulus, self.strands = tuple(kernel), modulus, strands
        self.old, self.new = np.zeros((2, kernel.state_size, len(strands)))

    def update(self, strain: Floats, floor: float, stress: Floats, tangent: Floats) -> None:
        values, slopes = np.empty((2, 1, len(self.strands)))
        own = strain[self.strands].reshape(1, -1)
        update_points(self.kernel, floor * self.modulus, own, self.old, values, slopes, self.new)
        stress[self.strands], tangent[self.strands] = values[0], slopes[0]


class Bars:
    """All the bars. A segment is one bar in one layer of bricks."""

    def __init__(
        self, mesh: Mesh, bars: list[Bar], hosts: list[Bricks], matrix: Matrix, second_order: bool
    ) -> None:
        parts = [_strands(mesh.cells, bar) for bar in bars]
        cell, weights, share = (np.concatenate(part) for part in zip(*parts, strict=True))
        bar = np.repeat(np.arange(len(bars)), [len(part[0]) for part in parts])
        layers = np.arange(len(mesh.levels) - 1)[:, None]
        brick = (cell + len(mesh.cells.quads) * layers).ravel()
        self._nodes, self._second_order = mesh.bricks[brick], second_order
        self._slots = find_slots(matrix, self._nodes)
        self._segment = (bar * len(layers) + layers).ravel()
        bar, self._share = np.tile(bar, len(layers)), np.tile(share, len(layers))
        areas = np.array([each.area for each in bars])
        self._volume = self._share * areas[bar] * mesh.layer_height
        self._weights = np.tile(weights, (len(layers), 1))
        self._gradient = np.hstack([-self._weights, self._weights]) / mesh.layer_height

        law_of_strand = np.array([id(each.law) for each in bars])[bar]
        self._steels = [
            _Points(law._own_kernel, law.initial_modulus, np.flatnonzero(law_of_strand == key))
            for key, law in {id(each.law): each.law for each in bars}.items()
        ]
        self._displaced = [
            _Points(
                host.solid.law._kernel(host.solid.length),
                host.solid.law.initial_modulus,
                np.flatnonzero(np.isin(brick, host.chosen)),
            )
            for host in hosts
        ]
        self._strain, self._stress = np.zeros((2, len(brick)))
        self._blocks, self._assembled = matrix.blocks, np.zeros((len(brick), 3, 3))
        self._direction = np.tile([0.0, 0.0, 1.0], (len(brick), 1))

    def add_forces(self, displacement: Floats, floor: float, forces: Floats) -> None:
        slope = np.einsum("sa,sai->si", self._gradient, displacement[self._nodes])
        self._strain = slope[:, 2]
        if self._second_order:
            self._direction[:, :2] = slope[:, :2]
            self._strain = slope[:, 2] + 0.5 * (slope[:, :2] ** 2).sum(axis=1)
        tangent, host_stress, host_tangent = np.empty((3, len(slope)))
        for points in self._steels:
            points.update(self._strain, 0.0, self._stress, tangent)
        for points in self._displaced:
            points.update(self._strain, floor, host_stress, host_tangent)
        net_stress = self._stress - host_stress
        pull = (net_stress * self._volume)[:, None] * self._direction
        np.add.at(forces, self._nodes, self._gradient[:, :, None] * pull[:, None])
        self._refresh(np.maximum(tangent - host_tangent, 0.0), net_stress)

    def _refresh(self, tangent: Floats, stress: Floats) -> None:
        """Bring the bars' share of the matrix up to date."""
        along = self._direction[:, :, None] * self._direction[:, None]
        along *= tangent[:, None, None]
        if self._second_order:
            along[:, [0, 1], [0, 1]] += stress[:, None]
        along *= self._volume[:, None, None]
        change, self._assembled = along - self._assembled, along
        _add_blocks(self._slots, self._gradient, change.reshape(-1, 9), self._blocks)

    def commit(self) -> None:
        for points in self._steels + self._displaced:
            points.old, points.new = points.new, points.old

    def strain_and_stress(self) -> tuple[Floats, Floats]:
        """Of each segment at the last trial, bar by bar."""
        return self._mean(self._strain), self._mean(self._stress)

    def residual_strain(self) -> Floats:
        """Of each segment, as last accepted."""
        residual = np.empty(len(self._share))
        for points in self._steels:
            residual[points.strands] = points.old[0]
        return self._mean(residual)

    def end_displacements(self, displacement: Floats) -> Floats:
        """(segment, lower or upper end, axis)"""
        corners = displacement[self._nodes].reshape(-1, 2, 4, 3)
        ends = np.einsum("sa,seai->eis", self._weights, corners).reshape(6, -1)
        return np.stack([self._mean(values) for values in ends], axis=1).reshape(-1, 2, 3)

    def _mean(self, by_strand: Floats) -> Floats:
        return np.bincount(self._segment, self._share * by_strand).astype(float)


def _strands(cells: Cells, bar: Bar) -> tuple[Integers, Floats, Floats]:
    """The cells under a bar, the mean shape functions in each, and each one's share of its area."""
    radii = bar.diameter / 2 * np.sqrt((np.arange(_RINGS) + 0.5) / _RINGS)
    samples = np.outer(radii, np.exp(2j * np.pi * (np.arange(_SPOKES) + 0.5) / _SPOKES)).ravel()
    cell, place = cells.locate(np.column_stack([bar.x + samples.real, bar.y + samples.imag]))
    values, _ = shape_functions(SQUARE, place)
    found, counts = np.unique(cell, return_counts=True)
    return (
        found,
        np.array([values[cell == each].mean(axis=0) for each in found]),
        counts / len(cell),
    )


@compiled
def _add_blocks(slots: Integers, gradient: Floats, along: Floats, blocks: Floats) -> None:
    for strand in range(len(slots)):
        for a in range(8):
            for b in range(8):
                if a != b:
                    weight = gradient[strand, a] * gradient[strand, b]
                    for entry in range(9):
                        blocks[slots[strand, a, b], entry] += weight * along[strand, entry]
