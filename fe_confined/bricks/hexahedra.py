"""Fully integrated 8-node bricks. The eight Gauss points of a brick are the lanes of one pack.

Second-order effects use von Karman's strain: half the square of the sideways slope adds to the
strain along z. That is beam-column theory, and holds while the slopes are small.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba import prange

from fe_confined.arrays import Floats, Integers, aligned_zeros
from fe_confined.bricks.brick_stiffness import AXIAL, SLOPES, TANGENT_ROWS, add_stiffness
from fe_confined.bricks.matrix import Matrix, find_slots
from fe_confined.bricks.mesh import Mesh
from fe_confined.kernels.batch import BLOCK, Kernel, run
from fe_confined.kernels.jit import compiled, inline, task, threaded
from fe_confined.kernels.simd import (
    LANES,
    Pack,
    Pointer,
    anywhere,
    load,
    pointer,
    prefetch,
    splat,
    stack,
    stack_single,
    store,
    total,
    where,
)
from fe_confined.materials.law import Solid
from fe_confined.materials.steel.prestrained import flow_at_yield

_PER_BLOCK = BLOCK // LANES
_SIX_ROWS, _TANGENT_SIZE, _SLOPE_SIZE = 6 * BLOCK, 36 * BLOCK, 2 * BLOCK
_TABLE_SIZE = TANGENT_ROWS * LANES
# How far a brick may drift from what the matrix holds. This changes the rate of convergence only.
_STALE, _STALE_STRESS, _STALE_SLOPE = 0.1, 0.01, 1e-3


class _Tables(NamedTuple):
    """The bricks of one material, slab by slab, each slab padded to whole blocks."""

    slabs: Integers  # the first brick of each slab
    nodes: Integers
    shape: Integers
    slots: Integers
    gradients: Floats  # (shape, node, axis, Gauss point)
    by_point: Floats  # the same as (shape, Gauss point, axis, node), in single precision
    volumes: Floats
    tangents: Floats  # (brick, row, Gauss point), as the matrix holds them
    blocks: Floats  # the matrix's
    means: Floats  # (brick, 12): the mean strain and stress
    second_order: bool


class Bricks:
    """The bricks of one material, with their history."""

    def __init__(
        self, mesh: Mesh, chosen: Integers, solid: Solid, matrix: Matrix, second_order: bool
    ) -> None:
        self.chosen, self.solid, self._kernel = chosen, solid, solid.kernel
        self.flow_at_yield = flow_at_yield(solid.law)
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
            aligned_zeros((len(nodes), TANGENT_ROWS, LANES), np.float32),
            matrix.blocks,
            np.zeros((len(nodes), 12)),
            second_order,
        )
        state_shape = len(nodes) // _PER_BLOCK, self._kernel.state_size, BLOCK
        self._old, self._new = aligned_zeros(state_shape), aligned_zeros(state_shape)

    def add_forces(self, displacement: Floats, floor: float, forces: Floats) -> None:
        """Try a displacement. `floor` is the least stiffness in the matrix, as a share of E."""
        least = floor * self.solid.law.initial_modulus
        _add_forces(self._tables, self._kernel, least, displacement, self._old, self._new, forces)

    def add_linear_stress(self, move: Floats, totals: Floats) -> None:
        """Add the stress that the matrix gives for this movement, summed over each brick."""
        sums = np.empty((len(self._tables.nodes), 6))
        _linear_stress(self._tables, move, sums)
        totals[self.chosen] += sums[self._places]

    def histories(self) -> list[Floats]:
        return [self._old]

    def commit(self) -> None:
        self._old, self._new = self._new, self._old

    def strain_and_stress(self) -> tuple[Floats, Floats]:
        """Each brick's mean at the last trial, (bricks, 6)."""
        means = self._tables.means[self._places]
        return means[:, :6], means[:, 6:]

    def mean_of(
        self, fields: Callable[[dict[str, Floats]], dict[str, Floats]]
    ) -> dict[str, Floats]:
        """Each brick's mean of fields that follow from the accepted state's columns by name."""
        state = dict(zip(self.solid.state_names, self._old.swapaxes(0, 1), strict=True))
        mean = np.full(LANES, 1 / LANES)
        return {
            name: (x.reshape(-1, LANES) @ mean)[self._places] for name, x in fields(state).items()
        }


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
def _keep_means(tables: _Tables, brick: int, strain: Pointer, stress: Pointer) -> None:
    volume = load(tables.volumes, tables.shape[brick] * LANES)
    share, means = volume * (1 / total(volume)), pointer(tables.means, 12 * brick)
    for row in range(6):
        means[row] = total(share * load(strain, row * BLOCK))
        means[6 + row] = total(share * load(stress, row * BLOCK))


@inline
def _is_stale(kept: Pointer, volume: Pack, tangent: Pointer) -> bool:
    worst = splat(0.0)
    for i in range(6):
        allowed = _STALE**2 * volume * volume * load(tangent, 7 * i * BLOCK)
        for j in range(i + 1):
            change = volume * load(tangent, (6 * i + j) * BLOCK) - load(kept, (6 * i + j) * LANES)
            excess = change * change - allowed * load(tangent, 7 * j * BLOCK)
            worst = where(excess > worst, excess, worst)
    return bool(anywhere(worst > 0.0))


@inline
def _refresh(
    tables: _Tables, brick: int, stress: Pointer, tangent: Pointer, slopes: Pointer, blocks: Pointer
) -> None:
    """Bring the brick's share of the matrix up to date. Most need nothing, so this is cheap."""
    volume = load(tables.volumes, tables.shape[brick] * LANES)
    kept = pointer(tables.tangents, brick * TANGENT_ROWS * LANES)
    gradients = pointer(tables.by_point, tables.shape[brick] * 24 * LANES)
    slots, change = pointer(tables.slots, 64 * brick), stack_single(_TABLE_SIZE)
    if not total(abs(load(stress, 0)) + abs(load(tangent, 0))) < np.inf:
        return  # a failed trial must not stay in the matrix
    stale = _is_stale(kept, volume, tangent)
    if tables.second_order:
        axial = volume * load(stress, 2 * BLOCK)
        turned = abs(load(slopes, 0) - load(kept, SLOPES * LANES))
        turned += abs(load(slopes, BLOCK) - load(kept, (SLOPES + 1) * LANES))
        loaded = abs(axial - load(kept, AXIAL * LANES)) - _STALE_STRESS * abs(axial)
        stale = stale or anywhere(turned > _STALE_SLOPE) or total(loaded) > 0
    if not stale:
        return
    if tables.second_order:  # the stiffness is not linear in the slopes, so take the old one out
        for row in range(TANGENT_ROWS):
            sign = 1.0 if SLOPES <= row < AXIAL else -1.0
            store(change, row * LANES, sign * load(kept, row * LANES))
        add_stiffness(gradients, change, tables.second_order, slots, blocks)
        store(kept, SLOPES * LANES, load(slopes, 0))
        store(kept, (SLOPES + 1) * LANES, load(slopes, BLOCK))
        store(kept, AXIAL * LANES, volume * load(stress, 2 * BLOCK))
    for row in range(SLOPES):
        before = load(kept, row * LANES)
        store(kept, row * LANES, volume * load(tangent, row * BLOCK))
        store(change, row * LANES, load(kept, row * LANES) - before)
    added = kept if tables.second_order else change
    add_stiffness(gradients, added, tables.second_order, slots, blocks)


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
            for row in range(0, TANGENT_ROWS, 2):
                prefetch(tables.tangents, ((first + i) * TANGENT_ROWS + row) * LANES)
        own = first * LANES * kernel.state_size
        run(
            kernel,
            BLOCK,
            BLOCK,
            floor,
            strains,
            pointer(old, own),
            stresses,
            tangents,
            pointer(new, own),
        )
        for i in range(_PER_BLOCK):
            strain, slopes = pointer(strains, i * LANES), pointer(sways, i * LANES)
            stress = pointer(stresses, i * LANES)
            ahead = (first + _PER_BLOCK + i) * kernel.state_size
            for row in range(ahead, ahead + kernel.state_size):
                prefetch(old, row * LANES)
            _spread(tables, first + i, stress, slopes, pointer(forces, 0))
            _keep_means(tables, first + i, strain, stress)
            for row in range(ahead, ahead + kernel.state_size):
                prefetch(new, row * LANES)
            tangent = pointer(tangents, i * LANES)
            _refresh(tables, first + i, stress, tangent, slopes, pointer(tables.blocks, 0))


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


@compiled
def _linear_stress(tables: _Tables, move: Floats, sums: Floats) -> None:
    strain, slopes = stack(_SIX_ROWS), stack(_SLOPE_SIZE)
    for brick in range(len(sums)):
        kept = pointer(tables.tangents, brick * TANGENT_ROWS * LANES)
        _strains(tables, brick, pointer(move, 0), strain, slopes)
        along_z = load(strain, 2 * BLOCK)
        for axis in range(2):  # only what is linear in the sway
            sway = load(slopes, axis * BLOCK)
            along_z += sway * (load(kept, (SLOPES + axis) * LANES) - 0.5 * sway)
        store(strain, 2 * BLOCK, along_z)
        for row in range(6):
            force = splat(0.0)
            for column in range(6):
                force += load(kept, (6 * row + column) * LANES) * load(strain, column * BLOCK)
            sums[brick, row] = total(force)
