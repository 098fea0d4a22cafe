"""report.html: one page that needs no other file and runs no script."""

import base64
import html
import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup

from fe_confined.inputs.unit_systems import OWN, SYSTEMS
from fe_confined.output.drawing import drawing_svg
from fe_confined.output.tables import flattened, summary_of
from fe_confined.results.description import Description
from fe_confined.results.record import Record

_CAPTIONS = {
    "load_curve.png": "The curve",
    "section.png": "The axial stress in the critical section",
    "stress_3d.png": "The axial stress in 3D",
    "cracks.png": "The cracks",
    "cracks.gif": "The cracks as they grow",
    "confinement.png": "The confining pressure",
}
_SHOWN_ELSEWHERE = (
    "format_version",
    "version",
    "title",
    "converged",
    "message",
    "warnings",
    "inputs",
)
_LONGEST_VALUE, _MOST_ROWS = 400, 200


@cache
def _template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters["shown"] = _shown
    return environment.from_string(Path(__file__).with_name("report.html").read_text("utf-8"))


def report_text(
    result: Record, description: Description | None, pictures: Mapping[str, bytes]
) -> str:
    summary = summary_of(result)
    drawing = description and description.drawing
    system = SYSTEMS[result.inputs.get("display_units", "N-mm")]

    def converted(table: Mapping[str, Any]) -> dict[str, Any]:
        return dict(system.converted(*item) for item in table.items())

    tables = {name: converted(table) for name, table in result.tables.items()}
    figures = flattened({key: x for key, x in summary.items() if key not in _SHOWN_ELSEWHERE})
    if system is not OWN:
        del figures["peak_load_tf"]
    return _template().render(
        result=result,
        version=summary["version"],
        figures=converted(figures),
        units=system,
        description=description,
        drawing=Markup(drawing_svg(drawing, system.length)) if drawing else None,
        pictures={
            _CAPTIONS[name]: f"image/{name[-3:]};base64,{base64.b64encode(content).decode()}"
            for name, content in pictures.items()
        },
        tables={name: (list(x), list(zip(*x.values(), strict=True))) for name, x in tables.items()},
        most_rows=_MOST_ROWS,
    )


def defaults_in(report: str) -> set[str]:
    """The keys that a report marks as defaults. The summary does not tell them from the others."""
    return set(map(html.unescape, re.findall(r'<tr class="default"><th>(.*?)</th>', report)))


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        text = f"[{', '.join(map(_shown, value))}]"
        return (
            text
            if len(text) <= _LONGEST_VALUE
            else f"{text[:_LONGEST_VALUE]}… ({len(value)} items)"
        )
    if isinstance(value, float):
        return f"{value + 0:.7g}"
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)
