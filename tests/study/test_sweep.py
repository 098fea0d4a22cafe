"""A sweep equals single runs, and survives failures, crashes and kills."""

import csv
import json
import os
import signal
import subprocess
import sys
from contextlib import nullcontext
from itertools import product

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, HALF_COLUMN, command, cyclic, on_posix, run_quietly

import fe_confined
from fe_confined import InputError, sweep
from fe_confined.output.claims import claimed
from fe_confined.study import curves, plan, processes

SECTION = {"analysis.model": "section"}
FC = "materials.concrete.fc"


def single(changes, case=HALF_COLUMN):
    return run_quietly(fe_confined.load_case(case, changes)).peak_load_N


def rows_of(folder):
    with (folder / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def psutil():
    return pytest.importorskip("psutil", reason="needs the extra dask")


def workers_of(process):
    found = process.children(recursive=True)
    return [
        x for x in found if x.status() != "zombie" and "fe_confined.study.worker" in x.cmdline()
    ]


def test_the_command_equals_single_runs_and_gives_a_failure_its_row(tmp_path):
    out = tmp_path / "новая папка"
    varied = 'analysis.model=["section", "beam", "brick"]', 'section.width=["22 cm", 0.2]'
    done = command(
        *("sweep", HALF_COLUMN, "--out", out, "--set", "analysis.element_size=25"),
        *(part for setting in varied for part in ("--vary", setting)),
    )
    assert done.returncode == 0, done.stderr
    assert "3 converged, 3 failed" in done.stdout
    rows = rows_of(out)
    for row, model in zip(rows[::2], ("section", "beam", "brick"), strict=True):
        changes = {"analysis.element_size": 25, "analysis.model": model, "section.width": 220}
        assert (row["analysis.model"], row["section.width"]) == (model, "220")
        assert float(row["peak_load_N"]) == approx(single(changes), rel=1e-9)
    for row in rows[1::2]:
        assert (row["converged"], row["peak_load_N"]) == ("false", "")
        assert "looks like metres" in row["message"]
    assert all((out / name).stat().st_size > 5000 for name in ("sweep.png", "curves.png"))


@pytest.mark.slow
def test_a_sweep_with_no_good_run_says_so_in_its_exit_code(tmp_path):
    options = "--out", tmp_path, "--no-pictures", "--set", "analysis.element_size=50"
    done = command("sweep", HALF_COLUMN, *options, "--vary", "analysis.max_steps=[1]")
    assert (done.returncode, rows_of(tmp_path)[0]["stop_reason"]) == (3, "not_converged")
    done = command("sweep", HALF_COLUMN, *options, "--vary", "analysis.max_elements=[1]")
    assert done.returncode == 2
    assert "raise analysis.max_elements" in done.stderr


def test_a_table_crosses_with_lists_and_its_text_stays_text(tmp_path):
    names = "=1+1", "$x_{ б;@a"
    table = tmp_path / "образцы 1.csv"
    lines = ["+имя\tsection.width, cm\tpeak_load_N", f"{names[0]}\t22,5\t-5", f"{names[1]}\t\t6"]
    table.write_text("\r\n".join(lines), encoding="cp1251")
    result = sweep(
        HALF_COLUMN, {FC: np.array([30, 40])}, table=table, overrides=SECTION, out=tmp_path, jobs=1
    )
    changes = [{"section.width": x, FC: fc} for x, fc in product((225, 200), (30, 40))]
    assert result.column("section.width") == [225, 225, 200, 200]
    assert result.column("peak_load_N") == [single(SECTION | each) for each in changes]
    rows = rows_of(tmp_path)
    assert [row["'+имя"] for row in rows[::2]] == ["'=1+1", "$x_{ б;'@a"]
    assert rows[0]["peak_load_N (given)"] == "-5"
    assert tuple(x.get_text() for x in result.plot().axes[0].get_xticklabels()) == names
    assert len(list(tmp_path.glob("*.png"))) == 2  # as mathematics, the second name would fail


@pytest.mark.slow
def test_a_result_is_reused_only_while_all_its_inputs_stay(tmp_path, monkeypatch):
    case, history = tmp_path / "case.toml", tmp_path / "history.csv"
    text = (EXAMPLES / "cyclic_column.toml").read_text().split("peaks")[0]
    case.write_text(text + 'File = "history.csv"')
    history.write_text("4\n-4\n")

    def again():
        return sweep(case, {"load.axial": [1e6]}, out=tmp_path / "out", pictures=False)

    def is_reused():
        mark = plan.plan(case, {"load.axial": [1e6]}, None, {})[0].fingerprint
        return mark.encode() in (tmp_path / "out" / ".fe-confined-runs").read_bytes()

    first, second = again(), again()
    assert (first.reused, second.reused, second.rows) == (0, 1, first.rows)
    stamp = history.stat()
    history.write_text("8\n-8\n")
    os.utime(history, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert again().column("peak_load_N") == [single({"load.axial": 1e6}, case)]
    assert is_reused()
    with monkeypatch.context() as patch:
        patch.setattr(plan, "code_digest", lambda: "another version")
        assert again().column("stop_reason") == ["inputs_changed"]  # the worker's is the real one
    case.write_text(case.read_text().replace("fy = 450", "fy = 451"))
    assert not is_reused()


@pytest.mark.slow
@on_posix
@pytest.mark.parametrize("stop", [getattr(signal, "SIGKILL", None), signal.SIGINT])
def test_a_stopped_sweep_leaves_no_table_or_process_and_resumes(tmp_path, psutil, stop):
    strengths = [30 + i / 10 for i in range(60)]
    options = "--set", "analysis.model=section", "--set", "analysis.element_size=2"
    arguments = "sweep", HALF_COLUMN, "--out", tmp_path, "--vary", f"{FC}={strengths}", *options
    with subprocess.Popen(
        [sys.executable, "-m", "fe_confined", *arguments, "--jobs", "1"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "of 60 done" in line)
        assert len(workers_of(psutil.Process(process.pid))) == 1
        process.send_signal(stop)
        assert "Traceback" not in process.stderr.read()  # which ends when the worker does
    assert process.returncode == (130 if stop == signal.SIGINT else -stop)
    assert not (tmp_path / "results.csv").exists()
    journal = tmp_path / ".fe-confined-runs"
    journal.write_bytes(journal.read_bytes()[:-20])  # as if the disk had filled
    fixed = SECTION | {"analysis.element_size": 2}
    result = sweep(HALF_COLUMN, {FC: strengths}, overrides=fixed, out=tmp_path, pictures=False)
    assert 2 <= result.reused < 60
    assert result.column("peak_load_N")[::10] == [single(fixed | {FC: x}) for x in strengths[::10]]
    assert [float(row[FC]) for row in rows_of(tmp_path)] == strengths


def test_a_worker_reads_no_input_while_it_loads_a_library():
    """On Windows, loading scipy hangs while another thread waits on a piped input."""
    spy = """
import os, sys, types
from fe_confined.study import worker

def lines():
    global waiting
    for line in iter(source.readline, b""):
        waiting = False
        yield line
        waiting = True

def on_import(event, details):
    if event == "import" and details[0].startswith("scipy.sparse"):
        os.write(2, b"hangs" if waiting else b"loads")

source, waiting, sys.stdin = sys.stdin.buffer, True, types.SimpleNamespace(buffer=lines())
sys.addaudithook(on_import)
worker._serve()
"""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    run = plan.plan(HALF_COLUMN, {"analysis.element_size": [100]}, None, {})[0]
    with subprocess.Popen([sys.executable, "-c", spy], **pipes) as worker:
        worker.stdin.write(f"{run.fingerprint} {run.tables}\n".encode())
        worker.stdin.flush()
        assert b"peak_load_N" in next(line for line in worker.stdout if line.strip())
        assert b"loads" in worker.communicate()[1]


def test_a_worker_with_nobody_to_answer_ends_quietly():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "fe_confined.study.worker"], **pipes) as worker:
        worker.stdout.close()
        worker.stdin.write(b"mark {}\n")
        worker.stdin.flush()
        assert worker.stderr.read() == b""
    assert worker.returncode == 0


@on_posix
def test_a_crash_costs_one_row_which_is_not_kept(tmp_path, monkeypatch, psutil):
    take, taken = processes.Processes._take, []

    def killing_the_second(self):
        taken.append(take(self))
        if len(taken) == 2:
            assert psutil.Process(taken[1].pid).environ()["NUMBA_NUM_THREADS"] == "1"
            taken[1].kill()
        return taken[-1]

    monkeypatch.setattr(processes.Processes, "_take", killing_the_second)
    options = {"overrides": SECTION, "out": tmp_path, "jobs": 1, "pictures": False}
    result = sweep(HALF_COLUMN, {FC: [30, 35, 40]}, **options)
    assert result.column("stop_reason") == ["ultimate_strain", "crashed", "ultimate_strain"]
    assert "signal 9" in result.rows[1]["message"]
    assert len((tmp_path / ".fe-confined-runs").read_text().split('ultimate_strain", ')) == 3


@pytest.mark.parametrize("name", ["results.csv", "sweep.png", ".fe-confined-runs"])
def test_a_file_that_is_not_ours_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="was not written by fe-confined"):
        sweep(HALF_COLUMN, {FC: [30]}, out=tmp_path)
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vary": {"section.widht": [200, 300]}}, 'did you mean "width"'),
        ({"vary": {FC: 30}}, "needs a list"),
        ({"vary": {FC: []}}, "needs a list"),
        ({}, "nothing to vary"),
        ({"vary": {FC: [30]}, "jobs": 0}, "give 1 or more"),
    ],
)
def test_a_fault_of_the_whole_sweep_is_refused_before_anything_is_written(
    tmp_path, options, message
):
    with pytest.raises(InputError, match=message):
        sweep(HALF_COLUMN, out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


SCHEDULER = (
    "import asyncio, distributed\n"
    "async def serve():\n"
    "    async with distributed.Scheduler(host='127.0.0.1', port=0, dashboard=False,\n"
    "                                     dashboard_address='127.0.0.1:0') as server:\n"
    "        print(server.address, flush=True)\n"
    "        await server.finished()\n"
    "asyncio.run(serve())"
)


@pytest.mark.slow
def test_a_scheduler_without_the_package_gets_one_message(tmp_path):
    pytest.importorskip("distributed", reason="needs the extra dask")
    script = f"import sys\nsys.modules['fe_confined'] = None\n{SCHEDULER}"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], text=True, **pipes) as server:
        try:
            with pytest.raises(InputError, match="fe-confined is missing on the scheduler"):
                sweep(HALF_COLUMN, {FC: [30, 31]}, scheduler=server.stdout.readline().strip())
        finally:
            server.kill()


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_every_row_once(tmp_path, psutil):
    pytest.importorskip("distributed", reason="needs the extra dask")
    worker = SCHEDULER.replace("Scheduler(", "Worker(input(), nthreads=1, ")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    started = [
        subprocess.Popen([sys.executable, "-c", script], text=True, env=environment, **pipes)
        for script in (SCHEDULER, worker, worker)
    ]
    strengths, ended_at = [30 + i / 10 for i in range(60)], []

    def end_a_worker(done, total):
        if done >= 10 and not ended_at:
            assert workers_of(psutil.Process(started[1].pid))
            started[1].kill()
            ended_at.append(done)

    try:
        address = started[0].stdout.readline()
        for each in started[1:]:
            print(address, file=each.stdin, flush=True)
            assert "127.0.0.1" in each.stdout.readline()
        fixed = SECTION | {"analysis.element_size": 2}
        options = {"scheduler": address.strip(), "on_run": end_a_worker, "pictures": False}
        sweep(HALF_COLUMN, {FC: strengths}, overrides=fixed, out=tmp_path / "out", **options)
        assert not workers_of(psutil.Process(started[2].pid))
    finally:
        for each in started:
            each.kill()
            each.communicate()
    rows = rows_of(tmp_path / "out")
    assert ended_at == [10]
    assert [(float(row[FC]), row["converged"]) for row in rows] == [(x, "true") for x in strengths]
    loads = [float(row["peak_load_N"]) for row in rows]
    assert loads[::10] == approx([single(fixed | {FC: x}) for x in strengths[::10]], rel=1e-9)
    assert loads == sorted(set(loads))


def test_the_table_gives_a_bars_fu_in_mpa_too():
    found = sweep(EXAMPLES / "pushover.toml", {"materials.steel.fu": [95, "655 MPa"]}, jobs=1)
    assert found.column("materials.steel.fu") == approx([655, 655], rel=1e-4)  # 95 ksi


def test_a_refused_run_and_a_varied_table_are_in_newtons_and_millimetres_too():
    """The example is in kips and inches."""
    case, kip = EXAMPLES / "pushover.toml", 4448.2216
    found = sweep(case, {"load.axial": [900, 20000, "90 MN"]}, jobs=1)
    assert found.column("converged") == [True, False, False]
    assert found.column("load.axial") == approx([900 * kip, 20000 * kip, 9e7])
    ties = {"material": "steel", "diameter": 0.5, "spacing": 4}
    (used,) = sweep(case, {"section.ties": [ties]}, jobs=1).column("section.ties")
    assert used == {"material": "steel", "diameter": 12.7, "spacing": 101.6}


@on_posix
def test_a_sweep_into_a_folder_in_use_is_refused(tmp_path):
    with claimed(tmp_path), pytest.raises(fe_confined.InputError, match="in use by another run"):
        fe_confined.sweep(HALF_COLUMN, {FC: [30]}, overrides=SECTION, out=tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("key", "law", "keys"),
    [
        ("core", "karpenko", {"fc": 35}),
        ("core", "mander", {"fc": 35, "unloading": {"rule": "karsan"}}),
        ("cover", "B30", {}),
        ("steel", "A500", {}),
    ],
)
def test_a_law_as_an_object_gives_its_single_run_in_any_units(key, law, keys):
    case, changes = (
        EXAMPLES / "pushover.toml",
        {f"materials.{key}": fe_confined.material(law, **keys)},
    )
    alone = run_quietly(fe_confined.load_case(case, changes))
    (run,) = plan.plan(case, {name: [x] for name, x in changes.items()}, None, {})
    assert run_quietly(fe_confined.Case(**json.loads(run.tables))).inputs == alone.inputs


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("section.width,splice_length\n400,200", "write column.splice_length"),
        ("section.width,fu (MPa)\n400,500", "write materials.steel.fu"),
        ("name;load.peaks\nA;[7,5, -7,5]", "decimal points"),
        ('name,load.peaks,record of 1990\nA,"[20, -20]",yes', None),
    ],
)
def test_a_table_that_may_not_mean_what_it_says_is_warned_of(tmp_path, text, words):
    (table := tmp_path / "table.csv").write_text(text)
    with pytest.warns(fe_confined.ModelWarning, match=words) if words else nullcontext():
        assert plan.plan(EXAMPLES / "cyclic_column.toml", {}, table, {})


@pytest.mark.parametrize("load", [{"peaks": [24, -24] * 60}, {"path": [[20, 0], [-40, 0], [0, 0]]}])
def test_the_curve_that_a_sweep_keeps_has_the_work_of_its_run(load):
    result = run_quietly(cyclic(load={"kind": "cyclic", "axial": 1e6} | load))
    points = np.column_stack([result.history[x] for x in curves.axes_of(result)])
    moved, force = curves.thinned(points, result.peak_step - 1).T
    assert np.trapezoid(force, moved) == approx(result.history["work_Nmm"][-1], rel=0.05)


@pytest.mark.parametrize("name", ["cyclic_column", "pushover", "filled_tube", "wrapped_column"])
def test_a_sweep_takes_the_laws_of_its_own_case_with_what_confines_them(name):
    case = fe_confined.load_case(path := EXAMPLES / f"{name}.toml")
    (run,) = plan.plan(path, {"materials": [case.materials]}, None, {})
    again = fe_confined.Case(**json.loads(run.tables))
    alone = fe_confined.load_case(path, {"materials": case.materials})
    assert run_quietly(again).peak_load_N == approx(run_quietly(alone).peak_load_N)
