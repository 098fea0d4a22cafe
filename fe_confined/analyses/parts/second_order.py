"""What a run in first order leaves out of a column that does not count as slender."""

import math
from collections.abc import Callable, Iterator

from fe_confined.errors import InputError
from fe_confined.inputs.spec import quietly
from fe_confined.specimen.settings import SLENDER, slenderness
from fe_confined.specimen.specimen import Specimen

LEAST_KEPT = 0.9  # EN 1992-1-1, 5.8.2, ignores effects of second order under 10 %
_USUAL_STRAIN, _STOCKY = 0.003, 18  # the deflection goes with the strain, and the length squared
_LEAST_STRESS = 0.3  # MPa, about a hundredth of the squash load


def is_pressed(case: Specimen, axial: float) -> bool:
    """Enough for its deflection to count."""
    return axial > _LEAST_STRESS * case.section.area


def of_short_column(
    case: Specimen, strain: float, share_kept: Callable[[], float]
) -> Iterator[str]:
    """The limit of slenderness suits concrete that peaks early. A confined column bends far more.

    `strain` is the most compression at the peak, or half its range over the depth. `share_kept`
    finds the load in second order over that in first.
    """
    ratio, analysis = slenderness(case.section, case.column), case.analysis
    if analysis.second_order or analysis.linear or ratio > SLENDER:
        return
    if ratio * math.sqrt(max(strain / _USUAL_STRAIN, 1.0)) < _STOCKY:
        return
    try:
        with quietly():
            kept = share_kept()
    except InputError:  # only a beam refuses it
        return
    if kept < LEAST_KEPT:
        yield (
            f"With its deflection and its limit of rotation, the column can carry"
            f" {100 * (1 - kept):.0f} % less, although its slenderness is only {ratio:.0f}. Set"
            " analysis.second_order = true."
        )
