"""A sideways push in bricks, from its model to its result."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.bricks.analysis import BrickRun, add_row
from fe_confined.bricks.assembly import Structure
from fe_confined.bricks.cracks import Damage
from fe_confined.bricks.fields import frame_of
from fe_confined.bricks.newton import Newton
from fe_confined.bricks.pushing import Course, Pushed, Pusher
from fe_confined.bricks.readings import steel_readings
from fe_confined.results.checkpoint import Checkpoint
from fe_confined.results.fields import Frame
from fe_confined.results.record import Record
from fe_confined.specimen.recipe import BrickPush

_MOST_FRAMES = 100  # besides the turns and the peak
_SMALL_STRAIN = 1e-5


@dataclass(frozen=True)
class PushAnalysis(BrickRun):
    axial: float
    tips: Floats  # (step, 3): where the tip goes
    stop_at_load_ratio: float  # 0 for no such stop
    reading: Callable[[Pushed, int | None], dict[str, float]]  # the number is that of a tip reached
    axial_per_push: tuple[float, ...] = 0.0, 0.0, 0.0
    finds_peaks: bool = False  # by dividing the steps, which may be long for the model
    largest_imbalance: float = BrickPush.largest_imbalance
    shrinks_freely: bool = False  # before the tip is held
    stops_from: float = 0.0  # in mm of the tip. Past it, a load that rises again goes on too

    def _follow(self, result: Record, on_step: Callable[[Record, float], None]) -> str:
        structure = Structure(self.model)
        newton = Newton(structure, self.tolerance, self.most_iterations)
        pusher, damage = self._preloaded(result, structure, newton), Damage(structure, result.grid)
        reached = _restore(result, structure, newton, pusher, damage) if result.checkpoint else 0
        kept, latest = self._kept_steps(), None
        try:
            for i, goal in enumerate(self.tips[reached:], reached):
                for state in pusher.move_to(goal, self.finds_peaks):
                    arrived = bool(np.allclose(state.tip, goal))
                    moved, added = state.balance.displacement, state.balance.stress
                    damage.add_to(frame := frame_of(structure, result.grid, moved, added))
                    latest = result.steps + 1, frame
                    row = self.reading(state, i if arrived else None)
                    row |= steel_readings(structure, frame)
                    add_row(result, row, state.balance, state.iterations)
                    if (arrived and kept[i]) or result.peak_step == result.steps:
                        _keep(result, *latest)
                    result.iterations = newton.iterations
                    on_step(result, (i + 1) / len(self.tips))
                if self.stop_at_load_ratio and self._has_dropped(result, goal):
                    return "load_dropped"
                if i + 1 < len(self.tips):
                    result.checkpoint = _checkpoint(result, structure, pusher, damage, i + 1)
        finally:  # however the run ends, its last step has its fields
            if latest:
                _keep(result, *latest)
        return "finished"

    def _has_dropped(self, result: Record, tip: Floats) -> bool:
        loads = result.kind.loads(result.history)
        may_recover = self.stops_from and (
            math.hypot(*tip) < self.stops_from or loads[-1] > loads[-2:][0]
        )
        least = self.stop_at_load_ratio * result.peak_load_N
        return bool(least and loads[-1] < least and not may_recover)

    def _preloaded(self, result: Record, structure: Structure, newton: Newton) -> Pusher:
        mesh, modulus = structure.mesh, max(x.law.initial_modulus for x, _ in self.model.solids)
        area = mesh.brick_volumes.sum() / np.ptp(mesh.points[:, 2])
        newton.least_force = _SMALL_STRAIN * modulus * area  # judges the balance under no load
        gain = np.array(self.axial_per_push)
        pusher = Pusher(structure, newton, gain, self.largest_imbalance, self.shrinks_freely)
        at_rest = self.reading(pusher.preload(self.axial), None)
        in_plan = [at_rest[x] for x in ("load_x_N", "load_y_N") if x in at_rest]
        held = math.hypot(*in_plan) if in_plan else at_rest["load_N"]
        result.details["holding_load_N"] = float(held)
        return pusher

    def _kept_steps(self) -> Floats:
        """Those whose fields are kept: the turns, the last, and some evenly between."""
        moves = np.diff(self.tips, axis=0, prepend=np.zeros((1, 3)))
        moving = np.flatnonzero(moves.any(axis=1))  # a pause is no turn
        kept = np.arange(len(moves)) % (len(moves) // _MOST_FRAMES + 1) == 0
        kept[moving[:-1]] |= (moves[moving[1:]] * moves[moving[:-1]]).sum(axis=1) <= 0
        kept[-1] = True
        return np.asarray(kept)


def _keep(result: Record, step: int, frame: Frame) -> None:
    if step == result.steps and step not in result.frame_steps:
        result.frames.append(frame)
        result.frame_steps.append(step)


def _checkpoint(
    result: Record, structure: Structure, pusher: Pusher, damage: Damage, reached: int
) -> Checkpoint:
    solver = pusher.course._asdict() | {str(i): x for i, x in enumerate(structure.histories())}
    solver |= damage.lasting | {"reached": reached, "iterations": result.iterations}
    copies = {name: np.array(values) for name, values in solver.items()}
    return Checkpoint(copies, result.history, list(result.frames), list(result.frame_steps))


def _restore(
    result: Record, structure: Structure, newton: Newton, pusher: Pusher, damage: Damage
) -> int:
    """Returns how many of the tips had been reached."""
    assert result.checkpoint
    solver, result.history, result.frames[:], result.frame_steps[:] = result.checkpoint
    for i, history in enumerate(structure.histories()):
        history[:] = solver[str(i)]
    pusher.course = Course._make(solver[name][()] for name in Course._fields)
    for name, flags in damage.lasting.items():
        flags[:] = solver[name]
    result.iterations = newton.iterations = int(solver["iterations"])
    return int(solver["reached"])
