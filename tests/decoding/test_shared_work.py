"""Short cuts that many labellings share give the answers of the plain way."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from thesis_lib.decoding import gram_svm
from thesis_lib.evaluation import by_group, cross_validate, shuffled_labels

RNG = np.random.default_rng(0)
X, Y = RNG.normal(size=(40, 5)) * [1, 10, 100, 1, 1], np.arange(40) % 2 == 0
LABELINGS = shuffled_labels(Y, 4)


@pytest.mark.parametrize("has_libsvm", [True, False])
def test_many_svms_at_once(has_libsvm, monkeypatch):
    if not has_libsvm:
        monkeypatch.setattr(gram_svm, "_libsvm", lambda: None)
    kernels = np.array([gram_svm.rbf_gram(X, X, gamma) for gamma in (1e-4, 1e-2)])
    coefficients, intercepts = gram_svm.fit_gram_svms(kernels, LABELINGS)
    for i, j in np.ndindex(intercepts.shape):
        plain = SVC(kernel="precomputed").fit(kernels[i], LABELINGS[j])
        ours = kernels[i] @ coefficients[i, j] + intercepts[i, j]
        assert_allclose(ours, plain.decision_function(kernels[i]), atol=1e-12)


def test_a_scaler_is_shared_between_shuffles_and_not_between_folds():
    model, folds = make_pipeline(StandardScaler(), SVC()), by_group(np.arange(40) // 10)
    score = cross_validate(model, X, Y, folds, shuffles=LABELINGS)
    fitted = [[clone(model).fit(X[a], y[a]) for a, _ in folds] for y in (Y, *LABELINGS)]
    odds = [
        np.hstack([one.decision_function(X[b]) for one, (_, b) in zip(models, folds, strict=True)])
        for models in fitted
    ]
    assert_array_equal(score.predictions.decision, odds[0])
    assert_allclose(score.null, 100 * np.mean((np.array(odds[1:]) > 0) == LABELINGS, axis=1))
