"""Scoring a whole grid of the workbench, with each step done once for all that share it."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np

from thesis_lib.decoding.features import check_trials
from thesis_lib.decoding.filters import band_pass
from thesis_lib.zahmeeth.band_power import FILTER_ORDER, power_spectrum, sum_bands
from thesis_lib.zahmeeth.workbench import channel_positions, make_classifier, make_features
from thesis_lib.zahmeeth.workbench_batch import Batch, of_unit_length
from thesis_lib.zahmeeth.workbench_methods import Grid, Step

# Enough to spread NumPy's overhead, and few enough for the arrays to stay in the processor's cache.
_SETS_AT_ONCE = 32


class Block(NamedTuple):
    """The combinations that are scored together: an index into the grid's first three axes."""

    sets: slice
    band: int
    features: int


class _Split(NamedTuple):
    """The folds that share their training rows, and so their fits."""

    train: np.ndarray
    test: np.ndarray
    folds: list[int]
    in_fold: np.ndarray


class Sweep:
    """Counts the test trials that each combination gets right, in each fold and labelling.

    Parameters
    ----------
    X : ndarray, shape (n_trials, n_channels, n_times)
        Unfiltered trials, with the channels ``ch_names`` at ``sfreq`` samples a second.
    labelings : ndarray, shape (n_labelings, n_trials)
        The labels, and any shuffles of them.
    folds : list of (train, test)
    seed : int
        For kNN's random rule.
    unit_length : bool
        Scale each trial's features to length 1 for every classifier, and not only for the
        critical distance.
    lowest : float
        The band powers begin at this many hertz. A filter alone does not keep slower signal out,
        since a classifier that standardises its features would magnify what is left of it.
    """

    def __init__(
        self,
        grid: Grid,
        X: np.ndarray,
        labelings: np.ndarray,
        folds: Sequence[tuple[np.ndarray, np.ndarray]],
        ch_names: Sequence[str],
        sfreq: float,
        seed: int = 0,
        *,
        unit_length: bool = False,
        lowest: float = 0.0,
    ) -> None:
        X, labelings = check_trials(X), np.asarray(labelings)
        if labelings.ndim != 2 or labelings.shape[1] != len(X):
            raise ValueError(f"labelings needs the shape (n, {len(X)}); got {labelings.shape}.")
        picks = [channel_positions(ch_names, channels) for channels in grid.channel_sets]
        used, self._sets = np.unique(picks, return_inverse=True)
        self._grid, self._X, self._sfreq, self._seed = grid, X[:, used], sfreq, seed
        self._unit_length, self._lowest = unit_length, lowest
        self._codes = np.unique(labelings, return_inverse=True)[1].astype(np.int16)
        self._splits = _splits(folds)
        self._check_training_parts()
        self.shape = (*grid.shape, len(labelings), len(folds))
        self.dtype = np.min_scalar_type(max(len(test) for _, test in folds))
        self._filtered: dict[int, np.ndarray] = {}
        self._spectra: dict[tuple[int, int], np.ndarray] = {}
        self._rows: dict[tuple[int, int], list[np.ndarray]] = {}

    def run(self) -> np.ndarray:
        """The counts, shape (n_combinations, n_labelings, n_folds), in the order of the grid."""
        hits = np.empty(self.shape, self.dtype)
        for block in self.blocks():
            hits[block] = self.score(block)
        return hits.reshape(-1, *self.shape[-2:])

    def blocks(self) -> Iterator[Block]:
        """All the work, in the order that filters and transforms least often."""
        n_sets, n_bands, n_features, _ = self._grid.shape
        starts = range(0, n_sets, _SETS_AT_ONCE)
        for band, features, start in product(range(n_bands), range(n_features), starts):
            yield Block(slice(start, start + _SETS_AT_ONCE), band, features)

    def score(self, block: Block) -> np.ndarray:
        """One block's counts, shape (n_sets, n_classifiers, n_labelings, n_folds)."""
        sets = self._sets[block.sets]
        hits = np.empty((len(sets), *self.shape[3:]), self.dtype)
        for split, rows in zip(self._splits, self._features_of(block), strict=True):
            train, test = (
                rows[part[:, None], sets[:, None]].reshape(len(sets), len(part), -1)
                for part in (split.train, split.test)
            )
            if self._unit_length:
                train, test = of_unit_length(train), of_unit_length(test)
            batch = Batch(train, test, self._codes[:, split.train], self._seed)
            truth = self._codes[:, split.test]
            for position, classifier in enumerate(self._grid.classifiers):
                is_right = batch.predict(classifier) == truth
                hits[:, position][..., split.folds] = is_right.astype(np.float32) @ split.in_fold
        return hits

    def _features_of(self, block: Block) -> list[np.ndarray]:
        """For each split, (n_trials, n_channels, n_features). Each stage keeps its last result."""
        band, key = block.band, (block.band, block.features)
        if band not in self._filtered:
            edges = self._grid.bands[band]
            self._filtered = {band: band_pass(self._X, edges, self._sfreq, order=FILTER_ORDER)}
        if key not in self._rows:
            made = self._transform(band, self._grid.features[block.features])
            self._rows = {key: [rows.reshape(*self._X.shape[:2], -1) for rows in made]}
        return self._rows[key]

    def _transform(self, band: int, features: Step) -> list[np.ndarray]:
        X = self._filtered[band]
        if features.name == "bandpower":
            n_points, width = features.settings
            if (band, n_points) not in self._spectra:
                self._spectra = {(band, n_points): power_spectrum(X, n_points)}
            first = ceil(self._lowest * (n_points or X.shape[-1]) / self._sfreq)
            powers = sum_bands(self._spectra[band, n_points][..., first:], width)
            return [powers] * len(self._splits)
        transformer = make_features(features)
        if features.name == "pca":
            return [transformer._scores_after(X, split.train) for split in self._splits]
        return [transformer.transform(X)] * len(self._splits)

    def _check_training_parts(self) -> None:
        for split, code in product(self._splits, range(self._codes.max() + 1)):
            if not (self._codes[:, split.train] == code).any(axis=1).all():
                raise ValueError("A fold trains without one of the classes. Use other folds.")
        fewest = min((split.train for split in self._splits), key=len)
        for classifier in self._grid.classifiers:
            if classifier.name in ("knn", "critical"):
                make_classifier(classifier).check_settings(len(fewest))


def _splits(folds: Sequence[tuple[np.ndarray, np.ndarray]]) -> list[_Split]:
    sharing: dict[tuple[int, ...], list[int]] = {}
    for number, (train, test) in enumerate(folds):
        if np.intersect1d(train, test).size:
            raise ValueError("A fold has rows in both its training and its test part.")
        sharing.setdefault(tuple(train), []).append(number)
    splits = []
    for rows, numbers in sharing.items():
        tests = [folds[number][1] for number in numbers]
        in_fold = np.repeat(np.eye(len(tests), dtype=np.float32), list(map(len, tests)), axis=0)
        splits.append(_Split(np.array(rows), np.concatenate(tests), numbers, in_fold))
    return splits
