"""The runner and the verifier, on a tiny notebook in a project of its own."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import jupytext
import nbformat
import psutil
import pytest
from tiny_project import TINY, snapshot, start_command

from thesis_lib.cli.program import main
from thesis_lib.errors import NotebookFailed, UsageError
from thesis_lib.running.batch import longest_first
from thesis_lib.running.differences import compare_outputs
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import Notebook, Parameter, find_notebook
from thesis_lib.running.verification import check_pair


def test_all_runs_once_and_again_only_after_a_change(project, capsys):
    assert main(["all"]) == 0
    first = capsys.readouterr().out
    assert "ripley lacks synth.tr" in first and "THESIS_OFFLINE" in first
    before = snapshot(project)
    assert main(["all"]) == 0
    assert "up to date" in capsys.readouterr().out

    # A fresh clone has outputs but no fingerprint. It computes, and gets the same bytes.
    (project / "figures/00_tiny/simulated/.fingerprint").unlink()
    assert main(["all"]) == 0
    assert "finished" in capsys.readouterr().out
    assert snapshot(project) == before

    mine = project / "figures/00_tiny/simulated/notes.txt"
    mine.write_text("keep me")
    (project / "notebooks/00_tiny.py").write_text(TINY.replace("int = 6", "int = 7"), "utf-8")
    assert main(["all"]) == 0
    assert mine.exists() and mine.with_name("table_7.csv").exists()
    assert not mine.with_name("table_6.csv").exists()


def test_fallback_to_simulated_data_is_announced_and_spares_the_notebook(project, capsys):
    (project / "notebooks/00_tiny.py").write_text(
        TINY.replace('= "simulated"', '= "ripley"'), "utf-8"
    )
    assert main(["all"]) == 0
    assert "these are not the thesis's results" in capsys.readouterr().out
    assert not (project / "notebooks/00_tiny.ipynb").exists()
    assert main(["verify"]) == 0
    assert "skipped  00_tiny on ripley" in capsys.readouterr().out


def test_parameters_arrive_typed_and_text_stays_text(project):
    text = "\"; print('x') # {a} \\ é\n"
    assert main(["run", "00", "-p", "loud", "false", "-p", "text", text]) == 0
    assert not (project / "figures").exists()
    table = project / "build/figures/00_tiny/simulated/table_6.csv"
    assert json.loads(table.read_text("utf-8")) == [False, text]


def test_failure_names_the_cell_and_leaves_earlier_outputs(project, capsys):
    out = ["--out", str(project / "out")]
    assert main(["run", "00_tiny", *out]) == 0
    before = snapshot(project)
    assert main(["run", "00_tiny", "-p", "number", "0", *out]) == 1
    message = capsys.readouterr().out
    assert "00_tiny on simulated failed in cell 4" in message and "ZeroDivisionError" in message
    assert snapshot(project) == before


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send SIGINT to another process")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_interrupt_stops_at_once_and_leaves_nothing(project, stop):
    out = project / "out"
    with start_command(project, "run", "00", "-p", "pause", "600", "--out", out) as process:
        while process.poll() is None and not list(out.rglob("table_6.csv")):
            time.sleep(0.1)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(stop)
        assert process.wait(timeout=120) == 130
    assert snapshot(out) == {} and not list(out.rglob(".partial-*"))
    left = psutil.wait_procs(children, timeout=5)[1]
    assert children and [one for one in left if one.status() != psutil.STATUS_ZOMBIE] == []


@pytest.mark.parametrize("ending", [".py", ".ipynb"])
def test_the_file_that_is_named_is_run_and_never_takes_our_place(project, ending, capsys):
    (mine := project / "mine" / f"00_tiny{ending}").parent.mkdir()
    jupytext.write(jupytext.reads(TINY.replace("number * 7", "number * 8"), "py:percent"), mine)
    before = snapshot(project)
    assert main(["run", str(mine)]) == 0
    assert (project / "build/figures/00_tiny/simulated/scores.csv").read_text() == "value\n48\n"
    assert before.items() <= snapshot(project).items() and not (project / "figures").exists()
    assert main(["run", str(mine), "--out", str(project / "figures")]) == 2
    assert main(["all", str(mine)]) == main(["run", str(project / "absent/00_tiny.py")]) == 2
    said = capsys.readouterr().err
    assert all(words in said for words in ("committed results", "not one of our", "is no notebook"))


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such limit")
@pytest.mark.parametrize(("hard", "n_at_once"), [(256, 5), (1000, 10)])
def test_the_limit_on_open_files_is_raised_or_else_respected(hard, n_at_once):
    program = (
        f"import resource as r; r.setrlimit(r.RLIMIT_NOFILE, (256, {hard}));"
        "from thesis_lib.running.batch import jobs_at_once; n = jobs_at_once(10);"
        "files = [open('/dev/null') for _ in range(40 + 29 * n)]; print(n)"
    )
    said = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert said.split()[-1] == str(n_at_once)


@pytest.mark.slow
def test_verify_fails_when_a_number_changes(project, capsys):
    assert main(["all"]) == main(["verify"]) == 0
    paired, scores = (
        project / "notebooks/00_tiny.ipynb",
        project / "figures/00_tiny/simulated/scores.csv",
    )
    original = paired.read_text("utf-8")
    paired.write_text(original.replace('"42\\n"', '"43\\n"'))
    assert main(["verify"]) == 1
    assert "nbval rejects" in capsys.readouterr().out

    paired.write_text(original)
    scores.write_text("value\n42.1\n")
    assert main(["verify"]) == 1
    assert "scores.csv line 2, value: was 42.1, is 42" in capsys.readouterr().out


def test_a_notebook_that_never_ran_is_rejected(project):
    notebook = find_notebook("00")
    nbformat.write(notebook.read(), notebook.paired)
    with pytest.raises(NotebookFailed, match="never ran"):
        check_pair(notebook)


def test_missing_and_extra_outputs_are_differences(tmp_path):
    for folder, name in (("old", "figure_1.png"), ("new", "table_1.csv")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / name).touch()
    assert compare_outputs(tmp_path / "old", tmp_path / "new") == [
        "table_1.csv is not committed",
        "figure_1.png is no longer made",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "00_tinny"], "Did you mean 00_tiny?"),
        (["run", "00", "-p", "numbr", "3"], "Did you mean number?"),
        (["run", "00", "-p", "number", "3.5"], "number takes int"),
        (["run", "00", "-p", "loud", "maybe"], "loud takes bool"),
        (["run", "00", "--dataset", "bonn"], "dataset takes Literal['ripley', 'simulated']"),
        (["run", "00", "--dataset", "ripley"], "ripley lacks synth.tr"),
        (["data", "bon"], "There is no data set 'bon'"),
    ],
)
def test_mistakes_are_named_before_a_kernel_starts(project, capsys, arguments, message):
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert message in printed.err and "started" not in printed.out


@pytest.mark.parametrize(
    ("annotation", "text", "value"),
    [
        ("list[int] | None", "[1,2]", [1, 2]),
        ("list[int] | None", "3", [3]),
        ("list[int] | None", "1:3, 7", [1, 2, 3, 7]),
        ("list[int] | None", "None", None),
        ("list[int] | list[str]", "aa,al", ["aa", "al"]),
        ("list[int] | list[str]", "[1, 2]", [1, 2]),
        ("list[str]", "1,2", ["1", "2"]),
        ("float", "1e6", 1e6),
        ("bool", "False", False),
        ("str", "007", "007"),
        ("str", "none", "none"),
    ],
)
def test_parameter_text(annotation, text, value):
    assert repr(Parameter("name", annotation, None).parse(text)) == repr(value)


def test_a_bool_is_no_number():
    with pytest.raises(UsageError, match="takes int"):
        Parameter("name", "int", 0).parse("true")


def test_long_runs_start_first_and_so_do_chapters_of_unknown_length():
    jobs = [Job(Notebook(Path(f"{number}_a.py"))) for number in ("00", "08", "18", "03")]
    assert [job.notebook.name[:2] for job in longest_first(jobs)] == ["18", "08", "03", "00"]
