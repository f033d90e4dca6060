"""An SVM tuned on its own training trials (Lindig-León 2017, section 6.2.1)."""

from collections.abc import Sequence
from itertools import product
from typing import Any, Literal, Self

import numpy as np
from sklearn import config_context
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.model_selection import StratifiedKFold
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.validation import check_is_fitted

DECADES = (0.01, 0.1, 1.0, 10.0, 100.0)


class NestedSVM(ClassifierMixin, BaseEstimator):
    """``SVC`` on standardised features, with the settings that win an inner cross-validation.

    It chooses as ``GridSearchCV`` does, without that class's cost for each of many tiny fits.

    It takes rows of features, shape (n_rows, n_features). See Lindig-León (2017), section 6.2.1.

    Parameters
    ----------
    kernel : "linear", "poly" or "rbf"
        The polynomial is (x·x' / n_features + 1) ** degree.
    values : list of float
        Tried for the box constraint, and for the RBF kernel's gamma.
    degrees : list of int
        Tried for the polynomial.
    n_folds : int
        Inner folds of consecutive trials of each class; fewer if a class is smaller.

    Examples
    --------
    >>> from thesis_lib.lindig_leon import NestedSVM
    >>> X, y = [[0], [1], [2], [4], [5], [6]], ["rest"] * 3 + ["move"] * 3
    >>> model = NestedSVM("linear").fit(X, y)
    >>> model.predict([[0.2], [4.9]]).tolist()
    ['rest', 'move']
    """

    def __init__(
        self,
        kernel: Literal["linear", "poly", "rbf"] = "rbf",
        values: Sequence[float] = DECADES,
        degrees: Sequence[int] = (2, 3, 4, 5),
        n_folds: int = 4,
    ) -> None:
        self.kernel = kernel
        self.values = values
        self.degrees = degrees
        self.n_folds = n_folds

    def fit(self, X: Any, y: Any) -> Self:
        """Tune and fit on features of shape (n_trials, n_features)."""
        self.scaler_ = StandardScaler()
        X, y = self.scaler_.fit_transform(X), np.asarray(y)
        self.classes_, counts = np.unique(y, return_counts=True)
        if counts.min() < 2:
            raise ValueError("Tuning needs two trials of each class or more.")
        folds = list(StratifiedKFold(min(self.n_folds, counts.min())).split(X, y))

        def inner_accuracy(setting: dict[str, Any]) -> float:
            model = SVC(**setting)
            return sum(
                np.mean(model.fit(X[train], y[train]).predict(X[test]) == y[test])
                for train, test in folds
            )

        with config_context(assume_finite=True, skip_parameter_validation=True):
            self.best_params_ = max(self._settings(), key=inner_accuracy)
        self.svm_ = SVC(**self.best_params_).fit(X, y)
        return self

    def decision_function(self, X: Any) -> np.ndarray:
        """The tuned SVM's decision values."""
        check_is_fitted(self, "svm_")
        return self.svm_.decision_function(self.scaler_.transform(X))

    def predict(self, X: Any) -> np.ndarray:
        """The tuned SVM's classes."""
        check_is_fitted(self, "svm_")
        return self.svm_.predict(self.scaler_.transform(X))

    def _settings(self) -> list[dict[str, Any]]:
        shapes: dict[str, list[dict[str, Any]]] = {
            "linear": [{}],
            "poly": [{"degree": degree, "gamma": "auto", "coef0": 1.0} for degree in self.degrees],
            "rbf": [{"gamma": gamma} for gamma in self.values],
        }
        if self.kernel not in shapes:
            raise ValueError(f"kernel is one of {list(shapes)}; got {self.kernel!r}.")
        if min(self.values, default=0) <= 0 or min(self.degrees, default=0) < 1:
            raise ValueError("`values` and `degrees` must be lists of positive numbers.")
        pairs = product(self.values, shapes[self.kernel])
        return [{"kernel": self.kernel, "C": box, **shape} for box, shape in pairs]
