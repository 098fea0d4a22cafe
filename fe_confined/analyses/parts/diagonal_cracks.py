"""Telling from the bricks of a push whether the column has cracked diagonally."""

from collections.abc import Iterator

import numpy as np

from fe_confined.analyses.parts.lateral import Push
from fe_confined.results.record import Record
from fe_confined.specimen.specimen import Specimen

_SLOPING = np.sin(np.radians([25, 70]))  # of a diagonal crack's normal from the column's axis
_TELLING = 0.3  # under it, halving the bricks moved no peak of a test column by over 4 %
_PAST_THE_PEAK = 1.4  # times its displacement: the crack that ends the rise opens a little later
_WIDE = 0.5  # of the depth, between sets of ties
_LONG_STEP, _LOOSE = 0.1, 3e-4  # of the displacement at the peak; a tolerance


def diagonal_share(result: Record, direction: tuple[float, float], step: int) -> float:
    """The widest sloping crack on the column's axis, over the widest crack anywhere."""
    grid, cells = result.grid, result.frames[result.frame_steps.index(step)].cells
    count, along = len(grid.bricks), grid.points[grid.bricks, :2].mean(axis=1) @ direction
    width, slope = cells["crack_width"][:count], abs(cells["crack_normal"][:count, :2] @ direction)
    chosen = (abs(along) < 0.15 * np.ptp(along)) & (_SLOPING[0] < slope) & (slope < _SLOPING[1])
    return float(width[chosen].max(initial=0.0) / max(width.max(), 1e-9))


def diagonal_warnings(
    case: Specimen, result: Record, direction: tuple[float, float]
) -> Iterator[str]:
    moved = Push.resultants(result.history)[0]
    at_peak = abs(moved[result.peak_step - 1])
    steps = (
        x for x in result.frame_steps if at_peak <= abs(moved[x - 1]) <= _PAST_THE_PEAK * at_peak
    )
    if not any(diagonal_share(result, direction, step) > _TELLING for step in steps):
        return
    yield (
        "Diagonal cracks open near the peak. Their path depends on the mesh, so another"
        " analysis.element_size can move this peak by 12 %, or by a fifth with no ties. Only the"
        " default size was set against tests."
    )
    ties, depth = case.section.ties, case.composite.depth_along(direction)
    if ties and ties.explicit is not False and ties.spacing > _WIDE * depth:
        yield (
            "Only one or two sets of ties cross such a crack, and their places can move the peak by"
            f" a fifth. The first set lies {ties.spacing / 2:.4g} mm above the base."
        )
    last_step = abs(np.diff(moved, prepend=0.0)[result.peak_step - 1])
    if last_step > _LONG_STEP * at_peak or case.analysis.tolerance > _LOOSE:
        yield (
            "Long steps or a loose tolerance hold such cracks back, so this peak may be up to 15 %"
            " too high, or a little too low. Check it with a pushover of the newest recipe, and"
            " leave load.steps and analysis.tolerance at their defaults."
        )
