"""From a case to the brick model of a column that is pushed sideways."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.bricks.assembly import Model
from fe_confined.bricks.bends import round_its_bends
from fe_confined.bricks.mesh import Extruded, extrude
from fe_confined.bricks.models import (
    check_count,
    held_regions,
    laws_and_inset,
    solids_by_size,
    spalling_cover,
)
from fe_confined.bricks.strands import Strands, embedded, upright
from fe_confined.bricks.supports import PushedSupports
from fe_confined.bricks.sways import Swaying
from fe_confined.errors import InputError, located
from fe_confined.materials.elastic import Elastic
from fe_confined.materials.steel.failing import breaking_at
from fe_confined.section.cells import Cells, divided, graded
from fe_confined.section.composite import Bar, Rods
from fe_confined.section.rectangle import Rectangle
from fe_confined.section.short_forms import Octagon, Ring
from fe_confined.section.ties import sets_at
from fe_confined.specimen.confining import bend_radius, with_ties_as_laid
from fe_confined.specimen.linking import keyed
from fe_confined.specimen.specimen import Specimen

_FINE_DEPTHS = 1.5  # of the column above its base, where bricks have the element size
_GROWTH = 1.6  # of their height above that. Longer bricks would lock in bending.


class Setting(NamedTuple):
    """What the load adds to the specimen."""

    direction: tuple[float, float]
    two_ways: bool
    bars: list[Bar]
    breaks_ties: bool
    penetration: float  # the length of bar that stretches inside the footing


def pushed_model(case: Specimen, setting: Setting) -> Model:
    """The cantilever that stands for the column, from its footing to an elastic top layer."""
    column, section, size = case.column, case.section, case.analysis.element_size
    assert column
    if wrapped := next((part for part in section.parts if part.section.wrap), None):
        raise InputError('bricks do not push a wrapped column; use "beam"', keyed(wrapped, "wrap"))
    laws, inset = laws_and_inset(case)
    check_count(case, column.span_length * section.area / (2 * _GROWTH * size**3), "at least ")
    cells, mirrors = _cells(case, setting, inset)
    levels = _levels(case, setting.direction)
    check_count(case, (len(levels) - 1) * len(cells.quads))
    mesh, concrete = extrude(cells, levels), case.composite.outer
    heights = mesh.points[mesh.bricks, 2].mean(axis=1)
    is_elastic = (heights < 0) | (heights > levels[-2])
    mesh = replace(mesh, region=np.where(is_elastic, len(laws), mesh.region))
    held = held_regions(case, len(laws))
    laws = [x if i in held else spalling_cover(case, x, size) for i, x in enumerate(laws)]
    laws.append(Elastic(E=concrete.initial_modulus, poisson=concrete.poisson))
    bars = (upright(mesh, bar, mirrors) for bar in setting.bars)
    together = case.defaults.bars_sway_together
    return Model(
        mesh,
        solids_by_size(mesh, laws),
        _supports(mesh, setting, mirrors, column.has_footing),
        [_slipping(strands, setting.penetration) for strands in bars if strands],
        _ties(case, mesh, mirrors, setting.breaks_ties),
        bool(case.analysis.second_order),
        mirrors,
        uneven_strain=case.defaults.brick_push(case.load).uneven_strain,
        outer_regions=(0,) if section.is_plain else _outer_regions(mesh),
        swaying=Swaying(together, lags=together, leads=case.defaults.sways_lead),
    )


def _outer_regions(mesh: Extruded) -> tuple[int, ...]:
    """Those that reach furthest along x or y. A plane of symmetry is no face."""
    corners = mesh.points[mesh.bricks, :2]
    ends = np.stack([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])
    at_an_end = (abs(corners[:, :, None] - ends) < 1e-6) & (abs(ends) > 1e-6)
    return tuple(np.unique(mesh.region[at_an_end.any(axis=(1, 2, 3))]).tolist())


def _cells(case: Specimen, setting: Setting, inset: float) -> tuple[Cells, tuple[int, ...]]:
    """Half of the section and the axis across its mirror, if the push lies in one."""
    section, size = case.section, case.analysis.element_size
    across = int(abs(setting.direction[0]) == 1)
    may_halve = max(map(abs, setting.direction)) == 1 and not setting.two_ways
    is_ring = section.is_plain and isinstance(section, Ring) and case.defaults.rings_of_bricks
    may_halve = may_halve and (is_ring or case.composite.is_mirrored(setting.direction))
    is_octagon = section.is_plain and isinstance(section, Octagon) and case.defaults.thin_layers
    if is_ring or is_octagon:
        assert isinstance(section, Ring | Octagon)
        cells = section.ring_cells(size, inset)
    elif section.is_plain and isinstance(section, Rectangle):
        cells = section.cells(size, inset, halved=may_halve)
    else:
        size *= section.coarsening(size) if case.defaults.thin_layers else 1.0
        cells = section.cells(size, inset) if section.is_plain else section.zone_cells(size)
    sides = cells.points[cells.quads, across]
    is_cut = (sides.min(axis=1) < -1e-6) & (sides.max(axis=1) > 1e-6)
    if not (may_halve and _is_mirrored(case, across)) or is_cut.any():
        return cells, ()
    return cells.only(sides.mean(axis=1) > 0), (across,)


def _is_mirrored(case: Specimen, across: int) -> bool:
    flip = np.where(np.arange(2) == across, -1, 1)

    def placed(signs: Floats) -> set[tuple[float, ...]]:
        bars = case.composite.bars
        return {(*(signs * bar[:2]).round(3).tolist(), bar.diameter, id(bar.law)) for bar in bars}

    outline = np.vstack(case.section.rings()) - case.section.centroid
    gaps = np.linalg.norm(outline[:, None] - flip * outline, axis=2).min(axis=1)
    return placed(flip) == placed(np.ones(2)) and gaps.max() < 1e-3


def _levels(case: Specimen, direction: tuple[float, float]) -> Floats:
    column, size = case.column, case.analysis.element_size
    assert column
    length, depth = column.span_length, case.composite.depth_along(direction)
    head = length - min(size / 2, length / 10)
    fine = _FINE_DEPTHS * depth if head > _FINE_DEPTHS * depth + 2 * size else head
    upper: Floats = graded([fine, head], size, _GROWTH * size)[1:] if fine < head else np.empty(0)
    levels = np.concatenate([divided([0.0, fine], size), upper, [length]])
    if not (column.has_footing and column.footing_rotation):
        return levels
    # A prism of this height turns as a rigid disc does on an elastic half-space.
    radius = case.composite.disc_radius(direction)
    height = 3 * math.pi / 16 * (1 - case.composite.outer.poisson**2) * radius
    return np.append(divided([-height, 0.0], _GROWTH * size)[:-1], levels)


def _supports(
    mesh: Extruded, setting: Setting, mirrors: tuple[int, ...], has_footing: bool
) -> PushedSupports:
    """The base is fixed, or is a mirror. The top face is moved sideways, and is free to tilt."""
    points, held = mesh.points, np.zeros(mesh.points.shape, bool)
    pushed = np.array([setting.two_ways or x != 0 for x in setting.direction] + [False])
    base, tip = points[:, 2] == mesh.levels[0], points[:, 2] == mesh.levels[-1]
    held[base] = True if has_footing else pushed | [False, False, True]
    for axis in mirrors:
        held[abs(points[:, axis]) < 1e-6, axis] = True
    top_layer = slice(-len(mesh.cells.quads), None)
    volumes = mesh.volumes[mesh.shape[top_layer]]
    areas = np.bincount(mesh.bricks[top_layer, 4:].ravel(), volumes[:, 4:].ravel())[tip]
    return PushedSupports(points, held, np.flatnonzero(tip), pushed, areas)


def _slipping(strands: Strands, penetration: float) -> Strands:
    """A bar's first length above the base also has that which stretches inside the footing."""
    is_first = abs(strands.lines[strands.segment, 0, 2]) < 1e-9
    return replace(strands, span=strands.span + np.outer(is_first, [0, 0, penetration]))


def _ties(
    case: Specimen, mesh: Extruded, mirrors: tuple[int, ...], may_break: bool
) -> list[Strands]:
    """They carry shear, so they are bars even in a concrete that gains nothing from their pressure.

    A spiral counts as hoops. Sets that are much closer than the bricks are merged.
    """
    size, top, found = case.analysis.element_size, mesh.levels[-2], []
    for part in case.section.parts:
        own, ties = part.section, part.section.ties
        if not ties or ties.explicit is False:
            continue
        merged = math.ceil(size / 2 / ties.spacing)
        heights = np.arange(merged * ties.spacing / 2, top, merged * ties.spacing)
        shift = part.offset + own.centroid - case.section.centroid
        with located(keyed(part, "ties")):
            laid = with_ties_as_laid(own, case.defaults).tie_lines(size)
            lines: list[Floats] = [line + shift for line in laid]
            if len(heights):
                steel = case.as_run(case.materials[ties.material])
                steel = breaking_at(steel, ties.rupture_strain) if may_break else steel
                rods = Rods(sets_at(lines, heights), ties.diameter * merged**0.5, steel)
                found.append(embedded(mesh, rods, mirrors))
    radius = bend_radius(case.section, case.defaults)
    if radius and case.defaults.brick_push(case.load).bent_hoops:
        return [round_its_bends(mesh, strands, radius) for strands in found]
    return found
