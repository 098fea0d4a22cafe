"""The supports of the upper half of a pinned column."""

from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Flags, Floats


class Cap(NamedTuple):
    ball: tuple[float, float]  # where the load acts
    bonded: bool  # or the concrete slides under it


class Supports:
    """A symmetry plane at z = 0, and on top a rigid cap that tilts about a ball joint.

    The cap needs no unknowns of its own. Its nodes are held like any other support, and its two
    tilts are extra ways in which the held nodes may move together.
    """

    def __init__(self, points: Floats, cap: Cap) -> None:
        height = points[:, 2]
        self.base = np.flatnonzero(height == height.min())
        self.top = np.flatnonzero(height == height.max())
        self.tilts, _ = np.linalg.qr(points[self.top, :2] - cap.ball)
        self.held: Flags = np.zeros(points.shape, bool)
        self.held[self.base, 2] = True
        self.held[self.top] = cap.bonded, cap.bonded, True
        self._held_items = np.flatnonzero(self.held)
        # Under a sliding cap the column can drift and spin. A factorisation needs that pinned, and
        # an iteration needs it projected out, or rounding feeds it.
        self.pinned = self.held.copy()
        self.pinned[self.top[0]] = self.pinned[self.top[points[self.top, 1].argmax()], 0] = True
        x, y = (points[:, :2] - points[:, :2].mean(axis=0)).T
        drifts = np.zeros((3, *points.shape))
        drifts[0, :, 0], drifts[1, :, 1], drifts[2, :, 0], drifts[2, :, 1] = 1.0, 1.0, -y, x
        drifts = drifts.reshape(3, -1)[: 0 if cap.bonded else 3]
        self._drifts = drifts / np.linalg.norm(drifts, axis=1, keepdims=True)

    def free_part(self, vector: Floats) -> Floats:
        """The nearest deformation that the supports allow; of forces, what is out of balance."""
        free: Floats = vector - ((self._drifts @ vector.ravel()) @ self._drifts).reshape(-1, 3)
        free.ravel()[self._held_items] = 0.0
        free[self.top, 2] = self.tilts @ (vector[self.top, 2] @ self.tilts)
        return free

    def centred(self, displacement: Floats) -> Floats:
        """The same deformation, shifted sideways so that the ball joint stays in place."""
        shifted: Floats = displacement - displacement[self.top].mean(axis=0) * [1, 1, 0]
        return shifted
