"""Cross-correlation features and the two logistic regressions."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from checks import FEW_CHANNELS, check_held_out
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit
from sklearn.base import clone
from sklearn.datasets import make_circles, make_classification
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import parametrize_with_checks

from thesis_lib import KernelLogisticRegression, TunedLSSVM
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.siuly import correlation
from thesis_lib.siuly.correlation import CorrelationFeatures, channel_rows, cross_correlograms
from thesis_lib.siuly.logistic import MaximumLikelihoodLogistic
from thesis_lib.siuly.plots import plot_fold_accuracies

X, y = make_classification(80, 4, n_redundant=0, flip_y=0.3, random_state=0)


def test_correlogram_worked_by_hand_with_padding():
    assert_allclose(
        cross_correlograms(np.array([1, 2, 3]), np.array([4, 5])), [0, 5, 14, 23, 12], atol=1e-12
    )


@pytest.mark.parametrize(("n_reference", "n_other"), [(50, 50), (37, 61), (61, 37)])
def test_correlograms_equal_the_direct_sum(n_reference, n_other):
    padded = np.random.default_rng(0).normal(size=(3, max(n_reference, n_other)))
    padded[0, n_reference:] = padded[1:, n_other:] = 0
    found = cross_correlograms(padded[0, :n_reference], padded[1:, :n_other])
    assert_allclose(found, [np.correlate(padded[0], one, "full") for one in padded[1:]], atol=1e-10)


def test_the_thesis_gets_235_rows_and_only_the_references_class_has_a_peak():
    rng = np.random.default_rng(0)
    joined = {
        name: rng.normal(size=(118, n)) + rng.normal(size=n) for name, n in (("r", 900), ("f", 800))
    }
    rows, labels, channels = channel_rows(joined, 5, ["max"])
    assert (np.sum(labels == "r"), np.sum(labels == "f")) == (117, 118)
    assert 5 not in channels[labels == "r"]
    assert rows[labels == "r"].min() > 2 * rows[labels == "f"].max()


@parametrize_with_checks([MaximumLikelihoodLogistic(), KernelLogisticRegression()])
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


def test_coefficients_equal_statsmodels_in_any_units():
    expected = sm.Logit(y, sm.add_constant(X)).fit(disp=False).params
    units = np.array([1e9, 1, 1e-6, 30])
    model = MaximumLikelihoodLogistic().fit(X * units, y)
    assert_allclose([*model.intercept_, *model.coef_[0] * units], expected, rtol=1e-6)
    assert not model.separated_.any()

    repeated = np.column_stack([X, X[:, 0] - X[:, 1], np.ones(80)])
    again = MaximumLikelihoodLogistic().fit(repeated, y).decision_function(repeated)
    assert_allclose(again, model.decision_function(X * units), atol=1e-6)


@pytest.mark.filterwarnings("error")
def test_separated_classes_get_the_widest_margin():
    points, labels = X[:, :2], X[:, 0] + X[:, 1] > 0
    points = points + 0.5 * np.where(labels, 1, -1)[:, None]
    points = points / points.std(axis=0)
    model = MaximumLikelihoodLogistic().fit(points, labels)
    assert model.separated_.all() and model.score(points, labels) == 1
    ours, widest = model.coef_[0], SVC(kernel="linear", C=1e6).fit(points, labels).coef_[0]
    assert ours @ widest > 0.99 * np.linalg.norm(ours) * np.linalg.norm(widest)


def test_kernel_fit_is_the_minimum_and_learns_a_ring():
    points, labels = make_circles(80, noise=0.1, factor=0.4, random_state=0)
    model = KernelLogisticRegression(gamma=3, sigma2=0.3).fit(points, labels)
    # At the minimum α = γ·(y − p), and the residuals sum to zero.
    residuals = labels - expit(model.decision_function(points))
    assert_allclose(model.dual_coef_[:, 0], 3 * residuals, atol=1e-4)
    assert residuals.sum() == pytest.approx(0, abs=1e-6)
    assert model.score(*make_circles(200, noise=0.1, factor=0.4, random_state=1)) > 0.95


@pytest.mark.parametrize("model", [MaximumLikelihoodLogistic(), KernelLogisticRegression()])
def test_shared_work_gives_what_separate_fits_give(model):
    labelings = shuffled_labels(np.arange(60) % 3, 3)
    predicted, _ = clone(model)._predict_relabelled(X[:60], labelings, X[60:])
    assert_array_equal(
        predicted, [clone(model).fit(X[:60], one).predict(X[60:]) for one in labelings]
    )


@pytest.mark.parametrize(
    ("statistics", "model"),
    [
        (correlation.SIX, MaximumLikelihoodLogistic()),
        (correlation.SIX_MOMENTS, MaximumLikelihoodLogistic()),
        (correlation.SIX, KernelLogisticRegression()),
        (correlation.NINE, TunedLSSVM(n_grid=4)),
    ],
)
def test_held_out_forms(statistics, model):
    check_held_out(make_pipeline(CorrelationFeatures(FEW_CHANNELS.index("C3"), statistics), model))


def test_problems_that_separate_and_problems_that_do_not_are_solved_together():
    labelings = np.array([y, X[:, 0] > 0, y[::-1], X[:, 1] > X[:, 2]], dtype=int)
    _, odds = MaximumLikelihoodLogistic()._predict_relabelled(X, labelings, X)
    alone = [MaximumLikelihoodLogistic().fit(X, one) for one in labelings]
    assert [model.separated_.item() for model in alone] == [False, True, False, True]
    assert_allclose(odds[:, :, 0], [model.decision_function(X) for model in alone], atol=1e-5)


def test_each_bar_carries_its_own_shuffled_level():
    rows = [(x, hue, "one", 90 + x + n) for x in (3, 1, 2) for n, hue in ((0, "z"), (5, "a"))]
    folds = pd.DataFrame(rows, columns=["fold", "method", "subject", "accuracy"])
    measured = folds.assign(shuffled=folds["accuracy"] - 20)
    figure = plot_fold_accuracies(measured, "fold", "method", "subject")
    (axis,) = figure.axes
    bars = sorted((b.get_center()[0], b.get_height() - 20) for c in axis.containers for b in c)
    assert_allclose(axis.collections[-1].get_offsets(), bars, atol=1e-9)
    unmeasured = plot_fold_accuracies(folds, "fold", "method", "subject")
    last = [one.legends[0].get_texts()[-1].get_text() for one in (figure, unmeasured)]
    assert last == ["shuffled labels", "guessing"]
    plt.close("all")
