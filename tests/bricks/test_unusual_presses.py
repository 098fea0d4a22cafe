"""Axial loads and stamps on specimens unlike the examples."""

import numpy as np
import pytest
from pytest import approx
from support import run_quietly

from fe_confined import Case


@pytest.mark.parametrize("size", [60, 100])
def test_a_circle_may_fill_a_ring_in_bricks_of_any_size(size):
    """The squash load by hand, of two concretes that keep their strengths."""
    plug = {"shape": "circle", "diameter": 400, "material": "plug"}
    case = Case(
        materials={x: {"law": "sp63_bilinear", "fc": fc} for x, fc in (("pile", 40), ("plug", 20))},
        section={"shape": "ring", "diameter": 600, "wall": 100, "material": "pile"}
        | {"regions": [plug]},
        column={"length": 400},
        load={"eccentricity": [0, 0]},
        analysis={"model": "brick", "element_size": size},
    )
    squash = np.pi * (40 * (300**2 - 200**2) + 20 * 200**2)
    assert run_quietly(case).peak_load_N == approx(squash, rel=0.01)


def test_strands_that_outlast_untied_concrete_are_warned_of():
    strands = {"material": "strand", "diameter": 12.7, "per_face": [2, 2], "prestress": 1100}
    case = Case(
        materials={"c": {"law": "plastic_damage", "fc": 30}, "strand": {"fy": 1670, "fu": 1860}},
        section={"width": 300, "depth": 300, "material": "c", "cover": 20, "bars": [strands]},
        column={"length": 1200},
        load={"eccentricity": [0, 50]},
        analysis={"model": "brick", "element_size": 30},
    )
    assert "count on the lower load" in " ".join(run_quietly(case).warnings)


@pytest.mark.parametrize(("side", "height", "stamp"), [(600, 200, 200), (1000, 400, 400)])
def test_a_squat_block_carries_its_peak_under_a_stamp_and_no_more(side, height, stamp):
    """A load to aim at takes other steps, a twelfth of it at most."""

    def pressed(**load):
        materials = {"c": {"law": "plastic_damage", "fc": 30}}
        section = {"width": side, "depth": side, "material": "c"}
        load |= {"kind": "stamp", "size": [stamp, stamp]}
        return run_quietly(
            Case(materials=materials, section=section, column={"length": height}, load=load)
        )

    peak = pressed().peak_load_N
    assert pressed(axial=0.98 * peak).stop_reason == "target_load"
    assert pressed(axial=1.02 * peak).stop_reason == "load_dropped"
