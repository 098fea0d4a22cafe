"""Where a moment-curvature ends, and what it says of its ductility."""

import numpy as np
import pytest
from pytest import approx
from support import run_quietly

from fe_confined import Case
from fe_confined.analyses.parts.webs import plate_shear

pytestmark = pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
TIES = {"material": "s", "diameter": 10, "spacing": 100, "legs": [3, 3]}
BARS = {"material": "s", "diameter": 20, "per_face": [3, 3]}
TIED = {"width": 300, "depth": 300, "material": "c", "core": "k", "cover": 40}
TIED |= {"ties": TIES, "bars": [BARS]}
SLAB = {"width": 300, "depth": 20, "centre": [0, 160]}


def bent(axial, section=TIED, ratio=0.5, materials=None, **load):
    return Case(
        materials={"c": {"fc": 40}, "k": {"fc": 40}, "s": {"fy": 300}} | (materials or {}),
        section=section,
        load={"kind": "moment_curvature", "axial": axial, **load},
        analysis={"stop_at_load_ratio": ratio},
    )


def said(words, case):
    return [x for x in run_quietly(case).warnings if words in x]


@pytest.mark.parametrize(("axial", "ratio"), [(2e6, 0.8), (2e6, 0.85), (2.5e6, 0.7)])
def test_the_curve_ends_where_its_moment_first_falls_to_the_share_of_its_peak(axial, ratio):
    whole = run_quietly(bent(axial, max_curvature=2e-4, steps=4000)).history
    moments = whole["moment_Nmm"]
    fallen = (moments < ratio * np.maximum.accumulate(moments))[1:].argmax() + 1
    result = run_quietly(bent(axial, ratio=ratio))
    assert result.stop_reason == "load_dropped"
    found = result.details["marks"]["ultimate"]
    assert found["curvature_per_mm"] == approx(whole["curvature_per_mm"][fallen], rel=0.01)
    assert found["moment_Nmm"] == approx(ratio * moments.max(), rel=0.005)


@pytest.mark.parametrize("ratio", [0.75, 0.8, 0.85, 0.9])
def test_a_fall_that_starts_before_any_yield_counts(ratio):
    materials = {"c": {"fc": 30}, "k": {"fc": 30}, "s": {"fy": 600}}
    result = run_quietly(bent(0.7 * 30 * 300**2, TIED | {"cover": 50}, ratio, materials))
    moments = result.history["moment_Nmm"]
    assert (moments[1:] / np.maximum.accumulate(moments)[1:]).min() > ratio - 0.005


def test_bars_that_are_weaker_than_the_cracking_moment_are_warned_of():
    concrete = {x: {"fc": 40, "ft": 4} for x in "ck"}
    section = TIED | {"bars": [BARS | {"diameter": 6, "per_face": [2, 2]}]}
    assert said("the moment that cracks", bent(0, section, materials=concrete))
    assert not said("the moment that cracks", bent(0, materials=concrete))


def test_a_plate_on_a_face_adds_no_shear_strength():
    plate = {"width": 300, "depth": 20, "centre": [0, -160], "material": "s"}
    assert plate_shear(bent(0, TIED | {"regions": [plate]}).composite, (0.0, 1.0)) == 0


@pytest.mark.parametrize(("axial", "warns"), [(5e5, False), (2.7e6, True)])
def test_an_early_yield_in_compression_is_warned_of(axial, warns):
    case = bent(axial, materials={"s": {"fy": 240}})
    assert bool(said("The first yield comes at only", case)) == warns


def test_a_wing_that_crushes_beside_a_tied_column_gives_the_ductility_of_an_untied_one():
    wing = {"width": 150, "depth": 800, "centre": [0, 550], "material": "c"}
    tied = TIED | {"regions": [wing]}
    untied = {key: x for key, x in tied.items() if key not in ("core", "ties")}
    (text,) = said("far from any core", bent(3e5, tied))
    end = run_quietly(bent(3e5, untied)).details["marks"]["ultimate"]["curvature_per_mm"]
    assert float(text.split()[1]) == approx(end, rel=0.1)
    assert not said("far from any core", bent(3e5, TIED | {"regions": [wing | SLAB]}))


@pytest.mark.parametrize(("axial", "warns"), [(0, False), (4e6, True)])
def test_the_crushed_face_of_a_hole_is_warned_of(axial, warns):
    spiral = {"kind": "spiral", "section_diameter": 1500, "cover": 25}
    core = {"fc": 40, "confinement": spiral | {"diameter": 12, "spacing": 60, "fy": 450}}
    ring = {"shape": "ring", "diameter": 1500, "wall": 120, "material": "c", "core": "k"}
    ring["ties"] = {"material": "s", "diameter": 12, "spacing": 60}
    ring |= {"cover": 25, "bars": [{"material": "s", "diameter": 16, "count": 24}]}
    assert bool(said("face of the hole", bent(axial, ring, materials={"k": core}))) == warns


@pytest.mark.parametrize(("legs", "warns"), [([2, 2], True), ([4, 2], False)])
def test_a_hoop_that_confines_little_of_an_oblong_core_is_warned_of(legs, warns):
    oblong = {"width": 250, "depth": 600, "cover": 30, "ties": TIES | {"legs": legs}}
    case = bent(1.5e6, TIED | oblong | {"bars": [BARS | {"per_face": [2, 4]}]}, 0.3)
    for each in case, type(case)(**case.inputs):
        assert bool(said("EN 1998-3 gives about", each)) == warns


def test_strand_has_the_strain_of_astm_a416_and_a_bar_of_its_strength_has_not():
    def steel(**prestress):
        section = TIED | {"bars": [BARS | {"material": "p", "diameter": 8, **prestress}]}
        return bent(0, section, materials={"p": {"fy": 1670}}).materials["p"]

    assert [steel(prestress=1100).ultimate_strain, steel().ultimate_strain] == [0.035, 0.09]
    assert 1670 + steel(prestress=1100).hardening * (2e5 * 0.035 - 1670) == approx(1670 / 0.9)


def test_very_weak_concrete_is_no_more_ductile_than_at_15_mpa():
    limits = [bent(0, materials={"c": {"fc": x}}).materials["c"].ultimate_strain for x in (8, 15)]
    assert limits[0] == approx(limits[1])


def test_the_ultimate_strain_of_the_ties_own_steel_is_said_to_be_idle():
    steel = {"t": {"fy": 500, "ultimate_strain": 0.025}}
    for more, warns in ({}, True), ({"rupture_strain": 0.025}, False):
        case = bent(5e5, TIED | {"ties": TIES | {"material": "t"} | more}, materials=steel)
        assert bool(said("does not break the ties", case)) == warns


@pytest.mark.parametrize(("angle", "length", "width"), [(0, 600, 10), (90, 120, 40)])
def test_a_squat_steel_shape_is_warned_of_at_the_plastic_shear_of_its_webs(angle, length, width):
    shape = {"shape": "i_shape", "width": 300, "depth": 300, "web": 10, "flange": 20}
    case = Case(
        materials={"s": {"fy": 355}},
        section=shape | {"material": "s"},
        column={"length": length, "supports": "cantilever"},
        load={"kind": "pushover", "axial": 0, "angle": angle, "max_displacement": 10},
    )
    (text,) = said("the shear passed", case)
    assert f"{355 / 3**0.5 * width * 300:.4g} N" in text


def test_a_steel_column_has_the_stiffness_in_shear_of_a_linear_run():
    def load(**analysis):
        section = {"shape": "box", "width": 300, "depth": 300, "wall": 12, "material": "s"}
        case = Case(
            materials={"s": {"fy": 355}},
            section=section,
            column={"length": 600, "supports": "cantilever"},
            load={"kind": "pushover", "axial": 0, "max_displacement": 0.1},
            analysis=analysis,
        )
        return run_quietly(case).peak_load_N

    assert load() == approx(load(linear=True), rel=1e-3)


@pytest.mark.parametrize("diameter", [10, 16])
def test_frp_bars_take_a_section_through_its_dip_at_cracking(diameter):
    def peak(**tension):
        bars = {"material": "s", "diameter": diameter, "per_face": [2, 2]}
        case = Case(
            materials={"c": {"fc": 40, **tension}, "s": {"E": 50000, "fu": 1000}},
            section={"width": 300, "depth": 400, "cover": 30, "material": "c", "bars": [bars]},
            load={"kind": "moment_curvature", "axial": 0},
        )
        return run_quietly(case).details["peak_moment_Nmm"]

    assert peak(ft=3.5) == approx(peak(), rel=0.01)
