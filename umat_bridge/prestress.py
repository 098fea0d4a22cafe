"""The strain that gives new material the stress that a host starts it with."""

from typing import Any

from fe_confined.kernels.batch import TRUE_TANGENT
from fe_confined.kernels.jit import inline
from fe_confined.kernels.reduction import MOST_STATE, OWN_STATE, Reduction, component
from fe_confined.kernels.simd import Pointer, stack
from umat_bridge.reduced import run_points

# They follow the law's own state variables. A host may keep values of its own there, so the
# strains count only behind the mark.
PRESTRESS_STATES = "initial_strain_mark", *(f"initial_strain_{i}" for i in range(1, 7))
MARK = -7_340_033.0
STATE_ROOM, VECTOR_ROOM, TANGENT_ROOM = MOST_STATE + OWN_STATE, 6, 36
_ITERATIONS, _TOLERANCE = 50, 1e-9
_FIRST_STRIDE, _LAST_STRIDE, _MOST_SHRINKAGE = 2e-4, 1e-13, 0.01
_DAMPING = 1e-6  # of E, since concrete with no tension has no stiffness at rest


@inline
def all_zero(values: Pointer, count: int) -> bool:
    zero = True
    for i in range(count):
        zero &= values[i] == 0
    return zero


@inline
def _solve(matrix: Pointer, right: Pointer, size: int) -> None:
    """Gauss and Jordan's elimination, in place. A stable tangent needs no pivoting."""
    for k in range(size):
        for i in range(size):
            factor = matrix[size * i + k] / matrix[size * k + k] if i != k else 0.0
            for j in range(size):
                matrix[size * i + j] -= factor * matrix[size * k + j]
            right[i] -= factor * right[k]
    for k in range(size):
        right[k] /= matrix[size * k + k]


@inline
def _shrinkage(form: Reduction, solid: Any, statev: Pointer, strain: Pointer) -> float:
    """The even shortening from which the law is in compression. A long stride could crush it."""
    values, tangent, new = stack(VECTOR_ROOM), stack(TANGENT_ROOM), stack(STATE_ROOM)
    loose, stride = 0.0, _FIRST_STRIDE
    while stride > _LAST_STRIDE:
        for i in range(form.given):
            strain[i] = -(loose + stride) * (component(form, i) < 3)
        run_points(form, solid, 1, 1, TRUE_TANGENT, (strain, statev, values, tangent, new))
        loose, stride = (loose, stride / 2) if values[0] < 0 else (loose + stride, stride)
        if loose > _MOST_SHRINKAGE:
            return 0.0
    return loose


@inline
def find_strain(
    form: Reduction, solid: Any, statev: Pointer, stress: Pointer, strain: Pointer
) -> bool:
    """Newton's method from the elastic side. Says whether the law can carry this stress."""
    values, tangent, new = stack(VECTOR_ROOM), stack(TANGENT_ROOM), stack(STATE_ROOM)
    size, modulus, largest = form.given, solid[2][1], 0.0
    shrinkage = _shrinkage(form, solid, statev, strain)
    for i in range(size):
        strain[i] = 0.5 * stress[i] / modulus - shrinkage * (component(form, i) < 3)
        largest = max(largest, abs(stress[i]))
    found = False
    for _ in range(_ITERATIONS):
        run_points(form, solid, 1, 1, TRUE_TANGENT, (strain, statev, values, tangent, new))
        found = True
        for i in range(size):
            values[i] = stress[i] - values[i]
            found &= abs(values[i]) <= _TOLERANCE * largest
            tangent[size * i + i] += _DAMPING * modulus
        if found:
            break
        _solve(tangent, values, size)
        for i in range(size):
            strain[i] += values[i]
    return found
