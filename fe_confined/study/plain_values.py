"""What a user gives a sweep, as JSON from which a worker builds the same case."""

import json
from typing import Any

import numpy as np

from fe_confined.inputs.conversion import with_units_named
from fe_confined.inputs.spec import Spec


def as_json(value: Any) -> str:
    return json.dumps(value, default=_plain)


def _plain(item: Any) -> Any:
    if isinstance(item, Spec):
        return _as_given(item)
    return item.tolist() if isinstance(item, np.ndarray | np.generic) else str(item)


def _as_given(spec: Spec) -> dict[str, Any]:
    """Without its defaults, which ties may change. It is in N and mm, whatever the case's units."""
    kind = {key: x for key, x in spec.resolved().items() if key not in type(spec).model_fields}
    given = {key: getattr(spec, key) for key in sorted(spec.model_fields_set)}
    return kind | with_units_named(given, type(spec), "N-mm")
