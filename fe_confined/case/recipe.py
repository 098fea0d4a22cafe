"""The laws that a material gets if it names none. docs/beams.md gives their sources."""

import math
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from fe_confined.errors import InputError, located
from fe_confined.inputs import ConcreteStrength, Spec, SteelStrength
from fe_confined.section.base import Section


class _Strengths(Spec):
    fc: ConcreteStrength = 30.0
    fy: SteelStrength = 400.0
    fu: SteelStrength | None = None


def with_default_laws(section: Section, materials: Mapping[str, Any]) -> dict[str, Any]:
    completed = dict(materials)
    for name, table in materials.items():
        if not isinstance(table, Mapping) or "law" in table or get_close_matches("law", table):
            continue
        with located(f"materials.{name}"):
            given = _Strengths(**{key: table[key] for key in table.keys() & {"fc", "fy", "fu"}})
            if "fc" in table:
                completed[name] = _concrete(given.fc, name == section.core) | dict(table)
            elif "fy" in table:
                rest = {key: value for key, value in table.items() if key != "fu"}
                completed[name] = _steel(given.fy, given.fu) | rest
    return completed


def _concrete(fc: float, core: bool) -> dict[str, Any]:
    modulus = 4700 * math.sqrt(fc)  # ACI 318
    peak_strain = max(0.002, 0.0007 * fc**0.31, 1.1 * fc / modulus)  # EN 1992-1-1, table 3.1
    law: dict[str, Any] = {"law": "mander" if core else "kent_park", "residual": 0.3}
    return law | {"E": modulus, "peak_strain": peak_strain, "unloading": "kokusho"}


def _steel(fy: float, fu: float | None) -> dict[str, Any]:
    if fu is not None and fu < fy:
        raise InputError(f"{fu:g} is below fy = {fy:g}; check both", "fu")
    hardening = ((fu or 1.4 * fy) - fy) / (200_000 * 0.1)  # fu at a plastic strain of 0.1
    return {"law": "menegotto_pinto", "hardening": hardening, "cR1": 0.9, "ultimate_strain": 0.09}
