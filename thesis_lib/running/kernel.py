"""A Jupyter kernel of this very environment, safe to start many times at once."""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from thesis_lib.running.warm_kernels import WarmProvisioner

_ONE_THREAD = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# glibc would hand each large array back to the system, and pay for fresh pages with the next.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}


def kernel_environment(output: Path, n_workers: int) -> dict[str, str]:
    """Settings for a kernel whose results are saved to ``output`` and compared.

    One BLAS thread keeps sums in one order, and progress bars would put times into the cells.
    """
    # nbval starts a kernel in the notebook's folder, where a relative path means something else.
    folders = {
        name: str(Path(os.environ[name]).expanduser().absolute())
        for name in ("THESIS_DATA", "THESIS_CACHE")
        if os.environ.get(name)
    }
    return (
        folders
        | dict.fromkeys(_ONE_THREAD, "1")
        | _KEEP_MEMORY
        | {
            "THESIS_OUTPUT": str(output.absolute()),
            "THESIS_JOBS": str(n_workers),
            "TQDM_DISABLE": "1",
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        }
    )


def manager_class(
    environment: dict[str, str], folder: Path | None = None
) -> type[AsyncKernelManager]:
    """A kernel manager that ignores the user's kernelspecs and needs no free port.

    The kernel starts in ``folder``, by default the current one.
    """

    class Manager(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            super().__init__(**options)
            self.provisioner = WarmProvisioner(kernel_spec=self.kernel_spec, parent=self)
            self.sockets = tempfile.mkdtemp(prefix="kernel-")
            # Sockets in a file cannot be taken by another kernel, but their paths must be short.
            if os.name == "posix" and len(os.fsencode(self.sockets)) < 90:
                self.transport, self.ip = "ipc", f"{self.sockets}/socket"

        @property
        def kernel_spec(self) -> KernelSpec:
            launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            # Shutting a kernel down interrupts it first, which it would log as an error.
            return KernelSpec(argv=[*launch, "--log-level=CRITICAL"], language="python")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            options |= {"cwd": str(folder)} if folder else {}
            await super().start_kernel(**options, env=os.environ | environment)

        async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
            await super().cleanup_resources(restart)
            shutil.rmtree(self.sockets, ignore_errors=True)

    return Manager


def stop_children() -> None:
    """End the kernels that this process started, and their workers."""
    for child in psutil.Process().children(recursive=True):
        try:
            child.kill()
        except psutil.NoSuchProcess:
            continue
