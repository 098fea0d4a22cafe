"""Moment against curvature, under a constant axial load."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from fe_confined.analyses.parts.bending import Bending
from fe_confined.analyses.parts.ductility import UNCRUSHED, ductility_warnings
from fe_confined.analyses.parts.loops import WORTH_IT
from fe_confined.arrays import Floats
from fe_confined.fibres.events import events_of
from fe_confined.fibres.member import Member, rising
from fe_confined.fibres.recording import above_capacity, finish, preload
from fe_confined.inputs.quantities import Number, Steps, between
from fe_confined.results.chart import Line, Panel
from fe_confined.results.record import History, Record
from fe_confined.specimen.specimen import Specimen

_NEARLY_ELASTIC = 0.0012
_STARTS = 0.0, 0.25, 0.5, 0.75, 0.9, 0.98
_NEAR_A_DROP, _FINE_STEPS = 1.1, 1000
_AFTER_CRACKING = np.geomspace(1, 30, 70)  # times its curvature
_CRACKED = 1e-3  # the range of strain over the depth by which its tension has gone
_MOMENT = np.array([0.0, 1.0, 0.0])


class MomentCurvature(Bending):
    kind, models = "moment_curvature", ("section",)
    curve = "curvature_per_mm", "moment_Nmm"
    options = ()

    max_curvature: Annotated[Number, between(1e-9, 5e-3, "1/mm", {"1/m": 1e-3})] | None = None
    steps: Steps = 200

    @property
    def passes_limits(self) -> bool:
        return self.max_curvature is not None

    @property
    def runs_to_its_end(self) -> bool:
        return False  # a drop still sets its ultimate point

    def run_in_fibres(self, case: Specimen, result: Record) -> None:
        member = _preloaded(case, self)
        marks, end = _scout(case, self, scout := member.copy())
        if drop := _first_drop(case, member, scout, marks):
            marks = {
                k: x for k, x in marks.items() if x["curvature_per_mm"] < drop["curvature_per_mm"]
            }
            marks, end = marks | {"end": drop}, "load_dropped"
        first, start = len(member.states), float(member.state[1])
        member, stop = _bent(member, self, marks, end)
        finish(result, member, stop, _history(member, self, member.states[first:]), ("Section", ""))
        if not result.steps:
            return
        scouted = marks.pop("end")
        if end != "not_converged":
            is_landed = not self.max_curvature and stop != "not_converged"
            marks["ultimate"] = _mark(member.state) if is_landed else scouted
        result.details |= _details(result, marks, start)
        result.warnings += self._warnings_of_curve(result, end)
        result.warnings += ductility_warnings(result, member)

    def _warnings_of_curve(self, result: Record, end: str) -> Iterator[str]:
        if result.history["moment_Nmm"].max() < 0:
            yield "The section carries this axial load only with a moment the other way."
        if self.max_curvature and result.stop_reason != "finished":
            yield "The curve ends before load.max_curvature."
        ultimate = result.details["marks"].get("ultimate", {}).get("curvature_per_mm", np.inf)
        is_past = result.history["curvature_per_mm"][-1] > ultimate + 0.001 * abs(ultimate)
        if is_past and not result.stop_reason == end == "unstable":
            where = f"{ultimate:.3g} per mm ({end})"
            yield f"The curve goes on past the section's ultimate point, at {where}."

    @classmethod
    def loads(cls, history: History) -> Floats:
        return history.get("axial_N", np.zeros(1))

    @classmethod
    def strengths(cls, history: History) -> Floats:
        return history["moment_Nmm"]

    @classmethod
    def peak_text(cls, result: Record) -> str:
        return result.units.moment.text(result.details.get("peak_moment_Nmm", 0.0))

    @classmethod
    def headline(cls, result: Record) -> str:
        ductility = result.details.get("ductility")
        more = f", ductility {ductility:.1f}" if ductility else ""
        return f"Peak moment {cls.peak_text(result)}{more}."

    @classmethod
    def panels(cls, result: Record) -> list[Panel]:
        (x_label, x), (y_label, y) = map(result.shown, cls.curve)
        curvature, moment = result.units.curvature, result.units.moment
        marks = [
            Line(
                curvature.of(at["curvature_per_mm"]),
                moment.of(at["moment_Nmm"]),
                name.replace("_", " ").capitalize(),
                "peak" if name == "peak" else "mark",
            )
            for name, at in result.details["marks"].items()
        ]
        if fit := result.details.get("bilinear"):
            ends = fit["yield_curvature_per_mm"], fit["ultimate_curvature_per_mm"]
            bends, level = curvature.of(np.array(ends)), moment.of(fit["yield_moment_Nmm"])
            marks.append(
                Line(
                    np.append(x[0], bends), np.array([y[0], level, level]), "Bilinear fit", "second"
                )
            )
        return [Panel(x_label, y_label, [Line(x, y), *marks])]


def _bent(
    straight: Member, load: MomentCurvature, marks: dict[str, Any], end: str
) -> tuple[Member, str]:
    """In even steps, and in short ones after cracking if the peak lies there."""
    start, last = straight.state[1], load.max_curvature or marks["end"]["curvature_per_mm"]
    targets, first = np.linspace(start, last, load.steps + 1), len(straight.states)
    stop = _bend(member := straight.copy(), load, targets, end)
    if "cracking" in marks:
        short = start + (marks["cracking"]["curvature_per_mm"] - start) * _AFTER_CRACKING
        if load.axial < 0:  # it may start bent far the other way, and partly cracked
            bent = max(start, 0.0) + _CRACKED / straight.composite.depth_along(load.direction)
            short = np.union1d(short, np.linspace(start, bent, _FINE_STEPS // 2))
        short = short[(start < short) & (short < last)]
        (probe := straight.copy()).follow(probe.row(0.0, 1.0), short, [])
        own, found = (x.states[first:, -1].max(initial=-np.inf) for x in (member, probe))
        if found - own > (WORTH_IT - 1) * abs(own):
            return straight, _bend(straight, load, np.union1d(targets, short), end)
    return member, stop


def _bend(member: Member, load: MomentCurvature, targets: Floats, end: str) -> str:
    """To `max_curvature`, or to where the scout ended for the reason `end`."""
    control, start, last = member.row(0.0, 1.0), targets[0], targets[-1]
    if load.max_curvature:
        return member.follow(control, targets, [])
    # The path differs a little from the scout's, so leave room to land.
    more = last + (last - start) * np.arange(1, 11) / 100 if "ultimate_strain" in end else []
    return member.follow(control, np.append(targets, more), member.limits()).replace(
        "finished", end
    )


def _history(member: Member, load: MomentCurvature, states: Floats) -> History:
    _, slope_x, slope_y = member.deformations(states)[:, 0].T
    is_bent = np.hypot(slope_x, slope_y) > 1e-12
    return {
        "curvature_per_mm": states[:, 1],
        "moment_Nmm": states[:, -1],
        "axial_N": np.full(len(states), load.axial),
        "neutral_axis_angle_deg": np.where(
            is_bent, np.degrees(np.arctan2(-slope_x, slope_y)), load.angle
        ),
    }


def _details(result: Record, marks: dict[str, Any], start: float) -> dict[str, Any]:
    """The marks that the curve reaches, with its peak and its ductility."""
    history, top = result.history, result.peak_step - 1
    last = history["curvature_per_mm"][-1]
    reached = {k: x for k, x in marks.items() if x["curvature_per_mm"] <= last + 1e-9 * abs(last)}
    highest = {key: float(history[key][top]) for key in MomentCurvature.curve}
    reached["peak"] = max([highest, *reached.values()], key=lambda mark: mark["moment_Nmm"])
    yielded, ductility = reached.get("first_yield", {}).get("curvature_per_mm", 0.0), None
    if yielded > max(start, 0.0) + 1e-12 and "ultimate" in reached:
        ductility = reached["ultimate"]["curvature_per_mm"] / yielded
    return {
        "peak_moment_Nmm": reached["peak"]["moment_Nmm"],
        "ductility": ductility,
        "marks": reached,
        "bilinear": _bilinear(history, reached) if ductility else None,
    }


def _bilinear(history: History, marks: dict[str, Any]) -> dict[str, float] | None:
    """Elastic through first yield, then flat, with the same area from there to the ultimate point.

    Caltrans Seismic Design Criteria 1.7, clause 3.3.1.
    """
    curvatures, moments = (history[key] for key in MomentCurvature.curve)
    (first, moment), (last, _) = (marks[name].values() for name in ("first_yield", "ultimate"))
    places = np.linspace(first, last, 2001)
    area = np.trapezoid(np.interp(places, curvatures, moments), places)
    if not (moment > moments[0] and first > curvatures[0]):
        return None
    stiffness = (moment - moments[0]) / (first - curvatures[0])
    reach = last - first
    root = reach**2 - 2 * (area - moment * reach) / stiffness
    if root < 0:
        return None
    beyond = reach - np.sqrt(root)
    return {
        "stiffness_Nmm2": float(stiffness),
        "yield_curvature_per_mm": float(first + beyond),
        "yield_moment_Nmm": float(moment + stiffness * beyond),
        "ultimate_curvature_per_mm": float(last),
    }


def _preloaded(case: Specimen, load: MomentCurvature) -> Member:
    """Under its axial load, and with the moment as the load that its factor multiplies."""
    member = _loaded_at(case, load, 0.0)
    if member and not _has_yielded_askew(member):
        return member
    # Start as near to the plastic centroid as still leads to the section's full moment.
    centroid, furthest = _offsets(case, load)
    full = load.axial * furthest
    for share in _STARTS:
        member = _loaded_at(case, load, centroid + share * (furthest - centroid)) or member
        if member:
            trial = member.copy()
            _scout(case, load.replaced(max_curvature=None), trial)
            if trial.states[len(member.states) :, -1].max(initial=-np.inf) > full - 0.005 * abs(
                full
            ):
                break
    assert member
    return member


def _loaded_at(case: Specimen, load: MomentCurvature, offset: float) -> Member | None:
    member = Member(case.composite, load.direction)
    if preload(member, load.axial, offset=offset) is not None:
        return None
    member.load(np.array([load.axial, 0.0, 0.0]), _MOMENT)
    member.state[-1] = load.axial * offset
    return member


def _has_yielded_askew(member: Member) -> bool:
    """Whether unsymmetric bars have bent the section so far that bending it back costs strength."""
    strains = member.shortening_at(member.composite.corners(core=False)) @ member.state
    most = abs(strains).max()
    return bool(
        member.states[:, -1].any() and most > _NEARLY_ELASTIC and np.ptp(strains) > 0.01 * most
    )


def _offsets(case: Specimen, load: MomentCurvature) -> tuple[float, float]:
    """The eccentricity at which the section carries most, and that of the highest moment."""
    from scipy.optimize import brentq, minimize_scalar

    def shortfall(offset: float) -> float:
        member, sign = Member(case.composite, load.direction), np.sign(load.axial)
        return abs(load.axial) - (preload(member, sign * 1e15, offset=offset) or 0.0)

    reach = case.composite.corners(core=False) @ load.direction
    bounds, step = (reach.min(), reach.max()), np.copysign(np.ptp(reach), load.axial)
    best = minimize_scalar(shortfall, bounds=bounds, options={"xatol": 1e-4 * abs(step)})
    if not _loaded_at(case, load, best.x):
        raise above_capacity(load.axial, min(abs(load.axial) - best.fun, abs(load.axial)))
    far = next((x for x in best.x + step * 4.0 ** np.arange(8) if shortfall(x) > 0), None)
    if far is None or best.fun >= 0:
        return best.x, best.x
    return best.x, brentq(shortfall, best.x, far, xtol=1e-5 * abs(step))


def _mark(state: Floats) -> dict[str, float]:
    return {"curvature_per_mm": float(state[1]), "moment_Nmm": float(state[-1])}


def _scout(case: Specimen, load: MomentCurvature, member: Member) -> tuple[dict[str, Any], str]:
    """A run in growing steps that lands on each event, so that the marks owe nothing to `steps`."""
    size, marks = case.section.outer_size, {}
    control, limits, events = member.row(0.0, size), member.limits(), events_of(member)
    targets, first = rising(control @ member.state, 0.15, 4e-5), len(member.states)
    if load.max_curvature:  # a mark past the end of the curve would not be reported
        furthest = max(size * load.max_curvature, float(control @ member.state))
        targets = targets[: np.searchsorted(targets, furthest) + 2]
    while True:
        for event in [e for e in events if (e.rows @ member.state - e.value).max() > -1e-12]:
            marks[event.reason] = _mark(member.state)
        events = [event for event in events if event.reason not in marks]
        # A fall after cracking is no failure while the bars have yet to yield, as FRP never does.
        waiting = member.composite.is_reinforced and not marks.keys() & {"first_yield", "spalling"}
        least = 0.0 if waiting or member.state[-1] < 0 else case.analysis.stop_at_load_ratio
        stop = member.follow(
            control, targets[targets > control @ member.state], events + limits, least
        )
        if stop not in [event.reason for event in events]:
            moments = member.states[first:, -1]
            peak = moments.max(initial=0.0)
            fell = peak > 0 and moments[-1] < case.analysis.stop_at_load_ratio * peak
            return marks | {
                "end": _mark(member.state)
            }, "load_dropped" if fell and stop == "not_converged" else stop


def _first_drop(
    case: Specimen, member: Member, scout: Member, marks: dict[str, Any]
) -> dict[str, float] | None:
    """Where the moment first falls to its share of the peak, which the scout's long steps pass."""
    ratio, first = case.analysis.stop_at_load_ratio, len(member.states)
    scouted = scout.states[first:, -1]
    if not (scouted < _NEAR_A_DROP * ratio * np.maximum.accumulate(scouted)).any():
        return None
    ends = [marks[x]["curvature_per_mm"] for x in ("first_yield", "spalling") if x in marks]
    waits_until = min(ends, default=np.inf) if member.composite.is_reinforced else -np.inf
    face = member.outermost(member.composite.corners(core=False))

    def margins(states: Floats) -> Floats:
        """The moment over the least that it may be. A dip at cracking starts the count anew."""
        moments, is_uncrushed = states[:, -1], (states @ face.T).max(axis=1) < UNCRUSHED
        waits = (states[:, 1] < waits_until) & is_uncrushed
        peaks = np.maximum.accumulate(moments)
        if (waits & (moments < ratio * peaks) & (peaks > 0)).any():
            peaks = np.maximum.accumulate(moments * ~waits)
        counts = (peaks > 0) & ~waits
        return np.divide(moments, ratio * peaks, np.full(len(peaks), np.inf), where=counts)

    if margins(scout.states[first:]).min(initial=np.inf) > _NEAR_A_DROP:
        return None
    fine, last = member.copy(), marks["end"]["curvature_per_mm"]
    fine.follow(fine.row(0.0, 1.0), np.linspace(fine.state[1], last, _FINE_STEPS + 1), [])
    found = margins(states := fine.states[first:])
    for step in np.flatnonzero(found[1:] < 1)[:1]:
        share = np.interp(1, np.minimum(found[[step + 1, step]], 2), [1, 0])
        return _mark(states[step] + share * (states[step + 1] - states[step]))
    return None
