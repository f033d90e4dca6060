"""GDR-BCI: CSP on the best functional clusters of electrodes (Kalantar 2018, section 3.3)."""

from typing import Any, Literal

import numpy as np
from scipy.spatial.distance import cdist

from thesis_lib.models.selected_csp import SelectedCSP
from thesis_lib.models.two_class import best_first, validated_decisions
from thesis_lib.spatial.graphs import check_positions, total_variation


class GDRBCI(SelectedCSP):
    """Keeps the clusters whose total variation best predicts the class, and runs CSP on them.

    Each cluster is a graph whose adjacency matrix holds its electrodes' distances. Its total
    variation at every sample goes to a linear discriminant, in five folds of the training trials.

    Parameters
    ----------
    positions : ndarray, shape (n_channels, 3)
        As from ``electrode_positions(ch_names)``.
    clusters : ndarray, shape (n_channels,)
        Each channel's cluster, as from ``functional_clusters(ch_names)``.
        A cluster of one channel has no variation, and is no candidate.
    n_clusters : int
        How many to keep.
    n_filters : int
        CSP filters, half from each end of the spectrum.
    classifier : estimator, optional
        LDA by default.
    variation : "per_sample" or "mean"
        What ranks the clusters: the thesis's one feature for each sample, or their mean over the
        trial, which needs far fewer trials to learn from.

    Attributes
    ----------
    candidates_, accuracies_ : ndarray, shape (n_candidates,)
        The clusters that competed, and their cross-validated accuracy in percent.
    clusters_ : ndarray, shape (n_clusters,)
        The chosen ones, sorted.
    """

    def __init__(
        self,
        positions: Any,
        clusters: Any,
        n_clusters: int = 2,
        n_filters: int = 4,
        classifier: Any = None,
        variation: Literal["per_sample", "mean"] = "per_sample",
    ) -> None:
        self.positions = positions
        self.clusters = clusters
        self.n_clusters = n_clusters
        self.n_filters = n_filters
        self.classifier = classifier
        self.variation = variation

    @property
    def clusters_(self) -> np.ndarray:
        """The chosen clusters."""
        return np.array(self._choice)

    def _choose(self, X: np.ndarray, signs: np.ndarray) -> tuple[list[Any], np.ndarray]:
        if self.variation not in ("per_sample", "mean"):
            raise ValueError(f"variation is 'per_sample' or 'mean'; got {self.variation!r}.")
        positions, clusters = check_positions(self.positions, X.shape[1]), np.asarray(self.clusters)
        if clusters.shape != (len(positions),):
            raise ValueError(f"`clusters` needs an entry for each of the {X.shape[1]} channels.")
        names, sizes = np.unique(clusters, return_counts=True)
        self.candidates_ = names[sizes > 1]
        if not 1 <= self.n_clusters <= len(self.candidates_):
            raise ValueError(
                f"Cannot keep {self.n_clusters} of the {len(self.candidates_)} clusters that have "
                "two channels or more. Change n_clusters, or use more channels."
            )
        decisions = []
        for members in clusters == self.candidates_[:, None]:
            features = total_variation(X[:, members], cdist(positions[members], positions[members]))
            if self.variation == "mean":
                features = features.mean(axis=1, keepdims=True)
            decisions.append(validated_decisions(features, signs))
        order, accuracies = best_first(np.array(decisions), signs)
        chosen = np.sort(self.candidates_[order[: self.n_clusters]], axis=0)
        return list(map(tuple, chosen.T.tolist())), accuracies

    def _part(self, X: np.ndarray, choice: Any) -> np.ndarray:
        return X[:, np.isin(self.clusters, choice)]
