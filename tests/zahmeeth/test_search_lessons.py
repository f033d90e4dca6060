"""The lesson on searching reaches its conclusion, and the claims' sizes are the printed ones."""

import pytest
from lessons import work_through

from thesis_lib.reporting.claims import claims_of
from thesis_lib.reporting.published_values import published_values


def test_the_best_of_many_flatters_and_an_honest_choice_does_not():
    lab = work_through("14_mental_tasks")
    assert 47 < lab.accuracies[:, 1:].mean() < 53
    assert lab.flattering.shuffled > 68
    assert 46 < lab.honest.shuffled < 54
    assert lab.flattering.p_value <= 0.05  # the simulator's imagery stands clear of the luck


def test_the_claims_sizes_follow_from_the_thesiss_tables():
    printed = published_values("zahmeeth_2009")
    motor = printed[printed["table"].isin(["6.7", "6.8", "6.9"])]
    by_kind = motor.pivot(index=["table", "subject"], columns="method", values="published")
    both_kinds = printed[printed["table"].isin(["6.3", "6.4", "6.5", "6.7", "6.8", "6.9"])]
    best, mean = by_kind.max(axis=1), both_kinds.groupby("method")["published"].mean()
    overall = printed[printed["contrast"] == "overall"].groupby("table")["published"].mean()
    sizes = {
        "imagery-differs-from-rest": by_kind.loc[["6.7", "6.8"]].mean(axis=None) - 50,
        "left-differs-from-right": by_kind.loc["6.9"].mean(axis=None) - 50,
        "knn-is-best": mean["knn"] - mean.drop("knn").mean(),
        "critical-distance-is-second": mean["critical"] - mean.drop(["knn", "critical"]).mean(),
        "one-setting-serves-all-pairs": overall["6.10"] - 50,
        "tuning-each-pair-helps": best.mean() - overall["6.10"],
        "hit-series-beats-imagery": overall["6.6"] - overall["6.10"],
    }
    stated = {name: one.published for name, one in claims_of("zahmeeth_2009").items()}
    assert {name: size for name, size in stated.items() if size} == pytest.approx(
        {f"zahmeeth-{name}": size for name, size in sizes.items()}, abs=0.05
    )
