"""An envelope from the user's formula."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, located
from fe_confined.inputs.quantities import Number, PeakStrain
from fe_confined.inputs.spec import AUTO, is_missing
from fe_confined.kernels.concrete import Curve
from fe_confined.kernels.jit import inline
from fe_confined.materials.concrete.base import USUAL_ULTIMATE_STRAIN, Concrete
from fe_confined.materials.concrete.curves import Envelope

# The curve is straight below this strain, so a formula that is 0/0 at the origin does no harm.
_START = 1e-11
_CHECKED_STRAINS = np.geomspace(1e-7, 0.3, 3000)


class _Constants(NamedTuple):
    end: float  # the stress stays as it is past this strain
    values: Floats


class _Survey(NamedTuple):
    modulus: float
    peak_stress: float
    peak_strain: float
    end: float
    levels_off: bool = False  # with no peak, so that it was cut at the usual strain


@cache
def _curve_of(function: Callable[..., Any]) -> Curve:
    @inline
    def curve(constants: _Constants, strain: float) -> tuple[float, float]:
        stress, slope = function(constants.values, min(max(strain, _START), constants.end))
        if strain < _START:
            return stress * strain / _START, stress / _START
        return max(stress, 0.0), slope if strain < constants.end and stress > 0 else 0.0

    return curve


class Formula(Concrete):
    """`stress` is a formula of `strain`, both positive in compression.

    It may use fc, E, peak_strain and the names in `parameters`. Once at zero, it stays there.
    """

    name = "formula"
    source = "the user's formula"
    valid_for = "a continuous curve from the origin, below the line of its first slope"

    stress: str
    peak_strain: PeakStrain = AUTO
    parameters: dict[str, Number] = {}  # noqa: RUF012  (pydantic copies it)

    def _parsed(self) -> tuple[Callable[..., Any], Floats]:
        from fe_confined.materials.concrete.expressions import parse  # sympy is slow to load

        own = {key: getattr(self, key) for key in ("fc", "E", "peak_strain")}
        for key in self.parameters.keys() & {*own, "strain"}:
            raise InputError(
                "is one of the law's own names; move it out, or rename it", f"parameters.{key}"
            )
        known = {
            key: value for key, value in own.items() if not is_missing(value)
        } | self.parameters
        with located("stress"):
            function, slots = parse(self.stress, tuple(known))
        return function, np.array([known[s] if isinstance(s, str) else s for s in slots] + [0.0])

    @cached_property
    def _survey(self) -> _Survey:
        function, values = self._parsed()

        def at(strains: Floats) -> Floats:
            with np.errstate(all="ignore"):
                return np.array([function(values, strain) for strain in strains], float).T

        with located("stress"):
            return _surveyed(at, self.ultimate_strain)

    @property
    def initial_modulus(self) -> float:
        return self._survey.modulus

    def _warnings(self) -> Iterator[str]:
        yield from super()._warnings()
        if self._survey.levels_off:
            end = USUAL_ULTIMATE_STRAIN
            yield f"it levels off with no peak, so it ends at {end}. Set ultimate_strain."

    def _compression(self) -> Envelope:
        (function, values), survey = self._parsed(), self._survey
        constants = _Constants(survey.end, values)
        return Envelope(_curve_of(function), constants, survey.peak_stress, survey.peak_strain)


def _surveyed(at: Callable[[Floats], Floats], ultimate_strain: float) -> _Survey:
    """Find the curve's first slope, peak and end, and refuse one that no concrete could follow."""
    modulus = float(at(np.array([_START]))[0, 0] / _START)
    if not 1000 <= modulus <= 1e5:
        mend = "it must start from zero at 1000 to 100000 MPa, with compression positive"
        raise InputError(f"starts at a slope of {modulus:.3g} MPa; {mend}")
    strains = _CHECKED_STRAINS
    stress, slope = at(strains)
    with np.errstate(all="ignore"):
        bound = np.maximum(abs(slope[1:]), abs(slope[:-1])) * np.diff(strains)
        jumps = np.append(False, abs(np.diff(stress)) > 2 * bound + 2e-3 * abs(stress[:-1]))
    faults = {
        "has no value": ~np.isfinite(stress + slope),
        "jumps": jumps,
        "rises above the line of its first slope": stress > 1.001 * modulus * strains,
    }
    zero = int(np.append(stress <= 0, True).argmax())
    for problem, places in faults.items():
        if places[: zero + 1].any():
            place = f"at a strain of {strains[places.argmax()]:.3g}"
            raise InputError(f"{problem} {place}; mend it with min, max or if")
    end = float(strains[min(zero, len(strains) - 1)])
    last = min(end, 0.05 if is_missing(ultimate_strain) else ultimate_strain)
    in_use = strains < last
    strains = np.append(strains[in_use], last)
    stress = np.append(stress[in_use], at(strains[-1:])[0])
    nearly_flat = strains[(stress >= stress.max() * (1 - 1e-7)).argmax()]
    for _ in range(4):
        top = int((stress >= stress.max() * (1 - 1e-14)).argmax())
        peak = float(stress[top]), float(strains[top])
        strains = np.linspace(strains[max(top - 1, 0)], strains[min(top + 1, len(strains) - 1)], 41)
        stress = at(strains)[0]
    if is_missing(ultimate_strain) and nearly_flat < 0.7 * peak[1]:  # rounding has set that peak
        return _surveyed(at, USUAL_ULTIMATE_STRAIN)._replace(levels_off=True)
    if is_missing(ultimate_strain) and peak[1] > 0.049:
        raise InputError("never peaks; give ultimate_strain")
    return _Survey(modulus, *peak, end)
