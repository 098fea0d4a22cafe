"""Ties as bars in the bricks, circles and polygons, and the stamp."""

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, run_quietly

from fe_confined import InputError, load_case, material
from fe_confined.bricks.assembly import Structure
from fe_confined.bricks.matrix import multiply

SHORT = {"column.length": 300, "analysis.stop_at_load_ratio": 0.9}
ELASTIC = {"materials.concrete": {"law": "elastic", "E": 30000}}
L_SHAPE = [[0, 0], [300, 0], [300, 120], [120, 120], [120, 300], [0, 300]]
SKEW = [[500, 500], [800, 520], [760, 700], [640, 640], [560, 790]]


def model_of(case):
    return case.load.brick_analysis(case, []).model


def example(name, changes):
    return load_case(EXAMPLES / f"{name}.toml", changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "spacings", "size"),
    [("confined_square", (50, 75, 100, 150), 25), ("confined_spiral", (50, 75, 100), 30)],
)
def test_closer_ties_give_more_strength_and_ductility_near_manders(name, spacings, size):
    peaks, cores, strains = [], [], []
    for spacing in spacings:
        changes = {"section.ties.spacing": spacing, "analysis.element_size": size}
        case = example(name, changes | {"materials.concrete.ultimate_strain": 0.012})
        result = run_quietly(case)
        core, shortening = result.history["core_stress_MPa"], result.history["shortening_mm"]
        mander = material("mander", fc=30, confinement=case.section.confinement(400)).peak_stress
        assert result.converged
        assert shortening[-1] > 1.5 * shortening[result.peak_step - 1]
        assert core.max() == approx(mander, rel=0.12)
        assert result.history["max_tie_stress_MPa"].max() == approx(400)
        peaks.append(result.peak_load_N)
        cores.append(core.max())
        strains.append(np.interp(2.5, shortening, core))
    assert all((np.diff(values) < 0).all() for values in (peaks, cores, strains))
    step = result.history["max_tie_stress_MPa"].argmax()  # Mander's pressure is that at yield
    cells = result.frames[step].cells
    assert cells["tie_stress"].max() == approx(result.history["max_tie_stress_MPa"][step])
    pressure = cells["confining_pressure"][: result.elements]
    assert pressure.min() == 0  # in the cover
    assert pressure.max() > 0.5 * case.section.confinement(400).lateral_pressure
    assert 0 < cells["damage"].max() < 1


def test_the_peak_hardly_moves_with_the_mesh_or_the_quarter():
    stop = SHORT | {"analysis.stop_at_load_ratio": 0.995}
    coarse, fine, whole = (
        run_quietly(example("confined_square", stop | changes)).peak_load_N
        for changes in (
            {},
            {"analysis.element_size": 12.5},
            {"analysis.symmetry": "none"},
        )
    )
    assert fine == approx(coarse, rel=0.03)
    assert whole == approx(coarse, rel=0.005)


@pytest.mark.parametrize(
    ("name", "changes", "length"),
    [
        ("confined_square", {}, 3 * 6 * 252 / 4),
        (
            "confined_square",
            {"analysis.symmetry": "none", "section.ties.legs": [2, 5]},
            3 * 7 * 252,
        ),
        ("confined_spiral", {"section.ties.spiral": False}, 4 * np.pi * 252),
        ("confined_spiral", {}, np.pi * 252 + 3.5 * np.hypot(np.pi * 252, 75)),
    ],
)
def test_the_ties_have_their_length_and_pass_the_patch_test(name, changes, length):
    specimen = model_of(example(name, changes))
    ties, gradient = specimen.ties[0], np.array([[1, 2, -1], [0.5, -1, 3], [2, 1, -3]])
    assert sum(x.area @ x.length for x in specimen.ties) == approx(length * np.pi * 16, rel=0.003)
    moved = ties.ends @ (specimen.mesh.points @ gradient.T)[specimen.mesh.bricks[ties.brick]]
    assert moved[:, 1] - moved[:, 0] == approx(ties.span @ gradient.T, abs=1e-6)
    assert ties.ends.min() > -0.01  # each strand keeps to its brick


def test_elastic_hoops_press_as_a_ring_round_a_cylinder_does():
    # Lame's closed form, with close hoops smeared into a shell on the surface.
    changes = {"section.cover": 1, "section.bars": [], "load.axial": 1e6, "column.length": 60}
    ties = {"material": "steel", "diameter": 4, "spacing": 10, "explicit": True}
    result = run_quietly(
        example(
            "confined_spiral",
            ELASTIC
            | changes
            | {"section.ties": ties, "analysis.element_size": 10, "analysis.symmetry": "quarter"},
        )
    )
    stiffness = 2e5 * 4 * np.pi / 10 / 147 * (147 / 150) ** 2
    free = 0.2 * 1e6 / (np.pi * 150**2) / 30000
    assert result.history["max_tie_stress_MPa"][-1] == approx(
        2e5 * free / (1 + 0.8 * stiffness / 30000), rel=0.04
    )


def test_the_solver_takes_the_unsymmetric_tangent():
    structure = Structure(model_of(example("confined_spiral", SHORT)))
    moved = structure.mesh.points * [3e-4, 4e-4, -1.3e-3]
    wanted = structure.supports.free_part(np.random.default_rng(0).normal(size=moved.shape))
    structure.forces(moved, 1e-3)
    structure.multigrid.update()
    product = multiply(structure.matrix, wanted)
    other = np.roll(wanted, 1, axis=1)
    assert np.vdot(other, product) != approx(
        np.vdot(wanted, multiply(structure.matrix, other)), rel=1e-3
    )
    assert abs(structure.multigrid.solve(product, 1e-8) - wanted).max() < 1e-3
    above, below = (structure.forces(moved + sign * 1e-7 * wanted, 1e-3) for sign in (1, -1))
    assert abs(product - (above - below) / 2e-7).max() < 1e-3 * abs(product).max()


@pytest.mark.parametrize(
    "section",
    [
        {"shape": "circle", "diameter": 300},
        {"shape": "polygon", "points": L_SHAPE},
        {"shape": "polygon", "points": SKEW, "holes": [[[560, 560], [620, 550], [590, 620]]]},
    ],
    ids=["circle", "L", "skew with a hole"],
)
def test_any_shape_bends_as_beam_theory_says(section):
    changes = ELASTIC | {"section": section | {"material": "concrete"}, "analysis.element_size": 20}
    changes |= {"load": {"eccentricity": [15, -30], "axial": 1e5}}
    bricks, beam = (
        run_quietly(example("confined_spiral", changes | more)).history
        for more in ({}, {"analysis.model": "beam", "analysis.element_size": 4})
    )
    assert bricks["shortening_mm"][-1] == approx(beam["shortening_mm"][-1], rel=0.005)
    assert bricks["reaction_moment_x_Nmm"][-1] == approx(-30 * 1e5, rel=1e-3)
    assert bricks["reaction_moment_y_Nmm"][-1] == approx(15 * 1e5, rel=1e-3)


def test_a_hoop_confines_a_polygon():
    corners = 160 * np.exp(1j * (np.arange(6) * np.pi / 3 + 0.2))
    section = {
        "shape": "polygon",
        "points": [[z.real, z.imag] for z in corners],
        "material": "concrete",
    }
    section |= {"cover": 20, "ties": {"material": "steel", "diameter": 8, "spacing": 75}}
    changes = SHORT | {"section": section, "analysis.element_size": 35}
    core = run_quietly(example("confined_spiral", changes)).history["core_stress_MPa"].max()
    # Between no gain, and Richart's 4.1 times the whole pressure of the yielding hoop.
    assert 32 < core < 30 + 4.1 * 400 * 16 * np.pi / (75 * (160 * 0.75**0.5 - 24))


def test_confinement_is_never_counted_twice_nor_dropped_in_silence():
    with pytest.raises(InputError, match=r"materials\.core\.law.*twice"):
        example("tied_column", {"section.ties.explicit": True, "analysis.model": "brick"})
    as_section = run_quietly(example("confined_square", {"analysis": {"model": "section"}}))
    assert "The ties confine nothing" in as_section.warnings[0]
    bars = 8 * np.pi * 64
    assert as_section.peak_load_N == approx(30 * (300**2 - bars) + 400 * bars, rel=0.005)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("confined_square", {"load.eccentricity": [5, 0]}, "symmetry.*eccentric"),
        ("confined_spiral", {"analysis.symmetry": "quarter"}, "spiral"),
        ("confined_square", {"section.ties.first": 20}, "only under a stamp"),
        ("stamp", {"load.size": [400, 90]}, "load.size"),
        ("stamp", {"section.ties.count": 50}, "only 10 sets fit"),
        ("stamp", {"analysis.max_elements": 100}, "max_elements"),
    ],
)
def test_what_cannot_be_modelled_is_refused(name, changes, words):
    with pytest.raises(InputError, match=words):
        example(name, changes).run()


def test_a_stamp_over_the_whole_end_is_a_prism_test():
    changes = {
        "load.size": [300, 300],
        "column.cap": "sliding",
        "section": {"width": 300, "depth": 300, "material": "concrete"},
    }
    assert run_quietly(example("stamp", changes)).peak_load_N == approx(19.08 * 300**2, rel=0.005)


@pytest.mark.slow
def test_porous_aggregate_bears_what_the_lightweight_prisms_did():
    # Bondar and Rak's (2017) mean of three under this stamp, to which the cap was fitted.
    light, solid = (
        run_quietly(example("stamp", {"materials.concrete.density": x})) for x in (1760, 2400)
    )
    assert light.peak_load_N == approx(780e3, rel=0.15)
    assert solid.peak_load_N > 1.2 * light.peak_load_N
    assert any("give plastic_damage its density" in text for text in solid.warnings)


def test_an_elastic_stamp_sinks_as_a_punch_does_and_a_quarter_equals_the_whole():
    block = {"width": 600, "depth": 600, "material": "concrete"}
    changes = ELASTIC | {
        "section": block,
        "column": {"length": 300},
        "load.axial": 1e5,
        "load.size": [100, 100],
    }
    quarter, whole = (
        example("stamp", changes | {"analysis.symmetry": x}).run().history["shortening_mm"][-1]
        for x in ("quarter", "none")
    )
    assert quarter == approx(whole, rel=1e-3)
    # Borodachev's rigid square on a half-space, 0.87 P (1 - nu^2) / (E b), is the softer bound.
    assert 0.75 < quarter / (0.87 * 1e5 * 0.96 / (30000 * 100)) < 1


@pytest.mark.slow
def test_a_spirals_strength_does_not_come_from_its_ends():
    changes = {"analysis.element_size": 37.5, "materials.concrete.ultimate_strain": 0.008}
    short, long = (
        run_quietly(example("confined_spiral", changes | {"column.length": x}))
        .history["core_stress_MPa"]
        .max()
        for x in (300, 900)
    )
    assert short == approx(long, rel=0.03)


def test_a_locked_cap_stays_level_and_lets_a_spiral_confine_as_mander_found():
    changes = SHORT | {"materials.concrete.fc": 55, "section.ties.spacing": 50}
    changes |= {"column.length": 600, "section.ties.diameter": 6, "materials.steel.fy": 500}
    cases = [example("confined_spiral", changes | {"column.locked_cap": x}) for x in (True, False)]
    locked, tilting = (run_quietly(x) for x in cases)
    top = locked.grid.points[:, 2] == locked.grid.points[:, 2].max()
    assert np.ptp(locked.frames[-1].displacement[top, 2]) == approx(0, abs=1e-6)
    assert np.ptp(tilting.frames[-1].displacement[top, 2]) > 0.1
    mander = material("mander", fc=55, confinement=cases[0].section.confinement(500)).peak_stress
    assert locked.history["core_stress_MPa"].max() == approx(mander, rel=0.12)


@pytest.mark.parametrize("change", [{"load.eccentricity": [0, 5]}, {"analysis.second_order": True}])
def test_a_locked_cap_is_refused_where_the_column_must_bend(change):
    with pytest.raises(InputError, match=r"column\.locked_cap: cannot be used"):
        example("confined_spiral", change | {"column.locked_cap": True})
