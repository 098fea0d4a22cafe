"""How the corners of a hoop bear on its core."""

from dataclasses import replace

import numpy as np

from fe_confined.arrays import Flags, Floats
from fe_confined.bricks.mesh import Extruded
from fe_confined.bricks.strands import Strands
from fe_confined.section.cells import SQUARE, Cells, reference_place, shape_functions

_SAMPLES = 16  # across a leg's width
_BESIDE = 1e-3  # mm


def round_its_bends(mesh: Extruded, strands: Strands, radius: float) -> Strands:
    """A bend presses on its whole arc, so it passes on a leg's force evenly over a width of
    `radius`. Each leg along the core's edge is therefore spread inwards over that width.

    The mesh must be a grid, whose cells beside a leg cut that leg at the same places.
    """
    cells, in_plan = mesh.cells, strands.lines[strands.segment, :, :2]
    _, firsts, leg = np.unique(in_plan.round(6), axis=0, return_index=True, return_inverse=True)
    hosts, layers = strands.brick % len(cells.quads), strands.brick // len(cells.quads)
    pieces = []
    for i, line in enumerate(in_plan[firsts]):
        own = np.flatnonzero(leg.ravel() == i)
        places = _across(cells, line, radius)
        if not len(places):
            pieces.append((own, hosts[own], strands.ends[own], strands.area[own]))
            continue
        in_height = strands.ends[own].reshape(-1, 2, 2, 4).sum(axis=3, keepdims=True)
        found, _ = cells.locate(places.mean(axis=1))
        for cell, count in zip(*np.unique(found, return_counts=True), strict=True):
            corners = cells.points[cells.quads[[cell, cell]]]
            place = reference_place(SQUARE, corners, places[found == cell].mean(axis=0))
            ends = (in_height * shape_functions(SQUARE, place)[0][:, None]).reshape(-1, 2, 8)
            area = strands.area[own] * count / len(places)
            pieces.append((own, np.full(len(own), cell), ends, area))
    strand, cell, ends, area = map(np.concatenate, zip(*pieces, strict=True))
    return replace(
        strands,
        brick=cell + len(cells.quads) * layers[strand],
        ends=ends,
        span=strands.span[strand],
        area=area,
        segment=strands.segment[strand],
    )


def _across(cells: Cells, line: Floats, width: float) -> Floats:
    """Copies of a line side by side in the core, or none unless it runs along the core's edge."""
    dx, dy = line[1] - line[0]
    normal = np.array([-dy, dx]) / np.hypot(dx, dy)
    left, right = _in_core(cells, line.mean(axis=0) + np.outer([_BESIDE, -_BESIDE], normal))
    if left == right:
        return np.empty((0, 2, 2))
    shifts = np.outer(width * (np.arange(_SAMPLES) + 0.5) / _SAMPLES, normal if left else -normal)
    return np.asarray(line + shifts[_in_core(cells, line.mean(axis=0) + shifts), None])


def _in_core(cells: Cells, points: Floats) -> Flags:
    """Beyond a mirror, the nearest cell answers."""
    return np.asarray(cells.region[cells.locate(points)[0]] > 0)
