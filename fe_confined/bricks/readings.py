"""What is measured on a specimen at each step, and the limits at which the run stops."""

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.bricks.assembly import Structure
from fe_confined.bricks.gauges import BrickGauges, Gauges
from fe_confined.bricks.mesh import Extruded
from fe_confined.bricks.newton import Balance
from fe_confined.bricks.stepping import Limit
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.concrete.spalling import Spalling
from fe_confined.materials.law import Law, shrinkage_of
from fe_confined.materials.steel.base import Steel
from fe_confined.results.fields import Frame

_STEPS = 12  # to the ultimate strain, unless the curve or the iteration asks for more
_STEPS_TO_PEAK = 6
_GAUGE_LENGTH = 100.0  # for a material that has none
_LARGEST_TILT, _LARGEST_STRAIN = 0.1, 0.35


def steel_readings(structure: Structure, frame: Frame) -> dict[str, float]:
    stresses = structure.bars.strain_and_stress()[1] if structure.bars else np.empty(0)
    bars, ties = np.split(stresses, [sum(len(group.lines) for group in structure.model.bars)])
    row: dict[str, float] = {}
    if len(bars):
        row |= {"min_bar_stress_MPa": bars.min(), "max_bar_stress_MPa": bars.max()}
    if len(ties):
        strains = frame.cells["principal_strain"][-len(ties) :, 0]
        row |= {"max_tie_stress_MPa": ties.max(), "max_tie_strain": strains.max()}
    return row


class Instruments:
    """What any specimen has. docs/results.md says what each column of the history means."""

    largest_shortfall = 1.0  # of a step's load, since gauges keep the steps short near a peak

    def __init__(self, structure: Structure, target_load: float | None) -> None:
        self._structure, model = structure, structure.model
        laws = [solid.law for solid, _ in model.solids]
        laws += [group.law for group in model.bars + model.ties]
        linear = not any(isinstance(law, AnyConcrete | Steel) for law in laws)
        self._stride = 1.0 if linear and not model.second_order else 1 / _STEPS
        self._bar_count = sum(len(group.lines) for group in model.bars)
        self.limits: list[Limit] = []
        if target_load is not None:
            limit = Limit("target_load", lambda _, load: load / target_load, lambda _: self._stride)
            self.limits.append(limit)

    def read(self, balance: Balance, displacement: Floats, frame: Frame) -> dict[str, float]:
        structure, copies = self._structure, self._structure.model.copies
        row = {"load_N": balance.load, **self._own_readings(balance, displacement, frame)}
        row["reaction_N"] = copies * balance.forces[structure.supports.base, 2].sum()
        return {
            name: float(value) for name, value in (row | steel_readings(structure, frame)).items()
        }

    def _own_readings(
        self, balance: Balance, displacement: Floats, frame: Frame
    ) -> dict[str, float]:
        return {"shortening_mm": self._structure.supports.sink(displacement)}


class PressInstruments(Instruments):
    """For a stamp or a user's mesh, where no gauge stands for the whole. Lengths are in mm."""

    def __init__(
        self,
        structure: Structure,
        target_load: float | None,
        first_step: float,
        furthest: float,
        largest_shortfall: float,
    ) -> None:
        super().__init__(structure, target_load)
        self.largest_shortfall = largest_shortfall  # no gauge foretells that a block splits
        sink, fine = structure.supports.sink, first_step / furthest

        def stride(now: float) -> float:
            return 1.0 if self._stride == 1 else min(self._stride, max(fine, now / 5))

        self.limits.append(Limit("max_displacement", lambda u, _: sink(u) / furthest, stride))
        by_law: dict[int, tuple[Concrete, list[Integers]]] = {}
        for solid, bricks in structure.model.solids:
            if isinstance(solid.law, Concrete) and not isinstance(solid.law, Spalling):
                by_law.setdefault(id(solid.law), (solid.law, []))[1].append(bricks)
        last = max((law.ultimate_strain for law, _ in by_law.values()), default=0.0)
        self.limits += [
            self._crushing(law, np.concatenate(bricks))
            for law, bricks in by_law.values()
            if law.ultimate_strain == last  # the others are covers, which are lost on the way
        ]

    def _crushing(self, law: Concrete, bricks: Integers) -> Limit:
        gauges = BrickGauges(self._structure.mesh, bricks, law.gauge_length)

        def share(displacement: Floats, load: float) -> float:
            strains = gauges.shortening(displacement) - law.shrinkage
            most = max(float(strains.max()), 1e-12)
            return most / float(law.crushing_strain(strains.min() / most))

        return Limit("ultimate_strain", share, lambda _: 0.25)


class ColumnInstruments(Instruments):
    """For the upper half of a pinned column. `laws` has one for each region."""

    def __init__(
        self, structure: Structure, target_load: float | None, laws: list[Law], lasting: list[int]
    ) -> None:
        super().__init__(structure, target_load)
        # A core outlasts its cover, so it is the core's surface that counts, unless it is elastic.
        concretes = [i for i, law in enumerate(laws) if isinstance(law, AnyConcrete)]
        self._cores = [i for i in lasting if i in concretes] or concretes[-1:] or lasting
        region = self._cores[0]
        mesh, inmost, bars = structure.mesh, laws[region], structure.model.bars
        assert isinstance(mesh, Extruded)
        length = inmost.gauge_length if isinstance(inmost, AnyConcrete) else _GAUGE_LENGTH
        self._mesh, self._gauges = mesh, Gauges(mesh, length, structure.model.second_order)
        self._surface = mesh.cells.outline(np.isin(mesh.cells.region, self._cores))
        self._shrinkage = shrinkage_of(inmost)
        self._plane = np.linalg.pinv(np.insert(mesh.cells.points, 2, 1.0, axis=1))
        self._bar_limits = np.array(
            [bar.law.ultimate_strain if isinstance(bar.law, Steel) else np.inf for bar in bars]
        )
        self.limits.insert(0, Limit("large_rotation", self._tilt_share, lambda _: self._stride))
        if np.isfinite(self._bar_limits).any():
            self.limits.append(Limit("bar_ultimate_strain", self._bar_share, lambda _: 1 / _STEPS))
        if structure.model.wrap_strain:
            self.limits.append(Limit("wrap_rupture", self._wrap_share, lambda _: 1 / _STEPS))
        if isinstance(inmost, AnyConcrete):
            self.limits += [self._crushing(region, laws) for region in self._cores]
        else:
            self.limits.append(Limit("large_strain", self._strain_share, lambda _: self._stride))
        if isinstance(inmost, AnyConcrete) and inmost.ft > 0:
            self.limits.append(self._cracking(inmost))

    def _strains(self, displacement: Floats) -> Floats:
        """What stresses the concrete: the strain on its surface, net of shrinkage."""
        return self._gauges.on_lines(displacement, self._surface) + self._shrinkage

    def shortening(self, displacement: Floats) -> float:
        """The largest on the surface, with the shrinkage."""
        return float(self._shrinkage - self._strains(displacement).min())

    def _crushing(self, region: int, laws: list[Law]) -> Limit:
        law, surface = laws[region], self._mesh.cells.outline(self._mesh.cells.region == region)
        assert isinstance(law, AnyConcrete)

        def share(displacement: Floats, load: float) -> float:
            strains = self._gauges.on_lines(displacement, surface) + law.shrinkage
            most, limit = -strains.min(), law.ultimate_strain
            if isinstance(law, Concrete) and law.even_ultimate_strain and most > 0:
                at_worst = strains[strains.min(axis=1).argmin()]
                limit = float(law.crushing_strain(-at_worst.max() / most))
            return float(most / limit)

        first_peak = min(x.strain_at_peak for x in laws if isinstance(x, AnyConcrete))
        fine = first_peak / _STEPS_TO_PEAK / law.ultimate_strain
        return Limit(
            "ultimate_strain", share, lambda now: min(1 / _STEPS, max(fine, now / 6)), True
        )

    def _cracking(self, law: AnyConcrete) -> Limit:
        """Never reached. It keeps the steps short enough to see a peak that cracking makes."""

        def strain(displacement: Floats, load: float) -> float:
            # A strain that is still compressive also rises when the column merely unloads.
            return float(self._strains(displacement).max(initial=0.0))

        fine = law.cracking_strain / 2
        return Limit(
            "large_rotation", strain, lambda now: max(fine, 0.4 * now), not self._bar_count
        )

    def _strain_share(self, displacement: Floats, load: float) -> float:
        return float(abs(self._strains(displacement)).max() / _LARGEST_STRAIN)

    def _wrap_share(self, displacement: Floats, load: float) -> float:
        """The hoop strain where the surface is stretched most."""
        mesh, limit = self._mesh, self._structure.model.wrap_strain
        edges = mesh.cells.border(np.ones(len(mesh.cells.quads), bool))
        edges = edges[abs(mesh.cells.points[edges]).max(axis=1).min(axis=1) > 1e-6]  # no mirror
        along = np.diff(mesh.cells.points[edges], axis=1)
        moved = np.diff(displacement[:, :2].reshape(len(mesh.levels), -1, 2)[:, edges], axis=2)
        return float(((moved * along).sum(axis=-1) / (along**2).sum(axis=-1)).max() / limit)

    def _tilt_share(self, displacement: Floats, load: float) -> float:
        tilt = self._plane[:2] @ displacement[self._structure.supports.top, 2]
        return float(np.hypot(*tilt) / _LARGEST_TILT)

    def _bar_share(self, displacement: Floats, load: float) -> float:
        assert self._structure.bars
        ends = self._structure.bars.end_displacements(displacement)[: self._bar_count]
        lower, upper = ends.reshape(len(self._bar_limits), -1, 2, 3).transpose(2, 1, 0, 3)
        return float((self._gauges.between(lower, upper) / self._bar_limits).max())

    def _own_readings(
        self, balance: Balance, displacement: Floats, frame: Frame
    ) -> dict[str, float]:
        mesh, supports = self._mesh, self._structure.supports
        model, bends = self._structure.model, bool(supports.ball)
        has_moments = not (model.mirrors or model.is_even)  # those keep it straight
        reactions, bricks = balance.forces[supports.base, 2] * has_moments, len(mesh.bricks)
        strains, volumes = self._strains(displacement), mesh.brick_volumes
        deflection = displacement[supports.base].mean(axis=0) * bends
        compressed = volumes * (frame.cells["strain"][:bricks, 2] + self._shrinkage < 0)
        crushed, middle = frame.cells["crushed"][:bricks], compressed[: len(mesh.cells.quads)]
        row = {
            "shortening_mm": 2 * supports.sink(displacement),
            "deflection_x_mm": deflection[0],
            "deflection_y_mm": deflection[1],
            "min_strain": strains.min(),
            "max_strain": strains.max(),
            "crushed_share": compressed @ crushed / max(compressed.sum(), 1),
            "crushed_area_share": middle @ crushed[: len(middle)] / max(middle.sum(), 1),
            "reaction_N": 0.0,  # holds the column's place
            "reaction_moment_x_Nmm": reactions @ mesh.cells.points[:, 1],
            "reaction_moment_y_Nmm": reactions @ mesh.cells.points[:, 0],
        }
        if self._structure.model.ties:
            core = volumes * np.isin(mesh.region, self._cores)
            row["core_stress_MPa"] = -core @ frame.cells["stress"][:bricks, 2] / core.sum()
        return row
