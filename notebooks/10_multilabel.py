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
# # Combined motor imagery, decoded limb by limb
#
# Lindig-León (2017), *Multilabel Classification of EEG-based Combined Motor Imageries Implemented
# for the 3D Control of a Robotic Arm*, PhD thesis, Université de Lorraine, chapters 4 to 7 and
# appendix C.
#
# Three limbs give eight commands, but CSP separates two classes at a time: must we fit it to all
# 28 pairs? The thesis asks one question for each limb instead, imagined or not, and so needs three
# sets of filters. We build that scheme, its two hierarchical variants and the usual baselines, and
# test whether the saving costs or gains any accuracy.

# %%
from collections import defaultdict
from functools import partial
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from sklearn.base import clone
from sklearn.metrics import hamming_loss

from thesis_lib import HierarchicalMultilabel, OneStepHierarchicalMultilabel, OneStepMultilabel
from thesis_lib.data import channel_indices, make_info
from thesis_lib.decoding import (
    CSP,
    FILTER_BANK,
    Discriminant,
    TrialCovariances,
    band_pass,
    signal_subspace,
)
from thesis_lib.evaluation import (
    Predictions,
    accuracy,
    by_group,
    cross_validate,
    paired_tests,
    parallel_map,
    rank_in_class,
    run_protocol,
    score_of,
)
from thesis_lib.lindig_leon import (
    DECADES,
    LIMBS,
    MDRM,
    FilterBankCSP,
    JointCSP,
    NestedSVM,
    OneVersusAll,
    OneVersusOne,
    class_names,
    combined,
    limb_matrix,
    plots,
    predict_together,
)
from thesis_lib.reporting import Results, plot_signals, say

# %% tags=["parameters", "always-simulated"]
dataset: Literal["physionet_mi", "simulated"] = "physionet_mi"  # four classes, or eight
subjects: list[int] = [1, 2, 3, 4, 5]  # the people, recorded or simulated
runs: list[int] = [4, 6, 8, 10, 12, 14]  # of physionet_mi, in pairs
size: Literal["small", "standard", "full"] = "standard"  # sets people, trials, shuffles and grids
n_pairs: int = 2  # pairs of CSP filters for each two-class problem
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the simulation and the shuffles

# %%
results = Results(dataset, thesis="lindig_leon_2017")
classes = combined.classes_of(dataset)
eight = len(classes) == 8
TABLE, CONTRAST, chance = "6.2" if eight else "6.1", f"{len(classes)} classes", 100 / len(classes)
people = subjects[:2] if size == "small" else subjects
n_trials = 2 if size == "small" else 10  # simulated, of each class in each run
n_shuffles = {"small": 3, "standard": 19 if eight else 99, "full": 999}[size]
if shuffles is not None:
    n_shuffles = shuffles
# The whole table is costly in 30 folds, so below `full` it takes one person, the headline all.
table_people = people[: {"small": 1, "standard": 1 if eight else None, "full": None}[size]]
bands = FILTER_BANK[1:6:2] if size == "small" else FILTER_BANK
svm_grid = (DECADES, (2, 3, 4, 5), 4) if size == "full" else ((0.01, 1, 100), (2, 5), 2)

# %% [markdown]
# ## The data
#
# The thesis's two databases are private. We use its 26 electrodes, average reference and band of
# 8 to 30 Hz, and filter each trial on its own, as it does.
#
# | `dataset` | stands in for | window | differences |
# |---|---|---|---|
# | `physionet_mi` | four classes, Table 6.1 | 0.5-4 s | trials of 4 s, not 6; about 23 a class |
# | `simulated` | eight classes, Table 6.2 | 0.5-4.5 s | the limbs' sources add up by design |
#
# In `physionet_mi`, "both hands" has runs of its own, so a classifier can gain by recognising the
# run. Shuffling labels within runs keeps that gain, so the shuffled score is the level to beat.
# We pair the runs so that each fold has every class, and keep every fourth rest.


# %%
def load(subject):
    recordings = combined.combined_runs(dataset, subject, runs, n_trials=n_trials, seed=seed)
    return combined.combined_trials(dataset, recordings, (0.5, combined.imagery_seconds(dataset)))


def covariances_of(trials):
    analytic = TrialCovariances(analytic=True).transform(band_pass(trials.X, (8, 30), trials.sfreq))
    return {"CSP": analytic.real, "ACSP": analytic}


first = load(people[0])
X, Y = band_pass(first.X, (8, 30), first.sfreq), limb_matrix(first.y)
limbs = LIMBS[Y.shape[1]]
first

# %% [markdown]
# Every method here sees a trial through its covariance, so we compute that once. The average
# reference makes the channels sum to zero and costs one dimension. The library works in the rest.

# %%
C = covariances_of(first)
say(f"{X.shape[1]} channels span {signal_subspace(C['CSP']).shape[1]} dimensions.")

# %% [markdown]
# ## Two classes: chapter 4
#
# CSP solves $\bar\Sigma_1 w = \lambda (\bar\Sigma_1 + \bar\Sigma_2) w$ for the two classes' mean
# covariances, and keeps the filters $w$ of the smallest and the largest $\lambda$. With C3 and C4
# alone we can watch it turn the two clouds of samples until their long axes differ most.

# %%
hands = np.isin(first.y, ["left", "right"])
y = first.y[hands]
two = X[hands][:, channel_indices(first.ch_names, ["C3", "C4"])]
filters = CSP().fit(TrialCovariances().transform(two), y).filters_
samples = {"C3 and C4": two[..., ::24], "after CSP": filters @ two[..., ::24]}
planes = {
    title: (part.mT.reshape(-1, 2), np.repeat(y, part.shape[-1])) for title, part in samples.items()
}
figure = plots.plot_feature_planes(planes, ("first signal (µV)", "second signal (µV)"))
results.figure(figure, "4.3", "Left and right hand on two channels, before and after CSP.")

# %% [markdown]
# On all channels, the first filter passes least during the right hand's imagery, and the last
# during the left's.

# %%
csp = CSP(n_pairs).fit(C["CSP"][hands], y)
in_a_row = np.hstack([X[first.y == name][0] for name in ("right", "left")])
filtered = {f"filter {n + 1}": signal for n, signal in enumerate(csp.filters_ @ in_a_row)}
seconds = np.arange(in_a_row.shape[1]) / first.sfreq
figure = plot_signals(filtered, seconds, "time (s): a right-hand, then a left-hand trial", "µV")
results.figure(figure, "4.5", "Two trials through the CSP filters.")

# %% [markdown]
# A feature is the logarithm of one filter's share of the filtered variance. The variants are:
#
# - **ACSP** takes the analytic signal, so its filters can use phase lags between channels.
# - **FBCSP** and **FBACSP** fit filters in nine bands from 4 to 40 Hz, and keep the four features
#   with the most information on the class, with their partners.
# - **JAD** diagonalises all the classes' covariances at once, and keeps eight filters.
# - **MDRM** needs no filters: it picks the class whose Riemannian mean covariance is nearest.
#   **CSP+MDRM** does so with the covariances of the filtered signals.

# %%
three = np.isin(first.y, ["left", "right", "left+right"])
projected = CSP(n_pairs, output="covariances").fit_transform(C["CSP"][hands], y)
planes = {
    "CSP": (csp.transform(C["CSP"][hands])[:, [0, -1]], y),
    "ACSP": (CSP(n_pairs).fit_transform(C["ACSP"][hands], y)[:, [0, -1]], y),
    "JAD": (JointCSP().fit_transform(C["CSP"][three], first.y[three])[:, :2], first.y[three]),
    "MDRM": (MDRM().fit(C["CSP"][hands], y).transform(C["CSP"][hands]), y),
    "CSP+MDRM": (MDRM().fit(projected, y).transform(projected), y),
}
labels = "first feature, or distance to the left mean", "second, or to the right mean"
figure = plots.plot_feature_planes(planes, labels, n_columns=3)
boundary = Discriminant().fit(*planes["CSP"])
across, up = np.meshgrid(*np.linspace(planes["CSP"][0].min(0), planes["CSP"][0].max(0), 9).T)
log_odds = boundary.decision_function(np.c_[across.ravel(), up.ravel()]).reshape(up.shape)
figure.axes[0].contour(across, up, log_odds, [0], colors="black", linewidths=1)
caption = "Each method's view of its own training trials, which flatters it. The line is LDA's."
results.figure(figure, "4.6", caption)

# %% [markdown]
# ## Many classes: chapter 5
#
# A scheme poses two-class problems, each with filters of its own.
#
# - **OVO** takes each pair of classes and votes. **OVA** takes each class against the rest.
# - **OsM** asks of each limb whether it is imagined, and gives all the features to one classifier.
# - **HM** is a tree: one hand, then the other given the first, then the feet given both.
# - **OsHM** has OsM's hands and HM's feet before one classifier. Without feet it is OsM.

# %%
schemes = {
    "OVO": OneVersusOne(),
    "OVA": OneVersusAll(),
    "OsM": OneStepMultilabel(),
    "HM left": HierarchicalMultilabel(first="left"),
    "HM right": HierarchicalMultilabel(first="right"),
} | ({"OsHM": OneStepHierarchicalMultilabel()} if eight else {})
fitted = {
    name: clone(scheme).set_params(features=CSP(n_pairs)).fit(X, Y)
    for name, scheme in schemes.items()
}
counts = [(name, len(one.features_), len(one.classifiers_)) for name, one in fitted.items()]
counts = pd.DataFrame(counts, columns=["scheme", "filter sets", "classifiers"])
results.frame(counts, "schemes", f"What each scheme fits for {CONTRAST}.")

# %% [markdown]
# A filter's *pattern* shows where its source lies. If the limbs have sources of their own, a
# question about the left hand (L) should find C4, the feet (F) Cz, and the right hand (R) C3.


# %%
def question(model, sides):
    yes, no = model.classes_[sides > 0], model.classes_[sides < 0]
    asked = plots.initials(class_names(yes.min(0)[None] - no.min(0))[0])
    given = class_names(no.min(0)[None])[0]
    other_hand = "R" if asked == "L" else "L"
    alone = "" if sides.all() else " alone" if len(no) == 1 else f" without {other_hand}"
    return f"{asked}{alone}" if given == "rest" else f"{asked} with {plots.initials(given)}"


drawn = ["OsM"] if size == "small" else ["OsM", "HM left", "HM right"]
patterns = {
    question(fitted[name], sides): filters.patterns_[0] / filters.patterns_[0].max()
    for name in drawn
    for sides, filters in zip(fitted[name].problems_, fitted[name].features_, strict=True)
}
info = make_info(first.ch_names, first.sfreq)
figure = plots.plot_scalps(patterns, info, "weight, relative to the peak")
results.figure(figure, "10", f"Subject {people[0]}: the first pattern of each problem.")
peaks = [f"{name}: {first.ch_names[one.argmax()]}" for name, one in patterns.items()]
say(f"The patterns peak at {'; '.join(peaks)}.")

# %% [markdown]
# The same problems' first pair of features. OsHM also applies its four feet problems to the
# classes that took no part in them.

# %%
planes = {}
for name in drawn:
    model = fitted[name]
    codes = (Y[:, None] == model.classes_).all(axis=2).argmax(axis=1)
    for sides, features in zip(model.problems_, model.problem_features(X), strict=True):
        groups = np.array(["idle", "took no part", "imagined"])[sides[codes] + 1]
        planes[question(model, sides)] = features[:, [0, -1]], groups
figure = plots.plot_feature_planes(planes, ("first feature", "last feature"))
results.figure(figure, "11", f"Subject {people[0]}: training trials in each problem's features.")

# %% [markdown]
# ## Every combination: Tables 6.1 and 6.2
#
# Four classes are tested run by run. Eight classes are tested in the thesis's 30 folds, each with
# one trial of every class. The SVMs are tuned within the training trials; below `full`, on a
# thinner grid and in two inner folds. Empty cells are those that the thesis marks NA. Below `full`,
# the eight-class table is of one simulated person. At `small` there are two folds and three bands.
#
# `predict_together` gives what each combination would predict alone, but fits shared filters once.

# %%
lda = {"LDA": Discriminant()}
gaussians = lda | {"QDA": Discriminant(quadratic=True)}
kernels = {} if eight else {"linear SVM": "linear", "poly SVM": "poly", "RBF SVM": "rbf"}
everything = gaussians | {name: NestedSVM(kernel, *svm_grid) for name, kernel in kernels.items()}
by_limb = {name: scheme for name, scheme in schemes.items() if not name.startswith("OV")}
families = {  # covariances, schemes, features, classifiers
    "CSP": ("CSP", schemes, CSP(n_pairs), everything),
    "ACSP": ("ACSP", schemes, CSP(n_pairs), gaussians),
    "FBCSP": ("FBCSP", schemes, FilterBankCSP(n_pairs), everything),
    "FBACSP": ("FBACSP", schemes, FilterBankCSP(n_pairs), gaussians),
    "MDRM": ("CSP", by_limb, "passthrough", {"MD": MDRM()}),
    "CSP+MDRM": ("CSP", schemes, CSP(n_pairs, output="covariances"), {"MD": MDRM()}),
}


def folds_of(trials, protocol):
    if eight and protocol == "thesis":
        return by_group(rank_in_class(trials.y) % (2 if size == "small" else 30))
    return by_group(combined.whole_runs(dataset, trials.runs))


def score_families(chosen, C, folds, Y):
    predicted = defaultdict(lambda: np.zeros_like(Y))
    for family, (kind, *parts) in chosen.items():
        for train, test in folds:
            found = predict_together(*parts, C[kind][train], Y[train], C[kind][test])
            for (scheme, classifier), rows in found.items():
                predicted[scheme, f"{family} / {classifier}"][test] = rows
    return {key: score_of(Predictions(Y, rows, n_units=len(Y))) for key, rows in predicted.items()}


# %% [markdown]
# JAD and plain MDRM take all the classes at once, and need no scheme.


# %%
def score_multiclass(C, folds, y):
    predicted = defaultdict(lambda: np.empty_like(y))
    for train, test in folds:
        features = JointCSP().fit(C[train], y[train]).transform(C)
        for name, classifier in everything.items():
            model = clone(classifier).fit(features[train], y[train])
            predicted["JAD", f"CSP / {name}"][test] = model.predict(features[test])
        predicted["multiclass", "MDRM / MD"][test] = MDRM().fit(C[train], y[train]).predict(C[test])
    return {key: score_of(Predictions(y, rows, n_units=len(y))) for key, rows in predicted.items()}


# %% [markdown]
# The headline rows are the schemes with CSP and LDA. They are repeated with shuffled labels, and
# held out by run. With four classes that is the thesis's protocol already. With eight, the 30 folds
# train on the test trials' own runs, and there only OsM gets the costly shuffles.


# %%
def score_person(subject):
    trials = first if subject == people[0] else load(subject)
    C, Y, folds = covariances_of(trials), limb_matrix(trials.y), folds_of(trials, "thesis")
    control = {"within": trials.runs, "n_shuffles": n_shuffles, "seed": [seed, subject]}
    headline = {"CSP": ("CSP", schemes, CSP(n_pairs), lda)}
    by_run = partial(score_families, headline, C, folds_of(trials, "held_out"))
    held_out = run_protocol(by_run, Y, **control)

    if subject in table_people:
        bank = TrialCovariances(True, bands, trials.sfreq).transform(trials.X)
        thesis = score_families(families, C | {"FBCSP": bank.real, "FBACSP": bank}, folds, Y)
        thesis |= score_multiclass(C["CSP"], folds, trials.y)
    else:
        cheap = {kind: (kind, schemes, CSP(n_pairs), lda) for kind in C}
        thesis = score_families(cheap, C, folds, Y)
    if eight:
        osm = OneStepMultilabel(CSP(n_pairs), covariances="precomputed")
        thesis["OsM", "CSP / LDA"] = cross_validate(osm, C["CSP"], Y, folds, **control)
    return {"thesis": thesis if eight else thesis | held_out, "held_out": held_out}


scores = dict(zip(people, parallel_map(score_person, people, "people"), strict=True))

# %%
for subject in table_people:
    for (method, variant), score in scores[subject]["thesis"].items():
        keys = {"method": method, "variant": variant, "contrast": CONTRAST}
        results.add(score, table=TABLE, protocol="thesis", subject=subject, **keys)
results.add_means(table=TABLE)

table = results.scores(table=TABLE)
table[["features", "classifier"]] = table["variant"].str.split(" / ", expand=True)
table = table.sort_values("method", key=lambda names: names.factorize()[0], kind="stable")
means = table.query("subject == 'mean'").pivot_table(
    "value", ["method", "features"], "classifier", sort=False
)
caption = f"Mean accuracy (%) of subjects {table_people} on {CONTRAST}; chance is {chance:g}."
results.frame(means.rename_axis(columns=None).reset_index(), TABLE, caption)
results.published(TABLE, rows=["method"], columns=["variant"])

# %% [markdown]
# Appendix C gives the same for each person, in 64 tables. Here they are one. People outside the
# table above have the cheap cells only.

# %%
cells = table[["method", "variant"]].drop_duplicates()
each = cells.reset_index(drop=True)
for subject in people:
    found = {key: score.value for key, score in scores[subject]["thesis"].items()}
    each[str(subject)] = [found.get(key, np.nan) for key in cells.itertuples(index=False)]
results.frame(each, "appendix_c", "Accuracy (%) of each subject.")

# %% [markdown]
# ## The headline, held out and shuffled

# %%
for subject in people:
    for protocol, found in scores[subject].items():
        for method in schemes:
            keys = {"method": method, "variant": "CSP / LDA", "contrast": CONTRAST}
            results.add(found[method, "CSP / LDA"], protocol=protocol, subject=subject, **keys)
results.add_means(table="")
caption = f"CSP and LDA on {CONTRAST}: the mean of {len(people)} people."
results.compare("held_out", caption, rows=["method"], chance=chance, table="", subject="mean")

# %% [markdown]
# Accuracy here is *exact match*: every limb must be right. The multilabel measures give credit
# for each limb, and the Hamming loss is the share of single limbs that are wrong.

# %%
for subject in people:
    for (method, variant), score in scores[subject]["held_out"].items():
        truth, predicted = score.predictions.truth, score.predictions.predicted
        keys = {"method": method, "variant": variant, "contrast": CONTRAST, "subject": subject}
        for limb, *columns in zip(limbs, truth.T, predicted.T, strict=True):
            results.add(accuracy(*columns), protocol="held_out", metric=f"{limb}_accuracy", **keys)
        loss = 100 * hamming_loss(truth, predicted)
        results.add(loss, protocol="held_out", metric="hamming_loss", **keys)
results.add_means(protocol="held_out")
measures = results.scores(protocol="held_out", subject="mean")
measures = measures.pivot_table("value", "method", "metric", sort=False).rename_axis(columns=None)
measures = measures.rename(columns={"accuracy": "exact_match"}).reset_index()
results.frame(measures, "multilabel", "Held-out multilabel measures (%), with CSP and LDA.")

# %% [markdown]
# ## Does OsM really beat one-versus-one?
#
# People can differ far more than schemes do, so the schemes must be compared within each person.

# %%
accuracies = pd.DataFrame(
    [
        (str(subject), kind, method, scores[subject]["thesis"][method, f"{kind} / LDA"].value)
        for subject in people
        for kind in ("CSP", "ACSP")
        for method in schemes
    ],
    columns=["subject", "features", "scheme", "accuracy (%)"],
)
figure, axes = plt.subplots(2, figsize=(8, 4.8), sharex=True, sharey=True)
for axis, (kind, part) in zip(axes, accuracies.groupby("features", sort=False), strict=True):
    best = part.groupby("subject")["accuracy (%)"].mean().nlargest(3).index
    summaries = [part.assign(subject="all"), part[part.subject.isin(best)].assign(subject="best 3")]
    shown = pd.concat([part, *summaries], ignore_index=True)
    style = {"errorbar": "se", "err_kws": {"linewidth": 1}, "legend": kind == "CSP"}
    sns.barplot(shown, x="subject", y="accuracy (%)", hue="scheme", ax=axis, **style)
    axis.axhline(chance, color="black", linestyle="--", linewidth=1)
    axis.set_title(f"{kind} and LDA", loc="left")
sns.move_legend(axes[0], "upper left", bbox_to_anchor=(1, 1), frameon=False)
caption = "Each person, and means with standard errors. The best three are chosen by these scores."
results.figure(figure, "6.4", f"{caption} The dashed line is chance.")

# %%
if len(people) > 1:
    tests = pd.concat(
        paired_tests(dict(iter(part.groupby("scheme", sort=False)["accuracy (%)"])), "OVO").assign(
            features=kind
        )
        for kind, part in accuracies.groupby("features", sort=False)
    )
    caption = "Points gained on one-versus-one: paired t-tests, corrected within each feature set."
    results.frame(tests[["features", *tests.columns[:-1]]], "paired_tests", caption)

# %% [markdown]
# The thesis also compares where the two schemes' errors fall, with ACSP and LDA.

# %%
panels = {}
for method in ("OVO", "OsM"):
    for subject in people[:11]:
        found = scores[subject]["thesis"][method, "ACSP / LDA"].predictions
        panels[f"{method}, {subject}"] = class_names(found.truth), class_names(found.predicted)
figure = plots.plot_confusions(panels, classes, len(people[:11]))
results.figure(figure, "16", "Confusion matrices by scheme and subject.")

# %% [markdown]
# ## What we conclude

# %%
for method in ("OsM", "OVO"):
    held_out = results.get(protocol="held_out", method=method, subject="mean")
    say(f"{method} with CSP and LDA on {dataset}, held out: {held_out}.")
if len(people) > 1:
    gain = tests.query("method == 'OsM' and features == 'CSP'").iloc[0]
    verdict = "a difference" if gain.p_holm < 0.05 else "no difference that these people can show"
    say(
        f"In the thesis's folds OsM gains {gain.difference:+.1f} points on OVO (95% interval "
        f"{gain.ci_low:.1f} to {gain.ci_high:.1f}; corrected p = {gain.p_holm:.2g}): {verdict}."
    )

# %% [markdown]
# OsM's saving in filters holds on any data. Its accuracy on simulated data shows only that the
# method works where its premise is true; `09_erd_ers` tests that premise on recordings.
#
# Where the thesis leaves room, we read it as follows; `docs/lindig_leon_2017.md` has the full list.
#
# - ACSP's features are variances, and so real.
# - The one classifier of OsM and OsHM chooses among the whole combinations seen in training.
# - Where QDA's covariance is singular, we fill it in from the shared one and report the cell.
#
# ## Exercises
#
# **1.** Parts compose. Put into `mine` an unfitted OsM that uses ACSP and QDA, and takes trials.

# %% tags=["solution"]
mine = OneStepMultilabel(
    CSP(n_pairs), Discriminant(quadratic=True), TrialCovariances(analytic=True)
)

# %% tags=["check"]
score = cross_validate(mine, X, Y, folds_of(first, "thesis"))
assert np.isclose(score.value, scores[people[0]]["thesis"]["OsM", "ACSP / QDA"].value)

# %% [markdown]
# **2.** How much does Figure 11 flatter? Put into `optimism` the points by which `fitted["OsM"]`
# scores higher on its own training trials than OsM does held out.

# %% tags=["solution"]
on_new_runs = results.get(protocol="held_out", method="OsM", subject=people[0]).value
optimism = 100 * fitted["OsM"].score(X, Y) - on_new_runs
say(f"The training trials score {optimism:.1f} points higher.")

# %% tags=["check"]
honest = scores[people[0]]["held_out"]["OsM", "CSP / LDA"].value
assert np.isclose(optimism + honest, accuracy(Y, fitted["OsM"].predict(X)))

# %%
results.save()
