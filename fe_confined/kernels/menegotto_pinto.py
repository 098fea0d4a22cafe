"""The kernel of Menegotto and Pinto's steel. `materials/steel/menegotto_pinto.py` states the law.

Its powers take most of its time, and a point may be on one branch or on three. So the branches of a
block of points are queued, and vector loops evaluate them all.
"""

from functools import cache
from typing import Any, NamedTuple, TypeAlias

from fe_confined.kernels.batch import BLOCK, SIGNATURE, layout, reader, write
from fe_confined.kernels.elementary import power
from fe_confined.kernels.jit import callback, inline, task
from fe_confined.kernels.simd import LANES, Pointer, pointer, stack

# The strain and stress where a branch starts, its R (zero for no branch), and its softness, which
# is E over its first slope. Signs are turned so that every branch rises.
_Branch: TypeAlias = tuple[float, float, float, float]
_NONE = (0.0, 0.0, 0.0, 1.0)
_FAR = 1e300
_SAME_STRESS = 1e-7  # MPa. Far out all branches meet, and rounding must not choose among them.
_SOFTEST = 4.0  # which keeps a branch steeper than any hardening line


class Constants(NamedTuple):
    E: float
    fy: float
    hardening: float
    R0: float
    cR1: float
    cR2: float
    cap: float


class State(NamedTuple):
    residual_strain: float
    strain: float
    stress: float
    direction: float
    furthest_ahead: float  # the extreme strains, in this direction and in the other
    furthest_behind: float
    start_strain: float
    start_stress: float
    exponent: float
    ahead_1_strain: float
    ahead_1_stress: float
    ahead_1_exponent: float
    ahead_2_strain: float
    ahead_2_stress: float
    ahead_2_exponent: float
    behind_1_strain: float
    behind_1_stress: float
    behind_1_exponent: float
    behind_2_strain: float
    behind_2_stress: float
    behind_2_exponent: float


class Wear(NamedTuple):
    """The reciprocals of the strains that halve the modulus and the stress; zero for no loss."""

    softening: float
    fatigue: float
    cyclic_softening: float


class ShortWear(NamedTuple):
    """As the cards of a steel with no cyclic softening hold it."""

    softening: float
    fatigue: float


_FIELDS = len(State._fields)
_DIRECTION, _FIRST_BRANCH = map(State._fields.index, ("direction", "start_strain"))
_SOFTNESS = (f"{name}softness" for name in ("", "ahead_1_", "ahead_2_", "behind_1_", "behind_2_"))
WornState = NamedTuple(  # type: ignore[misc]
    "WornState", [(name, float) for name in (*State._fields, *_SOFTNESS, "summed_shortening")]
)
_WORN_FIELDS, _SHORTENING = len(WornState._fields), WornState._fields.index("summed_shortening")


@inline
def _to_corner(
    steel: Constants, direction: float, strain: float, stress: float, modulus: float
) -> float:
    """The strain from a point, at the slope `modulus`, to the hardening line."""
    strength = steel.fy if direction > 0 else min(steel.fy, steel.cap)
    line = (1 - steel.hardening) * strength + steel.hardening * steel.E * strain
    return max((line - stress) / (modulus - steel.hardening * steel.E), 1e-14)


@inline
def _past_corner(steel: Constants, direction: float, branch: _Branch, strain: float) -> float:
    """The law's x, which is 1 where a branch's first slope meets the hardening line."""
    start, start_stress, _, softness = branch
    corner = _to_corner(steel, direction, start, start_stress, steel.E / softness)
    return max(strain - start, 0.0) / corner


@inline
def _on(
    steel: Constants, branch: _Branch, strain: float, x: float, lesser: float, root: float
) -> tuple[float, float]:
    """The stress and slope on a branch, whose secant is (1 + x^R)^(-1/R) of its first slope.

    So that neither side of the corner overflows, `lesser` is the lesser of x^R and x^-R, and `root`
    is (1 + lesser)^(1/R).
    """
    start, start_stress, _, softness = branch
    line = steel.hardening * steel.E
    secant = (steel.E - line * softness) / (softness * root * max(x, 1.0))
    slope = secant * (lesser if x > 1 else 1.0) / (1 + lesser)
    return start_stress + max(strain - start, 0.0) * (line + secant), line + slope


@task
def _stress_on(steel: Constants, direction: float, branch: _Branch, strain: float) -> float:
    exponent = branch[2]
    if exponent == 0:
        return _FAR
    x = _past_corner(steel, direction, branch, strain)
    lesser = min(x, 1 / x) ** exponent
    return _on(steel, branch, strain, x, lesser, (1 + lesser) ** (1 / exponent))[0]


@inline
def _lowest_two(
    steel: Constants, direction: float, strain: float, a: _Branch, b: _Branch, c: _Branch
) -> tuple[_Branch, _Branch]:
    ahead = strain + 2 * steel.fy / steel.E
    at_a, at_b = _stress_on(steel, direction, a, ahead), _stress_on(steel, direction, b, ahead)
    at_c = _stress_on(steel, direction, c, ahead)
    if at_a >= max(at_b, at_c) - _SAME_STRESS:
        return b, c
    return (a, c) if at_b >= at_c - _SAME_STRESS else (a, b)


@inline
def _if_ahead(
    steel: Constants, direction: float, branch: _Branch, strain: float, stress: float
) -> _Branch:
    """A remembered branch is forgotten once the path has gone back past it."""
    if strain > branch[0] and _stress_on(steel, direction, branch, strain) >= stress - _SAME_STRESS:
        return branch
    return _NONE


class _Queued(NamedTuple):
    """A column of the queue: a branch and a strain on it, and then what they give."""

    start_strain: float
    start_stress: float
    exponent: float
    softness: float
    direction: float
    strain: float
    point: float
    x: float
    lesser: float
    root: float
    stress: float
    slope: float


_QUEUE = 3 * BLOCK  # a point's own branch, and the two that bound it
_QUEUE_SIZE = len(_Queued._fields) * _QUEUE
_X, _LESSER, _ROOT, _STRESS = (
    _Queued._fields.index(name) * _QUEUE for name in ("x", "lesser", "root", "stress")
)
_read_queued, _read_state = (reader(layout(x(*[0.0] * len(x._fields)))) for x in (_Queued, State))
_read_steel = reader(layout(Constants(*[0.0] * len(Constants._fields))))
_CONSTANTS = len(Constants._fields)


@inline
def _branch(state: Pointer, stride: int, which: int, wears: bool) -> _Branch:
    """A point's own branch is number 0, then come two ahead of it and two behind."""
    start = pointer(state, (_FIRST_BRANCH + 3 * which) * stride)
    softness = state[(_FIELDS + which) * stride] if wears else 1.0
    return start[0], start[stride], start[2 * stride], softness


@inline
def _keep(state: Pointer, stride: int, which: int, wears: bool, branch: _Branch) -> None:
    write(pointer(state, (_FIRST_BRANCH + 3 * which) * stride), stride, branch[:3])
    if wears:
        state[(_FIELDS + which) * stride] = branch[3]


@task
def _turn(steel: Constants, wear: Wear, state: Pointer, stride: int, wears: bool) -> None:
    """Reverse a point: it remembers the branches that it leaves, and starts a new one."""
    old, yield_strain = _read_state(state, stride), steel.fy / steel.E
    left = _lowest_two(
        steel,
        old.direction,
        old.direction * old.strain,
        _branch(state, stride, 0, wears),
        _branch(state, stride, 1, wears),
        _branch(state, stride, 2, wears),
    )
    direction, ahead, behind = -old.direction, old.furthest_behind, old.furthest_ahead
    start, start_stress = direction * old.strain, direction * old.stress
    for i in range(2):
        met_again = _branch(state, stride, 3 + i, wears)
        _keep(
            state, stride, 1 + i, wears, _if_ahead(steel, direction, met_again, start, start_stress)
        )
        _keep(state, stride, 3 + i, wears, left[i])
    corner = start + _to_corner(steel, direction, start, start_stress, steel.E)
    excursion = abs(max(ahead, yield_strain) - corner) / yield_strain
    exponent = steel.R0 * (1 - steel.cR1 * excursion / (steel.cR2 + excursion))
    softness = 1 + wear.softening * max(ahead + behind - 2 * yield_strain, 0.0)
    if wears:
        softness += wear.cyclic_softening * state[_SHORTENING * stride]
    _keep(state, stride, 0, wears, (start, start_stress, exponent, min(softness, _SOFTEST)))
    write(pointer(state, _DIRECTION * stride), stride, (direction, ahead, behind))


@inline
def _set_out(
    steel: Constants, wear: Wear, strain: float, state: Pointer, stride: int, wears: bool
) -> float:
    """Put a point on the branch that leads to this strain. Returns its direction, or 0 if new."""
    old = _read_state(state, stride)
    if old.direction == 0 and strain != 0:
        state[_DIRECTION * stride] = 1.0 if strain > 0 else -1.0
        _keep(state, stride, 0, wears, (0.0, 0.0, steel.R0, 1.0))
    elif old.direction * (strain - old.strain) < 0:
        _turn(steel, wear, state, stride, wears)
    return float(state[_DIRECTION * stride])


@inline
def _evaluate(steel: Constants, queue: Pointer, length: int) -> None:
    spare = -length % LANES  # filled, so that no branch is left over for a slow scalar loop
    for j in range(length, length + spare):
        write(pointer(queue, j), _QUEUE, (*_NONE[:2], steel.R0, 1.0, 1.0, 1.0))
    # In one loop, each step would wait on the one before. Short loops overlap their turns.
    for j in range(length + spare):
        item = _read_queued(pointer(queue, j), _QUEUE)
        x = queue[_X + j] = _past_corner(steel, item.direction, item[:4], item.strain)
        queue[_LESSER + j] = min(x, 1 / x)
    for j in range(length + spare):
        item = _read_queued(pointer(queue, j), _QUEUE)
        queue[_LESSER + j] = power(item.lesser, item.exponent)
    for j in range(length + spare):
        item = _read_queued(pointer(queue, j), _QUEUE)
        queue[_ROOT + j] = power(1 + item.lesser, 1 / item.exponent)
    for j in range(length + spare):
        item = _read_queued(pointer(queue, j), _QUEUE)
        found = _on(steel, item[:4], item.strain, item.x, item.lesser, item.root)
        write(pointer(queue, _STRESS + j), _QUEUE, found)


@inline
def _arrive(
    steel: Constants,
    wear: Wear,
    found: tuple[float, float, float],
    state: Pointer,
    stride: int,
    wears: bool,
) -> tuple[float, float]:
    """Finish a point's state from its strain, and the stress and slope of its lowest branch.

    The state's `stress` is that of a bar with no fatigue. Returns the true stress and slope.
    """
    (strain, stress, slope), old = found, _read_state(state, stride)
    stress, slope = (old.direction * stress, slope) if old.direction != 0 else (0.0, steel.E)
    if stress < -steel.cap:
        stress, slope = -steel.cap, 0.0
    residual, ahead = strain - stress / steel.E, max(old.furthest_ahead, old.direction * strain)
    write(state, stride, (residual, strain, stress, old.direction, ahead))
    if not wears:
        return stress, slope
    shortened = pointer(state, _SHORTENING * stride)
    shortened[0] += max(old.residual_strain - residual, 0.0)
    used = wear.fatigue * shortened[0]
    intact = 1 / (1 + used * used)
    if strain < old.strain:
        slope += 2 * used * intact * wear.fatigue * stress * (1 - slope / steel.E)
    return intact * stress, intact * slope


@cache
def menegotto_pinto_kernel(wears: bool, counts_cycles: bool) -> Any:
    """Its constants are `Constants` and its state `State`. If it wears, its state is `WornState`,
    and its constants go on with a `ShortWear`, or with a `Wear` if it counts cycles.
    """
    rows = _WORN_FIELDS if wears else _FIELDS

    def menegotto_pinto(
        constants: Pointer,
        inner: int,
        count: int,
        stride: int,
        floor: float,
        strain: Pointer,
        old: Pointer,
        stress: Pointer,
        tangent: Pointer,
        new: Pointer,
    ) -> None:
        steel, wear = _read_steel(constants, 1), Wear(0.0, 0.0, 0.0)
        if wears:
            own = pointer(constants, _CONSTANTS)
            wear = Wear(own[0], own[1], own[2] if counts_cycles else 0.0)
        queue = stack(_QUEUE_SIZE)
        for row in range(rows):
            for i in range(row * stride, row * stride + count):
                new[i] = old[i]
        for first in range(0, count, BLOCK):
            end, length = min(first + BLOCK, count), 0
            for i in range(first, end):
                direction = _set_out(steel, wear, strain[i], pointer(new, i), stride, wears)
                stress[i] = _FAR
                for which in range(3):
                    branch = _branch(pointer(new, i), stride, which, wears)
                    item = (*branch, direction, direction * strain[i], float(i))
                    write(pointer(queue, length), _QUEUE, item)
                    length += branch[2] != 0
            _evaluate(steel, queue, length)
            for j in range(length):
                queued = _read_queued(pointer(queue, j), _QUEUE)
                i = int(queued.point)
                if not queued.stress >= stress[i]:
                    stress[i], tangent[i] = queued.stress, queued.slope
            for i in range(first, end):
                found = strain[i], stress[i], tangent[i]
                stress[i], slope = _arrive(steel, wear, found, pointer(new, i), stride, wears)
                tangent[i] = floor if slope < floor else slope

    return callback(menegotto_pinto, SIGNATURE)
