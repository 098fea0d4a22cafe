"""A push in bricks that is killed goes on where it was. Each is set beside one that ran through."""

import shutil
import signal
import subprocess
import sys

import pytest
from pytest import approx
from support import EXAMPLES, command, on_posix
from typer.testing import CliRunner

from fe_confined import load_result
from fe_confined.cli.main import app

CHECKPOINT = "unfinished_push.npz"
PUSH = (
    *("run", EXAMPLES / "shear_failure.toml", "--no-pictures"),
    *("--set", 'analysis={model="brick", element_size=150}'),
    *(
        "--set",
        'load={kind="cyclic", axial=6e5, peaks=[8, -8, 12, -12, 12, -12, 14, -14, 14, -14]}',
    ),
)


def stopped(out, by, at):
    with subprocess.Popen(
        [sys.executable, "-m", "fe_confined", *PUSH, "--out", out],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if f"step {at}:" in line)
        process.send_signal(by)
        said = process.stderr.read()
    assert (out / CHECKPOINT).exists()
    return said


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    out = tmp_path_factory.mktemp("whole")
    assert command(*PUSH, "--out", out).returncode == 0
    return load_result(out)


@pytest.fixture(scope="module")
def interrupted(tmp_path_factory):
    """It has cracked and turned back by then."""
    out = tmp_path_factory.mktemp("interrupted")
    assert "The same command goes on" in stopped(out, signal.SIGINT, at=15)
    return out


def check_it_goes_on(out, whole):
    done = command(*PUSH, "--out", out)
    assert done.returncode == 0 and "Going on from step" in done.stderr
    assert "step 1:" not in done.stderr and not (out / CHECKPOINT).exists()
    result = load_result(out)
    assert result.frame_steps == whole.frame_steps
    assert len(list(out.glob("*.vtu"))) == len(whole.frames)
    assert result.details["first_steps"] == whole.details["first_steps"]
    for name in "displacement_mm", "load_N", "work_Nmm":
        expected = whole.history[name]
        assert result.history[name] == approx(expected, abs=0.01 * abs(expected).max())


@pytest.mark.slow
@on_posix
def test_it_goes_on_after_ctrl_c(interrupted, whole, tmp_path):
    check_it_goes_on(shutil.copytree(interrupted, tmp_path / "copy"), whole)


@pytest.mark.slow
@on_posix
def test_it_goes_on_after_its_steps_so_far_were_saved_again(interrupted, whole, tmp_path):
    out = shutil.copytree(interrupted, tmp_path / "copy")
    load_result(out).save(out, pictures=False)
    check_it_goes_on(out, whole)


@on_posix
def test_it_goes_on_after_a_kill(whole, tmp_path):
    stopped(tmp_path, signal.SIGKILL, at=5)
    check_it_goes_on(tmp_path, whole)


def test_it_goes_on_after_a_kill_while_the_report_is_made(whole, tmp_path, monkeypatch):
    monkeypatch.setattr("fe_confined.output.writer.report_text", lambda *_: sys.exit(9))
    assert CliRunner().invoke(app, [*map(str, PUSH), "--out", str(tmp_path)]).exit_code == 9
    done = command(*PUSH, "--out", tmp_path)
    assert "Going on from step" in done.stderr and not (tmp_path / CHECKPOINT).exists()
    assert load_result(tmp_path).frame_steps == whole.frame_steps


@pytest.mark.slow
@on_posix
@pytest.mark.parametrize("change", ["the case", "the files"])
def test_it_starts_anew_after_a_change(interrupted, tmp_path, change):
    out, more = shutil.copytree(interrupted, tmp_path / "copy"), ("--set", "load.axial=5e5")
    if change == "the files":
        more = ()
        (out / "column_0001.vtu").unlink()
    done = command(*PUSH, *more, "--out", out)
    assert done.returncode == 0 and "step 1:" in done.stderr and "Going on" not in done.stderr
