"""The state of a structure as fields for plotting."""

from dataclasses import replace

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.bricks.assembly import Model, Structure
from fe_confined.bricks.mesh import Extruded
from fe_confined.bricks.steel_bricks import SteelBricks
from fe_confined.kernels.tensors import COLUMNS, ROWS
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.steel.base import Steel
from fe_confined.results.fields import Frame, Grid
from fe_confined.results.frames import FLOW_AT_YIELD, blank_cells, finished_frame, grid_of
from fe_confined.section.composite import Bar


def model_grid(model: Model, names: tuple[str, str]) -> Grid:
    """Bars along an extruded mesh share their points from layer to layer; other steel does not."""
    mesh, loose = model.mesh, model.ties
    if isinstance(mesh, Extruded):
        bars = [Bar(x, y, g.diameter, g.law) for g in model.bars for x, y in g.lines[:1, 0, :2]]
        grid = grid_of(mesh.points, mesh.bricks, bars, model.supports.ball)
    else:
        grid = Grid(mesh.points, mesh.bricks, np.empty((0, 2), np.int32), np.empty(0), 0, None)
    ends = np.concatenate([np.empty((0, 2, 3)), *(group.lines for group in loose)]).reshape(-1, 3)
    segments = len(grid.points) + np.arange(len(ends), dtype=np.int32).reshape(-1, 2)
    return replace(grid, points=np.vstack([grid.points, ends]), tie_segments=segments, names=names)


def _along_axes(state: dict[str, Floats]) -> dict[str, Floats]:
    """Of a steel that acts along its principal axes."""
    residuals = [state[f"axis_{axis}_residual_strain"] for axis in (1, 2, 3)]
    return {"plastic_strain": np.abs(residuals).max(axis=0)}


def frame_of(
    structure: Structure, grid: Grid, displacement: Floats, added_stress: Floats | float
) -> Frame:
    """The fields of the step that has just been accepted, with its linear correction."""
    bricks, segments = len(grid.bricks), np.vstack([grid.bar_segments, grid.tie_segments])
    cells, first_tie = blank_cells(bricks + len(segments)), bricks + len(grid.bar_segments)
    for group in structure.bricks:
        cells["strain"][group.chosen], cells["stress"][group.chosen] = group.strain_and_stress()
        if isinstance(group.solid.law, AnyConcrete):
            for name, values in group.mean_of(group.solid.law.history_fields).items():
                cells[name][group.chosen] = values
        elif isinstance(group, SteelBricks):
            cells["plastic_strain"][group.chosen] = group.mean_of(dict)["equivalent_plastic_strain"]
        elif isinstance(group.solid.law, Steel):
            cells["plastic_strain"][group.chosen] = group.mean_of(_along_axes)["plastic_strain"]
        cells[FLOW_AT_YIELD][group.chosen] = group.flow_at_yield
        cells["is_steel"][group.chosen] = isinstance(group.solid.law, Steel)
    cells["stress"][:bricks] += added_stress
    moved = np.vstack([displacement, np.zeros((len(grid.points) - len(displacement), 3))])
    if structure.bars:
        strain, stress = structure.bars.strain_and_stress()
        way = np.diff(grid.points[segments], axis=1)[:, 0]
        way /= np.linalg.norm(way, axis=1, keepdims=True)
        along = way[:, ROWS] * way[:, COLUMNS]
        cells["strain"][bricks:] = strain[:, None] * along * [1, 1, 1, 2, 2, 2]
        cells["stress"][bricks:] = stress[:, None] * along
        cells["plastic_strain"][bricks:] = structure.bars.residual_strain()
        cells[FLOW_AT_YIELD][bricks:] = structure.bars.flows_at_yield
        if len(grid.tie_segments):
            cells["tie_stress"][first_tie:] = stress[first_tie - bricks :]
        moved[segments] = structure.bars.end_displacements(displacement)
    frame = finished_frame(moved, cells, bricks)
    if structure.model.feels_pressure:
        least = np.maximum(-frame.cells["principal_stress"][:, 0], 0)
        frame.cells["confining_pressure"] = least * (frame.cells["is_bar"] == 0)
    return frame
