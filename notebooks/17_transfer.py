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
# # A decoder for a new person, with no labelled trials
#
# Every decoder so far had to be taught by its own user, in a tedious session of cued trials.
# Sherwood (2011) asks for an interface that works for anybody, and all five theses struggle with
# having few trials. Can other people's trials do the teaching? That is called **transfer**. After
# this lesson you can
#
# - show why a decoder that was trained on others fails on a new person,
# - *recentre* each person, which needs none of their labels,
# - double the training set with *mirror images*.

# %%
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.geometry.base import invsqrtm, logm
from pyriemann.geometry.mean import mean_riemann
from pyriemann.geometry.tangentspace import upper
from sklearn.decomposition import PCA
from sklearn.linear_model import LogisticRegression

from thesis_lib import TransferDecoder, load_dataset
from thesis_lib.data import subjects_of
from thesis_lib.evaluation import mean_effect, shuffled_labels
from thesis_lib.leaderboard import plot_people
from thesis_lib.reporting import Results, check_answer, say
from thesis_lib.transfer import MOTOR_ELECTRODES, mirror_name

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "simulated"] = "physionet_mi"
subjects: list[int] | None = None  # None: 1 to 10 of physionet_mi; the first ten are the source
size: Literal["small", "standard", "full"] = "standard"  # sets the shuffles and the electrodes
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the shuffles

# %% [markdown]
# ## People differ more than tasks do
#
# A trial is the 3 s after a cue to imagine moving the left or the right hand, filtered to 8 to
# 30 Hz. We keep 21 electrodes over the motor cortex, and describe a trial by its **covariance**: a
# table of how strongly each pair of electrodes varies together. Its diagonal is each electrode's
# power, which falls over the side of the brain that is busy.

# %%
results = Results(dataset)
source, group = dataset, subjects_of(dataset, subjects)[:10]
if dataset == "simulated" or len(group) < 4:
    source, group = "simulated", [1, 2, 3, 4, 5, 6]
sites = list(MOTOR_ELECTRODES)
cutting = {"classes": ["left", "right"], "channels": sites}
recordings = {person: load_dataset(source, [person], band=(8, 30), **cutting) for person in group}
covariances = {person: Covariances("oas").transform(one.X) for person, one in recordings.items()}
say(f"The lesson uses {len(group)} people of the {source} data.")

# %% [markdown]
# Covariances multiply rather than add: a thicker skull divides them all by some factor. Taking the
# matrix logarithm turns such factors into shifts, which a linear classifier can handle. The
# logarithm's distinct entries, in a row, are the trial's **tangent vector**.
#
# Each vector has 231 numbers. To draw it, we keep the two directions in which the vectors vary
# most.
#
# **Predict, then run.** Each dot will be a trial. Will the dots gather by hand, or by person?


# %%
def vectors_of(matrices):
    return upper(logm(matrices))


def draw(axis, matrices, title=""):
    """Draw four people's trials. Returns the share of the variance that lies between people."""
    flat = PCA(2, random_state=0).fit(np.vstack([vectors_of(matrices[one]) for one in group[:4]]))
    clouds = [flat.transform(vectors_of(matrices[person])) for person in group[:4]]
    for person, dots, colour in zip(group, clouds, ["C2", "C3", "C7", "#7B5FB5"], strict=False):
        for hand, marker, face in (("left", "<", "none"), ("right", ">", colour)):
            style = {"ec": colour, "fc": face, "s": 16, "label": f"person {person}, {hand} hand"}
            axis.scatter(*dots[recordings[person].y == hand].T, marker=marker, **style)
    axis.set(title=title, xlabel="main direction", ylabel="second direction")
    within = np.vstack([dots - dots.mean(axis=0) for dots in clouds])
    return 1 - np.sum(within**2) / np.sum(np.vstack(clouds) ** 2)


figure, axis = plt.subplots()
figure.suptitle(f"The person explains {draw(axis, covariances):.0%} of the dots' variance")
figure.legend(loc="outside right center", frameon=False)
results.figure(figure, "people", "The trials of four people.", data=source)

# %% [markdown]
# Skulls, brains and the fit of the cap differ far more than the two tasks do. A boundary between
# left and right that suits one cloud can miss another altogether.
#
# ## Recentring
#
# So move every cloud to the same place. A cloud's centre is its **Riemannian mean** $M$, the kind
# of average that suits things that multiply. With $W = M^{-1/2}$, we replace each covariance $C$ by
#
# $$W C W.$$
#
# The mean becomes the identity matrix, whose logarithm is zero. What is left says how a trial
# differs from *that person's* usual trial. No label is needed for this, only a few trials of the
# person at the task. We call those the **calibration** trials.
#
# **Exercise 1.** Recentre some trials by the calibration trials. The two are not the same trials,
# since a working decoder cannot wait for the future to compute its mean.
#
# <details><summary>Hint</summary>
#
# `mean_riemann` gives $M$, and `invsqrtm` the inverse square root of a matrix. `@` multiplies
# matrices, also a whole stack of them.
#
# </details>


# %% tags=["solution"]
def my_recentring(matrices, calibration):
    """Both have the shape (n_trials, n_channels, n_channels)."""
    # gap: W, from the calibration trials alone
    whitening = invsqrtm(mean_riemann(calibration))
    # gap: W C W, for each of the matrices
    return whitening @ matrices @ whitening


# %% tags=["check"]
def recentred(matrices, calibration):
    return (W := invsqrtm(mean_riemann(calibration))) @ matrices @ W


cases = {f"person {one}": (covariances[one][-5:], covariances[one][:10]) for one in group[:2]}
check_answer(my_recentring, recentred, cases)

# %%
centred = {person: recentred(own, own) for person, own in covariances.items()}
figure, (left, right) = plt.subplots(1, 2, sharex=True, sharey=True)
shares = draw(left, covariances, "as recorded"), draw(right, centred, "recentred")
figure.suptitle(
    "Recentring takes the person's share of the variance from {:.0%} to {:.0%}".format(*shares)
)
figure.legend(*left.get_legend_handles_labels(), loc="outside right center", frameon=False)
results.figure(figure, "recentring", "The same trials before and after recentring.", data=source)

# %% [markdown]
# ## Mirror images
#
# Each side of the brain moves the opposite hand. So a trial of the left hand, with the left and
# right electrodes swapped, is a fair example of the *right* hand. That doubles the training set,
# and stops the classifier from learning whatever happens to be lopsided in our few people.
#
# **Exercise 2.** Make the mirror images. `swapped` holds, for each electrode, the position of its
# partner on the other side. A covariance has a row *and* a column for each electrode.
#
# <details><summary>Hint</summary>
#
# `matrices[:, swapped]` reorders the rows of every matrix. `~` turns True into False.
#
# </details>


# %% tags=["solution"]
def my_mirror(matrices, is_right, swapped):
    """The mirrored covariances, and whether each is now a trial of the right hand."""
    # gap: the matrices with their rows and their columns swapped
    images = matrices[:, swapped][:, :, swapped]
    # gap: the labels of those images
    labels = ~is_right
    return images, labels


# %% tags=["check"]
def mirrored(matrices, is_right, swapped):
    exchange = np.eye(len(swapped))[swapped]
    return exchange @ matrices @ exchange.T, np.logical_not(is_right)


swapped = [sites.index(mirror_name(name)) for name in sites]
is_right = {person: trials.y == "right" for person, trials in recordings.items()}
cases = {f"person {one}": (centred[one], is_right[one], swapped) for one in group[:2]}
check_answer(my_mirror, mirrored, cases)

# %% [markdown]
# ## Does it work?
#
# Each person in turn is the new one, and all the others are the **source**. A logistic regression
# learns from the source's tangent vectors. The new person's runs are tested one at a time, each
# recentred by the person's *other* runs. None of their labels is used, except to mark the answers.
# For the control, we shuffle the source's labels, 19 times.
#
# **Predict, then run.** How far above guessing will a decoder get that has never seen one of your
# labels?


# %%
def unseen(person):
    own, runs = covariances[person], recordings[person].runs
    return np.vstack([recentred(own[runs == run], own[runs != run]) for run in np.unique(runs)])


def transfer_scores(training, tests, labels):
    for person in group:
        X, y = (
            np.concatenate([one[p] for p in group if p != person]) for one in (training, labels)
        )
        model = LogisticRegression(C=0.03).fit(X, y)
        yield 100 * model.score(tests[person], is_right[person])


def with_images(labels):
    return {person: np.concatenate([own, ~own]) for person, own in labels.items()}


plain = {person: vectors_of(own) for person, own in covariances.items()}
moved = {person: vectors_of(own) for person, own in centred.items()}
tests = {person: vectors_of(unseen(person)) for person in group}
images = {one: vectors_of(mirrored(centred[one], is_right[one], swapped)[0]) for one in group}
doubled = {person: np.vstack([moved[person], images[person]]) for person in group}
steps = {
    "as recorded": list(transfer_scores(plain, plain, is_right)),
    "recentred": list(transfer_scores(moved, tests, is_right)),
    "and mirrored": list(transfer_scores(doubled, tests, with_images(is_right))),
}
mixed = {
    p: shuffled_labels(is_right[p], 19, within=recordings[p].runs, seed=[seed, p]) for p in group
}
each_shuffle = [with_images({person: mixed[person][n] for person in group}) for n in range(19)]
by_luck = np.mean([list(transfer_scores(doubled, tests, one)) for one in each_shuffle], axis=1)

figure = plot_people(steps, "accuracy on the new person (%)", by_luck.mean())
title = "As recorded {:.0f}%, recentred {:.0f}%, and with mirror images too {:.0f}%"
figure.suptitle(title.format(*map(np.mean, steps.values())))
results.figure(figure, "by_hand", "Each grey line is a person.", data=source)
for name, scores in steps.items():
    say(f"{name.capitalize()}: {mean_effect(scores).describe('percent')}.")
say(f"With shuffled labels the mean is {by_luck.mean():.1f}%, and at best {by_luck.max():.1f}%.")

# %% [markdown]
# `TransferDecoder` packs these steps, and takes unfiltered trials. Here it is calibrated on one
# person's first runs, with no labels, and decides the last run.

# %%
new = load_dataset(source, group[:1], **cutting)
calibration, later = new[new.runs < new.runs.max()], new[new.runs == new.runs.max()]
decoder = TransferDecoder(new.ch_names, new.sfreq, source=source, subjects=group[1:])
decided = decoder.fit(calibration.X).predict(later.X)
say(
    f"It decides {np.sum(decided == later.y)} of person {group[0]}'s {len(later)} trials correctly."
)

# %% [markdown]
# ## What to take away
#
# People differ mostly in where their trials lie, and less in the direction from left to right.
# Recentring removes the first difference without any label, so that other people can teach the
# second. The new person must still give a few trials, but nobody needs to know what they imagined.

# %% [markdown] tags=["second-part"]
# ## Against a decoder of one's own
#
# `TransferDecoder` adds two things to the lesson's. It subtracts the mean of all electrodes from
# each, the *average reference*, so that it does not matter where a laboratory put its reference.
# And it averages two classifiers: one on the whole cap, and one on the motor electrodes.
#
# We compare it with the leaderboard's reference, tangent space + LR, which learns from the person's
# own labelled trials. Each run is held out in turn, and a person is never in their own source. For
# the control, that person's labels are shuffled within each run.

# %%
from dataclasses import replace
from functools import cache, lru_cache, partial

import pandas as pd
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from thesis_lib import GDBCI, TrimmedCSP, WaveletSVM, electrode_positions
from thesis_lib.data import Participant
from thesis_lib.decoding import baselines, shrunk_covariances
from thesis_lib.evaluation import (
    Score,
    by_group,
    held_out_score,
    paired_tests,
    positive_control,
    rank_in_class,
)
from thesis_lib.leaderboard import plot_ranking
from thesis_lib.reporting import COLOURS

people = subjects_of(dataset, subjects)
if not subjects:
    people = [1, 2, 3, 4] if dataset == "simulated" or size == "small" else people
if len(people) < 2:
    raise ValueError("Transfer needs somebody to learn from. Give two subjects or more.")
is_brief = size == "small" or (dataset, size) == ("simulated", "standard")
n_shuffles = shuffles or {"small": 1, "standard": 19, "full": 999}[size]
MOTOR = ["FC3", "FC4", "C3", "C1", "C2", "C4", "CP3", "CP4"] if is_brief else [*MOTOR_ELECTRODES]
FRONTAL = ["Fp1", "Fp2", "AF7", "AF3", "AF4", "AF8", "F7", "F8"]
OCCIPITAL = ["PO7", "PO3", "PO4", "PO8", "O1", "O2", "P7", "P8"]
CAP = [*MOTOR, "F7", "F8", "O1", "O2"] if is_brief else None
OWN = "tangent space + LR on own labels"


def load(person, channels=None, band=None):
    if band:
        return load_dataset(
            dataset, [person], classes=["left", "right"], channels=channels, band=band
        )
    trials = whole(person)
    picks = [trials.ch_names.index(name) for name in channels or trials.ch_names]
    return replace(trials, X=trials.X[:, picks], ch_names=[trials.ch_names[n] for n in picks])


@lru_cache(maxsize=10)
def whole(person):
    return load_dataset(dataset, [person], classes=["left", "right"])


def others_of(person):
    """The source, starting with the next person, so that a short one is not always the same."""
    place = people.index(person) if person in people[:10] else -1
    return [*people[place + 1 : 10], *people[: max(place, 0)]]


def decoder_for(person, trials, **settings):
    settings = {"source": dataset, "subjects": others_of(person), "own_weight": 0} | settings
    return TransferDecoder(trials.ch_names, trials.sfreq, **settings)


def transferred(channels, **settings):
    """A function that scores the decoder on one person; by default with none of their labels."""

    def score(person):
        trials = load(person, channels)
        model = decoder_for(person, trials, **settings)
        return held_out_score(model, trials.X, trials, n_shuffles, [seed, person])

    return score


def own_labels(person):
    return positive_control(load(person, CAP, (8, 32)), n_shuffles, [seed, person])


def record(variant, scorers):
    """Score everybody. Returns each method's mean, and each person's accuracy."""
    keys = {"protocol": "held_out", "contrast": "left-right", "variant": variant}
    for person in people:
        for name, scorer in scorers.items():
            results.add(scorer(person), method=name, subject=person, **keys)
    results.add_means(variant=variant)
    means = {name: results.get(method=name, subject="mean", variant=variant) for name in scorers}
    each = {n: [s.value for s in results.each(method=n, variant=variant).values()] for n in scorers}
    return means, pd.DataFrame(each)


def compare(name, title, means, each, against):
    """Show the means, and each one's paired difference from one of them."""
    figure = plot_ranking(
        means, np.nanmean([one.shuffled for one in means.values()]), each.to_dict("list")
    )
    figure.suptitle(title)
    results.figure(figure, name, "Held-out accuracy, with 95% intervals over people.")
    table = pd.DataFrame({"method": list(means), "accuracy": [one.value for one in means.values()]})
    table["shuffled"] = [one.shuffled for one in means.values()]
    if len(people) >= 4:
        table.insert(
            2, "95% interval", [f"{s.ci_low:.1f} to {s.ci_high:.1f}" for s in means.values()]
        )
        tests = paired_tests(each.to_dict("list"), against).set_index("method")
        columns = {"ci_low": "from", "ci_high": "to", "p_holm": "p corrected"}
        table = table.join(
            tests.drop(columns=["against", "p_value"]).rename(columns=columns), "method"
        )
    results.frame(table, name, f"Accuracy in percent, and the paired difference from “{against}”.")


NO_LABELS, WITH_LABELS = "transfer, no labels", "transfer and own labels"
on_the_cap = cache(transferred(CAP))
scorers = {OWN: own_labels, NO_LABELS: on_the_cap, WITH_LABELS: transferred(CAP, own_weight=5)}
main, main_each = record("main", scorers)
title = (
    f"Transfer scores {main[NO_LABELS].value:.0f}% with none of a person's labels; "
    f"their own labels alone give {main[OWN].value:.0f}%"
)
compare("main", title, main, main_each, OWN)

# %% [markdown]
# ## What each ingredient adds
#
# We start from the decoder on the motor electrodes, with no labels, and change one thing at a time.

# %%
BASE = "motor electrodes"
on_motor = cache(transferred(MOTOR))
scorers = {
    BASE: on_motor,
    "without recentring": transferred(MOTOR, recentre=False),
    "without mirror images": transferred(MOTOR, mirror=False),
    "without the average reference": transferred(MOTOR, average_reference=False),
    "C3, Cz and C4 only": transferred(["C3", "Cz", "C4"]),
    "the whole cap instead": transferred(CAP, motor_view=False),
    "the whole cap as well": on_the_cap,
}
parts, parts_each = record("ingredients", scorers)
worst = min(parts, key=lambda name: parts[name].value)
best = max(one.value for one in parts.values())
title = f"The settings score {parts[worst].value:.0f} to {best:.0f}%; the lowest is “{worst}”"
compare("ingredients", title, parts, parts_each, BASE)

# %% [markdown]
# The best of several settings flatters itself, as the best of several methods does. So we also
# choose among them for each person by the scores of the *other* people, and test that choice on the
# person. That is nearly independent: the others' decoders did have this person in their source.

# %%
chosen = [parts_each.drop(index=row).mean().idxmax() for row in parts_each.index]
nested = mean_effect(parts_each.loc[row, name] for row, name in enumerate(chosen))
usual = max(parts, key=chosen.count)
say(f"Chosen on the others, the settings score {nested.describe('percent')}.")
say(f"The choice is “{usual}” for {chosen.count(usual)} of {len(people)} people.")

# %% [markdown]
# ## How many trials, and how many people?
#
# Three things can be scarce: the person's labels, their calibration trials, and people in the
# source. We vary each on the motor electrodes. The first trials of the training runs are the ones
# that are used.


# %%
def over_runs(trials, decide):
    folds = by_group(trials.runs)
    right = [decide(trials[train], trials[test]) == trials.y[test] for train, test in folds]
    return 100 * np.concatenate(right).mean()


def curves_of(person):
    trials, filtered = load(person, MOTOR), load(person, MOTOR, (8, 32))

    def with_labels(n, train, test):
        labels = np.where(rank_in_class(train.y) < n / 2, train.y, "")
        return decoder_for(person, trials, own_weight=5).fit(train.X, labels).predict(test.X)

    def own_only(n, train, test):
        few = train[rank_in_class(train.y) < n / 2]
        model = baselines()["tangent space + LR"].fit(shrunk_covariances(few.X), few.y)
        return model.predict(shrunk_covariances(test.X))

    def calibrated(n, train, test):
        return decoder_for(person, trials).fit(train.X[:n]).predict(test.X)

    def taught(n, train, test):
        return (
            decoder_for(person, trials, subjects=others_of(person)[:n]).fit(train.X).predict(test.X)
        )

    for curve, decide in zip(CURVES, (with_labels, own_only, calibrated, taught), strict=True):
        for n in CURVES[curve]:
            given = filtered if decide is own_only else trials
            yield *curve, n, person, over_runs(given, partial(decide, n))


most = min(len(people), 10) - 1
CURVES = {
    ("labelled trials", "transfer"): [0, 30] if is_brief else [0, 4, 10, 20, 30],
    ("labelled trials", "own labels alone"): [4, 30] if is_brief else [4, 10, 20, 30],
    ("calibration trials", "transfer"): [2, 30] if is_brief else [1, 4, 10, 30],
    ("people in the source", "transfer"): sorted({1, most} | ({2, 4} & set(range(most)))),
}
rows = [row for person in people for row in curves_of(person)]
points = pd.DataFrame(rows, columns=["varied", "decoder", "number", "person", "accuracy"])
effects = points.groupby(["varied", "decoder", "number"], sort=False)["accuracy"].agg(mean_effect)
curves = pd.DataFrame(
    [(*key, one.value, one.ci_low, one.ci_high) for key, one in effects.items()],
    columns=["varied", "decoder", "number", "accuracy", "ci_low", "ci_high"],
)
figure, axes = plt.subplots(1, 3, sharey=True, figsize=(8, 3.6))
for axis, (varied, panel) in zip(axes, curves.groupby("varied", sort=False), strict=True):
    for (name, line), colour in zip(
        panel.groupby("decoder", sort=False), (COLOURS["held_out"], "C3"), strict=False
    ):
        axis.plot(line["number"], line["accuracy"], "o-", color=colour, label=name)
        axis.fill_between(line["number"], line["ci_low"], line["ci_high"], fc=colour, alpha=0.15)
    axis.axhline(parts[BASE].shuffled, color=COLOURS["shuffled"], ls="--", label="shuffled labels")
    axis.set(xlabel=varied, xticks=sorted(set(panel["number"])))
axes[0].set(ylabel="accuracy (%)" + (", with 95% intervals" if len(people) >= 4 else ""))
figure.legend(
    *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
)
few = [
    effects["labelled trials", name, n].value
    for name, n in (("transfer", 0), ("own labels alone", 4))
]
figure.suptitle(
    "Transfer starts at {:.0f}% with no labels; four labels alone give {:.0f}%".format(*few)
)
results.figure(figure, "curves", "The middle and right panels use none of the person's labels.")
results.frame(curves, "curves", "Mean accuracy over people, in percent.")

# %% [markdown]
# ## Is it the eyes?
#
# In `physionet_mi` the cue is a target that appears on the left or the right of the screen, and
# stays there. A person may look at it, which moves the voltage at the forehead. And the brain
# answers a sight on one side, most of all at the back of the head and in the first half second. All
# of that would be alike in everybody, and so would transfer well, without any imagery.
#
# So we give the decoder each region alone, and the motor electrodes without the first half second.
# As a test of whether the eyes move at all, a linear discriminant also gets the slow shifts of the
# frontal electrodes, at 0.3 to 4 Hz, which the decoder filters out. It too learns from the other
# people.


# %%
@lru_cache(maxsize=11)
def slow_shifts(person):
    trials = load(person, FRONTAL, (0.3, 4))
    return np.hstack(
        [part.mean(axis=-1) for part in np.array_split(trials.X, 6, axis=-1)]
    ), trials.y


def gaze(person):
    X, y = (np.concatenate(part) for part in zip(*map(slow_shifts, others_of(person)), strict=True))
    own, truth = slow_shifts(person)
    decided = LinearDiscriminantAnalysis("lsqr", shrinkage="auto").fit(X, y).predict(own)
    mixed = shuffled_labels(truth, n_shuffles, within=whole(person).runs, seed=[seed, person])
    return Score(100 * np.mean(decided == truth), null=100 * np.mean(decided == mixed, axis=1))


FRONT, BACK, LATE = "frontal electrodes", "occipital electrodes", "motor electrodes, from 0.5 s"
GAZE = "slow frontal shifts (not the decoder)"
scorers = {BASE: on_motor, FRONT: transferred(FRONTAL), BACK: transferred(OCCIPITAL)}
scorers |= {LATE: transferred(MOTOR, window=(0.5, 3)), GAZE: gaze}
regions, regions_each = record("regions", scorers)
motor, front = regions[BASE].value, regions[FRONT].value
title = (
    f"The decoder scores {motor:.0f}% on motor electrodes, and {front:.0f}% on frontal ones\n"
    f"Slow frontal shifts, which it filters out, give {regions[GAZE].value:.0f}%"
)
compare("regions", title, regions, regions_each, BASE)

# %% [markdown]
# ## Does recentring help the theses' methods?
#
# Sherwood's and Kalantar's methods take signals, not covariances. Multiplying a person's signals by
# $W$ recentres them just the same. Each method learns from the source's motor electrodes, with no
# mirror images, and decides for the new person, whose $W$ comes from their other runs.


# %%
def whitening_for(X):
    return invsqrtm(mean_riemann(shrunk_covariances(X)))


@lru_cache(maxsize=22)
def signals_of(person, band):
    trials = load(person, MOTOR, band)
    return trials, whitening_for(trials.X) @ trials.X


def across(model, band, is_recentred):
    def score(person):
        sources = [signals_of(other, band) for other in others_of(person)]
        X = np.concatenate([moved if is_recentred else trials.X for trials, moved in sources])
        fitted = clone(model).fit(X, np.concatenate([trials.y for trials, _ in sources]))

        def decide(train, test):
            return fitted.predict(whitening_for(train.X) @ test.X if is_recentred else test.X)

        return over_runs(signals_of(person, band)[0], decide)

    return score


sfreq = whole(people[0]).sfreq
THESES = {
    "wavelet energies + SVM (Sherwood)": (WaveletSVM(sfreq), (2, 45)),
    "GD-BCI (Kalantar)": (GDBCI(electrode_positions(MOTOR)), (8, 32)),
    "trimmed CSP (Kalantar)": (TrimmedCSP(sfreq, latest=1.0, step=0.5), (8, 32)),
}
before, after = (
    record(
        variant, {name: across(*entry, variant == "recentred") for name, entry in THESES.items()}
    )[1]
    for variant in ("as recorded", "recentred")
)
gains = {name: mean_effect(after[name] - before[name]) for name in THESES}
table = pd.DataFrame({"as recorded": before.mean(), "recentred": after.mean()})
table[["gain", "ci_low", "ci_high"]] = [(g.value, g.ci_low, g.ci_high) for g in gains.values()]
caption = "Accuracy on a new person in percent, and the paired gain from recentring."
results.frame(table.rename_axis("method").reset_index(), "theses", caption)

# %% [markdown]
# ## What we conclude
#
# Our own claim meets the same rule as the theses'. `thesis-lib claims` runs the same test.

# %%
results.judge_claims("17_transfer", [Participant(dataset, n, size=size, seed=seed) for n in people])
results.findings()


# %%
def in_words(differences, better, worse):
    effect = mean_effect(differences)
    verdict = (
        better if effect.ci_low > 0 else worse if effect.ci_high < 0 else "That is not settled."
    )
    return f"{effect.describe('points')}. {verdict}"


say(f"With none of a person's labels, the decoder's accuracy in percent is {main[NO_LABELS]}.")
for name in (NO_LABELS, WITH_LABELS):
    found = in_words(main_each[name] - main_each[OWN], "It is better.", "It is worse.")
    say(f"“{name.capitalize()}” less a decoder that learns from the person alone is {found}")
for name in ("recentring", "mirror images"):
    verdicts = (
        f"That {does}, with no correction for six comparisons." for does in ("helps", "harms")
    )
    found = in_words(parts_each[BASE] - parts_each[f"without {name}"], *verdicts)
    say(f"The gain from {name} is {found}")
found = in_words(
    regions_each[BASE] - regions_each[FRONT],
    "So the decoder does not rest mainly on the eyes.",
    "So it may be the eyes.",
)
say(f"The motor electrodes lead the frontal ones by {found}")
for name in (BACK, LATE):
    say(f"From the {name}, the accuracy in percent is {regions[name]}.")
looked = "These people did look at the cue" if regions[GAZE].ci_low > 50 else "No gaze was shown"
say(f"{looked}: the slow frontal shifts, which the decoder filters out, give {regions[GAZE]}.")
for name in THESES:
    found = in_words(after[name] - before[name], "It helps.", "It harms.")
    say(f"Recentring changes {name} by {found}")

# %% [markdown]
# These intervals are approximate, since each person is in the others' source. The decoder's
# settings were chosen on `physionet_mi`'s first ten people, with subjects 11 to 23 in view, so
# expect somewhat less of it elsewhere. Above all, whatever it gains from the sight of the cue is
# lost where the cue is central or absent, as in real use.

# %%
results.save()
