"""Any law in any stress state, for arrays of points and for one point in compiled code."""

from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, suggestion
from fe_confined.kernels.batch import BLOCK, TRUE_TANGENT, call
from fe_confined.kernels.jit import compiled, inline
from fe_confined.kernels.reduction import (
    MOST_STATE,
    OWN_STATE_NAMES,
    Reduction,
    reduction,
    run_reduced,
)
from fe_confined.kernels.simd import Pointer, keep_alive, pointer
from fe_confined.kernels.tensors import COMPONENTS
from fe_confined.materials.law import Law, Solid, Update, checked_update
from umat_bridge.scaling import rescale, scaling_of

# The components whose strain is given, and those whose stress is zero. The rest have no strain.
# A shear that is zero by symmetry is not sought, since its stiffness can be negative.
STRESS_STATES = {
    "solid": ((0, 1, 2, 3, 4, 5), ()),
    "plane_strain": ((0, 1, 3), ()),
    "axisymmetric": ((0, 1, 2, 3), ()),
    "plane_stress": ((0, 1, 3), (2,)),
    "axisymmetric_shell": ((0, 1), (2,)),
    "beam_fibre": ((0, 3, 5), (1, 2, 4)),
    "uniaxial": ((0,), (1, 2)),
}
SHARED_CONSTANTS = 3  # those of a 3D kernel that come before the law's own


class Packed(NamedTuple):
    """A law in a stress state, as compiled code takes it."""

    address: int
    inner: int
    constants: Floats
    size: int  # of the 3D state
    form: Reduction


@inline
def run_points(
    form: Reduction, solid: Any, count: int, stride: int, floor: float, tables: Any
) -> None:
    """Like `run_reduced`, but a law that is uniaxial by nature skips the way through 3D."""
    _, inner, constants, _ = solid
    if form.given == 1 and inner:
        own = pointer(constants, SHARED_CONSTANTS)
        call(inner, (own, 0, count, stride, floor) + tables)  # noqa: RUF005  (numba cannot unpack)
    else:
        run_reduced(form, solid, count, stride, floor, tables)


@inline
def all_finite(values: Pointer, count: int) -> bool:
    finite = True
    for i in range(count):
        finite &= abs(values[i]) < np.inf
    return finite


@compiled
def _update_all(
    law: Packed,
    scaling: Floats,
    lengths: Floats,
    floor: float,
    strain: Floats,
    old: Floats,
    stress: Floats,
    tangent: Floats,
    new: Floats,
) -> bool:
    n, first, constants = strain.shape[1], 0, law.constants.copy()
    solid = law.address, law.inner, pointer(constants, 0), law.size
    while first < n:
        count = 1
        while count < BLOCK and first + count < n and lengths[first + count] == lengths[first]:
            count += 1
        rescale(scaling, lengths[first], pointer(constants, SHARED_CONSTANTS))
        given = pointer(strain, first), pointer(old, first)
        found = pointer(stress, first), pointer(tangent, first), pointer(new, first)
        run_points(law.form, solid, count, n, floor, given + found)
        first += count
    keep_alive(constants)
    return all_finite(pointer(strain, 0), strain.size) & all_finite(pointer(stress, 0), stress.size)


@compiled
def update_point(
    law: Packed, strain: Floats, old: Floats, stress: Floats, tangent: Floats, new: Floats
) -> bool:
    """Update one point from inside a numba function, without allocating. `law` is `Reduced.packed`.

    Fills `stress`, `tangent` and `new`, which are C-contiguous float64 arrays like the others, and
    says whether the stress can be trusted. `new` must not be `old`.
    """
    width = law.form.given
    if not (strain.size == stress.size == width and tangent.size == width * width):
        raise ValueError("the strain, stress or tangent does not match the law's components")
    if not old.size == new.size == (law.constants[2] if width == 1 and law.inner else law.size + 6):
        raise ValueError("the state does not match the law; take a row of initial_state(n).copy()")
    if not (strain.flags.c_contiguous and old.flags.c_contiguous and new.flags.c_contiguous):
        raise ValueError("the strain and the states must be C-contiguous")
    if not (stress.flags.c_contiguous and tangent.flags.c_contiguous):
        raise ValueError("the stress and the tangent must be C-contiguous")
    solid = law.address, law.inner, pointer(law.constants, 0), law.size
    given = pointer(strain, 0), pointer(old, 0)
    found = pointer(stress, 0), pointer(tangent, 0), pointer(new, 0)
    run_points(law.form, solid, 1, 1, TRUE_TANGENT, given + found)
    return all_finite(given[0], width) & all_finite(found[0], width)


class Reduced:
    """A law in a stress state, with its condensed tangent. `components` gives their order.

    The kinds are solid, plane_strain, axisymmetric (x is the radius, y the axis and z the hoop),
    plane_stress, axisymmetric_shell (x is the meridian and y the hoop), beam_fibre (along x, with
    both shears) and uniaxial. Shear strain is engineering.
    """

    def __init__(self, law: Law | Solid, kind: str = "solid") -> None:
        if not isinstance(law, Law | Solid):
            raise InputError(f"got {law!r:.60}; give a law, or its solid()", "law")
        if kind not in STRESS_STATES:
            raise InputError(f'"{kind}" is unknown; {suggestion(kind, STRESS_STATES)}', "kind")
        self.solid, self.kind = law if isinstance(law, Solid) else law.solid(), kind
        self.components = tuple(COMPONENTS[i] for i in STRESS_STATES[kind][0])
        self.state_names = (
            self.solid.law.state_names
            if kind == "uniaxial"
            else (*self.solid.state_names, *OWN_STATE_NAMES)
        )
        if len(self.solid.state_names) > MOST_STATE:
            raise InputError(f"has over {MOST_STATE} state variables in 3D", self.solid.law.name)

    def initial_state(self, n: int) -> Floats:
        """The state of n points of new material, a row for each."""
        return np.zeros((n, len(self.state_names)), order="F")

    def update(
        self,
        strain: ArrayLike,
        state: Floats,
        length: ArrayLike | None = None,
        floor: float | None = None,
    ) -> Update:
        """Stress (n, k), tangent (n, k, k) and trial state at the total strain (n, k).

        `length` is that of the element in mm, for all points or for each. With a `floor`, a share
        of E, the tangent is no softer than that, which suits an iteration matrix.
        """
        if floor is not None and not floor <= 1:
            raise InputError(f"{floor:g} is no share of E; give one such as 0.01", "floor")
        least = TRUE_TANGENT if floor is None else float(floor * self.solid.law.initial_modulus)
        lengths = (
            np.zeros(len(state)) if length is None else self.checked_lengths(length, len(state))
        )
        loop = partial(_update_all, self.packed, self.scaling, lengths, least)
        return checked_update(loop, len(self.state_names), (len(self.components),), strain, state)

    @cached_property
    def packed(self) -> Packed:
        """The first argument of `update_point`. It is valid in this process only."""
        return Packed(*self.solid.kernel, reduction(*STRESS_STATES[self.kind]))

    @cached_property
    def scaling(self) -> Floats:
        return np.array(scaling_of(self.solid.law))

    def checked_lengths(self, length: ArrayLike, n: int) -> Floats:
        lengths = np.asarray(length, float)
        if lengths.shape not in ((), (n,)):
            raise InputError(f"has shape {lengths.shape}; give one, or one a point", "length")
        if not ((lengths > 0) & (lengths < np.inf)).all():
            raise InputError("must be positive; check the mesh for inverted elements", "length")
        if lengths.size and lengths.max() < 1 and self.scaling[1]:
            raise InputError(f"{lengths.max():g} looks like metres; give the mesh in mm", "length")
        if lengths.size and lengths.max() > self.scaling[0]:
            self.solid.law.check_length(float(lengths.max()))
        return np.broadcast_to(lengths, n).copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return Reduced, (self.solid, self.kind)  # a kernel's address means nothing elsewhere
