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
# # The motor area against all channels
#
# Siuly (2012), *Analysis and Classification of EEG Signals*, PhD thesis, University of Southern
# Queensland, chapter 8.
#
# Are 18 electrodes over the motor area enough, or do all channels do better? The chapter runs its
# three cross-correlation methods on both. Its rows are channels, so fewer channels means fewer
# *examples*; only on single trials does the choice change what the classifier knows about each.

# %%
from functools import partial
from typing import Literal

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd

from thesis_lib import KernelLogisticRegression, TunedLSSVM, load_dataset
from thesis_lib.data import IMAGERY_CLASSES, channel_indices, make_info, subjects_of
from thesis_lib.evaluation import (
    by_group,
    cross_validate,
    paired_tests,
    run_protocol,
    stratified_folds,
)
from thesis_lib.reporting import Results, plot_signals, say
from thesis_lib.siuly import (
    CorrelationFeatures,
    MaximumLikelihoodLogistic,
    channel_rows,
    join_by_class,
    load_pieces,
    plot_fold_accuracies,
)

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "bci3_iva", "bci3_ivb", "simulated"] = "physionet_mi"
subjects: list[int] | list[str] | None = None  # None: 1 to 10 of physionet_mi, all of the others
size: Literal["small", "standard", "full"] = "standard"  # sets shuffles and grids
reference: str = "C3"  # the channel that all others are correlated with
random_folds: bool = True  # deal channels into folds at random, not in their order
cut: Literal["auto", "previous_cue", "trial"] = "auto"  # which samples a cue labels
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the folds and the shuffles

# %%
results = Results(dataset, thesis="siuly_2012")
n_shuffles, n_costly_shuffles = {"small": (9, 2), "standard": (99, 19), "full": (999, 999)}[size]
if shuffles is not None:
    n_shuffles = n_costly_shuffles = shuffles
people, classes = subjects_of(dataset, subjects), IMAGERY_CLASSES[dataset]
simulation = {"seed": seed} if dataset == "simulated" else {}
contrast, is_ivb = "-".join(classes), dataset == "bci3_ivb"
main = "8.4" if is_ivb else "8.1"

# %% [markdown]
# ## The data
#
# The motor area is three rows of six electrodes. PhysioNet, which stands in for the thesis's
# sets, has them all.

# %%
MOTOR = [f"{row}{column}" for row in ("C", "CP", "P") for column in (5, 3, 1, 2, 4, 6)]
first = load_pieces(dataset, people[0], cut=cut, **simulation)
(origin,) = channel_indices(first.ch_names, [reference])
AREAS = {
    "motor area": sorted({origin, *channel_indices(first.ch_names, MOTOR)}),
    "all channels": list(range(len(first.ch_names))),
}
info = make_info(first.ch_names, first.sfreq)
figure, axis = plt.subplots(figsize=(5, 5))
mne.viz.plot_sensors(info, show_names=MOTOR, axes=axis, show=False, pointsize=14, linewidth=0)
axis.collections[0].set_color(["C0" if name in MOTOR else "#BBBBBB" for name in first.ch_names])
results.figure(figure, "8.1", "The electrodes, with those of the motor area named.")

# %%
sites = ["C3", "C4"]
trial = dict(zip(sites, first.X[0][channel_indices(first.ch_names, sites)], strict=True))
seconds = np.arange(first.X[0].shape[1]) / first.sfreq
figure = plot_signals(trial, seconds, "time (s)", "amplitude (µV)")
results.figure(figure, "signal", "Two of them in the first trial, unfiltered.")

# %% [markdown]
# ## The thesis's tables
#
# The features and classifiers are those of `05_cc_lssvm`, in three folds. The motor area's rows
# are some of all the channels' rows, so one pass of correlation serves both.

# %%
# On a stand-in, only size "full" affords the thesis's whole search in every shuffle.
is_whole = size == "full" or (size == "standard" and dataset.startswith("bci3"))
searched = "two grids of 10 × 10" if is_whole else "one grid of 4 × 4"
MODELS = {
    "CC-LS-SVM": TunedLSSVM() if is_whole else TunedLSSVM(n_grid=4, refine=False),
    "CC-LR": MaximumLikelihoodLogistic(),
    "CC-KLR": KernelLogisticRegression(),
}


def thesis_protocol(pieces, labels):
    X, y, channels = channel_rows(join_by_class(pieces.X, labels, classes), origin)
    scores = {}
    for area, members in AREAS.items():
        kept = np.isin(channels, members)
        folds = stratified_folds(y[kept], 3, random=random_folds, seed=seed)
        for method, model in MODELS.items():
            scores[method, area] = cross_validate(model, X[kept], y[kept], folds, independent=False)
    return scores


# %%
BESIDE_OTHERS = {"motor area": "8.2", "all channels": "8.3"}
by_fold = []
for subject in people:
    pieces = load_pieces(dataset, subject, cut=cut, **simulation)
    control = {"within": pieces.runs, "n_shuffles": n_costly_shuffles, "seed": seed}
    scores = run_protocol(partial(thesis_protocol, pieces), pieces.y, **control)
    for (method, area), score in scores.items():
        values = score.predictions.by_fold()
        keys = {"method": method, "subject": subject, "contrast": contrast, "variant": area}
        results.add(score, table=main, protocol="thesis", **keys)
        results.add(values.std(ddof=1), table=main, protocol="thesis", metric="sd", **keys)
        results.add(score, table=BESIDE_OTHERS[area], protocol="thesis", **keys)
        by_fold += [(str(subject), method, area, value) for value in values]
results.add_means()

caption = f"Three folds of channels, with {searched}."
results.table(main, caption, rows=["method", "subject"], columns=["variant", "metric"])
results.published(main, rows=["method", "subject"], columns=["variant", "metric"])

# %%
folds = pd.DataFrame(by_fold, columns=["subject", "method", "area", "accuracy"])
if is_ivb:
    figure = plot_fold_accuracies(folds, x="method", hue="area", panels="subject")
    results.figure(figure, "8.5", "Both areas, with the standard error over folds.")
else:
    for method, number in zip(MODELS, ("8.2", "8.3", "8.4"), strict=True):
        figure = plot_fold_accuracies(folds[folds["method"] == method], "subject", "area", "method")
        results.figure(figure, number, f"{method}, with the standard error over folds.")
    for area, number in BESIDE_OTHERS.items():
        results.table(number, f"Beside other papers: {area}.", rows=["subject"], columns=["method"])
        results.published(number, rows=["subject"], columns=["method"])

# %% [markdown]
# ## Held out
#
# Each trial is correlated with its own reference channel, and a whole run is tested. Now a channel
# is six more *columns*. The motor area is also far from the eyes, whose slow signals can follow a
# cue that stays on one side of the screen, as PhysioNet's does.

# %%
for subject in people:
    trials = load_dataset(dataset, [subject], classes=classes, window=(0, 3), **simulation)
    control = {"within": trials.runs, "n_shuffles": n_shuffles, "seed": seed}
    for area, members in AREAS.items():
        rows = CorrelationFeatures(members.index(origin)).transform(trials.X[:, members])
        for method, model in MODELS.items():
            score = cross_validate(model, rows, trials.y, by_group(trials.runs), **control)
            keys = {"method": method, "subject": subject, "contrast": contrast, "variant": area}
            results.add(score, protocol="held_out", **keys)
results.add_means(protocol="held_out")

results.compare(
    "areas", "Means over people.", rows=["method", "variant"], table=main, subject="mean"
)
results.compare(
    "held_out", "CC-LS-SVM.", rows=["subject", "variant"], table=main, method="CC-LS-SVM"
)

# %% [markdown]
# ## What we conclude

# %%
for area in AREAS:
    keys = {"method": "CC-LS-SVM", "subject": "mean", "variant": area}
    say(f"CC-LS-SVM on {area}, thesis protocol: {results.get(table=main, **keys)}.")
    say(f"CC-LS-SVM on {area}, held out: {results.get(protocol='held_out', **keys)}.")
if len(people) > 1:
    held_out = results.scores(protocol="held_out", method="CC-LS-SVM", subject=people)
    tests = paired_tests(dict(list(held_out.groupby("variant")["value"])), against="all channels")
    results.frame(tests, "paired", "Held-out CC-LS-SVM, motor area less all channels, in points.")

# %% [markdown]
# If imagery drove the thesis protocol, electrodes far from the motor area would dilute it. The
# exercises test that directly. We deal the folds at random, as section 8.3 says.
#
# ## Exercises
#
# **1.** Put into `far` the positions of all channels outside the motor area, and into `far_score`
# the thesis protocol's CC-LR score of the first person on their rows alone.

# %% tags=["solution"]
far = np.setdiff1d(AREAS["all channels"], AREAS["motor area"])
X, y, channels = channel_rows(join_by_class(first.X, first.y, classes), origin)
kept = np.isin(channels, far)
folds = stratified_folds(y[kept], 3, random=True, seed=seed)
far_score = cross_validate(MODELS["CC-LR"], X[kept], y[kept], folds, independent=False)
say(f"With no motor electrode but the reference: {far_score.value:.1f}%.")

# %% tags=["check"]
assert not {first.ch_names[channel] for channel in far} & set(MOTOR)
assert len(far_score.predictions.truth) == 2 * len(far)

# %% [markdown]
# **2.** By how many points does one wrong row change the accuracy of a fold of the motor area? Put
# that into `step`, for the largest fold, and compare it with the differences in the tables.

# %% tags=["solution"]
step = 100 / np.ceil((2 * len(AREAS["motor area"]) - 1) / 3)
say(f"One row is {step:.1f} points.")

# %% tags=["check"]
sizes = np.bincount(
    results.get(
        table=main, subject=people[0], method="CC-LR", variant="motor area"
    ).predictions.folds
)
assert np.isclose(step * sizes.max(), 100)

# %%
results.save()
