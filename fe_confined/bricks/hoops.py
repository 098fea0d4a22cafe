"""What confines a pressed column in bricks: its ties, or its wrap."""

from dataclasses import replace

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.bricks.assembly import Model
from fe_confined.bricks.bends import round_its_bends
from fe_confined.bricks.mesh import Extruded
from fe_confined.bricks.strands import Strands, embedded, in_a_band
from fe_confined.errors import InputError, located
from fe_confined.materials.concrete.filled_tube import FilledTube
from fe_confined.materials.concrete.frp_wrapped import FrpWrapped
from fe_confined.materials.elastic import Elastic
from fe_confined.section import ties
from fe_confined.section.cells import Cells
from fe_confined.section.composite import Rods
from fe_confined.specimen.confining import bend_radius, with_ties_as_laid
from fe_confined.specimen.linking import keyed, wrap_of
from fe_confined.specimen.specimen import Specimen


def ties_of(case: Specimen, mesh: Extruded, mirrors: tuple[int, ...]) -> list[Strands]:
    section, stamp = case.section, bool(case.load.plate)
    if not (section.ties and case.explicit_ties):
        return []
    lay = ties.under_stamp if stamp else ties.along_half_column
    steel, diameter = case.as_run(case.materials[section.ties.material]), section.ties.diameter
    with located("section.ties"):
        size = case.analysis.element_size
        laid = lay(with_ties_as_laid(section, case.defaults), mesh.levels[-1], size)
        rods = [Rods(ends, diameter * share**0.5, steel) for ends, share in laid]
        groups = [embedded(mesh, each, mirrors) for each in rods]
    if stamp:  # its meshes are welded
        return groups
    if radius := bend_radius(section, case.defaults):
        groups = [round_its_bends(mesh, x, radius) for x in groups]
    band = _tie_band(case)
    return [in_a_band(mesh, x, band) for x in groups] if band else groups


def _tie_band(case: Specimen) -> float:
    """As a line, the end of a straight leg would punch ever deeper into finer bricks.

    A brick spreads its force over its own height, so the band makes up what is missing.
    """
    section = case.section
    assert section.ties
    if section.is_round or section.ties.spiral:
        return 0.0
    missing = case.defaults.tie_bearing_share * section.least_size - case.analysis.element_size
    return min(missing, section.ties.spacing) if missing > 1e-6 else 0.0


def wrapped(
    case: Specimen, model: Model, cells: Cells, levels: Floats, mirrors: tuple[int, ...]
) -> Model:
    """A wrap's fibres are hoops on the surface, one at each level of nodes."""
    section, wrap = case.section, case.section.wrap
    for part in section.parts:
        for name in part.section.concretes if part.section.tube or part.section.wrap else ():
            if isinstance(law := case.materials[name], FilledTube | FrpWrapped):
                problem = f"{law.name} has the wall in its curve, and in bricks the wall confines"
                raise InputError(f"{problem} by itself; remove it", f"materials.{name}.law")
        if part.section.wrap and (part.key or section.regions):
            raise InputError("in bricks, suits only a section with no regions", keyed(part, "wrap"))
    if not wrap:
        return model
    edge = cells.points[cells.outline(np.ones(len(cells.quads), bool))]
    ring = edge[np.arctan2(edge[:, 1], edge[:, 0]).argsort()]
    heights = np.diff(np.concatenate([levels[:1], (levels[:-1] + levels[1:]) / 2, levels[-1:]]))
    frp = case.materials[wrap.material]
    hoops, law = [], Elastic(E=frp.initial_modulus)
    for height in np.unique(heights.round(9)):
        ends = ties.sets_at([np.vstack([ring, ring[:1]])], levels[heights.round(9) == height])
        rods = Rods(ends, float(np.sqrt(4 / np.pi * wrap.thickness * height)), law)
        hoops.append(embedded(model.mesh, rods, mirrors))
    strain = wrap_of(section.parts[0], case.materials).rupture_strain
    return replace(model, ties=model.ties + hoops, wrap_strain=strain)
