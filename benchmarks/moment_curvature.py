"""Time a warm moment-curvature run beside OpenSeesPy, and how the time grows with its size.

Needs `pip install ".[peer]"`. Exits 1 if a target is missed.
"""

import sys
import timeit

import opensees_members

import fe_confined

AXIAL, CURVATURE = 1e6, 2.5e-5


def case(size: float = 10, steps: int = 200, angle: float = 0) -> fe_confined.Case:
    bars = [[x, y] for x in (-150, 150) for y in (-150, 150)]
    return fe_confined.Case(
        materials={
            "concrete": {"law": "kent_park", "fc": 30, "residual": 0.2, "unloading": "karsan"},
            "steel": {"law": "prandtl", "fy": 400, "hardening": 0.01},
        },
        section={
            "width": 400,
            "depth": 400,
            "material": "concrete",
            "bars": [{"material": "steel", "diameter": 25, "at": bars}],
        },
        load={
            "kind": "moment_curvature",
            "axial": AXIAL,
            "angle": angle,
            "max_curvature": CURVATURE * (0.6 if angle else 1),
            "steps": steps,
        },
        analysis={"element_size": size},
    )


def main() -> None:
    runs = {
        "OpenSeesPy": lambda: opensees_members.moment_curvature(AXIAL, CURVATURE, 200),
        "1600 fibres, 200 steps": case().run,
        "ten times the steps": case(steps=2000).run,
        "ten times the fibres": case(size=10 / 10**0.5).run,
        "at 30 degrees, with no symmetry": case(angle=30).run,
        "the same, ten times the fibres": case(size=10 / 10**0.5, angle=30).run,
    }
    times = [min(timeit.repeat(run, number=1, repeat=20)) for run in runs.values()]
    for name, seconds in zip(runs, times, strict=True):
        print(f"{name:32} {1e3 * seconds:7.2f} ms {times[0] / seconds:6.1f} times the peer's speed")
    peer, base, steps, fibres, skew, skew_fibres = times
    met = peer >= 10 * base and max(steps / base, fibres / base, skew_fibres / skew) <= 12
    print("Targets met" if met else "A target is MISSED")
    sys.exit(not met)


if __name__ == "__main__":
    main()
