"""What a specimen's description needs to know of its load. Axial loads are compression-positive."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from fe_confined.errors import InputError
from fe_confined.inputs.quantities import Number, between
from fe_confined.inputs.spec import Spec, by_name
from fe_confined.inputs.spelling import one_of
from fe_confined.materials.law import Law
from fe_confined.section.base import Section
from fe_confined.specimen.settings import Analysis, Column

Axial = Annotated[Number, between(-1e11, 1e11, "N")]
Angle = Annotated[Number, between(-360, 360, "degrees")]
Displacement = Annotated[Number, between(-1e4, 1e4, "mm")]
Movement = Annotated[Displacement, between(1e-3, 1e4, "mm")]


class Load(Spec):
    """The [load] table. Each kind is a module in `analyses`."""

    kind: ClassVar[str]
    models: ClassVar[tuple[str, ...]]  # those that can run it, the default first
    needs_mesh: ClassVar[bool] = False
    sideways: ClassVar[bool] = False  # whether it pushes the column, and so forms a hinge
    unloads: ClassVar[bool] = False  # whether it turns back
    mirrored: ClassVar[bool] = False  # whether its bricks are half of a pinned column
    brick_growth: ClassVar[float] = 2.0  # the longest softening length, in element sizes
    # Of the keys that suit only some loads, those that it takes.
    options: ClassVar[tuple[str, ...]] = ("analysis.second_order",)

    @property
    def passes_limits(self) -> bool:
        """Whether the run goes on past an ultimate strain."""
        return False

    @property
    def runs_to_its_end(self) -> bool:
        """Whether the run goes on however far the load drops."""
        return self.passes_limits

    @property
    def suits_bricks(self) -> bool:
        return True

    @property
    def cycled_axial_load(self) -> float | None:
        """The constant axial load under which cracks open and close, if they do."""
        return None

    @property
    def point(self) -> tuple[float, float] | None:
        """Where it acts in the section, for a drawing."""
        return None

    @property
    def larger_eccentricity(self) -> tuple[float, float]:
        """Of those at the column's two ends."""
        return self.point or (0.0, 0.0)

    @property
    def plate(self) -> tuple[float, float] | None:
        """The size of the plate that it acts through, if that is smaller than the section."""
        return None

    def analysis_defaults(
        self, section: Section, column: Column | None, analysis: Analysis
    ) -> dict[str, Any]:
        """Those of [analysis] that this load sets its own way."""
        return {}

    def check(self, analysis: Analysis, materials: Mapping[str, Law]) -> None:
        """Raise InputError if the resolved analysis or the laws do not suit this load."""

    def _one_of(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise InputError(f"give one of {', '.join(keys[:-1])} and {keys[-1]}", keys[0])

    def resolved(self) -> dict[str, Any]:
        return {"kind": self.kind, **super().resolved()}


def load_from(given: Any, kinds: Mapping[str, type[Load]], on_mesh: bool) -> Load:
    """A table with no `kind` is of the first that suits."""
    suitable = {name: kind for name, kind in kinds.items() if kind.needs_mesh == on_mesh}
    if isinstance(given, Load):
        if given.needs_mesh != on_mesh:
            one_of(given.kind, suitable, "kind")
        return given
    table = {"kind": next(iter(suitable)), **given} if isinstance(given, Mapping) else given
    return by_name(suitable, "kind", table)


def direction_at(angle: float) -> tuple[float, float]:
    """The side that a moment at this angle compresses."""
    return round(-math.sin(math.radians(angle)), 15), round(math.cos(math.radians(angle)), 15)
