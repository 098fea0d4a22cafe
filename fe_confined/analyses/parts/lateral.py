"""What the loads share that push a column sideways."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from fe_confined.analyses.parts.bending import Bending
from fe_confined.analyses.parts.loops import resisted, without_gains_near_upright
from fe_confined.analyses.parts.swerving import of_swerving
from fe_confined.analyses.parts.unlike_ends import is_symmetric_both_ways, of_unlike_ends
from fe_confined.arrays import Floats
from fe_confined.inputs.quantities import Number, between
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.base import Concrete
from fe_confined.results.chart import Line, Panel
from fe_confined.results.record import History, Record
from fe_confined.section.base import Section
from fe_confined.section.composite import axes_along
from fe_confined.specimen.load import direction_at
from fe_confined.specimen.settings import Analysis, Column
from fe_confined.specimen.specimen import Specimen

_BRICKS_IN_DEPTH, _ITERATIONS = 8, 150
_LEAST_PUSH = 1e-3  # mm
_PULLED = 0.1  # of the peak load
_MODES = {"flexure": "flexure", "flexure-shear": "shear after yielding", "shear": "shear"}


class Push(Bending):
    """The axial load grows by `axial_per_load` times the sideways one."""

    sideways = True
    curve = "displacement_mm", "load_N"
    options = (
        *Bending.options,
        'column.supports = "fixed"',
        "column.braced",
        "column.shear_strength",
        "column.splice_length",
        "column.stop_at_collapse",
    )

    axial_per_load: Annotated[Number, between(-30, 30, "a ratio of forces")] | None = None

    @property
    def stops_at_collapse(self) -> bool:
        """Unless the column says otherwise."""
        return True

    @property
    def is_tried(self) -> bool:
        """Whether trial pushes may show what its history has left of the strength."""
        return False

    @property
    def may_turn(self) -> bool:
        """Whether its keys show that it leaves its line."""
        return False

    @property
    def is_guided(self) -> bool:
        """Whether a path or a test has settled how the tip moves across the push."""
        return False

    def analysis_defaults(
        self, section: Section, column: Column | None, analysis: Analysis
    ) -> dict[str, Any]:
        if analysis.model != "brick":
            return {}
        depth = float(np.ptp(np.vstack(section.rings()) @ self.direction))
        depth = section.outer_size if self.may_turn else depth
        size = min(depth / _BRICKS_IN_DEPTH, section.least_size / 4)
        return {"element_size": size, "max_iterations": _ITERATIONS}

    def warnings_before(self, case: Specimen) -> Iterator[str]:
        yield from super().warnings_before(case)
        law, column = case.materials[case.section.material], case.column
        if (
            case.analysis.model == "brick"
            and isinstance(law, Concrete)
            and not case.analysis.linear
        ):
            yield (
                f"{law.name} gains nothing from pressure, so a push in bricks can give half the"
                " strength, and end far too early. Name no law, or use the beam."
            )
        if column and column.has_footing and case.section.tube and case.section.ties:
            yield (
                "The tube counts as anchored in the footing. A steel jacket that ends above it only"
                " confines, and can give half this strength. For that, remove section.tube, and"
                ' give the concrete law = "filled_tube" with its own tube; see the manual.'
            )
        is_fitted = column and column.has_footing and column.critical_height is None
        if (
            is_fitted
            and case.analysis.model == "beam"
            and isinstance(law, AnyConcrete)
            and law.grade
        ):
            yield (
                "The critical section lies above the base, as fitted to tests, which adds up to"
                " 18 % to the strength. For a design check, set column.critical_height = 0."
            )

    def warnings_after(self, case: Specimen, result: Record) -> Iterator[str]:
        history = result.history
        if not result.steps or (furthest := abs(self.resultants(history)[0]).max()) < _LEAST_PUSH:
            return
        push = {"axial": self.axial, "max_displacement": float(furthest)}
        for along in self._senses(history["displacement_mm"]):
            yield from of_unlike_ends(case, result, push | along)
        yield from self._of_the_pinned_sense(case)
        yield from () if self.is_guided else of_swerving(case, self, result)
        moved, force = history["displacement_mm"][-1], history["load_N"][-1]
        if moved * force < 0 and abs(moved) >= furthest:
            yield (
                "At the end, the push holds the leaning column back. The dissipated energy counts"
                " the work of the push alone, and so leaves out what the axial load has done."
            )
        yield from self._of_a_pull(case, result)
        if "load_x_N" in history:
            yield from of_unlike_ends(case, result, push | {"angle": (self.angle + 90) % 360})
        if self.axial_per_load and abs(history["displacement_mm"]).max() < furthest / 2:
            yield (
                "load.axial_per_load goes with the force along load.angle, but the path lies"
                " mostly across that. An angle of 0 is along y, and one of -90 along x."
            )

    def _of_a_pull(self, case: Specimen, result: Record) -> Iterator[str]:
        if not (case.analysis.second_order and case.column):
            return
        moved = abs(self.resultants(result.history)[0][result.peak_step - 1])
        axial = (
            result.history["axial_N"][result.peak_step - 1] if self.axial_per_load else self.axial
        )
        held = -axial * moved / case.column.drift_length * case.column.load_per_shear
        if (share := held / max(result.peak_load_N, 1e-9)) > _PULLED and not case.analysis.linear:
            yield (
                f"{share:.0%} of the peak load is the pull acting on the lean, which grows with any"
                " further push. For the column's strength, take the peak moment."
            )

    def _senses(self, moved: Floats) -> Iterator[dict[str, Any]]:
        """The keys of a pushover the way that the run went furthest, and of one the other way if
        that has another axial load.
        """
        main = 1 if moved.max() >= -moved.min() else -1
        goes_back = (-main * moved).max() > abs(moved).max() / 2
        for sense in (main, -main) if self.axial_per_load and goes_back else (main,):
            gain = self.axial_per_load and sense * self.axial_per_load
            yield {"angle": (self.angle + 90 * (1 - sense)) % 360, "axial_per_load": gain}

    def _of_the_pinned_sense(self, case: Specimen) -> Iterator[str]:
        if not case.column or case.column.supports != "pinned":
            return
        across = direction_at(self.angle + 90)
        if not (is_symmetric_both_ways(case) or case.composite.is_mirrored(across)):
            yield (
                "This section is stronger one way than the other. In a pinned column, a positive"
                " displacement at an angle of 0 compresses the +y face, as a push on that face"
                " does. For the other sense, add 180 to load.angle."
            )

    def columns(
        self, moved: Floats, force: Floats, moment: Floats, axial: Any, own: Any, two_ways: bool
    ) -> dict[str, Any]:
        """Of one step or of many. The first three are along the push, and then across it.

        `own` has those that only one model gives.
        """
        found = {"displacement_mm": moved[0], "load_N": force[0], "base_moment_Nmm": moment[0]}
        found |= own | ({"axial_N": axial} if self.axial_per_load else {})
        if two_ways:
            for name, pair in ("displacement_{}_mm", moved), ("load_{}_N", force):
                in_axes = axes_along(self.direction).T @ pair
                found |= dict(zip(map(name.format, "xy"), in_axes, strict=True))
            found["resultant_moment_Nmm"] = np.hypot(*moment)
        return found

    @staticmethod
    def resultants(history: History) -> tuple[Floats, Floats, Floats]:
        """The displacement, the load and the base moment. In two directions, their magnitudes."""
        if "load_x_N" not in history:
            return history["displacement_mm"], history["load_N"], history["base_moment_Nmm"]
        moved = np.hypot(history["displacement_x_mm"], history["displacement_y_mm"])
        force = np.hypot(history["load_x_N"], history["load_y_N"])
        return moved, force, history["resultant_moment_Nmm"]

    @classmethod
    def resisted_loads(cls, history: History) -> Floats:
        """At every step, however near to upright."""
        if "load_x_N" not in history:
            return resisted(super().loads(history), history.get("displacement_mm", np.zeros(1)))
        work = sum(history[f"load_{x}_N"] * history[f"displacement_{x}_mm"] for x in "xy")
        return resisted(cls.resultants(history)[1], np.asarray(work))

    @classmethod
    def loads(cls, history: History) -> Floats:
        loads = cls.resisted_loads(history)
        if not (len(history.get("base_moment_Nmm", ())) and "displacement_mm" in history):
            return loads
        moved, _, moments = cls.resultants(history)
        if "top_moment_Nmm" in history and "load_x_N" not in history:
            moments = moments + history["top_moment_Nmm"]
        return without_gains_near_upright(loads, moved, moments)

    @classmethod
    def headline(cls, result: Record) -> str:
        if not (verdict := result.details.get("verdict", {})).get("failure_mode"):
            return super().headline(result)
        low, high = (result.units.force.of(x) for x in verdict["peak_load_range_N"])
        text = f"Peak load {cls.peak_text(result)}, likely {low:.4g} to {high:.4g}"
        text += f" {result.units.force.name}. The failure mode is {_MODES[verdict['failure_mode']]}"
        if (drift := verdict["drifts"]["strength_loss"]) is None:
            history = "this history" if cls.unloads else "one push this far"
            return f"{text}; {history} does not cost it a fifth of its moment."
        early, late = verdict["strength_loss_drift_range"]
        lost = f"a fifth of its moment is lost at a drift of {100 * drift:.1f} %"
        if not cls.unloads:  # the range is that of cyclic tests
            return f"{text}; {lost} in one push. Cycles can halve that drift."
        return f"{text}; {lost}, likely {100 * early:.1f} to {100 * late:.1f} %."

    @classmethod
    def chart_subject(cls, result: Record) -> str:
        mode = result.details.get("verdict", {}).get("failure_mode")
        return f"; mode: {mode}" if mode else ""

    @classmethod
    def panels(cls, result: Record) -> list[Panel]:
        return [cls.panel(result, "displacement_mm", "load_N", "Lateral load")]

    @staticmethod
    def panel(result: Record, x: str, y: str, words: str) -> Panel:
        (x_label, moved), (y_label, load) = result.shown(x), result.shown(y, words)
        marks, drifts = (
            result.marks(moved, load),
            result.details.get("verdict", {}).get("drifts", {}),
        )
        for i, mark in enumerate(marks):
            if drift := drifts.get(mark.label.lower().replace(" ", "_")):
                marks[i] = mark._replace(label=f"{mark.label}, {100 * drift:.1f} %")
        return Panel(x_label, y_label, [Line(moved, load), *marks])
