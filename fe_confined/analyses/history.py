"""A set of nodes of the user's own mesh, moved to and fro along any direction."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from fe_confined.analyses.base import LoadKind
from fe_confined.analyses.parts.holding import of_holding
from fe_confined.analyses.parts.loops import half_cycles, resisted, work_done
from fe_confined.analyses.parts.measured import DISPLACEMENT
from fe_confined.analyses.parts.paths import cyclic_path
from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.inputs.columns import read_columns
from fe_confined.inputs.quantities import Number
from fe_confined.inputs.unit_systems import SystemName
from fe_confined.materials.concrete.base import Concrete
from fe_confined.results.record import History, Record
from fe_confined.specimen.load import Axial, Displacement
from fe_confined.specimen.specimen import Specimen

if TYPE_CHECKING:
    from fe_confined.bricks.analysis import BrickRun
    from fe_confined.bricks.pushing import Pushed


class Driven(LoadKind):
    """The nodes of `set` move along `direction` through `peaks`, or through a `file` of them.

    `axial` is a constant force that presses them down along z.
    """

    kind, models = "history", ("brick",)
    needs_mesh = unloads = True
    options = ()
    curve = "displacement_mm", "load_N"
    table_names = ("half_cycles",)

    set: str
    direction: tuple[Number, Number, Number]
    peaks: Annotated[tuple[Displacement, ...], Field(min_length=1)] | None = None
    file: str | None = None
    file_units: SystemName | None = None
    axial: Axial = 0.0

    def _complete(self) -> None:
        self._one_of("peaks", "file")
        if not any(self.direction):
            raise InputError("has no length; give one such as [1, 0, 0]", "direction")
        if self.axial and self.direction[2]:
            raise InputError("cannot act on nodes that are moved along z; remove it", "axial")

    @property
    def runs_to_its_end(self) -> bool:
        return True

    @classmethod
    def loads(cls, history: History) -> Floats:
        return resisted(super().loads(history), history.get("displacement_mm", np.zeros(1)))

    def brick_analysis(self, case: Specimen, warnings: list[str]) -> "BrickRun":
        from fe_confined.bricks.own_mesh import Drive, driven_model
        from fe_confined.bricks.push_analysis import PushAnalysis

        assert case.mesh
        way = np.array(self.direction) / np.linalg.norm(self.direction)
        model = driven_model(case, case.mesh, Drive(self.set, way, self.axial), warnings)
        peaks = np.array(self.peaks or ())
        if self.file is not None:
            peaks = read_columns(self.file, DISPLACEMENT, self.file_units)[0]
        points = model.mesh.points
        if abs(peaks).max() > 0.25 * np.ptp(points, axis=0).max():
            problem = f"reaches {abs(peaks).max():g} mm, over a quarter of the mesh; check its unit"
            raise InputError(problem, "load.file" if self.file else "load.peaks")
        # The direction may be that of a strain, so the steps are a tenth of those of a drift.
        path = cyclic_path(np.array([peaks, 0 * peaks]), 0.1 * np.ptp(points, axis=0).max())

        def reading(state: "Pushed", step: int | None) -> dict[str, float]:
            given = 0.0 if step is None else path.given[step]
            return {"displacement_mm": state.tip @ way, "load_N": state.force @ way, "given": given}

        limits = case.analysis.tolerance, case.analysis.max_iterations
        tips = np.outer(path.displacements, way)
        names = "", "The mesh"
        return PushAnalysis(
            model,
            names,
            *limits,
            self.axial,
            tips,
            0.0,
            reading,
            finds_peaks=True,
            shrinks_freely=True,
        )

    def after_bricks(self, case: Specimen, result: Record) -> None:
        if result.steps:
            moved, force = (result.history[name] for name in self.curve)
            result.history["work_Nmm"] = work_done(moved, force)
            result.tables["half_cycles"] = half_cycles(moved, force, "mm", 0.0)
            result.warnings += [*of_holding(result), *_of_crushing(case, result)]


def _of_crushing(case: Specimen, result: Record) -> Iterator[str]:
    """As under a cap, the concrete that lasts longest is watched."""
    assert case.mesh
    laws = (case.materials[name] for name in case.mesh.materials.values())
    limit = max((law.ultimate_strain for law in laws if isinstance(law, Concrete)), default=np.inf)
    for step, frame in zip(result.frame_steps, result.frames, strict=True):
        is_crushed = frame.cells["crushed"] > 0
        if (frame.cells["principal_strain"][is_crushed] < -limit).any():
            yield (
                f"By step {step} the concrete passed its ultimate strain. It may still carry load"
                " in this run, so the real specimen may have failed there."
            )
            return
