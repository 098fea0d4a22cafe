"""The state of a structure as fields for plotting."""

from typing import Any

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.elements.bricks import Bricks
from fe_confined.kernels.lift import OWN_STATE
from fe_confined.materials.concrete.base import Concrete
from fe_confined.results import Frame, Grid
from fe_confined.section.composite import Bar
from fe_confined.solver.assembly import Structure

CRACKED, CRUSHED, YIELDED = 1, 2, 4
_HISTORY = "largest_tension_strain", "largest_compression_strain", "cracked", "crushed"


def grid_of(
    points: Floats, bricks: Integers, bars: list[Bar], load_point: tuple[float, float] | None
) -> Grid:
    """Layers of bricks, with a line for each bar in each layer."""
    levels = np.unique(points[:, 2])
    bar_points = np.array([(bar.x, bar.y, z) for bar in bars for z in levels]).reshape(-1, 3)
    lower = len(points) + np.arange(len(bar_points)).reshape(-1, len(levels))[:, :-1].ravel()
    segments = np.column_stack([lower, lower + 1]).astype(np.int32)
    diameters = np.array([bar.diameter for bar in bars])
    return Grid(
        np.vstack([points, bar_points]), bricks, segments, diameters, len(levels) - 1, load_point
    )


def frame_of(structure: Structure, grid: Grid, displacement: Floats) -> Frame:
    """The fields of the step that has just been accepted."""
    bricks, count = len(grid.bricks), len(grid.bricks) + len(grid.bar_segments)
    cells = blank_cells(count)
    for group in structure.bricks:
        cells["strain"][group.chosen], cells["stress"][group.chosen] = group.strain_and_stress()
        for name, values in _concrete_history(group).items():
            cells[name][group.chosen] = values
    if structure.bars:
        cells["strain"][bricks:, 2], cells["stress"][bricks:, 2] = (
            structure.bars.strain_and_stress()
        )
        cells["plastic_strain"][bricks:] = structure.bars.residual_strain()
        ends = structure.bars.end_displacements(displacement).reshape(-1, grid.layers, 2, 3)
        along = np.concatenate([ends[:, :, 0], ends[:, -1:, 1]], axis=1)
        displacement = np.vstack([displacement, along.reshape(-1, 3)])
    return finished_frame(displacement, cells, bricks)


def blank_cells(count: int) -> dict[str, Any]:
    cells: dict[str, Any] = {
        name: np.zeros((count, 6), np.float32) for name in ("stress", "strain")
    }
    cells |= {name: np.zeros(count, np.float32) for name in (*_HISTORY, "plastic_strain")}
    return cells


def finished_frame(displacement: Floats, cells: dict[str, Any], bricks: int) -> Frame:
    """Add the fields that follow from the others."""
    cells["principal_stress"] = _principal_values(cells["stress"], shear_factor=1.0)
    cells["principal_strain"] = _principal_values(cells["strain"], shear_factor=0.5)
    state = CRACKED * (cells["cracked"] >= 0.5) + CRUSHED * (cells["crushed"] >= 0.5)
    cells["state"] = (state + YIELDED * (abs(cells["plastic_strain"]) > 1e-5)).astype(np.uint8)
    cells["is_bar"] = (np.arange(len(state)) >= bricks).astype(np.uint8)
    return Frame(displacement.astype(np.float32), cells)


def _concrete_history(group: Bricks) -> dict[str, Floats]:
    law = group.solid.law
    if not isinstance(law, Concrete):
        return {}
    names = law.state_names
    (tension, cracked), (compression, crushed) = (
        group.extremes(OWN_STATE + names.index(name), len(names), threshold)
        for name, threshold in (
            ("largest_tension_strain", law.cracking_strain),
            ("reversal_strain", law.strain_at_peak),
        )
    )
    return dict(zip(_HISTORY, (tension, compression, cracked, crushed), strict=True))


def _principal_values(tensors: Floats, shear_factor: float) -> Floats:
    """In falling order, by Cardano's formula, since `eigvalsh` would slow each step."""
    xx, yy, zz, xy, yz, xz = np.ascontiguousarray(tensors.T, float)
    xy, yz, xz, mean = shear_factor * xy, shear_factor * yz, shear_factor * xz, (xx + yy + zz) / 3
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    radius = np.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + yz * yz + xz * xz)) / 6)
    determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
    angle = np.arccos(np.clip(determinant / (2 * radius * radius * radius + 1e-300), -1, 1)) / 3
    along, across = radius * np.cos(angle), np.sqrt(3) * radius * np.sin(angle)
    values = mean + 2 * along, mean - along + across, mean - along - across
    return np.stack(values, axis=1, dtype=np.float32)
