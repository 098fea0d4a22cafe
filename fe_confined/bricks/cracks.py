"""Cracks, spalled concrete and buckled bars, as fields of a frame."""

import numpy as np

from fe_confined.bricks.assembly import Structure
from fe_confined.bricks.mesh import CUBE
from fe_confined.kernels.tensors import COLUMNS, ROWS
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.spalling import spalling_strain
from fe_confined.results.fields import Frame

_BUCKLED = 0.9  # a bar that has lost a tenth of its stress to buckling


class Damage:
    """It sees every step, since concrete that has spalled stays so."""

    def __init__(self, structure: Structure) -> None:
        self._structure, mesh = structure, structure.mesh
        edges = np.einsum("ak,bai->bik", CUBE / 4, mesh.points[mesh.bricks])
        self._in_edges = np.linalg.inv(edges)  # a vector, in the mean edges of each brick
        self._cracking, self._spalling = np.full((2, len(mesh.bricks)), np.inf)
        for solid, bricks in structure.model.solids:
            if isinstance(solid.law, AnyConcrete):
                self._cracking[bricks] = solid.law.cracking_strain
                self._spalling[bricks] = spalling_strain(solid.law)
        self._spalling[~np.isin(mesh.region, structure.model.outer_regions)] = np.inf
        self.spalled = np.zeros(len(mesh.bricks), bool)

    def add_to(self, frame: Frame) -> None:
        """A crack's width is the brick's stretch across it, less that at which it opened."""
        count, cells = len(self.spalled), frame.cells
        tensors = np.empty((count, 3, 3))
        halved = cells["strain"][:count] * [1, 1, 1, 0.5, 0.5, 0.5]
        tensors[:, ROWS, COLUMNS] = tensors[:, COLUMNS, ROWS] = halved
        strains, axes = np.linalg.eigh(tensors)
        normal = axes[:, :, 2]
        band = 1 / np.linalg.norm(np.einsum("bki,bi->bk", self._in_edges, normal), axis=1)
        width = np.maximum(strains[:, 2] - self._cracking, 0.0) * band
        self.spalled |= -strains[:, 0] >= self._spalling
        for name, values in (
            ("crack_width", width),
            ("crack_normal", normal * (width > 0)[:, None]),
            ("spalled", self.spalled),
        ):
            cells[name] = np.zeros((len(cells["strain"]), *values.shape[1:]), np.float32)
            cells[name][:count] = values
        cells["buckled"] = np.zeros(len(cells["strain"]), np.float32)
        if self._structure.bars:
            cells["buckled"][count:] = self._structure.bars.buckled_shares() < _BUCKLED
