"""One-versus-one CSP with LDA, and a single OsM decision.

The peers take the logarithm of each filter's power, and the thesis that of its share of the
power. So the decisions agree nearly, not exactly.
"""

from collections.abc import Callable
from itertools import combinations, product
from typing import Any

import mne
import numpy as np
from pyriemann.spatialfilters import CSP as RiemannCSP
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import RepeatedStratifiedKFold
from sklearn.pipeline import make_pipeline

from benchmarks.measuring import Race
from thesis_lib import OneStepMultilabel, load_dataset
from thesis_lib.data.simulator import CHANNELS
from thesis_lib.decoding.covariance import TrialCovariances
from thesis_lib.decoding.trials import Trials
from thesis_lib.lindig_leon.multilabel import class_names, limb_matrix
from thesis_lib.lindig_leon.schemes import OneVersusOne

mne.set_log_level("error")


def _trials(n_runs: int, seconds: float = 4) -> Trials:
    """Eight classes on 26 central channels, ten trials a class and run."""
    classes = class_names(np.array(list(product([0, 1], repeat=3)))).tolist()
    central = [name for name in CHANNELS if name.startswith(("FC", "C", "P")) and "O" not in name]
    cutting = {"band": (8, 30), "window": (0.3, 0.3 + seconds), "channels": central[:26]}
    imagery = {"classes": classes, "n_trials": 10, "effect": 0.9, "duration": seconds + 0.3}
    return load_dataset("simulated", [1], range(1, n_runs + 1), **cutting, **imagery)


def _mne_csp() -> Any:
    return mne.decoding.CSP(4, component_order="alternate", log=True)


def _nearly_equal(ours: np.ndarray, theirs: np.ndarray) -> None:
    share = np.mean(ours == theirs)
    assert share > 0.8, f"only {share:.0%} of the decisions agree"


def _pairs(scale: int, peer_name: str, make_csp: Callable[[], Any]) -> Race:
    trials = _trials(2 * scale)
    classes, y = np.unique(trials.y, return_inverse=True)
    folds = list(RepeatedStratifiedKFold(n_splits=10, n_repeats=3, random_state=0).split(y, y))
    from_signal = "mne" in peer_name
    X = trials.X if from_signal else TrialCovariances().transform(trials.X)

    def ours() -> np.ndarray:
        C = TrialCovariances().transform(X) if from_signal else X
        model = OneVersusOne(covariances="precomputed")
        return np.concatenate(
            [model.fit(C[train], y[train]).predict(C[test]) for train, test in folds]
        )

    def peer() -> np.ndarray:
        predicted = []
        for train, test in folds:
            votes = np.zeros((len(test), len(classes)))
            for pair in combinations(range(len(classes)), 2):
                rows = train[np.isin(y[train], pair)]
                model = make_pipeline(make_csp(), LinearDiscriminantAnalysis()).fit(
                    X[rows], y[rows]
                )
                votes[np.arange(len(test)), model.predict(X[test])] += 1
            predicted.append(votes.argmax(axis=1))
        return np.concatenate(predicted)

    work = f"one-versus-one CSP + LDA, 8 classes, 30 folds, {len(y)} trials"
    return Race(work, peer_name, ours, peer, _nearly_equal)


def pairs_against_mne(scale: int) -> Race:
    """Both start from the signal."""
    return _pairs(scale, "`mne.decoding.CSP`", _mne_csp)


def pairs_against_pyriemann(scale: int) -> Race:
    """Both start from covariances."""
    return _pairs(scale, "pyRiemann, on covariances", lambda: RiemannCSP(4))


def one_decision(scale: int) -> Race:
    """Eighty windows, decided one at a time."""
    train, windows = _trials(2), _trials(1, 4 * scale).X[:, None]
    Y = limb_matrix(train.y)
    model = OneStepMultilabel().fit(train.X, Y)
    filters = [_mne_csp().fit(train.X, limb) for limb in Y.T]

    def features(X: np.ndarray) -> np.ndarray:
        return np.hstack([one.transform(X) for one in filters])

    lda = LinearDiscriminantAnalysis().fit(features(train.X), train.y)
    return Race(
        f"80 OsM decisions, each on {4 * scale} s",
        "MNE and scikit-learn",
        lambda: [model.predict(window) for window in windows],
        lambda: [lda.predict(features(window)) for window in windows],
        lambda ours, theirs: _nearly_equal(class_names(np.vstack(ours)), np.concatenate(theirs)),
    )
