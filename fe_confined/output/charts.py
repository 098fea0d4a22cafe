"""What all charts share, and the picture of the critical section."""

import io
import textwrap
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, ListedColormap, Normalize, TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from fe_confined.arrays import Flags, Floats
from fe_confined.output.snapshot import Snapshot

COLOURS, _STEEL_COLOURS = "RdBu_r", "PuOr_r"


class Scale(NamedTuple):
    label: str
    cells: Flags
    colours: str


def stress_scales(cells: Mapping[str, Any], count: int) -> list[Scale]:
    """For the first `count` cells. On the steel's scale, the concrete would look alike all over."""
    steel = cells.get("is_steel", np.zeros(count))[:count] > 0  # older stored runs lack it
    if steel.all() or not steel.any():
        return [Scale("Axial stress", np.ones_like(steel), COLOURS)]
    return [Scale("Concrete", ~steel, COLOURS), Scale("Steel", steel, _STEEL_COLOURS)]


def stress_colours(
    stress: Floats, left_out: float = 0.0, colours: str = COLOURS
) -> tuple[Colormap, Normalize]:
    """By default blue for compression and red for tension, each over its own range.

    Where all is compressed the blues span only what varies. `left_out` is the per cent of
    cells at each end that may lie beyond the scale.
    """
    low, high = np.percentile(stress, [left_out, 100 - left_out])
    largest = max(abs(low), abs(high), 1e-9)
    if high < 0:
        blues = colormaps[colours](np.linspace(0, 0.45, 256))
        return ListedColormap(blues), Normalize(low, max(high, low + 0.05 * largest))
    return colormaps[colours], TwoSlopeNorm(0.0, min(low, -0.1 * largest), max(high, 0.1 * largest))


def png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    FigureCanvasAgg(figure).print_png(picture, pil_kwargs={"compress_level": 2})
    return picture.getvalue()


def heading(figure: Figure, title: str, subject: str) -> None:
    text = f"{textwrap.shorten(title, 72)}\n{subject}".strip()
    figure.suptitle(text, fontsize=11, parse_math=False)


def section(view: Snapshot) -> bytes:
    grid, cells, units = view.shown_grid, view.frame.cells, view.units
    count = len(grid.bricks) // grid.layers
    quads = grid.points[grid.bricks[:count, :4], :2]
    stress, strain = units.stress.of(cells["stress"][:count, 2]), cells["strain"][:count, 2]
    centres = quads.mean(axis=1)
    figure = Figure((6.6, 6.2), dpi=110)
    axes = figure.add_axes(
        (0.12, 0.15, 0.7, 0.73),
        aspect="equal",
        xlabel=f"x, {units.length.name}",
        ylabel=f"y, {units.length.name}",
    )
    scales = stress_scales(cells, count)
    for i, (label, own, colours) in enumerate(reversed(scales)):
        place = figure.add_axes((0.84, 0.15 + 0.39 * i, 0.03, 0.34 if len(scales) > 1 else 0.73))
        _paint(axes, place, quads[own], stress[own], colours, f"{label}, {units.stress.name}")
    if np.ptp(centres[:, 0]) < np.ptp(centres[:, 1]) / 4:
        left, right = axes.set_xticks([quads[..., 0].min(), quads[..., 0].max()])
        left.label1.set_horizontalalignment("right")  # or the two labels would overlap
        right.label1.set_horizontalalignment("left")
    if strain.min() < 0 < strain.max() and (np.ptp(centres, axis=0) > 0).all():
        x, y = centres.T
        axes.tricontour(x, y, strain, levels=[0.0], colors="black", linestyles="--")
        axes.plot([], [], "k--", label="Neutral axis")
    for name, marker, colour in (("crushed", "x", "white"), ("cracked", "_", "black")):
        marked = centres[cells[name][:count] >= 0.5]
        if len(marked):
            label = "Has reached fc" if name == "crushed" else "Cracked"
            axes.plot(*marked.T, marker, c=colour, ms=min(4, 70 / count**0.5), mew=0.7, label=label)
    _draw_bars(axes, view)
    if grid.load_point:
        label = "Load at the top" if grid.names[0].startswith("Bottom") else "Load"
        axes.plot(*grid.load_point, "P", c="gold", markeredgecolor="black", ms=11, label=label)
    axes.margins(0.03)
    axes.autoscale_view()
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="lower center", ncols=4, facecolor="0.8", fontsize=9)
    heading(figure, view.title, f"{grid.names[0]} at {view.peak}")
    return png(figure)


def _paint(axes: Axes, bar: Axes, quads: Floats, stress: Floats, name: str, label: str) -> None:
    colours, scale = stress_colours(stress, colours=name)
    field = PolyCollection(list(quads), array=stress, cmap=colours, norm=scale, edgecolors="face")
    axes.add_collection(field)
    ticks = scale.inverse(np.linspace(0, 1, 5))
    style = "%.4g" if ticks[0] < -999 else "%.3g"
    axes.figure.colorbar(field, bar, label=label, ticks=ticks, format=style)


def _draw_bars(axes: Axes, view: Snapshot) -> None:
    grid = view.shown_grid
    centres = grid.points[grid.bar_segments[:: grid.layers, 0], :2]
    stresses = view.frame.cells["stress"][len(grid.bricks) :: grid.layers, 2]
    for (x, y), diameter, stress in zip(centres, grid.bar_diameters, stresses, strict=False):
        axes.add_patch(Circle((x, y), diameter / 2, fc="0.25", ec="white", zorder=3))
        if len(centres) <= 16:
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5, "alpha": 0.85}
            place = x, y - np.copysign(diameter / 2, y)
            offset = 0, -np.copysign(10, y)
            style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 8, "bbox": box}
            axes.annotate(
                view.units.stress.text(stress, ".0f"),
                place,
                offset,
                textcoords="offset points",
                **style,
            )
