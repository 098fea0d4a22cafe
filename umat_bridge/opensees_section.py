"""A whole fibre section as OpenSees commands."""

from dataclasses import replace

from fe_confined.errors import InputError
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.steel.prestrained import Prestrained, prestrain_of
from fe_confined.section.composite import Composite
from umat_bridge.opensees import opensees_command

_FIRST_TAG = 101  # clear of those in materials.py
_COVER_STRAIN = 0.1  # a cover is strained far past its own limit
_MOST_FIBRES = 10_000  # OpenSees's arrays are this long, and it overruns them with no message


def section_files(composite: Composite) -> tuple[dict[str, str], list[str]]:
    """section.tcl and section.py, and what they lose."""
    notes = [
        "Section 1 is in N, mm and MPa, about the centroid of the gross concrete.",
        "Its local y is our y and its local z our x, so Mz is our Mx, and My is minus our My.",
        "Fibres of negative area take away the concrete that the bars displace.",
        "Its torsion is elastic, and only an estimate.",
    ]
    if (coarse := _coarse_enough(composite)) is not composite:
        size, composite = coarse.fibre_size, coarse
        notes.append(f"Its fibres are {size:.3g} mm wide, as OpenSees has room for {_MOST_FIBRES}.")
    tcl, python, fibres = [], [], []
    for tag, group in enumerate(composite.groups, _FIRST_TAG):
        is_cover = isinstance(group.law, AnyConcrete) and group.law is not composite.inmost
        law, own = group.law, tag
        if isinstance(law, Prestrained):
            law, own = law.free, tag + len(composite.groups)
        command = opensees_command(law, _COVER_STRAIN if is_cover else None)
        notes += [f"Material {tag}, {command.kind}: {text}" for text in command.lost]
        tcl.append(command.tcl(own))
        python.append(command.python(own))
        if strain := prestrain_of(group.law):
            tcl.append(f"uniaxialMaterial InitStrainMaterial {tag} {own} {strain}")
            python.append(f"ops.uniaxialMaterial('InitStrainMaterial', {tag}, {own}, {strain})")
        for (x, y), area in zip(group.centres, group.areas, strict=True):
            fibres.append([f"{y:.9g}", f"{x:.9g}", f"{area:.9g}", str(tag)])
    twist = f"{_torsional_stiffness(composite):.6g}"
    tcl.append(f"section Fiber 1 -GJ {twist} -noCentroid {{")
    tcl += [*(f"    fiber {' '.join(row)}" for row in fibres), "}"]
    python.append(f"ops.section('Fiber', 1, '-GJ', {float(twist)}, '-noCentroid')")
    python += [
        f"ops.fiber({', '.join(repr(float(x)) for x in row[:3])}, {row[3]})" for row in fibres
    ]
    head = [f"# {note}" for note in notes]
    texts = {"tcl": [*head, *tcl], "py": [*head, "import openseespy.opensees as ops", *python]}
    return {f"section.{kind}": "\n".join([*lines, ""]) for kind, lines in texts.items()}, notes


def _coarse_enough(composite: Composite) -> Composite:
    if 4 * len(composite.bars) > _MOST_FIBRES:  # each is two fibres, and the concrete needs room
        raise InputError("are too many for a section in OpenSees; merge some", "section.bars")
    while (count := sum(len(group.areas) for group in composite.groups)) > _MOST_FIBRES:
        growth = 1.02 * (count / _MOST_FIBRES) ** 0.5
        composite = replace(composite, fibre_size=growth * composite.fibre_size)
    return composite


def _torsional_stiffness(composite: Composite) -> float:
    """Saint-Venant's estimate for a solid section: A⁴ / (40 Ip)."""
    law, area = composite.outer, composite.fibres.areas.sum()
    polar = composite.second_moment((1, 0)) + composite.second_moment((0, 1))
    return float(law.initial_modulus / (2 + 2 * law.poisson) * area**4 / (40 * polar))
