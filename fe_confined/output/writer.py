"""Everything that a run leaves in its folder."""

from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

from fe_confined.output import paraview, tables
from fe_confined.output.folder import Folder
from fe_confined.output.studio import PICTURES, Studio
from fe_confined.results import Result

_NAMES = r"summary\.json|history\.csv|column\.pvd|column_\d{4,}\.vtu|" + "|".join(PICTURES)


class Writer:
    """Writes each step as it comes, so that even a killed run leaves a series that opens."""

    def __init__(self, path: Path, studio: Studio | None) -> None:
        self._folder, self._studio, self._written = Folder(path, _NAMES), studio, 0

    def add_steps(self, result: Result) -> None:
        self._folder.clear()
        for frame in result.frames[self._written :]:
            write = partial(paraview.write_step, result.grid, frame)
            self._folder.write(paraview.step_name(self._written + 1), write)
            self._written += 1
        self._folder.write("column.pvd", paraview.index_text(result.steps))
        self._folder.write("history.csv", tables.csv_text(result.history or {"load_N": []}))
        self._folder.write("summary.json", tables.summary_text(result))

    def add_pictures(self, result: Result) -> None:
        """Add the pictures. One that fails adds to the result's warnings."""
        if self._studio and result.steps:
            peak = result.frames[int(result.history["load_N"].argmax())]
            pictures, problem = self._studio.draw(replace(result, frames=[peak]))
            for name, content in pictures.items():
                self._folder.write(name, content)
            if problem:
                result.warnings.append(problem)
                self.add_steps(result)


def save(result: Result, path: Path, pictures: bool) -> None:
    with closing(Studio()) if pictures else nullcontext() as studio:
        writer = Writer(path, studio)
        writer.add_steps(result)
        writer.add_pictures(result)
