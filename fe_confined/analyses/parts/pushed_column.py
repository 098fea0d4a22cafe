"""A beam-column under its axial load, and its history as it is pushed sideways."""

import copy
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np

from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.crushed_hinge import (
    collapse_limit,
    is_crushed_through,
    is_past_its_limit,
)
from fe_confined.analyses.parts.energy import totals
from fe_confined.analyses.parts.failures import failure_warnings
from fe_confined.analyses.parts.flexure import failing_section
from fe_confined.analyses.parts.lateral import Push
from fe_confined.analyses.parts.loops import work_done
from fe_confined.analyses.parts.paths import Path
from fe_confined.analyses.parts.shear_springs import (
    NO_COLLAPSE,
    in_units_of,
    no_shear_failure,
    shear_of,
)
from fe_confined.analyses.parts.span import shear_flexibility, span_of
from fe_confined.analyses.parts.splices import first_splice_failure, without_splices
from fe_confined.analyses.parts.two_ways import leading_direction, of_one_hinge
from fe_confined.analyses.parts.unlike_ends import is_run_whole
from fe_confined.analyses.parts.verdict import Pushing, give_verdict
from fe_confined.arrays import Complexes, Floats
from fe_confined.errors import InputError
from fe_confined.fibres.events import first_steps
from fe_confined.fibres.limits import Limit
from fe_confined.fibres.member import Member
from fe_confined.fibres.recording import above_capacity, finish, preload
from fe_confined.fibres.span import with_both_ends
from fe_confined.fibres.tip import MEMORY_SIZE, ONE_WAY, TWO_WAYS, Shear, Tip
from fe_confined.kernels.batch import flatten
from fe_confined.results.record import History, Record
from fe_confined.section.composite import axes_along
from fe_confined.specimen.specimen import Specimen

_NAMES = {
    "cantilever": ("Base section", "Column"),
    "fixed": ("Base section", "Lower half"),
    "pinned": ("Mid-height section", "Upper half"),
}
_LEAST_FLEXIBILITY = 1e-4  # of the bending's, through which the tip is held across the push


class PushedColumn:
    """The cantilever that stands for the column, with its shear as the load factor.

    A fixed column with unlike ends has both its halves, and the cantilever is their mean.
    """

    def __init__(self, case: Specimen, load: Push, two_ways: Path | None = None) -> None:
        """`two_ways` is the path of a push in two directions."""
        assert case.column
        self._case, self._load, self._column = case, load, case.column
        self._two_ways = two_ways is not None
        self._may_fail = bool(case.column.shear_failure or case.column.flexural_failure)
        stops = case.column.stop_at_collapse
        self._stops_at_collapse = load.stops_at_collapse if stops is None else stops
        x, y = self._direction = leading_direction(case, load, two_ways)
        self._to_load = np.round(axes_along(load.direction) @ axes_along((x, y)).T, 14)
        self.span, self._cage = span_of(case, (x, y), load.axial), Cage(case, (x, y), load.axial)
        self._across = Cage(case, (-y, x), load.axial) if two_ways else self._cage
        self._axial_per_shear = (load.axial_per_load or 0.0) * self._column.load_per_shear
        self._is_whole = is_run_whole(case)
        self.member = self._loaded_member()
        if self._column.braced and self.member.width > 2:
            raise InputError("needs a push in a plane of symmetry; remove it", "column.braced")
        self.warnings = list(self._of_stability())
        if two_ways:
            self.warnings += of_one_hinge(self._cage, self._across, load, two_ways)
        self._first = len(self.member.states)
        self._shear = self._attach_tip()
        is_tried = self._may_fail and load.is_tried and not case.analysis.linear
        self._when_new = self._copy() if is_tried else None

    def _copy(self) -> Self:
        other = copy.copy(self)
        other.member = self.member.copy()
        return other

    def _loaded_member(self) -> Member:
        case, load, span = self._case, self._load, self.span
        composite, (hinge, *_) = case.composite, span.lengths
        if self._column.flexural_failure and not case.analysis.linear:
            composite = failing_section(self._cage, hinge + span.penetration)
        if self._two_ways and not span.shear_flexibility:
            stiffness = composite.outer.initial_modulus * composite.second_moment(self._direction)
            least = _LEAST_FLEXIBILITY * span.length**2 / (3 * stiffness)
            span = self.span = replace(span, shear_flexibility=least)
        extras = TWO_WAYS if self._two_ways else ONE_WAY * bool(self._column.shear_failure)
        whole = self._whole_span = with_both_ends(span) if self._is_whole else span
        above, lap = None, self._column.splice_length
        if lap and case.defaults.failures.splices_wear:
            lapped = max(int((span.places < lap).sum()), 1)
            above = (lapped, without_splices(composite)) if lapped < len(whole.places) else None
        member = Member(
            composite, self._direction, whole, not self._two_ways, extras=extras, above=above
        )
        levers = span.length - whole.places
        bent = self._tip_deflections - whole.deflections(whole.places)
        sway = np.column_stack([bent, span.shear_flexibility * levers])
        sway *= bool(case.analysis.second_order)
        _carry(member, load.axial, sway * np.append(np.ones(member.count), 0.0))
        scaled = np.outer(levers, [0, 1, 0]) + np.array([self._axial_per_shear, 0, 0])
        member.load(np.array([load.axial, 0.0, 0.0]), scaled, sway)
        return member

    @property
    def _tip_deflections(self) -> Floats:
        """Of the cantilever, from a unit curvature of each station."""
        whole = self._whole_span
        return np.asarray(whole.deflections(whole.edges[-1:])[0] * self.span.length / whole.length)

    def _attach_tip(self) -> Shear:
        """Set the rows that give the tip's movement and forces, and let its cracks act."""
        member, span, length = self.member, self._whole_span, self.span.length
        tip, first = self._tip_deflections, member.count * member.width
        unknown = np.eye(len(member.state))
        self._forces, self._slips = np.zeros((2, 2, len(unknown)))
        ways = 2 if self._two_ways else member.tip.extras
        self._slips[:ways], self._forces[0] = unknown[first : first + ways], member.factor
        bent = np.array([member.row(0.0, tip), member.row(0.0, 0.0, tip)])
        flexibility = np.full((2, 1), span.shear_flexibility)
        if self._two_ways:  # the footing of an oblong section turns more easily one way
            flexibility[1] = shear_flexibility(self._case, self._across.direction) or flexibility[0]
            member.state[-2] = bent[1] @ member.state / length
            gap = unknown[-2] - bent[1] / length - self._slips[1]
            self._forces[1] = gap / flexibility[1]
        self._slopes = self._slips + flexibility * self._forces
        self._tip = bent + length * self._slopes
        self._start = self._tip @ member.state

        units, size = member.scales
        shear = no_shear_failure(units[-1])
        if self._column.shear_failure and not self._case.analysis.linear:
            shear = shear_of(self._cage, self._across, self._axial_per_shear)
        scaled = in_units_of(shear, units[-1])
        if not self._stops_at_collapse:
            scaled = scaled._replace(collapse=NO_COLLAPSE)
        member.tip = Tip(
            extras=member.tip.extras,
            is_pushed=int(member.tip.extras > 0),
            shear=np.fromiter(flatten(scaled), float),
            memory=np.zeros(MEMORY_SIZE),
            drift_row=np.append(self._tip[0] * units, -self._start[0]) / length,
            across_row=self._forces[1] * units / units[-1],
            leaning=(length - span.places) / size * bool(self._case.analysis.second_order),
            across=np.append([self._start[1] / length] * 2, flexibility[1] * units[-1]),
        )
        return shear

    def push(
        self,
        displacements: Floats,
        limits: list[Limit],
        least_share: float = 0.0,
        across: Floats | None = None,
    ) -> str:
        """To these displacements along the load's own direction, and across it."""
        if across is not None:
            displacements, across = self._to_load.T @ np.array([displacements, across])
            across = (self._start[1] + across / self._column.moved_per_tip) / self.span.length
        targets = self._start[0] + displacements / self._column.moved_per_tip
        if self._may_fail and self._stops_at_collapse:
            limits = [*limits, collapse_limit(self.member)]
        stop = self.member.follow(self._tip[0], targets, limits, least_share, across=across)
        return "unstable" if stop == "not_converged" and is_crushed_through(self.member) else stop

    def moved(self, drifts: Complexes) -> tuple[Self, Complexes]:
        """A copy that has gone through these drifts, and its moment at each one that it reached."""
        if not len(drifts):
            return self, drifts
        trial, length = self._copy(), self._column.drift_length
        along, across = self._to_load @ [drifts.real, drifts.imag] * length
        stop = trial.push(along, [], across=across if self._two_ways else None)
        reached = trial.states[len(self.states) : None if stop == "finished" else -1]
        moments = self._statics(reached)[2]
        return trial, moments[0] + 1j * moments[1] * self._two_ways

    @property
    def states(self) -> Floats:
        return self.member.states[self._first :]

    @property
    def force(self) -> Floats:
        """The shear at each step; in two directions, its resultant."""
        along, across = self._forces @ self.states.T
        return np.asarray(np.hypot(along, across) if self._two_ways else along)

    @property
    def opening(self) -> Floats:
        """The slip of the diagonal cracks at each step, over that at their peak."""
        peaks = [[self._shear.cracks.peak_slip], [self._shear.cracks.peak_across]]
        return np.asarray(np.hypot(*self._slips @ self.states.T / peaks))

    @property
    def cracking_step(self) -> int | None:
        """Counted from 0."""
        can_crack = any(getattr(x, "ft", 0.0) for x in self._case.composite.laws)
        step = first_steps(self.member, self.states).get("cracking") if can_crack else None
        return None if step is None or self._case.analysis.linear else step - 1

    def steps_to_recover(self, displacements: Floats, least_share: float) -> int:
        """Of these further ones, until the shear is back at a share of its peak; 0 if it never is.

        The load dips as each section cracks, until its bars take over. A copy looks ahead.
        """
        if self.cracking_step is None or not len(displacements):
            return 0
        ahead = self._copy()
        ahead.push(displacements, self.member.limits())
        is_back = ahead.force[len(self.states) :] >= least_share * self.force.max()
        return int(is_back.argmax()) + 1 if is_back.any() else 0

    def record(
        self,
        result: Record,
        stop: str,
        more: History | None = None,
        unreached: Floats | None = None,
    ) -> None:
        """Fill in the result. `more` has further columns for its history, and `unreached` the
        displacements along and across the push that were still to come.
        """
        span, states, column = self.span, self.states, self._column
        history = self.history() | (more or {})
        names = _NAMES["cantilever" if self._is_whole else column.supports]
        finish(result, self.member, stop, history, names, None, self._slopes)
        result.details |= {
            "hinge_length_mm": float(span.edges[1]),
            "critical_height_mm": float(span.places[0]),
            "strain_penetration_mm": span.penetration,
        }
        result.warnings += self.warnings
        if stop == "unstable":
            result.warnings.append(
                "The column collapsed, or snapped, before the end of its history."
            )
        cages, (moved, shear, moment, _) = (self._cage, self._across), self._statics(states)
        held = self.member.top_moments(states) if self._is_whole else 0 * moment
        if result.steps:
            result.details |= totals(self._case, self._load.axial, history)
            if self._is_whole:
                top = moment - held
                most = (np.hypot(*top) if self._two_ways else abs(top[0])).max()
                result.details["peak_moment_Nmm"] = max(
                    result.details["peak_moment_Nmm"], float(most)
                )
            result.details["first_steps"] = self._first_steps()
        result.warnings += failure_warnings(cages, shear, self._load, self.member, history)
        if result.steps and self._may_fail:
            rest = np.empty((2, 0)) if unreached is None else self._to_load.T @ unreached
            rest = rest / column.drift_length
            crushed = is_past_its_limit(self.member, states)
            found = moved / span.length, self.opening, crushed, shear, moment, held, rest
            tried = self._when_new, self if stop == "finished" else None
            give_verdict(result, Pushing(cages, self._shear, *found, *tried))

    def _first_steps(self) -> dict[str, int]:
        steps = first_steps(self.member, self.states)
        if self._column.splice_length and (row := first_splice_failure(self.member)) is not None:
            steps["splice_failure"] = max(row - self._first, 0) + 1
        return steps

    def _statics(self, states: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The tip's movement, the shear and its moment, each (2, step), and the axial load."""
        tip, shear = self._tip @ states.T, self._forces @ states.T
        axial = self._load.axial + self._axial_per_shear * shear[0]
        moment = shear * self.span.length + axial * tip * bool(self._case.analysis.second_order)
        return tip - self._start[:, None], shear, moment, axial

    def history(self) -> History:
        states, column, to_load = self.states, self._column, self._to_load
        tip, shear, moment, axial = self._statics(states)
        moved = to_load @ tip * column.moved_per_tip
        force, bends = to_load @ shear * column.load_per_shear, self.member.width - 1
        own = {
            "curvature_per_mm": states[:, 1 : 1 + bends] @ to_load[0, :bends],
            "work_Nmm": work_done(moved[0], force[0]) + work_done(moved[1], force[1]),
        }
        if column.shear_failure:
            own["shear_slip_mm"] = states @ (to_load[0] @ self._slips) * column.drift_length
        if self._is_whole:
            held = self.member.top_moments(states)
            own["top_moment_Nmm"], moment = to_load[0] @ (moment - held), moment + held
        return self._load.columns(moved, force, to_load @ moment, axial, own, self._two_ways)

    def _of_stability(self) -> Iterator[str]:
        case, load, per_stiffness = self._case, self._load, (math.pi / (2 * self.span.length)) ** 2
        if not (case.analysis.second_order and load.axial > 0):
            return
        if load.axial >= (euler := per_stiffness * self.member.tangents[-1, 1, 1]):
            problem = f"{load.axial:g} N buckles the column, at about {euler:.4g} N; lower it"
            raise InputError(problem, "load.axial")
        if self._column.braced:
            return
        unfolded = Member(case.composite, self._direction, may_fold=False)
        _carry(unfolded, load.axial)
        weakest = per_stiffness * np.linalg.eigvalsh(unfolded.tangents[-1, 1:, 1:])[0]
        if load.axial >= weakest:
            braced = "Unless it is braced across the push"
            yield f"{braced}, the column buckles at about {weakest:.4g} N."


def _carry(member: Member, axial: float, sway: Floats | None = None) -> None:
    if (carried := preload(member, axial, sway)) is not None:
        raise above_capacity(axial, carried)
