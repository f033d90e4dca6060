"""The lab course: each chapter at small size on simulated data, with and without solutions."""

import copy
import re
from pathlib import Path
from typing import Any

import nbformat

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.errors import UsageError
from thesis_lib.running.notebooks import Notebook, all_notebooks

BLANK = "# Your answer goes here. The next cell checks it."


def lecturers_copy(notebook: Notebook) -> Any:
    """The whole notebook, set to run in a lab, and paired with no source."""
    lab = notebook.read()
    lab.metadata.pop("jupytext", None)
    for number, cell in enumerate(lab.cells, start=1):
        cell.id = f"cell-{number}"
        if "parameters" in cell.metadata.get("tags", []):
            for name, value in (("dataset", SIMULATED), ("size", "small")):
                assignment = rf'^({name}: Literal\[[^\]]*\] = \(?\s*)"\w+"'
                cell.source = re.sub(assignment, rf'\1"{value}"', cell.source, flags=re.M)
    return lab


def students_copy(lecturers: Any) -> Any:
    """The same with blanks for solutions. A check that fails does not stop "Run All"."""
    lab = copy.deepcopy(lecturers)
    for cell in lab.cells:
        tags = cell.metadata.get("tags", [])
        if "solution" in tags:
            cell.source, cell.metadata.tags = BLANK, ["answer"]
        if "check" in tags:
            tags.append("raises-exception")
    return lab


def write_course(folder: Path) -> None:
    """Write ``students/`` and ``lecturer/``. A lab that somebody has worked in is kept."""
    labs = {}
    for notebook in all_notebooks():
        lab = lecturers_copy(notebook)
        labs[folder / "lecturer" / notebook.paired.name] = nbformat.writes(lab)
        labs[folder / "students" / notebook.paired.name] = nbformat.writes(students_copy(lab))
    for path, text in labs.items():
        if path.exists() and path.read_text(encoding="utf-8") != text:
            raise UsageError(
                f"{path} differs from the new copy, and may hold somebody's work. "
                f"Move or delete {folder}, or choose another folder with --out."
            )
    for path, text in labs.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
