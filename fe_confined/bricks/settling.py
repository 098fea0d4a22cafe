"""The unloaded state that shrinkage or a prestress leaves. The solver holds a cap or a tip in its
place, so that place is moved until it takes no load.
"""

from collections.abc import Callable, Iterator

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.bricks.newton import Balance, NotConvergedError

_MOST_TRIES = 100
_FASTEST_SOFTENING = 4  # from one try to the next, since a new crack can make the secant flat


def releasing(
    solve: Callable[[Floats], Balance],
    load_of: Callable[[Balance], Floats],
    guess: Floats,
    per_newton: Floats,
) -> Iterator[Balance]:
    """States under ever less load, by the secant method, until the caller takes one.

    `per_newton` has the elastic move for 1 N of each component of the load.
    """
    moved: Floats = np.zeros(len(per_newton))
    previous, stiffness = moved, 1.0  # as a share of the elastic one
    for _ in range(_MOST_TRIES):
        yield (state := solve(guess))
        load = load_of(state)
        secant = (load - previous) @ moved / (moved @ moved) if moved.any() else 1.0
        stiffness = min(max(float(secant), stiffness / _FASTEST_SOFTENING), 1.0)
        moved, previous = -load / stiffness, load
        guess = state.displacement + np.tensordot(moved, per_newton, 1)
    raise NotConvergedError("no unloaded state was found after shrinkage")
