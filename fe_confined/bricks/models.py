"""From a case to its brick model: half of a pinned column, or a prism under a stamp."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.bricks.analysis import BrickAnalysis, Reader
from fe_confined.bricks.assembly import Model
from fe_confined.bricks.hoops import ties_of, wrapped
from fe_confined.bricks.mesh import Extruded, Mesh, extrude
from fe_confined.bricks.readings import ColumnInstruments, PressInstruments
from fe_confined.bricks.strands import upright
from fe_confined.bricks.supports import between_platens
from fe_confined.bricks.sways import Swaying
from fe_confined.errors import InputError
from fe_confined.inputs.spec import adjusted
from fe_confined.materials.concrete.any_concrete import LEAST_CRUSHING_ENERGY
from fe_confined.materials.concrete.plastic_damage import PlasticDamage
from fe_confined.materials.law import Law, Solid
from fe_confined.section import ties
from fe_confined.section.cells import Cells, distinct, divided, graded
from fe_confined.section.rectangle import Rectangle
from fe_confined.specimen.evenness import stays_even
from fe_confined.specimen.settings import Analysis
from fe_confined.specimen.specimen import Specimen

FIRST_STRAIN = 4e-4  # of a press's first steps


def _pinned_length(case: Specimen) -> float:
    assert case.column
    if case.column.supports != "pinned":
        raise InputError(
            'bricks take an axial load on pinned columns only; use "beam"', "analysis.model"
        )
    return case.column.length


def analysis_of(
    model: Model, instruments: Reader, names: tuple[str, str], settings: Analysis
) -> BrickAnalysis:
    limits = settings.tolerance, settings.max_iterations, settings.max_steps
    return BrickAnalysis(model, names, *limits, instruments, settings.stop_at_load_ratio)


def solids_by_size(mesh: Mesh, laws: list[Law]) -> list[tuple[Solid, Integers]]:
    """Each brick softens over the cube root of its volume, to within 2.5 %."""
    sizes = np.maximum(np.cbrt(mesh.brick_volumes), 1.0)  # a sliver counts as 1 mm
    steps = np.log(sizes / sizes.min()) // np.log(1.05)
    means = np.bincount(steps.astype(int), sizes) / np.maximum(np.bincount(steps.astype(int)), 1)
    with _blamed(""):
        return _solids(mesh, laws, means[steps.astype(int)])


def _solids(mesh: Mesh, laws: list[Law], lengths: Floats) -> list[tuple[Solid, Integers]]:
    groups = []
    for i, law in enumerate(laws):
        own = lengths if law.longest_elements else np.full(len(lengths), lengths.min())
        for length in np.unique(own[mesh.region == i]):
            chosen = np.flatnonzero((mesh.region == i) & (own == length))
            groups.append((law.solid(length=float(length)), chosen))
    return groups


@contextmanager
def _blamed(remark: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.key != "length":
            raise InputError(error.problem, f"materials.*.{error.key}") from None
        raise InputError(error.problem + remark, "analysis.element_size") from None


def check_count(case: Specimen, count: float, about: str = "") -> None:
    if count > case.analysis.max_elements:
        made = f"{case.analysis.element_size:g} mm makes {about}{count:,.0f} bricks"
        raise InputError(
            f"{made}; enlarge it, or raise analysis.max_elements", "analysis.element_size"
        )


def laws_and_inset(case: Specimen) -> tuple[list[Law], float]:
    """Explicit ties run along the edge of a region, even if it is of the same concrete."""
    laws = list(case.composite.laws)
    if case.explicit_ties and case.section.is_plain:
        return [laws[0], laws[-1]], case.section.tie_inset
    return laws, case.section.core_inset


def held_regions(case: Specimen, count: int) -> set[int]:
    """Those of `count` that are no cover: a core, and what lies within one, as in a jacket."""
    if case.section.is_plain:
        return {count - 1}
    zones, cores = case.section.layout.zones, case.composite.lasting
    return {*cores, *(i for i, x in enumerate(zones) for k in cores if x.lies_within(zones[k]))}


def spalling_cover(case: Specimen, cover: Law, height: float) -> Law:
    """Ties spread crushing along the column, so each layer of cover takes a part of its energy."""
    length = case.column and case.column.spalling_length
    if not (
        length and (case.explicit_ties or case.load.sideways) and isinstance(cover, PlasticDamage)
    ):
        return cover
    return _sharing_energy(cover, height / length)


def _tied_core(case: Specimen, core: Law, height: float) -> Law:
    """A core crushes in all the layers between two sets of ties at once."""
    section = case.section
    if not (section.ties and case.explicit_ties and isinstance(core, PlasticDamage) and core.tied):
        return core
    return _sharing_energy(core, height / min(section.ties.spacing, section.least_size / 2))


def _sharing_energy(law: PlasticDamage, share: float) -> Law:
    energy = max(law.crushing_energy * min(share, 1.0), LEAST_CRUSHING_ENERGY)
    return adjusted(law, crushing_energy=energy)


def _model(
    case: Specimen, mesh: Extruded, solids: list[tuple[Solid, Integers]], loaded: Floats
) -> Model:
    """`loaded` is the half width and half depth of the cap."""
    assert case.column
    quarter, second_order = case.analysis.symmetry == "quarter", bool(case.analysis.second_order)
    is_even = stays_even(case)
    ball = None if quarter or is_even or case.column.locked_cap else case.load.point
    if ball and case.bow.any():  # the bricks are straight, so the load moves over instead
        ball = tuple((ball + case.bow).tolist())
    under_cap = (abs(mesh.points[:, :2]) - loaded).max(axis=1) < 1e-6
    supports = between_platens(mesh.points, under_cap, ball, case.column.cap == "bonded", quarter)
    bars = [
        strands for bar in case.composite.bars if (strands := upright(mesh, bar, _mirrors(case)))
    ]
    hoops = ties_of(case, mesh, _mirrors(case))
    return Model(
        mesh,
        solids,
        supports,
        bars,
        hoops,
        second_order,
        _mirrors(case),
        is_even=is_even,
        swaying=Swaying(case.defaults.bars_sway_together),
    )


def _mirrors(case: Specimen) -> tuple[int, ...]:
    return (0, 1) if case.analysis.symmetry == "quarter" else ()


def _quartered(case: Specimen, cells: Cells) -> Cells:
    if case.analysis.symmetry != "quarter":
        return cells
    return cells.only((cells.points[cells.quads].mean(axis=1) > 0).all(axis=1))


def half_column(case: Specimen, target_load: float | None) -> BrickAnalysis:
    height = _pinned_length(case) / 2
    section, size = case.section, case.analysis.element_size
    (laws, inset), quarter = laws_and_inset(case), case.analysis.symmetry == "quarter"
    check_count(case, height * section.area / size**3 / (4 if quarter else 1), "at least ")
    # A tie between two planes of nodes would press on both, and so confine too evenly.
    breaks, legs = [0.0, height], (2, 2)
    if section.ties and case.explicit_ties and not section.ties.spiral:
        heights, legs = ties.heights_in_half_column(section, height), section.ties.legs
        breaks += list(heights[abs(heights - height / 2) < height / 2 - size / 4])
    levels = divided(distinct(breaks), size)
    if not section.is_plain:
        whole = section.zone_cells(size)
    elif isinstance(section, Rectangle):
        whole = section.cells(size, inset, legs, quarter)
    else:
        whole = section.cells(size, inset)
    cells = _quartered(case, whole)
    check_count(case, (len(levels) - 1) * len(cells.quads))
    mesh, lengths = extrude(cells, levels), np.diff(levels).round(9)
    lasting = list(case.composite.lasting) if not section.is_plain else [len(laws) - 1]
    held = held_regions(case, len(laws))
    laws = [
        (_tied_core if i in held else spalling_cover)(case, x, lengths.mean())
        for i, x in enumerate(laws)
    ]
    # A band of softening in the layer at mid-height has a twin in the mirror image, so that layer
    # counts as twice as long. Softening is steeper there, so it starts where tests fail.
    lengths[0] *= 2
    if stays_even(case):
        solids = [
            (laws[i].solid(), np.flatnonzero(mesh.region == i)) for i in np.unique(mesh.region)
        ]
    else:
        with _blamed(", and half that here, where the mid-height layer is mirrored"):
            solids = _solids(mesh, laws, lengths.repeat(len(cells.quads)))
    model = wrapped(
        case, _model(case, mesh, solids, np.full(2, np.inf)), whole, levels, _mirrors(case)
    )
    names = "Mid-height section", "Upper half"
    if quarter:
        names = "A quarter of the mid-height section", "A quarter of the upper half"
    instruments = partial(ColumnInstruments, target_load=target_load, laws=laws, lasting=lasting)
    return analysis_of(model, instruments, names, case.analysis)


def under_stamp(
    case: Specimen, plate: tuple[float, float], target_load: float | None, furthest: float
) -> BrickAnalysis:
    """Bricks have `element_size` under the stamp, and grow away from it."""
    height = _pinned_length(case)
    section, size, quarter = (
        case.section,
        case.analysis.element_size,
        case.analysis.symmetry == "quarter",
    )
    assert isinstance(section, Rectangle)
    (laws, inset), halves = laws_and_inset(case), np.array(plate) / 2
    largest = max(size, min(section.least_size / 8, 4 * size))
    check_count(case, section.area * height / largest**3 / (4 if quarter else 1), "at least ")

    def lines(stamp: float, side: float) -> Floats:
        core = side - inset
        if core > stamp + 1e-6:  # a sliver beside the stamp would punch through with no energy
            core = min(max(core, stamp + size / 4), side)
        breaks = [x for x in (core, side) if x > stamp + 1e-6]
        half = np.append(
            divided([0, stamp], size), graded([stamp, *dict.fromkeys(breaks)], size, largest)[1:]
        )
        return np.append(-half[:0:-1], half)

    xs, ys = lines(halves[0], section.width / 2), lines(halves[1], section.depth / 2)
    fine = min(halves.min(), height / 2)
    depths = np.append(divided([0, fine], size), graded([fine, height], size, largest)[1:])
    check_count(case, (len(xs) - 1) * (len(ys) - 1) * (len(depths) - 1) / (4 if quarter else 1))
    mesh = extrude(_quartered(case, section.cells_on(xs, ys, inset)), height - depths[::-1])
    model = _model(case, mesh, solids_by_size(mesh, laws), halves)
    # The stamp sinks about as a column of its own width would, on top of the prism's shortening.
    first_step = FIRST_STRAIN * (3 * min(plate) + height * np.prod(plate) / section.area)
    instruments = partial(
        PressInstruments,
        target_load=target_load,
        first_step=first_step,
        furthest=furthest,
        largest_shortfall=case.defaults.press_shortfall,
    )
    return analysis_of(
        model, instruments, ("", "A quarter" if quarter else "The prism"), case.analysis
    )
