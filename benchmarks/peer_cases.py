"""A case for each row of a set of cyclic column tests. It reads no outcome of the test."""

import math
from typing import Any

import numpy as np

Column = dict[str, Any]
Tables = dict[str, Any]
_SHORTEST_SPLICE = 5  # bar diameters; anything less in the set is no lap of the main bars


def with_gaps_filled(row: Column) -> Column:
    """Zero means not reported. Those values are assumed, but a round column may have no spiral."""
    column = dict(row)
    if "D_mm" in column:
        column["cover_to_tie_centre_mm"] = row["cover_to_tie_centre_mm"] or row["D_mm"] / 20
        column["fy_tie_MPa"] = row["fy_tie_MPa"] or row["fy_MPa"]
        return column
    usual = min(row["b_mm"], row["h_mm"]) / 16
    column["cover_perp_mm"] = row["cover_perp_mm"] or row["cover_par_mm"] or usual
    for key, other in (
        ("cover_par_mm", "cover_perp_mm"),
        ("db_corner_mm", "db_interm_mm"),
        ("fy_corner_MPa", "fy_interm_MPa"),
        ("db_interm_mm", "db_corner_mm"),
        ("fy_interm_MPa", "fy_corner_MPa"),
        ("fy_tie_MPa", "fy_corner_MPa"),
    ):
        column[key] = column[key] or column[other]
    column["db_tie_mm"] = row["db_tie_mm"] or column["db_corner_mm"] / 3
    column["s_tie_mm"] = row["s_tie_mm"] or row["h_mm"] / 2
    return column


def tables_of(column: Column) -> Tables:
    """The push is along y."""
    section, steels = (_with_spiral if "D_mm" in column else _rectangle)(column)
    concrete, splice = {"fc": column["fc_MPa"]}, column.get("splice_mm", 0.0)
    is_lapped = splice > _SHORTEST_SPLICE * (column.get("db_mm") or column["db_corner_mm"])
    return {
        "title": column["name"],
        "materials": {"cover": concrete, "core": concrete, **steels},
        "section": section,
        "column": {"length": column["L_mm"], "supports": "cantilever", "stop_at_collapse": False}
        | ({"splice_length": splice} if is_lapped else {})
        | ({} if "D_mm" in column else {"braced": True}),  # assumed of the rigs
        "load": {
            "kind": "cyclic",
            "axial": column["P_N"],
            "peaks": column["displacement"].tolist(),
        },
    }


def _steel(fy: float, fu: float) -> dict[str, float]:
    return {"fy": fy} | ({"fu": fu} if fu >= fy else {})


def bar_centres(column: Column) -> tuple[list[list[float]], list[list[float]]]:
    """Of a rectangle's corner bars, and of its others."""
    inset = column["db_tie_mm"] + column["db_corner_mm"] / 2
    x = column["b_mm"] / 2 - column["cover_par_mm"] - inset
    y = column["h_mm"] / 2 - column["cover_perp_mm"] - inset
    xs = np.linspace(-x, x, int(column["n_interm_perp"]) + 2)[1:-1]
    ys = np.linspace(-y, y, int(column["n_interm_par"]) + 2)[1:-1]
    others = [[a, b] for a in xs for b in (-y, y)] + [[a, b] for b in ys for a in (-x, x)]
    return [[a, b] for a in (-x, x) for b in (-y, y)], others


def _rectangle(column: Column) -> tuple[Tables, Tables]:
    # Sloping legs count as a fraction. They become whole ones of the same total force.
    legs = max(column["n_shear_legs"], 2.0)
    along_push = max(math.floor(legs), min(math.ceil(legs), int(column["n_interm_perp"]) + 2))
    steels, bars = {"ties": {"fy": column["fy_tie_MPa"] * legs / along_push}}, []
    for kind, centres in zip(("corner", "interm"), bar_centres(column), strict=True):
        steel = _steel(column[f"fy_{kind}_MPa"], column[f"fu_{kind}_MPa"])
        name = "corner" if steel == steels.get("corner") else kind
        if centres:
            steels[name] = steel
            bars.append({"material": name, "diameter": column[f"db_{kind}_mm"], "at": centres})
    # The set counts only the legs along the push. Across it, as many as there are bars to hold.
    across = max(2, min(along_push, int(column["n_interm_par"]) + 2))
    cover, side = column["cover_perp_mm"], column["cover_par_mm"]
    section = {
        "width": column["b_mm"],
        "depth": column["h_mm"],
        "material": "cover",
        "core": "core",
        "cover": cover,
        "ties": _ties(column) | {"legs": [across, along_push]},
        "bars": bars,
    }
    faces = {"face_covers": {"left": side, "right": side}} if abs(side - cover) > 1 else {}
    return section | faces, steels


def _ties(column: Column) -> Tables:
    return {"material": "ties", "diameter": column["db_tie_mm"], "spacing": column["s_tie_mm"]}


def _with_spiral(column: Column) -> tuple[Tables, Tables]:
    size, has_spiral = column["D_mm"], column["db_tie_mm"] and column["s_tie_mm"]
    cover = max(column["cover_to_tie_centre_mm"] - bool(has_spiral) * column["db_tie_mm"] / 2, 2.0)
    count, diameter = int(column["n_bars"]), column["db_mm"]
    room = math.pi * (size - 2 * (cover + column["db_tie_mm"]) - diameter) / diameter
    if count > 0.98 * room:  # they must have been in bundles of two
        count, diameter = count // 2, diameter * math.sqrt(count / (count // 2))
    circle = {
        "shape": "circle",
        "diameter": size,
        "material": "cover",
        "cover": cover,
        "bars": [{"material": "bars", "diameter": diameter, "count": count}],
    }
    if has_spiral:
        circle |= {"core": "core", "ties": _ties(column) | {"spiral": True}}
    steels = {
        "bars": _steel(column["fy_MPa"], column["fu_MPa"]),
        "ties": {"fy": column["fy_tie_MPa"]},
    }
    if column["shape"] == "square":
        inside = circle | {"diameter": size - cover, "cover": cover / 2}
        return {"width": size, "depth": size, "material": "cover", "regions": [inside]}, steels
    if column["shape"] == "octagonal":
        circle |= {"shape": "octagon", "width": circle.pop("diameter")}
    return circle, steels


def brick_tables_of(column: Column) -> Tables:
    """A push one way, as far as the test went. Bricks have no splice."""
    furthest = min(abs(column["displacement"]).max(), 0.1 * column["L_mm"])
    return tables_of(column) | {
        "column": {"length": column["L_mm"], "supports": "cantilever"},
        "load": {"kind": "pushover", "axial": column["P_N"], "max_displacement": float(furthest)},
        "analysis": {"model": "brick"},
    }
