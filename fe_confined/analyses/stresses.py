"""The stresses and the cracked stiffness of a section under given forces."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fe_confined.analyses.base import LoadKind
from fe_confined.analyses.parts import cautions
from fe_confined.analyses.parts.axial import bar_stresses
from fe_confined.analyses.parts.proportional import loaded_section, without_design_tension
from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.fibres.member import Member
from fe_confined.fibres.recording import finish, neutral_axis
from fe_confined.inputs.quantities import Moment
from fe_confined.materials.law import Law, shrinkage_of
from fe_confined.materials.steel.prestrained import prestrain_of
from fe_confined.results.chart import Line, Panel
from fe_confined.results.record import History, Record
from fe_confined.specimen.load import Axial
from fe_confined.specimen.specimen import Specimen


class Stresses(LoadKind):
    """`moment_x` compresses the +y face, and `moment_y` the +x face. All rise in proportion."""

    kind, models = "stresses", ("section",)
    curve = "min_strain", "load_factor"
    options = ()

    axial: Axial = 0.0
    moment_x: Moment = 0.0
    moment_y: Moment = 0.0

    def _complete(self) -> None:
        if not (self.axial or self.moment_x or self.moment_y):
            raise InputError("missing; give it in N, or a moment in N mm", "axial")

    def warnings_before(self, case: Specimen) -> Iterator[str]:
        yield from cautions.of_small_load(case, self.axial)
        modulus = case.section.area * case.section.outer_size / 6
        if 0 < np.hypot(self.moment_x, self.moment_y) < 0.01 * modulus:
            yield "The moment gives under 0.01 MPa. If it is in kN m, give it in N mm."

    def run_in_fibres(self, case: Specimen, result: Record) -> None:
        forces = np.array([self.axial, self.moment_x, self.moment_y])
        member, stop = loaded_section(without_design_tension(case), forces, 1.0)
        factors = member.states[:, -1]
        if stop != "target_load":
            share = f"only {factors.max(initial=0.0):.3g} times these forces"
            raise InputError(f"is above the capacity: the section carries {share}", "load")
        history: History = {"load_factor": factors, "load_N": self.axial * factors}
        finish(result, member, stop, history, ("Section", ""))
        result.details |= _state(case, member)

    @classmethod
    def strengths(cls, history: History) -> Floats:
        return np.asarray(history["load_factor"])

    @classmethod
    def peak_text(cls, result: Record) -> str:
        return "the given forces"

    @classmethod
    def headline(cls, result: Record) -> str:
        unit = result.units.stress
        texts = (
            f"{name} from {unit.of(low) + 0:.3g} to {unit.of(high) + 0:.3g} {unit.name}"
            for name, (low, high) in result.details.get("stress_ranges_MPa", {}).items()
        )
        return f"Stresses: {'; '.join(texts)}."

    @classmethod
    def panels(cls, result: Record) -> list[Panel]:
        factors = result.history["load_factor"]
        lines = [
            Line(1e3 * result.history["min_strain"], factors, "Most compressed", "first"),
            Line(1e3 * result.history["max_strain"], factors, "Most stretched", "second"),
        ]
        return [Panel("Strain, ‰", "Share of the forces", lines)]


def _state(case: Specimen, member: Member) -> dict[str, Any]:
    composite, section = member.composite, case.section
    path = member.deformations(member.whole_path()[0])[:, 0]
    bars = bar_stresses(member, len(member.states) - 1)
    ranges: dict[str, list[float]] = {}
    names = section.concretes if section.is_plain else [x.material for x in section.layout.zones]
    stresses: list[tuple[str, Any]] = [
        (name, _at_end(law, composite.region_corners(i), path)[0])
        for i, (name, law) in enumerate(zip(names, composite.laws, strict=True))
    ]
    of_bars = [x.material for part in section.parts for _, x, at in part.bars() for _ in at]
    for name, values in [*stresses, *zip(of_bars, bars, strict=True)]:
        both = np.append(values, ranges.get(name, []))
        ranges[name] = [float(both.min()), float(both.max())]
    springs = np.concatenate(
        [x.areas * _at_end(x.law, x.centres, path)[1] for x in composite.groups]
    )
    (about_y, product), (_, about_x) = composite.bending(springs)[1].tolist()
    mean, along_x, along_y = path[-1].tolist()
    return {
        "strain_at_centroid": -mean,
        "curvature_x_per_mm": along_y,
        "curvature_y_per_mm": along_x,
        "neutral_axis": neutral_axis(path[-1]),
        "stress_ranges_MPa": ranges,
        "bar_stresses_MPa": bars,
        "secant_stiffness": {
            "EA_N": float(springs.sum()),
            "EIx_Nmm2": about_x,
            "EIy_Nmm2": about_y,
            "EIxy_Nmm2": product,
        },
    }


def _at_end(law: Law, points: Floats, path: Floats) -> tuple[Floats, Floats]:
    """The stress and the secant modulus of some points, at the end of a path of deformations."""
    state = law.initial_state(len(points))
    for strain in -path @ np.insert(points, 0, 1.0, axis=1).T:
        stress, slope, state = law.update(strain, state)
    own = strain + shrinkage_of(law) + prestrain_of(law)
    return stress, np.maximum(np.divide(stress, own, out=slope, where=abs(own) > 1e-12), 0.0)
