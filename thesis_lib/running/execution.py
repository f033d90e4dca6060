"""Running one job through papermill, and putting its outputs in place once it has succeeded."""

import json
import logging
import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError

from thesis_lib import ownership
from thesis_lib.data.manifest import is_group, label_of
from thesis_lib.errors import NotebookFailed
from thesis_lib.running.jobs import Job
from thesis_lib.running.kernel import kernel_environment, manager_class
from thesis_lib.running.notebooks import read_notebook, write_notebook
from thesis_lib.running.run_record import EXECUTED, FINGERPRINT, unchanged_outputs, write_record
from thesis_lib.running.skipping import Skipper

# Cells that show run times carry nbval's tag for outputs that are not compared.
_VARYING = "nbval-ignore-output"
_AUTOMATIC = {
    *("thesis_lib", "jupytext", "kernelspec", "language_info", "widgets"),
    *("execution", "trusted", "collapsed", "scrolled", "lines_to_next_cell"),
}
_WIDGET = "application/vnd.jupyter.widget-view+json"


def execute(job: Job, n_workers: int = 1) -> list[str]:
    """Run the job. Returns what the user should know, such as the cells' warnings."""
    inputs_digest, record = job.inputs_digest(), job.record()
    paired = job.notebook.paired

    def earlier(update: ownership.Update) -> ownership.Ours:
        ours = unchanged_outputs(job.folder)
        if update.elsewhere and (
            ownership.is_sealed(paired) or _written(read_notebook(paired)) == _written(notebook)
        ):
            ours.proven.add(paired)
        return ours

    with ownership.updating(job.folder, earlier=earlier, beside=True) as update:
        notebook, notes = _run(job, staging := update.staging, n_workers)
        if not (staging / "scores.csv").is_file():
            raise NotebookFailed(f"{job} saved nothing. End the notebook with `results.save()`.")
        write_record(record, staging)
        write_notebook(notebook, staging / EXECUTED)
        if job.writes_paired_notebook and not _shows_the_same(paired, notebook):
            write_notebook(notebook, staging / paired.name)
            update.elsewhere[paired] = staging / paired.name
    (job.folder / FINGERPRINT).write_bytes(job.fingerprint(inputs_digest).encode())
    return notes + update.notes


def _run(job: Job, staging: Path, n_workers: int) -> tuple[Any, list[str]]:
    # papermill cannot parse every annotation, and would warn of parameters that were checked.
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    source = job.notebook.read()
    bar = {"desc": str(job), "leave": False} if sys.stderr.isatty() else False
    paper, parameters = job.notebook.paper, job.overrides
    is_unforeseen = paper is not None and job.dataset not in job.notebook.datasets
    skipper = Skipper() if is_group(job.dataset) or is_unforeseen else None
    if paper and is_group(job.dataset) and (people := Path(job.dataset).expanduser()).is_dir():
        where = str(people.resolve())
        with suppress(ValueError):  # on another drive. Else the book need not show the whole path.
            where = os.curdir + os.sep + os.path.relpath(where, paper)
        parameters = parameters | {"dataset": where}
    environment = kernel_environment(staging, n_workers)
    environment["THESIS_READING"] = json.dumps(job.reading)
    try:
        executed = papermill.execute_notebook(
            nbformat.from_dict(source),
            None,
            parameters=parameters,
            kernel_name="python3",
            language="python",
            progress_bar=bar,
            start_timeout=300,
            kernel_manager_class=manager_class(environment, paper),
            store_widget_state=False,
            record_timing=False,
            **(skipper.hooks() if skipper else {}),
        )
    except papermill.PapermillExecutionError as error:
        injected = bool(parameters)
        first_line = error.source.strip().splitlines()[0]
        raise NotebookFailed(
            f"{job} failed in cell {error.cell_index + 1 - injected}, which starts `{first_line}`:"
            f"\n{error.ename}: {error.evalue}\n{_where(error.traceback)}"
        ) from None
    except DeadKernelError:
        raise NotebookFailed(
            f"{job} lost its kernel, perhaps for lack of memory. Try --jobs 1, or fewer subjects."
        ) from None
    if not skipper or not skipper.reasons:
        return _tidied(executed, source.metadata, paired=job.writes_paired_notebook)
    skipper.explain(executed)
    _add_untested_claims(job, staging)
    notebook, notes = _tidied(executed, source.metadata, paired=False)
    return notebook, [*notes, *(f"A part was left out. {why}" for why in skipper.reasons)]


def _add_untested_claims(job: Job, staging: Path) -> None:
    from thesis_lib.reporting.claims import CLAIMS, claims_table, every_claim, read_claims
    from thesis_lib.reporting.csv_files import write_csv
    from thesis_lib.reporting.findings import row_of
    from thesis_lib.reporting.theses import read_thesis
    from thesis_lib.reporting.verdicts import Verdict

    paper = read_thesis(job.notebook.paper) if job.notebook.paper else None
    rows = read_claims(staging).to_dict("records")
    needs = "the classes, electrodes and runs that the chapter names where it leaves a part out"
    rows += [
        row_of(Verdict(claim, label_of(job.dataset), None), needs="" if paper else needs)
        for claim in every_claim(paper).values()
        if claim.notebook == job.notebook.name and all(row["claim"] != claim.claim for row in rows)
    ]
    if rows:
        write_csv(claims_table(rows), staging / CLAIMS)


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


def _written(notebook: Any) -> list[Any]:
    """What a person writes in a notebook, as opposed to what running or saving it adds."""

    def own(metadata: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in metadata.items() if value and key not in _AUTOMATIC}

    cells = [
        (cell.cell_type, cell.source, own(cell.metadata), cell.get("attachments") or {})
        for cell in notebook.cells
    ]
    return [own(notebook.metadata), *cells]


def _shows_the_same(paired: Path, notebook: Any) -> bool:
    return ownership.is_sealed(paired) and _steady(read_notebook(paired)) == _steady(notebook)


def _steady(notebook: Any) -> list[Any]:
    cells = notebook.cells
    return [{**c, "outputs": []} if _VARYING in c.metadata.get("tags", []) else c for c in cells]
