"""Axial loads and stamps on specimens unlike the examples."""

import shutil

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, command, require, run_quietly

from fe_confined import Case
from fe_confined.inputs.spec import quietly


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

    def pressed(recipe=13, **load):
        materials = {"c": {"law": "plastic_damage", "fc": 30}}
        section = {"width": side, "depth": side, "material": "c"}
        load |= {"kind": "stamp", "size": [stamp, stamp]}
        return run_quietly(
            Case(
                materials=materials,
                section=section,
                column={"length": height},
                load=load,
                recipe=recipe,
            )
        )

    peak = pressed().peak_load_N
    assert pressed(axial=0.98 * peak).stop_reason == "target_load"
    assert pressed(axial=1.02 * peak).stop_reason == "load_dropped"
    assert "So few steps" in " ".join(pressed(recipe=12).warnings)


def thin_tube(eccentricity, thickness=3, **tables):
    tube = {"material": "s", "thickness": thickness}
    return Case(
        materials={"c": {"fc": 35}, "s": {"fy": 450}},
        section={"width": 300, "depth": 300, "material": "c", "tube": tube},
        column={"length": 900},
        load={"eccentricity": [0, eccentricity]},
        analysis={"model": "brick", "element_size": 50},
        **tables,
    )


def test_a_slender_tube_pulls_under_a_large_eccentricity_as_its_beam_does():
    now, before = run_quietly(thin_tube(600)), run_quietly(thin_tube(600, recipe=12))
    assert now.peak_load_N == approx(now.details["fibre_model_load_N"], rel=0.1)
    assert before.peak_load_N < 0.8 * now.peak_load_N


def test_the_section_of_such_bricks_has_winters_stress_in_compression_and_fy_in_tension():
    wall = next(x for x in thin_tube(0).composite.laws if hasattr(x, "fy"))
    slenderness = np.sqrt(450 / (10.3 * np.pi**2 * 2e5 / 10.92 * (3 / 294) ** 2))
    stress = wall.update([-0.006, 0.006], wall.initial_state(2))[0]
    assert stress == approx([-450 * (1 - 0.22 / slenderness) / slenderness, 450], rel=0.02)


@pytest.mark.slow
def test_a_deck_gives_a_slender_tube_the_wall_of_recipe_12_and_says_so(tmp_path):
    def materials(name, *settings):
        case, out = EXAMPLES / "filled_tube.toml", tmp_path / name
        settings = [
            x for text in ("section.tube.thickness=1.2", *settings) for x in ("--set", text)
        ]
        done = command("export", case, "--to", "abaqus", "--movement", 1, "--out", out, *settings)
        assert done.returncode == 0, done.stderr
        return done.stdout, (out / "specimen.inp").read_text().partition("*MATERIAL")[2]

    require(shutil.which("cc"), "a C compiler")
    coarse = "analysis.element_size=40", "analysis.second_order=false", "load={eccentricity=[0,50]}"
    (said, cards), (_, before) = materials("now", *coarse), materials("old", *coarse, "recipe=12")
    assert "in tension too" in said
    assert cards == before != ""


BOX = {"shape": "box", "width": 400, "depth": 400, "wall": 8, "material": "s"}
FILL = {"width": 384, "depth": 384, "material": "c"}


@pytest.mark.parametrize(
    ("section", "area"),
    [(BOX | {"regions": [FILL]}, 400**2), ({"width": 200, "depth": 2000, "material": "c"}, 4e5)],
)
def test_default_bricks_grow_where_there_would_be_too_many(section, area):
    tables = {"materials": {"c": {"fc": 30}, "s": {"fy": 355}}, "section": section}
    tables |= {"column": {"length": 3000}, "load": {"eccentricity": [0, 20]}}
    with quietly():
        now, before = (Case(**tables, analysis={"model": "brick"}, recipe=x) for x in (13, 12))
    assert area * 1500 / now.analysis.element_size**3 == approx(1e5)
    assert before.analysis.element_size <= 10
