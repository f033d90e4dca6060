"""The connection to a Dask cluster that somebody else has started."""

import sys
from functools import cache
from typing import Any

from thesis_lib.errors import UsageError

CONNECT_SECONDS = 5


@cache
def connect(address: str) -> Any:
    """A client of the scheduler at ``address``, which must answer and have a worker."""
    try:
        import dask
        from distributed import Client
    except ImportError:
        raise UsageError('A cluster needs Dask. Install it with: pip install ".[dask]"') from None
    # Each task carries its own data, so that none is lost with a worker.
    dask.config.set({"distributed.admin.large-graph-warning-threshold": "2GB"})
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise UsageError(
            f"No Dask scheduler answers at {address} ({error}). Check the address that "
            "`dask scheduler` printed, or leave out --scheduler to work on this machine."
        ) from None
    if not client.nthreads():
        client.close()
        raise UsageError(f"The scheduler has no workers. Start some with: dask worker {address}")
    return client


def in_cluster_worker() -> bool:
    """Whether this code is running as a task of a Dask worker."""
    if "distributed" not in sys.modules:
        return False
    try:
        return sys.modules["distributed"].get_worker() is not None
    except ValueError:
        return False
