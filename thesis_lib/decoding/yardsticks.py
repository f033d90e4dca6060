"""Today's usual decoders, from pyRiemann, as yardsticks for the theses' methods."""

import numpy as np
from pyriemann.classification import MDM
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline

from thesis_lib.decoding.features import TrialFeatures, check_trials

BAND = (8.0, 32.0)


def shrunk_covariances(X: np.ndarray) -> np.ndarray:
    """Each trial's shrunk (OAS) covariance, which has full rank even after an average reference.

    It comes from that trial alone, so it can be computed once, before any split or shuffle.
    """
    return _oas(check_trials(X))


def _oas(X: np.ndarray) -> np.ndarray:
    """pyRiemann's ``Covariances("oas")`` (Chen et al. 2010), without its checks of each trial."""
    n_channels, n_times = X.shape[1:]
    shrunk = np.empty((len(X), n_channels, n_channels))
    for trial, own in zip(X, shrunk, strict=True):
        centred = trial - trial.mean(axis=1, keepdims=True)
        plain = centred @ centred.T * (1 / n_times)
        square, power = np.mean(plain**2), np.trace(plain) / n_channels
        spread = (n_times + 1) * (square - power**2 / n_channels)
        share = min((square + power**2) / spread, 1.0) if spread else 1.0
        own[:] = (1 - share) * plain + share * power * np.eye(n_channels)
    return shrunk


covariances = shrunk_covariances  # its first name


class ShrunkCovariances(TrialFeatures):
    """:func:`shrunk_covariances` as a pipeline's first step."""

    _gives_rows = False

    def _features(self, X: np.ndarray) -> np.ndarray:
        return _oas(X)


def baselines() -> dict[str, Pipeline]:
    """Named pipelines that take the :func:`shrunk_covariances` of trials filtered to ``BAND``."""
    return {
        "CSP + LDA": make_pipeline(CSP(nfilter=6), LinearDiscriminantAnalysis()),
        "MDM": make_pipeline(MDM()),
        "tangent space + LR": make_pipeline(TangentSpace(), LogisticRegression()),
    }
