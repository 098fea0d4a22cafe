"""The loss of strength by trial pushes. Expected values are from closed forms and from symmetry."""

from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx
from support import cyclic, run_quietly

from fe_confined.analyses.parts.trial_pushes import loss_by_trials

pytestmark = pytest.mark.filterwarnings("ignore::fe_confined.ModelWarning")
ROUND = {
    "shape": "circle",
    "diameter": 400,
    "cover": 25,
    "material": "cover",
    "core": "core",
    "ties": {"material": "steel", "diameter": 8, "spacing": 160},
    "bars": [{"material": "steel", "diameter": 16, "count": 16}],
}


class Toy(NamedTuple):
    """Elastic to its furthest drift, which is at least 1 %. It weakens past 2 %, and by travel."""

    per_drift: float = 0.0
    per_travel: float = 0.0
    at: complex = 0j
    furthest: float = 0.01
    travel: float = 0.0

    def moved(self, drifts):
        now, moments = self, []
        for x in drifts:
            far, travel = max(now.furthest, abs(x)), now.travel + abs(x - now.at)
            now = now._replace(at=x, furthest=far, travel=travel)
            lost = self.per_drift * max(far - 0.02, 0) + self.per_travel * travel
            moments.append((1 - lost) * x / far)
        return now, np.array(moments, complex)


def spiral(furthest, turns):
    share = np.linspace(0, 1, 60 * turns + 1)[1:]
    return furthest * share * np.exp(2j * np.pi * turns * share)


def loss_of(toy, drifts, damaged=0, falls_at=None):
    loss = loss_by_trials(toy, drifts, toy.moved(drifts)[1], damaged, falls_at)
    return loss and loss.displacement


@pytest.mark.parametrize(("per_drift", "lost_at"), [(10, 0.04), (20, 0.03), (5, None), (0, None)])
def test_a_column_that_is_soft_has_lost_nothing_until_it_is_weak(per_drift, lost_at):
    assert loss_of(Toy(per_drift), spiral(0.05, 4)) == (lost_at and approx(lost_at, rel=5e-3))


def test_small_cycles_after_the_largest_cost_the_strength_at_the_largest():
    pulse = np.linspace(0, 0.03j, 16)[1:]
    small = 0.01j * np.exp(2j * np.pi * np.arange(600) / 30)
    assert loss_of(Toy(per_travel=0.2), pulse) is None
    assert loss_of(Toy(per_travel=0.2), np.append(pulse, small)) == approx(0.03)


def test_nothing_is_lost_before_any_damage_and_all_at_a_collapse():
    path = spiral(0.05, 4)
    assert loss_of(Toy(20), path, damaged=len(path)) is None
    assert loss_of(Toy(), path, falls_at=120) == approx(0.025, rel=0.01)
    assert loss_of(Toy(), path, falls_at=1) == approx(abs(path[0]))


def earthquake(seed, furthest):
    random, time = np.random.default_rng(seed), np.linspace(0, 1, 200)[1:]
    waves = np.sin(
        2 * np.pi * random.uniform(4, 9, (2, 6, 1)) * time + random.random((2, 6, 1)) * 7
    )
    x, y = (random.normal(size=(2, 6, 1)) * waves).sum(axis=1) * time**2 * np.exp(-7 * time)
    return (x + 1j * y) * furthest / np.hypot(x, y).max()


def run(load, **changes):
    if "path" in load:
        load = load | {"path": [[x.real, x.imag] for x in load["path"]]}
    return run_quietly(cyclic(load={"kind": "cyclic", "axial": 1.1e6} | load, **changes))


def lost(result):
    return result.details["verdict"]["drifts"]["strength_loss"]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_round_column_loses_its_strength_alike_however_its_path_is_turned(seed):
    path = earthquake(seed, 80)
    first, *others = (
        lost(run({"path": path * np.exp(1j * x)}, section=ROUND)) for x in (0, 0.6, 2)
    )
    assert others == approx([first] * 2, rel=0.06)


@pytest.mark.parametrize("way", [1, np.sqrt(1j)])
def test_a_path_along_a_line_has_the_verdict_of_that_push(way):
    """Both lines pass through a bar, as y does."""
    peaks = earthquake(2, 110).real
    along = run({"peaks": peaks.tolist()}, section=ROUND)
    assert lost(run({"path": peaks * way}, section=ROUND)) == approx(lost(along), rel=0.06)


def test_a_loss_that_only_a_further_push_would_show_is_named():
    history = [55, -55, *[25, -25] * 12, 0]
    short, longer = (run({"peaks": history + x}, section=ROUND) for x in ([], [55, -55]))
    assert lost(short) is None
    assert any(f"Take {100 * lost(longer):.2g} % as the drift" in x for x in short.warnings)
    mild = run({"peaks": [30, -30, 15, -15, 0]}, section=ROUND)
    assert not any("one more push" in x for x in mild.warnings)


def test_tables_that_lie_across_the_path_are_pointed_out():
    for path, warns in ([30 + 1j, -30 - 1j], True), ([30 + 20j, -30], False), ([30, -30], False):
        said = run({"path": np.array(path, complex)}).warnings
        assert any("envelope.csv lie along" in x for x in said) == warns


def test_small_cycles_do_not_undo_a_loss():
    pulse = np.linspace(0, 0.05j, 26)[1:]
    small = 0.01j * np.exp(2j * np.pi * np.arange(1500) / 30)
    healing = Toy(per_drift=8, per_travel=-0.02)
    assert loss_of(healing, np.append(pulse, small)) == approx(loss_of(healing, pulse))
    assert 0.04 < loss_of(healing, pulse) < 0.05
