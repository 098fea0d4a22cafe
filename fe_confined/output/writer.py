"""Everything that a run leaves in its folder."""

import re
import time
from collections.abc import Iterable
from contextlib import closing, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fe_confined.output import checkpoints, paraview, tables
from fe_confined.output.claims import claimed
from fe_confined.output.folder import Folder
from fe_confined.output.report import report_text
from fe_confined.output.snapshot import crack_views, film_of, snapshot_of
from fe_confined.output.studio import PICTURES, Studio
from fe_confined.output.vtu import VtuMesh
from fe_confined.results.checkpoint import Checkpoint
from fe_confined.results.description import Description
from fe_confined.results.record import Record

_FILES = r"summary\.json|report\.html|history\.csv|column\.pvd|column_\d{4,}\.vtu"
_SECONDS_BETWEEN_CHECKPOINTS = 10
_KEPT_PICTURES = ("section.png",)  # of a section, which stores no fields to draw it from


class Writer:
    """Writes each step as it comes, so that even a killed run leaves a series that opens."""

    def __init__(self, path: Path, studio: Studio | None, table_names: Iterable[str]) -> None:
        csv_files = (re.escape(f"{x}.csv") for x in table_names)
        names = "|".join([_FILES, re.escape(checkpoints.NAME), *PICTURES, *csv_files])
        self._folder, self._studio, self._written = Folder(path, names), studio, 0
        self._mesh: VtuMesh | None = None
        self._fingerprint: str | None = None
        self._next_checkpoint = 0.0

    def resume(self, fingerprint: str) -> Checkpoint | None:
        """Save checkpoints under this fingerprint. Gives the one that an earlier run left."""
        self._fingerprint, path = fingerprint, self._folder.path
        found = checkpoints.read(path, fingerprint) if (path / checkpoints.NAME).exists() else None
        if found:
            self._folder.keep({checkpoints.NAME, *map(paraview.step_name, found.frame_steps)})
            self._written = len(found.frames)
        return found

    def add_steps(self, result: Record) -> None:
        # What can fail comes first, since the first write removes the files of an earlier run.
        columns = {"history": result.history or {"load_N": np.empty(0)}} | result.tables
        texts = {f"{name}.csv": tables.csv_text(table) for name, table in columns.items()}
        texts["summary.json"] = tables.summary_text(result)
        if _has_series(result):
            self._mesh = self._mesh or paraview.mesh_of(result.grid)
            for i in range(self._written, len(result.frames)):
                content = paraview.step_file(self._mesh, result.frames[i])
                self._folder.write(paraview.step_name(result.frame_steps[i]), content)
                self._written += 1
            self._folder.write("column.pvd", paraview.index_text(result.frame_steps))
        for name, text in texts.items():
            self._folder.write(name, text)
        self._update_checkpoint(result)

    def _update_checkpoint(self, result: Record) -> None:
        is_due = time.monotonic() >= self._next_checkpoint or result.stop_reason == "interrupted"
        if result.checkpoint and self._fingerprint and is_due:
            write = partial(checkpoints.write, result.checkpoint, self._fingerprint)
            self._folder.write(checkpoints.NAME, write)
            self._next_checkpoint = time.monotonic() + _SECONDS_BETWEEN_CHECKPOINTS

    def finish(self, result: Record, description: Description | None) -> None:
        """Add the pictures and the report. Whatever fails adds to the result's warnings."""
        pictures: dict[str, bytes] = {}
        if self._studio and result.steps:
            pictures, problem = self._studio.draw(_subjects(result, description))
            if problem:
                result.warnings.append(problem)
                self.add_steps(result)
        pictures |= {name: x for name, x in result.kept_files.items() if name in _KEPT_PICTURES}
        for name, content in pictures.items():
            self._folder.write(name, content)
        self._folder.write("report.html", report_text(result, description, pictures))
        if checkpoints.NAME in result.kept_files:
            self._folder.write(checkpoints.NAME, result.kept_files[checkpoints.NAME])
        elif not result.checkpoint:  # only now, since a kill may come while the pictures are drawn
            self._folder.remove(checkpoints.NAME)
        result.warnings += self._folder.warnings


def _subjects(result: Record, description: Description | None) -> dict[str, Any]:
    """What each picture shows, by the name of its file."""
    subjects: dict[str, Any] = {"load_curve.png": result.chart()}
    if not result.make_fields:
        return subjects
    view = snapshot_of(result, description.drawing if description else None)
    has_cracks = "crack_width" in view.frame.cells
    if has_cracks and view.grid.layers:
        subjects |= {"cracks.png": crack_views(result, view), "cracks.gif": film_of(result, view)}
    wanted = {
        "section.png": view.grid.names[0],
        "confinement.png": view.grid.layers
        and not has_cracks
        and view.frame.cells.keys() >= {"tie_stress", "confining_pressure"},
        "stress_3d.png": _has_series(result),  # last, as it can crash the studio
    }
    return subjects | {name: view for name, is_wanted in wanted.items() if is_wanted}


def _has_series(result: Record) -> bool:
    return bool(result.make_fields and result.inputs["analysis"]["model"] != "section")


def files_to_keep(path: Path) -> dict[str, bytes]:
    """Those of a stored run that its result could not write again."""
    names = [checkpoints.NAME, *(() if (path / "column.pvd").exists() else _KEPT_PICTURES)]
    return {name: (path / name).read_bytes() for name in names if (path / name).is_file()}


def save(result: Record, path: Path, pictures: bool, table_names: Iterable[str]) -> None:
    description = result.describe() if result.describe else None  # it may need a file that is gone
    with claimed(path), closing(Studio()) if pictures else nullcontext() as studio:
        writer = Writer(path, studio, {*table_names, *result.tables})
        writer.add_steps(result)
        writer.finish(result, description)
