"""Ending tidily when a scheduler or a container says stop."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def terminated_as_interrupted() -> Iterator[None]:
    """Within this, SIGTERM does what Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    command = os.getpid()

    def interrupt(*_: object) -> None:
        import psutil

        if os.getpid() != command:  # a forked worker, which its pool is ending
            os._exit(1)
        # A terminal sends Ctrl-C to the workers too.
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.send_signal(signal.SIGINT)
        raise KeyboardInterrupt

    before = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
