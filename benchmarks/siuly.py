"""The tuned LS-SVM and the sampling features."""

import numpy as np
from scipy import stats
from sklearn.datasets import make_classification
from sklearn.kernel_ridge import KernelRidge
from sklearn.model_selection import GridSearchCV
from sklearn.preprocessing import StandardScaler

from benchmarks.measuring import Race
from thesis_lib import TunedLSSVM, load_dataset
from thesis_lib.errors import DataUnavailable
from thesis_lib.siuly.sampling import sample_size, sampling_features


def tuning(scale: int, n_rows: int = 212) -> Race:
    """Both search the same two grids. The peer has no bias and uses ten folds."""
    n_rows *= scale
    X, y = make_classification(n_rows + 1000, 6, n_informative=4, n_redundant=0, random_state=0)
    X = StandardScaler().fit_transform(X)
    train, test, labels = X[:n_rows], X[n_rows:], y[:n_rows]
    grids = TunedLSSVM().fit(train, labels).grids_

    def peer() -> np.ndarray:
        settings = [{"alpha": 1 / grid.gammas, "gamma": 1 / grid.sigma2s} for grid in grids]
        search = GridSearchCV(
            KernelRidge(kernel="rbf"), settings, scoring="neg_mean_squared_error", cv=10
        )
        return search.fit(train, 2.0 * labels - 1).predict(test) > 0

    def agree(ours: np.ndarray, theirs: np.ndarray) -> None:
        assert np.mean(ours == theirs) > 0.9, "the classifiers disagree on new rows"

    def ours() -> np.ndarray:
        return TunedLSSVM().fit(train, labels).predict(test)

    return Race(f"`TunedLSSVM`, {n_rows} rows", "`GridSearchCV(KernelRidge)`", ours, peer, agree)


def sampling(scale: int) -> Race:
    """On Bonn's files, or simulated ones where those cannot be had."""
    try:
        name, signals = "Bonn", load_dataset("bonn").X[:, 0]
    except DataUnavailable:
        name, signals = "simulated", load_dataset("simulated", kind="segments").X[:, 0]
    signals = np.tile(signals, (scale, 1))
    size = sample_size(signals.shape[1])

    def peer() -> np.ndarray:
        rng, rows = np.random.default_rng(1), []
        for signal in np.repeat(signals, 10, axis=0):
            sample = rng.choice(signal, size, replace=False)
            x = np.array([rng.choice(sample, sample_size(size), replace=False) for _ in range(5)])
            q1, median, q3 = np.quantile(x, [0.25, 0.5, 0.75], axis=1, method="hazen")
            mode, std = stats.mode(x, axis=1).mode, x.std(axis=1, ddof=1)
            rows.append(
                np.stack([x.min(1), x.max(1), x.mean(1), median, mode, q1, q3, q3 - q1, std], 1)
            )
        return np.array(rows)

    def agree(ours: np.ndarray, theirs: np.ndarray) -> None:
        # The draws differ, so each file's mean features agree only within sampling error.
        a, b = (rows.reshape(len(signals), -1, 9).mean(axis=1) for rows in (ours, theirs))
        assert np.median(np.abs(a - b) / signals.std(axis=1)[:, None], axis=0).max() < 0.06

    work = f"SRS features, {len(signals)} {name} files"
    return Race(work, "NumPy and `scipy.stats`", lambda: sampling_features(signals), peer, agree)
