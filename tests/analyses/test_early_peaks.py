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
