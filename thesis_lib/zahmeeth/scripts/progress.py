"""Keeping a sweep's finished blocks on disk, so that it can resume."""

import sqlite3
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np

from thesis_lib.errors import UsageError
from thesis_lib.evaluation.parallel import parallel_results, progress
from thesis_lib.zahmeeth.workbench_sweep import Sweep

_SECONDS_BETWEEN_SAVES = 1.0


def run_resumably(sweep: Sweep, path: Path, n_jobs: int = 1) -> np.ndarray:
    """As ``sweep.run()``, but blocks are looked up in ``path`` first, and added to it."""
    try:
        with closing(sqlite3.connect(path)) as store:
            store.execute("CREATE TABLE IF NOT EXISTS done (block INTEGER PRIMARY KEY, hits BLOB)")
            try:
                return _run(sweep, store, n_jobs)
            except KeyboardInterrupt:
                store.commit()
                print("To resume the sweep, give the same command again.", file=sys.stderr)
                raise
    except sqlite3.DatabaseError as error:
        raise UsageError(
            f"The sweep's progress cannot be kept in {path} ({error}). "
            "Check that the disk has room, or delete that file to start afresh."
        ) from None


def _run(sweep: Sweep, store: sqlite3.Connection, n_jobs: int) -> np.ndarray:
    hits, blocks = np.empty(sweep.shape, sweep.dtype), list(sweep.blocks())
    done = set()
    for number, counts in store.execute("SELECT block, hits FROM done"):
        hits[blocks[number]] = np.frombuffer(counts, sweep.dtype).reshape(-1, *sweep.shape[3:])
        done.add(number)
    if done:
        print(f"Resuming: {len(done)} of {len(blocks)} parts are done.", file=sys.stderr)

    saved_at = time.monotonic()
    waiting = [number for number in range(len(blocks)) if number not in done]
    scored = parallel_results(sweep.score, [blocks[number] for number in waiting], n_jobs)
    shown = progress(scored, "sweep", len(blocks), initial=len(done))
    for number, counts in zip(waiting, shown, strict=True):
        hits[blocks[number]] = counts
        store.execute("INSERT INTO done VALUES (?, ?)", (number, counts.tobytes()))
        if time.monotonic() - saved_at > _SECONDS_BETWEEN_SAVES:
            store.commit()
            saved_at = time.monotonic()
    store.commit()
    return hits.reshape(-1, *sweep.shape[-2:])
