"""A section whose axial force and moments rise in proportion."""

from collections.abc import Callable

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.fibres.cracking import follow_through_cracks
from fe_confined.fibres.limits import Limit
from fe_confined.fibres.member import Member, rising
from fe_confined.inputs.spec import adjusted
from fe_confined.materials.concrete.base import Concrete
from fe_confined.specimen.specimen import Specimen


def without_design_tension(case: Specimen) -> Specimen:
    """A design check of reinforced concrete counts no tension in it, unless it has fibres."""
    return without_tension(case, lambda x: bool(x.grade) and not hasattr(x, "fibre_percent"))


def without_tension(case: Specimen, chosen: Callable[[Concrete], bool] = bool) -> Specimen:
    """The same case, unless it is reinforced and a chosen concrete has a tensile strength."""
    cracked = {
        name: adjusted(law, ft=0)
        for name, law in case.materials.items()
        if isinstance(law, Concrete) and law.ft and chosen(law)
    }
    if not (cracked and case.composite.is_reinforced):
        return case
    return adjusted(case, materials=case.materials | cracked, column=case.column)


def loaded_section(
    case: Specimen, forces: Floats, factor: float | None = None
) -> tuple[Member, str]:
    """Taken to failure, or to this factor on N, Mx and My."""
    axial, about_x, about_y = forces
    moment, size = float(np.hypot(about_x, about_y)), case.section.outer_size / 2
    direction = (round(about_y / moment, 12), round(about_x / moment, 12)) if moment else (0.0, 1.0)
    member = Member(case.composite, direction)
    member.load(np.zeros(3), np.array([axial, moment, 0.0]))
    member.shrink()
    control = member.row(axial, moment) / np.hypot(axial, moment / size)
    targets = rising(control @ member.state, 0.06, 1e-5 if case.composite.may_crack else 5e-5)
    limits = member.limits() + (
        [Limit("target_load", member.factor[None], factor)] if factor else []
    )
    return member, follow_through_cracks(member, control, targets, limits)
