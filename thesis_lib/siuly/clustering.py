"""Features by the clustering technique, CT (Siuly 2012, section 4.2.1)."""

import numpy as np

from thesis_lib.decoding.features import TrialFeatures
from thesis_lib.siuly.statistics import summarise


def cluster_sizes(n_times: int, n_clusters: int = 16, n_subclusters: int = 4) -> tuple[int, int]:
    """The samples in a cluster and in a sub-cluster, both rounded down."""
    if min(n_clusters, n_subclusters) < 1 or n_times < 2 * n_clusters * n_subclusters:
        raise ValueError(
            f"{n_times} samples cannot fill {n_clusters} clusters of {n_subclusters} sub-clusters "
            "with 2 samples each. Use a longer signal, or fewer clusters."
        )
    return n_times // n_clusters, n_times // n_clusters // n_subclusters


def cluster_features(
    signals: np.ndarray, n_clusters: int = 16, n_subclusters: int = 4
) -> np.ndarray:
    """The nine statistics of consecutive sub-clusters of consecutive clusters of each signal.

    ``signals`` of shape (..., n_times) give (..., n_clusters, 9 · n_subclusters): one row a
    cluster. Samples left over at the end of the signal or of a cluster are not used.
    """
    *leading, n_times = np.shape(signals)
    size, subsize = cluster_sizes(n_times, n_clusters, n_subclusters)
    clusters = np.asarray(signals)[..., : n_clusters * size].reshape(*leading, n_clusters, size)
    parts = clusters[..., : n_subclusters * subsize].reshape(*leading, n_clusters, -1, subsize)
    return summarise(parts).reshape(*leading, n_clusters, -1)


class ClusterFeatures(TrialFeatures):
    """CT features of single trials: each channel is one cluster, and channels go side by side.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, and gives nine statistics
    of each consecutive stretch of each channel (Siuly 2012, section 4.2.1).

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.siuly import ClusterFeatures
    >>> trials = np.random.default_rng(0).normal(size=(20, 3, 320))
    >>> ClusterFeatures(n_subclusters=4).fit_transform(trials).shape
    (20, 108)
    """

    def __init__(self, n_subclusters: int = 4) -> None:
        self.n_subclusters = n_subclusters

    def _features(self, X: np.ndarray) -> np.ndarray:
        return cluster_features(X, 1, self.n_subclusters)
