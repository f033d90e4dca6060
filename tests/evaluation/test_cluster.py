"""A real Dask scheduler and two worker processes, on the loopback address."""

import os
import socket
import threading
import time

import psutil
import pytest
from clusters import local_cluster

from thesis_lib.cli.program import main
from thesis_lib.evaluation import cluster

distributed = pytest.importorskip("distributed")


@pytest.fixture(autouse=True)
def forget_the_scheduler(monkeypatch):
    monkeypatch.setenv("THESIS_SCHEDULER", "")


@pytest.mark.slow
def test_same_tables_as_a_local_run_though_a_worker_is_killed(tmp_path):
    command = ["run", "04_modified_cc_lr", "--dataset", "simulated", "-p", "size", "small"]
    command += ["-p", "subjects", "1,2", "--jobs", "1", "--out"]
    assert main([*command, str(tmp_path / "local")]) == 0

    with local_cluster(2) as workers, distributed.Client(workers) as watcher:
        pids, killed, finished = watcher.run(os.getpid), [], threading.Event()

        def kill_a_busy_worker():
            while not killed and not finished.is_set():
                for address in [a for a, tasks in watcher.processing().items() if tasks][:1]:
                    psutil.Process(pids[address]).kill()
                    killed.append(address)
                time.sleep(0.02)

        (killer := threading.Thread(target=kill_a_busy_worker)).start()
        try:
            code = main(
                [*command, str(tmp_path / "dask"), "--scheduler", workers.scheduler_address]
            )
        finally:
            finished.set()
            killer.join()
            cluster.connect(workers.scheduler_address).close()
    assert code == 0 and killed

    tables = sorted((tmp_path / "local").rglob("*.csv"))
    assert len(tables) > 3
    for table in tables:
        twin = tmp_path / "dask" / table.relative_to(tmp_path / "local")
        assert twin.read_bytes() == table.read_bytes()


def test_an_unreachable_scheduler_is_named(monkeypatch, capsys):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # bound and not listening, so it refuses
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert main(["run", "00", "--scheduler", address]) == 2
    assert f"No Dask scheduler answers at {address}" in capsys.readouterr().err


def test_a_scheduler_without_workers_is_named(capsys):
    with local_cluster(0) as empty:
        assert main(["run", "00", "--scheduler", empty.scheduler_address]) == 2
    assert "has no workers" in capsys.readouterr().err
