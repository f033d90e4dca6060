"""Running many jobs side by side."""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from tqdm import tqdm

from thesis_lib.errors import ThesisError
from thesis_lib.running.jobs import Job


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_jobs(
    jobs: Sequence[Job], action: Callable[[Job, int], list[str]], n_cores: int
) -> dict[Job, str]:
    """Do ``action(job, n_workers)`` for each job and report as they end. Returns why any failed."""
    from thesis_lib.running.kernel import stop_children

    def timed(job: Job) -> tuple[float, list[str]]:
        tqdm.write(f"started  {job}")
        start = time.monotonic()
        notes = action(job, max(1, n_cores // len(jobs)))
        return time.monotonic() - start, notes

    failed = {}
    with ThreadPoolExecutor(n_cores) as pool:
        futures = {pool.submit(timed, job): job for job in jobs}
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
