"""Running many jobs side by side, and `make all`'s round of them."""

import os
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

from tqdm import tqdm

from thesis_lib.data.lookup import explain
from thesis_lib.data.manifest import Subject
from thesis_lib.errors import ThesisError
from thesis_lib.ownership import check_destination
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import Notebook
from thesis_lib.running.planning import fetch_and_plan
from thesis_lib.running.run_record import EXECUTED, RECORD
from thesis_lib.running.summary import summarise

# The chapters by their longest run, from the shortest. Long runs start first, so that no core is
# idle at the end; so does a chapter that is not listed.
_BY_LENGTH = "00 11 16 09 04 01 12 06 03 13 10 07 02 05 15 14 17 08"
_FILES_OF_A_JOB, _OTHER_FILES = 36, 64  # open at once, with some to spare


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def jobs_at_once(wanted: int) -> int:
    """As many as the limit on open files allows, once it is raised. macOS starts at 256."""
    if sys.platform == "win32":
        return wanted
    import resource

    needed = _OTHER_FILES + wanted * _FILES_OF_A_JOB
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return wanted
    with suppress(ValueError, OSError):
        raised = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    if (possible := max(1, (soft - _OTHER_FILES) // _FILES_OF_A_JOB)) < wanted:
        print(f"Running {possible} at a time, since this system allows {soft} open files.")
    return possible


def longest_first(jobs: Sequence[Job]) -> list[Job]:
    """The order in which to start them."""
    rank = {number: place for place, number in enumerate(_BY_LENGTH.split())}
    return sorted(jobs, key=lambda job: -rank.get(job.notebook.name[:2], len(rank)))


def run_jobs(
    jobs: Sequence[Job], action: Callable[[Job, int], list[str]], n_cores: int
) -> dict[Job, str]:
    """Do ``action(job, n_workers)`` for each job and report as they end. Returns why any failed."""
    from thesis_lib.running.kernel import stop_children
    from thesis_lib.running.warm_kernels import warm_kernels

    def timed(job: Job) -> tuple[float, list[str]]:
        tqdm.write(f"started  {job}")
        start = time.monotonic()
        notes = action(job, max(1, n_cores // len(jobs)))
        return time.monotonic() - start, notes

    failed = {}
    kernels = warm_kernels() if len(jobs) > 1 else nullcontext()
    with kernels, ThreadPoolExecutor(jobs_at_once(max(1, min(n_cores, len(jobs))))) as pool:
        futures = {pool.submit(timed, job): job for job in longest_first(jobs)}
        try:
            for count, future in enumerate(as_completed(futures), start=1):
                job, progress = futures[future], f"[{count}/{len(jobs)}]"
                try:
                    seconds, notes = future.result()
                except (ThesisError, OSError) as error:
                    failed[job] = str(error) if str(job) in str(error) else f"{job}: {error}"
                    tqdm.write(f"FAILED   {progress} {failed[job]}")
                else:
                    lines = [f"finished {job} in {seconds:.0f} s {progress}", *notes]
                    tqdm.write("\n    ".join(lines))
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            stop_children()
            raise
    return failed


def execute_jobs(jobs: Sequence[Job], n_cores: int) -> dict[Job, str]:
    """Run the jobs, once it is clear that each has a folder to write to. Returns why any failed."""
    from thesis_lib.running.execution import execute

    for job in jobs:
        check_destination(job.folder, ["scores.csv", RECORD, EXECUTED])
    return run_jobs(jobs, execute, n_cores)


def plan(
    notebooks: Sequence[Notebook], settings: dict[str, Any], out: Path
) -> tuple[list[Job], dict[str, str]]:
    """The jobs that ``run_all`` would run, and why each other data set cannot be had."""
    found = fetch_and_plan(notebooks, settings, out)
    return found.jobs, {name: explain(name, files) for name, files in found.lacking.items()}


def run_all(
    notebooks: Sequence[Notebook],
    settings: dict[str, Any],
    out: Path,
    n_cores: int,
    command: str = "thesis-lib all",
    subjects: Sequence[Subject] | None = None,
) -> bool:
    """Run what is out of date, and say what ran on what. Returns whether all went well.

    ``command`` is what the user should type to complete the work. ``subjects`` replace the
    usual people, on the data sets that have them.
    """
    found = fetch_and_plan(notebooks, settings, out, subjects)
    stale = [job for job in found.jobs if not job.is_up_to_date()]
    failed = execute_jobs(stale, n_cores) if stale else {}
    print(f"\n{summarise(found, stale, failed, command)}\n\nTables and figures are in {out}")
    return not failed and not found.has_failed_downloads
