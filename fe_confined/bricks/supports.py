"""What holds a specimen, and the rigid cap that presses it along z."""

import numpy as np
from scipy import linalg, sparse

from fe_confined.arrays import Flags, Floats, Integers


class Supports:
    """`held` marks the components that are fixed, and `top` lists the nodes under the cap.

    The cap needs no unknowns of its own. Its nodes are held like any other support. If it has a
    `ball` joint, its two tilts are extra ways in which those nodes may move together.
    """

    def __init__(
        self, points: Floats, held: Flags, top: Integers, ball: tuple[float, float] | None = None
    ) -> None:
        self.top, self.ball, self.held = top, ball, held.copy()
        self.held[top, 2] = True
        self.base = np.setdiff1d(np.flatnonzero(held[:, 2]), top)
        self.tilts = np.linalg.qr(points[top, :2] - ball)[0] if ball else np.empty((len(top), 0))
        self._sinking = np.full(len(top), -1 / max(len(top), 1))
        if ball:
            self._sinking = -np.linalg.pinv(np.insert(points[top, :2] - ball, 0, 1.0, axis=1))[0]
        self._held_items = np.flatnonzero(self.held)
        # Under a sliding cap the column can drift and spin. A factorisation needs that pinned, and
        # an iteration needs it projected out, or rounding feeds it.
        self._drifts, self.pinned = _free_rigid_moves(points, self._held_items), self.held.copy()
        if len(self._drifts):
            firmest = linalg.qr(self._drifts, mode="r", pivoting=True)[1]
            self.pinned.ravel()[firmest[: len(self._drifts)]] = True

    def coarsened(self, down: sparse.csr_array, points: Floats) -> "Supports":
        """For a coarser level, on which a node is held if it would move a held one."""
        under_cap = np.zeros(len(self.held))
        under_cap[self.top] = 1.0
        return Supports(points, down @ self.held > 0, np.flatnonzero(down @ under_cap), self.ball)

    def free_part(self, vector: Floats) -> Floats:
        """The nearest deformation that the supports allow; of forces, what is out of balance."""
        free: Floats = vector - ((self._drifts @ vector.ravel()) @ self._drifts).reshape(-1, 3)
        free.ravel()[self._held_items] = 0.0
        free[self.top, 2] = self.tilts @ (vector[self.top, 2] @ self.tilts)
        return free

    def pressed(self, guess: Floats, sink: float) -> Floats:
        """A displacement near to the guess, with the cap level and this far down."""
        moved: Floats = np.where(self.held, 0.0, guess)
        moved[self.top, 2] = -sink
        return moved

    def sink(self, displacement: Floats) -> float:
        """How far the cap has moved down, at its ball joint if it has one."""
        return float(self._sinking @ displacement[self.top, 2])

    def sway(self, displacement: Floats) -> float:
        """How far the cap has moved sideways from the base."""
        moved = displacement[self.top, :2].mean(axis=0) - displacement[self.base, :2].mean(axis=0)
        return float(abs(moved).max())

    def centred(self, displacement: Floats) -> Floats:
        """The same deformation, shifted sideways so that a ball joint stays in place."""
        shift = displacement[self.top].mean(axis=0) * [1, 1, 0] if self.ball else 0.0
        return displacement - shift


class PushedSupports(Supports):
    """With no cap. The nodes of the `tip` are moved along the axes that are `pushed`, and share the
    axial load by `areas`.
    """

    def __init__(
        self, points: Floats, held: Flags, tip: Integers, pushed: Flags, areas: Floats
    ) -> None:
        moved = held.copy()
        moved[tip] |= pushed
        super().__init__(points, moved, np.empty(0, int))
        self._tip, self._pushed, self._shares = tip, pushed, areas / areas.sum()

    def axial_forces(self, load: float) -> Floats:
        forces = np.zeros(self.held.shape)
        forces[self._tip, 2] = -load * self._shares
        return forces

    def swayed(self, way: Floats) -> Floats:
        """A displacement of the tip alone."""
        moved = np.zeros(self.held.shape)
        moved[self._tip] = way * self._pushed
        return moved

    def sunk(self, displacement: Floats) -> float:
        return float(-self._shares @ displacement[self._tip, 2])

    def push(self, forces: Floats) -> Floats:
        return np.asarray(forces[self._tip].sum(axis=0) * self._pushed)

    def sway(self, displacement: Floats) -> float:
        return 0.0  # the tip is held


def between_platens(
    points: Floats, loaded: Flags, ball: tuple[float, float] | None, bonded: bool, quarter: bool
) -> Supports:
    """A mirror or a smooth platen below, and a cap on the `loaded` points of the top.

    A `quarter` has mirrors at x = 0 and y = 0 as well.
    """
    held, height = (abs(points) < 1e-6) & [quarter, quarter, True], points[:, 2]
    top = np.flatnonzero((height == height.max()) & loaded)
    held[top, :2] |= bonded
    return Supports(points, held, top, ball)


def _free_rigid_moves(points: Floats, held_items: Integers) -> Floats:
    """Orthonormal rows: the shifts and turns that move no held component."""
    arms = (points - points.mean(axis=0)) / np.ptp(points)
    shifts = np.broadcast_to(np.eye(3)[:, None], (3, *points.shape))
    moves = np.concatenate([shifts, np.cross(shifts, arms)]).reshape(6, -1)
    resisted, ways = np.linalg.eigh(moves[:, held_items] @ moves[:, held_items].T)
    free = ways[:, resisted < 1e-12 * resisted.max()].T @ moves
    return np.ascontiguousarray(np.linalg.qr(free.T)[0].T)
