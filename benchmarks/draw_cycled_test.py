"""Draw one cyclic test beside its run in bricks and its cracks, for the README."""

import argparse
from pathlib import Path

from matplotlib.figure import Figure
from peer_cases import brick_tables_of, tables_of
from peer_set import read_set

import fe_confined
from fe_confined.inputs.spec import quietly
from fe_confined.output.crack_chart import draw_cracks, widest_crack
from fe_confined.output.snapshot import crack_views, snapshot_of

PICTURE = Path(__file__).parent.parent / "docs" / "pictures" / "cycled_test.png"

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set_dir", type=Path, metavar="SET_DIR")
    parser.add_argument("id")
    options = parser.parse_args()
    column = next(x for x in read_set(options.set_dir) if x["id"] == options.id)
    with quietly():
        tables = brick_tables_of(column) | {"load": tables_of(column)["load"]}
        result = fe_confined.Case(**tables).run()
    figure = Figure((9.0, 4.6), dpi=110, layout="constrained")
    loops, side = figure.subplots(1, 2, width_ratios=[3, 2])
    loops.plot(column["displacement"], column["measured"] / 1e6, linewidth=0.9, label="Measured")
    moved, moment = (result.history[name] for name in ("displacement_mm", "base_moment_Nmm"))
    loops.plot(moved, moment / 1e6, "k", linewidth=0.7, label="Bricks")
    loops.set(xlabel="Displacement, mm", ylabel="Base moment, kNm", title=column["name"])
    loops.legend()
    view = crack_views(result, snapshot_of(result, None))[-1]
    draw_cracks(side, view, widest_crack([view]))
    figure.savefig(PICTURE)
