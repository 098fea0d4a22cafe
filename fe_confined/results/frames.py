"""The grid and the fields that bricks and beams share."""

from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.results.fields import CRACKED, CRUSHED, YIELDED, Frame, Grid
from fe_confined.section.composite import Bar

_HISTORY = "largest_tension_strain", "largest_compression_strain", "cracked", "crushed"
# A rounded knee leaves some plastic strain before the steel yields. This is no field of a frame.
FLOW_AT_YIELD = "flow_at_yield"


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


def blank_cells(count: int) -> dict[str, Any]:
    """Any other field that is asked for starts as zeros."""
    cells: dict[str, Any] = defaultdict(partial(np.zeros, count, np.float32))
    cells |= {name: np.zeros((count, 6), np.float32) for name in ("stress", "strain")}
    cells |= {name: np.zeros(count, np.float32) for name in (*_HISTORY, "plastic_strain")}
    return cells


def finished_frame(displacement: Floats, cells: dict[str, Any], bricks: int) -> Frame:
    """Add the fields that follow from the others."""
    cells["principal_stress"] = _principal_values(cells["stress"], shear_factor=1.0)
    cells["principal_strain"] = _principal_values(cells["strain"], shear_factor=0.5)
    state = CRACKED * (cells["cracked"] >= 0.5) + CRUSHED * (cells["crushed"] >= 0.5)
    yielded = abs(cells["plastic_strain"]) > np.maximum(cells.pop(FLOW_AT_YIELD, 0.0), 1e-5)
    cells["state"] = (state + YIELDED * yielded).astype(np.uint8)
    cells["is_bar"] = (np.arange(len(state)) >= bricks).astype(np.uint8)
    cells["is_steel"] = cells["is_bar"] | (cells["is_steel"] > 0)
    return Frame(displacement.astype(np.float32), dict(cells))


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
