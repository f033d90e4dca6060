"""The lab course: each chapter at small size on simulated data, with and without solutions."""

import copy
import hashlib
import re
from pathlib import Path
from typing import Any

from thesis_lib import ownership
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.errors import UsageError
from thesis_lib.running.notebooks import Notebook, all_notebooks, write_notebook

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
    ownership.check_destination(folder, [])
    with ownership.staging_in(folder) as staging:
        for notebook in all_notebooks():
            lab = lecturers_copy(notebook)
            for reader, version in (("lecturer", lab), ("students", students_copy(lab))):
                (staging / reader).mkdir(exist_ok=True)
                write_notebook(version, staging / reader / notebook.paired.name)
        staged = ownership.staged_for(folder, staging)
        for path in staged:
            if path.exists() and not _is_untouched(path):
                raise UsageError(
                    f"{path} differs from the copy that was handed out, and may hold somebody's "
                    f"work. Move it out of {folder}, or choose another folder with --out."
                )
        ownership.put_in_place(staged, ownership.Ours(set(staged)))


def _is_untouched(lab: Path) -> bool:
    # The first release put no seal in its labs, so their digests are listed.
    listed = Path(__file__).with_name("first_labs.txt").read_text(encoding="utf-8").split()
    content = ownership.read_if_there(lab).replace(b"\r\n", b"\n")
    return ownership.is_sealed(lab) or hashlib.sha256(content).hexdigest() in listed
