"""One point under the conventions of Abaqus's UMAT, for Python and for the stand-alone library."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numpy.typing import ArrayLike

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.kernels.batch import TRUE_TANGENT
from fe_confined.kernels.jit import callback, inline
from fe_confined.kernels.reduction import OWN_STATE, Reduction, reduction
from fe_confined.kernels.simd import Pointer, pointer, stack
from fe_confined.materials.law import Law, Solid
from umat_bridge.prestress import (
    MARK,
    PRESTRESS_STATES,
    STATE_ROOM,
    TANGENT_ROOM,
    VECTOR_ROOM,
    all_zero,
    find_strain,
)
from umat_bridge.reduced import SHARED_CONSTANTS, STRESS_STATES, Reduced, all_finite, run_points
from umat_bridge.scaling import rescale
from umat_bridge.turning import directed_parts, is_rotation, turn_state, turn_strain

# By NDI and NSHR. The order is 11, 22, 33, 12, 13, 23, so the last two swap places with ours.
FORMS = {
    (3, 3): reduction((0, 1, 2, 3, 5, 4)),
    (3, 1): reduction(*STRESS_STATES["axisymmetric"]),
    (2, 1): reduction(*STRESS_STATES["plane_stress"]),
    (2, 0): reduction(*STRESS_STATES["axisymmetric_shell"]),
    (1, 2): reduction(*STRESS_STATES["beam_fibre"]),
    (1, 1): reduction((0, 3), (1, 2)),
    (1, 0): reduction(*STRESS_STATES["uniaxial"]),
}
SMALLER_STEP = 0.25
NOT_FOUND, FOUND, NO_ROOM, TOO_STRESSED = range(4)  # as in entry.c
_TABLE = types.CPointer(types.float64)


def _point(
    address: int,
    inner: int,
    size: int,
    order: int,
    given: int,
    free: int,
    nstatv: int,
    is_first: int,
    length: float,
    floor: float,
    scaling: Pointer,
    constants: Pointer,
    directed: Pointer,
    drot: Pointer,
    strain: Pointer,
    statev: Pointer,
    stress: Pointer,
    ddsdde: Pointer,
) -> int:
    """Gives one of the outcomes. With no stress found, it changes nothing but an elastic `ddsdde`.

    `strain` is the host's at the end of the step, and `is_first` whether it was zero at the start.
    """
    old, new, initial = stack(STATE_ROOM), stack(STATE_ROOM), stack(VECTOR_ROOM)
    rescale(scaling, length, pointer(constants, SHARED_CONSTANTS))
    form, solid, count = (
        Reduction(order, given, free),
        (address, inner, constants, size),
        size + OWN_STATE,
    )
    # A uniaxial law leaves its last strains unused, so a truss needs no more room.
    place = size if given == 1 and inner else count
    has_room = place + given < nstatv
    is_marked = has_room and statev[place] == MARK
    for i in range(count):
        old[i], new[i] = statev[i], 0.0
    for i in range(given):
        initial[i] = statev[place + 1 + i] if is_marked else 0.0
    if given > 1 and is_rotation(drot):
        turn_state(directed, drot, old)
        turn_strain(form, drot, initial)
    if is_first and not is_marked and all_zero(statev, count) and not all_zero(stress, given):
        if not (has_room and all_zero(pointer(statev, place), given + 1)):
            return NO_ROOM
        if not find_strain(form, solid, old, stress, initial):
            return TOO_STRESSED
        is_marked = True
    for i in range(given):
        strain[i] += initial[i]
    if not _update(form, solid, floor, strain, old, stress, ddsdde, new):
        return NOT_FOUND
    for i in range(count):
        statev[i] = new[i]
    for i in range(given + 1 if is_marked else 0):
        statev[place + i] = initial[i - 1] if i else MARK
    return FOUND


@inline
def _update(
    form: Reduction,
    solid: Any,
    floor: float,
    strain: Pointer,
    old: Pointer,
    stress: Pointer,
    ddsdde: Pointer,
    new: Pointer,
) -> bool:
    values, tangent, given, modulus = (
        stack(VECTOR_ROOM),
        stack(TANGENT_ROOM),
        form.given,
        solid[2][1],
    )
    least = floor * modulus if floor > 0 else TRUE_TANGENT
    run_points(form, solid, 1, 1, least, (strain, old, values, tangent, new))
    found = all_finite(strain, given) & all_finite(values, given)
    found &= all_finite(tangent, given * given) & all_finite(new, solid[3] + OWN_STATE)
    for i in range(given):
        stress[i] = values[i] if found else stress[i]
        for j in range(given):  # Fortran's order
            ddsdde[i + given * j] = tangent[given * i + j] if found else modulus * (i == j)
    return found


@cache
def point_callback() -> Any:
    return callback(_point, types.int32(*[types.intp] * 8, *[types.float64] * 2, *[_TABLE] * 8))


class Answer(NamedTuple):
    stress: Floats
    statev: Floats
    ddsdde: Floats
    pnewdt: float


class Umat:
    """A law as a function with the arguments of a UMAT. It has `nstatv` state variables.

    As on a card, a solid's own `length` stands in for `celent`.
    """

    def __init__(self, law: Law | Solid) -> None:
        self._law = Reduced(law)
        self._directed = np.array(directed_parts(self._law.state_names))
        self.nstatv = len(self._law.state_names) + len(PRESTRESS_STATES)

    def __call__(
        self,
        stress: ArrayLike,
        statev: ArrayLike,
        stran: ArrayLike,
        dstran: ArrayLike,
        celent: float | None = None,
        ndi: int | None = None,
        drot: ArrayLike | None = None,
    ) -> Answer:
        """New `stress`, `statev`, `ddsdde` and `pnewdt`; the arguments are left as they are.

        Three components are plane stress, unless `ndi` is 1. Two are a beam's, unless `ndi` is 2.
        `drot` (3, 3) turns the state, as the host has turned `stress` and `stran`. A `pnewdt` below
        1 asks for a smaller step, and comes with the old stress and state.
        """
        law, strain = self._law.packed, np.add(stran, dstran, dtype=float)
        values, state, ntens = np.array(stress, float), np.array(statev, float), strain.size
        if not np.shape(stran) == np.shape(dstran) == values.shape == (ntens,):
            raise InputError("stress, stran and dstran must be vectors of one length")
        ndi = max(1, min(ntens - 1, 3)) if ndi is None else ndi
        if (ndi, ntens - ndi) not in FORMS:
            raise InputError(f"{ntens} components with ndi = {ndi} are no known stress state")
        if state.ndim != 1 or len(state) < len(self._law.state_names):
            raise InputError(f"needs {self.nstatv} numbers; start with zeros", "statev")
        length = (
            self._law.checked_lengths(celent, 1)[0]
            if celent and not self._law.solid.length
            else 0.0
        )
        turn = np.asfortranarray(np.eye(3) if drot is None else drot, float)
        if turn.shape != (3, 3) or not np.allclose(turn @ turn.T, np.eye(3), atol=1e-6):
            raise InputError("must be a rotation matrix of 3 by 3", "drot")
        ddsdde, call = np.empty((ntens, ntens), order="F"), point_callback().ctypes
        arrays = (
            self._law.scaling,
            law.constants.copy(),
            self._directed,
            turn,
            strain,
            state,
            values,
            ddsdde,
        )
        tables = (array.ctypes.data_as(call.argtypes[-1]) for array in arrays)
        sizes = law.size, *FORMS[ndi, ntens - ndi], len(state), not np.any(stran)
        outcome = call(law.address, law.inner, *sizes, length, 0.0, *tables)
        if outcome == NO_ROOM:
            raise InputError(f"needs {self.nstatv} zeros to start from a stress", "statev")
        if outcome == TOO_STRESSED:
            raise InputError("is more than new material can start with; check it", "stress")
        return Answer(values, state, ddsdde, 1.0 if outcome == FOUND else SMALLER_STEP)
