"""One effect from several scores that share their recordings, as the pairs of Bonn's sets do."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from thesis_lib.evaluation.outcomes import Effect, effect_over_shuffled, mean_effect
from thesis_lib.evaluation.scores import Score, mean_score

Tested = Iterable[tuple[Score, np.ndarray]]


def pooled_effect(tested: Tested, counts: str, *, against: Tested | None = None) -> Effect:
    """The mean of several accuracies, less its shuffled score or less another method's mean.

    The interval counts each unit, such as a file, once, however many rows it has and however many
    of the scores it is in. It comes from the cluster-robust variance of the mean.

    Parameters
    ----------
    tested : pairs (score, units)
        Each a score from ``cross_validate``, and the unit of each row that was given to it.
    counts : str
        What the units are, in the plural.
    against : pairs (score, units), optional
        Another method's scores on the same units. The difference is paired.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib import LSSVM
    >>> from thesis_lib.evaluation import by_group, cross_validate
    >>> from thesis_lib.siuly import pooled_effect
    >>> files = np.repeat(np.arange(40), 3)
    >>> y = files % 2
    >>> X = np.random.default_rng(0).normal(2.0 * y[:, None], size=(120, 2))
    >>> score = cross_validate(LSSVM(), X, y, by_group(files // 20), units=files, n_shuffles=19)
    >>> effect = pooled_effect([(score, files)], "files")
    >>> effect.n, bool(effect.ci_low > 0)
    (40, True)
    """
    tested = list(tested)
    values = _by_unit(tested)
    if against is not None:
        others = _by_unit(list(against))
        if not values.index.equals(others.index):
            raise ValueError(f"The two methods were tested on different {counts}. Use the same.")
        return mean_effect(values - others, counts)
    mean = mean_effect(values, counts)
    null = mean_score([score for score, _ in tested], independent=False).null
    high = float(np.minimum(mean.ci_high, 100))
    return effect_over_shuffled(Score(mean.value, mean.ci_low, high, mean.n, null), counts)


def _by_unit(tested: list[tuple[Score, np.ndarray]]) -> pd.Series:
    """A value for each unit, such that their mean and its standard error are the pooled score's."""
    pulls, accuracies = [], []
    for score, units in tested:
        found = score.predictions
        if found is None or found.rows is None:
            raise ValueError("Each score must hold its predictions, as `cross_validate`'s do.")
        right = 100.0 * (found.truth == found.predicted)
        pulls.append(pd.Series((right - right.mean()) / len(right), np.asarray(units)[found.rows]))
        accuracies.append(right.mean())
    pull = pd.concat(pulls).groupby(level=0).sum() / len(tested)
    return np.mean(accuracies) + len(pull) * pull
