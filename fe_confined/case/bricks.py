"""From a case to its brick model."""

import math
from collections.abc import Callable, Iterator

from fe_confined.case.case import Case
from fe_confined.elements.bars import Bar
from fe_confined.elements.mesh import extrude
from fe_confined.errors import InputError
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.confined import Confined
from fe_confined.materials.elastic import Elastic
from fe_confined.materials.law import Law, shrinkage_of
from fe_confined.results import Result
from fe_confined.section.cells import division_count
from fe_confined.solver.column import BrickColumn
from fe_confined.solver.supports import Cap

_FEWEST_CELLS = 8


def run_bricks(case: Case, on_step: Callable[[Result, float], None]) -> Result:
    result = brick_column(case).run(case.title, case.resolved(), list(_doubts(case)), on_step)
    if result.converged:
        result.warnings.extend(_doubts_about(result, case))
    return result


def brick_column(case: Case) -> BrickColumn:
    section, analysis, size = case.section, case.analysis, case.analysis.element_size
    height = case.column.length / 2
    layers = division_count(height, size)
    count = layers * math.prod(section.cell_counts(size))
    if count > analysis.max_elements:
        problem = f"{size:g} mm makes {count:,} bricks; enlarge it, or raise analysis.max_elements"
        raise InputError(problem, "analysis.element_size")

    def as_run(law: Law) -> Law:
        if not analysis.linear:
            return law
        return Elastic(E=law.initial_modulus, poisson=law.poisson, shrinkage=shrinkage_of(law))

    bar_laws = [as_run(case.bar_law(group)) for group in section.bars]
    column = BrickColumn(
        mesh=extrude(section.cells(size), height, layers),
        laws=[as_run(case.materials[name]) for name in section.regions],
        bars=[
            Bar(x, y, group.diameter, law)
            for group, law in zip(section.bars, bar_laws, strict=True)
            for x, y in section.centres(group)
        ],
        cap=Cap(case.load.eccentricity, bonded=case.column.cap == "bonded"),
        second_order=analysis.second_order,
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
    return column


def _doubts(case: Case) -> Iterator[str]:
    section = case.section
    for name in dict.fromkeys([*section.regions, *(group.material for group in section.bars)]):
        law = case.materials[name]
        yield from (f"materials.{name}: {law.name}: {doubt}" for doubt in law._doubts())
    inmost = case.materials[section.regions[-1]]
    if section.ties and isinstance(inmost, Confined) and inmost.confinement is None:
        yield "The ties confine nothing. Name the concrete inside them as section.core."
    elif section.core and not isinstance(inmost, Confined):
        yield f"The core's law, {inmost.name}, takes no account of the ties."
    if case.analysis.second_order and not case.analysis.linear and getattr(inmost, "ft", 1) == 0:
        yield (
            "In second order, bricks of concrete with no ft split along the bent column, and the"
            " load comes out too low. Give the concrete its ft."
        )
    across = min(case.section.cell_counts(case.analysis.element_size))
    if across < _FEWEST_CELLS:
        yield (
            f"Only {across} bricks lie across the section, so it is too stiff in bending."
            f" Lower analysis.element_size to get at least {_FEWEST_CELLS}."
        )
    if 0 < math.hypot(*case.load.eccentricity) < 0.5:
        yield "load.eccentricity is under 0.5 mm. If it is in metres, give it in mm."
    slenderness = case.column.length / min(case.section.width, case.section.depth) * math.sqrt(12)
    if slenderness > 25 and not case.analysis.second_order:
        yield (
            f"The slenderness is {slenderness:.0f}, so the deflection lowers the load."
            " Set analysis.second_order = true."
        )


def _doubts_about(result: Result, case: Case) -> Iterator[str]:
    if case.load.axial is not None and result.stop_reason != "target_load":
        yield f"The column did not reach load.axial = {case.load.axial:g} N."
    concrete = case.materials[case.section.material]
    if case.analysis.linear and isinstance(concrete, Concrete) and result.steps:
        stress = result.frames[-1].cells["principal_stress"][: len(result.grid.bricks)]
        if stress.min() < -0.6 * concrete.fc or stress.max() > max(concrete.ft, 0.01 * concrete.fc):
            yield (
                f"The linear stresses run from {stress.min():.3g} to {stress.max():.3g} MPa, past"
                " 0.6 fc or ft. The real column is softer: set analysis.linear = false."
            )
