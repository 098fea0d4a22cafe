"""Records as a laboratory saves them. Each is compared with the same history typed cleanly."""

import numpy as np
import pytest
from pytest import approx
from support import EXAMPLES, cyclic, run_quietly

from fe_confined import InputError, load_case
from fe_confined.analyses.parts.measured import read_record

LENGTH = 1600


def table(tmp_path, heading, *columns):
    np.savetxt(
        tmp_path / "test.csv", np.column_stack(columns), "%.8f", ",", header=heading, comments=""
    )
    return str(tmp_path / "test.csv")


def sampled(peaks, step):
    turns = np.array([0, *peaks], float)
    travel = np.append(0, np.cumsum(abs(np.diff(turns))))
    return np.interp(np.arange(0, travel[-1] + step / 2, step), travel, turns)


def following(example="cyclic_column", changes=None, **load):
    path = EXAMPLES / f"{example}.toml"
    load = {"kind": "cyclic", "axial": load_case(path).load.axial, **load}
    return run_quietly(load_case(path, {"load": load} | (changes or {})))


@pytest.fixture(scope="module")
def own():
    history = following(peaks=sampled([16, -16, 32, -32], 2).tolist()).history
    return history["displacement_mm"], history["load_N"]


@pytest.mark.parametrize(
    ("heading", "size"),
    [
        ("DisplacementCm", 0.1),
        ("Displacement/in", 1 / 25.4),
        ("cm displacement", 0.1),
        ("Drift (%)", 100 / LENGTH),
        ("Drift ratio", 1 / LENGTH),
    ],
)
def test_the_sway_is_read_in_its_unit_and_an_axial_gauge_is_passed_over(
    tmp_path, own, heading, size
):
    moved, load = own
    headings = f"{heading},Lateral force (N),Axial actuator displacement (mm)"
    result = following(record=table(tmp_path, headings, size * moved, load, 0.08 * abs(moved)))
    assert list(result.details["scores"].values()) == approx([0, 0, 0], abs=1e-4)
    assert not result.warnings


@pytest.mark.parametrize(
    ("headings", "mm", "newtons"),
    [
        ("cmDisp,Load (tonne-force)", 10, 9806.65),
        ("DispTopCm,Load [kilogram-force]", 10, 9.80665),
        ("Dispinches,Force (pound-force)", 25.4, 4.448222),
        ("mDisp,load", 1000, 1),
        ("cm-disp,kNLoad", 10, 1000),
        ("Перемещениесм,kipforce", 10, 4448.222),
        ("DisplacementInInches,Load (t-force)", 25.4, 9806.65),
        ("DISPTOPCM,KNLOAD", 10, 1000),
        ("DispMeter (mm),load", 1, 1),
        ("foot-disp,load", 1, 1),
        ("In-plane-disp,BaseShear", 1, 1),
        ("Displacements,N-force", 1, 1),
    ],
)
def test_a_unit_that_is_joined_to_its_name_counts(tmp_path, headings, mm, newtons):
    """The sizes are those of NIST's Guide for the Use of the SI, appendix B."""
    (path := tmp_path / "test.csv").write_text(f"{headings}\n0,0\n1,1\n2,2\n3,3", "utf-8")
    record = read_record(str(path), None, LENGTH)
    assert (record.displacement[1], record.values[1]) == approx((mm, newtons))


@pytest.mark.parametrize(
    "headings",
    [
        "disp,Load (ton-force)",
        "DispPct,load",
        "disp,Force (kilo-pound-force)",
        "DispRatio,load",
        "DisplacementDuctility,load",
        "disp,LoadRatio",
    ],
)
def test_an_unclear_unit_that_is_joined_to_its_name_is_refused(tmp_path, headings):
    with pytest.raises(InputError, match="no unit that is known"):
        read_record(table(tmp_path, headings, range(4), range(4)), None, LENGTH)


@pytest.mark.parametrize("noise", [0.05, 0.2])
def test_the_noise_of_a_gauge_does_not_wear_the_column(tmp_path, noise):
    moved = sampled([x for level in (13, 26, 52) for x in (level, -level) * 2], 0.1)
    jitter = np.random.default_rng(0).normal(0, noise, len(moved))
    clean, noisy = (
        following("shear_failure", file=table(tmp_path, "displacement", x))
        for x in (moved, moved + jitter)
    )
    assert noisy.history["load_N"][-1] == approx(clean.history["load_N"][-1], rel=0.02)
    assert ["jitter" in " ".join(x.warnings) for x in (clean, noisy)] == [False, True]


@pytest.mark.parametrize("step", [0.1, None], ids=["sampled", "peaks"])
def test_small_real_cycles_are_not_taken_for_noise(tmp_path, step):
    moved = [x for level in (0.2, 0.3, 0.5, 0.7, 1.5, 3) for x in (level, -level) * 3]
    moved = sampled(moved, step) if step else moved
    result = following(file=table(tmp_path, "displacement", moved))
    history = result.history
    assert history["displacement_mm"][history["given"] == 1] == approx(moved, abs=1e-6)


@pytest.mark.parametrize("other", ["Vert. disp", "Out-of-plane displacement", "Normal force"])
def test_the_gauges_of_other_directions_are_passed_over(tmp_path, own, other):
    moved, load = own
    headings = f"Drift (%),Force (N),{other}"
    result = following(record=table(tmp_path, headings, 100 * moved / LENGTH, load, abs(moved)))
    assert list(result.details["scores"].values()) == approx([0, 0, 0], abs=1e-4)


def test_a_word_that_only_holds_the_name_of_another_direction_is_read(tmp_path):
    file = table(tmp_path, "Converted displacement,Inverted force", range(4), range(4))
    assert read_record(file, None, LENGTH).values == approx(range(4))


@pytest.mark.parametrize("first", [0, 2, 5])
def test_a_drift_that_agrees_and_a_first_row_on_the_rise_need_no_warning(tmp_path, own, first):
    moved, load = (x[first:] for x in own)
    record = table(tmp_path, "displacement,load,drift", moved, load, 100 * moved / LENGTH)
    assert not following(record=record).warnings


def test_an_offset_a_pause_and_another_axis_are_warned_of(tmp_path, own):
    (moved, load), rest = own, np.zeros(100)
    for words, heading, columns in [
        ("offset", "displacement,load", (moved + 3, load)),
        ("offset", "displacement,load", (moved, load + 3e4)),
        ("offset", "displacement,load", (moved + 5, load + 2e4)),
        ("offset", "displacement,load", (moved - 0.1, load + 3e4)),
        ("keeps its sign", "displacement,force z", (moved, 1e6 + moved)),
        ("do not agree", "base displacement,load,drift (%)", (moved / 50, load, moved / 16)),
        ("at rest", "displacement,load", (np.append(rest, moved), np.append(rest, load))),
        ("names x", "displacement x,load", (moved, load)),
        ("no shortening", "displacement z,load", (moved, load)),
        ("units and signs", "displacement,load", (moved / 25.4, load / 2.5)),
    ]:
        assert words in " ".join(following(record=table(tmp_path, heading, *columns)).warnings)


@pytest.mark.parametrize("example", ["cyclic_column", "shear_failure"])
def test_the_envelope_has_only_the_first_visit_to_each_displacement(example):
    result = run_quietly(load_case(EXAMPLES / f"{example}.toml"))
    assert np.diff(result.tables["envelope"]["displacement_mm"]).min() > 1e-5


def test_a_bar_that_yields_earlier_in_the_same_orbit_makes_the_failure_flexure_shear():
    """By recipe 7, the two come in different steps."""
    load = {"protocol": "fema461", "max_drift": 0.015, "orbit": "circle"}
    result = following("shear_failure", {"recipe": 7}, **load)
    steps = result.details["first_steps"]
    assert steps["first_yield"] < steps["shear_failure"]
    assert result.details["verdict"]["failure_mode"] == "flexure-shear"


def test_the_peak_never_comes_after_the_loss_of_strength():
    load = {"kind": "cyclic", "axial": 2.8e6, "protocol": "atc24", "max_drift": 0.06}
    ties = {"material": "steel", "diameter": 6, "spacing": 150}
    changes = {"section.bars[0].diameter": 16, "column.length": 1200}
    drifts = run_quietly(cyclic(load=load, section__ties=ties, **changes)).details["verdict"]
    assert drifts["drifts"]["peak"] <= drifts["drifts"]["strength_loss"]


def test_headings_alone_are_refused_for_their_lack_of_rows(tmp_path):
    path = table(tmp_path, "Lateral disp (mm),Lateral load (kN),Axial load (kN)", [], [], [])
    with pytest.raises(InputError, match="no rows of numbers"):
        read_record(path, None, LENGTH)
