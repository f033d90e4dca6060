import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.datasets import make_classification
from sklearn.kernel_ridge import KernelRidge
from sklearn.metrics.pairwise import pairwise_kernels
from sklearn.model_selection import LeaveOneGroupOut, LeaveOneOut, cross_val_predict
from sklearn.preprocessing import KernelCenterer
from sklearn.utils.estimator_checks import parametrize_with_checks

from thesis_lib import LSSVM, TunedLSSVM
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.siuly.tuned_lssvm import left_out_outputs

X, y = make_classification(40, 5, n_informative=3, flip_y=0.2, random_state=0)
X = (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)
GROUPS = np.repeat(np.arange(8), [3, 7, 5, 5, 1, 9, 4, 6])


@parametrize_with_checks([LSSVM(), TunedLSSVM(n_grid=3)])
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("kernel", "peer"),
    [("rbf", {"gamma": 1 / 3}), ("linear", {}), ("poly", {"gamma": 1, "degree": 3, "coef0": 1})],
)
def test_equals_centred_kernel_ridge(kernel, peer):
    train, test = X[:30], X[30:]
    centre = KernelCenterer().fit(gram := pairwise_kernels(train, metric=kernel, **peer))
    targets = 2.0 * y[:30] - 1
    ridge = KernelRidge(alpha=1 / 7, kernel="precomputed")
    ridge.fit(centre.transform(gram), targets - targets.mean())
    expected = ridge.predict(centre.transform(pairwise_kernels(test, train, kernel, **peer)))
    model = LSSVM(7, 3, kernel=kernel, standardize=False).fit(train, y[:30])
    assert_allclose(model.decision_function(test), expected + targets.mean(), atol=1e-9)


def test_two_points_worked_by_hand():
    # Standardised with n − 1 they lie √2 apart, so K₁₂ = exp(−2/σ²), b = 0 and α = ±1/(2 − K₁₂).
    model = LSSVM(gamma=1, sigma2=2).fit([[10], [30]], ["no", "yes"])
    k = np.exp(-1)
    assert_allclose(model.decision_function([[30], [20]]), [(1 - k) / (2 - k), 0], atol=1e-12)


def test_units_constant_features_and_class_names_do_not_matter():
    rescaled = np.column_stack([X * [1e-6, 1, 1e6, 3, 9] + 5e-4, np.full(40, 0.1)])
    swapped = LSSVM(sigma2=4).fit(rescaled, np.where(y, "a", "b")).decision_function(rescaled)
    assert_allclose(swapped, -LSSVM(sigma2=4).fit(X, y).decision_function(X), atol=1e-9)


def test_more_classes_are_each_against_the_rest():
    three = np.arange(40) % 3
    expected = [LSSVM().fit(X, three == name).decision_function(X) for name in range(3)]
    assert_allclose(LSSVM().fit(X, three).decision_function(X).T, expected, atol=1e-10)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (LSSVM(), r"100,000 rows would need about 160\.0 GB"),
        (TunedLSSVM(), "100,000 rows would need about 480"),
        (LSSVM(gamma=0), "gamma must be a positive"),
        (LSSVM(sigma2=np.nan), "sigma2 must be a positive"),
    ],
)
def test_refusals(model, message):
    with pytest.raises(ValueError, match=message):
        model.fit(np.zeros((100_000, 1)), np.arange(100_000) % 2)


@pytest.mark.parametrize(("groups", "folds"), [(None, LeaveOneOut()), (GROUPS, LeaveOneGroupOut())])
def test_closed_form_equals_real_refits(groups, folds):
    gammas = np.array([0.3, 1000])
    kernel = pairwise_kernels(X, metric="rbf", gamma=1 / 4)
    outputs = left_out_outputs(kernel, 2.0 * y[:, None] - 1, gammas, groups)
    for gamma, closed in zip(gammas, outputs, strict=True):
        model = LSSVM(gamma, 4, standardize=False)
        refits = cross_val_predict(model, X, y, groups=groups, cv=folds, method="decision_function")
        assert_allclose(closed[:, 0], refits, atol=1e-8)


@pytest.mark.parametrize("groups", [None, np.arange(400) // 10])
def test_a_large_search_gives_the_same_outputs_for_few_and_for_many_gammas(groups):
    rows, labels = make_classification(400, 5, flip_y=0.2, random_state=0)
    kernel, targets = pairwise_kernels(rows, metric="rbf"), 2.0 * labels[:, None] - 1
    gammas = np.geomspace(0.1, 1000, 5)
    few = left_out_outputs(kernel, targets, gammas[::2], groups)
    assert_allclose(few, left_out_outputs(kernel, targets, gammas, groups)[::2], atol=1e-7)


def test_search_zooms_in_and_takes_the_lowest_error():
    model = TunedLSSVM().fit(X, y)
    coarse, fine = model.grids_
    assert coarse.error.shape == fine.error.shape == (10, 10)
    assert_allclose(np.sqrt(fine.gammas[0] * fine.gammas[-1]), coarse.best()[2])
    chosen = LSSVM(model.gamma_, model.sigma2_, standardize=False)
    error = 100 * np.mean(cross_val_predict(chosen, X, y, cv=LeaveOneOut()) != y)
    assert error == pytest.approx(min(coarse.error.min(), fine.error.min()))


@pytest.mark.parametrize("labels", [y, np.arange(40) % 3])
@pytest.mark.parametrize("model", [LSSVM(), TunedLSSVM(n_grid=4)])
def test_shared_work_gives_what_separate_fits_give(model, labels):
    labelings = shuffled_labels(labels[:30], 5)
    predicted, outputs = clone(model)._predict_relabelled(X[:30], labelings, X[30:])
    for one, classes, output in zip(labelings, predicted, outputs, strict=True):
        alone = clone(model).fit(X[:30], one)
        assert_array_equal(classes, alone.predict(X[30:]))
        assert_allclose(output.squeeze(), alone.decision_function(X[30:]), atol=1e-8)


def test_rounding_error_does_not_choose_the_setting():
    # With 450 features the narrowest kernels are the identity, and balanced outputs are all 0.
    labels, groups = np.arange(24) % 2, np.arange(24) // 6
    for seed in range(10):
        rows = np.random.default_rng(seed).standard_normal((24, 450))
        a, b = (TunedLSSVM().fit(X, labels, groups) for X in (rows, rows[:, ::-1]))
        assert (a.gamma_, a.sigma2_) == (b.gamma_, b.sigma2_)
