"""Comparing many methods that met the same folds and the same shuffles."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import bdtr
from statsmodels.stats.multitest import multipletests

from thesis_lib.evaluation.folds_in_time import MIN_TRIALS as MIN_TRIALS  # released here
from thesis_lib.evaluation.folds_in_time import Plan as Plan
from thesis_lib.evaluation.folds_in_time import plan_folds as plan_folds
from thesis_lib.evaluation.methods import Method as Method  # where pickles look for it
from thesis_lib.evaluation.methods import score_rows as score_rows
from thesis_lib.evaluation.scores import Predictions, Score
from thesis_lib.sherwood.quality import kappa

ALPHA = 0.05


def further_metrics(found: Any) -> dict[str, float]:
    """Of ``Predictions``: Cohen's kappa and, for two classes, the folds' mean ROC area."""
    if found is None:  # as of a mean over people
        return {}
    metrics = {"kappa": kappa(found.truth, found.predicted)}
    if found.decision is not None and found.decision.ndim == 1 and found.folds is not None:
        # Each fold's classifier has its own offset, so their outputs are not pooled.
        is_second, areas = found.truth == np.unique(found.truth)[-1], []
        for fold in np.unique(found.folds):
            first, second = (
                found.decision[(found.folds == fold) & s] for s in (~is_second, is_second)
            )
            if len(first) and len(second):  # the area is the share of pairs in the right order
                areas.append((1 + np.sign(second[:, None] - first).mean()) / 2)
        metrics["roc_auc"] = float(np.mean(areas))
    return metrics


def predictions_for(score: Score, chosen: np.ndarray) -> Predictions:
    """The part of a score's predictions that is for the marked rows, such as one person's."""
    found = score.predictions
    assert found is not None and found.rows is not None
    kept = chosen[found.rows]
    parts: dict[str, Any] = {
        name: part[kept] for name, part in vars(found).items() if isinstance(part, np.ndarray)
    }
    return Predictions(**parts, n_units=int(kept.sum()))


def corrected_p_values(scores: Mapping[str, Score]) -> dict[str, float]:
    """P-values that allow for having tried all these methods on the same shuffles.

    A method's lead over its own chance level is set against the largest lead of any method in
    each shuffle: Westfall and Young's maximum statistic, which is exact however alike they are.
    Methods that met no shuffles get none, and only as many shuffles count as all the rest met.
    """
    if not (scores := {name: score for name, score in scores.items() if len(score.null)}):
        return {}
    n_shared = min(len(score.null) for score in scores.values())
    values = np.array([[score.value, *score.null[:n_shared]] for score in scores.values()])
    leads = values - values.mean(axis=1, keepdims=True)
    p_values = np.mean(leads.max(axis=0) >= leads[:, :1] - 1e-9, axis=1)
    return dict(zip(scores, p_values.tolist(), strict=True))


def behind_the_best(scores: Mapping[str, Score]) -> dict[str, float]:
    """For each method but the best, the p-value of its gap to the best on the same trials.

    McNemar's exact test, with Holm's correction for all pairs, since any method could have won.
    """
    right = {
        name: score.predictions.truth == score.predictions.predicted
        for name, score in scores.items()
        if score.predictions is not None
    }
    names, p_values = sorted(right, key=lambda name: -scores[name].value), {}
    for index, one in enumerate(names):
        for other in names[index + 1 :]:
            wins, differing = np.sum(right[one] > right[other]), np.sum(right[one] != right[other])
            p_values[one, other] = min(1.0, 2 * bdtr(min(wins, differing - wins), differing, 0.5))
    if not p_values:
        return {}
    corrected = multipletests(list(p_values.values()), method="holm")[1]
    return {b: float(p) for (a, b), p in zip(p_values, corrected, strict=True) if a == names[0]}
