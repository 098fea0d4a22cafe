"""A section as a plug-in, and as OpenSees gets it. OpenSeesPy is the peer."""

import importlib.util
import pickle
import runpy

import numba
import numpy as np
import pytest
from pytest import approx
from random_sections import random_section
from support import EXAMPLES, command, require, run_quietly

from fe_confined import Case, InputError, load_case, update_section
from umat_bridge.opensees_section import section_files

BENDING = {"kind": "moment_curvature", "axial": 5e5, "angle": 25, "steps": 100}
CASES = {
    "recipe": lambda: load_case(EXAMPLES / "my_column.toml", {"load": BENDING}),
    "circle": lambda: load_case(EXAMPLES / "circular_section.toml"),
    "fibre": lambda: load_case(EXAMPLES / "half_column.toml", {"load": BENDING, "analysis": {}}),
    "tied": lambda: load_case(EXAMPLES / "tied_column.toml", {"load": BENDING, "analysis": {}}),
    **{f"random {i}": lambda i=i: Case(**random_section(i), load=BENDING) for i in range(4)},
}


@pytest.fixture
def ops():
    require(importlib.util.find_spec("openseespy"), "the extra peer")
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    return ops


def one_exported_section(ops, case):
    """Node 2 gives its strain and its two curvatures."""
    exec(section_files(case.composite)[0]["section.py"], {})
    for node, held in (1, [1] * 6), (2, [0, 1, 1, 1, 0, 0]):
        ops.node(node, 0.0, 0.0, 0.0)
        ops.fix(node, *held)
    ops.element("zeroLengthSection", 1, 1, 2, 1)


def solver(ops, *integrator):
    ops.system("FullGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormUnbalance", 10.0, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator(*integrator)
    ops.analysis("Static")


def deformations(result):
    """The curvatures about x and y, from their part along the moment and the neutral axis."""
    angle = np.radians(result.history["neutral_axis_angle_deg"])
    size = result.history["curvature_per_mm"] / np.cos(
        angle - np.radians(result.inputs["load"]["angle"])
    )
    return size * np.cos(angle), -size * np.sin(angle)


def test_an_elastic_rectangle_has_its_textbook_stiffness():
    section = {"width": 300, "depth": 500, "material": "e"}
    case = Case(materials={"e": {"law": "elastic", "E": 1000}}, section=section, load=BENDING)
    law = case.section_law()
    forces, tangent, _ = law.update([[1e-3, 2e-6, -3e-6]], law.initial_state(1))
    stiffness = 1000 * np.array([300 * 500, 300 * 500**3 / 12, 500 * 300**3 / 12])
    assert np.diag(tangent[0]) == approx(stiffness, rel=1e-3)
    assert forces[0] == approx(stiffness * [1e-3, 2e-6, -3e-6], rel=1e-3)


@pytest.mark.parametrize("name", CASES)
def test_it_retraces_our_own_moment_curvature(name):
    case = CASES[name]()
    law, result, strain = case.section_law(), run_quietly(case), 0.0
    state, moments, (x, y) = law.initial_state(1), [], case.load.direction
    for curvatures in zip(*deformations(result), strict=True):
        for _ in range(30):
            forces, tangent, trial = law.update([[strain, *curvatures]], state)
            strain -= np.clip((forces[0, 0] + case.load.axial) / tangent[0, 0, 0], -5e-4, 5e-4)
        state, moments = trial, [*moments, forces[0, 1:] @ [y, x]]
    assert moments == approx(result.history["moment_Nmm"], abs=0.002 * max(moments))
    assert law.ultimate_share([strain, *curvatures]) == approx(1, rel=0.01)


def test_bare_steel_and_frp_bars_end_in_compression_too():
    shape = {"shape": "i_shape", "width": 200, "depth": 300, "web": 10, "flange": 15}
    steel = {"law": "prandtl", "fy": 355, "ultimate_strain": 0.025}
    bare = Case(materials={"s": steel}, section=shape | {"material": "s"}, load=BENDING)
    assert bare.section_law().ultimate_share([[-0.05, 0, 0], [0.05, 0, 0]]) == approx([2, 2])
    frp = {"law": "frp", "E": 1e5, "fu": 1000, "compression_limit": 200}
    section = {"width": 300, "depth": 300, "cover": 30, "material": "c"}
    section["bars"] = [{"material": "f", "diameter": 16, "per_face": [2, 2]}]
    case = Case(materials={"c": {"fc": 30}, "f": frp}, section=section, load=BENDING)
    assert case.section_law().ultimate_share([-200 / 1e5, 0, 0]) == approx(1)


def test_the_contract_of_a_law():
    law = pickle.loads(pickle.dumps(CASES["recipe"]().section_law()))
    given = np.random.default_rng(1).normal(0, 1, (5, 3)) * [1e-3, 1e-5, 1e-5]
    state = law.update(given / 2, law.initial_state(5))[2]
    before, (forces, tangent, _) = state.copy(), law.update(given, state)
    assert (state == before).all()
    for i, step in enumerate(np.diag([1e-10, 1e-12, 1e-12])):
        slope = (law.update(given + step, state)[0] - law.update(given - step, state)[0]) / (
            2 * step[i]
        )
        assert slope / [1, 200, 200] == approx(
            tangent[..., i] / [1, 200, 200], abs=1e-3 * abs(slope[:, 0]).max()
        )

    @numba.njit
    def first(section, deformation, old):
        found, slopes = np.empty(3), np.empty((3, 3))
        return found * update_section(section, deformation, old, found, slopes, np.empty_like(old))

    assert (first(law.packed, given[2], state[2]) == forces[2]).all()
    for bad in given[:2], given * np.nan:
        with pytest.raises(InputError, match="deformation"):
            law.update(bad, state)


@pytest.mark.parametrize("name", CASES)
def test_the_exported_section_gives_our_moment_curvature_in_opensees(ops, name):
    case = CASES[name]()
    result, (x, y) = run_quietly(case), case.load.direction
    one_exported_section(ops, case)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, -case.load.axial, 0, 0, 0, 0, 0)
    solver(ops, "LoadControl", 0.0)
    assert ops.analyze(1) == 0
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(2, 0, 0, 0, 0, -1e6 * x, 1e6 * y)
    curvatures, moments = [], []
    for about_x in deformations(result)[0][1:]:
        ops.integrator("DisplacementControl", 2, 6, about_x - ops.nodeDisp(2, 6))
        assert ops.analyze(1) == 0
        curvatures.append(y * ops.nodeDisp(2, 6) - x * ops.nodeDisp(2, 5))
        moments.append(1e6 * ops.getLoadFactor(2))
    ours = np.interp(curvatures, result.history["curvature_per_mm"], result.history["moment_Nmm"])
    assert moments == approx(ours, abs=0.01 * ours.max())


@pytest.mark.parametrize("deformation", [[-5e-4, 0, 0], [0, 2e-6, 0], [0, 0, 2e-5]])
def test_a_section_of_over_10000_fibres_keeps_its_forces_in_opensees(ops, deformation):
    case = load_case(EXAMPLES / "wall.toml")
    assert sum(len(group.areas) for group in case.composite.groups) > 10_000
    one_exported_section(ops, case)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for freedom, value in zip([1, 6, 5], np.multiply(deformation, [1, 1, -1]), strict=True):
        ops.sp(2, freedom, float(value))
    ops.constraints("Penalty", 1e25, 1e25)
    ops.test("NormDispIncr", 1e-10, 20)
    ops.analysis("Static", "-noWarnings")
    assert ops.analyze(1) == 0
    law, to_forces = case.section_law(), np.array([1, 1e-3, 1e-3])  # over a lever of a metre
    ours = law.update(deformation, law.initial_state(1))[0][0] * to_forces
    theirs = np.array(ops.eleResponse(1, "section", "force")[:3]) * [1, 1, -1] * to_forces
    assert theirs == approx(ours, abs=0.01 * abs(ours).max())


def test_the_portal_frame_agrees_with_opensees(ops, tmp_path):
    frame, sways = runpy.run_path(str(EXAMPLES / "hosts" / "portal_frame.py")), np.arange(61.0)
    assert command("export", frame["CASE"], "--to", "opensees", "--out", tmp_path).returncode == 0
    runpy.run_path(str(tmp_path / "section.py"))
    last, corner = len(frame["NODES"]) - 1, frame["PARTS"]
    ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
    ops.beamIntegration("Legendre", 1, 1, 2)
    for i, place in enumerate(frame["NODES"].tolist()):
        ops.node(i, *place, 0.0)
        ops.fix(i, *([1] * 6 if i in (0, last) else [0, 0, 1, 1, 1, 0]))
    for i in range(last):
        ops.element("dispBeamColumn", i + 1, i, i + 1, 1, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node in corner, 2 * corner:
        ops.load(node, 0, -frame["GRAVITY"], 0, 0, 0, 0)
    solver(ops, "LoadControl", 0.0)
    assert ops.analyze(1) == 0
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(corner, 1e3, 0, 0, 0, 0, 0)
    ops.integrator("DisplacementControl", corner, 1, 1.0)
    theirs = [1e3 * ops.getLoadFactor(2) for _ in sways[1:] if ops.analyze(1) == 0]
    assert frame["pushover"](sways)[1:] == approx(theirs, rel=0.02)
