"""Reading columns of numbers from a table, as spreadsheets and rigs save it."""

import csv
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, located
from fe_confined.text_files import read_text

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# For each column that is wanted: a pattern for its heading, and its units with their sizes.
Wanted = Mapping[str, tuple[str, Mapping[str, float]]]
_STRAIN_UNITS = {
    r"-|1|mm/mm|m/m|in/in": 1.0,
    r"‰|per.?mille|promille|mm/m": 1e-3,
    r"%|per.?cent": 1e-2,
}
_STRAIN_UNITS |= {r"micro(strain)?|[µμu](ε|e|strain|m/m)": 1e-6}
_STRESS_UNITS = {r"mpa|мпа|n/mm\^?[2²]": 1.0, "gpa": 1e3, "kpa": 1e-3, "pa": 1e-6, "ksi": 6.894757}
_STRESS_UNITS |= {"psi": 6.894757e-3, r"(kgf?/cm|кгс?/см)\^?[2²]": 0.0980665}
_CURVE: Wanted = {
    "strain": (r"strain|deformation|eps(ilon)?|ε|деформ\w*", _STRAIN_UNITS),
    "stress": (r"stress|sig(ma)?|σ|напряж\w*", _STRESS_UNITS),  # noqa: RUF001
}
# Words of a heading that cannot be a unit.
_HARMLESS = (
    r"-|\d|axial|measured|concrete|steel|compressive|tensile|mean|average|tip|lateral|top|c|s|x|y|z"
)


def read_curve(path: str | Path) -> tuple[Floats, Floats]:
    """Strain and stress in MPa, from the columns so named, or from a table of just those two."""
    strain, stress = read_columns(path, _CURVE)
    return strain, stress


def read_columns(path: str | Path, wanted: Wanted) -> list[Floats]:
    """The columns with these headings, or those of a table that has just these, in order."""
    with located(file=str(path)):
        rows = _rows(read_text(Path(path), megabytes=50), len(wanted))
        counts = [_count_numbers(row) for _, row in rows]
        named = [
            i for i, (_, row) in enumerate(rows) if all(_find(row, x) for x, _ in wanted.values())
        ]
        after = named[0] + 1 if named else 0
        first = next(
            (i for i in range(after, len(rows)) if counts[i] >= (1 if named else len(wanted))), None
        )
        if first is None:
            raise InputError(
                f"has no rows of numbers; give the {' and '.join(wanted)} on each line"
            )
        heading = max((i for i in named if i < first), default=None)
        if (
            heading is None
            and first
            and len(list(filter(None, rows[first - 1][1]))) >= max(len(wanted), 2)
        ):
            raise InputError(
                f"has headings that do not name the {' and '.join(wanted)}; rename them"
            )
        header = [] if heading is None else [cell.lower() for cell in rows[heading][1]]
        notes = [row for _, row in rows[(heading or 0) + 1 : first]]
        return [_column(rows[first:], header, notes, name, wanted) for name in wanted]


def _rows(text: str, width: int) -> list[tuple[int, list[str]]]:
    """The cells of each line that has any, with decimal commas made points."""
    lines = text.replace("\N{MINUS SIGN}", "-").split("\n")
    content = [
        (i + 1, x)
        for i, x in enumerate(lines)
        if x.strip() and not re.match(r"\s*#(?!DIV/|N/A|VALUE!|REF!|NUM!|NAME\?)", x)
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
        score = sum(_count_numbers(row) >= width for _, row in rows)
        if score > most:
            best, most = [(i, row) for i, row in rows if any(row)], score
    return best


def _pointed(cell: str) -> str:
    pointed = cell.replace(",", ".")
    return pointed if _NUMBER.fullmatch(pointed) else cell


def _count_numbers(row: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in row)


def _find(row: list[str], pattern: str) -> list[int]:
    return [i for i, cell in enumerate(row) if re.search(pattern, cell.lower())]


def _column(
    rows: list[tuple[int, list[str]]],
    header: list[str],
    notes: list[list[str]],
    name: str,
    wanted: Wanted,
) -> Floats:
    pattern, units = wanted[name]
    filled = [i for i, cell in enumerate(rows[0][1]) if cell]
    places = _find(header, pattern) if header else [filled[list(wanted).index(name)]]
    if len(places) > 1 or (not header and len(filled) > len(wanted)):
        raise InputError(f'does not show which column is the {name}; head just one "{name}"')
    place, width, values = places[0], len(header) or filled[-1] + 1, []
    for line, row in rows:
        if any(row[width:]):
            raise InputError(f"line {line} has too many cells; with decimal commas, separate by ;")
        cell = row[place] if place < len(row) else ""
        if not _NUMBER.fullmatch(cell):
            raise InputError(f'line {line} has "{cell:.30}" for the {name}; give a number')
        values.append(float(cell))
    if _has_thousands([row[place] for _, row in rows]):
        raise InputError(f"may have thousands separators in the {name}; save it without them")
    labels = [row[place].lower() for row in [header, *notes[-1:]] if header and len(row) > place]
    return np.array(values) * _unit_size(" ".join(labels), name, pattern, units)


def _has_thousands(cells: list[str]) -> bool:
    """Whether whole hundreds stand beside numbers like 3,000, and nothing else does."""
    sizes = [cell.lstrip("-") for cell in cells]
    grouped = [size for size in sizes if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", size)]
    whole = [int(size) for size in sizes if re.fullmatch(r"\d{1,3}", size)]
    return (
        bool(grouped) and len(grouped) + len(whole) == len(sizes) and max(whole, default=0) >= 100
    )


def _unit_size(label: str, name: str, pattern: str, units: Mapping[str, float]) -> float:
    """Whatever a heading holds besides the name must be a unit that we know."""
    sizes = set()
    for i, word in enumerate(re.findall(r"[^\s_,;:()\[\]]+", label.replace("per ", "per"))):
        is_name = i == 0 and re.match(pattern, word)
        known = (
            [] if is_name else [size for unit, size in units.items() if re.fullmatch(unit, word)]
        )
        if not (known or re.fullmatch(rf"({pattern})\d?|{_HARMLESS}", word)):
            raise InputError(
                f'has "{word}" in the heading of the {name}, which is no unit that is known'
                " here; convert the column, or remove the word"
            )
        sizes |= {size for size in known if word != "1"}
    if len(sizes) > 1:
        raise InputError(f"has two units in the heading of the {name}; keep one")
    return sizes.pop() if sizes else 1.0
