"""Warnings that several kinds of load share."""

import math
from collections.abc import Iterator

import numpy as np

from fe_confined.analyses.parts.mixed_bars import of_frp_beside_steel
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.confined import Confined
from fe_confined.materials.concrete.sfrc import Sfrc
from fe_confined.materials.steel.base import Steel
from fe_confined.results.record import Record
from fe_confined.section.base import Part, Section
from fe_confined.section.polygon import doubts_about_drawing
from fe_confined.specimen.confining import bend_radius, ties_are_explicit
from fe_confined.specimen.evenness import stays_even
from fe_confined.specimen.load import direction_at
from fe_confined.specimen.settings import SLENDER, slenderness
from fe_confined.specimen.specimen import Specimen
from fe_confined.specimen.unit_slips import small_details, unit_slips

STILL_RISING = "The load was still rising. Raise load.max_displacement to find the peak."
_FEWEST_CELLS = 8
_FEW_STEPS = 3
_LARGE_CORRECTION = 0.015  # below it, falling branches were within 3 % of the peak load


def of_case(case: Specimen) -> Iterator[str]:
    section = case.section
    yield from list(unit_slips(case)) or small_details(case)
    parts = [part.section for part in section.parts]
    names = [name for x in parts for name in (*x.concretes, *(bars.material for bars in x.bars))]
    for name in dict.fromkeys(names):
        law = case.materials[name]
        yield from (f"materials.{name}: {law.name}: {text}" for text in law.range_warnings())
    for part in section.parts:
        lead = f"In {part.label}: " if part.key else ""
        yield from (lead + x for x in doubts_about_drawing(part.section))
        yield from (lead + x for x in (*_of_ties(case, part), *_of_sleeve(case, part.section)))
    yield from _of_regions(case)
    yield from _of_missing_cover(case)
    yield from _of_fibre_class(case)
    yield from of_frp_beside_steel(case)
    yield from _of_cells(case)


def _of_sleeve(case: Specimen, section: Section) -> Iterator[str]:
    key, law = "tube" if section.tube else "wrap", case.materials[section.material]
    is_felt = law.feels_pressure and case.analysis.model == "brick"
    if getattr(section, key) and not (is_felt or getattr(law, key, None) or case.analysis.linear):
        yield f"The {key} confines nothing: in this model {law.name} takes no account of it."


def _of_ties(case: Specimen, part: Part) -> Iterator[str]:
    section, analysis = part.section, case.analysis
    is_meshed = case.load.sideways or not part.key  # only a push has the ties of regions as bars
    explicit = is_meshed and ties_are_explicit(section, case.materials, analysis.model)
    inmost = case.materials[section.concretes[-1]]
    if section.ties and isinstance(inmost, Confined) and inmost.confinement is None:
        yield "The ties confine nothing. Name the concrete inside them as section.core."
    elif section.ties and inmost.feels_pressure and not explicit:
        yield f"The ties confine nothing: {inmost.name} feels them only as explicit bars in bricks."
    elif (
        (section.core or explicit)
        and not inmost.feels_pressure
        and not isinstance(inmost, Confined)
    ):
        yield f"The core's law, {inmost.name}, takes no account of the ties."
    elif section.ties and explicit and analysis.element_size > 0.501 * section.ties.spacing:
        yield "Bricks over half the tie spacing hide the weaker concrete between the ties."
    if (
        case.load.sideways
        and analysis.model == "brick"
        and section.ties
        and section.ties.explicit is False
    ):
        yield "With explicit = false, the ties are not in the bricks, and carry no shear."
    if outside := section.bars_outside_ties():
        yield (
            "Bars lie outside the ties, which cannot hold them: {} in all, one at ({:g}, {:g})."
            " Check their places and section.cover.".format(len(outside), *outside[0])
        )


def _of_regions(case: Specimen) -> Iterator[str]:
    section, laws = case.section, case.materials
    if case.analysis.linear:
        return
    if all(isinstance(laws[x], Steel) for part in section.parts for x in part.section.concretes):
        yield "A steel shape does not buckle locally here, so thin plates carry far too much."
    parts = {part.key: part for part in section.parts}
    for zone, host in () if section.is_plain else section.layout.nested_zones():
        law, own, outer = laws[zone.material], parts[zone.owner], parts[host.owner]
        is_felt = law.feels_pressure and case.analysis.model == "brick"
        if (
            isinstance(law, AnyConcrete)
            and outer.section.confines(host.role)
            and not (own.section.confines(zone.role) or is_felt)
        ):
            yield (
                f"The concrete of {own.label} gains nothing from the confinement of {outer.label}."
                " It counts as a cover, so the load and the ductility can be far too low."
            )


def _of_missing_cover(case: Specimen) -> Iterator[str]:
    """Only a plain section is split at its explicit ties."""
    parts = [part.section for part in case.section.parts]
    is_whole = not (case.section.is_plain or any(x.core or x.tube or x.wrap for x in parts))
    if is_whole and case.explicit_ties and not case.analysis.linear:
        yield (
            "With regions and no section.core, the cover spalls too late in bricks, and the load"
            " can be 10 % too high. Name the concrete inside the ties as section.core."
        )


def _of_fibre_class(case: Specimen) -> Iterator[str]:
    law = case.materials[case.section.material]
    if isinstance(law, Sfrc) and law.grade and "ft" not in law.model_fields_set:
        yield (
            f"The fibres' gains on {law.grade} are means of tests, with no safety factor: fc is"
            f" {law.fc:.3g} and ft {law.ft:.3g} MPa. For a design check, give both."
        )


def _of_cells(case: Specimen) -> Iterator[str]:
    section, analysis, plate = case.section, case.analysis, case.load.plate
    inmost = case.materials[section.concretes[-1]]
    splits = analysis.model == "brick" and getattr(inmost, "ft", None) == 0
    if splits and analysis.second_order and not analysis.linear:
        yield (
            "In second order, bricks of concrete with no ft split along the bent column, and the"
            " load comes out too low. Give the concrete its ft."
        )
    width, part = (min(plate), "stamp") if plate else (section.least_size, "section")
    if isinstance(inmost, Steel):
        width = section.outer_size
    if analysis.model == "brick" and (angle := getattr(case.load, "angle", None)) is not None:
        width = case.composite.depth_along(direction_at(angle))
        if not (case.defaults.thin_layers or section.has_regular_cells):
            width *= 2.0  # its triangles are cut in three
    across = math.ceil(width / analysis.element_size - 1e-9)
    if across < _FEWEST_CELLS:
        yield (
            f"Only {across} {'bricks' if analysis.model == 'brick' else 'fibres'} lie across the"
            f" {part}. Lower analysis.element_size to get at least {_FEWEST_CELLS}."
        )


def of_small_load(case: Specimen, axial: float | None) -> Iterator[str]:
    if 0 < abs(axial or 0) < 0.05 * case.section.area:
        yield "load.axial stresses the section by under 0.05 MPa. If it is in kN, give it in N."


def of_first_order(case: Specimen) -> Iterator[str]:
    ratio = slenderness(case.section, case.column)
    if not case.analysis.second_order and ratio > SLENDER:
        yield (
            f"The slenderness is {ratio:.0f}, so the deflection lowers the load."
            " Set analysis.second_order = true."
        )


def of_missed_target(result: Record, target: float | None) -> Iterator[str]:
    if result.steps and target and result.peak_load_N < 0.999 * target:
        yield f"The column did not reach load.axial = {target:g} N."


def _carries_nothing(case: Specimen, result: Record) -> bool:
    """Even a slender beam has a hundredth of the stress that a prism would."""
    moved = abs(result.history[result.kind.curve_of(result)[0]]).max()
    modulus = min(law.initial_modulus for law in case.materials.values())
    stress = max(abs(frame.cells["principal_stress"]).max() for frame in result.frames)
    return bool(stress < 1e-4 * modulus * moved / np.ptp(result.grid.points, axis=0).max())


def _falls_at_once(result: Record) -> bool:
    return result.stop_reason == "load_dropped" and result.peak_load_N < 1.0


def _of_even_crushing(case: Specimen, result: Record) -> Iterator[str]:
    """A thin layer that swells is held by the next, and one that reloads has lost its lead."""
    if not case.load.mirrored or case.section.tube or case.section.wrap or case.explicit_ties:
        return
    law, history = case.materials[case.section.concretes[-1]], result.history
    if stays_even(case) or not isinstance(law, AnyConcrete) or "max_strain" not in history:
        return
    softens = law.feels_pressure or (case.load.unloads and "compression" in law.longest_elements)
    is_even = (history["max_strain"] < 0.7 * history["min_strain"]).any()
    if softens and is_even and history["min_strain"].min() < -1.1 * law.strain_at_peak:
        yield (
            "Past the peak, these bricks crush in many layers at once, so the load falls too"
            " slowly, and more so in small bricks. Take the falling branch from a beam, and the"
            " peak too if the bars yield late, as strands do."
        )


def _peaks_after_spalling(case: Specimen, result: Record) -> bool:
    spalled = result.details["first_steps"].get("spalling", result.steps)
    is_tied = case.load.mirrored and case.section and case.explicit_ties
    return bool(is_tied and spalled < result.peak_step)


def _of_corrections(case: Specimen, result: Record) -> Iterator[str]:
    """They prop up a cover that is peeling off."""
    large = np.flatnonzero(result.history["correction"] > _LARGE_CORRECTION) + 1
    if (large <= result.peak_step).any() and _peaks_after_spalling(case, result):
        yield (
            "Steps up to the peak needed large corrections while the cover peeled off, so the peak"
            " may be about 10 % too high. To find it closely, set analysis.tolerance = 1e-4."
        )
    if (late := large[large > result.peak_step]).size:
        yield (
            f"From step {late[0]}, past the peak, the steps needed large corrections, so the"
            " falling branch may lie too high. To follow it closely, set analysis.tolerance = 1e-4."
        )


def _of_a_late_peak(case: Specimen, result: Record) -> Iterator[str]:
    if not _peaks_after_spalling(case, result):
        return
    risk = "lower it by 10 %"
    if bend_radius(case.section, case.defaults):
        risk = "move it by 3 %, and by 7 % if the ties are very heavy"
    elif case.defaults.tie_bearing_share:
        risk = "move it by 4 %, and by 11 % if the ties are very heavy"
    yield (
        "The peak comes after the cover has spalled, and so rests on the concrete between the"
        f" ties. Bricks of half the size can {risk}; check it with those."
    )


def of_bricks(case: Specimen, result: Record) -> Iterator[str]:
    if not (result.converged and result.steps):
        return
    if case.mesh and (_carries_nothing(case, result) or _falls_at_once(result)):
        yield (
            "The mesh moves with next to no stress. Check mesh.supports and the load's place, and"
            " give the concrete its ft."
        )
    if result.stop_reason == "max_displacement" and result.peak_step == result.steps:
        yield STILL_RISING
    is_press = not (case.load.mirrored or case.load.sideways or case.load.unloads)
    is_early = result.peak_step <= _FEW_STEPS and result.peak_step < result.steps
    if is_press and is_early and case.defaults.press_shortfall == 1:
        yield "So few steps to the peak can miss it by a tenth. Use the newest recipe."
    yield from _of_corrections(case, result)
    yield from _of_a_late_peak(case, result)
    yield from _of_even_crushing(case, result)
    strains = result.history.get("max_tie_strain", np.zeros(result.steps))
    rupture = case.section.ties.rupture_strain if case.section and case.section.ties else 0.1
    if case.column and case.section.wrap:  # its own limit ends the run
        return
    if case.column and case.load.sideways and case.column.flexural_failure:  # they do break
        return
    if (broken := np.flatnonzero(strains > rupture)).size:
        yield f"From step {broken[0] + 1} a tie is past its rupture strain, and still carries load."
