"""Today's usual decoders, from pyRiemann, as yardsticks for the theses' methods."""

import numpy as np
from pyriemann.classification import MDM
from pyriemann.estimation import Covariances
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
    return Covariances("oas").transform(check_trials(X))


covariances = shrunk_covariances  # its first name


class ShrunkCovariances(TrialFeatures):
    """:func:`shrunk_covariances` as a pipeline's first step."""

    _gives_rows = False

    def _features(self, X: np.ndarray) -> np.ndarray:
        return Covariances("oas").transform(X)


def baselines() -> dict[str, Pipeline]:
    """Named pipelines that take the :func:`shrunk_covariances` of trials filtered to ``BAND``."""
    return {
        "CSP + LDA": make_pipeline(CSP(nfilter=6), LinearDiscriminantAnalysis()),
        "MDM": make_pipeline(MDM()),
        "tangent space + LR": make_pipeline(TangentSpace(), LogisticRegression()),
    }
