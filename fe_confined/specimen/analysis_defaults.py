"""Filling in the [analysis] table, and checking it against the rest of the case."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fe_confined.errors import InputError
from fe_confined.materials.law import Law
from fe_confined.section.circle import Circle
from fe_confined.section.rectangle import Rectangle
from fe_confined.section.reinforcement import Ties
from fe_confined.section.short_forms import Octagon
from fe_confined.specimen.confining import asymmetry, reasons_to_bend
from fe_confined.specimen.load import Load, direction_at
from fe_confined.specimen.recipe import RECIPES
from fe_confined.specimen.settings import Analysis, Column
from fe_confined.specimen.tables import Tables

_FEWEST_ACROSS = 8
_CELLS_ACROSS = {"brick": 20, "beam": 20, "section": 40}
_SPALLING_ITERATIONS = 1000  # a cover comes off all at once, and no smaller step helps
_ONLY_FOR = {"section": ", only under a stamp"}
_ON_A_MESH = {"model": "brick", "second_order": False, "symmetry": "none", "method": "deformation"}


def for_section(tables: Tables) -> Analysis:
    section, column, load = tables.section, tables.column, tables.load
    braced = column and column.braced
    analysis = tables.analysis.replaced()  # it may come from another case, with that one's defaults
    if "model" not in analysis.model_fields_set:
        suits_bricks = isinstance(section, Rectangle) and section.is_plain and load.suits_bricks
        fits = [x for x in load.models if x != "brick" or (suits_bricks and not braced)]
        if "beam" in fits and (braced or not (section.is_plain and load.suits_bricks)):
            fits.sort(key="section".__eq__)
        is_bare = column is None and "section" in fits
        analysis = analysis.replaced(model="section" if is_bare else (fits or load.models)[0])
    if analysis.model not in load.models:
        problem = f'"{analysis.model}" cannot run a {load.kind} load; use "{load.models[0]}"'
        raise InputError(problem, "analysis.model")
    usual = {"second_order": load.sideways} | _of_solver(analysis, tables.materials)
    usual |= load.analysis_defaults(section, column, analysis)
    if load.sideways and analysis.model == "brick" and not analysis.linear:
        usual["tolerance"] = RECIPES[tables.recipe].brick_push(load).tolerance
    analysis = analysis.with_defaults(**usual | {"element_size": usual_size(tables, analysis)})
    _refuse_unused_options(load, analysis, section.ties, column)
    if braced and analysis.model == "brick":
        raise InputError('cannot be used in bricks; use model = "beam"', "column.braced")
    if load.plate and not section.is_plain:
        raise InputError("takes one concrete and its core under a stamp", "section")
    if column is None and (analysis.model != "section" or analysis.second_order):
        raise InputError("missing; add [column] with its length", "column")
    if analysis.symmetry == "quarter" and (
        reason := asymmetry(section, load, analysis, column and column.bow)
    ):
        raise InputError(f"cannot be used, since {reason}; remove it", "analysis.symmetry")
    if column and column.locked_cap and analysis.model == "brick" and not load.sideways:
        for reason, holds in reasons_to_bend(load, analysis, column.bow).items():
            if holds:
                raise InputError(f"cannot be used, since {reason}; remove it", "column.locked_cap")
    return analysis


def usual_size(tables: Tables, analysis: Analysis) -> float:
    """The `element_size` of a case that gives none."""
    section, load = tables.section, tables.load
    own = load.analysis_defaults(section, tables.column, analysis)
    size = float(own.get("element_size") or section.usual_cell(_CELLS_ACROSS[analysis.model]))
    if analysis.model != "brick":
        return size
    if load.sideways:
        return _under_a_push(tables, size)
    return max(size, _least_affordable(tables)) if load.mirrored else size


def _least_affordable(tables: Tables) -> float:
    """The size would otherwise follow a thin side or plate, however large the whole column is."""
    section, column = tables.section, tables.column
    volume = section.area * column.length / 2 if column else 0.0
    size = math.cbrt(volume / RECIPES[tables.recipe].most_bricks)
    return min(size, section.outer_size / _FEWEST_ACROSS)


def _under_a_push(tables: Tables, size: float) -> float:
    """Few bricks make a rectangle's toe too strong, and a circle's web too weak.

    Finer ones would make cycles too slow.
    """
    section, load, recipe = tables.section, tables.load, RECIPES[tables.recipe]
    if not recipe.thin_layers:
        return size * section.coarsening(size)
    if load.unloads:
        return size
    if isinstance(section, Circle | Octagon) and section.is_plain and len(section.rings()) == 1:
        return min(size, section.outer_size / recipe.round_pushover_bricks)
    if not (isinstance(section, Rectangle) and section.has_regular_cells):
        return size
    depth = np.ptp(section.rings()[0] @ direction_at(getattr(load, "angle", 0.0)))
    return min(size, max(float(depth), math.sqrt(section.area)) / recipe.pushover_bricks)


def for_mesh(tables: Tables) -> Analysis:
    analysis = tables.analysis.replaced()
    for key in analysis.model_fields_set & {*_ON_A_MESH, "element_size"}:
        if getattr(analysis, key) != _ON_A_MESH.get(key):
            raise InputError("cannot be changed on your own mesh; remove it", f"analysis.{key}")
    _refuse_unused_options(tables.load, analysis, None, None)
    return analysis.with_defaults(**_of_solver(analysis, tables.materials))


def _of_solver(analysis: Analysis, laws: Mapping[str, Law]) -> dict[str, Any]:
    spalls = any(law.feels_pressure for law in laws.values())
    patience = {"max_iterations": _SPALLING_ITERATIONS} if spalls else {}
    return {"tolerance": 1e-8 if analysis.linear else 1e-3} | patience


def _refuse_unused_options(
    load: Load, analysis: Analysis, ties: Ties | None, column: Column | None
) -> None:
    in_use = {
        "analysis.second_order": analysis.second_order,
        "analysis.method": analysis.method != "deformation",
        "analysis.bar_stresses": analysis.bar_stresses,
        "analysis.curvature_condition": analysis.curvature_condition,
        "column.bow": column and column.bow,
        "column.braced": column and column.braced,
        'column.supports = "fixed"': column and column.supports == "fixed",
        "column.shear_strength": column and column.shear_strength,
        "column.stop_at_collapse": column and column.stop_at_collapse,
        "column.splice_length": column and column.splice_length,
        "section.ties.first": ties and ties.first,
        "section.ties.count": ties and ties.count,
    }
    for key, is_used in in_use.items():
        if is_used and key not in load.options:
            problem = f'has no meaning for the load "{load.kind}"'
            name, _, value = key.partition(" = ")
            problem = f"{value} {problem}".lstrip() + _ONLY_FOR.get(key.split(".")[0], "")
            raise InputError(f"{problem}; remove it", name)
