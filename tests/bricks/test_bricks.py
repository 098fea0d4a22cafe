"""The elements and the linear solver, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support import FIBRE_CONCRETE, half_column, run_quietly

from fe_confined import material
from fe_confined.bricks.assembly import Model, Structure
from fe_confined.bricks.matrix import multiply
from fe_confined.bricks.mesh import extrude
from fe_confined.bricks.strands import upright
from fe_confined.bricks.supports import between_platens
from fe_confined.bricks.sways import Swaying
from fe_confined.section.cells import Cells, grid
from fe_confined.section.composite import Bar

ELASTIC = {"law": "elastic", "E": 30000}


def distorted_block(law, bars=(), second_order=False, bonded=False, count=5):
    lines = np.linspace(-50, 50, count + 1)
    points, quads = grid(lines, lines)
    inside = (abs(points) < 50).all(axis=1)
    points[inside] += np.random.default_rng(0).uniform(-25, 25, (inside.sum(), 2)) / count
    mesh = extrude(
        Cells(points, quads, np.zeros(len(quads), int), (lines, lines)),
        np.linspace(0, 150, 2 * count + 1),
    )
    solids = [(law.solid(0.2, 10), np.arange(len(mesh.bricks)))]
    supports = between_platens(mesh.points, True, (10, 20), bonded, quarter=False)
    strands = [upright(mesh, bar, mirrors=()) for bar in bars]
    return Structure(Model(mesh, solids, supports, strands, second_order=second_order))


@pytest.mark.parametrize("law", [material(**ELASTIC), material("sfrc_trilinear", **FIBRE_CONCRETE)])
def test_patch_test_on_distorted_bricks(law):
    structure = distorted_block(law)
    points = structure.mesh.points
    gradient = np.array([[1, 2, -1], [0.5, -1, 3], [2, 1, -3]]) * 5e-4
    forces = structure.forces(points @ gradient.T + 0.3, floor=0.01)
    strain = np.array([1, -1, -3, 2.5, 4, 1]) * 5e-4
    solid = law.solid(0.2, 10)
    stress = solid.update([strain], solid.initial_state(1))[0][0]
    strains, stresses = structure.bricks[0].strain_and_stress()
    assert abs(strains - strain).max() < 1e-15
    assert abs(stresses - stress).max() < 1e-9
    inside = (abs(points - [0, 0, 75]) < [50, 50, 75]).all(axis=1)
    assert abs(forces[inside]).max() < 1e-7
    assert forces[structure.supports.top].sum(axis=0) == approx(1e4 * stress[[5, 4, 2]])


@pytest.mark.parametrize("second_order", [False, True])
def test_the_matrix_is_the_derivative_of_the_forces(second_order):
    bars = [Bar(23.0, -31.0, 16.0, material("elastic", E=2e5))]
    structure = distorted_block(material(**ELASTIC), bars, second_order)
    random = np.random.default_rng(1)
    first, moved, nudge = random.normal(0, 0.3, (3, *structure.mesh.points.shape))
    structure.forces(first, 0.01)  # the matrix is updated in place, and must forget this
    structure.forces(moved, 0.01)
    structure.multigrid.update()
    product = multiply(structure.matrix, nudge)
    above, below = (structure.forces(moved + sign * 1e-4 * nudge, 0.01) for sign in (1, -1))
    assert abs(product - (above - below) / 2e-4).max() < 1e-5 * abs(product).max()


@pytest.mark.parametrize("bonded", [False, True])
def test_multigrid_solves_on_a_mesh_that_is_off_its_lattice(bonded):
    structure = distorted_block(material(**ELASTIC), bonded=bonded, count=13)
    free_part = structure.supports.free_part
    wanted = free_part(np.random.default_rng(2).normal(size=structure.mesh.points.shape))
    forces = structure.forces(wanted, 0.01)
    structure.multigrid.update()
    assert abs(structure.multigrid.solve(forces, 1e-8) - wanted).max() < 1e-4


@pytest.mark.parametrize("bar_at", [(-60, 100), (-63.7, 88.1)], ids=["on the grid", "off the grid"])
def test_elastic_bending_follows_beam_theory(bar_at):
    load, eccentricity, length = 1e5, np.array([-25, 70]), 1200
    result = half_column(
        size=15,
        materials__concrete=ELASTIC,
        section={
            "width": 180,
            "depth": 270,
            "material": "concrete",
            "bars": [{"material": "steel", "diameter": 25, "at": [bar_at]}],
        },
        column__length=length,
        load={"eccentricity": eccentricity.tolist(), "axial": load},
        analysis__linear=True,
    ).run()
    # The transformed section, with the strain as a plane in (1, x, y).
    arm = np.array([1, *bar_at])
    stiffness = 30000 * 180 * 270 * np.diag([1, 180**2 / 12, 270**2 / 12])
    stiffness += (200000 - 30000) * np.pi * 25**2 / 4 * np.outer(arm, arm)
    plane = np.linalg.solve(stiffness, -load * np.array([1, *eccentricity]))
    last = {name: values[-1] for name, values in result.history.items()}
    assert (result.steps, result.stop_reason) == (1, "target_load")
    assert last["load_N"] == approx(load, rel=1e-4)
    deflection = [last["deflection_x_mm"], last["deflection_y_mm"]]
    assert deflection == approx(plane[1:] * length**2 / 8, rel=0.01)
    assert last["shortening_mm"] == approx(-length * plane @ [1, *eccentricity], rel=0.005)
    assert last["min_bar_stress_MPa"] == approx(200000 * plane @ arm, rel=0.005)


def slender(eccentricity, axial):
    return half_column(
        size=20,
        materials__concrete=ELASTIC,
        section__bars=[],
        column__length=4000,
        load={"eccentricity": eccentricity, "axial": axial},
        analysis__second_order=True,
    )


EULER_LOAD = np.pi**2 * 30000 * 200**4 / 12 / 4000**2


def test_second_order_follows_the_secant_formula():
    history = slender([10, 20], 0.4 * EULER_LOAD).run().history
    growth = 1 / np.cos(np.pi / 2 * np.sqrt(history["load_N"] / EULER_LOAD))
    assert -history["deflection_y_mm"] == approx(20 * (growth - 1), rel=0.015)
    arm = 20 - history["deflection_y_mm"]
    assert history["reaction_moment_x_Nmm"] == approx(history["load_N"] * arm, rel=0.003)


def test_a_pressed_bar_does_not_buckle_as_a_chain_between_its_nodes():
    """Two bars kink opposite ways, so their mean slope is none, and so is their sideways force."""
    bars = [Bar(x, 0.0, 16.0, material("elastic", E=2e5)) for x in (-30.0, 30.0)]
    alone = distorted_block(material(**ELASTIC), bars, second_order=True)
    points = alone.mesh.points
    moved = points * [0, 0, -1e-3]
    moved[:, 1] = 0.3 * (-1) ** np.round(points[:, 2] / 15) * points[:, 0] / 30

    def sideways(structure):
        forces = np.zeros_like(points)
        structure.bars.add_forces(moved, 0.01, forces)
        return abs(forces[:, 1]).max()

    together = Structure(replace(alone.model, swaying=Swaying(together=True)))
    assert sideways(together) < 0.01 * sideways(alone)


@pytest.mark.parametrize("eccentricity", [[0, 0], [10, 20]])
def test_bars_that_sway_together_keep_eulers_load_and_the_secant_formula(eccentricity):
    corners = [[x, y] for x in (-60, 60) for y in (-60, 60)]
    bars = [{"material": "steel", "diameter": 32, "at": corners}]
    euler = EULER_LOAD + np.pi**2 * (2e5 - 30000) * np.pi * 32**2 * 60**2 / 4000**2
    case = slender(eccentricity, 0.4 * euler if any(eccentricity) else 2 * euler)
    materials = {"concrete": ELASTIC, "steel": {"law": "elastic", "E": 2e5}}
    section = {"width": 200, "depth": 200, "material": "concrete", "bars": bars}
    result = run_quietly(case.replaced(materials=materials, section=section))
    if any(eccentricity):
        growth = 1 / np.cos(np.pi / 2 * np.sqrt(0.4))
        assert -result.history["deflection_y_mm"][-1] == approx(20 * (growth - 1), rel=0.02)
    else:
        assert (result.stop_reason, result.peak_load_N) == ("buckling", approx(euler, rel=0.02))


def test_a_straight_column_stops_at_eulers_load():
    result = run_quietly(slender([0, 0], 2 * EULER_LOAD))
    assert result.stop_reason == "buckling"
    assert result.peak_load_N == approx(EULER_LOAD, rel=0.015)
    assert "did not reach" in result.warnings[0]


def test_a_bonded_cap_holds_the_top_from_spreading():
    sliding, bonded = (
        half_column(
            column__cap=cap, load={"eccentricity": [0, 0], "axial": 1e5}, analysis__linear=True
        ).run()
        for cap in ("sliding", "bonded")
    )
    top = np.flatnonzero(sliding.grid.points[:, 2] == 500)[:121]
    strain = 1e5 / (27600 * 200**2 + (200000 - 27600) * 314.16)
    spread = 0.2 * strain * sliding.grid.points[top, :2]
    assert sliding.frames[0].displacement[top, :2] == approx(spread, abs=1e-7)
    assert not bonded.frames[0].displacement[top, :2].any()
