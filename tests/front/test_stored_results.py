"""`load_result`, and the marks on a curve."""

import json

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, cyclic, half_column, run_quietly

from fe_confined import InputError, load_case, load_result

TIES = {"column.length": 300, "analysis.element_size": 50, "load.axial": 1e6}
CASES = {
    "bricks": lambda: half_column(50),
    "explicit ties": lambda: load_case(EXAMPLES / "confined_spiral.toml", TIES),
    "cyclic": lambda: cyclic(load__peaks=[16, -16]),
    "blocks": lambda: half_column(analysis={"model": "section", "method": "limit_equilibrium"}),
}


@pytest.mark.parametrize("name", CASES)
def test_a_saved_run_comes_back_whole(name, tmp_path):
    first = run_quietly(CASES[name]())
    first.save(tmp_path, pictures=False)
    back = load_result(tmp_path)
    assert (back.headline, back.warnings, back.inputs) == (
        first.headline,
        first.warnings,
        first.inputs,
    )
    assert back.details == json.loads(json.dumps(first.details))
    for table, values in ({"": first.history} | first.tables).items():
        for key, column in values.items():
            assert back.tables.get(table, back.history)[key] == approx(column, rel=1e-9)
    assert len(back.plot().axes) == len(first.plot().axes)
    if first.make_fields:
        assert back.frame_steps == first.frame_steps
        for key in "bricks", "bar_segments", "tie_segments", "bar_diameters", "layers":
            assert np.array_equal(getattr(back.grid, key), getattr(first.grid, key))
        for key, values in first.frames[-1].cells.items():
            assert np.array_equal(back.frames[-1].cells[key], values)


@pytest.mark.parametrize(
    ("file", "spoil", "words"),
    [
        ("summary.json", lambda text: text[:200], "not valid JSON"),
        ("summary.json", lambda text: "[]", "not the summary"),
        ("summary.json", lambda text: text.replace(": 1,", ": 2,", 1), "newer"),
        ("history.csv", lambda text: text[: len(text) // 2], "restore it"),
        ("history.csv", lambda text: text.replace("load_N", "load_kN"), "peak load"),
    ],
)
def test_a_damaged_folder_is_refused(tmp_path, file, spoil, words):
    half_column(analysis__model="section").run().save(tmp_path, pictures=False)
    (tmp_path / file).write_text(spoil((tmp_path / file).read_text()))
    with pytest.raises(InputError, match=words):
        load_result(tmp_path)


@pytest.mark.parametrize("model", ["section", "beam", "brick"])
def test_the_curve_marks_the_steps_that_crack_yield_and_spall(model):
    changes = {"analysis.model": model, "load.eccentricity": [0, 200], "materials.cover.ft": 1.5}
    result = run_quietly(
        load_case(EXAMPLES / "tied_column.toml", changes | {"analysis.element_size": 50})
    )
    steps, history = result.details["first_steps"], result.history
    assert steps["cracking"] < steps["first_yield"] <= steps["spalling"]
    if model == "brick":
        stress = np.maximum(history["max_bar_stress_MPa"], -history["min_bar_stress_MPa"])
        fy = result.inputs["materials"]["steel"]["fy"]
        assert stress[steps["first_yield"] - 2] < 0.999 * fy <= stress[steps["first_yield"] - 1]
    labels = {x.get_text() for x in result.plot().axes[0].get_legend().get_texts()}
    assert labels == {"Cracking", "First yield", "Spalling", "Peak"}


def files_in(folder):
    return {x.name: x.read_bytes() for x in folder.iterdir() if x.name != ".fe-confined"}


@pytest.mark.parametrize("name", ["bricks", "cyclic"])
def test_saving_a_stored_run_into_its_own_folder_loses_nothing(name, tmp_path):
    run_quietly(CASES[name]()).save(tmp_path, pictures=False)
    before = files_in(tmp_path)
    load_result(tmp_path).save(tmp_path, pictures=False)
    after = files_in(tmp_path)
    assert after.keys() == before.keys()
    assert all(after[x] == before[x] for x in before if x.endswith((".vtu", ".pvd", ".csv")))
    marks = [x["report.html"].count(b'<tr class="default">') for x in (before, after)]
    assert marks[0] == marks[1] > 10


def test_a_stored_section_keeps_the_picture_that_it_has_no_fields_for(tmp_path):
    half_column(analysis__model="section").run().save(tmp_path)
    before = files_in(tmp_path)["section.png"]
    load_result(tmp_path).save(tmp_path, pictures=False)
    assert files_in(tmp_path)["section.png"] == before


def test_a_stored_run_does_not_take_the_fields_of_a_later_one(tmp_path):
    run_quietly(cyclic(load__peaks=[16, -16])).save(tmp_path, pictures=False)
    first = load_result(tmp_path)
    run_quietly(cyclic(load__peaks=[30, -30])).save(tmp_path, pictures=False)
    with pytest.raises(InputError, match="now holds another run"):
        first.save(tmp_path, pictures=False)
    assert load_result(tmp_path).frames


@pytest.mark.parametrize("value", [np.nan, object()])
def test_a_save_that_fails_leaves_the_folder_as_it_was(tmp_path, value):
    run_quietly(CASES["cyclic"]()).save(tmp_path, pictures=False)
    before, stored = files_in(tmp_path), load_result(tmp_path)
    stored.details["mine"] = value
    with pytest.raises((ValueError, TypeError)):
        stored.save(tmp_path, pictures=False)
    assert files_in(tmp_path) == before


def test_a_table_that_a_program_adds_is_saved(tmp_path):
    result = half_column(analysis__model="section").run()
    result.tables["mine (2)"] = {"a": [1, 2]}
    result.save(tmp_path, pictures=False)
    assert (tmp_path / "mine (2).csv").read_text() == "a\n1\n2\n"


def test_a_change_to_the_inputs_of_a_result_reaches_no_later_one():
    case = half_column(analysis__model="section")
    case.run().inputs["load"]["eccentricity"][1] = 300
    assert case.run().inputs == half_column(analysis__model="section").inputs


def test_a_case_warns_if_another_working_folder_gives_it_another_file(tmp_path, monkeypatch):
    text = (EXAMPLES / "cyclic_column.toml").read_text()
    for name, peak in ("a", 5), ("b", 30):
        (tmp_path / name).mkdir()
        (tmp_path / name / "case.toml").write_text(text)
        (tmp_path / name / "moves.csv").write_text(f"displacement\n0\n{peak}\n-{peak}\n0\n")
    monkeypatch.chdir(tmp_path / "a")
    case = load_case("case.toml", {"load": {"kind": "cyclic", "axial": 4e5, "file": "moves.csv"}})
    assert not any("another file" in x for x in run_quietly(case).warnings)
    monkeypatch.chdir(tmp_path / "b")
    assert "moves.csv is now another file" in run_quietly(case).warnings[-1]


def test_a_push_whose_history_has_gained_a_higher_load_is_refused(tmp_path):
    result = run_quietly(CASES["cyclic"]())
    result.save(tmp_path / "run", pictures=False)
    result.history["load_N"][0] = 2 * result.peak_load_N
    result.save(tmp_path / "edited", pictures=False)
    (tmp_path / "edited" / "history.csv").replace(tmp_path / "run" / "history.csv")
    with pytest.raises(InputError, match="peak load"):
        load_result(tmp_path / "run")
