"""A user's own mesh of hexahedra, with its named sets, in any format that meshio reads."""

import io
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.errors import InputError, suggestion
from fe_confined.inputs.abaqus_file import read_abaqus
from fe_confined.inputs.gmsh_file import read_gmsh
from fe_confined.inputs.limits import MESH_SIZE
from fe_confined.inputs.text_files import read_text

_CARRIERS = "vertex", "line", "quad"  # cells that only name a place, or are bars
_PLACES = "surface", "curve", "point"


class MeshFile:
    """Nodes are numbered anew along the longest side, and those of no hexahedron are dropped."""

    def __init__(self, path: Path, unit: float = 1.0) -> None:
        """`unit` is the size in mm of the file's unit of length."""
        self._source = source = _read(path)
        for block in source.cells:
            if block.type not in ("hexahedron", *_CARRIERS):
                raise InputError(f'has cells of type "{block.type}"; use 8-node hexahedra only')
            if block.data.size and not 0 <= block.data.min() <= block.data.max() < len(
                source.points
            ):
                raise InputError("has cells whose nodes do not exist; export it again")
        bricks = self._cells("hexahedron")
        if not len(bricks) or source.points.shape[1] != 3:
            raise InputError("has no hexahedra; export the volume's cells too")
        self._points = unit * np.asarray(source.points, float)
        if not np.isfinite(self._points).all():
            raise InputError("has coordinates that are not numbers; export it again")
        if len(np.unique(np.sort(bricks), axis=0)) < len(bricks):
            raise InputError("lists a hexahedron twice; put each in just one physical group")
        used = np.unique(bricks)
        size = np.ptp(self._points[used], axis=0)
        if size.max() < 20:
            raise InputError(f"is {size.max():g} across, which looks like metres; give it in mm")
        used = used[np.lexsort(self._points[used][:, size.argsort()].round(6).T)]
        self._new_number = np.full(len(self._points), -1, np.int32)
        self._new_number[used] = np.arange(len(used))
        self.points, self.bricks = self._points[used], self._new_number[bricks]
        self._cell_sets = _cell_sets(source)

    def outline(self) -> list[Floats]:
        """The rings of the mesh as seen from above."""
        import shapely

        plans = np.unique(self.points[self.bricks, :2].round(3), axis=0)
        whole = shapely.union_all(shapely.convex_hull(shapely.multipoints(plans)), grid_size=1e-3)
        return [np.array(ring.coords) for ring in shapely.get_rings(shapely.get_parts(whole))]

    def bricks_in(self, name: str) -> Integers:
        """The numbers of the hexahedra in a set."""
        return self._numbers(name, "hexahedron")

    def lines_in(self, name: str) -> Floats:
        """The ends of the line cells in a set, (n, 2, 3)."""
        numbers = self._numbers(name, "line")
        ends = self._points[self._cells("line")[numbers]]
        if (ends[:, 0] == ends[:, 1]).all(axis=1).any():
            raise InputError(f'the set "{name}" has a line of no length; remove it')
        return ends

    def nodes_in(self, name: str) -> Integers:
        """Of a set of nodes, or else of the cells in a set."""
        name = self._known(name, _PLACES)
        if name in self._source.point_sets:
            nodes = np.asarray(self._source.point_sets[name], int)
        else:
            blocks = zip(self._source.cells, self._cell_sets[name], strict=True)
            nodes = np.concatenate([block.data[chosen].ravel() for block, chosen in blocks])
        if not len(nodes) or (self._new_number[nodes] < 0).any():
            raise InputError(f'the set "{name}" is empty, or has nodes of no hexahedron; mend it')
        return np.unique(self._new_number[nodes])

    def is_of_bricks(self, name: str) -> bool:
        """Whether `nodes_in` takes the corners of whole hexahedra."""
        name = self._known(name, _PLACES)
        blocks = zip(self._source.cells, self._cell_sets.get(name, ()), strict=False)
        has_bricks = any(block.type == "hexahedron" and len(chosen) for block, chosen in blocks)
        return has_bricks and name not in self._source.point_sets

    @property
    def line_count(self) -> int:
        """Of the lines that may be bars. Gmsh's SaveAll adds every edge, in no group."""
        tags = self._source.cell_data.get("gmsh:physical") or [True] * len(self._source.cells)
        blocks = zip(self._source.cells, tags, strict=True)
        return sum(len(block.data) for block, own in blocks if block.type == "line" and np.any(own))

    def _cells(self, kind: str) -> Integers:
        blocks = [block.data for block in self._source.cells if block.type == kind]
        return np.concatenate(blocks) if blocks else np.empty((0, 0), int)

    def _known(self, name: str, entities: tuple[str, ...]) -> str:
        """Of Gmsh's groups with one name, the first of these kinds of entity counts."""
        names = [*self._cell_sets, *self._source.point_sets]
        alike = {known for known in names if known.casefold() == name.casefold()}
        for entity in entities:
            alike = alike or {x for x in names if x.casefold() == f"{entity} {name}".casefold()}
        if name in names or len(alike) == 1:
            return name if name in names else alike.pop()
        mend = suggestion(name, names) if names else "it has none, so save it as .inp or .msh"
        raise InputError(f'the mesh has no set "{name}"; {mend}')

    def _numbers(self, name: str, kind: str) -> Integers:
        found, before = [np.empty(0, int)], 0
        known = self._known(name, ("curve" if kind == "line" else "volume",))
        for block, chosen in zip(self._source.cells, self._cell_sets.get(known, ()), strict=False):
            if block.type == kind:
                found.append(before + chosen)
                before += len(block.data)
        if not any(map(len, found)):
            raise InputError(f'the set "{name}" has no cells of type {kind}; name one that has')
        return np.unique(np.concatenate(found))


def _read(path: Path) -> Any:
    try:
        MESH_SIZE.check(path.stat().st_size / 2**20, "check that it is the right file")
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path") from None
    said = io.StringIO()
    try:
        with redirect_stdout(said), redirect_stderr(said):
            if path.suffix.lower() == ".inp":
                return read_abaqus(read_text(path, MESH_SIZE))
            return read_gmsh(path) if path.suffix.lower() == ".msh" else meshio.read(path)
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # meshio exits on what it cannot read
        told = str(error) if isinstance(error, meshio.ReadError) else said.getvalue().strip()
        reason = told or "it is cut short or damaged"
        raise InputError(
            f"is not a mesh that can be read: {reason:.200}; export it again"
        ) from None


def _cell_sets(source: Any) -> dict[str, list[Integers]]:
    """For each name, the chosen cells of each block."""
    sets = {}
    for name, parts in source.cell_sets.items():
        if not name.startswith("gmsh:"):
            padded = [*parts, *[None] * len(source.cells)][: len(source.cells)]
            sets[name] = [np.asarray(() if part is None else part, int) for part in padded]
    # Gmsh's older format names its groups through a number on each cell.
    for name, (tag, dimension) in (
        source.field_data.items() if "gmsh:physical" in source.cell_data else ()
    ):
        tagged = zip(source.cells, source.cell_data["gmsh:physical"], strict=True)
        sets.setdefault(
            name,
            [np.flatnonzero((tags == tag) & (block.dim == dimension)) for block, tags in tagged],
        )
    # VTK has no sets. Whole-number fields stand in, as "region=2", or as "top" where it is 1.
    for name, parts in source.cell_data.items():
        if all(np.size(part) == len(part) for part in parts):
            columns = [np.ravel(part) for part in parts]
            for label, value in _labels(name, np.concatenate(columns)):
                sets.setdefault(label, [np.flatnonzero(column == value) for column in columns])
    for name, values in source.point_data.items():
        for label, value in _labels(name, values) if np.size(values) == len(values) else ():
            source.point_sets.setdefault(label, np.flatnonzero(values == value))
    return sets


def _labels(name: str, values: Integers) -> list[tuple[str, int]]:
    if name.startswith("gmsh:") or values.dtype.kind not in "iub":
        return []
    distinct = np.unique(values).tolist()
    labels = [(f"{name}={value}", value) for value in distinct[:100]]
    return labels + [(name, 1)] * (set(distinct) <= {0, 1})
