"""Bricks hold the driven nodes in place while the axial load goes on."""

from collections.abc import Iterator

from fe_confined.results.record import Record

_SMALL_HOLD = 0.03  # of the peak load


def of_holding(result: Record) -> Iterator[str]:
    at_rest = result.details["holding_load_N"]
    if abs(at_rest) > _SMALL_HOLD * result.peak_load_N:
        yield (
            "The axial load bends this specimen, and bricks hold its top in place. So their curve"
            f" starts at {result.units.load_text(at_rest)}, and not at zero. The peak load includes"
            " that force."
        )
