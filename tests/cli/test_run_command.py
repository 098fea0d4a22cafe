"""`fe-confined run`, as a user meets it."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from PIL import Image
from pytest import approx
from support import HALF_COLUMN, command, on_posix, require

from fe_confined import InputError, load_result
from fe_confined.output.claims import claimed

COARSE = "--set", "analysis.element_size=25"


def quick_run(out, *more, **options):
    return command("run", HALF_COLUMN, "--out", out, *COARSE, "--no-pictures", *more, **options)


def summary_of(folder):
    """The summary, after checking that the history and the series agree with it."""
    summary = json.loads((folder / "summary.json").read_text())
    with (folder / "history.csv").open() as file:
        loads = [float(row["load_N"]) for row in csv.DictReader(file)]
    listed = [
        entry.get("file") for entry in ElementTree.parse(folder / "column.pvd").iter("DataSet")
    ]
    assert listed == sorted(file.name for file in folder.glob("*.vtu"))
    assert len(loads) == len(listed) == summary["steps"]
    assert max(loads, default=0) == approx(summary["peak_load_N"])
    return summary


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    out = tmp_path_factory.mktemp("run") / "новая папка"
    done = command("run", HALF_COLUMN, "--out", out, *COARSE, "--set", "title='50% $x_{ <b>'")
    assert done.returncode == 0, done.stderr
    assert "Peak load" in done.stdout
    assert "step 3" in done.stderr
    return out


def test_the_summary_holds_the_result_and_the_resolved_inputs(finished):
    summary = summary_of(finished)
    assert (summary["converged"], summary["stop_reason"]) == (True, "ultimate_strain")
    assert (summary["elements"], summary["dofs"]) == (8 * 8 * 20, 3 * 9 * 9 * 21)
    assert summary["format_version"] == 1
    assert summary["inputs"]["materials"]["steel"]["E"] == 200000


def test_the_fields_are_consistent(finished):
    mesh = meshio.read(sorted(finished.glob("*.vtu"))[-1])
    assert [(block.type, len(block)) for block in mesh.cells] == [
        ("hexahedron", 1280),
        ("line", 80),
    ]
    bricks = {name: values[0] for name, values in mesh.cell_data.items()}
    for name in ("stress", "strain"):
        tensors = bricks[name][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]].astype(float)
        expected = np.linalg.eigvalsh(tensors)[:, ::-1]
        assert abs(bricks[f"principal_{name}"] - expected).max() < 1e-5 * abs(expected).max()
    x, y, _ = mesh.points[mesh.cells[0].data].mean(axis=1).T
    assert (bricks["state"][(x > 80) & (y > 80)] == 2).all()  # crushed under the load
    assert (bricks["state"][(x < -80) & (y < -80)] == 1).all()  # cracked opposite
    assert mesh.cell_data["stress"][1][:, 2].min() == approx(-500)


def test_the_pictures_are_drawn(finished):
    warnings = summary_of(finished)["warnings"]
    require(not any("draw stress_3d.png:" in text for text in warnings), "EGL, OSMesa or a display")
    for name in ("load_curve", "section", "stress_3d"):
        pixels = np.asarray(Image.open(finished / f"{name}.png").convert("RGB"), int)
        assert (pixels[..., 2] - pixels[..., 0] > 60).sum() > 300  # compression is blue


def test_paraview_opens_the_series(finished, tmp_path):
    require(shutil.which("pvbatch") and shutil.which("xvfb-run"), "pvbatch and xvfb-run")
    shutil.copytree(finished, tmp_path / "run")
    (tmp_path / "read.py").write_text(
        "from paraview.simple import *\n"
        "series = PVDReader(FileName='run/column.pvd')\n"
        "series.UpdatePipeline(series.TimestepValues[-1])\n"
        "print('FOUND', len(series.TimestepValues), series.CellData['stress'].GetRange(2)[0],\n"
        "      series.PointData['displacement'].GetRange(2)[0])\n"
    )
    # ParaView has a Python of its own, which must not find ours.
    environment = {"PATH": os.defpath, "HOME": str(tmp_path)}
    arguments = [shutil.which("xvfb-run"), "-a", shutil.which("pvbatch"), "read.py"]
    done = subprocess.run(
        arguments, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120
    )
    steps, stress, displacement = map(float, done.stdout.split("FOUND")[1].split()[:3])
    last = meshio.read(sorted(finished.glob("*.vtu"))[-1])
    assert steps == summary_of(finished)["steps"]
    assert stress == approx(-500)  # the yielded bar
    assert displacement == approx(last.point_data["displacement"][:, 2].min())


@pytest.mark.parametrize(
    ("setting", "named"),
    [
        ("materials.concrete.fcc=36", "materials.concrete.fcc"),
        ("section.bars.0.at=[[120, 0]]", "section.bars[0].at"),
        ("materials.concrete.fc=nan", "materials.concrete.fc"),
        ("materials.concrete.fc=36e6", "materials.concrete.fc"),
        ("analysis.element_size=1", "analysis.element_size"),
        ("load.eccentricity=[1,", "load.eccentricity"),
    ],
)
def test_bad_input_exits_2_in_one_line_and_spares_earlier_results(finished, setting, named):
    before = summary_of(finished)
    done = quick_run(finished, "--set", setting)
    assert done.returncode == 2
    assert done.stderr.startswith(f"error: {HALF_COLUMN}: {named}: ")
    assert done.stderr.count("\n") == 1
    assert summary_of(finished) == before


def test_no_convergence_exits_3_and_a_rerun_leaves_nothing_stale(finished, tmp_path):
    out = shutil.copytree(finished, tmp_path / "copy")
    (out / "notes.txt").write_text("mine")
    done = quick_run(out, "--set", "analysis.max_steps=2")
    assert done.returncode == 3
    assert "Step 3" in done.stderr
    summary = summary_of(out)
    assert (summary["converged"], summary["steps"]) == (False, 2)
    assert not list(out.glob("*.png"))
    assert (out / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["history.csv", "column_0099.vtu", "section.png"])
@pytest.mark.parametrize("earlier_run", [False, True])
def test_a_file_that_is_not_ours_is_never_replaced(finished, tmp_path, name, earlier_run):
    if earlier_run:
        shutil.copytree(finished, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text("mine")
    done = quick_run(tmp_path)
    assert done.returncode == 2
    assert name in done.stderr
    assert (tmp_path / name).read_text() == "mine"


@on_posix
def test_ctrl_c_keeps_the_converged_steps(tmp_path):
    arguments = [sys.executable, "-m", "fe_confined", "run", HALF_COLUMN, "--out", tmp_path]
    with subprocess.Popen(
        [*arguments, "--no-pictures"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "step 2" in line)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    summary = summary_of(tmp_path)
    assert process.returncode == 130
    assert (summary["converged"], summary["stop_reason"]) == (False, "interrupted")
    assert summary["steps"] >= 2


@pytest.mark.slow
def test_a_renderer_that_crashes_costs_only_its_picture(tmp_path):
    package = tmp_path / "broken" / "pyvista"
    package.mkdir(parents=True)
    (package / "__init__.py").write_text("import os\nos.abort()\n")
    out, environment = tmp_path / "out", os.environ | {"PYTHONPATH": str(package.parent)}
    done = command("run", HALF_COLUMN, "--out", out, *COARSE, env=environment)
    assert done.returncode == 0
    assert "Could not draw" in done.stderr
    assert "stress_3d.png" in summary_of(out)["warnings"][0]


@pytest.mark.parametrize("words", [["--help"], ["run", "--help"]])
def test_a_flag_shows_no_type_in_the_help(words):
    shown = command(*words).stdout
    assert "--help" in shown and "bool" not in shown.lower()


@on_posix
def test_a_second_run_into_a_folder_in_use_is_refused_and_changes_nothing(tmp_path):
    assert quick_run(tmp_path).returncode == 0
    before = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    with claimed(tmp_path):
        second = quick_run(tmp_path, "--set", "materials.concrete.fc=40")
        with pytest.raises(InputError, match="in use by another run"):
            load_result(tmp_path).save(tmp_path, pictures=False)
    assert second.returncode == 2
    assert "in use by another run" in second.stderr
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before
    load_result(tmp_path).save(tmp_path, pictures=False)
