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
# # The clustering technique and the least-squares SVM
#
# Siuly (2012), *Analysis and Classification of EEG Signals*, PhD thesis, University of Southern
# Queensland, chapter 4.
#
# Can we drop the random sampling of `01_srs_lssvm` and lose nothing? The chapter cuts each signal
# into consecutive stretches, called clusters, and summarises those by the same nine statistics.
# That is quicker and about as accurate on single recordings; where the trials of a class are
# first joined, the shuffle control shows how much of the score the joining supplies.

# %%
import time
from itertools import combinations, product
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from thesis_lib import LSSVM, TunedLSSVM, load_dataset
from thesis_lib.data import IMAGERY_CLASSES, subjects_of
from thesis_lib.evaluation import (
    after_share,
    by_group,
    contiguous_parts,
    cross_validate,
    run_protocol,
    single_split,
)
from thesis_lib.reporting import Results, say
from thesis_lib.siuly import (
    NINE_STATISTICS,
    ClusterFeatures,
    SamplingFeatures,
    cluster_features,
    cluster_sizes,
    join,
    load_pieces,
    sampling_features,
    stack_classes,
    stack_files,
)

# %% tags=["parameters"]
dataset: Literal["bonn", "bci3_v", "physionet_mi", "bci3_iva", "simulated"] = "bonn"
subjects: list[int] | list[str] | None = None  # None: 2 and 3 of bci3_v, 1 to 10 of physionet_mi
size: Literal["small", "standard", "full"] = "standard"  # sets shuffles, folds and grids
n_clusters: int = 16  # stretches of each signal; each becomes a row
n_subclusters: int = 4  # parts of each cluster; each gives nine columns
cut: Literal["auto", "previous_cue", "trial"] = "auto"  # which samples a motor-imagery cue labels
kind: Literal["segments", "imagery"] = "segments"  # what "simulated" makes
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the sampling and the shuffles

# %%
results = Results(dataset, thesis="siuly_2012")
CT, SRS = "CT-LS-SVM", "SRS-LS-SVM"
in_files = dataset == "bonn" or (dataset, kind) == ("simulated", "segments")
# A shuffle is costly where the features depend on the labels and must be made again.
n_shuffles, n_costly_shuffles, n_folds, n_grid = {
    "small": (19, 2, 2, 2),
    "standard": (99, 19, 2, 3),
    "full": (999, 999, 10, 10),
}[size]
if shuffles is not None:
    n_shuffles = n_costly_shuffles = shuffles
# SRS draws ten samples of a signal. On stand-in imagery two near copies must do, to save time.
is_stand_in = not in_files and dataset in ("physionet_mi", "simulated")
n_samples = 2 if size == "small" or (is_stand_in and size == "standard") else 10

# %% [markdown]
# ## The data
#
# | `dataset` | one signal is | tables |
# |---|---|---|
# | `bci3_v` | one of 96 spectral values, over all of a task's time | 4.1, 4.2, 4.4 to 4.6 |
# | `bonn` | a file of 23.6 s | 4.7 to 4.9 |
# | `bci3_iva`; stand-in `physionet_mi` | a channel, over a class's trials | 4.3, 4.10 to 4.12 |
#
# Each adds its line of Table 4.13. Sections for the other data sets stay empty.


# %%
def load_person(subject):
    if dataset == "bci3_v":
        return load_dataset(dataset, [subject])
    return load_pieces(dataset, subject, cut=cut, **simulation)


simulation = {"seed": seed} if dataset == "simulated" else {}
if in_files:
    files = {"kind": kind, "n_trials": 20 if size == "small" else 50} if simulation else {}
    data = load_dataset(dataset, subjects, **simulation, **files)
    classes = ["A", "E"]
    signals = [data.X[data.y == name, 0] for name in classes]
else:
    people = subjects_of(dataset, subjects)
    data = load_person(people[0])
    classes = IMAGERY_CLASSES.get(dataset, ("left", "right", "word"))
    signals = [join(data.X, data.y == name) for name in classes[:2]]
example = signals[0][0]
say(f"Class {classes[0]} has {len(signals[0])} signals of {len(example)} samples.")

# %% [markdown]
# ## The method
#
# Nothing is clustered in the usual sense. A signal of $N$ samples is cut into $n$ clusters of
# $\lfloor N/n \rfloor$ samples, and each of those into $m$ sub-clusters.

# %%
cluster, subcluster = cluster_sizes(len(example), n_clusters, n_subclusters)
shown = example[: 3 * cluster]
figure, axis = plt.subplots(figsize=(8, 2.4))
axis.plot(np.arange(len(shown)) / data.sfreq, shown, linewidth=0.7, color="#555555")
for start in range(0, len(shown), cluster):
    axis.axvline(start / data.sfreq, color="black")
    for part in range(n_subclusters):
        edges = (start + subcluster * np.array([part, part + 1])) / data.sfreq
        axis.axvspan(*edges, color=f"C{part % 2}", alpha=0.2, linewidth=0)
unit = "share of power" if dataset == "bci3_v" else "amplitude (µV)"
axis.set(xlabel="time (s)", ylabel=unit, xmargin=0)
axis.grid(visible=False)
results.figure(figure, "clusters", "The first clusters (lines) and their sub-clusters (shades).")

# %% [markdown]
# Nine statistics summarise each sub-cluster, and one cluster's statistics are one row. Unlike the
# rows of SRS, the rows of a signal come from different moments, so they differ.

# %%
rows = cluster_features(example, n_clusters, n_subclusters)
first_row = pd.DataFrame(rows[0].reshape(n_subclusters, -1), columns=NINE_STATISTICS)
results.frame(first_row, "example_row", "The first row of the first signal, a sub-cluster a line.")


# %%
def make_features(method, signals, seed=seed):
    if method == CT:
        return cluster_features(signals, n_clusters, n_subclusters)
    return sampling_features(signals, n_samples, seed=seed)


# %% [markdown]
# ## Epilepsy: Tables 4.7 to 4.9
#
# The first 1100 of each set's 1600 rows train the LS-SVM, with the thesis's $\gamma$ and
# $\sigma^2$. SRS is run as in chapter 3. For the control, whole files swap labels.

# %%
PAIRS = ["A-E", "B-E", "C-E", "D-E", "A-D"]
SETTINGS = {  # the share of rows that trains, and γ and σ² for each pair
    CT: (1100 / 1600, [(10, 4), (10, 4), (10, 4), (10, 4), (1, 10)]),
    SRS: (500 / 1000, [(1, 1), (10, 1), (10, 10), (2, 1), (1, 10)]),
}
RATES = ["accuracy", "sensitivity", "specificity"]
thesis = {"protocol": "thesis"}

if in_files:
    features = {method: make_features(method, data.X[:, 0]) for method in SETTINGS}
    for method, (share, settings) in SETTINGS.items():
        for pair, setting in zip(PAIRS, settings, strict=True):
            X, y, files = stack_files(features[method], data.y, pair.split("-"))
            within = after_share(data.y, share)[files]
            control = {"units": files, "within": within, "n_shuffles": n_shuffles, "seed": seed}
            folds = single_split(after_share(y, share))
            score = cross_validate(LSSVM(*setting), X, y, folds, **control)
            results.add(
                score, table="4.7", method=method, contrast=pair, positive=pair[0], **thesis
            )
    results.add_means("contrast", table="4.7")
    for method in SETTINGS:
        score = results.get(table="4.7", method=method, contrast="A-E")
        results.add(score, table="4.9", method=method, contrast="A-E", **thesis)
    results.table(
        "4.7", "Both methods on five pairs of sets.", rows=["method", "contrast"], metric=RATES
    )
    results.published("4.7", rows=["method", "contrast"])

# %% [markdown]
# The SRS values that Table 4.7 prints for D-E and A-D disagree with Table 3.1, and with their own
# column's mean. We show them as printed.
#
# For ten-fold cross-validation we cut each set into ten consecutive parts, which keeps files whole.

# %%
if in_files:
    for pair, setting in zip(PAIRS, SETTINGS[CT][1], strict=True):
        X, y, files = stack_files(features[CT], data.y, pair.split("-"))
        score = cross_validate(
            LSSVM(*setting), X, y, by_group(contiguous_parts(y, 10)), units=files
        )
        results.add(score, table="4.8", method=CT, contrast=pair, **thesis)
    results.add_means("contrast", table="4.8")
    results.table("4.8", "CT-LS-SVM in ten folds.", rows=["contrast"])
    results.table("4.9", "A against E, beside other papers.", rows=["method"])

# %% [markdown]
# ### Held out
#
# The split above cuts through one file of each set, and its settings were chosen for their
# results. Now every file is tested once, and $\gamma$ and $\sigma^2$ are tuned by leaving out one
# training file at a time. Bonn does not say which patient a file is from, so we cannot hold out
# people.

# %%
if in_files:
    tuned = TunedLSSVM(gamma_range=(1, 100), sigma2_range=(1, 100), n_grid=n_grid, refine=False)
    for pair in PAIRS:
        X, y, files = stack_files(features[CT], data.y, pair.split("-"))
        part = contiguous_parts(y, n_folds)
        control = {"units": files, "within": part, "n_shuffles": n_shuffles, "seed": seed}
        score = cross_validate(tuned, X, y, by_group(part), groups=files, **control)
        results.add(score, protocol="held_out", method=CT, contrast=pair)
    results.add_means("contrast", protocol="held_out")
    caption = f"CT in Table 4.7, beside {n_folds} folds of whole files with tuning inside."
    results.compare("held_out", caption, rows=["contrast"], table="4.7", method=CT)

# %% [markdown]
# ## Imagery: Tables 4.1 to 4.6 and 4.10 to 4.12
#
# All trials of a class are joined, and each channel is a signal. The first rows of each class
# train and the rest test, so the split is between *channels*, and both sides cover the same
# moments. Such rows are not independent, and their accuracy has no interval. For the control,
# trials (or task blocks) swap labels within a run, before the joining.

# %%
if dataset == "bci3_v":
    sizes_table, split_table, folds_table, others_table = "4.2", "4.4", "4.5", "4.6"
    SHARES = {CT: 1000 / 1536, SRS: 624 / 960}
else:
    sizes_table, split_table, folds_table, others_table = "4.3", "4.10", "4.11", "4.12"
    SHARES = {CT: 1000 / 1888, SRS: 1000 / 1888}
PERSONAL = {  # γ and σ² from section 4.5; a stand-in gets those of most IVa subjects
    "bci3_v": {1: (1e6, 1e4), 2: (1e6, 1e4), 3: (1000, 1000)},
    "bci3_iva": {"aw": (10, 10), "ay": (1000, 100)},
}


def score_joined(pieces, labels, model, methods=(CT, SRS), ten_folds=False):
    scores = {}
    for method in methods:
        features = {
            name: make_features(method, join(pieces.X, labels == name), seed=[seed, index])
            for index, name in enumerate(classes)
        }
        for pair in combinations(classes, 2):
            X, y = stack_classes([features[name] for name in pair], pair)
            if ten_folds:
                folds = by_group(contiguous_parts(y, 10))
            else:
                folds = single_split(after_share(y, SHARES[method]))
            scores[method, pair] = cross_validate(model, X, y, folds, independent=False)
    return scores


def record_sizes(subject, pieces):
    for name in classes:
        n_times = join(pieces.X, pieces.y == name).shape[1]
        counts = cluster_sizes(n_times, n_clusters, n_subclusters)
        for part, count in zip(("cluster", "sub-cluster"), counts, strict=True):
            keys = {"table": sizes_table, "subject": subject, "contrast": name, **thesis}
            results.add(count, metric=f"{part} samples", **keys)
            results.add(count / pieces.sfreq, metric=f"{part} seconds", **keys)
    for session, count in enumerate(np.bincount(pieces.runs)[1:], 1) if dataset == "bci3_v" else ():
        keys = {"subject": subject, "variant": f"session {session}", "metric": "rows"}
        results.add(count, table="4.1", **keys, **thesis)


# %%
for subject in () if in_files else people:
    pieces = load_person(subject)
    record_sizes(subject, pieces)
    model = LSSVM(*PERSONAL.get(dataset, {}).get(subject, (70, 5)))
    split = run_protocol(
        lambda labels, pieces=pieces, model=model: score_joined(pieces, labels, model),
        pieces.y,
        units=pieces.blocks if dataset == "bci3_v" else None,
        within=pieces.runs,
        n_shuffles=n_costly_shuffles,
        seed=seed,
    )
    in_folds = score_joined(pieces, pieces.y, model, methods=[CT], ten_folds=True)
    for (method, pair), score in split.items():
        keys = {"method": method, "subject": subject, "contrast": "-".join(pair), **thesis}
        results.add(score, table=split_table, positive=pair[0], **keys)
        if method == CT:
            results.add(in_folds[method, pair], table=folds_table, **keys)

# %%
if not in_files:
    overall = "mean" if len(classes) > 2 else "-".join(classes)
    for over in ("contrast", "subject") if len(classes) > 2 else ("subject",):
        results.add_means(over, table=[split_table, folds_table])
    for subject in [*people, "mean"]:
        keys = {"method": CT, "subject": subject, "contrast": overall, **thesis}
        results.add(results.get(table=split_table, **keys), table=others_table, **keys)

    case = ["subject", "contrast"]
    if dataset == "bci3_v":
        results.table("4.1", "Spectra in each session.", rows=["subject", "variant"])
    results.table(sizes_table, "The size of clusters and sub-clusters.", rows=case)
    caption = f"Both methods, with {n_samples} samples of each signal for SRS."
    results.table(split_table, caption, rows=["method", *case], metric=RATES)
    results.published(split_table, rows=["method", *case])
    results.table(folds_table, "CT-LS-SVM in ten folds.", rows=case)
    results.table(others_table, "CT-LS-SVM beside other papers.", rows=["method", "subject"])
    results.published(others_table, rows=["method"], columns=["subject"])

# %% [markdown]
# ### Held out
#
# A working system decides one trial, or one window of 4 s, without knowing its class. So each
# trial is one cluster, its channels go side by side in one row, and a whole run is held out.
#
# The thesis filters nothing, so slow signals such as eye movements reach the classifier. That
# matters in `physionet_mi`, where the cue stays on one side of the screen. We therefore run motor
# imagery a second time on 8 to 30 Hz, the band of the motor rhythms.


# %%
def held_out_trials(subject):
    if dataset == "bci3_v":
        return {"": load_person(subject).merged(round(4 * data.sfreq))}
    options = {"classes": classes, "window": (0, 3.5), **simulation}
    bands = {"": None, "8-30 Hz": (8, 30)}
    return {name: load_dataset(dataset, [subject], band=bands[name], **options) for name in bands}


def score_held_out(rows, trials):
    model, folds = TunedLSSVM(n_grid=2 * n_grid, refine=False), by_group(trials.runs)
    control = {"units": trials.blocks, "within": trials.runs, "n_shuffles": n_shuffles}
    return cross_validate(model, rows, trials.y, folds, groups=trials.blocks, seed=seed, **control)


STEPS = {CT: ClusterFeatures(n_subclusters), SRS: SamplingFeatures(random_state=seed)}
for subject in () if in_files else people:
    for (variant, trials), method in product(held_out_trials(subject).items(), STEPS):
        rows_by_trial = STEPS[method].transform(trials.X)  # each from its own trial alone
        for pair in combinations(classes, 2):
            kept = np.isin(trials.y, pair)
            keys = {"method": method, "subject": subject, "contrast": "-".join(pair)}
            score = score_held_out(rows_by_trial[kept], trials[kept])
            results.add(score, protocol="held_out", variant=variant, **keys)

# %%
if not in_files:
    for over in ("contrast", "subject") if len(classes) > 2 else ("subject",):
        results.add_means(over, protocol="held_out")
    for method, name in ((CT, "held_out"), (SRS, "held_out_srs")):
        caption = f"{method} in Table {split_table}, beside single trials of a held-out run."
        results.compare(name, caption, rows=case, table=split_table, method=method, variant="")
    if dataset != "bci3_v":
        caption = "Means over people, unfiltered and in the band of the motor rhythms."
        results.compare(
            "bands", caption, rows=["method", "variant"], table=split_table, subject="mean"
        )

# %% [markdown]
# ## Run time: Figures 4.3 to 4.5
#
# We time features, training and testing on more and more signals, on this machine.

# %% tags=["nbval-ignore-output"]
figure, axis = plt.subplots(figsize=(5.5, 3.2))
counts = [len(signals[0]) * step // 4 for step in range(1, 5)]
for method in (CT, SRS):
    seconds = []
    for count in counts:
        start = time.perf_counter()
        X, y = stack_classes([make_features(method, one[:count]) for one in signals], classes[:2])
        cross_validate(LSSVM(), X, y, single_split(after_share(y, 0.5)))
        seconds.append(time.perf_counter() - start)
    n_values = [sum(one[:count].size for one in signals) / 1e6 for count in counts]
    axis.plot(n_values, seconds, "o-", label=method)
axis.set(xlabel="samples of both classes (millions)", ylabel="run time (s)", ylim=(0, None))
axis.legend()
number = "4.4" if in_files else "4.3" if dataset == "bci3_v" else "4.5"
results.figure(figure, number, f"Run time, with {n_samples} samples of each signal for SRS.")

# %% [markdown]
# ## What we conclude

# %%
keys = {"contrast": "mean"} if in_files else {"subject": "mean", "contrast": overall}
# The printed mean is over all of the thesis's subjects, and compares with no other.
is_complete = in_files or results.scores(table=split_table, **keys)["published"].notna().any()
variant = "" if is_complete else f"{len(people)} subjects"
for method in (CT, SRS):
    score = results.get(table="4.7" if in_files else split_table, method=method, **keys)
    results.add(score, table="4.13", method=method, variant=variant, **keys, **thesis)
results.table("4.13", "Mean accuracy on this data set.", rows=["method", "variant"])
say(f"CT, thesis protocol: {results.get(table='4.13', method=CT)}.")
say(f"CT, held out: {results.get(protocol='held_out', method=CT, variant='', **keys)}.")

# %% [markdown]
# Read each score against its own shuffled score. Two joined signals differ in their slow drifts
# and artefacts at any moment, whatever their labels, and neighbouring channels share those. A
# protocol that trains on some channels and tests on others can score well on that alone.
#
# Where the thesis leaves room, we read it as follows; `docs/siuly_2012.md` gives the reasons.
#
# - The ten folds are consecutive within each class.
# - On imagery, SRS takes the $\gamma$ and $\sigma^2$ that section 4.5 gives for the subject.
# - On IVa a cue labels the samples since the cue before it; `cut="trial"` takes the cued period.
#
# ## Exercises
#
# **1.** Unlike SRS, CT keeps something of time. Put the rows of `example` played backwards into
# `backwards`, after trimming it to `n_clusters * n_subclusters * subcluster` samples (call that
# `trimmed`). How do they relate to the rows of `trimmed`?

# %% tags=["solution"]
trimmed = example[: n_clusters * n_subclusters * subcluster]
backwards = cluster_features(trimmed[::-1], n_clusters, n_subclusters)
say("The same statistics, with the sub-clusters in reverse order. Order within one is lost.")

# %% tags=["check"]
forwards = cluster_features(trimmed, n_clusters, n_subclusters)
assert np.allclose(
    backwards.reshape(-1, len(NINE_STATISTICS))[::-1], forwards.reshape(-1, len(NINE_STATISTICS))
)

# %% [markdown]
# **2.** Put the LS-SVM's kernel value between the first two of `rows` into `collapsed`, for
# $\sigma^2 = 4$ and features multiplied by 1000, as if we had changed their unit. Why does
# `LSSVM` standardise?

# %% tags=["solution"]
collapsed = np.exp(-np.sum((1000 * (rows[0] - rows[1])) ** 2) / 4)
say("Otherwise the unit decides whether any two rows are alike: here, none are.")

# %% tags=["check"]
assert 0 <= collapsed < 1e-3

# %%
results.save()
