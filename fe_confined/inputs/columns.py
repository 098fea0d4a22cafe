"""Reading columns of numbers from a table, as spreadsheets and rigs save it."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from unicodedata import normalize

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, located
from fe_confined.inputs.headings import rejoined
from fe_confined.inputs.spelling import folded
from fe_confined.inputs.table_files import Rows, decimal_marks, read_rows, refuse_total
from fe_confined.inputs.unit_systems import SYSTEMS, Unit, UnitSystem
from fe_confined.inputs.units import is_ambiguous, is_unit, plain_number, quantity, unit_size

_NUMBER = re.compile(r"[+-]?(\d{1,40}(\.\d*)?|\.\d+)([eE][+-]?\d{1,2})?", re.ASCII)
# For each column that is wanted: a pattern for its heading, in lower case, and its unit.
Wanted = Mapping[str, tuple[str, str]]
_CURVE: Wanted = {
    "strain": (r"strain|deformation|eps(ilon)?|ε|деформ\w*", "plain strain"),
    "stress": (r"stress|sig(ma)?|σ|напряж\w*", "MPa"),
}
# Words of a heading that cannot be a unit.
_HARMLESS = (
    r"-|\d|axial|measured|concrete|steel|compressive|tensile|mean|average|tip|lateral|top|c|s|x|y|z"
    r"|engineering|longitudinal|avg"
    r"|force|load|horizontal|actuator|applied|lvdt|относит\w*|продольн\w*|бетона?|сила"
)
_NAMES = (
    r"disp(?:lacement|l)?|deflection|drift|load|force|shear|moment|stress|strain"
    r"|перемещение|прогиб|деформация|напряжение"
)
# A name and its unit in one word, as in DisplacementCm or Load/kN
_JOINED = re.compile(
    rf"\b({_NAMES})(?:\.|\s*/|(?=[%‰]|(?:mm|cm|m|in|inch|ft|k?N|kips?|kNm|MPa)\b))", re.IGNORECASE
)
_PIECES = re.compile(
    rf"(?i:{_NAMES}|in-?plane|foot|top|tip|base|lateral)|In(?=[A-Z])|[-./]|(?<=[a-z]{{2}})(?=[A-Z])"
)
_UNCLEAR_UNITS = "ton", "tons", "pct", "kilo", "kilopound", "kilopounds", "ratio", "ductility"
# A lone cell above a lone column may be a title, but these name what the column holds.
_OTHER_QUANTITY = (
    r"(drift|rotation|ductility|curvature|load|force|moment|time)"
    r"[\s_,(\[]*(ratio|angle)?[\s_,(\[]*(%|pct|percent|rad|s)?[)\]]?"
)


def read_curve(path: str | Path) -> tuple[Floats, Floats]:
    """Strain and stress in MPa, from the columns so named, or from a table of just those two."""
    strain, stress = read_columns(path, _CURVE)
    return strain, stress


def has_headings(path: str | Path, wanted: Wanted) -> bool:
    """Whether one of the table's first lines names all of these."""
    with located(file=str(path)):
        rows = _rows_for(path, wanted, only_head=True)
    return any(_names_all(row, wanted) for _, row in rows[:50])


def _rows_for(path: str | Path, wanted: Wanted, only_head: bool = False) -> Rows:
    """Split by the separator that gives the most rows with enough numbers."""

    def score(rows: Rows) -> float:
        count = sum(_count_numbers(row) >= len(wanted) for _, row in rows if not _is_comment(row))
        # "1,50" is two cells under "displacement,load", and one under "displacement, cm".
        headers = [row for _, row in rows[:50] if 1 < len(row) == len(rows[-1][1])]
        headed = any(_names_all(x, wanted) and not is_unit(x[-1].strip("()[]")) for x in headers)
        # With a column missing no row counts, and the widest is the one to complain about.
        widest = max((_count_numbers(row) for _, row in rows[:50]), default=0)
        if count:
            return count + 0.5 * headed
        return 1e-4 * widest + 1e-5 * headed

    return read_rows(Path(path), score, only_head)


def read_columns(path: str | Path, wanted: Wanted, units: str | None = None) -> list[Floats]:
    """The columns with these headings, or those of a table that has just these, in order.

    `units` names the system of a column that gives no unit.
    """
    system = SYSTEMS[units or "N-mm"]
    with located(file=str(path)):
        every = _rows_for(path, wanted)
        rows = [(line, row) for line, row in every if not _is_comment(row)]
        start = next((i + 1 for i, (_, row) in enumerate(rows) if _names_all(row, wanted)), 0)
        _refuse_missing_column([] if start else rows[:50], wanted)
        least = 1 if start else len(wanted)
        first = next(
            (i for i in range(start, len(rows)) if _count_numbers(rows[i][1]) >= least), None
        )
        if first is None:
            raise InputError(
                f"has no rows of numbers; give the {' and '.join(wanted)} on each line"
            )
        above = [row for _, row in rows[:first]]
        heading = max((i for i, row in enumerate(above) if _names_all(row, wanted)), default=None)
        if heading is not None:
            names = rejoined(above[heading], rows[first:], partial(_is_wanted, wanted))
            under = (row for line, row in every if rows[heading][0] < line < rows[first][0])
            labels = [names, *above[heading + 1 :][-1:]]
            labels += filter(None, (_row_of_units(row, names, wanted) for row in under))
        elif above and _is_heading(above[-1], len(wanted)):
            raise InputError(
                f"has headings that do not name the {' and '.join(wanted)}; rename them"
            )
        else:
            before = [row for line, row in every if line < rows[first][0]]
            labels = _commented_heading(before, rows[first:], wanted)
        refuse_total(rows)
        return [_column(rows[first:], labels, name, wanted, system) for name in wanted]


def _suits(labels: list[str], heading: list[str], wanted: Wanted) -> bool:
    """Whether each wanted column can take the label at its place as a unit."""
    try:
        for name, (pattern, _) in wanted.items():
            _unit_size(
                [labels[i] for i in _find(heading, pattern) if i < len(labels)], name, wanted
            )
    except InputError:
        return False
    return True


def _row_of_units(row: list[str], heading: list[str], wanted: Wanted) -> list[str]:
    """Its cells, if they are units that suit the heading. It may be a comment."""
    cells = [cell.lstrip("# ") for cell in row[row[0] == "#" and len(row) > len(heading) :]]
    is_units = all(x in ("", "-") or is_unit(x.strip("()[] ")) for x in cells)
    return cells if len(cells) > 1 and is_units and _suits(cells, heading, wanted) else []


def _is_heading(row: list[str], width: int) -> bool:
    cells = list(filter(None, row))
    if len(cells) == width == 1:
        return bool(re.fullmatch(_OTHER_QUANTITY, cells[0], re.IGNORECASE))
    return len(cells) >= max(width, 2)


def _refuse_missing_column(rows: Rows, wanted: Wanted) -> None:
    for _, row in rows:
        missing = [name for name in wanted if not _names_all(row, {name: wanted[name]})]
        if len(wanted) - len(missing) >= 2 and sum(map(bool, row)) >= 2 and missing:
            raise InputError(f"has headings that do not name the {' and '.join(missing)}; add that")


def _is_comment(row: list[str]) -> bool:
    """A spreadsheet's failed cell, such as #DIV/0!, is no comment."""
    failed = r"#(DIV/|N/A|VALUE!|REF!|NUM!|NAME\?|ДЕЛ/|Н/Д|ЗНАЧ!|ССЫЛКА!|ЧИСЛО!|ИМЯ\?)"
    return row[0].startswith("#") and not re.match(failed, row[0])


def _commented_heading(above: list[list[str]], data: Rows, wanted: Wanted) -> list[list[str]]:
    """numpy and gnuplot put the heading, and so its units, in the last comment."""
    cells, width = [cell.lstrip("# ") for cell in (above[-1] if above else [])], len(data[0][1])
    cells = cells[1:] if len(cells) > width and not cells[0] else cells
    cells = rejoined(cells, data, partial(_is_wanted, wanted))
    if len(cells) == width and _names_all(cells, wanted) and _suits(cells, cells, wanted):
        return [cells]
    # A title may end in a size, such as "400 x 400 mm".
    last = re.search(r"(?:^|[^\d\s]\s+|[_,;(\[])([^\s_,;()\[\]]+)[)\]]?$", " ".join(cells)[-60:])
    if last and is_unit(last[1]) and not last[1].isupper():
        names = " and ".join(wanted)
        raise InputError(f'has the unit "{last[1]}" but no heading that names the {names}; add one')
    return []


def _count_numbers(row: list[str]) -> int:
    """Digits of any script count, or a first row of them would pass for part of the heading."""
    cells = (
        cell if cell.isascii() else re.sub(r"\d", "1", normalize("NFKC", cell)) for cell in row
    )
    return sum(bool(_NUMBER.fullmatch(cell) or plain_number(cell.rstrip("%"))) for cell in cells)


def _names_all(row: list[str], wanted: Wanted) -> bool:
    return all(_find(row, pattern) for pattern, _ in wanted.values())


def _is_wanted(wanted: Wanted, cell: str) -> bool:
    return any(_find([cell], pattern) for pattern, _ in wanted.values())


def _find(row: list[str], pattern: str) -> list[int]:
    return [i for i, cell in enumerate(row) if re.search(folded(pattern), folded(cell))]


def _column(
    rows: Rows, labels: list[list[str]], name: str, wanted: Wanted, system: UnitSystem
) -> Floats:
    pattern, unit = wanted[name]
    header = labels[0] if labels else []
    filled = [i for i, cell in enumerate(rows[0][1]) if cell]
    places = _find(header, pattern) if header else [filled[list(wanted).index(name)]]
    if header and name in _CURVE:  # a cylinder has gauges both ways
        places = [i for i in places if not _find([header[i]], "lateral")]
        if not places:
            raise InputError(f"has only a lateral {name}; add the axial one")
    shared = header and any(_find(header, x) == places for x, _ in wanted.values() if x != pattern)
    if len(places) > 1 or shared or (not header and len(filled) > len(wanted)):
        raise InputError(f'does not show which column is the {name}; head just one "{name}"')
    place, width, values = places[0], len(header) or filled[-1] + 1, []
    size = _unit_size([row[place] for row in labels if len(row) > place], name, wanted)
    size = size or (system.in_place_of(unit) or Unit(unit, 1.0)).size
    cells = [row[place] if place < len(row) else "" for _, row in rows]
    for (line, row), cell in zip(rows, cells, strict=True):
        if any(row[width:]):
            raise InputError(f"line {line} has too many cells; with decimal commas, separate by ;")
        number = cell if _NUMBER.fullmatch(cell) else plain_number(cell)
        try:
            values.append(float(number) * size if number else quantity(cell, unit))
        except InputError:
            values.append(np.nan)
        if not abs(values[-1]) < 1e300:
            raise InputError(f'line {line} has "{cell:.30}" for the {name}; give a number')
    if doubtful := _grouped_number(cells, rows):
        raise InputError(
            f'may have thousands separators in the {name}, as in "{doubtful}"; save it without'
            " them, or with another number of decimals"
        )
    return np.array(values)


def _grouped_number(cells: list[str], rows: Rows) -> str | None:
    """A number like 3,000 whose mark the table does not show to be a decimal one."""
    doubtful = [cell for cell in cells if is_ambiguous(cell)]
    if not doubtful:
        return None
    own = decimal_marks(cells)
    marks = own or decimal_marks([cell for _, row in rows for cell in row])
    hundreds = any(re.fullmatch(r"-?[1-9]\d\d", cell) for cell in cells)
    for cell in doubtful:
        if cell[-4] not in (marks or ".") or (hundreds and not own):
            return cell
    return None


def _unit_size(labels: list[str], name: str, wanted: Wanted) -> float | None:
    """Whatever a heading holds besides the name must be a unit that we know."""
    pattern, unit = wanted[name]
    own_name, sizes = folded(rf"({pattern})\d?"), set()
    for label in labels:
        plain = re.sub(r"(?i)\s(in|в)\s", " ", normalize("NFKC", label))
        plain = _JOINED.sub(r"\1 ", plain)
        words = re.findall(r"[^\s_,;:()\[\]]+", plain)
        is_named = re.fullmatch(own_name, folded(" ".join(words[:2])))  # such as "moment x"
        idle = f"{own_name}|{folded(_HARMLESS)}"
        named = 2 if is_named and not is_unit(words[0]) else 0
        apart = [x for x in words[named:] if not re.fullmatch(idle, folded(x))]
        typed = " ".join(apart or filter(None, map(_units_within, words)))
        if typed:
            with located(f"the heading of the {name}"):
                sizes.add(unit_size("kip" if typed == "k" else typed, unit))
    if len(sizes) > 1:
        raise InputError(f"has two units in the heading of the {name}; keep one")
    return sizes.pop() if sizes else None


def _units_within(word: str) -> str:
    """Those that a name holds, as in tonne-force or cmDisp. A lone letter is a symbol."""
    spelt = re.sub(r"^m(?=Dis|Def)", "metre-", re.sub(r"^t-?force$", "tf", word))
    pieces = (x for x in _PIECES.split(spelt) if len(x) > 1)
    pieces = (x for x in pieces if x != word)  # a name such as ft is no unit
    return " ".join(x for x in pieces if is_unit(x) or x.lower() in _UNCLEAR_UNITS)
