"""The interval over files or blocks that several scores share."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.stats import t, ttest_rel

from thesis_lib.evaluation import Predictions, Score, score_of
from thesis_lib.siuly import pooled_effect


def scored(right, units):
    """A score whose rows are right as given, were tested in reverse, and shuffle to 50."""
    rows = np.arange(len(right))[::-1]
    found = Predictions(np.ones(len(right), dtype=bool), np.asarray(right)[rows], rows=rows)
    return score_of(found, null=[50, 50]), np.asarray(units)


def test_unequal_units_get_the_cluster_robust_interval():
    rng = np.random.default_rng(0)
    units = np.repeat(np.arange(30), rng.integers(1, 9, 30))
    right = rng.random(len(units)) < rng.uniform(0.4, 1, 30)[units]
    peer = sm.OLS(100.0 * right, np.ones(len(units))).fit("pinv", "cluster", {"groups": units})
    effect = pooled_effect([scored(right, units)], "blocks")
    assert (effect.n, effect.counts) == (30, "blocks")
    assert effect.value == pytest.approx(peer.params[0] - 50)
    assert effect.ci_high - effect.value == pytest.approx(t.ppf(0.975, 29) * peer.bse[0])


def test_the_same_files_in_a_second_score_add_no_certainty():
    right = np.random.default_rng(1).random(40) < 0.7
    files = np.arange(40)
    once = pooled_effect([scored(right, files)], "files")
    twice = pooled_effect([scored(right, files)] * 2, "files")
    fresh = pooled_effect([scored(right, files), scored(right, files + 40)], "files")
    assert (twice.n, twice.ci_low) == (40, pytest.approx(once.ci_low))
    assert fresh.n == 80 and fresh.ci_low > once.ci_low + 3


def test_two_methods_are_paired():
    a, b = np.random.default_rng(2).random((2, 25, 4)) < 0.7
    files = np.repeat(np.arange(25), 4)
    effect = pooled_effect([scored(a.ravel(), files)], "files", against=[scored(b.ravel(), files)])
    peer = ttest_rel(100 * a.mean(axis=1), 100 * b.mean(axis=1)).confidence_interval()
    assert (effect.ci_low, effect.ci_high) == pytest.approx(tuple(peer))


def test_refusals():
    right, files = np.arange(8) < 6, np.arange(8)
    with pytest.raises(ValueError, match="different files"):
        pooled_effect([scored(right, files)], "files", against=[scored(right, files + 1)])
    with pytest.raises(ValueError, match="must hold its predictions"):
        pooled_effect([(Score(75.0), files)], "files")
