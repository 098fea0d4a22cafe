"""Whether a pushed column may fail in shear and in flexure."""

from collections.abc import Mapping
from typing import Any

from fe_confined.errors import InputError
from fe_confined.inputs.spec import adjusted
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.law import Law
from fe_confined.materials.steel.base import Steel
from fe_confined.section.base import Section
from fe_confined.specimen.defaults import names_no_law
from fe_confined.specimen.recipe import Failures
from fe_confined.specimen.settings import Analysis, Column

_NEEDS = {"shear_strength": "shear_failure", "splice_length": "flexural_failure"}
_OF_BEAMS = "shear_failure", "shear_strength", "splice_length", "hinge_length", "critical_height"


def with_failures(
    column: Column, section: Section, laws: Mapping[str, Law], analysis: Analysis, by_default: bool
) -> Column:
    column = column.replaced()  # it may come from another case, with that one's defaults
    for key in _OF_BEAMS if analysis.model == "brick" else ():
        if getattr(column, key):
            raise InputError('has no use in bricks; remove it, or use "beam"', f"column.{key}")
    reason = _why_not(section, laws)
    switches = {}
    for key, switch in _NEEDS.items():
        given, is_needed = getattr(column, switch), getattr(column, key) is not None
        if is_needed and given is False:
            raise InputError(f"has no use with {switch} = false; remove one", f"column.{key}")
        if reason and (given or is_needed):
            problem = f"is modelled for reinforced concrete, and {reason}; remove it"
            raise InputError(problem, f"column.{key if is_needed else switch}")
        suits = not (
            reason or analysis.linear or (analysis.model == "brick" and key == "shear_strength")
        )
        if given is None and (is_needed or (by_default and suits)):
            switches[switch] = True
    return column.with_defaults(**switches)


def without_default_fatigue(
    laws: Mapping[str, Law], typed: Mapping[str, Any], section: Section
) -> dict[str, Law]:
    """The recipe's `fatigue_strain` stands for buckling and fracture, which are now followed."""
    bars = {group.material for part in section.parts for group in part.section.bars}
    return dict(laws) | {
        name: adjusted(laws[name], fatigue_strain=None)
        for name in bars
        if names_no_law(typed[name])
        and getattr(laws[name], "fatigue_strain", None)
        and "fatigue_strain" not in typed[name]
    }


def with_crushing_cores(
    column: Column,
    laws: Mapping[str, Law],
    typed: Mapping[str, Any],
    section: Section,
    fitted: Failures,
) -> tuple[Column, dict[str, Law]]:
    """In a hinge, the recipe's core soon falls to what friction holds."""
    completed = dict(laws)
    for name in filter(None, (part.section.core for part in section.parts)):
        ties = getattr(laws[name], "confinement", None)
        if fitted.crushing_share and ties and names_no_law(typed[name]):
            column = column.with_defaults(crushing_share=fitted.crushing_share)
            if "residual" not in typed[name]:
                residual = fitted.residual_under(ties.lateral_pressure)
                completed[name] = adjusted(laws[name], residual=residual)
    return column, completed


def _why_not(section: Section, laws: Mapping[str, Law]) -> str:
    parts = [part.section for part in section.parts]
    bars = [laws[group.material] for part in parts for group in part.bars]
    reasons = {
        "this section has a tube, a wrap or a jacket": any(
            part.tube or part.wrap or part.jacket for part in parts
        ),
        "this section is not all concrete": not all(
            isinstance(laws[name], AnyConcrete) for part in parts for name in part.concretes
        ),
        "this section has no steel bars": not any(isinstance(x, Steel) and x.yields for x in bars),
        "this section has several sets of ties": sum(bool(part.ties) for part in parts) > 1,
    }
    return next((reason for reason, holds in reasons.items() if holds), "")
