"""Formulas, tables and fits as users type them. Expected values are the formulas' own."""

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, command

from fe_confined import InputError, ModelWarning, compare, curve, fit, material, read_curve
from fe_confined.inputs.columns import read_columns

STRAIN = np.linspace(0, 0.003, 31)
STRESS = 30 * (2 * STRAIN / 0.002 - (STRAIN / 0.002) ** 2)


@pytest.mark.parametrize("fc", [20, 30, 60])
@pytest.mark.parametrize("text", ["fc*(1-exp(-E*strain/fc))", "fc*tanh(E*strain/fc)"])
def test_a_formula_that_only_levels_off_ends_at_the_usual_strain_and_says_so(text, fc):
    with pytest.warns(ModelWarning, match="levels off"):
        assert material("formula", fc=fc, stress=text).ultimate_strain == approx(0.0035)


@pytest.mark.parametrize("power", [1.6, 2.0, 4.5])
def test_a_power_of_a_base_that_max_holds_at_zero_has_its_plateau(power):
    law = material("formula", fc=30, stress=f"fc*(1-max(1-strain/0.0023,0)^{power})")
    stress, tangent, _ = law.update([-0.001, -0.003], law.initial_state(2))
    rest = 1 - 1 / 2.3
    assert stress == approx([-30 * (1 - rest**power), -30])
    assert tangent == approx([30 * power * rest ** (power - 1) / 0.0023, 0])


@pytest.mark.parametrize(
    ("head", "separator"),
    [
        ("strain stress (ksi)", " "),
        ("strain (mm/mm) stress [ksi]", " "),
        ("# strain stress (ksi)", " "),
        ("strain,stress, ksi", ","),
        ("strain\tstress\t[ksi]", "\t"),
        ("strain,stress\n# -,ksi", ","),
        ("strain,stress\n-,ksi\nmean,mean", ","),
        ("Engineering strain,Avg stress (ksi)", ","),
    ],
)
def test_a_unit_is_read_wherever_it_stands(tmp_path, head, separator):
    table = np.column_stack([STRAIN, STRESS / 6.894757])
    np.savetxt(tmp_path / "t", table, delimiter=separator, header=head, comments="")
    assert np.array(read_curve(tmp_path / "t")) == approx(np.array([STRAIN, STRESS]), rel=1e-6)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("disp (cm) load time\n1 2 3", [10, 2]),
        ("disp (cm) load (kN) time (s)\n1 2 3", [10, 2000]),
        ("time (s) disp (cm) load (kN)\n3 1 2", [10, 2000]),
        ("disp cm load kN\n1 2", [10, 2000]),
        ("disp load (kN)\n1 2 ", [1, 2000]),
        ("tip disp load time\n1 2 3", [1, 2]),
        ("step,disp (mm),load (kN)\n#,mm,kN\n7,1,2", [1, 2000]),
        ("disp load\n# N mm\n1 2", [1, 2]),
        ("disp,load,t\n1,2", [1, 2]),
        ("disp,m,load,remark\n1,5,2,", [1, 2]),
        ("top,disp,load,remark\n5,1,2,", [1, 2]),
    ],
)
def test_each_heading_stays_over_its_column(tmp_path, text, expected):
    (tmp_path / "t").write_text(text + "\n")
    found = read_columns(tmp_path / "t", {"displacement": ("disp", "mm"), "load": ("load", "N")})
    assert np.ravel(found).tolist() == expected


def test_a_negative_power_of_such_a_base_is_a_falling_branch():
    law = material("formula", fc=30, E=3e4, stress="min(E*strain,fc)*max(strain/0.002,1)^(-0.4)")
    assert law.update([-0.003], law.initial_state(1))[0] == approx(-30 * 1.5**-0.4)


def test_a_per_cent_sign_may_touch_its_name(tmp_path):
    (tmp_path / "t").write_text("strain%,stress\n0.1,20\n0.2,30\n")
    assert read_curve(tmp_path / "t")[0] == approx([0.001, 0.002])


def test_a_curve_that_is_sorted_backwards_is_warned_of():
    notes = " ".join(fit("ceb_fip", -STRAIN[::-1], -STRESS[::-1]).notes)
    assert "sort them from zero" in notes
    assert "Do not use these values" in notes
    assert fit("ceb_fip", -STRAIN, -STRESS).notes == []


def test_a_curve_with_shrinkage_goes_on_to_its_ultimate_strain():
    plain, shrunk = (material("kent_park", fc=30, shrinkage=x) for x in (0, 5e-4))
    assert curve(shrunk).stress[-1] == approx(-0.2 * 30)
    before, after = compare([plain, shrunk]).table["ultimate_strain"]
    assert after == approx(before + 5e-4)


def test_a_fitted_steel_whose_curve_has_no_fy_takes_its_proof_stress():
    measured = curve(material("karpenko_steel", fy=400), [0.02])
    lasting = measured.strain - measured.stress / 2e5
    found = fit("karpenko_steel", measured.strain, measured.stress)
    assert found.law.fy == approx(np.interp(0.002, lasting, measured.stress), rel=1e-3)
    assert found.law.fy == approx(400, rel=0.03)


def test_frp_is_fitted_without_a_yield_stress():
    assert fit("frp", STRAIN, 5e4 * STRAIN, fu=900).parameters == approx({"E": 5e4})


def test_a_class_with_a_slash_is_no_file_and_idle_ties_are_named():
    done = command("compare", "C30/37", EXAMPLES / "confined_spiral.toml")
    assert done.returncode == 0, done.stderr
    assert "C30/37" in done.stdout
    assert "only in bricks" in done.stderr


@pytest.mark.parametrize("lateral", ["Lateral strain", "strain (lateral)", "Strain - lateral"])
def test_a_lateral_gauge_is_not_taken_for_the_axial_one(tmp_path, lateral):
    file = tmp_path / "cylinder.csv"
    file.write_text(f"{lateral},Axial strain,Stress\n0.0002,0.001,25\n0.0006,0.002,30\n")
    assert read_curve(file)[0] == approx([0.001, 0.002])
    for comment in "", "# ":
        file.write_text(f"{comment}{lateral},Stress\n0.0002,25\n0.0006,30\n")
        with pytest.raises(InputError, match="only a lateral strain"):
            read_curve(file)


@pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
@pytest.mark.parametrize(("law", "is_stuck"), [("kent_park", True), ("mander", False)])
def test_a_fit_says_where_it_ends_at_a_limit_of_the_law(law, is_stuck):
    strain = np.linspace(0, -0.0035, 60)
    found = fit(law, strain, 30 * np.expm1(strain / 0.0004))
    assert (found.parameters["E"] == approx(1e5, rel=1e-3)) == is_stuck  # the most that E may be
    assert any("the law's limit on E" in note for note in found.notes) == is_stuck
