"""Later cycles that only damage a column cannot raise its peak load."""

import json

import pytest
from pytest import approx
from support import cyclic, run_quietly

from fe_confined import Case, load_result
from fe_confined.analyses.parts.lateral import Push


def slender(**load):
    ties = {"material": "ties", "diameter": 12, "spacing": 75}
    section = {"shape": "circle", "diameter": 500, "cover": 45, "material": "cover", "core": "core"}
    bars = [{"material": "steel", "diameter": 16, "count": 10}]
    case = Case(
        materials={
            "cover": {"fc": 50},
            "core": {"fc": 50},
            "steel": {"fy": 520},
            "ties": {"fy": 420},
        },
        section=section | {"ties": ties, "bars": bars},
        column={"length": 3000, "supports": "cantilever"},
        load={"kind": "cyclic", "axial": 4e6} | load,
    )
    return run_quietly(case)


def check_that_it_is_no_peak(early, whole, share):
    assert abs(Push.resultants(whole.history)[1][-1]) > 1.05 * early.peak_load_N
    assert whole.peak_load_N == approx(early.peak_load_N, rel=share)


def test_the_force_that_brings_it_upright_is_no_peak():
    check_that_it_is_no_peak(
        *(slender(protocol="aci374.1", max_drift=x) for x in (0.035, 0.06)), 1e-3
    )


def test_nor_is_it_in_two_directions():
    """There the steps at the peak are divided only in the shorter run, which gains 1.3 % by it."""
    levels = 30, 42, 52, 66, 82, 105, 131, 164, 180
    path = [[0.6 * x * sense, 0.8 * x * sense] for x in levels for sense in (1, -1) * 3]
    check_that_it_is_no_peak(slender(path=path[:24]), slender(path=[*path, [0, 0]]), 0.02)


def test_a_small_push_the_other_way_still_counts():
    result = slender(peaks=[10, -40, 0])
    assert result.peak_load_N == approx(-result.history["load_N"].min())


def test_a_stored_run_with_such_a_peak_opens_and_is_corrected(tmp_path):
    result = slender(protocol="aci374.1", max_drift=0.06)
    result.save(tmp_path, pictures=False)
    summary = json.loads((tmp_path / "summary.json").read_text())
    summary["peak_load_N"] = abs(result.history["load_N"][-1])
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    stored = load_result(tmp_path)
    assert stored.peak_load_N == approx(result.peak_load_N)
    assert "has been corrected" in stored.warnings[-1]


@pytest.mark.parametrize("later", [[0], [-10], [-180, 90, -90, 0]])
def test_nor_is_it_on_a_side_that_has_not_been_pushed(later):
    once, whole = slender(peaks=[180]), slender(peaks=[180, *later])
    assert whole.peak_load_N == approx(once.peak_load_N, rel=0.01)


def test_a_circle_is_alike_in_both_senses():
    ahead, back = (slender(peaks=[x]).history["base_moment_Nmm"] for x in (150, -150))
    assert ahead == approx(-back, rel=1e-5)


@pytest.mark.parametrize("weak", [16, 23])
def test_a_stronger_side_that_is_pushed_second_gives_the_peak_of_its_pushover(weak):
    rows = (25, 140), (weak, -140)
    bars = [
        {"material": "steel", "diameter": size, "at": [[x, y] for x in (-140, -47, 47, 140)]}
        for size, y in rows
    ]
    tables = {"section__bars": bars, "column__length": 2400}
    cycled = cyclic(load={"kind": "cyclic", "axial": 1e6, "peaks": [120, -120]}, **tables)
    pushed = cyclic(load={"kind": "pushover", "axial": 1e6, "angle": 180}, **tables)
    assert run_quietly(cycled).peak_load_N == approx(run_quietly(pushed).peak_load_N, rel=0.05)
