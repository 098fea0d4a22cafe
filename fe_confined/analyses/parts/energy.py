"""The energy that a push has dissipated: its work, less what elastic unloading would give back."""

import numpy as np

from fe_confined.analyses.parts.lateral import Push
from fe_confined.analyses.parts.span import shear_flexibility
from fe_confined.arrays import Floats
from fe_confined.results.record import History
from fe_confined.specimen.specimen import Specimen


def totals(
    case: Specimen, axial: float, history: History, at_rest: float = 0.0
) -> dict[str, float]:
    """Unloading has the stiffness of the first step. A pull has cracked the column right through
    by then, and it stiffens as one side closes, so there the steepest secant counts.

    `at_rest` is the load before that step, whose share of it the work leaves out.
    """
    moved, force, moment = Push.resultants(history)
    first = int((abs(moved) > 0.01 * abs(moved).max()).argmax())
    if axial < 0:
        is_new = abs(moved) >= np.maximum.accumulate(np.maximum(abs(moved), abs(moved[first])))
        first = int(np.argmax(is_new * abs(force - at_rest) / np.maximum(abs(moved), 1e-30)))
    gain = force[first] - at_rest
    stored = 0.5 * (force[-1] ** 2 - at_rest**2) * abs(moved[first] / gain) if gain else 0.0
    stored -= 0.5 * at_rest * moved[0]
    if "load_x_N" in history and stored:
        forces = np.array([history[f"load_{x}_N"][[first, -1]] for x in "xy"])
        start, end = (forces / np.hypot(*forces)).T
        flexibility = _flexibility(case, axial)
        stored *= end @ flexibility @ end / np.linalg.norm(flexibility @ start)
    return {
        "peak_moment_Nmm": float(abs(moment).max()),
        "dissipated_energy_Nmm": max(float(history["work_Nmm"][-1] - stored), 0.0),
    }


def _flexibility(case: Specimen, axial: float) -> Floats:
    """Of the elastic cantilever's tip, along x and y, as Timoshenko and Gere (1961) amplify it."""
    assert case.column
    rigidities, axes = np.linalg.eigh(case.composite.elastic_bending[1])
    length, in_shear = case.column.span_length, [shear_flexibility(case, (x, y)) for x, y in axes.T]
    first_order = length**3 / (3 * rigidities) + length * np.array(in_shear)
    of_euler = axial * bool(case.analysis.second_order) * (2 * length / np.pi) ** 2 / rigidities
    return np.asarray(axes * (first_order / np.maximum(1 - of_euler, 0.1)) @ axes.T)
