"""Cracks and failing steel in a pushed column of bricks, and what its pictures show of them."""

import numpy as np
import pytest
from support import cyclic, run_quietly

from fe_confined.analyses.base import kind_of
from fe_confined.materials.steel.failing import FailingBar
from fe_confined.output.crack_chart import cracks
from fe_confined.output.snapshot import crack_views, cracks_seen, snapshot_of

COARSE = {"model": "brick", "element_size": 100}
PUSH = {"kind": "pushover", "axial": 6e5, "max_displacement": 8}


def with_wide_ties(**changes):
    """16 mm bars that are free over 15 diameters. They buckle from 5 (Monti and Nuti 1992)."""
    bars = [{"material": "steel", "diameter": 16, "per_face": [3, 3]}]
    load = {"kind": "cyclic", "axial": 5e5, "peaks": [30, -30, 70, -70]}
    keys = {"section__bars": bars, "section__ties__spacing": 240, "load": load}
    return run_quietly(cyclic(**keys, analysis=COARSE, **changes))


@pytest.fixture(scope="module")
def cycled():
    return with_wide_ties()


@pytest.mark.parametrize("changes", [{}, {"load": PUSH}, {"column__spalling_length": 200}])
def test_bars_and_ties_can_fail_by_default(changes):
    case = cyclic(analysis=COARSE, **changes)
    model = kind_of(case).brick_analysis(case, []).model
    assert {type(x.law) for x in model.bars} == {type(x.law) for x in model.ties} == {FailingBar}
    assert type(case)(**case.inputs).column.flexural_failure


def test_a_tied_column_in_a_tube_keeps_its_default_bow():
    """A 4000th of its length, as docs/recipe.md says."""
    tube, analysis = {"material": "steel", "thickness": 6}, COARSE | {"second_order": True}
    keys = {"load": {"eccentricity": [0, 10]}, "column": {"length": 6000}, "analysis": analysis}
    assert cyclic(section__tube=tube, **keys).column.bow == 1.5


@pytest.mark.parametrize("core", ["core", None])
def test_regions_warn_where_they_leave_the_ties_no_cover(core):
    region = {"width": 100, "depth": 100, "material": "cover"}
    case = cyclic(section__regions=[region], section__core=core, analysis=COARSE)
    assert ("spalls too late" in " ".join(kind_of(case).case_warnings(case))) == (not core)


@pytest.mark.parametrize(("y", "warns"), [(-120, True), (120, False)])
def test_a_bar_that_is_stretched_past_its_own_limit_is_warned_of(y, warns):
    brittle = {"material": "brittle", "diameter": 10, "at": [[0, y]]}
    bars = [brittle, {"material": "steel", "diameter": 20, "per_face": [2, 2]}]
    keys = {"materials__brittle": {"fy": 400, "ultimate_strain": 0.005}, "section__bars": bars}
    result = run_quietly(cyclic(**keys, load=PUSH | {"max_displacement": 24}, analysis=COARSE))
    assert ("a bar passed its ultimate strain" in " ".join(result.warnings)) == warns


def test_prestressed_bars_do_not_buckle_so_that_is_warned_of():
    bars = [{"material": "steel", "diameter": 20, "per_face": [3, 3], "prestress": 50}]
    result = run_quietly(cyclic(section__bars=bars, load__peaks=[90, -90]))
    assert "may start to buckle" in " ".join(result.warnings)


@pytest.mark.slow
def test_bars_buckle_at_both_faces_of_the_base_and_stay_marked(cycled):
    grid, flags = cycled.grid, np.array([x.cells["buckled"] for x in cycled.frames])
    assert (np.diff(flags, axis=0) >= 0).all()
    marked = flags[-1, len(grid.bricks) :][: len(grid.bar_segments)] > 0
    places = grid.points[grid.bar_segments[marked]].mean(axis=1)
    assert places[:, 1].min() < -100 and places[:, 1].max() > 100
    assert places[:, 2].min() > 0 and places[:, 2].max() < 600
    assert "may start to buckle" not in " ".join(cycled.warnings)


@pytest.mark.slow
def test_bars_that_cannot_buckle_carry_more_and_are_warned_of(cycled):
    whole = with_wide_ties(recipe=9)
    assert not whole.frames[-1].cells["buckled"].any()
    assert whole.history["work_Nmm"][-1] > 1.02 * cycled.history["work_Nmm"][-1]
    assert "may start to buckle" in " ".join(whole.warnings)


@pytest.mark.slow
def test_the_picture_keeps_the_cracks_that_have_closed(cycled):
    """At the end the +y face is stretched, and the other face was half a cycle before."""
    _, view = views = crack_views(cycled, snapshot_of(cycled, None))
    grid = view.grid
    centres = grid.points[grid.bricks].mean(axis=1)
    behind = (centres[:, 1] < -100) & (centres[:, 2] > 400)
    now = cracks_seen(view.frame, len(centres), 1)
    assert abs(now[:, behind, 1]).max() < 0.2 * abs(view.cracks_so_far[:, behind, 1]).max()
    assert cracks(views).startswith(b"\x89PNG")


def test_the_swelling_of_pressed_concrete_is_no_crack():
    """At 0.6 fc, Poisson's ratio gives twice the cracking strain across the column."""
    result = run_quietly(
        cyclic(load=PUSH | {"axial": 3.3e6, "max_displacement": 1}, analysis=COARSE)
    )
    assert not result.frames[-1].cells["crack_width"].any()
    assert "Diagonal" not in " ".join(result.warnings)
