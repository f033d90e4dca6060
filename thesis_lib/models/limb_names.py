"""Multilabel schemes where class names are expected."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.validation import check_is_fitted

from thesis_lib.models.multilabel import limb_matrix


class ByLimbNames(ClassifierMixin, BaseEstimator):
    """Lets a multilabel ``scheme`` take and give names such as "Rest" and "left+right"."""

    def __init__(self, scheme: Any) -> None:
        self.scheme = scheme

    def fit(self, X: Any, y: Any) -> Self:
        """Fit a copy of the scheme to the limbs that ``y`` names."""
        self.classes_, codes = np.unique(np.asarray(y, dtype=str), return_inverse=True)
        self.limbs_ = limb_matrix(np.char.lower(self.classes_))
        self.scheme_ = clone(self.scheme).fit(X, self.limbs_[codes])
        return self

    def predict(self, X: Any) -> np.ndarray:
        """Each trial's class name."""
        check_is_fitted(self)
        matches = (self.scheme_.predict(X)[:, None] == self.limbs_).all(axis=-1)
        return self.classes_[matches.argmax(axis=1)]
