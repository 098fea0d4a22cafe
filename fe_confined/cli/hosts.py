"""`fe-confined umat` and `export`."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fe_confined.cli.options import CaseFile, Settings, parse_settings
from fe_confined.errors import InputError, located
from fe_confined.inputs.spelling import one_of

if TYPE_CHECKING:
    from fe_confined.front.case import Case
    from fe_confined.materials.law import Law
    from umat_bridge.cards import Card

Out = Annotated[Path, typer.Option(help="The folder for the files.", metavar="DIR")]
Materials = Annotated[
    list[str] | None, typer.Option(help="One of the case's materials; all by default. Repeatable.")
]


# A deck and a card need the very library that was built with them, and a section its materials.
_GO_WITH = {
    "materials.tcl": ("section.tcl", "section.py"),
    "material.inp": ("specimen.inp",),
    "specimen.inp": ("material.inp",),
}


class Host(StrEnum):
    ABAQUS, CALCULIX = "abaqus", "calculix"


class Target(StrEnum):
    OPENSEES, LIRA, ABAQUS, CALCULIX = "opensees", "lira", "abaqus", "calculix"


class System(StrEnum):
    LINUX, WINDOWS = "linux", "windows"


class Units(StrEnum):
    MM, M, KSI, PSI = "mm-MPa", "m-Pa", "in-ksi", "in-psi"


ForSystem = Annotated[
    System | None,
    typer.Option("--target", case_sensitive=False, help="Where the host runs; here by default."),
]


def umat(
    case: CaseFile,
    out: Out,
    material: Materials = None,
    host: Annotated[Host, typer.Option(case_sensitive=False, help="Whose cards.")] = Host.ABAQUS,
    length: Annotated[
        float | None, typer.Option(help="The element length in mm, in place of CELENT.")
    ] = None,
    floor: Annotated[
        float, typer.Option(min=0, max=0.5, help="The least stiffness to report, as a share of E.")
    ] = 0.0,
    settings: Settings = None,
    system: ForSystem = None,
    units: Annotated[
        Units | None, typer.Option(case_sensitive=False, help="Those of the host's model.")
    ] = None,
) -> None:
    """Write a UMAT library that needs no Python, and the cards of a case's materials."""
    from fe_confined.front.case import load_case
    from umat_bridge.cards import Card

    cards = []
    with located(file=str(case)):
        for name, law in _chosen(load_case(case, parse_settings(settings)), material).items():
            if host is Host.CALCULIX and length is None and law.longest_elements:
                raise InputError(
                    "missing; CalculiX passes no element length, so give it", "--length"
                )
            with located(f"materials.{name}"):
                cards.append(Card(name, law.solid(length=length), floor=floor, units=units))
        text = "**\n".join(card.text(host is Host.CALCULIX) for card in cards)
    library = _Library(out, "material.inp", system, host is Host.CALCULIX)
    library.save(text, library.build(cards))
    if host is Host.ABAQUS:
        typer.echo(f"Run your model with: abaqus job=NAME user={library.tools.object_name}")


def export(
    case: CaseFile,
    to: Annotated[Target, typer.Option(case_sensitive=False, help="The program to write for.")],
    out: Out,
    material: Materials = None,
    movement: Annotated[
        float | None, typer.Option(help="For a deck: how far to push the load, in mm.")
    ] = None,
    settings: Settings = None,
    system: ForSystem = None,
    reduced: Annotated[bool, typer.Option("--reduced", help="For Abaqus: C3D8R bricks.")] = False,
) -> None:
    """Write the laws for OpenSees or LIRA-SAPR, or a whole deck for Abaqus or CalculiX."""
    from fe_confined.front.case import load_case

    is_deck = to in (Target.ABAQUS, Target.CALCULIX)
    unused = {
        "--material": material and is_deck,
        "--movement": movement is not None and not is_deck,
        "--target": system and not is_deck,
        "--reduced": reduced and to is not Target.ABAQUS,
    }
    for option in (option for option, is_unused in unused.items() if is_unused):
        raise InputError(f"has no use for {to}; remove it", option)
    if movement is not None and not 0 < movement < 1e4:
        raise InputError("must be a positive length in mm", "--movement")
    with located(file=str(case)):
        bricks = {"analysis.model": "brick"} if is_deck else {}
        specimen = load_case(case, parse_settings(settings) | bricks)
        if is_deck:
            library = _Library(out, "specimen.inp", system, to is Target.CALCULIX)
            typer.echo("\n".join(_save_deck(specimen, library, movement, reduced)))
            return
        files, lost = (_lira if to is Target.LIRA else _opensees)(_chosen(specimen, material))
        if to is Target.OPENSEES and not (material or specimen.mesh):
            from umat_bridge.opensees_section import section_files

            section, notes = section_files(specimen.composite)
            files, lost = files | section, [*lost, "\n  ".join(["The section:", *notes])]
    _save(out, files)
    typer.echo("\n".join(lost))


class _Library:
    """Finds the compiler and checks the folder at once, before any long work."""

    def __init__(self, out: Path, name: str, system: str | None, calculix: bool) -> None:
        from fe_confined.output.bundle import folder_for
        from umat_bridge.cards import CALCULIX_LIBRARY
        from umat_bridge.toolchain import toolchain_for

        self.tools, self.calculix = toolchain_for(system), calculix
        self._out, self._name, self._stem = out, name, CALCULIX_LIBRARY if calculix else "umat"
        folder_for(out, [name, self.tools.library_name(self._stem), self.tools.object_name])

    def build(self, cards: list["Card"]) -> dict[str, bytes]:
        from umat_bridge.library import build

        return build(cards, self.tools, self._stem)

    def save(self, text: str, built: dict[str, bytes]) -> None:
        _save(self._out, {self._name: text} | built)
        for note in self.tools.notes:
            typer.echo(f"warning: {note}", err=True)


def _chosen(case: "Case", names: list[str] | None) -> dict[str, "Law"]:
    chosen = [one_of(name, case.materials, "--material") for name in names or case.materials]
    return {name: case.materials[name] for name in chosen}


def _opensees(laws: dict[str, "Law"]) -> tuple[dict[str, Any], list[str]]:
    from umat_bridge.cards import plain_text
    from umat_bridge.opensees import opensees_command

    tcl, python, lost = ["# N, mm, MPa"], ["# N, mm, MPa", "import openseespy.opensees as ops"], []
    for tag, (name, law) in enumerate(laws.items(), 1):
        command = opensees_command(law)
        notes = [f"{plain_text(name)}: {law.name} as {command.kind}, tag {tag}.", *command.lost]
        tcl += ["", *(f"# {note}" for note in notes), command.tcl(tag)]
        python += ["", *(f"# {note}" for note in notes), command.python(tag)]
        lost.append("\n  ".join(notes))
    return {"materials.tcl": "\n".join([*tcl, ""]), "materials.py": "\n".join([*python, ""])}, lost


def _lira(laws: dict[str, "Law"]) -> tuple[dict[str, Any], list[str]]:
    from umat_bridge.lira import lira_table

    columns: dict[str, list[Any]] = {}
    lost = []
    for name, law in laws.items():
        table, notes = lira_table(law)
        for key, values in ({"material": [name] * len(table["strain"])} | table).items():
            columns.setdefault(key, []).extend(values)
        lost.append("\n  ".join([f"{name}: {law.name}.", *notes]))
    return {"lira.csv": columns, "lira.txt": "\n".join([*lost, ""])}, lost


def _save_deck(case: "Case", library: _Library, movement: float | None, reduced: bool) -> list[str]:
    from fe_confined.analyses.parts.rising import RisingLoad
    from umat_bridge.deck import Deck

    if not isinstance(case.load, RisingLoad):
        raise InputError(f'a deck takes a rising load, not "{case.load.kind}"', "load.kind")
    model = case.load.brick_analysis(case, []).model
    if model.second_order:
        raise InputError("cannot go into a deck; set it to false", "analysis.second_order")
    deck = Deck(
        title=case.title,
        points=model.mesh.points,
        bricks=model.mesh.bricks,
        solids=model.solids,
        steel=model.bars + model.ties,
        held=model.supports.pinned,
        top=model.supports.top,
        ball=model.supports.ball,
        movement=movement or 0.0,
        copies=model.copies,
        calculix=library.calculix,
        reduced=reduced,
        object_name=library.tools.object_name,
    )
    built = library.build(deck.cards)  # first, so that no analysis is spent if it fails
    if movement is None:  # as far as our own analysis goes
        result = case.run()
        if not result.steps:
            raise InputError(f"missing, and our own run gave none: {result.message}", "--movement")
        halves = 2 if case.load.mirrored else 1
        deck = replace(deck, movement=float(result.history["shortening_mm"].max()) / halves)
    library.save(deck.text(), built)
    return deck.notes


def _save(out: Path, files: dict[str, Any]) -> None:
    from fe_confined.output.bundle import save_bundle

    save_bundle(out, files)
    typer.echo(f"Wrote {', '.join(files)} in {out}.")
    for newer, others in _GO_WITH.items():
        for name in others if newer in files else ():
            if name not in files and (out / name).exists():
                typer.echo(f"warning: {name} is older, and may not fit the new files.", err=True)
