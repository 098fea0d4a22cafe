"""What the section and beam analyses share."""

import math
from functools import partial
from typing import Any

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.fibres.cracking import follow_through_cracks
from fe_confined.fibres.fields import MemberFields
from fe_confined.fibres.limits import Limit
from fe_confined.fibres.member import Member, rising
from fe_confined.materials.law import shrinkage_of
from fe_confined.results.record import Record

_MOST_FRAMES = 150


def preload(
    member: Member, axial: float, sway: Floats | None = None, offset: float = 0.0
) -> float | None:
    """Shrink the member and apply a constant axial load. If it fails, gives the most it carried.

    `offset` is the load's eccentricity along the member's direction.
    """
    sign = math.copysign(1.0, axial)
    member.load(np.zeros(3), sign * np.array([1.0, offset, 0.0]), sway)
    stop = member.shrink()
    if axial and stop == "finished":
        control = member.row(sign, sign * offset)
        limits = [Limit("target_load", member.factor[None], abs(axial)), *member.limits()]
        targets = rising(control @ member.state, 0.1, 5e-5)
        follow = partial(follow_through_cracks, member) if axial < 0 else member.follow
        stop = follow(control, targets, limits)
    if stop == ("target_load" if axial else "finished"):
        return None
    return member.peak_factor


def above_capacity(axial: float, capacity: float) -> InputError:
    sense = "tension" if axial < 0 else "compression"
    problem = f"{abs(axial):g} N is above the capacity in {sense}, about {capacity:.4g} N"
    return InputError(f"{problem}; lower it", "load.axial")


def hinge_strains(member: Member, states: Floats) -> list[Floats]:
    """(step, corner) of each hinge's core, tension-positive and net of shrinkage."""
    composite = member.composite
    hinges = member.at_each_hinge(member.outermost(composite.corners(core=True)))
    return [shrinkage_of(composite.inmost) - states @ rows.T for rows in hinges]


def strain_columns(member: Member, states: Floats) -> dict[str, Floats]:
    strains = np.hstack(hinge_strains(member, states))
    return {"min_strain": strains.min(axis=1), "max_strain": strains.max(axis=1)}


def neutral_axis(deformation: Floats) -> dict[str, Any] | None:
    """The line of zero strain: its angle from x, and how far behind the centroid it lies."""
    mean, x, y = deformation
    if math.hypot(x, y) < 1e-12:
        return None
    return {
        "angle_deg": math.degrees(math.atan2(-x, y)),
        "offset_mm": float(mean / math.hypot(x, y)),
    }


def finish(
    result: Record,
    member: Member,
    stop: str,
    history: dict[str, Floats],
    names: tuple[str, str],
    load_point: tuple[float, float] | None = None,
    shear_rows: Floats | None = None,
) -> None:
    """Fill in the result. The history's rows are the member's last steps.

    `shear_rows` give the slopes from shear, along and across the member's direction.
    """
    count = len(next(iter(history.values())))
    before = len(member.states) - count
    result.history = {
        "step": np.arange(1, count + 1),
        **history,
        **strain_columns(member, member.states[before:]),
    }
    result.elements = member.count * (
        len(member.composite.fibres.areas) + len(member.composite.bars)
    )
    result.dofs, result.iterations = len(member.state), member.evaluations
    if stop == "not_converged":
        result.stop(
            stop,
            f"Step {count + 1} failed: no equilibrium was found, even in a 64th of it. The"
            " section may have lost the strength to carry its axial load.",
        )
    else:
        result.stop(stop)
    shear_rows = np.zeros((2, len(member.state))) if shear_rows is None else shear_rows
    (path, rows), steps = member.whole_path(), _frame_steps(result, member.span is not None)
    result.make_fields = MemberFields(
        member.sections,
        member.span,
        member.strength,
        member.deformations(path),
        path @ shear_rows.T @ member.axes,
        steps,
        [int(rows[before + step - 1]) for step in steps],
        load_point,
        names,
    )


def _frame_steps(result: Record, series: bool) -> list[int]:
    """The peak and the end; for a beam every step, or of a long history the turns and some more."""
    if not result.steps:
        return []
    chosen = {result.peak_step, result.steps}
    if series:
        moves = np.diff(result.history.get("displacement_mm", result.history["load_N"]))
        turns = np.flatnonzero(moves[1:] * moves[:-1] < 0) + 2
        for steps in (turns, np.arange(1, result.steps + 1)):
            chosen.update(steps[:: math.ceil(len(steps) / _MOST_FRAMES) or 1].tolist())
    return sorted(chosen)
