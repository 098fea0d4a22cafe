"""Driving a law along a strain path."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, ModelWarning
from fe_confined.inputs.limits import CURVE_STEPS
from fe_confined.inputs.quantities import Count, Number, between
from fe_confined.inputs.spec import Spec
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.driving import last_strain, response
from fe_confined.materials.law import Law

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Strain = Annotated[Number, between(-0.5, 0.5, "plain strain", {"per mille": 1e-3})]


class _Path(Spec):
    path: tuple[Strain, ...]
    steps: Annotated[Count, between(1, math.inf)]


@dataclass(frozen=True)
class Curve:
    """A law's response, tension-positive, from the origin."""

    title: str
    strain: Floats
    stress: Floats
    tangent: Floats

    def plot(self) -> "Figure":
        from fe_confined.output.law_charts import overlay

        return overlay(self.title, {"": (self.strain, self.stress)})

    def save(self, folder: str | Path) -> None:
        """Write curve.csv and curve.png."""
        from fe_confined.output.bundle import save_bundle

        table = {"strain": self.strain, "stress_MPa": self.stress, "tangent_MPa": self.tangent}
        save_bundle(Path(folder), {"curve.csv": table, "curve.png": self.plot})


def curve(law: Law, path: Sequence[float] | Floats | None = None, steps: int = 200) -> Curve:
    """Drive a law from zero through the strains of `path`, in `steps` steps from each to the next.

    With no path, a concrete is compressed and a steel is pulled, to its ultimate strain.
    """
    if path is None:
        path = [last_strain(law) * (-1 if isinstance(law, AnyConcrete) else 1)]
    given = _Path(path=tuple(path), steps=steps)
    if not given.path:
        raise InputError("is empty; give at least one strain", "path")
    CURVE_STEPS.check(len(given.path) * given.steps, "shorten it or lower steps", "path")
    legs = [np.linspace(a, b, given.steps + 1)[1:] for a, b in pairwise((0.0, *given.path))]
    strain = np.concatenate([[0.0], *legs])
    reach = -strain.min() if isinstance(law, AnyConcrete) else abs(strain).max()
    if hasattr(law, "ultimate_strain") and reach > last_strain(law) * (1 + 1e-9):
        text = f"the path passes the ultimate strain, {last_strain(law):.3g}"
        warnings.warn(f"{law.name}: {text}; beyond it the curve is extended.", ModelWarning, 2)
    return Curve(law.name, strain, *response(law, strain))
