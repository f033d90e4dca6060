"""Spreading independent work over processes."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, TypeVar

from joblib import Parallel, delayed, parallel_config
from tqdm import tqdm

from thesis_lib.errors import UsageError
from thesis_lib.evaluation.cluster import connect, in_cluster_worker

Item = TypeVar("Item")
Result = TypeVar("Result")

_inherited: list[Callable[[], Any]] = []  # in a forked worker, the tasks of its parent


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
    return list(progress(parallel_results(function, items), description, len(items)))


def is_watched() -> bool:
    """Whether a person sees the progress bars: in a terminal or a notebook, not in a pipe."""
    in_jupyter = type(sys.stderr).__module__.startswith("ipykernel")
    return in_jupyter or (sys.stderr is not None and sys.stderr.isatty())


def progress(steps: Iterable[Item] | None, description: str, total: int, **options: Any) -> Any:
    """A bar that appears once the work takes a while, and only where it is watched."""
    if multiprocessing.parent_process() or not is_watched():  # a worker's would hide its parent's
        options["disable"] = True
    return _Bar(steps, description, total, **{"delay": 3, "leave": False} | options)


class _Bar(tqdm):
    monitor_interval = 0  # with tqdm's watching thread about, later tasks could not be forked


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
    if backend["backend"] == "loky":
        function = partial(_as_set_here, _settings(), function)
        # joblib replaces a worker that has grown by 300 MB. No work is lost by that.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs", UserWarning)
    with parallel_config(**backend):
        yield from Parallel(return_as="generator")(
            delayed(partial(function, item))() for item in items
        )


def _settings() -> dict[str, str]:
    return {key: value for key, value in os.environ.items() if key.startswith(("THESIS_", "MNE_"))}


def _as_set_here(
    settings: dict[str, str], function: Callable[[Item], Result], item: Item
) -> Result:
    """joblib keeps its workers, which would miss a later change to ``THESIS_OFFLINE``, say."""
    for key in _settings().keys() - settings.keys():
        del os.environ[key]
    os.environ.update(settings)
    return function(item)


def run_tasks(tasks: Sequence[Callable[[], Result]], n_jobs: int) -> Iterator[Result]:
    """What each task returns, in order, for work that lasts only seconds.

    A new process needs about as long to import its libraries. So where it is safe, the workers
    are forks of this process, which have them already, and the data too.
    """
    if _backend(len(tasks), n_jobs).get("backend") != "loky" or not _can_fork():
        return parallel_results(lambda task: task(), tasks, n_jobs)
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(min(n_jobs, len(tasks)), context, _inherit, (tasks,))
    # The forks are made now, before the caller's progress bar can start a thread.
    return _then_shut_down(pool, pool.map(_run_inherited, range(len(tasks))))


def _can_fork() -> bool:
    is_alone = threading.active_count() == 1 and not multiprocessing.parent_process()
    return sys.platform == "linux" and is_alone


def _then_shut_down(pool: ProcessPoolExecutor, results: Iterator[Result]) -> Iterator[Result]:
    try:
        yield from results
    finally:
        pool.shutdown(cancel_futures=True)


def _inherit(tasks: Sequence[Callable[[], Any]]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # on Ctrl-C only the parent speaks
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _inherited[:] = tasks


def _end_with_parent() -> None:
    """The workers of a parent that was killed would wait for tasks for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_inherited(index: int) -> Any:
    return _inherited[index]()


def _backend(n_tasks: int, n_jobs: int) -> dict[str, Any]:
    """joblib's settings; none where the work stays in this process, as within any worker."""
    if n_tasks < 2 or multiprocessing.parent_process() or in_cluster_worker():
        return {}
    if address := os.environ.get("THESIS_SCHEDULER"):
        return {"backend": "dask", "client": connect(address), "n_jobs": -1}
    if n_jobs > 1:
        return {"backend": "loky", "n_jobs": n_jobs, "inner_max_num_threads": 1}
    return {}
