"""Random columns, each with ever closer ties: does its drift capacity ever fall?

The capacity is the drift at which a fifth of the strength is lost. 100 columns take half a minute.
"""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import fe_confined
from fe_confined.inputs.spec import quietly

SPACINGS = 0.9, 0.65, 0.45, 0.3, 0.2, 0.12  # of the width
LARGEST_DRIFT = 0.11
RESOLUTION = 5e-4  # of a drift


class Found(NamedTuple):
    spacing: float
    capacity: float  # infinite where the strength lasts
    peak_load: float
    mode: str | None


def tables_of(seed: int, spacing_in_widths: float) -> dict[str, Any]:
    random = np.random.default_rng(seed)

    def one_of(*values: float) -> float:
        return float(random.choice(values))

    width, fc = one_of(250, 300, 400, 500, 600), one_of(20, 25, 30, 40, 50, 70)
    is_round, legs = random.random() < 0.4, int(one_of(2, 3, 4))
    depth = width if is_round else width * one_of(1, 1, 1.25, 1.5)
    area = width * depth * (math.pi / 4 if is_round else 1)
    count = int(one_of(8, 12, 16)) if is_round else 4 * max(legs, 3) - 4
    bar = round(math.sqrt(random.uniform(0.01, 0.035) * area / count * 4 / math.pi))
    ties = {"material": "steel", "diameter": one_of(6, 8, 10) + 2 * (width > 400)}
    ties["spacing"] = round(spacing_in_widths * width)
    bars = {"material": "steel", "diameter": bar}
    if is_round:
        section = {"shape": "circle", "diameter": width, "bars": [bars | {"count": count}]}
        section["ties"] = ties | {"spiral": True}
    else:
        section = {"width": width, "depth": depth, "ties": ties | {"legs": [legs, legs]}}
        section["bars"] = [bars | {"per_face": [max(legs, 3)] * 2}]
    length, axial = depth * one_of(1.25, 1.5, 2, 2.5, 3, 4, 6), random.uniform(0, 0.55) * fc * area
    return {
        "materials": {"cover": {"fc": fc}, "core": {"fc": fc}, "steel": {"fy": one_of(350, 500)}},
        "section": section | {"material": "cover", "core": "core", "cover": one_of(20, 25, 35)},
        "column": {"length": length, "supports": "cantilever"},
        "load": {"kind": "cyclic", "protocol": "aci374.1"}
        | {"max_drift": LARGEST_DRIFT, "axial": axial},
    }


def run(seed: int, recipe: int | None = None) -> list[Found]:
    found = []
    for share in SPACINGS:
        tables = tables_of(seed, share) | ({"recipe": recipe} if recipe else {})
        with quietly():
            result = fe_confined.Case(**tables).run()
        verdict, spacing = result.details["verdict"], tables["section"]["ties"]["spacing"]
        capacity = verdict["drifts"]["strength_loss"] or math.inf
        found.append(Found(spacing, capacity, result.peak_load_N, verdict["failure_mode"]))
    return found


def largest_fall(found: list[Found]) -> float:
    """Of the capacity, as a share of the most that any wider ties gave. Zero if it never falls."""
    capacities = np.minimum([x.capacity for x in found], LARGEST_DRIFT)
    best = np.maximum.accumulate(capacities)
    return float(np.where(best - capacities > RESOLUTION, 1 - capacities / best, 0.0).max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--recipe", type=int)
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.count)
    with ProcessPoolExecutor() as pool:
        columns = dict(
            zip(seeds, pool.map(partial(run, recipe=options.recipe), seeds), strict=True)
        )
    falls = {seed: fall for seed, found in columns.items() if (fall := largest_fall(found))}
    for seed, fall in falls.items():
        print(f"Seed {seed} loses {fall:.0%}")
        for x in columns[seed]:
            print(f"  {x.spacing:4} mm: {x.capacity:.2%}, {x.peak_load / 1e3:.0f} kN, {x.mode}")
    print(f"Closer ties lower the drift capacity of {len(falls)} of {len(seeds)} columns")


if __name__ == "__main__":
    main()
