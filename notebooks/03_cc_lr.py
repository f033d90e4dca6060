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
# # Cross-correlation and logistic regression
#
# Siuly (2012), *Analysis and Classification of EEG Signals*, PhD thesis, University of Southern
# Queensland, chapter 5.
#
# Can the cross-correlation of each channel with one reference channel tell two imagined movements
# apart? The chapter joins all trials of a class, correlates, and classifies the *channels*, with
# high accuracy. We follow it, then shuffle the trial labels, and find that the protocol needs no
# imagery to score well.

# %%
from functools import partial
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import statsmodels.api as sm
from sklearn.metrics import confusion_matrix

from thesis_lib import load_dataset
from thesis_lib.data import IMAGERY_CLASSES, channel_indices, load_runs, subjects_of
from thesis_lib.decoding import BAND, baselines, shrunk_covariances
from thesis_lib.evaluation import (
    by_group,
    cross_validate,
    paired_tests,
    run_protocol,
    shuffled_labels,
    stratified_folds,
)
from thesis_lib.reporting import Results, say
from thesis_lib.siuly import (
    CORRELOGRAM_SETS,
    CorrelationFeatures,
    MaximumLikelihoodLogistic,
    channel_rows,
    cross_correlograms,
    join_by_class,
    load_pieces,
    plot_class_signals,
)

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "bci3_iva", "bci3_ivb", "simulated"] = "physionet_mi"
subjects: list[int] | list[str] | None = None  # None: 1 to 10 of physionet_mi, all of the others
size: Literal["small", "standard", "full"] = "standard"  # sets the number of shuffles
reference: str = "Fp1"  # the channel that all others are correlated with
mode: Literal["histogram_mode", "mode"] = "histogram_mode"  # a histogram's peak, or MATLAB's mode
random_folds: bool = False  # deal channels into folds at random, not in their order
cut: Literal["auto", "previous_cue", "trial"] = "auto"  # which samples a cue labels
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the folds and the shuffles

# %%
results = Results(dataset, thesis="siuly_2012")
n_shuffles, n_costly_shuffles = {"small": (19, 2), "standard": (99, 19), "full": (999, 999)}[size]
if shuffles is not None:
    n_shuffles = n_costly_shuffles = shuffles
people, classes = subjects_of(dataset, subjects), IMAGERY_CLASSES[dataset]
simulation = {"seed": seed} if dataset == "simulated" else {}
keys = {"method": "CC-LR", "contrast": "-".join(classes)}
is_ivb = dataset == "bci3_ivb"  # the thesis gives this set tables of its own

# %% [markdown]
# ## The data
#
# The thesis used sets IVa and IVb of BCI Competition III. PhysioNet's left and right hand imagery
# stands in for them, and gives no verdict on the published numbers. The first step is to lay all
# the unfiltered trials of a class end to end.

# %%
first = load_pieces(dataset, people[0], cut=cut, **simulation)
origin, shown = channel_indices(first.ch_names, [reference, "Cz"])
examples, correlograms = {}, {}
for subject in people[:5]:
    pieces = load_pieces(dataset, subject, cut=cut, **simulation)
    joined = join_by_class(pieces.X, pieces.y, classes)
    examples[f"subject {subject}"] = {name: joined[name][shown].copy() for name in classes}
    correlograms[f"subject {subject}"] = {
        name: cross_correlograms(joined[classes[0]][origin], joined[name][shown])
        for name in classes
    }
figure = plot_class_signals(examples, pieces.sfreq)
results.figure(figure, "5.6a" if is_ivb else "5.2", "Channel Cz, with each class's trials joined.")

# %% [markdown]
# ## The method
#
# The reference $x$ is one channel of the *first* class. Every other channel $y$, of either class,
# is slid along it:
#
# $$R_{xy}[m] = \sum_i x[i] \, y[i - m], \qquad m = -(N-1), \dots, N-1.$$

# %%
figure = plot_class_signals(correlograms, pieces.sfreq, correlograms=True)
caption = f"Cz of each class against {reference} of the class {classes[0]}."
results.figure(figure, "5.6b" if is_ivb else "5.3", caption)

# %% [markdown]
# Six statistics of each correlogram make one row, so a person has one row for each channel of
# each class, less the reference itself.

# %%
statistics = [mode if name == "histogram_mode" else name for name in CORRELOGRAM_SETS["six"]]
X, y, _ = channel_rows(join_by_class(first.X, first.y, classes), origin, statistics)
say(f"Subject {people[0]}: {len(first.y)} trials give {len(X)} rows of {X.shape[1]} features.")

# %% [markdown]
# Logistic regression models the log-odds of the class as $\beta_0 + \sum_j \beta_j x_j$, and finds
# the $\beta$ of greatest likelihood. If a plane separates the classes there is no such $\beta$,
# since doubling it always fits better. Our estimator notices that and returns a plane of wide
# margin. statsmodels' table exists only without separation, so we leave out what causes it.

# %%
standardised = pd.DataFrame((X - X.mean(axis=0)) / X.std(axis=0, ddof=1), columns=statistics)
usable = []
for name in statistics:
    candidate = standardised[[*usable, name]]
    is_new = np.linalg.matrix_rank(candidate) > len(usable)
    if is_new and not MaximumLikelihoodLogistic().fit(candidate.to_numpy(), y).separated_.any():
        usable.append(name)
say(
    f"Left out, as they separate the classes or repeat others: {sorted({*statistics} - {*usable})}."
)
design = sm.add_constant(standardised[usable])
with np.errstate(over="ignore"):  # the odds of a clear case exceed what a float holds
    fit = sm.Logit(y == classes[1], design).fit(disp=False, maxiter=200)
    coefficients = fit.summary2().tables[1].round(2).rename_axis("feature").reset_index()
results.frame(coefficients, "coefficients", f"Log-odds of {classes[1]}, per standard deviation.")

# %% [markdown]
# ## The thesis's tables
#
# The rows are split into three folds. `thesis_protocol` is the whole procedure as a function of
# the trials' labels, which lets us run it again below on other labels.


# %%
def thesis_protocol(pieces, labels):
    X, y, _ = channel_rows(join_by_class(pieces.X, labels, classes), origin, statistics)
    folds = stratified_folds(y, 3, random=random_folds, seed=seed)
    return {"CC-LR": cross_validate(MaximumLikelihoodLogistic(), X, y, folds, independent=False)}


main = "5.5" if is_ivb else "5.2"
for subject in people:
    pieces = load_pieces(dataset, subject, cut=cut, **simulation)
    control = {"within": pieces.runs, "n_shuffles": n_costly_shuffles, "seed": seed}
    score = run_protocol(partial(thesis_protocol, pieces), pieces.y, **control)["CC-LR"]
    in_folds = score.predictions.by_fold()
    numbers = {f"fold {number}": value for number, value in enumerate(in_folds, start=1)}
    for metric, value in {"accuracy": score, "sd": in_folds.std(ddof=1), **numbers}.items():
        results.add(value, table=main, protocol="thesis", subject=subject, metric=metric, **keys)
    results.add(score, table="5.4", protocol="thesis", subject=subject, **keys)
results.add_means(metric=["accuracy", "sd"])
results.table(main, "CC-LR in three folds of channels.", rows=["subject"])
results.published(main, rows=["subject"])

# %%
found = results.get(table=main, subject=people[0]).predictions
truth, predicted = found.truth[found.folds == 0], found.predicted[found.folds == 0]
number = "5.6" if is_ivb else "5.3"
for name, counts in zip(classes, confusion_matrix(truth, predicted, labels=classes), strict=True):
    for other, count in zip(classes, counts, strict=True):
        cell = {"method": "CC-LR", "subject": people[0], "contrast": name}
        results.add(count, table=number, protocol="thesis", metric=f"predicted {other}", **cell)
results.table(number, "The first fold's channels, by prediction.", rows=["subject", "contrast"])

figure, axis = plt.subplots(figsize=(8, 1.9))
axis.plot(truth == classes[1], "o", markerfacecolor="none", markersize=8, label="true class")
axis.plot(predicted == classes[1], "x", color="#555555", label="prediction")
axis.set(yticks=[0, 1], yticklabels=classes, ylim=(-0.3, 1.3), xlabel="test row")
axis.legend(loc="center left", bbox_to_anchor=(1, 0.5))
results.figure(figure, "5.7" if is_ivb else "5.4", f"The first fold of subject {people[0]}.")

# %%
if not is_ivb:
    results.table("5.4", "CC-LR beside other papers.", rows=["method"], columns=["subject"])
    results.published("5.4", rows=["method"], columns=["subject"])

# %% [markdown]
# ## Is it the imagery?
#
# Imagery changes a few channels over the motor cortex. Yet here nearly any channel, from the
# forehead to the back of the head, gives its class away. So we shuffled the labels among the
# trials of each run *before* the joining. Each joined signal is then a mix of both movements, and
# a protocol that measures imagery must fall to 50%.

# %%
overall = results.get(table=main, subject="mean")
say(f"True labels: {overall.value:.1f}%. Shuffled labels: {overall.shuffled:.1f}%.")

# %% [markdown]
# ### The picture that explains it
#
# Look at the correlograms near lag 0. A channel of the reference's class was recorded *at the same
# moments* as the reference, and the head conducts every source to every electrode, so it has a
# peak there. A channel of the other class was recorded at other moments, and has none. That holds
# for any two sets of trials, whatever the person was imagining.

# %%
labelings = {
    "true labels": first.y,
    "shuffled labels": shuffled_labels(first.y, 1, within=first.runs, seed=seed)[0],
}
figure, axes = plt.subplots(2, 2, figsize=(8.5, 5), sharex="col", sharey="col")
near = round(first.sfreq)
for (curves, cloud), (title, labels) in zip(axes, labelings.items(), strict=True):
    joined = join_by_class(first.X, labels, classes)
    rows, row_classes, _ = channel_rows(joined, origin, ["std", "max"])
    for name, colour in zip(classes, ("C0", "C1"), strict=True):
        others = np.delete(joined[name], origin, axis=0)[::4]
        R = cross_correlograms(joined[classes[0]][origin], others) / 1e6
        middle = R[:, R.shape[1] // 2 - near : R.shape[1] // 2 + near + 1]
        curves.plot(np.arange(-near, near + 1) / first.sfreq, middle.T, colour, linewidth=0.7)
        cloud.loglog(*rows[row_classes == name].T / 1e6, ".", color=colour, label=f"“{name}”")
    curves.set(title=title, ylabel="R (mV²)")
    cloud.set(title=title, ylabel="maximum of R (mV²)")
curves.set_xlabel("lag (s)")
cloud.set_xlabel("standard deviation of R (mV²)")
cloud.xaxis.set_minor_formatter(plt.NullFormatter())
cloud.legend(title="joined as")
results.figure(figure, "explanation", "Every fourth correlogram, and every channel's row.")

# %% [markdown]
# ## The fair form
#
# A working system gets one trial and no label. It can correlate each channel with the reference
# *of that trial*, put all the statistics into one row, and learn from earlier runs. We try that
# unfiltered, as in the thesis, and on the motor rhythms' band, where slow eye movements cannot
# help. CSP with LDA on the same folds is the yardstick.

# %%
step = CorrelationFeatures(origin, statistics)
for subject in people:
    options = {"classes": classes, "window": (0, 3), **simulation}
    raw = load_dataset(dataset, [subject], **options)
    filtered = load_dataset(dataset, [subject], band=BAND, **options)
    contenders = {  # rows from single trials, the classifier, and the shuffles it can afford
        ("CC-LR", ""): (step.transform(raw.X), MaximumLikelihoodLogistic(), n_shuffles),
        ("CC-LR", "8-32 Hz"): (step.transform(filtered.X), MaximumLikelihoodLogistic(), n_shuffles),
        ("CSP + LDA", "8-32 Hz"): (
            shrunk_covariances(filtered.X),
            baselines()["CSP + LDA"],
            n_costly_shuffles,
        ),
    }
    for (method, variant), (rows, model, n) in contenders.items():
        control = {"within": raw.runs, "n_shuffles": n, "seed": seed}
        score = cross_validate(model, rows, raw.y, by_group(raw.runs), **control)
        named = keys | {"method": method, "variant": variant, "subject": subject}
        results.add(score, protocol="held_out", **named)

    n_samples = sum(run.n_times for run in load_runs(dataset, subject, **simulation).values())
    sizes = {"samples": n_samples, "channels": len(raw.ch_names)}
    sizes |= {"training trials": np.sum(~raw.is_test), "test trials": np.sum(raw.is_test)}
    for metric, count in sizes.items():
        results.add(count, table="5.1", protocol="thesis", subject=subject, metric=metric)
results.add_means(protocol="held_out")
results.table("5.1", "The recordings. The thesis uses the training trials.", rows=["subject"])

# %%
caption = "CC-LR on joined channels, and on single trials of a held-out run."
results.compare("held_out", caption, rows=["subject"], table=main, method="CC-LR", variant="")
caption = "The same as means over people, with the yardstick."
results.compare("finding", caption, rows=["method", "variant"], table=main, subject="mean")

# %%
if len(people) > 1:
    held_out = results.scores(protocol="held_out", subject=people, variant="8-32 Hz")
    tests = paired_tests(dict(list(held_out.groupby("method")["value"])), against="CSP + LDA")
    results.frame(tests, "paired", "CC-LR less CSP + LDA on 8 to 32 Hz, in points, over people.")

# %% [markdown]
# ## What we conclude

# %%
say(f"Thesis protocol on {dataset}: {overall}.")
say(f"Held out: {results.get(protocol='held_out', subject='mean', variant='')}.")

# %% [markdown]
# The thesis protocol answers the question "was this channel recorded together with the
# reference?", and the answer is known to whoever did the joining. Only the held-out score says
# what the features know about imagery.
#
# Where the thesis leaves room, we read it as follows; `docs/siuly_2012.md` gives the reasons.
#
# - The mode is the peak of a histogram, as in section 7.3.3, with ten bins.
# - The three folds take each class's channels in their order.
# - On IVa and IVb a cue labels the samples since the cue before it.
#
# ## Exercises
#
# **1.** Remove the brain. Make `noise`, 40 "trials" of 30 channels and 200 samples: white noise,
# plus one more white noise that all channels of a trial share. Label the trials alternately with
# the two `classes`, build the rows with channel 0 as the reference, and put the three-fold score
# into `noise_score`.

# %% tags=["solution"]
rng = np.random.default_rng(seed)
noise = rng.normal(size=(40, 30, 200)) + rng.normal(size=(40, 1, 200))
X, y, _ = channel_rows(join_by_class(noise, np.tile(classes, 20), classes), 0)
noise_score = cross_validate(
    MaximumLikelihoodLogistic(), X, y, stratified_folds(y, 3, random=False)
)
say(f"On noise the protocol scores {noise_score.value:.1f}%.")

# %% tags=["check"]
assert noise.shape == (40, 30, 200) and noise_score.value > 90

# %% [markdown]
# **2.** Score the fair form on the same noise, with each block of ten trials as a run, and put the
# result into `fair_score`.

# %% tags=["solution"]
rows, runs = CorrelationFeatures(0).transform(noise), np.arange(40) // 10
fair_score = cross_validate(MaximumLikelihoodLogistic(), rows, np.tile(classes, 20), by_group(runs))
say(f"The fair form scores {fair_score}.")

# %% tags=["check"]
assert fair_score.n_test == 40 and 20 < fair_score.value < 80

# %%
results.save()
