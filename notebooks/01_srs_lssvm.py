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
# # Random sampling and the least-squares SVM
#
# Siuly (2012), *Analysis and Classification of EEG Signals*, PhD thesis, University of Southern
# Queensland, chapter 3.
#
# Can a signal be classified from the distribution of its values alone, with their order thrown
# away? The chapter summarises random samples of each signal by nine statistics, and gives them to
# a least-squares SVM. That works where the classes differ in amplitude, as seizures do, and each
# of the chapter's three data sets teaches something else about testing.

# %%
from itertools import combinations
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from sklearn.metrics import confusion_matrix, roc_curve
from sklearn.model_selection import KFold

from thesis_lib import LSSVM, TunedLSSVM, load_dataset
from thesis_lib.evaluation import (
    Predictions,
    after_share,
    by_group,
    contiguous_parts,
    cross_validate,
    run_protocol,
    score_of,
    single_split,
)
from thesis_lib.reporting import Results, plot_signals, say
from thesis_lib.siuly import (
    NINE_STATISTICS,
    SamplingFeatures,
    join,
    sample_size,
    sampling_features,
    stack_classes,
    stack_files,
)

# %% tags=["parameters"]
dataset: Literal["bonn", "bci3_v", "ripley", "simulated"] = "bonn"
subjects: list[int] | None = None  # of bci3_v; None means 2 and 3
size: Literal["small", "standard", "full"] = "standard"  # sets shuffles, seeds, folds and grids
n_samples: int = 10  # random samples of each signal; each becomes a row
n_subsamples: int = 5  # sub-samples of each sample; each gives nine columns
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the sampling and the shuffles

# %%
results = Results(dataset, thesis="siuly_2012")
METHOD = "SRS-LS-SVM"
in_files = dataset in ("bonn", "simulated")
# A shuffle is costly where the features depend on the labels and must be made again.
n_shuffles, n_costly_shuffles, n_seeds, n_folds, n_grid = {
    "small": (19, 3, 2, 2, 2),
    "standard": (99, 19, 5, 2, 3),
    "full": (999, 999, 30, 10, 10),
}[size]
if shuffles is not None:
    n_shuffles = n_costly_shuffles = shuffles

# %% [markdown]
# ## The data
#
# | `dataset` | one signal is | classes | tables |
# |---|---|---|---|
# | `bonn` | a file of 23.6 s | A, B: healthy; C, D: between seizures; E: seizure | 3.1, 3.2 |
# | `bci3_v` | one of 96 spectral values, over all of a task's time | left, right, word | 3.3, 3.4 |
# | `ripley` | both coordinates of all of a class's points | 1, 2 | 3.5 to 3.7 |
#
# `simulated` has the form of `bonn`. Sections for the other data sets stay empty.

# %%
simulation = {"kind": "segments", "n_trials": 20 if size == "small" else 50, "seed": seed}
data = load_dataset(dataset, subjects, **(simulation if dataset == "simulated" else {}))
classes = np.unique(data.y).tolist()
data

# %%
_, first = next(data[~data.is_test].by_subject())
signals = {
    name: first.X[first.y == name, 0] if in_files else join(first.X, first.y == name)
    for name in classes
}
if dataset == "ripley":
    figure, axis = plt.subplots(figsize=(5.5, 3.6))
    sns.scatterplot(x=first.X[:, 0, 0], y=first.X[:, 0, 1], hue=first.y, ax=axis)
    axis.set(xlabel="first coordinate", ylabel="second coordinate")
    results.figure(figure, "points", "Ripley's training points. The two classes overlap.")
else:
    examples = {name: signals[name][0] for name in classes}
    seconds = np.arange(max(map(len, examples.values()))) / data.sfreq
    unit = "amplitude (µV)" if in_files else f"share of power, {data.ch_names[0]}"
    figure = plot_signals(examples, seconds, "time (s)", unit, sharey=not in_files)
    results.figure(figure, "3.3" if in_files else "3.4", "The first signal of each class.")

# %% [markdown]
# ## The method
#
# From a signal of $N$ values we draw a sample without replacement, and from that sample several
# sub-samples. Both sizes come from a survey formula for 99% confidence and a 1% margin:
#
# $$n = \frac{n_0}{1 + (n_0 - 1)/N}, \qquad n_0 = \frac{2.58^2}{4 \cdot 0.01^2}.$$

# %%
example = signals[classes[0]][0]
n_drawn = sample_size(len(example))
say(f"{len(example)} values give samples of {n_drawn} and sub-samples of {sample_size(n_drawn)}.")

# %% [markdown]
# Nine statistics summarise each sub-sample. One sample's sub-samples, side by side, are one row.

# %%
rows = sampling_features(example[None], n_samples, n_subsamples, seed=seed)[0]
first_row = pd.DataFrame(rows[0].reshape(n_subsamples, -1), columns=NINE_STATISTICS)
results.frame(first_row, "example_row", "The first row of the first signal, a sub-sample a line.")

# %% [markdown]
# The lines are nearly equal, because each sub-sample holds most of the signal. The rows of one
# signal are near copies too, which will matter when we split the data. Laid end to end, the
# feature values show what the classifier has to go on: level and spread.

# %%
shown = {"3.5": "A", "3.6": "C", "3.7": "E"} if in_files else {"3.9": classes[0]}
for number, name in shown.items() if dataset != "ripley" else ():
    values = sampling_features(signals[name][:10], n_samples, n_subsamples, seed=seed).ravel()
    figure = plot_signals({name: values[:4000]}, np.arange(4000), "feature number", "value")
    results.figure(figure, number, f"The first feature values of class {name}.")

# %% [markdown]
# The least-squares SVM replaces the SVM's inequalities by equalities, so that training is one
# linear system, for labels $y$ of ±1:
#
# $$\begin{pmatrix} 0 & 1^T \\ 1 & K + I/\gamma \end{pmatrix}
# \begin{pmatrix} b \\ \alpha \end{pmatrix} = \begin{pmatrix} 0 \\ y \end{pmatrix}, \qquad
# K_{ij} = \exp\left(-\lVert x_i - x_j \rVert^2 / \sigma^2\right).$$
#
# A new row $x$ gets the sign of $\sum_i \alpha_i K(x, x_i) + b$. The thesis protocol takes the
# thesis's $\gamma$ and $\sigma^2$, which were chosen for their results. The held-out protocol
# chooses them on the training part alone, by leaving out one recording at a time.

# %%
tuned = TunedLSSVM(gamma_range=(1, 100), sigma2_range=(1, 100), n_grid=n_grid, refine=False)

# %% [markdown]
# ## Epilepsy: Tables 3.1 and 3.2
#
# The first half of each set's rows trains the classifier, and the second half tests it. No file
# lies on both sides. For the control, whole files swap labels within each half.

# %%
SETTINGS = {"A-E": (1, 1), "B-E": (10, 1), "C-E": (10, 10), "A-D": (1, 10), "D-E": (2, 1)}  # γ, σ²


def score_halves(features, pair, model, **control):
    X, y, files = stack_files(features, data.y, pair.split("-"))
    is_test = after_share(y, 0.5)
    return cross_validate(
        model, X, y, single_split(is_test), units=files, within=is_test, **control
    )


if in_files:
    features = sampling_features(data.X[:, 0], n_samples, n_subsamples, seed=seed)
    for pair, setting in SETTINGS.items():
        score = score_halves(features, pair, LSSVM(*setting), n_shuffles=n_shuffles, seed=seed)
        keys = {"protocol": "thesis", "method": METHOD, "contrast": pair, "positive": pair[0]}
        for table in ("3.1", "3.2") if pair == "A-E" else ("3.1",):
            results.add(score, table=table, **keys)

    spreads = results.scores(table="3.1", contrast=list(SETTINGS)).groupby("metric")["value"].std()
    results.add_means("contrast", table="3.1", contrast=list(SETTINGS))
    for metric, sd in spreads.items():
        results.add(sd, table="3.1", protocol="thesis", method=METHOD, contrast="sd", metric=metric)
    results.table("3.1", "SRS-LS-SVM on five pairs of sets.", rows=["contrast"])
    results.published("3.1", rows=["contrast"])

# %%
if in_files:
    rates = ["accuracy", "sensitivity", "specificity"]
    results.table("3.2", "A against E, beside two other papers.", rows=["method"], metric=rates)

    figure, axis = plt.subplots(figsize=(4.6, 3.8))
    for pair in SETTINGS:
        found = results.get(table="3.1", contrast=pair).predictions
        false, true, _ = roc_curve(found.truth == pair[0], found.decision_for(pair[0]))
        axis.plot(100 * false, 100 * true, label=pair)
    axis.plot([0, 100], [0, 100], "--", color="grey", label="chance")
    axis.set(xlabel="100 − specificity (%)", ylabel="sensitivity (%)")
    axis.legend()
    results.figure(figure, "3.8", "ROC curves on the test rows. The thesis draws A-E.")

# %% [markdown]
# ### How much is luck?
#
# The features are random, so we draw them again with other seeds.

# %%
if in_files:
    for other in range(seed, seed + n_seeds):
        redrawn = sampling_features(data.X[:, 0], n_samples, n_subsamples, seed=other)
        for pair, setting in SETTINGS.items():
            keys = {"method": METHOD, "contrast": pair, "variant": f"seed {other}"}
            results.add(score_halves(redrawn, pair, LSSVM(*setting)), protocol="thesis", **keys)
    draws = results.scores(table="", variant=[f"seed {seed + step}" for step in range(n_seeds)])
    spread = draws.groupby("contrast", sort=False)["value"].agg(["min", "mean", "max", "std"])
    results.frame(spread.reset_index(), "seeds", f"Accuracy (%) over {n_seeds} seeds.")

# %% [markdown]
# ### Could other settings do better on A against D?
#
# We look at the test accuracy over a wide grid. Its maximum is chosen with the test rows in view,
# so it is a ceiling and no estimate.

# %%
if in_files:
    steps = {"small": 3, "standard": 9, "full": 25}[size]
    gammas, sigma2s = np.geomspace(0.01, 1e6, steps), np.geomspace(0.1, 1000, steps)
    grid = pd.DataFrame(
        [[score_halves(features, "A-D", LSSVM(g, s)).value for s in sigma2s] for g in gammas],
        index=pd.Index([f"{value:.3g}" for value in gammas], name="γ"),
        columns=pd.Index([f"{value:.4g}" for value in sigma2s.round(2)], name="σ²"),
    )
    figure, axis = plt.subplots(figsize=(6.5, 4))
    style = {"annot": steps < 12, "fmt": ".1f", "cbar_kws": {"label": "test accuracy (%)"}}
    sns.heatmap(grid, cmap="mako", ax=axis, **style)
    results.figure(figure, "grid_a_d", "A against D for each γ and σ².")
    keys = {"method": METHOD, "contrast": "A-D", "variant": "best setting on the test rows"}
    results.add(grid.max(axis=None), protocol="thesis", **keys)
    say(f"The best of these {grid.size} settings scores {grid.max(axis=None):.1f}%.")

# %% [markdown]
# ### A mistake that the thesis avoids
#
# Ordinary ten-fold cross-validation deals *rows* out at random, so a test row has near copies
# among the training rows. Compare that with ten folds of whole files.

# %%
if in_files:
    X, y, files = stack_files(features, data.y, "AD")
    splits = {
        "folds of rows": list(KFold(10, shuffle=True, random_state=seed).split(X)),
        "folds of files": by_group(contiguous_parts(y, 10)),
    }
    for variant, folds in splits.items():
        control = {"units": files, "n_shuffles": n_shuffles, "seed": seed}
        score = cross_validate(LSSVM(*SETTINGS["A-D"]), X, y, folds, **control)
        results.add(score, protocol="thesis", method=METHOD, contrast="A-D", variant=variant)
    results.compare("leak", "A against D in ten folds.", rows=["variant"], variant=list(splits))

# %% [markdown]
# ### Held out
#
# Every file is tested once, with $\gamma$ and $\sigma^2$ tuned on the other files. Which patient
# a Bonn file came from is not published, so we cannot hold out people, and a new patient may well
# score lower.

# %%
if in_files:
    for pair in SETTINGS:
        X, y, files = stack_files(features, data.y, pair.split("-"))
        part = contiguous_parts(y, n_folds)
        control = {"units": files, "within": part, "n_shuffles": n_shuffles, "seed": seed}
        score = cross_validate(tuned, X, y, by_group(part), groups=files, **control)
        results.add(score, protocol="held_out", method=METHOD, contrast=pair)
    results.add_means("contrast", protocol="held_out")
    caption = f"Table 3.1 beside {n_folds} folds of whole files with tuning inside."
    results.compare(
        "held_out", caption, rows=["contrast"], table="3.1", contrast=[*SETTINGS, "mean"]
    )

# %% [markdown]
# ## Mental imagery: Tables 3.3 and 3.4
#
# Here all of a task's spectra are joined, and each of the 96 spectral values counts as a signal.
# Table 3.4 is scored on the rows that the classifier was trained on, as the thesis notes in
# section 4.5.1. For the control, whole task blocks swap labels within a session before the joining.


# %%
def score_on_training_rows(trials, labels):
    features = {
        name: sampling_features(join(trials.X, labels == name), n_samples, n_subsamples, seed=key)
        for name, key in zip(classes, np.random.SeedSequence(seed).spawn(3), strict=True)
    }
    scores = {}
    for pair in combinations(classes, 2):
        X, y = stack_classes([features[name] for name in pair], pair)
        model = LSSVM(gamma=10_000, sigma2=1).fit(X, y)
        scores[pair] = score_of(Predictions(y, model.predict(X), model.decision_function(X)))
    return scores


if dataset == "bci3_v":
    for subject, trials in data.by_subject():
        for session, n_rows in zip(*np.unique(trials.runs, return_counts=True), strict=True):
            keys = {"subject": subject, "variant": f"session {session}", "metric": "rows"}
            results.add(n_rows, table="3.3", protocol="thesis", **keys)
        scores = run_protocol(
            lambda labels, trials=trials: score_on_training_rows(trials, labels),
            trials.y,
            units=trials.blocks,
            within=trials.runs,
            n_shuffles=n_costly_shuffles,
            seed=seed,
        )
        for pair, score in scores.items():
            keys = {"subject": subject, "contrast": "-".join(pair), "positive": pair[0]}
            results.add(score, table="3.4", protocol="thesis", method=METHOD, **keys)
    results.add_means("contrast", table="3.4")
    results.add_means("subject", table="3.4")
    results.table("3.3", "Spectra in each session.", rows=["subject", "variant"])
    results.table("3.4", "SRS-LS-SVM on its own training rows.", rows=["subject", "contrast"])

# %% [markdown]
# A working system decides from the last few seconds. So the held-out form makes one row from each
# window of 4 s, with the 96 signals side by side, and tests on a session that it has not seen.

# %%
if dataset == "bci3_v":
    for subject, trials in data.by_subject():
        windows = trials.merged(round(4 * data.sfreq))
        rows_by_window = SamplingFeatures(n_subsamples, seed).transform(windows.X)
        for pair in combinations(classes, 2):
            kept = np.isin(windows.y, pair)
            X, chosen = rows_by_window[kept], windows[kept]
            control = {"units": chosen.blocks, "within": chosen.runs, "n_shuffles": n_shuffles}
            model, folds = TunedLSSVM(n_grid=2 * n_grid, refine=False), by_group(chosen.runs)
            score = cross_validate(
                model, X, chosen.y, folds, groups=chosen.blocks, seed=seed, **control
            )
            keys = {"subject": subject, "contrast": "-".join(pair)}
            results.add(score, protocol="held_out", method=METHOD, **keys)
    results.add_means("contrast", protocol="held_out")
    results.add_means("subject", protocol="held_out")
    caption = "Table 3.4 beside windows of 4 s from a held-out session."
    results.compare("held_out", caption, rows=["subject", "contrast"], table="3.4")

# %% [markdown]
# ## Ripley's points: Tables 3.5 to 3.7
#
# Each row summarises *all* the points of one class, so the test rows too are made with the labels.
# The question becomes which class a whole cloud is, which is far easier than placing one point.
# The clouds of the two files differ a little in their extremes, and standardising magnifies that
# difference, so we run the classifier with and without it.


# %%
def score_clouds(labels):
    keys = iter(np.random.SeedSequence(seed).spawn(4))

    def rows_of(part):
        clouds = [join(data.X, part & (labels == name)) for name in classes]
        drawn = [sampling_features(one, n_samples, n_subsamples, seed=next(keys)) for one in clouds]
        return stack_classes(drawn, classes)

    (X, y), (X_test, y_test) = rows_of(~data.is_test), rows_of(data.is_test)
    scores = {}
    for variant, standardize in (("", True), ("not standardised", False)):
        model = LSSVM(gamma=1, sigma2=1, standardize=standardize).fit(X, y)
        found = Predictions(y_test, model.predict(X_test), model.decision_function(X_test))
        scores[variant] = score_of(found)
    return scores


if dataset == "ripley":
    control = {"within": data.runs, "n_shuffles": n_shuffles, "seed": seed}
    scores = run_protocol(score_clouds, data.y, **control)
    keys = {"table": "3.7", "protocol": "thesis", "method": METHOD, "contrast": "1-2"}
    for variant, score in scores.items():
        results.add(score, variant=variant, positive="1", **keys)

    found = scores[""].predictions
    for name, counts in zip(classes, confusion_matrix(found.truth, found.predicted), strict=True):
        keys = {"protocol": "thesis", "contrast": name}
        for part, is_test in (("training", False), ("test", True)):
            n_points = np.sum((data.y == name) & (data.is_test == is_test))
            results.add(n_points, table="3.5", metric=f"{part} points", **keys)
            results.add(n_samples, table="3.5", metric=f"{part} rows", **keys)
        for other, count in zip(classes, counts, strict=True):
            results.add(count, table="3.6", method=METHOD, metric=f"predicted {other}", **keys)
    results.table("3.5", "Points and feature rows of each class.", rows=["contrast"])
    results.table("3.6", "Test rows of each class, by prediction.", rows=["contrast"])
    results.table("3.7", "SRS-LS-SVM on whole clouds.", rows=["contrast", "variant"])

# %% [markdown]
# One point cannot be sampled, so the held-out form is the classifier alone, on single points.

# %%
if dataset == "ripley":
    score = cross_validate(
        TunedLSSVM(refine=False), data.X[:, 0], data.y, single_split(data.is_test), **control
    )
    results.add(score, protocol="held_out", method="LS-SVM on single points", contrast="1-2")
    results.compare(
        "held_out", "Table 3.7 beside single points.", rows=["method", "variant"], table="3.7"
    )

# %% [markdown]
# ## What we conclude

# %%
headline = {"bci3_v": {"subject": "mean", "contrast": "mean"}, "ripley": {"contrast": "1-2"}}
keys = headline.get(dataset, {"contrast": "mean"}) | {"variant": ""}
say(f"Thesis protocol on {dataset}: {results.get(table=['3.1', '3.4', '3.7'], **keys)}.")
say(f"Held out: {results.get(protocol='held_out', **keys)}.")

# %% [markdown]
# Read each score against its own shuffled score. Where the two are level, the protocol measures
# something other than the classes.
#
# Where the thesis leaves room, we read it as follows; `docs/siuly_2012.md` gives the reasons.
#
# - The kernel is that of the toolbox that the thesis ran, on standardised features, and has no
#   factor 2 in its denominator.
# - The statistics are MATLAB's, and a Bonn file is its first 4096 samples.
# - Sensitivity is that of the first class of a pair.
#
# ## Exercises
#
# **1.** Do we need the sampling? Put the nine statistics of the whole of `example` into `whole`,
# with `summarise` from `thesis_lib.siuly`, and compare them with the first table.

# %% tags=["solution"]
from thesis_lib.siuly import summarise

whole = summarise(example)
say(
    f"Standard deviation: {whole[-1]:.3g} in all, {first_row['std'].mean():.3g} in the sub-samples."
)

# %% tags=["check"]
assert np.allclose(
    whole[[0, 1, 2, 8]], [example.min(), example.max(), example.mean(), example.std(ddof=1)]
)

# %% [markdown]
# **2.** The features ignore time. Put into `scrambled` a signal that looks nothing like `example`
# and still gets exactly the same features. What can this method never tell apart?

# %% tags=["solution"]
scrambled = np.random.default_rng(seed).permutation(example)
say("Signals with the same values in another order, such as a slow and a fast rhythm.")

# %% tags=["check"]
assert not np.array_equal(scrambled, example)
assert np.array_equal(
    sampling_features(scrambled[None], n_samples, n_subsamples, seed=seed)[0], rows
)

# %%
results.save()
