"""What all concretes share: tension, unloading, and softening that suits the element's size."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Annotated, Any

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.inputs.quantities import LimitStrain, Number, Switch, TensionStrain, between
from fe_confined.inputs.spec import AUTO, Spec, is_missing
from fe_confined.kernels.concrete import Shared, concrete_point
from fe_confined.materials.concrete.any_concrete import AnyConcrete, CrushingEnergy
from fe_confined.materials.concrete.curves import Envelope, trilinear
from fe_confined.materials.concrete.softening import fall_of, sample
from fe_confined.materials.law import Recipe
from fe_confined.materials.unloading.base import Branch
from fe_confined.materials.unloading.eryshev import Eryshev
from fe_confined.materials.unloading.registry import Rule, rule_from

_GAUGE_LENGTH = 100.0  # for a law that never softens in compression
USUAL_ULTIMATE_STRAIN = 0.0035  # SP 63.13330
_ALWAYS_STORED = {"E", "ultimate_strain", "poisson", "shrinkage", "normative", "unloading"}


class _TypedEnergy(Spec):
    crushing_energy: CrushingEnergy


class Concrete(AnyConcrete):
    """A concrete made of an envelope, a tension curve and an unloading rule."""

    tension_end_strain: TensionStrain = AUTO
    sharp_crack: Switch | None = None
    even_ultimate_strain: LimitStrain | None = None
    unloading: Rule = Eryshev()
    # Beside its gauge length, as in stored inputs, any energy that matches it will do.
    crushing_energy: Annotated[Number, between(1e-6, 1e9, "N/mm"), "N/mm"] = AUTO

    @abstractmethod
    def _compression(self) -> Envelope: ...

    def _tension(self) -> Envelope:
        """The curve up to the strain at which it starts to soften, given as its `peak_strain`."""
        return trilinear(self.initial_modulus, 1.0, self.ft, self.ft / self.initial_modulus)

    @property
    def compression_envelope(self) -> Envelope:
        return self._compression()

    @property
    def tension_envelope(self) -> Envelope:
        return self._tension()

    @property
    def strain_at_peak(self) -> float:
        """Where compression peaks, confinement included."""
        return self._compression().peak_strain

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

    def solid_warnings(self, poisson: float) -> Iterator[str]:
        """The lift is singular at a slope of E / (2 poisson), and a rule may start at up to 2 E."""
        margin = 0.45
        if poisson <= margin / 2:
            return
        turns = -self.strain_at_peak * np.geomspace(0.01, 10, 200) - self.shrinkage
        state = self.update(turns, self.initial_state(len(turns)))[2]
        steepest = max(self.update(turns + 1e-10, state)[1].max() / self.initial_modulus, 1.0)
        if poisson * steepest > margin:
            yield (
                f"it unloads at up to {steepest:.2g} E, so with poisson = {poisson:g} its stress"
                " can jump as it unloads from pressure on all sides; give at most"
                f" {margin / steepest - 0.005:.2f}, or another unloading rule."
            )

    def history_fields(self, state: Mapping[str, Floats]) -> dict[str, Any]:
        tension, compression = (
            reduce(np.maximum, (values for name, values in state.items() if name.endswith(end)))
            for end in ("largest_tension_strain", "reversal_strain")
        )
        return {
            "largest_tension_strain": tension,
            "largest_compression_strain": compression,
            "cracked": tension >= self.cracking_strain,
            "crushed": compression >= self.strain_at_peak,
        }

    def _fill_strains(self) -> None:
        """Set the envelope's own defaults, once fc, ft and E are known."""

    def _least_gauge_length(self) -> float:
        return 0.0

    def _complete(self) -> None:
        super()._complete()
        self._fill_strains()
        envelope = self._compression()
        self._check_secant(
            "peak_strain", envelope.peak_stress, envelope.peak_strain, 1.001 * self.initial_modulus
        )
        self._fill_ultimate_strain(USUAL_ULTIMATE_STRAIN)
        if self.grade and not getattr(self, "confinement", None):
            even = min(max(envelope.peak_strain, 0.002), self.ultimate_strain)
            self._default("even_ultimate_strain", even)
        if (self.even_ultimate_strain or 0.0) > self.ultimate_strain:
            raise InputError("is above ultimate_strain; check both", "even_ultimate_strain")
        self._fill_cracking()
        self._fill_crushing(fall_of(envelope).work)
        if self.ft > 0:
            self._default("sharp_crack", self._has_no_crack_length())

    def crushing_strain(self, evenness: Floats) -> Floats:
        """The limit where the least compressed edge has this share of the other's strain.

        SP 63.13330, clause 8.1.30.
        """
        loss = self.ultimate_strain - (self.even_ultimate_strain or self.ultimate_strain)
        return self.ultimate_strain - loss * np.clip(evenness, 0.0, 1.0)

    def _fill_cracking(self) -> None:
        if self.ft == 0:
            return
        if is_missing(self.tension_end_strain):
            self._default("fracture_energy", self._usual_fracture_energy())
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
            self._default("gauge_length", _GAUGE_LENGTH)
            return
        if is_missing(self.gauge_length) and not is_missing(self.crushing_energy):
            _TypedEnergy(crushing_energy=self.crushing_energy)
        self._default("gauge_length", self.crushing_energy / work)
        self._default("gauge_length", self._usual_gauge_length(work))
        self._default("crushing_energy", self.gauge_length * work)
        if not math.isclose(self.crushing_energy, self.gauge_length * work, rel_tol=1e-6):
            problem = "sets the same thing as gauge_length; give one of them"
            raise InputError(problem, "crushing_energy")

    def _usual_gauge_length(self, work: float) -> float:
        return max(self._usual_crushing_energy() / work, self._least_gauge_length())

    def _stiffness_ratio(self, peak_stress: float, peak_strain: float) -> float:
        """E over the secant at the peak, which a curved envelope needs to be above 1."""
        if self.E * peak_strain < 1.01 * peak_stress:
            least = f"{1.01 * peak_stress / peak_strain:.0f} MPa"
            problem = f"is too low to reach the peak by a strain of {peak_strain:.3g}"
            raise InputError(f"{self.E:g} {problem}; give more than {least}", "E")
        return self.E * peak_strain / peak_stress

    @property
    def _crack_opening(self) -> float:
        """The width in mm at which a crack carries nothing."""
        if is_missing(self.tension_end_strain):
            return 2 * self.fracture_energy / self.ft
        return (self.tension_end_strain - self._tension().peak_strain) * self.gauge_length

    @property
    def longest_elements(self) -> dict[str, float]:
        longest = {}
        if steepest := fall_of(self._compression()).steepest:
            longest["compression"] = self.gauge_length * self.initial_modulus / steepest
        if self.ft > 0:
            longest["tension"] = self._crack_opening * self.initial_modulus / self.ft
        return longest

    def crack_slope(self, length: float | None) -> float:
        """How steeply tension falls. A crack takes the same work in an element of any length."""
        if self.ft == 0 or (length is None and self.sharp_crack):
            return self.initial_modulus
        if length is None:
            return min(self.ft * self.gauge_length / self._crack_opening, self.initial_modulus)
        return self.ft * length / self._crack_opening

    def _has_no_crack_length(self) -> bool:
        """Without a length, an energy has no strain to go with it: the design codes' sharp drop."""
        typed = {"gauge_length", "fracture_energy"} & self.model_fields_set
        if self.model_fields_set >= _ALWAYS_STORED and "fracture_energy" in typed:
            # Inputs that were stored with no `sharp_crack` list the defaults as if typed.
            work = fall_of(self._compression()).work
            gauge = self._usual_gauge_length(work) if work else _GAUGE_LENGTH
            usual = gauge, self._usual_fracture_energy()
            return bool(np.allclose((self.gauge_length, self.fracture_energy), usual, 1e-9, 0))
        return is_missing(self.tension_end_strain) and not typed

    def _squeeze(self, length: float | None) -> float:
        """The envelope's strain past the peak, for each unit of an element's."""
        return 1.0 if length is None else length / self.gauge_length

    def parts(self) -> tuple[Envelope, Envelope, Branch]:
        return self._compression(), self._tension(), rule_from(self.unloading).branch()

    def _recipe(self, length: float | None) -> Recipe:
        compression, tension, branch = self.parts()
        self.check_length(length)
        shared = Shared(
            E=self.initial_modulus,
            peak_stress=compression.peak_stress,
            peak_strain=compression.peak_strain,
            squeeze=self._squeeze(length),
            crack_strain=tension.peak_strain,
            crack_slope=self.crack_slope(length),
            shrinkage=self.shrinkage,
        )
        point, history = concrete_point(compression.curve, tension.curve, self.ft > 0, *branch[:2])
        constants = shared, branch.constants, tension.constants, compression.constants
        return Recipe(point, constants, history)
