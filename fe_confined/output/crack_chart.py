"""The cracks of a pushed column, seen from its side."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from fe_confined.arrays import Floats, Integers
from fe_confined.output.charts import heading, png
from fe_confined.output.snapshot import Snapshot, cracks_seen

_HAIRLINE = 0.05  # mm, under which a crack is not drawn
_THICKEST = 3.5  # points
_CLOSED = 0.5  # of its widest
_KEY = "Open cracks are black, closed ones grey, spalled concrete orange, and buckled bars red"


def cracks(views: list[Snapshot]) -> bytes:
    figure = Figure((7.4, 6.0), dpi=110)
    figure.subplots_adjust(left=0.11, right=0.98, bottom=0.09, top=0.82)
    for axes, view in zip(figure.subplots(1, len(views), sharey=True), views, strict=True):
        draw_cracks(axes, view, widest_crack([view]))
        axes.label_outer()
    heading(figure, views[0].title, _KEY)
    return png(figure)


def widest_crack(views: list[Snapshot]) -> float:
    """Of those that these views show, open or closed."""
    seen = [x.cracks_so_far for x in views if x.cracks_so_far is not None]
    return float(np.linalg.norm(seen, axis=-1).max())


def draw_cracks(axes: Axes, view: Snapshot, widest: float) -> None:
    """Each place in the side view shows the widest crack behind it. `widest` is drawn thickest."""
    grid, unit, plane = view.shown_grid, view.units.length, [view.sway_axis, 2]
    points = (grid.points + unit.of(view.frame.displacement))[:, plane]
    centres = _draw_column(axes, view, points)
    size = np.median(np.ptp(grid.points[grid.bricks, plane[0]], axis=1))
    at_rest = grid.points[grid.bricks][..., plane].mean(axis=1)
    places = np.unique((at_rest / [size, 1e-3]).round(), axis=0, return_inverse=True)[1].ravel()

    def draw(openings: Floats, colour: str) -> None:
        width = np.linalg.norm(openings, axis=1)
        order = np.argsort(-width, kind="stable")
        shown = order[np.unique(places[order], return_index=True)[1]]
        shown = shown[width[shown] > _HAIRLINE]
        along = openings[shown, ::-1] / width[shown, None] * [0.6 * size, -0.6 * size]
        lines = np.stack([centres[shown] - along, centres[shown] + along], axis=1)
        thickness = _THICKEST * np.sqrt(width[shown] / max(widest, _HAIRLINE))
        axes.add_collection(LineCollection(list(lines), color=colour, linewidths=thickness))

    now, count = cracks_seen(view.frame, len(grid.bricks), view.sway_axis), len(grid.bricks)
    assert view.cracks_so_far is not None
    for own, most in zip(now, view.cracks_so_far, strict=True):
        has_closed = np.linalg.norm(own, axis=1) < _CLOSED * np.linalg.norm(most, axis=1)
        draw(most * (has_closed & (view.frame.cells["spalled"][:count] == 0))[:, None], "0.55")
    draw(now.sum(axis=0), "black")
    rounded = float(f"{unit.of(np.linalg.norm(now, axis=2).max()):.2g}")
    axes.set_title(f"{view.peak}\nwidest open crack {rounded:g} {unit.name}", fontsize=10)
    height = f"Height in the {grid.names[1].partition(',')[0].lower()}, {unit.name}"
    axes.set(aspect="equal", xlabel=f"{'xy'[plane[0]]}, {unit.name}", ylabel=height)
    axes.autoscale_view()


def _draw_column(axes: Axes, view: Snapshot, points: Floats) -> Floats:
    """Its concrete and its steel. Gives the centres of the bricks."""
    grid, cells, count = view.grid, view.frame.cells, len(view.grid.bricks)
    at_rest, lower = grid.points[:, [view.sway_axis, 2]], grid.bricks[:, :4]
    ends = np.take_along_axis(lower, at_rest[lower, 0].argsort(axis=1), axis=1)[:, [0, -1]]
    corners = np.hstack([ends, ends[:, ::-1] + (grid.bricks[:, 4:5] - grid.bricks[:, :1])])
    spalled = cells["spalled"][:count] > 0
    for chosen, colour in (~spalled, "0.88"), (spalled, "#f6b26b"):
        faces = points[_in_front(corners[chosen], at_rest)]
        axes.add_collection(PolyCollection(list(faces), color=colour, linewidth=0.3))
    steel = np.vstack([grid.bar_segments, grid.tie_segments])
    buckled = cells["buckled"][count:] > 0
    for chosen, colour, weight in (~buckled, "#8fa8c8", 0.6), (buckled, "tab:red", 2.5):
        rods = points[_in_front(steel[chosen], at_rest)]
        axes.add_collection(LineCollection(list(rods), color=colour, linewidth=weight))
    return np.asarray(points[corners].mean(axis=1))


def _in_front(shapes: Integers, places: Floats) -> Integers:
    """Of those that lie exactly behind each other, only one. The rest would slow the drawing."""
    at_rest = places[shapes].reshape(len(shapes), 2 * shapes.shape[1]).round(6)
    return np.asarray(shapes[np.unique(at_rest, axis=0, return_index=True)[1]])
