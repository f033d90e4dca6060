"""The kernels here are forks, since ``conftest.py`` runs every test within ``warm_kernels``."""

import json
import signal
import sys
import time
from types import SimpleNamespace

import psutil
import pytest
from tiny_project import TINY, start_command

from thesis_lib.errors import NotebookFailed
from thesis_lib.running import warm_kernels
from thesis_lib.running.execution import execute
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import find_notebook

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked on Linux only")

LOOK_AROUND = """
# %%
import subprocess, sys
is_warm = "sklearn" in sys.modules
import numpy as np
import neighbour
seen = {
    "is_warm": is_warm,
    "folder": os.getcwd(),
    "variable": os.environ.get("A_VARIABLE"),
    "neighbour": neighbour.NAME,
    "exit_code": subprocess.run([sys.executable, "-c", "exit(3)"]).returncode,
    "traces": hasattr(np, "trace_of_a_notebook"),
    "draw": np.random.random(),
}
np.trace_of_a_notebook = True
(folder / "table_seen.csv").write_text(json.dumps(seen))
"""


def run(project, cells):
    (project / "notebooks" / "00_tiny.py").write_text(TINY + cells, encoding="utf-8")
    job = Job(find_notebook("00"), {}, project / "out")
    assert execute(job) == []
    return job.folder


def look_around(project, folder, monkeypatch):
    folder.mkdir()
    (folder / "neighbour.py").write_text(f"NAME = {folder.name!r}", encoding="utf-8")
    monkeypatch.chdir(folder)
    return json.loads((run(project, LOOK_AROUND) / "table_seen.csv").read_text())


@pytest.fixture
def own_server(monkeypatch):
    monkeypatch.setattr(warm_kernels, "_servers", [])
    with warm_kernels.warm_kernels():
        yield warm_kernels._servers[0]


def test_each_fork_has_its_own_surroundings_and_no_trace_of_the_last(project, monkeypatch):
    monkeypatch.setenv("A_VARIABLE", "é")
    first = look_around(project, project / "één", monkeypatch)
    monkeypatch.delenv("A_VARIABLE")
    second = look_around(project, project / "two", monkeypatch)
    assert first.pop("draw") != second.pop("draw")
    for seen, name, variable in ((first, "één", "é"), (second, "two", None)):
        own = {"folder": str(project / name), "variable": variable, "neighbour": name}
        assert seen == own | {"is_warm": True, "exit_code": 3, "traces": False}


def test_a_fork_that_dies_is_reported(project):
    with pytest.raises(NotebookFailed, match="lost its kernel"):
        run(project, "\n# %%\nos.kill(os.getpid(), 9)\n")


def test_kernels_start_afresh_once_the_server_has_died(project, monkeypatch, own_server):
    assert look_around(project, project / "before", monkeypatch)["is_warm"]
    own_server._process.kill()
    own_server._process.wait()
    assert not look_around(project, project / "after", monkeypatch)["is_warm"]


@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
@pytest.mark.slow
def test_no_process_outlives_the_command(project, ending):
    for name in ("00_tiny", "01_tiny"):
        slow = TINY.replace("pause: float = 0.0", "pause: float = 600.0")
        (project / "notebooks" / f"{name}.py").write_text(slow, encoding="utf-8")
    out = project / "out"
    with start_command(project, "all", "--jobs", "2", "--out", out) as command:
        while command.poll() is None and len(list(out.rglob("table_6.csv"))) < 2:
            time.sleep(0.1)
        started = psutil.Process(command.pid).children(recursive=True)
        n_ours = sum("kernel_server" in " ".join(one.cmdline()) for one in started)
        command.send_signal(getattr(signal, ending))
    assert n_ours == 3  # the server and two kernels
    deadline = time.monotonic() + 60
    while any(warm_kernels._Fork(one).poll() is None for one in started):
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.parametrize("system", ["darwin", "win32"])
def test_other_systems_start_each_kernel_afresh(project, monkeypatch, system):
    monkeypatch.setattr(warm_kernels, "_servers", [])
    monkeypatch.setattr(warm_kernels, "sys", SimpleNamespace(platform=system))
    monkeypatch.setenv("A_VARIABLE", "é")
    with warm_kernels.warm_kernels():
        seen = look_around(project, project / "one", monkeypatch)
    assert (seen["is_warm"], seen["variable"], seen["neighbour"]) == (False, "é", "one")
