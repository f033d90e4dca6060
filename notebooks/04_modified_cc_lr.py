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
# # Modified CC-LR: which statistics matter?
#
# Siuly (2012), *Analysis and Classification of EEG Signals*, PhD thesis, University of Southern
# Queensland, chapter 6.
#
# Does CC-LR improve with a reference over the motor cortex, and with more statistics? The chapter
# takes C3 as the reference, and tries two, four and six statistics. The added ones are those that
# detect a peak, so they raise the score with true and with shuffled labels alike; `03_cc_lr`
# explains why.

# %%
from functools import partial
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

from thesis_lib import load_dataset
from thesis_lib.data import IMAGERY_CLASSES, channel_indices, subjects_of
from thesis_lib.evaluation import by_group, cross_validate, run_protocol, stratified_folds
from thesis_lib.reporting import Results, say
from thesis_lib.siuly import (
    CORRELOGRAM_SETS,
    CorrelationFeatures,
    MaximumLikelihoodLogistic,
    channel_rows,
    cross_correlograms,
    join_by_class,
    load_pieces,
    plot_class_signals,
    plot_fold_accuracies,
    summarise,
)

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "bci3_iva", "bci3_ivb", "simulated"] = "physionet_mi"
subjects: list[int] | list[str] | None = None  # None: 1 to 10 of physionet_mi, all of the others
size: Literal["small", "standard", "full"] = "standard"  # sets the number of shuffles
reference: str = "C3"  # the channel that all others are correlated with
random_folds: bool = True  # deal channels into folds at random, not in their order
cut: Literal["auto", "previous_cue", "trial"] = "auto"  # which samples a cue labels
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the folds and the shuffles

# %%
results = Results(dataset, thesis="siuly_2012")
n_shuffles, n_costly_shuffles = {"small": (19, 2), "standard": (99, 19), "full": (999, 999)}[size]
if shuffles is not None:
    n_shuffles = n_costly_shuffles = shuffles
people, classes = subjects_of(dataset, subjects), IMAGERY_CLASSES[dataset]
simulation = {"seed": seed} if dataset == "simulated" else {}
keys = {"method": "modified CC-LR", "contrast": "-".join(classes)}
main, fold_figure = ("6.2", "6.10") if dataset == "bci3_ivb" else ("6.1", "6.9")

# %% [markdown]
# ## The data
#
# As in `03_cc_lr`, each class's trials are joined, and PhysioNet stands in for the thesis's sets.
# These are the correlograms of Cz for the first people, a figure each in the thesis.

# %%
first = load_pieces(dataset, people[0], cut=cut, **simulation)
origin, shown = channel_indices(first.ch_names, [reference, "Cz"])
numbers = ["6.8"] if dataset == "bci3_ivb" else ["6.3", "6.4", "6.5", "6.6", "6.7"]
for subject, number in zip(people, numbers, strict=False):
    pieces = load_pieces(dataset, subject, cut=cut, **simulation)
    joined = join_by_class(pieces.X, pieces.y, classes)
    R = {
        name: cross_correlograms(joined[classes[0]][origin], joined[name][shown])
        for name in classes
    }
    figure = plot_class_signals({f"subject {subject}": R}, pieces.sfreq, correlograms=True)
    results.figure(figure, number, f"Cz against {reference} of the class {classes[0]}.")

# %% [markdown]
# ## The method
#
# Each set extends the one before: mean and standard deviation; then skewness and kurtosis,
#
# $$\frac{\langle (R - \bar R)^3 \rangle}{\langle (R - \bar R)^2 \rangle^{3/2}} \quad\text{and}\quad
# \frac{\langle (R - \bar R)^4 \rangle}{\langle (R - \bar R)^2 \rangle^{2}};$$
#
# then maximum and minimum. Here is each statistic for every channel of the first person.

# %%
moments = CORRELOGRAM_SETS["six moments"]
SETS = {f"{name} features": CORRELOGRAM_SETS[name] for name in ("two", "four")}
SETS["six features"] = moments
X, y, _ = channel_rows(join_by_class(first.X, first.y, classes), origin, moments)
figure, axes = plt.subplots(2, 3, figsize=(8.5, 4))
for axis, name, values in zip(axes.flat, moments, X.T, strict=True):
    has_unit = name not in ("skewness", "kurtosis")
    sns.histplot(
        x=values / 1e6**has_unit, hue=y, bins=25, element="step", ax=axis, legend=name == "mean"
    )
    axis.set(xlabel=f"{name} of R" + " (mV²)" * has_unit, ylabel="channels")
results.figure(figure, "statistics", f"The six statistics of subject {people[0]}, by class.")

# %% [markdown]
# ## The thesis's tables
#
# One pass of correlation serves all three sets, for the true labels and for each shuffle.


# %%
def thesis_protocol(pieces, labels):
    X, y, _ = channel_rows(join_by_class(pieces.X, labels, classes), origin, moments)
    folds, model = (
        stratified_folds(y, 3, random=random_folds, seed=seed),
        MaximumLikelihoodLogistic(),
    )
    return {
        variant: cross_validate(model, X[:, : len(names)], y, folds, independent=False)
        for variant, names in SETS.items()
    }


by_fold = []
for subject in people:
    pieces = load_pieces(dataset, subject, cut=cut, **simulation)
    control = {"within": pieces.runs, "n_shuffles": n_costly_shuffles, "seed": seed}
    scores = run_protocol(partial(thesis_protocol, pieces), pieces.y, **control)
    named = {"protocol": "thesis", "subject": subject, **keys}
    for variant, score in scores.items():
        values = score.predictions.by_fold()
        results.add(score, table=main, variant=variant, **named)
        results.add(values.std(ddof=1), table=main, variant=variant, metric="sd", **named)
        for fold, value in enumerate(values, start=1):
            by_fold += [(subject, label, variant, value) for label in (str(fold), "all")]
    results.add(scores["six features"], table="6.3", **named)
results.add_means()
results.table(main, "Three folds of channels.", rows=["variant", "subject"])
results.published(main, rows=["variant", "subject"])

# %%
folds = pd.DataFrame(by_fold, columns=["subject", "fold", "features", "accuracy"])
folds = folds[folds["subject"].isin(people[:6])].sort_values("fold", kind="stable")
figure = plot_fold_accuracies(folds, x="fold", hue="features", panels="subject")
results.figure(
    figure, fold_figure, "Each fold of the first people, and the mean with its standard error."
)

if dataset != "bci3_ivb":
    results.table("6.3", "Six features, beside other papers.", rows=["method"], columns=["subject"])
    results.published("6.3", rows=["method"], columns=["subject"])

# %% [markdown]
# ## Held out
#
# Each trial is correlated with its own reference channel, and a whole run is tested.

# %%
for subject in people:
    trials = load_dataset(dataset, [subject], classes=classes, window=(0, 3), **simulation)
    control = {"within": trials.runs, "n_shuffles": n_shuffles, "seed": seed}
    for variant, names in SETS.items():
        rows, folds = CorrelationFeatures(origin, names).transform(trials.X), by_group(trials.runs)
        score = cross_validate(MaximumLikelihoodLogistic(), rows, trials.y, folds, **control)
        results.add(score, protocol="held_out", subject=subject, variant=variant, **keys)
results.add_means(protocol="held_out")

results.compare("sets", "Means over people.", rows=["variant"], table=main, subject="mean")
results.compare("held_out", "Six features.", rows=["subject"], table=main, variant="six features")

# %% [markdown]
# ## What we conclude

# %%
two, _, six = (results.get(table=main, subject="mean", variant=variant) for variant in SETS)
say(
    f"From two statistics to six, the thesis protocol changes by {six.value - two.value:+.1f} "
    f"points with the true labels, and by {six.shuffled - two.shuffled:+.1f} with shuffled ones."
)
say(f"Held out, six: {results.get(protocol='held_out', subject='mean', variant='six features')}.")

# %% [markdown]
# A gain that shuffled labels share is no gain in decoding. We read kurtosis as MATLAB does, with
# 3 for a normal distribution, and deal the folds at random, as section 6.3.2 says.
#
# ## Exercises
#
# **1.** Put into `peaked` a copy of `flat` in which one single value is 50. Which of the six
# statistics notice?

# %%
flat = np.random.default_rng(seed).normal(size=30_000)

# %% tags=["solution"]
peaked = flat.copy()
peaked[15_000] = 50
changes = summarise(peaked, moments) - summarise(flat, moments)
say(", ".join(f"{name} {change:+.2f}" for name, change in zip(moments, changes, strict=True)))

# %% tags=["check"]
assert np.sum(peaked != flat) == 1 and peaked.max() == 50

# %% [markdown]
# **2.** The mean of a correlogram needs no correlation at all. Compute it for `a` and `b` from
# their sums, and put it into `mean_r`.

# %%
a, b = first.X[0][origin], first.X[0][shown]

# %% tags=["solution"]
mean_r = a.sum() * b.sum() / (2 * len(a) - 1)

# %% tags=["check"]
assert np.isclose(mean_r, cross_correlograms(a, b).mean())

# %%
results.save()
