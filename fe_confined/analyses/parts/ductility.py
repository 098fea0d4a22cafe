"""Where the ductility of a section promises more than its detailing gives."""

from collections.abc import Iterator

import numpy as np

from fe_confined.analyses.parts.unheld import unheld_limits
from fe_confined.fibres.member import Member
from fe_confined.materials.concrete.mander import Mander
from fe_confined.results.record import Record

UNCRUSHED = 0.0015  # a strain below that at the peak of any concrete
_EARLY_YIELD, _KEPT = 0.5, 0.8  # of the peak moment
_FAR_OFF = 1.5  # times the ductility of the bilinear fit
_FAR_ABOVE = 2.0  # times the ultimate strain of EN 1998-3


def ductility_warnings(result: Record, member: Member) -> Iterator[str]:
    marks = result.details["marks"]
    states = member.states[-result.steps :]
    yielded = marks.get("first_yield", {}).get("curvature_per_mm")
    curvatures = result.history["curvature_per_mm"]
    for what, rows, strain in unheld_limits(member):
        strains = (states @ rows.T).max(axis=1)
        for step in np.flatnonzero(strains > strain)[:1]:
            pair = slice(max(step - 1, 0), step + 1)
            at = np.interp(strain, strains[pair], curvatures[pair])
            ratio = f", a ductility of {at / yielded:.1f}" if result.details["ductility"] else ""
            yield (
                f"At {at:.3g} per mm{ratio}, {what}. That does not end this run, but a real section"
                " may fail there."
            )
    if not result.details["ductility"]:
        yield from _of_a_brittle_crack(result) if member.composite.is_reinforced else ()
        return
    yield from _of_the_first_yield(result)
    if result.stop_reason == "ultimate_strain":
        yield from _of_the_core(member)


def _peaks_as_it_cracks(result: Record) -> bool:
    is_uncrushed = result.history["min_strain"][result.peak_step - 1] > -UNCRUSHED
    return bool("cracking" in result.details["marks"] and is_uncrushed)


def _of_a_brittle_crack(result: Record) -> Iterator[str]:
    marks, history = result.details["marks"], result.history
    if not _peaks_as_it_cracks(result):
        return
    if result.stop_reason == "unstable" and history["axial_N"][0] < 0:
        yield (
            "Under this pull the section gives way as it cracks, and the run ends there. Bars that"
            " harden may carry more moment after that; set ft = 0 to see how much."
        )
    elif (
        "ultimate" in marks
        and marks["ultimate"]["moment_Nmm"] < _KEPT * marks["peak"]["moment_Nmm"]
    ):
        yield "The section is strongest as it cracks. Its bars do not make up for that loss."


def _of_the_first_yield(result: Record) -> Iterator[str]:
    marks, fit = result.details["marks"], result.details["bilinear"]
    (yielded, at_yield), (peaked, peak) = (marks[x].values() for x in ("first_yield", "peak"))
    if peak <= 0:
        return
    other = fit["ultimate_curvature_per_mm"] / fit["yield_curvature_per_mm"] if fit else 0.0
    if _peaks_as_it_cracks(result) and peaked < yielded and at_yield < _KEPT * peak:
        yield (
            f"The bars yield at only {at_yield / peak:.0%} of the moment that cracks the section."
            " So it loses much of its strength as it cracks, whatever its ductility is."
        )
    elif at_yield < _EARLY_YIELD * peak and result.details["ductility"] > _FAR_OFF * other:
        by_fit = f" By the bilinear fit it is {other:.1f}." if fit else ""
        yield (
            f"The first yield comes at only {at_yield / peak:.0%} of the peak moment, so the"
            f" ductility is far above the usual measure.{by_fit}"
        )


def _of_the_core(member: Member) -> Iterator[str]:
    """EN 1998-3, A.3.2.2, counts the ties by their effectiveness, and Priestley's rule does not."""
    core = member.composite.inmost
    if isinstance(core, Mander) and core.confinement and core.ends_by_its_ties:
        by_code = 0.004 + 0.5 * core.confinement.lateral_pressure / core.peak_stress
        if core.ultimate_strain > _FAR_ABOVE * by_code:
            yield (
                f"The core's ultimate strain of {core.ultimate_strain:.3f} counts ties that confine"
                f" little of it. EN 1998-3 gives about {by_code:.3f}, and so far less ductility."
            )
