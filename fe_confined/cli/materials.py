"""`fe-confined laws`, `curve`, `compare` and `fit`."""

import math
import re
import warnings
from contextlib import nullcontext
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fe_confined.cli.options import Settings, Varied, parse_setting, parse_settings, parse_varied
from fe_confined.errors import InputError, ModelWarning, located
from fe_confined.inputs.limits import CURVES
from fe_confined.inputs.spelling import one_of

if TYPE_CHECKING:
    from fe_confined.materials.law import Law

Out = Annotated[Path, typer.Option(help="The folder for the table and the plot.", metavar="DIR")]
OptionalOut = Annotated[
    Path | None, typer.Option(help="A folder for tables and a plot.", metavar="DIR")
]
Material = Annotated[str | None, typer.Option(help="Which of the case's materials to take.")]
_SOURCE = "A law, a class such as B25, or a case file."


def laws(name: Annotated[str | None, typer.Argument(help="Show only this law.")] = None) -> None:
    """List the laws with their parameters, units, range and source."""
    from fe_confined.lab import catalogue

    typer.echo("\n\n".join(map(str, catalogue.laws(name))))


def curve(
    source: Annotated[str, typer.Argument(help=_SOURCE)],
    out: Out,
    material: Material = None,
    path: Annotated[
        str | None, typer.Option(help="Strains to pass through: -0.003,0,-0.006.")
    ] = None,
    steps: Annotated[int, typer.Option(help="Steps from each strain to the next.")] = 200,
    settings: Settings = None,
) -> None:
    """Drive a material along a strain path, tension-positive."""
    from fe_confined.lab import curves

    strains = parse_setting(f"path=[{path.strip(' []')}]")[1] if path is not None else None
    curves.curve(_law(source, material, parse_settings(settings)), strains, steps).save(out)
    typer.echo(f"Wrote curve.csv and curve.png in {out}.")


def compare(
    sources: Annotated[list[str], typer.Argument(help=_SOURCE)],
    out: OptionalOut = None,
    material: Material = None,
    vary: Varied = None,
    settings: Settings = None,
) -> None:
    """Overlay laws or tie layouts, with their peak, peak strain and ductility."""
    from fe_confined.lab import comparison

    fixed, varied = parse_settings(settings), parse_varied(vary)
    count = len(sources) * math.prod(map(len, varied.values()))
    CURVES.check(count, "give fewer values", "--vary")
    chosen = {}
    for source, *values in product(sources, *varied.values()):
        changes = dict(zip(varied, values, strict=True))
        parts = [source] * (len(sources) > 1 or not varied)
        parts += [
            v if isinstance(v, str) else f"{k.split('.')[-1]} {v}" for k, v in changes.items()
        ]
        chosen[", ".join(parts)] = _law(source, material, fixed | changes)
    result = comparison.compare(chosen)
    if out:
        result.save(out)
    typer.echo(result)


def fit(
    law: Annotated[str, typer.Argument(help="The law to fit, or a case file.")],
    data: Annotated[
        Path | None,
        typer.Argument(help="A table of strain and stress, or a case's test.", metavar="DATA.csv"),
    ] = None,
    out: OptionalOut = None,
    free: Annotated[list[str] | None, typer.Option(help="A key to fit. Repeatable.")] = None,
    settings: Settings = None,
) -> None:
    """Find a law's parameters from a measured curve, or keys of a case from its test."""
    from fe_confined.inputs.columns import read_curve
    from fe_confined.inputs.toml_files import with_overrides
    from fe_confined.lab import fitting

    keys = [key.strip() for item in free or () for key in item.split(",")]
    if _names_a_file(law):
        record = {"load.record": str(data.absolute())} if data else {}
        _fit_case(law, parse_settings(settings) | record, keys, out)
        return
    if data is None:
        raise InputError("missing; give a table of strain and stress after the law", "DATA.csv")
    given = with_overrides({}, parse_settings(settings))
    for key in given.keys() & {"law", "free"}:
        raise InputError("is not a parameter of a law; remove it", key)
    result = fitting.fit(law, *read_curve(data), free=keys, **given)
    if out:
        result.save(out)
    typer.echo(result)


def _fit_case(path: str, settings: dict[str, Any], keys: list[str], out: Path | None) -> None:
    from fe_confined.analyses.base import kind_of
    from fe_confined.front.case import load_case
    from fe_confined.front.result import table_names
    from fe_confined.lab.case_fitting import fit_case
    from fe_confined.output.claims import claimed
    from fe_confined.output.writer import Writer

    case = load_case(path, settings)
    with claimed(out) if out else nullcontext():
        if out:  # a folder that cannot take the result is refused before the long search
            Writer(out, None, table_names(type(kind_of(case))))
        with located(file=path):
            result = fit_case(case, keys)
    for key, value in result.details["fitted"].items():
        typer.echo(f"{key} = {value:.4g}  # fitted, in N, mm and MPa")
    if out:
        result.save(out)
    typer.echo(result.headline)


def _names_a_file(source: str) -> bool:
    is_class = re.fullmatch(r"[^\W\d_]\s?\d+[./]\d+", source) and not Path(source).exists()
    return not is_class and any(mark in source for mark in "./\\")  # such as C30/37 or B12.5


def _law(source: str, material: str | None, settings: dict[str, Any]) -> "Law":
    from fe_confined.front.case import load_case
    from fe_confined.inputs.toml_files import with_overrides
    from fe_confined.materials.registry import law_from

    if not _names_a_file(source):
        if material:
            raise InputError(f"picks from a case file, and {source} is not one", "--material")
        return law_from(with_overrides({"law": source}, settings))
    case = load_case(source, settings)
    with located(file=source):
        parts = [x.section for x in case.section.parts] if case.section else []
        cores = [x.core for x in parts if x.core]
        usual = (cores or [x.material for x in parts] or list(case.materials))[0]
        name = one_of(material or usual, case.materials, "--material")
    law = case.materials[name]
    if law.feels_pressure and case.section and case.section.ties:
        text = f"{law.name}: ties confine it only in bricks, so this is its unconfined curve."
        warnings.warn(text, ModelWarning, stacklevel=1)
    return law
