"""`make clean`: remove our own files from ``build/``, and forget what is up to date."""

import os
import shutil
from pathlib import Path

from thesis_lib import ownership
from thesis_lib.running.report import unchanged_pages
from thesis_lib.running.run_record import FINGERPRINT, unchanged_outputs
from thesis_lib.zahmeeth.sweep_run import unchanged_results


def clean(figures: Path, build: Path) -> list[Path]:
    """Returns the files that stay in ``build``, because they are not ours or were changed."""
    ours = set(figures.glob(f"*/*/{FINGERPRINT}"))
    for site in (build / "report", build / "figures" / "report"):
        ours |= unchanged_pages(site)
    for run in build.glob("figures/*/*/"):
        ours |= unchanged_outputs(run) | set(run.glob(FINGERPRINT))
    for sweep in build.glob("sweeps/*/"):
        ours |= unchanged_results(sweep) | {*sweep.glob(".sweep.lock"), *sweep.glob(".progress-*")}
    for path in ours:
        path.unlink()
    for scratch in [*figures.glob("*/.partial-*/"), *build.rglob(".partial-*/")]:
        shutil.rmtree(scratch, ignore_errors=True)

    for folder, _, _ in os.walk(build, topdown=False):
        if not any(Path(folder).iterdir()):
            Path(folder).rmdir()
    for site in (build / "report", build / "figures" / "report"):
        if site.is_dir() and any(path.parent == site for path in ours):
            (site / FINGERPRINT).touch()  # so that the next report may move in beside the rest
    left = ownership.files_below(build).values()
    return [path for path in left if path.name != FINGERPRINT]
