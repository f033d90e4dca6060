"""Error-correcting output codes, and votes among them (Sherwood 2011, sections 2.10.1, 6.2)."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.model_selection import StratifiedKFold
from sklearn.preprocessing import StandardScaler
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from thesis_lib.decoding.gram_svm import fit_gram_svm, rbf_gram

Rule = Literal["plurality", "bits", "distance"]
RULES: tuple[Rule, ...] = ("plurality", "bits", "distance")
# For each training row. With a large C and classes that overlap, the solver hardly ever ends.
_ITERATIONS = 10


def code_matrix(n_classes: int) -> np.ndarray:
    """A row for each class, and a column for each pair of classes against the others.

    Four classes give Figure 6. Two classes, which leave no others, get a single column.
    """
    if n_classes < 2:
        raise ValueError(f"A code needs two classes or more; got {n_classes} class.")
    if n_classes == 2:
        return np.array([[False], [True]])
    classes = range(n_classes)
    pairs = (frozenset({one, (one + step) % n_classes}) for step in classes[1:] for one in classes)
    return np.array([[one in pair for one in classes] for pair in dict.fromkeys(pairs)]).T


def hamming_distances(words: np.ndarray, code: np.ndarray) -> np.ndarray:
    """Equation 27: from words (..., n_bits) to their distances (..., n_classes) from each row."""
    return np.sum(words[..., None, :] != code, axis=-1)


def fuse(words: np.ndarray, code: np.ndarray, rule: Rule = "bits") -> np.ndarray:
    """The class number on which voters agree, from their words (n_voters, n_rows, n_bits).

    ``plurality``: each voter names its nearest class, and most votes win (equation 28).
    ``bits``: each bit goes by majority, and that word is decoded (equation 29).
    ``distance``: the class with the least distance summed over the voters wins.
    A tie goes to the smaller summed distance, and then to the first class.
    """
    return _support(words, code, rule).argmax(axis=-1)


def _support(words: np.ndarray, code: np.ndarray, rule: Rule) -> np.ndarray:
    distances = hamming_distances(words, code)
    summed = distances.sum(axis=0)
    if rule == "plurality":
        nearest = distances == distances.min(axis=-1, keepdims=True)
        cost = -np.sum(nearest / nearest.sum(axis=-1, keepdims=True), axis=0).round(9)
    elif rule == "bits":
        cost = hamming_distances(words.mean(axis=0) >= 0.5, code)
    elif rule == "distance":
        cost = summed
    else:
        raise ValueError(f"The rule is one of {RULES}; got {rule!r}.")
    return -(cost + 1e-4 * summed / len(words))  # the second term only breaks ties


class CodeEnsemble(ClassifierMixin, BaseEstimator):
    """A coded set of RBF SVMs for each feature family, channel and fold, and a vote among them.

    Each class has a word of bits, each SVM learns one bit, and the nearest word wins (Sherwood
    2011, section 6.2). It takes rows of features, shape (n_rows, n_features).

    Parameters
    ----------
    families, channels : array-like, shape (n_columns,), optional
        Where each column comes from. By default all are of one family and one channel.
    rule : "plurality", "bits" or "distance"
        See :func:`fuse`.
    margin : float
        A family votes if its validation accuracy is this far above one in ``n_classes``, which
        with four classes is the thesis's 30%. If none is, the best one votes.
    C : float or list of float
        The SVMs' penalty. They see standardised columns, with γ one over their number. Of a list,
        each family takes the one with its highest validation accuracy, and the solver is stopped
        after ten iterations for each training row.
    n_folds : int
        Each voter is trained without one of these folds, and validated on it.

    Attributes
    ----------
    validation_ : dict
        Each family's accuracy on the validation folds, as a fraction.
    C_ : dict
        Each family's penalty.
    kept_ : list
        The families that vote.

    Examples
    --------
    >>> from thesis_lib.sherwood import CodeEnsemble
    >>> X, y = [[0], [1], [2], [4], [5], [6]], ["rest"] * 3 + ["move"] * 3
    >>> model = CodeEnsemble().fit(X, y)
    >>> model.predict([[0.2], [4.9]]).tolist()
    ['rest', 'move']
    """

    def __init__(
        self,
        families: Sequence[str] | None = None,
        channels: Sequence[str] | None = None,
        *,
        rule: Rule = "bits",
        margin: float = 0.05,
        C: float | Sequence[float] = 1.0,
        n_folds: int = 6,
    ) -> None:
        self.families = families
        self.channels = channels
        self.rule = rule
        self.margin = margin
        self.C = C
        self.n_folds = n_folds

    def fit(self, X: Any, y: Any) -> Self:
        """Train every voter on feature rows of shape (n_rows, n_columns)."""
        X, y = validate_data(self, X, y, dtype=float)
        check_classification_targets(y)
        self.classes_, codes = np.unique(y, return_inverse=True)
        self.code_ = code_matrix(len(self.classes_))
        if (fewest := np.bincount(codes).min()) < 2:
            raise ValueError("A class has one training row. Validation needs two of each or more.")
        folds = list(StratifiedKFold(min(self.n_folds, fewest)).split(X, codes))
        self.scaler_ = StandardScaler().set_output(transform="default").fit(X)
        self.rows_ = self.scaler_.transform(X)
        self.voters_: dict[str, list[Any]] = {}
        self.validation_: dict[str, float] = {}
        self.C_: dict[str, float] = {}
        for family, blocks in self._blocks(X.shape[1]).items():
            best = max(self._candidates(blocks, codes, folds), key=lambda found: found[0])
            self.validation_[family], self.C_[family], self.voters_[family] = best
        self.kept_ = self.worth_keeping(self.validation_)
        return self

    def worth_keeping(self, accuracies: dict[str, float]) -> list[str]:
        """The families whose accuracy clears the margin, or else the best."""
        needed = min(1 / len(self.classes_) + self.margin - 1e-9, max(accuracies.values()))
        return [family for family, accuracy in accuracies.items() if accuracy >= needed]

    def words(self, X: Any) -> dict[str, np.ndarray]:
        """Each family's code words, shape (n_channels * n_folds, n_rows, n_bits)."""
        check_is_fitted(self)
        rows = self.scaler_.transform(validate_data(self, X, dtype=float, reset=False))
        return {
            family: np.concatenate([self._kernel(rows, at) @ w + b > 0 for at, w, b in voters])
            for family, voters in self.voters_.items()
        }

    def predict(self, X: Any) -> np.ndarray:
        """The vote of the kept families."""
        winners = self._votes(X).argmax(axis=-1)
        return self.classes_[winners]

    def decision_function(self, X: Any) -> np.ndarray:
        """Each class's standing in the vote; for two classes, the second one's lead."""
        votes = self._votes(X)
        return votes[:, 1] - votes[:, 0] if len(self.classes_) == 2 else votes

    def _votes(self, X: Any) -> np.ndarray:
        words = self.words(X)
        kept = np.concatenate([words[family] for family in self.kept_])
        return _support(kept, self.code_, self.rule)

    def _blocks(self, n_columns: int) -> dict[str, list[np.ndarray]]:
        families, channels = (
            np.full(n_columns, "all") if names is None else np.asarray(names)
            for names in (self.families, self.channels)
        )
        if not families.shape == channels.shape == (n_columns,):
            raise ValueError(f"`families` and `channels` must each name all {n_columns} columns.")
        return {
            family: [
                np.flatnonzero((families == family) & (channels == channel))
                for channel in np.unique(channels[families == family])
            ]
            for family in dict.fromkeys(families.tolist())
        }

    def _candidates(
        self, blocks: list[np.ndarray], codes: np.ndarray, folds: list[Any]
    ) -> Iterator[tuple[float, float, list[Any]]]:
        """One family's validation accuracy and voters with each penalty, from the smallest up."""
        if not (penalties := np.unique(np.asarray(self.C, dtype=float)).tolist()):
            raise ValueError("C must be a number above 0, or a list of them; got an empty list.")
        kernels = [self._kernel(self.rows_, columns) for columns in blocks]
        for C in penalties:
            voters = []
            words = np.empty((len(blocks), len(codes), self.code_.shape[1]), dtype=bool)
            for columns, kernel, block_words in zip(blocks, kernels, words, strict=True):
                weights, intercepts = self._train(kernel, self.code_[codes], folds, C)
                voters.append((columns, weights, intercepts))
                for fold, (_, left_out) in enumerate(folds):
                    block_words[left_out] = kernel[left_out] @ weights[fold] + intercepts[fold] > 0
            yield float(np.mean(fuse(words, self.code_, self.rule) == codes)), C, voters
            if all(np.abs(weights).max() < C for _, weights, _ in voters):
                return  # no weight meets its bound, so a larger penalty gives the same SVMs

    def _kernel(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return rbf_gram(rows[:, columns], self.rows_[:, columns], 1 / len(columns))

    def _train(self, kernel: np.ndarray, bits: np.ndarray, folds: list[Any], C: float) -> Any:
        """Weights (n_folds, n_rows, n_bits), 0 on left-out rows, and the intercepts."""
        # A column that is another's complement is the same problem with the sign turned.
        turned = bits != bits[0]
        first_alike = (turned.T[:, None] == turned.T).all(axis=2).argmax(axis=1)
        distinct, problem_of = np.unique(first_alike, return_inverse=True)
        problems = turned[:, distinct]
        weights = np.zeros((len(folds), *problems.shape))
        intercepts = np.zeros((len(folds), 1, problems.shape[1]))
        for fold, (train, _) in enumerate(folds):
            gram = kernel.take(train, axis=0).take(train, axis=1)
            cap = _ITERATIONS * len(train) if np.ndim(self.C) else -1
            for problem, labels in enumerate(problems[train].T):
                svm = fit_gram_svm(gram, labels, C, max_iter=cap)
                weights[fold, train, problem] = svm.coefficients
                intercepts[fold, 0, problem] = svm.intercept
        signs = np.where(bits[0], -1, 1)
        return signs * weights[..., problem_of], signs * intercepts[..., problem_of]
