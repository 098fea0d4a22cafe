"""Random tied rectangles in bricks, against Mander's strength, in two meshes.

Every other column has very close and heavy ties. It takes about three minutes.
"""

import argparse
from typing import Any, NamedTuple

import numpy as np

import fe_confined
from fe_confined.arrays import Floats
from fe_confined.inputs.spec import quietly

BRICKS_ACROSS = 10, 20  # the second is the default
MANDERS_RANGE = 0.3  # of the pressure over fc
_PAST_THE_PEAK = 0.93  # below the dip that spalling makes


class Found(NamedTuple):
    pressure: float  # Mander's, over fc
    core: float  # over Mander's strength
    peak_load: float


def tables_of(seed: int) -> dict[str, Any]:
    random, is_heavy = np.random.default_rng(seed), seed % 2

    def one_of(*values: float) -> float:
        return float(random.choice(values))

    width, aspect = one_of(250, 300, 350, 400, 500, 600), one_of(1, 1, 1.25, 1.5)
    legs = int(one_of(2, 2, 3, 3, 4) + (width > 400) * one_of(0, 1))
    long_legs = legs + int(aspect > 1.3)
    ties = {
        "material": "steel",
        "diameter": one_of(6, 8, 10) + 2 * (width > 300) + 2 * is_heavy,
        "spacing": round(width * random.uniform(*((0.08, 0.17) if is_heavy else (0.15, 0.5)))),
        "legs": [long_legs, legs],
    }
    bars = {"material": "steel", "diameter": round(width / 20), "per_face": [legs, long_legs]}
    return {
        "materials": {
            "concrete": {"law": "plastic_damage", "fc": one_of(20, 25, 30, 40, 50, 60)},
            "steel": {"law": "prandtl", "fy": one_of(300, 400, 500)},
        },
        "section": {"width": width, "depth": aspect * width, "material": "concrete"}
        | {"cover": one_of(15, 20, 25, 30), "ties": ties, "bars": [bars]},
        "column": {"length": 2 * width},
        "load": {"eccentricity": [0, 0]},
    }


def _stop_past_both_peaks(result: fe_confined.Result, _: float) -> None:
    curves = result.history["load_N"], result.history["core_stress_MPa"]
    if all(x[-1] < _PAST_THE_PEAK * x.max() for x in curves):
        raise KeyboardInterrupt


def run(seed: int, bricks: int, recipe: dict[str, int]) -> Found:
    tables = tables_of(seed)
    size = tables["section"]["width"] / bricks
    return against_mander(tables | recipe, {"element_size": size, "symmetry": "quarter"})


def against_mander(tables: dict[str, Any], analysis: dict[str, Any]) -> Found:
    materials, settings = tables["materials"], {"model": "brick", "stop_at_load_ratio": 0.7}
    with quietly():
        case = fe_confined.Case(**tables, analysis=settings | analysis)
        ties, fc = case.section.confinement(materials["steel"]["fy"]), materials["concrete"]["fc"]
        mander = fe_confined.material("mander", fc=fc, confinement=ties).peak_stress
        try:
            result = case.run(_stop_past_both_peaks)
        except fe_confined.Interrupted as stop:
            result = stop.result
    core = result.history["core_stress_MPa"].max() / mander
    return Found(ties.lateral_pressure / fc, core, result.history["load_N"].max())


def span_of(ratios: Floats) -> str:
    return f"{100 * ratios.min() - 100:+.1f} to {100 * ratios.max() - 100:+.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=80)
    parser.add_argument("--recipe", type=int)
    options = parser.parse_args()
    recipe = {"recipe": options.recipe} if options.recipe else {}
    found = np.array([[run(x, y, recipe) for y in BRICKS_ACROSS] for x in range(options.count)])
    pressures, cores, peaks = np.moveaxis(found, 2, 0)
    heads = "Core against Mander's, %", "In coarse bricks, %", "Halving those moves the peak by, %"
    print(f"| Pressure | Columns | {' | '.join(heads)} |")
    print("|---" * 5 + "|")
    within = pressures[:, 0] <= MANDERS_RANGE
    for label, own in (("Up to", within), ("Over", ~within)):
        if own.any():
            ratios = cores[own, 1], cores[own, 0], peaks[own, 1] / peaks[own, 0]
            cells = " | ".join(map(span_of, ratios))
            print(f"| {label} {MANDERS_RANGE} fc | {own.sum()} | {cells} |")


if __name__ == "__main__":
    main()
