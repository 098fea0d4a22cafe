"""Unloading rules by name."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import PlainValidator

from fe_confined.inputs import by_name
from fe_confined.materials.unloading.base import Unloading
from fe_confined.materials.unloading.eryshev import Eryshev

RULES: dict[str, type[Unloading]] = {rule.name: rule for rule in (Eryshev,)}


def rule_from(given: Any) -> Unloading:
    """A rule from its name, from a table with the key `rule`, or as it is."""
    if isinstance(given, Unloading):
        return given
    return by_name(RULES, "rule", given if isinstance(given, Mapping) else {"rule": given})


Rule = Annotated[Unloading | str | Mapping[str, Any], PlainValidator(rule_from)]
