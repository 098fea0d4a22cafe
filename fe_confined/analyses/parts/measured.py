"""The record of a cyclic test, and how near a run comes to it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.inputs.columns import Wanted, has_headings, read_columns
from fe_confined.results.record import Record

_MOVES = r"disp\w*|deflec\w*|перемещ\w*|прогиб"
DISPLACEMENT = {"displacement": (_MOVES, "mm")}
_OTHER_WAYS = r"axial|(?<![a-z])vert|vertical|normal(?!i)|gravity|out.of.plane|продольн|вертик"
_SIDEWAYS = rf"^(?!.*({_OTHER_WAYS})).*?"
_SWAY = {"displacement": (f"{_SIDEWAYS}({_MOVES})", "mm")}
_DRIFT = {"drift": (r"drift([ _]ratio)?(?=[\s_,(\[/]*(%|percent)?[)\]]?$)", "")}
_LOAD = {"load": (f"{_SIDEWAYS}(load|force|shear|сила|нагрузка)", "N")}
_MOMENT = {"moment": (r"(base[ _])?moment|момент", "Nmm")}
_FEWEST_POINTS, _LARGEST_DRIFT = 4, 0.15


class Measured(NamedTuple):
    displacement: Floats
    values: Floats
    name: str  # of the column of a run's history that they stand beside

    def over_peaks(self) -> tuple[Floats, Floats]:
        moved, values = self.displacement, self.values
        return moved / abs(moved).max(), values / abs(values).max()


def _sway(path: str, length: float) -> tuple[Wanted, float]:
    """The displacement, or else the drift, with its factor to mm."""
    if has_headings(path, _SWAY):
        return _SWAY, 1.0
    if has_headings(path, _DRIFT):
        return _DRIFT, length
    if has_headings(path, DISPLACEMENT):
        raise InputError("has only an axial displacement; a push needs the lateral one", file=path)
    return _SWAY, 1.0


def _in_mm(values: Floats, factor: float, path: str) -> Floats:
    if factor != 1 and (most := abs(values).max()) > _LARGEST_DRIFT:
        raise InputError(
            f"reaches a drift of {most:.0%}; if it is in %, say so above it", file=path
        )
    return factor * values


def read_sway(path: str, units: str | None, length: float) -> Floats:
    """The sideways displacements of a column of this length."""
    sway, factor = _sway(path, length)
    return _in_mm(read_columns(path, sway, units)[0], factor, path)


def of_two_sways(path: str, units: str | None, length: float) -> Iterator[str]:
    """A second gauge, such as one for the slip of the base, can pass for the displacement."""
    if not has_headings(path, {**_SWAY, **_DRIFT}):
        return
    try:
        moved, drift = read_columns(path, {**_SWAY, **_DRIFT}, units)
    except InputError:  # the run does not need the drift
        return
    by_drift = length * np.ptp(drift) * np.array([1, 0.01])  # its heading may leave out the %
    is_alike = abs(moved @ drift) >= 0.9 * np.linalg.norm(moved) * np.linalg.norm(drift)
    if not (is_alike and (abs(np.ptp(moved) - by_drift) < 0.6 * by_drift).any()):
        yield (
            "The table has a displacement and a drift that do not agree, and the run follows the"
            " displacement. If that is another gauge, take the word out of its heading."
        )


def read_record(path: str, units: str | None, length: float) -> Measured:
    """The lateral load, or else the base moment, against the displacement."""
    sway, factor = _sway(path, length)
    is_moment = has_headings(path, {**sway, **_MOMENT}) and not has_headings(
        path, {**sway, **_LOAD}
    )
    moved, values = read_columns(path, {**sway, **(_MOMENT if is_moment else _LOAD)}, units)
    if len(moved) < _FEWEST_POINTS or not (np.ptp(moved) and np.ptp(values)):
        raise InputError(f"is no curve; give at least {_FEWEST_POINTS} different points", file=path)
    if np.trapezoid(values, moved) < 0 and moved @ values < 0:
        problem = "has loads of the opposite sign to its displacements; turn one of them"
        raise InputError(problem, file=path)
    return Measured(
        _in_mm(moved, factor, path), values, "base_moment_Nmm" if is_moment else "load_N"
    )


def scores(moved: Floats, measured: Floats, computed: Floats) -> dict[str, float]:
    """The errors in the peak and in the work done, and the rms misfit over the peak."""
    peak, work = abs(measured).max(), np.trapezoid(measured, moved)
    return {
        "peak_error": float(abs(computed).max() / peak - 1),
        "energy_error": float(np.trapezoid(computed, moved) / work - 1) if work else 0.0,
        "loop_error": float(np.sqrt(np.mean((computed - measured) ** 2)) / peak),
    }


def at_given_points(result: Record, name: str, displacements: Floats) -> Floats:
    """A column of the history at each given displacement. After a collapse no load is carried."""
    reached = result.history[name][result.history["given"] == 1]
    axial = result.inputs["load"]["axial"] * result.inputs["analysis"]["second_order"]
    share = 0.5 if result.inputs["column"]["supports"] == "fixed" else 1.0
    leaning = share * axial * displacements * (name == "base_moment_Nmm")
    return np.append(reached, leaning[len(reached) :])


def compare(result: Record, record: Measured) -> Iterator[str]:
    """Add the table and the scores to a result. Yields warnings."""
    computed = at_given_points(result, record.name, record.displacement)
    result.tables["comparison"] = {
        "displacement_mm": record.displacement,
        f"measured_{record.name}": record.values,
        f"computed_{record.name}": computed,
    }
    found = result.details["scores"] = scores(record.displacement, record.values, computed)
    if not result.converged:
        yield "The scores are not the model's: they count no load where the run did not get to."
    elif not 1 / 3 < 1 + found["peak_error"] < 3:
        times = f"{1 + found['peak_error']:.3g} times"
        yield f"The computed peak is {times} the measured one. Check the units in load.record."
    elif found["energy_error"] < -0.75:
        yield "The run does little of the test's work. Check the units and signs in load.record."
    yield from _of_its_zero(record)
    moved, values = record.over_peaks()
    if min(moved.max(), -moved.min()) > 0.3 and not values.min() < 0 < values.max():
        yield (
            "The load in load.record keeps its sign while the column goes both ways. Check that it"
            " is the lateral load, and not the axial one."
        )


def _starts_on_its_way(record: Measured) -> bool:
    """Whether the first row lies on a rise from zero, as when the row of zeros is left out."""
    moved, load = record.over_peaks()
    later = np.argmax(np.hypot(moved - moved[0], load - load[0]) > 0.2)
    run, rise = moved[later] - moved[0], load[later] - load[0]
    if not (moved[0] and rise):
        return False
    # On a curve that flattens, the secant from zero is somewhat steeper than the next chord.
    return bool(0.7 < load[0] / moved[0] * run / rise < 4)


def _of_its_zero(record: Measured) -> Iterator[str]:
    moved, load = np.abs(record.over_peaks())
    if (moved[0] > 0.03 or load[0] > 0.05) and not _starts_on_its_way(record):
        yield "load.record does not start from zero, and the run does. Take off its offset."
    if (idle := np.mean((moved < 0.01) & (load < 0.02))) > 0.25:
        yield f"{idle:.0%} of the rows of load.record are at rest, which flatters the loop error."
