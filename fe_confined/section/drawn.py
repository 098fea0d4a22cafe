"""The cells on which the fields of a section or a beam are shown."""

from contextlib import suppress

import numpy as np

from fe_confined.errors import InputError
from fe_confined.section.base import Section
from fe_confined.section.cells import Cells
from fe_confined.section.polygon import Outlined
from fe_confined.section.short_forms import Octagon, Ring

_WITHIN = 0.02  # of a cell's size
_MOST_PER_FIBRE = 6


def drawn_cells(section: Section, size: float) -> Cells:
    """They follow the outline and hold one material each, which the grid of fibres does not."""
    with suppress(InputError):  # a very sharp corner has no such cells
        cells = _fitted(section, size)
        is_few = len(cells.quads) <= _MOST_PER_FIBRE * len(section.fibres(size).areas)
        if is_few or not section.is_plain:  # the grid would lose thin steel
            return cells
    return _of_the_fibres(section, size)


def _fitted(section: Section, size: float) -> Cells:
    if not section.is_plain:
        return section.zone_cells(size * section.coarsening(size))
    if isinstance(section, Ring | Octagon):
        return section.ring_cells(size, section.core_inset)
    if isinstance(section, Outlined):
        return section.cells(size, section.core_inset, _WITHIN * size)
    return section.cells(size, section.core_inset)


def _of_the_fibres(section: Section, size: float) -> Cells:
    """The cells of their grid that are half full, each with the material that fills most of it."""
    fibres = section.fibres(size)
    filled = np.zeros((len(fibres.quads), fibres.region.max() + 1))
    filled[fibres.cell, fibres.region] = fibres.areas
    kept = filled.sum(axis=1) >= filled.sum(axis=1).max() / 2
    no_lines = np.empty(0), np.empty(0)
    return Cells(fibres.points, fibres.quads, filled.argmax(axis=1), no_lines).only(kept)
