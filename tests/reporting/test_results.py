import ast
import csv
import os

import numpy as np
import pandas as pd
import pytest

from thesis_lib.data.manifest import datasets
from thesis_lib.evaluation.scores import Score
from thesis_lib.locations import PACKAGE, cache_root
from thesis_lib.reporting.csv_files import read_scores
from thesis_lib.reporting.published_values import MATCH_KEYS, published_values
from thesis_lib.reporting.results import Results
from thesis_lib.reporting.theses import THESES

CT = {"table": "4.8", "method": "CT-LS-SVM"}


def saved(results, folder, name):
    results.save(folder)
    return pd.read_csv(folder / name, keep_default_na=False)


def test_verdicts_only_on_the_thesis_protocol_and_its_own_data(tmp_path):
    for dataset, expected in (("bonn", ["matches", "differs"]), ("simulated", None)):
        results = Results(dataset, "siuly_2012")
        results.add(96.69, protocol="thesis", contrast="A-E", **CT)  # 3 points below
        results.add(99.79, protocol="thesis", contrast="B-E", **CT)  # 3.01 points above
        results.add(
            Score(90, 80, 95, 50, np.array([50])), protocol="held_out", contrast="A-E", **CT
        )
        results.compare("both", "Both.", rows=["contrast"])
        table = saved(results, tmp_path / dataset, "table_both.csv")
        assert (table["verdict"].tolist() if "verdict" in table else None) == expected
        assert set(table["dataset"]) == {dataset}
        assert results.scores(protocol="held_out")["published"].isna().all()


def test_a_printed_mean_stands_only_beside_a_mean_of_the_same_things():
    results, printed = Results("bonn", "siuly_2012"), []
    for pair in ("A-E", "B-E", "C-E", "D-E", "A-D"):
        results.add(90, protocol="thesis", contrast=pair, **CT)
        results.add_means("contrast")
        printed.append(results.scores(contrast="mean")["published"].item())
    assert np.isnan(printed[:4]).all() and printed[4] == 94.12


def test_scores_come_back_whole_and_text_stays_text(tmp_path, capsys):
    results = Results("simulated")
    names = ["=1+1", "'=2", '<b>é,"x"', "NA", "-left"]
    for name in names:
        results.add(-0.5, protocol="thesis", table="4.10", contrast=name)
    results.table("4.10", "<i>", rows=["contrast"])
    shown = capsys.readouterr().out
    assert "&lt;b&gt;" in shown and "&lt;i&gt;" in shown
    results.save(tmp_path)

    scores = read_scores(tmp_path / "scores.csv")
    assert scores["contrast"].tolist() == names
    assert set(scores["table"]) == {"4.10"} and set(scores["value"]) == {-0.5}
    with (tmp_path / "scores.csv").open(encoding="utf-8") as stream:
        header, *rows = csv.reader(stream)
    assert ",".join(header) == (
        "table,method,subject,contrast,variant,protocol,metric,"
        "value,ci_low,ci_high,n_test,shuffled,p_value,published"
    )
    assert not any(row[3][0] in "=-" for row in rows)


def test_a_table_never_picks_silently_among_scores():
    results = Results("simulated")
    for subject in (1, 2):
        results.add(50, protocol="thesis", subject=subject, **CT)
    with pytest.raises(ValueError, match="Several scores share"):
        results.table("4.8", "Ambiguous.", rows=["method"])


@pytest.mark.parametrize("thesis", THESES)
def test_published_values_are_unambiguous(thesis):
    printed = published_values(thesis)
    assert len(printed) and not printed.duplicated(["dataset", *MATCH_KEYS]).any()
    assert set(printed["dataset"]) <= {*datasets(), "private"}


def test_no_p_value_is_shown_that_too_few_shuffles_keep_large(tmp_path):
    results = Results("simulated")
    few, enough = (Score(70, null=np.full(n, 50)) for n in (2, 19))
    assert str(few) == "70.0; shuffled 50.0, from only 2 shuffles" and "p = 0.05" in str(enough)
    for method, score in (("few", few), ("enough", enough)):
        results.add(score, protocol="held_out", method=method)
    results.compare("both", "Both.", rows=["method"])
    results.save(tmp_path)
    assert pd.read_csv(tmp_path / "table_both.csv")["held out: p"].isna().tolist() == [True, False]


def notebook_results(method, value):
    results = Results("simulated")
    results.add(value, protocol="held_out", method=method)
    results.compare("both", "Both.", rows=["method"])
    return results


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*") if path.is_file()}


def test_a_second_notebook_keeps_the_first_ones_results_whole(tmp_path, capsys):
    first, second = notebook_results("first", 60), notebook_results("second", 70)
    first.save(tmp_path)
    of_first = contents(tmp_path)
    second.save(tmp_path)
    of_second = contents(tmp_path)
    assert contents(tmp_path / "kept-1") == of_first != of_second
    assert f"A copy of them is in {tmp_path / 'kept-1'}." in capsys.readouterr().out
    first.save(tmp_path)
    assert contents(tmp_path) == contents(tmp_path / "kept-1") == of_first
    assert contents(tmp_path / "kept-2") == of_second


def test_saving_again_leaves_no_copies_and_says_where(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    results = notebook_results("mine", 60)
    results.save("out")
    results.add(70, protocol="held_out", method="mine")
    capsys.readouterr()
    results.save("out")
    assert capsys.readouterr().out == f"Saved 4 files to {tmp_path / 'out'}.\n"
    assert read_scores("out/scores.csv")["value"].tolist() == [70]
    assert not list(tmp_path.rglob("*kept*")) and not list(cache_root().rglob("*.csv"))


def test_a_new_run_with_the_same_rows_puts_what_it_changes_in_the_cache(tmp_path, capsys):
    for value in (60, 60, 70):
        notebook_results("mine", value).save(tmp_path)
    (copy,) = cache_root().rglob("scores.csv")
    assert read_scores(copy)["value"].tolist() == [60]
    assert str(copy.parent) in capsys.readouterr().out and not list(tmp_path.glob("*kept*"))


def test_saving_without_a_folder_says_why_nothing_was_written(capsys):
    Results("simulated").save()
    assert "Nothing was saved, since no folder is named" in capsys.readouterr().out


def test_saving_under_the_runner_prints_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("THESIS_OUTPUT", str(tmp_path / "runner"))
    Results("simulated").save()
    Results("simulated").save(tmp_path / "mine")
    assert not capsys.readouterr().out and len(list(tmp_path.rglob("scores.csv"))) == 2


def test_windows_shows_and_saves_the_same_tables(tmp_path, monkeypatch, capsys):
    shown = []
    for name, line_end in (("unix", "\n"), ("windows", "\r\n")):
        monkeypatch.setattr(os, "linesep", line_end)
        results = Results("simulated")
        results.frame(pd.DataFrame({"a": [1, 2]}), "mine", "Mine.")
        shown.append(capsys.readouterr().out)
        results.save(tmp_path / name)
        capsys.readouterr()
    assert shown[0] == shown[1] and contents(tmp_path / "unix") == contents(tmp_path / "windows")


def test_all_text_that_the_library_writes_names_its_line_end():
    keywords = {"to_csv": "lineterminator", "write_text": "newline"}
    left_to_the_system = [
        f"{path.name}:{node.lineno}"
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and (wanted := keywords.get(getattr(node.func, "attr", "")))
        if wanted not in {keyword.arg for keyword in node.keywords}
    ]
    assert left_to_the_system == []


def test_a_gain_is_paired_by_person_whatever_the_order_of_adding():
    results, keys = Results("simulated"), {"protocol": "held_out"}
    for subject, value in {1: 60, 2: 70, 3: 80, 4: 90}.items():
        results.add(value, method="new", subject=subject, **keys)
    for subject, value in {4: 86, 3: 78, 2: 66, 1: 58}.items():
        results.add(value, method="old", subject=subject, **keys)
    results.add_means()
    assert list(results.each(method="old")) == ["4", "3", "2", "1"]
    gain = results.gain("method", "new", "old", **keys)
    assert (gain.value, gain.n, round(gain.ci_high, 2)) == (3, 4, 4.84)
    with pytest.raises(KeyError, match="8 scores of 4 people"):
        results.each(**keys)
    results.add(50, method="new", subject=5, **keys)
    with pytest.raises(KeyError, match="Subject 5 has only one"):
        results.gain("method", "new", "old")
