"""A whole case, and the checks between its parts."""

import warnings
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import PlainValidator

from fe_confined.case.linking import against_ties, named, with_ties
from fe_confined.case.settings import Analysis, Column, Load
from fe_confined.errors import InputError, ModelWarning
from fe_confined.inputs import Spec
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.law import Law
from fe_confined.materials.registry import law_from
from fe_confined.materials.steel.base import Steel
from fe_confined.results import Result
from fe_confined.section.rectangle import Rectangle
from fe_confined.section.reinforcement import BarGroup

_CELLS_ACROSS = 20


class Case(Spec):
    """A specimen and its analysis, with the same keys as a case file."""

    format_version: Literal[1] = 1
    title: str = ""
    materials: dict[str, Annotated[Law, PlainValidator(law_from)]]
    section: Rectangle
    column: Column
    load: Load
    analysis: Analysis = Analysis()

    def __init__(self, /, **given: Any) -> None:
        super().__init__(**given | with_ties(given.get("section"), given.get("materials")))
        self.__dict__["_given"] = given

    def replaced(self, **changes: Any) -> Self:
        # From what was given, since the materials have taken in the old section's ties.
        return type(self)(**self.__dict__["_given"] | changes)

    def _complete(self) -> None:
        section = self.section
        for key, name in zip(("material", "core"), section.regions, strict=False):
            named(self.materials, f"section.{key}", name, Concrete)
        for i, group in enumerate(section.bars):
            named(self.materials, f"section.bars[{i}].material", group.material, Steel)
            self.bar_law(group)
        for name, law in self.materials.items():
            groups = [group for group in section.bars if group.material == name]
            if len({group.diameter for group in groups}) == 1 and isinstance(law, Steel):
                self.materials[name] = self.bar_law(groups[0])
        # The table may be shared with other cases, so the defaults go into a copy.
        analysis = self.__dict__["analysis"] = self.analysis.replaced()
        analysis._default("element_size", min(section.width, section.depth) / _CELLS_ACROSS)
        analysis._default("tolerance", 1e-8 if analysis.linear else 1e-3)
        limitless = analysis.linear or not isinstance(self.materials[section.regions[-1]], Concrete)
        if limitless and self.load.axial is None:
            raise InputError("missing; a linear run needs its load, in N", "load.axial")

    def bar_law(self, group: BarGroup) -> Law:
        """The law of a group of bars, with its cap if they may buckle between the ties."""
        return against_ties(self.materials[group.material], group, self.section)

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
