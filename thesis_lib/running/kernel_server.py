"""A process that imports the large libraries once, and forks a Jupyter kernel for each request.

It is run with ``python -m``, and given the number of an open socket. Each line from there asks
for a kernel, and is answered with the kernel's process id. It ends when the socket is closed.
"""

import gc
import json
import os
import signal
import socket
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

# None of these starts a thread, which a fork would not survive. Our own modules are left out,
# since some read the environment as they are imported.
_LIBRARIES = """
    ipykernel.kernelapp matplotlib.pyplot mne.io.edf mne.viz.topomap pandas pyriemann scipy.signal
    seaborn sklearn.discriminant_analysis sklearn.svm statsmodels.stats.multitest
"""


def serve(descriptor: int) -> dict[str, Any] | None:
    """In each fork this returns the request, and in the server None."""
    gc.disable()
    for name in _LIBRARIES.split():
        import_module(name)
    gc.freeze()  # or each kernel would sweep, and so copy, the libraries' objects
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system then clears up after a kernel
    with socket.socket(fileno=descriptor) as link, link.makefile("rb") as requests:
        for line in requests:
            if not (pid := os.fork()):
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                return dict(json.loads(line))
            link.sendall(b"%d\n" % pid)
    return None


def become_kernel(arguments: list[str], environment: dict[str, str], folder: str) -> None:
    """Go on as a kernel that was started afresh with these would."""
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv[1:] = arguments
    sys.modules["numpy"].random.seed()  # or all kernels would draw the same unseeded numbers
    IPKernelApp.launch_instance(parent_handle=os.getppid())


if __name__ == "__main__":
    if Path(sys.path[0]) == Path.cwd():
        del sys.path[0]  # a user's file must not stand in for a library; the kernel adds it again
    if request := serve(int(sys.argv[1])):
        become_kernel(**request)
