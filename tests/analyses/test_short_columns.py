"""Columns under the limit of slenderness whose deflection still counts, and their strands."""

import re

import numpy as np
import pytest
from pytest import approx
from support import run_quietly

from fe_confined import Case

pytestmark = pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
MATERIALS = {"c": {"fc": 30}, "s": {"fy": 500}}
PLAIN = {"shape": "circle", "diameter": 400, "cover": 30, "material": "c"} | {
    "bars": [{"material": "s", "diameter": 20, "count": 8}]
}
CONFINED = {
    "wrap": ({"f": {"E": 230000, "fu": 3450}}, {"wrap": {"material": "f", "thickness": 1}}),
    "ties": (
        {"k": {"fc": 30}},
        {"core": "k", "ties": {"material": "s", "diameter": 10, "spacing": 75}},
    ),
}
LOAD = {"eccentricity": [0, 120]}


def run(kind, length, load, **analysis):
    materials, keys = CONFINED.get(kind, ({}, {}))
    tables = {"materials": MATERIALS | materials, "section": PLAIN | keys}
    return run_quietly(Case(**tables, column={"length": length}, load=load, analysis=analysis))


def warned_loss(result):
    found = (re.search(r"can carry (\d+) % less", text) for text in result.warnings)
    return next((int(x[1]) / 100 for x in found if x), None)


@pytest.mark.parametrize("kind", CONFINED)
@pytest.mark.parametrize("model", ["section", "beam"])
@pytest.mark.parametrize("load", [LOAD, {"eccentricity": [0, 300]}])
def test_first_order_says_how_much_a_confined_column_loses(kind, model, load):
    first = run(kind, 2450, load, model=model)
    second = run(kind, 2450, load, model="beam", second_order=True)
    assert warned_loss(first) == approx(1 - second.peak_load_N / first.peak_load_N, abs=0.01)
    assert warned_loss(second) is None


@pytest.mark.parametrize("kind", CONFINED)
def test_a_check_just_under_the_limit_warns_of_what_one_just_over_it_finds(kind):
    load = {"kind": "interaction", "angle": 0, "combinations": [[2e6, 2.4e8, 0]]}
    under, over = (run(kind, length, load) for length in (2490, 2510))
    used = [x.details["largest_utilisation"] for x in (under, over)]
    assert warned_loss(under) >= 1 - used[0] / used[1] - 0.01 > 0.1


@pytest.mark.parametrize(("kind", "length"), [("plain", 2000), ("ties", 800)])
def test_a_column_that_hardly_bends_has_no_such_warning(kind, length):
    assert warned_loss(run(kind, length, LOAD, model="beam")) is None
    assert warned_loss(run(kind, length, {"kind": "interaction", "angle": 0})) is None


def test_strands_give_no_late_peak_in_compression():
    """The first peak, at a strain of 0.002, comes while they are still stretched."""
    strands = {"material": "p", "diameter": 11, "per_face": [3, 3], "prestress": 1000}
    section = {"width": 300, "depth": 375, "cover": 40, "material": "c", "core": "k"}
    section |= {"ties": {"material": "s", "diameter": 8, "spacing": 200}, "bars": [strands]}
    materials = {"c": {"fc": 20}, "k": {"fc": 20}, "s": {"fy": 400}, "p": {"fy": 1670}}
    case = Case(
        materials=materials,
        section=section,
        load={"eccentricity": [0, 0]},
        analysis={"model": "section"},
    )
    assert min(run_quietly(case).details["bar_stresses_MPa"]) > 0
    assert min(run_quietly(case.replaced(recipe=14)).details["bar_stresses_MPa"]) < -1500


def test_stress_blocks_balance_at_every_small_eccentricity():
    by_blocks = {"model": "section", "method": "limit_equilibrium"}
    loads = [run("plain", 800, {"eccentricity": [0, e]}, **by_blocks) for e in range(1, 8)]
    assert np.diff([x.peak_load_N for x in loads]) == approx(-57e3, rel=0.1)


@pytest.mark.parametrize("arm", [4e3, 2e4, 9e4])
def test_a_far_load_bends_a_section_to_the_capacity_of_its_interaction_curve(arm):
    far = run("ties", 800, {"eccentricity": [0, arm]}, model="section")
    check = {"kind": "interaction", "angle": 0, "combinations": [[far.peak_load_N, 0, 0]]}
    check["combinations"][0][1] = far.peak_load_N * arm
    assert run("ties", 800, check).details["largest_utilisation"] == approx(1, abs=2e-3)


@pytest.mark.parametrize("load", [{"eccentricity": [0, 5000]}, {"kind": "interaction", "angle": 0}])
def test_a_load_that_plain_concrete_cannot_carry_is_not_blamed_on_its_deflection(load):
    tables = {"materials": MATERIALS, "section": PLAIN | {"bars": []}, "column": {"length": 1700}}
    case = Case(**tables, load=load, analysis={"model": "section"})
    assert (warned_loss(run_quietly(case)) or 0) < 0.5


@pytest.mark.parametrize(
    ("bar", "prestress", "strain"),
    [({"E": 50000, "fu": 1000}, 0, 0.0025), ({"fy": 1670}, 1000, 670 / 200000)],
)
def test_fibres_hold_until_the_bars_yield_and_not_until_they_break(bar, prestress, strain):
    bars = PLAIN["bars"][0] | {"diameter": 10} | ({"prestress": prestress} if prestress else {})
    materials = {"c": {"law": "sfrc_trilinear", "fc": 40}, "s": bar}
    case = Case(materials=materials, section=PLAIN | {"bars": [bars]}, load=LOAD)
    assert case.materials["c"].tension_end_strain == approx(strain)
    assert case.replaced(recipe=15).materials["c"].tension_end_strain > 2 * strain
