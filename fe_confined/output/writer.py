"""Everything that a run leaves in its folder."""

from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from fe_confined.output import paraview, tables
from fe_confined.output.folder import Folder
from fe_confined.output.studio import PICTURES, Studio
from fe_confined.results import Fields, Result

_TABLES = "history", "half_cycles", "envelope", "utilisation"
_NAMES = "|".join(
    [r"summary\.json|column\.pvd|column_\d{4,}\.vtu", *(rf"{x}\.csv" for x in _TABLES), *PICTURES]
)


class Writer:
    """Writes each step as it comes, so that even a killed run leaves a series that opens."""

    def __init__(self, path: Path, studio: Studio | None) -> None:
        self._folder, self._studio, self._written = Folder(path, _NAMES), studio, 0

    def add_steps(self, result: Result) -> None:
        self._folder.clear()
        if _has_series(result):
            for step, frame in list(zip(result.frame_steps, result.frames, strict=True))[
                self._written :
            ]:
                write = partial(paraview.write_step, result.grid, frame)
                self._folder.write(paraview.step_name(step), write)
                self._written += 1
            self._folder.write("column.pvd", paraview.index_text(result.frame_steps))
        for name, table in (
            {"history": result.history or {"load_N": np.empty(0)}} | result.tables
        ).items():
            self._folder.write(f"{name}.csv", tables.csv_text(table))
        self._folder.write("summary.json", tables.summary_text(result))

    def add_pictures(self, result: Result) -> None:
        """Add the pictures. One that fails adds to the result's warnings."""
        if not (self._studio and result.steps):
            return
        names, fields = list(PICTURES[:1]), None
        if result.make_fields:
            peak = result.frames[result.frame_steps.index(result.peak_step)]
            names = list(PICTURES[: 3 if _has_series(result) else 2])
            fields = Fields(result.grid, [peak], [result.peak_step])
        pictures, problem = self._studio.draw(replace(result, make_fields=fields), names)
        for name, content in pictures.items():
            self._folder.write(name, content)
        if problem:
            result.warnings.append(problem)
            self.add_steps(result)


def _has_series(result: Result) -> bool:
    return bool(result.inputs["analysis"]["model"] != "section")


def save(result: Result, path: Path, pictures: bool) -> None:
    with closing(Studio()) if pictures else nullcontext() as studio:
        writer = Writer(path, studio)
        writer.add_steps(result)
        writer.add_pictures(result)
