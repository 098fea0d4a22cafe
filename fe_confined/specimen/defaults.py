"""Giving the recipe's laws to materials that name none, and its flexibility to their column."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Annotated, Any

from fe_confined.errors import InputError, located
from fe_confined.inputs.quantities import (
    ConcreteStrength,
    Count,
    Density,
    PeakStrain,
    SteelStrength,
    between,
)
from fe_confined.inputs.spec import Spec
from fe_confined.materials.concrete.plastic_damage import tension_share
from fe_confined.materials.steel.frp import Frp
from fe_confined.section.base import Section
from fe_confined.specimen.load import Load
from fe_confined.specimen.recipe import NEWEST, Recipe
from fe_confined.specimen.settings import Column

_ALWAYS_STORED = {"stop_at_load_ratio", "curvature_factor", "max_steps", "max_elements", "linear"}


_STRAND = 800.0  # MPa: the least fy of a prestressing steel
_LAW_INSIDE = {"tube": "filled_tube", "wrap": "frp_wrapped"}


class _Given(Spec):
    fc: ConcreteStrength = 30.0
    fy: SteelStrength = 400.0
    fu: SteelStrength | None = None
    peak_strain: PeakStrain | None = None
    density: Density | None = None
    recipe: Annotated[Count, between(1, NEWEST)] = NEWEST


def recipe_number(typed: Mapping[str, Any]) -> int:
    """The one named, or else the newest. Release 1 stored its inputs with no number."""
    analysis = typed.get("analysis")
    is_stored = isinstance(analysis, Mapping) and analysis.keys() >= _ALWAYS_STORED
    usual = 1 if is_stored and "format_version" in typed else NEWEST
    return _Given(recipe=typed["recipe"]).recipe if "recipe" in typed else usual


def with_default_laws(
    materials: Mapping[str, Any], section: Section, load: Load, recipe: Recipe, in_bricks: bool
) -> dict[str, Any]:
    completed, parts = dict(materials), [part.section for part in section.parts]
    cores = {part.core for part in parts}
    sleeved = {
        name: _LAW_INSIDE[key]
        for key in _LAW_INSIDE
        for x in parts
        if getattr(x, key)
        for name in x.concretes
    }
    plates = {x.material for x in parts} | {x.tube.material for x in parts if x.tube}
    has_frp = any(_is_frp(materials.get(x.material)) for part in parts for x in part.bars)
    has_shape = any(_has(materials.get(part.material), "fy") for part in parts)
    stressed = {x.material for part in parts for x in part.bars if x.prestress}
    sheets = {part.wrap.material for part in parts if part.wrap}
    for name, table in materials.items():
        if not names_no_law(table):
            continue
        with located(f"materials.{name}"):
            keys = table.keys() & _Given.model_fields if table.keys() & {"fc", "fy"} else ()
            given = _Given(**{key: table[key] for key in keys})
            if name in sleeved and in_bricks:
                is_filled = sleeved[name] == "filled_tube"
                limit = {"ultimate_strain": recipe.tube_strain} if is_filled else {}
                completed[name] = {"law": "plastic_damage", **limit, **table}
            elif "fc" in table and in_bricks and load.sideways:
                law = recipe.pushed_in_bricks(given.fc, load, section.area)
                law["ft"] *= tension_share(given.density) if recipe.light_tension else 1.0
                completed[name] = law | dict(table)
            elif name in sheets or _is_frp(table):
                completed[name] = {"law": "frp", **table}
            elif "fc" in table:
                law = recipe.concrete(given.fc, given.peak_strain, name in cores)
                if has_frp or has_shape:
                    law |= recipe.beside_other_materials(given.fc, has_frp and name not in cores)
                law = {"law": sleeved[name]} if name in sleeved else law
                unloading = recipe.unloading(load, section.area * given.fc)
                completed[name] = law | {"unloading": unloading} | dict(table)
            elif "fy" in table:
                if given.fu is not None and given.fu < given.fy:
                    raise InputError(f"{given.fu:g} is below fy = {given.fy:g}; check both", "fu")
                usual = recipe.plate_strength(given.fy) if name in plates else None
                rest = {key: value for key, value in table.items() if key != "fu"}
                is_strand = recipe.knows_strand and name in stressed and given.fy >= _STRAND
                steel = recipe.strand if is_strand else recipe.steel
                completed[name] = steel(given.fy, given.fu or usual) | rest
    return completed


def _has(material: Any, key: str) -> bool:
    return key in material if isinstance(material, Mapping) else hasattr(material, key)


def _is_frp(material: Any) -> bool:
    """By its law, or else by having fu and E but no fy."""
    if names_no_law(material):
        return bool(material.keys() & {"fc", "fy", "fu", "E"} == {"fu", "E"})
    return isinstance(material, Frp) or (_has(material, "law") and material["law"] == Frp.name)


def with_default_flexibility(
    column: Column, concrete: Any, recipe: Recipe, axial_ratio: float, is_linear: bool
) -> Column:
    """The recipe's concrete cracks in shear, and as a cantilever stands on a footing that gives."""
    if not names_no_law(concrete):
        return column
    is_steel = recipe.steel_stays_whole and "fc" not in concrete
    retention = 1.0 if is_linear or is_steel else recipe.retention(axial_ratio)
    defaults: dict[str, Any] = {"shear_retention": retention}
    if column.has_footing:
        defaults["footing_rotation"] = True
    return column.replaced(**{k: v for k, v in defaults.items() if getattr(column, k) is None})


def with_default_bow(column: Column, concrete: Any, recipe: Recipe) -> Column:
    """A column of the recipe's concrete is not quite straight."""
    if column.bow is None and recipe.bow_share and names_no_law(concrete):
        return column.with_defaults(bow=recipe.bow_share * 2 * column.span_length)
    return column


def names_no_law(table: Any) -> bool:
    return isinstance(table, Mapping) and not ("law" in table or get_close_matches("law", table))
