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
# due to new cognitive tasks*, MPhil thesis, University of Peradeniya, chapters 4 to 6.
#
# Which few electrodes, which band and which classifier tell two mental tasks apart best? The
# thesis built a workbench to try thousands of combinations, and reports the best for each person.
# We rebuild it, and find out how much of such a best is luck by searching shuffled labels too.

# %%
from itertools import combinations
from typing import Literal

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

from thesis_lib import load_dataset
from thesis_lib.data import OnDemand, subjects_of
from thesis_lib.evaluation import (
    by_group,
    cross_validate,
    paired_tests,
    parallel_map,
    shuffled_labels,
)
from thesis_lib.reporting import COLOURS, LABELS, Results, plot_signals, say
from thesis_lib.zahmeeth import (
    CLASSIFIERS,
    ELECTRODES,
    METRICS,
    RULES,
    BandPower,
    Combination,
    CriticalDistance,
    Grid,
    Search,
    Sweep,
    balanced,
    bandpass,
    make_workbench,
    method,
    nested_folds,
    power_spectrum,
    sum_bands,
)

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "simulated"] = "physionet_mi"
classes: list[str] = ["rest", "left", "right"]  # any three that share their runs; Tables 6.7-6.10
subjects: list[int] | None = None  # None means 1 to 10, or 1 to 3 when simulated
runs: list[int] | None = None  # three or more; None means 4, 8 and 12, or 1 to 3 when simulated
second_classes: list[str] = ["rest", "left+right", "feet"]  # for Tables 6.3-6.6
second_subjects: list[int] = [1, 2, 3]
second_runs: list[int] = [6, 10, 14]
size: Literal["small", "standard", "full"] = "standard"  # grid and shuffles; small: 2 subjects
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the channel sets, the shuffles and the simulator

# %%
results = Results(dataset, thesis="zahmeeth_2009")
METHOD = "workbench search"
for names in (classes, second_classes):
    if len(set(names)) != 3 or len(names) != 3:
        raise ValueError(f"Name three different classes; got {names}.")
people, second_people = subjects_of(dataset, subjects), subjects_of(dataset, second_subjects)
if size == "small":
    people = people[:2]
if size == "small" or (size, dataset) == ("standard", "simulated"):
    second_people = second_people[:1]

# %% [markdown]
# ## The data
#
# The thesis recorded three people at rest, in motor imagery of the left and the right middle
# finger, and in its new "Hit Series": imagining an arrow that hits a square. Those recordings are
# private. PhysioNet's rest and imagined fists match the motor half, so we use the same 19
# electrodes there. Trials last 4 s where the thesis used 8 s. As in the thesis, the classes are
# equally large: each run keeps as many trials of one as of the other.


# %%
def load(subject, names, runs):
    options = {"seed": seed} if dataset == "simulated" else {}
    return load_dataset(
        dataset, [subject], runs, classes=names, window=(0, 4), channels=ELECTRODES, **options
    )


def pair_of(trials, pair):
    trials = trials.select(pair)
    return trials[balanced(trials.y, trials.runs)]


def pairs_of(names):
    first, second, third = names
    return [(first, third), (first, second), (second, third)]  # in the order of the tables


contrasts = ["-".join(pair) for pair in pairs_of(classes)]
recordings = OnDemand(lambda subject: load(subject, classes, runs), people)
first_person = recordings[people[0]]
example = pair_of(first_person, pairs_of(classes)[0])
sfreq, n_points = example.sfreq, example.X.shape[-1]
example

# %%
shown = ("Fp1", "C3", "C4")
trial = example.X[0, [ELECTRODES.index(name) for name in shown]]
signals = dict(zip(shown, trial, strict=True))
figure = plot_signals(signals, example.times, "time after the cue (s)", "amplitude (µV)")
results.figure(figure, "signal", f"Subject {people[0]}'s first trial, of class {example.y[0]}.")

# %% [markdown]
# ## The method
#
# Each trial passes a third-order Butterworth filter, forwards and backwards. Its power spectrum is
# then cut into bands of $b$ frequencies, and each band's sum is one feature (section 4.2.2):
#
# $$\Delta P(k) = \sum_{j = b(k-1)+1}^{bk} \lvert Y(\omega_j) \rvert^2.$$
#
# The width counts frequencies, not hertz. The thesis's usual 30 to 49 are about 4 to 6 Hz, which
# is 16 to 24 for our shorter trials.

# %%
power = power_spectrum(bandpass(signals["C3"], sfreq, 1, 30))
hertz = np.fft.rfftfreq(n_points, 1 / sfreq)
figure, axis = plt.subplots()
axis.plot(hertz, 10 * np.log10(power), linewidth=0.8, label="power at each frequency")
edges = [*hertz[::16], hertz[-1] + hertz[1]]
sums = 10 * np.log10(sum_bands(power, 16))
axis.stairs(sums, edges, baseline=None, color="k", label="sums of 16: the features")
axis.set(xlabel="frequency (Hz)", ylabel="|FFT|² (dB above 1 µV²)")
axis.legend()
results.figure(figure, "band_power", "C3 of that trial, filtered to 1-30 Hz, and its features.")

# %% [markdown]
# ### The critical-distance classifier
#
# The thesis's own classifier lets every training trial within a radius vote. Its radii, 0.15 to
# 0.35, mean nothing for raw powers, which lie millions apart. They make sense once each feature
# vector is scaled to length 1: distances are then at most $\sqrt 2$, and 0.2 is an angle of 11.5°.
# A sphere can still be empty, and then the nearest training trial decides.

# %%
RADII = (0.15, 0.2, 0.25, 0.35)
motor = [ELECTRODES.index(name) for name in ("C3", "Cz", "C4")]
rows = BandPower(16).transform(bandpass(example.X[:, motor], sfreq, 1, 30))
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
# A combination of channels, band, features and classifier is an ordinary pipeline. We test it on
# each run in turn, after training on the others.


# %%
def score_one(combination, trials=example):
    pipeline = make_workbench(combination, ELECTRODES, sfreq, seed)
    return cross_validate(pipeline, trials.X, trials.y, by_group(trials.runs))


FEATURES = {
    "bandpower": method("bandpower", n_points, 16),
    "pca": method("pca", n_points, 5),
    "downsample": method("downsample", n_points, 4),
    "downsample_scaled": method("downsample_scaled", n_points, 4, -1, 1),
}
usual = Combination(("C3", "Cz", "C4"), (1, 30), FEATURES["bandpower"], method("knn", 5))
say(f"Subject {people[0]}, {contrasts[0]}, percent correct: {score_one(usual)}.")

# %% [markdown]
# ### Try it yourself
#
# These controls stand in for the window of IMTE, the thesis's program. They need a running
# notebook (`make lab`). Count your tries: each one is a step of the search that we study below.

# %%
controls = {
    "contrast": widgets.Dropdown(options=list(zip(contrasts, pairs_of(classes), strict=True))),
    "channels": widgets.SelectMultiple(options=ELECTRODES, value=usual.channels, rows=8),
    "band": widgets.IntRangeSlider(value=usual.band, min=1, max=60, continuous_update=False),
    "features": widgets.Dropdown(options=list(FEATURES)),
    "width": widgets.BoundedIntText(16, min=1, max=100),
    "classifier": widgets.Dropdown(options=list(CLASSIFIERS), value="knn"),
    "k": widgets.BoundedIntText(5, min=1, max=10),
    "metric": widgets.Dropdown(options=METRICS),
    "rule": widgets.Dropdown(options=RULES),
    "radius": widgets.BoundedFloatText(0.2, min=0.05, max=1.5, step=0.05),
}
SETTINGS = {"bandpower": ["width"], "knn": ["k", "metric", "rule"], "critical": ["radius"]}
answer = widgets.Label()


def update(_change=None):
    now = {name: control.value for name, control in controls.items()}
    wanted = SETTINGS.get(now["classifier"], [])
    for name in ("width", "k", "metric", "rule", "radius"):
        controls[name].disabled = name not in wanted + SETTINGS.get(now["features"], [])
    if not now["channels"] or now["band"][0] == now["band"][1]:
        answer.value = "Choose a channel or more, and a band with two different edges."
        return
    features = FEATURES | {"bandpower": method("bandpower", n_points, now["width"])}
    classifier = method(now["classifier"], *(now[name] for name in wanted))
    chosen = Combination(now["channels"], now["band"], features[now["features"]], classifier)
    answer.value = f"Percent correct: {score_one(chosen, pair_of(first_person, now['contrast']))}"


for name, control in controls.items():
    control.description = name
    control.observe(update, "value")
update()
widgets.VBox([*controls.values(), answer])

# %% [markdown]
# ## Many combinations
#
# A `Sweep` scores a whole grid. It filters and transforms once for all the combinations that share
# the work, and for any number of shuffled labellings. `thesis-lib sweep` does the same from a
# batch script (`docs/sweep.md`). Here is the example from the thesis's appendix.


# %%
def search(grids, trials, n_shuffles=0, key=0):
    shuffled = shuffled_labels(trials.y, n_shuffles, within=trials.runs, seed=[seed, key])
    given = (trials.X, np.vstack([trials.y, shuffled]), nested_folds(trials.runs))
    hits = [Sweep(grid, *given, ELECTRODES, trials.sfreq, seed).run() for grid in grids]
    return Search.of(np.concatenate(hits), trials.runs)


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
table["accuracy"] = search([appendix], example).accuracies()[:, 0]
results.frame(table, "appendix", f"The appendix's script on subject {people[0]}, {contrasts[0]}.")

# %% [markdown]
# Before its search the thesis set aside PCA, downsampling and half of the classifiers, which had
# scored poorly (section 6.2). Here is each pairing once, on C3, Cz and C4.

# %%
every_classifier = [usual.classifier if name == "knn" else method(name) for name in CLASSIFIERS]
pairings = Grid([usual.channels], [usual.band], list(FEATURES.values()), every_classifier)


def score_pairings(subject):
    trials = pair_of(recordings[subject], pairs_of(classes)[0])
    hits = Sweep(pairings, trials.X, [trials.y], by_group(trials.runs), ELECTRODES, trials.sfreq)
    return 100 * hits.run().sum(axis=-1).reshape(pairings.shape[2:]) / len(trials)


means = np.mean(parallel_map(score_pairings, people), axis=0)
table = pd.DataFrame(means, list(FEATURES), list(CLASSIFIERS)).T
figure, axis = plt.subplots(figsize=(7.5, 4.2))
style = {"cmap": "vlag", "vmin": 25, "vmax": 75, "cbar_kws": {"label": "accuracy (%); chance 50"}}
sns.heatmap(table, annot=True, fmt=".0f", ax=axis, **style)
results.figure(figure, "pairings", f"{contrasts[0]}, mean of {len(people)} subject(s).")

# %% [markdown]
# ### The search
#
# We search what the thesis kept: band power, and six kinds of classifier. `full` takes all 969 sets
# of three electrodes. The smaller sizes draw some at random, half of them with Fp1 or Fp2. The
# SVMs are slow, and get fewer sets, one band and one width.

# %%
n_sets, n_svm_sets, highs, widths, n_shuffles = {
    "small": (4, 1, [30], [16], 9),
    "standard": (30, 10, [30, 45], [16, 24], 19),
    "full": (969, 969, [30, 40, 50], [16, 20, 24], 99),
}[size]
if shuffles is not None:
    n_shuffles = shuffles
if dataset == "simulated" and size == "standard":
    n_sets, n_svm_sets = 8, 2


def has_fp(channels):
    return "Fp1" in channels or "Fp2" in channels


triples = list(combinations(ELECTRODES, 3))
drawn = [triples[index] for index in np.random.default_rng(seed).permutation(len(triples))]
frontal, others = [s for s in drawn if has_fp(s)], [s for s in drawn if not has_fp(s)]

bands = [(1, high) for high in highs]
powers = [method("bandpower", n_points, width) for width in widths]
quick = [method("diaglinear"), method("diagquadratic")]
quick += [method("critical", radius) for radius in RADII] + [method("knn", k) for k in range(1, 11)]
svms = [method("svm_linear"), method("svm_polynomial", 3)]
grids = [
    Grid(frontal[:n_sets] + others[:n_sets], bands, powers, quick),
    Grid(frontal[:n_svm_sets] + others[:n_svm_sets], bands[:1], powers[:1], svms),
]
candidates = [combination for grid in grids for combination in grid]
say(f"{len(candidates):,} combinations, on the true labels and on {n_shuffles} shuffles of them.")

# %% [markdown]
# One search gives three numbers.
#
# | number | the combination is chosen |
# |---|---|
# | best (thesis protocol) | by its score on the test trials |
# | shuffled best | in the same way, after the labels were shuffled within each run |
# | held out | for each test run, by cross-validation among the other runs alone |


# %%
def search_people(recordings, names):
    def search_pairs(subject):
        trials = recordings[subject]
        return {
            "-".join(pair): search(grids, pair_of(trials, pair), n_shuffles, key=subject)
            for pair in pairs_of(names)
        }

    found = parallel_map(search_pairs, recordings, "subjects")
    return dict(zip(recordings, found, strict=True))


searches = search_people(recordings, classes)

# %% [markdown]
# ## The first three classes: Tables 6.7 to 6.10
#
# The first three tables give each person's best combination for each kind of classifier.

# %%
KINDS = ["diaglinear", "diagquadratic", "svm_linear", "svm_polynomial", "critical", "knn"]
kind_of = np.array([combination.classifier.name for combination in candidates])


def best_of_each_kind(searches, contrast, number):
    lines = []
    for subject, by_contrast in searches.items():
        for kind in KINDS:
            among = np.flatnonzero(kind_of == kind)
            found = by_contrast[contrast][among]
            best, held_out = found.best(), found.held_out()
            keys = {"table": number, "method": kind, "subject": subject, "contrast": contrast}
            results.add(best, protocol="thesis", **keys)
            results.add(held_out, protocol="held_out", **keys)
            winner = candidates[among[found.accuracies()[:, 0].argmax()]]
            three = {"best": best.value, "shuffled best": best.shuffled, "held out": held_out.value}
            lines.append({"subject": subject} | described(winner) | three)
    results.add_means(table=number)
    results.frame(pd.DataFrame(lines), number, f"{contrast}: accuracy (%) by kind of classifier.")
    results.published(number, rows=["subject", "contrast", "method", "variant"])


best_of_each_kind(searches, contrasts[0], "6.7")

# %%
best_of_each_kind(searches, contrasts[1], "6.8")

# %%
best_of_each_kind(searches, contrasts[2], "6.9")

# %% [markdown]
# A working system cannot change its electrodes with the task. So the last table takes the one
# combination with the best mean over the three pairs. We add the same choice on training runs.


# %%
def best_for_all_pairs(searches, number):
    lines = []
    for subject, by_contrast in searches.items():
        scores = {name: found.accuracies()[:, 0] for name, found in by_contrast.items()}
        winner = np.mean(list(scores.values()), axis=0).argmax()
        line = {name: values[winner] for name, values in scores.items()}
        line["overall"] = np.mean(list(line.values()))
        keys = {"table": number, "method": "one combination", "subject": subject}
        for name, value in line.items():
            results.add(value, protocol="thesis", contrast=name, **keys)

        found = list(by_contrast.values())
        chosen = sum(one.validated[:, 0] / one.n_trials for one in found).argmax(axis=0)
        each_run = np.arange(len(chosen))
        tested = [one.tested[chosen, 0, each_run].sum() / one.n_trials for one in found]
        line["overall, held out"] = held_out = 100 * np.mean(tested)
        results.add(held_out, protocol="held_out", contrast="overall", **keys)
        lines.append({"subject": subject} | described(candidates[winner]) | line)
    results.add_means(table=number)
    results.frame(pd.DataFrame(lines), number, "Accuracy (%) of one combination for all pairs.")
    results.published(number, rows=["subject", "variant", "contrast"])


best_for_all_pairs(searches, "6.10")

# %% [markdown]
# ## The design of Tables 6.3 to 6.6
#
# No public data set has the Hit Series, and nothing here tests it. We run the design of its four
# tables on a second set of three classes, by default rest, both fists and both feet.

# %%
loaded = OnDemand(lambda subject: load(subject, second_classes, second_runs), second_people)
second = search_people(loaded, second_classes)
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
results.compare("held_out", caption, rows=["contrast", "subject"], method=METHOD, variant="")

# %% [markdown]
# ### The more you search, the more you find
#
# What would a smaller search have found? We compute the expected best of so many combinations,
# drawn at random from ours. With shuffled labels there is nothing to find, and the best still
# climbs. Few test trials make it climb faster; the thesis had 60.

# %%
sizes = np.unique(np.geomspace(1, len(candidates), 25).round().astype(int))
figure, axes = plt.subplots(1, 3, sharey=True, figsize=(8.5, 3.4))
for axis, contrast in zip(axes, contrasts, strict=True):
    growth = np.mean([searches[subject][contrast].growth(sizes) for subject in people], axis=0)
    null, colour = growth[:, 1:], COLOURS["shuffled"]
    axis.semilogx(sizes, growth[:, 0], color=COLOURS["thesis"], label="best")
    axis.plot(sizes, null.mean(axis=1), color=colour, label="shuffled best, with its range")
    axis.fill_between(sizes, null.min(axis=1), null.max(axis=1), color=colour, alpha=0.2, lw=0)
    keys = {"method": METHOD, "subject": "mean", "contrast": contrast, "variant": ""}
    held_out = results.get(protocol="held_out", **keys)
    style = {"color": COLOURS["held_out"], "label": LABELS["held_out"]}
    axis.plot(sizes[-1], held_out.value, "o", **style)
    axis.vlines(sizes[-1], held_out.ci_low, held_out.ci_high, style["color"])
    axis.axhline(50, color="#777777", linestyle="--", linewidth=1, label="chance")
    axis.xaxis.set_major_formatter("{x:,.0f}")
    axis.minorticks_off()
    axis.set(title=contrast, xlabel="combinations searched")
axes[0].set_ylabel("accuracy (%), mean over subjects")
figure.legend(*axis.get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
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
uses_fp = np.array([has_fp(combination.channels) for combination in candidates])
halves = {"with Fp": uses_fp, "without Fp": ~uses_fp}
for contrast in contrasts:
    for variant, among in halves.items():
        add_search(contrast, among, variant)
keys = {"method": METHOD, "subject": "mean", "variant": list(halves)}
caption = f"Searches of {uses_fp.sum():,} combinations with Fp1 or Fp2, and {(~uses_fp).sum():,}"
results.compare("frontal", f"{caption} without.", rows=["contrast", "variant"], **keys)

# %%
if len(people) > 1:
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
# ## What we conclude

# %%
for contrast in contrasts:
    keys = {"method": METHOD, "subject": "mean", "contrast": contrast, "variant": ""}
    best, held_out = (results.get(protocol=name, **keys) for name in ("thesis", "held_out"))
    say(f"{contrast} on {dataset}. Best: {best}. Held out: {held_out}.")

# %% [markdown]
# The held-out score is the one to expect on a new run, after this much training. With so few
# trials the choice itself is noisy. None of this measures the thesis's own
# recordings, which had longer trials, and 180 of them for training.
#
# Where the thesis leaves room, we read it as follows; `docs/zahmeeth_2009.md` has the full list.
#
# - The critical distance is measured between feature vectors of length 1, and an empty sphere
#   falls back on the nearest trial.
# - The bands cover the whole spectrum, beyond the filter's edge too.
# - Discriminants and SVMs standardise their features; kNN does not.
#
# ## Exercises
#
# **1.** A classifier that guesses gets each of 60 test trials right with probability one half. Put
# into `lucky` the expected best accuracy, in percent, of 1,000 independent guessers. Why is a real
# search of 1,000 combinations less lucky than that?

# %% tags=["solution"]
guesses = np.random.default_rng(seed).binomial(60, 0.5, size=(500, 1000))
lucky = 100 * guesses.max(axis=1).mean() / 60
say(f"{lucky:.1f}%. Real combinations share channels and bands, so they make similar mistakes.")

# %% tags=["check"]
from scipy.stats import binom

assert abs(lucky - 100 * np.sum(1 - binom.cdf(np.arange(60), 60, 0.5) ** 1000) / 60) < 1

# %% [markdown]
# **2.** With a tiny radius every sphere is empty. Put into `twin` a kNN classifier, made with
# `method`, that then always agrees with the critical-distance classifier. Mind the metric.

# %% tags=["solution"]
twin = method("knn", 1, "cosine")
say("Between vectors of length 1, the nearest is the one at the smallest angle.")

# %% tags=["check"]
tiny, other = (score_one(usual._replace(classifier=c)) for c in (method("critical", 1e-9), twin))
assert twin.name == "knn"
assert np.array_equal(tiny.predictions.predicted, other.predictions.predicted)

# %%
results.save()
