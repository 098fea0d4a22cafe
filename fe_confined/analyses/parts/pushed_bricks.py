"""A push in bricks: its model, the columns of its history, and its check against the beam."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.diagonal_cracks import diagonal_warnings
from fe_confined.analyses.parts.disagreement import run_twin, with_recipe_concrete
from fe_confined.analyses.parts.energy import totals
from fe_confined.analyses.parts.failures import warnings_in_bricks
from fe_confined.analyses.parts.flexure import failing_bars
from fe_confined.analyses.parts.holding import of_holding
from fe_confined.analyses.parts.lateral import Push
from fe_confined.analyses.parts.paths import Path
from fe_confined.analyses.parts.pushed_column import PushedColumn
from fe_confined.analyses.parts.span import span_of
from fe_confined.analyses.parts.two_ways import leading_direction
from fe_confined.errors import InputError
from fe_confined.inputs.spec import quietly
from fe_confined.results.record import Record
from fe_confined.section.composite import axes_along
from fe_confined.specimen.defaults import names_no_law
from fe_confined.specimen.specimen import Specimen

if TYPE_CHECKING:
    from fe_confined.bricks.analysis import BrickRun
    from fe_confined.bricks.pushing import Pushed

_NAMES = {"cantilever": "Column", "fixed": "Lower half", "pinned": "Upper half"}
_ALL_TENSION = 100  # times the load of a beam, whose concrete has none
_AGREEMENT = 0.85, 1.1  # of the beam's peak load
_PINNED_GAIN = 1.02  # over that load
_ALIKE_WORK = 0.75, 1.3  # of the beam's, in cycles


def push_in_bricks(case: Specimen, load: Push, path: Path, least_share: float) -> "BrickRun":
    from fe_confined.bricks.push_analysis import PushAnalysis
    from fe_confined.bricks.pushed_model import Setting, pushed_model

    column, settings, axes = case.column, case.analysis, axes_along(load.direction)
    assert column
    _check_axial_load(case, load)
    is_led = path.is_two_way and case.defaults.path_leads_bricks
    lead = leading_direction(case, load, path if is_led else None)
    span, bars = span_of(case, lead, load.axial), case.composite.bars
    if fails := bool(column.flexural_failure and not settings.linear):
        bars = failing_bars(Cage(case, lead, load.axial), span.edges[1], in_bricks=True)
    model = pushed_model(case, Setting(lead, path.is_two_way, bars, fails, span.penetration))
    name = _NAMES[column.supports] + ", cut along the push" * (model.copies == 2)

    def reading(state: "Pushed", step: int | None) -> dict[str, float]:
        tip, shear = axes @ state.tip[:2], axes @ state.force[:2]
        moved, force = tip * column.moved_per_tip, shear * column.load_per_shear
        moment = shear * span.length + state.axial * tip * bool(settings.second_order)
        work = {"work_Nmm": state.work * column.moved_per_tip * column.load_per_shear}
        row = load.columns(moved, force, moment, state.axial, work, path.is_two_way)
        return row | {"given": 0.0 if step is None else path.given[step]}

    tips = np.insert(np.column_stack(path[:2]) @ axes / column.moved_per_tip, 2, 0.0, axis=1)
    limits = settings.tolerance, settings.max_iterations
    gain = *((load.axial_per_load or 0.0) * column.load_per_shear * axes[0]), 0.0
    push = case.defaults.brick_push(load)
    return PushAnalysis(
        model,
        ("", name),
        *limits,
        load.axial,
        tips,
        least_share,
        reading,
        gain,
        largest_imbalance=push.largest_imbalance,
        stops_from=push.stops_from * span.length * case.composite.is_reinforced,
    )


def sum_up_bricks(case: Specimen, load: Push, result: Record) -> None:
    at_rest = result.details["holding_load_N"]
    at_rest *= "load_x_N" not in result.history
    result.details |= totals(case, load.axial, result.history, at_rest)
    result.warnings += of_holding(result)
    way = _at_the_peak(load, result)
    result.warnings += diagonal_warnings(case, result, way)
    result.warnings += warnings_in_bricks(Cage(case, way, load.axial), load, result)
    is_held = "load_x_N" not in result.history and not (
        max(map(abs, load.direction)) == 1 or case.composite.is_mirrored(load.direction)
    )
    if is_held:
        result.warnings.append(
            "Bricks are held across a push askew, and load_N leaves out the force that holds them."
            " A beam is free across it, and can carry far less. A path holds both."
        )
    if result.converged and (_suits_a_beam(case) or not case.analysis.linear):
        result.warnings += _beside_the_beam(case, result, is_held)


def _at_the_peak(load: Push, result: Record) -> tuple[float, float]:
    """The direction of the force. A path may lie anywhere, whatever `load.angle` is."""
    if "load_x_N" not in result.history or not result.peak_load_N:
        return load.direction
    x, y = (float(result.history[f"load_{x}_N"][result.peak_step - 1]) for x in "xy")
    return x / math.hypot(x, y), y / math.hypot(x, y)


def _suits_a_beam(case: Specimen) -> bool:
    """Its recipe takes the keys as they were typed. A density is for bricks alone."""
    return _names_no_solid(case) and not _has_a_density(case)


def _has_a_density(case: Specimen) -> bool:
    return any(getattr(x, "density", None) for x in case.materials.values())


def _names_no_solid(case: Specimen) -> bool:
    """In a beam, a law that feels pressure would gain nothing from the ties."""
    typed = case.typed["materials"]
    return all(names_no_law(typed[x]) for x, law in case.materials.items() if law.feels_pressure)


def _as_beam(case: Specimen) -> Specimen:
    """Ties that are bars confine the bricks inside them, so the beam gets a core."""
    settings = {"model": "beam", **case.analysis.model_dump(include={"second_order", "linear"})}
    section, typed = case.section, case.typed["materials"]
    is_tied = section.ties and section.ties.explicit is not False and section.is_plain
    if is_tied and not section.core and names_no_law(typed[section.material]):
        spare = max(typed, key=len) + " core"
        materials = {**typed, spare: typed[section.material]}
        with suppress(InputError):  # the shape has no formula for its ties
            section = section.replaced(core=spare)
            return case.replaced(analysis=settings, section=section, materials=materials)
    return case.replaced(analysis=settings)


def _check_axial_load(case: Specimen, load: Push) -> None:
    """Bricks would run on above the buckling load, and with bars pulled past their strength."""
    if load.axial >= 0 and not _names_no_solid(case):
        return
    with quietly():
        try:
            is_light = _names_no_solid(case) and _has_a_density(case)
            beam = with_recipe_concrete(case) if is_light else _as_beam(case)
        except InputError:  # the result warns of that
            return
        PushedColumn(beam, load)


def _beside_the_beam(case: Specimen, result: Record, is_held: bool) -> Iterator[str]:
    """The beam is calibrated on far more tests, so a gap from it is worth a warning."""
    as_beam = _as_beam if _suits_a_beam(case) else with_recipe_concrete
    if not (found := run_twin(result, lambda: as_beam(case).as_lower_half())):
        return
    beam, other = found
    result.details["fibre_model_load_N"] = other.peak_load_N
    ratio = result.peak_load_N / max(other.peak_load_N, 1e-9)
    if case.analysis.linear:
        yield from () if is_held else _of_their_stiffness(case, beam, ratio)
        return
    if ratio > _ALL_TENSION:
        yield "This load rests on the concrete's tension, and is lost as it cracks."
    elif not (is_held or _AGREEMENT[0] <= ratio <= _AGREEMENT[1]):
        theirs = result.units.load_text(other.peak_load_N)
        theirs += "" if _suits_a_beam(case) else ", with the recipe's concrete of the same fc"
        yield (
            f"Bricks carry {ratio:.2f} times the beam's {theirs}. The beam has been checked against"
            " more tests, so count on the lower of the two."
        )
    is_strained = result.details["first_steps"].keys() & {"first_yield", "spalling"}
    if case.column and not case.column.has_footing and is_strained and ratio > _PINNED_GAIN:
        yield (
            "Bricks keep the section at mid-height from swelling, as a loading stub does, which"
            " adds up to a tenth to its strength. With no stub, count on the beam's"
            f" {result.units.load_text(other.peak_load_N)}."
        )
    yield from _of_their_work(case, result, other)
    drifts = other.details.get("verdict", {}).get("drifts", {})
    if lost := drifts.get("strength_loss"):
        yield (
            f"The beam loses a fifth of its strength at a drift of {100 * lost:.2g} %. Bricks"
            " usually fall later and more gently than tests do, so take the drift from the beam."
        )


def _of_their_stiffness(case: Specimen, beam: Specimen, ratio: float) -> Iterator[str]:
    if _AGREEMENT[0] <= ratio <= _AGREEMENT[1]:
        return
    own, theirs = (x.composite.outer.initial_modulus for x in (case, beam))
    cause = f" The default E is {own:.0f} MPa in bricks and {theirs:.0f} in a beam; give your own."
    yield f"Bricks are {ratio:.2f} times as stiff as the beam." + cause * (own != theirs)


def _of_their_work(case: Specimen, bricks: Record, beam: Record) -> Iterator[str]:
    if not (case.load.unloads and bricks.stop_reason == beam.stop_reason == "finished"):
        return
    own, theirs = (x.details["dissipated_energy_Nmm"] for x in (bricks, beam))
    elastic = beam.peak_load_N * abs(Push.resultants(beam.history)[0]).max() / 2
    if max(own, theirs) > elastic and not _ALIKE_WORK[0] * theirs <= own <= _ALIKE_WORK[1] * theirs:
        yield (
            f"Bricks dissipate {own / max(theirs, 1.0):.2f} times the beam's energy. Their loops"
            " are often too thin in flexure and too fat in shear, so take the energy from the beam."
        )
