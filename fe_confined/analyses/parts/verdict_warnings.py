"""What a run says beside its verdict: where that is brittle, narrow or unchecked."""

from collections.abc import Iterator
from typing import NamedTuple

from fe_confined.analyses.parts.cage import Cage
from fe_confined.analyses.parts.losses import Loss
from fe_confined.analyses.parts.splices import splice_warnings
from fe_confined.analyses.parts.tested_range import outside_the_tests
from fe_confined.arrays import Flags, Floats
from fe_confined.results.record import Record

NEAR_SHEAR_FAILURE = 0.8  # of the strength; docs/validation.md gives the evidence
_LEAST_DRIFT, _SOONER = 1e-4, 0.75


class Course(NamedTuple):
    """Of a push, step by step."""

    reached: Floats  # the furthest drift so far
    would_fall: Flags  # past the drift of collapse that a shear failure would have
    leans: Flags  # held back from falling, at a drift as far as any before
    utilisation: float  # in shear
    nearest: int  # the step of that, counted from 0
    first_fall: int | None  # the step at which a further push first carries a fifth less
    hidden_loss: Loss | None  # one that only a trial push shows


def verdict_warnings(
    result: Record, cages: tuple[Cage, Cage], cage: Cage, course: Course
) -> Iterator[str]:
    """`cage` is the one of the two whose way comes nearest to a shear failure."""
    verdict, column = result.details["verdict"], cage.case.column
    assert column
    mode = verdict["failure_mode"]
    drifts = {name: x for name, x in verdict["drifts"].items() if x is not None}
    yield from _of_the_margin(mode, drifts, course)
    yield from _of_the_events(drifts)
    yield from _of_leaning(drifts, course)
    yield from _of_a_recovery(drifts, course)
    if loss := course.hidden_loss:
        yield (
            "The loops show no loss of strength, but one more push would carry under four fifths of"
            f" the moment. Take {100 * loss.displacement:.2g} % as the drift capacity."
        )
    if column.shear_failure and cage.tie_sets and not cage.web_ties:
        yield "No ties span the web, so none count in shear. Give any that do as section.ties."
    yield from outside_the_tests(cages[0]) if mode else ()
    yield from splice_warnings(cage, drifts)
    has_webs = any(x.web_area < x.area for x in cages)
    if mode in ("shear", "flexure-shear") and has_webs and "load_x_N" in result.history:
        yield (
            "In two directions, the shear strength lies on an ellipse, which suits a solid section."
            " For a box or an L it can be 30 % off; push along each line too."
        )
    is_short = course.reached[-1] < _LEAST_DRIFT and result.stop_reason == "finished"
    if is_short and "shear_utilisation" in verdict:
        most = course.reached[-1] * column.drift_length
        yield f"The push is only {most:.2g} mm. If it is in m, type that unit."


def _of_the_margin(mode: str | None, drifts: dict[str, float], course: Course) -> Iterator[str]:
    later, would_fall = course.reached[course.nearest :], course.would_fall[course.nearest :]
    fall = later[would_fall.argmax()]
    is_sooner = would_fall.any() and fall < drifts.get("collapse", float("inf"))
    then = f" After a shear failure, this column can lose its axial load at {100 * fall:.2g} %."
    then *= bool(is_sooner)
    if NEAR_SHEAR_FAILURE <= course.utilisation < 1:
        yield (
            f"At a drift of {100 * later[0]:.2g} %, the shear is {int(100 * course.utilisation)} %"
            " of the strength that is left there. Over half of the tests with so narrow a margin"
            f" failed in shear.{then} Lower column.shear_strength to see such a failure."
        )
    elif (
        mode == "flexure-shear"
        and "shear_failure" not in drifts
        and (then or "collapse" not in drifts)
    ):
        text = "The shear comes near its strength. A longer history may end in a shear failure."
        yield text + then


def _of_the_events(drifts: dict[str, float]) -> Iterator[str]:
    if "shear_failure" in drifts:
        yield (
            f"The column fails in shear at a drift of {100 * drifts['shear_failure']:.2g} %."
            " That is brittle, and its formulas can miss a single test by a third."
        )
    if "web_crushing" in drifts:
        yield (
            f"The shear crushes the web at a drift of {100 * drifts['web_crushing']:.2g} %. Tests"
            " count that as wear of the hinge, but it limits the load and the drift."
        )
    if "collapse" not in drifts:
        return
    text = f"The column loses its axial load at a drift of {100 * drifts['collapse']:.2g} %."
    if drifts.keys() & {"shear_failure", "web_crushing"}:
        yield f"{text} Tests scatter by over half of that, so do not rely on it."
    else:
        yield (
            f"{text} Without a shear failure, that drift is unchecked, and with few ties it can"
            " be three times a code's. Do not count on a drift past the loss of strength."
        )


def _of_a_recovery(drifts: dict[str, float], course: Course) -> Iterator[str]:
    if course.first_fall is None:
        return
    if (drift := course.reached[course.first_fall]) < _SOONER * drifts.get("strength_loss", 1.0):
        yield (
            f"A hinge loses a fifth of its moment at a drift of {100 * drift:.2g} %. The verdict"
            " counts on a recovery, or on the other end; for a safe drift, take this one."
        )


def _of_leaning(drifts: dict[str, float], course: Course) -> Iterator[str]:
    """The moment can hold long after the axial load has used all of it."""
    drift = course.reached[course.leans.argmax()]
    if course.leans.any() and _LEAST_DRIFT < drift < drifts.get("strength_loss", float("inf")):
        yield (
            f"At a drift of {100 * drift:.2g} %, the axial load alone takes all of the moment. A"
            " column that nothing holds back topples from there, before it has lost its strength."
        )
