"""What bricks add to the recipe. docs/recipe.md gives the reasons."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fe_confined.inputs.spec import adjusted
from fe_confined.materials.concrete.any_concrete import LEAST_FRACTURE_ENERGY, mean_tensile_strength
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.plastic_damage import (
    MOST_TENSION,
    MOST_TENSION_IF_TIED,
    PlasticDamage,
)
from fe_confined.materials.law import Law, longest_element
from fe_confined.section.base import Section
from fe_confined.specimen.confining import bend_radius
from fe_confined.specimen.defaults import names_no_law
from fe_confined.specimen.linking import tube_of
from fe_confined.specimen.load import Load, direction_at
from fe_confined.specimen.recipe import BrickPush, Recipe
from fe_confined.specimen.settings import Analysis, Column

_MARGIN = 0.9  # from the length at which a brick would snap back


def laws_for_bricks(
    laws: Mapping[str, Law],
    tables: Mapping[str, Any],
    section: Section,
    longest_brick: float,
    recipe: Recipe,
) -> dict[str, Law]:
    """The recipe's concrete gets a tensile strength, and as a cover a short band of crushing.

    `tables` is what was typed. Neither default is let make a brick too long for its law.
    """
    completed, length = dict(laws), longest_brick / _MARGIN
    parts = [part.section for part in section.parts]
    cores = {part.core for part in parts} - {None}
    for name in dict.fromkeys(name for part in parts for name in part.concretes):
        law, table = laws[name], tables[name]
        if not (names_no_law(table) and isinstance(law, Concrete)):
            continue
        changes, given = {}, law.model_fields_set
        if recipe.tension_in_bricks and not given & {"ft", "grade", "tension_end_strain"}:
            changes["ft"] = mean_tensile_strength(law.fc)
        is_cover = bool(cores) and name not in cores
        if is_cover and recipe.spalling_share and not given & {"gauge_length", "crushing_energy"}:
            least = law.gauge_length * length / longest_element(law, "compression")
            band = max(recipe.spalling_share * section.least_size, least)
            changes["gauge_length"] = min(band, law.gauge_length)
        law = adjusted(law, **changes)
        if "ft" in changes and (ratio := longest_element(law, "tension") / length) < 1:
            # Bazant and Oh (1983): a long brick keeps the fracture energy by cracking earlier.
            law = adjusted(law, ft=law.ft * math.sqrt(ratio))
        completed[name] = law
    return completed


def with_size_effect(
    laws: Mapping[str, Law], tables: Mapping[str, Any], section: Section, recipe: Recipe
) -> dict[str, Law]:
    """For the recipe's concrete in a tube."""
    completed = dict(laws)
    for part in section.parts:
        for name in part.section.concretes if part.section.tube else ():
            law, share = laws[name], recipe.share_in_tube(tube_of(part, laws).core_diameter)
            if (
                names_no_law(tables[name])
                and isinstance(law, PlasticDamage)
                and "in_place" not in law.model_fields_set
                and law.ft <= MOST_TENSION * (share * law.fc)
            ):
                completed[name] = adjusted(law, in_place=share)
    return completed


def crack_spreading(section: Section, load: Load, push: BrickPush) -> float:
    """The power for ties, or else for bars in the middle third of the depth along the push."""
    if any(part.section.ties for part in section.parts):
        return push.crack_spreading
    direction = direction_at(getattr(load, "angle", 0.0))
    outline = section.rings()[0] @ direction
    low, high = outline.min() + np.ptp(outline) * np.array([1 / 3, 2 / 3])
    places = (centres @ direction for part in section.parts for *_, centres in part.bars())
    return push.untied_crack_spreading * any(((low <= x) & (x <= high)).any() for x in places)


def with_spread_cracks(
    laws: Mapping[str, Law], tables: Mapping[str, Any], section: Section, share: float
) -> dict[str, Law]:
    """Steel in the web spreads a crack over more bricks as those get finer, so each takes a share
    of its energy. A fracture energy that is given holds for each brick.
    """
    completed = dict(laws)
    for name in {name for part in section.parts for name in part.section.concretes}:
        law, table = laws[name], tables[name]
        if (
            names_no_law(table)
            and "fracture_energy" not in table
            and isinstance(law, PlasticDamage)
        ):
            energy = max(share * law.fracture_energy, LEAST_FRACTURE_ENERGY)
            completed[name] = adjusted(law, fracture_energy=energy)
    return completed


def with_tied_concrete(laws: Mapping[str, Law], section: Section) -> dict[str, Law]:
    """For explicit ties. A crushing energy that is given holds for each brick."""
    completed = dict(laws)
    for name in section.concretes if section.is_plain else ():
        law = laws[name]
        if (
            isinstance(law, PlasticDamage)
            and not law.model_fields_set & {"tied", "crushing_energy"}
            and law.ft <= MOST_TENSION_IF_TIED * law.peak_stress
        ):
            completed[name] = adjusted(law, tied=True)
    return completed


def with_cyclic_damage(laws: Mapping[str, Law]) -> dict[str, Law]:
    """For a load that turns back; fibres get it too, so that they agree with bricks.

    One push in bricks needs it for the interlock of its diagonal cracks.
    """
    return {
        name: adjusted(law, cyclic_damage=True)
        if isinstance(law, PlasticDamage) and "cyclic_damage" not in law.model_fields_set
        else law
        for name, law in laws.items()
    }


def with_spalling_length(
    column: Column, section: Section, cover: Law, recipe: Recipe, load: Load, analysis: Analysis
) -> Column:
    """For a cover outside explicit ties. A crushing energy that is given holds for each brick."""
    if not (recipe.spalling_share and isinstance(cover, PlasticDamage)):
        return column
    if "crushing_energy" in cover.model_fields_set:
        return column
    share = recipe.bent_spalling_share if bend_radius(section, recipe) else recipe.spalling_share
    usual = (1.0 if load.sideways else share) * section.least_size
    if load.sideways and recipe.spalls_in_a_band:
        # A hinge's cover gives way in one band of bricks, which keeps its energy at any size.
        sizes = load.analysis_defaults(section, column, analysis)
        usual *= analysis.element_size / sizes.get("element_size", analysis.element_size)
    if not recipe.keeps_column_defaults:
        column = column.replaced()
    return column.with_defaults(spalling_length=min(max(usual, 1.0), 1e4))
