"""Stepping along the load curve, to land on the first limit."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.bricks.assembly import Structure
from fe_confined.bricks.crushed_band import gathered
from fe_confined.bricks.leash import Gauge, Leash
from fe_confined.bricks.newton import Aim, Balance, Newton, NotConvergedError
from fe_confined.bricks.settling import releasing

_LANDING = 2e-4  # how near to a limit the last step comes, as a share of it
_NEARLY = 0.97  # a step that ends beyond this share of a limit is stretched to land on it
_LOAD_STRETCH = 0.1  # of a step, to land on a limit that does not read the hinge
_PEAK_ERROR = 0.004  # the share of the load that a step may hide in a peak that it passes over
_SMALL_JUMP = 0.02  # how far past a limit the last step may end, if no state lies on it
_LEAST_PACE, _SNAP_PACE = 2.0**-7, 2.0**-4
_HARD_ITERATIONS = 25
_LANDING_TRIES = 8
# When a step may be closed by a linear correction, in multiples of the tolerance: of the imbalance,
# and of the work that the unbalanced forces do in the step, over the work of the load.
_PATIENCE, _IMBALANCE, _LARGEST_IMBALANCE, _WORK = 3, 20, 50, 5
_LONG_FALL = 20
_LONG_STEP, _EASING_TO_PEAK, _EASING_PAST_PEAK = 6, 16, 3


class Limit(NamedTuple):
    """A reason to stop, reached when `share(displacement, load)` is 1."""

    reason: str
    share: Callable[[Floats, float], float]
    stride: Callable[[float], float]  # how much one step may add to a given share
    steers: bool = False  # whether it reads the hinge, and so keeps rising through a snap-back

    def gauge(self, start: float, stride: float) -> Gauge:
        return Gauge(lambda displacement: self.share(displacement, 0.0), start, stride)


@dataclass(frozen=True)
class Step:
    balance: Balance
    iterations: int  # those of rejected trials included
    reached: str | None  # the reason of the limit that this step ends on
    progress: float  # the share of the nearest limit


class _Plan(NamedTuple):
    """The next step. `shares` and `strides` have an entry for each limit."""

    size: float  # as a multiple of the last step
    shares: Floats
    strides: Floats


class UnstableError(ArithmeticError):
    """No stable state follows the last one: the column buckles, or snaps past a limit."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Stepper:
    """A step may fall short of its expected load by `largest_shortfall` of that, until the peak."""

    def __init__(
        self,
        structure: Structure,
        newton: Newton,
        limits: list[Limit],
        largest_shortfall: float = 1.0,
    ) -> None:
        self._structure, self._newton, self._limits = structure, newton, limits
        self._largest_shortfall = largest_shortfall
        self._lasting_limits = limits
        # The last step is the guess for the next.
        self._shrunk = structure.shrunk()
        self._move, self._gain = newton.elastic_response(self._shrunk)
        self.per_mm, self.stiffness = self._move, self._gain  # elastic, for 1 mm of the cap
        self._last = Balance(np.zeros_like(self._move), np.zeros_like(self._move), 0.0, 0.0)
        self._pace, self._peak = 1.0, 0.0
        self._sink = structure.supports.sink
        self._snapping, self._first_sink = False, 0.0
        self._splits = any(getattr(x.solid.law, "ft", None) == 0 for x in structure.bricks)
        # With no eccentricity one way, staying straight is an equilibrium even when it is unstable.
        offset = np.abs(structure.supports.ball or 0.0) / np.ptp(
            structure.mesh.points[:, :2], axis=0
        )
        self._may_buckle = structure.model.second_order and offset.min() < 0.01

    def steps(self, turn: Limit | None = None, start: Balance | None = None) -> Iterator[Step]:
        """Accepted steps, until one reaches a limit. The structure holds each as it is yielded.

        A cycle ends at its own `turn` too, and may `start` from the state that unloading left.
        """
        self._limits = [*self._lasting_limits, *filter(None, [turn])]
        if start:
            self._last, self._move, self._gain = start, self.per_mm, self.stiffness
            self._pace, self._snapping = 1.0, False
        elif self._structure.model.is_prestrained:
            self._last = self._unloaded()
            self._structure.commit()
            yield Step(self._last, self._newton.iterations, None, 0.0)
        while True:
            before = self._newton.iterations
            state = self._next_state()
            self._structure.commit()
            self._move = state.displacement - self._last.displacement
            self._first_sink = self._first_sink or self._sink(self._move)
            self._gain, self._last = state.load - self._last.load, state
            self._move = gathered(self._structure, self._move, self._gain, state.load)
            self._peak = max(self._peak, state.load)
            shares = self._shares(state.displacement, state.load)
            reached = self._limits[shares.argmax()].reason if shares.max() > 1 - _LANDING else None
            yield Step(state, self._newton.iterations - before, reached, float(shares.max()))
            if reached:
                return

    def _unloaded(self) -> Balance:
        newton, per_newton = self._newton, self.per_mm[None] / self.stiffness

        def solve(guess: Floats) -> Balance:
            try:
                state = newton.solve(guess, Aim())
            except NotConvergedError as error:
                cause = "A prestress or shrinkage alone may crack the concrete there; try ties"
                raise NotConvergedError(f"{error}. {cause}", error.last) from None
            assert state
            return state

        states = releasing(solve, lambda x: np.array([x.load]), self._shrunk, per_newton)
        state = next(
            x for x in states if abs(x.load) <= newton.tolerance * newton.carried(x.forces)
        )
        return replace(state, load=0.0)

    def _shares(self, displacement: Floats, load: float) -> Floats:
        return np.array([limit.share(displacement, load) for limit in self._limits])

    def _plan(self) -> _Plan:
        now = self._shares(self._last.displacement, self._last.load)
        strides = [limit.stride(share) for limit, share in zip(self._limits, now, strict=True)]
        wanted, size = np.array(strides), 1.0
        wanted = self._pace * np.minimum(wanted, 2 * (1 - now))
        wanted = np.where(1 - now < 1.3 * wanted, 1 - now, wanted)
        for _ in range(3):  # the shares are close to linear in the size
            moved = self._last.displacement + size * self._move
            growth = self._shares(moved, self._last.load + size * self._gain) - now
            size /= max(float((growth / wanted).max()), 0.1)
        return _Plan(min(size, 3.0) if self._peak else size, now, wanted)

    def _next_state(self) -> Balance:
        while True:
            before = self._newton.iterations
            try:
                state = self._attempt(self._plan())
            except (NotConvergedError, UnstableError) as error:
                snaps = isinstance(error, UnstableError) and error.reason == "snap_back"
                if self._pace <= (_SNAP_PACE if snaps else _LEAST_PACE):
                    raise
                state = None
            if state is None:
                self._pace /= 2
                continue
            if self._newton.iterations - before < _HARD_ITERATIONS:
                self._pace = min(1.0, 1.5 * self._pace)
            return state

    def _attempt(self, plan: _Plan) -> Balance | None:
        """The state at the end of this step, or None if the step passes over a peak."""
        last, gain, sink = self._last, plan.size * self._gain, plan.size * self._sink(self._move)
        leash = self._leash(plan, max(sink, self._pace * self._first_sink / 2))

        def hides_peak(state: Balance) -> bool:
            # A concave curve stays below its tangent, so that bounds the peak within the step.
            bends = state.load - last.load < 0.5 * gain or (leash.taut and not self._snapping)
            hidden = last.load + gain - max(state.load, self._peak)
            bends = bends or hidden > self._largest_shortfall * (last.load + gain)
            return self._pace > _LEAST_PACE and bends and hidden > _PEAK_ERROR * last.load

        aim = Aim(hides_peak, self._near_enough, leash)
        state = self._newton.solve(last.displacement + plan.size * self._move, aim)
        if state is None or hides_peak(state):
            return None
        held_back = self._sink(state.displacement - last.displacement) < 0.7 * abs(sink)
        state = self._land(state, plan.shares, leash)
        allowed = _SMALL_JUMP if self._pace <= _SNAP_PACE else _LANDING
        if self._shares(state.displacement, state.load).max() > 1 + allowed:
            raise UnstableError("snap_back")
        if self._may_buckle and state.load > self._peak and self._newton.can_sway():
            raise UnstableError("buckling")
        self._snapping = leash.taut and held_back
        return state

    def _leash(self, plan: _Plan, reach: float) -> Leash:
        """`reach` is how far the cap may sink in the step."""
        gauges = [
            limit.gauge(start, stride)
            for limit, start, stride in zip(self._limits, plan.shares, plan.strides, strict=True)
            if limit.steers
        ]
        furthest = self._sink(self._last.displacement) + reach
        return Leash(gauges, self._sink, furthest, max(reach, self._first_sink / 2), self._snapping)

    def _near_enough(self, state: Balance, iteration: int, gives_way: bool) -> bool:
        """Whether a linear correction may close the step. The longer it takes, the more may go."""
        last, tolerance = self._last, self._newton.tolerance
        past_peak = state.load < 0.99 * self._peak
        # A correction props up a state that gives way, and lends tension to concrete that has none.
        if (gives_way or self._splits) and not past_peak and iteration < _LONG_FALL:
            return False
        easing = _EASING_PAST_PEAK if past_peak else _EASING_TO_PEAK
        ease = 1 + max(iteration - _LONG_STEP, 0) / easing
        largest = min(ease * _IMBALANCE, _LARGEST_IMBALANCE)
        if iteration < _PATIENCE or state.imbalance > largest * tolerance:
            return False
        # By virtual work, this is the share of the load that the unbalanced forces stand for.
        move, structure = state.displacement - last.displacement, self._structure
        work = structure.model.copies * np.vdot(structure.supports.free_part(state.forces), move)
        elastic = (state.load - last.load) / self.stiffness
        travel = abs(self._sink(move) - elastic) + abs(elastic)
        return bool(abs(work) <= ease * _WORK * tolerance * travel * max(state.load, last.load))

    def _land(self, state: Balance, before: Floats, leash: Leash) -> Balance:
        """Shorten or stretch a step that ends past a limit or just short of it."""
        start = self._last.displacement

        def near_enough(state: Balance, iteration: int, gives_way: bool) -> bool:
            # The step has had its first iterations already.
            return self._near_enough(state, iteration + _PATIENCE, gives_way)

        for _ in range(_LANDING_TRIES):
            shares = self._shares(state.displacement, state.load)
            nearest = shares.argmax()
            share, growth = shares[nearest], shares[nearest] - before[nearest]
            limit, left = self._limits[nearest], 1 - before[nearest]
            # Near a flat peak, a little more load takes far more strain than one step may add.
            reach = growth if limit.steers else _LOAD_STRETCH * growth
            if abs(share - 1) <= _LANDING or (share < 1 and (share < _NEARLY or reach < 1 - share)):
                break
            gauge = limit.gauge(before[nearest], left)
            onto_limit = replace(leash, gauges=[gauge], furthest=np.inf, taut=True)
            aim = Aim(near_enough=near_enough, leash=onto_limit if limit.steers else None)
            guess = start + left / growth * (state.displacement - start)
            state = self._newton.solve(guess, aim) or state
        return state
