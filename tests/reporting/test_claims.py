"""Claims as data, `claims.csv`, and the committed outcomes."""

import textwrap

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from thesis_lib import locations
from thesis_lib.evaluation import Effect, outcome_of
from thesis_lib.reporting import Results, claim_record, read_claims
from thesis_lib.reporting.claim_posters import LETTERS
from thesis_lib.reporting.claims import CLAIMANTS, COLUMNS, Claim, claims_of, every_claim
from thesis_lib.reporting.findings import PILOT_ONLY
from thesis_lib.reporting.theses import THESES
from thesis_lib.running.differences import compare_outputs
from thesis_lib.running.notebooks import all_notebooks
from thesis_lib.running.run_record import recorded_outputs

CLAIM = Claim("a", "01", "4.10", "=A beats B.", "", "A's lead", published=5, own=["bonn"])
FOLDER = locations.FIGURES / "claims"
COMMITTED = {
    (notebook.name, dataset): folder
    for notebook in all_notebooks()
    for dataset in notebook.datasets
    if (dataset != "simulated" or notebook.always_simulated)
    and (folder := locations.FIGURES / notebook.name / dataset).is_dir()
    and any(claim.notebook == notebook.name for claim in every_claim().values())
}


def test_claims_are_saved_read_back_and_verified(tmp_path, monkeypatch):
    monkeypatch.setattr(claim_record, "claims_of", lambda thesis: {"a": CLAIM})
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


def test_a_file_of_the_first_format_opens_whole_with_the_threshold_that_it_was_judged_by(tmp_path):
    (tmp_path / "claims.csv").write_text(
        "claim,section,statement,effect,ci_low,ci_high,unit,n,published,outcome,finding\n"
        "a,4.10,'=A beats B.,2,1,3,points,10,5,smaller,It is smaller.\n"
    )
    (row,) = read_claims(tmp_path).to_dict("records")
    old = ["a", "4.10", "=A beats B.", 2, 1, 3, "points", 10, 5, "smaller", "It is smaller."]
    assert row == dict(zip(COLUMNS, [*old, 5, "", ""], strict=True))


def test_a_table_that_a_spreadsheet_saved_again_opens_or_names_the_line(tmp_path):
    written = read_claims(locations.FIGURES / "claims").head(3)
    text = written.rename(columns=str.title).to_csv(index=False, sep=";", decimal=",")
    (tmp_path / "claims.csv").write_text(f"sep=;\n{text};;;\n", "cp1252")
    pd.testing.assert_frame_equal(read_claims(tmp_path), written)
    written.assign(n=["5", "many", ""]).to_csv(tmp_path / "claims.csv", index=False)
    with pytest.raises(ValueError, match="line 3: `n` has 'many'"):
        read_claims(tmp_path)


@pytest.mark.parametrize("thesis", CLAIMANTS)
def test_every_claim_is_described_and_has_a_test(thesis):
    claims = claims_of(thesis).values()
    assert 1 <= sum(claim.main for claim in claims) <= 3
    assert len(claims) >= 4 or thesis not in THESES
    for claim in claims:
        assert isinstance(claim.section, str) and claim.test and claim.measure, claim.claim
        assert claim.published is None or (claim.published > 0 and claim.source), claim.claim
        assert callable(claim.test_function()), claim.claim
        assert len(textwrap.wrap(claim.short, LETTERS)) in (1, 2), claim.claim
        assert bool(claim.threshold_reason) == (claim.threshold is not None), claim.claim
        if claim.unit != "points" or claim.kind == "other":
            assert claim.threshold is not None or claim.aside, claim.claim
        assert not (claim.main and claim.aside), claim.claim


def follows_the_rule(row):
    threshold = None if np.isnan(row.threshold) else row.threshold
    plain = outcome_of(Effect(row.effect, row.ci_low, row.ci_high), threshold)
    return row.outcome == ("undecided" if "floor" in row.caveat else plain)


def test_each_committed_claim_follows_from_its_people():
    claims, people = read_claims(FOLDER), pd.read_csv(FOLDER / "people.csv")
    assert list(claims["claim"]) == list(every_claim())
    assert list(people) == ["claim", "dataset", "subject", "task", "value"]
    for row in claims.itertuples():
        assert follows_the_rule(row), row.claim
        own = people[people["claim"] == row.claim]
        if every_claim()[row.claim].imagery_only:
            assert "executed" not in set(own["task"]), row.claim
        if len(values := own.groupby("subject")["value"].mean()) >= 4:
            interval = stats.ttest_1samp(values, 0).confidence_interval()
            found = row.n, row.effect, row.ci_low, row.ci_high
            assert found == pytest.approx((len(values), values.mean(), *interval), 1e-4, 1e-9)


@pytest.mark.parametrize("run", COMMITTED, ids=str)
def test_each_committed_run_has_outcomes_that_follow_the_rule(run):
    table = read_claims(COMMITTED[run])
    assert len(table) and "claims.csv" in recorded_outputs(COMMITTED[run])
    for row in table.itertuples():
        claim = every_claim()[row.claim]
        assert follows_the_rule(row) and not row.confirmed
        assert (claim.notebook, claim.statement) == (run[0], row.statement)
        assert run[1] in row.finding
        is_pilots = run[1] == "physionet_mi" and row.outcome != "untestable"
        assert (PILOT_ONLY in row.finding) == (is_pilots and claim.of != "data set")
