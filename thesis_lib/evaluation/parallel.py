"""Spreading independent work over processes."""

import multiprocessing
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

from joblib import Parallel, delayed, parallel_config
from tqdm import tqdm

from thesis_lib.errors import UsageError
from thesis_lib.evaluation.cluster import connect, in_cluster_worker

Item = TypeVar("Item")
Result = TypeVar("Result")


def n_workers() -> int:
    """How many processes ``THESIS_JOBS`` allows; 1 where it is unset."""
    setting = os.environ.get("THESIS_JOBS") or "1"
    if not setting.isdecimal() or int(setting) < 1:
        raise UsageError(f"THESIS_JOBS must be a whole number from 1; got {setting!r}.")
    return int(setting)


def parallel_map(
    function: Callable[[Item], Result], items: Iterable[Item], description: str = ""
) -> list[Result]:
    """``function`` of each item, in order, with a progress bar once it takes a while."""
    items = list(items)
    results = parallel_results(function, items)
    return list(tqdm(results, description, total=len(items), delay=3, leave=False))


def parallel_results(
    function: Callable[[Item], Result], items: Sequence[Item], n_jobs: int | None = None
) -> Iterator[Result]:
    """``function`` of each item, in order, as the results arrive.

    The work goes to the Dask scheduler at ``THESIS_SCHEDULER``, else to ``n_jobs`` processes, by
    default ``THESIS_JOBS``.
    """
    if not (backend := _backend(len(items), n_jobs or n_workers())):
        yield from map(function, items)
        return
    with parallel_config(**backend):
        yield from Parallel(return_as="generator")(
            delayed(partial(function, item))() for item in items
        )


def _backend(n_tasks: int, n_jobs: int) -> dict[str, Any]:
    """joblib's settings; none where the work stays in this process, as within any worker."""
    if n_tasks < 2 or multiprocessing.parent_process() or in_cluster_worker():
        return {}
    if address := os.environ.get("THESIS_SCHEDULER"):
        return {"backend": "dask", "client": connect(address), "n_jobs": -1}
    if n_jobs > 1:
        return {"backend": "loky", "n_jobs": n_jobs, "inner_max_num_threads": 1}
    return {}
