"""Where a real column under a push would fail in a way that the run does not follow."""

import math
from collections.abc import Iterator

import numpy as np

from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.lateral import Push
from fe_confined.analyses.parts.shear_estimate import estimated_shear
from fe_confined.analyses.parts.unheld import unheld_limits
from fe_confined.arrays import Floats
from fe_confined.fibres.member import Member
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.failing import FailingBar
from fe_confined.materials.steel.prestrained import bar_limits, prestrain_of
from fe_confined.results.record import History, Record
from fe_confined.section.composite import Composite

# One standard deviation under the mean drift at which bars buckle.
_EARLY_BUCKLING = 0.75
_UNBROKEN = (
    "{} passed its ultimate strain. This run does not break it there, so the real column may have"
    " failed."
)
_BRITTLE = (
    "a bar passed its ultimate strain or, if it is of FRP, its limit in compression. The real"
    " column may have failed there."
)
_Sign = tuple[Floats, str]  # a measure at each step, which passes 1, and what that means


def failure_warnings(
    cages: tuple[Cage, Cage], shear: Floats, load: Push, member: Member, history: History
) -> Iterator[str]:
    """The history's rows are the member's last steps. `shear` is (2, step), along each cage."""
    cage, moved = cages[0], load.resultants(history)[0]
    column = cage.case.column
    assert column
    states, bars = member.states[len(member.states) - len(moved) :], member.composite.bars
    crushes = bool(bars) and all(isinstance(bar.law, FailingBar) for bar in bars)
    reasons = ("ultimate_strain",) * (not crushes) + ("bar_ultimate_strain",)
    signs = list(_past_ultimate_strains(member, states, reasons))
    for what, rows, strain in unheld_limits(member):
        signs.append(
            ((states @ rows.T).max(axis=1) / strain, f"{what}. A real column may fail there.")
        )
    has_plates = any(isinstance(x, Steel) for x in cage.case.composite.laws)
    if (_is_reinforced(cage) or has_plates) and not column.shear_failure:
        cycled = np.maximum.accumulate(abs(moved)) / column.drift_length * load.unloads
        signs.append(_past_shear_strength(cages, shear, cycled))
    yield from _where_first_seen([*signs, *_of_buckling(cage, load, moved)], moved)


def warnings_in_bricks(cage: Cage, load: Push, result: Record) -> Iterator[str]:
    """Bricks crush and fail in shear by themselves, so these are of the steel alone."""
    composite, moved = cage.case.composite, load.resultants(result.history)[0]
    signs = [*_past_strains_in_bricks(composite, result), *_of_buckling(cage, load, moved)]
    yield from _where_first_seen(signs, moved)


def _past_strains_in_bricks(composite: Composite, result: Record) -> Iterator[_Sign]:
    grid, steps = result.grid, np.array(result.frame_steps) - 1
    if plates := [x.ultimate_strain for x in composite.laws if isinstance(x, Steel)]:
        shares, count = np.zeros(result.steps), len(grid.bricks)
        for step, frame in zip(steps, result.frames, strict=True):
            flows = frame.cells["plastic_strain"][:count] > 0
            shares[step] = frame.cells["strain"][:count, 2][flows].max(initial=0.0) / min(plates)
        yield shares, _UNBROKEN.format("a tube or a steel shape")
    if not composite.bars:
        return
    places = grid.points[grid.bar_segments[:, :1], :2]
    nearest = np.linalg.norm(places - composite.bar_centres, axis=2).argmin(axis=1)
    limits = np.array([bar_limits(x.law) for x in composite.bars])[nearest] * [1, -1]
    shares, rows = np.zeros(result.steps), len(grid.bricks) + np.arange(len(places))
    for step, frame in zip(steps, result.frames, strict=True):
        shares[step] = (frame.cells["strain"][rows, 2:3] / limits).max(initial=0.0)
    yield shares, _past_a_bars_limit(composite)


def _of_buckling(cage: Cage, load: Push, moved: Floats) -> Iterator[_Sign]:
    column = cage.case.column
    assert column
    is_followed = column.flexural_failure and not all(
        prestrain_of(bar.law) for bar in cage.case.composite.bars
    )
    if _is_reinforced(cage) and load.cycled_axial_load is not None and not is_followed:
        yield _past_buckling(cage, moved)


def _is_reinforced(cage: Cage) -> bool:
    return isinstance(cage.case.composite.outer, AnyConcrete) and bool(cage.case.composite.bars)


def _where_first_seen(signs: list[_Sign], moved: Floats) -> Iterator[str]:
    for measure, meaning in signs:
        for step in np.flatnonzero(measure > 1.001)[:1]:
            yield f"At step {step + 1} ({moved[step]:.3g} mm) {meaning}"


def _past_ultimate_strains(
    member: Member, states: Floats, reasons: tuple[str, ...]
) -> Iterator[_Sign]:
    for reason in reasons:
        if shares := [states @ x.rows.T / x.value for x in member.limits() if x.reason == reason]:
            of_bars = _past_a_bars_limit(member.composite)
            meaning = of_bars if reason.startswith("bar") else _UNBROKEN.format("the concrete")
            yield np.hstack(shares).max(axis=1), meaning


def _past_a_bars_limit(composite: Composite) -> str:
    has_frp = any(bar_limits(bar.law)[1] < math.inf for bar in composite.bars)
    return _BRITTLE if has_frp else _UNBROKEN.format("a bar" if composite.bars else "the steel")


def _past_shear_strength(cages: tuple[Cage, Cage], shear: Floats, cycled_drift: Floats) -> _Sign:
    """In two directions, the strength lies on an ellipse."""
    used = shear / [estimated_shear(x, cycled_drift) for x in cages]
    if not (measure := np.hypot(*used)).any():
        return measure, ""
    step = (measure >= min(1.001, measure.max())).argmax()
    cage, strength = cages[abs(used[:, step]).argmax()], np.hypot(*shear[:, step]) / measure[step]
    without = " with no ties across its web" if cage.tie_sets else " with no section.ties"
    without *= _is_reinforced(cage) and not cage.web_sets
    return (
        measure,
        f"the shear passed {strength:.4g} N, an estimate of its strength"
        f"{without}. Without column.shear_failure this"
        " run does not fail in shear, so the real column may carry less.",
    )


def _past_buckling(cage: Cage, moved: Floats) -> _Sign:
    """Berry and Eberhard (2003), equation 7.2, with the factor for rectangular ties."""
    bars, column, depth = cage.case.composite.bars, cage.case.column, cage.whole_depth
    assert column
    bar, restraint = min(x.diameter for x in bars), 0.0
    held = cage.ties_round(max(bars, key=lambda x: abs(np.dot(x[:2], cage.direction))))
    ties = held.section.confinement(held.steel.tie_stress) if held else None
    if ties and ties.spacing <= 6 * bar:  # ties further apart let a bar buckle between them
        restraint = 50 * ties.volume_ratio * ties.fy / cage.fc * bar / depth
    axial_ratio = min(max(cage.axial_ratio, 0.0), 0.9)
    drift = 0.0325 * (1 + restraint) * (1 - axial_ratio) * (1 + cage.span / (10 * depth))
    mean = drift * column.drift_length
    return (
        abs(moved) / (_EARLY_BUCKLING * mean),
        f"the bars may start to buckle; in tests with rectangular ties they do at about"
        f" {mean:.3g} mm. From there the real column may lose its strength much faster than"
        " this run, whose bars do not buckle.",
    )
