"""From the user's own mesh to its brick model."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from fe_confined.arrays import Flags, Floats, Integers
from fe_confined.bricks.analysis import BrickAnalysis
from fe_confined.bricks.assembly import Model
from fe_confined.bricks.matrix import connections
from fe_confined.bricks.mesh import CUBE, FACES, Mesh, shapes_of
from fe_confined.bricks.models import FIRST_STRAIN, analysis_of, solids_by_size
from fe_confined.bricks.readings import PressInstruments
from fe_confined.bricks.strands import embedded
from fe_confined.bricks.supports import PushedSupports, Supports
from fe_confined.errors import InputError, located
from fe_confined.inputs.mesh_file import MeshFile
from fe_confined.materials.concrete.spalling import Spalling, as_cover, covers_among
from fe_confined.section.cells import divided, shape_functions
from fe_confined.section.composite import Rods
from fe_confined.specimen.mesh import MeshTable
from fe_confined.specimen.specimen import Specimen


class Cap(NamedTuple):
    """The rigid cap that presses a set of nodes."""

    set: str
    ball: tuple[float, float] | None
    axial: float | None
    max_displacement: float | None


class Drive(NamedTuple):
    """A set of nodes that is moved, under a constant force down along z."""

    set: str
    direction: Floats
    axial: float


def _model(
    case: Specimen,
    table: MeshTable,
    loaded: str,
    supports: Callable[[MeshFile], Supports],
    warnings: list[str],
) -> Model:
    file = table.read()
    if len(file.bricks) > case.analysis.max_elements:
        raise InputError(
            f"the mesh has {len(file.bricks):,} bricks; raise it", "analysis.max_elements"
        )
    mesh, steel = _with_regions(table, file), []
    for i, bars in enumerate(table.bars):
        with located(f"mesh.bars[{i}].set"):
            rods = Rods(
                file.lines_in(bars.set), bars.diameter, case.as_run(case.materials[bars.material])
            )
            steel.append(embedded(mesh, rods, displaces=True))
    if file.line_count and not steel:
        warnings.append("The mesh's line cells carry nothing. If they are bars, add [[mesh.bars]].")
    laws = [case.as_run(case.materials[name]) for name in table.materials.values()]
    warnings.extend(f"{law.name}: {text}" for law in laws for text in law.range_warnings())
    covers = covers_among(laws)
    solids = solids_by_size(mesh, [as_cover(x) if i in covers else x for i, x in enumerate(laws)])
    outer = covers or tuple(range(len(laws)))
    model = Model(mesh, solids, supports(file), ties=steel, outer_regions=outer)
    warnings.extend(
        f'The set "{name}" is of hexahedra, so all their nodes are held or moved, and not one face.'
        for name in filter(file.is_of_bricks, [*table.supports, loaded])
    )
    return model


def driven_model(case: Specimen, table: MeshTable, drive: Drive, warnings: list[str]) -> Model:
    """With the nodes of a set held along each axis that the direction has a part of."""

    def supports(file: MeshFile) -> Supports:
        held, pushed = _held(table, file), drive.direction != 0
        with located("load.set"):
            tip = file.nodes_in(drive.set)
            if (held[tip] & pushed).any():
                raise InputError("has nodes that a support holds that way; keep the sets apart")
        if drive.axial and held[tip, 2].any():
            problem = "would go into the support that holds load.set along z; remove one of them"
            raise InputError(problem, "load.axial")
        if not held[:, pushed | [False, False, True]].any(axis=0).all():
            problem = 'nothing resists the load; hold a set along its direction and along "z"'
            raise InputError(problem, "mesh.supports")
        return PushedSupports(file.points, held, tip, pushed, _areas_at(file, tip))

    return _model(case, table, drive.set, supports, warnings)


def _areas_at(file: MeshFile, nodes: Integers) -> Floats:
    """Each node's share of an even pressure. A set that is not all faces counts its nodes alike."""
    faces = file.bricks[:, FACES].reshape(-1, 4)
    faces = faces[np.isin(faces, nodes).all(axis=1)]
    if not np.isin(nodes, faces).all():
        return np.ones(len(nodes))
    corners = file.points[faces]
    legs = np.roll(corners, 1, axis=1) - corners, np.roll(corners, -1, axis=1) - corners
    triangles = np.linalg.norm(np.cross(*legs), axis=2) / 2
    # The integral of a corner's shape function: a sixth of the face and of that corner's triangle.
    areas = (triangles.sum(axis=1, keepdims=True) / 2 + triangles) / 6
    return np.bincount(faces.ravel(), areas.ravel(), len(file.points))[nodes].astype(float)


def mesh_analysis(case: Specimen, table: MeshTable, cap: Cap, warnings: list[str]) -> BrickAnalysis:
    model = _model(case, table, cap.set, partial(_supports, table, cap), warnings)
    laws, height = [solid.law for solid, _ in model.solids], float(np.ptp(model.mesh.points[:, 2]))
    strain = min(getattr(x, "ultimate_strain", 0.03) for x in laws if not isinstance(x, Spalling))
    furthest = cap.max_displacement or strain * height
    instruments = partial(
        PressInstruments,
        target_load=cap.axial,
        first_step=FIRST_STRAIN * height / 2,
        furthest=furthest,
        largest_shortfall=case.defaults.press_shortfall,
    )
    return analysis_of(model, instruments, ("", "The mesh"), case.analysis)


def _with_regions(table: MeshTable, file: MeshFile) -> Mesh:
    region, names = np.full(len(file.bricks), -1), list(table.materials)
    for i, name in enumerate(names):
        with located(f"mesh.materials.{name}"):
            chosen = file.bricks_in(name)
            if (taken := region[chosen].max()) >= 0:
                raise InputError(
                    f'shares hexahedra with the set "{names[taken]}"; give each one material'
                )
        region[chosen] = i
    if (bare := (region < 0).sum()) > 0:
        raise InputError(
            f"{bare} hexahedra are in none of these sets; add theirs", "mesh.materials"
        )
    with located(file=table.file):
        return mesh_of(file, region)


def _held(table: MeshTable, file: MeshFile) -> Flags:
    held = np.zeros(file.points.shape, bool)
    for name, axes in table.supports.items():
        with located(f"mesh.supports.{name}"):
            held[file.nodes_in(name)] |= [axis in axes for axis in "xyz"]
    return held


def _supports(table: MeshTable, cap: Cap, file: MeshFile) -> Supports:
    held = _held(table, file)
    with located("load.set"):
        top = file.nodes_in(cap.set)
        if held[top, 2].any():
            raise InputError("has nodes that a support holds along z; keep the sets apart")
    if not held[:, 2].any():
        raise InputError('nothing resists the load; hold a set along "z"', "mesh.supports")
    if file.points[top, 2].mean() <= file.points[held[:, 2], 2].mean():
        raise InputError("lies no higher than the supports; the load acts down along z", "load.set")
    if cap.ball and np.linalg.matrix_rank(file.points[top, :2] - file.points[top[0], :2], 1e-6) < 2:
        raise InputError("needs a loaded set that spans x and y; remove it", "load.ball")
    supports = Supports(file.points, held, top, cap.ball)
    if (
        cap.ball
        and np.linalg.matrix_rank(
            file.points[supports.base, :2] - file.points[supports.base[0], :2], 1e-6
        )
        < 2
    ):
        raise InputError(
            "lets the specimen topple, as the supports lie in a line; remove it", "load.ball"
        )
    return supports


def mesh_of(file: MeshFile, region: Integers) -> Mesh:
    corners = file.points[file.bricks]
    # The corners show a twisted brick that the Gauss points would miss.
    jacobians = np.linalg.det(np.einsum("cak,eai->ecik", shape_functions(CUBE, CUBE)[1], corners))
    bad = np.flatnonzero(
        (jacobians.min(axis=1) < -1e-9 * abs(jacobians).max(axis=1))
        | ((jacobians > 0).sum(axis=1) < 4)
    )
    if len(bad):
        where = "({:g}, {:g}, {:g})".format(*corners[bad[0]].mean(axis=0))
        first = f"hexahedron {bad[0] + 1} in the file's order (index {bad[0]}), at {where},"
        others = f", like {len(bad) - 1} more" * (len(bad) > 1)
        raise InputError(f"{first} is inverted or flat{others}; mend its nodes or their order")
    pieces = connected_components(connections(file.bricks, len(file.points)), return_labels=False)
    if pieces > 1:
        raise InputError(f"falls into {pieces} pieces; merge the nodes that coincide")
    shape, gradients, volumes = shapes_of(corners)
    x, y, z = (_line(file, axis, corners) for axis in range(3))
    return Mesh(file.points, file.bricks, region, (x, y, z), shape, gradients, volumes)


def _line(file: MeshFile, axis: int, corners: Floats) -> Floats:
    """The mesh's own planes if it is a grid, or else even ones."""
    planes, size = (
        np.unique(file.points[:, axis]),
        np.median(np.ptp(corners[..., axis], axis=1)),
    )
    if len(planes) <= 2 * np.ptp(planes) / size + 1 and np.diff(planes).min() > 1e-3 * size:
        return planes
    return divided([planes[0], planes[-1]], max(size, np.ptp(planes) / 200))
