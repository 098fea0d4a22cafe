"""report.html, in a real browser, and the commands that come before a run."""

import html
import json
import os
import pickle
import re
import shutil
import subprocess
import tomllib
from xml.etree import ElementTree

import jsonschema
import pytest
from support import EXAMPLES, command, require, run_quietly

from fe_confined import load_case
from fe_confined.front.schema import schema_text

NASTY = """</title><script>document.write('RAN' + 'HERE')</script><b>$\\frac{$ & "Колонна" ]]>"""
TOMLS = sorted(EXAMPLES.glob("*.toml"))


def test_the_report_stands_alone_and_keeps_text_as_text(tmp_path):
    steel = {"law": "prandtl", "fy": 400}
    changes = {"title": NASTY, "materials.<i>x": steel, "column.length": 200, "load.axial": 3e6}
    result = run_quietly(
        load_case(EXAMPLES / "confined_square.toml", changes | {"analysis.element_size": 60})
    )
    pickle.loads(pickle.dumps(result)).save(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)', page))
    assert page.count("<img") == len(list(tmp_path.glob("*.png"))) >= 3
    assert re.search(r'class="default"><th>materials.concrete.E</th><td>30588', page)
    assert "<tr><th>materials.concrete.fc</th><td>30</td>" in page
    assert all(html.escape(text) in page for text in result.warnings[:2])
    assert "Papanikolaou" in page
    ElementTree.parse(tmp_path / "column.pvd")

    require(shutil.which("chromium"), "chromium")
    quiet = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags = [
        *quiet.split(),
        "disable-component-update",
        "disable-sync",
        f"user-data-dir={tmp_path}/own",
    ]
    flags += ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    browser = [
        "chromium",
        *(f"--{x}" for x in flags),
        "--dump-dom",
        (tmp_path / "report.html").as_uri(),
    ]
    shown = subprocess.run(browser, capture_output=True, encoding="utf-8", timeout=120).stdout
    assert html.unescape(re.search(r"<h1>([^<]*)</h1>", shown)[1]) == NASTY
    assert not re.search("RANHERE|<script|<b>|<i>", shown)
    assert shown.count("<circle") == 8


def test_a_run_that_did_not_finish_says_so_first(tmp_path):
    changes = {"analysis.element_size": 50, "analysis.max_steps": 2}
    run_quietly(load_case(EXAMPLES / "half_column.toml", changes)).save(tmp_path, pictures=False)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Not finished" in page
    assert "Peak load" not in page


def test_example_lists_writes_and_never_overwrites(tmp_path):
    listed = [line.split()[0] for line in command("example").stdout.splitlines()]
    assert listed == [file.stem for file in TOMLS]
    assert command("example", "Half_Column", cwd=tmp_path).returncode == 0
    assert (tmp_path / "half_column.toml").read_text() == (
        EXAMPLES / "half_column.toml"
    ).read_text()
    (tmp_path / "half_column.toml").write_text("mine")
    assert command("example", "half_column", cwd=tmp_path).returncode == 2
    assert (tmp_path / "half_column.toml").read_text() == "mine"
    assert 'did you mean "stamp"' in command("example", "stamps").stderr


@pytest.mark.slow
def test_check_counts_draws_and_refuses_what_a_run_would(tmp_path):
    done = command("check", EXAMPLES / "half_column.toml", cwd=tmp_path)
    assert "20,000 bricks and 67,473 unknowns" in done.stdout  # 21 x 21 x 51 nodes
    drawing = ElementTree.parse(tmp_path / "results" / "half_column" / "drawing.svg")
    assert len(drawing.findall("{*}circle")) == 4
    missing = 'load={kind="cyclic", axial=1e5, file="none.csv"}'
    for name, setting in (("half_column", "analysis.element_size=1"), ("cyclic_column", missing)):
        assert (
            command("check", EXAMPLES / f"{name}.toml", "--set", setting, cwd=tmp_path).returncode
            == 2
        )


@pytest.mark.slow
@pytest.mark.parametrize("file", TOMLS, ids=lambda file: file.stem)
def test_every_example_runs_and_fits_the_schema(file, tmp_path):
    jsonschema.validate(tomllib.loads(file.read_text(encoding="utf-8")), json.loads(schema_text()))
    case = load_case(file)
    if case.analysis.model == "brick":  # coarsely, and only just past the peak
        coarse = {"element_size": 2 * case.analysis.element_size, "stop_at_load_ratio": 0.99}
        case = load_case(file, {f"analysis.{key}": value for key, value in coarse.items()})
    result = run_quietly(case)
    assert result.converged
    assert result.describe().drawing.rings


def test_the_shipped_schema_is_current_and_catches_slips():
    assert command("schema").stdout == schema_text(), "run python -m fe_confined.front.schema"
    case = tomllib.loads((EXAMPLES / "tied_column.toml").read_text())
    for table, key, value in (
        ("section", "widht", 1),
        ("analysis", "model", "bricks"),
        ("load", "angle", 0),
    ):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(
                case | {table: case[table] | {key: value}}, json.loads(schema_text())
            )
