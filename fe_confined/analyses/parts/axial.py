"""What the loads share that press a section or a beam-column at a fixed eccentricity."""

import math
from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from fe_confined.analyses.base import STATIONS, LoadKind
from fe_confined.analyses.parts import cautions
from fe_confined.arrays import Floats
from fe_confined.errors import InputError
from fe_confined.fibres.events import first_steps
from fe_confined.fibres.member import Member
from fe_confined.fibres.recording import finish, neutral_axis
from fe_confined.fibres.span import Span, divided_span, whole_span
from fe_confined.inputs.quantities import Coordinate
from fe_confined.materials.driving import response
from fe_confined.results.chart import Line, Panel
from fe_confined.results.record import Record
from fe_confined.section.composite import axes_along
from fe_confined.specimen.specimen import Specimen

# Under an even moment every station would soften at once. With this, the hinge does so first.
_OVERSTRENGTH = 1.003
STRIDE = 5e-5


class AxialLoad(LoadKind):
    options: ClassVar[tuple[str, ...]] = "analysis.second_order", "column.bow", "column.braced"

    eccentricity: tuple[Coordinate, Coordinate]

    @property
    def point(self) -> tuple[float, float]:
        return self.eccentricity

    @property
    def ends(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The eccentricities at the bottom and at the top."""
        return self.eccentricity, self.eccentricity

    @property
    def larger_eccentricity(self) -> tuple[float, float]:
        return max(self.ends[::-1], key=lambda end: math.hypot(*end))

    def warnings_before(self, case: Specimen) -> Iterator[str]:
        if 0 < math.hypot(*self.eccentricity) < 0.5:
            yield "load.eccentricity is under 0.5 mm. If it is in metres, give it in mm."
        yield from cautions.of_first_order(case)

    @classmethod
    def curve_of(cls, result: Record) -> tuple[str, ...]:
        is_section = result.inputs["analysis"]["model"] == "section"
        return ("strain_under_load" if is_section else "shortening_mm"), "load_N"

    @classmethod
    def panels(cls, result: Record) -> list[Panel]:
        history, (load_label, load) = result.history, result.shown("load_N")
        label, moved = result.shown(cls.curve_of(result)[0], "Shortening along the load")
        if "strain_under_load" in cls.curve_of(result):
            label, moved = "Shortening strain under the load, ‰", -1e3 * moved
        loads = np.append(0.0, load)
        strains = [
            Line(np.append(0.0, 1e3 * history["min_strain"]), loads, "Most compressed", "first"),
            Line(np.append(0.0, 1e3 * history["max_strain"]), loads, "Most stretched", "second"),
        ]
        curve = [Line(np.append(0.0, moved), loads), *result.marks(moved, load)]
        return [Panel(label, load_label, curve), Panel("Strain, ‰", load_label, strains)]


def record(
    case: Specimen, load: AxialLoad, result: Record, member: Member, sway: Floats, stop: str
) -> None:
    """Fill in the result from a member at the end of its run."""
    deformations = member.deformations(member.states)
    arms = np.insert(arms_along(case, load, member.span), 0, 1.0, axis=1)
    at_load = np.einsum("tsi,si->ts", deformations, arms)
    history: dict[str, Floats] = {
        "load_N": member.states[:, -1],
        "strain_under_load": -at_load[:, 0],
    }
    halves = 2 if case.column and case.column.supports == "pinned" else 1
    is_whole = member.span and member.span.hinge is not None
    if member.span:
        history["shortening_mm"] = (1 if is_whole else halves) * at_load @ member.span.lengths
    if member.span or case.analysis.second_order:
        # A pinned column's middle moves away from the load, and a cantilever's tip towards it.
        moved = np.einsum("s,tsi->it", sway[0, :-1], deformations[..., 1:]) * (3 - 2 * halves)
        history |= {"deflection_x_mm": moved[0], "deflection_y_mm": moved[1]}
    names = ("Mid-height section", "Upper half") if halves == 2 else ("Base section", "Column")
    if member.span and is_whole:
        names, result.details["hinge_height_mm"] = (
            ("Bottom section", "Column"),
            member.span.places[0],
        )
    finish(
        result, member, stop, history, names if member.span else ("Section", ""), load.eccentricity
    )
    if case.bow.any():
        result.details["bow_mm"] = case.bow.tolist()
    if result.steps:
        result.details["first_steps"] = first_steps(member, member.states)
        peak = result.peak_step - 1
        result.details["neutral_axis"] = neutral_axis(deformations[peak, 0])
        result.details["bar_stresses_MPa"] = bar_stresses(member, peak)


def arms_along(case: Specimen, load: AxialLoad, span: Span | None) -> Floats:
    """(station, 2): the load's lever arm in x and y before the column deflects."""
    if span is None:
        return (load.eccentricity + case.bow)[None]
    share = span.places / span.length
    if span.hinge is None:
        return np.asarray(load.eccentricity + np.outer(np.cos(np.pi / 2 * share), case.bow))
    bottom, top = load.ends
    return (
        np.outer(1 - share, bottom)
        + np.outer(share, top)
        + np.outer(np.sin(np.pi * share), case.bow)
    )


def _span(case: Specimen, hinge_height: float | None) -> Span | None:
    column, stations = case.column, case.analysis.stations or STATIONS
    if not (column and case.analysis.model == "beam"):
        return None
    half, hinge = column.span_length, column.hinge_length or case.section.outer_size
    if hinge_height is not None:
        return whole_span(column.length, min(hinge, half), hinge_height, 2 * stations)
    return divided_span(half, min(hinge * half / column.length, half / 2), 0.0, stations)


def loaded_member(
    case: Specimen, load: AxialLoad, hinge_height: float | None = None
) -> tuple[Member, Floats]:
    """The loaded member, and the deflection at each station from each curvature.

    With a `hinge_height`, it is the whole of a pinned column.
    """
    analysis, column, span = case.analysis, case.column, _span(case, hinge_height)
    half, braced = column.span_length if column else 0.0, bool(column and column.braced)
    moved = np.array([[4 * half**2 / analysis.curvature_factor]])  # Popkov's
    if span:
        moved = span.deflections(span.edges[-1:]) - span.deflections(span.places)
    way = load.larger_eccentricity + case.bow
    x, y = (way / np.hypot(*way)).tolist() if way.any() else (0.0, 1.0)
    arms = arms_along(case, load, span) @ axes_along((x, y)).T
    arms[abs(arms) < 1e-9] = 0.0
    may_fold = (braced or not analysis.second_order) and not arms[:, 1].any()
    member = Member(case.composite, (x, y), span, may_fold, _OVERSTRENGTH)
    if braced and member.width > 2:
        problem = "needs the section and the load to be symmetric about the plane of bending"
        raise InputError(f"{problem}; remove it", "column.braced")
    sway = np.column_stack([moved, np.zeros(len(moved))])
    member.load(
        np.zeros(3), np.insert(arms, 0, 1.0, axis=1), sway if analysis.second_order else None
    )
    return member, sway


def hinge_control(member: Member, case: Specimen, load: AxialLoad) -> Floats:
    """The strain on the loaded side of the hinge, which rises even where the column snaps back."""
    return _strain_towards(member, arms_along(case, load, member.span)[0])


def bent_control(member: Member) -> Floats:
    """The strain on the side that the hinge has bent towards."""
    slopes = member.deformations(member.state[None])[0, 0, 1:]
    return _strain_towards(member, slopes / max(np.hypot(*slopes), 1e-30))


def _strain_towards(member: Member, arm: Floats) -> Floats:
    if not arm.any():
        return member.row(1.0)
    corners = member.composite.corners(core=False)
    reach = corners @ arm / np.hypot(*arm)
    furthest = corners[reach >= reach.max() - 1e-9].mean(axis=0)
    outwards = max(1.0, math.hypot(*arm) / reach.max())
    return member.shortening_at(outwards * furthest[None])[0]


def buckling_load(member: Member, case: Specimen, load: AxialLoad) -> float | None:
    """Euler's load on the tangent stiffness, for a column that is almost straight.

    The step loop misses it when both directions give way together, as in a square.
    """
    if not (case.analysis.second_order and case.column):
        return None
    loads = member.states[:, -1]
    offset = math.hypot(*load.larger_eccentricity)
    if not len(loads) or offset >= 0.01 * case.section.outer_size:
        return None
    if case.column.bow and (case.column.braced or not offset):  # it bends its weakest way
        return None
    tangents = member.tangents[: loads.argmax() + 1, : member.width, : member.width]
    bending = tangents[:, 1:, 1:] - tangents[:, 1:, :1] * tangents[:, :1, 1:] / np.maximum(
        tangents[:, :1, :1], 1e-9
    )
    stiffness = np.linalg.eigvalsh(bending)[:, 0]
    factor = math.pi**2 if member.span else case.analysis.curvature_factor
    euler = factor * stiffness / (2 * case.column.span_length) ** 2
    unstable = np.flatnonzero(loads[: len(euler)] > euler * 1.002)
    if not len(unstable) or (
        unstable[0] >= loads.argmax() - 1 and euler[unstable[0]] < 0.9 * loads.max()
    ):
        return None  # the stiffness goes only with the strength
    first = unstable[0]
    return float(max(euler[first], loads[first - 1] if first else 0.0))


def bar_stresses(member: Member, step: int) -> list[float]:
    states, rows = member.whole_path()
    strains = -states[: rows[step] + 1] @ member.shortening_at(member.composite.bar_centres).T
    return [
        float(response(bar.law, path)[0][-1])
        for bar, path in zip(member.composite.bars, strains.T, strict=True)
    ]
