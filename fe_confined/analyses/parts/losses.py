"""Where a history of pushes has cost a column a fifth of its strength."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fe_confined.analyses.parts.loops import ROUNDING, turns
from fe_confined.arrays import Flags, Floats

KEPT, _ALIKE, LEAST = 0.8, 0.7, 0.1  # of a peak moment
_FAR = 0.5  # of the furthest push so far
_SAME_SIZE, _LEAST_CYCLE = 1.02, 0.1  # of a push, and of the furthest
_TOWARDS = 0.5  # the cosine of the widest angle between a push and a side that it counts for


class Loss(NamedTuple):
    displacement: float  # a magnitude
    step: int  # the last with four fifths of the strength there, counted from 1


class _Side(NamedTuple):
    """The displacement and the moment are positive towards it."""

    moved: Floats
    moment: Floats
    may_show_it: Flags  # the steps at which a turn can show a loss


def strength_loss(moved: Floats, moment: Floats) -> Loss | None:
    """As tests are scored: every turn counts, but no side with under 70 % of the other's peak."""
    sides = (x for x in (1, -1) if (x * moment).max() >= _ALIKE * abs(moment).max())
    every = np.ones(len(moved), bool)
    return min(filter(None, (_loss(x * moved, x * moment, every) for x in sides)), default=None)


def loss_along_a_line(moved: Floats, moment: Floats) -> Loss | None:
    is_far = _is_far(abs(moved))
    sides = [_Side(x * moved, x * moment, is_far) for x in (1, -1)]
    return min(_losses(sides, abs(moved), _loss_at_any_turn), default=None)


def first_fall(moved: Floats, moment: Floats, start: int) -> int | None:
    """The first step from `start` that goes further than any before it with under 80 % of its
    side's moment so far, and gains no more. Both count from 0. A later push may make up for it.
    """
    falls = []
    for way, own in (moved, moment), (-moved, -moment):
        before = np.maximum.accumulate(np.append(0.0, way[:-1]))
        is_new = (way > before + ROUNDING * abs(moved).max()) & _is_far(abs(moved))
        is_low = (own < KEPT * np.maximum.accumulate(own)) & (np.diff(own, append=-np.inf) <= 0)
        falls += (start + np.flatnonzero((is_new & is_low)[start:])[:1]).tolist()
    return min(falls, default=None)


def loss_in_plan(moved: Floats, moment: Floats, depths: Floats, damaged: int = 0) -> Loss | None:
    """Of displacements and moments (2, step) along two axes, with the section's depth along each.

    Ours, for recipes with no trial pushes: a side holds while its own part of the moment does, or
    the resultant of the pushes towards it. The part alone falls as the force turns, and the
    resultant as a stronger axis is unloaded. Scaled by the depths, a section is about as strong and
    as ductile each way. `damaged` is the first step, counted from 0, from which a falling resultant
    shows more than a turning force.
    """
    strained, bent = moved * depths[:, None], moment / depths[:, None]
    reach, distance, resultant = (np.hypot(*x) for x in (strained, moved, bent))
    is_far, sides = _is_far(reach) | _is_far(distance), []
    for part, own in zip([*strained, *-strained], [*bent, *-bent], strict=True):
        is_towards = part >= _TOWARDS * reach
        whole = resultant * is_towards * (own > 0)
        alike = whole * own.max() / whole.max() if whole.any() else whole
        sides.append(_Side(part, np.maximum(own, alike), is_far & is_towards))
    furthest = _in_the_furthest_push(reach, resultant, distance, damaged)
    return min([*_losses(sides, distance, _loss), *furthest], default=None)


def _in_the_furthest_push(
    reach: Floats, resultant: Floats, distance: Floats, damaged: int
) -> Iterator[Loss]:
    """One that turns a corner hides its loss from both axes. It counts beyond all earlier ones."""
    steps, end = np.arange(len(reach)), reach.argmax()
    start = np.flatnonzero(np.diff(reach[: end + 1], prepend=np.inf) < 0)[-1]
    own, has_begun = np.clip(steps, start, end), steps >= start
    side = _Side(reach[own], resultant[own] * has_begun, has_begun)
    for loss in _losses([side], distance, _loss):
        if damaged <= end and reach[loss.step - 1] > reach[:start].max(initial=0.0):
            yield max(loss, Loss(float(distance[damaged]), damaged + 1))


def _is_far(distance: Floats) -> Flags:
    """In a small cycle after a large one, a low moment shows softness and not weakness."""
    return np.asarray(distance >= _FAR * np.maximum.accumulate(distance))


def _losses(
    sides: list[_Side], distance: Floats, rule: Callable[..., Loss | None]
) -> Iterator[Loss]:
    """A weak side counts if it holds as far as the strongest needs to gain its strength.

    Otherwise its low peak may only mean that it was not pushed before another side had failed.
    """
    strongest = max(sides, key=lambda x: x.moment.max())
    highest = strongest.moment.max()
    at_yield = strongest.moved[(strongest.moment >= KEPT * highest).argmax()]
    for side in sides:
        loss = rule(*side) if side.moment.max() > LEAST * highest else None
        if loss and (side.moment.max() >= _ALIKE * highest or loss.displacement >= at_yield):
            whole = loss.displacement * distance[loss.step - 1] / side.moved[loss.step - 1]
            most = distance[loss.step - 1 : loss.step + 1].max()
            yield loss._replace(displacement=float(min(whole, most)))


def _loss(moved: Floats, moment: Floats, may_show_it: Flags) -> Loss | None:
    """The furthest that a side goes with 80 % of its peak, if it then loses more.

    A loss shows where a later half-cycle turns at 90 % of that displacement or more, and stays
    under the 80 % over its last 5 %. A single push need only end under the 80 %.
    """
    level, last = KEPT * moment.max(), _last_holding(moved, moment)
    reach, later = float(moved[last]), np.arange(last, len(moved))
    is_out = moved[later] > 0.45 * reach
    tail = 1.0 if (np.diff(moved) >= 0).all() else 0.95
    for visit in np.split(later, np.flatnonzero(np.diff(is_out)) + 1)[::2] if reach > 0 else ():
        outward = visit[: moved[visit].argmax() + 1]
        turn = moved[outward[-1]]
        is_far = turn >= 0.9 * reach and may_show_it[outward[-1]]
        if is_far and moment[outward[moved[outward] >= tail * turn]].max() < level:
            return _loss_after(last, moved, moment)
    return None


def _loss_at_any_turn(moved: Floats, moment: Floats, may_show_it: Flags) -> Loss | None:
    """Ours, for histories unlike a test's. A later push may also show it by going as far, however
    little it has unloaded, or by carrying a fifth less than an earlier one of its own size.
    """
    if loss := _loss(moved, moment, may_show_it):
        return loss
    last, rounding = _last_holding(moved, moment), ROUNDING * abs(moved).max()
    ends = turns(moved, _LEAST_CYCLE * abs(moved).max())
    is_outward = np.diff(moved[ends], prepend=0.0) > 0
    is_low = may_show_it[ends] & (moment[ends] < KEPT * moment.max()) & (moved[ends] > 0)
    for i in np.flatnonzero(is_outward & is_low & (ends > last)) if moved[last] > 0 else ():
        turn, earlier = moved[ends[i]], ends[:i]
        # A larger push softens the later ones, so those before it are no measure.
        start = np.flatnonzero(abs(moved[earlier]) > _SAME_SIZE * turn).max(initial=-1) + 1
        like = earlier[start:][is_outward[start:i] & (moved[earlier[start:]] <= turn + rounding)]
        has_faded = moment[ends[i]] < KEPT * moment[like].max(initial=-np.inf)
        if has_faded or turn >= moved[last] - rounding:
            return _loss_after(last, moved, moment)
    return None


def _last_holding(moved: Floats, moment: Floats) -> int:
    """The furthest step with 80 % of the peak, counted from 0."""
    held = np.where(moment >= KEPT * moment.max(), moved, -np.inf)
    # Cycles come back to the same displacement, and rounding must not choose between them.
    return int(np.flatnonzero(held >= held.max() - ROUNDING * abs(moved).max())[-1])


def _loss_after(last: int, moved: Floats, moment: Floats) -> Loss:
    reach, pair = moved[last], [last + 1, last]
    if last + 1 < len(moved) and moved[last + 1] > reach:  # it falls within that step
        reach = np.interp(KEPT * moment.max(), moment[pair], moved[pair])
    return Loss(float(reach), last + 1)
