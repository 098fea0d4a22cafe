"""Windows, imitated: a file that another program holds can be neither replaced nor removed."""

import math
import subprocess
import sys
from pathlib import Path

import pytest
from support import HALF_COLUMN, half_column

from fe_confined import ModelWarning, children, load_result, sweep
from fe_confined.output import held_files
from fe_confined.output.writer import Writer


@pytest.fixture
def held(monkeypatch):
    """For each name, how many more tries to change it fail."""
    tries = {}

    def guard(method, target_of):
        usual = getattr(Path, method)

        def guarded(self, *given, **options):
            target = target_of(self, *given)
            if target and target.exists() and tries.get(target.name, 0) > 0:
                tries[target.name] -= 1
                raise PermissionError(13, "The process cannot access the file", str(target))
            return usual(self, *given, **options)

        monkeypatch.setattr(Path, method, guarded)

    guard("replace", lambda _, target: target)
    guard("unlink", lambda self, *_: self)
    guard("open", lambda self, mode="r", *_: self if "a" in mode else None)
    monkeypatch.setattr(held_files.time, "sleep", lambda _: None)
    return tries


def run(folder, on_step=lambda result: None, **changes):
    writer = Writer(folder, None, ())
    result = half_column(25, **changes).run(lambda x, _: (writer.add_steps(x), on_step(x)))
    writer.add_steps(result)
    writer.finish(result, result.describe())
    return result


@pytest.mark.slow
@pytest.mark.parametrize("name", ["history.csv", "summary.json", "column.pvd", ".fe-confined"])
@pytest.mark.parametrize("tries", [3, 12])
def test_a_file_that_is_held_for_a_while_costs_nothing(tmp_path, held, name, tries):
    result = run(tmp_path, lambda x: held.update({name: tries} if x.steps == 2 else {}))
    assert held[name] == 0
    assert not result.warnings
    assert load_result(tmp_path).frame_steps == result.frame_steps
    assert not [*tmp_path.glob("*.new.*"), *tmp_path.glob("*.part")]
    assert run(tmp_path).converged  # so the ledger knows every file


def test_a_file_that_stays_open_in_excel_gets_a_spare(tmp_path, held):
    run(tmp_path, load__axial=2e5)
    held["history.csv"] = math.inf
    result = run(tmp_path)
    assert "See history.new.csv" in result.warnings[-1]
    assert load_result(tmp_path).peak_load_N == pytest.approx(result.peak_load_N)
    held.clear()
    assert not run(tmp_path).warnings
    assert not list(tmp_path.glob("*.new.*"))


def test_a_sweep_outlasts_a_held_journal_and_table(tmp_path, held):
    def again(values, **more):
        options = {"overrides": {"analysis.model": "section"}, "pictures": False}
        return sweep(HALF_COLUMN, {"materials.concrete.fc": values}, out=tmp_path, **options | more)

    again([30])
    held.update({"results.csv": math.inf, ".fe-confined-runs": 9})
    with pytest.warns(ModelWarning, match=r"results\.new\.csv"):
        again([30, 31, 32, 33])
    assert len((tmp_path / "results.new.csv").read_text().splitlines()) == 5
    held.clear()
    assert again([30, 31, 32, 33]).reused == 4


def test_on_windows_a_child_gets_a_group_that_ctrl_c_does_not_reach(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", lambda _, **options: options)
    monkeypatch.setattr(sys, "platform", "win32")
    assert children.start_module("any", {})["creationflags"] == 0x200  # CREATE_NEW_PROCESS_GROUP
