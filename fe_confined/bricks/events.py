"""The steps at which a run in bricks first cracks, yields and spalls."""

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.bricks.assembly import Model
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.spalling import spalling_strain
from fe_confined.materials.law import Law
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.prestrained import prestrain_of
from fe_confined.results.fields import Frame
from fe_confined.specimen.specimen import Specimen


def first_steps(case: Specimen, model: Model, frames: list[Frame]) -> dict[str, int]:
    """For each event, the first of these frames that is past it, counted from 1."""
    count, spalls_at = len(model.mesh.bricks), _spalling_strain(case)
    can_crack = np.zeros(count, bool)
    for solid, bricks in model.solids:
        can_crack[bricks] = isinstance(solid.law, AnyConcrete) and solid.law.ft > 0
    solids = [solid.law for solid, _ in model.solids]
    yield_strains, of_walls = _yield_strains(model), min(map(_yield_strain, solids))
    found: dict[str, int] = {}
    for step, frame in enumerate(frames if not case.analysis.linear else (), 1):
        strains = frame.cells["principal_strain"]
        largest, flows = abs(strains).max(axis=1), frame.cells["plastic_strain"][:count] > 0
        in_a_wall = largest[:count][flows].max(initial=0.0) >= of_walls
        stretched = largest[count : count + len(yield_strains)]
        passed = {
            "first_yield": in_a_wall or (stretched >= yield_strains).any(),
            "cracking": (frame.cells["cracked"][:count][can_crack] >= 0.5).any(),
            "spalling": np.any(frame.cells.get("spalled", -strains[:count] >= spalls_at)),
        }
        found |= {name: step for name, holds in passed.items() if holds and name not in found}
    return found


def _spalling_strain(case: Specimen) -> float:
    """Of a cover, under a load whose frames do not say what has spalled."""
    if case.mesh or not (case.explicit_ties or any(x.section.core for x in case.section.parts)):
        return np.inf
    outer = case.materials[case.section.material]
    return spalling_strain(outer) if isinstance(outer, AnyConcrete) else np.inf


def _yield_strains(model: Model) -> Floats:
    """Of each length of a column's bars. In a model with no such bars, of all its steel."""
    groups = model.bars or model.ties
    return np.array([_yield_strain(x.law) for x in groups for _ in x.lines])


def _yield_strain(law: Law) -> float:
    return law.yield_strain - prestrain_of(law) if isinstance(law, Steel) else np.inf
