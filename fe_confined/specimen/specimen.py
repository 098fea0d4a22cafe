"""A specimen with every default filled in, as the analyses read it."""

import copy
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import PrivateAttr

from fe_confined.arrays import Floats
from fe_confined.inputs.spelling import respelt
from fe_confined.inputs.toml_files import file_keys
from fe_confined.materials.elastic import Elastic
from fe_confined.materials.law import Law, shrinkage_of
from fe_confined.materials.steel.prestrained import Prestrained
from fe_confined.section.composite import Composite
from fe_confined.section.reinforcement import BarGroup
from fe_confined.specimen.bows import bow_directions
from fe_confined.specimen.composing import composed
from fe_confined.specimen.confining import ties_are_explicit
from fe_confined.specimen.linking import against_ties
from fe_confined.specimen.load import Load
from fe_confined.specimen.recipe import RECIPES, Recipe
from fe_confined.specimen.resolving import as_typed, resolve
from fe_confined.specimen.tables import Tables


def _working_folder() -> str:
    with suppress(OSError):  # it may have been deleted
        return str(Path.cwd())
    return ""


class Specimen(Tables):
    kinds: ClassVar[Mapping[str, type[Load]]] = {}  # of load, which the layer above supplies
    _typed: dict[str, Any] = PrivateAttr()
    _folder: str = PrivateAttr()
    _bow: Floats | None = PrivateAttr(None)
    _is_halved: bool = PrivateAttr(False)

    def __init__(self, /, **given: Any) -> None:
        typed = as_typed(given, self.kinds)
        super().__init__(**resolve(typed))
        self._typed, self._folder = typed, _working_folder()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Specimen) and self.inputs == other.inputs

    def replaced(self, **changes: Any) -> Self:
        """A checked copy with some tables changed. Its defaults are worked out anew."""
        # From what was typed, since the materials have taken in the old section's ties.
        return type(self)(**self._typed | respelt(changes, type(self).model_fields))

    def displaced_files(self) -> list[str]:
        """Relative paths that lead to another file than they did where the case was made."""
        first = getattr(self, "_folder", "")  # a case that an earlier release pickled has none
        if first in ("", _working_folder()):
            return []
        named = (table[key] for table, key in file_keys(self.resolved()))
        return [x for x in named if Path(x).resolve() != Path(first, x).resolve()]

    @property
    def typed(self) -> dict[str, Any]:
        return self._typed

    @cached_property
    def inputs(self) -> dict[str, Any]:
        return self.resolved()

    @property
    def defaults(self) -> Recipe:
        recipe = RECIPES[self.recipe]
        return replace(recipe, both_ends=False) if self._is_halved else recipe

    def as_lower_half(self) -> Self:
        """A copy that is run as bricks are, whether or not its ends are alike."""
        other = copy.copy(self)
        other._is_halved = True  # noqa: SLF001
        return other

    @cached_property
    def explicit_ties(self) -> bool:
        """Whether the ties are bars in the bricks."""
        return ties_are_explicit(self.section, self.materials, self.analysis.model)

    def as_run(self, law: Law) -> Law:
        if not self.analysis.linear:
            return law
        if isinstance(law, Prestrained):  # to a bar, it is as if it had shrunk
            return Elastic(E=law.E, poisson=law.poisson).with_defaults(shrinkage=law.prestrain)
        return Elastic(E=law.initial_modulus, poisson=law.poisson, shrinkage=shrinkage_of(law))

    def bar_law(self, group: BarGroup) -> Law:
        """The law of a group of bars, with its cap against buckling, and without any prestress."""
        return against_ties(self.materials[group.material], group, self.section)

    @cached_property
    def composite(self) -> Composite:
        """The section with the laws that the analysis uses."""
        return self.composite_for(self.load.passes_limits)

    def composite_for(self, passes_limits: bool) -> Composite:
        recipe = self.defaults
        pulls = recipe.tubes_pull and (self.load.sideways or recipe.pressed_tubes_pull)
        parts = self.section, self.materials, self.analysis, self.as_run
        return composed(*parts, passes_limits, pulls, recipe)

    @property
    def bow(self) -> Floats:
        """The lever arm in x and y that the column's initial bow adds at its middle."""
        return self.bows(self.load.larger_eccentricity)[0] if self._bow is None else self._bow

    def bows(self, eccentricity: tuple[float, float]) -> list[Floats]:
        """Each that may be the worst under a load at this eccentricity."""
        if not (self.column and self.column.bow):
            return [np.zeros(2)]
        tries_weak_axis = self.defaults.worst_bow and bool(self.analysis.second_order)
        ways = bow_directions(
            self.composite, eccentricity, bool(self.column.braced), tries_weak_axis
        )
        return [self.column.bow * way for way in ways]

    def bowed(self, bow: Floats) -> Self:
        if not bow.any():  # a copy would build the section anew
            return self
        other = copy.copy(self)
        other._bow = bow  # noqa: SLF001
        return other
