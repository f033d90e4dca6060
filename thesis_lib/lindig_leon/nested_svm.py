"""An SVM tuned on its own training trials (Lindig-León 2017, section 6.2.1)."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import Any, Literal, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.model_selection import StratifiedKFold
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.validation import check_is_fitted

from thesis_lib.decoding.gram_svm import fit_gram_svm, rbf_gram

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
        self.classes_, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
        if counts.min() < 2:
            raise ValueError("Tuning needs two trials of each class or more.")
        folds = list(StratifiedKFold(min(self.n_folds, counts.min())).split(X, y))

        settings = self._settings()
        n_shapes = len(settings) // len(self.values)
        inner = [
            np.sum([_accuracies(kernel, codes, fold, self.values) for fold in folds], axis=0)
            for kernel in (_kernel(X, shape) for shape in settings[:n_shapes])
        ]
        self.best_params_ = settings[np.transpose(inner).argmax()]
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


def _kernel(X: np.ndarray, setting: dict[str, Any]) -> np.ndarray:
    if setting["kernel"] == "rbf":
        return rbf_gram(X, X, setting["gamma"])
    return (X @ X.T / X.shape[1] + 1) ** setting["degree"] if "degree" in setting else X @ X.T


def _accuracies(
    kernel: np.ndarray, codes: np.ndarray, fold: Any, boxes: Sequence[float]
) -> np.ndarray:
    """For each box constraint. As in ``SVC`` the pairs of classes vote, and the first wins ties."""
    train, test = fold
    votes = np.zeros((codes.max() + 1, len(boxes), len(test)))
    for first, second in combinations(range(len(votes)), 2):
        rows = train[(codes[train] == first) | (codes[train] == second)]
        own, tested, y = kernel[rows][:, rows], kernel[test][:, rows], codes[rows] == second
        is_second = np.array([fit_gram_svm(own, y, box).decide(tested) >= 0 for box in boxes])
        votes[first] += ~is_second
        votes[second] += is_second
    return np.mean(votes.argmax(axis=0) == codes[test], axis=1)
