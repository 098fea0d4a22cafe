"""Whether a case's ties are bars in the bricks, and whether a quarter can stand for the whole."""

from collections.abc import Mapping

import numpy as np

from fe_confined.errors import InputError
from fe_confined.materials.law import Law
from fe_confined.section.base import Section
from fe_confined.section.cells import runs_along_the_axes
from fe_confined.section.polygon import ROUND_HOLES, Outlined
from fe_confined.specimen.load import Load
from fe_confined.specimen.recipe import Recipe
from fe_confined.specimen.settings import Analysis


def ties_are_explicit(section: Section, materials: Mapping[str, Law], model: str) -> bool:
    """By default they are, in bricks of a concrete that feels pressure."""
    if section.ties is None:
        return False
    explicit = section.ties.explicit
    if explicit is None:
        explicit = model == "brick" and materials[section.concretes[-1]].feels_pressure
    for name in section.concretes if explicit else ():
        if getattr(materials[name], "confinement", None):
            problem = (
                f"{materials[name].name} has ties in its curve, so confinement would count"
                ' twice; use law = "plastic_damage", or set section.ties.explicit = false'
            )
            raise InputError(problem, f"materials.{name}.law")
    return explicit and model == "brick"


def reasons_to_bend(load: Load, analysis: Analysis, bow: object) -> dict[str, object]:
    """Each with whether it holds. They need a cap that tilts."""
    return {
        "the column has a bow": bow,
        "the load is eccentric": any(load.point or ()),
        "the analysis is in second order": analysis.second_order,
    }


def asymmetry(section: Section, load: Load, analysis: Analysis, bow: object = None) -> str:
    """Why a quarter cannot stand for the whole, or nothing if it can."""
    bars = {
        (round(x, 6), round(y, 6), group.diameter, group.material, group.prestress)
        for group in section.bars
        for x, y in section.centres(group)
    }
    reasons: dict[str, object] = {
        "the section is a polygon": isinstance(section, Outlined),
        "the section has regions": any(x.section.regions or x.is_jacket for x in section.parts),
        "its faces have their own covers": getattr(section, "face_covers", None),
        **reasons_to_bend(load, analysis, bow),
        "a spiral has no mirror image": section.ties and section.ties.spiral,
        "the bars are not mirrored in both axes": any(
            {(-x, y, *rest), (x, -y, *rest)} - bars for x, y, *rest in bars
        ),
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


def with_ties_as_laid(section: Section, recipe: Recipe) -> Section:
    """Earlier recipes lay a hoop round each hole unasked."""
    ties, is_hollow = section.ties, len(section.outline()) > 1
    if recipe.hoops_round_holes and is_hollow and ties and ties.legs == (2, 2) and not ties.spiral:
        return section.replaced(ties=ties.replaced(legs=ROUND_HOLES))
    return section


def bend_radius(section: Section, recipe: Recipe) -> float:
    """Of a hoop that bears on the core round its bends, or zero where it stays a line.

    The bends need a grid of bricks. Those of a hoop round a hole would not bear on the core.
    """
    if not (section.ties and section.is_plain):
        return 0.0
    outline, *holes = section.rings()
    is_bent = not holes and runs_along_the_axes(np.vstack([outline, outline[:1]]))
    return is_bent * recipe.tie_bend_radius * section.ties.diameter
