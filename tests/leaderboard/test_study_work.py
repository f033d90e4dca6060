"""A study's work is kept, resumed and shared out, and the scores stay the same."""

import os
import signal
import subprocess
import sys
import time

import pytest
from clusters import on_a_cluster
from studies import write_group, write_person

from thesis_lib import compare_methods
from thesis_lib.cli.program import main
from thesis_lib.leaderboard import score_study
from thesis_lib.leaderboard.study import scoring

pytestmark = pytest.mark.slow

OWN_METHOD = """
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.linear_model import LogisticRegression

def my_pipeline():
    power = FunctionTransformer(lambda X: X.std(axis=-1) ** {power})
    return make_pipeline(power, LogisticRegression())
"""


@pytest.fixture
def lab(tmp_path):
    return write_group(tmp_path / "lab", 3, places=["run-1", "run-2"])


@pytest.fixture
def worked(monkeypatch):
    """Whom and what each piece of work within a person was for."""
    done, work = [], scoring.PersonsWork.__call__

    def noting(self):
        done.append((self.person, [method.name for method in self.methods]))
        return work(self)

    monkeypatch.setattr(scoring.PersonsWork, "__call__", noting)
    return done


def test_only_what_is_new_or_changed_or_damaged_is_done_again(lab, tmp_path, worked):
    def again(methods=("MDM",), **options):
        worked.clear()
        options = {"n_shuffles": 1, "controls": False, "keep_in": tmp_path / "kept"} | options
        return score_study(lab, methods=methods, n_jobs=1, **options).pieces

    first = again()
    assert again() == first and not worked
    write_person(lab, 4, places=["run-1", "run-2"])
    again()
    assert worked == [("dee", ["MDM"])]
    both = again(["MDM", "OsM"])
    assert [methods for _, methods in worked] == [["OsM"]] * 4
    assert both == again(["MDM", "OsM"], keep_in=None)
    write_person(lab, 2, places=["run-3", "run-4", "run-5"], seed=1)
    last = again()
    assert worked == [("ben", ["MDM"])]
    assert again(seed=1) != last and len(worked) == 4
    for file in (tmp_path / "kept").iterdir():
        file.write_bytes(file.read_bytes()[:-3])
    assert again() == last and len(worked) == 4


def test_an_edit_to_the_users_method_is_noticed(lab, tmp_path):
    def scores(power):
        (tmp_path / "mine.py").write_text(OWN_METHOD.format(power=power))
        command = [sys.executable, "-B", "-m", "thesis_lib", "study", "lab", "--out", "out"]
        command += ["--methods", "MDM", "--method", "mine:my_pipeline", "--shuffles", "0"]
        subprocess.run(command, cwd=tmp_path, check=True)
        rows = (tmp_path / "out" / "scores.csv").read_text().splitlines()
        return [row for row in rows if "my_pipeline" in row]

    assert scores(1) != scores(0)


def test_a_killed_run_resumes(tmp_path, worked):
    lab, out = write_group(tmp_path / "lab", 6), tmp_path / "out"
    command = ["study", str(lab), "--methods", "MDM", "--jobs", "1", "--out"]
    with subprocess.Popen([sys.executable, "-m", "thesis_lib", *command, out]) as process:
        while len(list(out.glob(".study-progress/*"))) < 6 + 2 * 3 and process.poll() is None:
            time.sleep(0.005)
        os.kill(process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    assert not (out / "scores.csv").exists()
    assert main([*command, str(out)]) == 0
    assert 0 < len(worked) < 6
    assert main([*command, str(tmp_path / "whole")]) == 0
    assert (out / "scores.csv").read_bytes() == (tmp_path / "whole" / "scores.csv").read_bytes()


def test_the_same_files_from_one_core_two_cores_and_a_cluster(lab, tmp_path, monkeypatch):
    def files(name, n_jobs):
        methods = ["MDM", "transfer decoder"]
        compare_methods(lab, tmp_path / name, methods=methods, n_shuffles=2, n_jobs=n_jobs)
        return {one.name: one.read_bytes() for one in (tmp_path / name).glob("[!.]*")}

    alone = files("one", 1)
    assert len(alone) == 6 and files("two", 2) == alone
    with on_a_cluster(monkeypatch):
        assert files("dask", 1) == alone
