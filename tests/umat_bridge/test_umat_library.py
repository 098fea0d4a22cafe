"""The stand-alone library, called from Fortran with no Python, against the Python laws."""

import ctypes
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from support import EXAMPLES, RELEASE_1, RELEASE_2, command, require
from umat_calls import call, card_of, check, read_cards

from fe_confined import InputError, load_case, material
from fe_confined.materials.concrete.base import Concrete
from fe_confined.materials.registry import BUILT_IN as LAWS
from fe_confined.materials.registry import typical
from fe_confined.materials.unloading.registry import RULES
from umat_bridge import Umat
from umat_bridge.cards import Card


@pytest.mark.parametrize("name", LAWS)
def test_every_law_matches_python_on_a_random_path(linux, name):
    check(linux, card_of(typical(name)), typical(name))
    if issubclass(LAWS[name], Concrete) and name != "formula":
        for i, rule in enumerate(RULES.values()):
            tension = {} if i % 3 or name.startswith("sfrc") else {"ft": 0}
            law = typical(name, unloading=rule(crack_contact=0.2 * (i % 2)), **tension)
            check(linux, card_of(law), law, celent=35)


@pytest.mark.parametrize("file", ["cards_1.inp", "cards_1_steep.inp"])
def test_cards_of_format_1_still_give_their_laws(linux, file):
    for name, card in read_cards((RELEASE_1 / file).read_text()).items():
        law, _, rule = name.lower().partition("__")
        law = typical(law, **({"unloading": rule} if rule else {}))
        check(linux, card, law.replaced(principal_axes=True) if hasattr(law, "fy") else law)


def test_cards_of_release_2_still_give_their_laws(linux):
    for name, card in read_cards((RELEASE_2 / "cards.inp").read_text()).items():
        weakened = typical("plastic_damage", cracked_share=0.4)
        check(linux, card, weakened if name == "WEAKENED" else typical(name.lower()))


@pytest.mark.parametrize(
    ("release", "key", "value"),
    [
        (4, "cyclic_damage", True),
        (4, "density", 1500),
        (4, "tied", True),
        (10, "crack_contact", 0.3),
    ],
)
def test_cards_of_later_releases_still_give_their_laws(linux, release, key, value):
    file = RELEASE_1.with_name(f"release_{release}") / "cards.inp"
    card = read_cards(file.read_text())[key.upper()]
    check(linux, card, typical("plastic_damage", **{key: value}))


@pytest.mark.parametrize(
    ("kind", "ndi", "width"), [("axisymmetric", 3, 4), ("plane_stress", 2, 3), ("uniaxial", 1, 1)]
)
@pytest.mark.parametrize("name", ["mander", "prandtl", "plastic_damage"])
def test_plane_elements_and_trusses(linux, name, kind, ndi, width):
    check(linux, card_of(typical(name)), typical(name), kind, list(range(width)), ndi=ndi)


@pytest.mark.parametrize(
    "keys",
    [
        {"cracked_share": 0.4},
        {"cyclic_damage": True},
        {"density": 1500},
        {"tied": True},
        {"crack_contact": 0.3},
    ],
)
def test_a_case_brings_its_own_kinds_of_plastic_damage(linux, keys):
    law = typical("plastic_damage", **keys)
    check(linux, card_of(law), law)


def test_the_object_file_serves_cover_core_and_steel_from_the_written_cards(linux):

    cards = read_cards((linux.folder / "material.inp").read_text())
    for name, law in load_case(EXAMPLES / "tied_column.toml").materials.items():
        check(linux, cards[name.upper()], law, program="linked")
    for law in load_case(EXAMPLES / "cyclic_column.toml").materials.values():
        check(linux, card_of(law), law)
    needed = subprocess.run(
        ["ldd", linux.folder / "libumat.so"], capture_output=True, text=True
    ).stdout
    assert "python" not in needed.lower()


def test_a_prestressed_truss_keeps_its_stress_and_yields_the_sooner(linux):
    """Hooke's law from 300 MPa, up to fy. The card has the state variables of format 1."""
    props, states = card_of(material("prandtl", fy=500, hardening=0))
    done = call(linux, (props, states - 7), np.array([[0], [5e-4], [1e-3]]), ndi=1, stress=300)
    assert np.loadtxt(done.stdout.splitlines())[:, 1] == pytest.approx([300, 400, 500])


@pytest.mark.parametrize("name", ["mander", "prandtl", "plastic_damage"])
def test_a_solid_keeps_its_initial_stress_or_says_why_not(linux, name):
    (props, states), rest, stress = card_of(typical(name)), np.zeros((3, 6)), [-2, -3, -12, 1, 0, 0]
    answers = np.loadtxt(call(linux, (props, states), rest, stress=stress).stdout.splitlines())
    assert answers[:, 1:7] == pytest.approx(np.tile(stress, (3, 1)), abs=1e-6)
    assert "DEPVAR" in call(linux, (props, states - 7), rest, stress=stress).stderr


@pytest.mark.parametrize(("ndi", "stress"), [(1, [-10]), (2, [-10, -3, 1]), (3, [-10, -3, -1, 1])])
@pytest.mark.parametrize("name", LAWS)
def test_every_law_keeps_its_initial_stress_in_python(name, ndi, stress):
    umat, rest = Umat(typical(name)), np.zeros(len(stress))
    answer = umat(stress, np.zeros(umat.nstatv), rest, rest, ndi=ndi)
    again = umat(answer.stress, answer.statev, rest, rest, ndi=ndi)
    assert again.stress == pytest.approx(stress, abs=1e-4)


@pytest.mark.parametrize("stress", [[-5], [0, -5, 0], [-10, -3, -1, 1], [0, 0, -15, 0, 0, 0]])
@pytest.mark.parametrize("shrinkage", [1e-4, 3e-4, 3e-3])
@pytest.mark.parametrize("name", ["mander", "sp63_trilinear", "sfrc_trilinear", "plastic_damage"])
def test_an_initial_stress_takes_in_the_shrinkage(name, shrinkage, stress):
    """The expected stress is that of the same law with no shrinkage."""
    rest, step, found = np.zeros(len(stress)), np.array(stress) * 1e-5, []
    for law in typical(name, shrinkage=shrinkage), typical(name):
        umat = Umat(law)
        answer = umat(stress, np.zeros(umat.nstatv), rest, rest)
        found.append(umat(answer.stress, answer.statev, rest, step).stress)
    assert found[0] == pytest.approx(found[1], abs=1e-4)


def test_a_host_keeps_its_own_values_after_the_state_of_the_law():
    """Hooke's law. Release 1 neither read nor wrote them."""
    umat = Umat(material("prandtl", fy=500))
    statev = np.append(np.zeros(umat.nstatv - 7), np.arange(1, 8) / 1000)
    answer = umat(np.zeros(6), statev, np.zeros(6), [0, 0, 0, 1e-3, 0, 0])
    assert answer.stress == pytest.approx([0, 0, 0, 200 / 2.6, 0, 0], abs=1e-6)
    assert (answer.statev[-7:] == statev[-7:]).all()
    with pytest.raises(InputError, match="zeros to start from a stress"):
        umat([10, 0, 0, 0, 0, 0], statev, np.zeros(6), np.zeros(6))


def test_an_initial_stress_above_the_strength_is_refused():
    umat = Umat(material("kent_park", fc=30))
    with pytest.raises(InputError, match="more than new material"):
        umat([-40], np.zeros(umat.nstatv), [0], [0])


def test_a_length_on_the_card_stands_in_for_celent(linux):
    law, moves = typical("kent_park"), np.full((30, 1), -5e-4)
    fixed = read_cards(Card("x", law.solid(length=200)).text())["X"]
    given, taken, other = (
        call(linux, card, moves, celent, ndi=1).stdout
        for card, celent in ((fixed, 20), (card_of(law), 200), (card_of(law), 20))
    )
    assert given == taken != other


def test_a_strain_with_no_stress_asks_for_a_smaller_step_and_loses_nothing(linux):
    step, card = np.full(6, -3e-4), card_of(typical("mander"))
    plain, upset = (
        np.loadtxt(call(linux, card, np.array(moves)).stdout.splitlines())
        for moves in ([step, step], [step, step * np.nan, step])
    )
    assert upset[1, 0] < 1
    assert np.isfinite(upset).all()
    assert (upset[1, 1:7] == upset[0, 1:7]).all()
    assert (upset[2] == plain[1]).all()


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda props, states: (["3", *props[1:]], states), "format version 1"),
        (lambda props, states: ([props[0], "7", *props[2:]], states), "no law"),
        (lambda props, states: (props[:-2], states), "do not fit"),
        (lambda props, states: (props[:3], states), "do not fit"),
        (lambda props, states: ([*props[:-1], "NaN"], states), "not a number"),
        (lambda props, states: ([*props[:2], "0.05", *props[3:]], states), "metres"),
        (lambda props, states: (props, states - 8), "DEPVAR"),
        (lambda props, states: ([*props[:2], "9000", *props[3:]], states), "snap back"),
    ],
)
def test_constants_that_do_not_fit_stop_the_run(linux, spoil, words):
    done = call(linux, spoil(*card_of(typical("mander"))), np.zeros((1, 6)))
    assert done.returncode == 1
    assert words in done.stderr


def test_a_changed_subclass_never_passes_for_its_parent():
    class Mine(LAWS["mander"]):
        pass

    assert card_of(Mine(fc=30))[0][1] != card_of(material("mander", fc=30))[0][1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "install gcc"),
        (["--material", "cor"], 'did you mean "core"'),
        (["--host", "calculix"], "--length"),
    ],
)
def test_the_command_says_what_is_missing(tmp_path, arguments, words):
    require(sys.platform == "linux", "Linux")
    case, bare = EXAMPLES / "tied_column.toml", os.environ | {"CC": "no-such-compiler"}
    done = command("umat", case, "--out", tmp_path / "out", *arguments, env=bare)
    assert done.returncode == 2
    assert words in done.stderr
    assert not (tmp_path / "out").exists()


def test_the_library_loads_on_any_glibc_from_2_17(linux):
    require(shutil.which("objdump"), "binutils")
    symbols = subprocess.check_output(["objdump", "-T", linux.folder / "libumat.so"], text=True)
    versions = {tuple(map(int, x.split("."))) for x in re.findall(r"GLIBC_([\d.]+)", symbols)}
    assert versions and max(versions) <= (2, 17)


@pytest.mark.slow
def test_the_compiler_of_the_system_serves_too(tmp_path):
    require(sys.platform == "linux" and shutil.which("gcc"), "gcc, on Linux")
    case = EXAMPLES / "tied_column.toml"
    done = command("umat", case, "--out", tmp_path, env=os.environ | {"CC": "gcc"})
    assert "older systems" in done.stderr
    assert ctypes.CDLL(tmp_path / "libumat.so").umat_
