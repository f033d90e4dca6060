"""The decoder that Kalantar (2018) builds on and compares with: Algorithm 2 and a discriminant."""

from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import Pipeline, make_pipeline

from thesis_lib.models.discriminant import Discriminant
from thesis_lib.spatial.csp import CSP


def conventional_csp(n_filters: int = 2, classifier: Any = None) -> Pipeline:
    """CSP with no shrinkage, then LDA or another classifier. It takes ``TrialCovariances``."""
    if n_filters < 2 or n_filters % 2:
        raise ValueError(f"CSP filters come in pairs, so n_filters is 2, 4, ...; got {n_filters}.")
    classifier = Discriminant() if classifier is None else clone(classifier)
    return make_pipeline(CSP(n_filters // 2), classifier)


def training_accuracies(
    model: Pipeline, covariances: np.ndarray, y: np.ndarray, n_repeats: int, seed: int = 0
) -> np.ndarray:
    """The thesis's "train" accuracy, in percent, for each of ``n_repeats`` draws of five folds.

    Only the classifier is cross-validated. The filters have seen every trial and its label, so
    this is no estimate of the accuracy on new trials.
    """
    features, classifier = clone(model[0]).fit_transform(covariances, y), clone(model[-1])
    rng = np.random.default_rng(seed)
    correct = np.empty((n_repeats, len(y)))
    for repeat in correct:
        order = np.lexsort((rng.random(len(y)), y))
        for test in (order[fold::5] for fold in range(min(5, len(y)))):
            train = np.setdiff1d(order, test, assume_unique=True)
            classifier.fit(features[train], y[train])
            repeat[test] = classifier.predict(features[test]) == y[test]
    return 100 * correct.mean(axis=1)
