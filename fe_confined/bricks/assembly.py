"""Bricks, steel and supports joined into one structure."""

from dataclasses import dataclass, field

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.bricks.bars import Bars
from fe_confined.bricks.hexahedra import Bricks
from fe_confined.bricks.matrix import connections, empty_matrix, multiply
from fe_confined.bricks.mesh import Extruded, Mesh
from fe_confined.bricks.multigrid import Multigrid
from fe_confined.bricks.steel_bricks import bricks_of
from fe_confined.bricks.strands import Strands
from fe_confined.bricks.supports import Supports
from fe_confined.bricks.sways import Swaying
from fe_confined.materials.law import Solid, shrinkage_of
from fe_confined.materials.steel.prestrained import prestrain_of

HIGHEST_FLOOR = 0.5  # of E in the matrix: still below every elastic modulus of the 3D law


@dataclass(frozen=True)
class Model:
    """A brick model before it is loaded."""

    mesh: Mesh
    solids: list[tuple[Solid, Integers]]  # each material with the numbers of its bricks
    supports: Supports
    bars: list[Strands] = field(default_factory=list)
    ties: list[Strands] = field(default_factory=list)
    second_order: bool = False
    mirrors: tuple[int, ...] = ()  # the axes across its upright planes of symmetry
    wrap_strain: float | None = None  # at which the last of the ties, a wrap, breaks
    is_even: bool = False  # whether all its layers are made to strain alike
    uneven_strain: float = 1.0  # of `Mesh.evened`, for a concrete whose cracks would lock a brick
    outer_regions: tuple[int, ...] = (0,)  # those that can spall
    swaying: Swaying = field(default_factory=Swaying)  # of the bars

    @property
    def copies(self) -> int:
        """Side by side, that share the load."""
        return 1 << len(self.mirrors)

    @property
    def bar_sway_axes(self) -> list[int]:
        """The slopes of bars that sway together cancel across a mirror."""
        still = self.mirrors if self.swaying.together else ()
        return [axis for axis in (0, 1) if self.second_order and axis not in still]

    @property
    def feels_pressure(self) -> bool:
        return any(solid.law.feels_pressure for solid, _ in self.solids)

    @property
    def is_prestrained(self) -> bool:
        laws = [solid.law for solid, _ in self.solids] + [bar.law for bar in self.bars]
        return any(shrinkage_of(law) or prestrain_of(law) for law in laws)


class Structure:
    def __init__(self, model: Model) -> None:
        mesh, second_order, steel = (
            model.mesh,
            model.second_order,
            model.bars + model.ties,
        )
        pattern = connections(mesh.bricks, len(mesh.points))
        self.model, self.mesh, self.supports = model, mesh, model.supports
        self.applied = np.zeros_like(mesh.points)  # the forces that act on nodes
        self.matrix = empty_matrix(pattern)
        evened = mesh.evened(model.uneven_strain) if model.uneven_strain < 1 else mesh
        self.bricks = [
            bricks_of(
                evened if solid.law.feels_pressure else mesh,
                chosen,
                solid,
                self.matrix,
                second_order,
            )
            for solid, chosen in model.solids
        ]
        sways = model.bar_sway_axes, model.swaying
        self.bars = Bars(mesh, steel, self.bricks, self.matrix, *sways) if steel else None
        self._parts: list[Bricks | Bars] = [*self.bricks, *([self.bars] if self.bars else [])]
        self.multigrid = Multigrid(
            self.matrix,
            pattern,
            mesh.points,
            mesh.lines,
            self.supports,
            not model.feels_pressure,
        )

    def forces(self, displacement: Floats, floor: float) -> Floats:
        """The internal less the applied forces at a trial displacement.
        The matrix follows along.

        `floor` is the least stiffness that the matrix gives a point, as a share of its E.
        """
        forces = -self.applied
        for part in self._parts:
            part.add_forces(displacement, floor, forces)
        return forces

    def make_elastic(self, at_rest: Floats) -> None:
        """Give the matrix and its solver the initial stiffness, until the next trial."""
        self.forces(at_rest, HIGHEST_FLOOR)
        self.multigrid.update()

    def linear_stress(self, move: Floats) -> Floats:
        """Each brick's mean stress from this movement, by the matrix of the last trial."""
        totals = np.zeros((len(self.mesh.bricks), 6))
        for part in self._parts:
            part.add_linear_stress(move, totals)
        return totals / self.mesh.brick_volumes[:, None]

    def squeezed(self, strain: Floats) -> Floats:
        """A displacement that the supports allow, near to this even shortening along each axis."""
        moved, top = self._shortened(strain), self.supports.top
        return self.supports.pressed(moved, -moved[top, 2].mean() if len(top) else 0.0)

    def _shortened(self, strain: Floats) -> Floats:
        points = self.mesh.points
        return np.asarray(-strain * (points - [0, 0, points[:, 2].min()]))

    def freely_shrunk(self) -> Floats:
        """A displacement that leaves no concrete stretched, and heeds no support."""
        return self._shortened(self._shrinkage())

    def shrunk(self) -> Floats:
        """The same within the supports. A user's mesh may be held anywhere, so it takes the
        elastic response to their restraint.
        """
        moved = self.squeezed(self._shrinkage())
        if isinstance(self.mesh, Extruded) or not moved.any():
            return moved
        self.make_elastic(free := self.freely_shrunk())
        return moved - self.multigrid.solve(multiply(self.matrix, moved - free), 1e-8)

    def _shrinkage(self) -> Floats:
        return np.full(3, 1.0001 * max(shrinkage_of(group.solid.law) for group in self.bricks))

    def histories(self) -> list[Floats]:
        """The very arrays that hold the accepted state of every point, until the next commit."""
        return [array for part in self._parts for array in part.histories()]

    def commit(self) -> None:
        """Accept the last trial."""
        for part in self._parts:
            part.commit()
