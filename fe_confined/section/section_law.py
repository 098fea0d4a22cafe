"""A whole section with the contract of a law, for a user's own frame solver."""

from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fe_confined.arrays import Floats, Integers
from fe_confined.errors import InputError
from fe_confined.kernels.batch import TRUE_TANGENT, call
from fe_confined.kernels.jit import compiled, task
from fe_confined.kernels.simd import Pointer, pointer, stack
from fe_confined.materials.law import Update
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.prestrained import bar_limits
from fe_confined.section.composite import Composite

_MOST_FIBRES = 64  # of a block


class PackedSection(NamedTuple):
    """Blocks of fibres of one law, as compiled code takes them."""

    blocks: (
        Integers  # rows of a kernel, its inner one, a count, and the places of constants and state
    )
    constants: Floats
    fibres: Floats  # rows of an area, and the strain from a unit of each curvature
    state_size: int


@task
def _add_block(
    section: PackedSection, block: int, first: int, given: Any, forces: Pointer, tangent: Pointer
) -> None:
    deformation, old, new = given
    row, fibres = pointer(section.blocks, 5 * block), pointer(section.fibres, 3 * first)
    strain, stress, slope = stack(_MOST_FIBRES), stack(_MOST_FIBRES), stack(_MOST_FIBRES)
    for i in range(row[2]):
        bent = deformation[1] * fibres[3 * i + 1] + deformation[2] * fibres[3 * i + 2]
        strain[i] = deformation[0] + bent
    head = pointer(section.constants, row[3]), row[1], row[2], row[2], TRUE_TANGENT
    tables = strain, pointer(old, row[4]), stress, slope, pointer(new, row[4])
    call(row[0], head + tables)
    for i in range(row[2]):
        area, arms = fibres[3 * i], (1.0, fibres[3 * i + 1], fibres[3 * i + 2])
        for j in range(3):
            forces[j] += area * stress[i] * arms[j]
            for k in range(3):
                tangent[3 * j + k] += area * slope[i] * arms[j] * arms[k]


@compiled
def update_section(
    section: PackedSection,
    deformation: Floats,
    old: Floats,
    forces: Floats,
    tangent: Floats,
    new: Floats,
) -> bool:
    """Update one section from inside a numba function. `section` is `SectionLaw.packed`.

    Fills `forces` (3,), `tangent` (3, 3) and `new`, which are C-contiguous float64 arrays like the
    others, and says whether the forces can be trusted. `new` must not be `old`.
    """
    if not (deformation.size == forces.size == 3 and tangent.size == 9):
        raise ValueError("the deformation and the forces need 3 numbers, and the tangent 9")
    if not old.size == new.size == section.state_size:
        raise ValueError("the state does not match the section; take a row of initial_state(n)")
    if not (deformation.flags.c_contiguous and old.flags.c_contiguous and new.flags.c_contiguous):
        raise ValueError("the deformation and the states must be C-contiguous")
    if not (forces.flags.c_contiguous and tangent.flags.c_contiguous):
        raise ValueError("the forces and the tangent must be C-contiguous")
    sums, slopes, first = pointer(forces, 0), pointer(tangent, 0), 0
    for i in range(9):
        sums[i % 3] = slopes[i] = 0.0
    given = pointer(deformation, 0), pointer(old, 0), pointer(new, 0)
    for block in range(len(section.blocks)):
        _add_block(section, block, first, given, sums, slopes)
        first += section.blocks[block, 2]
    return abs(sums[0]) + abs(sums[1]) + abs(sums[2]) + abs(given[0][0]) < np.inf


@compiled
def _update_all(
    section: PackedSection, given: Floats, old: Floats, forces: Floats, tangent: Floats, new: Floats
) -> bool:
    found = True
    for i in range(len(given)):
        found &= update_section(section, given[i], old[i], forces[i], tangent[i], new[i])
    return found


class SectionLaw:
    """A fibre section with its history. `Case.section_law()` makes one.

    A deformation is the axial strain e at the centroid and the curvatures kx and ky, per mm. The
    strain at (x, y) is e - kx y - ky x. The forces are N, positive in tension, Mx and My.
    """

    def __init__(self, composite: Composite) -> None:
        self._composite = composite

    def initial_state(self, n: int) -> Floats:
        """The state of n new sections, a row for each."""
        return np.zeros((n, self.packed.state_size))

    def update(self, deformation: ArrayLike, state: Floats) -> Update:
        """Forces (n, 3), tangent (n, 3, 3) and trial state at the total deformation (n, 3).

        `state` is not changed. Keep the trial state to accept the step.
        """
        old, size = np.require(state, float, ("C", "W")), self.packed.state_size
        if old.ndim != 2 or old.shape[1] != size:
            raise InputError(
                f"has shape {old.shape}, not (n, {size}); use initial_state(n)", "state"
            )
        given = _checked(deformation, len(old))
        forces, tangent, new = np.empty_like(given), np.empty((len(old), 3, 3)), np.empty_like(old)
        if not _update_all(self.packed, given, old, forces, tangent, new):
            raise ArithmeticError("a law of the section has no stress for this deformation")
        return forces, tangent, new

    def ultimate_share(self, deformation: ArrayLike) -> Floats:
        """For each deformation, the strain of the core or of a bar over its limit; 1 is failure."""
        given, composite = _checked(deformation, None), self._composite
        shares = [np.zeros(len(given))]
        for region, law in composite.breaking:
            strains = given @ _arms(composite.region_corners(region)).T
            if isinstance(law, Steel):
                strains = abs(strains) if composite.is_all_steel else strains
                shares.append(strains.max(axis=1) / law.ultimate_strain)
                continue
            most = np.maximum(-strains.min(axis=1) - law.shrinkage, 1e-12)
            shares.append(most / law.crushing_strain((-strains.max(axis=1) - law.shrinkage) / most))
        for bar, strain in zip(composite.bars, _arms(composite.bar_centres) @ given.T, strict=True):
            stretch, shortening = bar_limits(bar.law)
            shares += [strain / stretch, -strain / shortening]
        return np.asarray(np.max(shares, axis=0))

    @cached_property
    def packed(self) -> PackedSection:
        """The first argument of `update_section`. It is valid in this process only."""
        groups, blocks, size = self._composite.groups, [], 0
        kernels = [group.law.kernel for group in groups]
        starts = accumulate((len(kernel.constants) for kernel in kernels), initial=0)
        for group, kernel, constants in zip(groups, kernels, starts, strict=False):
            for first in range(0, len(group.areas), _MOST_FIBRES):
                count = min(len(group.areas) - first, _MOST_FIBRES)
                blocks.append((kernel.address, kernel.inner, count, constants, size))
                size += count * kernel.state_size
        fibres = _arms(np.vstack([group.centres for group in groups]))
        fibres[:, 0] = np.concatenate([group.areas for group in groups])
        every = np.concatenate([kernel.constants for kernel in kernels])
        return PackedSection(np.array(blocks, np.intp), every, np.ascontiguousarray(fibres), size)

    def __reduce__(self) -> tuple[Any, ...]:
        return SectionLaw, (self._composite,)  # a kernel's address means nothing elsewhere


def _arms(points: Floats) -> Floats:
    """The strain at each point from a unit of each deformation."""
    return np.insert(-points[:, ::-1], 0, 1.0, axis=1)


def _checked(deformation: ArrayLike, count: int | None) -> Floats:
    given = np.require(np.atleast_2d(deformation), float, ("C", "W"))
    if given.shape != (len(given) if count is None else count, 3):
        problem = f"has shape {given.shape}; give a strain and two curvatures for each section"
        raise InputError(problem, "deformation")
    if not np.isfinite(given).all():
        raise InputError("holds NaN or infinity; give finite numbers", "deformation")
    return given
