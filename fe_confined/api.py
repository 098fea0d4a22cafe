"""The public interface, which `fe_confined` offers as its own."""

from fe_confined.case.case import Case
from fe_confined.case.reading import load_case
from fe_confined.errors import InputError, ModelWarning
from fe_confined.materials.concrete.sfrc import SfrcTrilinear
from fe_confined.materials.concrete.sp63 import Sp63Trilinear
from fe_confined.materials.elastic import Elastic
from fe_confined.materials.law import Law, Solid
from fe_confined.materials.registry import material
from fe_confined.materials.steel.prandtl import Prandtl
from fe_confined.results import Interrupted, Result

__all__ = [
    "Case",
    "Elastic",
    "InputError",
    "Interrupted",
    "Law",
    "ModelWarning",
    "Prandtl",
    "Result",
    "SfrcTrilinear",
    "Solid",
    "Sp63Trilinear",
    "load_case",
    "material",
]
