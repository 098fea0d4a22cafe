"""`laws`, `curve`, `compare` and `fit`, and their Python twins."""

import json
import tomllib

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, command, follow, fresh, shared

import fe_confined
from fe_confined import InputError, ModelWarning, material
from fe_confined.materials.registry import LAWS

TIED = EXAMPLES / "tied_column.toml"


def test_every_law_is_listed_and_exported():
    text = command("laws").stdout
    assert [info.name for info in fe_confined.laws()] == list(LAWS)
    assert all(str(info) in text for info in fe_confined.laws())
    assert all(getattr(fe_confined, law.__name__) is law for law in LAWS.values())
    mander = str(fe_confined.laws("mander")[0])
    assert "fc [MPa]" in mander
    assert "Priestley" in mander
    assert "tie_spacing [mm] = optional" in str(fe_confined.laws("prandtl")[0])


def test_curve_writes_the_path_of_a_cases_core(tmp_path):
    done = command("curve", TIED, "--path", "-0.004,0,-0.008", "--steps", 10, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    strain, stress, _ = np.loadtxt(tmp_path / "curve.csv", delimiter=",", skiprows=1).T
    assert strain[::10] == approx([0, -0.004, 0, -0.008])
    assert stress == approx(follow(fe_confined.load_case(TIED).materials["core"], strain), abs=1e-6)
    assert (tmp_path / "curve.png").stat().st_size > 5000


def test_curve_warns_past_the_ultimate_strain_and_refuses_per_mille():
    with pytest.warns(ModelWarning, match="ultimate strain"):
        fe_confined.curve(material("B25"), [-0.005])
    with pytest.raises(InputError, match="per mille"):
        fe_confined.curve(material("B25"), [-3.5])


def test_compare_tabulates_laws_and_tie_layouts(tmp_path):
    varied = (
        "--vary",
        'materials.core.law=["kent_park","scott"]',
        "--vary",
        "section.ties.spacing=[100,200]",
    )
    done = command("compare", TIED, *varied, "--set", "section.ties.diameter=6", "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    table = np.loadtxt(
        tmp_path / "compare.csv", delimiter=",", skiprows=1, usecols=(1, 2, 4), quotechar='"'
    )
    # Shiryaeva 2025: at 100 mm, Kent and Park's line reaches zero at 19.3 per mille.
    assert table[0] == approx([15, 0.002, 1 + 0.15 * 17.3 / 2], rel=2e-3)
    assert table[2, 0] == approx(16.17, abs=0.01)
    assert table[1, 2] < table[0, 2]
    assert "scott, spacing 200" in done.stdout


@pytest.mark.parametrize(
    ("name", "truth", "fixed", "path"),
    [
        ("karpenko", {"fc": 27, "E": 31000, "peak_strain": 0.0023}, {}, [-0.003]),
        ("sp63_trilinear", {"fc": 27, "E": 31000, "peak_strain": 0.0023}, {}, [-0.0035]),
        (
            "mander",
            {"fc": 40, "E": 33000, "peak_strain": 0.0022},
            {"unloading": "karsan"},
            [-0.002, 0, -0.004],
        ),
        ("menegotto_pinto", {"fy": 430, "E": 195000, "hardening": 0.02}, {}, [0.01, -0.01, 0.02]),
        ("prandtl", {"fy": 430, "E": 195000, "hardening": 0.02}, {}, [0.02]),
    ],
)
def test_fit_recovers_the_parameters_behind_noisy_data(name, truth, fixed, path):
    data = fe_confined.curve(material(name, **truth, **fixed), path)
    noise = np.random.default_rng(0).normal(0, 0.003 * abs(data.stress).max(), len(data.stress))
    found = fe_confined.fit(name, data.strain, data.stress + noise, **fixed)
    assert found.parameters == approx(truth, rel=0.02)
    assert found.rms == approx(noise.std(), rel=0.05)


def test_fit_does_not_report_what_the_data_cannot_tell():
    strain = np.linspace(0, 0.001, 10)
    found = fe_confined.fit("prandtl", strain, 2e5 * strain, fy=500)
    assert found.parameters == approx({"E": 2e5})
    assert found.notes == ["The data say nothing about hardening."]


def test_fit_finds_a_formulas_parameters():
    strain = np.linspace(0, 0.004, 30)
    inputs = {
        "stress": "E * strain * exp(-k * strain)",
        "fc": 30,
        "E": 30000,
        "parameters": {"k": 300},
    }
    found = fe_confined.fit("formula", strain, 30000 * strain * np.exp(-420 * strain), **inputs)
    assert found.parameters == approx({"k": 420})


def test_fit_on_kupfers_test():
    strain, stress = fe_confined.read_curve(shared("data/kupfer1969_uniaxial.csv"))
    trusted = strain > -0.003  # the tail of this digitisation is coarse
    found = fe_confined.fit("ceb_fip", strain[trusted], stress[trusted])
    assert found.parameters["fc"] == approx(-stress.min(), rel=0.02)


def test_the_fit_command_reads_compression_positive_data(tmp_path):
    strain = np.linspace(0, 0.003, 20)
    table = np.column_stack([1e3 * strain, -fresh(material("karpenko", fc=27, E=31000), -strain)])
    np.savetxt(
        tmp_path / "test.csv",
        table,
        delimiter=";",
        header="strain, ‰;stress, MPa",
        comments="",
        encoding="utf-8",
    )
    done = command("fit", "karpenko", tmp_path / "test.csv", "--set", "E=31000", "--out", tmp_path)
    assert "compression-positive" in done.stdout
    assert material(**tomllib.loads(done.stdout)).E == 31000
    assert json.loads((tmp_path / "fit.json").read_text())["fitted"] == approx(
        {"fc": 27, "peak_strain": 0.002}
    )


@pytest.mark.parametrize(
    "text",
    [
        "0.001,20.5\n0.002,30\n",
        "Test 5, prism 2\n\nStrain;Stress\n0,001;20,5\n\n0,002;30\n",
        "time\tstress (kPa)\tstrain (%)\n1\t20500\t0.1\n2\t30000\t0.2\n",
        "strain,stress\nmicrostrain,MPa\n1000,20.5\n2000,30\n",
        '"0,001","20,5"\n"0,002","30"\n',
        "# rig 1\n  1e-3   20.5\n  2e-3   30\n",
    ],
)
def test_a_measured_curve_reads_however_it_is_laid_out(tmp_path, text):
    (tmp_path / "data.csv").write_text(text)
    assert np.array(fe_confined.read_curve(tmp_path / "data.csv")) == approx(
        np.array([[0.001, 0.002], [20.5, 30]])
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("strain,stress\n0,001,20,5\n", "line 2 has too many cells"),
        ("strain,stress\n0.001,20\n0.002,n/a\n", 'line 3 has "n/a"'),
        ("strain,stress (kN/cm)\n0.001,2\n", "wrong kind of unit"),
        ("strain x10^-3,stress\n1,20\n", "no unit"),
        ("strain,stress ton/mm2\n0.001,2\n", "no unit"),
        ("strain\tstress psi\n0.001\t800\n0.002\t3,000\n", "thousands"),
        ("displacement (mm),load (kN)\n1,20\n", "do not name"),
        ("strain,stress\n0,0\n#DIV/0!,12\n", "line 3"),
        ("1,0.001,20\n", "which column"),
        ("strain 1,strain 2,stress\n1,2,3\n", "which column"),
        ("strain,stress\n", "no rows"),
    ],
)
def test_an_unclear_table_is_refused(tmp_path, text, message):
    (tmp_path / "data.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        fe_confined.read_curve(tmp_path / "data.csv")


@pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
@pytest.mark.parametrize(
    ("law", "keys", "end", "loose"),
    [
        ("prandtl", {"fy": 450}, 0.001, "fy"),
        ("mander", {"fc": 30}, -0.0004, "fc"),
        ("prandtl", {"fy": 450, "hardening": 0.01}, 0.3, "E"),
        ("prandtl", {"fy": 450, "hardening": 0.01}, 0.02, None),
        ("plastic_damage", {"fc": 30}, -0.001, "fc"),
        ("mander", {"fc": 30}, -0.004, None),
    ],
)
def test_a_fit_names_the_keys_that_its_data_do_not_settle(law, keys, end, loose):
    made = fe_confined.curve(material(law, **keys), [end], 60)
    noise = np.random.default_rng(0).normal(0, 0.005 * abs(made.stress).max(), len(made.stress))
    notes = " ".join(fe_confined.fit(law, made.strain, made.stress + noise).notes)
    assert f"settle {loose}" in notes if loose else not notes


def test_a_fit_takes_a_test_in_tension_and_notices_opposite_signs():
    made = fe_confined.curve(material("mander", fc=30, ft=2.5), [0.0004], 60)
    found = fe_confined.fit("mander", made.strain, made.stress, free=["ft"], fc=30, ft=2)
    assert found.parameters["ft"] == approx(2.5, rel=0.01)
    made = fe_confined.curve(material("mander", fc=30), [-0.003], 60)
    found = fe_confined.fit("mander", -made.strain, -made.stress, free=["ft"], fc=30)
    assert "The data say nothing about ft." in found.notes
    with pytest.raises(InputError, match="opposite sign"):
        fe_confined.fit("mander", [1e-6, -1e-3, -2e-3, -3e-3], [0, 22, 30, 26])


def test_the_material_of_a_wall_is_the_core_at_its_ends():
    wall = EXAMPLES / "wall.toml"
    assert command("compare", wall).stdout == command("compare", wall, "--material", "core").stdout
    assert (
        command("compare", wall).stdout != command("compare", wall, "--material", "concrete").stdout
    )


def test_a_comparison_takes_numbers_as_labels_and_refuses_names_as_laws(tmp_path):
    compared = fe_confined.compare({x: fe_confined.material("mander", fc=x) for x in (30, 40)})
    assert list(compared.curves) == compared.table["name"] == [30, 40]
    compared.save(tmp_path)
    assert (tmp_path / "compare.png").exists()
    with pytest.raises(fe_confined.InputError, match="give laws"):
        fe_confined.compare(["B25", "B30"])
