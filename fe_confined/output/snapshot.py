"""The state of a run at its peak, as the pictures need it."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.inputs.unit_systems import UnitSystem
from fe_confined.results.description import Drawing
from fe_confined.results.fields import Frame, Grid
from fe_confined.results.record import Record

_MOST_PICTURES = 40
_EDGE_ON = 0.7  # of a crack's normal, which lies in the plane of the picture


class Snapshot(NamedTuple):
    """Plain data, so that the process that draws it loads no solver."""

    title: str
    peak: str  # the load or the moment, in words
    units: UnitSystem
    grid: Grid
    frame: Frame
    is_quarter: bool
    drawing: Drawing | None
    sway_axis: int = 0  # x or y, for a side view
    # (slope, brick, 2): the widest so far that lean each way, as the normal times the width
    cracks_so_far: Floats | None = None

    @property
    def shown_grid(self) -> Grid:
        """In the pictures' unit of length."""
        grid, unit = self.grid, self.units.length
        point = grid.load_point and (unit.of(grid.load_point[0]), unit.of(grid.load_point[1]))
        diameters = unit.of(grid.bar_diameters)
        return replace(grid, points=unit.of(grid.points), bar_diameters=diameters, load_point=point)


def snapshot_of(result: Record, drawing: Drawing | None) -> Snapshot:
    peak = result.frames[result.frame_steps.index(result.peak_step)]
    is_quarter = result.inputs["analysis"].get("symmetry") == "quarter"
    text = result.kind.peak_text(result)
    return Snapshot(result.title, text, result.units, result.grid, peak, is_quarter, drawing)


def _top_moves(result: Record) -> Floats:
    """(frame, x or y)"""
    heights = result.grid.points[:, 2]
    return np.array(
        [x.displacement[heights == heights.max(), :2].mean(axis=0) for x in result.frames]
    )


def cracks_seen(frame: Frame, count: int, sway_axis: int) -> Floats:
    """(slope, brick, 2): each crack's normal in a side view, times its width.

    A crack in the plane of the picture is no line, and spalled concrete only swells.
    """
    cells = {name: frame.cells[name][:count] for name in ("crack_normal", "crack_width", "spalled")}
    normal = cells["crack_normal"][:, [sway_axis, 2]]
    size, leans = np.linalg.norm(normal, axis=1), normal.prod(axis=1) > 0
    width = cells["crack_width"] * (size >= _EDGE_ON) * (cells["spalled"] == 0)
    return np.asarray(normal * ([leans, ~leans] * width / np.maximum(size, _EDGE_ON))[..., None])


def _from_the_side(result: Record, view: Snapshot, chosen: Collection[int]) -> dict[int, Snapshot]:
    """Of these frames. One side serves all, since a column that is upright shows no push."""
    axis, count = int(abs(_top_moves(result)).max(axis=0).argmax()), len(view.grid.bricks)
    so_far, views = np.zeros((2, count, 2), np.float32), {}
    for i, frame in enumerate(result.frames):
        now = cracks_seen(frame, count, axis)
        is_wider = np.linalg.norm(now, axis=2) > np.linalg.norm(so_far, axis=2)
        so_far = np.where(is_wider[..., None], now, so_far)
        if i in chosen:
            views[i] = view._replace(frame=frame, sway_axis=axis, cracks_so_far=so_far)
    return views


def crack_views(result: Record, at_peak: Snapshot) -> list[Snapshot]:
    """At the peak, and at the last of the furthest steps. Each one's `peak` says which."""
    history = result.history
    parts = [history[x] for x in ("displacement_x_mm", "displacement_y_mm") if x in history]
    moved = np.linalg.norm(parts or [history["displacement_mm"]], axis=0)
    moved = moved[np.array(result.frame_steps) - 1]
    furthest = int(np.flatnonzero(moved >= 0.99 * moved.max())[-1])
    frames = {"At the peak": result.frame_steps.index(result.peak_step), "Furthest": furthest}
    views = _from_the_side(result, at_peak, frames.values())
    return [
        views[i]._replace(peak=f"{name}, {result.units.length.text(moved[i])}")
        for name, i in frames.items()
    ]


class Film(NamedTuple):
    views: list[Snapshot]
    steps: list[int]
    curve: list[tuple[str, Floats]]  # the label and the values along each axis


def film_of(result: Record, at_peak: Snapshot) -> Film:
    every = len(result.frames) // _MOST_PICTURES + 1
    chosen = _from_the_side(result, at_peak, range(len(result.frames))[::-every])
    steps = [result.frame_steps[i] for i in chosen]
    views = [x._replace(peak=f"Step {i}") for i, x in zip(steps, chosen.values(), strict=True)]
    curve, axis = result.kind.curve, "xy"[views[0].sway_axis]
    if "load_x_N" in result.history:  # along the axis that the pictures show
        curve = f"displacement_{axis}_mm", f"load_{axis}_N"
    return Film(views, steps, [result.shown(name) for name in curve])
