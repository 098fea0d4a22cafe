"""A table of specimens: a row for each, with the case's dotted keys as headings."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import normalize

from fe_confined.analyses.registry import KINDS
from fe_confined.errors import InputError, ModelWarning, located
from fe_confined.front.case import Case
from fe_confined.inputs.limits import RUNS
from fe_confined.inputs.spec import Spec
from fe_confined.inputs.spelling import folded, refuse_twins, spelt_as
from fe_confined.inputs.table_files import Rows, decimal_marks, read_rows, refuse_total
from fe_confined.inputs.toml_files import key_parts, parse_value
from fe_confined.inputs.units import is_ambiguous, is_unit, plain_number
from fe_confined.section.reinforcement import BarGroup, Ties
from fe_confined.specimen.settings import Analysis, Column

# A key, and then perhaps its unit: "section.width, cm", "section.width (cm)" or with [cm].
_HEADING = re.compile(
    r"((?:[\w-]++(?:\[\d+\])*+\.)*+[\w-]++(?:\[\d+\])*+)(?:[\s,]++|(?=[(\[])|$)[(\[]?(.*?)[)\]]?",
    re.DOTALL,
)
_MIXED_COMMAS = re.compile(r"\d,\d+,\s+-?\d|\d,\s+-?\d+,\d")  # as in [7,5, 15]


class Specimen(NamedTuple):
    labels: dict[str, str]  # the cells of the columns that are no keys, such as a name
    changes: dict[str, Any]  # None where the cell is empty, and the case's own value holds


def read_specimens(path: Path, case: Mapping[str, Any]) -> list[Specimen]:
    """`case` holds the tables to be changed, against which a heading that is no key is checked."""
    with located(file=str(path)):
        rows = read_rows(path, _key_count)
        rows = [(line, row) for line, row in rows if any(row[1:]) or not row[0].startswith("# ")]
        counts = [_key_count([row]) for row in rows]
        if not any(counts):
            raise InputError("has no heading that is a key; head a column such as section.width")
        start = counts.index(max(counts))
        header, body = rows[start][1], rows[start + 1 :]
        columns = [_key_and_unit(heading) for heading in header]
        if body and (with_units := _with_row_of_units(columns, body[0][1])):
            columns, body = with_units, body[1:]
        if not body:
            raise InputError("has no rows under its headings; add one for each specimen")
        RUNS.check(len(body), "give fewer rows")
        refuse_total(body)
        _check_headings(header, columns, body, case)
        marks = decimal_marks([cell for _, row in body for cell in row])
        return [_specimen(line, row, header, columns, marks) for line, row in body]


def _key_count(rows: Rows) -> float:
    """The keys in the best row. With the wrong separator, the next heading would seem a unit."""

    def weight(key: str, unit: str) -> float:
        return 0.0 if not key else 0.5 if unit and not is_unit(unit) else 1.0

    return max((sum(weight(*_key_and_unit(x)) for x in row) for _, row in rows[:50]), default=0)


def _check_headings(
    header: list[str], columns: list[tuple[str, str]], body: Rows, case: Mapping[str, Any]
) -> None:
    refuse_twins(key or text for (key, _), text in zip(columns, header, strict=True) if text)
    width = max(len(row) for _, row in body)
    for i, (heading, (key, unit)) in enumerate(zip(header, columns, strict=True)):
        if unit and not is_unit(unit):
            raise InputError(f'"{unit:.30}" is no unit that is known here; mend the heading', key)
        if heading and not key:
            _check_label(heading, case)
            if i >= width:  # as when a unit is parted from its key by the separator
                mend = "remove it, or if it is a unit put it in ( ) beside its key"
                raise InputError(f"has more headings than cells, up to {heading!r:.30}; {mend}")


def _key_and_unit(heading: str) -> tuple[str, str]:
    found = _HEADING.fullmatch(normalize("NFKC", heading[:300]))
    if not found:
        return "", ""
    table, dot, _ = folded(found[1]).partition(".")
    is_key = table in Case.model_fields and (dot or (table == "title" and not found[2]))
    return (found[1], found[2].strip()) if is_key else ("", "")


def _with_row_of_units(columns: list[tuple[str, str]], row: list[str]) -> list[tuple[str, str]]:
    """The columns with the units that this row gives them, or none if it is a specimen."""
    cells = [cell.strip("()[]-–— ") for cell in row] + [""] * len(columns)
    under_keys = [cell for (key, _), cell in zip(columns, cells, strict=False) if key and cell]
    if not any(map(is_unit, under_keys)) or any(map(plain_number, set(under_keys) - {"1"})):
        return []
    for (key, unit), cell in zip(columns, cells, strict=False):
        if key and unit and cell and folded(unit) != folded(cell):
            raise InputError(f"has two units, {unit} and {cell}; keep one", key)
    return [(key, unit or x * (x != "1")) for (key, unit), x in zip(columns, cells, strict=False)]


def _check_label(heading: str, case: Mapping[str, Any]) -> None:
    """A column that was meant as a key must not be carried along unused."""
    found = _HEADING.fullmatch(heading[:300])
    if not found:
        return
    if re.search(r"[^\W\d]{2}\.[^\W\d]", found[1]) and found[1].isascii():
        mend = f"start it with one of {', '.join(Case.model_fields)}, or take out its dots"
        raise InputError(f"is no key of a case; {mend}", found[1])
    words = re.findall(r"[^\W_]+", folded(re.split(r"[,(]", heading)[0]))
    for key in _value_keys(case):
        whole = re.findall(r"[^\W_]+", folded(key))
        if folded(key_parts(key)[-1]) == folded(found[1]) or words == whole:
            raise InputError(f"is not a whole key; write {key}, or rename the column", found[1])


def warn_of_unused_keys(labels: Iterable[str], typed: Mapping[str, Any], varied: list[str]) -> None:
    """Of a heading that names a key which the case may have, but whose inputs do not show."""
    tables: list[tuple[str, type[Spec]]] = [("column", Column), ("analysis", Analysis)]
    tables += [("section.ties", Ties), ("section.bars[0]", BarGroup)]
    load = typed.get(spelt_as("load", typed))
    named = load.get(spelt_as("kind", load)) if isinstance(load, Mapping) else None
    kind, is_varied = folded(str(named or "eccentric")), "load.kind" in map(folded, varied)
    tables += [("load", x) for x in KINDS.values() if is_varied or x.kind == kind]
    keys = [*_value_keys(typed), *(f"{x}.{y}" for x, spec in tables for y in spec.model_fields)]
    for label in labels:
        found = _HEADING.fullmatch(label[:300])
        name = folded(found[1]) if found and (not found[2] or is_unit(found[2])) else ""
        if key := next((x for x in keys if folded(key_parts(x)[-1]) == name), None):
            text = f'The column "{label}" changes nothing. If it is meant as a key, write {key}.'
            warnings.warn(text, ModelWarning, stacklevel=4)


def _value_keys(node: Any, key: str = "") -> Iterator[str]:
    if isinstance(node, Mapping):
        for name, value in node.items():
            yield from _value_keys(value, f"{key}.{name}" if key else name)
    elif isinstance(node, list) and node and isinstance(node[0], Mapping):
        yield from _value_keys(node[0], f"{key}[0]")
    elif "." in key:
        yield key


def _specimen(
    line: int, row: list[str], header: list[str], columns: list[tuple[str, str]], marks: set[str]
) -> Specimen:
    if any(cell and not "".join(header[i : i + 1]) for i, cell in enumerate(row)):
        mend = "head its column, or with decimal commas separate by ;"
        raise InputError(f"line {line} has a cell under no heading; {mend}")
    if any(key for key, _ in columns[len(row) :]):
        raise InputError(f"line {line} has too few cells; give it a separator for each column")
    specimen = Specimen({}, {})
    for heading, (key, unit), cell in zip(header, columns, row + [""] * len(header), strict=False):
        if key:
            with located(f"line {line}: {key}"):
                specimen.changes[key] = _value(cell, unit, marks)
        elif heading:
            decimal = "," in cell and marks == {","} and plain_number(cell)
            specimen.labels[heading] = decimal or cell
    return specimen


def _value(cell: str, unit: str, marks: set[str]) -> Any:
    """Numbers stay text, which the case reads as it would from its own file."""
    if not cell:
        return None
    if cell.startswith(("[", "{")):
        if _MIXED_COMMAS.search(cell):
            text = f"Each comma in {cell:.40} parts two numbers. In a list, write decimal points."
            warnings.warn(text, ModelWarning, stacklevel=2)
        return _with_unit(parse_value(cell), unit)
    if is_ambiguous(cell):
        if cell[-4] not in (marks or "."):
            raise InputError(f'"{cell}" may have a thousands separator; write it another way')
        cell = cell.replace(",", ".")
    return _with_unit(cell, unit)


def _with_unit(value: Any, unit: str) -> Any:
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    return f"{value} {unit}" if unit and plain_number(str(value)) else value
