"""How a pushed column fails, at what drifts, and how far tests scatter about that."""

from typing import NamedTuple

import numpy as np

from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.lateral import Push
from fe_confined.analyses.parts.losses import Loss, first_fall, loss_along_a_line, loss_in_plan
from fe_confined.analyses.parts.shear import fails_in_shear
from fe_confined.analyses.parts.splices import spliced_share
from fe_confined.analyses.parts.trial_pushes import Movable, loss_by_trials
from fe_confined.analyses.parts.verdict_warnings import Course, verdict_warnings
from fe_confined.arrays import Complexes, Flags, Floats
from fe_confined.fibres.tip import Shear, Strength, is_past_collapse
from fe_confined.kernels.shear import share_at
from fe_confined.results.record import Record
from fe_confined.section.composite import Composite

_CRUSHING = 0.003  # ACI 318
_STRAIGHT = 0.02  # of the furthest drift, by which a path along a line may leave it
_DAMAGE = "spalling", "splice_failure", "web_crushing", "shear_failure", "collapse"
_EVENTS = (
    "first_yield",
    "spalling",
    "splice_failure",
    "web_crushing",
    "shear_failure",
    "peak",
    "strength_loss",
    "collapse",
)


class Pushing(NamedTuple):
    """What a push did to the column. Drifts, forces and moments are (2, step): along and across."""

    cages: tuple[Cage, Cage]  # one and the same, unless it is pushed in two directions
    shear: Shear
    drifts: Floats
    opening: Floats  # (step,): the slip over that at the peak
    is_crushed: Flags  # (step,): whether the hinge has lost the axial load
    forces: Floats
    moments: Floats
    held: Floats  # what a fixed column's base has more than `moments`, and its top less
    unreached: Floats  # (2, n): the drifts that were still to come
    when_new: Movable | None  # the column before the push, if it may be tried
    when_used: Movable | None  # and after it, if it finished

    @property
    def in_plan(self) -> tuple[Complexes, Complexes]:
        """The drifts and the moments. A tip that is free across the push counts along it."""
        parts = np.array([1, 0 if self.cages[0] is self.cages[1] else 1j])
        return parts @ self.drifts, parts @ self.moments

    @property
    def line(self) -> Floats | None:
        """The direction of a history that keeps to one line."""
        if self.cages[0] is self.cages[1]:
            return np.array([1.0, 0.0])
        if not self.cages[0].case.defaults.failures.loss_by_trials:
            return None
        x, y = furthest = self.drifts[:, np.hypot(*self.drifts).argmax()]
        is_straight = abs([-y, x] @ self.drifts).max() < _STRAIGHT * (x * x + y * y)
        return furthest / np.hypot(x, y) if is_straight else None

    def loss(self, damaged: int, falls_at: int | None = None) -> Loss | None:
        """As a drift. A column that falls at a step carries nothing from where it then stands."""
        drifts, moments = self.drifts, self.moments
        if falls_at:
            drifts = np.hstack([drifts[:, :falls_at], drifts[:, falls_at - 1 :], self.unreached])
            moments = np.pad(moments[:, :falls_at], [(0, 0), (0, drifts.shape[1] - falls_at)])
        if not moments.any():
            return None
        if (line := self.line) is not None:
            return loss_along_a_line(line @ drifts, line @ moments)
        return loss_in_plan(drifts, moments, np.array([x.depth for x in self.cages]), damaged)

    @property
    def resists(self) -> Flags:
        """The steps at which the column is pushed, and not held back from falling."""
        return np.asarray((self.forces * self.drifts).sum(axis=0) >= 0)

    @property
    def leans(self) -> Flags:
        """The steps at which it is held back against its axial load, which acts on the drift."""
        axial = self.cages[0].axial + self.shear.collapse.axial_per_push * self.forces[0]
        drift = abs(self.drifts[0]) if self.cages[0] is self.cages[1] else np.hypot(*self.drifts)
        is_felt = bool(self.cages[0].case.analysis.second_order)
        return np.asarray(~self.resists & (axial * drift >= np.hypot(*self.forces)) & is_felt)

    def utilisation(self) -> tuple[float, int]:
        """The shear's highest share of the strength that is left at its step, and that step."""
        opening = self.opening * (self.resists | (self.opening >= 1))
        return share_at(self.shear.cracks, float(opening.max())), int(opening.argmax())

    def nearest_failure(self, step: int | None = None) -> tuple[Cage, Strength, float]:
        """The way in which the shear came nearest to its lasting strength, and that shear.

        That is over the whole history, or at one step of it, counted from 0.
        """
        shear, (along, across) = self.shear, self.forces
        lasting = np.where(along < 0, shear.back.lasting, shear.ahead.lasting)
        used = abs(np.array([along / lasting, across / shear.across.lasting]))
        used *= self.resists
        step = int(np.hypot(*used).argmax()) if step is None else step
        way = int(used[:, step].argmax())
        strength = shear.across if way else shear.back if along[step] < 0 else shear.ahead
        axial = shear.collapse.axial_per_push * along[step] + self.cages[way].axial
        return self.cages[way].under(axial), strength, np.hypot(*used[:, step]) * strength.lasting


def give_verdict(result: Record, pushing: Pushing) -> None:
    (cage, strength, largest), slips = pushing.nearest_failure(), pushing.opening
    case, steps = cage.case, result.details["first_steps"]
    assert case.column
    has_cracks = case.column.shear_failure and not case.analysis.linear
    moved = Push.resultants(result.history)[0]
    in_shear = fails_in_shear(cage, largest, slips.max() >= 1) if has_cracks else False
    if slips.max() >= 1:
        failing = int((slips >= 1).argmax())
        steps["shear_failure" if in_shear else "web_crushing"] = failing + 1
        strength = pushing.nearest_failure(failing)[1]
    along, across = pushing.drifts
    is_past = is_past_collapse(pushing.shear.collapse, along, across, pushing.forces[0])
    fallen = (np.maximum.accumulate(slips > 1) & is_past) | pushing.is_crushed
    if fallen.any() or result.stop_reason in ("axial_failure", "unstable"):
        steps["collapse"] = int(fallen.argmax()) + 1 if fallen.any() else result.steps
    # An event in a cycle counts at the furthest drift so far.
    reached = np.maximum.accumulate(abs(moved)) / case.column.drift_length
    drifts = {name: float(reached[x - 1]) for name, x in steps.items()}
    drifts["peak"] = float(reached[result.peak_step - 1])
    signs = _DAMAGE + ("cracking",) * _relies_on_tension(case.composite)
    damaged, harmed = (_first_damage(result, cage, x) for x in (signs, (*signs, "first_yield")))
    loss, hidden = _strength_loss(pushing, damaged, harmed, steps.get("collapse"))
    if loss:
        steps["strength_loss"] = loss.step
        drifts["strength_loss"] = loss.displacement
    elif "collapse" in steps:
        drifts["strength_loss"] = drifts["collapse"]
    if drifts["peak"] > (limit := drifts.get("strength_loss", np.inf)):
        # It comes after a far push the other way, or else differs only by rounding.
        own = float(abs(moved[result.peak_step - 1])) / case.column.drift_length
        drifts["peak"] = limit if np.isclose(own, limit) else own

    strengths = strength.lasting + strength.fading, strength.lasting
    mode, scatter = _mode(steps, in_shear), case.defaults.scatter
    lost = drifts.get("strength_loss")
    result.details["verdict"] = {
        "failure_mode": mode,
        "drifts": {name: drifts.get(name) for name in _EVENTS},
        "peak_load_range_N": [x * result.peak_load_N for x in scatter.peak(mode)],
        "strength_loss_drift_range": lost and [x * lost for x in scatter.loss_drift],
        "range_share": scatter.share,
    }
    used, nearest = pushing.utilisation() if has_cracks else (0.0, 0)
    if has_cracks:
        names = "shear_strength_N", "faded_shear_strength_N", "shear_utilisation"
        result.details["verdict"] |= dict(zip(names, map(float, (*strengths, used)), strict=True))
    if mode is None:  # it has not reached its strength
        result.details["verdict"]["peak_load_range_N"] = None
    leans = pushing.leans & (abs(moved) == np.maximum.accumulate(abs(moved)))
    # A dip at cracking, which the bars then make up for, is no fall.
    fall = _first_fall(pushing, _first_damage(result, cage, (*_DAMAGE, "first_yield")))
    course = Course(reached, is_past, leans, used, nearest, fall, hidden)
    result.warnings += verdict_warnings(result, pushing.cages, cage, course)


def _strength_loss(
    pushing: Pushing, damaged: int, harmed: int, fall: int | None
) -> tuple[Loss | None, Loss | None]:
    """The verdict's, and where its loops show none, one that a further push would show."""
    new, rules = pushing.when_new, pushing.cages[0].case.defaults.failures
    if new and rules.loss_by_trials and pushing.line is None:
        return loss_by_trials(new, *pushing.in_plan, harmed, fall, pushing.when_used), None
    loss = pushing.loss(damaged)
    if fall and rules.counts_the_rest:
        earlier = loss if loss and loss.step <= fall else None
        loss = min(filter(None, [earlier, pushing.loss(damaged, fall)]), default=None)
    if loss or fall or not new:
        return loss, None
    return None, loss_by_trials(new, *pushing.in_plan, harmed, fall, pushing.when_used)


def _first_fall(pushing: Pushing, start: int) -> int | None:
    """Of either hinge, in a push along a line."""
    if (line := pushing.line) is None:
        return None
    hinges = (line @ (pushing.moments + x * pushing.held) for x in (1, -1))
    falls = (first_fall(line @ pushing.drifts, moments, start) for moments in hinges)
    return min((x for x in falls if x is not None), default=None)


def _first_damage(result: Record, cage: Cage, signs: tuple[str, ...]) -> int:
    """Its step, counted from 0, or else the number of steps."""
    if spliced_share(cage) < 1:
        return 0
    steps = result.details["first_steps"]
    crushed = np.flatnonzero(result.history["min_strain"] < -_CRUSHING)[:1].tolist()
    return int(min([*crushed, *(steps[x] - 1 for x in signs if x in steps), result.steps]))


def _relies_on_tension(composite: Composite) -> bool:
    """Whether its bars are too few to take over the force that cracks its concrete."""
    pairs = zip(composite.laws, composite.groups, strict=False)
    cracking = sum(getattr(law, "ft", 0.0) * group.areas.sum() for law, group in pairs)
    return bool(cracking > sum(x.area * getattr(x.law, "fy", 0.0) for x in composite.bars))


def _mode(steps: dict[str, int], in_shear: bool) -> str | None:
    """None where the history is too short to tell."""
    # The load falls as the cracks fail, so a bar that yields in the same step does so before them.
    if "shear_failure" in steps and steps["shear_failure"] < steps.get("first_yield", np.inf):
        return "shear"
    if not steps.keys() & {"first_yield", "spalling", "strength_loss", "collapse"}:
        return None
    return "flexure-shear" if in_shear else "flexure"
