"""The strains at which the run of a member ends."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.driving import last_strain
from fe_confined.materials.steel.prestrained import bar_limits
from fe_confined.section.composite import Composite

LARGEST_STRAIN = 0.35
_Rows = Callable[[Floats], Floats]


class Limit(NamedTuple):
    """Reached where any of `rows @ state` comes up to `value`."""

    reason: str
    rows: Floats
    value: float | Floats


def strain_limits(composite: Composite, outermost: _Rows, shortening_at: _Rows) -> Iterator[Limit]:
    """The two functions are a member's, and give the rows of the compressive strain at points."""
    surface = outermost(composite.corners(core=True))
    yield Limit("large_strain", np.vstack([surface, -surface]), LARGEST_STRAIN)
    for region, law in composite.breaking:
        rows = outermost(composite.region_corners(region))
        if isinstance(law, AnyConcrete):
            yield Limit("ultimate_strain", rows, last_strain(law))
        else:  # with no concrete, nothing else would end its compression
            rows = np.vstack([rows, -rows]) if composite.is_all_steel else -rows
            yield Limit("bar_ultimate_strain", rows, law.ultimate_strain)
    if not composite.bars:
        return
    rows, laws = shortening_at(composite.bar_centres), [bar.law for bar in composite.bars]
    stretches, shortenings = np.array([bar_limits(law) for law in laws]).T
    yield Limit("bar_ultimate_strain", -rows, stretches)
    if (is_brittle := shortenings < np.inf).any():
        yield Limit("bar_ultimate_strain", rows[is_brittle], shortenings[is_brittle])


def lowered_limits(
    laws: list[AnyConcrete], crushing: list[Limit], states: Floats
) -> Iterator[Limit]:
    """Those of one hinge, one for each law, that these states show to come sooner."""
    whole = states @ np.vstack([limit.rows for limit in crushing]).T
    for law, limit in zip(laws, crushing, strict=False):
        if not (isinstance(law, Concrete) and law.even_ultimate_strain):
            continue
        if strain := lowered_limit(law, states @ limit.rows.T, whole):
            yield limit._replace(value=strain + law.shrinkage)


def lowered_limit(law: Concrete, own: Floats, whole: Floats) -> float | None:
    """The edge strain at which a region of a wholly compressed section fails.

    The rows have the shortenings at the corners of that region, and of all the concrete.
    """
    most, whole = own.max(axis=1) - law.shrinkage, whole - law.shrinkage
    limits = law.crushing_strain(whole.min(axis=1) / np.maximum(whole.max(axis=1), 1e-12))
    excess = most - limits
    passed = np.flatnonzero(excess[1:] > 1e-9)
    if not len(passed) or limits[passed[0] : passed[0] + 2].min() == law.ultimate_strain:
        return None
    pair = slice(passed[0], passed[0] + 2)
    return float(np.interp(0.0, excess[pair], most[pair]))
