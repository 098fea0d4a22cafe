"""Names for the array types in annotations, and arrays for vector code."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]
Integers: TypeAlias = NDArray[np.signedinteger[Any]]
Flags: TypeAlias = NDArray[np.bool_]


def aligned_zeros(shape: tuple[int, ...], dtype: type = np.float64) -> Floats:
    """Zeros that start on a cache line, so that no pack straddles two."""
    size, item = math.prod(shape), np.dtype(dtype).itemsize
    room: Floats = np.zeros(size + 64 // item, dtype)
    first = -room.ctypes.data % 64 // item
    return room[first : first + size].reshape(shape)
