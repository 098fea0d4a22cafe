"""A member's fields, found by taking the centre of each cell through its steps again."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fe_confined.arrays import Floats, Integers
from fe_confined.fibres.span import Span
from fe_confined.materials.concrete.any_concrete import AnyConcrete
from fe_confined.materials.law import Law
from fe_confined.materials.steel.base import Steel
from fe_confined.materials.steel.prestrained import flow_at_yield
from fe_confined.results.fields import Fields, Grid
from fe_confined.results.frames import FLOW_AT_YIELD, blank_cells, finished_frame, grid_of
from fe_confined.section.cells import stacked
from fe_confined.section.composite import Composite
from fe_confined.section.drawn import drawn_cells


class _Points:
    """Some points of one law at some stations, and the cell of each."""

    def __init__(self, law: Law, centres: Floats, cells: Integers, stations: range) -> None:
        self.law, self._arms = law, np.insert(centres, 0, 1.0, axis=1).T
        self._stations, self._cells = stations, cells[stations].ravel()
        self._state, self._yield_flow = law.initial_state(len(self._cells)), flow_at_yield(law)

    def advance(self, deformation: Floats, strength: Floats) -> None:
        self._strain, strength = (
            -(deformation @ self._arms)[self._stations],
            strength[self._stations],
        )
        stress, _, self._state = self.law.update(
            (self._strain / strength[:, None]).ravel(), self._state
        )
        self._stress = stress.reshape(self._strain.shape) * strength[:, None]

    def add_to(self, cells: dict[str, Any], are_bars: bool) -> None:
        state, law = dict(zip(self.law.state_names, self._state.T, strict=True)), self.law
        parts = [(cells["strain"][:, 2], self._strain), (cells["stress"][:, 2], self._stress)]
        if are_bars or isinstance(law, Steel):
            parts.append((cells["plastic_strain"], state["residual_strain"]))
            cells[FLOW_AT_YIELD][self._cells] = self._yield_flow
            cells["is_steel"][self._cells] = 1
        elif isinstance(law, AnyConcrete):
            parts += [(cells[name], values) for name, values in law.history_fields(state).items()]
        for field, values in parts:
            field[self._cells] = values.ravel()


@dataclass(frozen=True)
class MemberFields:
    """Makes the fields when called."""

    sections: list[tuple[range, Composite]]  # each with its stations
    span: Span | None
    strength: Floats
    deformations: Floats  # (row, station, 3), along the member's whole path
    shear_slopes: Floats  # (row, 2)
    steps: list[int]  # of the history, from 1
    rows: list[int]  # of those steps
    load_point: tuple[float, float] | None
    names: tuple[str, str]

    def __call__(self) -> Fields:
        composite = self.sections[0][1]
        drawn = drawn_cells(composite.section, composite.fibre_size)
        span = self.span or Span(np.array([0.0, composite.fibre_size]), np.zeros(1))
        nodes, bricks = stacked(drawn.points, drawn.quads, span.edges)
        grid = replace(grid_of(nodes, bricks, composite.bars, self.load_point), names=self.names)
        layers, centres = span.layers[:, None], drawn.points[drawn.quads].mean(axis=1)
        concretes = [
            _Points(law, centres[own], own + len(centres) * layers, stations)
            for stations, section in self.sections
            for i, law in enumerate(section.laws)
            if len(own := np.flatnonzero(drawn.region == i))
        ]
        bars = [
            _Points(
                bar.law,
                composite.bar_centres[i : i + 1],
                len(bricks) + i * grid.layers + layers,
                stations,
            )
            for stations, section in self.sections
            for i, bar in enumerate(section.bars)
        ]
        frames = []
        for i, deformation in enumerate(self.deformations[: max(self.rows, default=-1) + 1]):
            for points in concretes + bars:
                points.advance(deformation, self.strength)
            if i in self.rows:
                cells = blank_cells(len(bricks) + len(grid.bar_segments))
                for points in concretes + bars:
                    points.add_to(cells, points in bars)
                moved = _displacement(grid, span, deformation, self.shear_slopes[i])
                frames.append(finished_frame(moved, cells, len(bricks)))
        return Fields(grid, frames, self.steps)


def _displacement(grid: Grid, span: Span, deformation: Floats, shear_slope: Floats) -> Floats:
    height = grid.points[:, 2]
    sideways = span.deflections(height) @ deformation[:, 1:] + np.outer(height, shear_slope)
    turned = span.rotations(height) @ deformation
    shortening = span.lengths_below(height) @ deformation[:, 0]
    return np.column_stack(
        [sideways, -shortening - (turned[:, 1:] * grid.points[:, :2]).sum(axis=1)]
    )
