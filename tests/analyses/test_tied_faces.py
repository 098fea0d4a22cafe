"""One column, described in two ways, has the same ties. Each is set beside the plain rectangle."""

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, run_quietly

from fe_confined import Case, InputError, load_case
from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.shear import shear_strengths
from fe_confined.analyses.parts.splices import splice_of
from fe_confined.specimen.load import direction_at

LAWS = {"cover": {"fc": 30}, "core": {"fc": 30}, "steel": {"fy": 420}}
TIES = {"material": "steel", "diameter": 10, "spacing": 100}
SQUARE = {"width": 500, "depth": 500}
CORNERS = np.array([[-250, -250], [250, -250], [250, 250], [-250, 250]])
TWO_ROWS = np.array([[x, y] for x in range(-200, 201, 100) for y in (-200, 200)])
PUSH = {"kind": "cyclic", "axial": 7.5e5, "peaks": [18, -18, 36, -36, 54, -54, 0]}


def column(outline, bars, load=PUSH, lap=480, ties=TIES, laws=LAWS, **more):
    section = outline | {"material": "cover", "core": "core", "cover": 30, "ties": ties}
    return Case(
        materials=laws,
        section=section | {"bars": [{"material": "steel", "diameter": 20} | bars]},
        column={"length": 1800, "supports": "cantilever", "splice_length": lap},
        load=load,
        **more,
    )


def lap_at(case, angle):
    return splice_of(case.composite.bars[0], Cage(case, direction_at(angle), 0.0), 300)


@pytest.mark.parametrize("angle", [5, 15, 25, 45, 110])
def test_four_bars_share_two_legs_whichever_way_a_square_is_pushed(angle):
    """Priestley's friction: 1.4 times the legs' force at a strain of 0.001, over a bar's area."""
    expected = 1.4 * 200 * (2 * 10**2 / 100 / 4) * 480 / 20**2
    assert lap_at(column(SQUARE, {"per_face": [4, 4]}), angle).friction == approx(expected)


@pytest.mark.parametrize("turn", [0, 30])
@pytest.mark.parametrize("angle", [0, 20, 90])
def test_a_polygon_holds_its_laps_as_the_rectangle_does(turn, angle):
    cosine, sine = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    spin = np.array([[cosine, sine], [-sine, cosine]])
    outline = {"shape": "polygon", "points": (CORNERS @ spin).tolist()}
    polygon = column(outline, {"at": (TWO_ROWS @ spin).tolist()})
    way = tuple((direction_at(angle) @ spin).tolist())
    found = splice_of(polygon.composite.bars[0], Cage(polygon, way, 0.0), 300)
    assert found.friction == approx(
        lap_at(column(SQUARE, {"at": TWO_ROWS.tolist()}), angle).friction
    )


@pytest.mark.parametrize("recipe", [13, 14])
def test_a_lap_fails_on_the_diagonal_or_the_run_warns(recipe):
    result = run_quietly(column(SQUARE, {"per_face": [4, 4]}, PUSH | {"angle": 45}, recipe=recipe))
    fails = result.details["verdict"]["drifts"]["splice_failure"] is not None
    warns = any("too many ties" in x for x in result.warnings)
    assert (fails, warns) == (recipe == 14, recipe == 13)


@pytest.mark.parametrize(("per_face", "warns"), [([4, 4], False), ([2, 6], True)])
def test_two_directions_warn_if_the_other_face_is_held_less(per_face, warns):
    load = {"kind": "cyclic", "axial": 7.5e5, "path": [[0, 40], [30, 40], [30, 0], [0, 0]]}
    result = run_quietly(column(SQUARE, {"per_face": per_face}, load))
    assert any("One lap splice serves" in x for x in result.warnings) == warns


def test_a_polygon_with_cross_ties_has_the_pressure_of_its_core():
    ties = TIES | {"legs": [3, 3]}
    bars = {"at": [[x, y] for x in (-200, 0, 200) for y in (-200, 0, 200) if x or y]}
    rectangle = column(SQUARE, bars, lap=None, ties=ties)
    table = rectangle.materials["core"].confinement
    outline = {"shape": "polygon", "points": CORNERS.tolist()}
    laws = LAWS | {"core": {"fc": 30, "confinement": table}}
    polygon = column(outline, bars, lap=None, ties=ties, laws=laws)
    assert Cage(polygon, (0.0, 1.0), 0.0).pressure == approx(table.lateral_pressure)


def hollow(shape, ties, **more):
    sizes = {"box": {"width": 800, "depth": 800}, "ring": {"diameter": 800}}[shape]
    section = sizes | {"shape": shape, "wall": 160, "material": "concrete", "cover": 30}
    return Case(
        materials={"concrete": {"law": "plastic_damage", "fc": 30}, "steel": {"fy": 420}},
        section=section | {"ties": TIES | ties},
        column={"length": 800},
        load={"eccentricity": [0, 0]},
        analysis={"model": "brick", "element_size": 100},
        **more,
    )


def tie_length(case):
    ties = case.load.brick_analysis(case, []).model.ties
    return sum(np.linalg.norm(np.diff(x.lines, axis=1), axis=2).sum() for x in ties)


@pytest.mark.parametrize(
    ("ties", "recipe", "sides"),
    [({}, 14, [730]), ({"legs": [4, 4]}, 14, [730, 550]), ({}, 13, [730, 550])],
)
def test_a_hole_has_a_hoop_only_with_four_legs_or_by_an_earlier_recipe(ties, recipe, sides):
    assert tie_length(hollow("box", ties, recipe=recipe)) == approx(4 * 4 * sum(sides))


def test_a_ring_takes_a_spiral_and_a_box_does_not():
    turns = 3.5 + 2  # and a half ring at each end
    assert tie_length(hollow("ring", {"spiral": True})) == approx(turns * np.pi * 730, rel=0.01)
    with pytest.raises(InputError, match=r"spiral: this box takes hoops"):
        tie_length(hollow("box", {"spiral": True}))


def test_a_lap_has_the_same_cover_however_that_is_typed():
    faces = dict.fromkeys(("left", "right", "bottom", "top"), 15)
    plain, typed = (
        column(SQUARE, {"per_face": [2, 2]}, ties=TIES | {"spacing": 400}).replaced(
            section=SQUARE
            | {"material": "cover", "core": "core", "ties": TIES | {"spacing": 400}}
            | {"bars": [{"material": "steel", "diameter": 28, "per_face": [2, 2]}]}
            | covers
        )
        for covers in ({"cover": 15}, {"cover": 60, "face_covers": faces})
    )
    # ACI 318, with cb = 15 + 10 + 14 mm, and Cho and Pincheira's strength
    held = (39 + 40 * 2 * 78.54 / 400 / 2) / 28
    expected = 1.25 * 420 * (480 * 1.1 * 30**0.5 * held / (420 * 28)) ** (2 / 3)
    assert [lap_at(x, 0).strength for x in (plain, typed)] == approx([expected] * 2, rel=1e-4)


def with_more(case, **parts):
    return case.replaced(section=case.typed["section"] | parts)


def test_wires_between_the_bars_hardly_change_a_lap():
    case = column(SQUARE, {"per_face": [3, 3]})
    wires = {"material": "steel", "diameter": 2, "at": [[x, 200] for x in (-100, 100)]}
    more = with_more(case, bars=[*case.typed["section"]["bars"], wires])
    assert lap_at(more, 0)[:2] == approx(lap_at(case, 0)[:2], rel=0.03)


def test_a_lap_changes_smoothly_as_a_second_layer_moves_in():
    def friction(behind):
        at = [[x, s * y] for x in (-200, 0, 200) for y in (200, 200 - behind) for s in (1, -1)]
        return lap_at(column(SQUARE, {"at": at}), 0).friction

    found = np.array([friction(x) for x in range(36, 66, 2)])
    assert found[-1] == approx(2 * found[0]) and (found[1:] / found[:-1]).max() < 1.11


def test_a_small_round_core_leaves_the_shear_strength_as_it_was():
    bars = [{"material": "steel", "diameter": 25, "per_face": [3, 3]}]
    hoops = {"material": "steel", "diameter": 2, "spacing": 300}
    core = {"shape": "circle", "diameter": 80, "material": "cover", "cover": 10, "ties": hoops}
    plain = column(SQUARE, {"per_face": [3, 3]}, lap=None).replaced(
        materials={x: LAWS[x] for x in ("cover", "steel")},
        section=SQUARE | {"material": "cover", "cover": 30, "bars": bars},
    )
    without, cored = (
        shear_strengths(Cage(x, (0.0, 1.0), 1e6)).first
        for x in (plain, with_more(plain, regions=[core]))
    )
    assert cored == approx(without, rel=0.02)


@pytest.mark.parametrize(("other", "is_mirrored"), [("cover", True), ("strong", False)])
def test_two_regions_of_one_concrete_mirror_each_other(other, is_mirrored):
    case = column(SQUARE, {"per_face": [3, 3]}, lap=None, laws=LAWS | {"strong": {"fc": 45}})
    pair = [
        {"width": 100, "depth": 150, "centre": [x, 0], "material": name}
        for x, name in ((-300, "cover"), (300, other))
    ]
    winged = with_more(case, regions=pair)
    assert winged.composite.is_mirrored((0.0, 1.0)) == is_mirrored
    folded, whole = (run_quietly(winged.replaced(recipe=x)).history["load_N"] for x in (14, 13))
    assert folded == approx(whole, abs=2e-3 * whole.max())


def test_in_bricks_two_regions_are_not_paired_since_their_ties_may_differ():
    push = {"kind": "pushover", "axial": 2.5e6, "angle": 90, "max_displacement": 2}
    tables = {"load": push, "column": {"length": 1000, "supports": "cantilever"}}
    for model in "beam", "brick":
        case = load_case(EXAMPLES / "wall.toml", tables | {"analysis": {"model": model}})
        assert case.composite.is_mirrored((1.0, 0.0)) == (model == "beam")


def test_ties_round_no_bar_hold_no_lap():
    inner = {"width": 250, "depth": 250, "material": "cover", "core": "core", "cover": 10}
    bars = [{"material": "steel", "diameter": 20, "per_face": [3, 3]}]
    load = {"kind": "cyclic", "axial": 7.5e5, "path": [[20, 0], [0, 20], [0, 0]]}
    section = SQUARE | {"material": "cover", "cover": 30, "bars": bars}
    case = column(SQUARE, {"per_face": [3, 3]}, load).replaced(
        section=section | {"regions": [inner | {"ties": TIES}]}
    )
    assert lap_at(case, 0).friction == 0 and run_quietly(case).converged
