"""Pushes that leave the section's axes, and columns with several steels."""

import math
import re

import numpy as np
import pytest
import shapely
from pytest import approx
from support import EXAMPLES, cyclic, run_quietly

import fe_confined
from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.shear_springs import collapse_of
from fe_confined.analyses.parts.sides import side_direction
from fe_confined.specimen.load import direction_at

pytestmark = pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
FEW_TIES = {"material": "steel", "diameter": 8, "spacing": 250}
BARS = {"material": "steel", "diameter": 28, "per_face": [3, 3]}


def column(load, **changes):
    keys = {"section__ties": FEW_TIES, "section__bars": [BARS], "column__length": 1200}
    return run_quietly(cyclic(**keys | changes, load={"kind": "cyclic", "axial": 8e5} | load))


def oblong(load, **changes):
    return column(load, section__width=300, section__depth=900, **changes)


def pushover(angle):
    return {"kind": "pushover", "angle": angle, "max_displacement": 40}


def verdict(result):
    return result.details["verdict"]


@pytest.mark.parametrize("angle", [15, 30, 45, 60, 75])
@pytest.mark.parametrize("key", ["shear_strength_N", "faded_shear_strength_N"])
def test_askew_the_shear_strength_lies_on_the_ellipse_of_the_axes(angle, key):
    along_y, along_x, askew = (verdict(oblong(pushover(x)))[key] for x in (0, 90, angle))
    turn = math.radians(angle)
    assert askew * math.hypot(math.cos(turn) / along_y, math.sin(turn) / along_x) == approx(1)


def test_recipe_10_keeps_its_strength_askew():
    """As release 11 gave it."""
    assert verdict(oblong(pushover(60), recipe=10))["shear_strength_N"] == approx(503063, rel=1e-5)


def test_askew_the_ties_hold_a_collapse_no_better_than_on_the_ellipse():
    case = fe_confined.Case(**oblong(pushover(0)).inputs)
    cages = (Cage(case, direction_at(x), 8e5) for x in (0, 90, 45))
    along_y, along_x, askew = (collapse_of(x, x, 0.0).per_axial for x in cages)  # as 1/force
    assert askew == approx(math.hypot(along_y, along_x) / math.sqrt(2))


def test_askew_the_warning_of_shear_has_the_ellipse_too():
    def strength(angle):
        result = oblong(pushover(angle), column__shear_failure=False, column__length=900)
        return float(re.search(r"the shear passed (\S+) N", " ".join(result.warnings))[1])

    assert strength(45) == approx(2**0.5 / math.hypot(1 / strength(0), 1 / strength(90)), rel=1e-3)


@pytest.mark.parametrize(("turn", "odd_bar"), [(0, 32), (20, 32), (45, 32), (0, 33)])
def test_each_pair_of_a_boxs_webs_carries_its_own_part_of_a_diagonal_push(turn, odd_bar):
    """By statics, its strength is √2 times that along a side."""
    square = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]) * np.exp(1j * np.radians(turn))
    outer, inner, (odd, *others) = ([[z.real, z.imag] for z in x * square] for x in (400, 300, 350))
    section = {"shape": "polygon", "points": outer, "holes": [inner], "material": "cover"}
    section["bars"] = [
        {"material": "steel", "diameter": size, "at": places}
        for size, places in ((32, others), (odd_bar, [odd]))
    ]
    side, diagonal = (
        verdict(run_quietly(cyclic(section=section, load=pushover(x) | {"axial": 8e5})))
        for x in (turn, turn + 45)
    )
    assert diagonal["shear_strength_N"] / side["shear_strength_N"] == approx(2**0.5, rel=1e-3)


@pytest.mark.parametrize(
    "points",
    [
        [[0, 0], [600, 0], [600, 200], [200, 200], [200, 600], [0, 600]],
        [[0, -200], [400, 0], [0, 200], [-400, 0]],
        [[-500, 0], [-100, -200], [100, -200], [500, 0], [100, 200], [-100, 200]],
        [[-200, 0], [200, 0], [0, 700]],
        [[-300, 0], [300, 0], [200, 700], [-200, 700]],
    ],
    ids=["L", "rhombus", "pointed pier", "triangle", "trapezoid"],
)
def test_a_path_along_a_leg_or_an_axis_of_symmetry_has_the_shear_strength_that_way(points):
    inside = shapely.Polygon(points).buffer(-50, join_style="mitre")
    places = [list(x) for x in inside.exterior.coords[:-1]]
    section = {"shape": "polygon", "points": points, "material": "cover"}
    section["bars"] = [{"material": "steel", "diameter": 32, "at": places}]
    free, held = (
        run_quietly(cyclic(section=section, column__length=1200, load=x | {"axial": 6e5}))
        for x in (pushover(0), {"kind": "cyclic", "path": [[0.01, 20]]})
    )
    assert verdict(held)["shear_strength_N"] == approx(verdict(free)["shear_strength_N"])
    assert not any("axial_per_load" in x for x in held.warnings)


@pytest.mark.parametrize("angle", [0, 90])
def test_with_no_shear_failure_an_orbit_warns_of_its_weaker_axis(angle):
    keys = {"column__shear_failure": False}
    keys["section__ties"] = FEW_TIES | {"diameter": 12, "spacing": 200, "legs": [2, 5]}
    keys["column__length"] = 900

    def strengths(**load):
        result = column({"protocol": "aci374.1", "max_drift": 0.02} | load, **keys)
        return [x.split("passed")[1] for x in result.warnings if "the shear passed" in x]

    assert strengths(orbit="cross", angle=angle) == strengths(angle=90) != []
    assert strengths(angle=0) != strengths(angle=90)


def test_a_varying_axial_load_askew_to_an_orbit_is_warned_of():
    load = {"protocol": "fema461", "max_drift": 0.01, "orbit": "cross", "axial_per_load": 1}
    askew, square = (oblong(load | {"angle": x}).warnings for x in (30, 90))
    assert [any("lies askew" in x for x in each) for each in (askew, square)] == [True, False]


def test_a_path_finds_the_sharp_peak_that_a_push_along_it_does():
    keys = {"column__supports": "pinned", "column__length": 4000, "section__ties__spacing": 300}
    keys |= {"section__bars": [BARS | {"diameter": 16}]}
    keys |= {f"materials__{x}__fc": 50 for x in ("cover", "core")}
    peaks, load = [20, -20, 40, -40], {"axial": 3.2e6}
    line = column(load | {"peaks": peaks, "angle": -90}, **keys)
    path = column(load | {"path": [[x, 0] for x in peaks]}, **keys)
    assert path.peak_load_N == approx(line.peak_load_N, rel=0.005)


@pytest.mark.parametrize("led_by", [[60, 0], [0, 60]])
@pytest.mark.parametrize("second_order", [False, True])
def test_each_axis_stands_on_its_own_footing_whichever_leads(led_by, second_order):
    keys = {"column__length": 3000, "analysis": {"linear": True, "second_order": second_order}}
    history = oblong({"path": [[6, 6], led_by]}, **keys).history
    for axis, angle in ("x", -90), ("y", 0):
        alone = oblong({"peaks": [6], "angle": angle}, **keys).peak_load_N
        assert history[f"load_{axis}_N"][history["given"].argmax()] == approx(alone, rel=0.002)


@pytest.mark.parametrize("path", [[[0, 3], [0, 0], [9, 0]], [[9, 0], [0, 0], [0, 3]]])
@pytest.mark.parametrize("model", ["beam", "brick"])
def test_an_elastic_column_gives_back_its_work_whichever_way_it_ends(path, model, monkeypatch):
    """The floor of zero is lifted, since it would hide too much given back."""
    monkeypatch.setattr("fe_confined.analyses.parts.energy.max", lambda x, _: x, raising=False)
    analysis = {"model": model, "linear": True} | ({"element_size": 75} if model != "beam" else {})
    result = oblong({"path": path}, column__length=3000, analysis=analysis)
    work = result.history["work_Nmm"][-1]
    assert result.details["dissipated_energy_Nmm"] == approx(0, abs=0.05 * work)


@pytest.mark.parametrize("load", [{"protocol": "aci374.1"}, {"protocol": "aci374.2"}])
def test_a_strong_wire_in_the_middle_changes_next_to_nothing(load):
    """It has 0.2 % of the bars' yield force, and no lever."""
    wire = {"material": "wire", "diameter": 2, "at": [[0, 0]]}
    load = load | {"max_drift": 0.06}
    plain = column(load)
    wired = column(load, section__bars=[BARS, wire], materials__wire={"fy": 1670, "fu": 1860})
    assert verdict(plain)["drifts"]["shear_failure"]
    ours, theirs = ({k: x for k, x in verdict(r)["drifts"].items() if x} for r in (wired, plain))
    assert ours == approx(theirs, rel=0.01)


def test_a_strand_in_the_middle_does_not_set_the_slip_of_the_bars():
    strand = {"material": "strand", "area": 140, "at": [[0, 0]], "prestress": 1000}
    keys = {"section__bars": [BARS | {"diameter": 12}, strand], "materials__strand": {"fy": 1670}}
    plain = column(pushover(0), section__bars=keys["section__bars"][:1]).details
    both = column(pushover(0), **keys).details
    assert both["strain_penetration_mm"] == approx(plain["strain_penetration_mm"])


@pytest.mark.parametrize(("lever", "counts_as"), [(0, 12), (40, 21.6), (100, 36), (-100, 36)])
def test_a_thick_bar_counts_for_the_slip_by_its_lever(lever, counts_as):
    """In full from a third of the way to the face, 200 mm off. The slip goes with the diameter."""
    thin, thick = BARS | {"diameter": 12}, {"material": "steel", "diameter": 36, "at": [[0, lever]]}
    plain, both = (column(pushover(0), section__bars=x).details for x in ([thin], [thin, thick]))
    assert both["strain_penetration_mm"] / plain["strain_penetration_mm"] == approx(counts_as / 12)


def test_a_thick_bar_in_the_middle_lengthens_the_hinge_as_its_area_in_thin_bars_does():
    thin, places = BARS | {"diameter": 16}, [[x, 0] for x in (-60, -20, 20, 60)]
    thick, split = (
        column(pushover(0), section__bars=[thin, {"material": "steel", "diameter": x, "at": at}])
        for x, at in ((32, [[0, 0]]), (16, places))
    )
    assert thick.details["hinge_length_mm"] == approx(split.details["hinge_length_mm"])


def test_a_prestress_leaves_less_strain_before_the_strands_yield_and_slip():
    """docs/failure.md has the yield drift, at half of which aci374.2 turns first."""
    load = {"protocol": "aci374.2", "max_drift": 0.02}
    slack, taut = (
        column(load, section__bars=[BARS | {"diameter": 10} | x], materials__steel={"fy": 1600})
        for x in ({}, {"prestress": 1000})
    )
    net = 1600 - 1000
    assert taut.details["strain_penetration_mm"] == approx(
        slack.details["strain_penetration_mm"] * net / 1600, rel=0.02
    )
    at_yield = 1200 * (0.7 * net / 2e5 * 1200 / 400 + 0.0025)
    assert taut.tables["half_cycles"]["turn_mm"][0] == approx(at_yield / 2, rel=0.02)


def test_the_verdict_gives_the_shear_strength_of_the_sense_that_failed():
    load = {"protocol": "park", "max_drift": 0.04, "axial": 1e6, "axial_per_load": 4}
    changes = {"section__width": 500, "section__depth": 500, "column__length": 1000}
    changes |= {"section__bars": [BARS | {"diameter": 25, "per_face": [4, 4]}]}
    changes |= {"section__ties": FEW_TIES | {"diameter": 10, "spacing": 300, "legs": [3, 3]}}
    changes |= {f"materials__{x}__fc": 40 for x in ("cover", "core")}
    changes |= {"materials__steel": {"fy": 350}}
    result = column(load, **changes)
    sense = np.sign(result.history["load_N"][result.details["first_steps"]["shear_failure"] - 1])
    pushed = pushover(90 - 90 * sense) | {"axial": 1e6, "axial_per_load": 4 * sense}
    expected = verdict(column(pushed, **changes))["shear_strength_N"]
    assert verdict(result)["shear_strength_N"] == approx(expected)


@pytest.mark.parametrize("name", ["displacement ({})", "displacement-{}", "{}-disp", "Disp [{}]"])
def test_headings_may_give_their_axis_in_brackets_or_after_a_hyphen(tmp_path, name):
    (file := tmp_path / "path.csv").write_text(
        f"{name.format('y')},{name.format('x')}\n1,4\n-2,3\n"
    )
    history = column({"file": str(file)}).history
    assert [history[f"displacement_{x}_mm"][-1] for x in "xy"] == approx([3, -2])


def test_a_sweep_has_a_column_for_an_event_that_no_run_reaches():
    varied = {"load.axial": [5e5, 1e6]}
    study = fe_confined.sweep(EXAMPLES / "cyclic_column.toml", varied, jobs=1, pictures=False)
    assert study.column("verdict.drifts.collapse") == [None, None]


@pytest.mark.parametrize("turn", [0, 20, 70, 125])
@pytest.mark.parametrize(
    "points",
    [
        [[0, -200], [400, 0], [0, 200], [-400, 0]],
        [[-200, 0], [200, 0], [0, 700]],
        [[0, -350], [220, 0], [0, 350], [-220, 0]],
    ],
    ids=["rhombus", "triangle", "stout rhombus"],
)
def test_an_axis_of_symmetry_is_one_of_the_sections_axes_wherever_it_is_drawn(points, turn):
    spin = np.exp(1j * np.radians(turn))
    drawn = [[x.real, x.imag] for x in (np.array(points) @ [1, 1j] + 900 - 70j) * spin]
    case = cyclic(section={"shape": "polygon", "points": drawn, "material": "cover"})
    assert (complex(*side_direction(case.section)) / spin) ** 4 == approx(1)
