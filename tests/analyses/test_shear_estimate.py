"""The warning of shear where the run does not fail in it. Each formula is worked out by hand."""

import math
import re

import pytest
from pytest import approx
from support import run_quietly

from fe_confined import Case

pytestmark = pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
FIBRES = 2e-3  # the depth comes from their radius of gyration
MATERIALS = {"c": {"fc": 25}, "s": {"fy": 500}, "glass": {"E": 50000, "fu": 1000}}
BARS = {"material": "s", "diameter": 32, "per_face": [3, 3]}
PLAIN = {"width": 400, "depth": 400, "cover": 30, "material": "c", "bars": [BARS]}
CONCRETE = 2.5 / 2.5 * 0.8 * 400**2  # Sezen and Moehle's ft/(L/d) 0.8 A, at L = 800 mm


def push(length=800, load=None, laws=MATERIALS, **section):
    load = load or {"kind": "pushover", "max_displacement": 0.03 * length}
    column = {"length": length, "supports": "cantilever", "shear_failure": False}
    return run_quietly(
        Case(materials=laws, section=PLAIN | section, column=column, load=load | {"axial": 0})
    )


def warned_at(result):
    found = re.search(r"the shear passed (\S+) N", " ".join(result.warnings))
    return found and float(found[1])


def ties(spacing, material="s"):
    return {"material": material, "diameter": 12, "spacing": spacing}


def test_frp_bars_lower_the_concretes_part_by_the_cube_root_of_their_modulus():
    assert warned_at(push()) == approx(CONCRETE, rel=FIBRES)
    glass = push(bars=[BARS | {"material": "glass"}])
    assert warned_at(glass) == approx(CONCRETE * 0.25 ** (1 / 3), rel=FIBRES)


def test_a_wrap_counts_as_ties_at_a_strain_of_four_per_mille():
    wrapped = push(wrap={"material": "glass", "thickness": 1, "corner_radius": 30})
    assert warned_at(wrapped) == approx(CONCRETE + 2 * 1 * 200 * 320, rel=FIBRES)


def test_a_steel_jacket_in_the_concretes_law_counts_as_ties():
    tube = {"width": 404, "depth": 404, "thickness": 2, "fy": 200}
    jacketed = push(laws=MATERIALS | {"c": {"law": "filled_tube", "fc": 25, "tube": tube}})
    assert warned_at(jacketed) == approx(CONCRETE + 2 * 2 * 200 * 320, rel=FIBRES)


def test_ties_do_not_lift_a_squat_column_above_the_crushing_of_its_web():
    """EN 1998-3, equation A.16, with no axial load and a strut at 26.6 degrees."""
    ratio = 8 * math.pi * 16**2 / 400**2
    crushing = 4 / 7 * (1 + 45 * ratio) * 5 * 400 * 328 * 0.8
    assert warned_at(push(400, ties=ties(40))) == approx(0.9 * crushing, rel=FIBRES)


def test_cycles_fade_the_strength_that_one_push_keeps():
    cycles = {"kind": "cyclic", "peaks": [40, -40, 90, -90]}
    new = 2.5 / 4 * 0.8 * 400**2 + 2 * math.pi * 36 * 500 / 90 * 320
    assert warned_at(push(1400, ties=ties(90))) is None
    assert 0.699 * new < warned_at(push(1400, cycles, ties=ties(90))) < new


def test_frp_ties_hold_a_bar_only_with_the_stress_at_which_they_confine():
    def buckles_at(material, fy):
        materials = MATERIALS | {"t": {"fy": fy}}
        case = Case(
            materials=materials,
            section=PLAIN | {"ties": ties(80, material)},
            column={"length": 1600, "supports": "cantilever", "flexural_failure": False},
            load={"kind": "cyclic", "axial": 0, "peaks": [200]},
        )
        return re.search(r"they do at about (\S+) mm", " ".join(run_quietly(case).warnings))[1]

    assert buckles_at("glass", 500) == buckles_at("t", 0.001 * 50000)


def test_a_tube_round_a_tied_column_says_that_it_is_anchored():
    tube = {"material": "s", "thickness": 5}
    for section, count in ({"ties": ties(200)}, 1), ({}, 0):
        warnings = push(1600, tube=tube, **section).warnings
        assert sum("anchored in the footing" in x for x in warnings) == count
