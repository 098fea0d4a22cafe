"""A `history` load on a user's own mesh. The expected values are closed forms for a prism."""

import meshio
import numpy as np
import pytest
from pytest import approx
from support import run_quietly

from fe_confined import Case
from fe_confined.section.cells import grid, stacked

CONCRETE = {"law": "mander", "fc": 30, "ft": 3}
ELASTIC = {"law": "elastic", "E": 30000, "poisson": 0}


def prism(folder, lines=(0, 20, 70, 100), layers=4, turn=0.0, rods=(), change=lambda x: x):
    """100 mm each way, turned about z. Each of `rods` is the x of a set of one line, at y = 50."""
    lines = np.array(lines, float)
    points, bricks = stacked(*grid(lines, lines), np.linspace(0, 100, layers + 1))
    sets = {"base": points[:, 2] == 0, "top": points[:, 2] == 100}
    sets |= {"left": points[:, 0] == 0, "right": points[:, 0] == 100}
    ends = [[x, 50, z] for x in rods for z in (0, 100)]
    cells = [("hexahedron", bricks), ("line", len(points) + np.arange(len(ends)).reshape(-1, 2))]
    cosine, sine = np.cos(turn), np.sin(turn)
    points = np.vstack([points, *ends]) @ [[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]]
    mesh, none = meshio.Mesh(change(points), cells[: 1 + bool(rods)]), np.empty(0, int)
    mesh.cell_sets = {"body": [np.arange(len(bricks)), none][: 1 + bool(rods)]}
    mesh.cell_sets |= {f"rod{i}": [none, np.array([i])] for i in range(len(rods))}
    mesh.point_sets = {name: np.flatnonzero(x) for name, x in sets.items()}
    mesh.write(folder / "prism.inp")
    return {"file": str(folder / "prism.inp"), "materials": {"body": "c"}}


def driven(mesh, law, supports, steels=None, **load):
    load = {"kind": "history", "set": "top", **load}
    materials = {"c": law, **(steels or {})}
    return run_quietly(Case(materials=materials, mesh=mesh | {"supports": supports}, load=load))


@pytest.mark.parametrize("shrinkage", [1e-4, 4e-4])
def test_free_shrinkage_leaves_the_tensile_strength_whole(tmp_path, shrinkage):
    law = CONCRETE | {"shrinkage": shrinkage}
    result = driven(prism(tmp_path), law, {"base": "z"}, direction=[0, 0, 1], peaks=[0.03])
    assert result.peak_load_N == approx(3 * 100**2, rel=0.02)


@pytest.mark.parametrize("shrinkage", [3e-4, 8e-4])
def test_concrete_with_no_tension_bears_once_the_bar_has_shortened_as_much(tmp_path, shrinkage):
    """The bar alone sets the unloaded length, however thin it is."""
    mesh = prism(tmp_path, lines=(0, 50, 100), rods=[50])
    mesh["bars"] = [{"set": "rod0", "material": "s", "diameter": 6}]
    law = {"law": "mander", "fc": 30, "E": 30000, "shrinkage": shrinkage}
    load = {"direction": [0, 0, -1], "peaks": [100 * (shrinkage + 1e-4)]}
    result = driven(mesh, law, {"base": "z"}, {"s": {"law": "prandtl", "fy": 400}}, **load)
    by_bar = 2e5 * (shrinkage + 1e-4) * np.pi * 3**2
    assert result.peak_load_N == approx(3 * 100**2 + by_bar, rel=0.02)


@pytest.mark.parametrize(
    "load",
    [{"kind": "history", "direction": [1, 0, 0], "peaks": [0.05]}, {"max_displacement": 0.1}],
    ids=["history", "cap"],
)
def test_a_mesh_that_shrinks_on_a_fixed_base_carries_the_same_anywhere(tmp_path, load):
    def run(shift):
        mesh = prism(tmp_path, rods=[20, 80], change=lambda x: x + np.array([shift, shift, 0]))
        mesh["bars"] = [{"set": f"rod{i}", "material": "s", "diameter": 6} for i in (0, 1)]
        materials = {"c": CONCRETE | {"shrinkage": 3e-4}, "s": {"law": "prandtl", "fy": 400}}
        mesh["supports"] = {"base": "xyz"}
        return run_quietly(Case(materials=materials, mesh=mesh, load=load | {"set": "top"}))

    centred, far = run(-50), run(5000)
    assert far.history["load_N"] == approx(centred.history["load_N"], rel=0.01, abs=20)
    assert abs(far.details.get("holding_load_N", 0)) < 0.005 * far.peak_load_N


def test_the_axial_load_is_an_even_pressure_on_the_uneven_bricks_of_a_trapezium(tmp_path):
    def tapered(points):
        return points * np.where([False, True, False], 1.5 - points[:, :1] / 100, 1.0)

    load = {"direction": [1, 0, 0], "peaks": [1e-9], "axial": 1e5}
    result = driven(prism(tmp_path, change=tapered), ELASTIC, {"base": "xyz"}, **load)
    assert result.frames[0].cells["stress"][:, 2] == approx(-1e5 / 100**2, rel=0.005)


def test_the_force_that_holds_a_bent_specimen_is_warned_of(tmp_path):
    def warned(x):
        mesh = prism(tmp_path, (0, 30, 70, 100), rods=[x]) | {
            "bars": [{"set": "rod0", "material": "s", "diameter": 25}]
        }
        load = {"direction": [1, 0, 0], "peaks": [0.005], "axial": 1e5}
        steels = {"s": {"law": "prandtl", "fy": 500}}
        result = driven(mesh, ELASTIC, {"base": "xyz"}, steels, **load)
        return "starts at" in " ".join(result.warnings)

    assert [warned(85), warned(50)] == [True, False]


def test_each_bar_yields_at_its_own_strain(tmp_path):
    """The weak bar lies on the neutral axis, so that the strong one yields first."""
    steels = {"strong": {"law": "prandtl", "fy": 600}, "weak": {"law": "prandtl", "fy": 200}}
    bars = [{"set": f"rod{i}", "material": name, "diameter": 4} for i, name in enumerate(steels)]
    mesh = prism(tmp_path, rods=[10, 50]) | {"bars": bars}
    result = driven(mesh, ELASTIC, {"base": "xyz"}, steels, direction=[1, 0, 0], peaks=[0.6])
    flows = [abs(frame.cells["plastic_strain"]).max() > 0 for frame in result.frames]
    assert result.details["first_steps"]["first_yield"] == result.frame_steps[flows.index(True)]


@pytest.mark.parametrize("turn", [0, np.pi / 4])
def test_a_crack_is_as_wide_however_the_mesh_is_turned(tmp_path, turn):
    mesh, way = prism(tmp_path, (0, 100), 1, turn), [np.cos(turn), np.sin(turn), 0]
    load = {"set": "right", "direction": way, "peaks": [0.3]}
    result = driven(mesh, CONCRETE | {"E": 30000, "poisson": 0}, {"left": "xyz"}, **load)
    stretch = 100 * result.history["load_N"][-1] / 100**2 / 30000
    assert result.frames[-1].cells["crack_width"] == approx(0.3 - stretch, rel=0.01)


def test_a_crack_is_as_wide_in_concrete_that_has_shrunk(tmp_path):
    law, load = CONCRETE | {"shrinkage": 5e-4}, {"direction": [0, 0, 1], "peaks": [0.3]}
    result = driven(prism(tmp_path, (0, 100), 1), law, {"base": "z"}, **load)
    assert result.frames[-1].cells["crack_width"] == approx(0.3, rel=0.01)


def test_the_order_of_the_materials_changes_neither_what_spalls_nor_the_marks(tmp_path):
    def run(order):
        mesh = prism(tmp_path, lines=(0, 50, 100), layers=1)
        (file := meshio.read(mesh["file"])).cell_sets = {"cover": [[0, 1]], "core": [[2, 3]]}
        file.write(mesh["file"])
        laws = {"core": {"law": "mander", "fc": 40, "ultimate_strain": 0.02}}
        laws["cover"] = CONCRETE | {"ultimate_strain": 0.004}
        mesh |= {"materials": {x: x for x in order}, "supports": {"base": "z"}}
        load = {"kind": "history", "set": "top", "direction": [0, 0, 1], "peaks": [0.05, -0.45]}
        return run_quietly(Case(materials=laws, mesh=mesh, load=load))

    for order in ("cover", "core"), ("core", "cover"):
        result = run(order)
        assert result.frames[-1].cells["spalled"].tolist() == [1, 1, 0, 0]
        assert result.details["first_steps"].keys() == {"cracking", "spalling"}


def test_a_pause_keeps_no_more_fields(tmp_path):
    moved = np.repeat(np.linspace(0.01, 1e-4, 150), 2)
    result = driven(prism(tmp_path), ELASTIC, {"base": "z"}, direction=[0, 0, 1], peaks=list(moved))
    assert len(result.frames) <= 105
