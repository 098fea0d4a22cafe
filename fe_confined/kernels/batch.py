"""The one signature that every law compiles to, and the loops that call it.

A kernel updates up to BLOCK points at once:

    kernel(constants, inner, count, floor, strain, old, stress, tangent, new)

Each of the last five is a table with a row of BLOCK numbers for each component, so that loops over
points vectorise. `inner` is the address of the uniaxial kernel that a 3D one builds on. `floor` is
the least stiffness to report: a solver sets it for its iteration matrix, and TRUE_TANGENT turns it
off. An all-zero state is new material, and a point that cannot be evaluated gives NaN.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from fe_confined.arrays import Floats
from fe_confined.kernels.jit import callback, compiled, inline
from fe_confined.kernels.simd import Pointer, keep_alive, pointer

BLOCK = 32
TRUE_TANGENT = -np.inf

_TABLE = types.CPointer(types.float64)
_ARGUMENTS = (_TABLE, types.intp, types.intp, types.float64, *[_TABLE] * 5)
SIGNATURE = types.void(*_ARGUMENTS)


class Kernel(NamedTuple):
    """A compiled law with its constants, in the form that compiled loops take."""

    address: int
    inner: int
    constants: Floats
    state_size: int


@intrinsic
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Call the kernel at an address. Unlike a function argument, this keeps callers cacheable."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = [
            context.cast(builder, builder.extract_value(args[1], i), arguments[i], wanted)
            for i, wanted in enumerate(_ARGUMENTS)
        ]
        function = ir.FunctionType(ir.VoidType(), [value.type for value in values])
        builder.call(builder.inttoptr(args[0], function.as_pointer()), values)

    return types.none(types.intp, arguments), emit


@inline
def run(
    kernel: Kernel,
    count: int,
    floor: float,
    strain: Pointer,
    old: Pointer,
    stress: Pointer,
    tangent: Pointer,
    new: Pointer,
) -> None:
    constants = pointer(kernel.constants, 0)
    call(kernel.address, (constants, kernel.inner, count, floor, strain, old, stress, tangent, new))


def flatten(record: Any) -> Iterator[float]:
    """The numbers of a nested tuple in order; an array may come last."""
    for item in record:
        if isinstance(item, tuple | np.ndarray):
            yield from flatten(item)
        else:
            yield float(item)


def layout(record: Any) -> Any:
    """The numba type that `flatten(record)` is read back as. An array becomes a pointer."""
    if isinstance(record, np.ndarray):
        return _TABLE
    if not isinstance(record, tuple):
        return types.float64
    return types.BaseTuple.from_types([layout(item) for item in record], type(record))


def _reader(record_type: Any, stride: int) -> Any:
    def read(_: Any, table: Any, column: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            first, rows = builder.gep(args[0], [args[1]], inbounds=True), iter(range(1 << 20))

            def build(kind: Any) -> Any:
                if isinstance(kind, types.BaseTuple):
                    return context.make_tuple(builder, kind, [build(item) for item in kind])
                address = builder.gep(first, [args[1].type(stride * next(rows))], inbounds=True)
                return address if kind == _TABLE else builder.load(address)

            return build(record_type)

        return record_type(table, types.intp), emit

    return intrinsic(read)


@intrinsic
def _write(_: Any, table: Any, column: Any, record: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.gep(args[0], [args[1]], inbounds=True)
        for row, kind in enumerate(record):
            value = context.cast(builder, builder.extract_value(args[2], row), kind, types.float64)
            builder.store(value, builder.gep(first, [args[1].type(BLOCK * row)], inbounds=True))

    return types.none(table, types.intp, record), emit


@cache
def uniaxial_kernel(point: Callable[..., Any], constants_type: Any, state_type: Any) -> Any:
    """Compile `point(constants, strain, state) -> stress, tangent, state` for a block of points."""
    read_constants, read_state = _reader(constants_type, 1), _reader(state_type, BLOCK)

    def uniaxial(
        constants: Pointer,
        inner: int,
        count: int,
        floor: float,
        strain: Pointer,
        old: Pointer,
        stress: Pointer,
        tangent: Pointer,
        new: Pointer,
    ) -> None:
        law = read_constants(constants, 0)
        for i in range(count):
            value, slope, state = point(law, strain[i], read_state(old, i))
            stress[i] = value
            tangent[i] = floor if slope < floor else slope
            _write(new, i, state)

    return callback(uniaxial, SIGNATURE)


@inline
def _to_rows(points: Floats, first: int, count: int, rows: Pointer) -> None:
    width = points.shape[1]
    source = pointer(points, first * width)
    for row in range(width):
        for i in range(count):
            rows[row * BLOCK + i] = source[i * width + row]


@inline
def _from_rows(rows: Pointer, points: Floats, first: int, count: int) -> None:
    width = points.shape[1]
    target = pointer(points, first * width)
    for i in range(count):
        for row in range(width):
            target[i * width + row] = rows[row * BLOCK + i]


@compiled
def follow_path(kernel: Kernel, strains: Floats, stresses: Floats, tangents: Floats) -> None:
    """Take one point of new uniaxial material through the strains, accepting each."""
    states = np.zeros((2, kernel.state_size * BLOCK))
    for i in range(len(strains)):
        old = pointer(states, i % 2 * states.shape[1])
        new = pointer(states, (1 - i % 2) * states.shape[1])
        strain, stress, tangent = pointer(strains, i), pointer(stresses, i), pointer(tangents, i)
        run(kernel, 1, TRUE_TANGENT, strain, old, stress, tangent, new)
    keep_alive(states)


@compiled
def update_points(
    kernel: Kernel,
    floor: float,
    strain: Floats,
    old: Floats,
    stress: Floats,
    tangent: Floats,
    new: Floats,
) -> None:
    """Run a kernel over C-ordered arrays that hold a row for each point."""
    scratch = np.zeros((5, max(old.shape[1], tangent.shape[1]) * BLOCK))
    size = scratch.shape[1]
    strains, olds = pointer(scratch, 0), pointer(scratch, size)
    stresses, tangents = pointer(scratch, 2 * size), pointer(scratch, 3 * size)
    news = pointer(scratch, 4 * size)
    for first in range(0, len(strain), BLOCK):
        count = min(BLOCK, len(strain) - first)
        _to_rows(strain, first, count, strains)
        _to_rows(old, first, count, olds)
        run(kernel, count, floor, strains, olds, stresses, tangents, news)
        _from_rows(stresses, stress, first, count)
        _from_rows(tangents, tangent, first, count)
        _from_rows(news, new, first, count)
    keep_alive(scratch)
