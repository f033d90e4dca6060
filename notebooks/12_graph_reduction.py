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
# # Fewer channels through graphs
#
# Kalantar (2018), *Advanced Signal Processing Solutions for Brain-Computer Interfaces: From Theory
# to Practice*, MASc thesis, Concordia University, chapter 3.
#
# With a hundred electrodes and a few dozen trials, a decoder has too much to learn. Can the layout
# of the electrodes tell us what to keep? The chapter gives two answers: keep the smooth patterns of
# a graph of electrodes (GD-BCI), or keep the two most telling regions of the scalp (GDR-BCI). We
# set both beside the thesis's plain CSP, and beside two usual decoders that use shrinkage.

# %%
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from scipy.spatial.distance import cdist
from sklearn.svm import SVC

from thesis_lib import load_dataset
from thesis_lib.data import OnDemand, electrode_positions, make_info, subjects_of
from thesis_lib.decoding import Discriminant, baselines, shrunk_covariances
from thesis_lib.evaluation import (
    Predictions,
    after_share,
    by_group,
    cross_validate,
    paired_tests,
    run_protocol,
    score_of,
    single_split,
)
from thesis_lib.kalantar import (
    GDBCI,
    GDRBCI,
    SMOOTHERS,
    GraphReduction,
    conventional_csp,
    explained_variance,
    fourier_basis,
    functional_clusters,
    graph_weights,
    plot_clusters,
    plot_graphs,
    prd_curve,
    rank_for_prd,
    sample_covariances,
    smooth_and_downsample,
    total_variation,
    training_accuracies,
)
from thesis_lib.reporting import Results, plot_signals, say

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "bci3_iva", "simulated"] = "physionet_mi"
subjects: list[int] | list[str] | None = None  # None: 1 to 10 of physionet_mi, all of bci3_iva
size: Literal["small", "standard", "full"] = "standard"  # sets shuffles, repeats and grids
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the shuffles, the repeated folds and the simulator

# %%
results = Results(dataset, thesis="kalantar_2018")
classes = ["right", "feet"] if dataset == "bci3_iva" else ["left", "right"]
add = partial(results.add, contrast="-".join(classes))
n_shuffles, n_repeats, sigma_ds, sigma_rhos = {  # σ_d is in metres
    "small": (3, 2, [0.06], [0.1, 0.5]),
    "standard": (19, 5, [0.02, 0.06], [0.1, 0.5]),
    "full": (999, 100, [0.015, 0.02, 0.03, 0.04, 0.06, 0.1], [0.05, 0.1, 0.2, 0.5, 1.0]),
}[size]
if shuffles is not None:
    n_shuffles = shuffles
if dataset == "simulated" and subjects is None:
    subjects = {"small": [1], "standard": [1, 2], "full": None}[size]
subjects = subjects_of(dataset, subjects)

# %% [markdown]
# ## The data
#
# The thesis used `bci3_iva`: right hand against foot, with 118 channels and 280 trials a person.
# Its stand-in `physionet_mi` has left against right hand, with 64 channels and 45 trials. There the
# cue stays on one side of the screen, so a decoder may also profit from where the person looks.
# We filter to 8-30 Hz and keep 0.5 to 4 s after the cue.

# %%
simulation = {"seed": seed} if dataset == "simulated" else {}
load = partial(load_dataset, dataset, classes=classes, band=(8, 30), window=(0.5, 4), **simulation)
example = load(subjects[:1])
places, info = electrode_positions(example.ch_names), make_info(example.ch_names, example.sfreq)
example

# %%
signals = {name: example.X[0, example.ch_names.index(name)] for name in ("C3", "Cz", "C4")}
figure = plot_signals(signals, example.times, "time after the cue (s)", "amplitude (µV)")
results.figure(figure, "trial", f"The first trial of subject {subjects[0]}: {example.y[0]}.")

# %% [markdown]
# ## Smoothing: Table 3.1
#
# The thesis smooths its 1000 Hz files over ten samples and keeps one in ten. Copied to a 100 or
# 160 Hz recording, that would wipe out the band we need. So we smooth over **10 ms** and go down
# to **no less than 100 Hz**. The five smoothers then have little or nothing to do at those rates,
# and **Table 3.1 compares with the thesis only on the 1000 Hz files**.
#
# A smoother is judged by how well $r$ principal components rebuild a trial $X$. The percent
# root-mean-square difference and the explained variance are two views of one number:
#
# $$\mathrm{PRD} = 100\,\frac{\lVert X - X_r \rVert}{\lVert X \rVert}
# = 10 \sqrt{100 - \mathrm{EV}}, \qquad
# \mathrm{EV} = 100\,\frac{\lambda_1 + \dots + \lambda_r}{\lambda_1 + \dots + \lambda_n}.$$

# %%
fixed_rank = round(41 / 118 * len(places))
say(f"The thesis's fixed rank is 41 of 118 channels. Ours is {fixed_rank} of {len(places)}.")
say("; ".join(f"{name}: {meaning}" for name, meaning in SMOOTHERS.items()) + ".")


def reconstruction(X):
    explained = explained_variance(sample_covariances(X))
    curve, rank_at_80 = prd_curve(explained), 1 + np.argmax(explained.mean(axis=0) >= 80)
    return {
        "prd_at_fixed_rank": curve[fixed_rank - 1],
        "rank_at_80_ev": rank_at_80,
        "error_at_80_ev": curve[rank_at_80 - 1] / 100,
        "rank_at_2_prd": rank_for_prd(curve, 2),
    }


# %%
for subject in subjects:
    trials = example if subject == subjects[0] else load([subject])
    for name in SMOOTHERS:
        X, sfreq = smooth_and_downsample(trials.X, trials.sfreq, name)
        keys = {"method": name, "subject": subject, "variant": f"{trials.sfreq:g} Hz"}
        for metric, value in reconstruction(X[~trials.is_test]).items():
            add(value, table="3.1", protocol="thesis", metric=metric, **keys)
caption = "What a few components keep after each smoother."
results.table("3.1", caption, rows=["variant", "subject", "method"])
results.published("3.1", rows=["variant", "subject", "method"])

# %% [markdown]
# All that follows uses the thesis's choice, the weighted moving average.


# %%
def smoothed(subject):
    trials = load([subject])
    X, sfreq = smooth_and_downsample(trials.X, trials.sfreq, "WMA")
    return replace(trials, X=X, sfreq=sfreq)


people = OnDemand(smoothed, subjects)
covariances = {subject: sample_covariances(trials.X) for subject, trials in people.items()}

# %% [markdown]
# ## GD-BCI
#
# The *physical graph* (PG) joins electrodes that are a short distance $d$ apart. The
# *value-physical graph* (VPG) also asks that their signals have a high correlation $\rho$:
#
# $$K_\mathrm{PG} = e^{-d^2 / 2\sigma_d^2}, \qquad
# K_\mathrm{VPG} = K_\mathrm{PG}\; e^{-(1 - |\rho|)^2 / 2\sigma_\rho^2}.$$
#
# With the degrees $D$, the eigenvectors of $I - D^{-1/2} K D^{-1/2}$ are the graph's sines and
# cosines. The first ones vary slowly over the scalp, and the later ones quickly.

# %%
first = people[subjects[0]]
mean = covariances[subjects[0]].mean(axis=0)
graphs = {
    "PG": graph_weights(places, mean, sigma_d=0.03),
    "VPG": graph_weights(places, mean, sigma_d=0.03, sigma_rho=0.1),
}
figure = plot_graphs({name: (K, fourier_basis(K)) for name, K in graphs.items()}, info)
caption = "Both graphs at σ_d = 3 cm and σ_ρ = 0.1. Red is positive and blue negative."
results.figure(figure, "graphs", caption)

# %% [markdown]
# The first $r$ eigenvectors $U_r$ make $r$ channels $U_r^T X$. Their covariance $C$ goes to the
# tangent space at the training mean, $\log(\bar C^{-1/2} C \bar C^{-1/2})$. A second graph, which
# joins correlated entries of that matrix, reduces them to ten features. No label is used so far.

# %%
_, features = GraphReduction.learn(
    covariances[subjects[0]], fourier_basis(graphs["VPG"]), fixed_rank
)
figure, axis = plt.subplots(figsize=(8, 2.8))
by_class = pd.DataFrame(features, columns=range(1, 11)).assign(imagery=first.y)
by_class = by_class.melt("imagery", var_name="feature")
sns.boxplot(
    by_class, x="feature", y="value", hue="imagery", hue_order=classes, fliersize=2, ax=axis
)
results.figure(figure, "features", f"The ten features of subject {subjects[0]}, by class.")

# %% [markdown]
# ### The thesis protocol: Tables 3.2 and 3.3
#
# A linear SVM classifies the features. On `bci3_iva` we use the competition's split, as the thesis
# does. Elsewhere each run is tested in turn.


# %%
def folds_of(trials):
    return single_split(trials.is_test) if trials.is_test.any() else by_group(trials.runs)


def control_for(trials, is_test):
    return {"within": 2 * trials.runs + is_test, "n_shuffles": n_shuffles, "seed": seed}


# %% [markdown]
# The rank is either fixed, or the lowest with a PRD of 2%. The test trials get a rank of their
# own, the lowest at which they reach the same PRD, so each decision depends on the other test
# trials.


# %%
def ranks_of(C, train, test):
    seen, unseen = (prd_curve(explained_variance(C[part])) for part in (train, test))
    return {
        "fixed rank": (fixed_rank, rank_for_prd(unseen, seen[fixed_rank - 1])),
        "PRD 2%": (rank_for_prd(seen, 2), rank_for_prd(unseen, 2)),
    }


def reduced(C, folds, ranks, sigmas):
    """Each fold's training and test features on one graph."""
    parts = []
    for (train, test), (rank, test_rank) in zip(folds, ranks, strict=True):
        basis = fourier_basis(graph_weights(places, C[train].mean(axis=0), *sigmas))
        reduction, features = GraphReduction.learn(C[train], basis, rank)
        parts.append((features, reduction.features(C[test], test_rank)))
    return parts


# %% [markdown]
# The thesis searches $\sigma_d$ and $\sigma_\rho$ for each person and names no validation trials.
# We read that as keeping the best test accuracy. The shuffle control repeats the search, so it
# shows what the search alone is worth. Only `size="full"` searches a fine grid.


# %%
def best_on_test(candidates, folds, y):
    truth, scores = np.concatenate([y[test] for _, test in folds]), []
    for parts in candidates:
        predicted = [
            SVC(kernel="linear").fit(features, y[train]).predict(test_features)
            for (train, _), (features, test_features) in zip(folds, parts, strict=True)
        ]
        scores.append(score_of(Predictions(truth, np.concatenate(predicted), n_units=len(truth))))
    return {"best": max(scores, key=lambda score: score.value)}


# %%
GRIDS = {"GD-BCI-PG": (sigma_ds, [np.inf]), "GD-BCI-VPG": (sigma_ds, sigma_rhos)}
for subject, trials in people.items():
    C, folds = covariances[subject], folds_of(trials)
    by_fold = [ranks_of(C, *fold) for fold in folds]
    for method, variant in product(GRIDS, by_fold[0]):
        ranks = [one[variant] for one in by_fold]
        candidates = [reduced(C, folds, ranks, sigmas) for sigmas in product(*GRIDS[method])]
        is_headline = (method, variant) == ("GD-BCI-VPG", "PRD 2%")
        control = control_for(trials, trials.is_test) if is_headline else {}
        score = run_protocol(partial(best_on_test, candidates, folds), trials.y, **control)["best"]
        keys = {"protocol": "thesis", "method": method, "subject": subject, "variant": variant}
        for table in ("3.2", "3.3"):
            add(score, table=table, **keys)
        for metric, rank in zip(("training_rank", "test_rank"), np.mean(ranks, 0), strict=True):
            add(rank, table="3.2", metric=metric, **keys)
results.add_means(table="3.3")

# %%
caption = "GD-BCI's accuracy (%), and its ranks as means over the folds."
shown = {"metric": ["accuracy", "training_rank", "test_rank"], "subject": subjects}
results.table("3.2", caption, rows=["subject", "variant"], columns=["method", "metric"], **shown)
caption = "GD-BCI's accuracy (%) with each graph and rank."
results.table("3.3", caption, rows=["subject"], columns=["method", "variant"], metric="accuracy")
results.published("3.3", rows=["metric", "subject"], columns=["method", "variant"])

# %% [markdown]
# ## GDR-BCI
#
# The second method needs no search for $\sigma$. It divides the scalp into twelve fixed clusters,
# each a graph whose matrix $A$ holds its electrodes' distances. The thesis lists them for IVa's
# cap, and on another cap each electrode joins the cluster of the nearest IVa electrode. The *total
# variation* says how uneven a cluster's voltages $s$ are at one instant:
#
# $$\mathrm{TV}(s) = \frac{\lVert s - A s / |\lambda_\max| \rVert^2}{\lVert s \rVert^2}.$$

# %%
clusters = functional_clusters(first.ch_names)
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4.4), width_ratios=[1.2, 1])
plot_clusters(clusters, info, left)
members = clusters == 7
variation = total_variation(first.X[:, members], cdist(places[members], places[members]))
sns.boxplot(x=first.y, y=variation.mean(1), order=classes, hue=first.y, hue_order=classes, ax=right)
right.set(xlabel="imagery", ylabel="a trial's mean total variation in cluster 7")
caption = f"The clusters on this cap, and the variation around C3 in subject {subjects[0]}."
results.figure(figure, "3.3", caption)

# %% [markdown]
# A linear discriminant tries to tell the classes from each cluster's variation, sample by sample.
# The two clusters that do best in five folds of the training trials go on to CSP.

# %%
gdr = GDRBCI(places, clusters, n_filters=4).fit(first.X, first.y)
figure, axis = plt.subplots(figsize=(8, 2.6))
chosen = np.where(np.isin(gdr.candidates_, gdr.clusters_), "kept", "dropped")
sns.scatterplot(x=gdr.candidates_, y=gdr.accuracies_, hue=chosen, style=chosen, s=70, ax=axis)
axis.axhline(50, color="grey", linestyle="--")
axis.set(xlabel="cluster", ylabel="five-fold accuracy (%)", xticks=gdr.candidates_)
results.figure(figure, "clusters", f"The contest in subject {subjects[0]}. The dashes are chance.")

# %% [markdown]
# ### The thesis protocol: Tables 3.4 and 3.5
#
# The first 60, 100 or 200 of 280 trials train, and the rest test. On a shorter session we keep
# those *shares*. The thesis also prints a training accuracy, from repeated folds of features whose
# CSP filters have seen all the training labels.

# %%
SIZES = (60, 100, 200)
counts = ", ".join(str(np.sum(~after_share(first.y, n / 280))) for n in SIZES)
say(f"Subject {subjects[0]} has {len(first)} trials, so the training sizes are {counts}.")


def add_training_and_test(model, C, y, is_test, **keys):
    add(cross_validate(model, C, y, single_split(is_test)), **keys)
    found = training_accuracies(model, C[~is_test], y[~is_test], n_repeats, seed)
    for name, value in (("mean", found.mean()), ("sd", found.std(ddof=1)), ("best", found.max())):
        add(value, metric=f"training_{name}", **keys)


# %%
for subject, n in product(subjects, SIZES):
    trials = people[subject]
    C, is_test = covariances[subject], after_share(trials.y, n / 280)
    kept = np.isin(clusters, gdr.fit(trials.X[~is_test], trials.y[~is_test]).clusters_)
    inputs = {"conventional CSP": C, "GDR + CSP": C[:, kept][:, :, kept]}
    for method, (table, n_filters), name in product(inputs, [("3.4", 2), ("3.5", 4)], "LQ"):
        model = conventional_csp(n_filters, Discriminant(quadratic=name == "Q"))
        keys = {"protocol": "thesis", "subject": subject, "variant": f"{name}DA {n}/280"}
        add_training_and_test(
            model, inputs[method], trials.y, is_test, table=table, method=method, **keys
        )

# %% [markdown]
# For the headline setting, with four filters, LDA and the most training trials, we add the shuffle
# control. The clusters are chosen again in each shuffle.

# %%
for subject, trials in people.items():
    is_test = after_share(trials.y, 200 / 280)
    score = cross_validate(
        gdr, trials.X, trials.y, single_split(is_test), **control_for(trials, is_test)
    )
    keys = {"method": "GDR + CSP", "subject": subject, "variant": "LDA 200/280"}
    add(score, table="3.5", protocol="thesis", **keys)

results.add_means(table=["3.4", "3.5"])
layout = {"rows": ["metric", "variant", "method"], "columns": ["subject"]}
for table, n_filters in (("3.4", "two"), ("3.5", "four")):
    caption = f"Test and training accuracy (%) with {n_filters} CSP filters."
    results.table(
        table, caption, metric=["accuracy", "training_mean"], subject=[*subjects, "mean"], **layout
    )
    results.published(table, rows=["variant", "method", "subject"])

# %%
lda = results.scores(table="3.5", subject=subjects, metric=["accuracy", "training_mean"])
lda = lda[lda["variant"].str.startswith("LDA")].assign(
    share=lambda rows: rows["variant"].str.removeprefix("LDA "),
    trials=lambda rows: rows["metric"].map({"accuracy": "test", "training_mean": "training"}),
)
figure, axis = plt.subplots(figsize=(7, 3.2))
style = {"markers": True, "err_style": "bars", "seed": seed}
sns.lineplot(lda, x="share", y="value", hue="method", style="trials", ax=axis, **style)
axis.axhline(50, color="grey", linestyle=":")
axis.set(xlabel="share of the trials used for training", ylabel="accuracy (%)")
sns.move_legend(axis, "center left", bbox_to_anchor=(1, 0.5), frameon=False)
caption = "Four filters and LDA, with 95% bootstrap intervals over people. The dots mark chance."
results.figure(figure, "training_size", caption)

# %% [markdown]
# ## Held out
#
# Now every method gets the folds of Table 3.2. GD-BCI chooses $\sigma_d$, $\sigma_\rho$ and the
# rank on the training trials, and keeps that rank for the test trials. We add GDR with the clusters
# ranked by their *mean* variation, and two of today's usual decoders on shrunk covariances.

# %%
on_trials = {
    **{name: GDBCI(places, *grid, rank=fixed_rank, prd=2) for name, grid in GRIDS.items()},
    "GDR + CSP": gdr,
    "GDR + CSP, mean variation": GDRBCI(places, clusters, variation="mean"),
}
sound = {
    "shrinkage CSP + LDA": baselines()["CSP + LDA"],
    "tangent space + LR": baselines()["tangent space + LR"],
}
models = {**on_trials, "conventional CSP": conventional_csp(4), **sound}
for subject, trials in people.items():
    shrunk = shrunk_covariances(trials.X)
    for method, model in models.items():
        X = trials.X if method in on_trials else shrunk if method in sound else covariances[subject]
        control = {} if method in sound else control_for(trials, trials.is_test)
        score = cross_validate(model, X, trials.y, folds_of(trials), **control)
        add(score, protocol="held_out", method=method, subject=subject)
results.add_means(protocol="held_out")

# %%
results.compare(
    "held_out",
    "Means over people. Thesis protocol: Table 3.3 at a PRD of 2%, and Table 3.5 at LDA 200/280.",
    rows=["method"],
    table=["3.3", "3.5"],
    subject="mean",
    variant=["", "PRD 2%", "LDA 200/280"],
)
by_person = results.scores(protocol="held_out", subject=subjects)
by_person = by_person.pivot_table("value", "subject", "method", sort=False)
results.frame(by_person.reset_index(), "people", "Each person's held-out accuracy (%).")

# %% [markdown]
# ## What we conclude

# %%
searched = results.get(table="3.3", method="GD-BCI-VPG", variant="PRD 2%", subject="mean")
say(f"GD-BCI-VPG with its graph chosen on the test trials: {searched}.")
for method in models:
    say(f"{method}, held out: {results.get(protocol='held_out', method=method, subject='mean')}.")
if len(subjects) > 1:
    tests = [
        paired_tests({name: by_person[name] for name in [*on_trials, baseline]}, baseline)
        for baseline in ["conventional CSP", *sound]
    ]
    caption = "Held-out differences in points, with Holm's correction for each baseline."
    results.frame(pd.concat(tests), "paired", caption)

# %% [markdown]
# Read a thesis-protocol score against its own shuffled score, since a search on the test trials
# lifts both. And a gain over CSP with no shrinkage says less than a gain over the other baselines.
#
# Where the thesis leaves room, we read it as follows; `docs/kalantar_2018.md` has the full list.
#
# - The PRD is that of each trial's own principal components, whichever graph is used.
# - The second graph joins features, with the weight (1 + correlation) / 2.
# - Channel 56 is listed in two clusters and 66 in none. We put 66 in cluster 6, which then mirrors
#   cluster 5.
#
# ## Exercises
#
# **1.** Why keep the *first* eigenvectors? Put into `power` the variance of the first person's
# signal along each eigenvector of the physical graph. `mean` is their mean covariance.

# %% tags=["solution"]
basis = fourier_basis(graphs["PG"])
power = np.diag(basis.T @ mean @ basis)
say(f"The first {fixed_rank} hold {power[:fixed_rank].sum() / power.sum():.0%} of the variance.")

# %% tags=["check"]
assert np.isclose(power.sum(), np.trace(mean))
assert np.isclose(power[0], (fourier_basis(graphs["PG"])[:, 0] @ first.X).var(1, ddof=1).mean())

# %% [markdown]
# **2.** Imagery weakens a rhythm. Halve cluster 7's signals, and put their total variation into
# `halved`. What must imagery change for GDR to notice it?

# %% tags=["solution"]
halved = total_variation(first.X[:, members] / 2, cdist(places[members], places[members]))
say("The variation ignores amplitude. Imagery must change the pattern within the cluster.")

# %% tags=["check"]
assert np.allclose(halved, variation)

# %%
results.save()
