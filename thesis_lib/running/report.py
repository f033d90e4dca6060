"""Gathering the runs that the report shows, and rebuilding it when they change."""

import json
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from thesis_lib import locations
from thesis_lib.data.checksums import sha256_of
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.errors import UsageError
from thesis_lib.running.jobs import EXECUTED, FINGERPRINT, Job, default_out, library_digest
from thesis_lib.running.notebooks import all_notebooks


def build_report(out: Path) -> Path:
    """Bring the site for the outputs in ``out`` up to date. Returns its front page."""
    site = out.parent / "build" / "report" if out.resolve() == default_out() else out / "report"
    shown = _shown(out)
    sources = [path for job, _ in shown for path in sorted(job.folder.iterdir()) if path.is_file()]
    sources += [*sorted(locations.DOCS.glob("*.md")), *sorted(locations.NOTEBOOKS.glob("*.ipynb"))]
    state = json.dumps([library_digest(), *map(sha256_of, sources)])
    stamp = site / FINGERPRINT
    if site.exists() and not stamp.exists() and any(site.iterdir()):
        raise UsageError(f"{site} is not a report of ours. Move it away, or choose another --out.")
    if not (stamp.exists() and stamp.read_text() == state):
        site.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=site.parent, prefix=".partial-") as scratch:
            (fresh := Path(scratch, "report")).mkdir()
            _write(shown, fresh)
            (fresh / FINGERPRINT).write_text(state)
            shutil.rmtree(site, ignore_errors=True)
            fresh.rename(site)
    return site.resolve() / "index.html"


def _shown(out: Path) -> list[tuple[Job, bool]]:
    """Each run made on this machine, else its committed outputs; and whether it is the latter."""
    shown = []
    for notebook in all_notebooks():
        jobs = [Job(notebook, {"dataset": dataset}, out) for dataset in notebook.datasets]
        has_real_run = any(_ran_here(job) for job in jobs if job.dataset != SIMULATED)
        for here in jobs:
            committed = replace(here, out=locations.FIGURES)
            is_result = here.dataset != SIMULATED or notebook.always_simulated
            if _ran_here(here) and (is_result or not has_real_run):
                shown.append((here, False))
            elif is_result and (committed.folder / "scores.csv").exists():
                shown.append((committed, True))
    return shown


def _ran_here(job: Job) -> bool:
    return all((job.folder / name).exists() for name in (FINGERPRINT, "scores.csv"))


def _write(shown: list[tuple[Job, bool]], folder: Path) -> None:
    from thesis_lib.reporting.site.pages import Run, write_site

    runs = []
    for job, is_committed in shown:
        executed = job.notebook.paired if is_committed and not job.overrides else None
        if not is_committed and (job.folder / EXECUTED).exists():
            executed = job.folder / EXECUTED
        size = json.loads((job.folder / "run.json").read_bytes())["parameters"]["size"]
        runs.append(
            Run(
                notebook=job.notebook.name,
                title=job.notebook.title,
                dataset=job.dataset,
                folder=job.folder,
                executed=executed,
                is_committed=is_committed,
                is_fallback=job.dataset == SIMULATED and not job.notebook.always_simulated,
                settings="" if size == "standard" else f", at size {size}",
            )
        )
    write_site(runs, folder)
