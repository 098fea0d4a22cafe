"""What a verdict says where it is outside its tests, or where statics limits it."""

import pytest
from support import cyclic, run_quietly

pytestmark = pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
CYCLES = {"kind": "cyclic", "protocol": "aci374.1", "max_drift": 0.11, "axial": 1.1e6}


def said(words, load=CYCLES, **changes):
    return [x for x in run_quietly(cyclic(load=load, **changes)).warnings if words in x]


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({}, None),
        ({"materials__steel": {"fy": 690}}, "fy in MPa 690 (tested up to 565)"),
        ({"column__length": 4000}, "shear span over depth 10 (tested up to 8)"),
        ({"section__ties__spacing": 400}, "tie spacing over depth 1 "),
        ({"materials__cover__fc": 12, "materials__core__fc": 12}, "fc in MPa 12 (tested from 16)"),
    ],
)
def test_a_column_outside_the_tests_is_told_how(changes, named):
    assert [named in x for x in said("outside the tests", **changes)] == [True] * bool(named)


@pytest.mark.parametrize(
    ("steel", "warns"),
    [
        ({"fu": 550}, False),
        ({"law": "prandtl"}, False),
        ({"fu": 525}, True),
        ({"ultimate_strain": 0.025}, True),
    ],
)
def test_bars_of_the_eurocodes_class_a_are_warned_of(steel, warns):
    assert bool(said("less ductile", materials__steel={"fy": 500, **steel})) == warns


def test_a_slender_column_topples_where_its_axial_load_takes_the_whole_moment():
    load = {"kind": "pushover", "axial": 1.1e6, "max_displacement": 500}
    result = run_quietly(cyclic(load=load, column__length=6000))
    (text,) = (x for x in result.warnings if "topples" in x)
    by_statics = result.history["base_moment_Nmm"][result.history["load_N"] < 0][0] / 1.1e6 / 60
    assert float(text.split()[4]) == pytest.approx(by_statics, abs=0.1)
    assert not said("topples")


def test_a_crushed_hinge_does_not_claim_the_scatter_of_tests():
    keys = {"column__length": 2400, "section__ties__spacing": 200}
    (text,) = said("loses its axial load", CYCLES | {"axial": 2e6}, **keys)
    assert "unchecked" in text


@pytest.mark.parametrize(("furthest", "warns"), [(8, False), (100, True)])
def test_a_peak_that_is_mostly_a_pull_on_the_lean_is_warned_of(furthest, warns):
    load = {"kind": "pushover", "axial": -5e5, "max_displacement": furthest}
    assert bool(said("the pull acting on the lean", load)) == warns


@pytest.mark.parametrize(("axial", "gain", "warns"), [(0, -5, True), (-3e5, 3, False)])
def test_the_pull_is_that_at_the_peak(axial, gain, warns):
    load = {"kind": "pushover", "axial": axial, "axial_per_load": gain, "max_displacement": 100}
    assert bool(said("the pull acting on the lean", load)) == warns


def test_one_push_does_not_get_the_range_of_cyclic_tests():
    load = {"kind": "pushover", "axial": 2.5e6, "max_displacement": 100}
    headline = run_quietly(cyclic(load=load, section__ties__spacing=250)).headline
    assert "in one push" in headline
    assert headline.count("likely") == 1


def test_an_event_before_any_push_still_counts():
    """The axial load alone yields the bars, so that has a drift of zero."""
    load = {"kind": "pushover", "axial": 5.2e6, "max_displacement": 5}
    result = run_quietly(cyclic(load=load, column__splice_length=120, materials__steel={"fy": 240}))
    assert result.details["verdict"]["drifts"]["first_yield"] == pytest.approx(0)
    assert any("lap splice splits at" in x for x in result.warnings)


def test_one_end_of_a_fixed_column_that_fails_early_is_named():
    """Its two thin bars break, while the thick ones at the other end harden."""
    bars = [
        {"material": "steel", "diameter": 25, "at": [[x, 242] for x in (-242, 0, 242)]},
        {"material": "steel", "diameter": 16, "at": [[x, -242] for x in (-242, 242)]},
    ]
    ties = {"material": "steel", "diameter": 8, "spacing": 300}
    section = {"width": 600, "depth": 600, "cover": 30, "material": "cover", "core": "core"}
    levels = 36, 72, 108, 144, 216, 288, 432
    result = run_quietly(
        cyclic(
            materials={"cover": {"fc": 45}, "core": {"fc": 45}, "steel": {"fy": 500, "fu": 675}},
            section=section | {"ties": ties, "bars": bars},
            column={"length": 7200, "supports": "fixed", "braced": True},
            load={
                "kind": "cyclic",
                "axial": 0,
                "peaks": [x * y for x in levels for y in (1, -1) * 2],
            },
        )
    )
    moment, moved = result.history["base_moment_Nmm"], result.history["displacement_mm"]
    assert moment[(moved > 287.9).argmax()] < 0.8 * moment.max()
    assert result.details["verdict"]["drifts"]["strength_loss"] > 0.05
    assert any("A hinge loses a fifth of its moment" in x for x in result.warnings)
    assert not said("A hinge loses")
