"""Giving each region and each bar of a section the law that an analysis runs."""

from collections.abc import Callable, Mapping

from fe_confined.inputs.spec import adjusted
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.spalling import as_cover, past_its_limit
from fe_confined.materials.law import Law
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.buckled_wall import BuckledWall, weakened
from fe_confined.section.base import Part, Section
from fe_confined.section.composite import Bar, Composite
from fe_confined.specimen.linking import against_ties, prestressed, tube_of
from fe_confined.specimen.recipe import Recipe
from fe_confined.specimen.settings import Analysis


def composed(
    section: Section,
    materials: Mapping[str, Law],
    analysis: Analysis,
    as_run: Callable[[Law], Law],
    passes_limits: bool,
    tubes_pull: bool,
    recipe: Recipe,
) -> Composite:
    """Confined concrete lasts to the end of a run. Any other round it is a cover, and spalls."""
    bars = []
    laws_so_far: dict[str, Law] = {}
    for part in section.parts:
        for _, group, centres in part.bars():
            law = against_ties(materials[group.material], group, part.section)
            law = as_run(prestressed(law, group))
            # Fibres are grouped by their law, so one steel under two names would hide a symmetry.
            if recipe.merges_steels:
                law = laws_so_far.setdefault(_identity(law), law)
            bars += [Bar(x, y, group.diameter, law) for x, y in centres - section.centroid]
    if section.is_plain:
        laws = [materials[name] for name in section.concretes]
        confined = [False, True][: len(laws)]
    else:
        parts, zones = {part.key: part for part in section.parts}, section.layout.zones
        laws = [
            _wall(parts[zone.owner], materials, analysis.model == "brick", tubes_pull)
            if zone.role == "tube.material"
            else materials[zone.material]
            for zone in zones
        ]
        confined = [parts[zone.owner].section.confines(zone.role) for zone in zones]
    concretes = [i for i, law in enumerate(laws) if not isinstance(law, Steel)]
    lasting = [i for i in concretes if confined[i]] or concretes or list(range(len(laws)))
    laws = [as_run(law) if i in lasting else as_cover(as_run(law)) for i, law in enumerate(laws)]
    for i in lasting if passes_limits else ():
        laws[i] = past_its_limit(laws[i])
    lasting.sort(key=lambda i: not isinstance(laws[i], AnyConcrete))
    # In bricks each region has its own ties too, which its law does not show.
    pairs = section.regions and recipe.pairs_regions and analysis.model != "brick"
    names = [*map(_identity, laws)] if pairs else []
    alike = tuple(map(names.index, names))
    return Composite(
        section,
        laws,
        bars,
        analysis.element_size,
        tuple(lasting),
        alike=alike,
        mirrored_fibres=recipe.mirrored_fibres,
    )


def _identity(law: Law) -> str:
    return repr((type(law), law.resolved()))


def _wall(part: Part, materials: Mapping[str, Law], in_bricks: bool, pulls: bool) -> Law:
    """Bricks find the hoop stress themselves, but not the local buckling.

    Unless the wall `pulls`, they lower its strength in both senses.
    """
    assert part.section.tube
    steel, tube = materials[part.section.tube.material], tube_of(part, materials)
    assert isinstance(steel, Steel)
    confines = getattr(materials[part.section.material], "tube", None)
    share = tube.compression_share if confines and not in_bricks else tube.buckling_share
    strength = max(share * steel.fy, 50.0)
    if in_bricks and share < 1 and pulls and steel.is_von_mises:
        return BuckledWall(flat=steel, strength=strength)
    if in_bricks and share < 1:
        return weakened(steel, strength)
    if in_bricks or share == 1 or "compression_limit" in steel.model_fields_set:
        return steel
    return adjusted(steel, compression_limit=min(strength, steel.compression_cap))
