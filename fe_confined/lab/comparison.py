"""Several laws side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fe_confined.errors import InputError
from fe_confined.lab.curves import Curve, curve
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.softening import strain_at
from fe_confined.materials.driving import last_strain, ultimate_strain
from fe_confined.materials.law import Law, shrinkage_of
from fe_confined.materials.steel.base import Steel

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Comparison:
    """Each law's curve to its ultimate strain, and a table of magnitudes with a row for each.

    A concrete's ductility is the strain at which it has fallen to 0.85 of its peak, or its ultimate
    strain if that comes first, over its peak strain. A steel's is ultimate over yield strain.
    """

    curves: dict[str, Curve]
    table: dict[str, list[Any]]

    def __str__(self) -> str:
        columns = [
            [name, *(value if isinstance(value, str) else f"{value:.4g}" for value in values)]
            for name, values in self.table.items()
        ]
        padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
        return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))

    def plot(self) -> "Figure":
        from fe_confined.output.law_charts import overlay

        lines = {str(name): (each.strain, each.stress) for name, each in self.curves.items()}
        return overlay("Each curve ends at its ultimate strain", lines)

    def save(self, folder: str | Path) -> None:
        """Write compare.csv, compare_curves.csv and compare.png."""
        from fe_confined.output.bundle import save_bundle

        curves = {
            "name": [name for name, each in self.curves.items() for _ in each.strain],
            "strain": np.concatenate([each.strain for each in self.curves.values()]),
            "stress_MPa": np.concatenate([each.stress for each in self.curves.values()]),
        }
        files = {"compare.csv": self.table, "compare_curves.csv": curves, "compare.png": self.plot}
        save_bundle(Path(folder), files)


def compare(laws: Mapping[str, Law] | Sequence[Law]) -> Comparison:
    """Compare laws, given by their labels or as a list."""
    for law in laws.values() if isinstance(laws, Mapping) else laws:
        if not isinstance(law, Law):
            raise InputError(f'got {law!r:.60}; give laws, such as material("B25")', "laws")
    if not isinstance(laws, Mapping):
        names = [law.name for law in laws]
        labels = [
            f"{name} {i + 1}" if names.count(name) > 1 else name for i, name in enumerate(names)
        ]
        laws = dict(zip(labels, laws, strict=True))
    if not laws:
        raise InputError("is empty; give at least one law", "laws")
    curves = {name: curve(law, steps=400) for name, law in laws.items()}
    rows = [(name, *_measures(law, curves[name])) for name, law in laws.items()]
    headers = "name", "peak_stress_MPa", "peak_strain", "ultimate_strain", "ductility"
    return Comparison(curves, dict(zip(headers, map(list, zip(*rows, strict=True)), strict=True)))


def _measures(law: Law, driven: Curve) -> tuple[float, float, float, float]:
    ultimate = ultimate_strain(law)
    if isinstance(law, Concrete):
        useful = min(strain_at(law.compression_envelope, 0.85), ultimate)
        peak_strain = law.strain_at_peak + shrinkage_of(law)
        return law.peak_stress, peak_strain, last_strain(law), useful / law.strain_at_peak
    if isinstance(law, AnyConcrete):
        last = np.flatnonzero(driven.stress <= -0.85 * law.peak_stress)[-1]
        stresses, strains = driven.stress[last : last + 2], driven.strain[last : last + 2]
        useful = -np.interp(-0.85 * law.peak_stress, stresses, strains) - shrinkage_of(law)
        peak_strain = law.strain_at_peak + shrinkage_of(law)
        return law.peak_stress, peak_strain, last_strain(law), useful / law.strain_at_peak
    peak = driven.stress.argmax()
    ductility = ultimate * law.E / law.fy if isinstance(law, Steel) else np.nan
    return float(driven.stress[peak]), float(driven.strain[peak]), ultimate, ductility
