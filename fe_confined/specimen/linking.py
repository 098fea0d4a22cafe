"""Joining the materials to the section: its ties confine the core and restrain the bars."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from fe_confined.errors import InputError, join_keys, located, suggestion
from fe_confined.inputs.spec import Spec, adjusted
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.concrete.confined import Confined
from fe_confined.materials.concrete.sfrc import Sfrc
from fe_confined.materials.confinement import PolygonHoops
from fe_confined.materials.elastic import Elastic
from fe_confined.materials.law import Law
from fe_confined.materials.registry import LAWS, law_from
from fe_confined.materials.sleeves import FrpWrap, SteelTube
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.hardening import HardeningSteel
from fe_confined.materials.steel.prestrained import Prestrained
from fe_confined.section.base import Part, Section
from fe_confined.section.reinforcement import BarGroup


def _require_name(materials: Mapping[str, Any], key: str, name: str) -> None:
    if name not in materials:
        mend = suggestion(name, materials) if materials else "add it"
        raise InputError(f'"{name}" is not in [materials]; {mend}', key)


def named(materials: Mapping[str, Law], key: str, name: str, kind: type) -> None:
    """Check that a key names a material of this kind, or an elastic one."""
    _require_name(materials, key, name)
    if not isinstance(materials[name], (kind, Elastic)):
        wanted = kind.__name__.lower().removeprefix("any")
        problem = f'"{name}" is {materials[name].name}; name a {wanted}'
        raise InputError(problem, key)


def keyed(part: Part, key: str) -> str:
    return join_keys("section", part.key, key)


def with_ties(section: Section, materials: Mapping[str, Any]) -> dict[str, Any]:
    """The materials, with each concrete given the ties, the tube or the wrap round it."""
    linked = dict(materials)
    for part in section.parts:
        linked |= _with_sleeve(part, linked)
        linked |= _with_own_ties(part, linked)
    return linked


def _steel(materials: Mapping[str, Any], name: str, key: str) -> Steel:
    _require_name(materials, key, name)
    with located(f"materials.{name}"):
        steel = law_from(materials[name])
    if not isinstance(steel, Steel):
        raise InputError(f'"{name}" is {steel.name}; name a steel', key)
    return steel


def tube_of(part: Part, materials: Mapping[str, Any]) -> SteelTube:
    tube, key = part.section.tube, keyed(part, "tube")
    assert tube
    steel = _steel(materials, tube.material, f"{key}.material")
    if not steel.yields:
        raise InputError("does not yield; give FRP as a wrap", f"{key}.material")
    sizes = part.section.sleeve_sizes() or {}
    # With a straight hardening line, the strength is that at a plastic strain of 0.1.
    fu = min(
        getattr(steel, "fu", steel.fy + 0.1 * steel.E * getattr(steel, "hardening", 0.0)), 3000.0
    )
    with located(key):
        return SteelTube(thickness=tube.thickness, fy=steel.fy, fu=fu, E=steel.E, **sizes)


def wrap_of(part: Part, materials: Mapping[str, Any]) -> FrpWrap:
    wrap, key = part.section.wrap, keyed(part, "wrap")
    assert wrap
    frp = _steel(materials, wrap.material, f"{key}.material")
    if frp.yields:
        raise InputError('yields; give it law = "frp", or use a tube', f"{key}.material")
    sizes = {"thickness": wrap.thickness, **(part.section.sleeve_sizes() or {})}
    strain = wrap.efficiency * frp.ultimate_strain
    with located(key):
        return FrpWrap(E=frp.E, rupture_strain=strain, corner_radius=wrap.corner_radius, **sizes)


def _with_sleeve(part: Part, materials: Mapping[str, Any]) -> dict[str, Any]:
    section, linked = part.section, {}
    if not (section.tube or section.wrap):
        return {}
    key, sleeve = ("tube", tube_of) if section.tube else ("wrap", wrap_of)
    value = sleeve(part, materials)
    for name in materials.keys() & section.concretes:
        if table := _table_with(materials[name], key):
            with located(f"materials.{name}.{key}"):
                linked[name] = _given(table, key, value, f"{keyed(part, key)}, which confines it")
    return linked


def _with_own_ties(part: Part, materials: Mapping[str, Any]) -> dict[str, Any]:
    section, core = part.section, part.section.core
    if section.ties is None:
        return {}
    steel = _steel(materials, section.ties.material, keyed(part, "ties.material"))
    with located(keyed(part, "ties")):
        ties = section.confinement(steel.tie_stress)
    linked: dict[str, Any] = {section.ties.material: steel}
    if core is None:
        return linked
    if core == section.material:
        problem = "would confine the cover too; give each its own material"
        raise InputError(problem, keyed(part, "core"))
    _require_name(materials, keyed(part, "core"), core)
    table = _table_with(materials[core], "confinement")
    # Given ties stand where the formula is missing, or is only ours.
    if not table or ("confinement" in table and (ties is None or isinstance(ties, PolygonHoops))):
        return linked
    with located(f"materials.{core}.confinement"):
        if ties is None:
            problem = f"there is no formula for the ties of this {section.shape}, so give it"
            raise InputError(f"missing; {problem}")
        source = f"{keyed(part, 'ties')}, which confine the core"
        return linked | {core: _given(table, "confinement", ties, source)}


def _table_with(law: Any, key: str) -> Mapping[str, Any] | None:
    """A law as a table, if it is a confined one that takes this key."""
    if isinstance(law, Law):
        law = {"law": law.name} | {name: getattr(law, name) for name in law.model_fields_set}
    kind = LAWS.get(str(law.get("law")), Law) if isinstance(law, Mapping) else Law
    return law if issubclass(kind, Confined) and key in kind.model_fields else None


def _is_the_same(given: Any, value: Spec) -> bool:
    """A table may name its units, and leave out its defaults."""
    if given in (value, own := value.resolved()):
        return True
    if not isinstance(given, Mapping) or given.get("kind") != own.get("kind"):
        return False
    with suppress(InputError):
        built = type(value)(**{k: x for k, x in given.items() if k != "kind"})
        return _rounded(built.resolved()) == _rounded(own)
    return False


def _rounded(values: Any) -> Any:
    """A number that is typed with its unit can lose its last digits."""
    return json.loads(json.dumps(values), parse_float=lambda x: float(f"{float(x):.10g}"))


def _given(table: Mapping[str, Any], key: str, value: Spec, source: str) -> dict[str, Any]:
    if not _is_the_same(table.get(key, value), value):
        mend = "remove it, or give each region its own material"
        raise InputError(f"differs from {source}; {mend}")
    return {**table, key: value}


def with_bars(section: Section, laws: Mapping[str, Law], by_net_yield: bool) -> dict[str, Law]:
    """The laws, checked against their use, and with what they take from the section's bars."""
    _check_uses(section, laws)
    groups = [(key, x, part.section) for part in section.parts for key, x, _ in part.bars()]
    linked = dict(laws)
    for key, group, owner in groups:
        named(laws, f"section.{key}.material", group.material, Steel)
        law = against_ties(laws[group.material], group, owner)
        with located(f"section.{key}.prestress"):
            prestressed(law, group)
        if len({(x.diameter, y.ties) for _, x, y in groups if x.material == group.material}) == 1:
            linked[group.material] = law
    steels = ((linked[x.material], x.prestress or 0.0) for _, x, _ in groups)
    strains = [
        (law.fy - by_net_yield * prestress) / law.E
        for law, prestress in steels
        if isinstance(law, Steel) and (law.yields or not by_net_yield)
    ]
    concretes = (name for part in section.parts for name in part.section.concretes)
    return linked | {name: _beside_bars(linked[name], strains) for name in concretes}


def _check_uses(section: Section, laws: Mapping[str, Law]) -> None:
    """Each material suits its place, and what confines one region confines no other."""
    if section.centre:
        raise InputError("places a region; remove it", "section.centre")
    confined: dict[str, set[bool]] = {}
    for part in section.parts:
        own = part.section
        for key, name in zip(("material", "core"), own.concretes, strict=False):
            may_be_steel = (own.may_be_steel or part.key) and not (own.core or own.tube or own.wrap)
            if not (may_be_steel and isinstance(laws.get(name), Steel)):
                named(laws, keyed(part, key), name, AnyConcrete)
            for sleeve, has in (
                ("confinement", key == "core"),
                ("tube", own.tube),
                ("wrap", own.wrap),
            ):
                uses = confined.setdefault(f"{name} {sleeve}", set())
                uses.add(bool(has))
                if len(uses) > 1 and getattr(laws[name], sleeve, None):
                    problem = f'"{name}" is confined in only some of its regions'
                    raise InputError(f"{problem}; give each its own material", keyed(part, key))
    for part in () if section.is_plain else section.parts:
        for key, _, centres in part.bars():
            for zone in (section.layout.zones[i] for i in section.layout.zone_at(centres)):
                if isinstance(laws[zone.material], Steel):
                    label = next(x.label for x in section.parts if x.key == zone.owner)
                    problem = f"a bar lies outside the concrete, in the steel of {label}; move it"
                    raise InputError(problem, f"section.{key}")


def prestressed(law: Law, group: BarGroup) -> Law:
    if not group.prestress:
        return law
    if not isinstance(law, Steel):
        raise InputError(f"needs a steel, not {law.name}")
    if group.prestress >= law.fy or group.prestress / law.E >= law.ultimate_strain:
        raise InputError(f"{group.prestress:g} is not below the bar's fy = {law.fy:g}; check both")
    return Prestrained(free=law, prestrain=group.prestress / law.E)


def against_ties(law: Law, group: BarGroup, section: Section) -> Law:
    if not (isinstance(law, Steel) and law.buckling):
        return law
    spacing = law.tie_spacing or (section.ties and section.ties.spacing)
    with located(f"materials.{group.material}"):
        if not spacing:
            raise InputError("needs [section.ties] or tie_spacing; add one", "buckling")
        return adjusted(law, tie_spacing=spacing, bar_diameter=law.bar_diameter or group.diameter)


def _beside_bars(law: Law, strains: list[float]) -> Law:
    """Fibre concrete's tension ends where the bars yield (Evdokimova 2017), unless it is given."""
    if not (isinstance(law, Sfrc) and law.ft and strains):
        return law
    if law.model_fields_set & {"tension_end_strain", "fracture_energy"}:
        return law
    # Ours: weak bars would yield before the fibres' own peak.
    least = 1.5 * law.tension_peak_strain + law.ft / law.initial_modulus
    return adjusted(law, tension_end_strain=max(min(strains), least))


def elastic_bars(materials: Mapping[str, Law]) -> dict[str, Law]:
    """The steels that Popkov's curvature condition acts on, as they are once it holds."""
    return {
        name: adjusted(law, elastic_to_cap=True)
        for name, law in materials.items()
        if isinstance(law, HardeningSteel) and law.buckling
    }
