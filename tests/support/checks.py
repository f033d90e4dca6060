"""Checks that the tests of every chapter share."""

import pickle

import mne
import numpy as np
from scipy.stats import binom
from sklearn.base import clone

from thesis_lib import load_dataset
from thesis_lib.data import make_info
from thesis_lib.evaluation.protocols import cross_validate
from thesis_lib.evaluation.splits import by_group
from thesis_lib.reporting.csv_files import read_scores
from thesis_lib.running.execution import execute
from thesis_lib.running.jobs import Job
from thesis_lib.running.notebooks import find_notebook

FEW_CHANNELS = ["Fp1", "FC3", "FC4", "C3", "C1", "Cz", "C2", "C4", "CP3", "CP4"]


def simulate(effect, **options):
    """One person's band-passed trials on ten channels, in three runs."""
    usual = {"band": (8, 30), "window": (0.5, 3.5), "channels": FEW_CHANNELS, "n_trials": 15}
    return load_dataset("simulated", [1], effect=effect, **usual | options)


def as_epochs(trials, sfreq=None):
    """The trials as MNE holds them, in volts; ``sfreq`` claims another rate."""
    info = make_info(trials.ch_names, sfreq or trials.sfreq)
    return mne.EpochsArray(trials.X * 1e-6, info, verbose="error")


def check_held_out(pipeline, at_least=75, **options):
    """The battery for a two-class pipeline on trials; ``options`` go to the simulator."""
    planted, noise = simulate(0.8, **options), simulate(0.0, **options)
    found = cross_validate(pipeline, planted.X, planted.y, by_group(planted.runs))
    assert found.value >= at_least, "misses the planted effect"

    guessed = cross_validate(pipeline, noise.X, noise.y, by_group(noise.runs))
    low, high = 100 * np.array(binom.interval(0.999, len(noise), 0.5)) / len(noise)
    assert low <= guessed.value <= high, "is not at chance on noise"

    train, test = noise[noise.runs != 3], noise[noise.runs == 3]
    before = train.X.copy()
    model = clone(pipeline).fit(train.X, train.y)
    np.testing.assert_array_equal(train.X, before, "changes its input")
    together = model.predict(test.X)
    alone = [pickle.loads(pickle.dumps(model)).predict(trial[None])[0] for trial in test.X[:12]]
    np.testing.assert_array_equal(together[:12], alone, "looks at the other test trials")


def run_notebook(name, out, **settings):
    """Run a notebook at small size, allow no warning, and return its scores."""
    job = Job(find_notebook(name), {"size": "small"} | settings, out)
    assert execute(job) == []
    return read_scores(job.folder / "scores.csv")
