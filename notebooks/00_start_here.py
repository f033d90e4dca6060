# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Start here: three numbers and a control
#
# How do I run a thesis's method, does it give the printed number, and would it work on a new
# recording? Each chapter answers with the **published** number, our run of the **thesis
# protocol**, a **held-out** score, and the same protocols on **shuffled** labels. This tour shows
# why we need them all, on simulated EEG, where we know the truth.

# %%
from typing import Literal

import matplotlib.pyplot as plt
import mne
import numpy as np
from scipy.signal import welch
from sklearn.model_selection import KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from thesis_lib import LSSVM, load_dataset
from thesis_lib.data import channel_indices, make_info
from thesis_lib.evaluation import by_group, cross_validate
from thesis_lib.reporting import Results, plot_signals, say

# %% tags=["parameters"]
dataset: Literal["simulated"] = "simulated"
size: Literal["small", "standard", "full"] = "standard"  # sets the number of shuffles
effect: float = 0.4  # the share of amplitude that a rhythm loses during imagery, 0 to 1
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the simulator, the folds and the shuffles

# %%
results = Results(dataset)
n_shuffles = {"small": 19, "standard": 99, "full": 999}[size]
if shuffles is not None:
    n_shuffles = shuffles

# %% [markdown]
# ## The data
#
# A simulated person imagines moving the left or the right hand, in three runs. `load_dataset`
# gives every data set in the same form: an array of trials, and each trial's class and run.

# %%
options = {"subjects": [1], "band": (8, 30), "window": (0.5, 3.5), "n_trials": 10, "seed": seed}
trials = load_dataset(dataset, effect=effect, **options)
trials

# %%
sites = ["C3", "Cz", "C4"]
motor = channel_indices(trials.ch_names, sites)
first = dict(zip(sites, trials.X[0, motor], strict=True))
figure = plot_signals(first, trials.times, "time after the cue (s)", "amplitude (µV)")
results.figure(figure, "signal", f"The first trial ({trials.y[0]} hand), from 8 to 30 Hz.")

# %% [markdown]
# Imagining a hand weakens the mu (about 10 Hz) and beta (about 20 Hz) rhythms over the *opposite*
# hemisphere. That is hard to see in one trial, and plain in the average.

# %%
hertz, power = welch(trials.X, trials.sfreq, nperseg=round(trials.sfreq))
figure, axes = plt.subplots(1, 3, figsize=(9, 2.8))
for axis, site, channel in zip(axes, ["C3", "C4"], motor[::2], strict=False):
    for hand in ("left", "right"):
        axis.plot(hertz, power[trials.y == hand, channel].mean(axis=0), label=f"{hand} hand")
    axis.set(title=site, xlim=(6, 32), xlabel="frequency (Hz)", ylabel="power (µV²/Hz)")
axes[0].legend()

decibels = 10 * np.log10(trials.X.var(axis=-1))
contrast = decibels[trials.y == "left"].mean(axis=0) - decibels[trials.y == "right"].mean(axis=0)
info = make_info(trials.ch_names, trials.sfreq)
image, _ = mne.viz.plot_topomap(contrast, info, axes=axes[2], show=False)
figure.colorbar(image, label="left − right (dB)")
results.figure(figure, "rhythms", "Mean spectra, and where the two classes differ in power.")

# %% [markdown]
# ## A decoder
#
# The features are the logarithm of each channel's power, and the classifier is the least-squares
# SVM of the next chapters. Every method in `thesis_lib` fits into a scikit-learn pipeline.


# %%
def log_power(X):
    return np.log(X.var(axis=-1))


decoder = make_pipeline(FunctionTransformer(log_power), LSSVM())

# %% [markdown]
# ## A flattering score
#
# Sixty trials is not much to learn from. It is tempting to cut each one into overlapping windows,
# and to cross-validate over the windows. Let us try that on a recording with **no imagery in
# it**, where no method can do better than chance.

# %%
noise = load_dataset(dataset, effect=0.0, **options)


def score_windows(trials):
    length, step = round(2 * trials.sfreq), round(trials.sfreq / 4)
    windows = np.lib.stride_tricks.sliding_window_view(trials.X, length, axis=-1)[:, :, ::step]
    X = np.vstack(log_power(windows).swapaxes(1, 2))
    trial = np.repeat(np.arange(len(trials)), windows.shape[2])
    folds = list(KFold(5, shuffle=True, random_state=seed).split(X))
    control = {"units": trial, "within": trials.runs[trial], "n_shuffles": n_shuffles, "seed": seed}
    return cross_validate(LSSVM(), X, trials.y[trial], folds, **control)


flattering = score_windows(noise)
say(f"Accuracy with no imagery: {flattering.value:.1f}%.")

# %% [markdown]
# ## The control
#
# How would we notice, if we did not know the truth? Shuffle the labels among the trials of each
# run, and do everything again. Whatever the protocol scores now, it scores without the imagery:
# that is its real chance level.

# %%
say(f"With shuffled labels: {flattering.shuffled:.1f}% on average over {n_shuffles} shuffles.")

# %% [markdown]
# Windows of one trial overlap, so nearly every test window has a twin in the training part. The
# classifier recognises the *trial*, and recalls its label, whatever that label is.
#
# ## Holding out whole runs
#
# A working system meets a run that it has never seen. So we test on each run in turn, with every
# step fitted on the other two. Here are both protocols, with and without imagery. The careless
# one stands in for a thesis protocol, which we always run as described.

# %%
for variant, data in (("no imagery", noise), ("imagery", trials)):
    control = {"within": data.runs, "n_shuffles": n_shuffles, "seed": seed}
    held_out = cross_validate(decoder, data.X, data.y, by_group(data.runs), **control)
    keys = {"method": "log-power LS-SVM", "contrast": "left-right", "variant": variant}
    results.add(score_windows(data), protocol="thesis", **keys)
    results.add(held_out, protocol="held_out", **keys)

results.compare("held_out", "Random folds of windows, and whole runs held out.", rows=["variant"])

# %% [markdown]
# A score means something when it stands clear of its own shuffled score. The p-value is the share
# of shuffles that did as well, and cannot fall below 1 / (shuffles + 1). The interval counts
# trials, not windows.
#
# ## Where to go next
#
# Each later notebook is one chapter of a thesis, and can be read by itself. Change `dataset` in
# its parameters cell to run it on other data; `thesis-lib data` says which sets you have.
#
# ## Exercises
#
# **1.** Give the decoder only C3, Cz and C4 (their positions are in `motor`). Put its held-out
# score into `three_channels`. Why can fewer channels do better?

# %% tags=["solution"]
three_channels = cross_validate(decoder, trials.X[:, motor], trials.y, by_group(trials.runs))
say(f"Three channels: {three_channels}. The other channels add mostly noise to the distances.")

# %% tags=["check"]
assert three_channels.n_test == len(trials), "Every trial should be tested."
assert len(three_channels.predictions.by_fold()) == 3, "Hold out each run in turn."

# %% [markdown]
# **2.** What is the least number of shuffles that can give p ≤ 0.02? Put it into `enough`.

# %% tags=["solution"]
enough = round(1 / 0.02) - 1

# %% tags=["check"]
assert 1 / (enough + 1) <= 0.02 < 1 / enough

# %%
results.save()
