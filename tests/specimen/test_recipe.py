"""The parts of the default recipe, against their closed forms and OpenSees."""

import json
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, RELEASE_1, cyclic, require

import fe_confined
from fe_confined import InputError, material
from fe_confined.materials.driving import response
from fe_confined.materials.registry import typical


@pytest.mark.parametrize("rule", ["kokusho", "eryshev"])
def test_a_closing_crack_presses_in_proportion_and_lets_go_at_slope_e(rule):
    law = material("mander", fc=30, E=27000, unloading={"rule": rule, "crack_contact": 0.15})
    shut, width = law.update([-0.002], law.initial_state(1))[2][0, 0], 0.01
    path = np.array([-0.002, shut + width, shut + width / 2, shut, shut + 1e-4, shut + 1e-3])
    full = 0.15 * 30 * width / (width + 0.15 * 30 / 27000)
    assert -response(law, path)[0] == approx([30, 0, full / 2, full, full - 2.7, 0], abs=1e-9)


def test_contact_leaves_the_envelopes_alone():
    plain, rough = (
        material("mander", fc=30, ft=2.5, unloading={"rule": "kokusho", "crack_contact": share})
        for share in (None, 0.15)
    )
    for path in (np.linspace(0, -0.01, 50), np.linspace(0, 3e-4, 50)):
        assert response(rough, path)[0] == approx(response(plain, path)[0], abs=1e-12)


@pytest.mark.parametrize(("share", "start"), [(0.1, 1.2), (0.5, 2.0), (1.0, 2.0), (3.0, 2.0)])
def test_the_steep_rule_starts_at_its_documented_slope(share, start):
    law = material("mander", fc=30, E=27000, unloading="steep")
    tangent = response(law, np.array([-0.002 * share, -0.002 * share + 1e-10]))[1]
    assert tangent[1] == approx(start * 27000, rel=1e-5)


def test_the_steep_rule_ends_flat_where_opensees_has_chang_and_manders_residual_strain():
    require(find_spec("openseespy"), "the extra peer")
    law, turns = material("mander", fc=30, E=27000, unloading="steep"), [-0.0012, -0.002, -0.005]
    # Concrete07 has Popovics's envelope at r = n/(n - 1). Its tension is made next to nothing.
    script = f"""
import json, numpy as np, openseespy.opensees as ops
ends = []
for tag, turn in enumerate({turns}, 1):
    ops.uniaxialMaterial("Concrete07", tag, -30.0, -0.002, 27000.0, 1e-4, 1e-8, 2.0, 30.0, 2.25)
    ops.testUniaxialMaterial(tag)
    top = [ops.setStrain(x) or ops.getStress() for x in np.linspace(0, turn, 50)][-1]
    back = np.linspace(turn, 0, 5001)[1:]
    ends.append([top, next(x for x in back if (ops.setStrain(x) or ops.getStress()) > -1e-7)])
print(json.dumps(ends))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    for turn, (top, end) in zip(turns, json.loads(done.stdout.splitlines()[0]), strict=True):
        stress, _, state = law.update([turn], law.initial_state(1))
        assert stress[0] == approx(top)
        assert state[0, 0] == approx(end, abs=2e-6)
        assert law.update(state[:, 0] - 1e-9, state)[1][0] == approx(0, abs=1)


@pytest.mark.parametrize("name", ["kent_park", "scott"])
def test_fall_strain_is_from_the_peak_to_half_of_it(name):
    law = material(name, fc=50, fall_strain=0.0015)
    assert response(law, np.array([-0.002, -0.0035]))[0] == approx([-50, -25])


@pytest.mark.filterwarnings("ignore:.*outside the law's range")
def test_the_recipes_concrete_follows_aci_and_then_noguchi():
    def cover(fc, **keys):
        return cyclic(materials__cover={"fc": fc, **keys}).materials["cover"]

    moduli = [cover(fc).E for fc in (25, 60)]
    assert moduli == approx([4700 * 5, 33500], rel=1e-3)
    assert [cover(25).fall_strain, cover(60).fall_strain] == [None, 0.0015]
    assert cover(150, ultimate_strain=0.0035).peak_strain == approx(0.0007 * 150**0.31)
    # Noguchi's modulus is under the secant to this peak, and ACI's is not.
    assert approx(1.1 * 70 / 0.002) == cover(70, peak_strain=0.002).E


def test_a_plastic_range_of_the_softening_strain_halves_the_slope_at_a_reversal():
    law = material("menegotto_pinto", fy=400, softening_strain=0.04)
    turn = 0.04 + 2 * 400 / 200_000
    stress, tangent = response(law, np.array([turn, turn - 1e-9]))
    assert stress[0] == approx(400 + 2000 * (turn - 0.002))  # on the hardening line
    assert tangent[1] == approx(100_000, rel=1e-4)


def test_plastic_shortenings_that_sum_to_the_cyclic_softening_strain_halve_the_slope():
    # With a sharp corner and no hardening, the first cycle shortens the bar plastically by 0.05.
    shape = {"fy": 400, "hardening": 0, "R0": 100, "cR1": 0}
    law = material("menegotto_pinto", **shape, cyclic_softening_strain=0.05)
    tangent = response(law, np.array([0.054, 0.054 - 1e-9, 0.0, 1e-9]))[1]
    assert tangent[[1, 3]] == approx([200_000, 100_000], rel=1e-4)


def test_plastic_shortenings_that_sum_to_the_fatigue_strain_halve_the_stress():
    # With a sharp corner and no hardening, each cycle shortens the bar plastically by 0.05.
    law = material("menegotto_pinto", fy=400, hardening=0, R0=100, cR1=0, fatigue_strain=0.2)
    stress = response(law, np.tile([0.054, 0.0], 4))[0]
    assert stress[0] == approx(400)
    assert stress[1::2] == approx(-400 / (1 + (np.arange(1, 5) / 4) ** 2))


def test_strains_of_wear_in_per_cent_are_refused():
    with pytest.raises(InputError, match="fatigue_strain"):
        material("menegotto_pinto", fy=400, fatigue_strain=45)


def test_a_round_column_turns_on_its_footing_as_a_rigid_disc_on_a_half_space():
    def flexibility(turns):
        case = fe_confined.Case(
            materials={"c": {"law": "elastic", "E": 30000, "poisson": 0.2}},
            section={"shape": "circle", "diameter": 400, "material": "c"},
            column={"length": 2000, "supports": "cantilever", "footing_rotation": turns},
            load={"kind": "pushover", "axial": 0, "max_displacement": 1, "steps": 1},
        )
        return 1 / case.run().peak_load_N

    stiffness = 8 * 12500 * 200**3 / (3 * (1 - 0.2))  # 8 G r^3 / (3 (1 - poisson))
    assert flexibility(True) - flexibility(False) == approx(2000**2 / stiffness, rel=0.01)


def test_only_the_recipes_column_turns_on_its_footing_and_cracks_in_shear_unasked():
    def column(changes):
        return fe_confined.load_case(EXAMPLES / "cyclic_column.toml", changes).column

    assert column({}).footing_rotation
    assert not column({"column.footing_rotation": False}).footing_rotation
    assert not column({"column.supports": "pinned"}).footing_rotation
    assert not column({"materials.cover.law": "kent_park"}).footing_rotation
    assert column({"recipe": 6}).shear_retention == 0.5
    for ratio, kept in (-0.05, 0.4), (0, 0.4), (0.5, 0.75), (1.1, 1):  # as docs/recipe.md states
        assert column({"load.axial": ratio * 35 * 400**2}).shear_retention == approx(kept)
    assert column({"column.shear_retention": 0.8}).shear_retention == 0.8
    assert column({"materials.cover.law": "kent_park"}).shear_retention is None


@pytest.mark.parametrize(
    ("ratio", "contact"),
    [(-0.05, 0.02), (0.0, 0.02), (0.2, 0.126), (0.4, 0.252), (0.7, 0.441), (0.9, 0.5)],
)
def test_the_recipes_crack_contact_follows_the_axial_load_as_documented(ratio, contact):
    case = fe_confined.load_case(EXAMPLES / "cyclic_column.toml")
    load = case.load.replaced(axial=ratio * 35 * 400 * 400)
    for name in ("cover", "core"):
        assert case.replaced(load=load).materials[name].unloading.crack_contact == approx(contact)


def test_the_inputs_stored_with_another_recipe_still_give_their_result():
    stored = json.loads((RELEASE_1 / "cyclic_summary_1.json").read_text())
    assert stored["inputs"]["materials"]["core"]["unloading"]["rule"] == "kokusho"
    result = fe_confined.Case(**stored["inputs"]).run()
    assert result.peak_load_N == approx(stored["peak_load_N"], rel=1e-4)
    energy = result.details["dissipated_energy_Nmm"]
    assert energy == approx(stored["dissipated_energy_Nmm"], rel=1e-4)


def test_only_a_push_unloads_steeply():
    loads = {"peaks": [8], "kind": "cyclic"}, {"kind": "pushover"}, {"eccentricity": [0, 40]}
    cases = [cyclic().replaced(load=load | {"axial": 1e6}) for load in loads]
    rules = [case.materials["core"].unloading.name for case in cases]
    assert rules == ["steep", "steep", "kokusho"]


@pytest.mark.parametrize(
    ("rule", "safe", "unstable"),
    [("steep", 0.22, 0.25), ("horishima", 0.22, 0.25), ("kokusho", 0.37, 0.42)],
)
def test_a_solid_warns_where_its_unloading_slope_makes_it_singular(rule, safe, unstable):
    law = typical("kent_park", unloading=rule)
    law.solid(poisson=safe)
    with pytest.warns(fe_confined.ModelWarning, match=f"at most {safe}"):
        law.solid(poisson=unstable)  # E over twice the slope, which is 2 E or 1.2 E


def test_a_given_crack_contact_and_other_loads_ignore_the_axial_load():
    given = {"materials.core.unloading": {"rule": "kokusho", "crack_contact": 0.05}}
    case = fe_confined.load_case(EXAMPLES / "cyclic_column.toml", given)
    assert case.materials["core"].unloading.crack_contact == 0.05
    pushed = case.replaced(load={"kind": "pushover", "axial": 3e6})
    assert pushed.materials["cover"].unloading.crack_contact == 0.15
