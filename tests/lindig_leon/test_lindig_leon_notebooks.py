"""Lindig-León's committed outputs are complete. `make verify` checks that they are current."""

import pandas as pd
import pytest

from thesis_lib import locations
from thesis_lib.reporting.csv_files import read_scores
from thesis_lib.reporting.published_values import published_values


@pytest.mark.parametrize(("table", "dataset"), [("6.1", "physionet_mi"), ("6.2", "simulated")])
def test_every_printed_cell_has_a_score_and_the_headline_its_control(table, dataset):
    scores = read_scores(locations.PROJECT / "figures" / "10_multilabel" / dataset / "scores.csv")
    ours = scores.query("table == @table and subject == 'mean'").set_index(["method", "variant"])
    printed = published_values("lindig_leon_2017").query("table == @table")
    assert ours["value"].reindex(pd.MultiIndex.from_frame(printed[ours.index.names])).notna().all()
    assert (ours["n_test"] == 5).all()
    headline = scores.query("table == '' and subject == 'mean' and method == 'OsM'")
    controls = headline.query("metric == 'accuracy'")[["shuffled", "p_value"]]
    assert len(controls) == 2 and controls.notna().all(axis=None)
