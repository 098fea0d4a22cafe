"""Stress states, the UMAT-style function and the jitted entry point."""

import pickle

import numba
import numpy as np
import pytest
from pytest import approx

from fe_confined import InputError, material
from fe_confined.materials.registry import typical
from umat_bridge import Reduced, Umat, update_point
from umat_bridge.reduced import STRESS_STATES

E, NU, G = 30000, 0.25, 12000
ELASTIC = material("elastic", E=E).solid(poisson=NU)
LAME = E * NU / ((1 + NU) * (1 - 2 * NU))
PLANE, M = E / (1 - NU**2), LAME + 2 * G


@pytest.mark.parametrize(
    ("kind", "matrix"),
    [  # Timoshenko and Goodier, Theory of Elasticity
        ("plane_stress", [[PLANE, NU * PLANE, 0], [NU * PLANE, PLANE, 0], [0, 0, G]]),
        ("plane_strain", [[M, LAME, 0], [LAME, M, 0], [0, 0, G]]),
        (
            "axisymmetric",
            [[M, LAME, LAME, 0], [LAME, M, LAME, 0], [LAME, LAME, M, 0], [0, 0, 0, G]],
        ),
        ("beam_fibre", np.diag([E, G, G])),
        ("uniaxial", [[E]]),
    ],
)
def test_an_elastic_law_gives_the_textbook_matrix(kind, matrix):
    law, strain = Reduced(ELASTIC, kind), np.arange(1, len(matrix) + 1) * 1e-4
    stress, tangent, _ = law.update([strain], law.initial_state(1))
    assert tangent[0] == approx(np.array(matrix), abs=1e-6)
    assert stress[0] == approx(matrix @ strain)


@pytest.mark.parametrize("kind", STRESS_STATES)
@pytest.mark.parametrize("name", ["mander", "menegotto_pinto", "plastic_damage"])
def test_the_held_stresses_vanish_and_the_condensed_tangent_is_the_derivative(name, kind):
    law, random = Reduced(typical(name).solid(length=20), kind), np.random.default_rng(0)
    given, free = map(list, STRESS_STATES[kind])
    way, nudge = random.normal(0, 1, (2, 70, len(given))) * np.where(np.array(given) < 3, 1, 0.1)
    state = law.initial_state(70)
    for size in (2e-4, 8e-4, 2e-3, 1.5e-3, 3e-3):
        stress, tangent, trial = law.update(size * way, state)
        above, below = (law.update(size * way + s * 1e-9 * nudge, state)[0] for s in (1, -1))
        error = (above - below) / 2e-9 - np.einsum("nij,nj->ni", tangent, nudge)
        assert abs(error).max() < 1e-3 * law.solid.law.E
        if kind != "uniaxial":
            whole = law.solid.update(trial[:, -6:], state[:, :-6])[0]
            assert whole[:, given] == approx(stress, abs=1e-6)
            assert abs(whole[:, free]).max(initial=0) < 1e-5 * abs(stress).max()
        state = trial


@pytest.mark.parametrize("kind", ["plane_stress", "beam_fibre"])
def test_unloading_in_one_step_opens_no_crack_across(kind):
    concrete = material("sp63_trilinear", fc=40, ft=1, E=30000)
    law = Reduced(concrete, kind)
    state = law.initial_state(1)
    for strain in (-0.003, -0.0015):
        state = law.update([[strain, 0, 0]], state)[2]
    widest = [i for i, name in enumerate(law.state_names) if name.endswith("tension_strain")]
    assert state[0, widest].max() < 1e-9


def test_each_point_takes_its_own_length():
    law, lengths = typical("kent_park"), np.repeat([15.0, 40.0, 90.0], [1, 40, 3])
    strain, solid = np.tile([3e-4, 0, -8e-3, 1e-4, 0, 0], (44, 1)), Reduced(law)
    found = solid.update(strain, solid.initial_state(44), lengths)[0]
    for i in (0, 1, 40, 43):
        own = law.solid(length=lengths[i])
        assert found[i] == approx(own.update(strain[:1], own.initial_state(1))[0][0], rel=1e-12)
    for length, words in ((9000, "snap back"), (0.02, "metres"), (-5, "positive")):
        with pytest.raises(InputError, match=words):
            solid.update(strain, solid.initial_state(44), length)
    assert (
        pickle.loads(pickle.dumps(solid)).update(strain, solid.initial_state(44), lengths)[0]
        == found
    ).all()


def test_the_python_umat_swaps_the_shears_and_keeps_its_arguments():
    law, strain = typical("mander"), np.array([-2e-3, 4e-4, 1e-4, 3e-4, 9e-4, -2e-4])
    umat, solid, swap = Umat(law), law.solid(length=30), [0, 1, 2, 3, 5, 4]
    expected = solid.update([strain[swap]], solid.initial_state(1))
    statev = np.zeros(umat.nstatv)
    answer = umat(np.zeros(6), statev, strain / 4, 0.75 * strain, celent=30)
    assert answer.stress == approx(expected[0][0, swap])
    assert answer.ddsdde == approx(expected[1][0][np.ix_(swap, swap)])
    assert answer.pnewdt == 1
    assert answer.statev.any()
    assert not statev.any()
    refused = umat(answer.stress, answer.statev, strain, strain * np.inf)
    assert refused.pnewdt < 1
    assert (refused.statev == answer.statev).all()


def test_a_numba_function_can_call_a_law():
    law, strain = Reduced(typical("mander"), "plane_stress"), np.array([-1e-3, -4e-4, 2e-4])
    own = numba.njit(lambda *arguments: update_point(*arguments))
    (old, new), stress, tangent = np.zeros((2, len(law.state_names))), np.empty(3), np.empty((3, 3))
    assert own(law.packed, strain, old, stress, tangent, new)
    for found, expected in zip(
        (stress, tangent, new), law.update([strain], old[None]), strict=True
    ):
        assert found == approx(expected[0])
    with pytest.raises(ValueError, match="state"):
        own(law.packed, strain, old[:3], stress, tangent, new[:3])


def test_a_fibre_that_splits_under_shear_goes_on_in_uniaxial_stress():
    solid = material("plastic_damage", fc=30).solid(length=50)
    law = Reduced(solid, "beam_fibre")
    state, stresses = law.initial_state(1), []
    for share in np.linspace(0, 1, 200):
        stress, _, state = law.update([share * np.array([-0.003, 0.003, 0.002])], state)
        stresses.append(stress[0])
    assert np.min(stresses) == approx(-30, rel=1e-3)
    assert abs(stresses[-1][1:]).max() < 0.1


@pytest.mark.parametrize("kind", ["plane_stress", "axisymmetric_shell"])
@pytest.mark.parametrize("rule", ["eryshev", "steep"])
def test_rough_cracks_find_their_plane_stress_on_any_straight_cycle(rule, kind):
    """The solid law, at the strain through the thickness that was found, has no stress that way."""
    law = material("mander", fc=30, ft=2.5, unloading={"rule": rule, "crack_contact": 0.15})
    plane, solid = Reduced(law, kind), Reduced(law)
    ways = np.random.default_rng(0).normal(0, 0.001, (60, len(plane.components)))
    ways[:, 0], state = -0.003, plane.initial_state(60)
    for share in np.interp(np.arange(151), [0, 50, 100, 150], [0, 1, -0.3, 2]):
        trial = plane.update(share * ways, state)[2]
        assert solid.update(trial[:, -6:], state)[0][:, [2, 4, 5]] == approx(0, abs=1e-4)
        state = trial


def test_a_floor_in_megapascals_is_refused():
    plane = Reduced(ELASTIC, "plane_stress")
    with pytest.raises(InputError, match="floor: 300 is no share of E"):
        plane.update(np.zeros((1, 3)), plane.initial_state(1), floor=300)
