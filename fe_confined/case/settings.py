"""The [column], [load] and [analysis] tables."""

from typing import Annotated, Literal

from fe_confined.inputs import (
    AUTO,
    Coordinate,
    Count,
    Force,
    Number,
    Size,
    SmallSize,
    Spec,
    Switch,
    between,
)


class Column(Spec):
    length: Size
    supports: Literal["pinned"] = "pinned"
    cap: Literal["sliding", "bonded"] = "sliding"


class Load(Spec):
    kind: Literal["eccentric"] = "eccentric"
    eccentricity: tuple[Coordinate, Coordinate]
    axial: Force | None = None


class Analysis(Spec):
    model: Literal["brick", "section", "beam"] = "brick"
    element_size: SmallSize = AUTO
    second_order: Switch = False
    linear: Switch = False
    stop_at_load_ratio: Annotated[Number, between(0.01, 0.999)] = 0.5
    tolerance: Annotated[Number, between(1e-14, 1e-2)] = AUTO
    max_iterations: Annotated[Count, between(1, 10_000)] = 100
    max_steps: Annotated[Count, between(1, 100_000)] = 500
    max_elements: Annotated[Count, between(1, 5_000_000)] = 500_000
