"""A score with its interval and its shuffle control."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.proportion import proportion_confint
from statsmodels.stats.weightstats import DescrStatsW

Metric = Callable[[np.ndarray, np.ndarray], float]
# Three values say too little of their own spread for an interval to be worth reading.
FEWEST_PEOPLE = 4
# With fewer shuffles no p-value can reach 0.05, so a large one would be misread.
FEWEST_SHUFFLES = 19
_ROUNDING = 1e-9


def accuracy(truth: np.ndarray, predicted: np.ndarray) -> float:
    """Percent correct. A row of several labels counts when all of them are right."""
    return 100 * float(np.mean((truth == predicted).reshape(len(truth), -1).all(axis=1)))


@dataclass(frozen=True, eq=False)
class Predictions:
    """What a protocol decided for its test rows.

    ``decision`` is the classifier's score, for two classes in favour of the one that sorts last.
    ``rows`` and ``folds`` give each test row's position in the data and its fold. ``n_units``
    counts the independent things behind the rows, and is None where there are none.
    """

    truth: np.ndarray
    predicted: np.ndarray
    decision: np.ndarray | None = None
    rows: np.ndarray | None = None
    folds: np.ndarray | None = None
    n_units: int | None = None

    def by_fold(self, metric: Metric = accuracy) -> np.ndarray:
        """The metric in each fold."""
        folds = np.zeros(len(self.truth)) if self.folds is None else self.folds
        parts = (folds == fold for fold in np.unique(folds))
        return np.array([metric(self.truth[part], self.predicted[part]) for part in parts])

    def decision_for(self, positive: str) -> np.ndarray:
        """The two-class decision values, turned so that high means ``positive``."""
        if self.decision is None:
            raise ValueError("The classifier gave no decision values.")
        return self.decision if positive == np.unique(self.truth)[-1] else -self.decision

    def binary_metrics(self, positive: str) -> dict[str, float]:
        """Sensitivity and specificity in percent, and the area under the ROC curve."""
        is_positive = self.truth == positive
        return {
            "sensitivity": accuracy(self.truth[is_positive], self.predicted[is_positive]),
            "specificity": accuracy(self.truth[~is_positive], self.predicted[~is_positive]),
            "roc_auc": float(roc_auc_score(is_positive, self.decision_for(positive))),
        }


@dataclass(frozen=True, eq=False)
class Score:
    """A value, its 95% interval on ``n_test`` independent units, and its value in each shuffle."""

    value: float
    ci_low: float = np.nan
    ci_high: float = np.nan
    n_test: int | None = None
    null: np.ndarray = field(default_factory=lambda: np.empty(0), repr=False)
    predictions: Predictions | None = field(default=None, repr=False)

    @property
    def shuffled(self) -> float:
        """The protocol's measured chance level: the mean over the shuffles."""
        return float(np.mean(self.null)) if len(self.null) else np.nan

    @property
    def p_value(self) -> float:
        """(1 + shuffles at least as good) / (1 + shuffles), so never less than they allow."""
        if not len(self.null):
            return np.nan
        return (1 + int(np.sum(self.null >= self.value - _ROUNDING))) / (1 + len(self.null))

    def __str__(self) -> str:
        text = f"{self.value:.1f}"
        if np.isfinite(self.ci_low):
            text += f" (95% interval {self.ci_low:.1f} to {self.ci_high:.1f})"
        if len(self.null) >= FEWEST_SHUFFLES:
            text += f"; shuffled {self.shuffled:.1f}, p = {self.p_value:.2g}"
        elif len(self.null):
            count = "a single shuffle" if len(self.null) == 1 else f"only {len(self.null)} shuffles"
            text += f"; shuffled {self.shuffled:.1f}, from {count}"
        return text


def score_of(
    predictions: Predictions, null: Iterable[float] = (), metric: Metric = accuracy
) -> Score:
    """Score predictions. An accuracy gets Wilson's interval, with the units as its sample size.

    With several rows to a unit the interval errs on the wide side, since
    a unit's share of correct rows varies no more than a single right-or-wrong answer does.
    """
    value, n_units = metric(predictions.truth, predictions.predicted), predictions.n_units
    low = high = np.nan
    if metric is accuracy and n_units:
        low, high = 100 * np.array(
            proportion_confint(value / 100 * n_units, n_units, 0.05, "wilson")
        )
    return Score(value, low, high, n_units, np.array(list(null), dtype=float), predictions)


def mean_score(scores: Iterable[Score], *, independent: bool = True) -> Score:
    """The mean of percentages over people, with Student's interval and the mean of each shuffle.

    Fewer than four people get no interval. Nor do scores that share data: for those, pass
    ``independent=False``.
    """
    scores = list(scores)
    values = np.array([score.value for score in scores])
    n_shuffles = min(len(score.null) for score in scores)
    null = np.mean([score.null[:n_shuffles] for score in scores], axis=0)
    if not independent:
        return Score(float(values.mean()), null=null)
    if len(scores) < FEWEST_PEOPLE:
        return Score(float(values.mean()), n_test=len(scores), null=null)
    low, high = np.clip(DescrStatsW(values).tconfint_mean(), 0, 100)
    return Score(float(values.mean()), low, high, len(scores), null)


def paired_tests(
    values: Mapping[str, Iterable[float]], against: str, *, permutation: bool = False
) -> pd.DataFrame:
    """Each method against one, by paired t-tests over people with Holm's correction.

    ``values`` holds each method's score for each person, in the same order. Where everyone gains
    the same, there is no spread for a t-test or an interval, and the p-value is the sign test's.
    Someone who lacks a score is left out of that comparison, with a warning. With
    ``permutation``, the p-value comes from swapping each person's two scores, and not from t.
    """
    table = pd.DataFrame({name: list(scores) for name, scores in values.items()})
    if len(table) < 2:
        raise ValueError("A paired test needs two people or more.")
    if against not in table:
        raise ValueError(f"There is no method {against!r} to test against, only {list(table)}.")
    rows = []
    for name in table.columns.drop(against):
        difference = (table[name] - table[against]).dropna().to_numpy(float)
        if n_lacking := len(table) - len(difference):
            warnings.warn(
                f"{n_lacking} of {len(table)} people lack a score of {name} or of {against}, and "
                "are left out of that comparison.",
                stacklevel=2,
            )
        *estimate, p_value = _paired_test(difference)
        if permutation and len(difference) > 1:
            sums = np.abs(sign_flips(len(difference)) @ difference)
            p_value = float(np.mean(sums >= sums[0] - _ROUNDING))
        rows.append((name, against, *estimate, p_value))
    tests = pd.DataFrame(
        rows, columns=["method", "against", "difference", "ci_low", "ci_high", "p_value"]
    )
    corrected = multipletests(tests["p_value"].fillna(1), method="holm")[1]
    return tests.assign(p_holm=np.where(tests["p_value"].isna(), np.nan, corrected))


def sign_flips(n_people: int) -> np.ndarray:
    """Rows of signs, the first all positive: every one for up to 15 people, and else a sample."""
    if n_people <= 15:
        return 1 - 2 * (np.arange(2**n_people)[:, None] >> np.arange(n_people) & 1)
    drawn = np.random.default_rng(0).choice(np.array([1, -1], np.int8), (2**15, n_people))
    return np.vstack([np.ones(n_people, np.int8), drawn[1:]])


def _paired_test(difference: np.ndarray) -> tuple[float, float, float, float]:
    """The mean, its interval and its p-value."""
    mean = difference.mean() if len(difference) else np.nan
    if len(difference) < 2:
        return mean, np.nan, np.nan, np.nan
    if np.ptp(difference) > _ROUNDING:
        summary = DescrStatsW(difference)
        low, high = summary.tconfint_mean()
        return mean, low, high, summary.ttest_mean()[1]
    if abs(mean) <= _ROUNDING:
        return 0.0, 0.0, 0.0, 1.0
    return mean, np.nan, np.nan, 2 * 0.5 ** len(difference)
