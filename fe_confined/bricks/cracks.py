"""Cracks, spalled concrete and buckled bars, as fields of a frame."""

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.bricks.assembly import Structure
from fe_confined.bricks.mesh import CUBE
from fe_confined.kernels.tensors import COLUMNS, ROWS
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.spalling import spalling_strain
from fe_confined.results.fields import Frame, Grid

_BUCKLED = 0.9  # a bar that has lost a tenth of its stress to buckling
_NORMAL = np.array([1, 1, 1, 0, 0, 0])


class Damage:
    """It sees every step, since concrete that has spalled and a bar that has buckled stay so."""

    def __init__(self, structure: Structure, grid: Grid) -> None:
        self._bars, mesh = structure.bars, structure.mesh
        edges = np.einsum("ak,bai->bik", CUBE / 4, mesh.points[mesh.bricks])
        self._in_edges = np.linalg.inv(edges)  # a vector, in the mean edges of each brick
        self._spalling = np.full(len(mesh.bricks), np.inf)
        self._concrete = np.zeros((3, len(mesh.bricks), 1))
        for solid, bricks in structure.model.solids:
            if isinstance(law := solid.law, AnyConcrete):
                self._spalling[bricks] = spalling_strain(law)
                own = 1 / law.initial_modulus, law.poisson, law.shrinkage
                self._concrete[:, bricks] = np.reshape(own, (3, 1, 1))
        self._spalling[~np.isin(mesh.region, structure.model.outer_regions)] = np.inf
        count = len(mesh.bricks) + len(grid.bar_segments) + len(grid.tie_segments)
        self.lasting = {name: np.zeros(count, bool) for name in ("spalled", "buckled")}

    def add_to(self, frame: Frame) -> None:
        count, cells = len(self._spalling), frame.cells
        self.lasting["spalled"][:count] |= -cells["principal_strain"][:count, 2] >= self._spalling
        if self._bars:
            self.lasting["buckled"][count:] |= self._bars.buckled_shares() < _BUCKLED
        strains, axes = np.linalg.eigh(self._inelastic_strain(frame))
        normal = axes[:, :, 2]
        band = 1 / np.linalg.norm(np.einsum("bki,bi->bk", self._in_edges, normal), axis=1)
        width = np.maximum(strains[:, 2], 0.0) * band * (cells["cracked"][:count] > 0)
        cracks = {"crack_width": width, "crack_normal": normal * (width > 0)[:, None]}
        for name, values in (cracks | self.lasting).items():
            cells[name] = np.zeros((len(cells["strain"]), *values.shape[1:]), np.float32)
            cells[name][: len(values)] = values

    def _inelastic_strain(self, frame: Frame) -> Floats:
        """The tensor that Hooke's law and shrinkage leave over, which a crack has to take up."""
        count, (compliance, poisson, shrinkage) = len(self._spalling), self._concrete
        strain, stress = frame.cells["strain"][:count], frame.cells["stress"][:count]
        trace = stress[:, :3].sum(axis=1, keepdims=True)
        elastic = compliance * ((1 + poisson) * stress - poisson * trace * _NORMAL)
        rest = strain / (2 - _NORMAL) - elastic + shrinkage * _NORMAL
        tensors = np.empty((count, 3, 3))
        tensors[:, ROWS, COLUMNS] = tensors[:, COLUMNS, ROWS] = rest
        return tensors
