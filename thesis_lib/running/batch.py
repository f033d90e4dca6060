"""Running many jobs side by side, and `make all`'s choice of them."""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from tqdm import tqdm

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.errors import DataUnavailable, ThesisError
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import Notebook


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_jobs(
    jobs: Sequence[Job], action: Callable[[Job, int], list[str]], n_cores: int
) -> list[Job]:
    """Do ``action(job, n_workers)`` for each job and report as they end. Returns the failed."""
    from thesis_lib.running.kernel import stop_children

    def timed(job: Job) -> tuple[float, list[str]]:
        tqdm.write(f"started  {job}")
        start = time.monotonic()
        notes = action(job, max(1, n_cores // len(jobs)))
        return time.monotonic() - start, notes

    failed = []
    with ThreadPoolExecutor(n_cores) as pool:
        futures = {pool.submit(timed, job): job for job in jobs}
        try:
            for count, future in enumerate(as_completed(futures), start=1):
                job, progress = futures[future], f"[{count}/{len(jobs)}]"
                try:
                    seconds, notes = future.result()
                except ThesisError as error:
                    failed.append(job)
                    tqdm.write(f"FAILED   {progress} {error}")
                else:
                    lines = [f"finished {job} in {seconds:.0f} s {progress}", *notes]
                    tqdm.write("\n    ".join(lines))
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            stop_children()
            raise
    return failed


def plan(
    notebooks: Sequence[Notebook], settings: dict[str, Any], out: Path
) -> tuple[list[Job], dict[str, str]]:
    """Each notebook on each real data set that can be had, and on simulated data where none can.

    Also returns why each of the other data sets cannot be had.
    """
    jobs: list[Job] = []
    missing: dict[str, str] = {}
    for notebook in notebooks:
        possible = []
        for dataset in notebook.datasets:
            job = Job(notebook, settings | {"dataset": dataset}, out)
            try:
                job.fetch_data()
                possible.append(job)
            except DataUnavailable as error:
                missing.setdefault(dataset, str(error))
        real = [job for job in possible if job.dataset != SIMULATED]
        jobs += possible if notebook.always_simulated or not real else real
    return jobs, missing


def run_all(
    notebooks: Sequence[Notebook], settings: dict[str, Any], out: Path, n_cores: int
) -> bool:
    """Run what is out of date, and say what ran on what. Returns whether all went well."""
    jobs, missing = plan(notebooks, settings, out)
    stale = [job for job in jobs if not job.is_up_to_date()]
    failed = []
    if stale:
        from thesis_lib.running.execution import execute

        failed = run_jobs(stale, execute, n_cores)

    print(f"\n{'notebook':26}{'data':14}status")
    for job in jobs:
        status = "FAILED" if job in failed else "ran" if job in stale else "up to date"
        if job.dataset == SIMULATED and not job.notebook.always_simulated:
            status += ", on simulated data: these are not the thesis's results"
        print(f"{job.notebook.name:26}{job.dataset:14}{status}")
    if missing:
        print("\nNot at hand:", *missing.values(), sep="\n- ")
    print(f"\nTables and figures are in {out}")
    return not failed
