"""A brick analysis, from its specimen to its result."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from fe_confined.arrays import Floats
from fe_confined.bricks.assembly import Model, Structure
from fe_confined.bricks.fields import frame_of, model_grid
from fe_confined.bricks.newton import Balance, Newton, NotConvergedError
from fe_confined.bricks.readings import Instruments
from fe_confined.bricks.stepping import Step, Stepper, UnstableError
from fe_confined.results.fields import Fields
from fe_confined.results.record import Interrupted, Record

Reader = Callable[[Structure], Instruments]


@dataclass(frozen=True)
class BrickRun(ABC):
    model: Model
    names: tuple[str, str]  # of the layer to draw, and of the whole
    tolerance: float
    most_iterations: int

    def run(self, result: Record, on_step: Callable[[Record, float], None]) -> None:
        """`on_step` gets the result so far and the share of the way to the nearest limit."""
        result.elements, result.dofs = (
            len(self.model.mesh.bricks),
            self.model.mesh.points.size,
        )
        result.make_fields = Fields(model_grid(self.model, self.names), [], [])
        try:
            # The linear algebra here is small, and idle BLAS threads would spin against ours.
            with threadpool_limits(1, "blas"):
                result.stop(self._follow(result, on_step))
        except UnstableError as error:
            result.stop(error.reason)
        except NotConvergedError as error:
            load = result.history["load_N"][-1] if result.steps else 0.0
            where = f"Step {result.steps + 1}, from {load / 1e3:.1f} kN"
            past = " The peak had passed." * bool(result.steps and result.peak_step < result.steps)
            result.stop("not_converged", f"{where}, failed: {error}.{past}")
        except KeyboardInterrupt:
            result.stop("interrupted")
            kept = sum(step <= result.steps for step in result.frame_steps)
            del result.frames[kept:], result.frame_steps[kept:]
            raise Interrupted(result) from None

    @abstractmethod
    def _follow(self, result: Record, on_step: Callable[[Record, float], None]) -> str:
        """Fill in the steps. Returns why it stopped."""


def add_row(result: Record, readings: dict[str, float], balance: Balance, iterations: int) -> None:
    row = {"step": result.steps + 1, **readings, "iterations": iterations}
    row |= {"imbalance": balance.imbalance, "correction": balance.correction}
    result.history = {
        name: np.append(result.history.get(name, np.empty(0, int)), value)
        for name, value in row.items()
    }
    result.details["largest_correction"] = float(result.history["correction"].max())


@dataclass(frozen=True)
class BrickAnalysis(BrickRun):
    """Under a rigid cap that presses along z."""

    most_steps: int
    instruments: Reader
    stop_at_load_ratio: float

    def _follow(self, result: Record, on_step: Callable[[Record, float], None]) -> str:
        structure = Structure(self.model)
        instruments = self.instruments(structure)
        newton = Newton(structure, self.tolerance, self.most_iterations)
        try:
            stepper = Stepper(structure, newton, instruments.limits, instruments.largest_shortfall)
            for step in stepper.steps():
                if self._has_let_go(result, step):
                    return "load_dropped"
                self._record(result, structure, instruments, step)
                on_step(result, step.progress)
                if step.reached:
                    return step.reached
                if step.balance.load < self.stop_at_load_ratio * result.peak_load_N:
                    return "load_dropped"
                if result.steps == self.most_steps:
                    break
        finally:
            result.iterations = newton.iterations
        raise NotConvergedError(f"analysis.max_steps allows {self.most_steps} steps")

    @staticmethod
    def _has_let_go(result: Record, step: Step) -> bool:
        """A cap cannot pull, so such a step has leapt off the curve. The result then says so."""
        if pulls := bool(step.balance.load < 0 and result.steps):
            result.warnings.append("After the last step, the load was lost all at once.")
        return pulls

    def _record(
        self, result: Record, structure: Structure, instruments: Instruments, step: Step
    ) -> None:
        displacement: Floats = structure.supports.centred(step.balance.displacement)
        frame = frame_of(structure, result.grid, displacement, step.balance.stress)
        readings = instruments.read(step.balance, displacement, frame)
        result.frames.append(frame)
        result.frame_steps.append(result.steps + 1)
        add_row(result, readings, step.balance, step.iterations)
