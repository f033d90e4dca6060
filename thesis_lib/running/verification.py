"""Checking the committed notebooks and tables against a fresh run."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.errors import NotebookFailed, UsageError
from thesis_lib.running.batch import run_jobs
from thesis_lib.running.execution import execute
from thesis_lib.running.jobs import Job
from thesis_lib.running.kernel import kernel_environment
from thesis_lib.running.notebooks import Notebook, read_notebook
from thesis_lib.running.run_record import recorded_outputs

# Another processor may round the last of the six stored digits the other way.
_RELATIVE_TOLERANCE = 1e-4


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
    return not failed


def verify(job: Job, n_workers: int = 1) -> list[str]:
    """Run the job afresh, through nbval if the paired notebook shows it, and compare tables."""
    with tempfile.TemporaryDirectory() as scratch:
        fresh = replace(job, out=Path(scratch))
        if job.overrides:
            execute(fresh, n_workers)
        else:
            check_with_nbval(job.notebook, fresh.folder, n_workers)
        if differences := compare_outputs(job.folder, fresh.folder):
            raise NotebookFailed(f"{job}: {'; '.join(differences)}. If that is right, `make all`.")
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


def compare_outputs(committed: Path, fresh: Path) -> list[str]:
    """How two folders of outputs differ. Pictures and tables of run times need only exist."""
    names = [_tables_and_figures(folder) for folder in (committed, fresh)]
    differences = [f"{name} is not committed" for name in sorted(names[1] - names[0])]
    differences += [f"{name} is no longer made" for name in sorted(names[0] - names[1])]
    for name in sorted(names[0] & names[1]):
        is_compared = name.endswith(".csv") and not name.endswith("run_time.csv")
        if is_compared and (place := _first_difference(committed / name, fresh / name)):
            differences.append(f"{name} {place}")
    return differences


def _tables_and_figures(folder: Path) -> set[str]:
    """Those that ``run.json`` lists, so not a user's own. A run under nbval has no such list."""
    names = recorded_outputs(folder) or [path.name for path in folder.glob("*")]
    return {name for name in names if name.endswith((".csv", ".png")) and (folder / name).is_file()}


def _first_difference(committed: Path, fresh: Path) -> str | None:
    try:
        old, new = (pd.read_csv(p, dtype=str, keep_default_na=False) for p in (committed, fresh))
    except ValueError:
        return "is no longer a table in UTF-8"
    if old.shape != new.shape or list(old) != list(new):
        return "has other rows or columns"
    for column in old:
        a, b = (pd.to_numeric(table[column], errors="coerce") for table in (old, new))
        close = np.isclose(a, b, rtol=_RELATIVE_TOLERANCE, atol=1e-9) & (column != "table")
        for row in np.flatnonzero((old[column] != new[column]) & ~close):
            return f"line {row + 2}, {column}: was {old[column][row]}, is {new[column][row]}"
    return None
