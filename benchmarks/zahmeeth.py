"""The sweep over channel sets, bands and classifier settings."""

from itertools import combinations

import numpy as np
from sklearn.neighbors import KNeighborsClassifier

from benchmarks.measuring import Race
from thesis_lib import load_dataset
from thesis_lib.evaluation.splits import by_group
from thesis_lib.zahmeeth.workbench import make_workbench
from thesis_lib.zahmeeth.workbench_methods import ELECTRODES, Grid, method
from thesis_lib.zahmeeth.workbench_sweep import Sweep


def sweeping(scale: int) -> Race:
    """Band power and k nearest neighbours on 48 trials, with each of three runs held out."""
    trials = load_dataset("simulated", [1], channels=ELECTRODES, window=(0, 3.2))
    channel_sets = list(combinations(ELECTRODES, 3))[: 50 * scale]
    bands, classifiers = (
        [(1, 13), (8, 20), (12, 30), (1, 31)],
        [method("knn", k) for k in (1, 3, 5, 7, 9)],
    )
    grid, folds = (
        Grid(channel_sets, bands, [method("bandpower", 512, 2)], classifiers),
        by_group(trials.runs),
    )

    def peer() -> np.ndarray:
        hits = []
        for combination in grid:
            model = make_workbench(combination, trials.ch_names, trials.sfreq)
            model.set_params(classifier=KNeighborsClassifier(combination.classifier.settings[0]))
            for train, test in folds:
                predicted = model.fit(trials.X[train], trials.y[train]).predict(trials.X[test])
                hits.append(np.sum(predicted == trials.y[test]))
        return np.array(hits)

    def ours() -> np.ndarray:
        return Sweep(grid, trials.X, [trials.y], folds, ELECTRODES, trials.sfreq).run().ravel()

    work = f"the sweep, {len(grid)} combinations"
    return Race(work, "a scikit-learn pipeline for each", ours, peer, np.testing.assert_array_equal)
