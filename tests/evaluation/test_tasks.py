"""Short tasks on several cores. Forks need a process with one thread, so each test starts one."""

import subprocess
import sys

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

START = "import os, threading, time\nfrom thesis_lib.evaluation.parallel import run_tasks\n"


def output_of(code):
    return subprocess.check_output([sys.executable, "-c", START + code], text=True).strip()


def test_forks_need_no_pickle_keep_the_order_and_can_be_made_again():
    code = """
lock = threading.Lock()  # it cannot be pickled
tasks = [lambda n=n: (time.sleep(0.1 * (n == 0)), n, lock.locked(), os.getpid()) for n in range(4)]
for _ in range(2):
    _, order, _, pids = zip(*run_tasks(tasks, 2))
    print(order, os.getpid() in pids)
"""
    assert output_of(code).splitlines() == ["(0, 1, 2, 3) False"] * 2


def test_a_process_with_threads_is_not_forked():
    code = """
threading.Thread(target=time.sleep, args=(60,), daemon=True).start()
print(set(run_tasks([lambda: "threading" in vars(__import__("__main__"))] * 2, 2)))
"""
    assert output_of(code) == "{False}"


def test_workers_end_when_their_parent_is_killed():
    code = "done = run_tasks([lambda: time.sleep(60)] * 2, 2)\nprint(flush=True)\nlist(done)"
    with subprocess.Popen([sys.executable, "-c", START + code], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.kill()
        parent.communicate(timeout=30)  # returns once no worker holds the pipe open
    assert len(workers) == 2
