"""The fields of a run against its own history, by statics and by symmetry."""

import numpy as np
import pytest
import pyvista
from pytest import approx
from support import EXAMPLES, run_quietly
from vtkmodules.vtkFiltersGeneral import vtkReflectionFilter

from fe_confined import Case, load_case
from fe_confined.output.charts import stress_scales

TUBE = {"tube": {"material": "steel", "thickness": 8}}
TIED = {"core": "core", "cover": 30, "ties": {"material": "steel", "diameter": 8, "spacing": 100}}
ELLIPSE = [[300 * np.cos(x), 200 * np.sin(x)] for x in np.radians(np.arange(0, 360, 0.5))]
SECTIONS = {
    "circle": {"shape": "circle", "diameter": 400} | TIED,
    "octagon": {"shape": "octagon", "width": 400} | TIED,
    "ring": {"shape": "ring", "diameter": 600, "wall": 120},
    "round tube": {"shape": "circle", "diameter": 300} | TUBE,
    "square tube": {"width": 300, "depth": 300} | TUBE,
    "ellipse": {"shape": "polygon", "points": ELLIPSE} | TIED,
    "triangle": {"shape": "polygon", "points": [[0, 0], [500, 0], [250, 450]]},
    "trapezium": {"shape": "polygon", "points": [[0, 0], [500, 0], [400, 400], [100, 400]]} | TIED,
}


def pressed(section, model):
    laws = {"concrete": {"fc": 32}, "core": {"fc": 32}, "steel": {"law": "prandtl", "fy": 400}}
    section = section | {"material": "concrete"}
    case = Case(
        materials={name: x for name, x in laws.items() if repr(name) in repr(section)},
        section=section,
        column={"length": 1500},
        load={"eccentricity": [0, 30]},
        analysis={"model": model},
    )
    result = run_quietly(case)
    count = len(result.grid.bricks) // result.grid.layers
    corners = result.grid.points[result.grid.bricks[:count, :4], :2]
    areas = abs(np.linalg.det(corners[:, 2:] - corners[:, :2])) / 2
    frame = result.frames[result.frame_steps.index(result.peak_step)]
    return case, result, areas, {name: x[:count] for name, x in frame.cells.items()}


@pytest.mark.parametrize("model", ["section", "beam"])
@pytest.mark.parametrize("name", SECTIONS)
def test_the_cells_fill_the_outline_and_their_stresses_carry_the_load(name, model):
    case, result, areas, cells = pressed(SECTIONS[name], model)
    assert areas.sum() == approx(case.section.area, rel=0.003)
    assert len(areas) < 6 * len(case.composite.fibres.areas)
    assert -cells["stress"][:, 2] @ areas == approx(result.peak_load_N, rel=0.01)


@pytest.mark.parametrize(("name", "share"), [("round tube", 0.89), ("square tube", 1.0)])
def test_a_wall_shows_the_stress_of_its_steel_alone(name, share):
    """A round wall has 0.89 fy in compression, after Sakino et al. (2004)."""
    cells = pressed(SECTIONS[name], "beam")[3]
    flows = cells["plastic_strain"] < 0
    assert flows.any()
    assert cells["stress"][flows, 2] == approx(-400 * share, rel=1e-4)
    assert cells["is_steel"][flows].all() and not cells["crushed"][cells["is_steel"] > 0].any()


@pytest.mark.parametrize("model", ["beam", "brick"])
def test_steel_with_a_rounded_knee_shows_as_yielded_from_the_step_of_first_yield(model):
    changes = {"analysis.model": model, "analysis.element_size": 60}
    result = run_quietly(load_case(EXAMPLES / "my_column.toml", changes))
    frames = zip(result.frame_steps, result.frames, strict=True)
    first = next(step for step, x in frames if (x.cells["state"] >= 4).any())
    assert first == result.details["first_steps"]["first_yield"]


def test_the_manuals_reflection_mirrors_vectors_and_stresses_but_no_principal_value(tmp_path):
    result = run_quietly(load_case(EXAMPLES / "half_column.toml", {"analysis.element_size": 50}))
    result.save(tmp_path, pictures=False)
    half, mirror = pyvista.read(tmp_path / "column_0003.vtu"), vtkReflectionFilter()
    mirror.SetInputData(half)
    mirror.SetPlaneToZ()
    mirror.CopyInputOff()
    mirror.FlipAllInputArraysOff()
    mirror.Update()
    other = pyvista.wrap(mirror.GetOutput())
    assert np.array_equal(other["displacement"], half["displacement"] * [1, 1, -1])
    assert np.array_equal(other["stress"], half["stress"] * [1, 1, 1, 1, -1, -1])
    assert np.array_equal(other["principal_stress"], half["principal_stress"])


def test_steel_and_concrete_have_a_colour_scale_each():
    concrete, steel = stress_scales({"is_steel": np.array([0, 1, 0, 1, 1])}, count=3)
    assert (concrete.cells.tolist(), steel.cells.tolist()) == ([1, 0, 1], [0, 1, 0])
    assert concrete.colours != steel.colours
    assert [scale.label for scale in stress_scales({}, count=3)] == ["Axial stress"]
