"""GDR-BCI: CSP on the best functional clusters of electrodes (Kalantar 2018, section 3.3)."""

from typing import Any, Literal

import numpy as np
from scipy.spatial.distance import cdist

from thesis_lib.kalantar.graphs import total_variation
from thesis_lib.kalantar.scalp_regions import clusters_at, positions_of
from thesis_lib.kalantar.selected_csp import SelectedCSP
from thesis_lib.kalantar.two_class import best_first, validated_decisions


class GDRBCI(SelectedCSP):
    """Keeps the clusters whose total variation best predicts the class, and runs CSP on them.

    Each cluster is a graph whose adjacency matrix holds its electrodes' distances. Its total
    variation at every sample goes to a linear discriminant, in five folds of the training trials.

    It takes trials of shape (n_trials, n_channels, n_times), or Epochs, band-passed and of two
    classes (Kalantar 2018, section 3.3).

    Parameters
    ----------
    positions : ndarray, shape (n_channels, 3), optional
        As from ``electrode_positions(ch_names)``. Epochs bring their own.
    clusters : ndarray, shape (n_channels,), optional
        Each channel's cluster; by default the thesis's region that is nearest to its position.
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

    Examples
    --------
    >>> from thesis_lib import GDRBCI, electrode_positions, load_dataset
    >>> trials = load_dataset("simulated", [1], band=(8, 30), runs=[1])
    >>> model = GDRBCI(electrode_positions(trials.ch_names)).fit(trials.X[:-5], trials.y[:-5])
    >>> model.predict(trials.X[-5:]).shape
    (5,)
    """

    def __init__(
        self,
        positions: Any = None,
        clusters: Any = None,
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
        positions, clusters = positions_of(self.positions, self._fitted), self._memberships()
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
        return X[:, np.isin(self._memberships(), choice)]

    def _memberships(self) -> np.ndarray:
        if self.clusters is None:
            return clusters_at(positions_of(self.positions, self._fitted))
        known = self._layout
        return np.asarray(known.of_good_channels(self.clusters) if known else self.clusters)
