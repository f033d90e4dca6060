"""Kernels that start as forks of one process, which saves each some seconds of imports."""

import json
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.provisioning import LocalProvisioner


class _Server:
    """Our end of ``kernel_server``, which starts with the first request."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._link, self._its_link = socket.socketpair()

    def fork(
        self, arguments: list[str], environment: Mapping[str, str], folder: str
    ) -> psutil.Process | None:
        """A new kernel, or None if the server has died."""
        request = {"arguments": arguments, "environment": environment, "folder": folder}
        with self._lock, suppress(OSError, ValueError, psutil.NoSuchProcess):
            if self._process is None:
                self._start(environment)
            self._link.sendall(json.dumps(request).encode() + b"\n")
            with self._link.makefile("rb") as answers:
                return psutil.Process(int(answers.readline()))
        return None

    def _start(self, environment: Mapping[str, str]) -> None:
        with self._its_link as link:
            self._process = subprocess.Popen(
                [sys.executable, "-m", f"{__package__}.kernel_server", str(link.fileno())],
                env=environment,
                stdin=subprocess.DEVNULL,
                pass_fds=[link.fileno()],
                start_new_session=True,  # on Ctrl-C only the command speaks
            )

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        self._link.close()
        self._its_link.close()


_servers: list[_Server] = []


@contextmanager
def warm_kernels() -> Iterator[None]:
    """Within this, kernels share their imports. That is on Linux only, where forks are safe."""
    if _servers or sys.platform != "linux":
        yield
        return
    _servers.append(_Server())
    try:
        yield
    finally:
        _servers.pop().close()


class WarmProvisioner(LocalProvisioner):
    """Asks the server for the kernel if there is one, and else starts it in the usual way."""

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        """``cmd`` is ``python -m ipykernel_launcher``, and then the kernel's arguments."""
        folder = str(kwargs.get("cwd") or Path.cwd())
        if not _servers or not (kernel := _servers[0].fork(cmd[3:], kwargs["env"], folder)):
            return await super().launch_kernel(cmd, **kwargs)
        self.process, self.pid, self.pgid = _Fork(kernel), kernel.pid, kernel.pid  # type: ignore[assignment]
        return self.connection_info


class _Fork:
    """What Jupyter needs of a ``Popen``, for a process that is not our own child."""

    stdin = stdout = stderr = None

    def __init__(self, process: psutil.Process) -> None:
        self._process = process

    def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    wait = poll  # Jupyter calls it only once `poll` has seen the end

    def send_signal(self, number: int) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)
