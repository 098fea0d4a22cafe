"""What is measured on the column at each step, and the limits at which the run stops."""

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.law import Law, shrinkage_of
from fe_confined.materials.steel.base import Steel
from fe_confined.results import Frame
from fe_confined.section.composite import Bar
from fe_confined.solver.assembly import Structure
from fe_confined.solver.gauges import Gauges
from fe_confined.solver.newton import Balance
from fe_confined.solver.stepping import Limit

_STEPS = 12  # to the ultimate strain, unless the curve or the iteration asks for more
_STEPS_TO_PEAK = 6
_GAUGE_LENGTH = 100.0  # for a material that has none
_LARGEST_TILT = 0.1


class Instruments:
    def __init__(
        self, structure: Structure, laws: list[Law], bars: list[Bar], target_load: float | None
    ) -> None:
        self._structure, mesh, inmost = structure, structure.mesh, laws[-1]
        length = inmost.gauge_length if isinstance(inmost, Concrete) else _GAUGE_LENGTH
        self._gauges = Gauges(mesh, length, structure.second_order)
        # A core outlasts its cover, so it is the core's surface that counts.
        self._surface = mesh.cells.outline(mesh.cells.region == len(laws) - 1)
        self._shrinkage = shrinkage_of(inmost)
        self._plane = np.linalg.pinv(np.insert(mesh.cells.points, 2, 1.0, axis=1))
        self._bar_limits = np.array(
            [bar.law.ultimate_strain if isinstance(bar.law, Steel) else np.inf for bar in bars]
        )
        linear = not any(
            isinstance(law, Concrete | Steel) for law in [*laws, *(b.law for b in bars)]
        )
        steps = 1 if linear and not structure.second_order else _STEPS
        self.limits = [Limit("large_rotation", self._tilt_share, lambda _: 1 / steps)]
        if target_load is not None:
            limit = Limit("target_load", lambda _, load: load / target_load, lambda _: 1 / steps)
            self.limits.append(limit)
        if np.isfinite(self._bar_limits).any():
            self.limits.append(Limit("bar_ultimate_strain", self._bar_share, lambda _: 1 / _STEPS))
        if isinstance(inmost, Concrete):
            self.limits.append(self._crushing(inmost))
        if isinstance(inmost, Concrete) and inmost.ft > 0:
            self.limits.append(self._cracking(inmost))

    def _strains(self, displacement: Floats) -> Floats:
        """What stresses the concrete: the strain on its surface, net of shrinkage."""
        return self._gauges.on_lines(displacement, self._surface) + self._shrinkage

    def _crushing(self, law: Concrete) -> Limit:
        def share(displacement: Floats, load: float) -> float:
            strains = self._strains(displacement)
            return float(-strains.min() / law.ultimate_strain)

        fine = law.strain_at_peak / _STEPS_TO_PEAK / law.ultimate_strain
        return Limit("ultimate_strain", share, lambda now: min(1 / _STEPS, max(fine, now / 6)))

    def _cracking(self, law: Concrete) -> Limit:
        """Never reached. It keeps the steps short enough to see a peak that cracking makes."""

        def strain(displacement: Floats, load: float) -> float:
            return float(self._strains(displacement).max())

        fine = law._tension().peak_strain / 2
        return Limit("large_rotation", strain, lambda now: max(fine, 0.4 * now))

    def _tilt_share(self, displacement: Floats, load: float) -> float:
        tilt = self._plane[:2] @ displacement[self._structure.supports.top, 2]
        return float(np.hypot(*tilt) / _LARGEST_TILT)

    def _bar_share(self, displacement: Floats, load: float) -> float:
        assert self._structure.bars
        ends = self._structure.bars.end_displacements(displacement)
        lower, upper = ends.reshape(len(self._bar_limits), -1, 2, 3).transpose(2, 1, 0, 3)
        return float((self._gauges.between(lower, upper) / self._bar_limits).max())

    def read(self, balance: Balance, displacement: Floats, frame: Frame) -> dict[str, float]:
        """A row of the history. docs/results.md says what each column means."""
        mesh, supports = self._structure.mesh, self._structure.supports
        reactions, bricks = balance.forces[supports.base, 2], len(mesh.bricks)
        strains = self._strains(displacement)
        ball = self._plane.T @ [*self._structure.cap.ball, 1.0]
        deflection = displacement[supports.base].mean(axis=0)
        volumes = mesh.volumes.sum(axis=1)[mesh.shape]
        compressed = volumes * (frame.cells["strain"][:bricks, 2] + self._shrinkage < 0)
        bar_stress = frame.cells["stress"][bricks:, 2]
        row = {
            "load_N": balance.load,
            "shortening_mm": -2 * ball @ displacement[supports.top, 2],
            "deflection_x_mm": deflection[0],
            "deflection_y_mm": deflection[1],
            "min_strain": strains.min(),
            "max_strain": strains.max(),
            "crushed_share": compressed
            @ frame.cells["crushed"][:bricks]
            / max(compressed.sum(), 1),
            "reaction_N": reactions.sum(),
            "reaction_moment_x_Nmm": reactions @ mesh.cells.points[:, 1],
            "reaction_moment_y_Nmm": reactions @ mesh.cells.points[:, 0],
        }
        if len(bar_stress):
            row |= {"min_bar_stress_MPa": bar_stress.min(), "max_bar_stress_MPa": bar_stress.max()}
        return {name: float(value) for name, value in row.items()}
