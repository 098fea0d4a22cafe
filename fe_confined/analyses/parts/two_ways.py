"""The direction whose hinge serves a push in two directions."""

from collections.abc import Iterator

import numpy as np

from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.lateral import Push
from fe_confined.analyses.parts.paths import Path
from fe_confined.analyses.parts.shear import yield_drift
from fe_confined.analyses.parts.sides import side_direction
from fe_confined.section.composite import axes_along
from fe_confined.specimen.specimen import Specimen

_UNLIKE = 1.5  # a ratio of depths


def leading_direction(case: Specimen, load: Push, path: Path | None) -> tuple[float, float]:
    """The section's axis along which the path strains the column most, whatever `load.angle` is.

    An axial load that varies goes with the force along the load's own direction, so that stays.
    """
    if path is None or load.axial_per_load:
        return load.direction
    by_sides = case.defaults.failures.heeds_axes
    x, y = side_direction(case.section) if by_sides else case.composite.weakest_direction
    ways = (x, y), ((y, 0.0 - x) if x <= 0 else (0.0 - y, x))
    strains = [_furthest(load, path, way) * case.composite.depth_along(way) for way in ways]
    return ways[strains[1] > 1.001 * strains[0]]


def of_one_hinge(along: Cage, across: Cage, load: Push, path: Path) -> Iterator[str]:
    column, depths = along.case.column, (along.depth, across.depth)
    assert column
    if load.axial_per_load and along.is_askew and not along.case.analysis.linear:
        yield (
            "With load.axial_per_load, the hinge and the shear strengths are those along and across"
            " load.angle. That lies askew to the section, so the peak can be a tenth off."
        )
    yields = _furthest(load, path, across.direction) > yield_drift(across) * column.drift_length
    if yields and max(depths) > _UNLIKE * min(depths) and not along.case.analysis.linear:
        yield (
            f"One hinge serves both directions. It suits the depth of {along.whole_depth:.4g} mm,"
            f" so the drifts along the {across.whole_depth:.4g} mm are less sure."
        )
    if yields and column.splice_length and _per_lap(across) < 0.9 * _per_lap(along):
        yield (
            "One lap splice serves both directions, and the ties hold its laps less well in the"
            " other one. Push the column along each of its axes alone too."
        )


def _per_lap(cage: Cage) -> float:
    """The area of the ties that clamps each."""
    held = filter(None, map(cage.ties_round, cage.case.composite.bars))
    return min((x.area / x.bars_on_a_face for x in held), default=0.0)


def _furthest(load: Push, path: Path, way: tuple[float, float]) -> float:
    return float(abs(axes_along(load.direction) @ way @ np.array(path[:2])).max())
