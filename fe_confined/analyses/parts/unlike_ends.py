"""A fixed column whose top is not like its base, so that its lower half cannot stand for it."""

from collections.abc import Iterator
from typing import Any

from fe_confined.analyses.parts.disagreement import run_twin
from fe_confined.analyses.parts.sides import side_direction
from fe_confined.results.record import Record
from fe_confined.specimen.load import direction_at
from fe_confined.specimen.specimen import Specimen

_ALIKE = 0.03  # of the base's strength: its gap from the mean of both ends


def is_run_whole(case: Specimen) -> bool:
    """Bricks and earlier recipes take the lower half of every fixed column."""
    column = case.column
    if not (column and column.supports == "fixed" and case.defaults.both_ends):
        return False
    if case.analysis.model != "beam" or case.analysis.linear:
        return False
    return bool(column.splice_length or not is_symmetric_both_ways(case))


def is_symmetric_both_ways(case: Specimen) -> bool:
    x, y = side_direction(case.section)
    return all(map(case.composite.is_mirrored, ((x, y), (-y, x))))


def of_unlike_ends(case: Specimen, result: Record, push: dict[str, Any]) -> Iterator[str]:
    """`push` has the keys of a pushover. It bends the top the other way, and that has no splice."""
    column, angle = case.column, push["angle"]
    if not column or column.supports != "fixed" or case.analysis.linear or is_run_whole(case):
        return
    if not column.splice_length and case.composite.is_mirrored(direction_at(angle + 90)):
        return
    beam = {"model": "beam", "second_order": case.analysis.second_order}

    def strength(turn: float, **changes: None) -> float | None:
        load = push | {"kind": "pushover", "angle": (angle + turn) % 360}
        load["max_displacement"] = push["max_displacement"] / 2
        half = column.replaced(supports="cantilever", length=column.span_length, **changes)
        tables = {"column": half, "load": load, "analysis": beam}
        found = run_twin(result, lambda: case.replaced(**tables))
        return found[1].peak_load_N if found else None

    if not ((base := strength(0)) and (top := strength(180, splice_length=None))):
        return
    if abs((mean := (base + top) / 2) / base - 1) > _ALIKE:
        text = result.units.load_text
        yield (
            "The run takes the top of this fixed column to be like its base, but it is not. In one"
            f" push at {angle:g}°, a beam with two such bases carries {text(base)}, and one with"
            f" two such tops {text(top)}. The column carries about their mean, {text(mean)}."
        )
