"""A pushover in bricks depends little on its steps, its tolerance and the size of its bricks."""

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, run_quietly

import fe_confined
from fe_confined.bricks.mesh import extrude
from fe_confined.section.cells import Cells, grid

PUSH = {"kind": "pushover", "axial": 6e5, "max_displacement": 36}


def older_column(changes=None):
    pushed = {"load": PUSH, "analysis": {"model": "brick"}}
    return fe_confined.load_case(EXAMPLES / "shear_failure.toml", pushed | (changes or {}))


def block(count, distortion=0.0):
    lines = np.linspace(-50, 50, count + 1)
    points, quads = grid(lines, lines)
    points += np.random.default_rng(0).uniform(-distortion, distortion, points.shape)
    cells = Cells(points, quads, np.zeros(len(quads), int), (lines, lines))
    return extrude(cells, np.array([0.0, 40.0, 100.0]))


def slopes(mesh, values):
    """Of a field given at the nodes, as (brick, axis, Gauss point)."""
    return np.einsum("baig,ba->big", mesh.gradients[mesh.shape], values[mesh.bricks])


@pytest.mark.parametrize("share", [0, 0.5])
def test_evened_bricks_pass_the_patch_test(share):
    whole = block(4, distortion=6)
    evened = whole.evened(share)
    assert abs(slopes(evened, whole.points @ [1, -2, 3]) - [[1], [-2], [3]]).max() < 1e-12
    forces = (np.einsum("saig,sg->sai", x.gradients, x.volumes) for x in (evened, whole))
    assert next(forces) == approx(next(forces))  # of an even stress


@pytest.mark.parametrize("count", [1, 4, 12])
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_evened_bricks_bend_as_layers_with_a_share_of_their_own_second_moment(count, share):
    """By the parallel-axis theorem, the layers' own second moments are 1/count² of the whole."""
    mesh = block(count).evened(share)
    strains = slopes(mesh, mesh.points[:, 0] * mesh.points[:, 2])[:, 2]
    second_moment = (strains**2 * mesh.volumes[mesh.shape]).sum() / 100
    assert second_moment == approx(100**4 / 12 * (1 - (1 - share**2) / count**2), abs=1e-6)


@pytest.mark.slow
def test_shorter_steps_and_a_tighter_tolerance_move_a_peak_in_shear_by_under_5_per_cent():
    usual = run_quietly(older_column())
    finer = run_quietly(older_column({"load.steps": 150, "analysis.tolerance": 5e-5}))
    assert usual.peak_load_N == approx(finer.peak_load_N, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "is_warned"),
    [
        ({}, False),
        ({"recipe": 6}, True),
        ({"load.steps": 10}, True),
        ({"analysis.tolerance": 1e-3}, True),
    ],
)
def test_a_peak_in_shear_warns_of_long_steps_and_of_a_loose_tolerance(changes, is_warned):
    squat = {"column.length": 1600, "load.max_displacement": 14, "analysis.element_size": 57}
    warnings = run_quietly(older_column(squat | changes)).warnings
    assert any("Diagonal cracks" in text for text in warnings)
    assert any("too high" in text for text in warnings) == is_warned


def test_only_the_recipes_reinforced_web_shares_its_fracture_energy_among_finer_bricks():
    def share(changes=None):
        usual = older_column(changes)
        size = {"analysis.element_size": usual.analysis.element_size / 4}
        fine = older_column((changes or {}) | size)
        stored = fe_confined.Case(**fine.inputs)
        assert stored.materials["cover"].fracture_energy == fine.materials["cover"].fracture_energy
        return fine.materials["cover"].fracture_energy / usual.materials["cover"].fracture_energy

    assert share() == approx(0.25**0.6)  # as docs/recipe.md states
    assert share({"recipe": 7}) == approx(0.5)
    assert share({"recipe": 6}) == 1
    assert share({"materials.cover.fracture_energy": 0.07}) == 1
    assert share({"materials.cover.law": "plastic_damage"}) == 1
    assert share({"load": {"kind": "cyclic", "axial": 6e5, "peaks": [10]}}) == 1
    plain = {"width": 400, "depth": 400, "material": "cover"}
    assert share({"section": plain}) == 1
    bars = [{"material": "steel", "diameter": 20, "per_face": [2, 3]}]
    untied = {"section": plain | {"cover": 30, "bars": bars}}  # a bar on each side, at mid-depth
    assert share(untied) == approx(0.25)
    assert share(untied | {"recipe": 12}) == approx(0.25**0.6)
    assert share(untied | {"load.angle": 90}) == 1
    assert share(untied | {"recipe": 7}) == 1
