"""A column pushed to and fro through a history of displacements."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.jitter import jitter_of, steadied
from fe_confined.analyses.parts.lateral import Push
from fe_confined.analyses.parts.loops import envelope, half_cycles
from fe_confined.analyses.parts.measured import compare, of_two_sways, read_record, read_sway
from fe_confined.analyses.parts.paths import Path, cyclic_path
from fe_confined.analyses.parts.protocols import BY_YIELD, Orbit, Protocol, drifts_of
from fe_confined.analyses.parts.pushed_bricks import push_in_bricks, sum_up_bricks
from fe_confined.analyses.parts.pushed_column import PushedColumn
from fe_confined.analyses.parts.refining import pushed_along
from fe_confined.analyses.parts.shear import yield_drift
from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.inputs.columns import has_headings, read_columns
from fe_confined.inputs.quantities import Number, between
from fe_confined.inputs.unit_systems import SystemName
from fe_confined.results.chart import Line, Panel
from fe_confined.results.record import Record
from fe_confined.section.composite import axes_along
from fe_confined.specimen.load import Displacement, Movement
from fe_confined.specimen.specimen import Specimen

if TYPE_CHECKING:
    from fe_confined.bricks.analysis import BrickRun

_LARGEST_DRIFT = 0.25
_ALONG_AN_AXIS = r"disp[a-z]*[ _-]?(?:{0}(?![a-z])|\({0}\)|\[{0}\])|(?<![a-z]){0}[ _-]disp[a-z]*"
_ALONG = {x: {f"{x} displacement": (_ALONG_AN_AXIS.format(x), "mm")} for x in "xyz"}
_X_AND_Y = _ALONG["x"] | _ALONG["y"]
_Drift = Annotated[Number, between(0.002, _LARGEST_DRIFT, "a share", {"per cent": 0.01})]
_ACROSS, _MOSTLY_ACROSS = 1e-3, 0.3  # the movement along the push, over the furthest
_HISTORIES = "peaks", "path", "protocol", "file", "record"


class Cyclic(Push):
    """The history is one of: `peaks` along the push; a `path` of points in x and y; a `protocol` by
    name; a `file` of displacements; the `record` of a test, which the run is compared with.
    """

    kind, models = "cyclic", ("beam", "brick")
    unloads = True
    table_names = "half_cycles", "envelope", "comparison"

    peaks: Annotated[tuple[Displacement, ...], Field(min_length=1)] | None = None
    path: Annotated[tuple[tuple[Displacement, Displacement], ...], Field(min_length=1)] | None = (
        None
    )
    protocol: Protocol | None = None
    max_drift: _Drift | None = None
    yield_displacement: Movement | None = None
    orbit: Orbit | None = None
    file: str | None = None
    record: str | None = None
    file_units: SystemName | None = None

    @property
    def passes_limits(self) -> bool:
        return True

    @property
    def stops_at_collapse(self) -> bool:
        return not self.record

    @property
    def is_tried(self) -> bool:
        """A record is judged as its test is, by its loops alone."""
        return not self.record

    @property
    def may_turn(self) -> bool:
        return bool(self.path) or self.orbit not in (None, "line")

    @property
    def is_guided(self) -> bool:
        return bool(self.record) or self.may_turn or self._gives_x_and_y

    def _complete(self) -> None:
        self._one_of(*_HISTORIES)
        for key in "max_drift", "yield_displacement", "orbit":
            if getattr(self, key) and not self.protocol:
                raise InputError("goes with a protocol; name one, or remove it", key)
        if self.protocol:
            self._require("max_drift", "give the drift at which the protocol ends, such as 0.04")
        if self.yield_displacement and self.protocol not in BY_YIELD:
            raise InputError(f"has no use in {self.protocol}; remove it", "yield_displacement")

    @property
    def cycled_axial_load(self) -> float:
        return self.axial

    def check_files(self, case: Specimen) -> None:
        self.displacements(case)

    def displacements(self, case: Specimen) -> Floats:
        """(2, point): along the push and across it."""
        assert case.column
        key = next(x for x in _HISTORIES if getattr(self, x) is not None)
        given = self._of_protocol(case) if self.protocol else self._given(case.column.drift_length)
        if (most := abs(given).max()) > _LARGEST_DRIFT * case.column.drift_length:
            drift = f"a drift of over {_LARGEST_DRIFT:.0%}"
            raise InputError(f"reaches {most:g} mm, {drift}; check its unit", f"load.{key}")
        return given

    @property
    def _gives_x_and_y(self) -> bool:
        return bool(self.path or (self.file and has_headings(self.file, _X_AND_Y)))

    def _path(self, case: Specimen) -> Path:
        """A section that is no mirror image of itself would leave a line that is given in full."""
        assert case.column
        is_held = self._gives_x_and_y and not case.composite.is_mirrored(self.direction)
        return cyclic_path(self.displacements(case), case.column.drift_length, is_held)

    def _given(self, length: float) -> Floats:
        if self.path:
            return axes_along(self.direction) @ np.transpose(self.path)
        columns = [steadied(x, length) for x in self._read(length)] or [np.array(self.peaks)]
        if len(columns) == 2:
            return axes_along(self.direction) @ columns
        return np.array([columns[0], 0 * columns[0]])

    def _read(self, length: float) -> list[Floats]:
        """The displacements in a file: along the push, or along x and y."""
        if self.record is not None:
            return [read_record(self.record, self.file_units, length).displacement]
        if self.file is None:
            return []
        if self._gives_x_and_y:
            return read_columns(self.file, _X_AND_Y, self.file_units)
        return [read_sway(self.file, self.file_units, length)]

    def _of_its_file(self, path: str, columns: list[Floats], length: float) -> Iterator[str]:
        key = "load.record" if self.record else "load.file"
        if noise := max(jitter_of(x, length) for x in columns):
            yield (
                f"The displacements in {key} jitter, which would wear the column. The run leaves"
                f" out their reversals of under {noise:.2g} mm."
            )
        yield from of_two_sways(path, self.file_units, length)
        for axis, part in zip(_ALONG, (*self.direction, 0.0), strict=True):
            if abs(part) < 0.99 and len(columns) == 1 and has_headings(path, _ALONG[axis]):
                mend = "Check that it is no shortening" if axis == "z" else "Check that angle"
                yield f"{key} names {axis}, but the push goes along load.angle. {mend}."

    def _of_protocol(self, case: Specimen) -> Floats:
        assert case.column and self.protocol and self.max_drift
        length = case.column.drift_length
        first_yield = (self.yield_displacement or 0.0) / length
        if self.protocol in BY_YIELD and not first_yield:
            first_yield = yield_drift(Cage(case, self.direction, self.axial))
        if self.protocol in BY_YIELD and not 0.02 < first_yield / self.max_drift <= 1:
            problem = f"is {first_yield * length:.3g} mm; give from 2 to 100 % of that at max_drift"
            raise InputError(problem, "load.yield_displacement")
        return length * drifts_of(self.protocol, self.orbit or "line", self.max_drift, first_yield)

    def run_in_fibres(self, case: Specimen, result: Record) -> None:
        column, path, stop = pushed_along(case, self, self._path(case), _push)
        history = column.history()
        moved = history["displacement_mm"]
        targets, across, given = path.part(slice(len(moved)))[:3]
        missed = abs(abs(self.resultants(history)[0]) - np.hypot(targets, across))
        arrived = missed + abs(moved - targets) < 1e-5
        column.record(result, stop, {"given": given * arrived}, np.array(path[:2])[:, len(moved) :])
        if result.steps:
            self._add_tables(case, result)

    def brick_analysis(self, case: Specimen, warnings: list[str]) -> "BrickRun":
        return push_in_bricks(case, self, self._path(case), 0.0)

    def after_bricks(self, case: Specimen, result: Record) -> None:
        if result.steps:
            self._add_tables(case, result)
            sum_up_bricks(case, self, result)
        if result.stop_reason == "axial_failure":
            result.warnings.append(
                "Under cycles, bricks can collapse long before a test does. Compare with the beam."
            )

    def _add_tables(self, case: Specimen, result: Record) -> None:
        assert case.column
        moved, force = (result.history[name] for name in self.curve)
        along, furthest = abs(moved).max(), abs(self.resultants(result.history)[0]).max()
        if _ACROSS * furthest <= along < _MOSTLY_ACROSS * furthest:
            result.warnings.append(
                "half_cycles.csv and envelope.csv lie along load.angle, but the path lies mostly"
                " across that. An angle of 0 is along y, and one of -90 along x."
            )
        if along < _ACROSS * furthest:
            x, y = self.direction  # the path lies across the push
            moved, force = (
                y * result.history[name.format("x")] - x * result.history[name.format("y")]
                for name in ("displacement_{}_mm", "load_{}_N")
            )
        result.tables = {
            "half_cycles": half_cycles(moved, force, "mm", 5e-4 * case.column.drift_length),
            "envelope": envelope(moved, force),
        }
        length = case.column.drift_length
        if self.record:
            record = read_record(self.record, self.file_units, length)
            result.warnings += compare(result, record)
            result.warnings += self._of_its_file(self.record, [record.displacement], length)
        elif self.file:
            result.warnings += self._of_its_file(self.file, self._read(length), length)

    @classmethod
    def headline(cls, result: Record) -> str:
        if not (found := result.details.get("scores")):
            return super().headline(result)
        peak, energy, loops = (100 * x for x in found.values())
        errors = f"peak {peak:+.0f} %, energy {energy:+.0f} %, loops {loops:.0f} %"
        fitted = ", after fitting to it" * ("fitted" in result.details)
        return f"{super().headline(result)} Errors against the test{fitted}: {errors}."

    @classmethod
    def panels(cls, result: Record) -> list[Panel]:
        if "load_x_N" in result.history:
            names = ((f"displacement_{x}_mm", f"load_{x}_N", f"Load along {x}") for x in "xy")
            panels = [cls.panel(result, *each) for each in names]
            x, y = (abs(result.history[f"load_{x}_N"][result.peak_step - 1]) for x in "xy")
            unmarked = int(x > y)
            panels[unmarked] = panels[unmarked]._replace(lines=panels[unmarked].lines[:1])
            return panels
        if table := result.tables.get("comparison"):
            return [cls._beside_the_test(result, table)]
        (loops,), units = super().panels(result), result.units
        outer = envelope(*(result.history[name] for name in cls.curve))
        x, y = units.length.of(outer["displacement_mm"]), units.force.of(outer["load_N"])
        loops.lines.insert(1, Line(x, y, "Envelope", "second"))
        travel = np.cumsum(abs(np.diff(result.shown("displacement_mm")[1], prepend=0.0)))
        label, work = result.shown("work_Nmm", "Work done")
        return [
            loops,
            Panel(f"Distance travelled, {units.length.name}", label, [Line(travel, work)]),
        ]

    @classmethod
    def _beside_the_test(cls, result: Record, table: dict[str, Floats]) -> Panel:
        is_load = "measured_load_N" in table
        name, words = ("load_N", "Lateral load") if is_load else ("base_moment_Nmm", "Base moment")
        panel, units = cls.panel(result, "displacement_mm", name, words), result.units
        measured = (units.force if is_load else units.moment).of(table[f"measured_{name}"])
        test = Line(units.length.of(table["displacement_mm"]), measured, "Measured", "first")
        computed, *marks = panel.lines
        label = "Fitted" if "fitted" in result.details else "Computed"
        return panel._replace(lines=[test, computed._replace(label=label), *marks])


def _push(column: PushedColumn, path: Path) -> str:
    return column.push(path.displacements, [], across=path.across if path.is_two_way else None)
