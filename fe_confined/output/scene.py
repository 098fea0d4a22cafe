"""The 3D picture: the model from its compressed side, and cut open to show its core and steel."""

import io
from typing import Any

import numpy as np
import pyvista
import pyvista.plotting  # loaded ahead of time, while the analysis runs
from PIL import Image

from fe_confined.arrays import Floats, Integers
from fe_confined.output.charts import stress_colours, stress_scales
from fe_confined.output.snapshot import Snapshot
from fe_confined.results.description import Drawing
from fe_confined.results.fields import YIELDED

_SHOWN_DISPLACEMENT = 0.03  # of the model's size
_BARS, _YIELDED, _TIES = "#3a3a3a", "#f28e1c", "#2e8b57"

Part = tuple[Any, dict[str, Any]]  # a surface, and how to draw it


def stress_field(view: Snapshot) -> bytes:
    grid, moved = view.grid, view.frame.displacement
    low, high = grid.points.min(axis=0), grid.points.max(axis=0)
    size, origin = float(np.linalg.norm(high - low)), np.append((low + high)[:2] / 2, low[2])
    factor = float(f"{max(_SHOWN_DISPLACEMENT * size / max(abs(moved).max(), 1e-12), 1):.1g}")
    body = pyvista.UnstructuredGrid({pyvista.CellType.HEXAHEDRON: grid.bricks}, grid.points)
    body.point_data["moved"] = factor * moved
    body.cell_data["stress"] = view.units.stress.of(view.frame.cells["stress"][: body.n_cells, 2])
    body.cell_data["scale"], paints = _paints(view, body["stress"])
    front, whole = _compressed_side(view) - origin[:2], _solids(body, paints)
    if grid.load_point:
        tail = *grid.load_point, high[2] + 0.12 * size
        whole.append((pyvista.Arrow(tail, (0, 0, -1), scale=0.12 * size), {"color": "gold"}))
    # The cut runs along the load's side, so that it shows the stress from one face to the other.
    across = int(abs(front[0]) > abs(front[1]))
    centres = grid.points[grid.bricks, across].mean(axis=1) - origin[across]
    behind = np.flatnonzero(centres * np.copysign(1, front[across]) <= 1e-6)
    opened = _solids(body.extract_cells(behind), paints) + _steel(view, body, factor)

    plotter = pyvista.Plotter(off_screen=True, window_size=[860, 760])
    plotter.disable_anti_aliasing()
    turn = -80 - np.degrees(np.arctan2(*np.copysign(1, front[::-1])))
    spread = 0.62 * float(np.hypot(*(high - low)[:2]))
    for parts, shift in (whole, -spread), (opened, spread):
        for surface, style in parts:
            plotter.add_mesh(
                surface.translate(-origin).rotate_z(turn).translate((shift, 0, 0)), **style
            )
    key = "Right: cut open. Bars are black, ties green, and yielded steel orange."
    key += "\nThe bricks' stress runs from {:.1f} to {:.1f}.".format(*body.get_data_range("stress"))
    plotter.add_text(
        f"{grid.names[1]} at {view.peak}, displacements x {factor:g}\n{key}", font_size=9
    )
    plotter.enable_parallel_projection()
    plotter.view_vector((0, -1, 0.35), render=False)
    plotter.camera.parallel_scale = max(0.78 * (high - low)[2] + 0.35 * spread, 1.9 * spread)
    picture = io.BytesIO()
    Image.fromarray(plotter.screenshot()).save(picture, "PNG", compress_level=2)
    return picture.getvalue()


def _compressed_side(view: Snapshot) -> Floats:
    grid = view.grid
    if grid.load_point:
        return np.array(grid.load_point)
    shortest = view.frame.cells["strain"][: len(grid.bricks), 2].argmin()
    return np.asarray(grid.points[grid.bricks[shortest], :2].mean(axis=0))


def _paints(view: Snapshot, stress: Floats) -> tuple[Integers, list[dict[str, Any]]]:
    """The number of each brick's scale, and how to draw each scale."""
    scales, paints = stress_scales(view.frame.cells, len(stress)), []
    for i, (label, own, colours) in enumerate(scales):
        bar = {"title": f"{label}, {view.units.stress.name}\n", "fmt": "%.1f", "position_x": 0.2}
        if len(scales) > 1:
            bar |= {"position_x": 0.06 + 0.5 * i, "position_y": 0.05, "width": 0.38, "n_labels": 3}
        paints.append(_paint(stress[own], colours) | {"scalar_bar_args": bar})
    return np.argmax([scale.cells for scale in scales], axis=0), paints


def _paint(stress: Floats, name: str) -> dict[str, Any]:
    colours, scale = stress_colours(stress, left_out=0.5, colours=name)
    ends = tuple(np.asarray(scale.inverse([0, 1]), float))
    table = 255 * colours(scale(np.linspace(ends[0], ends[1], 256)))
    cmap = pyvista.LookupTable(values=table, scalar_range=ends)
    return {"scalars": "stress", "cmap": cmap, "ambient": 0.4, "diffuse": 0.65}


def _solids(body: Any, paints: list[dict[str, Any]]) -> list[Part]:
    if len(paints) == 1 or not body.n_cells:
        return _solid(body, paints[0])
    parts = (body.extract_cells(np.flatnonzero(body["scale"] == i)) for i in range(len(paints)))
    return [x for part, paint in zip(parts, paints, strict=True) for x in _solid(part, paint)]


def _solid(body: Any, paint: dict[str, Any]) -> list[Part]:
    if not body.n_cells:
        return []
    surface = body.extract_surface(algorithm="geometry").warp_by_vector("moved")
    return [
        (surface, paint),
        (surface.extract_feature_edges(60, False, False, True, False), {"color": "black"}),
    ]


def _steel(view: Snapshot, body: Any, factor: float) -> list[Part]:
    grid, count = view.grid, len(view.grid.bar_segments)
    ends = (grid.points + factor * view.frame.displacement)[
        np.vstack([grid.bar_segments, grid.tie_segments])
    ]
    thin = view.drawing.tie_diameter if view.drawing else 0.0
    thin = thin or 0.012 * float(np.ptp(grid.points[:, :2]))
    diameters = np.append(grid.bar_diameters.repeat(grid.layers), np.full(len(ends) - count, thin))
    colours = np.where(np.arange(len(ends)) < count, _BARS, _TIES)
    colours[view.frame.cells["state"][len(grid.bricks) :] >= YIELDED] = _YIELDED
    parts = [
        _tubes(ends[(diameters == diameter) & (colours == colour)], diameter, colour)
        for diameter, colour in set(zip(diameters, colours, strict=True))
    ]
    if (
        view.drawing
        and not len(grid.tie_segments)
        and len(drawn := _drawn_ties(view.drawing, body))
    ):
        parts.append(_tubes(drawn, thin, _TIES))
    return parts


def _drawn_ties(drawing: Drawing, body: Any) -> Floats:
    """The ends of the pieces of ties that act only through a law, moved with the concrete."""
    top = body.bounds[5]
    heights = drawing.tie_heights - (drawing.length - top)  # a half column starts at mid-height
    pieces = [np.stack([line[:-1], line[1:]], axis=1) for line in drawing.ties]
    if not (pieces and len(heights)):
        return np.empty((0, 2, 3))
    plan = np.concatenate(pieces)
    points = np.concatenate([np.insert(plan, 2, z, axis=2) for z in heights]).reshape(-1, 3)
    found = pyvista.PolyData(points).sample(body)
    inside = found["vtkValidPointMask"].reshape(-1, 2).all(axis=1)
    return np.asarray((points + found["moved"]).reshape(-1, 2, 3)[inside])


def _tubes(ends: Floats, diameter: float, colour: str) -> Part:
    lines = pyvista.line_segments_from_points(ends.reshape(-1, 3))
    return lines.tube(radius=diameter / 2, n_sides=10), {"color": str(colour), "ambient": 0.3}
