"""The runner and the verifier, on a tiny notebook in a project of its own."""

import json
import os
import signal
import time
from pathlib import Path

import nbformat
import pytest
from tiny_project import TINY, snapshot, start_command

from thesis_lib.cli.program import main
from thesis_lib.errors import NotebookFailed, UsageError
from thesis_lib.running.batch import longest_first
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import Notebook, Parameter, find_notebook
from thesis_lib.running.verification import check_pair, compare_outputs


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
def test_interrupt_stops_at_once_and_leaves_nothing(project):
    out = project / "out"
    with start_command(project, "run", "00", "-p", "pause", "600", "--out", out) as process:
        while process.poll() is None and not list(out.rglob("table_6.csv")):
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=120) == 130
    assert snapshot(out) == {}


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
