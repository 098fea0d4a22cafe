"""Bars and ties, perfectly bonded inside the bricks."""

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.bricks.hexahedra import Bricks
from fe_confined.bricks.matrix import Matrix, find_slots
from fe_confined.bricks.mesh import Mesh
from fe_confined.bricks.strands import Strands
from fe_confined.bricks.sways import Swaying, Sways
from fe_confined.kernels.batch import Kernel, update_points
from fe_confined.kernels.jit import compiled
from fe_confined.kernels.tensors import COLUMNS, ROWS
from fe_confined.materials.steel.failing import FailingBar
from fe_confined.materials.steel.prestrained import flow_at_yield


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
    """All the steel. Segments are numbered through the groups of strands in turn."""

    def __init__(
        self,
        mesh: Mesh,
        groups: list[Strands],
        hosts: list[Bricks],
        matrix: Matrix,
        sway_axes: list[int],
        swaying: Swaying,
    ) -> None:
        brick, self._ends, span, area, length = (
            np.concatenate([getattr(group, name) for group in groups])
            for name in ("brick", "ends", "span", "area", "length")
        )
        group_of = np.repeat(np.arange(len(groups)), [len(group.brick) for group in groups])
        first_segments = np.cumsum([0, *(len(group.lines) for group in groups)])
        self._segment = (
            np.concatenate([group.segment for group in groups]) + first_segments[group_of]
        )
        self._share = area / np.bincount(self._segment, area)[self._segment]
        self._hosts, self._nodes, self._volume = brick, mesh.bricks[brick], area * length
        self._slots = find_slots(matrix, self._nodes)
        self._gradient = (self._ends[:, 1] - self._ends[:, 0]) / length[:, None]
        self._axis = span / length[:, None]
        # Von Karman's strain acts along z alone, as it does in the bricks.
        heights, is_upright = mesh.points[self._nodes, 2].mean(axis=1), self._axis[:, 2] > 0.999
        self._sways = Sways(swaying, sway_axes, is_upright, heights, self._volume)

        law_of_strand = np.array([id(group.law) for group in groups])[group_of]
        self._laws = list({id(group.law): group.law for group in groups}.values())
        flows = {id(law): flow_at_yield(law) for law in self._laws}
        self.flows_at_yield = self._mean(np.array([flows[id(x.law)] for x in groups])[group_of])
        self._steels = [
            _Points(law.kernel, law.initial_modulus, np.flatnonzero(law_of_strand == id(law)))
            for law in self._laws
        ]
        displaces = np.array([group.displaces for group in groups])[group_of]
        self._displaced = [
            _Points(
                host.solid.law.kernel_for(host.solid.length), host.solid.law.initial_modulus, own
            )
            for host in hosts
            if len(own := np.flatnonzero(np.isin(brick, host.chosen) & displaces))
        ]
        self._strain, self._stress = np.zeros((2, len(brick)))
        self._stress_by_slope = np.zeros((len(brick), 3))
        self._blocks, self._assembled = matrix.blocks, np.zeros((len(brick), 3, 3))

    def expect(self, elastic_move: Floats) -> None:
        self._sways.expect(self._slope(elastic_move))

    def add_forces(self, displacement: Floats, floor: float, forces: Floats) -> None:
        slope = self._slope(displacement)
        sway = self._sways.at(slope)
        self._strain = np.einsum("si,si->s", slope, self._axis + 0.5 * sway)
        self._strain += 0.5 * np.einsum("si,si->s", sway, slope - sway)
        tangent, host_stress, host_tangent = np.zeros((3, len(slope)))
        for points in self._steels:
            points.update(self._strain, 0.0, self._stress, tangent)
        for points in self._displaced:
            points.update(self._strain, floor, host_stress, host_tangent)
        net_stress, direction = self._stress - host_stress, self._axis + sway
        pull = (net_stress * self._volume)[:, None] * direction
        self._stress_by_slope = np.maximum(tangent - host_tangent, 0.0)[:, None] * direction
        along = self._stress_by_slope[:, :, None] * direction[:, None]
        along[:, [0, 1, 2], [0, 1, 2]] += self._sways.stiffness(net_stress)
        along *= self._volume[:, None, None]
        along = np.nan_to_num(along)  # a failed trial must not stay in the matrix
        change, self._assembled = (along - self._assembled).reshape(-1, 9), along
        _add_strands(self._nodes, self._slots, self._gradient, pull, change, forces, self._blocks)

    def add_linear_stress(self, move: Floats, totals: Floats) -> None:
        """As for bricks. It counts as the host brick's, so that steel never leaves its curve."""
        stress = np.einsum("si,si->s", self._stress_by_slope, self._slope(move))
        along = self._axis[:, ROWS] * self._axis[:, COLUMNS]
        np.add.at(totals, self._hosts, (stress * self._volume)[:, None] * along)

    def histories(self) -> list[Floats]:
        return [*(points.old for points in self._steels + self._displaced), self._sways.accepted]

    def commit(self) -> None:
        self._sways.commit()
        for points in self._steels + self._displaced:
            points.old, points.new = points.new, points.old

    def strain_and_stress(self) -> tuple[Floats, Floats]:
        """Along each segment, at the last trial."""
        return self._mean(self._strain), self._mean(self._stress)

    def residual_strain(self) -> Floats:
        """Of each segment, as last accepted."""
        residual = np.empty(len(self._share))
        for points in self._steels:
            residual[points.strands] = points.old[0]
        return self._mean(residual)

    def buckled_shares(self) -> Floats:
        """The share of its stress in compression that buckling leaves to each segment."""
        shares = np.ones(len(self._share))
        for law, points in zip(self._laws, self._steels, strict=True):
            if isinstance(law, FailingBar):
                shares[points.strands] = law.buckled_share(points.old.T)
        return self._mean(shares)

    def end_displacements(self, displacement: Floats) -> Floats:
        """(segment, first or second end, axis)"""
        ends = (self._ends @ displacement[self._nodes]).reshape(-1, 6).T
        return np.stack([self._mean(values) for values in ends], axis=1).reshape(-1, 2, 3)

    def _slope(self, displacement: Floats) -> Floats:
        slope: Floats = np.einsum("sa,sai->si", self._gradient, displacement[self._nodes])
        return slope

    def _mean(self, by_strand: Floats) -> Floats:
        return np.bincount(self._segment, self._share * by_strand).astype(float)


@compiled
def _add_strands(
    nodes: Integers,
    slots: Integers,
    gradient: Floats,
    pull: Floats,
    along: Floats,
    forces: Floats,
    blocks: Floats,
) -> None:
    for strand in range(len(slots)):
        changed = False
        for entry in range(9):
            changed |= along[strand, entry] != 0
        for a in range(8):
            for axis in range(3):
                forces[nodes[strand, a], axis] += gradient[strand, a] * pull[strand, axis]
            for b in range(8 if changed else 0):
                if a != b:
                    weight = gradient[strand, a] * gradient[strand, b]
                    for entry in range(9):
                        blocks[slots[strand, a, b], entry] += weight * along[strand, entry]
