"""What all concretes share: tension, unloading, and softening that suits the element's size."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated

import numpy as np

from fe_confined.errors import InputError
from fe_confined.inputs import (
    AUTO,
    ConcreteModulus,
    ConcreteStrength,
    LimitStrain,
    Number,
    Shrinkage,
    SmallSize,
    Switch,
    TensileStrength,
    TensionStrain,
    between,
    is_missing,
)
from fe_confined.kernels.concrete import Shared, concrete_point
from fe_confined.materials.concrete.curves import Envelope, trilinear
from fe_confined.materials.concrete.softening import fall_of, sample
from fe_confined.materials.grades import CONCRETES, ConcreteGrade
from fe_confined.materials.law import Law, Recipe
from fe_confined.materials.unloading.eryshev import Eryshev
from fe_confined.materials.unloading.registry import Rule, rule_from

FractureEnergy = Annotated[Number, between(0.005, 15, "N/mm", {"N/m": 1e-3}), "N/mm"]


class Concrete(Law):
    """A concrete. It goes on past `ultimate_strain`; an analysis stops there."""

    fc: ConcreteStrength = AUTO
    E: ConcreteModulus = AUTO
    ultimate_strain: LimitStrain = AUTO
    ft: TensileStrength = AUTO
    tension_end_strain: TensionStrain = AUTO
    fracture_energy: FractureEnergy = AUTO
    crushing_energy: Annotated[Number, between(0.5, 5000, "N/mm", {"N/m": 1e-3}), "N/mm"] = AUTO
    gauge_length: SmallSize = AUTO
    shrinkage: Shrinkage = 0.0
    grade: ConcreteGrade | None = None
    normative: Switch = False
    unloading: Rule = Eryshev()

    @abstractmethod
    def _compression(self) -> Envelope: ...

    def _tension(self) -> Envelope:
        """The curve up to the strain at which it starts to soften, given as its `peak_strain`."""
        return trilinear(self.initial_modulus, 1.0, self.ft, self.ft / self.initial_modulus)

    @property
    def initial_modulus(self) -> float:
        return self.E

    @property
    def strain_at_peak(self) -> float:
        """Where compression peaks, confinement included."""
        return self._compression().peak_strain

    def _outside(self, key: str, low: float, high: float) -> Iterator[str]:
        value = getattr(self, key)
        if not (is_missing(value) or low <= value <= high):
            yield f"{key} = {value:g} is outside the law's range, {low:g} to {high:g}."

    @property
    def cracking_strain(self) -> float:
        """The tensile strain past which a point is shown as cracked."""
        return self._tension().peak_strain if self.ft > 0 else 1e-4

    @property
    def peak_stress(self) -> float:
        """The highest compressive stress, confinement included."""
        return self._compression().peak_stress

    @property
    def _steepest_start(self) -> float:
        return max(self.initial_modulus, float(sample(self._tension(), np.zeros(1))[1, 0]))

    def _take_grade(self, fc: float, ft: float) -> None:
        self._default("fc", fc)
        self._default("ft", ft)

    def _fill_strengths(self) -> None:
        self._require("fc", 'give it in MPa, or a class such as grade = "B25"')

    def _usual_modulus(self) -> float:
        return 22_000 * (self.fc / 10) ** 0.3  # EN 1992-1-1, table 3.1

    def _fill_strains(self) -> None:
        """Set the envelope's own defaults, once fc, ft and E are known."""

    def _least_gauge_length(self) -> float:
        return 0.0

    def _complete(self) -> None:
        if self.grade:
            row = CONCRETES[self.grade]
            self._take_grade(*((row.Rbn, row.Rbtn) if self.normative else (row.Rb, row.Rbt)))
            self._default("E", row.E)
        self._fill_strengths()
        self._default("ft", 0.0)
        self._default("E", self._usual_modulus())
        if self.ft >= self.fc:
            raise InputError(f"{self.ft:g} is not below fc = {self.fc:g}; check both", "ft")
        self._fill_strains()
        envelope = self._compression()
        self._check_secant(
            "peak_strain", envelope.peak_stress, envelope.peak_strain, 1.001 * self.initial_modulus
        )
        self._default("ultimate_strain", max(0.0035, envelope.peak_strain))  # SP 63.13330
        if self.ultimate_strain < envelope.peak_strain * (1 - 1e-6):
            problem = f"is below the peak strain; give at least {envelope.peak_strain:g}"
            raise InputError(f"{self.ultimate_strain:g} {problem}", "ultimate_strain")
        self._fill_cracking()
        self._fill_crushing(fall_of(envelope).work)

    def _fill_cracking(self) -> None:
        if self.ft == 0:
            return
        if is_missing(self.tension_end_strain):
            self._default("fracture_energy", 0.073 * self.fc**0.18)  # fib Model Code 2010
        elif not is_missing(self.fracture_energy):
            problem = "sets the same thing as tension_end_strain; give one of them"
            raise InputError(problem, "fracture_energy")
        least = self._tension().peak_strain + self.ft / self.initial_modulus
        if self.tension_end_strain < least:
            problem = f"makes the curve fall more steeply than E; give at least {least:.3g}"
            raise InputError(f"{self.tension_end_strain:g} {problem}", "tension_end_strain")

    def _fill_crushing(self, work: float) -> None:
        """The crushing energy is the gauge length times the work on the falling branch."""
        if work == 0:
            if not is_missing(self.crushing_energy):
                raise InputError("has no use: this law never softens; remove it", "crushing_energy")
            self._default("gauge_length", 100.0)
            return
        self._default("gauge_length", self.crushing_energy / work)
        usual = 8.8 * math.sqrt(self.fc) / work
        self._default("gauge_length", max(usual, self._least_gauge_length()))
        self._default("crushing_energy", self.gauge_length * work)
        if not math.isclose(self.crushing_energy, self.gauge_length * work, rel_tol=1e-6):
            problem = "sets the same thing as gauge_length; give one of them"
            raise InputError(problem, "crushing_energy")

    def _check_secant(self, key: str, stress: float, strain: float, modulus: float) -> None:
        least = stress / modulus
        if strain < least * (1 - 1e-9):
            problem = (
                f"{strain:g} lies above the elastic line; give at least {least:.3g}, or raise E"
            )
            raise InputError(problem, key)

    def _stiffness_ratio(self, peak_stress: float, peak_strain: float) -> float:
        """E over the secant at the peak, which a curved envelope needs to be above 1."""
        if self.E * peak_strain < 1.01 * peak_stress:
            least = f"{1.01 * peak_stress / peak_strain:.0f} MPa"
            problem = f"is too low to reach the peak by a strain of {peak_strain:.3g}"
            raise InputError(f"{self.E:g} {problem}; give more than {least}", "E")
        return self.E * peak_strain / peak_stress

    def _crack_slope(self, crack_strain: float, length: float | None) -> float:
        """How steeply tension falls. A crack takes the same work in an element of any length."""
        modulus = self.initial_modulus
        if self.ft == 0 or (length is None and self._cracks_at_once):
            return modulus
        if is_missing(self.tension_end_strain):
            opening = 2 * self.fracture_energy / self.ft
        else:
            opening = (self.tension_end_strain - crack_strain) * self.gauge_length
        longest = opening * modulus / self.ft
        if length is None:
            return self.ft * min(self.gauge_length, longest) / opening
        _refuse_snap_back(length, longest, "tension")
        return self.ft * length / opening

    @property
    def _cracks_at_once(self) -> bool:
        """Without a length, an energy has no strain to go with it: the design codes' sharp drop."""
        lengths = {"gauge_length", "fracture_energy"} & self.model_fields_set
        return is_missing(self.tension_end_strain) and not lengths

    def _recipe(self, length: float | None) -> Recipe:
        compression, tension = self._compression(), self._tension()
        if length is not None and (steepest := fall_of(compression).steepest):
            longest = self.gauge_length * self.initial_modulus / steepest
            _refuse_snap_back(length, longest, "compression")
        branch = rule_from(self.unloading)._branch()
        shared = Shared(
            E=self.initial_modulus,
            peak_stress=compression.peak_stress,
            peak_strain=compression.peak_strain,
            squeeze=1.0 if length is None else length / self.gauge_length,
            crack_strain=tension.peak_strain,
            crack_slope=self._crack_slope(tension.peak_strain, length),
            shrinkage=self.shrinkage,
        )
        point, history = concrete_point(compression.curve, tension.curve, self.ft > 0, *branch[:2])
        constants = shared, branch.constants, tension.constants, compression.constants
        return Recipe(point, constants, history)


def _refuse_snap_back(length: float, longest: float, sense: str) -> None:
    if length > longest * (1 + 1e-12):
        problem = f"an element of {length:g} mm would make the curve snap back in {sense}"
        raise InputError(f"{problem}; use at most {longest:.3g} mm", "length")
