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
# # The leaderboard: every method on the same folds
#
# Which method should I use? The five theses tested theirs on different people under different
# protocols, so their printed accuracies cannot be compared. Here each method that can decide a
# single trial meets the same trials and folds as three of today's baselines, and paired tests say
# which differences the data can settle.

# %%
import time
from dataclasses import replace
from functools import cache
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.stats import ttest_1samp
from sklearn.dummy import DummyClassifier
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.power import TTestPower

from thesis_lib import load_dataset
from thesis_lib.data import IMAGERY_CLASSES, subjects_of
from thesis_lib.evaluation import Score, accuracy, mean_score, paired_tests
from thesis_lib.leaderboard import (
    ALPHA,
    Method,
    further_metrics,
    named_methods,
    plot_ranking,
    plot_spectra,
    predictions_for,
    score_rows,
)
from thesis_lib.reporting import COLOURS, Results, say
from thesis_lib.sherwood import transfer_rate

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "simulated"] = "physionet_mi"
subjects: list[int] | None = None  # None: 1 to 10 of physionet_mi; at least two
size: Literal["small", "standard", "full"] = "standard"  # sets shuffles, folds and entrants
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the shuffles and the simulator

# %%
results = Results(dataset)
people = subjects_of(dataset, subjects)[: 2 if size == "small" and not subjects else None]
if len(people) < 2:
    raise ValueError("The leaderboard compares methods over people. Give two subjects or more.")
classes, SECONDS = IMAGERY_CLASSES[dataset], 3.0
n_shuffles = {"small": 1, "standard": 19, "full": 999}[size]
n_groups = len(people) if size == "full" else 2  # of people, for the test across people
REFERENCE = "tangent space + LR"  # what every method is compared with, fixed beforehand
options = {"classes": classes, "window": (0, SECONDS)}
if dataset == "simulated":
    options["seed"] = seed
if size == "small" or (dataset, size) == ("simulated", "standard"):
    options["channels"] = ["FC3", "FC4", "C3", "C1", "Cz", "C4", "CP3", "CP4"]
    n_shuffles = min(n_shuffles, 4)  # these runs only show the way, so they are kept short
if shuffles is not None:
    n_shuffles = shuffles

# %% [markdown]
# ## The data
#
# A trial is the 3 s after a cue to imagine moving the left or the right hand. In `physionet_mi`
# the cue stays on one side of the screen, so the eyes can give the class away. We filter to 8 to
# 32 Hz, the band of the motor rhythms, which removes most of that. Methods that split the
# spectrum themselves get 2 to 45 Hz, and may profit from the eyes.


# %%
@cache
def load(band):
    return load_dataset(dataset, people, band=band, **options)


trials = load((8.0, 32.0))
say(f"{len(people)} people, {len(trials)} trials, {len(trials.ch_names)} channels.")
example = load_dataset(dataset, people[:1], **options)
figure = plot_spectra(example.X, example.y, example.sfreq)
results.figure(figure, "spectra", f"Subject {people[0]}, unfiltered.")

# %% [markdown]
# ## The methods
#
# `named_methods` is the one list that `thesis-lib evaluate` uses too. To enter your own, append
# `Method("mine", estimator)` in the next cell: any scikit-learn classifier or pipeline that takes
# trials of shape (n_trials, n_channels, n_times) will do. `docs/choosing-a-method.md` describes
# each entry, and says why the progressive filter has none.

# %%
methods = named_methods(trials)
for method in methods:
    if method.obstacle:
        say(f"{method.name} is skipped. {method.obstacle}")
methods = [method for method in methods if not method.obstacle]
if size == "small":  # the reference, and the first method from each source
    firsts = {method.source: method.name for method in reversed(methods)}
    methods = [method for method in methods if method.name in (REFERENCE, *firsts.values())]
entries = [(one.name, one.source, "{:g} to {:g}".format(*one.band)) for one in methods]
results.frame(pd.DataFrame(entries, columns=["method", "from", "Hz"]), "methods", "The entrants.")

# %% [markdown]
# ## Two protocols
#
# **Within a person**, each run is held out in turn, and the model learns from that person's other
# runs. This is a system that is calibrated for its user. For the control, labels are shuffled
# within each run.
#
# **Across people**, the model has never met the person whom it decides for. At size `standard`,
# half of the people train and the other half test, and then they swap; at `full`, one person is
# held out at a time.
#
# Only `full` shuffles across people, and shuffles the methods marked `slow`.


# %%
chance = {}


def within_people(method, rows):
    n_here = n_shuffles if size == "full" or not method.slow else 0
    for number, person in enumerate(people):
        own = trials.subjects == person
        control = {"n_shuffles": n_here, "seed": [seed, number]}
        score = score_rows(method, rows[own], trials.y[own], trials.runs[own], **control)
        yield score, further_metrics(score.predictions)


def across_people(method, rows):
    rank = pd.factorize(trials.subjects)[0]
    recordings = rank * (trials.runs.max() + 1) + trials.runs
    control = {"within": recordings, "n_shuffles": n_shuffles * (size == "full"), "seed": seed}
    score = score_rows(method, rows, trials.y, rank * n_groups // len(people), **control)
    chance[method.name] = score.null  # one control for all the people together
    for number in range(len(people)):
        own = predictions_for(score, rank == number)
        yield Score(accuracy(own.truth, own.predicted), n_test=own.n_units), further_metrics(own)


# %% [markdown]
# Features that come from one trial alone are made once; all else is fitted inside the folds.
# Beside accuracy we keep the area under the ROC curve, Cohen's kappa, and Wolpaw's transfer rate
#
# $$B = \frac{60}{T}\,\bigl(1 + P \log_2 P + (1 - P) \log_2 (1 - P)\bigr) \text{ bits a minute},$$
#
# for accuracy $P$ and a decision every $T = 3$ s. Pauses between trials would lower it.

# %%
PROTOCOLS = {"within a person": within_people, "across people": across_people}
common = {"protocol": "held_out", "contrast": "-".join(classes)}
made_with = None
for method in methods:
    if made_with != (method.features, method.band):  # neighbours in the list often share features
        made_with, rows = (method.features, method.band), method.rows(load(method.band).X)
    for variant, protocol in PROTOCOLS.items():
        for person, (score, metrics) in zip(people, protocol(method, rows), strict=True):
            metrics["bits_per_minute"] = transfer_rate(score.value / 100, len(classes), SECONDS)
            keys = {"method": method.name, "subject": person, "variant": variant, **common}
            for metric, value in {"accuracy": score, **metrics}.items():
                results.add(value, metric=metric, **keys)
results.add_means()
for name, null in chance.items():
    keys = {"method": name, "subject": "mean", "variant": "across people", **common}
    results.add(replace(results.get(**keys), null=null), **keys)

# %% [markdown]
# ## The results
#
# The unit of evidence is the person. So an interval is Student's over people, and "p above
# chance" is a one-sided t-test over people, with Holm's correction for the number of methods. It
# asks about people in general, and so is harder to pass than the shuffle control, which asks
# about these people only.

# %%
names = [method.name for method in methods]


def by_person(variant):
    scores = results.scores(variant=variant, subject=people, metric="accuracy")
    return {name: scores.loc[scores["method"] == name, "value"].to_numpy() for name in names}


def p_above_chance(values):
    if not np.ptp(values):
        return float(values[0] <= 50)
    return ttest_1samp(values, 50, alternative="greater").pvalue


def show_leaderboard(variant):
    means = {name: results.get(method=name, subject="mean", variant=variant) for name in names}
    values, word = by_person(variant), variant.split()[0]
    results.figure(plot_ranking(means, 50, values), word, f"Accuracy {variant}.")
    scores = results.scores(variant=variant, subject="mean")
    table = scores.pivot(index="method", columns="metric", values="value").loc[names]
    table = table[["accuracy", "roc_auc", "kappa", "bits_per_minute"]].rename_axis(columns=None)
    table.insert(1, "95% interval", [f"{s.ci_low:.1f} to {s.ci_high:.1f}" for s in means.values()])
    table.insert(2, "shuffled", [score.shuffled for score in means.values()])
    p_values = [p_above_chance(values[name]) for name in names]
    table["p above chance"] = multipletests(p_values, method="holm")[1]
    table = table.dropna(axis=1, how="all").sort_values("accuracy", ascending=False, kind="stable")
    results.frame(table.reset_index(), word, f"Means over people, {variant}.")
    return table


boards = {"within a person": show_leaderboard("within a person")}

# %%
boards["across people"] = show_leaderboard("across people")

# %% [markdown]
# ## Which differences are real?
#
# People differ far more than methods do, so the intervals above are wide. Taking each person's
# difference from one reference method removes what they share. The bars are plain 95% intervals;
# a filled dot is a difference that survives Holm's correction.

# %%
tests = {variant: paired_tests(by_person(variant), against=REFERENCE) for variant in PROTOCOLS}
order = boards["within a person"].index.drop(REFERENCE)
figure, axes = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(8, 1 + 0.26 * len(order)))
for axis, (variant, table) in zip(axes, tests.items(), strict=True):
    table, colour = table.set_index("method").loc[order], COLOURS["held_out"]
    axis.hlines(order, table["ci_low"], table["ci_high"], colour)
    faces = np.where(table["p_holm"] <= ALPHA, colour, "white")
    axis.scatter(table["difference"], order, c=faces, edgecolors=colour, zorder=3)
    axis.axvline(0, color="#777777", linestyle="--", linewidth=1)
    axis.set(title=variant, xlabel="difference in accuracy (points)", ylim=(len(order), -1))
results.figure(figure, "paired", f"Each method less {REFERENCE}.")
paired = pd.concat(tests, names=["variant"]).reset_index(0).drop(columns="against")
results.frame(paired, "paired", f"Paired t-tests against {REFERENCE}, over people.")

# %% [markdown]
# ## Time per decision
#
# From one filtered trial to its class, features included, on this machine. A live system has to
# keep up with one decision every few hundred milliseconds.

# %% tags=["nbval-ignore-output"]
milliseconds = {}
own = np.flatnonzero(trials.subjects == people[0])[:20]
for method in methods:
    X = load(method.band).X[own]
    model = method.pipeline.fit(X[3:], trials.y[own][3:])
    laps = [time.process_time()]
    for trial in X[:3]:
        model.predict(trial[None])
        laps.append(time.process_time())
    milliseconds[method.name] = 1000 * np.median(np.diff(laps))
times = pd.Series(milliseconds, name="milliseconds").round(1).rename_axis("method").reset_index()
results.frame(times, "run_time", "Processor time for one decision.")

# %% [markdown]
# ## What we conclude


# %%
def listed(chosen):
    return ", ".join(chosen) or "none"


for variant, board in boards.items():
    best = results.get(method=board.index[0], subject="mean", variant=variant)
    table = tests[variant].set_index("method")
    settled = table["p_holm"] <= ALPHA
    say(f"{variant.capitalize()}, the highest mean is that of {board.index[0]}: {best}.")
    say(f"Shown to be above chance: {listed(board.index[board['p above chance'] <= ALPHA])}.")
    say(
        f"Shown to be better than {REFERENCE}: "
        f"{listed(table.index[settled & (table['difference'] > 0)])}. "
        f"Shown to be worse: {listed(table.index[settled & (table['difference'] < 0)])}. "
        f"The data cannot settle whether the other {sum(~settled)} are better or worse."
    )

# %% [markdown]
# An unsettled difference is not an equality: it takes many people to show a few points, as the
# second exercise works out. The top place is partly luck, since it is the best of many. And the
# ranking is for this task and this little training data; each thesis built its method for its own.
#
# ## Exercises
#
# **1.** Enter a method that ignores the EEG: scikit-learn's `DummyClassifier`, which always names
# the commonest training class. Put its mean `Score` within a person into `ignorant`. Why need it
# not be 50%?

# %% tags=["solution"]
dummy = Method("commonest class", DummyClassifier())
ignorant = mean_score(score for score, _ in within_people(dummy, trials.X))
say(f"{ignorant}. It is one class's share of the test run.")

# %% tags=["check"]
assert ignorant.n_test == len(people)
assert np.isclose(ignorant.value, ignorant.shuffled)  # a shuffle within runs changes no count

# %% [markdown]
# **2.** Two methods differ by 3 points on average, with a standard deviation of 8 points between
# people. With statsmodels' `TTestPower`, put into `n_needed` how many people a paired test needs
# to show that four times in five.

# %% tags=["solution"]
n_needed = int(np.ceil(TTestPower().solve_power(3 / 8, alpha=ALPHA, power=0.8)))
say(f"{n_needed} people, and more once the test is corrected. We had {len(people)}.")

# %% tags=["check"]
power = TTestPower().power
assert power(3 / 8, n_needed - 1, ALPHA) < 0.8 <= power(3 / 8, n_needed, ALPHA)

# %%
results.save()
