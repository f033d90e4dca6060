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
# # Learning on the job, and trimming the epochs
#
# Kalantar (2018), *Advanced Signal Processing Solutions for Brain-Computer Interfaces: From Theory
# to Practice*, MASc thesis, Concordia University, chapter 4.
#
# People tire of long calibrations, and they do not start imagining the instant they see a cue. Can
# a decoder start early and improve in use, and can it learn when the imagery begins? The chapter
# adds each idea to plain CSP, and we measure what it gains over that and over two usual decoders.

# %%
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from sklearn.base import clone
from sklearn.svm import SVC

from thesis_lib import load_dataset
from thesis_lib.data import OnDemand, subjects_of
from thesis_lib.decoding import Discriminant, TrialCovariances, baselines, shrunk_covariances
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
    ProgressiveFilter,
    TrimmedCSP,
    conventional_csp,
    smooth_and_downsample,
    training_accuracies,
)
from thesis_lib.reporting import Results, plot_signals, say

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "bci3_iva", "simulated"] = "physionet_mi"
subjects: list[int] | list[str] | None = None  # None: 1 to 10 of physionet_mi, all of bci3_iva
size: Literal["small", "standard", "full"] = "standard"  # sets shuffles, repeats and the grid
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the shuffles, the repeated folds and the simulator

# %%
results = Results(dataset, thesis="kalantar_2018")
classes = ["right", "feet"] if dataset == "bci3_iva" else ["left", "right"]
add = partial(results.add, contrast="-".join(classes))
n_shuffles, n_repeats, held_out_step = {  # the step between starts is in seconds
    "small": (3, 2, 0.5),
    "standard": (19, 2, 0.5),
    "full": (999, 100, 0.1),
}[size]
if shuffles is not None:
    n_shuffles = shuffles
if dataset == "simulated" and subjects is None:
    subjects = {"small": [1], "standard": [1, 2], "full": None}[size]
subjects = subjects_of(dataset, subjects)

# %% [markdown]
# ## The data
#
# The thesis used `bci3_iva`, with 280 trials a person, and a private recording of 60 trials. The
# stand-in `physionet_mi` has 45, so we scale every training size to the session. Its cue stays on
# one side of the screen, so a decoder may also profit from where the person looks.
#
# We filter to 7-30 Hz and keep the 3.5 s from the cue on. As in notebook 12, a weighted average
# over 10 ms smooths each trial, and the rate goes down to no less than 100 Hz.


# %%
def load(subject):
    simulation = {"seed": seed} if dataset == "simulated" else {}
    cutting = {"classes": classes, "band": (7, 30), "window": (0, 3.5)}
    trials = load_dataset(dataset, [subject], **cutting, **simulation)
    X, sfreq = smooth_and_downsample(trials.X, trials.sfreq)
    return replace(trials, X=X, sfreq=sfreq)


people = OnDemand(load, subjects)
first = people[subjects[0]]
first

# %%
signals = {name: first.X[0, first.ch_names.index(name)] for name in ("C3", "C4")}
figure = plot_signals(signals, first.times, "time after the cue (s)", "amplitude (µV)")
results.figure(figure, "trial", f"The first trial of subject {subjects[0]}: {first.y[0]}.")

# %% [markdown]
# ## Conventional CSP: Figure 4.4
#
# CSP finds the filters $w$ whose variance differs most between the classes' mean covariances, the
# two ends of $\bar C_1 w = \lambda (\bar C_1 + \bar C_2) w$. A feature is the logarithm of one
# filter's share of the variance. The thesis plots them for models trained on 90 and 110 of 280
# trials, and we add the trials that come later.

# %%
covariances = {subject: TrialCovariances().transform(people[subject].X) for subject in subjects}
figure, axes = plt.subplots(1, 2, figsize=(9, 3.4), sharex=True, sharey=True)
for axis, share in zip(axes, (90 / 280, 110 / 280), strict=True):
    C, n = covariances[subjects[0]], round(share * len(first))
    features = conventional_csp(4)[0].fit(C[:n], first.y[:n]).transform(C)
    points = pd.DataFrame(features[:, [0, -1]], columns=["first filter", "last filter"]).assign(
        imagery=first.y, trial=np.where(np.arange(len(C)) < n, "training", "later")
    )
    style = {"hue": "imagery", "hue_order": classes, "style": "trial", "legend": axis is axes[1]}
    sns.scatterplot(points, x="first filter", y="last filter", ax=axis, **style)
    axis.set_title(f"trained on {n} trials")
sns.move_legend(axes[1], "center left", bbox_to_anchor=(1, 0.5), frameon=False)
results.figure(figure, "4.4", f"Log shares of the variance in subject {subjects[0]}.")

# %% [markdown]
# With many channels and few trials, CSP can separate the training trials whatever their labels.
# Only the later trials say what it has learnt.
#
# ## More trials, better models? Table 4.1 and Figure 4.5
#
# The thesis trains five models on the first 10, 20, ... 50 of 60 trials. We train on the first
# sixth, or ten trials if that is more, and go on in five equal steps. Each model is tested on all
# the trials after its own, so the last has few.

# %%
decoders = {
    f"{n_filters} filters + {name}": conventional_csp(n_filters, Discriminant(name == "QDA"))
    for n_filters, name in product((2, 4), ("LDA", "QDA"))
}


def training_sizes(n_trials):
    return np.linspace(max(10, n_trials // 6), n_trials, 6)[:5].round().astype(int).tolist()


for subject, method in product(subjects, decoders):
    trials = people[subject]
    for number, n in enumerate(training_sizes(len(trials)), start=1):
        folds = single_split(np.arange(len(trials)) >= n)
        score = cross_validate(decoders[method], covariances[subject], trials.y, folds)
        keys = {"method": method, "subject": subject, "variant": f"model {number}"}
        add(score, table="4.1", protocol="thesis", **keys)
results.add_means(table="4.1")

# %%
say(f"Subject {subjects[0]}'s models are trained on {training_sizes(len(first))} trials.")
layout = {"rows": ["method"], "columns": ["variant"]}
results.table("4.1", "Accuracy (%) on later trials, mean over people.", subject="mean", **layout)
results.published("4.1", **layout)

figure, axis = plt.subplots(figsize=(8, 3.2))
rows = results.scores(table="4.1", subject=subjects)
style = {"dodge": 0.3, "seed": seed, "linewidth": 1.2, "markersize": 4}
sns.pointplot(rows, x="variant", y="value", hue="method", ax=axis, **style)
axis.axhline(50, color="grey", linestyle="--")
axis.set(xlabel="", ylabel="accuracy on later trials (%)")
sns.move_legend(axis, "center left", bbox_to_anchor=(1, 0.5), frameon=False)
results.figure(figure, "4.5", "The five models, with 95% bootstrap intervals over people.")

# %% [markdown]
# ## The active and the progressive filter
#
# The *active* filter, trained on the first $M$ trials, decides each trial as it arrives. Only then
# is the trial's label revealed. After every $L$ trials a *progressive* filter is trained on all so
# far. It runs in the background for the next $L$ trials, and takes over if it gets more of them
# right. The thesis has $M = 90$ and $L = 20$ of 280, with four filters and QDA.


# %%
def schedule(n_trials):
    return max(10, round(90 / 280 * n_trials)), max(5, round(20 / 280 * n_trials))


C, y, (M, L) = covariances[subjects[0]], first.y, schedule(len(first))
progressive = ProgressiveFilter(decoders["4 filters + QDA"], batch_size=L).fit(C[:M], y[:M])
right = {"never updated": progressive.predict(C[M:]) == y[M:]}
right["progressive"] = progressive.follow(C[M:], y[M:]) == y[M:]
say(f"M = {M} and L = {L}. Hand-overs came after trials: {progressive.hand_overs_ or 'none'}.")

# %%
figure, axis = plt.subplots(figsize=(8, 2.8))
for (name, is_right), line in zip(right.items(), ("-", "--"), strict=True):
    lead = np.cumsum(np.where(is_right, 1, -1))
    axis.step(np.arange(M, len(y)) + 1, lead, line, where="post", label=name, linewidth=2)
for n_seen in progressive.hand_overs_:
    axis.axvline(n_seen + 0.5, color="grey", linestyle=":")
axis.axhline(0, color="grey")
axis.set(xlabel="trial", ylabel="right minus wrong so far")
axis.legend()
caption = f"Subject {subjects[0]}'s session. Guessing stays near zero; dots mark any hand-overs."
results.figure(figure, "session", caption)

# %% [markdown]
# In the run that the thesis reports, every new model takes over, so that is our thesis protocol.
# It is the record of the background model, and the held-out protocol is that of the active one.
# Both are scored on all trials after the first $M$, each before its label is known.


# %%
def scores_in_use(model, C, y):
    M, L = schedule(len(y))
    used = ProgressiveFilter(model, L).fit(C[:M], y[:M]).partial_fit(C[M:], y[M:])
    records = {"thesis": used.progressive_right_, "held_out": used.active_right_}
    return {
        protocol: score_of(Predictions(np.ones(len(right)), np.array(right), n_units=len(right)))
        for protocol, right in records.items()
    }


def control_for(trials, is_test):
    return {"within": 2 * trials.runs + is_test, "n_shuffles": n_shuffles, "seed": seed}


for subject, trials in people.items():
    is_later = np.arange(len(trials)) >= schedule(len(trials))[0]
    run = partial(scores_in_use, progressive.estimator, covariances[subject])
    for protocol, score in run_protocol(run, trials.y, **control_for(trials, is_later)).items():
        add(score, protocol=protocol, method="progressive CSP", subject=subject, variant="in use")

# %% [markdown]
# On the same trials we score the first model left alone, and two of today's usual decoders on
# shrunk covariances. The progressive filter takes any estimator, so one of those gets it too.
# Below `size="full"` the tangent space lies at the log-Euclidean mean, which is quicker to find.

# %%
sound = {
    "shrinkage CSP + LDA": baselines()["CSP + LDA"],
    "tangent space + LR": baselines()["tangent space + LR"],
}
if size != "full":
    sound["tangent space + LR"][0].set_params(metric={"mean": "logeuclid", "map": "riemann"})
shrunk = {subject: shrunk_covariances(trials.X) for subject, trials in people.items()}
for subject, trials in people.items():
    keys = {"protocol": "held_out", "subject": subject, "variant": "in use"}
    folds = single_split(np.arange(len(trials)) >= schedule(len(trials))[0])
    for method, model in {"conventional CSP": progressive.estimator, **sound}.items():
        C = shrunk[subject] if method in sound else covariances[subject]
        add(cross_validate(model, C, trials.y, folds), method=method, **keys)
    found = scores_in_use(sound["shrinkage CSP + LDA"], shrunk[subject], trials.y)
    add(found["held_out"], method="progressive shrinkage CSP + LDA", **keys)
results.add_means(variant="in use")
caption = "Means over people. Only the progressive methods learn after the first M trials."
results.compare("progressive", caption, rows=["method"], subject="mean", variant="in use")

# %% [markdown]
# ## Trimming
#
# Algorithm 3 tries starts from 0 to 1 s after the cue in steps of 0.1 s. It keeps the one with the
# best *training* accuracy on half of the training trials. That can be high at every start,
# whatever the labels, so we also try folds of the training trials.

# %%
algorithm_3 = TrimmedCSP(first.sfreq, criterion="training")
figure, axis = plt.subplots(figsize=(7, 2.8))
for criterion in ("training", "validation"):
    fitted = clone(algorithm_3).set_params(criterion=criterion).fit(first.X, first.y)
    label = f"{criterion}: chooses {fitted.start_:.1f} s"
    axis.plot(fitted.starts_, fitted.accuracies_, "o-", label=label)
axis.axhline(50, color="grey", linestyle="--", label="chance")
axis.set(xlabel="start after the cue (s)", ylabel="accuracy (%)")
axis.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
results.figure(figure, "starts", f"Both criteria in subject {subjects[0]}.")

# %% [markdown]
# ### The thesis protocol: Table 4.2 and Figure 4.6
#
# The first 168 or 196 of 280 trials train, which is 60% or 70%, with two CSP filters. The thesis's
# table names LDA and an SVM, and its text LDA and QDA, so we run all three. Its training accuracy
# comes from repeated folds of features whose filters have seen all the training labels.

# %%
classifiers = {"LDA": Discriminant(), "QDA": Discriminant(True), "SVM": SVC(kernel="linear")}
for subject, n in product(subjects, (168, 196)):
    trials = people[subject]
    y, is_test = trials.y, after_share(trials.y, n / 280)
    start = algorithm_3.set_params(sfreq=trials.sfreq).fit(trials.X[~is_test], y[~is_test]).start_
    keys = {"protocol": "thesis", "subject": subject}
    add(start, method="Trim + CSP", variant=f"{n}/280", metric="start", **keys)
    trimmed = TrialCovariances().transform(trials.X[..., round(start * trials.sfreq) :])
    inputs = {"Trim + CSP": trimmed, "conventional CSP": covariances[subject]}
    for (method, C), name in product(inputs.items(), classifiers):
        model = conventional_csp(2, classifiers[name])
        keys |= {"table": "4.2", "method": method, "variant": f"{name} {n}/280"}
        add(cross_validate(model, C, y, single_split(is_test)), **keys)
        found = training_accuracies(model, C[~is_test], y[~is_test], n_repeats, seed)
        summary = {"mean": found.mean(), "sd": found.std(ddof=1), "best": found.max()}
        for statistic, value in summary.items():
            add(value, metric=f"training_{statistic}", **keys)

# %% [markdown]
# For the headline setting, LDA with 70% for training, we add the shuffle control. The start is
# chosen again in each shuffle.

# %%
for subject, trials in people.items():
    is_test, model = after_share(trials.y, 196 / 280), algorithm_3.set_params(sfreq=trials.sfreq)
    score = cross_validate(
        model, trials.X, trials.y, single_split(is_test), **control_for(trials, is_test)
    )
    keys = {"method": "Trim + CSP", "subject": subject, "variant": "LDA 196/280"}
    add(score, table="4.2", protocol="thesis", **keys)

results.add_means(table="4.2")
shown = {"metric": ["accuracy", "training_mean"], "subject": [*subjects, "mean"]}
caption = "Test and training accuracy (%), with and without trimming."
results.table("4.2", caption, rows=["metric", "variant", "method"], columns=["subject"], **shown)
results.published("4.2", rows=["variant", "method", "subject"])
starts = results.scores(metric="start")["value"]
say(f"Algorithm 3 trims something in {np.sum(starts > 0)} of these {len(starts)} training sets.")

# %%
figure, axes = plt.subplots(1, 2, figsize=(9, 3), sharey=True)
for axis, method in zip(axes, inputs, strict=True):
    rows = results.scores(table="4.2", method=method, variant="LDA 196/280", subject=subjects)
    rows["trials"] = rows["metric"].map({"training_mean": "training", "accuracy": "test"})
    style = {"hue": "trials", "hue_order": ["training", "test"], "legend": axis is axes[1]}
    sns.barplot(rows.dropna(subset="trials"), x="subject", y="value", ax=axis, **style)
    test = rows.query("trials == 'test'")
    below, above = test["value"] - test["ci_low"], test["ci_high"] - test["value"]
    centres = np.arange(len(test)) + 0.2
    axis.errorbar(centres, test["value"], np.abs([below, above]), fmt="none", color="#555555")
    axis.axhline(50, color="grey", linestyle="--")
    axis.set(title=method, ylabel="accuracy (%)")
sns.move_legend(axes[1], "center left", bbox_to_anchor=(1, 0.5), frameon=False)
results.figure(figure, "4.6", "LDA with 70% for training, and 95% intervals of the test accuracy.")

# %% [markdown]
# ### Held out
#
# Each run is tested in turn, or on `bci3_iva` the competition's test trials. The start is chosen
# by folds of the training trials, and beside it stands the common habit of starting at 0.5 s.

# %%
say(f"At this size the starts tried are {held_out_step} s apart.")
for subject, trials in people.items():
    folds = single_split(trials.is_test) if trials.is_test.any() else by_group(trials.runs)
    late = TrialCovariances().transform(trials.X[..., trials.times >= 0.5])
    contenders = {
        "Trim + CSP": (TrimmedCSP(trials.sfreq, step=held_out_step), trials.X),
        "conventional CSP": (conventional_csp(2), covariances[subject]),
        "conventional CSP from 0.5 s": (conventional_csp(2), late),
        **{name: (model, shrunk[subject]) for name, model in sound.items()},
    }
    for method, (model, X) in contenders.items():
        control = control_for(trials, trials.is_test) if method == "Trim + CSP" else {}
        score = cross_validate(model, X, trials.y, folds, **control)
        add(score, protocol="held_out", method=method, subject=subject)
results.add_means(protocol="held_out", variant="")
caption = "Means over people. The thesis protocol is Table 4.2 at LDA 196/280."
results.compare("held_out", caption, rows=["method"], subject="mean", variant=["", "LDA 196/280"])

# %% [markdown]
# ## What we conclude

# %%
tests = []
for method, variant in (("progressive CSP", "in use"), ("Trim + CSP", "")):
    keys = {"protocol": "held_out", "variant": variant}
    say(f"{method}, held out: {results.get(method=method, subject='mean', **keys)}.")
    if len(subjects) > 1:
        rows = results.scores(subject=subjects, method=[method, "conventional CSP", *sound], **keys)
        tests.append(paired_tests(dict(list(rows.groupby("method")["value"])), against=method))
if tests:
    caption = "Each baseline minus the chapter's method, in points, with Holm's correction."
    results.frame(pd.concat(tests), "paired", caption)

# %% [markdown]
# Both ideas help only as far as the decoder under them has something to learn, and both make
# choices from few trials. A short batch is thin evidence for a hand-over, as a training accuracy
# is for a start.
#
# Where the thesis leaves room, we read it as follows; `docs/kalantar_2018.md` has the full list.
#
# - A new model is "better" when it wins on a batch that neither model was trained on.
# - Labels become known after each trial, as in a cued session.
# - Of equally good starts, Algorithm 3 takes the earliest.
#
# ## Exercises
#
# Both use simulated EEG, where we know the truth.

# %%
planted = {"band": (7, 30), "channels": ["FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4"]}
simulate = partial(load_dataset, "simulated", [1], n_trials=60, effect=0.8, duration=2, **planted)
slow = simulate([1], window=(0, 1.6), delay=0.7)
before, after = (simulate([run], window=(0.5, 2), drift=120) for run in (1, 2))

# %% [markdown]
# **1.** The person in `slow` is late to start imagining. Put the delay, in seconds, into `delay`.

# %% tags=["solution"]
delay = TrimmedCSP(slow.sfreq).fit(slow.X, slow.y).start_
say(f"The chosen start is {delay:.1f} s.")

# %% tags=["check"]
assert abs(delay - 0.7) < 0.25

# %% [markdown]
# **2.** Between `before` and `after` the sources have moved far. Train a progressive filter on the
# first 30 trials of `before`, let it follow `after`, and put its decisions into `decided`.

# %% tags=["solution"]
model = ProgressiveFilter(batch_size=10).fit(before.X[:30], before.y[:30])
frozen = model.score(after.X[-40:], after.y[-40:])
decided = model.follow(after.X, after.y)
say(f"Last 40 trials: {frozen:.0%} if left alone, {np.mean((decided == after.y)[-40:]):.0%} now.")

# %% tags=["check"]
assert np.mean((decided == after.y)[-40:]) > 0.8

# %%
results.save()
