"""Evdokimova's (2017) limit equilibrium: uniform stress on each side of a neutral axis."""

import math
import warnings
from typing import Annotated

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, ModelWarning
from fe_confined.fibres.recording import neutral_axis
from fe_confined.inputs.quantities import Number, SteelStrength, between
from fe_confined.inputs.spec import Spec
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.prestrained import prestrain_of
from fe_confined.results.record import Record
from fe_confined.specimen.specimen import Specimen

# Offsets of the neutral axis, in sizes. Near an edge a search can stall, so it starts there next.
_STARTS = (0.2, -0.2), (0.35, 0.42, 0.46, 0.49), (-0.35, -0.45, 0.0)
_FITTED_PERCENTS = 0.78, 2.0  # Evdokimova's 0.8 % is four 10 mm bars, which make 0.785 %
_MEAN_SHARE = 0.64  # of the regression, for each of the two bars in tension


class _BarInputs(Spec):
    relative_eccentricity: Annotated[Number, between(0.02, 2, "a share of the depth")]
    bar_percent: Annotated[Number, between(0.1, 10, "per cent", {"a ratio": 100})]
    fy: SteelStrength


def stretched_bar_stress(
    relative_eccentricity: float, bar_percent: float, fy: float = 500.0
) -> float:
    """Evdokimova's regression for the least compressed bar at failure, in MPa, tension-positive.

    It is 809.57 + 344.12 ln(e/h) - 93.54 ln(bar_percent), within fy. It was fitted to 200 mm
    squares of fibre concrete with 0.8 to 2 % of bars of fy 500, and holds for e/h from 0.02.
    """
    given = _BarInputs(relative_eccentricity=relative_eccentricity, bar_percent=bar_percent, fy=fy)
    if not _FITTED_PERCENTS[0] <= given.bar_percent <= _FITTED_PERCENTS[1]:
        text = f"bar_percent = {given.bar_percent:g} is outside the regression's range, 0.8 to 2."
        warnings.warn(text, ModelWarning, stacklevel=2)
    stress = _regression(given.relative_eccentricity, given.bar_percent)
    return min(max(stress, -given.fy), given.fy)


def _regression(relative_eccentricity: float, bar_percent: float) -> float:
    return 809.57 + 344.12 * math.log(relative_eccentricity) - 93.54 * math.log(bar_percent)


class _Blocks:
    """The forces on a section for a neutral axis, given as its angle and its scaled offset."""

    def __init__(self, case: Specimen, eccentricity: tuple[float, float]) -> None:
        self._composite = composite = case.composite
        concrete, steels = (
            composite.outer,
            [x.law for x in composite.bars if isinstance(x.law, Steel)],
        )
        # Evdokimova's e/h, with each part of the eccentricity over the side that it lies along.
        self.offset = math.hypot(*eccentricity / np.ptp(composite.corners(core=False), axis=0))
        is_simple = len(composite.laws) == 1 and not case.bow.any()
        is_simple &= all(law.yields and not prestrain_of(law) for law in steels)
        suits = self.offset and is_simple and 0 < len(steels) == len(composite.bars)
        if not (suits and isinstance(concrete, AnyConcrete)):
            problem = (
                "needs one concrete, unstressed steel bars, an eccentricity and no bow; remove it"
            )
            raise InputError(problem, "analysis.method")
        self.fibre_percent = percent = getattr(concrete, "fibre_percent", 0.0)
        self._fc, self._tension = concrete.fc, (0.532 * percent - 0.1 * percent**2) * concrete.ft
        self._bar_areas = np.array([bar.area for bar in composite.bars])
        self.bar_percent = 100 * self._bar_areas.sum() / composite.fibres.areas.sum()
        regression = _regression(self.offset, self.bar_percent)
        self._stretched = np.clip(regression, 0, [law.fy for law in steels])
        self._squeezed = np.array([min(law.fy, law.compression_cap) for law in steels])
        self.places = np.vstack([composite.fibres.centres, composite.bar_centres])
        self.size, self._eccentricity = case.section.outer_size, eccentricity
        self._are_hers = case.analysis.bar_stresses == "evdokimova"

    def forces(self, line: Floats) -> tuple[Floats, Floats]:
        """The force on each fibre and bar, and the bars' stresses, compression-positive."""
        areas = self._composite.fibres.areas
        depth = self.places @ [math.cos(line[0]), math.sin(line[0])] + line[1] * self.size
        share = np.clip(0.5 + depth / self._composite.fibre_size, 0, 1)
        each = (share * self._fc - (1 - share) * self._tension) * np.append(areas, -self._bar_areas)
        stress = self._bar_stresses(depth[len(areas) :])
        each[len(areas) :] += stress * self._bar_areas
        return each, stress

    def _bar_stresses(self, depth: Floats) -> Floats:
        if self._are_hers:
            behind = self._composite.bar_centres @ self._eccentricity < 0
            return np.where(behind, -_MEAN_SHARE * self._stretched, self._squeezed)
        # Ours: on each side, the other bars are stressed in proportion to their distance.
        squeezed = self._squeezed * depth / max(depth.max(), 1e-9)
        stretched = self._stretched * depth / max(-depth.min(), 0.05 * self.size)
        return np.where(depth > 0, squeezed, stretched)

    def unbalanced(self, line: Floats) -> Floats:
        moments = self.forces(line)[0] @ (self.places - self._eccentricity)
        return moments / (self._fc * self.size**3)


def run(case: Specimen, eccentricity: tuple[float, float], result: Record) -> None:
    from scipy.optimize import least_squares

    blocks, angle = _Blocks(case, eccentricity), math.atan2(*eccentricity[::-1])
    for starts in _STARTS:
        found = min(
            (least_squares(blocks.unbalanced, [angle, start]) for start in starts),
            key=lambda x: (x.cost > 1e-12, -blocks.forces(x.x)[0].sum()),
        )
        if found.cost <= 1e-12 and blocks.forces(found.x)[0].sum() > 0:
            break
    result.elements, result.dofs, result.iterations = len(blocks.places), 3, int(found.nfev)
    each, stress = blocks.forces(found.x)
    if found.cost > 1e-12 or each.sum() <= 0:
        problem = "No neutral axis balances the stress blocks at this eccentricity."
        result.stop("not_converged", problem)
        return
    result.history = {"step": np.array([1]), "load_N": np.array([each.sum()])}
    plane = np.array([found.x[1] * blocks.size, math.cos(found.x[0]), math.sin(found.x[0])])
    result.details |= {"neutral_axis": neutral_axis(plane), "bar_stresses_MPa": (-stress).tolist()}
    result.stop("limit_equilibrium")
    least, most = _FITTED_PERCENTS
    if not (
        blocks.fibre_percent and 0.2 <= blocks.offset <= 0.4 and least <= blocks.bar_percent <= most
    ):
        result.warnings.append(
            "The method's bar stress was fitted to fibre concrete with 0.8 to 2 % of bars, at"
            " eccentricities of 0.2 to 0.4 of the depth. This case lies outside that."
        )
