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
# # Your own recording
#
# Does any of this work on my data? This notebook reads your files, shows what it understood, tries
# every method of the leaderboard on held-out trials, and says whether the best of them beats luck.
# These are the steps of `thesis-lib evaluate FILE... --out DIR`, which writes them up as one page;
# `docs/your-recording.md` lists the formats.
#
# Name your files in the parameters cell. Until you do, it runs on a simulated headset.

# %%
import math
import tempfile
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from thesis_lib import read_recording
from thesis_lib.data import simulate_run
from thesis_lib.leaderboard import (
    ALPHA,
    BASELINE,
    MIN_TRIALS,
    chance_level,
    class_table,
    conclude,
    named_methods,
    plan_folds,
    plot_ranking,
    plot_spectra,
    ranking_table,
    record_scores,
    score_session,
)
from thesis_lib.recordings import read_session
from thesis_lib.reporting import Results, plot_signals, say

# %% tags=["parameters"]
files: list[str] | None = None  # one person's recordings; None: a simulated one
events: list[str] | None = None  # the labels to tell apart; None: those found
window: list[float] | None = None  # start and end in seconds after the cue; None: 0 to 3
channels: list[str] | None = None  # None: all EEG channels
sfreq: float | None = None  # a table's sampling rate; None: by its header or clock
label_column: str | None = None  # None: the only column or channel that fits
dataset: Literal["simulated"] = "simulated"  # what it runs on without `files`
size: Literal["small", "standard", "full"] = "standard"  # sets shuffles; small: baselines only
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the shuffles and the simulator

# %%
results = Results("your recording" if files else dataset)
n_shuffles = {"small": 19, "standard": 19, "full": 999}[size]
if shuffles is not None:
    n_shuffles = shuffles

# %% [markdown]
# ## The file
#
# Our stand-in has the habits of a home-made recording: semicolons and decimal commas, a clock in
# milliseconds, a packet counter, large offsets, a dead channel, and a marker at each cue.


# %%
def write_headset_file(path):
    names = ["FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4"]
    raw = simulate_run(channels=names, n_trials=15, seed=seed)
    table = pd.DataFrame(raw.get_data().T * 1e6 - 30_000, columns=names).round(2).assign(Oz=0.0)
    table.insert(0, "Time", np.round(1000 * raw.times).astype(int))
    table.insert(1, "Packet", np.arange(len(table)) % 256)
    cue_rows = raw.time_as_index(raw.annotations.onset, use_rounding=True)
    table["Marker"] = pd.Series(raw.annotations.description.tolist(), cue_rows)
    table.to_csv(path, sep=";", decimal=",", index=False)
    print(*path.read_text().splitlines()[:3], sep="\n")
    return path


scratch = tempfile.TemporaryDirectory()
paths = files or [write_headset_file(Path(scratch.name, "headset.csv"))]

# %% [markdown]
# `read_recording` gives an `mne.io.Raw` with the labels as annotations, so all of MNE applies to
# it. Look at the signal before you trust any score.

# %%
raw = read_recording(paths[0], sfreq=sfreq, label_column=label_column)
shown = raw.copy().pick("eeg").crop(tmax=min(10, raw.times[-1]))
signals = dict(zip(shown.ch_names[:4], shown.get_data() * 1e6, strict=False))
figure = plot_signals(signals, shown.times, "time (s)", "amplitude (µV)", sharey=False)
results.figure(figure, "signal", "The start of the first channels, as read.")
say(f"Labels in the first file: {raw.annotations.count()}.")

# %% [markdown]
# ## What was understood
#
# `read_session` checks the files against each other, leaves out dead channels and places a window
# after each cue. A wrong rate or label column would spoil all that follows, so read its notes.

# %%
session = read_session(
    paths, events=events, window=window, channels=channels, sfreq=sfreq, label_column=label_column
)
scratch.cleanup()
results.frame(session.files, "files", "The files.")
results.frame(session.channels, "channels", "The channels.")
for note in session.notes:
    say(note)

# %%
trials = session.cut()
caption = "Unfiltered windows from {:g} to {:g} s after the cue.".format(*session.window)
results.figure(plot_spectra(trials.X, trials.y, trials.sfreq), "spectra", caption)

# %% [markdown]
# ## Trials and folds
#
# Neighbouring moments of EEG are alike whatever the task. So a labelled block counts as one trial
# however many windows it gives, and we hold out whole files or, of one file, stretches of
# consecutive trials.

# %%
plan = plan_folds(trials.y, trials.blocks, trials.runs)
results.frame(class_table(trials, plan), "classes", f"Each class needs {MIN_TRIALS} trials.")
say(plan.obstacle or plan.description)

# %% [markdown]
# ## Every method
#
# To enter your own estimator, append a `Method` to the list, as in `15_leaderboard`. All methods
# meet the same shuffles of the labels. "p corrected" sets a method's lead over its own chance
# level against the largest lead of *any* method in each shuffle, which allows for trying many.
# A shuffled score can lie below chance, since a class that is frequent in a test stretch is then
# rare in training. Slow methods are shuffled only at size `full`.

# %%
methods = [one for one in named_methods(trials) if size != "small" or one.source == BASELINE]
scores, skipped = score_session(
    session, methods, plan, n_shuffles, seed=seed, shuffle_slow=size == "full"
)
record_scores(results, scores, session.classes)
for name, reason in skipped.items():
    say(f"{name} is skipped. {reason}")
if scores:
    results.figure(plot_ranking(scores, chance_level(scores)), "leaderboard", "Held-out accuracy.")
    results.frame(ranking_table(scores), "leaderboard", f"With {n_shuffles} shuffles.")

# %% [markdown]
# ## What we conclude

# %%
for paragraph in conclude(scores, plan):
    say(paragraph)

# %% [markdown]
# ## Exercises
#
# **1.** Twenty methods each guess 30 trials at random. Simulate that 1000 times, and put the mean
# accuracy of the *best* method, in percent, into `lucky`.

# %% tags=["solution"]
n_right = np.random.default_rng(seed).binomial(30, 0.5, size=(1000, 20))
lucky = 100 * n_right.max(axis=1).mean() / 30
say(f"{lucky:.0f}%, from guesses alone. That is why the p-value is corrected.")

# %% tags=["check"]
assert 65 < lucky < 69

# %% [markdown]
# **2.** You record four long blocks of each of two tasks, in random order, and a method tells all
# eight apart. Put into `p_least` the chance that luck does so, if it knows that there are four of
# each. Does that survive trying twenty methods? Do more windows from each block help?

# %% tags=["solution"]
p_least = 1 / math.comb(8, 4)
say(
    f"p = {p_least:.3f} for one method, and up to {20 * p_least:.2f} for twenty, which is above "
    f"{ALPHA}. More windows change nothing: the labels still have only 70 orders."
)

# %% tags=["check"]
assert np.isclose(1 / p_least, 70)

# %%
results.save()
