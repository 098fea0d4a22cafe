"""An axial load that is applied and removed, to one peak after another."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import Field

from fe_confined.analyses.eccentric import Eccentric, to_failure
from fe_confined.analyses.parts.axial import (
    STRIDE,
    AxialLoad,
    buckling_load,
    hinge_control,
    loaded_member,
    record,
)
from fe_confined.analyses.parts.disagreement import fibre_twin, run_twin
from fe_confined.analyses.parts.loops import legs
from fe_confined.arrays import Floats, Integers
from fe_confined.fibres.limits import Limit
from fe_confined.fibres.member import Member, rising
from fe_confined.inputs.limits import STEPS
from fe_confined.inputs.quantities import Coordinate, Force, LimitStrain, Number, between
from fe_confined.materials.law import shrinkage_of
from fe_confined.results.record import Record
from fe_confined.specimen.specimen import Specimen

if TYPE_CHECKING:
    from fe_confined.bricks.analysis import BrickRun

_AGREEMENT = 0.1  # of the beam's peak load
_UNLOADED = 0.003  # of the highest load so far


class Repeated(AxialLoad):
    """Loading to each peak in turn, and unloading to `unload_to` in N after each."""

    kind, models = "repeated", ("beam", "section", "brick")
    unloads = True
    mirrored = True
    table_names = ("half_cycles",)

    eccentricity: tuple[Coordinate, Coordinate] = (0.0, 0.0)
    peak_strains: Annotated[tuple[LimitStrain, ...], Field(min_length=1)] | None = None
    peak_loads: Annotated[tuple[Force, ...], Field(min_length=1)] | None = None
    unload_to: Annotated[Number, between(0, 1e11, "N")] = 0.0

    def _complete(self) -> None:
        self._one_of("peak_strains", "peak_loads")
        cycles = len(self.peak_strains or self.peak_loads or ())
        STEPS.check(100 * cycles, "a cycle counts as 100, so give fewer peaks")

    def warnings_before(self, case: Specimen) -> Iterator[str]:
        yield from super().warnings_before(case)
        if self.peak_loads and self.unload_to >= min(self.peak_loads):
            yield "load.unload_to is not below every peak load, so not every cycle unloads."

    def brick_analysis(self, case: Specimen, warnings: list[str]) -> "BrickRun":
        from fe_confined.bricks.models import half_column
        from fe_confined.bricks.repeating import RepeatedAnalysis

        cycles: dict[str, Any] = {
            "peaks": _peaks(case, self),
            "are_loads": not self.peak_strains,
            "unload_to": self.unload_to,
        }
        return RepeatedAnalysis(**vars(half_column(case, None)) | cycles)

    def after_bricks(self, case: Specimen, result: Record) -> None:
        if result.steps:
            moved, load = (result.history[name] for name in self.curve)
            result.tables["half_cycles"] = legs(moved, load, "mm", _turns(result, self.unload_to))
        if result.steps and result.converged and not case.analysis.linear:
            result.warnings += self._beside_the_beam(case, result)

    def _beside_the_beam(self, case: Specimen, result: Record) -> Iterator[str]:
        if not (found := run_twin(result, lambda: fibre_twin(case, "beam"))):
            return
        _, other = found
        ours, theirs = (x.tables["half_cycles"]["load_N"][::2] for x in (result, other))
        if len(ours) != len(theirs) and result.stop_reason == other.stop_reason == "finished":
            return  # one has left out a peak that lies within its residual strain
        for cycle, (own, beam) in enumerate(zip(ours, theirs, strict=False), 1):
            if abs(own - beam) > _AGREEMENT * other.peak_load_N:
                yield (
                    f"In cycle {cycle}, bricks carry {result.units.load_text(own)} and a beam"
                    f" {result.units.load_text(beam)}. Count on the lower of the two."
                )
                return

    def _buckles_at(self, case: Specimen, member: Member) -> float | None:
        """One rising load finds it more closely than cycles do, which may turn just past it."""
        if case.analysis.second_order and case.column and member.peak_factor > 1:
            once = to_failure(case, Eccentric(eccentricity=self.eccentricity))
            if once.stop == "buckling" and once.member.peak_factor < member.peak_factor:
                return once.member.peak_factor
        return buckling_load(member, case, self)

    def run_in_fibres(self, case: Specimen, result: Record) -> None:
        member, sway = loaded_member(case, self)
        if (stop := member.shrink()) == "finished":
            stop = _repeat(member, case, self)
        if critical := self._buckles_at(case, member):
            result.warnings.append(f"The column would buckle sideways at {critical:.4g} N.")
        record(case, self, result, member, sway, stop)
        history, unit = result.history, "mm" if member.span else "strain"
        shortening = history["shortening_mm"] if member.span else -history["strain_under_load"]
        result.tables["half_cycles"] = legs(
            shortening, history["load_N"], unit, _turns(result, self.unload_to)
        )


def _peaks(case: Specimen, load: Repeated) -> tuple[float, ...]:
    """The loads, or else the shortenings with the shrinkage that came before them."""
    shrunk = shrinkage_of(case.composite.inmost) * case.defaults.net_peak_strains
    return load.peak_loads or tuple(x + shrunk for x in load.peak_strains or ())


def _turns(result: Record, unload_to: float) -> Integers:
    """Each largest strain, and each unloaded state. The shortening also turns at a snap-back."""
    load, strain = result.history["load_N"], -result.history["min_strain"]
    is_low = load <= unload_to + _UNLOADED * np.maximum.accumulate(load)
    ends: list[int] = []
    for run in filter(len, np.split(np.arange(len(load)), np.flatnonzero(np.diff(is_low)) + 1)):
        if not is_low[run[0]]:
            ends.append(run[strain[run].argmax()])
        elif ends or run[-1] == len(load) - 1:
            ends.append(run[load[run].argmin()] if ends else run[-1])
    return np.array(ends, int)


def _repeat(member: Member, case: Specimen, load: Repeated) -> str:
    control, limits = hinge_control(member, case, load), member.limits()
    surface = member.shortening_at(member.composite.corners(core=True))

    def until(sign: int, rows: Floats, value: float) -> str:
        if (rows @ member.state).max() >= value:
            return "turn"
        targets = control @ member.state + sign * rising(0.0, 0.04, STRIDE)
        return member.follow(
            control,
            targets,
            [Limit("turn", rows, value), *limits],
            may_buckle=bool(case.analysis.second_order) and sign > 0,
        )

    for peak in _peaks(case, load):
        stop = until(1, surface if load.peak_strains else member.factor[None], peak)
        if stop == "turn":  # a trace of load keeps the cracks closed, and so the turn defined
            stop = until(-1, -member.factor[None], -max(load.unload_to, 1e-4 * member.state[-1]))
        if stop != "turn":
            return stop
    return "finished"
