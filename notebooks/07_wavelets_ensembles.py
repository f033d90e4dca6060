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
# # Wavelets, and ensembles of coded classifiers
#
# Sherwood (2011), *A Quality Metric to Improve Wrapper Feature Selection in Multiclass Subject
# Invariant Brain Computer Interfaces*, PhD thesis, University of Missouri-Kansas City, chapter 3
# and sections 6.1 and 6.2.
#
# Which features tell imagined movements apart, for one person and for many at once? The thesis
# first sweeps wavelets with one detector for each task, and then lets eight feature families vote
# through an error-correcting code. The first study meets the trap that the rest of the thesis is
# about: a detector that always says no is usually right.

# %%
import warnings
from itertools import product
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pywt
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GroupKFold, StratifiedKFold
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from thesis_lib.data import subjects_of
from thesis_lib.decoding import fit_gram_svm, rbf_gram
from thesis_lib.evaluation import Predictions, Score, accuracy, run_protocol, score_of
from thesis_lib.reporting import Results, plot_signals, say
from thesis_lib.sherwood import (
    LAPLACIAN_CHANNELS,
    LINE,
    RULES,
    TASKS,
    CodeEnsemble,
    LargeLaplacian,
    WaveletFeatures,
    code_matrix,
    eight_families,
    families_and_channels,
    fuse,
    later_rounds,
    load_four_tasks,
    transfer_rate,
)

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "simulated"] = "physionet_mi"
subjects: list[int] | None = None  # None means 1 to 10, or 1 to 3 when simulated
runs: list[int] = [4, 6, 8, 12]  # of physionet_mi, for each of `subjects`
paired_subjects: list[int] = [1, 2, 3, 4, 5]  # with more runs; the sweep uses the first
paired_runs: list[int] = [4, 6, 8, 10, 12, 14]  # of physionet_mi, for each of `paired_subjects`
size: Literal["small", "standard", "full"] = "standard"  # sets the grid, folds and shuffles
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the folds, the network and the shuffles

# %%
results = Results(dataset, thesis="sherwood_2011")
simulated = dataset == "simulated"
n_shuffles = {"small": 1, "standard": 3 if simulated else 19, "full": 999}[size]
if shuffles is not None:
    n_shuffles = shuffles

# %% [markdown]
# ## The data
#
# The thesis's recordings are private, so no score here is a test of its numbers. Our four tasks
# are left hand, right hand, both hands and feet. We call a stretch of runs that holds all four a
# *round*. In `physionet_mi` that is a pair of runs, one with the single hands and one with both
# hands and feet, so **whatever differs between runs helps to tell those pairs apart**. Labels are
# shuffled within runs, which keeps that help in the shuffled score.

# %%
people, paired = subjects_of(dataset, subjects), paired_subjects
runs_of = dict.fromkeys(people, runs) | dict.fromkeys(paired, paired_runs)
simulation = {}
if simulated:
    paired = people = people[:2] if size == "small" else people
    runs_of = dict.fromkeys(people, (1, 2, 3))
    simulation = {"n_trials": 4 if size == "small" else 8, "seed": seed}
trials, rounds = load_four_tasks(dataset, runs_of, LAPLACIAN_CHANNELS, **simulation)
trials

# %% [markdown]
# Both studies use C3 and C4 after a large Laplacian: each minus the mean of its four neighbours.

# %%
signals = LargeLaplacian(trials.ch_names).transform(trials.X)
example = signals[0, 0]
bands = WaveletFeatures(trials.sfreq).decompose(example)
shown = {"C3 as recorded": trials.X[0, 0], "C3 after the large Laplacian": example}
figure = plot_signals(shown, trials.times, "time after the cue (s)", "amplitude (µV)")
results.figure(figure, "signal", f"The first trial ({trials.y[0]}).")

# %% [markdown]
# ## Eight feature families
#
# | family | from each channel |
# |---|---|
# | LPC | the 18 weights $a_k$ that best predict a sample, $\hat x(n) = \sum_k a_k x(n-k)$ |
# | PSD | Welch's spectrum, in twelve bands of 4 Hz |
# | STFT | the power in four bands of 12 Hz, in a window of 1 s that slides along the trial |
# | Cepstrum | the inverse Fourier transform of $\log \lvert X(f) \rvert$ |
# | WDC, WDE | wavelet coefficients $w_{j,k}$, and each band's energy $\sum_k w_{j,k}^2$ |
# | WPC, WPE | the same for wavelet packets, which split the upper bands too |
#
# Each row comes from its own trial alone, so we can make them all before any split.

# %%
union = eight_families(trials.sfreq)
features = union.fit_transform(signals)
families, channels = families_and_channels(union.get_feature_names_out(["C3", "C4"]))

figure, axes = plt.subplots(2, 4, figsize=(9, 3.8))
for axis, family in zip(axes.flat, union.named_transformers, strict=True):
    values = features[0, (families == family) & (channels == "C3")]
    axis.plot(values, ".-" if len(values) < 40 else "-", linewidth=0.6)
    axis.set(title=f"{family}: {len(values)} values", xticks=[0, len(values) - 1])
figure.supxlabel("feature number", size="medium")
figure.supylabel("value (µV² for powers and energies)", size="medium")
results.figure(figure, "families", "The eight families of that trial's C3.")
say(f"At {trials.sfreq:g} Hz the wavelet bands are {', '.join(bands)}.")

# %% [markdown]
# ## One person, many wavelets: Table 2
#
# Each task gets a detector, an SVM that sets it against the rest. The person's last round is kept
# for testing, and the others are split three ways for validation. The thesis tries 77 wavelets;
# `standard` thins that to Table 2's and three common ones, and `full` takes all of PyWavelets'.

# %%
wavelets = ["rbio3.7", "haar", "rbio2.8", "bior5.5", "rbio2.2", "rbio3.3", "rbio3.1"]
wavelets, levels, penalties = {
    "small": (wavelets[:2], [4], [1, 1e9]),
    "standard": (
        wavelets[:3] if simulated else [*wavelets, "db4", "sym8", "coif2"],
        [2, 4] if simulated else [1, 2, 4, 6],
        [1, 1e9],
    ),
    "full": (pywt.wavelist(kind="discrete"), range(1, 7), [1, 1e3, 1e6, 1e8, 1e9]),
}[size]
KINDS = {"WDC": (False, False), "WDE": (False, True), "WPC": (True, False), "WPE": (True, True)}

own = trials.subjects == paired[0]
own_test = later_rounds(trials, rounds, paired[:1], max(1, rounds[own].max()))[own]
kernels = {}
for (kind, (packets, energy)), wavelet, level in product(KINDS.items(), wavelets, levels):
    step = WaveletFeatures(trials.sfreq, wavelet, level, packets=packets, energy=energy)
    rows = step.transform(signals[own])
    rows = StandardScaler().fit(rows[~own_test]).transform(rows)
    # In libsvm's own precision, so that a processor's last digit cannot decide which fits stall.
    kernels[kind, wavelet, level] = rbf_gram(rows, rows, 1 / rows.shape[1]).astype(np.float32)

# %% [markdown]
# The thesis's best settings have $C = 10^9$, a hard margin. Where the classes overlap, the solver
# can then run almost for ever, so we cap its iterations and count the fits that reach the cap.

# %%
MAX_ITER = 5000


def splits(labels):
    """Three validation folds and then the test fold. Each trial is answered once."""
    known = np.flatnonzero(~own_test)
    folds = StratifiedKFold(3, shuffle=True, random_state=seed).split(known, labels[known])
    return [*((known[a], known[b]) for a, b in folds), (known, np.flatnonzero(own_test))]


def judge(says_yes, is_target):
    right, tested = says_yes == is_target, is_target[own_test]
    return {
        "validation": 100 * right[~own_test].mean(),
        "test": 100 * right[own_test].mean(),
        "balanced": 50 * (right[own_test][tested].mean() + right[own_test][~tested].mean()),
        "always_no": not says_yes[~own_test].any(),
        "answers": says_yes[own_test],
    }


def sweep(labels):
    """One row for each setting and task."""
    found, folds = [], splits(labels)
    for setting, kernel in kernels.items():
        parts = [(kernel[np.ix_(a, a)], kernel[np.ix_(b, a)]) for a, b in folds]
        for C, task in product(penalties, TASKS):
            is_target, says_yes, n_capped = labels == task, np.zeros(len(labels), bool), 0
            for (train, test), (gram, cross) in zip(folds, parts, strict=True):
                svm = fit_gram_svm(gram, is_target[train], C, max_iter=MAX_ITER)
                says_yes[test], n_capped = svm.decide(cross) > 0, n_capped + svm.stalled
            keys = dict(zip(SETTING, (*setting, C), strict=True))
            found.append(keys | {"task": task, "capped": n_capped} | judge(says_yes, is_target))
    return pd.DataFrame(found)


SETTING = ["kind", "wavelet", "level", "C"]
detectors = sweep(trials.y[own])
say(
    f"Of {4 * len(detectors)} fits, {detectors['capped'].sum()} reached the cap. Of "
    f"{len(detectors)} detectors, {detectors['always_no'].sum()} never said yes in validation."
)

# %% [markdown]
# As in the thesis, detectors that never say yes are left out before the settings are ranked.
# A setting's score is then the mean over its remaining `tasks`, which may be just the easiest.


# %%
def ranked(detectors):
    alive = detectors if detectors["always_no"].all() else detectors[~detectors["always_no"]]
    groups = alive.groupby(SETTING, sort=False)
    means = groups[["validation", "test", "balanced"]].mean().assign(tasks=groups.size())
    return means.round(9).sort_values("validation", ascending=False, kind="stable").reset_index()


ranking = ranked(detectors)
for method, prefix in (("wavelet", "WD"), ("wavelet packet", "WP")):
    for row in ranking[ranking["kind"].str.startswith(prefix)].head(5).itertuples():
        variant = f"{row.kind}, {row.wavelet}, level {row.level}, C={row.C:g}"
        keys = {"table": "2", "protocol": "thesis", "method": method, "variant": variant}
        results.add(row.validation, subject=paired[0], metric="validation_accuracy", **keys)
        results.add(row.test, subject=paired[0], metric="test_accuracy", **keys)
        results.add(row.tasks, subject=paired[0], metric="tasks", **keys)
results.table("2", f"The best settings for subject {paired[0]} (%).", rows=["method", "variant"])
results.published("2", rows=["method", "variant"])

# %% [markdown]
# The published scores all lie near 83.3%. That is five in six, which is what always answering no
# scores over that study's six motor tasks; the thesis notes this pull itself. Here is the same
# line for each of our tasks, with the thesis's baseline, a feed-forward network on raw samples.

# %%
samples, targets = signals[own].reshape(own.sum(), -1), trials.y[own, None] == np.array(TASKS)
network = make_pipeline(StandardScaler(), MLPClassifier((10,), solver="lbfgs", random_state=seed))
says_yes = np.zeros_like(targets)
with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
    for train, test in splits(trials.y[own]):
        says_yes[test] = network.fit(samples[train], targets[train]).predict(samples[test])
baseline = pd.DataFrame(map(judge, says_yes.T, targets.T))
always_no = 100 * (1 - targets[~own_test].mean(axis=0))

figure, axis = plt.subplots()
places = detectors["task"].map(TASKS.index) + 0.18 * (
    detectors["kind"].map(list(KINDS).index) - 1.5
)
places += np.random.default_rng(seed).uniform(-0.06, 0.06, len(places))
for kind, part in detectors.groupby("kind"):
    axis.plot(places[part.index], part["validation"], ".", alpha=0.5, label=kind)
axis.hlines(always_no, np.arange(4) - 0.45, np.arange(4) + 0.45, label="always no", **LINE)
axis.plot(baseline["validation"], "k*", markersize=9, label="network")
axis.set(xticks=range(4), xticklabels=TASKS, xlabel="task", ylabel="validation accuracy (%)")
figure.legend(loc="outside upper center", ncols=6, frameon=False)
results.figure(figure, "sweep", "Every detector of the sweep.")

# %% [markdown]
# The best of many settings is bound to look good in validation. So we run the whole sweep again
# on shuffled labels, and see what the winner scores on the round that took no part in the choice.
# There all four of its detectors count, since a working system cannot leave a task out.


# %%
def winner(labels):
    found = sweep(labels)
    top = ranked(found).head(1)
    four = found.merge(top[SETTING])
    truth = np.concatenate([labels[own_test] == task for task in four["task"]])
    tested = Predictions(truth, np.concatenate(four["answers"]), n_units=own_test.sum())
    return {
        "validation": Score(top["validation"].item()),
        "test": score_of(tested),
        "balanced": Score(four["balanced"].mean()),
    }


control = {"n_shuffles": n_shuffles, "seed": seed}
best = run_protocol(winner, trials.y[own], within=trials.runs[own], **control)
baseline = baseline[list(best)].mean()
for method, scores in (("best wavelet", best), ("network on raw samples", baseline)):
    keys = {"method": method, "subject": paired[0], "contrast": "one against the rest"}
    results.add(scores["validation"], protocol="thesis", **keys)
    results.add(scores["test"], protocol="held_out", **keys)
    results.add(scores["balanced"], protocol="held_out", metric="balanced_accuracy", **keys)
caption = (
    "Validation accuracy, for the wavelet without its degenerate detectors, and test accuracy "
    "over all tasks. Chance is always answering no."
)
results.compare("winner", caption, rows=["method"], chance=75, contrast="one against the rest")

# %% [markdown]
# ## Many people, and a code: Table 3
#
# The second study avoids the trap with even contests. Each SVM sets two tasks against the other
# two, and its answer is one bit of a word. A trial gets the task whose row of the code differs
# from that word in the fewest bits, its Hamming distance.

# %%
code = code_matrix(len(TASKS))
shown = pd.DataFrame(code.astype(int), columns=[f"SVM {n + 1}" for n in range(code.shape[1])])
results.frame(shown.set_axis(TASKS).reset_index(names="task"), "code", "The code of Figure 6.")

# %% [markdown]
# Such a set of SVMs is trained for each family, hemisphere and each of six folds, so a family has
# twelve voters. Families under 30% are dropped, and the others vote by one of three rules:
# `plurality` counts the voters' nearest tasks, `bits` takes each bit by majority before decoding,
# and `distance` sums the Hamming distances. With four tasks the last two always agree, since the
# code's columns are complementary pairs.
#
# Everyone's first round trains one ensemble, and the later rounds of the people with paired runs
# test it; `full` trains on two rounds. Table 3 and the thesis's choice of families rest on the
# same scores, so our thesis protocol drops families by their *test* accuracy. The held-out
# protocol drops them by validation. The thesis leaves new people for future work; we add them,
# in up to five folds of whole people.

# %%
ensemble = CodeEnsemble(families, channels, n_folds=2 if size == "small" else 6)
n_training_rounds = 2 if size == "full" else 1
is_training = rounds < n_training_rounds
is_test = later_rounds(trials, rounds, paired, n_training_rounds)
n_folds = len(runs_of) if size == "full" else min(5, len(runs_of))
strangers = GroupKFold(n_folds).split(rounds, groups=trials.subjects)
new_people = [(train[is_training[train]], test) for train, test in strangers]


def by_person(labels, predicted, tested, *key):
    scores = {}
    for person in np.unique(trials.subjects[tested]):
        at = trials.subjects[tested] == person
        found = Predictions(labels[tested][at], predicted[at], n_units=at.sum())
        scores[*key, person] = score_of(found)
    return scores


# %%
def known_people(labels):
    model = ensemble.fit(features[is_training], labels[is_training])
    words = model.words(features[is_test])

    def vote(kept, rule="bits"):
        return model.classes_[fuse(np.concatenate([words[name] for name in kept]), code, rule)]

    votes = {("thesis", "ECOC", family): vote([family]) for family in words}
    tested = {family: accuracy(labels[is_test], vote([family])) / 100 for family in words}
    for rule in RULES:
        votes["thesis", "ECOC ensemble", rule] = vote(model.worth_keeping(tested), rule)
        votes["held_out", "ECOC ensemble", rule] = vote(model.kept_, rule)
    return votes


def study(labels):
    scores, predicted = {}, np.empty_like(labels)
    for key, votes in known_people(labels).items():
        scores |= by_person(labels, votes, is_test, *key)
    for train, test in new_people:
        predicted[test] = ensemble.fit(features[train], labels[train]).predict(features[test])
    return scores | by_person(labels, predicted, ..., "held_out", "ECOC ensemble", "new people")


# %%
recordings = 100 * trials.subjects + trials.runs
scores = run_protocol(study, trials.y, within=recordings, **control)
for (protocol, method, variant, person), score in scores.items():
    keys = {"table": "3" if protocol == "thesis" else "", "contrast": "four tasks"}
    results.add(score, protocol=protocol, method=method, variant=variant, subject=person, **keys)
results.add_means(contrast="four tasks")
results.table("3", "Accuracy on four tasks (%).", rows=["method", "variant"], subject="mean")
results.published("3", rows=["method", "variant"])

# %%
caption = "Table 3 beside held-out votes, as means over people."
results.compare("held_out", caption, rows=["method", "variant"], chance=25, subject="mean")

# %% [markdown]
# ## What we conclude

# %%
n_tasks = ranking["tasks"].iloc[0]
say(f"The sweep's winner in validation, on {n_tasks} of the four tasks: {best['validation']}.")
say(f"On the last round and all four tasks: {best['test']}.")
say(f"Its balanced accuracy there, where always no scores 50: {best['balanced']}.")
keys = {"method": "ECOC ensemble", "subject": "mean"}
held_out = results.get(protocol="held_out", variant="bits", **keys)
say(f"The ensemble, thesis protocol: {results.get(protocol='thesis', variant='bits', **keys)}.")
say(f"Held out: {held_out}, or {transfer_rate(held_out.value / 100, 4):.3f} bits a trial.")
say(f"On new people: {results.get(variant='new people', **keys)}.")

# %% [markdown]
# Read a one-against-the-rest accuracy against always answering no, and any score against its own
# shuffled score. `08_q_factor_wrapper` takes up the thesis's remedy for the first.
#
# The thesis names no kernel, so we use an RBF on standardised features. `docs/sherwood_2011.md`
# lists this and our other readings.
#
# ## Exercises
#
# **1.** Put the Hamming distances between the rows of `code` into the 4 × 4 array `apart`. How
# many wrong bits can be corrected? Look at the columns too: how many different SVMs are there?

# %% tags=["solution"]
apart = np.sum(code[:, None] != code, axis=-1)
say(
    "Rows are 4 apart, so one wrong bit is corrected. But each column is another's complement: "
    "there are three SVMs, and a mistake of one flips two bits."
)

# %% tags=["check"]
assert np.array_equal(apart, 4 * (1 - np.eye(4)))

# %% [markdown]
# **2.** Table 2's last three rows have the same scores. Put the level-1 coefficients of `example`
# for `rbio1.1`, `bior1.1` and `haar` into the list `three`, and explain.

# %% tags=["solution"]
three = [
    WaveletFeatures(trials.sfreq, name, 1).transform(example[None, None])
    for name in ("rbio1.1", "bior1.1", "haar")
]
say("They are three names for one wavelet.")

# %% tags=["check"]
assert len(three) == 3 and np.allclose(three, three[0])
assert np.isclose(np.sum(three[0] ** 2), np.sum(example**2))

# %%
results.save()
