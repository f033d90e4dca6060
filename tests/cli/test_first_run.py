"""A first run: fetching before planning, the Makefile's choice of Python, and odd consoles."""

import os
import shutil
import subprocess
import sys

import pytest
from tiny_project import TINY

from thesis_lib import locations
from thesis_lib.cli.program import main
from thesis_lib.data.manifest import SIMULATED, datasets
from thesis_lib.running.notebooks import all_notebooks
from thesis_lib.running.planning import fetch_and_plan


def test_a_missing_file_costs_only_the_runs_that_need_it(project, server, go_online, capsys):
    for name, subjects in (("00_tiny", [1]), ("01_tiny", [1, 2]), ("02_tiny", [2, 3])):
        source = TINY.replace('= "simulated"', f'= "ripley"\nsubjects: list[int] = {subjects}')
        (project / "notebooks" / f"{name}.py").write_text(source, encoding="utf-8")
    file = {"names": ["{subject}.dat"], "urls": [server.address + "/{subject}"]}
    go_online(ripley={"subjects": {"all": [1, 2, 3]}, "files": [file]})
    server.fault = {"/3": 404}.get

    assert main(["all", "00", "02"]) == 1
    assert sorted(server.requests) == ["/1", "/2", "/3"]
    last = " ".join(capsys.readouterr().out.rpartition("notebook  ")[2].split())
    assert "00_tiny ripley ran 02_tiny simulated ran, on simulated data" in last
    assert "02_tiny ripley not run" in last and "lacks 3.dat" in last and "404" in last
    assert "thesis-lib all 00 02" in last

    server.fault = lambda _: None
    assert main(["all", "00", "02"]) == 0
    last = " ".join(capsys.readouterr().out.split())
    assert "00_tiny ripley up to date 02_tiny ripley ran" in last and "complete" not in last


def test_after_a_fetch_nothing_falls_back_offline(server, go_online, monkeypatch, tmp_path):
    entries = {}
    for name, real in datasets().items():
        file = {"names": [f"{name}-{{subject}}-{{run}}.dat"], "urls": [f"{server.address}/{name}"]}
        about = {key: getattr(real, key) for key in ("subjects", "runs", "download")}
        entries[name] = about | {"files": [file]}
    go_online(**entries)
    for name in ("physionet_mi", "bonn", "ripley"):
        assert main(["data", name, "--fetch"]) == 0
    monkeypatch.setenv("THESIS_OFFLINE", "1")
    plan = fetch_and_plan(all_notebooks(), {}, tmp_path)
    assert set(plan.lacking) == {"bci3_v", "bci3_iva", "bci3_ivb", "weibo2014"}
    assert all(job.dataset != SIMULATED or job.notebook.always_simulated for job in plan.jobs)


@pytest.mark.parametrize("encoding", ["cp932", "ascii"])
@pytest.mark.parametrize(("words", "code"), [(["data", "bci3_v"], 0), (["run", "é"], 2)])
def test_no_console_crashes_a_command(encoding, words, code):
    done = subprocess.run(
        [sys.executable, "-m", "thesis_lib", *words],
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
    )
    assert done.returncode == code and b"\\xe" in done.stdout + done.stderr


@pytest.fixture
def make(tmp_path):
    """Runs the Makefile in an empty folder, where ``python3`` claims to be 3.15."""
    if os.name == "nt" or not shutil.which("make"):
        pytest.skip("needs make and a POSIX shell")
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(locations.PROJECT / name, tmp_path)
    scripts = {
        "python3": '[ "$1" = --version ] && exec echo Python 3.15.0\n'
        f'exec "{sys.executable}" -c "import sys; sys.version_info = (3, 15, 0); $2"',
        "my env/bin/thesis-lib": 'echo "in conda: $*"',
    }
    for name, script in scripts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
        (tmp_path / name).chmod(0o755)

    def run(*words, **variables):
        variables["PATH"] = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"
        done = subprocess.run(["make", *words], cwd=tmp_path, env=variables, capture_output=True)
        assert not (tmp_path / ".venv").exists()
        return done.returncode, done.stdout.decode()

    return run


def test_make_names_an_unsupported_python_before_it_installs(make):
    code, said = make("all")
    assert code and "is needed, and python3 is Python 3.15.0" in said


def test_make_hands_on_the_subjects_as_text(make, tmp_path):
    said = make("all", 'SUBJECTS=1:5"; echo "', CONDA_PREFIX=str(tmp_path / "my env"))[1]
    assert said == 'in conda: all --subjects 1:5"; echo "\n'


def test_make_builds_no_second_environment_unasked(make, tmp_path):
    assert make("all", CONDA_PREFIX=str(tmp_path / "my env")) == (0, "in conda: all\n")
    code, said = make("all", CONDA_PREFIX=str(tmp_path / "other"))
    assert code and "make all VENV=.venv" in said
    assert "-m venv" in make("-n", "VENV=.venv", CONDA_PREFIX=str(tmp_path / "my env"))[1]
    assert "-m venv" in make("-n", CONDA_PREFIX=str(tmp_path), CONDA_DEFAULT_ENV="base")[1]
