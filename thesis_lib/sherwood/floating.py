"""Sequential forward floating selection (Sherwood 2011, section 3.3)."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from numbers import Integral
from typing import Any, NamedTuple, Self

import numpy as np
from sklearn.base import BaseEstimator, MetaEstimatorMixin, is_classifier
from sklearn.feature_selection import SelectorMixin
from sklearn.model_selection import GroupKFold, StratifiedGroupKFold, check_cv
from sklearn.svm import SVC
from sklearn.utils import Tags, get_tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from thesis_lib.evaluation.parallel import progress
from thesis_lib.sherwood.subset_scores import fold_scorers

Subset = tuple[int, ...]


class Attempt(NamedTuple):
    """A subset, its mean score over the folds, and a classifier's summed confusion matrix."""

    subset: tuple[Any, ...]
    score: float
    confusion: np.ndarray | None


def floating_step(
    score: Callable[[Subset], float],
    subset: Subset,
    n_candidates: int,
    best: dict[int, Subset] | None = None,
) -> Subset:
    """One round of the search: add the best candidate, then drop earlier ones while that helps.

    A drop must also beat the best subset of its size so far, so the search cannot cycle, and it
    leaves two candidates or more. Of subsets that tie, the one that sorts first wins.

    Parameters
    ----------
    score : callable
        From a sorted tuple of candidates to a number; higher is better.
    subset : tuple of int
        The candidates chosen so far, of those numbered from 0 to ``n_candidates - 1``.
    best : dict of int to tuple, optional
        The best subset of each size so far, which is updated. By default ``subset`` alone.

    Examples
    --------
    >>> from thesis_lib.sherwood import floating_step
    >>> scores = {(0, 1): 70, (0, 1, 2): 75, (0, 2): 65, (1, 2): 80}
    >>> floating_step(scores.get, (0, 1), 3)
    (1, 2)
    """
    held = set(subset)
    best = {len(held): tuple(sorted(held))} if best is None else best

    def winner(candidates: Iterable[set[int]]) -> Subset:
        return max(sorted(tuple(sorted(candidate)) for candidate in candidates), key=score)

    def is_record(found: Subset) -> bool:
        return len(found) not in best or score(found) > score(best[len(found)])

    if not held < set(range(n_candidates)):
        raise ValueError(
            f"`subset` must hold some, but not all, of 0 to {n_candidates - 1}; got {subset}."
        )
    current = winner(held | {new} for new in range(n_candidates) if new not in held)
    if is_record(current):
        best[len(current)] = current
    while len(current) > 2:
        smaller = winner(set(current) - {old} for old in current if old in held)
        if score(smaller) <= score(current) or not is_record(smaller):
            break
        best[len(smaller)] = current = smaller
    return current


def floating_search(
    score: Callable[[Subset], float], n_candidates: int, size: int
) -> dict[int, Subset]:
    """The best subset found of each size from 1 to ``size``, by repeated :func:`floating_step`.

    ``score`` is asked once for each subset, and NaN loses to any number.
    """

    @cache
    def remembered(subset: Subset) -> float:
        return -np.inf if np.isnan(value := score(subset)) else value

    best: dict[int, Subset] = {}
    current: Subset = ()
    while len(current) < size:
        current = floating_step(remembered, current, n_candidates, best)
    return best


class FloatingSelector(SelectorMixin, MetaEstimatorMixin, BaseEstimator):
    """Choose features by a floating search, guided by an estimator's cross-validated score.

    Each round adds the best feature, and then drops earlier ones while that helps (Sherwood 2011,
    section 3.3). It takes rows of features, shape (n_rows, n_features).

    Parameters
    ----------
    estimator : estimator, optional
        ``SVC()`` by default. An RBF ``SVC``, alone or after a ``StandardScaler``, is searched
        several times faster when the score is a metric of predicted classes.
    n_features : int, optional
        How many features, or blocks, to keep; half of them by default.
    scoring : str or scorer, optional
        As in scikit-learn; ``q_scorer()`` gives Sherwood's wrapper.
    cv : int, splitter or list of (train, test)
        Every subset meets the same folds. A number of folds keeps ``groups`` whole if ``fit`` is
        given any, and is then at most the number of groups.
    blocks : dict of name to column positions, optional
        Search over these blocks in place of single columns. Columns in no block are dropped.

    Attributes
    ----------
    subset_ : tuple
        The chosen column positions, or block names.
    score_ : float
        Their score. It was maximised, so it flatters: test on other rows.
    best_ : dict of int to Attempt
        The best subset found of each size.
    history_ : list of Attempt
        Every subset tried, once each, in order.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib import FloatingSelector, q_scorer
    >>> X = np.random.default_rng(0).normal(size=(60, 5))
    >>> FloatingSelector(n_features=1, scoring=q_scorer()).fit(X, X[:, 3] > 0).subset_
    (3,)
    """

    def __init__(
        self,
        estimator: Any = None,
        n_features: int | None = None,
        *,
        scoring: Any = None,
        cv: Any = 5,
        blocks: Mapping[str, Sequence[int]] | None = None,
    ) -> None:
        self.estimator = estimator
        self.n_features = n_features
        self.scoring = scoring
        self.cv = cv
        self.blocks = blocks

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Search the columns of ``X``, shape (n_rows, n_columns)."""
        finite = not get_tags(self).input_tags.allow_nan
        X, y = validate_data(self, X, y, multi_output=True, ensure_all_finite=finite)
        if is_classifier(self._estimator):
            check_classification_targets(y)
        names, columns = self._candidates(X.shape[1])
        size = max(1, len(names) // 2) if self.n_features is None else self.n_features
        if not isinstance(size, Integral) or not 1 <= size <= len(names):
            raise ValueError(
                f"n_features must be a whole number from 1 to {len(names)}, the number of "
                f"features or blocks; got {size!r}."
            )
        scorers = fold_scorers(self._estimator, self.scoring, X, y, self._folds(X, y, groups))
        attempts: dict[Subset, Attempt] = {}

        def score(subset: Subset) -> float:
            chosen = np.array(sorted({column for one in subset for column in columns[one]}))
            scores, counts = zip(*(scorer(chosen) for scorer in scorers), strict=True)
            confusion = None if counts[0] is None else sum(counts)
            named = tuple(names[one] for one in subset)
            attempts[subset] = Attempt(named, float(np.mean(scores)), confusion)
            bar.update()
            return attempts[subset].score

        # The total is that of a search that never steps back.
        total = sum(range(len(names), len(names) - int(size), -1))
        with progress(None, "subsets", total) as bar:
            best = floating_search(score, len(names), int(size))
        kept = best[int(size)]
        if np.isnan(attempts[kept].score):
            raise ValueError("The score is NaN. Check that each fold holds every class.")
        self.history_: list[Attempt] = list(attempts.values())
        self.best_ = {length: attempts[subset] for length, subset in best.items()}
        self.subset_, self.score_, _ = attempts[kept]
        self.support_: np.ndarray = np.zeros(X.shape[1], dtype=bool)
        self.support_[[column for one in kept for column in columns[one]]] = True
        return self

    @property
    def _estimator(self) -> Any:
        return SVC() if self.estimator is None else self.estimator

    def _candidates(self, n_columns: int) -> tuple[list[Any], list[list[int]]]:
        if self.blocks is None:
            return list(range(n_columns)), [[column] for column in range(n_columns)]
        if not isinstance(self.blocks, Mapping) or not self.blocks:
            raise ValueError("`blocks` must map names to column positions, such as {'C3': [0, 1]}.")
        blocks = {name: np.ravel(block) for name, block in self.blocks.items()}
        for name, block in blocks.items():
            are_positions = block.size and block.dtype.kind in "iu"
            if not are_positions or block.min() < 0 or block.max() >= n_columns:
                raise ValueError(
                    f"The block {name!r} must list column positions from 0 to {n_columns - 1}; "
                    f"got {block}."
                )
        return list(blocks), [block.tolist() for block in blocks.values()]

    def _folds(self, X: np.ndarray, y: np.ndarray, groups: Any) -> list[Any]:
        by_class = is_classifier(self._estimator) and y.ndim == 1
        cv = self.cv
        if groups is not None and isinstance(cv, Integral):
            if (n_groups := len(np.unique(groups))) < 2:
                raise ValueError("Folds of whole groups need two groups or more. Leave them out.")
            cv = (StratifiedGroupKFold if by_class else GroupKFold)(min(int(cv), n_groups))
        if not (folds := list(check_cv(cv, y, classifier=by_class).split(X, y, groups))):
            raise ValueError("`cv` gave no folds. A generator is spent after one fit: pass a list.")
        return folds

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        return self.support_

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        tags.input_tags.allow_nan = get_tags(self._estimator).input_tags.allow_nan
        return tags
