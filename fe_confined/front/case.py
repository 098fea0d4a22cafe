"""A case: a specimen that can be run."""

import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fe_confined.analyses.base import check_fibre_count, kind_of
from fe_confined.analyses.registry import KINDS
from fe_confined.errors import InputError, ModelWarning, located
from fe_confined.front.result import Result
from fe_confined.inputs.toml_files import read_tables, with_files_in, with_overrides
from fe_confined.results.checkpoint import Checkpoint
from fe_confined.section.section_law import SectionLaw
from fe_confined.specimen.description import describe
from fe_confined.specimen.specimen import Specimen
from fe_confined.specimen.unit_slips import likelier_units


class Case(Specimen):
    """A specimen and its analysis, with the same keys as a case file.

    `Case(**tables)` checks the tables and fills in their defaults. A material may be a law object.
    Each table is then an attribute, in N, mm and MPa: `case.materials["core"]`, `case.section`.
    """

    kinds = KINDS

    if TYPE_CHECKING:  # an editor would otherwise ask for objects in place of plain tables

        def __init__(self, /, **given: Any) -> None: ...

    def run(self, on_step: Callable[[Result, float], None] | None = None) -> Result:
        """Analyse the specimen. Bricks call `on_step(result, progress)` after each converged step.

        A run that cannot converge warns and returns what it has, with `converged` false.
        """
        return run_case(self, on_step)

    def section_law(self) -> SectionLaw:
        """The section as a law for your own frame solver. Past its limit, concrete is lost."""
        if self.mesh:
            raise InputError("missing; a case on a mesh has no section to give", "section")
        check_fibre_count(self)
        return SectionLaw(self.composite_for(passes_limits=True))


def run_case(
    case: Case, on_step: Callable[[Result, float], None] | None, start: Checkpoint | None = None
) -> Result:
    load = kind_of(case)
    # With inputs of its own, since a program may change them to make its next case.
    result = Result(case.title, case.resolved(), describe=partial(describe, case), kind=type(load))
    result.checkpoint = start
    load.run(case, result, lambda _, progress: on_step(result, progress) if on_step else None)
    result.checkpoint = None  # only an interrupted run keeps it
    result.warnings += [
        f"The working folder has changed since this case was made, so {name} is now another file."
        for name in case.displaced_files()
    ]
    for text in result.warnings + ([] if result.converged else [result.message]):
        warnings.warn(text, ModelWarning, stacklevel=3)
    return result


def load_case(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case file. `overrides` maps dotted keys to the values that replace them."""
    with located(file=str(path)):
        tables = with_overrides(read_tables(Path(path)), overrides or {})
        return case_from(with_files_in(Path(path).parent, tables))


def case_from(tables: dict[str, Any]) -> Case:
    """A refusal says if other units would explain the whole case."""
    try:
        return Case(**tables)
    except InputError as error:
        problem = error.problem + likelier_units(tables, Case)
        raise InputError(problem, error.key, error.file) from None
