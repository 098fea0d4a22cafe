"""Bricks, bars and supports joined into one structure."""

from functools import partial

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.elements.bars import Bars
from fe_confined.elements.bricks import Bricks
from fe_confined.elements.matrix import connections, empty_matrix
from fe_confined.elements.mesh import Mesh
from fe_confined.materials.law import Solid, shrinkage_of
from fe_confined.section.composite import Bar
from fe_confined.solver.multigrid import Multigrid
from fe_confined.solver.supports import Cap, Supports


class Structure:
    def __init__(
        self,
        mesh: Mesh,
        solids: list[tuple[Solid, Integers]],
        bars: list[Bar],
        cap: Cap,
        second_order: bool,
    ) -> None:
        """`solids` pairs each material with the numbers of its bricks."""
        pattern = connections(mesh.bricks, len(mesh.points))
        self.mesh, self.matrix, self.second_order = mesh, empty_matrix(pattern), second_order
        self.cap, self.supports = cap, Supports(mesh.points, cap)
        self.bricks = [
            Bricks(mesh, chosen, solid, self.matrix, second_order) for solid, chosen in solids
        ]
        self.bars = Bars(mesh, bars, self.bricks, self.matrix, second_order) if bars else None
        self._parts: list[Bricks | Bars] = [*self.bricks, *([self.bars] if self.bars else [])]
        supports_for = partial(Supports, cap=cap)
        self.multigrid = Multigrid(self.matrix, pattern, mesh.points, mesh.lines, supports_for)

    def forces(self, displacement: Floats, floor: float) -> Floats:
        """The internal forces at a trial displacement. The matrix follows along.

        `floor` is the least stiffness that the matrix gives a point, as a share of its E.
        """
        forces = np.zeros_like(displacement)
        for part in self._parts:
            part.add_forces(displacement, floor, forces)
        return forces

    def shrunk(self) -> Floats:
        """A displacement that the supports allow, and that leaves no concrete stretched."""
        most = max(shrinkage_of(group.solid.law) for group in self.bricks)
        free = -1.0001 * most * self.mesh.points
        return free * [0, 0, 1] + self.supports.free_part(free * [1, 1, 0])

    def commit(self) -> None:
        """Accept the last trial."""
        for part in self._parts:
            part.commit()
