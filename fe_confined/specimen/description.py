"""What a report or a check says of a case: its inputs, its sources and its geometry."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.inputs.conversion import in_system
from fe_confined.inputs.spec import Spec
from fe_confined.inputs.spelling import spelt_as
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.unloading.registry import rule_from
from fe_confined.results.description import Description, Drawing, Input
from fe_confined.section import ties
from fe_confined.section.meshing import rings_of
from fe_confined.specimen.confining import with_ties_as_laid
from fe_confined.specimen.load import Load
from fe_confined.specimen.mesh import MeshTable
from fe_confined.specimen.specimen import Specimen
from fe_confined.specimen.tables import Tables

_MOST_DRAWN_SETS = 200


def describe(case: Specimen) -> Description:
    sources = {}
    for name, law in case.materials.items():
        sources[name] = f"{law.name}: {law.source}. Range: {law.valid_for}."
        if isinstance(law, Concrete):
            sources[name] += f" Unloading: {rule_from(law.unloading).name}, after Petrova 2017."
        if isinstance(law, Steel) and law.grade:
            sources[name] += f" {law.grade} is of SP 63.13330.{law.edition}."
    shown = in_system(case.resolved(), Tables, case.display_units)
    del shown["units"]
    inputs = list(_inputs("", shown, case.typed))
    return Description(
        inputs, sources, _plan(case.mesh, case.load) if case.mesh else _drawing(case)
    )


def _inputs(key: str, value: Any, given: Any) -> Iterator[Input]:
    """Each value in use, by its dotted key. `given` is None below a key that was left out."""
    if isinstance(given, Spec):
        given = {name: getattr(given, name) for name in given.model_fields_set} | {"law": True}
    if isinstance(value, Mapping):
        for name, item in value.items():
            own = given.get(spelt_as(name, given)) if isinstance(given, Mapping) else None
            own = given if name == "rule" and isinstance(given, str) else own
            yield from _inputs(f"{key}.{name}".lstrip("."), item, own)
    elif isinstance(value, list) and value and isinstance(value[0], Mapping):
        for i, item in enumerate(value):
            yield from _inputs(f"{key}[{i}]", item, given[i] if given else None)
    else:
        yield Input(key, value, is_default=given is None)


def _plan(mesh: MeshTable, load: Load) -> Drawing:
    rings, nothing = mesh.read().outline(), np.empty((0, 3))
    return Drawing(rings, [], 0.0, nothing, load.point, None, 0.0, np.empty(0))


def _drawing(case: Specimen) -> Drawing:
    section, load, centre = case.section, case.load, case.section.centroid
    groups = [group for part in section.parts for group in part.bars()]
    bars = [(*(at - centre), x.diameter) for _, x, centres in groups for at in centres]
    zones = [] if section.is_plain else section.layout.zones
    steel = [zone for zone in zones if isinstance(case.materials[zone.material], Steel)]
    lines: list[Floats] = []
    heights: Floats = np.empty(0)
    with suppress(InputError):  # ties that only a formula describes have no lines to draw
        laid = with_ties_as_laid(section, case.defaults)
        lines = laid.tie_lines(section.least_size / 40) if section.ties else []
    length = case.column.length if case.column else 0.0
    if lines and section.ties and 0 < length < _MOST_DRAWN_SETS * section.ties.spacing:
        above = np.arange(section.ties.spacing / 2, length / 2, section.ties.spacing)
        heights = length / 2 + np.append(above, -above)
        if load.plate:
            heights = ties.heights_under_stamp(section, length)
    return Drawing(
        rings=[ring - centre for ring in section.rings()],
        ties=lines,
        tie_diameter=section.tie_diameter,
        bars=np.array(bars).reshape(-1, 3),
        load_point=load.point,
        stamp=load.plate,
        length=length,
        tie_heights=heights,
        borders=[ring - centre for zone in zones for ring in rings_of(zone.shape)],
        steel=[ring - centre for zone in steel for ring in rings_of(zone.shape)],
    )
