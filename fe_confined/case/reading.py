"""Reading a case file."""

import codecs
import copy
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fe_confined.case.case import Case
from fe_confined.errors import InputError, located

_LARGEST_FILE = 1 << 20


def load_case(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case file. `overrides` maps dotted keys to the values that replace them."""
    with located(file=str(path)):
        tables = parse_toml(read_text(Path(path)))
        for key, value in (overrides or {}).items():
            _override(tables, key, copy.deepcopy(value))
        return Case(**tables)


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, or in UTF-16 or UTF-32 with its mark, with any line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path") from None
    if len(data) > _LARGEST_FILE:
        raise InputError("is over 1 MB; check that it is the right file")
    encoding = "utf-8-sig"
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8; save the file as UTF-8") from None
    if "\0" in text:
        raise InputError("is not text, or is UTF-16 without a mark; save the file as UTF-8")
    return re.sub(r"\r+\n|\r", "\n", text)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("is nested too deeply; check the brackets") from None
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else ""
        mend = f"mend `{line.strip():.60}`" if line.strip() else "check the brackets and quotes"
        raise InputError(f"is not valid TOML: {error}; {mend}") from None


def _override(tables: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key. An item of a list is written `bars[0]` or `bars.0`."""
    *parents, last = re.sub(r"\[(\d+)\]", r".\1", key).split(".")
    node: Any = tables
    for part in parents:
        node = (
            node.setdefault(part, {}) if isinstance(node, dict) else node[_index(node, part, key)]
        )
    node[last if isinstance(node, dict) else _index(node, last, key)] = value


def _index(node: Any, part: str, key: str) -> int:
    if not isinstance(node, list):
        raise InputError(
            f'what comes before "{part}" is a value, not a table; shorten the key', key
        )
    if not (part.isdecimal() and int(part) < len(node)):
        raise InputError(
            f'"{part}" follows a list; put an index from 0 to {len(node) - 1} there', key
        )
    return int(part)
