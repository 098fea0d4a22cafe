"""What an analysis fills in, and how a kind of load reads it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from fe_confined.arrays import Floats
from fe_confined.inputs.unit_systems import UnitSystem, for_pictures
from fe_confined.results.chart import Chart, Line, Panel, Surface
from fe_confined.results.checkpoint import Checkpoint
from fe_confined.results.description import Description
from fe_confined.results.fields import Fields, Frame, Grid

FAILED_STOPS = ("not_converged", "interrupted", "running")
_MESSAGES = {
    "ultimate_strain": "The concrete reached its ultimate strain.",
    "bar_ultimate_strain": "A bar reached its ultimate strain.",
    "wrap_rupture": "The wrap reached the hoop strain at which it breaks.",
    "target_load": "The load reached load.axial.",
    "load_dropped": "The load fell below analysis.stop_at_load_ratio of its peak.",
    "large_rotation": "The end turned by 0.1 rad, the limit of the small-rotation theory.",
    "buckling": "The column buckles sideways. Give it an eccentricity that way to follow it.",
    "snap_back": "From the last step the column snaps, at a fixed shortening, past its limit.",
    "max_displacement": "The load moved as far as max_displacement allows.",
    "finished": "The load history was followed to its end.",
    "unstable": "No equilibrium lies near the last step: it snaps, or cannot carry its axial load.",
    "axial_failure": "The column can no longer carry its axial load.",
    "large_strain": "A strain reached 0.35, far past where any law holds.",
    "limit_equilibrium": "The stress blocks balance the load.",
    "interrupted": "Interrupted.",
}


History = dict[str, NDArray[Any]]


class Presentation:
    """How the results of a kind of load are read and shown. The defaults suit a rising load."""

    curve: ClassVar[tuple[str, str]] = "shortening_mm", "load_N"  # two columns of the history
    table_names: ClassVar[tuple[str, ...]] = ()  # of the further tables that a run may give
    reports_readings: ClassVar[bool] = False  # whether the summary has the history at the peak

    @classmethod
    def loads(cls, history: History) -> Floats:
        """The loads of which `peak_load_N` is the highest."""
        return history.get("load_N", np.zeros(1))

    @classmethod
    def strengths(cls, history: History) -> Floats:
        """What is highest at the peak step."""
        return cls.loads(history)

    @classmethod
    def peak_text(cls, result: "Record") -> str:
        return result.units.load_text(result.peak_load_N)

    @classmethod
    def headline(cls, result: "Record") -> str:
        return f"Peak load {cls.peak_text(result)}."

    @classmethod
    def chart_subject(cls, result: "Record") -> str:
        """What the heading of the curve says after the peak."""
        return ""

    @classmethod
    def curve_of(cls, result: "Record") -> tuple[str, ...]:
        """The columns of this run's curve, or none if it has no curve."""
        return cls.curve if result.history.keys() >= set(cls.curve) else ()

    @classmethod
    def panels(cls, result: "Record") -> Sequence[Panel | Surface]:
        (x_label, x), (y_label, y) = (result.shown(name) for name in cls.curve)
        return [Panel(x_label, y_label, [Line(x, y), *result.marks(x, y)])]


@dataclass
class Record:
    """A run, whole or as far as it got.

    `history` has a row for each step, `details` the single figures and `tables` any further tables.
    `frames` holds the fields at the steps in `frame_steps`, which count from 1.
    """

    title: str
    inputs: dict[str, Any] = field(repr=False)
    elements: int = 0
    dofs: int = 0
    stop_reason: str = "running"
    message: str = ""
    iterations: int = 0
    warnings: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    history: History = field(default_factory=dict, repr=False)
    tables: dict[str, dict[str, Any]] = field(default_factory=dict, repr=False)
    # Fields cost far more than a section or a beam does, so they are made when first asked for.
    make_fields: Callable[[], Fields] | None = field(default=None, repr=False)
    describe: Callable[[], Description] | None = field(default=None, repr=False, compare=False)
    kind: type[Presentation] = field(default=Presentation, repr=False, compare=False)
    # Of an unfinished push in bricks. A run that is given one goes on from it.
    checkpoint: Checkpoint | None = field(default=None, init=False, repr=False, compare=False)
    # Of a stored run: the files that it could not write again, by their names.
    kept_files: dict[str, bytes] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @cached_property
    def _fields(self) -> Fields:
        if self.make_fields is None:
            raise AttributeError("this kind of analysis has no fields")
        return self.make_fields()

    @property
    def grid(self) -> Grid:
        """The undeformed `points` and `bricks` of the model."""
        return self._fields.grid

    @property
    def frames(self) -> list[Frame]:
        """For each of `frame_steps`, the `displacement` and the fields in `cells`."""
        return self._fields.frames

    @property
    def frame_steps(self) -> list[int]:
        return self._fields.steps

    @property
    def units(self) -> UnitSystem:
        """Those of the pictures and the headline. The numbers themselves are in N and mm."""
        return for_pictures(self.inputs.get("display_units", "N-mm"))

    @property
    def converged(self) -> bool:
        """Whether the run ended for a physical reason."""
        return self.stop_reason not in FAILED_STOPS

    @property
    def steps(self) -> int:
        """The number of converged steps."""
        return len(self.history.get("step", ()))

    @property
    def peak_load_N(self) -> float:
        """The highest load reached: sideways in a push, and else axial.

        Unless `converged`, the column may carry more.
        """
        return float(np.max(self.kind.loads(self.history), initial=0.0))

    @property
    def peak_step(self) -> int:
        """The step, counted from 1, with the highest moment or load."""
        return int(self.kind.strengths(self.history).argmax()) + 1

    @property
    def headline(self) -> str:
        """The main figure, as a sentence."""
        return self.kind.headline(self)

    def chart(self) -> Chart:
        lead = "Peak" if self.converged else "NOT FINISHED. Highest so far"
        subject = f"{lead} {self.kind.peak_text(self)}{self.kind.chart_subject(self)}"
        subject += f"; stop: {self.stop_reason.replace('_', ' ')}"
        return Chart(self.title, subject, self.kind.panels(self))

    def shown(self, column: str, words: str = "") -> tuple[str, Floats]:
        """A column of the history in the units of the pictures, and its label."""
        name, unit = self.units.named_in(column)
        words, values = words or name.replace("_", " ").capitalize(), self.history[column]
        return (f"{words}, {unit.name}", unit.of(values)) if unit else (words, values)

    def marks(self, x: Floats, y: Floats) -> list[Line]:
        """Points on a curve of this run, at its peak and at the first step past each event."""
        events = self.details.get("first_steps", {})
        found = [
            Line(x[step - 1], y[step - 1], name.replace("_", " ").capitalize(), "mark")
            for name, step in events.items()
        ]
        return [*found, Line(x[self.peak_step - 1], y[self.peak_step - 1], "Peak", "peak")]

    def stop(self, reason: str, message: str = "") -> None:
        self.stop_reason, self.message = reason, message or _MESSAGES[reason]

    def at_load(self, load: float) -> dict[str, float]:
        """The history where the load first reaches this value in N, interpolated between steps."""
        if not 0 < load <= self.peak_load_N:
            raise ValueError(
                f"{load:g} N is outside the loads reached, 0 to {self.peak_load_N:g} N"
            )
        loads = np.append(0.0, abs(self.history["load_N"]))
        above = int((loads >= load).argmax())
        pair = slice(above - 1, above + 1)
        return {
            name: float(np.interp(load, loads[pair], np.append(0.0, values)[pair]))
            for name, values in self.history.items()
            if name not in ("step", "iterations", "imbalance", "correction")
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` holds every converged step."""

    def __init__(self, result: Record) -> None:
        super().__init__()
        self.result = result
