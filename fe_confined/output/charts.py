"""The load curve and the mid-height section."""

import io
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from fe_confined.arrays import Floats
from fe_confined.results import Result, load_text

COLOURS = "RdBu_r"


def stress_range(stress: Floats) -> tuple[float, float]:
    """The ends of the colour scale: blue for compression and red for tension, each its own."""
    least = 0.1 * max(float(abs(stress).max()), 1e-9)
    return min(float(stress.min()), -least), max(float(stress.max()), least)


def png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    FigureCanvasAgg(figure).print_png(picture, pil_kwargs={"compress_level": 2})
    return picture.getvalue()


def heading(figure: Figure, title: str, subject: str) -> None:
    text = f"{textwrap.shorten(title, 72)}\n{subject}".strip()
    figure.suptitle(text, fontsize=11, parse_math=False)


def load_curve(result: Result) -> bytes:
    history = {name: np.append(0.0, values) for name, values in result.history.items()}
    load, peak = history["load_N"] / 1e3, history["load_N"].argmax()
    figure = Figure((8.4, 4.4), dpi=110)
    left, right = figure.subplots(1, 2, sharey=True)
    figure.subplots_adjust(left=0.09, right=0.98, bottom=0.12, top=0.86, wspace=0.06)
    left.plot(history["shortening_mm"], load, "o-", color="black", markersize=3)
    left.plot(history["shortening_mm"][peak], load[peak], "o", color="tab:red")
    left.set(xlabel="Shortening between the ball joints, mm", ylabel="Load, kN")
    right.plot(1e3 * history["min_strain"], load, "o-", markersize=3, label="Most compressed")
    right.plot(1e3 * history["max_strain"], load, "s-", c="tab:red", ms=3, label="Most stretched")
    right.set_xlabel("Strain over the gauge length, ‰")
    right.legend(loc="lower left", fontsize=9)
    for axes in (left, right):
        axes.grid(color="0.9")
        axes.set_ylim(bottom=0)
    kind = "Peak" if result.converged else "NOT FINISHED. Highest load so far"
    stop = result.stop_reason.replace("_", " ")
    heading(figure, result.title, f"{kind} {load_text(result.peak_load_N)}; stop: {stop}")
    return png(figure)


def section(result: Result) -> bytes:
    grid, cells = result.grid, result.frames[0].cells
    count = len(grid.bricks) // grid.layers
    quads = grid.points[grid.bricks[:count, :4], :2]
    stress, strain = cells["stress"][:count, 2], cells["strain"][:count, 2]
    figure = Figure((6.6, 6.2), dpi=110)
    axes = figure.add_axes((0.12, 0.15, 0.7, 0.73), aspect="equal", xlabel="x, mm", ylabel="y, mm")
    low, high = stress_range(stress)
    scale = TwoSlopeNorm(0.0, low, high)
    field = PolyCollection(list(quads), array=stress, cmap=COLOURS, norm=scale, edgecolors="face")
    axes.add_collection(field)
    ticks = [low, low / 2, 0, high / 2, high]
    place = figure.add_axes((0.84, 0.15, 0.03, 0.73))
    figure.colorbar(field, place, label="Axial stress, MPa", ticks=ticks, format="%.3g")
    centres = quads.mean(axis=1)
    if strain.min() < 0 < strain.max() and (np.ptp(centres, axis=0) > 0).all():
        x, y = centres.T
        axes.tricontour(x, y, strain, levels=[0.0], colors="black", linestyles="--")
        axes.plot([], [], "k--", label="Neutral axis")
    for name, marker, colour in (("crushed", "x", "white"), ("cracked", "_", "black")):
        marked = centres[cells[name][:count] >= 0.5]
        if len(marked):
            label = "Has reached fc" if name == "crushed" else "Cracked"
            axes.plot(*marked.T, marker, c=colour, ms=min(4, 70 / count**0.5), mew=0.7, label=label)
    _draw_bars(axes, result)
    axes.plot(*grid.load_point, "P", color="gold", markeredgecolor="black", ms=11, label="Load")
    axes.margins(0.03)
    figure.legend(loc="lower center", ncols=4, facecolor="0.8", fontsize=9)
    heading(figure, result.title, f"Mid-height section at {load_text(result.peak_load_N)}")
    return png(figure)


def _draw_bars(axes: Axes, result: Result) -> None:
    grid = result.grid
    centres = grid.points[grid.bar_segments[:: grid.layers, 0], :2]
    stresses = result.frames[0].cells["stress"][len(grid.bricks) :: grid.layers, 2]
    for (x, y), diameter, stress in zip(centres, grid.bar_diameters, stresses, strict=True):
        axes.add_patch(Circle((x, y), diameter / 2, fc="0.25", ec="white", zorder=3))
        if len(centres) <= 16:
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5, "alpha": 0.85}
            place = x, y - np.copysign(diameter / 2, y)
            offset = 0, -np.copysign(10, y)
            style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 8, "bbox": box}
            axes.annotate(f"{stress:.0f} MPa", place, offset, textcoords="offset points", **style)
