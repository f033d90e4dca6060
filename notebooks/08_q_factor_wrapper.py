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
# # The Q-factor, and a feature search that it guides
#
# Sherwood (2011), *A Quality Metric to Improve Wrapper Feature Selection in Multiclass Subject
# Invariant Brain Computer Interfaces*, PhD thesis, University of Missouri-Kansas City, chapter 4
# and section 6.3.
#
# A search for the most accurate features can end at a detector that never says yes. The thesis
# guides the search by Q, a score that gives such a detector nothing. We repeat that, test the
# chosen features on runs and people that the search never saw, and try the usual remedies too.

# %%
from collections import defaultdict
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.optimize import brentq
from sklearn.model_selection import GroupKFold, StratifiedKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler, scale
from sklearn.svm import SVC

from thesis_lib import FloatingSelector, load_dataset, q_factor
from thesis_lib.data import subjects_of
from thesis_lib.evaluation import Score, accuracy, mean_score, paired_tests, run_protocol
from thesis_lib.reporting import Results, say
from thesis_lib.sherwood import (
    ELECTRODES,
    TASKS,
    CSPProjection,
    WelchSpectrum,
    eight_families,
    families_and_channels,
    kappa,
    later_rounds,
    load_four_tasks,
    plot_answers,
    plot_plane,
    q_scorer,
    rates,
    transfer_rate,
)

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "simulated"] = "physionet_mi"
subjects: list[int] | None = None  # None means 1 to 10, or 1 and 2 when simulated
runs: list[int] = [4, 6, 8, 12]  # of physionet_mi, for each of `subjects`
paired_subjects: list[int] = [1, 2, 3, 4, 5]  # with more runs, for the subject-specific results
paired_runs: list[int] = [4, 6, 8, 10, 12, 14]  # of physionet_mi, for each of `paired_subjects`
size: Literal["small", "standard", "full"] = "standard"  # sets the search, folds and shuffles
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the folds, the simulations and the shuffles

# %%
results = Results(dataset, thesis="sherwood_2011")
simulated = dataset == "simulated"
brief = size == "small" or (simulated and size == "standard")  # fewer folds and guides
# Candidates from each family, features to choose, and shuffles.
n_candidates, n_features, n_shuffles = {
    "small": (1, 2, 1),
    "standard": (1, 2, 1) if simulated else (1, 3, 19),
    "full": (10, 10, 999),
}[size]
if shuffles is not None:
    n_shuffles = shuffles

# %% [markdown]
# ## Degenerate classifiers
#
# With $M$ equally common tasks, a detector that always says no is right $(M-1)/M$ of the time
# (mode I), and one that always says yes $1/M$ (mode II). Both have a sensitivity far from their
# specificity, and the Q-factor multiplies accuracy by that ratio:
#
# $$Q = \text{accuracy} \times
# \min\left(\frac{\text{sens}}{\text{spec}}, \frac{\text{spec}}{\text{sens}}\right)^p.$$
#
# The thesis sets $p = 1$. Its equation 109 calls the ratio *imbalance*, and its Table 4 gives that
# name to one minus the ratio. We say **balance** for the first and **imbalance** for the second.

# %%
trial = np.arange(24)
half, third = trial < 12, trial < 8
cases = {
    "10. ideal, two classes": (half, half),
    "11. ideal, three classes": (third, third),
    "12. imperfect": (half, half ^ (trial % 4 == 0)),
    "13. random": (half, np.random.default_rng(seed).permutation(half)),
    "14. mode I": (half, trial < 0),
    "15. mode II": (half, trial >= 0),
    "mode I, three classes": (third, trial < 0),
}
cases = {
    f"{name}: accuracy {accuracy(*case):.0f}%, Q {100 * q_factor(*case):.0f}%": case
    for name, case in cases.items()
}
results.figure(plot_answers(cases), "10", "The classifiers of Figures 10 to 15.", data="made up")

# %% [markdown]
# Move a detector's threshold from one mode to the other. Accuracy hardly falls on the way to
# always no, while Q peaks where the two rates meet.

# %%
share = np.linspace(0, 1, 201)  # of the other tasks' trials that get a yes
sensitivity, specificity = 1 - (1 - share) ** 3, 1 - share
counts = [[3 * specificity, 3 * share], [1 - sensitivity, sensitivity]]
along = rates(np.moveaxis(counts, -1, 0))
figure, (left, right) = plt.subplots(1, 2, sharey=True)
left.plot(share, np.c_[sensitivity, specificity], label=["sensitivity", "specificity"])
right.plot(share, np.c_[along.balance, along.accuracy, along.q], label=["balance", "accuracy", "Q"])
for axis in (left, right):
    axis.set_xlabel("false alarm rate (0: mode I; 1: mode II)")
    axis.legend()
left.set_ylabel("fraction")
results.figure(figure, "16", "Figures 16 and 17, for one task of four.", data="made up")

# %% [markdown]
# The thesis places each classifier by its imbalance and its score. Region 2, accurate and
# imbalanced, is what misleads a search, and Q empties it.

# %%
hits, rejections = np.random.default_rng(seed).uniform((0, 0.4), 1, (150, 2)).T
toy = rates(np.moveaxis([[3 * rejections, 3 - 3 * rejections], [1 - hits, hits]], -1, 0))
points = pd.concat(
    pd.DataFrame({"imbalance": toy.imbalance, "score": 100 * score, "measure": measure})
    for measure, score in (("accuracy", toy.accuracy), ("Q", toy.q))
)
figure = plot_plane(points, {"": 75})
figure.axes[0].plot([0, 1, np.nan, 0.5, 0.5], [50, 50, np.nan, 0, 100], "k", linewidth=0.8)
for region, place in enumerate([(0.4, 95), (0.9, 95), (0.1, 5), (0.6, 5)], start=1):
    figure.axes[0].text(*place, f"region {region}", ha="center", va="center")
results.figure(
    figure, "18", "Figures 18, 19 and 21: made-up detectors, each scored both ways.", data="made up"
)

# %% [markdown]
# More tasks make it worse. A channel that carries $B$ bits a trial reaches the accuracy $P$ in
# Wolpaw's formula, which falls with $M$ while mode I rises:
#
# $$B = \log_2 M + P \log_2 P + (1 - P) \log_2 \frac{1 - P}{M - 1}.$$

# %%
counts, grid = np.arange(2, 11), np.linspace(0, 1, 201)
reachable = [brentq(lambda P, M=M: transfer_rate(P, M) - 0.5, 1 / M, 1) for M in counts]
figure, (left, right) = plt.subplots(1, 2)
curves = 100 * np.c_[1 - 1 / counts, 1 / counts, reachable]
left.plot(counts, curves, "o-", label=["mode I", "mode II", "0.5 bits a trial"])
left.set(xlabel="number of tasks", ylabel="accuracy (%)", ylim=(0, 104))
for M in (2, 3, 4):
    right.plot(100 * grid, transfer_rate(grid, M), label=f"{M} tasks")
right.set(xlabel="accuracy (%)", ylabel="bits a trial")
left.legend(loc="upper center", ncols=3, fontsize="x-small", columnspacing=1)
right.legend()
results.figure(
    figure, "22", "The two modes, and on the right appendix A's transfer rates.", data="made up"
)

# %% [markdown]
# ## The floating search
#
# The search adds the feature that raises the cross-validated score most, and after each addition
# drops earlier ones for as long as that helps. Does the trap really grow with the number of tasks?
# The simulator has eight. With more and more of them, we search six band powers for every task's
# detector, and count the subsets whose SVM never finds its task.

# %%
svm = SVC(C=10, gamma="auto")
EIGHT = [
    "left",
    "right",
    "feet",
    "rest",
    "left+right",
    "left+feet",
    "feet+right",
    "left+feet+right",
]
options = {"channels": ["C3", "Cz", "C4"], "n_trials": 6 if brief else 20, "seed": seed}
made = load_dataset("simulated", [1], [1], classes=EIGHT, **options)
powers = WelchSpectrum(made.sfreq).transform(made.X).reshape(len(made), 3, 12)
powers = scale(powers[:, :, [2, 5]].reshape(len(made), -1))  # 8-12 Hz and 20-24 Hz

shares = []
for M in (2, 4) if size == "small" else (2, 4, 6, 8):
    kept, search = np.isin(made.y, EIGHT[:M]), FloatingSelector(svm, 2, cv=3)
    tried = [search.fit(powers[kept], made.y[kept] == task).history_ for task in EIGHT[:M]]
    balances = rates([one.confusion for history in tried for one in history]).balance
    shares.append((M, 100 * np.mean(balances == 0)))
figure, axis = plt.subplots(figsize=(5, 2.8))
axis.plot(*np.transpose(shares), "o-")
axis.set(xlabel="number of tasks", ylabel="degenerate subsets (%)", ylim=(-3, 103))
results.figure(figure, "tasks", "Degeneracy in searches by accuracy.", data="simulated")

# %% [markdown]
# ## The data
#
# The thesis's recordings are private, so no score here is a test of its numbers. We take its
# eleven electrodes, and the tasks, rounds and eight feature families of `07_wavelets_ensembles`.
# Two cautions for `physionet_mi`: the single hands come from other runs than both hands and feet,
# and the cue stays on one side of the screen, so the frontal electrodes may read the gaze.

# %%
people, paired = subjects_of(dataset, subjects), paired_subjects
runs_of = dict.fromkeys(people, runs) | dict.fromkeys(paired, paired_runs)
simulation = {}
if simulated:
    paired = subjects or [1, 2]
    runs_of = dict.fromkeys(paired, (1, 2) if brief else (1, 2, 3))
    simulation = {"n_trials": 4 if size == "small" else 8, "seed": seed}
trials, rounds = load_four_tasks(dataset, runs_of, ELECTRODES, **simulation)
union = eight_families(trials.sfreq)
features = union.fit_transform(trials.X)
names = union.get_feature_names_out(trials.ch_names)
families, channels = families_and_channels(names)
say(f"{len(trials)} trials of {len(runs_of)} people, each with {len(names)} features.")

# %% [markdown]
# We split them in three ways, always by whole runs.
#
# | design | trains on | tests on |
# |---|---|---|
# | SS, subject-specific | one person's other rounds | each of their rounds (the last if `brief`) |
# | SI, subject-independent | everyone's first round (two at `full`) | the later paired rounds |
# | new people | that training part of half the people (all but one at `full`) | the others |

# %%
n_training_rounds = 2 if size == "full" else 1
is_training = rounds < n_training_rounds
is_later = later_rounds(trials, rounds, paired, n_training_rounds)
halves = GroupKFold(len(runs_of) if size == "full" else 2).split(rounds, groups=trials.subjects)
designs = {
    "SS": [
        (np.flatnonzero(own & (rounds != held)), np.flatnonzero(own & (rounds == held)))
        for own in (trials.subjects == person for person in paired)
        for held in np.unique(rounds[own])[-1 if brief else 0 :]
    ],
    "SI": [(np.flatnonzero(is_training), np.flatnonzero(is_later))],
    "new people": [(train[is_training[train]], test) for train, test in halves],
}

# %% [markdown]
# ## The wrapper
#
# Searching that many features is very slow, so we add a step: each family nominates the features
# that correlate best with the task in the training part. The search chooses among those in three
# folds, guided by one of the scores below, and an SVM on its choice answers the test trials.
# `standard` chooses 3 of 8 nominees, and `full` 10 of 80.

# %%
members = [np.flatnonzero(families == family) for family in union.named_transformers]
GUIDES = {
    "accuracy": (svm, "accuracy"),
    "Q": (svm, q_scorer()),
    "balanced accuracy": (svm, "balanced_accuracy"),
    "MCC": (svm, "matthews_corrcoef"),
    "accuracy, classes weighted": (SVC(C=10, gamma="auto", class_weight="balanced"), "accuracy"),
}
if brief:
    del GUIDES["balanced accuracy"], GUIDES["MCC"]


def shortlist(rows, is_target):
    """The nominated columns of standardised rows."""
    strength = np.abs((is_target - is_target.mean()) @ rows).round(8)
    return np.concatenate(
        [at[np.argsort(-strength[at], kind="stable")[:n_candidates]] for at in members]
    )


def detect(rows, is_target, test_rows, guide):
    """The search, the columns that it chose, and decision values for the test rows."""
    model, scoring = GUIDES[guide]
    folds = StratifiedKFold(3, shuffle=True, random_state=seed)
    search = FloatingSelector(model, n_features, scoring=scoring, cv=folds)
    listed = shortlist(rows, is_target)
    chosen = listed[search.fit(rows[:, listed], is_target).get_support()]
    return (
        search,
        chosen,
        model.fit(rows[:, chosen], is_target).decision_function(test_rows[:, chosen]),
    )


def standardised(table, train, test):
    mean, spread = table[train].mean(axis=0), table[train].std(axis=0)
    spread[spread == 0] = 1
    # Rounded, or a processor's last digits would tip a few of the many thousand fits.
    return [((table[part] - mean) / spread).round(4) for part in (train, test)]


# %% [markdown]
# One study is a search for each fold and task. The CSP design is SI with each task's features
# made anew, from signals that CSP has projected to set that task against the rest.


# %%
def study(labels, design, guide):
    """A record of each search, and the decision values of shape (n_trials, n_tasks)."""
    records, decisions = [], np.full((len(labels), len(TASKS)), np.nan)
    for train, test in designs[design.removesuffix(" CSP")]:
        plain = standardised(features, train, test)
        person = trials.subjects[train[0]] if design == "SS" else ""
        for index, task in enumerate(TASKS):
            rows, test_rows = projected[task] if design == "SI CSP" else plain
            search, chosen, decisions[test, index] = detect(
                rows, labels[train] == task, test_rows, guide
            )
            records.append({"person": person, "task": task, "search": search, "chosen": chosen})
    return pd.DataFrame(records), decisions


projected, ((train, test),) = {}, designs["SI"]
for task in TASKS:
    csp = CSPProjection(task).fit(trials.X[train], trials.y[train])
    projected[task] = standardised(union.transform(csp.transform(trials.X)), train, test)

studies = {
    (design, guide): study(trials.y, design, guide)
    for design in ("SI", "SS", "SI CSP")
    for guide in ("accuracy", "Q")
}

# %% [markdown]
# ## Table 4 and Figures 24 to 26
#
# Each subset tried is one classifier. We count it as **converged** if, in validation, it gets at
# least one trial of its task and one of the rest right. As in the thesis, the score is accuracy
# for the searches by accuracy and Q for those by Q, so the two halves are not comparable.
# With few nominees both searches try nearly the same subsets, which keeps their counts close.

# %%
parts = []
for (design, guide), (records, _) in studies.items():
    for record in records.itertuples():
        _, scores, confusions = zip(*record.search.history_, strict=True)
        keys = {"design": design, "measure": guide, "person": record.person, "task": record.task}
        found = {"imbalance": rates(confusions).imbalance, "score": 100 * np.array(scores)}
        parts.append(pd.DataFrame(keys | found))
tried = pd.concat(parts).assign(converged=lambda frame: frame["imbalance"] < 1)

for (guide, design), part in tried.groupby(["measure", "design"]):
    numbers = {"tried": len(part), "converged": part["converged"].sum()}
    for name in ("imbalance", "score"):
        values = part.loc[part["converged"], name]
        numbers |= {name: values.mean(), f"{name}_sd": values.std()}
    keys = {"table": "4", "protocol": "thesis", "method": f"wrapper by {guide}", "variant": design}
    for metric, value in pd.Series(numbers).dropna().items():
        results.add(value, metric=metric, **keys)
results.table("4", "Means and deviations over converged classifiers.", rows=["method", "variant"])
results.published("4", rows=["method", "variant"])

# %%
always_no = {task: 100 * np.mean(trials.y[is_training] != task) for task in TASKS}
for number, design in (("24", "SI"), ("25", "SI CSP"), ("26", "SS")):
    figure = plot_plane(tried[tried["design"] == design], {"": np.mean(list(always_no.values()))})
    results.figure(figure, number, f"{design}: every subset tried, by the score that guided it.")

# %% [markdown]
# Appendix B splits these by task and by person.

# %%
figure = plot_plane(tried[tried["design"] == "SI"], always_no, by="task")
results.figure(figure, "B.1", "SI for each task.")
specific = tried[tried["design"] == "SS"].assign(
    subject=lambda frame: frame["person"].map("S{}".format)
)
figure = plot_plane(specific, dict.fromkeys(specific["subject"], 75), by="subject")
results.figure(figure, "B.2", "SS for each person.")

for (guide, person), count in specific.groupby(["measure", "person"])["converged"].sum().items():
    keys = {"method": f"wrapper by {guide}", "subject": person, "variant": "SS"}
    results.add(count, table="B.1", protocol="thesis", metric="converged", **keys)
results.table("B.1", "Converged classifiers of each person.", rows=["subject"], columns=["method"])
results.published("B.1", rows=["subject"], columns=["method"])

# %% [markdown]
# ## Held out
#
# The thesis reports the search's own validation scores, which the search has maximised. We put
# the chosen subsets' validation scores beside their test scores, as means over the four
# detectors. For the control, the shortlist and the search by Q are run again on labels shuffled
# within runs. Four detectors also make a four-way decision: the highest decision value wins.


# %%
def measures(confusions):
    found = rates(confusions)
    chosen = {
        "accuracy": found.accuracy,
        "balanced_accuracy": found.balanced_accuracy,
        "q": found.q,
    }
    return {metric: 100 * values.mean() for metric, values in chosen.items()}


def counted(labels, decisions, at):
    """Each detector's confusion matrix on these trials."""
    cells = 2 * (labels[at, None] == np.array(TASKS)) + (decisions[at] > 0)
    return [np.bincount(column, minlength=4).reshape(2, 2) for column in cells.T]


def scores_of(labels, records, decisions):
    numbers, tested = {}, ~np.isnan(decisions[:, 0])
    for person, part in records.groupby("person"):
        confusions = [search.best_[n_features].confusion for search in part["search"]]
        numbers["thesis", person] = measures(confusions)
    for person in np.unique(trials.subjects[tested]):
        at = tested & (trials.subjects == person)
        truth, answers = labels[at], np.take(TASKS, decisions[at].argmax(axis=1))
        four_way = {"four_way_accuracy": accuracy(truth, answers)}
        numbers["held_out", person] = measures(counted(labels, decisions, at)) | four_way
    return {(*key, name): Score(one) for key, part in numbers.items() for name, one in part.items()}


# %%
studies |= {
    (design, guide): study(trials.y, design, guide)
    for design in designs
    for guide in GUIDES
    if (design, guide) not in studies
}
for (design, guide), outcome in studies.items():

    def protocol(labels, design=design, guide=guide, outcome=outcome):
        is_true = np.array_equal(labels, trials.y)
        return scores_of(labels, *(outcome if is_true else study(labels, design, guide)))

    control = {"within": 100 * trials.subjects + trials.runs, "seed": seed}
    control["n_shuffles"] = n_shuffles if guide == "Q" and design in designs else 0
    keys, across = {"method": f"wrapper by {guide}", "variant": design}, defaultdict(list)
    for (kind, person, metric), score in run_protocol(protocol, trials.y, **control).items():
        results.add(score, protocol=kind, subject=person, metric=metric, **keys)
        if person != "":
            across[kind, metric].append(score)
    for (kind, metric), scores in across.items():
        results.add(mean_score(scores), protocol=kind, subject="mean", metric=metric, **keys)

# %%
both = {"method": ["wrapper by accuracy", "wrapper by Q"], "subject": ["", "mean"]}
caption = "Balanced accuracy of the chosen subsets, in the search's validation and held out."
results.compare("held_out", caption, rows=["variant", "method"], metric="balanced_accuracy", **both)

# %% [markdown]
# Task by task, beside the accuracy of always answering no on the same test trials:

# %%
lines = []
for design in designs:
    tested = ~np.isnan(studies[design, "Q"][1][:, 0])
    line = {"design": design, "task": TASKS}
    line["always no"] = [100 * np.mean(trials.y[tested] != task) for task in TASKS]
    for guide in ("accuracy", "Q"):
        found = rates(counted(trials.y, studies[design, guide][1], tested))
        line |= {f"by {guide}: accuracy": 100 * found.accuracy, f"by {guide}: Q": 100 * found.q}
    lines.append(pd.DataFrame(line))
results.frame(pd.concat(lines), "tasks", "Held-out scores of each detector (%).")

# %% [markdown]
# Which electrodes did the searches by Q choose? Movement should show at C3, Cz and C4, and the
# gaze at F7 and F8.

# %%
picks = {design: channels[np.concatenate(studies[design, "Q"][0]["chosen"])] for design in designs}
chosen = pd.DataFrame([[np.sum(part == name) for name in ELECTRODES] for part in picks.values()])
chosen = chosen.set_axis(ELECTRODES, axis=1).set_axis(list(picks)).reset_index(names="design")
results.frame(chosen, "electrodes", "Chosen features at each electrode.")

# %% [markdown]
# ## Does Q beat the usual remedies?
#
# Balanced accuracy and Matthews' correlation (MCC) also put a degenerate classifier at chance,
# and weighting the classes steers the SVM away from becoming one. All guides meet the same folds.

# %%
held_out = results.scores(protocol="held_out", variant=list(designs))
means = held_out[held_out["subject"] == "mean"].pivot(
    index=["variant", "method"], columns="metric", values="value"
)
means = means.rename_axis(columns=None).reset_index()
results.frame(means, "guides", "Held-out scores (%), as means over people.")

tests = []
each = held_out[held_out["subject"] != "mean"]
for (design, metric), part in each.groupby(["variant", "metric"]):
    if metric in ("balanced_accuracy", "q") and part["subject"].nunique() > 1:
        values = dict(list(part.groupby("method")["value"]))
        tests.append(paired_tests(values, "wrapper by Q").assign(design=design, metric=metric))
tests = pd.concat(tests)[
    ["design", "metric", "method", "difference", "ci_low", "ci_high", "p_holm"]
]
caption = "Each guide minus Q in points, paired over people, with Holm's correction in each block."
results.frame(tests, "against_q", caption)

# %% [markdown]
# ## What we conclude

# %%
for design in designs:
    keys = {"method": "wrapper by Q", "variant": design, "subject": ["", "mean"]}
    validated, tested = (
        results.get(protocol=kind, metric="balanced_accuracy", **keys)
        for kind in ("thesis", "held_out")
    )
    say(f"{design}, by Q. Balanced accuracy in validation: {validated}. Held out: {tested}.")
    decisions = studies[design, "Q"][1]
    at = ~np.isnan(decisions[:, 0])
    truth, answers = trials.y[at], np.take(TASKS, decisions[at].argmax(axis=1))
    bits = transfer_rate(np.mean(truth == answers), 4)
    say(
        f"Its four-way decisions, pooled: {accuracy(truth, answers):.1f}% right, kappa "
        f"{kappa(truth, answers):.2f}, {bits:.3f} bits a trial."
    )
clear = tests[tests["p_holm"] < 0.05]
say(
    f"Of {len(tests)} comparisons, Q is clearly ahead in {np.sum(clear['difference'] < 0)} and "
    f"clearly behind in {np.sum(clear['difference'] > 0)} (corrected p < 0.05)."
)

# %% [markdown]
# Q can steer a search away from degenerate subsets, provided that some subset is not degenerate.
# It cannot make features informative, and a score that a search has maximised is no estimate:
# compare each validation score with its shuffled one, which includes our shortlist's share.
# `docs/sherwood_2011.md` lists our readings of the thesis.
#
# ## Exercises
#
# **1.** Does a high Q mean information? Make `guesses` for `truth` below, without using what it
# says, that score a Q above 0.45. What is chance for Q?

# %%
truth = np.random.default_rng(seed).random(4000) < 0.25

# %% tags=["solution"]
guesses = np.arange(len(truth)) % 2 == 0
say(f"Saying yes every other time scores Q = {q_factor(truth, guesses):.2f}: chance is near 0.5.")

# %% tags=["check"]
assert q_factor(truth, guesses) > 0.45 and abs(kappa(truth, guesses)) < 0.05

# %% [markdown]
# **2.** Build the wrapper as one scikit-learn pipeline, `wrapper`, that scales, chooses two
# features by Q and classifies. Fit it to detect "left" from the simulated `powers`.

# %% tags=["solution"]
search = FloatingSelector(svm, 2, scoring=q_scorer(), cv=3)
wrapper = make_pipeline(StandardScaler(), search, svm).fit(powers, made.y == "left")

# %% tags=["check"]
assert wrapper[1].get_support().sum() == 2 and wrapper.predict(powers).dtype == bool
assert wrapper[1].scoring(wrapper, powers, made.y == "left") == q_factor(
    made.y == "left", wrapper.predict(powers)
)

# %%
results.save()
