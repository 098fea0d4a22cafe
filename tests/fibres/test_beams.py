"""The beam-column against closed forms, the section model and cyclic tests."""

import json
import subprocess
import sys

import meshio
import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, ROOT, command, cyclic, half_column, run_quietly, shared

import fe_confined
from fe_confined import InputError

STIFFNESS = 30000 * 200**4 / 12
EULER_LOAD = np.pi**2 * STIFFNESS / 4000**2


def elastic(load, length=4000, supports="pinned", **analysis):
    return fe_confined.Case(
        materials={"c": {"law": "elastic", "E": 30000}},
        section={"width": 200, "depth": 200, "material": "c"},
        column={"length": length, "supports": supports},
        load=load,
        analysis={"model": "beam", "second_order": True} | analysis,
    )


@pytest.mark.parametrize(("length", "supports"), [(4000, "pinned"), (2000, "cantilever")])
def test_eulers_load(length, supports):
    result = elastic({"eccentricity": [0, 0]}, length, supports).run()
    assert result.stop_reason == "buckling"
    assert result.peak_load_N == approx(EULER_LOAD, rel=0.01)


def test_the_secant_formula_in_both_planes():
    history = elastic({"eccentricity": [10, -20], "axial": 0.6 * EULER_LOAD}).run().history
    growth = 1 / np.cos(np.pi / 2 * np.sqrt(history["load_N"] / EULER_LOAD)) - 1
    assert history["deflection_x_mm"] == approx(-10 * growth, rel=0.01)
    assert history["deflection_y_mm"] == approx(20 * growth, rel=0.01)


def test_a_cantilever_has_timoshenkos_stiffness_under_axial_load():
    axial, length = 0.3 * EULER_LOAD, 2000
    load = {"kind": "pushover", "axial": axial, "angle": 30, "max_displacement": 10, "steps": 2}
    history = (
        elastic(load, length, "cantilever", stations=20)
        .replaced(column={"length": length, "supports": "cantilever", "critical_height": 30})
        .run()
        .history
    )
    k = np.sqrt(axial / STIFFNESS)
    flexibility = (np.tan(k * length) - k * length) / (axial * k) + length / (
        5 / 6 * 12500 * 200**2
    )
    assert history["load_N"][-1] == approx(10 / flexibility, rel=0.01)
    assert history["base_moment_Nmm"][-1] == approx(history["load_N"][-1] * length + 10 * axial)
    with pytest.raises(InputError, match="buckles"):
        elastic(load | {"axial": 1.1 * EULER_LOAD}, length, "cantilever").run()


def test_a_slender_column_goes_past_its_peak():
    result = half_column(
        size=10, analysis__model="beam", analysis__second_order=True, column__length=5000
    ).run()
    assert result.converged
    assert result.history["load_N"][-1] < 0.95 * result.peak_load_N


@pytest.mark.parametrize(
    "load",
    [{"kind": "pushover", "axial": 2.5e6, "max_displacement": 40}, {"eccentricity": [0, 60]}],
)
def test_softening_does_not_depend_on_the_stations(load):
    runs = [
        run_quietly(
            cyclic(load=load, section__ties__spacing=200, analysis={"model": "beam", "stations": n})
        )
        for n in (6, 12, 40)
    ]
    for key in ("load_N", "shortening_mm" if "eccentricity" in load else "displacement_mm"):
        ends = [run.history[key][-1] for run in runs]
        assert ends == approx([ends[-1]] * 3, rel=0.02)
    assert runs[0].history["load_N"][-1] < 0.9 * runs[0].peak_load_N


def test_with_its_critical_section_at_the_base_a_pushover_reaches_the_sections_moment():
    push = {"kind": "pushover", "axial": 1.1e6}
    # A hinge that can fail loses its cover, and so is no longer the same section.
    beam = cyclic(load=push, column__critical_height=0, column__flexural_failure=False).run()
    section = cyclic(load=push | {"kind": "moment_curvature"}, analysis={"element_size": 20}).run()
    curve = section.history["curvature_per_mm"], section.history["moment_Nmm"]
    expected = np.interp(beam.history["curvature_per_mm"][10:], *curve)
    assert beam.history["base_moment_Nmm"][10:] == approx(expected, rel=0.01)


def test_shear_retention_scales_timoshenkos_term():
    def flexibility(retention):
        case = elastic({"kind": "pushover", "axial": 0, "max_displacement": 1}, 600, "cantilever")
        column = case.column.replaced(shear_retention=retention)
        return 1 / case.replaced(column=column).run().peak_load_N

    assert flexibility(0.25) - flexibility(None) == approx(3 * 600 / (5 / 6 * 12500 * 200**2))


def test_slip_and_shear_each_soften_the_column():
    first = [
        cyclic(load__peaks=[1], column__bar_slip=slip, column__shear_flexibility=shear)
        .run()
        .peak_load_N
        for slip, shear in ((True, True), (False, True), (False, False))
    ]
    assert first[0] < 0.9 * first[1] < 0.9 * first[2]


@pytest.mark.parametrize("heading", ["drift", "Drift (%)", "drift_pct", "Drift ratio", "Load"])
def test_a_lone_column_of_another_quantity_is_not_read_as_millimetres(tmp_path, heading):
    load = {"kind": "cyclic", "axial": 1e6, "file": str(tmp_path / "path.csv")}
    (tmp_path / "path.csv").write_text(f"{heading} history\n1\n-2\n")
    assert cyclic(load=load).run().history["displacement_mm"][-1] == approx(-2)  # only a title
    (tmp_path / "path.csv").write_text(f"{heading}\n1\n-2\n")
    if "%" in heading:
        assert run_quietly(cyclic(load=load)).history["displacement_mm"][-1] == approx(-0.02 * 1600)
        return
    with pytest.raises(InputError, match=r"displacement|a drift of 200%"):
        cyclic(load=load).run()


@pytest.mark.parametrize("first", ["\uff14", "\u0664"])
def test_a_first_row_in_other_digits_is_not_dropped(tmp_path, first):
    (tmp_path / "path.csv").write_text(f"displacement (mm)\n{first}\n-2\n", encoding="utf-8")
    with pytest.raises(InputError, match="line 2"):
        cyclic(load={"kind": "cyclic", "axial": 1e6, "file": str(tmp_path / "path.csv")}).run()


def test_a_sharp_peak_between_two_steps_is_found():
    brittle = {"law": "kent_park", "fc": 50, "residual": 0.2}
    case = cyclic(column__length=700, materials__cover=brittle, materials__core=brittle)
    push = {"axial": 4.5e6, "kind": "pushover", "max_displacement": 7}
    coarse, exact = (run_quietly(case.replaced(load=push | {"steps": x})) for x in (5, 2000))
    fine, curve = exact.peak_load_N, (exact.history[x] for x in ("displacement_mm", "load_N"))
    result = run_quietly(case.replaced(load={"kind": "cyclic", "axial": 4.5e6, "peaks": [7]}))
    assert np.interp(np.linspace(0, 7, 6), *curve).max() < 0.98 * fine  # at steps of 0.2 % drift
    assert coarse.peak_load_N == approx(fine, rel=5e-3)
    assert result.peak_load_N == approx(fine, rel=0.01)
    assert result.history["displacement_mm"][result.history["given"] == 1] == approx([7])


def test_a_file_of_displacements_gives_the_same_loops_as_its_peaks(tmp_path):
    peaks = [8, -8, 16, -16, 32, -32, 48, -48, 0]
    dense = np.interp(np.arange(901) / 100, range(10), [0, *peaks])
    (tmp_path / "path.csv").write_text(
        "time,disp (cm)\n" + "".join(f"{i},{d / 10}\n" for i, d in enumerate(np.repeat(dense, 2)))
    )
    coarse, fine = (
        run_quietly(cyclic(load={"kind": "cyclic", "axial": 1.1e6} | path))
        for path in ({"peaks": peaks}, {"file": str(tmp_path / "path.csv")})
    )
    turns = coarse.tables["half_cycles"]
    assert turns["turn_mm"] == approx(peaks, abs=1e-9)
    assert fine.tables["half_cycles"]["load_N"] == approx(
        turns["load_N"], abs=0.005 * coarse.peak_load_N
    )
    assert fine.details["dissipated_energy_Nmm"] == approx(
        coarse.details["dissipated_energy_Nmm"], rel=0.02
    )


def test_repeated_loading_leaves_the_laws_residual_strain():
    concrete = {"law": "karpenko", "fc": 17, "E": 32500, "unloading": "eryshev"}
    load = {"kind": "repeated", "peak_loads": [0.6 * 17 * 200**2, 0.8 * 17 * 200**2]}
    result = half_column(
        materials__concrete=concrete, section__bars=[], load=load, analysis={"model": "section"}
    ).run()
    turns = result.tables["half_cycles"]["turn_strain"]
    assert turns[::2] == approx([46.340e-5, 77.155e-5], rel=1e-4)  # Petrova's table
    recovered = turns[::2] - turns[1::2]
    assert recovered == approx([36.3e-5, 54.1e-5], rel=0.01)  # the same table


def test_shrinkage_acts_in_sections_and_beams():
    tie = fe_confined.ReinforcedTie(
        concrete_area=200**2 - 100 * np.pi, steel_area=100 * np.pi, ft=3.7, E=27600
    )
    for model in ("section", "beam"):
        history = (
            half_column(materials__concrete__shrinkage=3e-4, analysis__model=model).run().history
        )
        assert history["max_strain"][0] * 27600 == approx(tie.initial_stress(3e-4), rel=0.01)


def test_the_command_writes_loops_tables_and_a_deformed_column(tmp_path):
    done = command(
        "run", EXAMPLES / "cyclic_column.toml", "--out", tmp_path, "--set", "load.peaks=[20, -20]"
    )
    assert done.returncode == 0, done.stderr
    assert {"half_cycles.csv", "envelope.csv", "load_curve.png", "section.png", "column.pvd"} <= {
        file.name for file in tmp_path.iterdir()
    }
    summary, mesh = (
        json.loads((tmp_path / "summary.json").read_text()),
        meshio.read(sorted(tmp_path.glob("*.vtu"))[-1]),
    )
    assert summary["inputs"]["materials"]["core"]["law"] == "mander"
    assert mesh.point_data["displacement"][mesh.points[:, 2] == 1600, 1] == approx(-20, rel=1e-4)
    corners = mesh.points[mesh.cells[0].data]
    top = corners[:, :, 2].max(axis=1) == 1600
    concrete = (
        np.ptp(corners[top, :, :2], axis=1).prod(axis=1) @ mesh.cell_data["stress"][0][top, 2]
    )
    steel = 100 * np.pi * mesh.cell_data["stress"][1][3::4, 2].sum()
    assert concrete + steel == approx(-1.1e6, rel=0.02)  # less the concrete that the bars displace


@pytest.mark.slow
def test_the_flexural_tests_end_for_a_physical_reason_within_the_targets(tmp_path):
    folder = shared("data/peer-columns")
    done = subprocess.run(
        [sys.executable, ROOT / "benchmarks" / "peer_columns.py", folder, "--out", tmp_path],
        capture_output=True,
        text=True,
    )
    assert "75 of 75 columns finished" in done.stdout, done.stderr
    peak, energy, loop = (float(part.split()[0]) for part in done.stdout.split("error ")[1:])
    assert (np.array([peak, energy, loop]) < [6, 13, 10]).all()  # OpenSees: 7.3, 15.6 and 12.7
    assert len(list(tmp_path.glob("[0-9]*.csv"))) == 75
    assert (
        (tmp_path / "predictions.csv").read_text().startswith("id,failure,stop_reason\n1,flexure,")
    )


@pytest.mark.parametrize("across", [0, 0.001, 0.1, 1, 3])
def test_no_step_jumps_over_the_weak_axis_euler_load(across):
    section = {"width": 200, "depth": 400, "material": "c"}
    case = elastic({"eccentricity": [across, 20]}).replaced(section=section)
    assert 0.9 < case.run().peak_load_N / (2 * EULER_LOAD) < 1.005


def test_a_push_warns_of_buckling_across_it():
    load = {"kind": "pushover", "axial": 4 * EULER_LOAD, "max_displacement": 1}
    case = elastic(load, 2000, "cantilever")
    with pytest.warns(fe_confined.ModelWarning, match="braced across"):
        case.replaced(section={"width": 200, "depth": 600, "material": "c"}).run()


def test_a_column_that_loses_its_axial_capacity_stops_there():
    result = run_quietly(cyclic(section__core=None, load__axial=3.92e6))
    assert result.stop_reason == "unstable"
    assert result.history["min_strain"].min() > -0.05
    assert any("collapsed" in text for text in result.warnings)


@pytest.mark.parametrize("axial", [5e6, 6e6, 6.3e6])
def test_a_section_near_its_squash_load_does_not_jump_to_hardened_bars(axial):
    load = {"kind": "moment_curvature", "axial": axial}
    result = run_quietly(cyclic(section__core=None, load=load))
    squash = 35 * (400**2 - 800 * np.pi) + 450 * 800 * np.pi
    assert 0 < result.details["peak_moment_Nmm"] < (squash - axial) * 200  # the plastic bound
    assert result.history["min_strain"].min() > -0.05


def test_there_is_no_ductility_if_the_axial_load_alone_yields_the_bars():
    result = cyclic(load={"kind": "moment_curvature", "axial": -1.2e6}).run()
    assert result.details["ductility"] is None
