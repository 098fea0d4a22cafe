"""What all concretes share: tension, unloading, and softening that suits the element's size."""

from abc import abstractmethod
from typing import Annotated

from fe_confined.errors import InputError
from fe_confined.inputs import (
    AUTO,
    ConcreteModulus,
    ConcreteStrength,
    LimitStrain,
    Number,
    SmallSize,
    TensileStrength,
    TensionStrain,
    between,
    is_missing,
)
from fe_confined.kernels.concrete import Shared, concrete_point
from fe_confined.materials.concrete.curves import Envelope, trilinear
from fe_confined.materials.law import Law, Recipe
from fe_confined.materials.unloading.eryshev import Eryshev
from fe_confined.materials.unloading.registry import Rule, rule_from

FractureEnergy = Annotated[Number, between(0.005, 15, "N/mm", {"N/m": 1e-3}), "N/mm"]


class Concrete(Law):
    """A concrete. It goes on past `ultimate_strain`; an analysis stops there."""

    fc: ConcreteStrength
    E: ConcreteModulus = AUTO
    ultimate_strain: LimitStrain = AUTO
    ft: TensileStrength = 0.0
    tension_end_strain: TensionStrain = AUTO
    fracture_energy: FractureEnergy = AUTO
    gauge_length: SmallSize = AUTO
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

    @property
    def cracking_strain(self) -> float:
        """The tensile strain past which a point is shown as cracked."""
        return self._tension().peak_strain if self.ft > 0 else 1e-4

    def _default_modulus(self) -> None:
        self._default("E", 22_000 * (self.fc / 10) ** 0.3)  # EN 1992-1-1, table 3.1

    def _complete(self) -> None:
        self._default("ultimate_strain", 0.0035)  # SP 63.13330
        self._default("gauge_length", 100.0)
        if self.ft >= self.fc:
            raise InputError(f"{self.ft:g} is not below fc = {self.fc:g}; check both", "ft")
        if self.ft > 0 and is_missing(self.tension_end_strain):
            self._default("fracture_energy", 0.073 * self.fc**0.18)  # fib Model Code 2010
        elif {"fracture_energy", "tension_end_strain"} <= self.model_fields_set:
            problem = "sets the same thing as tension_end_strain; give one of them"
            raise InputError(problem, "fracture_energy")
        peak = self._compression()
        self._check_secant("peak_strain", peak.peak_stress, peak.peak_strain)
        if self.ultimate_strain < peak.peak_strain:
            problem = f"is below the peak strain; give at least {peak.peak_strain:g}"
            raise InputError(f"{self.ultimate_strain:g} {problem}", "ultimate_strain")
        if self.ft > 0:
            least = self._tension().peak_strain + self.ft / self.initial_modulus
            if self.tension_end_strain < least:
                problem = f"makes the curve fall more steeply than E; give at least {least:.3g}"
                raise InputError(f"{self.tension_end_strain:g} {problem}", "tension_end_strain")

    def _check_secant(self, key: str, stress: float, strain: float) -> None:
        least = stress / self.initial_modulus
        if strain < least * (1 - 1e-12):
            problem = (
                f"{strain:g} lies above the elastic line; give at least {least:.3g}, or raise E"
            )
            raise InputError(problem, key)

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
        branch = rule_from(self.unloading)._branch()
        shared = Shared(
            E=self.initial_modulus,
            peak_stress=compression.peak_stress,
            peak_strain=compression.peak_strain,
            squeeze=1.0 if length is None else length / self.gauge_length,
            crack_strain=tension.peak_strain,
            crack_slope=self._crack_slope(tension.peak_strain, length),
        )
        point, history = concrete_point(compression.curve, tension.curve, *branch[:2])
        constants = shared, branch.constants, tension.constants, compression.constants
        return Recipe(point, constants, history)


def _refuse_snap_back(length: float, longest: float, sense: str) -> None:
    if length > longest * (1 + 1e-12):
        problem = f"an element of {length:g} mm would make the curve snap back in {sense}"
        raise InputError(f"{problem}; use at most {longest:.3g} mm", "length")
