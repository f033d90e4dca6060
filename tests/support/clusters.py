"""A real Dask scheduler and its worker processes, on the loopback address."""

from contextlib import contextmanager

import pytest

from thesis_lib.evaluation import cluster


def local_cluster(n_workers):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=n_workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )


@contextmanager
def on_a_cluster(monkeypatch):
    """The work within this goes to two workers, and must really reach them."""
    with local_cluster(2) as workers:
        monkeypatch.setenv("THESIS_SCHEDULER", workers.scheduler_address)
        with cluster.connect(workers.scheduler_address):
            yield
            assert workers.scheduler.n_tasks
