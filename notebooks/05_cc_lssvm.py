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
# # Cross-correlation and the tuned LS-SVM
#
# Siuly (2012), *Analysis and Classification of EEG Signals*, PhD thesis, University of Southern
# Queensland, chapter 7.
#
# Does a kernel classifier get more out of the cross-correlation features? The chapter tunes an
# LS-SVM by a two-step grid search, and compares it with plain and kernel logistic regression. All
# three are given the rows of `03_cc_lr`, so we read each against its shuffled score, and compare
# them again on single trials.

# %%
from functools import partial
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from thesis_lib import LSSVM, KernelLogisticRegression, TunedLSSVM, load_dataset
from thesis_lib.data import IMAGERY_CLASSES, channel_indices, subjects_of
from thesis_lib.evaluation import (
    by_group,
    cross_validate,
    paired_tests,
    run_protocol,
    stratified_folds,
)
from thesis_lib.reporting import Results, plot_signals, say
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
)

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "bci3_iva", "bci3_ivb", "simulated"] = "physionet_mi"
subjects: list[int] | list[str] | None = None  # None: 1 to 10 of physionet_mi, all of the others
size: Literal["small", "standard", "full"] = "standard"  # sets shuffles and grids
reference: str = "Fp1"  # the channel that all others are correlated with
second_reference: str = "C3"  # the one that Tables 7.5 and 7.6 compare it with
random_folds: bool = False  # deal channels into folds at random, not in their order
cut: Literal["auto", "previous_cue", "trial"] = "auto"  # which samples a cue labels
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the folds and the shuffles

# %%
results = Results(dataset, thesis="siuly_2012")
n_shuffles, n_costly_shuffles = {"small": (19, 1), "standard": (99, 19), "full": (999, 999)}[size]
if shuffles is not None:
    n_shuffles = n_costly_shuffles = shuffles
people, classes = subjects_of(dataset, subjects), IMAGERY_CLASSES[dataset]
simulation = {"seed": seed} if dataset == "simulated" else {}
contrast, is_ivb = "-".join(classes), dataset == "bci3_ivb"
tuning_table, main, variants_table = ("7.2", "7.4", "7.6") if is_ivb else ("7.1", "7.3", "7.5")

# On a stand-in, only size "full" affords the thesis's whole search in every shuffle.
is_whole = size == "full" or (size == "standard" and dataset.startswith("bci3"))
searched = "two grids of 10 × 10" if is_whole else "one grid of 4 × 4"
MODELS = {
    "CC-LS-SVM": TunedLSSVM() if is_whole else TunedLSSVM(n_grid=4, refine=False),
    "CC-LR": MaximumLikelihoodLogistic(),
    "CC-KLR": KernelLogisticRegression(),
}

# %% [markdown]
# ## The data
#
# Each class's trials are joined. PhysioNet stands in for the thesis's sets IVa and IVb.

# %%
first = load_pieces(dataset, people[0], cut=cut, **simulation)
origin, shown = channel_indices(first.ch_names, [reference, "Cz"])
joined = join_by_class(first.X, first.y, classes)
x = joined[classes[0]][origin]
seconds = np.arange(len(x)) / first.sfreq
figure = plot_signals({f"{reference}, {classes[0]}": x}, seconds, "time (s)", "amplitude (µV)")
results.figure(figure, "7.3", f"The reference signal of subject {people[0]}.")

number = "7.5" if is_ivb else "7.4"
signals = {name: joined[name][shown] for name in classes}
results.figure(plot_class_signals({"Cz": signals}, first.sfreq), f"{number}a", "Cz of each class.")
R = {name: cross_correlograms(x, signals[name]) for name in classes}
figure = plot_class_signals({"Cz": R}, first.sfreq, correlograms=True)
results.figure(figure, f"{number}b", "Their correlograms with the reference.")

# %% [markdown]
# ## The method
#
# The search judges each $\gamma$ and $\sigma^2$ by its leave-one-out error. That sounds like one
# fit for each row, but an LS-SVM is linear in its labels, $\alpha = Cy$, and the residual of a
# left-out row is simply
#
# $$y_i - f^{(-i)}(x_i) = \alpha_i / C_{ii}.$$
#
# One eigendecomposition of the kernel gives $C$ for every $\gamma$. A coarse grid finds the
# region, and a fine one searches around its best point.

# %%
SIX, NINE = CORRELOGRAM_SETS["six"], CORRELOGRAM_SETS["nine"]
X, y, _ = channel_rows(joined, origin, SIX)
train, _ = stratified_folds(y, 10, random=random_folds, seed=seed)[0]
search = TunedLSSVM().fit(X[train], y[train])
coarse, fine = search.grids_

figure, axis = plt.subplots(figsize=(6, 4.2))
shades = axis.contourf(coarse.gammas, coarse.sigma2s, coarse.error.T, cmap="Blues")
figure.colorbar(shades, label="leave-one-out error (%)")
for grid, marker, name in ((coarse, "D", "first grid"), (fine, "x", "second grid")):
    points = np.reshape(np.meshgrid(grid.gammas, grid.sigma2s), (2, -1))
    axis.plot(*points, marker, markersize=3, color="#333333", label=name, clip_on=False)
axis.plot(search.gamma_, search.sigma2_, "*", markersize=15, label="chosen", clip_on=False)
axis.set(xscale="log", yscale="log", xlabel="γ", ylabel="σ²")
figure.legend(loc="outside upper center", ncols=3, frameon=False)
results.figure(figure, "7.7", f"The two-step search in the first fold of subject {people[0]}.")

# %% [markdown]
# Kernel logistic regression has the same form, $f(x) = \sum_i \alpha_i K(x, x_i) + b$, with the
# logistic loss in place of the squared one. The thesis gives no settings for it, so it keeps our
# defaults.
#
# ## The thesis's tables
#
# Ten folds of channels, for each classifier. For the control, trials swap labels within a run
# before the joining, and the correlation and the tuning are done again.


# %%
def score_rows(X, y):
    folds = stratified_folds(y, 10, random=random_folds, seed=seed)
    return {name: cross_validate(MODELS[name], X, y, folds, independent=False) for name in MODELS}


def thesis_protocol(pieces, labels):
    return score_rows(*channel_rows(join_by_class(pieces.X, labels, classes), origin, SIX)[:2])


def record_variants(joined, keys):
    for name in (reference, second_reference):
        X, y, _ = channel_rows(joined, *channel_indices(first.ch_names, [name]), NINE)
        for word, n_features in (("nine", 9), ("six", 6)):
            for method, score in score_rows(X[:, :n_features], y).items():
                results.add(
                    score, table=variants_table, method=method, variant=f"{name} {word}", **keys
                )


def record_tuning(joined, keys):
    X, y, _ = channel_rows(joined, origin, SIX)
    for fold, (train, _) in enumerate(stratified_folds(y, 10, random=random_folds, seed=seed), 1):
        model = MODELS["CC-LS-SVM"].fit(X[train], y[train])
        cell = {"table": tuning_table, "method": "CC-LS-SVM", "variant": f"fold {fold}", **keys}
        results.add(model.gamma_, metric="gamma", **cell)
        results.add(model.sigma2_, metric="sigma2", **cell)


# %%
by_fold = []
for subject in people:
    pieces = load_pieces(dataset, subject, cut=cut, **simulation)
    control = {"within": pieces.runs, "n_shuffles": n_costly_shuffles, "seed": seed}
    scores = run_protocol(partial(thesis_protocol, pieces), pieces.y, **control)
    keys = {"protocol": "thesis", "subject": subject, "contrast": contrast}
    for method, score in scores.items():
        values = score.predictions.by_fold()
        results.add(score, table=main, method=method, **keys)
        results.add(values.std(ddof=1), table=main, method=method, metric="sd", **keys)
        by_fold += [(subject, fold, method, value) for fold, value in enumerate(values, start=1)]
    results.add(scores["CC-LS-SVM"], table="7.7", method="CC-LS-SVM", **keys)
    for record in (record_variants, record_tuning):
        record(join_by_class(pieces.X, pieces.y, classes), keys)
results.add_means(table=[main, variants_table, "7.7"])

caption = f"γ and σ² in each fold, from {searched}."
results.table(tuning_table, caption, rows=["variant"], columns=["subject", "metric"])

# %%
results.table(main, "Ten folds of channels.", rows=["method", "subject"])
results.published(main, rows=["method", "subject"])

folds = pd.DataFrame(by_fold, columns=["subject", "fold", "method", "accuracy"])
figure = plot_fold_accuracies(folds[folds["subject"].isin(people[:5])], "fold", "method", "subject")
results.figure(figure, "7.9" if is_ivb else "7.8", "Each fold of the first people.")

# %% [markdown]
# The chapter then changes the reference, and adds the quartiles and their range to the features.

# %%
caption = "Accuracy by reference channel and number of features."
results.table(variants_table, caption, rows=["method", "subject"], columns=["variant"])
results.published(variants_table, rows=["method", "subject"], columns=["variant"])
if not is_ivb:
    results.table("7.7", "CC-LS-SVM beside other papers.", rows=["method"], columns=["subject"])
    results.published("7.7", rows=["method"], columns=["subject"])

# %% [markdown]
# ## Held out
#
# Each trial is correlated with its own reference channel, and a whole run is tested. The search
# sees the training runs alone.

# %%
for subject in people:
    trials = load_dataset(dataset, [subject], classes=classes, window=(0, 3), **simulation)
    rows = CorrelationFeatures(origin, SIX).transform(trials.X)
    control = {"within": trials.runs, "n_shuffles": n_shuffles, "seed": seed}
    for method, model in MODELS.items():
        score = cross_validate(model, rows, trials.y, by_group(trials.runs), **control)
        results.add(score, protocol="held_out", method=method, subject=subject, contrast=contrast)
results.add_means(protocol="held_out")

results.compare("methods", "Means over people.", rows=["method"], table=main, subject="mean")
results.compare("held_out", "CC-LS-SVM.", rows=["subject"], table=main, method="CC-LS-SVM")

# %% [markdown]
# ## What we conclude

# %%
for protocol, table in (("thesis", main), ("held_out", "")):
    score = results.get(protocol=protocol, table=table, method="CC-LS-SVM", subject="mean")
    say(f"CC-LS-SVM, {protocol.replace('_', '-')} protocol: {score}.")
if len(people) > 1:
    held_out = results.scores(protocol="held_out", subject=people).groupby("method")["value"]
    tests = paired_tests(dict(list(held_out)), against="CC-LR")
    results.frame(tests, "paired", "Held-out accuracy less that of CC-LR, in points, over people.")

# %% [markdown]
# Under the thesis protocol, a better classifier is better at finding which channels were recorded
# with the reference. The paired tests say whether it is better at imagery.
#
# We take the folds in channel order, the error rate as the cost of the search, and the peak of a
# ten-bin histogram as the mode; `docs/siuly_2012.md` gives the reasons.
#
# ## Exercises
#
# **1.** Check the closed form the slow way. On `scaled` and `labels`, refit an `LSSVM` with the
# chosen settings and `standardize=False` once for each left-out row, and put the error rate in
# percent into `slow_error`.

# %%
scaled, labels = search.estimator_.rows_, y[train]

# %% tags=["solution"]
chosen = LSSVM(search.gamma_, search.sigma2_, standardize=False)
slow_error = 100 * np.mean(cross_val_predict(chosen, scaled, labels, cv=LeaveOneOut()) != labels)

# %% tags=["check"]
assert np.isclose(slow_error, min(coarse.error.min(), fine.error.min()))

# %% [markdown]
# **2.** The nine features hold no more directions than eight. Put the rank of the standardised
# nine-feature rows of `joined` into `rank`, and name the feature that is redundant.

# %% tags=["solution"]
nine = channel_rows(joined, origin, NINE)[0]
rank = np.linalg.matrix_rank((nine - nine.mean(axis=0)) / nine.std(axis=0), tol=1e-9)
say("The range between the quartiles is their difference.")

# %% tags=["check"]
assert rank == 8

# %%
results.save()
