"""Bricks hold the driven nodes in place while the axial load goes on."""

from collections.abc import Iterator

from fe_confined.results.record import Record

_SMALL_HOLD = 0.03  # of the peak load


def of_holding(result: Record) -> Iterator[str]:
    at_rest = result.details["holding_load_N"]
    if abs(at_rest) > max(_SMALL_HOLD * result.peak_load_N, 1.0):
        yield (
            "This specimen would bend before it is pushed, but bricks hold it in place. So their"
            f" curve starts at {result.units.load_text(at_rest)}, and not at zero. The peak load"
            " includes that force."
        )
