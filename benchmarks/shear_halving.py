"""Random squat columns with few ties or none: how far does halving the bricks move their peak?

Twelve columns take about ten minutes.
"""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numba
import numpy as np
from peer_bricks import push_tables

import fe_confined
from fe_confined.inputs.spec import quietly


def tables_of(seed: int, is_tied: bool) -> dict[str, Any]:
    random = np.random.default_rng(seed)

    def one_of(*values: float) -> float:
        return float(random.choice(values))

    depth, fc = one_of(300, 400, 500, 600), one_of(25, 30, 40)
    ratio, is_round = random.uniform(0.02, 0.035), seed % 2 == 0
    area = depth**2 * (math.pi / 4 if is_round else 1)
    count = int(one_of(12, 16, 20)) if is_round else 12
    bars = {"material": "steel", "diameter": round(math.sqrt(4 * ratio * area / count / math.pi))}
    section: dict[str, Any] = {"material": "concrete", "cover": 20}
    if is_round:
        section |= {"shape": "circle", "diameter": depth, "bars": [bars | {"count": count}]}
    else:
        section |= {"width": depth, "depth": depth, "bars": [bars | {"per_face": [4, 4]}]}
    if is_tied:
        spacing = depth * (0.6 if seed % 4 < 2 else 0.35)
        section["ties"] = {"material": "steel", "diameter": round(depth / 60), "spacing": spacing}
    length, axial = depth * one_of(1.5, 2, 2.5), one_of(0, 0.1, 0.2) * fc * area
    return {
        "materials": {"concrete": {"fc": fc}, "steel": {"fy": 450}},
        "section": section,
        "column": {"length": length, "supports": "cantilever"},
        "load": {"kind": "pushover", "axial": axial, "max_displacement": 0.02 * length},
        "analysis": {"model": "brick"},
    }


def change(seed: int, is_tied: bool, recipe: int | None) -> float:
    numba.set_num_threads(1)
    tables = tables_of(seed, is_tied) | ({"recipe": recipe} if recipe else {})
    with quietly():
        size = fe_confined.Case(**tables).analysis.element_size
    halved = tables | {"analysis": {"model": "brick", "element_size": size / 2}}
    usual, fine = (push_tables(x, f"Seed {seed}").peak_moment for x in (tables, halved))
    print(f"Seed {seed}: {fine / usual - 1:+.1%}", flush=True)
    return fine / usual - 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=12)
    parser.add_argument("--first", type=int, default=100, help="the first seed")
    parser.add_argument("--tied", action="store_true", help="with light ties, and not none")
    parser.add_argument("--recipe", type=int)
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.count)
    with ProcessPoolExecutor() as pool:
        run = partial(change, is_tied=options.tied, recipe=options.recipe)
        found = np.array(list(pool.map(run, seeds)))
    print(
        f"From {found.min():+.1%} to {found.max():+.1%}, and {found.mean():+.1%} on average;"
        f" over 5 % in {(abs(found) > 0.05).sum()} of {len(found)}"
    )


if __name__ == "__main__":
    main()
