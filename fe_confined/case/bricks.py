"""From a case to its brick model."""

import math
from collections.abc import Callable

from fe_confined.case.case import Case
from fe_confined.case.loads import Eccentric
from fe_confined.elements.mesh import extrude
from fe_confined.errors import InputError
from fe_confined.results import Result
from fe_confined.section.cells import division_count
from fe_confined.section.rectangle import Rectangle
from fe_confined.solver.column import BrickColumn
from fe_confined.solver.supports import Cap


def run_bricks(case: Case, result: Result, on_step: Callable[[Result, float], None]) -> None:
    section, analysis, size = case.section, case.analysis, case.analysis.element_size
    assert case.column and isinstance(case.load, Eccentric)
    if not isinstance(section, Rectangle) or case.column.supports != "pinned":
        raise InputError('bricks take pinned rectangles only; use "beam"', "analysis.model")
    height = case.column.length / 2
    layers = division_count(height, size)
    count = layers * math.prod(section.cell_counts(size))
    if count > analysis.max_elements:
        problem = f"{size:g} mm makes {count:,} bricks; enlarge it, or raise analysis.max_elements"
        raise InputError(problem, "analysis.element_size")
    column = BrickColumn(
        mesh=extrude(section.cells(size), height, layers),
        laws=case._composite.laws,
        bars=case._composite.bars,
        cap=Cap(case.load.eccentricity, bonded=case.column.cap == "bonded"),
        second_order=bool(analysis.second_order),
        target_load=case.load.axial,
        stop_at_load_ratio=analysis.stop_at_load_ratio,
        tolerance=analysis.tolerance,
        most_iterations=analysis.max_iterations,
        most_steps=analysis.max_steps,
    )
    try:
        column.solids()
    except InputError as error:
        if error.key != "length":
            raise InputError(error.problem, f"materials.*.{error.key}") from None
        problem = f"{error.problem}, and half that here, where the mid-height layer is mirrored"
        raise InputError(problem, "analysis.element_size") from None
    column.run(result, on_step)
