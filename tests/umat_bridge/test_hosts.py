"""The adapters in the real hosts, and the exported materials in OpenSees."""

import json
import runpy
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, command, fresh, half_column, require, run_quietly

import umat_bridge
from fe_confined import InputError, material
from fe_confined.materials.driving import response
from fe_confined.materials.registry import LAWS, typical
from umat_bridge.lira import lira_table
from umat_bridge.opensees import opensees_command

CONCRETE = {"law": "ceb_fip", "fc": 30, "ft": 2.5, "E": 30000}


def host(name):
    require(find_spec(name), f"the extra {name}")
    return __import__(name)


@pytest.mark.parametrize("name", ["felupe", "skfem"])
def test_the_example_agrees_with_our_solver_and_converges_quadratically(name):
    host(name)
    steel = {"law": "prandtl", "fy": 300, "hardening": 0.01}
    changes = {"load__eccentricity": [0, 20], "load__axial": 1.0e6, "column__length": 200}
    case = half_column(25, materials={"concrete": CONCRETE, "steel": steel}, **changes)
    ours = run_quietly(case)
    top = np.flatnonzero(ours.grid.points[: ours.dofs // 3, 2] == 100)
    planes = [np.polyfit(ours.grid.points[top, 1], -f.displacement[top, 2], 1) for f in ours.frames]
    solve = runpy.run_path(EXAMPLES / "hosts" / f"{name}_column.py")["solve"]
    loads, stresses, residuals = zip(*solve([plane[::-1] for plane in planes]), strict=True)
    assert loads == approx(ours.history["load_N"], rel=0.005)
    assert stresses[-1].min() < -300
    for first, second, *_ in residuals[1:5]:  # before any bar yields
        assert second < 10 * first**2


@pytest.mark.parametrize("kind", ["plane_stress", "plane_strain", "axisymmetric"])
def test_felupe_in_two_dimensions_follows_the_law_through_a_cycle(kind):
    fem, steel = host("felupe"), material("prandtl", fy=300, hardening=0.05)
    region = fem.RegionQuad(fem.Rectangle(b=(100, 50), n=3))
    kinds = {"plane_strain": fem.FieldPlaneStrain, "axisymmetric": fem.FieldAxisymmetric}
    field = fem.FieldContainer([kinds.get(kind, fem.Field)(region, dim=2)])
    body, strains = umat_bridge.felupe_solid(steel, field), np.array([1, 2, 3, 4, 3, 2]) * 1e-3
    boundaries = fem.dof.symmetry(field[0], axes=(True, True, False))
    pulled = boundaries["move"] = fem.Boundary(field[0], fx=100, skip=(0, 1))
    steps = fem.Step([body], {pulled: 100 * strains}, boundaries).generate(x0=field, verbose=False)
    area = np.pi * 50**2 if kind == "axisymmetric" else 50
    stresses = np.array([step.fun[pulled.dof].sum() / area for step in steps])
    if kind == "plane_strain":  # Hooke's law, in the first step
        assert stresses[0] == approx(200 / (1 - 0.3**2))
    else:
        assert stresses == approx(response(steel, strains)[0])


def test_scikit_fem_keeps_only_what_is_committed_and_scales_each_element():
    skfem, law = host("skfem"), typical("kent_park")
    mesh = skfem.MeshQuad.init_tensor(np.array([0.0, 20, 100]), np.array([0.0, 20]))
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad1()), intorder=2)
    part, moved = umat_bridge.SkfemSolid(law, basis, "plane_strain"), basis.zeros()
    moved[basis.nodal_dofs[0]] = -0.01 * mesh.p[0]
    part.assemble(5 * moved)
    forces = part.assemble(moved)[1]
    for stress, length in zip(part.stress[0, 0, :, 0], (20, 40), strict=True):
        solid = law.solid(length=length)
        assert stress == approx(
            solid.update([-0.01, 0, 0, 0, 0, 0], solid.initial_state(1))[0][0, 0]
        )
    part.commit()
    assert abs(part.assemble(moved / 2)[1]).max() < 0.2 * abs(forces).max()
    with pytest.raises(InputError, match="plane_strain or plane_stress"):
        umat_bridge.SkfemSolid(law, basis)


@pytest.mark.parametrize(("name", "adapter"), [("felupe", "felupe_solid"), ("skfem", "SkfemSolid")])
def test_without_the_extra_the_message_names_it(monkeypatch, name, adapter):
    monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ModuleNotFoundError, match=rf'pip install ".\[{name}\]"'):
        getattr(umat_bridge, adapter)(typical("mander"), None)


def test_importing_loads_no_host():
    code = "import sys, fe_confined.api, umat_bridge; print({'felupe', 'skfem'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("sign", [-1, 1])
def test_every_law_exported_to_opensees_follows_our_envelope_there(tmp_path, sign):
    require(find_spec("openseespy"), "the extra peer")
    laws = [typical(name) for name in LAWS]
    laws += [material("sp63_bilinear", fc=fc, ft=ft) for fc, ft in ((22, 1.75), (60, 1))]
    laws += [typical(n, ft=0) for n in ("scott", "mander", "ceb_fip")]
    shares = sign * np.geomspace(1e-4, 0.99, 120)
    paths = [shares * getattr(law, "ultimate_strain", 0.01) for law in laws]
    lines = ["import json, openseespy.opensees as ops", "found = []"]
    for tag, (law, path) in enumerate(zip(laws, paths, strict=True), 1):
        lines += [opensees_command(law).python(tag), f"ops.testUniaxialMaterial({tag})"]
        lines.append(
            f"found.append([ops.setStrain(x) or ops.getStress() for x in {path.tolist()}])"
        )
    lines.append(f"json.dump(found, open({str(tmp_path / 'found')!r}, 'w'))")
    subprocess.run([sys.executable, "-"], input="\n".join(lines), text=True, check=True)
    found = json.loads((tmp_path / "found").read_text())
    for law, path, theirs in zip(laws, paths, found, strict=True):
        ours = response(law, path)[0]
        assert theirs == approx(ours, abs=max(0.003 * abs(ours).max(), 1e-4)), law.name
    assert {opensees_command(law).kind for law in laws[-3:]} == {
        "Concrete01",
        "Concrete04",
        "ASDConcrete1D",
    }


@pytest.mark.parametrize(
    "law",
    [
        {"law": "sfrc_trilinear", "grade": "B30", "fracture_energy": 3},
        {"law": "sfrc_trilinear", "grade": "B30", "tension_end_strain": 0.02},
        {"law": "kent_park", "fc": 30, "ft": 2.5, "fracture_energy": 0.14, "gauge_length": 20},
    ],
)
def test_exported_tension_goes_on_until_the_crack_has_let_go(law):
    law, strains = material(**law), np.geomspace(1e-5, 0.1, 200)
    table, arguments = lira_table(law)[0], opensees_command(law).arguments
    first, second, third = (arguments.index(x) for x in ("-Te", "-Ts", "-Td"))
    for points in (
        (table["strain"], table["stress_MPa"]),
        (arguments[first + 1 : second], arguments[second + 1 : third]),
    ):
        ours = fresh(law, strains)
        assert np.interp(strains, *points) == approx(ours, abs=0.01 * ours.max())


def test_shrinkage_is_left_out_of_an_export_altogether():
    plain, shrinking = (opensees_command(typical("mander", shrinkage=x)) for x in (0, 5e-4))
    assert shrinking.arguments == plain.arguments
    assert "Shrinkage is left out." in shrinking.lost


@pytest.mark.parametrize("name", ["mander", "sfrc_trilinear", "karpenko_steel"])
def test_the_points_for_lira_lie_on_the_law(name):
    law = typical(name)
    table, lost = lira_table(law)
    assert (np.diff(table["strain"]) > 0).all()
    assert table["stress_MPa"] == approx(fresh(law, table["strain"]), abs=1e-6)
    assert table["stress_tf_per_m2"] == approx(table["stress_MPa"] * 101.9716, rel=1e-6)
    between = np.linspace(table["strain"][0], 0, 300)
    gap = abs(np.interp(between, table["strain"], table["stress_MPa"]) - fresh(law, between)).max()
    assert gap < 0.01 * abs(table["stress_MPa"]).max()
    assert any("history is lost" in line for line in lost)


def test_the_export_command_writes_and_says_what_is_lost(tmp_path):
    case = EXAMPLES / "tied_column.toml"
    done = command("export", case, "--to", "OpenSees", "--material", "core", "--out", tmp_path)
    assert "OpenSees's rule" in done.stdout
    # Shiryaeva's table 1 has 18.2 MPa for these ties.
    assert "uniaxialMaterial Concrete01 1 -18.2" in (tmp_path / "materials.tcl").read_text()


def test_an_export_warns_of_a_section_that_an_earlier_one_left(tmp_path):
    export = "export", EXAMPLES / "tied_column.toml", "--to", "opensees", "--out", tmp_path
    assert "is older" not in command(*export).stderr
    assert "section.tcl is older" in command(*export, "--material", "core").stderr
