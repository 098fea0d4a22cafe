"""A result beside that of its twin in fibres, and why the two differ.

At their peaks, both critical sections are in equilibrium. So by virtual work their forces, each
weighted by the beam's plane of strain, split the difference in load among the cover, the core, the
concrete in tension and the bars. What is left over comes from the deflection.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fe_confined.analyses.base import kind_of
from fe_confined.arrays import Floats, Integers
from fe_confined.errors import InputError
from fe_confined.inputs.spec import adjusted, quietly
from fe_confined.materials.concrete.plastic_damage import PlasticDamage
from fe_confined.materials.law import Law
from fe_confined.results.record import Record
from fe_confined.section.base import Section
from fe_confined.specimen.specimen import Specimen

_BAND, _BAND_FOR_OTHER_LAWS = (0.96, 1.06), (0.94, 1.08)
_PARTS = "cover", "core", "tension", "bars", "deflection"
_TENSION, _BARS = 2, 3
_OFF_CENTRE = 0.1  # mm, from the centroid to the centre of stiffness
_CRUSHED = 0.007  # twice the ultimate strain of EN 1992-1-1
# For a lower load in bricks, and for a higher one.
_CAUSES = {
    "cover": (
        "The cover carries less: it spalls sooner in bricks, as {length} sets",
        "The cover carries more: it spalls later in bricks, as {length} sets",
    ),
    "core": (
        "The core carries less: as bars, the ties confine it less than Mander's law says",
        "The core carries more: the ties and the concrete round it confine it more in bricks",
    ),
    "compression": (
        "The compressed concrete carries less: it crushes sooner in bricks, as gauge_length sets",
        "The compressed concrete carries more: it crushes later in bricks, as gauge_length sets",
    ),
    "tension": (
        "The concrete carries less tension: in bricks single cracks run through it and open wide,"
        " while a beam spreads them along its hinge",
        "The concrete carries more tension: in bricks it holds on across its cracks",
    ),
    "bars": (
        "The bars carry less: the bricks reach their peak at a smaller strain",
        "The bars carry more: the bricks reach their peak at a larger strain",
    ),
    "deflection": (
        "The column deflects more in bricks, so the load has a longer lever",
        "The column deflects less in bricks, so the load has a shorter lever",
    ),
}


class _Cut(NamedTuple):
    """The cells and bars of one layer."""

    places: Floats  # rows of 1, x and y
    strain: Floats
    force: Floats
    part: Integers
    crushes: bool


def run_twin(result: Record, make: Callable[[], Specimen]) -> tuple[Specimen, Record] | None:
    """The twin and its run in fibres. If it is refused, the result warns that it is unchecked."""
    try:
        with quietly():
            twin = make()
            run = Record("", twin.inputs, kind=result.kind)
            kind_of(twin).run_in_fibres(twin, run)
    except InputError as error:
        result.warnings.append(f"Fibres could not check this result, since they refuse it: {error}")
        return None
    return twin, run


def fibre_twin(case: Specimen, model: str, second_order: bool | None = None) -> Specimen:
    """The same column in fibres. Ties that were bars confine the recipe's concrete instead."""
    second_order = case.analysis.second_order if second_order is None else second_order
    changes: dict[str, Any] = {"analysis": {"model": model, "second_order": second_order}}
    section = case.section
    cover, core = (case.materials[section.concretes[i]] for i in (0, -1))
    has_bars = section.ties and section.ties.explicit is not False
    if (section.tube or section.wrap) and isinstance(cover, PlasticDamage):
        materials = {x: _by_recipe(case.materials[x]) for x in section.concretes}
        changes["materials"] = case.materials | materials
    elif section.ties and has_bars and isinstance(core, PlasticDamage):
        spare = max(case.materials, key=len) + " core"
        materials = {**case.materials, spare: _by_recipe(core)}
        materials[section.material] = _by_recipe(cover)
        ties = section.ties.replaced(explicit=None)
        changes |= {"materials": materials, "section": section.replaced(core=spare, ties=ties)}
    return adjusted(case, **changes)


def with_recipe_concrete(case: Specimen) -> Specimen:
    """As a beam in which every `plastic_damage` is the recipe's concrete, which fails in shear."""
    twin = fibre_twin(case, "beam")
    left = {x: _by_recipe(law) for x, law in twin.materials.items() if law.feels_pressure}
    return adjusted(twin, materials={**twin.typed["materials"], **left})


def _by_recipe(law: Law) -> Any:
    if not isinstance(law, PlasticDamage):
        return law
    kept = law.model_fields_set & {"peak_strain", "shrinkage"}
    kept |= {"E", "peak_strain"} if law.lightness else set()
    return {"fc": law.fc} | {key: getattr(law, key) for key in kept}


def against_fibres(case: Specimen, result: Record, twin: Specimen, fibres: Record) -> Iterator[str]:
    """A warning, if the result lies far from that of its twin."""
    ratio = result.peak_load_N / fibres.peak_load_N
    low, high = _BAND if twin.section == case.section else _BAND_FOR_OTHER_LAWS
    if not low <= ratio <= high:
        reason = "Stress blocks take no account of the ultimate strain."
        if ratio > 1 and _holds_it_straight(case):
            reason = "The locked cap keeps this unsymmetric column straight, and the fibres bend."
        elif not case.section.is_plain:
            reason = "Fibres take confinement from formulas, and bricks from their own pressures."
        elif case.analysis.model == "brick":
            reason = _cause(case, result, twin, fibres)
        yield f"The load is {ratio - 1:+.0%} against fibres. {reason}"


def _holds_it_straight(case: Specimen) -> bool:
    is_locked = case.column and case.column.locked_cap and case.analysis.model == "brick"
    return bool(is_locked and np.hypot(*case.composite.elastic_bending[0]) > _OFF_CENTRE)


def _cause(case: Specimen, bricks: Record, twin: Specimen, beam: Record) -> str:
    """The part that explains most of the gap, and what else is known to add to it."""
    shares = _shares_of_gap(bricks, beam, twin.section)
    if not case.analysis.second_order:
        del shares["deflection"]  # it then holds only the error of coarse cells
    higher = bricks.peak_load_N > beam.peak_load_N
    part = max(shares, key=lambda name: shares[name] if higher else -shares[name])
    inmost = case.materials[case.section.concretes[-1]]
    if (part == "cover" and not twin.section.core) or (
        part == "core" and twin.section == case.section
    ):
        part = "compression"
    spalls = case.column and case.column.spalling_length
    length = "column.spalling_length" if spalls else "its gauge_length or crushing_energy"
    sentences = [_CAUSES[part][higher].format(length=length)]
    if not higher and getattr(inmost, "ft", None) == 0:
        sentences.append("Bricks of concrete with no ft also split")
    strain = bricks.history["min_strain"][bricks.peak_step - 1]
    if higher and not case.section.ties and strain < -_CRUSHED:
        sentences.append(
            f"Concrete with no ties does not last to their strain of {-strain:.2g}, so count on the"
            " lower load"
        )
    lower, name = (beam, "beam") if higher else (bricks, "bricks")
    if lower.peak_step == lower.steps:
        sentences.append(f"The {name} stopped at {lower.stop_reason} with the load still rising")
    return ". ".join(sentences) + "."


def _shares_of_gap(bricks: Record, beam: Record, section: Section) -> dict[str, float]:
    """What each part adds to the bricks' load, as a share of the beam's load."""
    cuts = _cut(bricks, section), _cut(beam, section)
    plane = np.linalg.lstsq(cuts[1].places, cuts[1].strain, rcond=None)[0]
    ours, theirs = (np.bincount(x.part, x.force * (x.places @ plane), _BARS + 1) for x in cuts)
    shares = (ours - theirs) / theirs.sum()
    rest = bricks.peak_load_N / beam.peak_load_N - 1 - shares.sum()
    by_part = dict(zip(_PARTS, [*shares.tolist(), float(rest)], strict=True))
    if not any(cut.crushes for cut in cuts):  # the compression then only answers the cracks
        by_part["tension"] += by_part.pop("cover") + by_part.pop("core")
    return by_part


def _cut(result: Record, section: Section) -> _Cut:
    """Through the layer that is strained most at the peak."""
    grid, cells = result.grid, result.frames[result.frame_steps.index(result.peak_step)].cells
    count, bars = len(grid.bricks), len(grid.bar_diameters)
    by_layer = np.arange(count).reshape(grid.layers, -1)
    layer = abs(cells["strain"][by_layer, 2]).mean(axis=1).argmax()
    in_bars = layer + grid.layers * np.arange(bars)
    chosen = np.concatenate([by_layer[layer], count + in_bars])

    corners = grid.points[grid.bricks[by_layer[layer], :4], :2]
    (ax, ay), (bx, by) = (corners[:, 2:] - corners[:, :2]).transpose(1, 2, 0)
    areas = np.concatenate([(ax * by - ay * bx) / 2, np.pi * grid.bar_diameters**2 / 4])
    centres = np.vstack([corners.mean(axis=1), grid.points[grid.bar_segments[in_bars, 0], :2]])
    force = cells["stress"][chosen, 2] * areas
    regions = [section.bar_region(x + section.centroid) for x in centres[: len(corners)]]
    concrete = np.where(force[: len(corners)] > 0, _TENSION, regions)
    # This makes up for a quarter model, and for the concrete that the bars displace.
    force *= result.peak_load_N / -force.sum()
    part = np.concatenate([concrete, np.full(bars, _BARS)])
    places, crushes = np.insert(centres, 0, 1.0, axis=1), bool(cells["crushed"][chosen].any())
    return _Cut(places, cells["strain"][chosen, 2], force, part, crushes)
