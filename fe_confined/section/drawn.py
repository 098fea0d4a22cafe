"""The cells on which the fields of a section or a beam are shown."""

from contextlib import suppress

import numpy as np

from fe_confined.errors import InputError
from fe_confined.section.base import Section
from fe_confined.section.cells import Cells
from fe_confined.section.short_forms import Octagon, Ring


def drawn_cells(section: Section, size: float) -> Cells:
    """They follow the outline and hold one material each, which the grid of fibres does not."""
    if section.is_plain and isinstance(section, Ring | Octagon):
        return section.ring_cells(size, section.core_inset)
    with suppress(InputError):  # a very sharp corner has no such cells
        coarser = size * section.coarsening(size)
        if section.is_plain:
            return section.cells(coarser, section.core_inset)
        return section.zone_cells(coarser)
    return _of_the_fibres(section, size)


def _of_the_fibres(section: Section, size: float) -> Cells:
    """Each cell of their grid has the material that fills most of it."""
    fibres = section.fibres(size)
    filled = np.zeros((len(fibres.quads), fibres.region.max() + 1))
    filled[fibres.cell, fibres.region] = fibres.areas
    return Cells(fibres.points, fibres.quads, filled.argmax(axis=1), (np.empty(0), np.empty(0)))
