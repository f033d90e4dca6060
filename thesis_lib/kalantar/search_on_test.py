"""GD-BCI's widths chosen by the test trials, as we read Kalantar (2018, sections 3.2.6-3.2.7)."""

from itertools import product

import numpy as np
from sklearn.svm import SVC

from thesis_lib.evaluation.scores import Predictions, Score, accuracy, score_of
from thesis_lib.evaluation.splits import Folds
from thesis_lib.kalantar.gd_bci import GraphReduction
from thesis_lib.kalantar.graphs import fourier_basis, graph_weights
from thesis_lib.kalantar.low_rank import explained_variance, prd_curve, rank_for_prd

Grid = tuple[tuple[float, ...], tuple[float, ...]]  # the σ_d to try, in metres, and the σ_ρ


def fixed_rank(n_channels: int) -> int:
    """The thesis's share of the channels, which is 41 of 118."""
    return round(41 / 118 * n_channels)


class SearchOnTest:
    """Every graph's features in every fold. They use no label, so all shuffles share them."""

    def __init__(
        self, C: np.ndarray, places: np.ndarray, folds: Folds, grid: Grid, rank_rule: str
    ) -> None:
        explained, self._folds = explained_variance(C), folds
        self.ranks = [_ranks(explained[train], explained[test], rank_rule) for train, test in folds]
        self._candidates = [
            [
                _reduced(C[train], C[test], places, sigmas, ranks)
                for (train, test), ranks in zip(folds, self.ranks, strict=True)
            ]
            for sigmas in product(*grid)
        ]

    def __call__(self, y: np.ndarray) -> dict[str, Score]:
        """The best graph's score with these labels, as ``run_protocol`` takes it."""
        truth = np.concatenate([y[test] for _, test in self._folds])
        each = (self._predicted(parts, y) for parts in self._candidates)
        best = max(each, key=lambda predicted: accuracy(truth, predicted))
        return {"best": score_of(Predictions(truth, best, n_units=len(truth)))}

    def _predicted(self, parts: list[tuple[np.ndarray, np.ndarray]], y: np.ndarray) -> np.ndarray:
        predicted = [
            SVC(kernel="linear").fit(seen, y[train]).predict(unseen)
            for (train, _), (seen, unseen) in zip(self._folds, parts, strict=True)
        ]
        return np.concatenate(predicted)


def _ranks(seen: np.ndarray, unseen: np.ndarray, rule: str) -> tuple[int, int]:
    """The test trials get the lowest rank at which they reach the training trials' PRD."""
    seen, unseen = prd_curve(seen), prd_curve(unseen)
    if rule == "PRD 2%":
        return rank_for_prd(seen, 2), rank_for_prd(unseen, 2)
    rank = fixed_rank(len(seen))
    return rank, rank_for_prd(unseen, seen[rank - 1])


def _reduced(
    seen: np.ndarray,
    unseen: np.ndarray,
    places: np.ndarray,
    sigmas: tuple[float, ...],
    ranks: tuple[int, int],
) -> tuple[np.ndarray, np.ndarray]:
    basis = fourier_basis(graph_weights(places, seen.mean(axis=0), *sigmas))
    reduction, features = GraphReduction.learn(seen, basis, ranks[0])
    return features, reduction.features(unseen, ranks[1])
