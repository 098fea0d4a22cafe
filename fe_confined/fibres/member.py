"""A section, or a column as a row of sections, in real units."""

import copy
import math
from functools import cached_property
from typing import Self

import numpy as np

from fe_confined.arrays import Floats, Integers, aligned_zeros
from fe_confined.fibres import loop
from fe_confined.fibres.equations import Equations, Loading
from fe_confined.fibres.limits import LARGEST_STRAIN, Limit, lowered_limits, strain_limits
from fe_confined.fibres.span import FixedSpan, Span
from fe_confined.fibres.stations import new_stations
from fe_confined.fibres.tip import idle_tip
from fe_confined.kernels.records import packed
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.law import shrinkage_of
from fe_confined.materials.steel.prestrained import prestrain_of
from fe_confined.section.composite import Composite, axes_along

_LARGEST_ROTATION = 0.1
# A limit ends the run first. A load far outside a section moves many times as far as its faces.
_FURTHEST_TARGET = 1e5 * LARGEST_STRAIN
_RIGID = 300.0  # times EI/L: the spring that keeps a top from turning
_SPARE_WAYPOINTS = 4096  # beyond one a step; a hard run needs some dozens
_STOPS = {
    loop.FINISHED: "finished",
    loop.DROPPED: "load_dropped",
    loop.FAILED: "not_converged",
    loop.UNSTABLE: "unstable",
    loop.BUCKLED: "buckling",
    loop.COLLAPSED: "axial_failure",
}


class Member:
    """Its state is each station's shortening strain and curvatures, then any `extras`, and last
    the load factor.

    Moments and curvatures are along and across `direction`, and positive where they compress that
    side. `states` has a row for each accepted step.
    """

    def __init__(
        self,
        composite: Composite,
        direction: tuple[float, float],
        span: Span | None = None,
        may_fold: bool = True,
        overstrength: float = 1.0,
        extras: int = 0,
        above: tuple[int, Composite] | None = None,
    ) -> None:
        """`above` has a station, and the same section with other laws for those from there on."""
        groups, folded = composite.turned(direction, may_fold)
        self.hinges = span.hinges if span else (0,)
        self.composite, self.span, self.axes = composite, span, axes_along(direction)
        self.count, self.width = len(span.places) if span else 1, 2 if folded else 3
        self._size = composite.section.outer_size / 2
        # The force at a strain of 0.001, to which all are scaled.
        self._force = 1e-3 * sum(x.law.initial_modulus * x.areas.sum() for x in groups)
        self._arms = np.array([1, self._size, self._size])
        self.strength = np.array([1.0] + [overstrength] * (self.count - 1))
        first = above[0] if above else self.count
        self.sections = [(range(first), composite)]
        self.sections += [(range(first, self.count), above[1])] if above else []
        parts = [(own, x.turned(direction, may_fold)[0]) for own, x in self.sections]
        self._stations = new_stations(parts, self.strength, self.width, self._force, self._size)
        self._units = np.array([*1 / self._arms[: self.width]] * self.count + [1.0] * (extras + 1))
        self.tip = idle_tip(extras)
        n = len(self._units)
        self.state, self.evaluations = np.zeros(n), 0
        self.states, self.tangents = np.empty((0, n)), np.empty((0, 3, 3))
        self._waypoints: list[tuple[Floats, Integers]] = []  # states, and the steps they lead to
        no_forces = np.zeros((self.count, 3))
        self._loading = Loading(no_forces, no_forces, self._no_sway(), self._holding())

    def copy(self) -> Self:
        """A member with the same history, which goes its own way from here."""
        return copy.copy(self).detached()

    def detached(self) -> Self:
        """Give a shallow copy its own arrays."""
        self.state, self._units = self.state.copy(), self._units.copy()
        self._waypoints, stations = list(self._waypoints), self._stations
        states = aligned_zeros(stations.states.shape)
        states[:] = stations.states
        self.tip = self.tip._replace(memory=self.tip.memory.copy())
        self._stations = stations._replace(states=states, state_starts=stations.state_starts.copy())
        return self

    def _holding(self) -> Floats:
        if not isinstance(self.span, FixedSpan):
            return np.zeros(self.count)
        spring = _RIGID * np.trace(self.composite.elastic_bending[1]) / self.span.length
        return np.asarray(spring * self.span.held_rotations / (self._force * self._size**2))

    def top_moments(self, states: Floats) -> Floats:
        """(2, step): those that keep the top from turning, which add to each station's."""
        curvatures = np.zeros((2, len(states), self.count))
        for i in range(1, self.width):
            curvatures[i - 1] = states[:, i : self.count * self.width : self.width]
        return np.asarray(-curvatures @ self._loading.holding * self._force * self._size**2)

    def _no_sway(self) -> Floats:
        return np.zeros((self.count, self.count + 1))

    def load(self, fixed: Floats, scaled: Floats, sway: Floats | None = None) -> None:
        """Set the axial force and both moments at each station: `fixed` plus the factor times
        `scaled`. `sway` adds lever arms from each curvature and from the factor. The factor
        restarts at zero.
        """
        per_unit = np.ones((self.count, 1)) / (self._force * self._arms)
        unit = 1 / max(float(abs(scaled * per_unit).max()), 1e-100)
        self._units[-1], self.state[-1] = unit, 0.0
        arms = self._no_sway()
        if sway is not None:
            arms[:] = sway / self._size * ([1 / self._size] * self.count + [unit])
        self._loading = Loading(
            fixed * per_unit, unit * scaled * per_unit, arms, self._loading.holding
        )

    @property
    def scales(self) -> tuple[Floats, float]:
        """The unit of each of the solver's unknowns, and that of its lever arms."""
        return self._units, self._size

    def follow(
        self,
        control: Floats,
        targets: Floats,
        limits: list[Limit],
        least_share: float = 0.0,
        may_buckle: bool = False,
        across: Floats | None = None,
    ) -> str:
        """Take `control @ state` through the targets, and a tip that is pushed in two directions
        through the drifts `across`. Returns why it stopped.
        """
        both = np.array([targets, 0 * targets if across is None else across])
        laws = [law for _, law in self.composite.breaking if isinstance(law, AnyConcrete)]
        crushing = [x for x in limits if x.reason == "ultimate_strain"]
        if not (crushing and any(isinstance(x, Concrete) and x.even_ultimate_strain for x in laws)):
            return self._follow(control, both, limits, least_share, may_buckle)
        # This limit is not linear in the strains, so one run finds it and a second lands on it.
        start, stop = self.copy(), self._follow(control, both, limits, least_share, may_buckle)
        states = np.vstack([start.state, self.states[len(start.states) :]])
        lowered = [
            limit
            for first in range(0, len(crushing), len(laws))  # of each hinge's limits
            for limit in lowered_limits(laws, crushing[first : first + len(laws)], states)
        ]
        if not lowered:
            return stop
        vars(self).update(vars(start))
        return self._follow(control, both, lowered + limits, least_share, may_buckle)

    def _follow(
        self,
        control: Floats,
        targets: Floats,
        limits: list[Limit],
        least_share: float,
        may_buckle: bool,
    ) -> str:
        n, steps, control = len(self.state), targets.shape[1], control * self._units
        scale, table = abs(control).max(), self._limit_table(limits)
        run = loop.Run(
            Equations(n, self._stations, self._loading, self.tip, np.zeros((n, n + 1))),
            loop.Path(
                control / scale,
                steps,
                targets[0] / scale,
                targets[1],
                len(table),
                table,
                least_share,
                may_buckle,
            ),
            x=self.state / self._units,
            trial=np.zeros(n),
            last_step=np.zeros(n),
            last_move=np.zeros(n),
            states=np.empty((steps, n)),
            tangents=np.empty((steps, 3, 3)),
            waypoint_room=steps + _SPARE_WAYPOINTS,
            waypoints=np.empty((steps + _SPARE_WAYPOINTS, n + 1)),
        )
        filled, stop, evaluations, passed = loop.follow(packed(run))
        if passed:
            states, later = run.waypoints[:passed, :n], run.waypoints[:passed, n].astype(int)
            self._waypoints.append((states * self._units, len(self.states) + later))
        self.state, self.evaluations = run.x * self._units, self.evaluations + evaluations
        tangents = run.tangents[:filled] * (self._force * self._arms * self._arms[:, None])
        self.states = np.concatenate([self.states, run.states[:filled] * self._units])
        self.tangents = np.concatenate([self.tangents, tangents])
        if stop < 0:
            return _STOPS[stop]
        return [limit.reason for limit in limits for _ in range(len(limit.rows))][stop]

    def whole_path(self) -> tuple[Floats, Integers]:
        """Every accepted state, those inside a divided step too, and the row of each step.

        A fibre may turn inside a step, so only this path gives it the history that it had.
        """
        steps = np.arange(len(self.states))
        if not self._waypoints:
            return self.states, steps
        states, later = map(np.concatenate, zip(*self._waypoints, strict=True))
        rows = steps + np.searchsorted(later, steps, side="right")
        return np.insert(self.states, later, states, axis=0), rows

    def _limit_table(self, limits: list[Limit]) -> Floats:
        """Scaled rows (a, b), for limits at a x + b = 0."""
        table, first = np.empty((sum(len(x.rows) for x in limits), len(self.state) + 1)), 0
        for _, rows, value in limits:
            own, first = table[first : first + len(rows)], first + len(rows)
            own[:, :-1], own[:, -1] = rows * self._units, -value
        return table / abs(table[:, :-1]).max(axis=1, keepdims=True, initial=1e-300)

    def shrink(self) -> str:
        """Let the concrete shrink, and take up any prestress, under no load."""
        laws = [group.law for group in self.composite.groups]
        if not any(shrinkage_of(law) or prestrain_of(law) for law in laws):
            return "finished"
        if any(shrinkage_of(law) and getattr(law, "ft", 0.0) for law in laws):
            # Unshortened, the concrete could start cracked right through, and be in balance so.
            stiffness = [x.law.initial_modulus * x.areas.sum() for x in self.composite.groups]
            free = np.average([shrinkage_of(x) + prestrain_of(x) for x in laws], weights=stiffness)
            self.state = self.state + self.row(np.full(self.count, free))
        return self.follow(self.factor, np.zeros(1), [])

    @property
    def factor(self) -> Floats:
        """The row that picks the load factor out of a state."""
        return self.row(factor=1.0)

    @property
    def peak_factor(self) -> float:
        """The highest load factor so far."""
        return float(self.states[:, -1].max(initial=0.0))

    def row(self, *weights: Floats | float, factor: float = 0.0) -> Floats:
        """A row from the weights of the shortening and the curvatures, each for all the stations
        or as one number for the hinge.
        """
        table = np.zeros((self.count, self.width))
        for i, weight in enumerate(weights[: self.width]):
            table[: np.size(weight), i] = weight
        return np.append(table, [0.0] * self.tip.extras + [factor])

    def shortening_at(self, points: Floats) -> Floats:
        """Rows for the hinge's compressive strain at points given in x and y."""
        rows = np.zeros((len(points), len(self.state)))
        rows[:, 0], rows[:, 1 : self.width] = 1.0, (points @ self.axes.T)[:, : self.width - 1]
        return rows

    def at_each_hinge(self, rows: Floats) -> list[Floats]:
        """From rows for the first hinge."""
        return [rows, *(np.roll(rows, x * self.width, axis=-1) for x in self.hinges[1:])]

    def in_each_hinge(self, limits: list[Limit]) -> list[Limit]:
        """From those of the first hinge, which come first."""
        others = range(1, len(self.hinges))
        return limits + [
            x._replace(rows=self.at_each_hinge(x.rows)[i]) for i in others for x in limits
        ]

    def outermost(self, corners: Floats) -> Floats:
        """The same rows, for those corners at which the strain can be least or greatest."""
        if self.width == 2:  # it bends in one plane, and a circle has hundreds of corners
            along = corners @ self.axes[0]
            corners = corners[[along.argmin(), along.argmax()]]
        return self.shortening_at(corners)

    def deformations(self, states: Floats) -> Floats:
        """(step, station, 3): the shortening strain, and its slopes along x and y."""
        own = states[:, : self.count * self.width].reshape(len(states), self.count, self.width)
        return np.concatenate([own[..., :1], own[..., 1:] @ self.axes[: self.width - 1]], axis=-1)

    def limits(self) -> list[Limit]:
        """The ultimate strains, and the bounds of the theory."""
        return list(self._limits)

    @cached_property
    def _limits(self) -> list[Limit]:
        limits = list(strain_limits(self.composite, self.outermost, self.shortening_at))
        limits = self.in_each_hinge(limits)
        if span := self.span:
            turns = span.rotations(span.most_turned)
            rows = np.array([x for t in turns for x in (self.row(0.0, t), self.row(0.0, 0.0, t))])
            limits.append(Limit("large_rotation", np.vstack([rows, -rows]), _LARGEST_ROTATION))
        return limits


def rising(start: float | Floats, growth: float, stride: float) -> Floats:
    """Targets for a strain: they grow by a share of themselves, and at least by `stride`."""
    even = np.arange(1, math.ceil(1 / growth) + 1) * stride
    count = max(math.ceil(math.log(_FURTHEST_TARGET / even[-1]) / math.log1p(growth)), 0)
    return start + np.append(even, even[-1] * (1 + growth) ** np.arange(1, count + 1))
