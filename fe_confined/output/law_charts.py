"""Stress-strain plots."""

from collections.abc import Mapping
from itertools import cycle, product
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fe_confined.arrays import Floats
from fe_confined.output.charts import heading


def frame(axes: Axes, compression_up: bool) -> None:
    """Label the axes. Compression is drawn up and to the right where it is the subject."""
    axes.set(xlabel="Strain, ‰", ylabel="Stress, MPa")
    axes.grid(color="0.9")
    axes.xaxis.set_inverted(compression_up)
    axes.yaxis.set_inverted(compression_up)


def _mostly_compressed(stress: Floats) -> bool:
    return bool(-stress.min() > 2 * stress.max())


def overlay(title: str, lines: Mapping[str, tuple[Floats, Floats]]) -> Figure:
    figure = Figure((8.4, 5.2), dpi=110, layout="constrained")
    axes = figure.subplots()
    styles = cycle(product(("-", "--", ":"), range(10)))
    drawn = [
        axes.plot(1e3 * strain, stress, dash, color=f"C{colour}")[0]
        for (strain, stress), (dash, colour) in zip(lines.values(), styles, strict=False)
    ]
    frame(axes, all(_mostly_compressed(stress) for _, stress in lines.values()))
    if any(lines):
        legend = figure.legend(
            drawn, [fill(x, 36) for x in lines], loc="outside right center", fontsize=9
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    heading(figure, title, "")
    return figure


def fit_and_residuals(title: str, strain: Floats, measured: Floats, fitted: Floats) -> Figure:
    figure = Figure((7.2, 6.0), dpi=110, layout="constrained")
    upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    upper.plot(1e3 * strain, measured, "o", color="0.4", markersize=3, label="Measured")
    upper.plot(1e3 * strain, fitted, label="Fitted")
    upper.legend()
    lower.plot(1e3 * strain, measured - fitted, "o", color="tab:red", markersize=3)
    lower.axhline(0, color="black", linewidth=0.8)
    for axes in (upper, lower):
        frame(axes, _mostly_compressed(measured))
    upper.set_xlabel("")
    lower.set_ylabel("Measured less fitted")
    heading(figure, title, "")
    return figure
