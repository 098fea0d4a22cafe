"""To the principal axes of the strain less the plastic strain, and back with a law's answer.

`work` is a table with one pack to a row, and `old` and `new` start with the plastic strain.
"""

from fe_confined.kernels.batch import BLOCK
from fe_confined.kernels.jit import inline, task
from fe_confined.kernels.simd import LANES, Pack, Pointer, load, splat, stack, store, where
from fe_confined.kernels.tensors import dyad, load_vector, principal_axes

# The first rows of `work`. The shear is a stiffness for each pair of axes.
AXES_STRAIN, AXES_STRESS, AXES_FLOW, AXES_SHEAR, AXES_SLOPES, AXES_ROWS = 0, 3, 6, 9, 12, 21
BASIS_SIZE = 36 * LANES


@task
def find_axes(
    shrinkage: float, strain: Pointer, old: Pointer, work: Pointer, basis: Pointer
) -> None:
    """Store the principal strains, and the three normal and three shear tensors of their axes."""
    for k in range(6):
        elastic = load(strain, k * BLOCK) - load(old, k * BLOCK)
        store(basis, k * LANES, elastic + shrinkage if k < 3 else 0.5 * elastic)
    normal = load(basis, 0), load(basis, LANES), load(basis, 2 * LANES)
    shear = load(basis, 3 * LANES), load(basis, 4 * LANES), load(basis, 5 * LANES)
    one, zero = splat(1.0), splat(0.0)
    unit = (one, zero, zero), (zero, one, zero), (zero, zero, one)
    principal, axes = principal_axes(normal + shear, unit)
    for i in range(3):
        store(work, (AXES_STRAIN + i) * LANES, principal[i])
        along, across = dyad(axes[i], axes[i]), dyad(axes[i], axes[(i + 1) % 3])
        for k in range(6):
            store(basis, (6 * i + k) * LANES, along[k])
            store(basis, (18 + 6 * i + k) * LANES, across[k])


@task
def compose(
    work: Pointer, basis: Pointer, old: Pointer, stress: Pointer, tangent: Pointer, new: Pointer
) -> None:
    """Turn the principal stresses, flow and slopes back to x, y and z."""
    weights = stack(BASIS_SIZE)
    for row in range(6):
        value = flow = splat(0.0)
        for j in range(3):
            part, weight = load(basis, (6 * j + row) * LANES), splat(0.0)
            value += load(work, (AXES_STRESS + j) * LANES) * part
            flow += load(work, (AXES_FLOW + j) * LANES) * part
            for i in range(3):
                slope = load(work, (AXES_SLOPES + 3 * i + j) * LANES)
                weight += slope * load(basis, (6 * i + row) * LANES)
            store(weights, j * LANES, weight)
            shear = load(work, (AXES_SHEAR + j) * LANES) * load(basis, (18 + 6 * j + row) * LANES)
            store(weights, (3 + j) * LANES, shear)
        store(stress, row * BLOCK, value)
        store(new, row * BLOCK, load(old, row * BLOCK) + flow * (1.0 if row < 3 else 2.0))
        for column in range(6):
            entry = splat(0.0)
            for k in range(6):
                entry += load(weights, k * LANES) * load(basis, (6 * k + column) * LANES)
            store(tangent, (6 * row + column) * BLOCK, entry)


@inline
def longest_axis(work: Pointer, basis: Pointer, component: int, sign: float) -> Pack:
    """Of the outer product with itself of the axis that has the largest strain of this sign."""
    a, b, c = load_vector(work, AXES_STRAIN)
    a, b, c = sign * a, sign * b, sign * c
    first, second, third = (
        load(basis, component * LANES),
        load(basis, (6 + component) * LANES),
        load(basis, (12 + component) * LANES),
    )
    return where((a >= b) & (a >= c), first, where(b >= c, second, third))
