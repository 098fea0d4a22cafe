"""The [column] and [analysis] tables."""

from typing import Annotated, Literal

from fe_confined.inputs.quantities import Count, Number, Size, SmallSize, Steps, Switch, between
from fe_confined.inputs.spec import AUTO, Spec
from fe_confined.section.base import Section

SLENDER = 25  # the length over the radius of gyration, above which the deflection counts


class Column(Spec):
    length: Size
    supports: Literal["pinned", "cantilever", "fixed"] = "pinned"
    cap: Literal["sliding", "bonded"] = "sliding"
    locked_cap: Switch | None = None
    spalling_length: SmallSize | None = None
    hinge_length: SmallSize | None = None
    critical_height: Annotated[Number, between(0, 1e4, "mm")] | None = None
    bar_slip: Switch = True
    shear_flexibility: Switch = True
    shear_retention: (
        Annotated[Number, between(0.01, 1, "a share of the elastic stiffness")] | None
    ) = None
    footing_rotation: Switch | None = None
    bow: Annotated[Number, between(0, 1000, "mm"), "mm"] | None = None
    braced: Switch | None = None
    shear_failure: Switch | None = None
    shear_strength: Annotated[Number, between(100, 1e10, "N", {"kN": 1e3}), "N"] | None = None
    flexural_failure: Switch | None = None
    crushing_share: Annotated[Number, between(0.1, 1, "a share of the hinge")] | None = None
    splice_length: Size | None = None
    stop_at_collapse: Switch | None = None

    @property
    def span_length(self) -> float:
        """The cantilever that stands for the column: all of it, or half if both ends are alike."""
        return self.length if self.supports == "cantilever" else self.length / 2

    @property
    def drift_length(self) -> float:
        """That which a sideways displacement is divided by, to give the drift."""
        return self.length if self.has_footing else self.span_length

    @property
    def moved_per_tip(self) -> float:
        """A fixed column is two such cantilevers end to end."""
        return self.drift_length / self.span_length

    @property
    def load_per_shear(self) -> float:
        """A pinned column is two side by side."""
        return 1.0 if self.has_footing else 2.0

    @property
    def has_footing(self) -> bool:
        return self.supports != "pinned"


class Analysis(Spec):
    model: Literal["brick", "section", "beam"] = "brick"
    element_size: SmallSize = AUTO
    second_order: Switch | None = None
    symmetry: Literal["none", "quarter"] | None = None
    method: Literal["deformation", "limit_equilibrium"] = "deformation"
    bar_stresses: Literal["proportional", "evdokimova"] | None = None
    curvature_condition: Switch | None = None
    curvature_factor: Annotated[Number, between(4, 16)] = 8.0
    stations: Annotated[Count, between(2, 200)] | None = None
    linear: Switch = False
    stop_at_load_ratio: Annotated[Number, between(0.01, 0.999)] = 0.5
    tolerance: Annotated[Number, between(1e-14, 1e-2)] = AUTO
    max_iterations: Annotated[Count, between(1, 10_000)] = 100
    max_steps: Steps = 500
    max_elements: Annotated[Count, between(1, 1e9)] = 500_000


def slenderness(section: Section, column: Column | None) -> float:
    """The buckling length over the least radius of gyration."""
    return 2 * column.span_length / section.least_radius if column else 0.0
