"""A column that is pushed in its plane of symmetry, and would leave it if nothing held it there.

A folded section cannot bend across the push. But the hinge of a deep and narrow column softens that
way too, so the push is repeated a little askew.
"""

from collections.abc import Iterator

from fe_confined.analyses.parts.bending import Bending
from fe_confined.analyses.parts.disagreement import run_twin
from fe_confined.inputs.spec import adjusted
from fe_confined.results.record import Record
from fe_confined.specimen.specimen import Specimen

_OBLONG = 1.3  # of the radii of gyration. Below it, the loss of strength hardly ever moves.
_ASKEW = 0.1  # degrees
_SOONER = 0.85


def of_swerving(case: Specimen, load: Bending, result: Record) -> Iterator[str]:
    column, analysis, (x, y) = case.column, case.analysis, load.direction
    assert column
    if column.braced or analysis.model != "beam" or analysis.linear or not analysis.second_order:
        return
    along, across = map(case.composite.second_moment, ((x, y), (-y, x)))
    if load.axial <= 0 or along < _OBLONG**2 * across or not case.composite.is_mirrored((x, y)):
        return
    askew = adjusted(load, angle=load.angle + (_ASKEW if load.angle < 0 else -_ASKEW))
    if not (found := run_twin(result, lambda: case.replaced(load=askew))):
        return
    held, free = (_drifts(each, column.drift_length) for each in (result, found[1]))
    furthest = _furthest(result) / column.drift_length
    sooner = [
        f"{what} at a drift of {100 * drift:.2g} %"
        for what, drift in free.items()
        if 0 < drift <= (_SOONER * held[what] if what in held else furthest)
    ]
    if sooner:
        yield (
            f"This push stays in its plane. {_ASKEW}° off it, the column bends across the push, and"
            f" {' and '.join(sooner)}. If it is held in that plane, set column.braced = true."
        )


def _furthest(result: Record) -> float:
    return float(abs(result.history["displacement_mm"]).max(initial=0.0))


def _drifts(result: Record, length: float) -> dict[str, float]:
    """Those that the run reaches. One with no verdict can collapse too."""
    drifts = result.details.get("verdict", {}).get("drifts", {})
    fall = _furthest(result) / length if result.stop_reason == "unstable" else None
    found = {
        "loses a fifth of its strength": drifts.get("strength_loss"),
        "collapses": drifts.get("collapse") or fall,
    }
    return {what: drift for what, drift in found.items() if drift is not None}
