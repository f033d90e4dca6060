"""Running one job through papermill, and putting its outputs in place once it has succeeded."""

import json
import logging
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError

from thesis_lib.errors import NotebookFailed
from thesis_lib.running.jobs import EXECUTED, FINGERPRINT, Job, recorded_outputs
from thesis_lib.running.kernel import kernel_environment, manager_class

# Cells that show run times carry nbval's tag for outputs that are not compared.
_VARYING = "nbval-ignore-output"
_WIDGET = "application/vnd.jupyter.widget-view+json"


def execute(job: Job, n_workers: int = 1) -> list[str]:
    """Run the job. Returns what the user should know, such as the cells' warnings."""
    inputs_digest, record = job.inputs_digest(), job.record()
    job.folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=job.folder.parent, prefix=".partial-") as scratch:
        staging = Path(scratch).resolve()
        notebook, notes = _run(job, staging, n_workers)
        if not (staging / "scores.csv").is_file():
            raise NotebookFailed(f"{job} saved nothing. End the notebook with `results.save()`.")
        record["outputs"] = sorted(path.name for path in staging.iterdir())
        text = json.dumps(record, indent=2, ensure_ascii=False) + "\n"
        (staging / "run.json").write_text(text, encoding="utf-8", newline="\n")
        _write(notebook, staging / EXECUTED)

        job.folder.mkdir(exist_ok=True)
        for name in set(recorded_outputs(job.folder)) - set(record["outputs"]):
            (job.folder / name).unlink(missing_ok=True)
        for path in list(staging.iterdir()):
            path.replace(job.folder / path.name)
        if job.writes_paired_notebook:
            notes += _replace_paired(job, notebook, staging)
    (job.folder / FINGERPRINT).write_text(job.fingerprint(inputs_digest))
    return notes


def _run(job: Job, staging: Path, n_workers: int) -> tuple[Any, list[str]]:
    # papermill cannot parse every annotation, and would warn of parameters that were checked.
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    source = job.notebook.read()
    bar = {"desc": str(job), "leave": False} if sys.stderr.isatty() else False
    try:
        executed = papermill.execute_notebook(
            nbformat.from_dict(source),
            None,
            parameters=job.overrides,
            kernel_name="python3",
            language="python",
            progress_bar=bar,
            start_timeout=300,
            kernel_manager_class=manager_class(kernel_environment(staging, n_workers)),
            store_widget_state=False,
            record_timing=False,
        )
    except papermill.PapermillExecutionError as error:
        injected = bool(job.overrides)
        first_line = error.source.strip().splitlines()[0]
        raise NotebookFailed(
            f"{job} failed in cell {error.cell_index + 1 - injected}, which starts `{first_line}`:"
            f"\n{error.ename}: {error.evalue}\n{_where(error.traceback)}"
        ) from None
    except DeadKernelError:
        raise NotebookFailed(
            f"{job} lost its kernel, perhaps for lack of memory. Try --jobs 1, or fewer subjects."
        ) from None
    return _tidied(executed, source.metadata, paired=job.writes_paired_notebook)


def _where(traceback: list[str]) -> str:
    """The line of the cell at which IPython's traceback starts, and the one at which it ends."""
    plain = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(traceback))
    lines = re.findall(r"^(?:-+> .*|File .*|Cell In.*)$", plain, re.M)
    return "\n".join(lines[:2] + lines[2:][-2:])


def _tidied(notebook: Any, metadata: Any, paired: bool) -> tuple[Any, list[str]]:
    """The notebook without what differs from run to run, and the warnings taken out of it."""
    notebook.metadata = nbformat.from_dict(metadata)
    notebook.metadata.get("jupytext", {}).pop("text_representation", None)
    if not paired:
        notebook.metadata.pop("jupytext", None)
    warnings = []
    for number, cell in enumerate(notebook.cells, start=1):
        cell.id = f"cell-{number}"
        cell.metadata.pop("papermill", None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        if cell.cell_type != "code":
            continue
        kept: list[Any] = []
        for output in cell.outputs:
            output.get("data", {}).pop(_WIDGET, None)
            if output.get("name") == "stderr":
                warnings.append(f"cell {number} warned: {output.text.strip()}")
            elif output.get("name") == "stdout" and kept and kept[-1].get("name") == "stdout":
                kept[-1].text += output.text
            else:
                kept.append(output)
        cell.outputs = kept
    return notebook, warnings


def _write(notebook: Any, path: Path) -> None:
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def _replace_paired(job: Job, notebook: Any, staging: Path) -> list[str]:
    paired, notes = job.notebook.paired, []
    if paired.exists():
        try:
            old = nbformat.read(paired, as_version=4).cells
        except (ValueError, nbformat.ValidationError):
            old = []
        if _steady(old) == _steady(notebook.cells):
            return []
        is_newer = paired.stat().st_mtime > job.notebook.source.stat().st_mtime
        if is_newer and [cell.source for cell in old] != [cell.source for cell in notebook.cells]:
            kept = paired.with_suffix(f".edited-{paired.stat().st_mtime:.0f}.ipynb")
            paired.replace(kept)
            notes.append(f"{paired.name} had edits that its .py lacks; they are in {kept.name}.")
    _write(notebook, staging / paired.name)
    (staging / paired.name).replace(paired)
    return notes


def _steady(cells: list[Any]) -> list[Any]:
    return [{**c, "outputs": []} if _VARYING in c.metadata.get("tags", []) else c for c in cells]
