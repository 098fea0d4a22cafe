"""Peaks that lie within a run's first steps. Each is set against another route to the same load."""

import math
import re

import pytest
from pytest import approx
from support import run_quietly

from fe_confined import Case

pytestmark = pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
CRACKING = {"c": {"fc": 40, "ft": 3.5}, "s": {"fy": 450}}
SLENDER = {"model": "beam", "second_order": True}


def run(materials, width, depth, diameter, per_face, **tables):
    bars = {"material": "s", "diameter": diameter, "per_face": per_face}
    section = {"width": width, "depth": depth, "cover": 25, "material": "c", "bars": [bars]}
    return run_quietly(Case(materials=materials, section=section, **tables))


def test_a_section_with_few_bars_peaks_just_after_it_cracks():
    pier = CRACKING, 1500, 1500, 20, [4, 4]
    bent = run(*pier, load={"kind": "moment_curvature", "axial": 0})
    checked = run(*pier, load={"kind": "interaction", "angle": 0, "combinations": [[0, 1e9, 0]]})
    capacity = 1e9 / checked.details["largest_utilisation"]
    assert bent.details["peak_moment_Nmm"] == approx(capacity, rel=5e-3)
    assert any("moment that cracks the section" in x for x in bent.warnings)


def test_a_section_carries_a_pull_up_to_ft_times_its_area():
    load = {"kind": "moment_curvature", "axial": -0.97 * 3.5 * 600**2}
    assert run(CRACKING, 600, 600, 12, [2, 2], load=load).details["peak_moment_Nmm"] > 0


def test_cycles_that_turn_just_past_eulers_load_are_warned_of():
    column = {"c": {"law": "B25"}, "s": {"law": "A500"}}, 400, 400, 20, [3, 3]
    tables = {"column": {"length": 12000}, "analysis": SLENDER}
    once = run(*column, load={"eccentricity": [0, 0]}, **tables).peak_load_N

    def warned(share):
        cycled = run(*column, load={"kind": "repeated", "peak_loads": [share * once]}, **tables)
        return [*map(float, re.findall(r"buckle sideways at (\S+) N", " ".join(cycled.warnings)))]

    assert warned(1.02) == warned(1.3) == [approx(once, rel=1e-3)]
    assert not warned(0.98)


def test_a_very_slender_wall_keeps_its_share_of_eulers_load():
    """Its stresses are small, so with a bow of one size the load goes with 1/L²."""

    def load(length):
        tables = {"column": {"length": length, "bow": 10}, "load": {"eccentricity": [0, 25]}}
        materials = {"c": {"fc": 30}, "s": {"fy": 450}}
        return run(materials, 1000, 150, 8, [5, 2], analysis=SLENDER, **tables).peak_load_N

    assert load(30000) == approx(load(30000 / math.sqrt(2)) / 2, rel=0.02)


def test_a_brittle_wall_with_no_ft_has_the_peak_of_fine_steps():
    def peak(steps):
        load = {"kind": "pushover", "axial": 1.92e7, "steps": steps}
        column = {"length": 4500, "supports": "cantilever"}
        materials = {"c": {"fc": 30}, "s": {"fy": 450}}
        return run(materials, 250, 3000, 14, [2, 14], load=load, column=column).peak_load_N

    assert peak(200) == approx(peak(4000), rel=5e-3)


def jacketed(bar, diameter, **tables):
    materials = {"c": {"fc": 35}, "j": {"fc": 35, "ft": 3.2}, "s": bar}
    bars = {"material": "s", "diameter": diameter, "per_face": [2, 2]}
    section = {"width": 400, "depth": 400, "cover": 40, "material": "c", "bars": [bars]}
    section["jacket"] = {"material": "j", "thickness": 75}
    return run_quietly(Case(materials=materials, section=section, **tables))


def test_a_jacket_that_alone_has_ft_holds_a_pull_up_to_its_cracking_load():
    cracking = 3.2 * (550**2 - 400**2)
    pulled = jacketed({"fy": 450}, 12, load={"kind": "stresses", "axial": -0.99 * cracking})
    assert max(pulled.details["bar_stresses_MPa"]) < 200_000 * 1.2e-4


def test_an_eccentric_load_goes_through_the_dip_of_a_jackets_cracks():
    def peak(**analysis):
        tables = {"load": {"eccentricity": [0, 760]}, "analysis": analysis}
        return jacketed({"E": 50000, "fu": 900}, 16, **tables).peak_load_N

    assert peak() == approx(peak(stop_at_load_ratio=0.01))


def test_plain_concrete_with_ft_carries_as_much_inside_its_edge_as_with_none():
    def peak(**tension):
        case = Case(
            materials={"c": {"fc": 35, **tension}},
            section={"width": 400, "depth": 400, "material": "c"},
            load={"eccentricity": [0, 183.5]},
        )
        return run_quietly(case).peak_load_N

    assert peak(ft=3.2) > 0.995 * peak()


def test_a_pulled_section_whose_slab_alone_has_ft_has_the_peak_of_fine_steps():
    bars = {"material": "s", "diameter": 12, "per_face": [2, 2]}
    section = {"width": 400, "depth": 400, "cover": 44, "material": "c", "bars": [bars]}
    section["regions"] = [{"width": 800, "depth": 120, "material": "j", "centre": [0, -260]}]
    materials = {"c": {"fc": 35}, "j": {"fc": 35, "ft": 3.2}, "s": {"fy": 450, "fu": 600}}

    def peak(**keys):
        load = {"kind": "moment_curvature", "axial": -1.5e5, **keys}
        return run_quietly(Case(materials=materials, section=section, load=load)).details

    fine = peak(max_curvature=2e-6, steps=2000)["peak_moment_Nmm"]
    assert peak()["peak_moment_Nmm"] == approx(fine, rel=5e-3)


def test_bricks_that_stop_in_the_dip_at_cracking_say_so():
    tables = {"column": {"length": 1200}, "load": {"eccentricity": [0, 400]}}
    tables["analysis"] = {"model": "brick", "element_size": 67}
    result = run({"c": {"fc": 35}, "s": {"E": 50000, "fu": 900}}, 400, 400, 10, [2, 2], **tables)
    assert result.peak_load_N < 0.8 * result.details["fibre_model_load_N"]
    assert any("dipped before any crushing" in x for x in result.warnings)


@pytest.mark.parametrize(
    ("bar", "diameter", "axial", "words"),
    [
        ({"E": 50000, "fu": 1000}, 10, 0, "strongest as it cracks"),
        ({"fy": 450}, 12, -1.5e6, "gives way as it cracks"),
        ({"E": 50000, "fu": 1000}, 25, 0, None),
    ],
)
def test_bars_that_do_not_make_up_for_cracking_are_warned_of(bar, diameter, axial, words):
    load = {"kind": "moment_curvature", "axial": axial}
    result = run({"c": {"fc": 25, "ft": 2.6}, "s": bar}, 900, 900, diameter, [2, 2], load=load)
    assert [words in x for x in result.warnings] == [True] * bool(words)
