"""A VTU file for each step, and the PVD index that makes them a series."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from fe_confined.errors import InputError
from fe_confined.output.vtu import VtuMesh
from fe_confined.results.description import Drawing
from fe_confined.results.fields import Fields, Frame, Grid

_TENSOR_SHEAR = np.array([1, 1, 1, 0.5, 0.5, 0.5], np.float32)


def step_name(step: int) -> str:
    return f"column_{step:04d}.vtu"


def mesh_of(grid: Grid) -> VtuMesh:
    return VtuMesh(grid.points, grid.bricks, np.vstack([grid.bar_segments, grid.tie_segments]))


def step_file(mesh: VtuMesh, frame: Frame) -> bytes:
    cells = frame.cells | {"strain": frame.cells["strain"] * _TENSOR_SHEAR}
    return mesh.file_with({"displacement": frame.displacement}, cells)


def read_step(path: Path) -> tuple[Any, Frame]:
    """meshio's mesh, and its fields."""
    import meshio  # a run starts sooner without it

    try:
        mesh = meshio.vtu.read(path)
        cells = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
        cells["strain"] = cells["strain"] / _TENSOR_SHEAR
        return mesh, Frame(mesh.point_data["displacement"], cells)
    except Exception as error:  # a damaged file can raise anything
        raise InputError(f"cannot be read ({error!r:.80}); restore it", file=str(path)) from None


def index_text(steps: list[int]) -> str:
    entries = "".join(
        f'    <DataSet timestep="{step}" file="{step_name(step)}"/>\n' for step in steps
    )
    return (
        '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n'
        f"  <Collection>\n{entries}  </Collection>\n</VTKFile>\n"
    )


def read_series(folder: Path, drawing: Drawing | None, last_step: int) -> Fields:
    """The fields that were written to this folder. A user's own mesh has no `drawing`."""
    index = (folder / "column.pvd").read_text(encoding="utf-8")
    listed = map(int, re.findall(r'timestep="(\d+)"', index))
    steps, frames = [x for x in listed if x <= last_step], []
    if not steps:
        raise InputError(
            "lists no steps, so the run has no fields", file=str(folder / "column.pvd")
        )
    for step in steps:
        mesh, frame = read_step(folder / step_name(step))
        frames.append(frame)
    return Fields(_grid(mesh, drawing), frames, steps)


def _grid(mesh: Any, drawing: Drawing | None) -> Grid:
    """The files do not tell bars from ties. Bars are upright, and the drawing has their sizes."""
    points, bricks = mesh.points.astype(float), mesh.cells_dict["hexahedron"]
    lines = mesh.cells_dict.get("line", np.empty((0, 2), np.int32))
    if drawing is None:
        return Grid(points, bricks, lines[:0], np.empty(0), 0, None, ("", "The mesh"), lines)
    layers = len(np.unique(points[bricks, 2])) - 1
    upright = (points[lines[:, 0], :2] == points[lines[:, 1], :2]).all(axis=1)
    places = points[lines[upright][::layers, 0], :2]
    nearest = [np.hypot(*(drawing.bars[:, :2] - at).T).argmin() for at in places]
    names = "" if drawing.stamp else "Critical section", "The model"
    bars = lines[upright], drawing.bars[nearest, 2]
    return Grid(points, bricks, *bars, layers, drawing.load_point, names, lines[~upright])
