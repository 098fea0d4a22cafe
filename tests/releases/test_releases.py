"""What each release offered and stored.

Releases 1 to 16 are the commits 9a69f26, 3880af1, 680b704, 82921f8, 64e4bac, 0611d26, 7f0a501,
38746a0, 49994ee, 68ea529, 7c64f1c, bf3bd1e, d7b8278, 30e5ab8, c70a998 and 44b6aab. Their files
never change, and every expected value was computed by that release. Their UMAT cards are tested
with the library.
"""

import json
import re
import shutil

import numpy as np
import pytest
from pytest import approx
from support import RELEASE_1, run_quietly
from surface import surface

import fe_confined
from fe_confined.study.journal import Journal

pytestmark = pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
RECIPES = {
    RELEASE_1.with_name(f"release_{number}"): recipe
    for number, recipe in enumerate([*range(1, 9), *range(8, 16)], start=1)
}


def read(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


def each_file(folder):
    paths = [path for release in RECIPES for path in sorted(release.glob(f"{folder}/*"))]
    return [pytest.param(path, id=f"{path.parts[-3]}-{path.stem}") for path in paths]


@pytest.fixture(scope="module")
def today():
    return surface()


@pytest.mark.parametrize("release", RECIPES, ids=lambda x: x.name)
def test_each_public_name_keeps_its_members_and_arguments(today, release):
    for name, members in read(release, "surface")["names"].items():
        for member, old in members.items():
            new = today["names"][name][member]
            if old is not None:
                by_position = [x for x in old if x[1].startswith("POSITIONAL")]
                assert new[: len(by_position)] == by_position, name
                assert all(x in new for x in old), name
                assert all(x[2] != "required" for x in new if x not in old), name


@pytest.mark.parametrize("release", RECIPES, ids=lambda x: x.name)
def test_each_command_keeps_its_flags(today, release):
    for name, flags in read(release, "surface")["flags"].items():
        assert set(flags) <= set(today["flags"][name])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "name"),
    [(x, name) for x in RECIPES for name in read(x, "example_results")],
    ids=lambda x: getattr(x, "name", x),
)
def test_each_example_and_its_stored_inputs_give_their_result(release, name):
    """Bricks may reach their peak by other steps, which moves it by up to their 0.4 % and 0.2 %."""
    old, recipe = read(release, "example_results")[name], RECIPES[release]
    file = release / "examples" / f"{old.get('file', name)}.toml"
    share = 0.006 if old["inputs"]["analysis"]["model"] == "brick" else 1e-4
    typed = fe_confined.load_case(file, old["overrides"] | {"recipe": recipe})
    for case in typed, fe_confined.Case(**old["inputs"]):
        result = case.run()
        assert (case.recipe, result.converged) == (recipe, True)
        assert result.peak_load_N == approx(old["peak_load_N"], rel=share)
        moment = result.details.get("peak_moment_Nmm", 0)
        assert moment == approx(old["peak_moment_Nmm"] or 0, rel=share)
        if energy := old.get("dissipated_energy_Nmm"):
            assert result.details["dissipated_energy_Nmm"] == approx(energy, rel=10 * share)


@pytest.mark.slow
@pytest.mark.parametrize("page", each_file("manual"))
def test_the_python_of_its_manual_runs(page, tmp_path, monkeypatch):
    shutil.copytree(page.parent.parent / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    assert blocks
    for code in blocks:
        exec(code, {"__name__": __name__})


def test_a_law_written_from_its_manual_still_works_and_warns():
    names = {"__name__": __name__}
    exec((RELEASE_1 / "manual" / "adding-a-law.txt").read_text().strip("`python\n"), names)

    class Wary(names["Desayi"]):
        def _doubts(self):
            yield from super()._doubts()
            yield "is wary."

    with pytest.warns(fe_confined.ModelWarning, match="desayi: is wary"):
        law = Wary(fc=30)
    assert law.update([-0.002], law.initial_state(1))[0] == approx(-30)


@pytest.mark.parametrize("folder", each_file("runs"))
def test_a_stored_run_opens_whole_and_its_inputs_give_it_again(folder, tmp_path):
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    stored = fe_confined.load_result(folder)
    again = run_quietly(fe_confined.Case(**stored.inputs))
    assert stored.headline == again.headline
    assert stored.plot().axes
    for name, mark in summary.get("marks", {}).items():
        assert again.details["marks"][name] == approx(mark, rel=1e-3)
    if "moment_Nmm" in stored.history:
        assert again.history["moment_Nmm"] == approx(stored.history["moment_Nmm"], rel=1e-3, abs=1)
    stored.save(tmp_path, pictures=False)
    saved = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    assert saved.keys() == summary.keys()
    assert saved["inputs"] == summary["inputs"]
    for file in folder.glob("*.csv"):
        assert (tmp_path / file.name).read_bytes() == file.read_bytes()


def test_the_material_of_a_stored_fit_opens():
    stored = json.loads((RELEASE_1 / "fit.json").read_text())
    assert (
        fe_confined.material(**stored["material"]).resolved().items() >= stored["material"].items()
    )


def test_a_stored_journal_opens_and_its_sweep_goes_on(tmp_path):
    folder = shutil.copytree(RELEASE_1 / "sweep", tmp_path / "sweep")
    marks = re.findall(r" ([0-9a-f]{64}) ", (folder / ".fe-confined-runs").read_text())
    old = [x.results["peak_load_N"] for x in Journal(folder).find(marks).values()]
    case, vary = RELEASE_1 / "examples" / "half_column.toml", {"materials.concrete.fc": [30, 36]}
    options = {"overrides": {"analysis.model": "section"}, "pictures": False}
    new = fe_confined.sweep(case, vary, out=folder, **options)
    assert new.column("peak_load_N") == approx(np.sort(old), rel=1e-4)
