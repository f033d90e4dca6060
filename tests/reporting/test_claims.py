"""Claims as data, `claims.csv`, and the committed outcomes."""

import textwrap

import numpy as np
import pandas as pd
import pytest

from thesis_lib import locations
from thesis_lib.book.overview import gather_claims
from thesis_lib.evaluation import Effect, mean_effect, outcome_of
from thesis_lib.reporting import Results, read_claims
from thesis_lib.reporting import results as results_module
from thesis_lib.reporting.claim_plots import LETTERS
from thesis_lib.reporting.claims import COLUMNS, Claim, claims_of
from thesis_lib.reporting.theses import THESES
from thesis_lib.running.notebooks import all_notebooks
from thesis_lib.running.run_record import recorded_outputs
from thesis_lib.running.verification import compare_outputs

CLAIM = Claim("a", "01", "4.10", "=A beats B.", "", "A's lead", published=5, own=["bonn"])
COMMITTED = {
    (notebook.name, dataset): folder
    for notebook in all_notebooks()
    for dataset in notebook.datasets
    if (dataset != "simulated" or notebook.always_simulated)
    and (folder := locations.FIGURES / notebook.name / dataset).is_dir()
}


@pytest.mark.parametrize(
    ("dataset", "effect", "said"),
    [
        ("bonn", Effect(4, 1, 7, 10), "own data), A's lead is 4.0 points (95% interval 1.0 to 7.0"),
        ("bonn", Effect(9, 6, 12, 10), "larger than the published 5"),
        ("ripley", Effect(2, 1, 3, 10), "On ripley (not the thesis"),
        ("ripley", Effect(0, -2, 2, 10), "the published 5 would have shown, and did not"),
        ("ripley", Effect(-3, -4, -2, 10), "goes the other way"),
        ("ripley", mean_effect([-10, 10] * 5), "about 37 people to show the published 5"),
        ("ripley", mean_effect([8]), "(over 1 person): there is no interval"),
    ],
)
def test_a_finding_names_its_data_and_what_the_interval_means(dataset, effect, said):
    assert said in CLAIM.judge(effect, dataset)["finding"]


def test_a_simulated_effect_never_stands_beside_the_published_size():
    row = CLAIM.judge(Effect(2, 1, 3, 10), "simulated")
    assert row["published"] is None and row["outcome"] == "supported"
    assert "mechanism only" in row["finding"] and "published" not in row["finding"]


def test_an_untestable_claim_must_say_what_it_needs():
    assert CLAIM.judge(None, "bonn", "a signal")["finding"].endswith("it needs a signal.")
    with pytest.raises(ValueError, match="Say what it `needs`"):
        CLAIM.judge(None, "bonn")


def test_claims_are_saved_read_back_and_verified(tmp_path, monkeypatch):
    monkeypatch.setattr(results_module, "claims_of", lambda thesis: {"a": CLAIM})
    results = Results("bonn", "siuly_2012")
    results.save(tmp_path / "old")
    assert read_claims(tmp_path / "old").empty
    with pytest.raises(KeyError, match="not in the thesis's claims"):
        results.claim("b", Effect(1))
    for name, effect in (("one", Effect(2, 1, 3, 10)), ("other", Effect(2, -1, 3, 10))):
        results.claim("a", effect)
        results.save(tmp_path / name)
    pd.testing.assert_frame_equal(read_claims(tmp_path / "other"), results.claims())
    assert "'=A beats B." in (tmp_path / "one" / "claims.csv").read_text("utf-8")
    assert "claims.csv line 2" in compare_outputs(tmp_path / "one", tmp_path / "other")[0]


@pytest.mark.parametrize("thesis", THESES)
def test_each_claim_fits_its_tile_uncut(thesis):
    lines = [textwrap.wrap(claim.short, LETTERS) for claim in claims_of(thesis).values()]
    assert [label for label in lines if len(label) not in (1, 2)] == []


@pytest.mark.parametrize("thesis", THESES)
def test_every_claim_is_described_and_has_a_committed_outcome(thesis):
    claims = claims_of(thesis)
    assert len(claims) >= 4
    for claim in claims.values():
        assert isinstance(claim.section, str) and claim.test and claim.measure, claim
        assert claim.published is None or (claim.published > 0 and claim.source), claim
    gathered = gather_claims(COMMITTED).query("thesis == @thesis").reset_index(drop=True)
    assert set(gathered["claim"]) == set(claims)
    overview = read_claims(locations.FIGURES / "claims" / f"{thesis}.csv")
    pd.testing.assert_frame_equal(overview[COLUMNS], gathered[COLUMNS], check_dtype=False)


@pytest.mark.parametrize("run", [run for run in COMMITTED if "01" <= run[0][:2] <= "14"], ids=str)
def test_each_committed_run_has_outcomes_that_follow_the_rule(run):
    known = {name: claim for thesis in THESES for name, claim in claims_of(thesis).items()}
    table = read_claims(COMMITTED[run])
    assert len(table) and "claims.csv" in recorded_outputs(COMMITTED[run])
    for row in table.itertuples():
        published = None if np.isnan(row.published) else row.published
        assert row.outcome == outcome_of(Effect(row.effect, row.ci_low, row.ci_high), published)
        assert (known[row.claim].notebook, known[row.claim].statement) == (run[0], row.statement)
        assert run[1] in row.finding
