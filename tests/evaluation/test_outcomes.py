"""The rule for outcomes: by hand, and from both sides on planted effects."""

from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.power import TTestPower

from thesis_lib import LSSVM
from thesis_lib.evaluation import (
    Effect,
    Score,
    by_group,
    cross_validate,
    effect_over_shuffled,
    mean_effect,
    outcome_of,
)
from thesis_lib.evaluation.outcomes import units_to_decide


@pytest.mark.parametrize(
    ("low", "high", "published", "outcome"),
    [
        (1, 12, 10, "supported"),
        (1, 10, 10, "supported"),
        (11, 15, 10, "supported"),
        (1, 2, None, "supported"),
        (1, 9, 10, "smaller"),
        (0, 9, 10, "not_supported"),
        (-5, -1, 10, "not_supported"),
        (-5, -1, None, "not_supported"),
        (0, 10, 10, "undecided"),
        (-5, 0, None, "undecided"),
        (np.nan, np.nan, 10, "undecided"),
    ],
)
def test_the_rule(low, high, published, outcome):
    assert outcome_of(Effect(np.nan_to_num((low + high) / 2), low, high), published) == outcome


def test_no_effect_is_untestable():
    assert outcome_of(None, 10) == outcome_of(Effect(np.nan)) == "untestable"


def test_a_mean_has_students_interval_from_four_people_on():
    values = [3, -1, 8, 4]
    effect = mean_effect(values)
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert_allclose([effect.value, effect.ci_low, effect.ci_high], [3.5, *expected])
    assert outcome_of(mean_effect([30, 31, 32]), 30) == "undecided"
    with pytest.raises(ValueError, match="one finite number for each"):
        mean_effect([1, np.nan])
    with pytest.raises(ValueError, match="no shuffle control"):
        effect_over_shuffled([Score(60)])


def shares(effects, published):
    counts = Counter(outcome_of(effect, published) for effect in effects)
    return Counter({outcome: count / counts.total() for outcome, count in counts.items()})


def planted_in_people(size, published, n=10, spread=6):
    differences = np.random.default_rng(0).normal(size, spread, (1000, n))
    return shares(map(mean_effect, differences), published)


def test_planted_effects_over_people():
    # Each end of a 95% interval errs in 2.5% of studies.
    assert planted_in_people(10, 10)["supported"] > 0.95
    assert 0.01 < planted_in_people(0, None)["supported"] < 0.04
    assert planted_in_people(0, 10)["not_supported"] > 0.95
    assert planted_in_people(10, 30)["smaller"] > 0.95
    too_few = planted_in_people(1, 1)
    assert too_few["undecided"] > 0.85 and too_few["not_supported"] < 0.04


def test_planted_effects_in_one_cross_validated_recording():
    rng, y, runs = np.random.default_rng(0), np.tile([0, 1], 30), np.arange(60) // 20

    def effects(distance, count):
        for _ in range(count):
            X = rng.normal(size=(60, 4))
            X[:, 0] += distance * y
            score = cross_validate(LSSVM(), X, y, by_group(runs), within=runs, n_shuffles=19)
            yield effect_over_shuffled(score, "trials")

    assert 0 < shares(effects(0, 300), None)["supported"] <= 0.05
    # The planted size in points is what the classifier gains on average over many recordings.
    planted = list(effects(3, 150))
    size = np.mean([effect.value for effect in planted])
    assert size > 30 and shares(planted, size)["supported"] >= 0.9


def test_the_people_needed_are_those_of_a_power_analysis():
    values = np.random.default_rng(1).normal(0, 8, 10)
    expected = TTestPower().solve_power(3 / values.std(ddof=1), alpha=0.05, power=0.8)
    assert units_to_decide(mean_effect(values), 3) == np.ceil(expected)
    assert units_to_decide(mean_effect(values), 0.001) is None
