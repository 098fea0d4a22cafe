"""Headings that the separator has split, so that there are more of them than columns."""

import re
from collections.abc import Callable

from fe_confined.inputs.table_files import Rows
from fe_confined.inputs.units import is_unit

_FIRST_WORDS = r"axial|lateral|horizontal|tip|top|base|measured|applied|actuator|engineering"
_BRACKETED = r"\(.*\)|\[.*\]"


def _filled(row: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cell), default=0)


def rejoined(heading: list[str], data: Rows, is_name: Callable[[str], bool]) -> list[str]:
    """With each loose unit and first word back beside its name, if that makes the columns fit."""
    heading, filled = heading[: _filled(heading)], {_filled(row) for _, row in data}
    others = [(i, cell) for i, cell in enumerate(heading) if not is_name(cell)]
    sure = {i for i, cell in others if i and re.fullmatch(_BRACKETED, cell)}
    # A lone t is a time or a torque more often than a tonne.
    units = sure | {i for i, cell in others if i and is_unit(cell) and cell.lower() != "t"}
    names = {i + 1 for i, cell in others if re.fullmatch(_FIRST_WORDS, cell, re.IGNORECASE)}
    names -= {len(heading)}
    # A row that ends in empty cells shows that the table has such columns.
    widest = {max(len(row) for _, row in data)}
    ways = (sure, filled), (units, widest), (sure | names, widest), (units | names, widest)
    loose = next(
        (x for x, widths in ways if len(heading) - len(x) in widths), units & {max(filled)}
    )
    cells = list(heading)
    for i in sorted(loose, reverse=True):
        cells[i - 1] += f" {cells.pop(i)}"
    return cells
