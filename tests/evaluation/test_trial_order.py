"""The guard against classes that go with time, from both sides, and its shuffles."""

import numpy as np
import pytest

from thesis_lib.evaluation.folds_in_time import plan_folds
from thesis_lib.evaluation.trial_order import fixed_order, shuffles_like


def plan(order, files=1):
    y = np.array(list(order))
    return plan_folds(y, np.arange(len(y)), np.arange(len(y)) * files // len(y))


def changes(orders):
    return np.sum(orders[..., 1:] != orders[..., :-1], axis=-1)


@pytest.mark.parametrize(("n_each", "files"), [(10, 1), (12, 2), (10, 10), (12, 24)])
def test_random_orders_are_seldom_refused(n_each, files):
    rng = np.random.default_rng(0)
    refused = [plan(rng.permutation(["a", "b"] * n_each), files).obstacle for _ in range(100)]
    assert np.mean([bool(one) for one in refused]) <= 0.04


@pytest.mark.parametrize(
    ("order", "files"),
    [
        ("a" * 12 + "b" * 12, 1),
        ("a" * 12 + "b" * 12, 24),
        (("a" * 8 + "b" * 8) * 2, 2),
        (("a" * 8 + "b" * 8) * 12, 12),
        ("ab" * 12, 12),
        ("aaab" * 8 + "abbb" * 8, 1),
        ("ab" * 10 + "c" * 20, 2),
    ],
)
def test_classes_that_go_with_time_are_refused(order, files):
    assert "class and time cannot be told apart" in plan(order, files).obstacle


def test_alternation_is_scored_and_many_streaks_count_as_trials():
    assert not plan("ab" * 10).obstacle and not plan("ab" * 21, 3).obstacle
    streaky = plan("aaaabbbb" * 10)
    assert not streaky.obstacle
    np.testing.assert_array_equal(streaky.trials, np.arange(80) // 4)


def test_shuffles_keep_the_counts_the_units_and_the_streakiness():
    y = np.array(list("aaabbbaabbbbaaabbaaaabbb"))
    shuffles = shuffles_like(y, 99, within=np.arange(24) // 12)
    assert shuffles.shape == (99, 24) and len(np.unique(shuffles, axis=0)) > 90
    assert ((shuffles[:, :12] == "a").sum(axis=1) == 5).all()
    assert changes(y) == 7 and changes(shuffles).max() <= 8  # plain ones change 12 times
    paired = shuffles_like(np.repeat(y, 2), 19, units=np.arange(48) // 2)
    assert (paired[:, ::2] == paired[:, 1::2]).all()


def test_one_order_in_every_file_gets_one_shuffle_for_all():
    shuffles = shuffles_like(np.array(list("abbabaababbbaa" * 3)), 19, within=np.arange(42) // 14)
    assert (shuffles[:, :14] == shuffles[:, 28:]).all()


def test_the_p_value_of_a_random_order_is_uniform_whatever_the_drift():
    rng, drift, ranks = np.random.default_rng(0), np.sin(np.arange(20) / 2), []
    for seed in range(1000):
        y = rng.permutation([0, 1] * 10)
        fit = np.abs((np.vstack([y, shuffles_like(y, 19, seed=seed)]) - 0.5) @ drift)
        ranks.append(np.mean(fit >= fit[0]))
    assert 0.03 < np.mean(np.array(ranks) <= 0.05) < 0.07 and 0.5 < np.mean(ranks) < 0.56


@pytest.mark.parametrize(
    ("order", "words"),
    [
        ("ab" * 10, "strict alternation"),
        ("abc" * 10, "repeats every 3 trials"),
        ("aaaabbbb" * 5, "repeats every 8 trials"),
        ("".join(f"r{one}" for one in "abbabaabbbaababa"), "'r' comes at the same place"),
    ],
)
def test_a_fixed_order_is_named(order, words):
    assert words in fixed_order(np.array([*order]), np.zeros(len(order)))


def test_random_orders_are_seldom_called_fixed():
    rng, files = np.random.default_rng(0), np.arange(40) // 20
    orders = [rng.permutation([*"ab" * 20]) for _ in range(200)]
    assert sum(bool(fixed_order(y, files, rng.random(40).cumsum())) for y in orders) <= 4
