"""The N-M curve, the N-Mx-My surface, and the utilisation of load combinations.

Each point is the peak of a proportional loading, so a utilisation is exact and owes nothing to the
spacing of the plotted surface. Mx compresses the +y face and My the +x face.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fe_confined.analyses.base import LoadKind
from fe_confined.analyses.eccentric import Eccentric, to_failure
from fe_confined.analyses.parts import cautions
from fe_confined.analyses.parts.proportional import (
    loaded_section,
    without_design_tension,
    without_tension,
)
from fe_confined.analyses.parts.second_order import is_pressed, of_short_column
from fe_confined.arrays import Floats
from fe_confined.inputs.combinations import read_combinations
from fe_confined.inputs.limits import RUNS
from fe_confined.inputs.quantities import Moment, SmallSize
from fe_confined.inputs.spec import adjusted
from fe_confined.inputs.unit_systems import SystemName
from fe_confined.results.chart import Line, Panel, Surface
from fe_confined.results.record import History, Record
from fe_confined.section.base import Section
from fe_confined.specimen.load import Angle, Axial, direction_at
from fe_confined.specimen.settings import SLENDER, Analysis, Column, slenderness
from fe_confined.specimen.specimen import Specimen

_CURVE_RAYS, _SURFACE_RAYS, _PLANES = 41, 21, 24
_LONGEST_ARM = 1e5  # mm. Beyond it the axial load is too small to bow a column
_CHECKED_ROWS, _CHECKED_ARMS = 3, (0.05, 0.3, 1.0)  # in second order; arms are in depths
_UNITS = {"N": "N", "Mx": "Nmm", "My": "Nmm"}
_HEADERS = "axial_N", "moment_x_Nmm", "moment_y_Nmm"


class Interaction(LoadKind):
    """The N-M curve in the plane of `angle`, or with no angle the whole surface.

    `combinations` are rows of N, Mx and My to check, or a `file` that holds them.
    """

    kind, models = "interaction", ("section",)
    options = "analysis.second_order", "column.bow"
    table_names = ("utilisation",)

    angle: Angle | None = None
    combinations: tuple[tuple[Axial, Moment, Moment], ...] | None = None
    file: str | None = None
    file_units: SystemName | None = None
    accidental_eccentricity: SmallSize | None = None

    def _complete(self) -> None:
        if self.file is not None:
            self._one_of("combinations", "file")

    def analysis_defaults(
        self, section: Section, column: Column | None, analysis: Analysis
    ) -> dict[str, Any]:
        return {"second_order": slenderness(section, column) > SLENDER}

    def check_files(self, case: Specimen) -> None:
        self._combinations()

    def _combinations(self) -> Floats:
        """Rows of N, Mx and My."""
        given = np.array(self.combinations or [], float).reshape(-1, 3)
        if self.file is not None:
            given = read_combinations(self.file, self.file_units, self.angle or 0.0)
        RUNS.check(len(given), "each combination is one, so give fewer", "load")
        return given

    def warnings_before(self, case: Specimen) -> Iterator[str]:
        return cautions.of_first_order(case)

    def run_in_fibres(self, case: Specimen, result: Record) -> None:
        given, capacity = self._combinations(), _Capacity(case, self, result)
        angles, *forces = np.array(list(self._points(case, capacity))).T
        result.history = {"step": np.arange(1, len(angles) + 1), "angle_deg": angles}
        result.history |= dict(zip(_HEADERS, forces, strict=True))
        result.elements = len(case.composite.fibres.areas) + len(case.composite.bars)
        result.dofs = 4
        if len(given):
            worst = _check(given, capacity, result)
            result.warnings += _unit_warnings(given, np.transpose(forces), worst)
        if result.stop_reason == "running":
            result.stop("finished", "Each point is the peak of a proportional loading.")

    def warnings_after(self, case: Specimen, result: Record) -> Iterator[str]:
        def share_kept() -> float:
            bent = adjusted(case, analysis=case.analysis.replaced(second_order=True))
            first, second = (
                _Capacity(x, self, Record("", {}, kind=result.kind)) for x in (case, bent)
            )
            carried = ((x, first(x)) for x in self._samples(case, result))
            shares = (second(x) / own for x, own in carried if is_pressed(case, own * x[0]))
            return min(shares, default=1.0)

        strains = (law.ultimate_strain for _, law in case.composite.breaking)
        return of_short_column(case, max(strains, default=0.0), share_kept)

    def _samples(self, case: Specimen, result: Record) -> list[Floats]:
        """Some forces in the weakest plane that is drawn, and the worst combinations."""
        x, y = case.composite.weakest_direction if self.angle is None else direction_at(self.angle)
        arms = case.composite.depth_along((x, y)) * np.array(_CHECKED_ARMS)
        samples = [np.array([1.0, arm * y, arm * x]) for arm in arms]
        if table := result.tables.get("utilisation"):
            rows = np.column_stack([table[name] for name in _HEADERS])
            samples += [x for x in rows[np.argsort(-table["utilisation"])] if x[0] > 0][
                :_CHECKED_ROWS
            ]
        return samples

    def _points(self, case: Specimen, capacity: "_Capacity") -> Iterator[list[float]]:
        """The angle, N, Mx and My of each point of the curve or the surface."""
        angles, count = np.arange(_PLANES) * 360 / _PLANES, _SURFACE_RAYS
        if self.angle is not None:
            angles, count = self.angle + np.array([0, 180]), _CURVE_RAYS
        for angle in angles:
            x, y = direction_at(angle)
            arm = case.composite.depth_along((x, y)) / 3
            for ray in np.linspace(0, np.pi, count):
                moment = arm * np.sin(ray).round(12)
                forces = np.array([np.cos(ray), moment * y, moment * x])
                yield [angle, *(forces * capacity(forces))]

    @classmethod
    def loads(cls, history: History) -> Floats:
        return history.get("axial_N", np.zeros(1))

    @classmethod
    def headline(cls, result: Record) -> str:
        if "largest_utilisation" not in result.details:
            return super().headline(result)
        most, over = (
            result.details[x] for x in ("largest_utilisation", "combinations_over_capacity")
        )
        return f"Largest utilisation {np.inf if most is None else most:.3f}; {over} over capacity."

    @classmethod
    def panels(cls, result: Record) -> list[Panel | Surface]:
        force, moment = result.units.force, result.units.moment

        def shown(table: Mapping[str, Any]) -> Floats:
            axial, about_x, about_y = (table[name] for name in _HEADERS)
            return np.array([moment.of(about_x), moment.of(about_y), force.of(axial)])

        angles = list(dict.fromkeys(result.history["angle_deg"]))
        none = dict.fromkeys([*_HEADERS, "utilisation"], np.empty(0))
        checked = result.tables.get("utilisation", none)
        grid = shown(result.history).reshape(3, len(angles), -1)
        points, failed = shown(checked), checked["utilisation"] > 1
        if len(angles) > 2:
            labels = f"Mx, {moment.name}", f"My, {moment.name}", f"N, {force.name}"
            return [Surface(labels, grid, points, failed)]
        along = np.array(direction_at(angles[0])[::-1])
        lines = [Line(along @ side[:2], side[2]) for side in grid.transpose(1, 0, 2)]
        lines.append(Line(along @ points[:2, ~failed], points[2, ~failed], "Carried", "passed"))
        lines.append(Line(along @ points[:2, failed], points[2, failed], "Over capacity", "failed"))
        return [
            Panel(f"Moment at {angles[0]:g}°, {moment.name}", f"Axial load, {force.name}", lines)
        ]


def _check(given: Floats, capacity: "_Capacity", result: Record) -> float:
    """Add each combination's utilisation to the result, and give the largest."""
    with np.errstate(divide="ignore"):
        utilisation = 1 / np.array([capacity(row) if row.any() else np.inf for row in given])
    table = dict(zip(_HEADERS, given.T, strict=True))
    result.tables["utilisation"], worst = table | {"utilisation": utilisation}, utilisation.max()
    result.details |= {
        "largest_utilisation": float(worst) if np.isfinite(worst) else None,
        "combinations_over_capacity": int((utilisation > 1).sum()),
    }
    return float(worst)


def _unit_warnings(given: Floats, surface: Floats, worst: float) -> list[str]:
    """A column of kN or kNm that is read as N or Nmm would let an overloaded section pass."""
    if 0 < worst < 0.005:
        return ["Every utilisation is under 0.005. If the loads are in kN and kNm, give N and Nmm."]
    axial, moment = abs(surface[:, 0]).max(), abs(surface[:, 1:]).max()
    shares = abs(given).max(axis=0) / [axial, moment, moment]
    return [
        f"Every {name} is under 0.2 % of the capacity. It was read in {unit}; check that."
        for (name, unit), share in zip(_UNITS.items(), shares, strict=True)
        if 0 < share < 0.002
    ]


class _Capacity:
    """The multiple of given forces that the section carries, or in second order the column."""

    def __init__(self, case: Specimen, load: Interaction, result: Record) -> None:
        case = without_design_tension(case)
        self._case, self._result = case, result
        self._accident, self._beam = load.accidental_eccentricity or 0.0, None
        if case.analysis.second_order:
            size = case.analysis.element_size  # as stored, and not a beam's own default
            analysis = case.analysis.replaced(model="beam", second_order=True, element_size=size)
            self._beam = adjusted(case, load=Eccentric(eccentricity=(0, 0)), analysis=analysis)

    def __call__(self, forces: Floats) -> float:
        axial, moments = forces[0], forces[1:]
        if axial <= 0 or not self._accident:
            return self._bowed(forces)
        # It may lie either way along either axis, or add to the load's own. The worst counts.
        ways = [*np.eye(2), *-np.eye(2), *([moments / np.hypot(*moments)] if moments.any() else [])]
        distinct = np.unique(np.round(ways, 12), axis=0) * axial * self._accident
        return min(self._bowed(forces + np.append(0, x)) for x in distinct)

    def _bowed(self, forces: Floats) -> float:
        """A beam has its bow already. A section adds it to the eccentricity."""
        axial, about_x, about_y = forces
        if self._beam or axial <= 0:
            return self._carried(forces)
        bows = self._case.bows((about_y, about_x))
        return min(self._carried(forces + np.append(0, axial * bow[::-1])) for bow in bows)

    def _carried(self, forces: Floats) -> float:
        axial, about_x, about_y = forces
        if self._beam and np.hypot(about_x, about_y) < axial * _LONGEST_ARM:
            load = Eccentric(eccentricity=(about_y / axial, about_x / axial))
            member, _, stop, _ = to_failure(self._beam, load)
            factors, failed = member.states[:, -1] / axial, stop == "not_converged"
        else:
            member, stop = loaded_section(self._case, forces)
            factors, failed = member.states[:, -1], stop in ("not_converged", "unstable")
            if stop == "unstable" and (cracked := without_tension(self._case)) is not self._case:
                # The concrete's tension has given out, and the section snaps to where it has none.
                member, stop = loaded_section(cracked, forces)
                factors = np.append(factors, member.states[:, -1])
                failed = stop in ("not_converged", "unstable")
        self._result.iterations += member.evaluations
        if failed and not (len(factors) and factors[-1] < 0.95 * factors.max()):
            where = "N : Mx : My = {:.4g} : {:.4g} : {:.4g}".format(*forces)
            self._result.stop(
                "not_converged",
                f"The loading {where} failed before its peak, so that capacity is too low.",
            )
        return float(factors.max(initial=0.0))
