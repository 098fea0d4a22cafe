"""The inputs and defaults that every concrete has, uniaxial or 3D."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.inputs.quantities import (
    ConcreteModulus,
    ConcreteStrength,
    LimitStrain,
    Number,
    Shrinkage,
    SmallSize,
    Switch,
    TensileStrength,
    between,
)
from fe_confined.inputs.spec import AUTO, is_missing
from fe_confined.materials.grades import CONCRETES, ConcreteGrade
from fe_confined.materials.law import Law

LEAST_CRUSHING_ENERGY, LEAST_FRACTURE_ENERGY = 0.5, 0.005
CrushingEnergy = Annotated[
    Number, between(LEAST_CRUSHING_ENERGY, 5000, "N/mm", {"N/m": 1e-3}), "N/mm"
]
FractureEnergy = Annotated[
    Number, between(LEAST_FRACTURE_ENERGY, 15, "N/mm", {"N/m": 1e-3}), "N/mm"
]


def mean_tensile_strength(fc: float) -> float:
    """EN 1992-1-1, table 3.1, with fc as the mean strength; its fck is 8 MPa less."""
    if fc > 58:
        return 2.12 * math.log(1 + fc / 10)
    return float(max(0.3 * max(fc - 8, 0.0) ** (2 / 3), min(0.1 * fc, 1.5)))


class AnyConcrete(Law):
    """What an analysis needs of a concrete. It goes on past `ultimate_strain`, where that stops."""

    fc: ConcreteStrength = AUTO
    E: ConcreteModulus = AUTO
    ultimate_strain: LimitStrain = AUTO
    ft: TensileStrength = AUTO
    fracture_energy: FractureEnergy = AUTO
    crushing_energy: CrushingEnergy = AUTO
    gauge_length: SmallSize = AUTO
    shrinkage: Shrinkage = 0.0
    grade: ConcreteGrade | None = None
    normative: Switch = False

    @property
    def initial_modulus(self) -> float:
        return self.E

    @property
    @abstractmethod
    def strain_at_peak(self) -> float: ...

    @property
    @abstractmethod
    def peak_stress(self) -> float: ...

    @property
    @abstractmethod
    def cracking_strain(self) -> float: ...

    @abstractmethod
    def history_fields(self, state: Mapping[str, Floats]) -> dict[str, Any]:
        """Fields to show, from the state's columns by name. In 3D, the largest axis counts."""

    def crushing_strain(self, evenness: Floats) -> Floats:
        """The limit where the least compressed edge has this share of the other's strain."""
        return np.full(np.shape(evenness), self.ultimate_strain)

    def _outside(self, key: str, low: float, high: float) -> Iterator[str]:
        value = getattr(self, key)
        if not (is_missing(value) or low <= value <= high):
            yield f"{key} = {value:g} is outside the law's range, {low:g} to {high:g}."

    def _fill_from_grade(self, grade: str) -> None:
        row = CONCRETES[grade]
        self._take_grade(*((row.Rbn, row.Rbtn) if self.normative else (row.Rb, row.Rbt)))
        self._default("E", row.E)

    def _take_grade(self, fc: float, ft: float) -> None:
        self._default("fc", fc)
        self._default("ft", ft)

    def _fill_strengths(self) -> None:
        self._require("fc", 'give it in MPa, or a class such as grade = "B25"')

    def _usual_modulus(self) -> float:
        return 22_000 * (self.fc / 10) ** 0.3  # EN 1992-1-1, table 3.1

    def _usual_tensile_strength(self) -> float:
        return 0.0

    def _usual_fracture_energy(self) -> float:
        return 0.073 * self.fc**0.18  # fib Model Code 2010

    def _usual_crushing_energy(self) -> float:
        return 8.8 * math.sqrt(self.fc)  # Nakamura and Higai 2001

    def _complete(self) -> None:
        if self.grade:
            self._fill_from_grade(self.grade)
        self._fill_strengths()
        self._default("ft", self._usual_tensile_strength())
        self._default("E", self._usual_modulus())
        if self.ft >= self.fc:
            raise InputError(f"{self.ft:g} is not below fc = {self.fc:g}; check both", "ft")

    def _fill_ultimate_strain(self, usual: float) -> None:
        self._default("ultimate_strain", max(usual, self.strain_at_peak))
        if self.ultimate_strain < self.strain_at_peak * (1 - 1e-6):
            problem = f"is below the peak strain; give at least {self.strain_at_peak:g}"
            raise InputError(f"{self.ultimate_strain:g} {problem}", "ultimate_strain")

    def _check_secant(self, key: str, stress: float, strain: float, modulus: float) -> None:
        least = stress / modulus
        if strain < least * (1 - 1e-9):
            problem = (
                f"{strain:g} lies above the elastic line; give at least {least:.3g}, or raise E"
            )
            raise InputError(problem, key)
