"""No command loses a user's file, and each replaces its own outputs, old or new, without fuss."""

import json
import os
import re
import shutil
import tempfile
from pathlib import Path

import nbformat
import pytest
from tiny_project import TINY, snapshot
from user_files import as_table, recording

from thesis_lib import locations, ownership
from thesis_lib.book import building
from thesis_lib.book import site as report
from thesis_lib.cli import program as cli
from thesis_lib.cli.program import main
from thesis_lib.course import writing as course
from thesis_lib.errors import OutputBlocked, ThesisError
from thesis_lib.reporting import Results
from thesis_lib.running.notebooks import find_notebook
from thesis_lib.running.run_record import unchanged_outputs

pytestmark = pytest.mark.usefixtures("blank_pictures")

MINE = "my notes;Müller\r\n1;2\r\n".encode("cp1252")
SCRIPT = "A title\nchannels 9 11\n1\npprocess bandpass\n1\n30\nfeature bandpower\n512\n34\n"
SCRIPT += "class knn\n3\n1\n1\n"
COMMITTED = locations.FIGURES / "00_start_here" / "simulated"


def visible(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith("."))


def without_digests(folder):
    """Turn a folder of outputs into what the first release wrote."""
    for receipt in folder.glob(".written-*"):
        receipt.unlink()
    if (page := folder / "report.html").exists():
        page.write_bytes(re.sub(rb"\n<!-- scores.*\n", b"", page.read_bytes()))
    if (path := folder / "run.json").exists():
        record = json.loads(path.read_bytes())
        del record["sha256"], record["seal"]
        path.write_bytes((json.dumps(record, indent=2) + "\n").encode())
    for path in folder.rglob("*"):
        os.utime(path, (1e9, 1e9))


@pytest.fixture(params=["evaluate", "sweep"])
def command(request, tmp_path):
    """``command(n)`` writes the files ``command.names`` to ``out``; they differ with ``n``."""

    def run(n):
        if request.param == "evaluate":  # too few trials to score, so it is quick
            as_table(recording(3 + n)).to_csv(source := tmp_path / "session.csv", index=False)
            options = []
        else:
            (source := tmp_path / "script.txt").write_text(SCRIPT)
            options = ["--dataset", "simulated", "--seed", str(n), "--shuffles", "1"]
        assert main([request.param, str(source), *options, "--out", str(tmp_path / "out")]) == 0

    is_sweep = request.param == "sweep"
    run.names = ["summary.txt", "sweep.csv"] if is_sweep else ["report.html", "scores.csv"]
    (tmp_path / "out").mkdir()
    return run


def test_a_users_own_and_edited_files_are_kept_and_named(command, tmp_path, capsys):
    out, theirs = tmp_path / "out", []
    for n in (0, 1):
        for name in command.names:
            theirs.append(ownership.read_if_there(out / name) + MINE)
            (out / name).write_bytes(theirs[-1])
        command(n)
    kept = sorted(out.glob("*.kept-*"))
    assert sorted(path.read_bytes() for path in kept) == sorted(theirs)
    said = capsys.readouterr().err
    assert all(path.name in said for path in kept)


def test_our_own_files_are_replaced_also_those_of_the_first_release(command, tmp_path):
    out = tmp_path / "out"
    command(0)
    first = (out / command.names[0]).read_bytes()
    command(1)
    assert (out / command.names[0]).read_bytes() != first
    without_digests(out)
    command(0)
    assert visible(out) == command.names and (out / command.names[0]).read_bytes() == first

    without_digests(out)
    (out / command.names[0]).write_bytes(
        edited := b"Mine: " + (out / command.names[0]).read_bytes()
    )
    command(1)
    assert edited in snapshot(out).values()


def test_an_edit_that_neither_form_nor_time_betrays_is_in_the_cache(command, tmp_path, capsys):
    command(0)
    path = tmp_path / "out" / command.names[0]
    without_digests(path.parent)
    path.write_bytes(edited := b"Mine: " + path.read_bytes())
    os.utime(path, (1e9, 1e9))
    command(1)
    (copy,) = locations.cache_root().rglob(path.name)
    assert copy.read_bytes() == edited and str(copy.parent) in capsys.readouterr().err


def test_saving_results_by_hand_keeps_a_users_file(tmp_path):
    (tmp_path / "scores.csv").write_bytes(MINE)
    for value in (1, 2):
        (results := Results("simulated")).add(value, protocol="held_out")
        results.save(tmp_path)
    assert visible(tmp_path) == ["scores.csv", "scores.kept-1.csv"]
    assert (tmp_path / "scores.kept-1.csv").read_bytes() == MINE


@pytest.mark.parametrize("name", ["summary.txt", "sweep.csv"])
def test_a_sweep_does_not_overwrite_its_script(tmp_path, name, capsys):
    (tmp_path / name).write_text(SCRIPT)
    assert main(["sweep", str(tmp_path / name), "--out", str(tmp_path)]) == 2
    assert "would be overwritten" in capsys.readouterr().err
    assert visible(tmp_path) == [name] and (tmp_path / name).read_text("utf-8") == SCRIPT


def test_a_users_files_in_a_runs_folder_survive(project, capsys):
    folder = project / "out" / "00_tiny" / "simulated"
    folder.mkdir(parents=True)
    theirs = {name: MINE + name.encode() for name in ("scores.csv", "notebook.ipynb", "data.csv")}
    theirs["run.json"] = b'{"outputs": ["scores.csv", "data.csv"]}'
    for name, content in theirs.items():
        (folder / name).write_bytes(content)
    assert main(["all", "--out", str(project / "out")]) == 0
    assert set(theirs.values()) <= set(snapshot(folder).values())
    assert "kept as scores.kept-1.csv" in capsys.readouterr().out

    # An edited table that the next run no longer makes stays, and nothing of ours is copied.
    before = set(visible(folder))
    (folder / "table_6.csv").write_bytes(MINE)
    assert main(["run", "00", "-p", "number", "7", "--out", str(project / "out")]) == 0
    assert set(visible(folder)) == before | {"table_7.csv"}


def test_which_of_the_first_releases_outputs_count_as_ours(tmp_path):
    folder = shutil.copytree(
        COMMITTED, tmp_path / "run", ignore=shutil.ignore_patterns(".*", "note*")
    )
    executed = nbformat.read(find_notebook("00").paired, as_version=4)
    del executed.metadata["thesis_lib"]
    nbformat.write(executed, folder / "notebook.ipynb")
    without_digests(folder)
    everything = set(folder.iterdir())
    assert unchanged_outputs(folder).presumed == everything

    edited = [folder / "scores.csv", next(folder.glob("table_*.csv")), folder / "notebook.ipynb"]
    edited[0].write_bytes(b"value\n1\n")
    executed.cells.append(nbformat.v4.new_markdown_cell("mine"))
    nbformat.write(executed, edited[2])
    for path in (edited[0], edited[2]):  # their form alone gives these away
        os.utime(path, (1e9, 1e9))
    edited[1].write_bytes(edited[1].read_bytes().replace(b"1", b"2"))
    assert unchanged_outputs(folder).presumed == everything - set(edited)


@pytest.mark.slow
def test_edits_made_only_in_the_ipynb_are_kept_whichever_file_is_newer(project, capsys):
    notebook = find_notebook("00")
    assert main(["all"]) == 0
    notebook.source.write_text(TINY.replace("int = 6", "int = 7"), encoding="utf-8")
    assert main(["all"]) == 0
    assert visible(project / "notebooks") == ["00_tiny.ipynb", "00_tiny.py"]

    edited = notebook.paired.read_bytes().replace(b"print(252", b"print(my_idea + 252")
    notebook.paired.write_bytes(edited)
    os.utime(notebook.paired, (1, 1))
    assert main(["all"]) == 0
    (kept,) = notebook.source.parent.glob("*.edited-*.ipynb")
    assert kept.read_bytes() == edited and kept.name in capsys.readouterr().out

    # Saving in Jupyter is no edit, and a setting for slides is one.
    for metadata, n_kept in (({"scrolled": True}, 1), ({"slideshow": {"slide_type": "skip"}}, 2)):
        saved = nbformat.read(notebook.paired, as_version=4)
        saved.cells[-1].metadata.update(metadata)
        nbformat.write(saved, notebook.paired)
        assert main(["all"]) == 0
        assert len(list(notebook.source.parent.glob("*.edited-*"))) == n_kept

    (project / "figures/00_tiny/simulated/table_mine.csv").write_bytes(MINE)
    assert main(["verify"]) == 0


def front_page_alone(folder, sources):
    """Stands in for Sphinx, which takes a minute and has tests of its own."""
    building._update(folder / "source", sources)
    (folder / "html").mkdir()
    for name in ("index", "api"):
        shutil.copyfile(next(folder.glob(f"source/{name}.*")), folder / f"html/{name}.html")


@pytest.fixture
def one_run(tmp_path, monkeypatch):
    """A finished run of the tour in ``out``, and a project with no other notebook."""
    monkeypatch.setattr(report, "all_notebooks", lambda: [find_notebook("00")])
    monkeypatch.setattr(building, "run_sphinx", front_page_alone)
    folder = shutil.copytree(COMMITTED, tmp_path / "build/figures/00_start_here/simulated")
    (folder / ".fingerprint").touch()
    return folder


@pytest.mark.parametrize("is_of_the_first_release", [False, True])
def test_notes_in_the_report_survive_a_rebuild(one_run, is_of_the_first_release, capsys):
    site = report.build_report(out := one_run.parents[1]).parent
    if is_of_the_first_release:
        without_digests(site)
    theirs = {site / name: MINE for name in ("notes.html", "files/00_start_here/simulated/a.csv")}
    for path in [*theirs, site / "api.html"]:
        path.write_bytes(MINE)
    # Neither a user's table beside ours nor one of ours saved from a spreadsheet stops the build.
    for path in (next(one_run.glob("table_*.csv")), one_run / "table_mine.csv"):
        path.write_bytes(MINE)
    (gone := next(one_run.glob("figure_*.png"))).unlink()
    report.build_report(out)

    assert theirs.items() <= snapshot(site).items()
    assert [path.read_bytes() for path in site.rglob("*.kept-*")] == [MINE]
    assert not list(site.rglob(gone.name)) and not list(site.rglob("table_mine.*"))
    assert "so the report omits it" in capsys.readouterr().err


def test_clean_removes_ours_alone(one_run, tmp_path, monkeypatch, capsys):
    site = report.build_report(one_run.parents[1]).parent
    theirs = [site / "note.txt", one_run / "scores.csv"]
    for path in theirs:
        path.write_bytes(MINE)
    monkeypatch.setattr(cli, "default_out", lambda: tmp_path / "figures")
    assert main(["clean"]) == main(["clean"]) == 0
    assert {path for path, content in snapshot(tmp_path / "build").items() if content} == {*theirs}
    assert "note.txt stays" in capsys.readouterr().out
    assert report.build_report(one_run.parents[1]).is_file()


def test_somebody_elses_report_folder_is_refused_before_the_work(project, capsys):
    (project / "out" / "report").mkdir(parents=True)
    (project / "out" / "report" / "draft.docx").write_bytes(MINE)
    assert main(["all", "--out", str(project / "out")]) == 2
    assert "not a book of ours" in capsys.readouterr().err
    assert list(snapshot(project / "out").values()) == [MINE]


def test_untouched_labs_are_brought_up_to_date(project):
    course.write_course(project / "course")
    (project / "notebooks/00_tiny.py").write_text(TINY + "print('new')\n", encoding="utf-8")
    course.write_course(project / "course")
    labs = (project / "course").glob("*/*.ipynb")
    assert [b"'new'" in lab.read_bytes() for lab in labs] == [True, True]


def hold_open(monkeypatch, held, error=None):
    """As Windows does for a file that a spreadsheet has open."""

    def refusing(do):
        def refuse(path, *others, **options):
            if held in (path, *others):
                raise error or PermissionError(13, "in use by another process")
            return do(path, *others, **options)

        return refuse

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))


@pytest.mark.parametrize("held", ["a_stale", "b_ours", "c_theirs", "z_last"])
@pytest.mark.parametrize("error", [None, KeyboardInterrupt()], ids=["held open", "interrupted"])
def test_a_swap_is_whole_or_not_at_all(tmp_path, monkeypatch, held, error):
    for name in ("a_stale", "b_ours", "c_theirs", "z_last"):
        (tmp_path / name).write_text(name)
    before = snapshot(tmp_path)
    hold_open(monkeypatch, tmp_path / held, error)
    ours = ownership.Ours({tmp_path / name for name in ("a_stale", "b_ours", "z_last")})
    with (
        pytest.raises(type(error) if error else OutputBlocked, match=None if error else held),
        ownership.updating(tmp_path, earlier=lambda _: ours) as update,
    ):
        for name in ("b_ours", "c_theirs", "d_new", "z_last"):
            (update.staging / name).write_text("new")
    assert snapshot(tmp_path) == before


def test_a_file_held_open_fails_its_run_alone(project, monkeypatch, capsys):
    assert main(["all"]) == 0
    for name in ("00_tiny.py", "01_tiny.py"):
        (project / "notebooks" / name).write_text(TINY.replace("= 6", "= 7"), encoding="utf-8")
    before = snapshot(folder := project / "figures/00_tiny/simulated")
    hold_open(monkeypatch, folder / "scores.csv")
    assert main(["all", "--jobs", "1"]) == 1
    last = capsys.readouterr().out.partition("What is not done")[2]
    assert "scores.csv cannot be replaced" in last
    assert snapshot(folder) == before and (project / "figures/01_tiny/simulated/run.json").exists()


def test_a_link_is_kept_and_what_it_points_at_is_not_written(tmp_path):
    (tmp_path / "data").write_bytes(MINE)
    try:
        (tmp_path / "scores.csv").symlink_to(tmp_path / "data")
    except OSError:
        pytest.skip("this system makes no links")
    (tmp_path / "new").write_text("new")
    ownership.put_in_place({tmp_path / "scores.csv": tmp_path / "new"}, ownership.Ours())
    assert (tmp_path / "scores.kept-1.csv").is_symlink()
    assert (tmp_path / "data").read_bytes() == MINE


def test_the_books_memory_is_private_and_is_dropped_when_damaged(one_run, monkeypatch):
    remembered = []

    def remembering(folder, sources):
        memory = folder / "environment.pickle"
        remembered.append(memory if memory.exists() else None)
        if memory.exists() and len(remembered) == 4:
            raise ThesisError("it failed")
        memory.write_text("whole")
        front_page_alone(folder, sources)

    def build():
        (report.build_report(one_run.parents[1]).parent / ".fingerprint").write_text("stale")

    monkeypatch.setattr(building, "run_sphinx", remembering)
    build(), build()
    (memory := remembered[1]).write_text("wh")
    build(), build()
    assert remembered == [None, memory, None, memory, None]
    assert not memory.is_relative_to(locations.cache_root())
    assert os.name == "nt" or memory.parents[1].stat().st_mode & 0o077 == 0


def test_a_folder_that_cannot_be_written_is_refused_before_the_work(tmp_path, monkeypatch, capsys):
    def refuse(**_):  # permissions do not bind the administrator, who may be running this
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    assert main(["evaluate", str(tmp_path / "unread.csv"), "--out", str(tmp_path / "out")]) == 2
    assert f"Nothing can be written in {tmp_path}" in capsys.readouterr().err
