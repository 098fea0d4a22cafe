"""What an analysis gives back."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fe_confined.arrays import Floats, Integers

NEWTONS_PER_TONNE_FORCE = 9806.65
FAILED_STOPS = ("not_converged", "interrupted", "running")


def load_text(load: float) -> str:
    return f"{load / 1e3:.1f} kN ({load / NEWTONS_PER_TONNE_FORCE:.1f} tf)"


@dataclass(frozen=True)
class Grid:
    """The undeformed model. Cell data lists the bricks, layer by layer, and then the bars."""

    points: Floats
    bricks: Integers
    bar_segments: Integers  # pairs of points, bar by bar and from mid-height up
    bar_diameters: Floats
    layers: int
    load_point: tuple[float, float]


@dataclass(frozen=True)
class Frame:
    """The fields at one converged step. `cells["strain"]` has engineering shear."""

    displacement: Floats
    cells: dict[str, Any]


@dataclass
class Result:
    """A run, whole or as far as it got. `history` and `frames` have an item for each step."""

    title: str
    inputs: dict[str, Any] = field(repr=False)
    grid: Grid = field(repr=False)
    dofs: int
    stop_reason: str = "running"
    message: str = ""
    iterations: int = 0
    warnings: list[str] = field(default_factory=list)
    history: dict[str, Floats] = field(default_factory=dict, repr=False)
    frames: list[Frame] = field(default_factory=list, repr=False)

    @property
    def converged(self) -> bool:
        """Whether the run ended for a physical reason."""
        return self.stop_reason not in FAILED_STOPS

    @property
    def steps(self) -> int:
        return len(self.frames)

    @property
    def peak_load_N(self) -> float:
        """The highest load reached. Unless `converged`, the column may carry more."""
        return float(np.max(self.history.get("load_N", 0.0), initial=0.0))

    def at_load(self, load: float) -> dict[str, float]:
        """The history where the load first reaches this value in N, interpolated between steps."""
        if not 0 < load <= self.peak_load_N:
            raise ValueError(
                f"{load:g} N is outside the loads reached, 0 to {self.peak_load_N:g} N"
            )
        loads = np.append(0.0, self.history["load_N"])
        above = int((loads >= load).argmax())
        pair = slice(above - 1, above + 1)
        return {
            name: float(np.interp(load, loads[pair], np.append(0.0, values)[pair]))
            for name, values in self.history.items()
            if name not in ("step", "iterations", "imbalance")
        }

    def save(self, folder: str | Path, pictures: bool = True) -> None:
        """Write the files that `fe-confined run` writes."""
        from fe_confined.output.writer import save

        save(self, Path(folder), pictures)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` holds every converged step."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
