"""The loss of a fifth of the strength, on loops whose answer can be read off by eye."""

import numpy as np
import pytest
from pytest import approx
from support import cyclic, run_quietly

from fe_confined.analyses.parts.losses import first_fall, loss_along_a_line, loss_in_plan

SQUARE = np.array([400.0, 400.0])


def pushes(*turns):
    """Straight out to each (displacement, moment), and back to the origin."""
    shares = np.array([0.5, 1.0, 0.5, 0.0])
    return (np.hstack([np.multiply.outer(x[i], shares) for x in turns]) for i in (0, 1))


def test_a_side_with_half_the_strength_can_lose_it():
    moved, moment = pushes((10, 100), (-10, -50), (20, 100), (-20, -50), (30, 100), (-30, -30))
    assert loss_along_a_line(moved, moment).displacement == 20


def test_a_side_that_was_only_tried_before_the_other_failed_sets_no_drift():
    moved, moment = pushes((2, 30), (-2, -30), (10, 100), (20, 100), (30, 20), (-30, -10))
    assert loss_along_a_line(moved, moment).displacement == 20


def test_a_small_cycle_after_a_large_one_shows_no_loss():
    moved, moment = pushes((10, 100), (-10, -100), (40, 100), (-10, -50))
    assert loss_along_a_line(moved, moment) is None


@pytest.mark.parametrize("degrees", [0, 20, 45, 90, 200])
def test_a_line_in_plan_loses_its_strength_with_its_lesser_side(degrees):
    moved, moment = pushes((10, 100), (-10, -100), (20, 90), (-20, -70), (30, 70), (-30, -60))
    way = np.array([[np.cos(np.radians(degrees))], [np.sin(np.radians(degrees))]])
    assert loss_in_plan(way * moved, way * moment, SQUARE).displacement == approx(10)


@pytest.mark.parametrize("strong", [(2, 100), (5, 250), (7, 300)])
def test_the_weak_axis_is_not_held_against_a_cycle_along_the_strong_one(strong):
    along = [([x * strong[0], 0], [x * strong[1], 0]) for x in (1, -1)]
    across = [([0, sense * x], [0, sense * 100]) for x in (20, 30, 40) for sense in (1, -1)]
    moved, moment = pushes(*along, *across)
    assert loss_in_plan(moved, moment, np.array([900.0, 300.0])) is None


def test_a_moment_that_turns_and_keeps_its_size_is_not_lost():
    moved, moment = pushes(([10, 10], [70, 70]), ([20, 20], [90, 42]), ([30, 30], [95, 30]))
    assert loss_in_plan(moved, moment, SQUARE) is None


def ductile(width, depth, **load):
    ties = {"material": "steel", "diameter": 12, "spacing": 75, "legs": [3, 3]}
    keys = {"section__width": width, "section__depth": depth, "section__ties": ties}
    case = cyclic(**keys, column__length=2400, load={"kind": "cyclic", "axial": 5e5} | load)
    return run_quietly(case)


@pytest.mark.parametrize("sides", [(300, 600), (400, 600), (400, 500), (400, 400)])
@pytest.mark.parametrize("orbit", ["cross", "square", "circle", "cloverleaf"])
@pytest.mark.parametrize("angle", [0, 20])
def test_an_orbit_that_hardly_yields_a_column_costs_it_no_strength(sides, orbit, angle):
    result = ductile(*sides, protocol="fema461", max_drift=0.007, orbit=orbit, angle=angle)
    assert result.details["verdict"]["drifts"]["strength_loss"] is None


@pytest.mark.parametrize("path", [[[30, 0], [0, 0], [30, 60]], [[24, 0], [30, 72]]])
def test_a_path_that_turns_away_at_its_full_moment_shows_no_loss(path):
    result = ductile(400, 400, path=path)
    moments = result.history["resultant_moment_Nmm"]
    assert moments[-1] > 0.95 * moments.max()
    assert result.details["verdict"]["drifts"]["strength_loss"] is None


def test_a_push_that_turns_a_corner_loses_its_strength_where_the_resultant_does():
    moved = np.array([[0, 0, 10, 20, 30, 40], [5, 10, 10, 10, 10, 10]], float)
    moment = np.array([[0, 0, 60, 80, 70, 60], [60, 100, 70, 0, 0, 0]], float)
    assert loss_in_plan(moved, moment, SQUARE).displacement == approx(np.hypot(20, 10))


def test_one_larger_push_across_does_not_hide_a_later_decay():
    decaying = [([x * 40, 0], [x * moment, 0]) for moment in (90, 60) for x in (1, -1)]
    moved, moment = pushes(([0, 50], [0, 100]), *decaying)
    assert loss_in_plan(moved, moment, SQUARE).displacement == approx(40)


def along(*points):
    """Four steps to each (displacement, moment)."""
    table = np.array([(0, 0), *points], float)
    steps = np.arange(1, 4 * len(points) + 1) / 4
    return (np.interp(steps, np.arange(len(table)), x) for x in table.T)


@pytest.mark.parametrize(
    ("points", "lost_at"),
    [
        ([(10, 100), (10.2, 50), (0, -20)], 10.08),  # it unloads just after a sheer drop
        ([(10, 100), (40, 90), (25, 0), (40, 85), (25, 0), (40, 70)], 40),  # about a residual drift
        ([(10, 100), (40, 90), (25, 0), (40, 85), (25, 0), (38, 70)], None),
        ([(40, 100), (-40, -100), (30, 75), (-30, -75), (30, 55)], 40),  # smaller cycles that fade
        ([(40, 100), (-40, -100), (30, 75), (-30, -75), (30, 65)], None),
        ([(30, 95), (-30, -95), (40, 100), (-40, -100), (30, 60)], None),  # softer, and no weaker
        ([(38, 99), (37.9, 97), (40, 100), (38, 60), (38.1, 62), (0, 0)], None),  # noise
    ],
)
def test_a_loss_shows_in_a_history_unlike_a_tests(points, lost_at):
    loss = loss_along_a_line(*along(*points))
    assert (loss and loss.displacement) == approx(lost_at)


def test_the_first_fall_is_found_though_the_moment_recovers():
    moved, moment = along((10, 100), (20, 60), (40, 95))
    assert loss_along_a_line(moved, moment) is None
    assert moved[first_fall(moved, moment, start=0)] == 17.5
    assert first_fall(moved, moment, start=8) is None
