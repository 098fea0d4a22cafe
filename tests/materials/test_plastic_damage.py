"""The 3D concrete at a point."""

import runpy
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation
from support import ROOT

from fe_confined import InputError, ModelWarning, curve, material
from umat_bridge import Reduced

compress = runpy.run_path(ROOT / "benchmarks" / "validate_confinement.py")["compress"]
LAW = material("plastic_damage", fc=47.4, E=30000)
SOLID = LAW.solid(poisson=0.2, length=100)
KINDS = [{"tied": True}, {"density": 1500}, {"density": 1900, "tied": True}]
ROUGH = {"cyclic_damage": True, "crack_contact": 0.3, "cracked_share": 0.4, "tied": True}
PAIRS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]


@pytest.mark.parametrize(
    ("pressure", "stress", "strain", "lateral"),
    # The peaks of Imran and Pantazopoulou (1996), to which the law was fitted.
    [
        (0, 47.37, 2.875, 1.575),
        (4.3, 67.3, 6.75, 5.85),
        (17.2, 120.4, 25.1, 13),
        (43, 204, 50, 18.5),
    ],
)
def test_imrans_peaks(pressure, stress, strain, lateral):
    path = compress(SOLID, 1.5e-3 * strain, pressure)
    peak = path[path[:, 2].argmin()]
    assert -peak[2] == approx(stress, rel=0.06)
    assert -1e3 * peak[0] == approx(strain, rel=0.35)
    assert 0.5 < 1e3 * peak[1] / lateral < 2


@pytest.mark.parametrize(("ratio", "stress"), [(0, 32.02), (0.52, 39.61), (1, 37.05)])
def test_kupfers_peaks(ratio, stress):
    solid = material("plastic_damage", fc=32.02).solid(0.2, 100)
    assert -compress(solid, 0.004, ratio=ratio)[:, 2].min() == approx(stress, rel=0.05)


def test_strength_between_those_pressures_lies_near_richarts_line():
    # Richart, Brandtzaeg and Brown (1928): fc + 4.1 p, for p up to about fc / 2.
    for pressure in (1, 8, 12, 25):
        found = -compress(SOLID, 0.004 + 0.0015 * pressure, pressure)[:, 2].min()
        assert found == approx(47.4 + 4.1 * pressure, rel=0.06)


@pytest.mark.parametrize("ratio", [0.03, 0.1, 0.2, 0.3])
def test_tied_concrete_gains_from_pressure_as_manders_does(ratio):
    solid, pressure = LAW.replaced(tied=True).solid(0.2, 100), 47.4 * ratio
    by_mander = 2.254 * (1 + 7.94 * ratio) ** 0.5 - 2 * ratio - 1.254  # to which it was fitted
    found = -compress(solid, 0.004 + 0.0015 * pressure, pressure)[:, 2].min()
    assert found / 47.4 == approx(by_mander, rel=0.06)


@pytest.mark.parametrize("keys", KINDS)
def test_every_kind_has_the_same_uniaxial_peak_and_crushing_energy(keys):
    law = LAW.replaced(**keys)
    path = compress(law.solid(0.2, 100), law.peak_strain)
    assert path[-1, 2] == approx(-47.4, rel=1e-4)
    assert (np.diff(path[:, 2]) < 0).all()
    strain, _, stress = compress(law.solid(0.2, 100), 0.08).T
    past = strain < -law.peak_strain
    assert 100 * np.trapezoid(stress[past], strain[past]) == approx(law.crushing_energy, rel=0.03)


def test_lightweight_concrete_first_gains_little_from_pressure_and_then_stops_falling():
    solid = material("plastic_damage", fc=20, density=1600).solid(0.2, 100)
    gain = -compress(solid, 0.003, 0.02)[:, 2].min() - 20
    assert gain / 0.02 == approx(1.1, rel=0.05)  # EN 1992-1-1, equation 11.3.24
    # Ye et al. (2022) saw no falling branch above 12 MPa.
    assert (np.diff(compress(solid, 0.03, 12)[:, 2]) < 0).all()


def test_lightweight_concrete_warns_of_its_calibration_in_any_solver():
    with pytest.warns(ModelWarning, match="one study of prisms"):
        material("plastic_damage", fc=20, density=2000)
    assert not material("plastic_damage", fc=20, density=2300).range_warnings()


def test_porous_aggregate_collapses_under_even_pressure_and_unloads_elastically():
    # The cap's closed form: from 0.8 fc, the volume lost is 0.16 (1 - 0.8 fc/p).
    law = material("plastic_damage", fc=20, density=1600)
    solid, bulk = law.solid(0.2, 100), law.E / (3 * (1 - 2 * 0.2))
    state, lost = solid.initial_state(1), 0.0
    for pressure in (10, 16, 20, 60, 30, 5, 60, 200):
        lost = max(lost, 0.16 * (1 - 16 / pressure))
        strain = -(pressure / bulk + lost) / 3 * np.array([[1, 1, 1, 0, 0, 0]])
        stress, _, state = solid.update(strain, state)
        assert stress[0] == approx([-pressure] * 3 + [0] * 3, abs=1e-6)


@pytest.mark.parametrize(
    "density", [1760, "1760 kg/m³", "1.76 t/m3", "109.87 lb/ft3", "17.26 kN/m3"]
)
def test_the_density_lowers_the_modulus_and_ft_as_in_the_eurocode(density):
    # EN 1992-1-1, equations 11.1 and 11.2.
    light, solid = (material("plastic_damage", fc=30, density=x) for x in (density, 2400))
    assert (light.E / solid.E, light.ft / solid.ft) == approx((0.64, 0.88), rel=1e-3)
    assert solid.E == material("plastic_damage", fc=30).E


@pytest.mark.parametrize("length", [10, 50, 200])
def test_softening_takes_the_same_energy_in_an_element_of_any_length(length):
    bar = Reduced(LAW.solid(length=length), "uniaxial")

    def pulled(strains):
        state, stresses = bar.initial_state(1), []
        for strain in strains:
            stress, _, state = bar.update([strain], state)
            stresses.append(stress[0, 0])
        return stresses

    opening = np.append(0, np.geomspace(1e-5, 0.6 / length, 500))
    assert length * np.trapezoid(pulled(opening), opening) == approx(LAW.fracture_energy, rel=0.005)
    crushing = -LAW.peak_strain - np.linspace(0, 8 / length, 300)
    assert length * np.trapezoid(pulled(crushing), crushing) == approx(
        LAW.crushing_energy, rel=0.005
    )


@pytest.mark.parametrize("fc", [20, 35, 60])
@pytest.mark.parametrize("ratio", [1, 1.5, 2])
def test_with_cyclic_damage_it_unloads_to_karsan_and_jirsas_strain(fc, ratio):
    law = material("plastic_damage", fc=fc, cyclic_damage=True)
    turn, bar = -ratio * law.peak_strain, Reduced(law.solid(length=100), "uniaxial")
    strains = turn * np.append(np.linspace(0, 1, 100), [0.95, 0.9])
    state, stresses = bar.initial_state(1), []
    for strain in strains:
        stress, _, state = bar.update([strain], state)
        stresses.append(stress[0, 0])
    residual = np.polyfit(stresses[-3:], strains[-3:], 1)[1]
    # Karsan and Jirsa (1969), within a twentieth of the peak strain.
    assert -residual / law.peak_strain == approx(0.145 * ratio**2 + 0.13 * ratio, abs=0.05)


@pytest.mark.parametrize("pressure", [0, 4.3, 17.2])
def test_cyclic_damage_leaves_the_envelope(pressure):
    worn = SOLID.replaced(law=LAW.replaced(cyclic_damage=True))
    paths = (compress(x, 0.006 + 0.002 * pressure, pressure)[:, 2] for x in (worn, SOLID))
    assert next(paths) == approx(next(paths), abs=0.02 * LAW.fc)


def peaks_along(law, axes):
    """Each press, by 0.008 at no lateral stress, starts from the last one's residual strain."""
    solid, peaks = law.solid(length=100), []
    state = solid.initial_state(1)
    for axis in axes:
        strain, free, stresses = state[:, :6].copy(), [i for i in range(3) if i != axis], []
        for _ in range(200):
            strain[0, axis] -= 4e-5
            for _ in range(8):
                stress, tangent, trial = solid.update(strain, state)
                slopes = tangent[0][np.ix_(free, free)]
                strain[0, free] -= np.linalg.lstsq(slopes, stress[0, free], rcond=1e-6)[0]
            state, stresses = trial, [*stresses, -stress[0, axis]]
        peaks.append(max(stresses))
    return peaks


def test_with_cyclic_damage_crushing_weakens_its_own_direction_most():
    law = LAW.replaced(cyclic_damage=True)
    first, again = peaks_along(law, [0, 0])
    assert again < 0.8 * first
    assert peaks_along(LAW, [0, 1])[1] == approx(again, rel=0.05)
    assert peaks_along(law, [0, 1])[1] > 1.1 * again


def stresses_along(law, corners, steps=200):
    solid, stresses = law.solid(length=100), []
    state = solid.initial_state(1)
    for start, corner in pairwise([np.zeros(6), *corners]):
        for strain in np.linspace(start, corner, steps + 1)[1:]:
            stress, _, state = solid.update([strain], state)
            stresses.append(stress[0])
    return np.reshape(stresses, (len(corners), steps, 6))


def test_with_cyclic_damage_a_crack_weakens_only_its_own_direction():
    x, y = np.eye(6)[:2]
    law, path = LAW.replaced(poisson=0), [2e-4 * x, 0.004 * x, 0 * x, 2e-4 * y, 0 * x, 0.004 * x]
    first, opened, _, across, _, again = stresses_along(law.replaced(cyclic_damage=True), path)
    assert [first[:, 0].max(), across[:, 1].max()] == approx([law.ft] * 2, rel=0.01)
    assert again[1:, 0].max() == approx(opened[-1, 0], rel=0.01)
    assert stresses_along(law, path)[3, :, 1].max() < 0.01 * law.ft


@pytest.mark.parametrize("width", [1, 2, 4])
def test_with_cyclic_damage_the_faces_of_a_crack_interlock_and_take_work(width):
    opened, slipped = width / 100 * np.eye(6)[0], 0.003 * np.eye(6)[3]
    opened[1:3] = width / 1000  # so that no strut carries the shear
    path = [opened, opened + slipped, opened]
    rough, smooth = (stresses_along(LAW.replaced(cyclic_damage=x), path) for x in (True, False))
    by_vecchio_and_collins = 0.18 * LAW.fc**0.5 / (0.31 + 24 * width / (20 + 16))
    added = (rough - smooth)[..., 3]
    assert 0.7 < added[1].max() / by_vecchio_and_collins < 1
    assert added[1].mean() > added[2].mean()


def uniaxially(law, corners):
    """The strains and the stresses, (corner, step)."""
    strains = np.array([np.linspace(*ends, 401)[1:] for ends in pairwise([0, *corners])])
    bar, stresses = Reduced(law.solid(length=100), "uniaxial"), []
    state = bar.initial_state(1)
    for strain in strains.flat:
        stress, _, state = bar.update([strain], state)
        stresses.append(stress[0, 0])
    return strains, np.reshape(stresses, strains.shape)


@pytest.mark.parametrize("shrinkage", [0, 3e-4])
def test_a_rough_crack_bears_its_share_as_it_shuts_and_leaves_the_envelope(shrinkage):
    smooth = LAW.replaced(cyclic_damage=True, shrinkage=shrinkage)
    corners = np.array([-0.003, 0.01, -0.005]) - shrinkage
    (strains, plain), (_, rough) = (
        uniaxially(x, corners) for x in (smooth, smooth.replaced(crack_contact=0.3))
    )
    assert rough[0] == approx(plain[0], abs=1e-6)
    beyond = strains[2] < corners[0]
    assert rough[2, beyond] == approx(plain[2, beyond], abs=0.01)
    shutting, reversal = np.argmax(plain[2] < -0.01) - 1, plain[0, -1]
    width = corners[1] - strains[2, shutting]
    by_its_definition = 0.3 * reversal * width / (width - reversal / LAW.E)
    assert rough[2, shutting] == approx(by_its_definition, rel=0.01)
    assert (rough[1] >= plain[1] - 1e-6).all()
    assert rough.max() == approx(plain.max(), abs=0.01)


@pytest.mark.parametrize("contact", [None, 0.5])
@pytest.mark.parametrize("seed", range(3))
def test_with_cyclic_damage_no_path_gives_work_back(seed, contact):
    solid = LAW.replaced(cyclic_damage=True, crack_contact=contact).solid(length=100)
    random = np.random.default_rng(seed)
    turns = random.normal(-1, 2, (8, 200, 6)) * np.geomspace(1e-4, 4e-3, 200)[:, None]
    state, work, (strain, stress) = solid.initial_state(200), 0.0, np.zeros((2, 200, 6))
    for turn in [*turns, 0.0]:
        step = (turn - strain) / 100
        for _ in range(100):
            strain, before = strain + step, stress
            stress, _, state = solid.update(strain, state)
            work = work + ((stress + before) * step).sum(axis=1) / 2
    assert work.min() >= 0


@pytest.mark.parametrize(
    "keys", [{}, {"cracked_share": 0.4}, {"cyclic_damage": True}, ROUGH, *KINDS]
)
def test_random_large_steps_give_a_stress_and_its_true_tangent(keys):
    solid = SOLID.replaced(law=LAW.replaced(**keys))
    random, n = np.random.default_rng(0), 3000
    state, strain = solid.initial_state(n), np.zeros((n, 6))
    for _ in range(6):
        strain += random.normal(0, 1, (n, 6)) * np.geomspace(1e-5, 5e-2, n)[:, None]
        nudge = random.normal(0, 1e-9, (n, 6))
        stress, tangent, trial = solid.update(strain, state)
        above, below = (solid.update(strain + sign * nudge, state)[0] for sign in (1, -1))
        error = abs((above - below) / 2 - np.einsum("nij,nj->ni", tangent, nudge)).max(axis=1)
        assert np.quantile(error, 0.999) < 1e-4 * LAW.E * 1e-9  # all but a step across a corner
        again = solid.update(strain, trial)[0]
        if solid.law.crack_contact:  # a new reversal point lets the old contact go
            assert np.isfinite(again).all()
        elif solid.law.cyclic_damage:  # a step that turned feels its new direction only now
            sizes = [x**2 @ [1, 1, 1, 2, 2, 2] for x in (again, stress)]
            assert (sizes[0] ** 0.5 <= sizes[1] ** 0.5 + 3**0.5 * LAW.ft).all()  # if uncracked
        else:
            assert again == approx(stress, abs=1e-5)
        state = trial
    assert abs(tangent - tangent.swapaxes(1, 2)).max() > 0.01 * LAW.E


def test_an_open_crack_weakens_the_concrete_beside_it_and_a_shut_one_does_not():
    plain, weak = (LAW.replaced(cracked_share=x, poisson=0).solid(length=100) for x in (None, 0.4))
    strain = np.zeros((3, 6))
    strain[:, 0], strain[:, 2] = [0.004, 0.03, 0.004], -2e-4
    (whole, _, _), (stress, _, state) = (
        x.update(strain, x.initial_state(3)) for x in (plain, weak)
    )
    by_vecchio_and_collins = 1 / (0.8 + 170 * 0.004)
    assert stress[:2, 2] / whole[:2, 2] == approx([by_vecchio_and_collins, 0.4], rel=0.01)
    strain[:, 0] = 0.0
    assert weak.update(strain, state)[0][:, 2] == approx(-2e-4 * LAW.E)


def test_hydrostatic_tension_cracks_at_ft_and_fades_and_pressure_stays_elastic():
    strains = np.append(np.linspace(0, 3e-4, 3000), [0.05, 1.0, -0.01])
    stress = SOLID.update(np.outer(strains, [1, 1, 1, 0, 0, 0]), SOLID.initial_state(3003))[0]
    assert stress.max() == approx(LAW.ft, rel=0.002)
    assert stress[-3:-1] == approx(0, abs=1e-9)
    assert stress[-1] == approx([-500, -500, -500, 0, 0, 0])  # three times the bulk modulus


def test_turning_the_axes_turns_the_stress():
    turn = Rotation.from_rotvec([0.4, -0.9, 0.6]).as_matrix()
    state, shear = SOLID.initial_state(2), np.array([1, 1, 1, 2, 2, 2])
    for half in np.cumsum(np.random.default_rng(1).normal(0, 4e-4, (10, 3, 3)), axis=0):
        strains = [x[PAIRS] * shear for x in (half + half.T, turn @ (half + half.T) @ turn.T)]
        (plain, turned), _, state = SOLID.update(strains, state)
        assert turned == approx(
            (turn @ plain[[[0, 3, 5], [3, 1, 4], [5, 4, 2]]] @ turn.T)[PAIRS], abs=1e-7
        )


def test_a_crack_shuts_and_the_concrete_then_carries_fc():
    driven = curve(LAW, [0.002, 0.0, -LAW.peak_strain], 50)
    assert driven.stress[100] == approx(0, abs=1e-6)
    assert driven.stress[-1] == approx(-47.4, rel=1e-6)


@pytest.mark.parametrize("keys", [{}, *KINDS])
def test_no_random_path_gives_back_more_work_than_it_took(keys):
    solid, random, n = LAW.replaced(**keys).solid(0.2, 100), np.random.default_rng(2), 200
    corners = np.cumsum(
        random.normal(0, 1, (4, n, 6)) * np.geomspace(5e-5, 3e-3, n)[:, None], axis=0
    )
    state, strain, stress, work = solid.initial_state(n), np.zeros((n, 6)), 0.0, np.zeros(n)
    for corner in [*corners, *corners[2:], *corners[2:], 0 * corners[0]]:
        step = (corner - strain) / 60
        for _ in range(60):
            strain, before = strain + step, stress
            stress, _, state = solid.update(strain, state)
            work += ((stress + before) * step).sum(axis=1) / 2
            assert work.min() > -1e-6


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"ft": 0}, "ft"),
        ({"poisson": 0.4}, "0.3"),
        ({"peak_strain": 5e-4}, "elastic"),
        ({"density": 110}, "lb/ft3"),
        ({"tied": True, "ft": 7}, "ft"),
    ],
)
def test_inputs_that_the_law_cannot_follow_are_refused(inputs, words):
    with pytest.raises(InputError, match=words):
        LAW.replaced(**inputs)
    with pytest.raises(InputError, match="snap back"):
        LAW.solid(length=2000)


def test_a_crack_that_grows_beside_crushing_concrete_always_finds_its_stress():
    solid = material("plastic_damage", fc=12.12, ft=1.14, E=7109).solid(length=6)
    state = solid.initial_state(2)
    state[:, 6], state[:, 8] = [0.494921, 0.420325], [0.001564, 0.003596]
    strain = [[-0.005912, -0.000525, 0.012422, 0, 0, 0], [-0.006621, -0.000904, 0.013959, 0, 0, 0]]
    stress = solid.update(strain, state)[0]
    assert (stress[:, 0] < -12).all()
    assert stress[:, 2].max() < 1.14
