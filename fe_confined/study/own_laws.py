"""Users' registered laws in a sweep, whose workers must find them too."""

import hashlib
import importlib
import inspect
import json
import sys
import uuid
from functools import cache
from typing import Any

from fe_confined.inputs.spelling import spelt_as
from fe_confined.kernels.jit import fingerprint
from fe_confined.materials.law import Law
from fe_confined.materials.registry import BUILT_IN, laws_for, register

KEY = "$laws"  # beside a run's tables: the module, the class and a digest of each
_NOT_OWN = "fe_confined", "pydantic", "builtins", "abc"


def with_own_laws(tables: dict[str, Any]) -> dict[str, Any]:
    """A change in a law then changes the run's fingerprint, so that it is run again."""
    materials = tables.get(spelt_as("materials", tables))
    given = materials.values() if isinstance(materials, dict) else ()
    names = [x.get(spelt_as("law", x)) for x in given if isinstance(x, dict)]
    laws = (laws_for(x).get(spelt_as(x, laws_for(x))) for x in names if isinstance(x, str))
    own = sorted({_place(law) for law in laws if law and law.name not in BUILT_IN})
    return tables | {KEY: own} if own else tables


@cache
def _place(law: type[Law]) -> tuple[str, str, str]:
    """A class that a script, a notebook or a function defines has no module to import."""
    module = sys.modules.get(law.__module__)
    is_found = law.__module__ != "__main__" and getattr(module, law.__qualname__, None) is law
    try:
        digest = hashlib.sha256(inspect.getsource(module or law).encode()).hexdigest()
        digest += fingerprint(_members(law))
    except (OSError, TypeError):
        is_found, digest = False, uuid.uuid4().hex
    return law.__module__ * is_found, law.__qualname__, digest


def _members(law: type[Law]) -> tuple[Any, ...]:
    """Its methods and defaults as they are loaded, which may draw on other files and on scripts."""
    own = [x for x in law.__mro__ if x.__module__.split(".")[0] not in _NOT_OWN]
    members = [x for each in own for name, x in vars(each).items() if not name.startswith("__")]
    # A property or a class method holds its function under one of these names.
    unwrapped = (
        next((getattr(x, name) for name in ("fget", "func", "__func__") if hasattr(x, name)), x)
        for x in members
    )
    return *unwrapped, *(field.default for field in law.model_fields.values())


def look_anew() -> None:
    """Before each sweep, since a law may have changed after the last one."""
    _place.cache_clear()


def are_as_planned(tables: dict[str, Any]) -> bool:
    """Whether this process has imported the same laws as the one that planned the run."""
    return all(
        _place(_imported(module, name))[2] == digest
        for module, name, digest in tables.get(KEY, ())
        if module
    )


def _imported(module: str, name: str) -> Any:
    return getattr(importlib.import_module(module), name)


def needs_this_process(tables: str) -> bool:
    return KEY in tables and not all(module for module, *_ in json.loads(tables).get(KEY, ()))


def registered(tables: dict[str, Any]) -> dict[str, Any]:
    """The tables alone, once their laws are known to this process."""
    for module, name, _ in tables.get(KEY, ()):
        if module:
            register(_imported(module, name))
    return {key: table for key, table in tables.items() if key != KEY}
