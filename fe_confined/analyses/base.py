"""What a kind of load does. docs/adding-a-load.md shows a whole one."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from fe_confined.analyses.parts import cautions
from fe_confined.analyses.parts.idle_keys import of_idle_keys
from fe_confined.errors import InputError
from fe_confined.results.record import Presentation, Record
from fe_confined.specimen.load import Load
from fe_confined.specimen.specimen import Specimen

if TYPE_CHECKING:
    from fe_confined.bricks.analysis import BrickRun

STATIONS = 12  # along a beam, unless its load or the case sets another number
OnStep = Callable[[Record, float], None]


class LoadKind(Load, Presentation):
    """Its fields are the keys of [load]. `Presentation` gives its headline and its curve."""

    def run_in_fibres(self, case: Specimen, result: Record) -> None:
        """Analyse a section or a beam, and fill in the result."""
        raise InputError(f"fibres take no {self.kind} load", "analysis.model")

    def brick_analysis(self, case: Specimen, warnings: list[str]) -> "BrickRun":
        raise InputError(f"bricks take no {self.kind} load", "load.kind")

    def after_bricks(self, case: Specimen, result: Record) -> None:
        """Add what follows from the whole history."""

    def check_files(self, case: Specimen) -> None:
        """Read the files that a run would read, to refuse a bad one early."""

    def warnings_before(self, case: Specimen) -> Iterator[str]:
        """Those of this load that can be seen from the case alone."""
        return iter(())

    def warnings_after(self, case: Specimen, result: Record) -> Iterator[str]:
        """Those of this load about a run that has converged."""
        return iter(())

    def case_warnings(self, case: Specimen) -> list[str]:
        own = [] if case.mesh else [*cautions.of_case(case), *self.warnings_before(case)]
        return [*own, *of_idle_keys(case)]

    def run(self, case: Specimen, result: Record, on_step: OnStep) -> None:
        result.warnings += self.case_warnings(case)
        if case.analysis.model == "brick":
            from fe_confined.bricks.events import first_steps  # scipy, which fibres do without

            analysis = self.brick_analysis(case, result.warnings)
            analysis.run(result, on_step)
            found = first_steps(case, analysis.model, result.frames)
            result.details["first_steps"] = {k: result.frame_steps[x - 1] for k, x in found.items()}
            self.after_bricks(case, result)
            result.warnings += cautions.of_bricks(case, result)
        else:
            check_fibre_count(case)
            self.run_in_fibres(case, result)
        if result.converged:
            result.warnings += self.warnings_after(case, result)


def kind_of(case: Specimen) -> LoadKind:
    assert isinstance(case.load, LoadKind)
    return case.load


def most_stations(case: Specimen) -> int:
    return 1 if case.analysis.model == "section" else case.analysis.stations or STATIONS


def check_fibre_count(case: Specimen) -> None:
    analysis = case.analysis
    count = case.section.area / analysis.element_size**2
    if count * most_stations(case) > analysis.max_elements:
        problem = (
            f"makes about {count:,.0f} fibres a section; enlarge it, or raise analysis.max_elements"
        )
        raise InputError(problem, "analysis.element_size")
