"""What a search over many combinations scores, when it chooses on the test trials and when not."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.special import gammaln
from statsmodels.stats.proportion import proportion_confint

from thesis_lib.errors import DataError
from thesis_lib.evaluation.scores import Score
from thesis_lib.evaluation.splits import Folds, by_group


def balanced(y: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """Positions of equally many trials of each class in each run, evenly spread over the run."""
    kept, classes = [], np.unique(y)
    for run in np.unique(runs):
        members = [np.flatnonzero((runs == run) & (y == name)) for name in classes]
        n = min(map(len, members))
        kept += [rows[(2 * np.arange(n) + 1) * len(rows) // (2 * n)] for rows in members if n]
    if not kept:
        raise DataError(
            f"No run holds all of {', '.join(map(str, classes))}, so class and run cannot be told "
            "apart. Use classes that occur in the same runs."
        )
    return np.sort(np.concatenate(kept))


def nested_folds(runs: np.ndarray) -> Folds:
    """Each run held out in turn; then, for each of those folds, each of its training runs."""
    if len(np.unique(runs)) < 3:
        raise DataError("Choosing on training runs alone needs three runs or more. Load more runs.")
    outer = by_group(runs)
    inner = [(rows[train], rows[test]) for rows, _ in outer for train, test in by_group(runs[rows])]
    return outer + inner


def trains_on_every_class(labelings: np.ndarray, folds: Folds) -> np.ndarray:
    """For each labelling, whether every fold's training part holds every class."""
    members = [labelings == name for name in np.unique(labelings)]
    return np.all([one[:, train].any(axis=1) for one in members for train, _ in folds], axis=0)


def with_interval(score: Score, n_units: int) -> Score:
    """The accuracy with Wilson's interval on so many independent trials or files."""
    low, high = proportion_confint(score.value / 100 * n_units, n_units, method="wilson")
    return replace(score, ci_low=100 * low, ci_high=100 * high, n_test=n_units)


@dataclass(frozen=True, eq=False)
class Search:
    """The correct answers of each combination, shape (n_combinations, n_labelings, n_runs).

    ``tested`` counts them in the held-out run, and ``validated`` in a cross-validation among the
    other runs. The first labelling is the true one, and the rest are shuffles. Of equally good
    combinations the first is chosen.
    """

    tested: np.ndarray
    validated: np.ndarray
    n_trials: int

    @classmethod
    def of(cls, hits: np.ndarray, runs: np.ndarray) -> Self:
        """From counts of shape (n_combinations, n_labelings, n_folds) on :func:`nested_folds`."""
        n_runs = len(np.unique(runs))
        inner = hits[..., n_runs:].reshape(*hits.shape[:2], n_runs, n_runs - 1)
        validated = inner.sum(axis=-1, dtype=np.min_scalar_type(len(runs)))
        # A view would keep the inner folds' counts in memory too.
        return cls(hits[..., :n_runs].copy(), validated, len(runs))

    def __getitem__(self, which: Any) -> Self:
        """The search among some of the combinations."""
        return type(self)(self.tested[which], self.validated[which], self.n_trials)

    def accuracies(self) -> np.ndarray:
        """Percent correct over all held-out runs, shape (n_combinations, n_labelings)."""
        return 100 * self.tested.sum(axis=-1, dtype=float) / self.n_trials

    def best(self) -> Score:
        """The highest test accuracy. As a maximum it estimates nothing, and has no interval."""
        value, *null = self.accuracies().max(axis=0)
        return Score(float(value), n_test=self.n_trials, null=np.array(null))

    def chosen(self) -> np.ndarray:
        """The combination that the other runs choose for each run, (n_labelings, n_runs)."""
        return self.validated.argmax(axis=0)

    def held_out(self) -> Score:
        """The accuracy when each run is classified by the combination chosen without it."""
        correct = np.take_along_axis(self.tested, self.chosen()[None], axis=0)[0].sum(axis=-1)
        low, high = proportion_confint(correct[0], self.n_trials, method="wilson")
        value, *null = 100 * (correct / self.n_trials)
        return Score(float(value), 100 * low, 100 * high, self.n_trials, np.array(null))

    def growth(self, sizes: np.ndarray) -> np.ndarray:
        """The expected best of so many combinations drawn at random, (n_sizes, n_labelings).

        The i-th lowest of N is the best of n drawn with probability C(i − 1, n − 1) / C(N, n).
        """
        total = len(self.tested)
        if np.min(sizes) < 1 or np.max(sizes) > total:
            raise ValueError(f"A search has from 1 to {total} combinations; got {sizes}.")
        i, n = np.arange(1, total + 1), np.asarray(sizes)[:, None]
        log_ways = np.where(i >= n, gammaln(i) - gammaln(np.maximum(i - n, 0) + 1), -np.inf)
        chances = np.exp(log_ways - log_ways.max(axis=1, keepdims=True))
        return chances / chances.sum(axis=1, keepdims=True) @ np.sort(self.accuracies(), axis=0)
