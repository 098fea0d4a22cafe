"""A push in a plane of symmetry, beside the same push a little askew."""

import numpy as np
import pytest
from pytest import approx
from support import cyclic, run_quietly

from fe_confined import Case, InputError
from fe_confined.inputs.spec import quietly

BARS = {"material": "s", "diameter": 28, "per_face": [2, 2]}
PUSH = {"kind": "pushover", "axial": 9e5}


def deep(load=PUSH, column=None, materials=None, **section):
    ties = {"material": "s", "diameter": 8, "spacing": 150}
    usual = {"width": 300, "depth": 500, "cover": 30, "material": "c", "core": "k"}
    return Case(
        materials={"c": {"fc": 20}, "k": {"fc": 20}, "s": {"fy": 420}} | (materials or {}),
        section=usual | {"ties": ties, "bars": [BARS]} | section,
        column={"length": 3000, "supports": "cantilever"} | (column or {}),
        load=load,
    )


def said(words, case):
    return [x for x in run_quietly(case).warnings if words in x]


@pytest.mark.parametrize("angle", [0, 180, -180, 360])
def test_a_deep_column_warns_of_the_drift_at_which_it_fails_askew(angle):
    held, free = (
        run_quietly(deep(PUSH | {"angle": x})).details["verdict"]["drifts"]["strength_loss"]
        for x in (angle, 0.1)
    )
    (warning,) = said("stays in its plane", deep(PUSH | {"angle": angle}))
    assert free < 0.6 * held
    assert f"a drift of {100 * free:.2g} %" in warning


def test_a_collapse_is_warned_of_where_the_strength_is_lost_no_sooner():
    peaks = [sign * x for x in (32, 64, 128, 192, 256) for sign in (1, -1)]
    section = {"width": 400, "depth": 800, "cover": 25}
    section |= {"bars": [BARS | {"diameter": 20, "per_face": [2, 3]}]}
    section |= {"ties": {"material": "s", "diameter": 8, "spacing": 250}}
    load, column = {"kind": "cyclic", "axial": 8e5, "peaks": peaks}, {"length": 6400}
    case = deep(load, column, {"c": {"fc": 50}, "k": {"fc": 50}}, **section)
    assert "and collapses at" in "".join(said("stays in its plane", case))


def test_braced_it_has_the_same_result_and_no_warning():
    free, braced = run_quietly(deep()), run_quietly(deep(column={"braced": True}))
    assert braced.details["verdict"] == free.details["verdict"]
    assert braced.warnings == []
    with pytest.raises(InputError, match=r"column\.braced: needs a push in a plane of symmetry"):
        run_quietly(deep(PUSH | {"angle": 30}, {"braced": True}))


@pytest.mark.parametrize("load", [PUSH | {"angle": 90}, PUSH | {"max_displacement": 30}])
def test_a_push_the_weak_way_or_a_short_one_is_not_warned_of(load):
    assert not said("stays in its plane", deep(load))


def test_cycles_that_collapse_in_their_first_step_say_so():
    load = {"kind": "cyclic", "peaks": [7], "axial": 3.4e6, "angle": 0.001}
    strong = {"c": {"fc": 50}, "k": {"fc": 50}}
    with quietly():
        result = deep(load, {"length": 3600}, strong, width=200, depth=600).run()
    assert (result.steps, result.stop_reason) == (0, "unstable")
    assert any("Unless it is braced" in x for x in result.warnings)


def test_one_steel_under_two_names_leaves_a_section_symmetric():
    rows = [
        {"material": name, "diameter": 28, "at": [[-98, y], [98, y]]}
        for name, y in (("s", 198), ("t", -198))
    ]
    pinned = {"length": 6000, "supports": "pinned"}
    case = deep(PUSH, pinned, {"t": {"fy": 420}}, bars=rows)
    assert not said("stronger one way", case)
    assert run_quietly(case).peak_load_N == approx(run_quietly(deep(PUSH, pinned)).peak_load_N)
    assert said("stronger one way", deep(PUSH, pinned, {"t": {"fy": 500}}, bars=rows))


def test_stored_inputs_do_not_make_a_class_of_steel_brittle():
    case = deep(column={"flexural_failure": True}, materials={"s": {"law": "A400"}})
    assert not said("less ductile", Case(**case.inputs))


def regular(count, radius, stretch=1.0):
    corners = radius * np.exp(2j * np.pi * np.arange(count) / count)
    return {"shape": "polygon", "points": [[x.real, stretch * x.imag] for x in corners]}


@pytest.mark.parametrize(
    "shape",
    [{"shape": "ring", "diameter": 500, "wall": 180}, regular(6, 300), regular(32, 220, 2.0)],
    ids=["ring", "hexagon", "oval"],
)
def test_a_symmetric_section_with_sloping_edges_can_be_braced_and_is_alike_both_ways(shape):
    places = [[x, y] for x in (-120, 120) for y in (-120, 120)]
    bars = [{"material": "steel", "diameter": 25, "at": places}]
    section = shape | {"material": "cover", "cover": 25, "bars": bars}
    load = {"kind": "pushover", "axial": 5e5, "max_displacement": 20}
    column = {"length": 6000, "supports": "pinned"}
    held = run_quietly(cyclic(section=section, load=load, column=column | {"braced": True}))
    askew_grid = run_quietly(cyclic(section=section, load=load, column=column, recipe=14))
    assert held.peak_load_N == pytest.approx(askew_grid.peak_load_N, rel=0.005)
    assert not any("stronger one way" in text for text in held.warnings)
