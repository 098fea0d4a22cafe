"""Laws by name."""

from typing import Any

from fe_confined.inputs import by_name
from fe_confined.materials.concrete.sfrc import SfrcTrilinear
from fe_confined.materials.concrete.sp63 import Sp63Trilinear
from fe_confined.materials.elastic import Elastic
from fe_confined.materials.law import Law
from fe_confined.materials.steel.prandtl import Prandtl

LAWS: dict[str, type[Law]] = {
    law.name: law
    for law in (
        Elastic,
        Sp63Trilinear,
        SfrcTrilinear,
        Prandtl,
    )
}


def material(law: str, **parameters: Any) -> Law:
    """The law of this name, such as `material("prandtl", fy=500)`."""
    return by_name(LAWS, "law", {"law": law, **parameters})
