"""`make clean`: remove our own files from ``build/``, and forget what is up to date."""

import contextlib
import os
import shutil
from pathlib import Path

from thesis_lib import ownership
from thesis_lib.book.site import unchanged_pages
from thesis_lib.reporting.overview import FOLDER
from thesis_lib.running.claims.judging import PROGRESS
from thesis_lib.running.run_record import FINGERPRINT, unchanged_outputs
from thesis_lib.zahmeeth.scripts.run import unchanged_results


def clean(figures: Path, build: Path) -> list[str]:
    """Returns a sentence on each file that stays, because it is not ours or was changed."""
    sites = [build / "report", build / "figures" / "report"]
    earlier = [*map(unchanged_pages, sites), *map(unchanged_results, build.glob("sweeps/*/"))]
    earlier += map(unchanged_outputs, build.glob("figures/*/*/"))
    earlier.append(ownership.Ours(ownership.on_receipt(build / "figures" / FOLDER, FOLDER)))
    ours = ownership.Ours(set(figures.glob(f"*/*/{FINGERPRINT}")))
    for pattern in (f"figures/*/*/{FINGERPRINT}", "sweeps/*/.sweep.lock", "sweeps/*/.progress-*"):
        ours.proven.update(build.glob(pattern))
    for root in (figures, build / "figures"):
        ours.proven.update(root.glob(f"{FOLDER}/{PROGRESS}/{'[0-9a-f]' * 32}"))
    for one in earlier:
        ours.proven |= one.proven
        ours.presumed |= one.presumed
    notes = ownership.put_in_place({}, ours)
    for scratch in [*figures.rglob(".partial-*/"), *build.rglob(".partial-*/")]:
        shutil.rmtree(scratch, ignore_errors=True)

    for folder, _, _ in os.walk(build, topdown=False):
        with contextlib.suppress(OSError):  # it is not empty, or is a link
            Path(folder).rmdir()
    for site in sites:
        if site.is_dir() and site / FINGERPRINT in ours.proven:
            (site / FINGERPRINT).touch()  # so that the next report may move in beside the rest
    left = [path for path in ownership.files_below(build).values() if path.name != FINGERPRINT]
    return notes + [f"{path} stays: it is not as thesis-lib wrote it." for path in left]
