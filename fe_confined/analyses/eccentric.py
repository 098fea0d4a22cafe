"""A load at a fixed eccentricity, which rises to failure."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fe_confined.analyses.base import OnStep
from fe_confined.analyses.parts import cautions, disagreement, stress_blocks
from fe_confined.analyses.parts.axial import (
    STRIDE,
    AxialLoad,
    bent_control,
    buckling_load,
    hinge_control,
    loaded_member,
    record,
)
from fe_confined.analyses.parts.loops import WORTH_IT
from fe_confined.analyses.parts.rising import RisingLoad
from fe_confined.analyses.parts.second_order import LEAST_KEPT, is_pressed, of_short_column
from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.fibres.limits import Limit
from fe_confined.fibres.member import Member, rising
from fe_confined.inputs.quantities import Coordinate
from fe_confined.inputs.spec import adjusted
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.law import Law
from fe_confined.results.chart import Line, Panel
from fe_confined.results.record import Record
from fe_confined.specimen.linking import elastic_bars
from fe_confined.specimen.settings import Analysis
from fe_confined.specimen.specimen import Specimen

if TYPE_CHECKING:
    from fe_confined.bricks.analysis import BrickAnalysis

_MOST_HINGES = 6
_EARLY_PEAK = 16  # steps, within which they are too long to find it
_FAILURES = "not_converged", "unstable"
_POPKOVS_CURVATURE = 4.5e-5  # per mm; Popkov's condition 16


class Eccentric(AxialLoad, RisingLoad):
    """A rising load, to failure or to `axial`.

    `eccentricity` is that at both ends, unless `bottom_eccentricity` is given.
    """

    kind, models = "eccentric", ("brick", "section", "beam")
    mirrored = reports_readings = True
    options = AxialLoad.options + tuple(
        f"analysis.{key}" for key in ("method", "bar_stresses", "curvature_condition")
    )

    bottom_eccentricity: tuple[Coordinate, Coordinate] | None = None

    @property
    def ends(self) -> tuple[tuple[float, float], tuple[float, float]]:
        return self.bottom_eccentricity or self.eccentricity, self.eccentricity

    @property
    def suits_bricks(self) -> bool:
        return self.ends[0] == self.ends[1]

    def check(self, analysis: Analysis, materials: Mapping[str, Law]) -> None:
        super().check(analysis, materials)
        if not self.suits_bricks and analysis.model != "beam":
            raise InputError('needs a [column], and model = "beam"', "load.bottom_eccentricity")
        by_blocks = analysis.method == "limit_equilibrium"
        if by_blocks and (analysis.model != "section" or analysis.second_order or analysis.linear):
            problem = 'needs model = "section", in first order and not linear'
            raise InputError(problem, "analysis.method")
        if analysis.bar_stresses and not by_blocks:
            raise InputError('needs method = "limit_equilibrium"', "analysis.bar_stresses")
        in_fibres = analysis.model != "brick" and not by_blocks
        if analysis.curvature_condition and not (in_fibres and elastic_bars(materials)):
            problem = "needs a section or a beam, and hardening bars that buckle"
            raise InputError(problem, "analysis.curvature_condition")

    def brick_analysis(self, case: Specimen, warnings: list[str]) -> "BrickAnalysis":
        from fe_confined.bricks.models import half_column

        return half_column(case, self.axial)

    def run(self, case: Specimen, result: Record, on_step: OnStep) -> None:
        super().run(case, result, on_step)
        if case.analysis.model == "brick":
            self._cross_check(case, result, "beam")
        elif case.analysis.method == "limit_equilibrium":
            self._cross_check(case, result, "section")

    def run_in_fibres(self, case: Specimen, result: Record) -> None:
        if case.analysis.method == "limit_equilibrium":
            stress_blocks.run(case, self.eccentricity, result)
            return
        outcome = to_failure(case, self)
        if case.analysis.curvature_condition:
            bars = case.materials | elastic_bars(case.materials)
            elastic = to_failure(adjusted(case, materials=bars, column=case.column), self)
            holds = _curvature_at_peak(elastic.member) >= _POPKOVS_CURVATURE
            outcome, result.details["bars_elastic_to_cap"] = elastic if holds else outcome, holds
        record(case.bowed(outcome.bow), self, result, *outcome[:3])

    def _cross_check(self, case: Specimen, result: Record, model: str) -> None:
        """A fibre model takes milliseconds, and shows when another's assumptions set the load."""
        if not result.converged or result.stop_reason == "target_load":
            return
        found = disagreement.run_twin(result, lambda: disagreement.fibre_twin(case, model))
        if not found:
            return
        twin, other = found
        if other.converged and other.peak_load_N > 0:
            result.details["fibre_model_load_N"] = other.peak_load_N
            result.warnings.extend(disagreement.against_fibres(case, result, twin, other))

    def warnings_before(self, case: Specimen) -> Iterator[str]:
        yield from cautions.of_small_load(case, self.axial)
        yield from super().warnings_before(case)

    def warnings_after(self, case: Specimen, result: Record) -> Iterator[str]:
        yield from super().warnings_after(case, result)
        if result.steps:
            yield from _of_early_end(case, result)
            yield from _of_linear_run(case, result)
            yield from self._of_its_deflection(case, result)

    def _of_its_deflection(self, case: Specimen, result: Record) -> Iterator[str]:
        def peak(second_order: bool, load: Eccentric = self) -> float:
            twin = disagreement.fibre_twin(case, "beam", second_order)
            return to_failure(twin, load).member.peak_factor

        def share_kept() -> float:
            is_alike = case.analysis.model != "brick" and not case.analysis.curvature_condition
            first = result.peak_load_N if is_alike else peak(False)
            if not is_pressed(case, first):
                return 1.0
            enough = self.replaced(axial=1.001 * LEAST_KEPT * first)  # it need go no further
            return peak(True, enough) / first

        if case.column and not case.column.locked_cap and "min_strain" in result.history:
            low, high = (
                result.history[f"{x}_strain"][result.peak_step - 1] for x in ("min", "max")
            )
            yield from of_short_column(case, max(-low, (high - low) / 2), share_kept)

    @classmethod
    def curve_of(cls, result: Record) -> tuple[str, ...]:
        by_blocks = result.inputs["analysis"]["method"] == "limit_equilibrium"
        return () if by_blocks else super().curve_of(result)

    @classmethod
    def panels(cls, result: Record) -> list[Panel]:
        if cls.curve_of(result):
            return super().panels(result)
        label, load = result.shown("load_N")
        return [Panel("Limit equilibrium", label, [Line(0.0, load, style="bar")])]


class Outcome(NamedTuple):
    member: Member  # at the end of its run
    sway: Floats
    stop: str
    bow: Floats


def to_failure(case: Specimen, load: Eccentric) -> Outcome:
    """With the bow that gives the lowest peak. Of two that reach the target, the first counts."""
    first, *others = (
        Outcome(*_with_its_bow(case.bowed(bow), load), bow)
        for bow in case.bows(load.larger_eccentricity)
    )
    lower = [x for x in others if x.member.peak_factor < (1 - 1e-6) * first.member.peak_factor]
    return min(lower, key=lambda x: x.member.peak_factor, default=first)


def _with_its_bow(case: Specimen, load: Eccentric) -> tuple[Member, Floats, str]:
    """Cracking can make a sharp and early peak, and so can buckling."""
    stride = STRIDE / 8 if case.composite.may_crack else STRIDE
    found = _in_strides(case, load, stride)
    for shorter in stride / 8, stride / 64:
        loads = found[0].states[:, -1]
        if found[2] == "target_load" or not len(loads) or loads.argmax() >= _EARLY_PEAK:
            break
        finer = _in_strides(case, load, shorter)
        if finer[2] == "not_converged" or finer[0].peak_factor < WORTH_IT * loads.max():
            break
        found = finer
    return found


def _in_strides(case: Specimen, load: Eccentric, stride: float) -> tuple[Member, Floats, str]:
    if not load.suits_bricks:
        return _with_unequal_ends(case, load, stride)
    member, sway, stop = _run(case, load, stride)
    if case.defaults.worst_bow and case.bow.any():  # one of its bows bends it the weakest way
        return member, sway, stop
    if critical := buckling_load(member, case, load):
        member, sway, stop = _run(case, load, stride, target=critical)
        stop = stop.replace("target_load", "buckling")
    return member, sway, stop


def _run(
    case: Specimen,
    load: Eccentric,
    stride: float,
    hinge_height: float | None = None,
    target: float | None = None,
) -> tuple[Member, Floats, str]:
    """Unequal bars can bend a column away from a load that is near its centroid. The loaded side
    then unloads at the peak, so the run is repeated under the strain of the other.
    """
    member, sway = loaded_member(case, load, hinge_height)
    if (stop := member.shrink()) != "finished":
        return member, sway, stop
    again, control, target = member.copy(), hinge_control(member, case, load), target or load.axial
    stop = _squeeze(member, case, control, stride, target)
    if stop in _FAILURES and not np.allclose(other := bent_control(member), control):
        end = _squeeze(again, case, other, stride, target)
        if end not in _FAILURES and again.peak_factor > 0.995 * member.peak_factor:
            return again, sway, end
    return member, sway, stop


def _with_unequal_ends(
    case: Specimen, load: Eccentric, stride: float
) -> tuple[Member, Floats, str]:
    """The hinge starts at the larger end, and moves to where a run strains the column most."""
    assert case.column
    if case.column.supports != "pinned":
        raise InputError("needs a pinned column; remove it", "load.bottom_eccentricity")
    height = case.column.length * (load.larger_eccentricity == load.eccentricity)
    corners = np.insert(case.composite.corners(core=False), 0, 1.0, axis=1)
    for _ in range(_MOST_HINGES):
        member, sway, stop = _run(case, load, stride, height)
        if not (member.span and len(member.states)):
            break
        at_peak = member.deformations(member.states)[member.states[:, -1].argmax()]
        strains = (at_peak @ corners.T).max(axis=1)
        if strains.max() <= 1.02 * strains[0]:
            break
        height = float(member.span.places[strains.argmax()])
    # Past the peak the failure may move on to another station, where the hinge cannot hold it.
    has_peaked = len(member.states) and member.states[:, -1].argmax() < len(member.states) - 1
    return member, sway, "unstable" if has_peaked and stop == "not_converged" else stop


def _curvature_at_peak(member: Member) -> float:
    if not len(member.states):
        return 0.0
    return math.hypot(*member.deformations(member.states)[member.states[:, -1].argmax(), 0, 1:])


def _squeeze(
    member: Member, case: Specimen, control: Floats, stride: float, target: float | None
) -> str:
    limits = member.limits()
    if target:
        limits.append(Limit("target_load", member.factor[None], target))
    cracks = member.composite.may_crack
    targets = rising(control @ member.state, 0.04, stride)
    # After cracking, bars may carry far more than the load fell to.
    least = 0.0 if member.composite.is_reinforced and cracks else case.analysis.stop_at_load_ratio
    may_buckle = bool(case.analysis.second_order)
    stop = member.follow(control, targets, limits, least, may_buckle)
    if stop == "load_dropped" and cracks:  # plain concrete can recover, if the load lies inside
        rest, onward = targets[targets > control @ member.state], member.copy()
        onward.follow(control, rest, limits, 0.0, may_buckle)
        if onward.peak_factor > WORTH_IT * member.peak_factor:
            stop = member.follow(control, rest, limits, 0.0, may_buckle)
    loads = member.states[:, -1]
    fallen = len(loads) and loads[-1] <= case.analysis.stop_at_load_ratio * loads.max()
    return "load_dropped" if fallen and stop in (*_FAILURES, "finished") else stop


def _of_early_end(case: Specimen, result: Record) -> Iterator[str]:
    if result.stop_reason != "target_load" and result.peak_load_N < 1e-3 * case.section.area:
        yield "The column carries next to nothing: with no bars or ft, the load must lie inside."
    outer, hasty = case.materials[case.section.material], case.analysis.stop_at_load_ratio > 0.5
    hasty = hasty or (case.analysis.model == "brick" and case.composite.is_reinforced)
    dipped = hasty and result.stop_reason == "load_dropped"
    if dipped and -result.history["min_strain"].min() < 0.8 * getattr(outer, "strain_at_peak", 0):
        yield "The load dipped before any crushing. Lower stop_at_load_ratio to see if it recovers."


def _of_linear_run(case: Specimen, result: Record) -> Iterator[str]:
    concrete = case.materials[case.section.material]
    if case.analysis.linear and isinstance(concrete, AnyConcrete):
        stress = result.frames[-1].cells["principal_stress"][: len(result.grid.bricks)]
        if stress.min() < -0.6 * concrete.fc or stress.max() > max(concrete.ft, 0.01 * concrete.fc):
            yield (
                f"The linear stresses run from {stress.min():.3g} to {stress.max():.3g} MPa, past"
                " 0.6 fc or ft. The real column is softer: set analysis.linear = false."
            )
