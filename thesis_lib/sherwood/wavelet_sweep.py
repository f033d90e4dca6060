"""The sweep over wavelets, levels and penalties of Sherwood (2011), for one person."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedKFold
from sklearn.preprocessing import StandardScaler

from thesis_lib.decoding.gram_svm import fit_gram_svm, rbf_gram
from thesis_lib.decoding.trials import Trials
from thesis_lib.evaluation.splits import Folds
from thesis_lib.sherwood.four_tasks import TASKS
from thesis_lib.sherwood.wavelets import WaveletFeatures

# Whether each kind of features has packets, and whether it takes energies.
KINDS = {"WDC": (False, False), "WDE": (False, True), "WPC": (True, False), "WPE": (True, True)}

_SETTING = ["kind", "wavelet", "level", "C"]
_MAX_ITER = 5000


def wavelet_kernels(
    trials: Trials, is_test: np.ndarray, wavelets: Iterable[str], levels: Iterable[int]
) -> dict[tuple[str, str, int], np.ndarray]:
    """The RBF kernel between all trials for each kind, wavelet and level. It uses no label."""
    kernels = {}
    for (kind, (packets, energy)), wavelet, level in product(KINDS.items(), wavelets, levels):
        step = WaveletFeatures(trials.sfreq, wavelet, level, packets=packets, energy=energy)
        rows = step.transform(trials.X)
        rows = StandardScaler().fit(rows[~is_test]).transform(rows)
        # In libsvm's own precision, so that a processor's last digit cannot decide what stalls.
        kernels[kind, wavelet, level] = rbf_gram(rows, rows, 1 / rows.shape[1]).astype(np.float32)
    return kernels


def sweep_folds(labels: np.ndarray, is_test: np.ndarray, seed: int) -> Folds:
    """Three validation folds and then the test fold. Each trial is answered once."""
    known = np.flatnonzero(~is_test)
    folds = StratifiedKFold(3, shuffle=True, random_state=seed).split(known, labels[known])
    return [*((known[a], known[b]) for a, b in folds), (known, np.flatnonzero(is_test))]


def judge(says_yes: np.ndarray, is_target: np.ndarray, is_test: np.ndarray) -> pd.DataFrame:
    """The scores of detectors whose answers are the rows of ``says_yes``."""
    right = says_yes == is_target

    def balanced(part: np.ndarray) -> np.ndarray:
        hits, rejections = (right.mean(axis=1, where=part & at) for at in (is_target, ~is_target))
        return 50 * (hits + rejections)

    scores = {
        "validation": 100 * right.mean(axis=1, where=~is_test),
        "test": 100 * right.mean(axis=1, where=is_test),
        "balanced": balanced(is_test),
        "balanced_validation": balanced(~is_test),
        "always_no": ~says_yes.any(axis=1, where=~is_test),
    }
    return pd.DataFrame(scores)


def sweep(
    kernels: Mapping[Any, np.ndarray],
    labels: np.ndarray,
    is_test: np.ndarray,
    penalties: Sequence[float],
    seed: int,
) -> pd.DataFrame:
    """A row for each setting and task, with its scores and how many fits reached the cap."""
    found, answers, folds = [], [], sweep_folds(labels, is_test, seed)
    for setting, kernel in kernels.items():
        parts = [(kernel[np.ix_(a, a)], kernel[np.ix_(b, a)]) for a, b in folds]
        for C, task in product(penalties, TASKS):
            is_target, says_yes, n_capped = labels == task, np.zeros(len(labels), bool), 0
            for (train, test), (gram, cross) in zip(folds, parts, strict=True):
                svm = fit_gram_svm(gram, is_target[train], C, max_iter=_MAX_ITER)
                says_yes[test], n_capped = svm.decide(cross) > 0, n_capped + svm.stalled
            found.append((*setting, C, task, n_capped))
            answers.append((says_yes, is_target))
    said, truth = np.swapaxes(answers, 0, 1)
    return pd.DataFrame(found, columns=[*_SETTING, "task", "capped"]).join(
        judge(said, truth, is_test)
    )


def ranked(detectors: pd.DataFrame) -> pd.DataFrame:
    """The settings by their mean validation score, without the detectors that never say yes."""
    alive = detectors if detectors["always_no"].all() else detectors[~detectors["always_no"]]
    groups = alive.groupby(_SETTING, sort=False)
    means = groups[["validation", "test", "balanced"]].mean().assign(tasks=groups.size())
    return means.round(9).sort_values("validation", ascending=False, kind="stable").reset_index()


def best_of(detectors: pd.DataFrame, n_settings: int = 1) -> dict[str, float]:
    """The scores of the settings that rank highest in validation; held out, of all four tasks."""
    top = ranked(detectors).head(n_settings)
    held_out = detectors.merge(top[_SETTING])[["test", "balanced"]].mean()
    return {"validation": top["validation"].mean(), **held_out}


def most_informed(detectors: pd.DataFrame, n_settings: int) -> float:
    """The held-out balanced accuracy of the settings that have the highest in validation.

    Plain accuracy would put first the settings whose detectors hardly ever say yes.
    """
    means = detectors.groupby(_SETTING, sort=False)[["balanced_validation", "balanced"]].mean()
    return float(means.round(9).nlargest(n_settings, "balanced_validation")["balanced"].mean())
