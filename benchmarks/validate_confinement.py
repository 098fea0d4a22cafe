"""`plastic_damage` against tests and formulas, as Markdown: at a point, in columns, under a stamp.

DATA_DIR holds imran-1996-triaxial.csv, kupfer1969_*.csv and local-compression-prisms.csv.
"""

import argparse
import csv
import math
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import fe_confined

ROOT = Path(__file__).parent.parent
PICTURES = ROOT / "docs" / "pictures"
SPACINGS = {"confined_square": (50, 75, 100, 150), "confined_spiral": (50, 75, 100)}
WIRES, MESH_SPACING, WIRE_LENGTH = 6, 60, 280  # assumed, as in the example: the paper gives ratios


def compress(
    solid: fe_confined.Solid, end: float, pressure: float = 0, ratio: float = 0
) -> np.ndarray:
    """Rows of axial strain, lateral strain and axial stress, under `pressure` on both sides.

    One side also takes `ratio` times the axial stress. Strains from the pressure are left out.
    """
    start = -pressure * (1 - 2 * solid.poisson) / solid.law.E * np.array([1.0, 1, 1, 0, 0, 0])
    strain, state, rows, mix = start.copy(), solid.initial_state(1), [], np.array([0, ratio])
    for _ in range(400):
        strain[2] -= end / 400
        reach, last_gap = end / 400, np.zeros(2)
        for _ in range(100):
            (stress,), (tangent,), trial = solid.update([strain], state)
            gap = stress[:2] + pressure - mix * stress[2]
            if abs(gap).max() < 1e-7:
                break
            step = np.linalg.solve(tangent[:2, :2] - np.outer(mix, tangent[2, :2]), gap)
            # Newton's steps can leap to and fro over a corner of the law.
            reach, last_gap = reach / 2 if gap @ last_gap < 0 else reach, gap
            strain[:2] -= step * min(reach / abs(step).max(), 1.0)
        else:
            raise ArithmeticError("the lateral stresses were not reached")
        state = trial
        rows.append([strain[2] - start[2], strain[0] - start[0], stress[2]])
    return np.array(rows)


def points(data: Path) -> None:
    print(
        "| Test | Peak, MPa: test, ours | Error | Peak strain, ‰ | Lateral strain, ‰ |\n"
        + "|---" * 5
        + "|"
    )
    figure = Figure((9.6, 3.9), dpi=95, layout="constrained")
    left, right = figure.subplots(1, 2)
    tests = np.loadtxt(data / "imran-1996-triaxial.csv", delimiter=",", skiprows=1)
    solid = fe_confined.material("plastic_damage", fc=47.4, E=30000).solid(0.2, 100)
    for i, pressure in enumerate(np.unique(tests[:, 0])):
        own = tests[tests[:, 0] == pressure][:, [2, 3, 1]]
        ours = compress(solid, 0.008 + 0.0012 * pressure, pressure) * [1e3, 1e3, 1]
        test, found = abs(own[own[:, 2].argmin()]), abs(ours[ours[:, 2].argmin()])
        print(
            f"| Imran, {pressure:g} MPa | {test[2]:.1f}, {found[2]:.1f}"
            f" | {found[2] / test[2] - 1:+.1%}"
            f" | {test[0]:.1f}, {found[0]:.1f} | {test[1]:.1f}, {found[1]:.1f} |"
        )
        left.plot(-ours[:, :2], -ours[:, 2], color=f"C{i}")[0].set_label(f"{pressure:g} MPa")
        left.plot(-own[:, :2], -own[:, 2], "o", color=f"C{i}", ms=3)
    series = {0: "uniaxial", 0.52: "biaxial_1_0p52", 1: "biaxial_1_1"}
    curves = {
        k: -np.loadtxt(data / f"kupfer1969_{x}.csv", delimiter=",", skiprows=1)
        for k, x in series.items()
    }
    solid = fe_confined.material("plastic_damage", fc=curves[0][:, 1].max()).solid(0.2, 200)
    for i, (ratio, own) in enumerate(curves.items()):
        ours = -compress(solid, 0.005, ratio=ratio)[:, ::2]
        test, found = own[own[:, 1].argmax()], ours[ours[:, 1].argmax()]
        print(
            f"| Kupfer, 1 : {ratio} | {test[1]:.1f}, {found[1]:.1f} | {found[1] / test[1] - 1:+.1%}"
            f" | {1e3 * test[0]:.1f}, {1e3 * found[0]:.1f} | |"
        )
        right.plot(1e3 * ours[:, 0], ours[:, 1], color=f"C{i}", label=f"1 : {ratio}")
        right.plot(1e3 * own[:, 0], own[:, 1], "o", color=f"C{i}", ms=3)
    left.set(title="Imran and Pantazopoulou (dots)", xlabel="Lateral and axial shortening, ‰")
    right.set(title="Kupfer, Hilsdorf and Rüsch (dots)", xlabel="Shortening, ‰")
    for axes in figure.axes:
        axes.set_ylabel("Stress, MPa")
        axes.legend()
    figure.savefig(PICTURES / "point_tests.png")


def columns() -> None:
    print(
        "\n| Column | Spacing | Peak, kN | With bricks of half the size"
        " | Core, MPa | Mander | Error"
        " | Core at 15 ‰, of its peak: ours, Mander's | Last load, of the peak |\n"
        + "|---" * 9
        + "|"
    )
    figure = Figure((11, 5.6), dpi=95, layout="constrained")
    panels = iter(figure.subplots(2, 4, sharex=True, sharey=True).ravel())
    for name, spacings in SPACINGS.items():
        for spacing in spacings:
            path, ties = ROOT / "examples" / f"{name}.toml", {"section.ties.spacing": spacing}
            case = fe_confined.load_case(path, ties)
            result = case.run()
            halved = {"analysis.element_size": 12.5, "analysis.stop_at_load_ratio": 0.98}
            fine = fe_confined.load_case(path, ties | halved).run()
            load, core = (
                result.history["load_N"] / result.peak_load_N,
                result.history["core_stress_MPa"],
            )
            strain = 1e3 * result.history["shortening_mm"] / case.column.length
            confinement, shape = case.section.confinement(fy=400), name.removeprefix("confined_")
            manders = fe_confined.material("mander", fc=30, confinement=confinement)
            mander, late = manders.peak_stress, -fe_confined.curve(manders, [-0.015]).stress[-1]
            ours = f"{np.interp(15, strain, core) / core.max():.2f}"
            print(
                f"| {shape} | {spacing} | {result.peak_load_N / 1e3:.0f}"
                f" | {fine.peak_load_N / result.peak_load_N - 1:+.1%} | {core.max():.1f}"
                f" | {mander:.1f} | {core.max() / mander - 1:+.0%} | "
                f"{ours if strain[-1] >= 15 else 'not reached'}, {late / mander:.2f}"
                f" | {load[-1]:.2f}{'' if result.converged else ', not converged'} |",
                flush=True,
            )
            axes = next(panels)
            axes.plot([0, *strain], [0, *core], "k", linewidth=2, label="Bricks")
            for law in ("mander", "scott", "vallenas", "hoshikuma"):
                curve = fe_confined.curve(
                    fe_confined.material(law, fc=30, confinement=confinement), [-0.025]
                )
                axes.plot(-1e3 * curve.strain, -curve.stress, linewidth=1, label=law)
            axes.set(title=f"{shape.capitalize()}, {spacing} mm", xlim=(0, 25))
    spare = next(panels)
    spare.axis("off")
    spare.legend(*axes.get_legend_handles_labels(), loc="center")
    figure.supxlabel("Mean shortening, ‰")
    figure.supylabel("Mean stress in the core, MPa")
    figure.savefig(PICTURES / "confined_columns.png")
    arches = {
        "analysis.element_size": 8.5,
        "analysis.stop_at_load_ratio": 0.995,
        "column.length": 400,
    }
    (ROOT / "results").mkdir(exist_ok=True)
    fe_confined.load_case(ROOT / "examples" / "confined_square.toml", arches).run().save(
        ROOT / "results" / "arches"
    )
    (PICTURES / "confinement.png").write_bytes(
        (ROOT / "results/arches/confinement.png").read_bytes()
    )


def prisms(data: Path) -> None:
    print(
        "\n| fc, MPa | Stamp, mm | Mean test, kN | Bricks | `constant` | `variable` |\n"
        + "|---" * 6
        + "|"
    )
    measured, predicted = [], {}
    with (data / "local-compression-prisms.csv").open() as file:
        rows = [{key: float(x) for key, x in row.items()} for row in csv.DictReader(file)]
    for row in rows:
        fc, ft, fy = row["fc_MPa"], row["inferred_ft_MPa"], row["inferred_fy_MPa"]
        stamp, ratio = row["stamp_mm"], row["mesh_ratio"]
        formulas = fe_confined.local_compression(
            fc, ft, stamp**2, 300**2, mesh_ratio=ratio, fy=fy, mesh_area=300**2
        )
        wire = ratio * WIRE_LENGTH * MESH_SPACING / (2 * WIRES)
        concrete = {"law": "plastic_damage", "fc": fc, "ft": ft, "density": row["density_kg_m3"]}
        changes = {
            "materials.concrete": concrete,
            "materials.steel.fy": fy,
            "section.ties.diameter": math.sqrt(4 * wire / math.pi),
            "load.size": [stamp, stamp],
        }
        result = fe_confined.load_case(ROOT / "examples" / "stamp.toml", changes).run()
        loads = {"bricks": result.peak_load_N} | {name: x.load_N for name, x in formulas.items()}
        tests = [1e3 * row[f"load_{i}_kN"] for i in (1, 2, 3)]
        measured += tests
        for name, load in loads.items():
            predicted.setdefault(name, []).extend([load] * 3)
        shown = np.mean(tests), loads["bricks"], loads["constant"], loads["variable"]
        ended = "" if result.converged else " not converged"
        print(
            f"| {fc} | {stamp:g} | {' | '.join(f'{x / 1e3:.0f}' for x in shown)} |{ended}",
            flush=True,
        )
    print("\n| Model | Bias b | Scatter |\n|---|---|---|")
    for name, loads in predicted.items():
        print(
            "| {} | {:.3f} | {:.3f} |".format(name, *fe_confined.model_statistics(measured, loads))
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_DIR")
    parser.add_argument("--only", choices=["points", "columns", "prisms"])
    options = parser.parse_args()
    warnings.simplefilter("ignore", fe_confined.ModelWarning)
    parts = {
        "points": lambda: points(options.data),
        "columns": columns,
        "prisms": lambda: prisms(options.data),
    }
    for name, part in parts.items():
        if options.only in (None, name):
            part()


if __name__ == "__main__":
    main()
