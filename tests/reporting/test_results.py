import csv

import numpy as np
import pandas as pd
import pytest

from thesis_lib.data.manifest import datasets
from thesis_lib.evaluation.scores import Score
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
