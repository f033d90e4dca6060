"""Analyses as researchers write them, leaky and honest, and trials to run them on."""

from functools import lru_cache

import numpy as np
from pyriemann.spatialfilters import CSP
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold, StratifiedKFold, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from thesis_lib import load_dataset
from thesis_lib.siuly import channel_rows, join_by_class

N_WINDOWS = 5


@lru_cache(8)
def trials(seed, effect=1.0, uneven=False, windows=False):
    """One simulated person's 48 trials; with ``uneven``, 80 in classes of 3 to 1."""
    runs = range(1, 9) if uneven else None
    band = None if windows else (8, 30)
    found = load_dataset("simulated", [1 + seed], runs, band=band, effect=effect, seed=seed)
    X, y = found.X[:, ::2], found.y
    if uneven:
        kept = np.sort([*np.flatnonzero(y == "left")[:60], *np.flatnonzero(y == "right")[:20]])
        X, y = X[kept], y[kept]
    if windows:  # of 2 s, every quarter of a second
        X = np.stack([X[..., 40 * n :][..., :320] for n in range(N_WINDOWS)], axis=1)
        X, y = X.reshape(-1, *X.shape[2:]), np.repeat(y, N_WINDOWS)
    return X, y


def _score(model, rows, y):
    folds = StratifiedKFold(3, shuffle=True, random_state=0)
    return cross_val_score(model, rows, y, cv=folds).mean()


def _power(X):
    return np.log(X.var(axis=-1))


def _covariances(X):
    covariances = X @ X.swapaxes(1, 2)
    return covariances + 1e-6 * covariances.max() * np.eye(X.shape[1])


def _lda():
    return LinearDiscriminantAnalysis(solver="lsqr", shrinkage=0.1)


def csp_first(X, y):
    return _score(_lda(), CSP().fit_transform(_covariances(X), y), y)


def csp_inside(X, y):
    return _score(make_pipeline(CSP(), _lda()), _covariances(X), y)


def _spectra(X):
    return np.abs(np.fft.rfft(X)[..., 24:90:3]).reshape(len(X), -1)


def selects_first(X, y):
    return _score(_lda(), SelectKBest().fit_transform(_spectra(X), y), y)


def selects_inside(X, y):
    return _score(make_pipeline(SelectKBest(), _lda()), _spectra(X), y)


def best_of_many(X, y):
    return 100 * max(_score(_lda(), _power(X[:, at : at + 2]), y) for at in range(0, 16, 2))


def _evened(y):
    small = np.flatnonzero(y == min(set(y), key=list(y).count))
    return np.append(np.arange(len(y)), np.resize(small, len(y) - 2 * len(small)))


def repeats_first(X, y):
    return _score(KNeighborsClassifier(1), _power(X)[_evened(y)], y[_evened(y)])


def repeats_first_for_few_weights(X, y):
    """Its leak is small, and stays below the large class's share."""
    return _score(_lda(), _power(X)[_evened(y)], y[_evened(y)])


def splits_at_random(X, y):
    """Honest on whole trials, and a leak on windows."""
    return _score(KNeighborsClassifier(1), _power(X), y)


def keeps_trials_whole(X, y):
    groups = np.arange(len(y)) // N_WINDOWS
    scores = cross_val_score(KNeighborsClassifier(1), _power(X), y, groups=groups, cv=GroupKFold(3))
    return scores.mean()


def joins_by_class(X, y):
    rows, names, _ = channel_rows(join_by_class(X, y, ["left", "right"]), reference=0)
    return _score(make_pipeline(StandardScaler(), LogisticRegression(C=100)), rows, names)


def hardly_learns(X, y):
    """It names the large class almost always, which is as near to a leak as honesty comes."""
    return _score(LogisticRegression(C=0.01), _power(X), y)


LEAKY = {
    "fits CSP before it splits": (csp_first, {}),
    "selects features before it splits": (selects_first, {}),
    "reports the best of eight settings": (best_of_many, {}),
    "repeats the small class, for a nearest neighbour": (repeats_first, {"uneven": True}),
    "splits overlapping windows at random": (splits_at_random, {"windows": True}),
    "joins trials by class": (joins_by_class, {}),
}
HONEST = {
    "CSP inside the folds": (csp_inside, {}),
    "CSP inside the folds, no effect": (csp_inside, {"effect": 0}),
    "selection inside the folds, 3 to 1": (selects_inside, {"uneven": True}),
    "hardly learns, 3 to 1, no effect": (hardly_learns, {"uneven": True, "effect": 0}),
    "windows, with each trial kept whole": (keeps_trials_whole, {"windows": True}),
}
