"""Finding a law's parameters from a measured curve, by least squares."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fe_confined.arrays import Floats
from fe_confined.errors import InputError, suggestion
from fe_confined.inputs.spec import adjusted, quietly
from fe_confined.inputs.spelling import one_of, respelt, spelt_as
from fe_confined.inputs.units import quantity
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.driving import response
from fe_confined.materials.law import Law
from fe_confined.materials.registry import LAWS, laws_for, material

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_USUALLY_FREE = "fc", "fy", "E", "peak_strain", "hardening", "fu", "elastic_limit"
_FEWEST_POINTS = 4
_TENSION_SHARE = 0.3  # of fc, under which a test that is to give ft was one in tension
_POOR, _FAR_START = 0.1, 0.5  # of the largest stress, and of the largest strain
_PROBE = 1.25  # a key that can move by this factor, with the others making up for it, is not found


@dataclass(frozen=True)
class Fit:
    """The fitted `law`, the values found, and the data as fitted: tension-positive, in MPa."""

    law: Law
    parameters: dict[str, float]
    strain: Floats
    measured: Floats
    fitted: Floats
    notes: list[str]

    @property
    def residuals(self) -> Floats:
        return self.measured - self.fitted

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))

    def __str__(self) -> str:
        worst = abs(self.residuals).argmax()
        return "\n".join(
            [
                f'law = "{self.law.name}"',
                *self._lines(),
                f"# Residuals: {self.rms:.3g} MPa rms over {len(self.strain)} points;"
                f" the largest is {self.residuals[worst]:.3g} MPa, at {self.strain[worst]:.3g}.",
                *(f"# {note}" for note in self.notes),
            ]
        )

    def _lines(self) -> Iterator[str]:
        """Every key that was set, so that the lines make the same law in a case file."""
        values = self.law.resolved()
        for key in (key for key in values if key in self.law.model_fields_set):
            fitted = key in self.parameters or (
                key == "parameters" and self.parameters.keys() & values[key]
            )
            is_guess = _says_nothing(key) in self.notes
            remark = "  # fitted" if fitted else "  # a guess" * is_guess
            yield f"{key} = {_toml(values[key], 12 if key == 'parameters' else 6)}{remark}"

    def plot(self) -> "Figure":
        from fe_confined.output.law_charts import fit_and_residuals

        title = f"{self.law.name}: {self.rms:.3g} MPa rms"
        return fit_and_residuals(title, self.strain, self.measured, self.fitted)

    def save(self, folder: str | Path) -> None:
        """Write fit.json, fit.csv and fit.png."""
        from fe_confined.output.bundle import save_bundle

        table = {"strain": self.strain, "measured_MPa": self.measured, "fitted_MPa": self.fitted}
        summary = {"fitted": self.parameters, "rms_MPa": self.rms, "notes": self.notes}
        text = json.dumps(
            {"format_version": 1, **summary, "material": self.law.resolved()}, indent=2
        )
        files = {"fit.json": text + "\n", "fit.csv": table | {"residual_MPa": self.residuals}}
        save_bundle(Path(folder), files | {"fit.png": self.plot})


def _says_nothing(key: str) -> str:
    return f"The data say nothing about {key}."


def _toml(value: Any, digits: int) -> str:
    """The terms of a formula can nearly cancel, and so need many digits."""
    if isinstance(value, dict):
        return (
            "{ " + ", ".join(f"{key} = {_toml(item, digits)}" for key, item in value.items()) + " }"
        )
    return f"{value:.{digits}g}" if isinstance(value, float) else json.dumps(value)


def fit(
    law: str,
    strain: ArrayLike,
    stress: ArrayLike,
    /,
    free: Sequence[str] | None = None,
    **given: Any,
) -> Fit:
    """Fit the law of this name to a measured path, which may be cyclic.

    The keys in `free` are fitted, from their `given` values if they have any; the other given keys
    stay fixed. By default the strength, the modulus and the shape keys that are not given are free,
    and all of a formula's `parameters`.
    """
    from scipy.optimize import least_squares

    law = one_of(law, laws_for(law), "law")
    given = respelt(given, LAWS[law].model_fields)
    own = dict(given.get("parameters", {}))
    keys = [*LAWS[law].model_fields, *own]
    fixed = {*given, *(() if getattr(LAWS[law], "yields", True) else ["fy"])}
    chosen = [key for key in _USUALLY_FREE if key in keys and key not in fixed] + list(own)
    free = [spelt_as(key, keys) for key in free or ()]
    for key in free:
        if key not in keys:
            raise InputError(
                f'"{key}" is not a parameter of {law}; {suggestion(key, keys)}', "free"
            )
    strength = given.get("fc", given.get("matrix_fc"))
    most_tension = (
        _TENSION_SHARE * quantity(str(strength), "MPa") if strength and "ft" in free else 0.0
    )
    is_concrete = issubclass(LAWS[law], AnyConcrete)
    path, measured, notes = _checked_data(strain, stress, is_concrete, most_tension)

    def build(values: dict[str, float]) -> Law:
        inner = {"parameters": own | {k: values[k] for k in own if k in values}} if own else {}
        return material(law, **given | {k: v for k, v in values.items() if k not in own} | inner)

    def misfit(values: dict[str, float]) -> Floats:
        try:
            return response(build(values), path)[0] - measured
        except InputError:  # outside what the law allows: worse than any real misfit
            return np.full(len(path), 10 * abs(measured).max())

    def search(start: dict[str, float], fixed: dict[str, float] | None = None) -> Any:
        scale = np.array(list(start.values()))
        found = least_squares(
            lambda x: misfit(dict(zip(start, scale * np.exp(x - 1), strict=True)) | (fixed or {})),
            np.ones(len(start)),
            diff_step=1e-6,
            x_scale=0.1,
        )
        found.values_found = dict(zip(start, map(float, scale * np.exp(found.x - 1)), strict=True))
        return found

    def cost_with(key: str, factor: float) -> float:
        others = dict(best.values_found)
        moved = {key: factor * others.pop(key)}
        return float(search(others, moved).cost if others else (misfit(moved) ** 2).sum() / 2)

    with quietly():
        starts = _starts(build, list(free or chosen), given | own, path, measured)
        best = min(map(search, starts), key=lambda found: found.cost)
    # A key that changes nothing has no fitted value, and reporting its start would mislead.
    idle = np.linalg.norm(best.jac, axis=0) < 1e-6 * np.linalg.norm(measured)
    values = {k: v for (k, v), no in zip(best.values_found.items(), idle, strict=True) if not no}
    notes += [_says_nothing(key) for key in best.values_found if key not in values]
    result = build(best.values_found)
    if _says_nothing("fy") in notes:
        result = _with_its_proof_stress(result, path)
    # Two standard errors on the likelihood's profile, with a noise of at least 0.1 % of the peak.
    variance = max(2 * best.cost / len(path), (1e-3 * abs(measured).max()) ** 2)
    with quietly():
        loose = [
            key
            for key in values
            if min(cost_with(key, _PROBE), cost_with(key, 1 / _PROBE)) < best.cost + 2 * variance
        ]
    is_plain = isinstance(result, AnyConcrete) and result.peak_stress < 1.05 * result.fc
    if is_plain and "fc" in values and _ends_on_the_rise(path, measured):
        loose = list(dict.fromkeys(["fc", *loose]))
    if loose:
        names = ", ".join(loose)
        notes.append(f"The data do not settle {names}: other values fit as well. Do not use these.")
    if stuck := [key for key in values if _is_at_a_limit(build, best.values_found, key)]:
        notes.append(
            f"The search stopped at the law's limit on {', '.join(stuck)}. Try another law."
        )
    if not best.success:
        notes.append("The search did not settle; fix more of the parameters.")
    found = Fit(result, values, path, measured, response(result, path)[0], notes)
    return replace(found, notes=[*notes, *_of_its_misfit(found)])


def _is_at_a_limit(build: Any, values: dict[str, float], key: str) -> bool:
    try:
        with quietly():
            for factor in 0.999, 1.001:
                build(values | {key: factor * values[key]})
    except InputError:
        return True
    return False


def _with_its_proof_stress(steel: Law, path: Floats) -> Law:
    """Where fy does not shape the curve, it still sets the strength of ties."""
    strain = np.linspace(0, abs(path).max(), 2000)
    stress = response(steel, strain)[0]
    lasting = strain - stress / steel.initial_modulus
    if lasting[-1] > 0.002:
        with suppress(InputError):
            return adjusted(steel, fy=float(np.interp(0.002, lasting, stress)))
    return steel


def _of_its_misfit(found: Fit) -> Iterator[str]:
    sizes = abs(found.strain)
    if sizes[0] > _FAR_START * sizes.max() and sizes[1] < sizes[0]:
        yield (
            f"The data start at a strain of {found.strain[0]:.3g}, and were read as unloading from"
            " there. If the load was rising, sort them from zero outwards, one sense at a time."
        )
    if (share := found.rms / abs(found.measured).max()) > _POOR:
        yield f"The fit misses by {share:.0%} of the peak stress. Do not use these values."


def _ends_on_the_rise(strain: Floats, stress: Floats) -> bool:
    """A fit would put the peak on the last point. A parabola gains 4 % in its last fifth."""
    earlier = abs(stress[abs(strain) <= 0.8 * abs(strain).max()])
    return bool(earlier.max(initial=0.0) < 0.93 * abs(stress).max())


def _checked_data(
    strain: ArrayLike, stress: ArrayLike, concrete: bool, most_tension: float
) -> tuple[Floats, Floats, list[str]]:
    path, measured = np.asarray(strain, float), np.asarray(stress, float)
    if path.ndim != 1 or path.shape != measured.shape or len(path) < _FEWEST_POINTS:
        raise InputError(
            f"give as many strains as stresses, and at least {_FEWEST_POINTS}", "strain"
        )
    if not np.isfinite([path, measured]).all():
        raise InputError("holds NaN or infinity; remove those points", "strain or stress")
    if abs(path).max() > (0.1 if concrete else 0.5):
        problem = f"reaches {abs(path).max():g}; give plain strain, or put % or ‰ in its header"
        raise InputError(problem, "strain")
    if abs(measured).max() > 5000:
        raise InputError(f"reaches {abs(measured).max():g}; give MPa", "stress")
    if path @ measured <= 0 and min(-path.min(), path.max()) < 0.02 * np.ptp(path) + 1e-300:
        raise InputError(
            "has the opposite sign to the strain; make both tension-positive", "stress"
        )
    if concrete and measured.max() > max(-measured.min(), most_tension):
        return -path, -measured, ["The data were read as compression-positive."]
    return path, measured, []


def _starts(
    build: Any, free: list[str], given: dict[str, Any], strain: Floats, stress: Floats
) -> list[dict[str, float]]:
    """Several first guesses, since a law with corners has more than one valley."""
    top = abs(stress).argmax()
    peak = float(abs(stress[top]))
    first = ((abs(stress) >= 0.25 * peak) & (strain != 0)).argmax()
    modulus = float(abs(stress[first] / strain[first]))
    starts, failure = [], InputError("leaves nothing to fit; name the keys to fit", "free")
    for strength, stiffness, reach in ((1, 1, 1), (0.8, 1.2, 0.6), (0.95, 1.5, 1.5), (0.6, 1, 0.3)):
        guesses = {"fc": strength * peak, "fy": strength * peak, "E": stiffness * modulus}
        guesses |= {"peak_strain": max(reach * float(abs(strain[top])), 1.3 * peak / modulus)}
        guesses |= {"hardening": 0.01, "residual": 0.2, "ft": max(stress[top], 0.1 * peak)}
        start: dict[str, Any] = {key: given.get(key, guesses.get(key)) for key in free}
        try:
            defaults = build({key: value for key, value in start.items() if value is not None})
            found = defaults.resolved() | getattr(defaults, "parameters", {})
            start = {key: found.get(key) for key in start}  # as numbers, whatever their unit
            for key, value in start.items():
                if isinstance(value, bool) or not (
                    isinstance(value, int | float) and abs(value) > 0
                ):
                    raise InputError("needs a number other than zero to start from; set one", key)
        except InputError as error:
            failure = error
        else:
            starts += [start] if start and start not in starts else []
    if not starts:
        raise failure
    return starts
