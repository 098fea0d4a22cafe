"""Where a column lies outside the tests on which its verdict was checked."""

from collections.abc import Iterator

from fe_confined.analyses.parts.cage import Cage
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.failing import can_fail

_DUCTILE_RATIO, _DUCTILE_STRAIN = 1.08, 0.05  # the least of class B in EN 1992-1-1, table C.1
_MARGIN = 0.07
_HARDENS_OVER = 0.1  # the strain at which the recipe's steel reaches fu


def outside_the_tests(cage: Cage) -> Iterator[str]:
    """The bounds are those of docs/validation.md."""
    steels = [bar.law for bar in cage.case.composite.bars if can_fail(bar.law)]
    width = cage.case.composite.depth_along((-cage.direction[1], cage.direction[0]))
    spacing = cage.web_ties.ties.spacing if cage.web_ties else 0.0
    measures = [
        ("depth in mm", cage.whole_depth, 152, 1520),
        ("depth over width", cage.whole_depth / width, 0.5, 2),
        ("shear span over depth", cage.span / cage.whole_depth, 1, 8),
        ("axial load over fc A", cage.axial_ratio, -0.1, 0.74),
        ("fc in MPa", cage.fc, 16, 116),
        ("bars in %", 100 * cage.bar_ratio, 0.46, 6),
        ("tie spacing over depth", spacing / cage.whole_depth, 0, 0.89),
        *(("fy in MPa", fy, 240, 565) for fy in sorted({x.fy for x in steels})),
    ]
    if outside := [
        f"{name} {value:.{3 + (value > 999)}g} (tested {'from' if value < low else 'up to'}"
        f" {low if value < low else high:g})"
        for name, value, low, high in measures
        if not low - _MARGIN * abs(low) <= value <= (1 + _MARGIN) * high
    ]:
        yield (
            "The verdict's ranges may not hold, since the column lies outside the tests:"
            f" {'; '.join(outside)}."
        )
    if any(map(_is_brittle, steels)):
        yield (
            "The bars are less ductile than those of the tests, and this run does not break them"
            " sooner for that. EN 1998-3 gives brittle steel half the plastic drift."
        )


def _is_brittle(steel: Steel) -> bool:
    """A default ultimate strain is a code's limit, and a flat plateau is an idealisation."""
    gain = getattr(steel, "hardening", 0.0) * steel.E * _HARDENS_OVER
    ratio = getattr(steel, "fu", steel.fy + gain) / steel.fy
    usual = type(steel).model_fields["ultimate_strain"].default  # which stored inputs spell out
    is_given = "ultimate_strain" in steel.model_fields_set
    is_given &= not (steel.grade and steel.ultimate_strain == usual)
    return 1 < ratio < _DUCTILE_RATIO - 1e-9 or (
        is_given and steel.ultimate_strain < _DUCTILE_STRAIN
    )
