"""The lap splices of a pushed column: what they hold, and what the run says of them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fe_confined.analyses.parts.cage import Cage
from fe_confined.arrays import Floats
from fe_confined.fibres.member import Member
from fe_confined.materials.driving import response
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.failing import FailingBar, Splice, can_fail
from fe_confined.section.composite import Bar, Composite

_SPLICE_SLIP = 10.0  # mm, about the spacing of a bar's ribs
_FAILED = 0.8  # of the tension that a new lap holds


def spliced_share(cage: Cage) -> float:
    """Of its bar's yield strength, which the weakest splice holds."""
    splices = ((splice_of(bar, cage, 1.0), bar.law) for bar in cage.case.composite.bars)
    shares = (x.strength / law.fy for x, law in splices if x and isinstance(law, Steel))
    return min(shares, default=math.inf)


def ductile_lap_share(cage: Cage) -> float:
    """The lap over that which keeps a bar's whole ductility, by EN 1998-3, A.3.2.2.

    Ours: Mander's pressure stands for the code's own measure of the ties.
    """
    column, shares = cage.case.column, []
    for bar in cage.case.composite.bars:
        if column and column.splice_length and can_fail(bar.law):
            ties = cage.ties_round(bar)
            bond = (1.05 + 14.5 * (ties.pressure if ties else 0.0) / cage.fc) * math.sqrt(cage.fc)
            shares.append(column.splice_length * bond / (bar.diameter * bar.law.fy))
    return min(shares, default=math.inf)


def without_splices(composite: Composite) -> Composite:
    laws = {id(bar.law): bar.law for bar in composite.bars}
    whole = {
        i: x.replaced(splice=None) if isinstance(x, FailingBar) else x for i, x in laws.items()
    }
    return replace(composite, bars=[x._replace(law=whole[id(x.law)]) for x in composite.bars])


def first_splice_failure(member: Member) -> int | None:
    """The row of the member's states at which a lap has first lost a fifth of its tension."""
    (states, rows), found = member.whole_path(), []
    for bar, plain in zip(
        member.composite.bars, without_splices(member.composite).bars, strict=True
    ):
        if isinstance(law := bar.law, FailingBar) and law.splice:
            strains = -states @ member.shortening_at(np.array([bar[:2]]))[0]
            held, whole = (response(x, strains)[0] for x in (law, plain.law))
            fresh = min(law.splice.strength / law.fy, 1.0) * whole
            found += np.flatnonzero((whole > 0) & (held < _FAILED * fresh))[:1].tolist()
    return int(np.searchsorted(rows[:-1], min(found))) if found else None


def splice_warnings(cage: Cage, drifts: dict[str, float]) -> Iterator[str]:
    if not (cage.case.column and cage.case.column.splice_length):
        return
    yield "The lap splice follows a published strength, and is not calibrated on tests."
    if not all(can_fail(bar.law) for bar in cage.case.composite.bars):
        yield "Prestressed bars and FRP bars have no splice here, and keep their strength."
    kinds = {(x.diameter, id(cage.ties_round(x))): x for x in cage.case.composite.bars}
    if any(_is_overrated(cage, bar) for bar in kinds.values()):
        yield "This recipe gives the laps too many ties or too much cover. Use the newest one."
    if "first_yield" not in drifts:
        return
    if "splice_failure" in drifts and "shear_failure" not in drifts:
        yield (
            "A lap that slips limits the shear. A stronger one could bring a shear failure and an"
            " earlier collapse, so run the column without column.splice_length too."
        )
    if (share := spliced_share(cage)) < 1:
        yield (
            f"The lap splice splits at {share:.0%} of its bars' yield strength. first_yield marks"
            " that, and the column is not as ductile as its failure mode suggests."
        )
        return
    if "splice_failure" in drifts:
        yield (
            f"The lap splice fails at a drift of {100 * drifts['splice_failure']:.2g} %, so the"
            " column is not as ductile as its failure mode suggests."
        )
    if (share := ductile_lap_share(cage)) < 1:
        unworn = " This recipe does not wear a splice, and so can give twice the real drift."
        yield (
            f"EN 1998-3 allows this lap about {share:.0%} of the plastic drift of bars with no"
            f" splice.{'' if cage.case.defaults.failures.splices_wear else unworn}"
        )


def _gaps(composite: Composite, size: float) -> tuple[Floats, Floats]:
    """From each bar of this diameter to every other, and the diameters of those."""
    centres, sizes = composite.bar_centres, np.array([x.diameter for x in composite.bars])
    gaps = np.hypot(*(centres[:, None] - centres).T) + np.diag([np.inf] * len(centres))
    return gaps[sizes == size], sizes


def _measured_edge(cage: Cage, size: float) -> float:
    """ACI 318's cb: from the centre of a bar of this size to the surface, or half way to the next.

    Ours: a thinner neighbour counts as further away, in proportion.
    """
    import shapely

    composite, section = cage.case.composite, cage.case.section
    gaps, sizes = _gaps(composite, size)
    centres = shapely.MultiPoint(composite.bar_centres[sizes == size] + section.centroid)
    surface = min(centres.distance(shapely.LinearRing(ring)) for ring in section.rings())
    return float(min(surface, (gaps * np.maximum(size / sizes, 1.0)).min() / 2))


def _edge(cage: Cage, bar: Bar) -> float:
    """The same by this case's recipe. Earlier ones go by the section's `cover`."""
    size, ties = bar.diameter, cage.ties_round(bar)
    if cage.case.defaults.failures.heeds_faces:
        return _measured_edge(cage, size)
    tied = ties.section if ties else cage.case.section
    cover = (cage.case.section.outer_size - tied.outer_size) / 2 + (tied.cover or size)
    gaps, sizes = _gaps(cage.case.composite, size)
    return float(min(cover + tied.tie_diameter + size / 2, gaps[:, sizes >= size / 2].min() / 2))


def _is_overrated(cage: Cage, bar: Bar) -> bool:
    """Whether this recipe gives its lap more ties or more cover than it has."""
    if cage.case.defaults.failures.heeds_faces:
        return False
    ties = cage.ties_round(bar)
    has_more_ties = ties is not None and ties.bars_on_a_face > 1.1 * ties.bars_in_a_row
    return has_more_ties or _edge(cage, bar) > 1.1 * _measured_edge(cage, bar.diameter)


def splice_of(bar: Bar, cage: Cage, hinge_length: float) -> Splice | None:
    """Cho and Pincheira's (2006) strength, on ACI 318's development length.

    Once split, it holds by friction under the ties at a strain of 0.001 (Priestley, Seible and
    Calvi 1996). Ours: a worn one has only that friction over its lowest depth of the section.
    """
    column, ties = cage.case.column, cage.ties_round(bar)
    if not (column and column.splice_length and can_fail(bar.law)):
        return None
    size = bar.diameter
    tie_area = ties.area / ties.bars_in_a_row if ties else 0.0
    held = min((_edge(cage, bar) + 40 * tie_area) / size, 2.5)
    needed = bar.law.fy * size * (0.8 if size < 20 else 1.0) / (1.1 * math.sqrt(cage.fc) * held)
    strength = 1.25 * (column.splice_length / needed) ** (2 / 3) * bar.law.fy
    friction = 1.4 * 200 * tie_area * column.splice_length / bar.area
    damaged = min(cage.depth / column.splice_length, 1.0)
    worn = min(max(strength * (1 - damaged) ** (2 / 3) + friction * damaged, friction), strength)
    wears = cage.case.defaults.failures.splices_wear
    return Splice(strength, friction, _SPLICE_SLIP / hinge_length, worn if wears else None)
