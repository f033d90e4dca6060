"""Thresholds, caveats and confirmation, on values that are made up or drawn."""

from dataclasses import replace

import numpy as np
import pytest

from thesis_lib.evaluation import Effect, Measured, Score, mean_effect
from thesis_lib.reporting.claim_plots import standing
from thesis_lib.reporting.claim_values import read_values, values_table, write_values
from thesis_lib.reporting.claims import Claim
from thesis_lib.reporting.findings import PILOT_ONLY, TRIAL_RUN, row_of
from thesis_lib.reporting.verdicts import Verdict, verdict_of

CLAIM = Claim("a", "01", "4.10", "A beats B.", "", "A's lead", published=5, own=["bonn"])
AS_PRINTED = replace(CLAIM, as_published=True)
NOISE = np.tile([-1.0, 1.0], 13)


def values_of(found, dataset="physionet_mi", task="imagined", first=1):
    rows = [
        ["a", str(subject), task, name, value]
        for subject, one in enumerate(map(Measured.of, found), first)
        for name, value in {"": one.value, **one.controls}.items()
    ]
    return values_table(dataset, [{"rows": rows}])


def judged(found, claim=CLAIM, dataset="physionet_mi"):
    return verdict_of(claim, dataset, values_of(found, dataset))


def score(value, shuffled=50):
    return Score(value, null=np.array([shuffled]))


@pytest.mark.parametrize(
    ("changes", "dataset", "threshold"),
    [
        ({"as_published": True}, "bonn", 5),
        ({"as_published": True}, "physionet_mi", 2.5),
        ({}, "bonn", 2.5),
        ({"published": 29.5}, "physionet_mi", 3),
        ({"published": None}, "physionet_mi", 3),
        ({}, "simulated", 3),
        ({"kind": "decodes", "published": 8}, "physionet_mi", 5),
        ({"kind": "other", "threshold": 0.1}, "physionet_mi", 0.1),
    ],
)
def test_the_published_size_is_the_threshold_only_on_its_own_data_and_protocol(
    changes, dataset, threshold
):
    assert replace(CLAIM, **changes).threshold_on(dataset) == threshold


@pytest.mark.parametrize(
    ("dataset", "effect", "said"),
    [
        ("bonn", Effect(4, 1, 7, 10), "own data), A's lead is 4.0 points (95% interval 1.0 to 7.0"),
        ("bonn", Effect(9, 6, 12, 10), "larger than the published 5"),
        ("bonn", Effect(0, -2, 2, 10), "the published 5 would have shown, and did not"),
        ("bonn", mean_effect([-10, 10] * 5), "about 37 people to show the published 5"),
        ("ripley", Effect(2, 1, 3, 10), "not the thesis’s data"),
        (
            "ripley",
            Effect(2, 1, 3, 10),
            "there. The thesis reports an effect of 5, on its own data.",
        ),
        ("ripley", Effect(1.5, 1, 2, 10), "smaller than 2.5 points, the smallest worth having"),
        ("ripley", Effect(1, -0.03, 2, 10), "1.00 points (95% interval -0.03 to 2.00"),
        ("ripley", Effect(-3, -4, -2, 10), "goes the other way"),
        ("ripley", mean_effect([8]), "(over 1 person): there is no interval"),
        ("ripley", None, f"it needs {CLAIM.needs}."),
    ],
)
def test_a_finding_names_its_data_and_what_the_interval_means(dataset, effect, said):
    assert said in row_of(Verdict(AS_PRINTED, dataset, effect))["finding"]


def test_a_simulated_effect_never_stands_beside_the_published_size():
    row = row_of(judged(4 + NOISE, dataset="simulated"))
    assert row["published"] is None and (row["outcome"], row["confirmed"]) == ("supported", "")
    assert "mechanism only" in row["finding"] and "thesis reports" not in row["finding"]


def test_a_person_counts_once_with_the_mean_of_their_tasks(tmp_path):
    both = [values_of([1, 2, 3, 4]), values_of([3, 6], task="executed")]
    rows = [row for one in both for row in one.drop(columns="dataset").to_numpy().tolist()]
    write_values(values_table("physionet_mi", [{"rows": rows}]), tmp_path)
    assert verdict_of(CLAIM, "physionet_mi", read_values(tmp_path)).effect == mean_effect(
        [2, 4, 3, 4]
    )


def test_three_people_get_no_interval_and_each_their_own():
    own = [Effect(20 + n, 10, 30, 24) for n in range(3)]
    row = row_of(judged(own, replace(CLAIM, counts="blocks"), "bci3_v"))
    assert np.isnan(row["ci_low"]) and row["outcome"] == "undecided"
    assert standing(row) == "shows in 3 of these 3 people"
    assert "subject 3, 22.0 (95% interval 10.0 to 30.0, over 24 blocks)" in row["finding"]


@pytest.mark.parametrize(
    ("ahead", "behind", "caveats", "outcome"),
    [(0, 0, ["floor"], "undecided"), (10, 10, [], "not_supported"), (10, 0, [], "supported")],
)
def test_two_methods_that_guess_are_on_the_floor(ahead, behind, caveats, outcome):
    found = judged([Measured.lead(score(50 + ahead + x), score(50 + behind - x)) for x in NOISE])
    assert (found.caveats, found.outcome) == (caveats, outcome)


@pytest.mark.parametrize(("without", "with_eyes", "is_so"), [(0, 20, 1), (5, 20, 0), (0, 0, 0)])
def test_an_effect_that_needs_the_slow_signal_gets_eyes(without, with_eyes, is_so):
    found = judged([Measured(without + x).with_eyes(with_eyes + x) for x in NOISE])
    assert found.caveats == ["eyes"] * is_so and found.effect.value == pytest.approx(without)
    assert f"With it the effect is {with_eyes}.0 (" in row_of(found)["finding"]


@pytest.mark.parametrize(
    ("true", "shuffled", "is_so"), [(20, 19, 1), (20, 0, 0), (20, 3, 0), (0, 5, 0), (1, 1, 0)]
)
def test_a_printed_effect_that_shuffles_keep_gets_protocol(true, shuffled, is_so):
    found = judged([Measured(x).under_protocol(true + x, shuffled + x) for x in NOISE])
    assert found.caveats == ["protocol"] * is_so


@pytest.mark.parametrize(
    ("pilot", "new", "confirmed", "said"),
    [
        ([6] * 10, [6] * 16, "yes", "new people alone give the same outcome"),
        ([20] * 10, [0] * 16, "no", "do not confirm it"),
        ([9] * 10, [1.5] * 16, "no", "find it too, with 1.5 points"),
        ([6] * 10, [6] * 3, "", "Too few of these people are new"),
        ([6] * 10, [], "", PILOT_ONLY),
    ],
)
def test_only_new_people_confirm(pilot, new, confirmed, said):
    found = judged([*pilot, *new] + NOISE[: 10 + len(new)])  # noqa: RUF005
    row = row_of(found)
    assert (row["outcome"], row["n"], row["confirmed"]) == ("supported", 10 + len(new), confirmed)
    assert said in row["finding"]
    trial = row_of(found, is_trial=True)
    assert trial["finding"].startswith(TRIAL_RUN) and trial["confirmed"] == ""


def test_runs_that_were_seen_and_tests_that_were_changed_confirm_nothing():
    found = 6 + NOISE[:23]
    seen = replace(CLAIM, seen={"imagined": list(range(11, 24))})
    assert judged(found, seen).confirmed == ""
    assert verdict_of(seen, "physionet_mi", values_of(found, task="executed")).confirmed == "yes"
    changed = replace(CLAIM, changed="Its filter was wrong.")
    assert judged(found, changed).confirmed == ""
    assert "Its filter was wrong." in row_of(judged(found, changed))["finding"]
    assert verdict_of(changed, "physionet_mi", values_of(found, first=60)).confirmed == "yes"


def test_a_claim_rests_on_its_first_shuffles_however_many_a_table_takes():
    few, many = (Score(70, null=np.arange(n, dtype=float)) for n in (5, 99))
    assert Measured.decodes(few) == Measured.decodes(many)
    with pytest.raises(ValueError, match="no shuffle control"):
        Measured.lead(few, Score(60))
