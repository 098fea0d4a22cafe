"""The one step from what was typed to a description with every default filled in."""

import math
from collections.abc import Mapping
from typing import Any

from fe_confined.errors import InputError, located, suggestion
from fe_confined.section.registry import section_from
from fe_confined.specimen import analysis_defaults
from fe_confined.specimen.brick_defaults import (
    crack_spreading,
    laws_for_bricks,
    with_cyclic_damage,
    with_size_effect,
    with_spalling_length,
    with_spread_cracks,
    with_tied_concrete,
)
from fe_confined.specimen.confining import ties_are_explicit
from fe_confined.specimen.defaults import (
    names_no_law,
    recipe_number,
    with_default_bow,
    with_default_flexibility,
    with_default_laws,
)
from fe_confined.specimen.failing import with_crushing_cores, with_failures, without_default_fatigue
from fe_confined.specimen.linking import with_bars, with_ties
from fe_confined.specimen.load import Load, load_from
from fe_confined.specimen.mesh import with_materials_checked
from fe_confined.specimen.names import with_plain_names
from fe_confined.specimen.recipe import RECIPES
from fe_confined.specimen.settings import Analysis
from fe_confined.specimen.tables import Tables
from fe_confined.specimen.typed_units import in_own_units


def as_typed(given: Mapping[str, Any], kinds: Mapping[str, type[Load]]) -> dict[str, Any]:
    """The same tables with plain names and units, and the load as an object of its kind."""
    tables = in_own_units(with_plain_names(given, Tables.model_fields), Tables)
    typed = {key: x for key, x in tables.items() if not (x is None and key in ("section", "mesh"))}
    for key in typed:
        if key not in Tables.model_fields:
            raise InputError(f"unknown key; {suggestion(key, Tables.model_fields)}", key)
    on_mesh = "mesh" in typed
    for key in ("materials", "mesh" if on_mesh else "section", "load"):
        if key not in typed:
            raise InputError("missing; add it", key)
    for key in typed.keys() & {"section", "column"} if on_mesh else ():
        raise InputError("has no use beside [mesh]; remove one of them", key)
    with located("load"):
        return typed | {"load": load_from(typed["load"], kinds, on_mesh)}


def resolve(typed: Mapping[str, Any]) -> dict[str, Any]:
    """The tables as objects that fit each other. `typed` is left as it is."""
    given = {**typed, "recipe": recipe_number(typed)}
    parts = _on_mesh(given) if "mesh" in given else _with_section(given)
    load, recipe = given["load"], RECIPES[given["recipe"]]
    interlocks = recipe.interlock_in_a_push and load.sideways and parts["analysis"].model == "brick"
    if (load.unloads and recipe.cyclic_damage) or interlocks:
        parts["materials"] = with_cyclic_damage(parts["materials"])
    load.check(parts["analysis"], parts["materials"])
    return given | parts


def _names_bricks(analysis: Any) -> bool:
    with located("analysis"):
        analysis = Analysis(**analysis) if isinstance(analysis, Mapping) else analysis
    return "model" in getattr(analysis, "model_fields_set", ()) and analysis.model == "brick"


def _axial_ratio(tables: Tables) -> float:
    fc = getattr(tables.materials[tables.section.material], "fc", math.inf)
    return float(getattr(tables.load, "axial", 0.0) / (fc * tables.section.area))


def _on_mesh(given: dict[str, Any]) -> dict[str, Any]:
    tables = Tables(**given)
    assert tables.mesh
    return {
        "materials": tables.materials,
        "mesh": with_materials_checked(tables.mesh, tables.materials),
        "analysis": analysis_defaults.for_mesh(tables),
    }


def _with_section(given: dict[str, Any]) -> dict[str, Any]:
    typed, load, recipe = given["materials"], given["load"], RECIPES[given["recipe"]]
    with located("section"):
        section = section_from(given["section"])
    linked = typed
    if isinstance(typed, Mapping):
        in_bricks = (load.sideways or not section.is_plain) and _names_bricks(given.get("analysis"))
        linked = with_ties(section, with_default_laws(typed, section, load, recipe, in_bricks))
    tables = Tables(**given | {"section": section, "materials": linked})
    laws = with_bars(section, tables.materials, recipe.fibres_end_at_yield)
    analysis = analysis_defaults.for_section(tables)
    explicit_ties, column = ties_are_explicit(section, laws, analysis.model), tables.column
    if column:
        ratio = _axial_ratio(tables) if load.sideways and analysis.model == "beam" else 0.0
        concrete = typed[section.material]
        column = with_default_flexibility(column, concrete, recipe, ratio, analysis.linear)
    if column and load.sideways:
        is_default = recipe.fails and names_no_law(typed[section.material])
        column = with_failures(column, section, laws, analysis, is_default)
        if column.flexural_failure:
            laws = without_default_fatigue(laws, typed, section)
            column, laws = with_crushing_cores(column, laws, typed, section, recipe.failures)
    if column and analysis.second_order and "column.bow" in load.options:
        column = with_default_bow(column, typed[section.material], recipe)
    if analysis.model == "brick" and not analysis.linear:
        longest = analysis.element_size * load.brick_growth
        laws = laws_for_bricks(laws, typed, section, longest, recipe)
        push = recipe.brick_push(load)
        if push.crack_spreading and (power := crack_spreading(section, load, push)):
            fineness = analysis.element_size / analysis_defaults.usual_size(tables, analysis)
            laws = with_spread_cracks(laws, typed, section, fineness**power)
        if recipe.size_effect:
            laws = with_size_effect(laws, typed, section, recipe)
        if explicit_ties and load.mirrored and recipe.tied_cores:
            laws = with_tied_concrete(laws, section)
        if column and ((explicit_ties and load.mirrored) or load.sideways):
            cover = laws[section.material]
            column = with_spalling_length(column, section, cover, recipe, load, analysis)
    return {"section": section, "materials": laws, "column": column, "analysis": analysis}
