"""An effect with its interval, and the one rule that turns it into a claim's outcome."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.stats import nct, t

from thesis_lib.evaluation.scores import FEWEST_PEOPLE, Score

Outcome = Literal["supported", "smaller", "not_supported", "undecided", "untestable"]
MOST_UNITS = 10_000


@dataclass(frozen=True)
class Effect:
    """A measured effect, signed so that the thesis predicts a positive one.

    Its 95% interval rests on ``n`` independent things, which ``counts`` names in the plural.
    """

    value: float
    ci_low: float = np.nan
    ci_high: float = np.nan
    n: int | None = None
    counts: str = "people"

    def __str__(self) -> str:
        return self.describe()

    def rounded(self, unit: str = "") -> list[str]:
        """The value and the interval's ends, each with the same number of digits."""
        numbers = self.value, self.ci_low, self.ci_high
        digits = 1 if np.nanmax(np.abs([*numbers, 0.0])) >= 2 or unit == "points" else 2
        while digits < 4 and any(end and not round(end, digits) for end in numbers[1:]):
            digits += 1  # the side of zero on which an end lies decides an outcome
        return [f"{round(number, digits) + 0.0:.{digits}f}" for number in numbers]

    def describe(self, unit: str = "") -> str:
        """Such as "4.2 points (95% interval 1.0 to 7.4, over 10 people)"."""
        value, low, high = self.rounded(unit)
        counted = (
            "1 person" if (self.n, self.counts) == (1, "people") else f"{self.n} {self.counts}"
        )
        interval = f"95% interval {low} to {high}, " if np.isfinite(self.ci_low) else ""
        return f"{value} {unit}".rstrip() + (f" ({interval}over {counted})" if self.n else "")


def mean_effect(values: Iterable[float], counts: str = "people") -> Effect:
    """The mean of one value for each independent thing, with Student's 95% interval.

    For a paired comparison, give each person's difference. Fewer than four get no interval.
    """
    sample = np.array(list(values), dtype=float)
    if sample.ndim != 1 or not len(sample) or not np.isfinite(sample).all():
        raise ValueError(f"Give one finite number for each of the {counts}; got {sample}.")
    mean, n = float(sample.mean()), len(sample)
    if n < FEWEST_PEOPLE:
        return Effect(mean, n=n, counts=counts)
    reach = t.ppf(0.975, n - 1) * sample.std(ddof=1) / math.sqrt(n)
    return Effect(mean, mean - reach, mean + reach, n, counts)


def effect_over_shuffled(scores: Score | Iterable[Score], counts: str = "people") -> Effect:
    """The effect for "decodes X": the score less its own score with shuffled labels.

    Give each person's score for an interval over people. For a single score, say what its
    ``n_test`` ``counts``, such as "files". Folds share their training rows, so a cross-validated
    score varies more than independent answers would. Its own interval is therefore stretched as
    far as the shuffles scatter beyond those, and widened by the uncertainty of their mean.
    """
    each = [scores] if isinstance(scores, Score) else list(scores)
    if not all(len(score.null) for score in each):
        raise ValueError("The score has no shuffle control. Compute it with `n_shuffles`.")
    if not isinstance(scores, Score):
        return mean_effect([score.value - score.shuffled for score in each], counts)
    gain, k = scores.value - scores.shuffled, len(scores.null)
    if k < 2 or not scores.n_test or not np.isfinite(scores.ci_low):
        return Effect(gain, n=scores.n_test, counts=counts)
    scatter = t.ppf(0.975, k - 1) * scores.null.std(ddof=1)
    independent = 1.96 * math.sqrt(scores.shuffled * (100 - scores.shuffled) / scores.n_test)
    stretch = max(1.0, scatter / independent) if independent else 1.0
    below = math.hypot(max(stretch * (scores.value - scores.ci_low), scatter), scatter / k**0.5)
    above = math.hypot(stretch * (scores.ci_high - scores.value), scatter / k**0.5)
    return Effect(gain, gain - below, gain + above, scores.n_test, counts)


def outcome_of(effect: Effect | None, published: float | None = None) -> Outcome:
    """What an effect's interval says of a claim.

    ``published`` is the size to hold it against: the claim's threshold, which is the size that the
    thesis reports only on its own data and under its own protocol.

    =============  ==========================================================================
    supported      the interval is above zero, and reaches that size if there is one
    smaller        it is above zero, and wholly below that size
    not_supported  it reaches zero, and is wholly below that size or below zero
    undecided      the rest, which includes an effect with no interval
    untestable     there is no effect
    =============  ==========================================================================
    """
    if effect is None or np.isnan(effect.value):
        return "untestable"
    falls_short = published is not None and effect.ci_high < published
    if effect.ci_low > 0:
        return "smaller" if falls_short else "supported"
    return "not_supported" if falls_short or effect.ci_high < 0 else "undecided"


def units_to_decide(effect: Effect, size: float) -> int | None:
    """How many people, or other units, would show a true effect of ``size`` four times in five.

    They are taken to differ as much as those measured. None means more than ``MOST_UNITS``.
    """
    if not effect.n or effect.n < 2 or not np.isfinite(effect.ci_low):
        raise ValueError("The effect has no interval, so its spread is not known.")
    spread = (effect.ci_high - effect.ci_low) / 2 / t.ppf(0.975, effect.n - 1) * effect.n**0.5
    if not spread or not size:
        return None
    n = np.arange(effect.n + 1, max(effect.n + 1, MOST_UNITS) + 1)
    power = nct.sf(t.ppf(0.975, n - 1), n - 1, np.minimum(abs(size) / spread * np.sqrt(n), 20))
    return int(n[np.argmax(power >= 0.8)]) if (power >= 0.8).any() else None
