"""What a push in bricks reports beside its curve, on sections that are not alike all over."""

import numpy as np
import pytest
from pytest import approx
from support import cyclic, run_quietly

from fe_confined import Interrupted
from fe_confined.bricks.analysis import add_row
from fe_confined.output.snapshot import film_of, snapshot_of

COARSE = {"model": "brick", "element_size": 100}
TIES = {"material": "steel", "diameter": 10, "spacing": 100}


def push(furthest, axial=6e5, **keys):
    return {"kind": "pushover", "axial": axial, "max_displacement": furthest, **keys}


def bars(diameter, places, material="steel"):
    return {"material": material, "diameter": diameter, "at": places}


def marked_at(result, event):
    return result.history["displacement_mm"][result.details["first_steps"][event] - 1]


@pytest.mark.parametrize("load", [push(16, 1.5e6), push(16, 1.5e6, angle=180)])
def test_an_elastic_column_with_unequal_bars_dissipates_nothing(load):
    rows = [bars(40, [[x, 140] for x in (-140, 0, 140)]), bars(12, [[-150, -150], [150, -150]])]
    analysis = COARSE | {"linear": True}
    result = run_quietly(cyclic(section__bars=rows, load=load, analysis=analysis))
    history = result.history
    at_rest = np.polyfit(history["displacement_mm"], history["load_N"], 1)[1]
    assert result.details["holding_load_N"] == approx(at_rest, rel=0.02)
    assert result.details["dissipated_energy_Nmm"] < 0.005 * history["work_Nmm"][-1]


def test_each_bar_yields_at_its_own_strain():
    """The weak bars lie on the axis, so the beam's first yield is that of the strong ones."""
    corners = [[x, y] for x in (-150, 150) for y in (-150, 150)]
    keys = {
        "materials__steel": {"fy": 690},
        "materials__weak": {"fy": 300},
        "section__bars": [bars(20, corners), bars(12, [[-150, 0], [150, 0]], "weak")],
        "load": push(32),
    }
    bricks, beam = (run_quietly(cyclic(**keys, analysis=x)) for x in (COARSE, {}))
    assert marked_at(bricks, "first_yield") == approx(marked_at(beam, "first_yield"), rel=0.3)


@pytest.mark.slow
def test_the_wall_of_a_tube_yields_where_that_of_the_beam_does():
    tube = {"shape": "circle", "diameter": 300, "material": "core"}
    tube["tube"] = {"material": "steel", "thickness": 6}
    materials = {"core": {"fc": 30}, "steel": {"fy": 420}}
    bricks, beam = (
        run_quietly(cyclic(materials=materials, section=tube, load=push(24), analysis=x))
        for x in (COARSE | {"element_size": 75}, {})
    )
    assert marked_at(bricks, "first_yield") == approx(marked_at(beam, "first_yield"), rel=0.3)


@pytest.mark.slow
def test_a_jacket_spalls_and_the_column_inside_it_does_not():
    own = {"cover": 30, "bars": [{"material": "steel", "diameter": 16, "per_face": [2, 2]}]}
    jacket = own | {"material": "cover", "core": "core", "thickness": 75, "ties": TIES}
    section = own | {"width": 300, "depth": 300, "material": "old", "jacket": jacket}
    case = cyclic(materials__old={"fc": 20}, section=section, load=push(80, 2e6), analysis=COARSE)
    result = run_quietly(case)
    grid = result.grid
    spalled = grid.bricks[result.frames[-1].cells["spalled"][: len(grid.bricks)] > 0]
    assert abs(grid.points[spalled, :2].mean(axis=1)).max(axis=1).min() > 180
    assert "spalling" in result.details["first_steps"]


@pytest.mark.slow
def test_the_last_step_before_a_collapse_has_its_fields():
    result = run_quietly(cyclic(load=push(160, 4.4e6), analysis=COARSE))
    assert (result.stop_reason, result.frame_steps[-1]) == ("axial_failure", result.steps)


@pytest.mark.slow
def test_the_step_at_which_the_load_has_dropped_has_its_fields():
    load = {"kind": "pushover", "axial": 2.5e6}
    result = run_quietly(cyclic(load=load, analysis=COARSE | {"stop_at_load_ratio": 0.9}))
    assert (result.stop_reason, result.frame_steps[-1]) == ("load_dropped", result.steps)


def test_ctrl_c_just_after_a_new_peak_leaves_that_peak_its_fields(monkeypatch):
    def interrupted(result, *arguments):
        add_row(result, *arguments)
        if result.steps == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr("fe_confined.bricks.push_analysis.add_row", interrupted)
    with pytest.raises(Interrupted) as stop:
        run_quietly(cyclic(load=push(8), analysis=COARSE | {"linear": True}))
    assert stop.value.result.frame_steps == [1, 2, 3]


def test_a_path_along_x_is_drawn_and_marked_along_x():
    load = {"kind": "cyclic", "axial": 6e5, "path": [[6, 0], [-3, 0]]}
    result = run_quietly(cyclic(load=load, analysis=COARSE | {"linear": True}))
    (_, moved), _ = film_of(result, snapshot_of(result, None)).curve
    assert moved.max() == approx(6)
    along_x, along_y = result.kind.panels(result)
    assert (along_x.lines[-1].label, len(along_y.lines)) == ("Peak", 1)


@pytest.mark.parametrize("analysis", [COARSE, {"model": "beam"}], ids=["bricks", "beam"])
def test_a_pulled_column_dissipates_the_work_that_unloading_leaves(analysis):
    """The summary unloads on a straight line, and the column on a curve."""
    pushed = run_quietly(cyclic(load=push(30, -3e5), analysis=analysis))
    turned = {"kind": "cyclic", "axial": -3e5, "peaks": [30, 0]}
    history = run_quietly(cyclic(load=turned, analysis=analysis)).history
    back = slice(None, history["displacement_mm"].argmax(), -1)
    left = np.interp(0, history["load_N"][back], history["work_Nmm"][back])
    assert pushed.details["dissipated_energy_Nmm"] == approx(left, rel=0.3)


@pytest.mark.slow
def test_the_dip_at_cracking_does_not_end_a_push():
    few = [bars(16, [[x, y] for x in (-150, 150) for y in (-150, 150)])]
    free = {"kind": "pushover", "axial": -1.2e5}
    result = run_quietly(cyclic(section__bars=few, load=free, analysis=COARSE))
    assert result.peak_step > result.details["first_steps"]["first_yield"]
    assert result.peak_load_N == approx(result.details["fibre_model_load_N"], rel=0.2)


def test_the_beam_that_checks_bricks_has_a_core_whether_or_not_one_is_named():
    named, unnamed = (
        run_quietly(cyclic(load=push(25, 2.6e6), analysis=COARSE, **x)).details
        for x in ({}, {"section__core": None})
    )
    assert unnamed["fibre_model_load_N"] == approx(named["fibre_model_load_N"])


@pytest.mark.parametrize("analysis", [COARSE, {"model": "beam"}], ids=["bricks", "beam"])
def test_a_push_that_ends_before_any_yield_says_that_it_has_no_peak(analysis):
    short, long = (run_quietly(cyclic(load=push(x), analysis=analysis)) for x in (3, 20))
    assert any("still rising" in x for x in short.warnings)
    assert not any("still rising" in x for x in long.warnings)


def test_the_angle_changes_nothing_that_a_path_has_settled():
    def along_x(angle):
        load = {"kind": "cyclic", "axial": 3e5, "angle": angle, "path": [[4, 0.2], [9, 0]]}
        sizes = {"section.width": 600, "section.depth": 200, "column.length": 900}
        return run_quietly(
            cyclic(load=load, analysis=COARSE, section__ties=None, section__core=None, **sizes)
        )

    across, along = along_x(0), along_x(-90)
    assert across.history["load_x_N"] == approx(along.history["load_x_N"], rel=1e-3)
    assert all(any("Diagonal cracks" in x for x in y.warnings) for y in (across, along))
