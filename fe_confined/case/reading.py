"""Reading a case file."""

import copy
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fe_confined.case.case import Case
from fe_confined.errors import InputError, located
from fe_confined.text_files import read_text


def load_case(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read and check a case file. `overrides` maps dotted keys to the values that replace them."""
    with located(file=str(path)):
        tables = parse_toml(read_text(Path(path), megabytes=1))
        load = with_overrides(tables, overrides or {}).get("load")
        if isinstance(load, dict) and isinstance(load.get("file"), str):
            load["file"] = str(Path(path).parent / load["file"])  # named from the case's folder
        return Case(**tables)


def with_overrides(tables: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    for key, value in overrides.items():
        _override(tables, key, copy.deepcopy(value))
    return tables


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
