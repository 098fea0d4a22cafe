"""Random circular columns in default bricks, against Mander's strength.

Each runs with hoops, and with a spiral under a locked and a tilting cap. Every other column has
very close and heavy ties. It takes about half an hour.
"""

import argparse
from typing import Any

import numpy as np
from tied_rectangles import against_mander, span_of

TARGET = 0.12
KINDS = {  # whether it has a spiral, and a locked cap
    "Hoops": (False, True),
    "A spiral, under a locked cap": (True, True),
    "A spiral, under a ball joint": (True, False),
}


def tables_of(seed: int, spiral: bool, locked: bool) -> dict[str, Any]:
    random, is_heavy = np.random.default_rng(seed), seed % 2

    def one_of(*values: float) -> float:
        return float(random.choice(values))

    diameter = one_of(250, 300, 350, 400, 500, 600, 900)
    ties = {
        "material": "steel",
        "diameter": one_of(6, 8, 10) + 2 * (diameter > 300) + 2 * is_heavy,
        "spacing": round(diameter * random.uniform(*((0.08, 0.17) if is_heavy else (0.15, 0.6)))),
        "spiral": spiral,
    }
    bars = {"material": "steel", "diameter": round(diameter / 20), "count": int(one_of(8, 12))}
    return {
        "materials": {
            "concrete": {"law": "plastic_damage", "fc": one_of(20, 25, 30, 40, 50, 60)},
            "steel": {"law": "prandtl", "fy": one_of(300, 400, 500)},
        },
        "section": {"shape": "circle", "diameter": diameter, "material": "concrete"}
        | {"cover": one_of(15, 20, 25, 30), "ties": ties, "bars": [bars]},
        "column": {"length": 2 * diameter, "locked_cap": locked},
        "load": {"eccentricity": [0, 0]},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--first", type=int, default=100, help="the first seed")
    options = parser.parse_args()
    seeds = np.arange(options.first, options.first + options.count)
    print(f"| Ties | Core against Mander's, % | In the median, % | Seeds beyond {TARGET:.0%} |")
    print("|---" * 4 + "|")
    for label, (spiral, locked) in KINDS.items():
        analysis = {} if spiral else {"symmetry": "quarter"}
        cores = np.array(
            [against_mander(tables_of(x, spiral, locked), analysis).core for x in seeds]
        )
        beyond = ", ".join(map(str, seeds[abs(cores - 1) > TARGET])) or "None"
        median = 100 * np.median(cores) - 100
        print(f"| {label} | {span_of(cores)} | {median:+.1f} | {beyond} |", flush=True)


if __name__ == "__main__":
    main()
