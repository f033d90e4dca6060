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
# Before a decoder can tell an imagined left hand from a right one, it needs labelled trials, and
# people soon tire of giving them. Nor does anyone start to imagine the instant the cue appears. Can
# a decoder start early and improve in use? Can it learn when the imagery begins? After this lesson
# you can
#
# - retrain a decoder as trials arrive, with each decision made before its label is seen,
# - choose where to start each trial, and say why a training accuracy is a poor guide to that.

# %%
from functools import partial
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import uniform_filter1d

from thesis_lib import ProgressiveFilter, TrimmedCSP, load_dataset
from thesis_lib.data import channel_indices, subjects_of
from thesis_lib.decoding import TrialCovariances
from thesis_lib.evaluation import mean_effect, shuffled_labels
from thesis_lib.kalantar import conventional_csp, draw_people
from thesis_lib.reporting import COLOURS, Results, check_answer, plot_signals, say

# %% tags=["parameters", "any-group"]
# The data set may also be a folder of people, or "moabb:NAME".
dataset: Literal["physionet_mi", "bci3_iva", "simulated"] = "physionet_mi"
subjects: list[int] | list[str] | None = None  # None: 1 to 10 of physionet_mi, all of bci3_iva
size: Literal["small", "standard", "full"] = "standard"  # sets shuffles and repeats
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the shuffles, the repeated folds and the simulator

# %% [markdown]
# ## The data and the decoder
#
# We keep the rhythms from 7 to 30 Hz, at 21 electrodes over the motor areas. Each trial, which the
# thesis calls an **epoch**, is the 2 s from the cue on. A simulated person starts 0.6 s late.

# %%
results = Results(dataset, thesis="kalantar_2018")
source = "simulated" if dataset == "bci3_iva" else dataset
motor = [row + column for row in ("FC", "C", "CP") for column in "531z246"]
options = {"classes": ["left", "right"], "band": (7, 30), "window": (0, 2), "channels": motor}
if source == "simulated":
    group, cues = range(1, 13), (3 + 4 * np.arange(60), 15 * ["left", "right", "right", "left"])
    options |= {"runs": [1], "cues": cues, "effect": 0.5, "delay": 0.6, "duration": 2, "seed": seed}
else:
    group = subjects_of(source, subjects)[:10]
sessions = [load_dataset(source, [subject], **options) for subject in group]
one = sessions[0]
say(f"This lesson uses {source} data: {len(group)} people, the first with {len(one)} trials.")

# %%
signals = {name: one.X[0, motor.index(name)] for name in ("C3", "C4")}
figure = plot_signals(signals, one.times, "time after the cue (s)", "amplitude (µV)")
figure.suptitle(f"In this trial C3 and C4 correlate {np.corrcoef(*signals.values())[0, 1]:.2f}")
results.figure(figure, "trial", f"Two channels of one trial ({one.y[0]} hand).", source)

# %% [markdown]
# One trial shows little, so a decoder must combine the channels. It sums a trial up in its
# **covariance matrix**, which holds the mean product of every pair of channels. From the training
# trials' matrices, **common spatial patterns (CSP)** finds two weighted sums of the channels,
# called **filters**: one has the most power for the left hand relative to the right, and the other
# the reverse. **Linear discriminant analysis (LDA)** then draws a straight border between the
# classes in the filters' log powers. Here we use all that as one model, with `fit` and `predict`.

# %%
covariances_of = TrialCovariances().transform  # from trials to one matrix for each
decoder = conventional_csp(2)
C, y = covariances_of(one.X), one.y
decoder.fit(C[:6], y[:6])
seen, later = decoder.score(C[:6], y[:6]), decoder.score(C[6:], y[6:])
say(f"Trained on six trials, it gets {seen:.0%} of those right, and {later:.0%} of the later ones.")

# %% [markdown]
# ## Learning on the job
#
# In a cued session every trial's label is known once the trial is over. So we can start from six
# trials, and train again after each **batch** of new ones, on all the trials so far. The order is
# what keeps this honest: first decide, then see the label, then learn.
#
# **Exercise 1.** Complete `my_session`. It returns a decision for each trial after the first
# `n_first`. At the top of the loop, `now` trials are over, and the next `batch` are still to come.
# The library's `ProgressiveFilter` does the same, and the check compares the two.
#
# <details><summary>Hint</summary>
#
# `a[:now]` is everything before position `now`, and `a[now : now + 3]` is the next three.
# `decoder.fit` forgets what the decoder knew before, and returns the decoder.
#
# </details>


# %% tags=["solution"]
def my_session(decoder, C, y, n_first, batch):
    """The decisions of a decoder that is trained again after every batch."""
    decisions = []
    for now in range(n_first, len(y), batch):
        # gap: the decoder, fitted on every trial whose label is known by now
        model = decoder.fit(C[:now], y[:now])
        # gap: its decisions on the next batch
        decided = model.predict(C[now : now + batch])
        decisions.extend(decided)
    return np.array(decisions)


# %% tags=["check"]
def retrained(decoder, C, y, n_first=6, batch=5):
    model = ProgressiveFilter(decoder, batch, hand_over="always").fit(C[:n_first], y[:n_first])
    return model.follow(C[n_first:], y[n_first:])


wrong_labels = shuffled_labels(y, 1, within=np.arange(len(y)) < 6, seed=seed)[0]
cases = {
    "batches of five": (decoder, C, y, 6, 5),
    "batches of three, with shuffled labels": (decoder, C, wrong_labels, 14, 3),
}
check_answer(my_session, retrained, cases, advice="Use every past trial, and no future one.")

# %% [markdown]
# We compare three decoders on the same later trials. One is *left alone* after the first six, and
# one is *retrained* after every five. The third makes a tempting mistake: it takes the model from
# the end of the session and scores it *in hindsight*, on trials whose labels it has by then seen.
#
# **Predict, then run.** Put the three in order. What will each score with shuffled labels?


# %%
def three_scores(C, y):
    decisions = {
        "left alone": decoder.fit(C[:6], y[:6]).predict(C[6:]),
        "retrained": retrained(decoder, C, y),
        "in hindsight": decoder.fit(C, y).predict(C[6:]),
    }
    return [100 * np.mean(decided == y[6:]) for decided in decisions.values()]


true, null = [], []  # a row for each person, a column for each decoder
for trials in sessions:
    score_with = partial(three_scores, covariances_of(trials.X))
    true.append(score_with(trials.y))
    shuffled = shuffled_labels(trials.y, 2, within=np.arange(len(trials)) < 6, seed=seed)
    null.append(np.mean([score_with(labels) for labels in shuffled], axis=0))
true, null = np.array(true), np.array(null)

# %%
figure, axis = plt.subplots(figsize=(8, 3))
draw_people(axis, ["left alone", "retrained", "in hindsight"], true)
axis.plot(null.mean(axis=0), "x--", color=COLOURS["shuffled"], label="mean, shuffled labels")
axis.set(ylabel="accuracy on later trials (%)")
figure.legend(loc="outside right center", frameon=False)
title = "Hindsight scores {:.0f}%, and {:.0f}% with shuffled labels"
figure.suptitle(title.format(true[:, 2].mean(), null[:, 2].mean()))
results.figure(figure, "retraining", "Three decoders on the same trials.", source)

# %%
gain = mean_effect(true[:, 1] - true[:, 0])  # a point is one percent of accuracy
verdict = "So it helps here" if gain.ci_low > 0 else "That does not show that it helps here"
say(f"Retraining changes the accuracy by {gain.describe('points')}. {verdict}.")
_, honest, hindsight = null.mean(axis=0)
say(f"With shuffled labels it scores {honest:.0f}%, and hindsight scores {hindsight:.0f}%.")

# %% [markdown]
# ## When does the imagery begin?
#
# An imagined hand weakens the rhythms on the opposite side of the head. We follow that through the
# trial: at C3 and C4, the power when the opposite hand is imagined, relative to the power when the
# hand on the same side is. Where the curve is at zero, these two channels do not tell the hands
# apart.

# %%
figure, axis = plt.subplots(figsize=(8, 3.2))
curves = []
for trials in sessions:
    power = uniform_filter1d(trials.X[:, channel_indices(motor, ["C3", "C4"])] ** 2, 40)
    c3, c4 = 10 * np.log10(power[trials.y == "right"].mean(0) / power[trials.y == "left"].mean(0))
    curves.append((c3 - c4) / 2)
draw_people(axis, one.times, np.array(curves))
axis.axhline(0, color="grey", linestyle="--")
axis.set(xlabel="time after the cue (s)", ylabel="power, opposite hand\nless same-side hand (dB)")
figure.legend(loc="outside lower center", ncols=2, frameon=False)
mean = np.mean(curves, axis=0)
figure.suptitle(f"The mean dips to {mean.min():.1f} dB at {one.times[mean.argmin()]:.1f} s")
results.figure(figure, "onset", "Each person in grey, and their mean. −3 dB is half.", source)

# %% [markdown]
# A simulated person's curve falls when the imagery starts. A real person's is noisier, and its
# start may be impossible to see. Samples from before the imagery should add only noise, so the
# thesis **trims** them off. Its Algorithm 3 tries each start from 0 to 1 s, and keeps the one with
# the best **training accuracy**. We read that as the accuracy on the very trials that the decoder
# was fitted on. No test trial takes part in the choice.
#
# **Exercise 2.** Complete `my_start`. Of equally good starts, return the earliest.
#
# <details><summary>Hint</summary>
#
# Time is the last axis of `X`, and `covariances_of` turns trials into matrices. `score` returns a
# share from 0 to 1. `np.argmax` gives the position of the first of the largest values.
#
# </details>


# %% tags=["solution"]
def my_start(X, y, starts):
    """The best of `starts`, which count samples, and each start's training accuracy in percent."""
    accuracies = []
    for start in starts:
        # gap: the covariance matrices of the trials without their first `start` samples
        C = covariances_of(X[:, :, start:])
        # gap: the accuracy of `decoder`, in percent, on the trials that it is fitted on
        accuracy = 100 * decoder.fit(C, y).score(C, y)
        accuracies.append(accuracy)
    # gap: the best start
    best = starts[np.argmax(accuracies)]
    return best, accuracies


# %% tags=["check"]
def library_start(X, y, starts):
    search = TrimmedCSP(1, latest=starts[-1], step=starts[1], criterion="training")
    search.fit(np.concatenate([X, X]), np.tile(y, 2))  # it searches on the first half
    return search.start_, search.accuracies_


cases = {
    "five channels": (one.X[:, 8:13], y, range(0, 161, 16)),
    "eight trials": (one.X[:8], np.tile(["left", "right"], 4), range(0, 161, 40)),
}
check_answer(my_start, library_start, cases)

# %% [markdown]
# The thesis runs this search on half of the training trials. The alternative is **validation**:
# divide the training trials into folds, and score each start on trials that the fit has not seen.
#
# **Predict, then run.** With shuffled labels no start is better than another. What will the
# training accuracy be then?

# %%
figure, axes = plt.subplots(1, 2, figsize=(9, 2.8), sharey=True)
levels, colour = {}, COLOURS["shuffled"]
for axis, criterion in zip(axes, ("training", "validation"), strict=True):
    search = TrimmedCSP(one.sfreq, criterion=criterion)
    shuffled = shuffled_labels(y, 4, within=one.runs, seed=seed)
    by_luck = np.array([search.fit(one.X, row).accuracies_ for row in shuffled])
    levels[criterion] = by_luck.mean(axis=0)
    search.fit(one.X, y)
    axis.plot(search.starts_, search.accuracies_, "o-", color="black", label="true labels")
    axis.plot(search.starts_, levels[criterion], "x--", color=colour, label="shuffled labels")
    axis.fill_between(search.starts_, by_luck.min(0), by_luck.max(0), color=colour, alpha=0.15)
    axis.set(title=f"{criterion} chooses {search.start_:.1f} s", xlabel="start after the cue (s)")
axes[0].set_ylabel("accuracy (%)")
figure.legend(handles=axis.lines, loc="outside right center", frameon=False)
title = "Shuffled labels score {:.0f}% on the training trials, and {:.0f}% in validation"
figure.suptitle(title.format(*map(np.mean, levels.values())))
results.figure(figure, "starts", "The first person. The shade spans four shuffles.", source)
for criterion, level in levels.items():
    say(f"With shuffled labels the {criterion} accuracy is {level.mean():.0f}%.")

# %% [markdown]
# ## What to take away
#
# A decoder with many channels and few trials can fit almost any labels. So a score on trials that
# it has learnt from says little, whether that is a session scored in hindsight or a start chosen by
# its training accuracy. Decide first and learn afterwards, and make each choice on trials that the
# fit has not seen. Then retraining and trimming can be judged by what they add on new trials.

# %% [markdown] tags=["second-part"]
# ## The thesis's experiments
#
# The thesis used `bci3_iva`, with 280 trials a person, and a private recording of 60 trials. The
# stand-in `physionet_mi` has 45, so we scale every training size to the session. Its cue stays on
# one side of the screen, so a decoder may also profit from where the person looks.
#
# From here on we use the whole cap, and the 3.5 s from the cue on. As in notebook 12, a weighted
# average over 10 ms smooths each trial, and the rate goes down to no less than 100 Hz. QDA is
# quadratic discriminant analysis, whose border between the classes may curve.

# %%
from dataclasses import replace
from itertools import product

import pandas as pd
import seaborn as sns
from sklearn.svm import SVC

from thesis_lib.data import IMAGERY_CLASSES, OnDemand, Participant, for_each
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
from thesis_lib.kalantar import claim_tests, smooth_and_downsample, training_accuracies

# %%
classes = list(IMAGERY_CLASSES[dataset])
add = partial(results.add, contrast="-".join(classes))
n_shuffles, n_repeats = {"small": (2, 2), "standard": (19, 2), "full": (999, 100)}[size]
if shuffles is not None:
    n_shuffles = shuffles
simulation = {"seed": seed}
if dataset == "simulated":
    simulation["channels"] = load_dataset(dataset, [1], [1], n_trials=1).ch_names[1::2]
    say("The simulated cap has every second electrode, as in the tests of the claims.")
simulated_people = {"small": [1], "standard": [1, 2], "full": None}[size]
everyone = subjects_of(dataset, subjects or (simulated_people if dataset == "simulated" else None))


# %%
def load(subject):
    cutting = {"classes": classes, "band": (7, 30), "window": (0, 3.5)}
    trials = load_dataset(dataset, [subject], **cutting, **simulation)
    X, sfreq = smooth_and_downsample(trials.X, trials.sfreq)
    return replace(trials, X=X, sfreq=sfreq)


people, covariances_of = OnDemand(load, everyone), TrialCovariances().transform
covariances, shrunk, labels, runs = {}, {}, {}, {}
for subject, trials in people.items():
    covariances[subject], shrunk[subject] = covariances_of(trials.X), shrunk_covariances(trials.X)
    labels[subject], runs[subject] = trials.y, trials.runs
first = people[everyone[0]]
first

# %% [markdown]
# Two of today's usual decoders stand beside the thesis's. Both take *shrunk* covariances, which are
# pulled towards a multiple of the identity. Tangent space + LR gives each matrix's logarithm to a
# logistic regression. It is our *positive control*: where it does well and the thesis's decoder
# does not, the data are not the limit. Below `size="full"` its tangent space lies at the
# log-Euclidean mean, which is quicker to find.

# %%
CONTROL = "tangent space + LR"
sound = {"shrinkage CSP + LDA": baselines()["CSP + LDA"], CONTROL: baselines()[CONTROL]}
if size != "full":
    sound[CONTROL][0].set_params(metric={"mean": "logeuclid", "map": "riemann"})


def control_for(subject, is_test):
    return {"within": 2 * runs[subject] + is_test, "n_shuffles": n_shuffles, "seed": seed}


def few_shuffles(subject, is_test):
    """Enough to draw a chance level that is a mean over people, and too few for a p-value."""
    return shuffled_labels(labels[subject], 3, within=2 * runs[subject] + is_test, seed=seed)


def each_person(**keys):
    return np.array([score.value for score in results.each(**keys).values()])


def as_participants():
    return [Participant(dataset, subject, size=size, seed=seed) for subject in everyone]


# %% [markdown]
# ## Conventional CSP: Figure 4.4
#
# CSP finds the filters $w$ whose variance differs most between the classes' mean covariances, the
# two ends of $\bar C_1 w = \lambda (\bar C_1 + \bar C_2) w$. A feature is the logarithm of one
# filter's share of the variance. The thesis plots them for models trained on 90 and 110 of 280
# trials, and we add the trials that come later.

# %%
figure, axes = plt.subplots(1, 2, figsize=(9, 3.4), sharex=True, sharey=True)
for axis, share in zip(axes, (90 / 280, 110 / 280), strict=True):
    C, n = covariances[everyone[0]], round(share * len(first))
    features = conventional_csp(4)[0].fit(C[:n], first.y[:n]).transform(C)
    points = pd.DataFrame(features[:, [0, -1]], columns=["first filter", "last filter"]).assign(
        imagery=first.y, trial=np.where(np.arange(len(C)) < n, "training", "later")
    )
    style = {"hue": "imagery", "hue_order": classes, "style": "trial", "legend": axis is axes[1]}
    sns.scatterplot(points, x="first filter", y="last filter", ax=axis, **style)
    axis.set(title=f"trained on {n} trials", xlabel="first filter's log share of the variance")
axes[0].set_ylabel("last filter's log share of the variance")
sns.move_legend(axes[1], "center left", bbox_to_anchor=(1, 0.5), frameon=False)
results.figure(figure, "4.4", f"Log shares of the variance in subject {everyone[0]}.")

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


null = []
for subject, y in labels.items():
    C = covariances[subject]
    for number, n in enumerate(training_sizes(len(y)), start=1):
        is_test = np.arange(len(y)) >= n
        folds, keys = single_split(is_test), {"subject": subject, "variant": f"model {number}"}
        for method, model in decoders.items():
            score = cross_validate(model, C, y, folds)
            add(score, table="4.1", protocol="thesis", method=method, **keys)
        score = cross_validate(sound[CONTROL], shrunk[subject], y, folds)
        add(score, table="4.1", protocol="thesis", method=CONTROL, **keys)
        wrong = few_shuffles(subject, is_test)
        null += [cross_validate(decoders["2 filters + LDA"], C, row, folds).value for row in wrong]
results.add_means(table="4.1")

# %%
say(f"Subject {everyone[0]}'s models are trained on {training_sizes(len(first))} trials.")
layout = {"rows": ["method"], "columns": ["variant"]}
caption = "Accuracy (%) on later trials, mean over people. We add the positive control."
results.table("4.1", caption, subject="mean", **layout)
results.published("4.1", **layout)

figure, axis = plt.subplots(figsize=(8, 3.2))
rows = results.scores(table="4.1", subject=everyone)
style = {"dodge": 0.3, "seed": seed, "linewidth": 1.2, "markersize": 4}
bars = ("ci", 95) if len(everyone) >= 4 else None
style |= {"hue_order": [*decoders, CONTROL], "palette": ["C2", "C2", "C7", "C7", "C3"]}
style |= {"markers": list("ososD"), "linestyles": ["-", ":", "-", ":", "-"]}
sns.pointplot(rows, x="variant", y="value", hue="method", errorbar=bars, ax=axis, **style)
axis.axhline(np.mean(null), color=COLOURS["shuffled"], ls="--", label="2 filters + LDA, shuffled")
sizes = np.array([training_sizes(len(y)) for y in labels.values()])
spans = [" to ".join(map(str, sorted({column.min(), column.max()}))) for column in sizes.T]
axis.set_xticks(range(5), [f"{span}\n(model {n})" for n, span in enumerate(spans, start=1)])
axis.set(xlabel="trials used for training", ylabel="accuracy on later trials (%)")
axis.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
results.figure(figure, "4.5", "The five models. Any bars are 95% bootstrap intervals over people.")

# %% [markdown]
# ## Two rounds of retraining: scenario 2
#
# Section 4.1.2 trains four filters and QDA on the first $M = 90$ of 280 trials, and twice more
# after $L = 20$ further trials each. The three models are tested on the next 20, 30 and 40 trials,
# and their training accuracy comes from ten folds of features whose filters have seen all the
# training labels. The thesis reports one person, aa, in its text. We name the table after the
# section. On a shorter session we keep the shares, but with $M$ at least 10 and $L$ at least 5.


# %%
def schedule(n_trials):
    return max(10, round(90 / 280 * n_trials)), max(5, round(20 / 280 * n_trials))


def training_and_test(model, C, y, train, test, n_folds=5):
    found = training_accuracies(model, C[train], y[train], n_repeats, seed, n_folds)
    summary = {"mean": found.mean(), "sd": found.std(ddof=1), "best": found.max()}
    training = {f"training_{name}": value for name, value in summary.items()}
    return {"accuracy": cross_validate(model, C, y, [(train, test)]), **training}


# %%
QDA = "4 filters + QDA"
for (subject, y), step in product(labels.items(), range(3)):
    (M, L), order = schedule(len(y)), np.arange(len(y))
    train, later = np.split(order, [M + step * L])
    test = later[: round(L * (1 + step / 2))]
    found = training_and_test(decoders[QDA], covariances[subject], y, train, test, n_folds=10)
    keys = {"protocol": "thesis", "method": QDA, "subject": subject, "variant": f"model {step + 1}"}
    for metric in ("accuracy", "training_mean"):
        add(found[metric], table="4.1.2", metric=metric, **keys)
results.add_means(table="4.1.2")
layout = {"rows": ["subject", "metric"], "columns": ["variant"]}
results.table("4.1.2", "Scenario 2: each model's test and training accuracy (%).", **layout)
results.published("4.1.2", **layout)

# %% [markdown]
# Each of those models meets other test trials, so a rise may also mean that the later trials are
# easier. For the claim we test the first and the third model on the same trials: all that come
# after the third model's training trials. Nor does the claim scale the sizes. On a short session it
# takes those of the thesis's own short one, 10 and 30 trials, with the decoders of Table 4.1.

# %% [markdown]
# ## The active and the progressive filter
#
# The thesis calls a whole decoder a filter. The *active* filter, trained on the first $M$ trials,
# decides each trial as it arrives. Only then is the trial's label revealed. After every $L$ trials
# a *progressive* filter is trained on all so far. It runs in the background for the next $L$
# trials, and takes over if it gets more of them right.

# %%
C, y, (M, L) = covariances[everyone[0]], first.y, schedule(len(first))
progressive = ProgressiveFilter(decoders[QDA], batch_size=L).fit(C[:M], y[:M])
right = {"never updated": progressive.predict(C[M:]) == y[M:]}
right["progressive"] = progressive.follow(C[M:], y[M:]) == y[M:]
say(f"M = {M} and L = {L}. Hand-overs came after trials: {progressive.hand_overs_ or 'none'}.")

# %%
figure, axis = plt.subplots(figsize=(8, 2.8))
for (name, is_right), line, colour in zip(right.items(), ("-", "--"), ("C3", "C2"), strict=True):
    lead = np.cumsum(np.where(is_right, 1, -1))
    axis.step(np.arange(M, len(y)) + 1, lead, line, where="post", label=name, lw=2, color=colour)
for number, n_seen in enumerate(progressive.hand_overs_):
    axis.axvline(n_seen + 0.5, color="grey", ls=":", label=None if number else "a hand-over")
axis.axhline(0, color="grey", linestyle="--", linewidth=1, label="guessing, on average")
axis.set(xlabel="trial", ylabel="correct less wrong\ndecisions so far")
figure.legend(loc="outside right center", frameon=False)
figure.suptitle(
    f"The progressive filter gets {right['progressive'].sum()} of {len(y) - M} trials correct; "
    f"never updated, it gets {right['never updated'].sum()}"
)
caption = f"Subject {everyone[0]}'s session. At a hand-over a newer model takes over."
results.figure(figure, "session", caption)

# %% [markdown]
# In the run that the thesis reports, every new model takes over, so that is our thesis protocol.
# It is the record of the background model, and the held-out protocol is that of the active one.
# Both are scored on all trials after the first $M$, each before its label is known. But the active
# filter is the first model for at least $2L$ of them, so the claim counts only the later ones.


# %%
def scores_in_use(model, C, y):
    M, L = schedule(len(y))
    used = ProgressiveFilter(model, L).fit(C[:M], y[:M]).partial_fit(C[M:], y[M:])
    records = {"thesis": used.progressive_right_, "held_out": used.active_right_}
    return {
        protocol: score_of(Predictions(np.ones(len(right)), np.array(right), n_units=len(right)))
        for protocol, right in records.items()
    }


for subject, y in labels.items():
    is_later = np.arange(len(y)) >= schedule(len(y))[0]
    run = partial(scores_in_use, decoders[QDA], covariances[subject])
    for protocol, score in run_protocol(run, y, **control_for(subject, is_later)).items():
        add(score, protocol=protocol, method="progressive CSP", subject=subject, variant="in use")

# %% [markdown]
# On the same trials we score the first model left alone, and the two usual decoders. The
# progressive filter takes any estimator, so one of those gets it too.

# %%
for subject, y in labels.items():
    keys = {"protocol": "held_out", "subject": subject, "variant": "in use"}
    folds = single_split(np.arange(len(y)) >= schedule(len(y))[0])
    for method, model in {"conventional CSP": decoders[QDA], **sound}.items():
        C = shrunk[subject] if method in sound else covariances[subject]
        add(cross_validate(model, C, y, folds), method=method, **keys)
    found = scores_in_use(sound["shrinkage CSP + LDA"], shrunk[subject], y)
    add(found["held_out"], method="progressive shrinkage CSP + LDA", **keys)
results.add_means(variant="in use")
caption = "Means over people. Only the progressive methods learn after the first M trials."
results.compare("progressive", caption, rows=["method"], subject="mean", variant="in use")

# %% [markdown]
# ## Trimming
#
# Algorithm 3 keeps the start with the best training accuracy on half of the training trials.
# Several starts can share the best, and the thesis does not say which is then taken. We take the
# earliest, and as a second reading the *clearest*: the one whose decision values follow the classes
# best.
#
# ### The thesis protocol: Table 4.2 and Figure 4.6
#
# The first 168 or 196 of 280 trials train, which is 60% or 70%, with two CSP filters. The thesis's
# table names LDA and a support vector machine (SVM), and its text LDA and QDA, so we run all three.
# The table's training accuracy comes from repeated folds of features whose filters have seen all
# the training labels.

# %%
algorithm_3 = TrimmedCSP(first.sfreq, criterion="training")
TRIMMERS = {
    "Trim + CSP": algorithm_3,
    "Trim + CSP, clearest tie": TrimmedCSP(first.sfreq, criterion="training", ties="clearest"),
}
classifiers = {"LDA": Discriminant(), "QDA": Discriminant(True), "SVM": SVC(kernel="linear")}


def trimmed(trials, start):
    return covariances_of(trials.X[..., round(start * trials.sfreq) :])


# %%
criteria = []  # in each training set, the training accuracy of each start
for subject, n in product(everyone, (168, 196)):
    trials, inputs = people[subject], {}
    (train, test), keys = single_split(after_share(trials.y, n / 280))[0], {"subject": subject}
    for method, trimmer in TRIMMERS.items():
        start = trimmer.fit(trials.X[train], trials.y[train]).start_
        add(start, protocol="thesis", method=method, variant=f"{n}/280", metric="start", **keys)
        inputs[method] = trimmed(trials, start)
    criteria.append(algorithm_3.accuracies_)
    inputs["conventional CSP"] = covariances[subject]
    for (method, C), name in product(inputs.items(), classifiers):
        keys |= {"table": "4.2", "method": method, "variant": f"{name} {n}/280"}
        found = training_and_test(conventional_csp(2, classifiers[name]), C, trials.y, train, test)
        for metric, value in found.items():
            add(value, protocol="thesis", metric=metric, **keys)

# %% [markdown]
# For the headline setting, LDA with 70% for training, we add the shuffle control. The start is
# chosen again in each shuffle. A few shuffles also give the chance level of the training accuracy.

# %%
null = []
for subject, trials in people.items():
    is_test = after_share(trials.y, 196 / 280)
    folds, control = single_split(is_test), control_for(subject, is_test)
    score = cross_validate(algorithm_3, trials.X, trials.y, folds, **control)
    keys = {"method": "Trim + CSP", "subject": subject, "variant": "LDA 196/280"}
    add(score, table="4.2", protocol="thesis", **keys)
    for y in few_shuffles(subject, is_test):
        found = training_and_test(conventional_csp(2), covariances[subject], y, *folds[0])
        null.append((found["training_mean"], found["accuracy"].value))

results.add_means(table="4.2")
shown = {"metric": ["accuracy", "training_mean"], "subject": [*everyone, "mean"]}
caption = "Test and training accuracy (%), with and without trimming."
results.table("4.2", caption, rows=["metric", "variant", "method"], columns=["subject"], **shown)
results.published("4.2", rows=["variant", "method", "subject"])

# %%
figure, axes = plt.subplots(1, 2, figsize=(9, 3), sharey=True)
parts = {"training trials": "training_mean", "test trials": "accuracy"}
for axis, (title, metric), level in zip(axes, parts.items(), np.mean(null, axis=0), strict=True):
    rows = results.scores(table="4.2", variant="LDA 196/280", subject=everyone, metric=metric)
    style = {"hue": "method", "errorbar": None, "linewidth": 0, "legend": axis is axes[1]}
    style |= {"hue_order": [*TRIMMERS, "conventional CSP"], "palette": ["C2", "C7", "#BBBBBB"]}
    sns.barplot(rows, x="subject", y="value", ax=axis, **style)
    if metric == "accuracy":
        for method, bars in zip(style["hue_order"], axis.containers, strict=True):
            own = rows[rows["method"] == method].set_index("subject")
            own = own.loc[rows["subject"].unique()]
            centres = [bar.get_center()[0] for bar in bars]
            axis.vlines(centres, own["ci_low"], own["ci_high"], "black", linewidth=0.6)
    axis.axhline(level, color=COLOURS["shuffled"], ls="--", label="conventional CSP, shuffled")
    axis.set(title=title, ylabel="accuracy (%)")
    axis.tick_params(labelbottom=len(everyone) <= 20)
axes[1].legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
n_tested = after_share(first.y, 196 / 280).sum()
caption = (
    f"LDA with 70% for training. Subject {everyone[0]}'s test score rests on {n_tested} trials. "
    "The thin lines are 95% intervals."
)
results.figure(figure, "4.6", caption)

# %% [markdown]
# ### Held out
#
# Each run is tested in turn, or on `bci3_iva` the competition's test trials. The start is chosen by
# validation in three folds of the training trials. The test of the claim does the same, though on
# `bci3_iva` with the splits of Table 4.2, so both take that score from `claim_tests`. Beside it
# stands the common habit of starting at 0.5 s.


# %%
def folds_of(trials):
    return single_split(trials.is_test) if trials.is_test.any() else by_group(trials.runs)


def with_trimming(person):
    return claim_tests.trimmed_csp(replace(person, shuffles=n_shuffles), None)


participants = as_participants()
for subject, score in zip(everyone, for_each(with_trimming, participants), strict=True):
    add(score, protocol="held_out", method="Trim + CSP", subject=subject)
    trials = people[subject]
    rivals = {
        "conventional CSP": (conventional_csp(2), covariances[subject]),
        "conventional CSP from 0.5 s": (conventional_csp(2), trimmed(trials, 0.5)),
        **{name: (model, shrunk[subject]) for name, model in sound.items()},
    }
    for method, (model, C) in rivals.items():
        score = cross_validate(model, C, trials.y, folds_of(trials))
        add(score, protocol="held_out", method=method, subject=subject)
results.add_means(protocol="held_out", variant="")
caption = "Means over people. Thesis protocol: Algorithm 3, LDA 196/280. Held out: validation."
results.compare("held_out", caption, rows=["method"], subject="mean", variant=["", "LDA 196/280"])

# %% [markdown]
# ### Does it depend on how we read Algorithm 3?
#
# Every reading ends with one of the same eleven starts. So we score all eleven in each held-out
# fold, and look up each reading's choice. The last row cheats: it takes the start that is best on
# the fold's test trials. No method can do that, and none can do better, so it is a ceiling.

# %%
READINGS = {
    "training accuracy, earliest tie": algorithm_3,
    "training accuracy, clearest tie": TRIMMERS["Trim + CSP, clearest tie"],
    "validation": TrimmedCSP(first.sfreq),
}
CEILING, starts, rows = "ceiling: best on the test trials", algorithm_3.starts_, []
for subject, trials in people.items():
    folds, by_start = folds_of(trials), [trimmed(trials, start) for start in starts]
    n_tested = sum(len(test) for _, test in folds)
    for train, test in folds:
        models = [conventional_csp(2).fit(C[train], trials.y[train]) for C in by_start]
        n_right = [
            np.sum(model.predict(C[test]) == trials.y[test])
            for model, C in zip(models, by_start, strict=True)
        ]
        chosen = {
            name: starts.searchsorted(trimmer.fit(trials.X[train], trials.y[train]).start_)
            for name, trimmer in READINGS.items()
        }
        for name, index in (chosen | {CEILING: np.argmax(n_right)}).items():
            points = 100 * (n_right[index] - n_right[0]) / n_tested
            rows.append((name, subject, starts[index], points))
by_fold = pd.DataFrame(rows, columns=["reading", "subject", "start", "points"])

# %%
gains, n_trimmed, rows = {}, {}, []
for name, own in by_fold.groupby("reading", sort=False):
    gain = gains[name] = mean_effect(own.groupby("subject")["points"].sum())
    n_trimmed[name] = f"{np.sum(own['start'] > 0)} of {len(own)}"
    rows.append((name, n_trimmed[name], own["start"].mean(), gain.value, gain.ci_low, gain.ci_high))
columns = ["start chosen by", "folds trimmed", "mean start (s)", "gain", "95% from", "to"]
caption = "Held-out gain over whole trials, in points, as a mean over people."
results.frame(pd.DataFrame(rows, columns=columns).dropna(axis=1), "readings", caption)

# %% [markdown]
# ## The claims
#
# Each compares two decoders on the same unseen trials, with an interval over people.
# `thesis-lib claims` runs the same tests.

# %%
# A claim rests on its own number of shuffles, so with another number it starts afresh.
judged = participants if shuffles is None else as_participants()
results.judge_claims("13_progressive_trimming", judged)
results.agreement()

if len(everyone) >= 4:
    tests = []
    for method, variant in (("progressive CSP", "in use"), ("Trim + CSP", "")):
        keys = {"protocol": "held_out", "variant": variant}
        names = [method, *sorted(["conventional CSP", *sound])]
        tests.append(paired_tests({n: each_person(method=n, **keys) for n in names}, method))
    caption = "Each baseline minus the chapter's method, in points, with Holm's correction."
    results.frame(pd.concat(tests), "paired", caption)

# %% [markdown]
# Where the thesis leaves room, we read it as follows; `docs/kalantar_2018.md` has the full list.
#
# - A new model is "better" when it wins on a batch that neither model was trained on.
# - Labels become known after each trial, as in a cued session.
# - Algorithm 3's half is the first half of each class, and its training accuracy is that on the
#   fitted trials. The thesis's tables use folds for theirs, so it may mean folds here too.
#
# ## What we conclude

# %%
results.findings()

# %%
three = [each_person(table="4.1.2", variant=f"model {number}") for number in (1, 2, 3)]
M, L = schedule(len(first))
say(
    f"Scenario 2 trains here on {M}, {M + L} and {M + 2 * L} trials. Tested as in the thesis, "
    f"each on its own next trials, the models score {three[0].mean():.1f}, "
    f"{three[1].mean():.1f} and {three[2].mean():.1f}%, a change of "
    f"{mean_effect(three[2] - three[0]).describe('points')}."
)
say(
    f"In that table the two rounds add {2 * L} trials, and in the thesis 40. Its gain of 10 points "
    "is that of one person, from 11 of 20 test trials to 26 of 40 others."
)

# %%
table = np.array(criteria)
say(
    f"In {np.sum(table[:, 0] == table[:, 1:].max(axis=1))} of Table 4.2's {len(table)} training "
    "sets the whole trial ties with a trimmed one for the best training accuracy. In "
    f"{np.sum(table.min(axis=1) == 100)}, every start scores 100%."
)
for method, tie in zip(TRIMMERS, ("earliest", "clearest"), strict=True):
    chosen = results.scores(metric="start", method=method)["value"]
    gain = results.gain("method", method, "conventional CSP", table="4.2", variant="LDA 168/280")
    say(
        f"With the {tie} of tied starts, Algorithm 3 trims {np.sum(chosen > 0)} of the "
        f"{len(chosen)}. With LDA and 60% for training its gain is "
        f"{gain.describe('points')}."
    )
say(
    f"Held out, validation trims {n_trimmed['validation']} training sets. No "
    "choice among these starts could have gained more than "
    f"{gains[CEILING].describe('points')}, and that ceiling "
    "includes the luck of picking the best of eleven on the test trials."
)

# %%
results.save()
