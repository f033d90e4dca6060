"""The lab course: each chapter's lesson with and without solutions, and the lecturer's page."""

import hashlib
from functools import partial
from pathlib import Path

from thesis_lib import ownership
from thesis_lib.course.labs import lecturers_copy, students_copy
from thesis_lib.course.lecturers_guide import lecturers_page, notes_for
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.errors import UsageError
from thesis_lib.running.notebooks import all_notebooks, write_notebook


def write_course(folder: Path, dataset: str = SIMULATED) -> dict[str, str]:
    """Write ``students/`` and ``lecturer/``. A lab that somebody has worked in is kept.

    The labs that suit ``dataset`` run on it, and the others on simulated data. Returns each
    lab's data set.
    """
    notebooks = all_notebooks()
    suited = {one.name: [SIMULATED, *notes_for(one.name).datasets] for one in notebooks}
    if dataset not in (known := sorted({name for names in suited.values() for name in names})):
        raise UsageError(f"No lab runs on {dataset!r}. Choose from {', '.join(known)}.")
    data = {lab: dataset if dataset in names else SIMULATED for lab, names in suited.items()}
    ownership.check_destination(folder, [])
    with ownership.updating(folder, earlier=partial(_handed_out, folder)) as update:
        staging = update.staging
        for notebook in notebooks:
            lab = lecturers_copy(notebook, data[notebook.name])
            for reader, version in (("lecturer", lab), ("students", students_copy(lab))):
                (staging / reader).mkdir(exist_ok=True)
                write_notebook(version, staging / reader / notebook.paired.name)
        page = f"{lecturers_page(notebooks, data)}\n<!-- {ownership.BLANK_SEAL} -->\n"
        ownership.write_sealed(staging / "lecturer" / "README.md", page)
    return data


def _handed_out(folder: Path, update: ownership.Update) -> ownership.Ours:
    labs = [folder / name for name in ownership.files_below(update.staging)]
    for path in labs:
        if path.exists() and not _is_untouched(path):
            raise UsageError(
                f"{path} differs from the copy that was handed out, and may hold somebody's "
                f"work. Move it out of {folder}, or choose another folder with --out."
            )
    return ownership.Ours(set(labs))


def _is_untouched(lab: Path) -> bool:
    # The first release put no seal in its labs, so their digests are listed.
    listed = Path(__file__).with_name("first_labs.txt").read_text(encoding="utf-8").split()
    content = ownership.read_if_there(lab).replace(b"\r\n", b"\n")
    return ownership.is_sealed(lab) or hashlib.sha256(content).hexdigest() in listed
