"""A column pushed sideways once."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from fe_confined.analyses.parts.cautions import STILL_RISING
from fe_confined.analyses.parts.lateral import Push
from fe_confined.analyses.parts.paths import Path, growing_steps
from fe_confined.analyses.parts.pushed_bricks import push_in_bricks, sum_up_bricks
from fe_confined.analyses.parts.pushed_column import PushedColumn
from fe_confined.analyses.parts.refining import pushed_along
from fe_confined.arrays import Floats
from fe_confined.fibres.limits import Limit
from fe_confined.inputs.quantities import Steps
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.results.record import Record
from fe_confined.specimen.load import Movement
from fe_confined.specimen.specimen import Specimen

if TYPE_CHECKING:
    from fe_confined.bricks.analysis import BrickRun


class Pushover(Push):
    """To the first limit, or on to `max_displacement`."""

    kind, models = "pushover", ("beam", "brick")

    max_displacement: Movement | None = None
    steps: Steps = 200

    @property
    def passes_limits(self) -> bool:
        return self.max_displacement is not None

    def warnings_after(self, case: Specimen, result: Record) -> Iterator[str]:
        yield from super().warnings_after(case, result)
        is_strained = result.details.get("first_steps", {}).keys() - {"cracking"}
        is_cut_short = result.stop_reason == "finished" and result.peak_step == result.steps
        has_a_peak = isinstance(case.composite.outer, AnyConcrete) and not case.analysis.linear
        if is_cut_short and self.passes_limits and has_a_peak and not is_strained:
            yield STILL_RISING

    def brick_analysis(self, case: Specimen, warnings: list[str]) -> "BrickRun":
        assert case.column
        furthest = self.max_displacement or 0.1 * case.column.drift_length
        steps = growing_steps(furthest, case.column.drift_length, case.defaults.brick_push(self))
        if self.steps != type(self).model_fields["steps"].default:
            steps = np.linspace(0, furthest, self.steps + 1)[1:]
        ratio = case.analysis.stop_at_load_ratio * (not self.passes_limits)
        return push_in_bricks(case, self, Path(steps, 0 * steps, 0 * steps), ratio)

    def after_bricks(self, case: Specimen, result: Record) -> None:
        if result.steps:
            sum_up_bricks(case, self, result)

    def run_in_fibres(self, case: Specimen, result: Record) -> None:
        assert case.column
        furthest = self.max_displacement or 0.1 * case.column.drift_length
        steps = np.linspace(0, furthest, self.steps + 1)

        def push(column: PushedColumn, path: Path) -> str:
            if self.passes_limits:
                return column.push(path.displacements, [])
            return _to_a_limit(column, path.displacements, case.analysis.stop_at_load_ratio)

        column, _, stop = pushed_along(case, self, Path(steps, 0 * steps, 0 * steps), push)
        column.record(result, stop)


def _to_a_limit(column: PushedColumn, displacements: Floats, least_share: float) -> str:
    """A fall to this share of the peak ends the push, unless the column makes it up later."""
    first, limits = len(column.states), column.member.limits()
    while len(rest := displacements[len(column.states) - first :]):
        # A push counts from its own peak, so an earlier one sets a limit.
        least = least_share * column.force.max(initial=0.0)
        dropped = [Limit("load_dropped", -column.member.factor[None], -least)] * bool(least)
        stop = column.push(rest, limits + dropped, least_share)
        rest = displacements[len(column.states) - first :]
        if stop != "load_dropped" or not (dip := column.steps_to_recover(rest, least_share)):
            return stop
        if (stop := column.push(rest[:dip], limits)) != "finished":
            return stop
    return "finished"
