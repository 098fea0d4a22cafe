"""Reading a measured stress-strain curve from a table, as spreadsheets and rigs save it."""

import csv
import re
from pathlib import Path

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, located
from fe_confined.text_files import read_text

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_NAMES = {"strain": r"strain|eps|ε|деформ", "stress": r"stress|sig|σ|напряж"}  # noqa: RUF001
_UNITS = {
    "strain": {
        r"‰|per.?mille|promille|mm/m\b": 1e-3,
        r"%|per.?cent": 1e-2,
        r"micro|µ|μ|um/m": 1e-6,
    },
    "stress": {
        r"mpa|мпа|n/mm": 1.0,
        r"gpa": 1e3,
        r"kpa": 1e-3,
        r"(?<![a-z])pa\b": 1e-6,
        r"ksi": 6.894757,
        r"psi\b": 6.894757e-3,
        r"kgf|кгс": 0.0980665,
    },
}


def read_curve(path: str | Path) -> tuple[Floats, Floats]:
    """Strain and stress in MPa, from the columns so named, or from a table of just those two."""
    with located(file=str(path)):
        rows = _rows(read_text(Path(path), megabytes=50))
        first = next((i for i, (_, row) in enumerate(rows) if _count_numbers(row) >= 2), None)
        if first is None:
            raise InputError("has no rows of numbers; give a strain and a stress on each line")
        named = [
            i for i in range(first) if _find(rows[i][1], "strain") and _find(rows[i][1], "stress")
        ]
        header = [cell.lower() for cell in rows[named[-1]][1]] if named else []
        above = rows[named[-1] + 1 : first] if named else rows[:first]
        for line, row in above:
            if named and _count_numbers(row):
                raise InputError(f"line {line} has only one number; give a strain and a stress")
        strain, stress = (
            _column(rows[first:], header, [row for _, row in above], name) for name in _NAMES
        )
    return strain, stress


def _rows(text: str) -> list[tuple[int, list[str]]]:
    """The cells of each line that has any, with decimal commas made points."""
    lines = text.replace("\N{MINUS SIGN}", "-").split("\n")
    content = [
        (i + 1, x) for i, x in enumerate(lines) if x.strip() and not x.lstrip().startswith("#")
    ]
    best: list[tuple[int, list[str]]] = []
    most = -1
    for separator in ";\t|, ":
        try:
            split = [
                (i, next(csv.reader([x], delimiter=separator, skipinitialspace=True)))
                for i, x in content
            ]
        except csv.Error as error:
            raise InputError(f"is not a table ({error}); save it as CSV") from None
        rows = [(i, [_pointed(cell.strip()) for cell in row]) for i, row in split]
        score = sum(_count_numbers(row) >= 2 for _, row in rows)
        if score > most:
            best, most = [(i, row) for i, row in rows if any(row)], score
    return best


def _pointed(cell: str) -> str:
    pointed = cell.replace(",", ".")
    return pointed if _NUMBER.fullmatch(pointed) else cell


def _count_numbers(row: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in row)


def _find(row: list[str], name: str) -> list[int]:
    return [i for i, cell in enumerate(row) if re.search(_NAMES[name], cell.lower())]


def _column(
    rows: list[tuple[int, list[str]]], header: list[str], notes: list[list[str]], name: str
) -> Floats:
    filled = [i for i, cell in enumerate(rows[0][1]) if cell]
    places = _find(header, name) if header else [filled[list(_NAMES).index(name)]]
    if len(places) > 1 or (not header and len(filled) > 2):
        raise InputError(f'does not show which column is the {name}; head just one "{name}"')
    place, width, values = places[0], len(header) or filled[-1] + 1, []
    for line, row in rows:
        if any(row[width:]):
            raise InputError(f"line {line} has too many cells; with decimal commas, separate by ;")
        cell = row[place] if place < len(row) else ""
        if not _NUMBER.fullmatch(cell):
            raise InputError(f'line {line} has "{cell:.30}" for the {name}; give a number')
        values.append(float(cell))
    labels = " ".join(
        row[place] for row in [header, *notes[-1:]] if len(row) > max(place, 1)
    ).lower()
    scale = next((size for unit, size in _UNITS[name].items() if re.search(unit, labels)), 1.0)
    return np.array(values) * scale
