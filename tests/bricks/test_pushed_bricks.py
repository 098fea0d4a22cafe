"""Pushes, cycles and repeated loads in bricks."""

import math

import numpy as np
import pytest
import skfem
from pytest import approx
from skfem.models.elasticity import lame_parameters, linear_elasticity
from support import EXAMPLES, command, cyclic, run_quietly

import fe_confined
from fe_confined import InputError
from fe_confined.analyses.parts.diagonal_cracks import diagonal_share
from fe_confined.bricks.newton import Newton, NotConvergedError
from fe_confined.output.snapshot import film_of, snapshot_of

E, WIDTH, DEPTH, LENGTH = 30000, 300, 400, 2000
BRICKS = {"model": "brick"}
PUSH = {"kind": "pushover", "axial": 1.1e6, "max_displacement": 32}


def elastic(load, **column):
    return fe_confined.Case(
        materials={"c": {"law": "elastic", "E": E, "poisson": 0.2}},
        section={"width": WIDTH, "depth": DEPTH, "material": "c"},
        column={"length": LENGTH, "supports": "cantilever", **column},
        load={"kind": "cyclic", "axial": 0} | load,
        analysis=BRICKS,
    )


def stiffness(width=WIDTH, depth=DEPTH, length=LENGTH, poisson=0.2):
    """Timoshenko's, of a cantilever."""
    shear = 1.2 * length * 2 * (1 + poisson) / (E * width * depth)
    return 1 / (4 * length**3 / (E * width * depth**3) + shear)


@pytest.mark.parametrize(
    ("load", "column", "expected"),
    [
        ({}, {}, stiffness()),
        ({"angle": 90}, {}, stiffness(DEPTH, WIDTH)),
        ({}, {"supports": "fixed", "length": 2 * LENGTH}, stiffness() / 2),
        ({}, {"supports": "pinned", "length": 2 * LENGTH}, 2 * stiffness()),
    ],
)
def test_an_elastic_column_has_timoshenkos_deflection(load, column, expected):
    history = elastic({"peaks": [4, -2]} | load, **column).run().history
    assert history["load_N"] == approx(expected * history["displacement_mm"], rel=0.02, abs=1)


@pytest.mark.parametrize("depths", [1.5, 3, 10])
@pytest.mark.parametrize(("width", "depth"), [(400, 400), (250, 600), (600, 250)])
def test_where_nothing_swells_any_rectangle_has_timoshenkos_deflection(width, depth, depths):
    case = elastic({"peaks": [1]}, length=depths * depth).replaced(
        materials={"c": {"law": "elastic", "E": E, "poisson": 0}},
        section={"width": width, "depth": depth, "material": "c"},
    )
    expected = stiffness(width, depth, depths * depth, poisson=0)
    assert case.run().peak_load_N == approx(expected, rel=0.02)


def stiffness_by_scikit_fem(width, depth, length):
    """A quarter of the cantilever in quadratic bricks. Twice as many move it by under 0.3 %."""
    edges = np.sin(np.linspace(0, np.pi / 2, 3)) / 2
    heights = length * np.linspace(0, 1, 9) ** 2.5
    mesh = skfem.MeshHex.init_tensor(width * edges, depth * edges, heights)
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementHex2()), intorder=4)
    matrix = linear_elasticity(*lame_parameters(E, 0.2)).assemble(basis)

    def on(axis, place, *parts):
        return basis.get_dofs(lambda x: np.isclose(x[axis], place)).all([f"u^{x}" for x in parts])

    moved, tip = basis.zeros(), on(2, length, 2)
    moved[tip] = 1
    held = np.unique(np.concatenate([on(2, 0, 1, 2, 3), on(0, 0, 1), on(1, 0, 1, 3), tip]))
    moved = skfem.solve(*skfem.condense(matrix, x=moved, D=held))
    return 4 * moved @ matrix @ moved


@pytest.mark.slow
@pytest.mark.parametrize("depths", [1.5, 3, 10])
@pytest.mark.parametrize(("width", "depth"), [(400, 400), (250, 600), (600, 250)])
def test_a_rectangle_that_swells_has_the_deflection_of_3d_elasticity(width, depth, depths):
    """Its base keeps it from swelling, which Timoshenko's beam leaves out."""
    section = {"width": width, "depth": depth, "material": "c"}
    case = elastic({"peaks": [1]}, length=depths * depth).replaced(section=section)
    expected = stiffness_by_scikit_fem(width, depth, depths * depth)
    assert case.run().peak_load_N == approx(expected, rel=0.02)


@pytest.mark.parametrize(("concrete", "warns"), [({"fc": 20}, True), ({"fc": 20, "E": E}, False)])
def test_linear_bricks_are_as_stiff_as_the_beam_unless_their_moduli_differ(concrete, warns):
    """A beam knows no restraint of Poisson's swelling, and has another model of the footing."""
    concrete = concrete | {"poisson": 0}
    case = elastic({"peaks": [1]}, length=800, footing_rotation=False)
    result = run_quietly(
        case.replaced(materials={"c": concrete}, analysis=BRICKS | {"linear": True})
    )
    moduli = 22000 * 2**0.3 / (4700 * math.sqrt(20))  # EN 1992-1-1 over ACI 318
    ratio = result.peak_load_N / result.details["fibre_model_load_N"]
    assert ratio == approx(moduli if warns else 1, rel=0.02)
    assert any("The default E" in x for x in result.warnings) == warns
    assert not any("count on the lower" in x for x in result.warnings)


def test_a_tube_whose_concrete_has_shrunk_and_cracked_is_pushed_as_far_as_a_beam_is():
    steel = {"material": "s", "thickness": 8}
    case = fe_confined.Case(
        materials={"c": {"fc": 25, "shrinkage": 3e-4}, "s": {"fy": 350}},
        section={"width": 300, "depth": 500, "material": "c", "tube": steel},
        column={"length": 2000, "supports": "fixed"},
        load={"kind": "pushover", "axial": 0, "max_displacement": 20},
        analysis=BRICKS | {"element_size": 75},
    )
    result = run_quietly(case)
    assert result.stop_reason == "finished"
    assert result.peak_load_N == approx(result.details["fibre_model_load_N"], rel=0.15)


def test_the_axial_load_softens_it_as_in_beam_column_theory():
    rigidity = E * WIDTH * DEPTH**3 / 12
    axial = 0.3 * math.pi**2 * rigidity / (4 * LENGTH**2)
    turn = LENGTH * math.sqrt(axial / rigidity)
    loaded, free = (elastic({"peaks": [4], "axial": x}).run().history for x in (axial, 0))
    share = turn**3 / (3 * (math.tan(turn) - turn))
    assert loaded["load_N"][-1] / free["load_N"][-1] == approx(share, rel=0.02)
    assert loaded["base_moment_Nmm"][-1] == approx(loaded["load_N"][-1] * LENGTH + 4 * axial)


def test_bars_that_take_the_sway_of_the_last_step_keep_their_p_delta_moment():
    """By recipe 8 each bar has its own slope, which is exact while the column is elastic."""
    bars = [{"material": "steel", "diameter": 40, "per_face": [3, 3]}]
    load = {"kind": "pushover", "axial": 8e6, "max_displacement": 16}
    analysis = BRICKS | {"linear": True, "element_size": 100}
    keys = {"section__bars": bars, "load": load, "column__length": 3000}
    exact, lagging, unloaded = (
        run_quietly(cyclic(**keys | changes, analysis=analysis)).history["load_N"][-1]
        for changes in ({"recipe": 8}, {}, {"load": load | {"axial": 0}})
    )
    assert unloaded - lagging == approx(unloaded - exact, rel=0.03)


@pytest.mark.slow
def test_a_column_keeps_its_axial_load_when_its_cover_has_crushed():
    """Its ties are under five bar diameters apart, at which a bar does not buckle (Monti and Nuti
    1992). By recipe 8 the bars fold between their nodes.
    """
    load = {"kind": "cyclic", "axial": 2e6, "peaks": [15, -15, 30, -30, 50, -50, 80, -80]}
    changes = {"load": load, "section.ties.spacing": 120, "analysis": BRICKS | {"element_size": 67}}
    case = fe_confined.load_case(EXAMPLES / "shear_failure.toml", changes)
    stops = [run_quietly(case.replaced(recipe=x)).stop_reason for x in (8, 9)]
    assert stops == ["axial_failure", "finished"]


@pytest.mark.slow
def test_a_collapse_is_named_so_even_if_the_iterations_end_before_the_fall(monkeypatch):
    solve = Newton.solve

    def giving_up_at_the_fall(newton, guess, aim):
        def gives_up(state):
            if aim.abandons(state):
                raise NotConvergedError("out of iterations", state)
            return False

        return solve(newton, guess, aim._replace(abandons=gives_up))

    monkeypatch.setattr(Newton, "solve", giving_up_at_the_fall)
    load = {"kind": "cyclic", "axial": 2.5e6, "peaks": [15, -15, 30, -30, 50, -50, 80, -80]}

    def run(iterations):
        analysis = BRICKS | {"element_size": 67, "max_iterations": iterations}
        changes = {"load": load, "analysis": analysis}
        return run_quietly(fe_confined.load_case(EXAMPLES / "shear_failure.toml", changes))

    assert [run(x).stop_reason for x in (150, 4)] == ["axial_failure", "not_converged"]


@pytest.mark.slow
@pytest.mark.parametrize(("recipe", "is_thin"), [(8, True), (9, False)])
def test_rough_cracks_give_the_beams_energy_under_a_high_axial_load(recipe, is_thin):
    load = {"kind": "cyclic", "axial": 3e6, "peaks": [32, -32] * 2}
    bricks, beam = (
        run_quietly(cyclic(load=load, recipe=recipe, analysis=x))
        for x in (BRICKS | {"element_size": 67}, {})
    )
    ratio = bricks.details["dissipated_energy_Nmm"] / beam.details["dissipated_energy_Nmm"]
    assert (ratio < 0.75) == is_thin, ratio
    assert any("times the beam's energy" in x for x in bricks.warnings) == is_thin


def test_cycled_bricks_get_the_crack_contact_of_the_beam():
    beam, bricks = cyclic(), cyclic(analysis=BRICKS)
    contact = beam.inputs["materials"]["core"]["unloading"]["crack_contact"]
    assert bricks.materials["core"].crack_contact == contact
    assert not bricks.replaced(recipe=8).materials["core"].crack_contact
    assert not bricks.replaced(load=PUSH).materials["core"].crack_contact


def test_a_path_in_two_directions_has_each_axis_own_stiffness():
    history = elastic({"path": [[3, 0], [3, -2]]}).run().history
    expected = [3 * stiffness(DEPTH, WIDTH), -2 * stiffness()]
    assert [history[f"load_{x}_N"][-1] for x in "xy"] == approx(expected, rel=0.025)


@pytest.mark.slow
def test_half_a_column_carries_what_the_whole_does():
    settings = BRICKS | {"element_size": 70}
    half = run_quietly(cyclic(load=PUSH, analysis=settings))
    path = {"kind": "cyclic", "axial": 1.1e6, "path": [[1e-6, x] for x in (2, 4, 8, 32)]}
    whole = run_quietly(cyclic(load=path, analysis=settings))
    assert [x.grid.points[:, 0].min() for x in (half, whole)] == [0, -200]
    assert half.peak_load_N == approx(whole.peak_load_N, rel=0.02)


@pytest.mark.parametrize("peak", [-24, 24])
def test_a_varying_axial_load_gives_the_strength_of_the_load_that_it_reaches(peak):
    coarse = {"load__peaks": [peak], "analysis": BRICKS | {"element_size": 70}}
    varying = run_quietly(cyclic(load__axial_per_load=4, **coarse)).history
    axial, push = varying["axial_N"][-1], varying["load_N"][-1]
    assert (axial - 1.1e6) / push == approx(4, rel=0.011)
    steady = run_quietly(cyclic(load__axial=axial, **coarse)).history
    assert push == approx(steady["load_N"][-1], rel=0.03)
    assert varying["base_moment_Nmm"][-1] == approx(push * 1600 + axial * peak)


def test_ties_of_a_region_are_bars_and_no_warning_denies_it():
    core = {"shape": "circle", "diameter": 340, "material": "cover", "cover": 10}
    core["ties"] = {"material": "steel", "diameter": 10, "spacing": 150}
    core["bars"] = [{"material": "steel", "diameter": 20, "count": 8}]
    section = {"width": 400, "depth": 400, "material": "cover", "regions": [core]}
    result = run_quietly(
        cyclic(section=section, load=PUSH | {"max_displacement": 4}, analysis=BRICKS)
    )
    assert result.history["max_tie_stress_MPa"].max() > 0
    assert not any("confine nothing" in text for text in result.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("explicit", [None, False])
def test_ties_carry_shear_in_a_concrete_that_feels_no_pressure(explicit):
    laws = {f"materials.{name}": {"law": "kent_park", "fc": 30} for name in ("cover", "core")}
    load = PUSH | {"max_displacement": 4}
    result = run_quietly(
        cyclic(load=load, analysis=BRICKS, section__ties__explicit=explicit, **laws)
    )
    assert ("max_tie_stress_MPa" in result.history) == (explicit is None)
    assert any("carry no shear" in text for text in result.warnings) == (explicit is False)
    assert any("gains nothing from pressure" in text for text in result.warnings)


def older(**changes):
    load = {"kind": "pushover", "axial": 6e5, "max_displacement": 50}
    file = EXAMPLES / "shear_failure.toml"
    return fe_confined.load_case(file, {"load": load, "analysis": BRICKS} | changes)


def sloping_cracks(result):
    return diagonal_share(result, (0.0, 1.0), result.steps)


@pytest.mark.slow
def test_at_its_peak_a_squat_column_has_diagonal_cracks_and_a_slender_tied_one_has_not():
    squat = run_quietly(older(**{"column.length": 1600, "load.max_displacement": 16}))
    slender = run_quietly(cyclic(load=PUSH, analysis=BRICKS))
    shares = [diagonal_share(x, (0.0, 1.0), x.peak_step) for x in (squat, slender)]
    assert shares[0] > 2.5 * shares[1]
    warned = [any("depends on the mesh" in text for text in x.warnings) for x in (squat, slender)]
    assert warned == [True, False]
    assert slender.peak_load_N == approx(slender.details["fibre_model_load_N"], rel=0.1)
    assert max(x.history["imbalance"].max() for x in (squat, slender)) <= 2e-4


@pytest.mark.slow
def test_by_recipe_6_a_squat_column_ends_with_diagonal_cracks_and_a_slender_one_does_not():
    squat = run_quietly(older(recipe=6, **{"column.length": 1600}))
    slender = run_quietly(cyclic(load=PUSH, analysis=BRICKS, recipe=6))
    assert sloping_cracks(squat) > 2.5 * sloping_cracks(slender)
    assert sloping_cracks(slender) < 0.2
    runs = squat, run_quietly(older(recipe=6, **{"load.steps": 60})), slender
    warned = [any("depends on the mesh" in text for text in x.warnings) for x in runs]
    assert warned == [True, True, False]
    assert squat.history["max_tie_stress_MPa"].max() > 430
    assert slender.peak_load_N == approx(slender.details["fibre_model_load_N"], rel=0.1)
    assert max(x.history["imbalance"].max() for x in (squat, slender)) <= 1e-3


def tied(**changes):
    return cyclic(**{"load": PUSH, "analysis": BRICKS} | changes)


def squat_under_a_high_load(**changes):
    return tied(load=PUSH | {"axial": 3.2e6, "max_displacement": 16}, column__length=800, **changes)


def octagon(**changes):
    ties = {"material": "steel", "diameter": 10, "spacing": 60, "spiral": True}
    bars = [{"material": "steel", "diameter": 20, "count": 12}]
    outline = {"shape": "octagon", "width": 400, "cover": 25, "ties": ties, "bars": bars}
    return tied(section=outline | {"material": "cover", "core": "core"}, **changes)


@pytest.mark.parametrize("inset", [0, 30])
@pytest.mark.parametrize("size", [200, 50, 25, 13])
def test_an_octagons_rings_fill_it_exactly(size, inset):
    cells = octagon().section.ring_cells(size, inset)
    corners = cells.points[cells.quads]
    areas = np.linalg.det(corners[:, 2:] - corners[:, :2]) / 2
    assert areas.min() > 0
    assert areas.sum() == approx(2 * (2**0.5 - 1) * 400**2)
    assert areas[cells.region == 1].sum() == approx(math.pi * 170**2 * (inset > 0))


def test_recipe_2_keeps_its_mesh_and_its_cover():
    old, new = octagon(recipe=2), octagon(recipe=5)
    assert (old.analysis.element_size, old.column.spalling_length) == approx((100, 400))
    assert (new.analysis.element_size, new.column.spalling_length) == approx((50, 400))
    assert octagon(analysis__element_size=25).column.spalling_length == 200


def test_a_round_pushover_has_twelve_bricks_across_from_recipe_6():
    circle = {"shape": "circle", "diameter": 480, "material": "cover"}
    cases = octagon(), tied(section=circle), tied(section=circle, recipe=5)
    assert [x.analysis.element_size for x in cases] == approx([400 / 12, 40, 60], rel=1e-3)


def test_a_pushover_but_no_cycle_has_finer_bricks_and_its_cover_keeps_its_energy():
    old, new, cycled = tied(recipe=3), tied(), cyclic(analysis=BRICKS)
    assert [x.analysis.element_size for x in (old, new, cycled)] == approx([50, 400 / 12, 50])
    assert new.column.spalling_length / old.column.spalling_length == approx(8 / 12)
    assert [x.materials["core"].cyclic_damage for x in (old, new)] == [False, True]


def older_by_recipe_2(**changes):
    return older(recipe=2, **changes)


@pytest.mark.slow
@pytest.mark.parametrize("case", [older, older_by_recipe_2, tied, squat_under_a_high_load, octagon])
def test_halving_the_bricks_moves_the_peak_by_at_most_5_per_cent(case):
    size = case().analysis.element_size
    peaks = [
        run_quietly(case(**{"analysis.element_size": x})).peak_load_N for x in (size, size / 2)
    ]
    assert peaks[0] == approx(peaks[1], rel=0.05)


def test_cracks_shut_and_the_column_regains_its_strength_the_other_way():
    result = run_quietly(cyclic(load__peaks=[24, -24], analysis=BRICKS))
    forward, back = result.tables["half_cycles"]["load_N"]
    assert -back == approx(forward, rel=0.06)
    behind = result.grid.points[result.grid.bricks, 1].mean(axis=1) < -150
    turn = result.frame_steps.index(result.tables["half_cycles"]["step"][0])
    normals = (result.frames[i].cells["crack_normal"][: len(behind), 2] for i in (turn, -1))
    widths = (result.frames[i].cells["crack_width"][: len(behind)] for i in (turn, -1))
    opened, shut = (
        (x * (abs(z) > 0.9))[behind].max() for x, z in zip(widths, normals, strict=True)
    )
    assert opened > 1
    assert shut == 0


@pytest.mark.slow
def test_the_command_draws_the_cracks_and_the_run_opens_again(tmp_path):
    options = "--set", "analysis.model=brick", "--set", "load.peaks=[20, -20]"
    done = command("run", EXAMPLES / "cyclic_column.toml", "--out", tmp_path, *options)
    assert done.returncode == 0, done.stderr
    assert "data:image/gif" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "cracks.png").exists()
    assert fe_confined.load_result(tmp_path).frames[-1].cells["crack_width"].max() > 1


@pytest.mark.parametrize(
    "rule", ["karsan", "horishima", "takiguchi", "eryshev", "kokusho", "steep"]
)
def test_under_a_repeated_load_bricks_follow_the_section(rule):
    tables = {
        "materials": {"c": {"law": "ceb_fip", "fc": 30, "ft": 2.5, "unloading": rule}},
        "section": {"width": 200, "depth": 200, "material": "c"},
        "column": {"length": 400},
        "load": {"kind": "repeated", "peak_strains": [0.0008, 0.0013, 0.0018], "unload_to": 2e4},
    }
    bricks, section = (
        run_quietly(fe_confined.Case(**tables, analysis={"model": x, "element_size": 50}))
        for x in ("brick", "section")
    )
    ours, theirs = bricks.tables["half_cycles"], section.tables["half_cycles"]
    assert ours["load_N"] == approx(theirs["load_N"], rel=0.02, abs=1e3)
    assert ours["turn_mm"] / 400 == approx(theirs["turn_strain"], rel=0.02)


def test_under_a_repeated_load_plastic_damage_unloads_to_karsan_and_jirsas_strain():
    case = fe_confined.Case(
        materials={"c": {"law": "plastic_damage", "fc": 30, "peak_strain": 0.002}},
        section={"width": 200, "depth": 200, "material": "c"},
        column={"length": 400},
        load={"kind": "repeated", "peak_strains": [0.0019], "unload_to": 100},
        analysis=BRICKS | {"element_size": 50},
    )
    left = run_quietly(case).history["shortening_mm"][-1] / 400 / 0.002
    assert left == approx(0.145 * 0.95**2 + 0.13 * 0.95, abs=0.05)  # Karsan and Jirsa (1969)
    assert not case.replaced(recipe=2).materials["c"].cyclic_damage


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"column__splice_length": 400}, "no use in bricks"),
        ({"load__axial": 2e7}, "lower it"),
    ],
)
def test_what_bricks_cannot_follow_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        cyclic(analysis=BRICKS, **changes).run()


def test_each_picture_of_the_cracks_is_seen_from_the_same_side():
    result = run_quietly(cyclic(load__peaks=[6, 0], analysis=BRICKS | {"element_size": 100}))
    assert {view.sway_axis for view in film_of(result, snapshot_of(result, None)).views} == {1}


def test_a_named_plastic_damage_is_checked_against_the_recipes_beam():
    load = {"kind": "pushover", "axial": 1.1e6, "max_displacement": 8}
    named = {"law": "plastic_damage", "fc": cyclic().materials["core"].fc}
    keys = {"materials__cover": named, "materials__core": named}
    bricks = run_quietly(cyclic(load=load, analysis=BRICKS | {"element_size": 100}, **keys))
    beam = run_quietly(cyclic(load=load))
    assert bricks.details["fibre_model_load_N"] == approx(beam.peak_load_N, rel=1e-6)
