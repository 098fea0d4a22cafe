"""The section of a plastic hinge, whose bars buckle and break and whose ties let the core go."""

import math
from dataclasses import replace

from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.splices import splice_of
from fe_confined.inputs.spec import quietly
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.freed import Freed
from fe_confined.materials.law import Law
from fe_confined.materials.steel.failing import FailingBar, can_fail
from fe_confined.section.composite import Bar, Composite


def failing_section(cage: Cage, hinge_length: float) -> Composite:
    composite = cage.case.composite
    laws = [_freed(law, cage) for law in composite.laws]
    # A deep section needs no more strips than a square one, within reason.
    strip = composite.fibre_size * min(cage.whole_depth / cage.case.section.outer_size, 2.0)
    bars = failing_bars(cage, hinge_length)
    is_even = cage.case.defaults.even_strips
    return replace(composite, laws=laws, bars=bars, strip=strip, even_strips=is_even)


def failing_bars(cage: Cage, hinge_length: float, in_bricks: bool = False) -> list[Bar]:
    bars = cage.case.composite.bars
    keys = [(id(bar.law), bar.diameter, id(cage.ties_round(bar))) for bar in bars]
    kinds = dict(zip(keys, bars, strict=True))
    laws = {key: _failing(bar, cage, hinge_length, in_bricks) for key, bar in kinds.items()}
    return [bar._replace(law=laws[key]) for key, bar in zip(keys, bars, strict=True)]


def _is_confined(law: Law) -> bool:
    return bool(getattr(law, "confinement", None))


def _freed(law: Law, cage: Cage) -> Law:
    """A core is let go as its ties break, past its ultimate strain. Its cover falls off sooner."""
    fitted, column, share = cage.case.defaults.failures, cage.case.column, 1.0
    assert column
    if not isinstance(law, Concrete):
        return law
    if _is_confined(law):
        strain = max(fitted.release * law.ultimate_strain, law.strain_at_peak)
        fall, kept, share = strain, fitted.core_kept, column.crushing_share or 1.0
    elif fitted.cover_release and any(map(_is_confined, cage.case.composite.laws)):
        strain = max(fitted.cover_release, law.strain_at_peak)
        fall, kept = 2 * strain, fitted.cover_kept
    else:
        return law
    with quietly():
        return Freed(
            intact=law, release_strain=strain, fall_strain=fall, kept=kept, crushing_share=share
        )


def _failing(bar: Bar, cage: Cage, hinge_length: float, in_bricks: bool) -> Law:
    law, fitted = bar.law, cage.case.defaults.failures
    if not can_fail(law):
        return law
    held = cage.ties_round(bar)
    slenderness = cage.free_length(bar, held) / bar.diameter * math.sqrt(law.fy / 100)
    breaking = fitted.breaking_strain(
        held.pressure if held else 0.0, cage.axial_ratio, cage.bar_ratio
    )
    breaking *= fitted.breaking_factor(slenderness, cage.span / cage.depth)
    if in_bricks:
        breaking = max(breaking, fitted.bar_breaking)
    else:
        slenderness *= fitted.buckling_share
    splice = splice_of(bar, cage, hinge_length)
    return FailingBar(whole=law, slenderness=slenderness, breaking_range=breaking, splice=splice)
