"""A push of a beam-column, repeated in finer steps where its own would cut off the peak."""

from collections.abc import Callable

from fe_confined.analyses.parts.lateral import Push
from fe_confined.analyses.parts.loops import WORTH_IT
from fe_confined.analyses.parts.paths import Path, finer_at_sharp_peaks
from fe_confined.analyses.parts.pushed_column import PushedColumn
from fe_confined.specimen.specimen import Specimen


def pushed_along(
    case: Specimen, load: Push, path: Path, push: Callable[[PushedColumn, Path], str]
) -> tuple[PushedColumn, Path, str]:
    """The column, the path that it took, and why it stopped. `push` takes it along a piece."""

    def unmoved() -> PushedColumn:
        return PushedColumn(case, load, path if path.is_two_way else None)

    stop = push(column := unmoved(), path)
    if found := finer_at_sharp_peaks(path, column.force, column.opening, column.cracking_step):
        finer, count = found
        # Cycles are long, so their start is tried first. A pushover looks ahead along all its path.
        count = count if load.unloads else len(finer.displacements)
        end = push(again := unmoved(), finer.part(slice(count)))
        if finer.peak(again.force) > WORTH_IT * path.peak(column.force):
            goes_on = end == "finished" and count < len(finer.displacements)
            return again, finer, push(again, finer.part(slice(count, None))) if goes_on else end
    return column, path, stop
