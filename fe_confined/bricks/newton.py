"""Equilibrium at a given displacement of the cap.

The iteration matrix has a floor on the stiffness of flat and falling branches, so each correction
leads downhill in energy, and a line search keeps it from overshooting. A crack that localises is
followed to the stable state beyond it.

A few points that open and shut can hold up the last digits for hundreds of iterations. So a step
that is near enough is closed by a linear correction: its stresses, and not its displacements, take
the last Newton step. They are then in equilibrium, and depart a little from the laws.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.bricks.assembly import HIGHEST_FLOOR, Structure
from fe_confined.bricks.crushed_band import evened
from fe_confined.bricks.leash import Leash
from fe_confined.bricks.matrix import multiply
from fe_confined.bricks.multigrid import NotPositiveError

_FLOOR = 1e-2  # of E. Lower makes steps overshoot at cracks, and higher slows the last digits.
_LOWEST_FLOOR, _PATIENCE = 1e-4, 4
_LINEAR_TOLERANCE = 0.1
_LINE_SEARCH_TRIES, _CUT_SHORT = 6, 0.7
_COARSE_EVERY = 3
_CALM = 2  # iterations with no step held back, after which a state counts as stable
_REFERENCE_STRAIN = 1e-6


@dataclass(frozen=True)
class Balance:
    """A trial state of the structure."""

    displacement: Floats
    forces: Floats
    load: float  # on the cap of the whole model, compression-positive
    imbalance: float  # as a share of the reactions
    correction: float = 0.0  # the imbalance that a linear correction took away
    stress: Floats | float = 0.0  # what it added to each brick's mean stress


class NotConvergedError(ArithmeticError):
    """The message says why and where. `last` is the trial that the iteration had got to."""

    def __init__(self, message: str, last: Balance | None = None) -> None:
        super().__init__(message)
        self.last = last


class Aim(NamedTuple):
    """What a step asks of the iteration, besides equilibrium."""

    abandons: Callable[[Balance], bool] = lambda _: False
    # For a linear correction. It also gets the iterations so far, and whether the state gives way.
    near_enough: Callable[[Balance, int, bool], bool] = lambda *_: False
    leash: Leash | None = None
    # Whether the correction from one state to another is small enough, after so many iterations.
    is_small: Callable[[Balance, Balance, int], bool] = lambda *_: True


class Newton:
    def __init__(self, structure: Structure, tolerance: float, most_iterations: int) -> None:
        self._structure, self.tolerance, self._most = structure, tolerance, most_iterations
        self._supports, points = structure.supports, structure.mesh.points
        self._arms = (points - points[self._supports.base].mean(axis=0)) / np.ptp(points[:, :2])
        self.least_force = 0.0
        self._per_mm = np.zeros_like(points)  # the response to the cap, as last worked out
        self.iterations = 0

    def elastic_response(self, at_rest: Floats) -> tuple[Floats, float]:
        """The displacement and the load for 1 mm of the cap, at the initial stiffness."""
        structure, height = self._structure, float(np.ptp(self._structure.mesh.points[:, 2]))
        squeezed = self._supports.pressed(structure.squeezed(np.array([0, 0, 1 / height])), 1.0)
        structure.make_elastic(at_rest)
        forces = multiply(structure.matrix, squeezed)
        squeezed -= structure.multigrid.solve(forces, self.tolerance / 10)
        load = float(multiply(structure.matrix, squeezed)[self._supports.base, 2].sum())
        self.least_force = _REFERENCE_STRAIN * height * load
        self._per_mm = squeezed.copy()
        return squeezed, load * structure.model.copies

    def solve(self, guess: Floats, aim: Aim) -> Balance | None:
        """Equilibrium near the guess, or None if the aim abandons it."""
        floor, sliding, spalls = _FLOOR, None, self._structure.model.feels_pressure
        state, last_held_back = self._try(evened(self._structure, guess), floor), -_CALM
        start = state
        for iteration in range(self._most):
            onwards = not aim.leash or aim.leash.leads_on(state.displacement)
            if (onwards and state.imbalance <= self.tolerance) or not np.isfinite(state.imbalance):
                break
            if iteration > 1 and aim.abandons(state):
                return None
            self.iterations += 1
            floor = self._prepare(state, floor, coarse_too=iteration % _COARSE_EVERY == 0)
            gives_way = iteration - last_held_back <= _CALM
            closing = onwards and aim.near_enough(state, iteration, gives_way)
            wanted = 0.5 * self.tolerance / max(state.imbalance, self.tolerance)
            roughly = min(0.5, wanted if closing else max(_LINEAR_TOLERANCE, wanted))
            step = evened(self._structure, self._structure.multigrid.solve(-state.forces, roughly))
            closed = self._corrected(state, step) if closing else None
            if closed and aim.is_small(state, closed, iteration):
                return closed
            if sliding is not None:  # a cover that spalls has a long way to go, so gather speed
                step += sliding
            reactions = self._let_back(state, step, aim.leash, 0.1 if iteration < 3 else 0.3)
            start = state
            state, size = self._search(start, step, floor, reactions)
            # A step that ends still steeply downhill was held back by the floor.
            slopes = [np.vdot(step, end.forces - reactions) for end in (start, state)]
            held_back, sliding = slopes[1] < 0.5 * slopes[0], None
            last_held_back = iteration if held_back else last_held_back
            if held_back and spalls:
                under_held_cap = step - self._supports.sink(step) * self._per_mm
                sliding = self._supports.free_part(size * under_held_cap)
            if held_back and iteration >= _PATIENCE:
                floor = max(floor / 2, _LOWEST_FLOOR)
            elif size < _CUT_SHORT:
                floor = max(floor, min(2 * floor, _FLOOR))
        if aim.leash and not aim.leash.leads_on(state.displacement):
            raise NotConvergedError("the only equilibrium that was found is on the way back")
        if state.imbalance <= self.tolerance:
            return state
        raise NotConvergedError(self._diagnosis(state), start)

    def _let_back(self, state: Balance, step: Floats, leash: Leash | None, rough: float) -> Floats:
        """Add to the step the move of the cap that the leash asks for. Gives the new reactions.

        The line search takes them as loads, so that their work is not mistaken for a slope.
        """
        if not (leash and leash.catches(state.displacement + step)):
            return np.zeros(3)
        matrix = self._structure.matrix
        self._per_mm -= self._structure.multigrid.solve(multiply(matrix, self._per_mm), rough)
        step += leash.shift(state.displacement + step, self._per_mm) * self._per_mm
        forces = state.forces + multiply(matrix, step)
        return forces - self._supports.free_part(forces)

    def _corrected(self, state: Balance, step: Floats) -> Balance | None:
        """The state with the linear stresses of the step, if those bring it to equilibrium."""
        structure, supports = self._structure, self._supports
        closed = self._balance(state.displacement, state.forces + multiply(structure.matrix, step))
        # In second order the step's sway would move the load, and the sway is not taken.
        lever = (
            supports.sway(step)
            / np.ptp(structure.mesh.points[:, :2])
            * structure.model.second_order
        )
        if not closed.imbalance + lever <= self.tolerance:
            return None
        return replace(closed, correction=state.imbalance, stress=structure.linear_stress(step))

    def carried(self, forces: Floats) -> float:
        """The size of the reactions, which an error in a load is judged against."""
        return max(float(abs(forces[self._supports.base, 2]).sum()), self.least_force)

    def can_sway(self) -> bool:
        """Whether the last trial would give way sideways with the cap's height held."""
        structure = self._structure
        push = np.zeros_like(structure.mesh.points)
        push[self._supports.base, :2], push[self._supports.top, :2] = [1.0, 0.7], [-1.0, -0.7]
        try:
            structure.multigrid.update()
        except NotPositiveError:
            return True
        structure.multigrid.solve(push, 1e-2)
        return structure.multigrid.met_negative_curvature

    def _try(self, displacement: Floats, floor: float) -> Balance:
        return self._balance(displacement, self._structure.forces(displacement, floor))

    def _balance(self, displacement: Floats, forces: Floats) -> Balance:
        rest, base = self._supports.free_part(forces), self._supports.base
        carried = self.carried(forces)
        reactions = max(float(np.linalg.norm(forces)), carried / np.sqrt(len(base)))
        # Many small errors could add up, so the resultant force and moments are checked as well.
        dyad = self._arms.T @ rest
        resultant = max(abs(rest[:, 2].sum()), abs(dyad - dyad.T).max()) / carried
        imbalance = np.maximum(np.linalg.norm(rest) / reactions, resultant)
        load = -forces[self._supports.top, 2].sum() * self._structure.model.copies
        return Balance(displacement, forces, float(load), float(imbalance))

    def _prepare(self, state: Balance, floor: float, coarse_too: bool) -> float:
        """Raise the floor until the matrix is positive definite, and return it."""
        while True:
            try:
                self._structure.multigrid.update(coarse_too)
            except NotPositiveError:
                if floor >= HIGHEST_FLOOR:
                    raise NotConvergedError("the column is unstable sideways", state) from None
                floor, coarse_too = min(4 * floor, HIGHEST_FLOOR), True
                self._structure.forces(state.displacement, floor)
            else:
                return floor

    def _search(
        self, start: Balance, step: Floats, floor: float, reactions: Floats
    ) -> tuple[Balance, float]:
        """Take the whole step, unless the energy is rising steeply by then (regula falsi)."""
        initial = float(np.vdot(step, start.forces - reactions))
        low, low_slope, high, high_slope, size = 0.0, initial, 1.0, 0.0, 1.0
        for tries_left in reversed(range(_LINE_SEARCH_TRIES)):
            state = self._try(start.displacement + size * step, floor)
            slope = float(np.nan_to_num(np.vdot(step, state.forces - reactions), nan=1e300))
            level = slope <= -0.5 * initial and (size == 1 or slope >= 0.5 * initial)
            if level or (initial >= 0 and slope < 1e300) or not tries_left:
                break
            if slope > 0:
                high, high_slope = size, slope
            else:
                low, low_slope = size, slope
            share = low_slope / min(low_slope - high_slope, -1e-300)
            size = low + (high - low) * min(max(share, 0.15), 0.85)
        return state, size

    def _diagnosis(self, state: Balance) -> str:
        rest = np.linalg.norm(self._supports.free_part(state.forces), axis=1)
        place = "({:g}, {:g}, {:g}) mm".format(*self._structure.mesh.points[rest.argmax()])
        if not np.isfinite(state.imbalance):
            return f"the material has no stress for the strain near {place}"
        return (
            f"after {self._most} iterations the forces were out of balance by {state.imbalance:.1e}"
            f" against a tolerance of {self.tolerance:g}, most of all at {place}"
        )
