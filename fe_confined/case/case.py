"""A whole case, and the checks between its parts."""

import warnings
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import PlainValidator

from fe_confined.case.settings import Analysis, Column, Load
from fe_confined.errors import InputError, ModelWarning, suggestion
from fe_confined.inputs import Spec, by_name
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.law import Law
from fe_confined.materials.registry import LAWS
from fe_confined.materials.steel.base import Steel
from fe_confined.results import Result
from fe_confined.section.rectangle import Rectangle

_CELLS_ACROSS = 20


def _law_from(given: Any) -> Law:
    return given if isinstance(given, Law) else by_name(LAWS, "law", given)


class Case(Spec):
    """A specimen and its analysis, with the same keys as a case file."""

    format_version: Literal[1] = 1
    title: str = ""
    materials: dict[str, Annotated[Law, PlainValidator(_law_from)]]
    section: Rectangle
    column: Column
    load: Load
    analysis: Analysis = Analysis()

    def _complete(self) -> None:
        section = self.section
        self._check_material("section.material", section.material, Steel, "a concrete")
        for i, group in enumerate(section.bars):
            self._check_material(f"section.bars[{i}].material", group.material, Concrete, "a steel")
        # The table may be shared with other cases, so the defaults go into a copy.
        analysis = self.__dict__["analysis"] = self.analysis.replaced()
        analysis._default("element_size", min(section.width, section.depth) / _CELLS_ACROSS)
        analysis._default("tolerance", 1e-8 if analysis.linear else 1e-3)
        limitless = analysis.linear or not isinstance(self.materials[section.material], Concrete)
        if limitless and self.load.axial is None:
            raise InputError("missing; a linear run needs its load, in N", "load.axial")

    def _check_material(self, key: str, name: str, wrong: type[Law], wanted: str) -> None:
        if name not in self.materials:
            mend = suggestion(name, self.materials) if self.materials else "add it"
            raise InputError(f'"{name}" is not in [materials]; {mend}', key)
        if isinstance(self.materials[name], wrong):
            raise InputError(f'"{name}" is {self.materials[name].name}; name {wanted}', key)

    def run(self, on_step: Callable[[Result, float], None] | None = None) -> Result:
        """Analyse the specimen. `on_step(result, progress)` is called after each converged step.

        A run that cannot converge warns and returns what it has, with `converged` false.
        """
        from fe_confined.case.bricks import run_bricks

        if self.analysis.model != "brick":
            problem = f'this version has no "{self.analysis.model}" model; use "brick"'
            raise InputError(problem, "analysis.model")
        result = run_bricks(self, on_step or (lambda *_: None))
        for text in result.warnings + ([] if result.converged else [result.message]):
            warnings.warn(text, ModelWarning, stacklevel=2)
        return result
