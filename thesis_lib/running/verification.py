"""Checking the committed notebooks and tables against a fresh run."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.errors import NotebookFailed, UsageError
from thesis_lib.reporting.overview import FOLDER
from thesis_lib.running.batch import run_jobs
from thesis_lib.running.claims.checking import follows_from_values, wrong_values
from thesis_lib.running.differences import compare_outputs
from thesis_lib.running.execution import execute
from thesis_lib.running.jobs import Job
from thesis_lib.running.kernel import kernel_environment
from thesis_lib.running.notebooks import Notebook, read_notebook


def verify_all(notebooks: Sequence[Notebook], committed: Path, n_cores: int) -> bool:
    """Check each committed run whose data is at hand, and name the others."""
    if find_spec("nbval") is None:
        raise UsageError("Verifying needs nbval. Run `make verify` in a checkout.")
    import matplotlib.font_manager  # noqa: F401  (its first import warns, and would in a cell)

    jobs = []
    for notebook in notebooks:
        for dataset in notebook.datasets:
            job = Job(notebook, {"dataset": dataset}, committed)
            is_result = dataset != SIMULATED or notebook.always_simulated
            if job.overrides and not (is_result and job.folder.is_dir()):
                continue
            if job.data_is_at_hand():
                jobs.append(job)
            else:
                print(f"skipped  {job}: the data is not at hand")
    failed = run_jobs(jobs, verify, n_cores)
    print(f"verify: {len(jobs) - len(failed)} passed, {len(failed)} failed")
    is_sound = not (committed / FOLDER).is_dir() or follows_from_values(committed / FOLDER)
    return is_sound and not failed


def verify(job: Job, n_workers: int = 1) -> list[str]:
    """Run the job afresh, through nbval if the paired notebook shows it, and compare tables."""
    with tempfile.TemporaryDirectory() as scratch:
        fresh = replace(job, out=Path(scratch))
        if job.overrides or job.notebook.paper:
            execute(fresh, n_workers)
        else:
            check_with_nbval(job.notebook, fresh.folder, n_workers)
        differences = compare_outputs(job.folder, fresh.folder)
        if job.notebook.is_ours:
            differences += wrong_values(job.out / FOLDER, fresh.folder)
        if differences:
            remedy = (
                "`make all`"
                if job.notebook.is_ours
                else "run `thesis-lib all` again, with this run's --dataset and --subjects"
            )
            raise NotebookFailed(f"{job}: {'; '.join(differences)}. If that is right, {remedy}.")
    return []


def check_pair(notebook: Notebook) -> None:
    """nbval passes a notebook that never ran, and knows nothing of the source beside it."""
    cells = read_notebook(notebook.paired).cells
    if [cell.source for cell in cells] != [cell.source for cell in notebook.read().cells]:
        raise NotebookFailed(f"{notebook.paired.name} differs from its source. Run `make all`.")
    if any(cell.cell_type == "code" and cell.execution_count is None for cell in cells):
        raise NotebookFailed(f"{notebook.paired.name} has cells that never ran. Run `make all`.")


def check_with_nbval(notebook: Notebook, output: Path, n_workers: int = 1) -> None:
    """Fail unless every cell gives its stored text again."""
    check_pair(notebook)
    output.mkdir(parents=True, exist_ok=True)
    options = ["--nbval", "--nbval-current-env", "--nbval-kernel-startup-timeout=300", "-qx"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, "-p", "no:cacheprovider", notebook.paired],
        env=os.environ | kernel_environment(output, n_workers) | {"PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise NotebookFailed(f"nbval rejects {notebook.paired.name}:\n{done.stdout[-4000:]}")
