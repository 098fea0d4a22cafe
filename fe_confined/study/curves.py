"""The few points of a run that a sweep keeps, to draw its curve."""

import math

import numpy as np

from fe_confined.analyses.parts.loops import turns
from fe_confined.arrays import Floats
from fe_confined.front.result import Result

_LEAST_POINTS, _POINTS_A_LEG, _MOST_POINTS = 400, 12, 4000


def axes_of(result: Result) -> list[str]:
    """The names of its two quantities. A path may lie across `load.angle`."""
    history, names = result.history, list(result.kind.curve_of(result))
    if "load_x_N" not in history or not result.steps:
        return names
    along_axes = ([f"displacement_{x}_mm", f"load_{x}_N"] for x in "xy")
    furthest = max(along_axes, key=lambda pair: abs(history[pair[0]]).max())
    is_across = abs(history[names[0]]).max() < abs(history[furthest[0]]).max() / 2
    return furthest if is_across else names


def thinned(points: Floats, peak: int) -> Floats:
    """From the origin. It keeps the row of the `peak`, and the shape of each loop."""
    ends = turns(points[:, 0], 5e-3 * abs(points[:, 0]).max())
    count = min(max(_POINTS_A_LEG * len(ends), _LEAST_POINTS), _MOST_POINTS)
    even = np.arange(0, len(points), math.ceil(len(points) / count))
    shown = np.unique(np.concatenate([even, ends, [peak, len(points) - 1]])).astype(int)
    return np.vstack([[0, 0], points[shown]])
