"""Fully integrated 8-node bricks. The eight Gauss points of a brick are the lanes of one pack.

Second-order effects use von Karman's strain: half the square of the sideways slope adds to the
strain along z. That is beam-column theory, and holds while the slopes are small.
"""

from typing import NamedTuple

import numpy as np
from numba import prange

from fe_confined.arrays import Floats, Integers
from fe_confined.elements.matrix import Matrix, find_slots
from fe_confined.elements.mesh import Mesh
from fe_confined.kernels.batch import BLOCK, Kernel, run
from fe_confined.kernels.jit import inline, task, threaded
from fe_confined.kernels.simd import (
    LANES,
    Pointer,
    load,
    load_single,
    pointer,
    splat,
    splat_single,
    stack,
    stack_single,
    store,
    total,
)
from fe_confined.materials.law import Solid

_PER_BLOCK = BLOCK // LANES
# The strain component that each pair of axes belongs to.
_COMPONENT = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
# Rows of a brick's tangent table: the 6 x 6 tangent, both slopes, and the stress along z.
_SLOPES, _AXIAL, _TANGENT_ROWS = 36, 38, 39
_SIX_ROWS, _TANGENT_SIZE, _SLOPE_SIZE = 6 * BLOCK, 36 * BLOCK, 2 * BLOCK
_BY_NODE, _STIFFNESS_ROW = 8 * 18 * LANES, 9 * LANES


class _Tables(NamedTuple):
    """The bricks of one material, slab by slab, each slab padded to whole blocks."""

    slabs: Integers  # the first brick of each slab
    nodes: Integers
    shape: Integers
    slots: Integers
    gradients: Floats  # (shape, node, axis, Gauss point)
    by_point: Floats  # the same as (shape, Gauss point, axis, node), in single precision
    volumes: Floats
    tangents: Floats  # (brick, row, Gauss point); stiffnesses are times the point's volume
    means: Floats  # (brick, 12): the mean strain and stress
    second_order: bool


class Bricks:
    """The bricks of one material, with their history."""

    def __init__(
        self, mesh: Mesh, chosen: Integers, solid: Solid, matrix: Matrix, second_order: bool
    ) -> None:
        self.chosen, self.solid, self._kernel = chosen, solid, solid._own_kernel
        slab = np.searchsorted(matrix.slabs, mesh.bricks[chosen].min(axis=1), side="right") - 1
        counts = np.bincount(slab, minlength=len(matrix.slabs) - 1)
        slabs = np.concatenate([[0], np.cumsum(counts + -counts % _PER_BLOCK)])
        order = np.argsort(slab, kind="stable")
        self._places = np.empty_like(order)
        self._places[order] = np.arange(len(order)) + np.repeat(
            slabs[:-1] - (np.cumsum(counts) - counts), counts
        )
        # Padding repeats the brick before it, with a last, empty shape that has no volume.
        source = np.zeros(slabs[-1], int)
        source[self._places] = self._places
        source = np.maximum.accumulate(source)
        nodes, shape = np.zeros((slabs[-1], 8), np.int32), np.full(slabs[-1], len(mesh.volumes))
        nodes[self._places], shape[self._places] = mesh.bricks[chosen], mesh.shape[chosen]
        nodes = nodes[source]
        gradients = np.concatenate([mesh.gradients, np.zeros((1, 8, 3, LANES))])
        self._tables = _Tables(
            slabs,
            nodes,
            shape,
            find_slots(matrix, nodes),
            gradients,
            np.ascontiguousarray(gradients.transpose(0, 3, 2, 1), np.float32),
            np.concatenate([mesh.volumes, np.zeros((1, LANES))]),
            _aligned((len(nodes), _TANGENT_ROWS, LANES), np.float32),
            np.zeros((len(nodes), 12)),
            second_order,
        )
        state_shape = len(nodes) // _PER_BLOCK, self._kernel.state_size, BLOCK
        self._old, self._new = _aligned(state_shape, np.float64), _aligned(state_shape, np.float64)

    def add_forces(self, displacement: Floats, floor: float, forces: Floats) -> None:
        """Try a displacement. `floor` is the least stiffness for `add_stiffness`, as a share of E."""
        least = floor * self.solid.law.initial_modulus
        _add_forces(self._tables, self._kernel, least, displacement, self._old, self._new, forces)

    def add_stiffness(self, matrix: Matrix) -> None:
        _add_stiffness(self._tables, matrix.blocks)

    def commit(self) -> None:
        self._old, self._new = self._new, self._old

    def strain_and_stress(self) -> tuple[Floats, Floats]:
        """Each brick's mean at the last trial, (bricks, 6)."""
        means = self._tables.means[self._places]
        return means[:, :6], means[:, 6:]

    def extremes(self, row: int, stride: int, threshold: float) -> tuple[Floats, Floats]:
        """Of an accepted state that each axis has, `stride` rows apart, take the largest axis.

        Returns its mean in each brick, and the share of the brick in which it passes `threshold`.
        """
        axes = self._old[:, row : row + 3 * stride : stride]
        largest = np.maximum(np.maximum(axes[:, 0], axes[:, 1]), axes[:, 2]).reshape(-1, LANES)
        mean = np.full(LANES, 1 / LANES)
        return (largest @ mean)[self._places], ((largest >= threshold) @ mean)[self._places]


def _aligned(shape: tuple[int, ...], dtype: type) -> Floats:
    """Zeros that start on a cache line, so that no pack straddles two."""
    size, item = int(np.prod(shape)), np.dtype(dtype).itemsize
    room: Floats = np.zeros(size + 64 // item, dtype)
    first = -room.ctypes.data % 64 // item
    return room[first : first + size].reshape(shape)


@inline
def _strains(tables: _Tables, brick: int, moved: Pointer, strain: Pointer, slopes: Pointer) -> None:
    gradients = pointer(tables.gradients, tables.shape[brick] * 24 * LANES)
    nodes = pointer(tables.nodes, 8 * brick)
    xx = yy = zz = xy = yz = xz = sway_x = sway_y = splat(0.0)
    for a in range(8):
        node = pointer(moved, 3 * nodes[a])
        here = pointer(gradients, 3 * a * LANES)
        dx, dy, dz = load(here, 0), load(here, LANES), load(here, 2 * LANES)
        xx, yy, zz = xx + dx * node[0], yy + dy * node[1], zz + dz * node[2]
        xy, yz, xz = xy + dy * node[0] + dx * node[1], yz + dy * node[2], xz + dx * node[2]
        sway_x, sway_y = sway_x + dz * node[0], sway_y + dz * node[1]
    yz, xz = yz + sway_y, xz + sway_x
    if not tables.second_order:
        sway_x = sway_y = splat(0.0)
    zz += 0.5 * (sway_x * sway_x + sway_y * sway_y)
    for row, value in enumerate((xx, yy, zz, xy, yz, xz)):
        store(strain, row * BLOCK, value)
    store(slopes, 0, sway_x)
    store(slopes, BLOCK, sway_y)


@inline
def _spread(tables: _Tables, brick: int, stress: Pointer, slopes: Pointer, forces: Pointer) -> None:
    shape, nodes = tables.shape[brick], pointer(tables.nodes, 8 * brick)
    volume = load(tables.volumes, shape * LANES)
    xx, yy = volume * load(stress, 0), volume * load(stress, BLOCK)
    zz, xy = volume * load(stress, 2 * BLOCK), volume * load(stress, 3 * BLOCK)
    yz, xz = volume * load(stress, 4 * BLOCK), volume * load(stress, 5 * BLOCK)
    tilted_x, tilted_y = xz + zz * load(slopes, 0), yz + zz * load(slopes, BLOCK)
    for a in range(8):
        here = pointer(tables.gradients, (24 * shape + 3 * a) * LANES)
        dx, dy, dz = load(here, 0), load(here, LANES), load(here, 2 * LANES)
        node = pointer(forces, 3 * nodes[a])
        node[0] += total(xx * dx + xy * dy + tilted_x * dz)
        node[1] += total(xy * dx + yy * dy + tilted_y * dz)
        node[2] += total(xz * dx + yz * dy + zz * dz)


@inline
def _keep(
    tables: _Tables, brick: int, strain: Pointer, stress: Pointer, tangent: Pointer, slopes: Pointer
) -> None:
    volume = load(tables.volumes, tables.shape[brick] * LANES)
    kept = pointer(tables.tangents, brick * _TANGENT_ROWS * LANES)
    for row in range(_SLOPES):
        store(kept, row * LANES, volume * load(tangent, row * BLOCK))
    for row in range(2):
        store(kept, (_SLOPES + row) * LANES, load(slopes, row * BLOCK))
    store(kept, _AXIAL * LANES, volume * load(stress, 2 * BLOCK))
    share, means = volume * (1 / total(volume)), pointer(tables.means, 12 * brick)
    for row in range(6):
        means[row] = total(share * load(strain, row * BLOCK))
        means[6 + row] = total(share * load(stress, row * BLOCK))


@task
def _forces_in_slab(
    tables: _Tables,
    slab: int,
    kernel: Kernel,
    floor: float,
    moved: Floats,
    old: Floats,
    new: Floats,
    forces: Floats,
) -> None:
    strains, stresses, tangents = stack(_SIX_ROWS), stack(_SIX_ROWS), stack(_TANGENT_SIZE)
    sways = stack(_SLOPE_SIZE)
    for first in range(tables.slabs[slab], tables.slabs[slab + 1], _PER_BLOCK):
        for i in range(_PER_BLOCK):
            strain, slopes = pointer(strains, i * LANES), pointer(sways, i * LANES)
            _strains(tables, first + i, pointer(moved, 0), strain, slopes)
        own = first * LANES * kernel.state_size
        run(kernel, BLOCK, floor, strains, pointer(old, own), stresses, tangents, pointer(new, own))
        for i in range(_PER_BLOCK):
            strain, slopes = pointer(strains, i * LANES), pointer(sways, i * LANES)
            stress = pointer(stresses, i * LANES)
            _spread(tables, first + i, stress, slopes, pointer(forces, 0))
            _keep(tables, first + i, strain, stress, pointer(tangents, i * LANES), slopes)


@threaded
def _add_forces(
    tables: _Tables,
    kernel: Kernel,
    floor: float,
    moved: Floats,
    old: Floats,
    new: Floats,
    forces: Floats,
) -> None:
    for colour in range(2):
        for i in prange((len(tables.slabs) - colour) // 2):
            _forces_in_slab(tables, 2 * i + colour, kernel, floor, moved, old, new, forces)


@inline
def _stress_by_node(tables: _Tables, brick: int, out: Pointer) -> None:
    """out[point, component, axis]: the stress from a unit move of each node, a node to a lane."""
    for point in range(8):
        here = pointer(tables.by_point, (8 * tables.shape[brick] + point) * 3 * LANES)
        kept = pointer(tables.tangents, brick * _TANGENT_ROWS * LANES + point)
        dx, dy, dz = load_single(here, 0), load_single(here, LANES), load_single(here, 2 * LANES)
        for component in range(6):
            row = pointer(kept, 6 * component * LANES)
            for axis in range(3):
                along = _COMPONENT[axis]
                value = dx * row[along[0] * LANES] + dy * row[along[1] * LANES]
                value += dz * row[along[2] * LANES]
                if tables.second_order and axis < 2:
                    value += dz * (row[2 * LANES] * kept[(_SLOPES + axis) * LANES])
                store(out, (18 * point + 3 * component + axis) * LANES, value)


@inline
def _stiffness_row(tables: _Tables, brick: int, a: int, by_node: Pointer, out: Pointer) -> None:
    """out[axis of the move, axis of the force]: the force on node a, a moved node to a lane."""
    for axis in range(3):
        fx = fy = fz = splat_single(0.0)
        for point in range(8):
            here = pointer(tables.by_point, (8 * tables.shape[brick] + point) * 3 * LANES)
            dx, dy, dz = here[a], here[LANES + a], here[2 * LANES + a]
            stress = pointer(by_node, (18 * point + axis) * LANES)
            xx, yy = load_single(stress, 0), load_single(stress, 3 * LANES)
            zz, xy = load_single(stress, 6 * LANES), load_single(stress, 9 * LANES)
            yz, xz = load_single(stress, 12 * LANES), load_single(stress, 15 * LANES)
            fx += xx * dx + xy * dy + xz * dz
            fy += xy * dx + yy * dy + yz * dz
            fz += xz * dx + yz * dy + zz * dz
            if tables.second_order:
                kept = pointer(tables.tangents, brick * _TANGENT_ROWS * LANES + point)
                fx += zz * (dz * kept[_SLOPES * LANES])
                fy += zz * (dz * kept[(_SLOPES + 1) * LANES])
                geometric = load_single(here, 2 * LANES) * (dz * kept[_AXIAL * LANES])
                if axis == 0:
                    fx += geometric
                elif axis == 1:
                    fy += geometric
        store(out, 3 * axis * LANES, fx)
        store(out, (3 * axis + 1) * LANES, fy)
        store(out, (3 * axis + 2) * LANES, fz)


@task
def _stiffness_in_slab(tables: _Tables, slab: int, blocks: Floats) -> None:
    by_node, row = stack_single(_BY_NODE), stack_single(_STIFFNESS_ROW)
    for brick in range(tables.slabs[slab], tables.slabs[slab + 1]):
        _stress_by_node(tables, brick, by_node)
        for a in range(8):
            _stiffness_row(tables, brick, a, by_node, row)
            slots = pointer(tables.slots, 64 * brick + 8 * a)
            for b in range(8):
                if b != a:
                    block = pointer(blocks, 9 * slots[b])
                    for entry in range(9):
                        block[entry] += row[entry * LANES + b]


@threaded
def _add_stiffness(tables: _Tables, blocks: Floats) -> None:
    for colour in range(2):
        for i in prange((len(tables.slabs) - colour) // 2):
            _stiffness_in_slab(tables, 2 * i + colour, blocks)
