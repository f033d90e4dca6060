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
# # A workbench for mental tasks, and the price of searching it
#
# Zahmeeth (2009), *Brain Computer Interface (BCI) based on Electroencephalographic (EEG) patterns
# due to new cognitive tasks*, MPhil thesis, University of Peradeniya, chapters 4 to 7.
#
# Which few electrodes and which classifier tell two mental tasks apart best? The thesis built a
# workbench to try many combinations, and reports the best for each person. Suppose that the best
# of a thousand is right three times in four. What have we found? After this lesson you can
#
# - turn a signal into *band powers*,
# - decide a trial by a vote of its *nearest neighbours*,
# - say what the best of many tries is worth, and score a search honestly.

# %%
from itertools import combinations
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
from sklearn.neighbors import KNeighborsClassifier

from thesis_lib import load_dataset
from thesis_lib.data import subjects_of
from thesis_lib.decoding import band_pass
from thesis_lib.evaluation import by_group, cross_validate, shuffled_labels
from thesis_lib.reporting import COLOURS, Results, check_answer, plot_signals, say
from thesis_lib.zahmeeth import (
    ELECTRODES,
    BandPower,
    Grid,
    Search,
    Sweep,
    balanced,
    method,
    nested_folds,
)

# %% tags=["parameters", "any-group"]
# The data set may also be a folder of people, or "moabb:NAME".
dataset: Literal["physionet_mi", "simulated"] = "physionet_mi"
classes: list[str] = ["rest", "left", "right"]  # from the same runs; lesson: the last two
subjects: list[int] | list[str] | None = None  # None: 1 to 10, or 1 to 3 if simulated
runs: list[int] | None = None  # three or more; None means 4, 8 and 12, or 1 to 3 when simulated
second_classes: list[str] = ["rest", "left+right", "feet"]  # for Tables 6.3-6.6
second_subjects: list[int] | list[str] = [1, 2, 3]
second_runs: list[int] = [6, 10, 14]
size: Literal["small", "standard", "full"] = "standard"  # grid and shuffles; small: 2 subjects
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for everything random

# %% [markdown]
# ## The signal
#
# We take one person, the thesis's 19 electrodes, and the 4 s after each cue. Each run keeps equally
# many trials of the two classes, so guessing scores 50%. As in the first lesson, a filter keeps
# 8 to 30 Hz, where the motor rhythms are.

# %%
results = Results(dataset, thesis="zahmeeth_2009")
options = {"classes": classes[-2:], "window": (0, 4), "channels": ELECTRODES, "seed": seed}
person = subjects_of(dataset, subjects)[0]
trials = load_dataset(dataset, [person], runs, **options)
trials = trials[balanced(trials.y, trials.runs)]
sfreq, n_points = trials.sfreq, trials.X.shape[-1]
sides = [ELECTRODES.index("C3"), ELECTRODES.index("C4")]
motor = band_pass(trials.X[:, sides], (8, 30), sfreq, order=3)
signals = {"C3": motor[0, 0], "C4": motor[0, 1]}
figure = plot_signals(signals, trials.times, "time after the cue (s)", "amplitude (µV)")
figure.suptitle("The variance is {:.0f} µV² at C3, and {:.0f} at C4".format(*motor[0].var(axis=1)))
results.figure(figure, "signal", f"The first of {len(trials)} trials, of class {trials.y[0]}.")

# %% [markdown]
# ## Band power
#
# A channel's variance lumps all its rhythms together. The **Fourier transform** takes them apart:
# it writes the signal as a sum of sine waves, and gives one complex number $Y_j$ for each
# frequency. The squared magnitude $\lvert Y_j \rvert^2$ is the power at that frequency. In a trial
# of 4 s the frequencies lie a quarter of a hertz apart, and the power of each is very noisy. So we
# add up $b$ neighbouring frequencies at a time, and call each sum a **band power**:
#
# $$P_k = \sum_{j = kb}^{kb + b - 1} \lvert Y_j \rvert^2, \qquad k = 0, 1, \dots$$
#
# With a **width** of $b = 16$, the bands are 0 to 4 Hz, 4 to 8 Hz, 8 to 12 Hz and so on.

# %%
hertz, powers = np.fft.rfftfreq(n_points, 1 / sfreq), BandPower(width=16).transform(motor[:1, :1])
figure, axis = plt.subplots()
spectrum, sums = abs(np.fft.fft(signals["C3"])[: len(hertz)]) ** 2 / 1e6, powers[0, :10] / 1e6
axis.plot(hertz, spectrum, color="#888888", label="power at each frequency")
axis.stairs(sums, edges := hertz[::16][:11], color="k", lw=1.5, label="band powers: sums of 16")
axis.set(xlim=(0, 40), xlabel="frequency (Hz)", ylabel="power |Y|² (10⁶ µV²)")
axis.legend()
figure.suptitle("The strongest band is {:g} to {:g} Hz".format(*edges[sums.argmax() :]))
results.figure(figure, "band_power", "C3 in that trial. The black steps are its band powers.")

# %% [markdown]
# **Exercise 1.** Compute one signal's band powers. The last band takes whatever is left over.
#
# <details><summary>Hint</summary>
#
# `np.fft.rfft` gives $Y_j$ from 0 Hz to half the sampling rate, and `np.abs` a complex number's
# magnitude. A slice that runs past the end of an array just stops there.
#
# </details>


# %% tags=["solution"]
def my_band_power(signal, width):
    """From a signal (n_times,) to one sum for each band of `width` frequencies."""
    # gap: the power at each frequency
    power = np.abs(np.fft.rfft(signal)) ** 2
    starts = range(0, len(power), width)
    # gap: for each start, the sum of `width` powers from there on
    return [power[start : start + width].sum() for start in starts]


# %% tags=["check"]
cases = {"C3, width 16": (motor[0, 0], 16), "Fp1, width 5": (trials.X[1, 0, :160], 5)}
check_answer(my_band_power, lambda x, width: BandPower(width).transform(x[None, None])[0], cases)

# %% [markdown]
# ## A vote of the neighbours
#
# Each trial is now a row of features: the band powers of its channels, side by side. Think of the
# row as a point in space. The classifier called ***k* nearest neighbours (kNN)** just keeps the
# training points. For a new trial it finds the *k* that lie nearest, and gives it the class that
# most of them have. Nearest means by **Euclidean distance**, the length of the straight line:
# $\sqrt{\sum_i (a_i - b_i)^2}$. On paper there is room for two features only.

# %%
rows, folds = BandPower(width=16).transform(motor), by_group(trials.runs)
points = rows.reshape(len(rows), 2, -1)[:, :, 2] / 1e6  # the third band of each channel
train, test = folds[-1]
knn, new = KNeighborsClassifier(5).fit(points[train], trials.y[train]), points[test[:1]]
figure, axis = plt.subplots(figsize=(6.5, 4))
for name in knn.classes_:
    axis.scatter(*points[train][trials.y[train] == name].T, label=name)
for voter in points[train][knn.kneighbors(new)[1][0]]:
    axis.plot(*np.c_[new[0], voter], color="k", linewidth=0.8, zorder=0.9)
axis.scatter(*new.T, color="k", marker="*", s=120, label="new trial")
axis.set(xlabel="8 to 12 Hz at C3 (10⁶ µV²)", ylabel="8 to 12 Hz at C4 (10⁶ µV²)", aspect="equal")
figure.legend(loc="outside right center", frameon=False)
figure.suptitle(f"The vote is “{knn.predict(new)[0]}”; the true class is “{trials.y[test[0]]}”")
results.figure(figure, "vote", "The lines join the new trial to its five nearest neighbours.")

# %% [markdown]
# **Exercise 2.** Let the neighbours vote. With two classes and an odd `k` there is never a tie.
#
# <details><summary>Hint</summary>
#
# `known - row` subtracts the row from every training row. `np.argsort` gives the positions of an
# array's values from the smallest up, and `np.argmax` the position of the largest.
#
# </details>


# %% tags=["solution"]
def my_vote(known, labels, row, k):
    """The class of one `row`, from training rows `known` (n_rows, n_features) and their labels."""
    # gap: the Euclidean distance from `row` to each training row
    distance = np.sqrt(((known - row) ** 2).sum(axis=1))
    # gap: the labels of the k nearest training rows
    voters = labels[np.argsort(distance)[:k]]
    names, votes = np.unique(voters, return_counts=True)
    # gap: the name with the most votes
    return names[np.argmax(votes)]


# %% tags=["check"]
def library_vote(known, labels, row, k):
    return KNeighborsClassifier(k).fit(known, labels).predict([row])[0]


cloud, sides = np.random.default_rng(0).normal(size=(70, 6)), np.tile(["left", "right"], 15)
cases = {f"row {i}": (cloud[:30], sides, cloud[i], (1, 3, 7)[i % 3]) for i in range(30, 70)}
check_answer(my_vote, library_vote, cases)

# %% [markdown]
# Here is that classifier on all the bands of C3 and C4, with each run held out in turn. We chose
# these electrodes beforehand, because they lie over the hand areas.

# %%
planned = cross_validate(KNeighborsClassifier(5), rows, trials.y, folds)
say(f"C3 and C4 with five neighbours, percent correct: {planned}.")

# %% [markdown]
# ## The best of many tries
#
# Perhaps other electrodes do better, or another *k*. Let us try all 171 pairs of electrodes with
# five values of *k*, and keep the best of these 855 **combinations**. A `Sweep` scores such a grid
# quickly. We also give it 99 shuffles of the labels, in which there is nothing to find.
#
# **Predict, then run.** With shuffled labels one combination scores about 50%. What does the best
# of 855 score?

# %%
neighbours = [method("knn", k) for k in (1, 3, 5, 7, 9)]
features = [method("bandpower", n_points, 16)]
grid = Grid(list(combinations(ELECTRODES, 2)), [(8, 30)], features, neighbours)
labelings = np.vstack([trials.y, shuffled_labels(trials.y, 99, within=trials.runs, seed=seed)])
sweep = Sweep(grid, trials.X, labelings, nested_folds(trials.runs), ELECTRODES, sfreq)
tries = Search.of(sweep.run(), trials.runs)
accuracies = tries.accuracies()  # a row for each combination; column 0 has the true labels

# %%
so_far = np.maximum.accumulate(np.random.default_rng(seed).permutation(accuracies), axis=0)
count, colour = np.arange(1, len(grid) + 1), COLOURS["shuffled"]
figure, axis = plt.subplots()
axis.semilogx(count, so_far[:, 1:], color=colour, alpha=0.1)
axis.plot(count, so_far[:, 1:].mean(axis=1), color=colour, lw=2.5, label="shuffled labels, mean")
axis.plot(count, so_far[:, 0], color=COLOURS["thesis"], lw=2.5, label="true labels")
axis.set(xlabel="combinations tried, in random order", ylabel="best accuracy so far (%)")
axis.xaxis.set_major_formatter("{x:,.0f}")
axis.legend(loc="lower right")
title = "The best of {} tries scores {:.0f}%, and on average {:.0f}% with shuffled labels"
figure.suptitle(title.format(len(grid), so_far[-1, 0], so_far[-1, 1:].mean()))
results.figure(figure, "best_so_far", "The best so far. Each faint line is one shuffle.")
say(f"With shuffled labels, the average combination scores {accuracies[:, 1:].mean():.1f}%.")
say(f"The best of the {len(grid)} scores {tries.best().shuffled:.1f}% in the average shuffle.")

# %% [markdown]
# No combination has trained on its test trials, and yet the best of them flatters. Each score is
# the truth plus some luck, and to take the highest is to take the luckiest. *Choosing* by the test
# trials is a way of learning from them. The more tries and the fewer trials, the worse it gets.
#
# ## Choosing honestly
#
# The cure is to treat the choice as part of the training. Set one run aside. Score every
# combination by cross-validation among the *other* runs, which is called **validation**, and pick
# the winner there. Only that winner is tested on the run set aside. Then do the same for each
# other run. This is **nested cross-validation**, and its result is the search's held-out score.
#
# **Exercise 3.** Score a search honestly. Both arrays count right answers, with a row for each
# combination and a column for each run that was set aside. `validated` counts them among the other
# runs, and `tested` in that run. Of equally good combinations, take the first.
#
# <details><summary>Hint</summary>
#
# Each column has its own winner, and `argmax` takes an `axis`. Then look up one cell of `tested`
# for each run: `enumerate(winners)` gives each run's number with its winner's row.
#
# </details>


# %% tags=["solution"]
def honest_score(validated, tested, n_trials):
    """Percent correct, when each run is decided by the combination chosen without it."""
    # gap: for each run, the row of the combination to use
    winners = validated.argmax(axis=0)
    # gap: the right answers of each run's winner in that run, added up
    right = sum(tested[winner, run] for run, winner in enumerate(winners))
    return 100 * float(right) / n_trials


# %% tags=["check"]
def library_score(validated, tested, n_trials):
    return Search(tested[:, None], validated[:, None], n_trials).held_out().value


counts = np.array([tries.validated[:, :9], tries.tested[:, :9]], dtype=int)
cases = {f"labelling {i}": (*counts[:, :, i], len(trials)) for i in range(9)}
check_answer(honest_score, library_score, cases)

# %% [markdown]
# **Predict, then run.** What does the honest search score with shuffled labels?

# %%
flattering, honest = tries.best(), tries.held_out()
for name, score in {"on the test trials": flattering, "by validation": honest}.items():
    verdict = "beats its shuffles" if score.p_value <= 0.05 else "does not beat its shuffles"
    say(f"Chosen {name}, percent correct: {score}. It {verdict}.")
say(f"C3 and C4, chosen beforehand with no search, scored {planned.value:.1f}.")

# %% [markdown]
# ## What to take away
#
# Band powers say how strong each rhythm is, and kNN gives a trial the class of those that look
# most like it. The best of many tries stands well above 50% even when there is nothing to find. It
# is evidence only as far as it beats the best of *the same search* on shuffled labels. To learn
# what to expect of the next recording, choose on the training runs and test the choice once. With
# so few trials that choice is noisy, so a search need not beat a sensible guess.

# %% [markdown] tags=["second-part"]
# ## The thesis's workbench
#
# The thesis recorded three people at rest, in motor imagery of the left and the right middle
# finger, and in its new "Hit Series": imagining an arrow that hits a square. Those recordings are
# private. PhysioNet's rest and imagined fists resemble the motor half, so they stand in for it.
# Our trials last 4 s where the thesis used 8 s. From here on the filter starts at 1 Hz, as the
# thesis's does. Its usual widths of 30 to 49 frequencies are about 4 to 6 Hz, or 16 to 24 of ours.

# %%
from dataclasses import replace

import pandas as pd
import seaborn as sns

from thesis_lib.data import OnDemand, Participant, for_each
from thesis_lib.decoding import BAND
from thesis_lib.evaluation import (
    mean_effect,
    mean_score,
    paired_tests,
    parallel_map,
    positive_control,
)
from thesis_lib.reporting import LABELS
from thesis_lib.zahmeeth import (
    CLASSIFIERS,
    Combination,
    CriticalDistance,
    WorkbenchPanel,
    claim_tests,
    make_workbench,
)

METHOD, CONTROL = "workbench search", "tangent space + LR"
for names in (classes, second_classes):
    if len(set(names)) != 3 or len(names) != 3:
        raise ValueError(f"Name three different classes; got {names}.")
n_people = 2 if size == "small" and not subjects else None
n_shuffles = {"small": 4, "standard": 19, "full": 99}[size] if shuffles is None else shuffles
participants = {
    one: Participant(dataset, one, runs, size=size, seed=seed, shuffles=n_shuffles)
    for one in subjects_of(dataset, subjects)
}

# %%
people = subjects_of(dataset, subjects, classes=classes)[:n_people]
has_intervals = len(people) >= 4


# %%
def load(subject):
    options = {"classes": classes, "window": (0, 4), "channels": ELECTRODES, "seed": seed}
    return load_dataset(dataset, [subject], runs, **options)


def pair_of(trials, pair):
    trials = trials.select(pair)
    return trials[balanced(trials.y, trials.runs)]


pairs_of = claim_tests.pairs_of  # of three classes, in the order of the tables
contrasts = ["-".join(pair) for pair in pairs_of(classes)]
AGAINST = {"-".join(pair): " against ".join(pair) for pair in pairs_of(classes)}  # for the figures
recordings = OnDemand(load, people)
first_person = recordings[people[0]]
example = pair_of(first_person, pairs_of(classes)[0])
sfreq, n_points = example.sfreq, example.X.shape[-1]

# %% [markdown]
# ### The critical-distance classifier
#
# The thesis's own classifier lets every training trial within a radius vote. Its radii, 0.15 to
# 0.35, are far too small for our raw powers, in µV². They make sense once each feature
# vector is scaled to length 1: distances are then at most $\sqrt 2$, and 0.2 is an angle of 11.5°.
# A sphere can still be empty, and then the nearest training trial decides. The thesis makes its
# features before it picks a classifier, so in the comparisons below all of them get that scaling.

# %%
RADII = (0.15, 0.2, 0.25, 0.35)
motor = [ELECTRODES.index(name) for name in ("C3", "Cz", "C4")]
rows = BandPower(16).transform(band_pass(example.X[:, motor], (1, 30), sfreq, order=3))
train, test = by_group(example.runs)[-1]
spheres = []
for scaling, unit_length in (("none", False), ("length 1", True)):
    for radius in RADII:
        model = CriticalDistance(radius, unit_length).fit(rows[train], example.y[train])
        voters = model.n_inside(rows[test])
        spheres.append((scaling, radius, voters.mean(), 100 * np.mean(voters == 0)))
table = pd.DataFrame(spheres, columns=["scaling", "radius", "mean voters", "empty spheres (%)"])
results.frame(table, "spheres", f"Spheres around the last run's trials, on {len(train)} others.")

# %% [markdown]
# ### One combination
#
# A combination of channels, band, features and classifier is an ordinary pipeline. Besides band
# power the workbench has two kinds of features that keep the wave's shape: its scores on a few
# principal components (PCA), and every few samples of it (downsampling). Besides the two votes it
# has discriminants, which fit a Gaussian to each class, and support vector machines (SVMs).


# %%
def score_one(combination, trials=example):
    pipeline = make_workbench(combination, ELECTRODES, sfreq, seed)
    return cross_validate(pipeline, trials.X, trials.y, by_group(trials.runs))


rate = max(1, int(sfreq // 64))  # keeps 64 samples a second or more, as the thesis's example does
FEATURES = {
    "bandpower": method("bandpower", n_points, 16),
    "pca": method("pca", n_points, 5),
    "downsample": method("downsample", n_points, rate),
    "downsample_scaled": method("downsample_scaled", n_points, rate, -1, 1),
}
usual = Combination(("C3", "Cz", "C4"), (1, 30), FEATURES["bandpower"], method("knn", 5))
say(f"Subject {people[0]}, {contrasts[0]}, percent correct: {score_one(usual)}.")

# %% [markdown]
# ### Try it yourself
#
# This panel takes the place of IMTE, the thesis's program. It needs a running notebook
# (`make lab`). Choose the classes, the training and test trials, the channels and the methods, and
# press **Calculate**. **Save** writes the result with its settings to a new file. Under **Your own
# files** it reads your recordings; `docs/zahmeeth_2009.md` explains each control. The panel counts
# your tries, since each one is a step of the search that we study below.

# %%
WorkbenchPanel(first_person, pairs_of(classes)[0], f"{results.dataset}, subject {people[0]}", seed)

# %% [markdown]
# ## Many combinations
#
# A `Sweep` scores a whole grid. It filters and transforms once for all the combinations that share
# the work, and for any number of shuffled labellings. `thesis-lib sweep` does the same from a
# batch script (`docs/sweep.md`). Here is the example from the thesis's appendix.


# %%
def accuracies_of(grid, trials, **options):
    given = (trials.X, [trials.y], by_group(trials.runs), ELECTRODES, trials.sfreq, seed)
    return 100 * Sweep(grid, *given, **options).run().sum(axis=(1, 2)) / len(trials)


def described(combination):
    channels, (low, high), features, classifier = combination
    return {
        "channels": " ".join(channels),
        "band (Hz)": f"{low}-{high}",
        "features": str(features),
        "classifier": str(classifier),
    }


appendix = Grid(
    list(combinations(["Fp1", "Fp2", "Pz", "O1", "O2"], 4)),
    [(1, 38), (1, 39)],
    [method("bandpower", 512, 34)],
    [method("knn", k) for k in (4, 5, 6)],
)
table = pd.DataFrame(map(described, appendix))
table["accuracy"] = accuracies_of(appendix, example)
results.frame(table, "appendix", f"The appendix's script on subject {people[0]}, {contrasts[0]}.")

# %% [markdown]
# The thesis's tables leave out PCA, downsampling and half of the classifiers, which had
# scored poorly (section 6.2). Here is each pairing once, on C3, Cz and C4.

# %%
every_classifier = [usual.classifier if name == "knn" else method(name) for name in CLASSIFIERS]
pairings = Grid([usual.channels], [usual.band], list(FEATURES.values()), every_classifier)


def score_pairings(subject):
    trials = pair_of(recordings[subject], pairs_of(classes)[0])
    return accuracies_of(pairings, trials, unit_length=True).reshape(pairings.shape[2:])


means = np.mean(parallel_map(score_pairings, people), axis=0)
IN_WORDS = {
    "bandpower": "band powers",
    "pca": "principal\ncomponents",
    "downsample": "downsampled\nsignal",
    "downsample_scaled": "downsampled\nand scaled",
    "linear": "linear discriminant",
    "diaglinear": "linear, diagonal covariance",
    "quadratic": "quadratic discriminant",
    "diagquadratic": "quadratic, diagonal covariance",
    "mahalanobis": "Mahalanobis distance",
    "svm_linear": "support vector machine (SVM), linear",
    "svm_quadratic": "SVM, quadratic",
    "svm_polynomial": "SVM, polynomial",
    "svm_rbf": "SVM, radial kernel",
    "svm_mlp": "SVM, sigmoid kernel",
    "knn": "nearest neighbours",
    "critical": "critical distance",
}
table = pd.DataFrame(means, list(FEATURES), list(CLASSIFIERS)).T
table = table.rename(index=IN_WORDS, columns=IN_WORDS)
figure, axis = plt.subplots(figsize=(8.5, 4.2))
style = {
    "cmap": "vlag",
    "vmin": 25,
    "vmax": 75,
    "cbar_kws": {"label": "accuracy (%); guessing gives 50"},
}
sns.heatmap(table, annot=True, fmt=".0f", ax=axis, **style)
axis.tick_params(rotation=0)
figure.suptitle(
    f"For {AGAINST[contrasts[0]]}, the {means.size} pairings score "
    f"{means.min():.0f} to {means.max():.0f}%, where guessing gives 50"
)
results.figure(figure, "pairings", f"{contrasts[0]}, mean of {len(people)} subject(s).")

# %% [markdown]
# ### The search
#
# We search what the thesis kept: band power, and six kinds of classifier with the settings that its
# tables show. The sets of electrodes are the 38 that those tables name for imagined movement. Few
# of them lie over both hand areas, so we add C3 and C4 with each other electrode. The filter
# passes 1 to 30 Hz, and a band is 4 or 6 Hz wide. The SVMs are slow, and get the first width only.
# The tests of the claims make the same search, so we take it from them. Size `full` tries more.


# %%
def draw_sets(n_channels, n_sets):
    every = list(combinations(ELECTRODES, n_channels))
    return [every[at] for at in np.random.default_rng(seed).permutation(len(every))[:n_sets]]


KINDS, plan = claim_tests.KINDS, claim_tests.plan_for(participants[people[0]])
if size == "full":
    sets = (*combinations(ELECTRODES, 3), *draw_sets(4, 240), *draw_sets(5, 240))
    plan = replace(plan, sets=sets, highs=(30, 40, 50), widths=(4, 5, 6))
candidates = [combination for grid in plan.grids(ELECTRODES, sfreq) for combination in grid]
say(
    f"{len(plan.sets)} sets of electrodes give {len(candidates):,} combinations. Each is scored on "
    f"the true labels and on {n_shuffles} shuffles of them."
)

# %% [markdown]
# One search gives three numbers.
#
# | number | the combination is chosen |
# |---|---|
# | best (thesis protocol) | by its score on the test trials |
# | shuffled best | in the same way, after the labels were shuffled within each run |
# | held out | for each test run, by cross-validation among the other runs alone |


# %%
def search_people(everyone, names, plan):
    def search(person):
        return claim_tests.search_pairs(person, tuple(names), plan, n_shuffles)

    return {one.subject: own for one, own in zip(everyone, for_each(search, everyone), strict=True)}


searched_people = [participants[subject] for subject in people]
first = search_people(searched_people, classes, plan)
searches = {subject: own.by_pair for subject, own in first.items()}

# %% [markdown]
# ## The first three classes: Tables 6.7 to 6.10
#
# The first three tables give each person's best combination for each kind of classifier. A kind
# with more settings has more tries, and so a higher best by luck alone. So here every kind gets
# one try on each set of electrodes, with the same features. The number of neighbours and the
# radius take their values in turn from set to set.


# %%
def equal_searches(candidates):
    """For each kind of classifier, the positions of its tries among the candidates."""
    turn, positions = {}, {kind: [] for kind in KINDS}
    for position, (channels, band, features, classifier) in enumerate(candidates):
        settings = KINDS[classifier.name]
        due = settings[turn.setdefault(channels, len(turn)) % len(settings)]
        if (band, features, classifier) == (candidates[0].band, candidates[0].features, due):
            positions[classifier.name].append(position)
    return positions


equal = equal_searches(candidates)
say(f"Tries for each kind: {', '.join(f'{kind} {len(own)}' for kind, own in equal.items())}.")


# %%
def best_of_each_kind(searches, contrast, number):
    lines = []
    for subject, own in searches.items():
        for kind, among in equal_searches(own.candidates).items():
            found = own.by_pair[contrast][among]
            best, held_out = found.best(), found.held_out()
            keys = {"table": number, "method": kind, "subject": subject, "contrast": contrast}
            results.add(best, protocol="thesis", **keys)
            results.add(held_out, protocol="held_out", **keys)
            winner = own.candidates[among[found.accuracies()[:, 0].argmax()]]
            three = {"best": best.value, "shuffled best": best.shuffled, "held out": held_out.value}
            lines.append({"subject": subject} | described(winner) | three)
    results.add_means(table=number)
    results.frame(pd.DataFrame(lines), number, f"{contrast}: accuracy (%) by kind of classifier.")
    results.published(number, rows=["subject", "contrast", "method", "variant"])


best_of_each_kind(first, contrasts[0], "6.7")

# %%
best_of_each_kind(first, contrasts[1], "6.8")

# %%
best_of_each_kind(first, contrasts[2], "6.9")

# %% [markdown]
# As the thesis notes, a working system cannot change its electrodes with the task. So the last
# table takes the one combination with the best mean over the three pairs. We add the same choice
# on training runs. Both choose from the whole search.


# %%
def best_for_all_pairs(searches, number):
    lines = []
    for subject, own in searches.items():
        scores = {name: found.accuracies()[:, 0] for name, found in own.by_pair.items()}
        winner = np.mean(list(scores.values()), axis=0).argmax()
        line = {name: values[winner] for name, values in scores.items()}
        line["overall"] = np.mean(list(line.values()))
        keys = {"table": number, "method": "one combination", "subject": subject}
        for name, value in line.items():
            results.add(value, protocol="thesis", contrast=name, **keys)
        held_out = np.mean([score.value for score in own.held_out_together()])
        line["overall, held out"] = held_out
        results.add(held_out, protocol="held_out", contrast="overall", **keys)
        lines.append({"subject": subject} | described(own.candidates[winner]) | line)
    results.add_means(table=number)
    results.frame(pd.DataFrame(lines), number, "Accuracy (%) of one combination for all pairs.")
    results.published(number, rows=["subject", "variant", "contrast"])


best_for_all_pairs(first, "6.10")

# %% [markdown]
# ## The design of Tables 6.3 to 6.6
#
# No public data set has the Hit Series, and nothing here tests it. We run the design of its four
# tables on a second set of three classes, by default rest, both fists and both feet. No claim
# rests on them, so below size `full` they get every third set of electrodes.

# %%
second_people = subjects_of(dataset, second_subjects, classes=second_classes)
if size == "small" or (size, dataset) == ("standard", "simulated"):
    second_people = second_people[:1]
their_runs = second_runs if dataset in ("physionet_mi", "simulated") else None
others = [Participant(dataset, one, their_runs, seed=seed) for one in second_people]
fewer = plan if size == "full" else replace(plan, sets=plan.sets[::3])
second = search_people(others, second_classes, fewer)
for pair, number in zip(pairs_of(second_classes), ("6.3", "6.4", "6.5"), strict=True):
    best_of_each_kind(second, "-".join(pair), number)
best_for_all_pairs(second, "6.6")

# %% [markdown]
# ## The three numbers
#
# Back to the first three classes, and now the whole search at once. A best shows that the classes
# differ only as far as it stands clear of its own shuffled best.


# %%
def add_search(contrast, among=slice(None), variant=""):
    keys = {"method": METHOD, "contrast": contrast, "variant": variant}
    for subject in people:
        found = searches[subject][contrast][among]
        results.add(found.best(), protocol="thesis", subject=subject, **keys)
        results.add(found.held_out(), protocol="held_out", subject=subject, **keys)
    results.add_means(**keys)


for contrast in contrasts:
    add_search(contrast)
caption = "The best on the test trials, the shuffled best and the held-out score."
shown = [*people, "mean"] if len(people) <= 12 else "mean"  # scores.csv has everyone
keys = {"method": METHOD, "variant": "", "subject": shown}
results.compare("held_out", caption, rows=["contrast", "subject"], names=AGAINST, **keys)

# %% [markdown]
# ### Is it the data or the method?
#
# A low score may mean that the trials hold nothing to find. As a positive control we give the same
# trials and folds to one of today's standard decoders, with no search. It takes the covariances
# between all 19 channels at 8 to 32 Hz, flattens them into a *tangent space*, and applies logistic
# regression (LR).

# %%
n_control = 0 if dataset == "simulated" else n_shuffles  # simulated runs are kept short


def score_control(subject):
    scores, recording = {}, recordings[subject]
    for contrast, pair in zip(contrasts, pairs_of(classes), strict=True):
        trials = pair_of(recording, pair)
        trials = replace(trials, X=band_pass(trials.X, BAND, sfreq, order=3))
        scores[contrast] = positive_control(trials, n_control, [seed, subject])
    return scores


for subject, scores in zip(people, parallel_map(score_control, people, "subjects"), strict=True):
    for contrast, score in scores.items():
        results.add(score, protocol="held_out", method=CONTROL, subject=subject, contrast=contrast)
results.add_means(method=CONTROL)
keys = {"method": [METHOD, CONTROL], "subject": "mean", "variant": "", "protocol": "held_out"}
searched, standard = (
    np.mean([results.get(**keys | {"method": name, "contrast": one}).value for one in contrasts])
    for name in (METHOD, CONTROL)
)
title = f"Held out, the search averages {searched:.0f}%, and the standard decoder {standard:.0f}%"
words = {"title": title, "names": AGAINST}
results.compare(
    "control", "The search and the control.", rows=["contrast", "method"], **words, **keys
)

# %% [markdown]
# ### The more you search, the more you find
#
# What would a smaller search have found? We compute the expected best of so many combinations,
# drawn at random from ours. With shuffled labels there is nothing to find, and the best still
# climbs. Few test trials make it climb faster; the thesis had 60.

# %%
sizes = np.unique(np.geomspace(1, len(candidates), 25).round().astype(int))
figure, axes = plt.subplots(1, 3, sharey=True, figsize=(9.5, 3.2))
climbs = []  # the shuffled best of one combination, and of all
for axis, contrast in zip(axes, contrasts, strict=True):
    growth = np.mean([searches[subject][contrast].growth(sizes) for subject in people], axis=0)
    null, colour = growth[:, 1:], COLOURS["shuffled"]
    axis.semilogx(sizes, growth[:, 0], color=COLOURS["thesis"], label="best on the\ntest trials")
    axis.plot(sizes, null.mean(axis=1), color=colour, label="shuffled best,\nwith its range")
    axis.fill_between(sizes, null.min(axis=1), null.max(axis=1), color=colour, alpha=0.2, lw=0)
    keys = {"method": METHOD, "subject": "mean", "contrast": contrast, "variant": ""}
    held_out = results.get(protocol="held_out", **keys)
    style = {"color": COLOURS["held_out"], "label": LABELS["held_out"]}
    axis.plot(sizes[-1], held_out.value, "o", **style)
    axis.vlines(sizes[-1], held_out.ci_low, held_out.ci_high, style["color"])
    axis.axhline(50, color="#777777", linestyle="--", linewidth=1, label="guessing")
    axis.xaxis.set_major_formatter("{x:,.0f}")
    axis.minorticks_off()
    axis.set(title=AGAINST[contrast], xlabel="combinations searched")
    climbs.append(null[[0, -1]].mean(axis=1))
axes[0].set_ylabel("mean accuracy (%)")
title = "With shuffled labels, searching alone lifts the best from {:.0f}% to {:.0f}%"
figure.suptitle(title.format(*np.mean(climbs, axis=0)))
figure.legend(*axis.get_legend_handles_labels(), loc="outside right center", frameon=False)
results.figure(figure, "growth", "The expected best against the size of the search.")
counts = [found.n_trials for by_contrast in searches.values() for found in by_contrast.values()]
say(f"Each of our scores rests on {min(counts)} to {max(counts)} test trials.")

# %% [markdown]
# ### With and without Fp1 and Fp2
#
# Many of the thesis's best sets include Fp1 or Fp2, just above the eyes. The thesis discarded
# trials in which an eye movement was seen. PhysioNet did not, and its cue appears on one side of
# the screen, so there the eyes may give the class away. We search the two kinds of set apart.

# %%
uses_fp = np.array([bool({"Fp1", "Fp2"} & {*one.channels}) for one in candidates])
halves = {"with Fp": uses_fp, "without Fp": ~uses_fp}
for contrast in contrasts:
    for variant, among in halves.items():
        add_search(contrast, among, variant)
keys = {"method": METHOD, "subject": "mean", "variant": list(halves)}
caption = f"Searches of {uses_fp.sum():,} combinations with Fp1 or Fp2, and {(~uses_fp).sum():,}"
with_fp, without_fp = (
    results.scores(protocol="held_out", metric="accuracy", **keys | {"variant": one})[
        "value"
    ].mean()
    for one in halves
)
words = {
    "title": f"Held out, sets with Fp1 or Fp2 average {with_fp:.0f}%, others {without_fp:.0f}%",
    "names": AGAINST | {"with Fp": "with Fp1 or Fp2", "without Fp": "with neither"},
    "note": "Fp1 and Fp2 are the electrodes just above the eyes.",
}
results.compare("frontal", f"{caption} without.", rows=["contrast", "variant"], **words, **keys)

# %%
if has_intervals:
    gains = {
        contrast: [
            found[contrast][uses_fp].held_out().value - found[contrast][~uses_fp].held_out().value
            for found in searches.values()
        ]
        for contrast in contrasts
    }
    tests = paired_tests(gains | {"zero": np.zeros(len(people))}, against="zero")
    tests = tests.drop(columns="against").rename(columns={"method": "contrast"})
    results.frame(tests, "frontal_tests", "Held-out accuracy with Fp minus without, in points.")

# %% [markdown]
# ## Classifiers and features
#
# ### Which classifier?
#
# Here are the equal searches of Tables 6.7 to 6.9 again, as each person's mean over the three
# pairs, and then the mean over people. `ci_low` and `ci_high` bound the held-out score's 95%
# interval, which takes four people or more.


# %%
def over_pairs(searches, protocol, among=slice(None)):
    """Each person's score by `Search.best` or `Search.held_out`, as the mean of the pairs."""
    return [
        mean_score([protocol(found[among]) for found in by_contrast.values()], independent=False)
        for by_contrast in searches.values()
    ]


def compare_parts(searches, parts, name, caption):
    """Show a line for each part of a search. Returns each person's best and held-out score."""
    lines, best, held_out = [], {}, {}
    for part, among in parts.items():
        each = [
            over_pairs(searches, protocol, among) for protocol in (Search.best, Search.held_out)
        ]
        best[part], held_out[part] = ([score.value for score in scores] for scores in each)
        top, fair = map(mean_score, each)
        lines.append(
            (part, len(among), top.value, top.shuffled, fair.value, fair.ci_low, fair.ci_high)
        )
    columns = [name, "tries", "best", "shuffled best", "held out", "ci_low", "ci_high"]
    results.frame(pd.DataFrame(lines, columns=columns).dropna(axis=1), name, caption)
    return pd.DataFrame(best), pd.DataFrame(held_out)


every_knn = [position for position, one in enumerate(candidates) if one.classifier.name == "knn"]
caption = "Accuracy (%) by kind of classifier. The last line shows what more tries are worth."
parts = equal | {"knn, every setting": every_knn}
best_by_kind, by_kind = compare_parts(searches, parts, "classifier", caption)
if has_intervals:
    tests = paired_tests({kind: by_kind[kind] for kind in KINDS}, against="knn")
    results.frame(
        tests, "classifier_tests", "Held-out accuracy of each kind less kNN's, in points."
    )

# %% [markdown]
# ### Which features?
#
# Each kind of features gets the same search: every fourth of our sets of three electrodes, with all
# six kinds of classifier.

# %%
found = for_each(lambda one: claim_tests.search_features(one, tuple(classes)), searched_people)
by_person = {subject: own.by_pair for subject, own in zip(people, found, strict=True)}
named = np.array([combination.features.name for combination in found[0].candidates])
parts = {name: np.flatnonzero(named == name) for name in FEATURES}
caption = "Accuracy (%) by kind of features."
_ = compare_parts(by_person, parts, "features", caption)

# %% [markdown]
# ## The claims
#
# The tables above start at 1 Hz, as the thesis does. But the thesis discarded every trial with a
# blink or a glance, and these data keep them. So each claim is judged by held-out scores without
# the signal below 4 Hz, with one number for each person. Beside it stand the same test with that
# signal, and the effect under the thesis's protocol, with true and with shuffled labels.
#
# In the claims each kind of classifier chooses among its own settings on the training runs, since
# more tries do not flatter a held-out score.

# %%
results.judge_claims("14_mental_tasks", list(participants.values())[:n_people])

# %% [markdown]
# ## What we conclude

# %%
results.findings()

# %%
for contrast in contrasts:
    keys = {"subject": "mean", "contrast": contrast, "variant": ""}
    best, held_out = (
        results.get(protocol=p, method=METHOD, **keys) for p in ("thesis", "held_out")
    )
    standard = results.get(method=CONTROL, **keys)
    gap = results.gain(
        "method", CONTROL, METHOD, protocol="held_out", contrast=contrast, variant=""
    )
    reading = "so these data do not say which is better"
    if gap.ci_low > 0:
        reading = "so the trials hold more than the search finds"
    elif gap.ci_high < 0:
        reading = "so the search finds what the control misses"
    say(
        f"For {contrast.replace('-', ' against ')}, the best on the test trials averages "
        f"{best.value:.1f}%, and {best.shuffled:.1f}% with shuffled labels. Held out, the search "
        f"scores {held_out.value:.1f}% and the control {standard.value:.1f}%. "
        f"The control less the search is {gap.describe('points')}, {reading}."
    )
many, few = "knn, every setting", "knn"
say(
    f"Giving kNN {len(every_knn):,} tries in place of {len(equal[few])} raises its best by "
    f"{(best_by_kind[many] - best_by_kind[few]).mean():.1f} points. Its held-out score changes by "
    f"{mean_effect(by_kind[many] - by_kind[few]).describe('points')}."
)

# %% [markdown]
# The held-out score is the one to expect on a new run, after this much training. None of this
# measures the thesis's own recordings, which had longer trials, and 180 of them for training. No
# trial is rejected here, so in the tables eye movements can count as well as imagery. Responses
# to seeing the cue can count in the claims too.
#
# Where the thesis leaves room, we read it as follows; `docs/zahmeeth_2009.md` has the full list.
#
# - Every classifier gets feature vectors of length 1, which the thesis's radii imply. The
#   discriminants and SVMs then standardise each feature.
# - An empty sphere falls back on the nearest trial.
# - The bands cover the whole spectrum, beyond the filter's upper edge too.

# %%
results.save()
