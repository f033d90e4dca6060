"""The batched sweep against plain pipelines, and the scores of a search."""

from itertools import combinations

import numpy as np
import pytest
from checks import simulate
from sklearn.model_selection import GridSearchCV, LeaveOneGroupOut, cross_val_predict

from thesis_lib.errors import DataError
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.evaluation.splits import by_group
from thesis_lib.zahmeeth import workbench_sweep
from thesis_lib.zahmeeth.search import Search, balanced, nested_folds
from thesis_lib.zahmeeth.workbench import make_classifier, make_workbench
from thesis_lib.zahmeeth.workbench_batch import Batch
from thesis_lib.zahmeeth.workbench_methods import CLASSIFIERS, METRICS, RULES, Grid, method
from thesis_lib.zahmeeth.workbench_sweep import Sweep

POWER = method("bandpower", 480, 15)
EVERY_CLASSIFIER = [
    *(method(name) for name in CLASSIFIERS if name != "knn"),
    *(method("knn", 4, metric, rule) for metric in METRICS for rule in RULES),
    method("svm_rbf", 3.5),
    method("critical", 0.5),
]


@pytest.fixture(scope="module")
def trials():
    return simulate(0.6, n_trials=6)


def sweep(grid, trials, labelings, folds):
    return Sweep(grid, trials.X, labelings, folds, trials.ch_names, trials.sfreq).run()


@pytest.mark.parametrize(("n_classes", "n_features"), [(2, 45), (3, 8)])
@pytest.mark.parametrize("classifier", EVERY_CLASSIFIER, ids=str)
def test_batches_predict_what_the_estimators_do(classifier, n_classes, n_features):
    rng = np.random.default_rng(0)
    rows = rng.lognormal(size=(2, 70, n_features)) * np.geomspace(0.02, 8, n_features)
    rows[1, :, 0] = 0.5  # a constant feature
    codes = np.array([rng.permutation(np.arange(31) % n_classes) for _ in range(2)])
    found = Batch(rows[:, :31], rows[:, 31:], codes, seed=3).predict(classifier)
    model = make_classifier(classifier, seed=3)
    expected = [[model.fit(X[:31], y).predict(X[31:]) for y in codes] for X in rows]
    np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize(
    "features",
    [
        [POWER, method("bandpower", 256, 15)],
        [method("pca", 400, 3)],
        [method("downsample", 480, 9), method("downsample_scaled", 300, 9, -1, 1)],
    ],
    ids=lambda features: features[0].name,
)
def test_sweep_counts_what_a_pipeline_for_each_combination_does(features, trials, monkeypatch):
    monkeypatch.setattr(workbench_sweep, "_SETS_AT_ONCE", 2)
    sets = [("C4", "C3"), ("Fp1", "Cz"), ("C3", "Cz")]
    grid = Grid(sets, [(1, 12), (12, 30)], features, [method("knn", 4), method("diaglinear")])
    labelings = np.vstack([trials.y, shuffled_labels(trials.y, 1)])
    folds = [nested_folds(trials.runs)[index] for index in (0, 3, 5)]  # two share their training
    hits = sweep(grid, trials, labelings, folds)
    for combination, counts in zip(grid, hits, strict=True):
        model, y = make_workbench(combination, trials.ch_names, trials.sfreq), labelings[1]
        expected = [
            np.sum(model.fit(trials.X[train], y[train]).predict(trials.X[test]) == y[test])
            for train, test in folds
        ]
        assert counts[1].tolist() == expected, combination


def test_held_out_is_scikit_learns_nested_search(trials):
    grid = Grid([("C3", "C4")], [(1, 30)], [POWER], [method("knn", k) for k in (1, 4, 9)])
    search = Search.of(sweep(grid, trials, [trials.y], nested_folds(trials.runs)), trials.runs)
    model = make_workbench(next(iter(grid)), trials.ch_names, trials.sfreq)
    tuned = GridSearchCV(model, {"classifier__k": [1, 4, 9]}, cv=LeaveOneGroupOut())
    folds, groups = by_group(trials.runs), {"groups": trials.runs}
    predicted = cross_val_predict(tuned, trials.X, trials.y, cv=folds, params=groups)
    assert search.held_out().value == pytest.approx(100 * np.mean(predicted == trials.y))


def test_on_noise_the_best_flatters_and_held_out_does_not():
    noise = simulate(0.0, n_trials=6)
    classifiers = [method("knn", k) for k in range(1, 6)]
    grid = Grid(list(combinations(noise.ch_names, 2)), [(1, 30)], [POWER], classifiers)
    labelings = np.vstack([noise.y, shuffled_labels(noise.y, 99, within=noise.runs)])
    # The last labelling differs from the first in run 3 alone.
    labelings[-1] = np.where(noise.runs == 3, labelings[-1], noise.y)
    search = Search.of(sweep(grid, noise, labelings, nested_folds(noise.runs)), noise.runs)
    assert search.best().shuffled > 65
    assert 46 < search.held_out().shuffled < 54
    np.testing.assert_array_equal(search.validated[:, 0, 2], search.validated[:, -1, 2])
    assert (search.validated[:, 0, 0] != search.validated[:, -1, 0]).any()


def test_growth_is_the_mean_best_over_all_smaller_searches():
    tested = np.random.default_rng(0).integers(11, size=(7, 2, 3))
    search = Search(tested, tested, 30)
    expected = [
        np.mean([np.max(part, axis=0) for part in combinations(search.accuracies(), n)], axis=0)
        for n in (1, 3, 7)
    ]
    np.testing.assert_allclose(search.growth(np.array([1, 3, 7])), expected)


def test_balancing_spreads_the_kept_trials_and_needs_shared_runs():
    y, runs = np.array(list("aaaaaabb" + "aa")), np.repeat([1, 2], [8, 2])
    assert balanced(y, runs).tolist() == [1, 4, 6, 7]
    with pytest.raises(DataError, match="same runs"):
        balanced(y[6:], runs[6:])


def test_sweep_refuses_what_it_cannot_score(trials):
    grid = Grid([("C3",)], [(1, 30)], [POWER], [method("knn", 13)])
    with pytest.raises(ValueError, match="k must be"):
        sweep(grid, trials, [trials.y], nested_folds(trials.runs))
    with pytest.raises(ValueError, match="both its training and its test"):
        sweep(grid, trials, [trials.y], [(np.arange(20), np.arange(19, 30))])
