"""The plots of a sweep."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle, product
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from fe_confined.arrays import Floats
from fe_confined.output.charts import heading

Row = Mapping[str, Any]
_MOST_PANELS, _MOST_NAMED = 6, 20
# The label of each quantity, and the size of its unit. Of the first three, a sweep plots the first
# that all its runs have.
_QUANTITIES = {
    "largest_utilisation": ("Largest utilisation", 1.0),
    "marks.peak.moment_Nmm": ("Peak moment, kNm", 1e6),
    "peak_load_N": ("Peak load, kN", 1e3),
    "load_N": ("Load, kN", 1e3),
    "moment_Nmm": ("Moment, kNm", 1e6),
    "displacement_mm": ("Displacement, mm", 1.0),
    **{f"load_{x}_N": (f"Load along {x}, kN", 1e3) for x in "xy"},
    **{f"displacement_{x}_mm": (f"Displacement along {x}, mm", 1.0) for x in "xy"},
    "curvature_per_mm": ("Curvature, 1/m", 1e-3),
    "shortening_mm": ("Shortening along the load, mm", 1.0),
    "strain_under_load": ("Shortening strain under the load, ‰", -1e-3),
}


def trends(title: str, rows: Sequence[Row], keys: list[str], labels: list[str]) -> Figure:
    """A panel for each key. Runs that differ in that key alone are joined by a line."""
    good = [row for row in rows if row["converged"]]
    result = next(x for x in _QUANTITIES if all(row.get(x) is not None for row in good))
    keys = _differing(good, keys) or keys[:1]
    panels = (_differing(good, labels)[:1] + keys)[:_MOST_PANELS]
    across = min(len(panels), 2)
    down = math.ceil(len(panels) / across)
    figure = Figure((2.4 + 4.6 * across, 0.8 + 3.9 * down), dpi=110, layout="constrained")
    for i, key in enumerate(panels):
        others = [other for other in keys if other != key] if key in keys else []
        _panel(figure.add_subplot(down, across, i + 1), good, key, others, result)
    left_out = len(rows) - len(good)
    heading(
        figure, title, f"{left_out} of {len(rows)} runs failed, and are left out" * bool(left_out)
    )
    return figure


def _panel(axes: Axes, rows: list[Row], key: str, others: list[str], result: str) -> None:
    numeric = all(type(row[key]) in (int, float) for row in rows)
    places = {x: i for i, x in enumerate(dict.fromkeys(_text(row[key]) for row in rows))}
    label, size = _QUANTITIES[result]
    groups: dict[str, list[tuple[float, float]]] = {}
    for row in rows:
        point = row[key] if numeric else places[_text(row[key])], row[result] / size
        groups.setdefault(_name(row, others), []).append(point)
    if 1 < len(groups) < len(rows) and len(groups) <= _MOST_NAMED // 2:
        lines = [
            axes.plot(*zip(*sorted(points), strict=True), "o-" if numeric else "o", ms=4)[0]
            for points in groups.values()
        ]
        _plain(axes.legend(lines, list(groups), fontsize=8))
    else:
        points = sorted(point for group in groups.values() for point in group)
        joined = numeric and len(groups) == 1
        axes.plot(
            *zip(*points, strict=True), "o-" if joined else "o", ms=4 if len(rows) < 200 else 2
        )
    if not numeric:
        names = list(places)[:: math.ceil(len(places) / _MOST_NAMED)]
        ticks = [places[name] for name in names], [*map(_shortened, names)]
        axes.set_xticks(*ticks, rotation=30, ha="right", parse_math=False)
    axes.set_xlabel(f"{key:.60}", parse_math=False)
    axes.set_ylabel(label)
    axes.grid(color="0.9")


def curves(
    title: str, lines: Sequence[tuple[Row, list[str], Floats]], keys: list[str], total: int
) -> Figure:
    """The runs' own curves, in a panel for each pair of quantities."""
    kinds = list(dict.fromkeys(tuple(names) for _, names, _ in lines))
    figure = Figure((5.4 + 4 * len(kinds), 5.2), dpi=110, layout="constrained")
    keys = _differing([row for row, *_ in lines], keys) or ["run"]
    styles: Iterator[tuple[str, int]] = cycle(product(("-", "--"), range(10)))
    handles, names = [], []
    for axes, kind in zip(figure.subplots(1, len(kinds), squeeze=False)[0], kinds, strict=True):
        (x, x_size), (y, y_size) = (_QUANTITIES.get(name, (name, 1.0)) for name in kind)
        own = [(row, xy / [x_size, y_size]) for row, pair, xy in lines if tuple(pair) == kind]
        if len(lines) <= _MOST_NAMED:
            for (row, points), (dash, colour) in zip(own, styles, strict=False):
                handles += axes.plot(*points.T, dash, color=f"C{colour}", linewidth=1.2)
                names.append(_name(row, keys) + " (NOT FINISHED)" * (not row["converged"]))
        else:
            bundle = LineCollection([points for _, points in own], linewidths=0.5)
            bundle.set_array([row["run"] for row, _ in own])
            axes.add_collection(bundle)
            axes.autoscale_view()
            figure.colorbar(bundle, ax=axes, label="Run")
        axes.set(xlabel=x, ylabel=y)
        axes.grid(color="0.9")
    if handles:
        _plain(figure.legend(handles, names, loc="outside right center", fontsize=8))
    heading(figure, title, f"{len(lines)} of {total} runs" * (len(lines) < total))
    return figure


def _differing(rows: Sequence[Row], keys: list[str]) -> list[str]:
    return [key for key in keys if any(row[key] != rows[0][key] for row in rows)]


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, float):
        return f"{value:.5g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _shortened(text: str) -> str:
    """Lists of displacements often differ only at their ends."""
    return text if len(text) <= 24 else f"{text[:10]}…{text[-13:]}"


def _name(row: Row, keys: list[str]) -> str:
    ends = [key.rpartition(".")[2] for key in keys]
    parts = []
    for key, end in zip(keys, ends, strict=True):
        name = end if ends.count(end) == 1 else key
        parts.append(row[key] if isinstance(row[key], str) else f"{name} {_text(row[key])}")
    return ", ".join(parts)


def _plain(legend: Any) -> None:
    """Users' text is no mathematics, and must leave room for the plot."""
    for text in legend.get_texts():
        words = text.get_text()
        text.set(text=words if len(words) < 56 else f"{words:.36}…{words[-18:]}", parse_math=False)
