"""Finding each number of a table that has a unit, to read it or show it in another system."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from numbers import Real
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from fe_confined.errors import InputError
from fe_confined.inputs.quantities import Range
from fe_confined.inputs.spec import Spec
from fe_confined.inputs.spelling import spelt_as
from fe_confined.inputs.unit_systems import SYSTEMS, Unit, UnitSystem
from fe_confined.inputs.units import plain_number, quantity


def with_units_named(tables: Mapping[str, Any], kind: type[Spec], system: str) -> dict[str, Any]:
    """A copy in which each bare number is text with this system's unit, such as "24 in"."""

    def named(value: Any, unit: Unit) -> Any:
        if isinstance(value, str):
            return f"{value} {unit.name}" if plain_number(value) else value
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        return f"{value} {unit.name}" if is_number else value

    return dict(_Walk(SYSTEMS[system], named).through(tables, kind))


def as_own_numbers(tables: Mapping[str, Any], kind: type[Spec], system: str) -> dict[str, Any]:
    """A copy of tables typed in this system, in N and mm. What is no quantity stays as it is."""

    def number(value: Any, unit: Unit) -> Any:
        try:
            return float(f"{quantity(str(value), unit.name) * unit.size:.12g}")
        except InputError:
            return value

    return dict(_Walk(SYSTEMS[system], number).through(tables, kind))


def in_system(resolved: Mapping[str, Any], kind: type[Spec], system: str) -> dict[str, Any]:
    """A copy of values in N and mm, as they would be typed bare in this system."""
    return dict(_Walk(SYSTEMS[system], lambda value, unit: unit.of(value)).through(resolved, kind))


class _Walk:
    """Follows the annotations, and leaves whatever does not fit them for the checks to refuse."""

    def __init__(self, system: UnitSystem, change: Callable[[Any, Unit], Any]) -> None:
        self._system, self._change = system, change

    def through(self, value: Any, annotation: Any) -> Any:
        origin, parts = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            checks = (getattr(note, "func", None) for note in parts[1:])
            unit = next((check.unit for check in checks if isinstance(check, Range)), None)
            if unit is None:
                return self.through(value, parts[0])
            other = self._system.in_place_of(unit)
            return self._change(value, other) if other else value
        if origin in (Union, UnionType):
            return self.through(value, parts[0])
        if isinstance(value, Mapping):
            keys = dict.fromkeys(value, parts[1]) if origin is dict else _keys_of(annotation)
            return {key: self.through(x, keys.get(spelt_as(key, keys))) for key, x in value.items()}
        if origin is tuple and isinstance(value, Iterable) and not isinstance(value, str | Spec):
            last = parts[0] if parts[-1] is ... else parts[-1]
            return [self.through(x, last if i else parts[0]) for i, x in enumerate(value)]
        return value


def _keys_of(kind: Any) -> dict[str, Any]:
    """The keys of a class and of all its kinds. A key has the same unit in each."""
    if not (isinstance(kind, type) and issubclass(kind, Spec)):
        return {}
    fields = (item for each in _family(kind) for item in each.model_fields.items())
    return {key: field.rebuild_annotation() for key, field in reversed(list(fields))}


def _family(kind: type[Spec]) -> Iterator[type[Spec]]:
    yield kind
    for child in kind.__subclasses__():
        yield from _family(child)
