"""Spreading independent work over processes."""

import multiprocessing
import os
from collections.abc import Callable, Iterable
from typing import TypeVar

from joblib import Parallel, delayed, parallel_config
from tqdm import tqdm

from thesis_lib.errors import UsageError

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
    nested = multiprocessing.parent_process() is not None  # a worker starts no workers of its own
    with parallel_config("loky", n_jobs=1 if nested else n_workers(), inner_max_num_threads=1):
        results = Parallel(return_as="generator")(delayed(function)(item) for item in items)
        return list(tqdm(results, description, total=len(items), delay=3, leave=False))
