"""The shear strength that a push is warned of, where the run does not fail in shear."""

import math
from functools import partial

import numpy as np

from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.shear import web_crushing, yield_drift
from fe_confined.analyses.parts.webs import plate_shear
from fe_confined.arrays import Floats
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.steel.base import Steel
from fe_confined.section.base import Section

_STEEL_MODULUS = 200_000.0
_DUCTILITIES, _KEPT = (2.0, 6.0), (1.0, 0.7)  # Sezen and Moehle's k


def estimated_shear(cage: Cage, cycled_drift: Floats) -> Floats:
    """In N at each step. Cycles wear the concrete and its ties, but no steel plate."""
    ends = [cage.within_its_axes(partial(_strength, kept=x)) for x in _KEPT]
    return np.asarray(np.interp(cycled_drift / yield_drift(cage), _DUCTILITIES, ends))


def _strength(cage: Cage, kept: float) -> float:
    """Ours: the webs of a tube or a steel shape add their plastic shear."""
    plates = plate_shear(cage.case.composite, cage.direction)
    if not isinstance(cage.case.composite.outer, AnyConcrete):
        return max(plates, 1.0)
    concrete = _of_concrete(cage, 1.0 if plates else _with_soft_bars(cage))
    return max(min(kept * concrete, web_crushing(cage).last) + plates, 1.0)


def _of_concrete(cage: Cage, share: float) -> float:
    """Sezen and Moehle (2004), with d = 0.8 h and this share of the concrete's own part."""
    depth, tension = 0.8 * cage.depth, 0.5 * math.sqrt(cage.fc)
    aspect = min(max(cage.span / depth, 2.0), 4.0)
    pressed = math.sqrt(max(1 + cage.axial / (tension * cage.area), 0.0))
    concrete = share * tension / aspect * pressed * 0.8 * cage.web_area
    ties = sum(x.force * min(depth, 0.8 * x.outer_depth) for x in cage.web_sets)
    sleeves = sum(_of_sleeve(cage, part.section) for part in cage.case.section.parts)
    return concrete + ties + sleeves


def _with_soft_bars(cage: Cage) -> float:
    """Cracks open wider round FRP bars: the cube root of their modulus, after JSCE (1997)."""
    bars = cage.case.composite.bars
    if not bars:
        return 1.0
    moduli = [
        _STEEL_MODULUS if getattr(x.law, "yields", True) else x.law.initial_modulus for x in bars
    ]
    mean = np.average(moduli, weights=[x.area for x in bars])
    return float(min(mean / _STEEL_MODULUS, 1.0) ** (1 / 3))


def _of_sleeve(cage: Cage, section: Section) -> float:
    """A wrap counts as ties, and so does a steel jacket that only the concrete's law has."""
    laws = cage.case.materials
    jacket = None if section.tube else getattr(laws[section.material], "tube", None)
    force = jacket.thickness * jacket.fy if jacket else 0.0
    if section.wrap and isinstance(frp := laws[section.wrap.material], Steel):
        # ACI 440.2R-17, 11.4
        force = section.wrap.thickness * frp.E * min(0.004, 0.75 * frp.ultimate_strain)
    sides = math.pi / 2 if section.is_round else 2.0
    depth = min(float(np.ptp(section.outline()[0] @ cage.direction)), cage.depth)
    return sides * force * 0.8 * depth
