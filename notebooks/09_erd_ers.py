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
# # Is a combined imagery the sum of its parts?
#
# Lindig-León (2017), *Multilabel Classification of EEG-based Combined Motor Imageries Implemented
# for the 3D Control of a Robotic Arm*, PhD thesis, Université de Lorraine, chapters 2 and 3 and
# appendix B.
#
# Imagining a movement weakens the mu and beta rhythms over that limb's cortex (ERD), and beta
# rebounds afterwards (ERS). The thesis proposes that imagining several limbs at once superposes
# their effects, and builds its decoders on that. We draw its maps and time courses, repeat its
# tests, and then predict each combination from its parts to see how near that comes.

# %%
from functools import partial
from itertools import combinations, product
from typing import Literal

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from scipy.stats import ttest_ind, ttest_rel
from statsmodels.stats.multitest import multipletests

from thesis_lib.data import LIMB_SITES, OnDemand, cut_trials, make_info
from thesis_lib.decoding import band_pass
from thesis_lib.evaluation import Score, by_group, run_protocol
from thesis_lib.lindig_leon import combined, erd, plots
from thesis_lib.reporting import Results, plot_signals, say

# %% tags=["parameters", "always-simulated"]
dataset: Literal["physionet_mi", "simulated"] = "physionet_mi"  # four classes, or eight
subjects: list[int] = [1, 2, 3, 4, 5]  # the people, recorded or simulated
runs: list[int] = [4, 6, 8, 10, 12, 14]  # of physionet_mi, in pairs
size: Literal["small", "standard", "full"] = "standard"  # sets people, trials and shuffles
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the simulation and the shuffles

# %%
results = Results(dataset, thesis="lindig_leon_2017")
classes, duration = combined.classes_of(dataset), combined.imagery_seconds(dataset)
eight = len(classes) == 8
people = subjects[: {"small": 2, "standard": 3 if eight else None, "full": None}[size]]
n_trials = 3 if size == "small" else 10  # simulated, of each class in each run
n_shuffles = {"small": 19, "standard": 99, "full": 999}[size]
if shuffles is not None:
    n_shuffles = shuffles
n_bands_drawn = 1 if size == "small" else 2
sites = ["C3", "Cz", "C4"] if eight else ["C3", "C4"]
at = combined.ELECTRODES.index

# %% [markdown]
# ## The data
#
# The thesis's recordings are private. `physionet_mi` has the four classes of chapter 2: rest,
# left hand (L), right hand (R) and both (LR). Its trials last 4 s, not 6, and "both hands" has
# runs of its own. `simulated` adds the feet (F) for the eight classes of chapter 3, with three
# people below `full`; there the sources add up by design. Both get the thesis's 26 electrodes and
# average reference.

# %%
load = partial(combined.combined_runs, dataset, runs=runs, n_trials=n_trials, seed=seed)
recordings = OnDemand(load, people, keep=5)
example = next(iter(recordings[people[0]].values()))
sfreq = example.info["sfreq"]
info = make_info(combined.ELECTRODES, sfreq)
figure, axis = plt.subplots(figsize=(4.2, 4.2))
mne.viz.plot_sensors(info, show_names=True, axes=axis, pointsize=8, sphere=plots.HEAD, show=False)
plt.setp(axis.texts, size=7)
results.figure(figure, "2.7", "The 26 electrodes.")

# %% [markdown]
# ## ERD/ERS%, step by step
#
# Filter to a band, square, average over trials, smooth, and compare with a baseline $BL$:
#
# $$\text{ERD/ERS}\% = 100 \, \frac{\overline{x^2} - \overline{BL^2}}{\overline{BL^2}}.$$
#
# In `physionet_mi` rest and imagery alternate with no gap, so the time before a rest cue is no
# baseline. Every class therefore shares its run's baseline, the last 2 s before the imagery cues,
# and a trial's trace stops where another trial's imagery begins. A rest trace covers only its 4 s.

# %%
BANDS = {"mu": (8, 13), "beta": (13, 25), "8-30 Hz": (8, 30), "7-14 Hz": (7, 14)}
times = np.arange(-2, duration + 4, erd.STEP_SECONDS)


def single_trials(person, band, against_whole_run=False):
    """ERD/ERS% of shape (n_trials, n_channels, n_times), and each trial's class and run."""
    parts = []
    for run, raw in person.items():
        cues = np.array(raw.annotations.description.tolist())
        filtered = band_pass(raw.get_data(), band, sfreq)
        power, baseline = erd.power_around_cues(
            filtered, sfreq, raw.annotations.onset, cues != "rest", duration, times
        )
        if against_whole_run:
            baseline = np.mean(filtered**2, axis=1)
        kept = np.isin(cues, classes)
        parts.append((erd.erd_percent(power[kept], baseline), cues[kept], np.full(kept.sum(), run)))
    return map(np.concatenate, zip(*parts, strict=True))


courses = {name: [] for name in BANDS}  # each becomes (n_people, n_classes, n_channels, n_times)
in_imagery = (times >= 0.5) & (times < duration)
labels, powers = {}, {}
for subject, person in recordings.items():
    for name, band in BANDS.items():
        percents, labels[subject], _ = single_trials(person, band)
        courses[name].append([erd.known_mean(percents[labels[subject] == one]) for one in classes])
        if name == "8-30 Hz":  # each trial's map, for the test of superposition
            powers[subject] = erd.known_mean(percents[..., in_imagery], axis=-1)
courses = {name: np.array(each) for name, each in courses.items()}

# %%
right = cut_trials(example, classes=["right"], window=(-2, duration), channels=["C3"])
mu = band_pass(right.X[:, 0], BANDS["mu"], sfreq)
course = erd.smoothed(courses["mu"][0, classes.index("right"), at("C3")])
steps = {
    "one trial (µV)": right.X[0, 0],
    "filtered to 8-13 Hz (µV)": mu[0],
    "squared (µV²)": mu[0] ** 2,
    "averaged over the run's trials (µV²)": (mu**2).mean(axis=0),
    "all runs, smoothed over 2 s, against the baseline (%)": np.interp(right.times, times, course),
}
figure = plot_signals(steps, right.times, "time after the cue (s)", "", sharey=False)
results.figure(figure, "2.6", f"Subject {people[0]}'s right-hand imagery at C3.")

# %% [markdown]
# ## Maps and time courses
#
# Each hand belongs to the opposite hemisphere, and the feet to the midline. So we expect blue,
# which is ERD, under C4 for the left hand, under C3 for the right, and under both for both.


# %%
def maps_of(band, start, stop):
    """Mean ERD/ERS% in a window, of shape (n_people, n_classes, n_channels)."""
    return erd.known_mean(courses[band][..., (times >= start) & (times < stop)], axis=-1)


during = maps_of("mu", 1 if eight else 0, duration).mean(axis=0)
figure = plots.plot_scalps(dict(zip(classes, during, strict=True)), info, "ERD/ERS (%)")
results.figure(figure, "3.2" if eight else "2.9", "Mu power during imagery: the mean of people.")

# %%
after = maps_of("beta", duration, duration + 4).mean(axis=0)
figure = plots.plot_scalps(dict(zip(classes[1:], after[1:], strict=True)), info, "ERD/ERS (%)")
results.figure(figure, "2.11", "Beta power in the 4 s after imagery: the mean of people.")

# %% [markdown]
# The baseline is the second half of that same pause, so a rebound that lasts until the next cue
# is partly subtracted from itself. The thesis's pauses of 6 s leave more room.

# %%
for band, number in (("mu", "3.3" if eight else "2.10"), ("beta", "2.12"))[:n_bands_drawn]:
    figure, axes = plt.subplots(1, len(sites), sharey=True, figsize=(8, 2.8))
    for axis, site in zip(axes, sites, strict=True):
        lines = erd.smoothed(erd.known_mean(courses[band][:, :, at(site)]))
        axis.plot(times, lines.T, label=list(map(plots.initials, classes)))
        axis.vlines([0, duration], 0, 1, "grey", ":", transform=axis.get_xaxis_transform())
        axis.set(title=site, xlabel="time after the cue (s)", xticks=[0, 4, 8])
    axes[0].set_ylabel(f"{band} ERD/ERS (%)")
    figure.legend(handles=axis.lines, loc="outside right center", frameon=False)
    results.figure(figure, number, f"The {band} band over time. Dots bound the imagery.")

# %% [markdown]
# Means hide how much people differ. Appendix B shows each person in two bands.

# %%
shown = people[:11]
for band, number in (("7-14 Hz", "B.1"), ("8-30 Hz", "B.2"))[:n_bands_drawn]:
    size_inches = (1.8 + 1.25 * len(shown), 0.7 + 1.1 * len(sites))
    figure = plt.figure(figsize=size_inches)
    axes = figure.subplots(len(sites), len(shown), sharex=True, sharey=True, squeeze=False)
    for (row, column), axis in np.ndenumerate(axes):
        lines = erd.smoothed(courses[band][column, :, at(sites[row])])[:, in_imagery]
        axis.plot(times[in_imagery], lines.T, label=list(map(plots.initials, classes)))
        axis.set_ylabel("" if column else f"{sites[row]} (%)")
        axis.set_title("" if row else f"subject {shown[column]}", y=1)
    axis.locator_params(nbins=3)
    figure.supxlabel("time after the cue (s)", size="medium")
    figure.legend(handles=axis.lines, loc="outside right center", frameon=False)
    results.figure(figure, number, f"Each person's ERD/ERS% in the band {band}.")

# %% [markdown]
# ## Where and at what frequency do classes differ?
#
# $R^2$ is the share of the variance in single trials' power that the class explains. As in the
# thesis, we take 8 to 25 Hz in steps of 2 Hz, from 1 to 2 s for four classes, and from 2 s to the
# end of imagery for eight.

# %%
window = (2, duration) if eight else (1, 2)
spectra = {}
for subject, person in recordings.items():
    trials = combined.combined_trials(dataset, person, window)
    hertz, spectra[subject] = erd.two_hertz_spectra(band_pass(trials.X, (8, 25), sfreq), sfreq)
twelve = np.abs(hertz - 12).argmin()


def mean_r_squared(pair):
    each = [erd.r_squared(*(spectra[one][labels[one] == name] for name in pair)) for one in people]
    return np.mean(each, axis=0)


# %%
PAIRS = list(combinations(("rest", "right", "left", "left+right"), 2))
images = np.array(list(map(mean_r_squared, PAIRS)))
figure, axes = plt.subplots(1, len(PAIRS), figsize=(8, 4))
for axis, pair, values in zip(axes, PAIRS, images, strict=True):
    style = {"vmin": 0, "vmax": images.max(), "aspect": "auto", "extent": (7, 25, 25.5, -0.5)}
    image = axis.imshow(values, "Oranges", **style)
    axis.set(
        title=" / ".join(map(plots.initials, pair)), xlabel="Hz", xticks=[8, 16, 24], yticks=[]
    )
    axis.grid(visible=False)
axes[0].set_yticks(range(26), combined.ELECTRODES, size=7)
figure.colorbar(image, ax=axes, label="R²")
results.figure(figure, "2.13", "R² between the hand classes: the mean of people.")
_, channel, step = np.unravel_index(images.argmax(), images.shape)
say(f"The largest R², {images.max():.2f}, is at {info.ch_names[channel]} and {hertz[step]:g} Hz.")

# %%
pairs = list(combinations(classes, 2))[: 3 if size == "small" else None]
maps = {" / ".join(map(plots.initials, pair)): mean_r_squared(pair)[:, twelve] for pair in pairs}
figure = plots.plot_scalps(maps, info, "R²", n_columns=7 if eight else 6)
results.figure(figure, "3.6" if eight else "2.14", "R² at 12 Hz: the mean of people.")

# %% [markdown]
# ## The thesis's tests: Tables 2.1 and 2.2
#
# Unpaired t-tests compare the power at 12 Hz between classes. Under superposition, C3 cannot tell
# the right hand from both hands, nor the left hand from rest. C4 is its mirror image.

# %%
for number, site in (("2.1", "C3"), ("2.2", "C4")):
    for subject, pair in product(people, PAIRS):
        power = spectra[subject][:, at(site), twelve]
        p = ttest_ind(*(power[labels[subject] == name] for name in pair)).pvalue
        keys = {"subject": subject, "contrast": "-".join(pair), "metric": "p"}
        results.add(p, table=number, protocol="thesis", **keys)
    results.table(number, f"p-values at {site}.", rows=["subject"], columns=["contrast"])
    results.published(number, rows=["subject", "metric"], columns=["contrast"])

p_values = results.scores(metric="p")["value"]
n_left = multipletests(p_values, method="holm")[0].sum()
say(f"{(p_values < 0.05).sum()} of our {len(p_values)} tests pass 5%; {n_left} after Holm's rule.")

# %%
figure, axes = plt.subplots(1, len(sites), sharey=True, figsize=(8, 2.8))
for axis, site in zip(axes, sites, strict=True):
    power = spectra[people[0]][:, at(site), twelve]
    groups = [power[labels[people[0]] == name] for name in classes]
    axis.boxplot(
        groups, tick_labels=list(map(plots.initials, classes)), flierprops={"markersize": 3}
    )
    axis.set(title=site, xlabel="class")
axes[0].set_ylabel("power at 12 Hz (µV²/Hz)")
results.figure(figure, "3.7" if eight else "2.15", f"Single trials of subject {people[0]}.")

# %% [markdown]
# ## A direct test of superposition
#
# A test that finds no difference does not show that there is none. So we ask for a prediction.
# The powers of independent sources add, and if each limb changes only its own source, then
#
# $$P_{LR} - P_\text{rest} = (P_L - P_\text{rest}) + (P_R - P_\text{rest})$$
#
# at every electrode. We take each trial's ERD/ERS% from 8 to 30 Hz. It is relative to its own
# run's baseline, so a difference between runs does not pass for one between classes.

# %%
combos = [name for name in classes if "+" in name]
observed, predicted = (
    {name: np.array([change(powers[one], labels[one], name) for one in people]) for name in combos}
    for change in (erd.change_from_rest, erd.sum_of_parts)
)
maps = {f"{plots.initials(name)}, observed": observed[name].mean(axis=0) for name in combos}
maps |= {f"{plots.initials(name)}, sum of parts": predicted[name].mean(axis=0) for name in combos}
figure = plots.plot_scalps(maps, info, "change from rest (%)")
results.figure(figure, "superposition", "Each combination, and its prediction from single limbs.")

# %% [markdown]
# First the *size*, at the electrode of each limb involved. The interval says how large a departure
# from the sum the data still allow. A positive difference is less ERD than the parts predict.

# %%
rows = []
for name in combos if len(people) > 1 else []:
    for site in map(LIMB_SITES.get, name.split("+")):
        whole, parts = observed[name][:, at(site)], predicted[name][:, at(site)]
        test = ttest_rel(whole, parts)
        means = whole.mean(), parts.mean(), (whole - parts).mean()
        rows.append((name, site, *means, *test.confidence_interval(), test.pvalue))
if rows:
    columns = ["class", "site", "observed", "sum", "difference", "ci_low", "ci_high", "p_value"]
    sizes = pd.DataFrame(rows, columns=columns)
    sizes["p_holm"] = multipletests(sizes["p_value"], method="holm")[1]
    results.frame(sizes, "superposition", "Change from rest (%), with 95% intervals over people.")

# %% [markdown]
# Then the *shape*: the correlation of the predicted with the observed map, over the 21 electrodes
# of the FC, C and CP rows. On all trials at once, as the thesis's maps are drawn, both subtract the
# same rest trials, and that shared noise can make them agree even for shuffled labels. Held out,
# the parts come from other runs than the combination. The baseline above needs to know which cues
# are rest, so here each trial is measured against its whole run, which needs no label.
#
# Any imagery looks somewhat like any other. So we also predict from *one part alone*: only what the
# sum gains over that speaks for superposition.

# %%
central = [index for index, name in enumerate(combined.ELECTRODES) if "C" in name]


def agreement(power, folds, y):
    summed, alone = [], []
    for (train, test), name in product(folds, combos):
        whole = erd.change_from_rest(power[test], y[test], name)
        parts = [erd.change_from_rest(power[train], y[train], limb) for limb in name.split("+")]
        summed.append(np.corrcoef(whole, np.sum(parts, axis=0))[0, 1])
        alone.append(np.corrcoef(whole, parts)[0, 1:].mean())
    return {"sum of parts": Score(np.mean(summed)), "one part alone": Score(np.mean(alone))}


for subject in people:
    percents, y, runs_of = single_trials(recordings[subject], (8, 30), against_whole_run=True)
    power = erd.known_mean(percents[:, central][..., in_imagery], axis=-1)
    every, by_run = np.arange(len(y)), by_group(combined.whole_runs(dataset, runs_of))
    control = {"within": runs_of, "n_shuffles": n_shuffles, "seed": [seed, subject]}
    for protocol, folds in (("thesis", [(every, every)]), ("held_out", by_run)):
        for method, score in run_protocol(partial(agreement, power, folds), y, **control).items():
            keys = {"method": method, "subject": subject, "metric": "map_correlation"}
            results.add(score, protocol=protocol, **keys)
results.add_means(metric="map_correlation")
shapes = results.scores(metric="map_correlation")
shapes = shapes[["method", "subject", "protocol", "value", "shuffled", "p_value"]]
shapes = shapes.rename(columns={"value": "correlation"}).sort_values(
    ["protocol", "method"], kind="stable"
)
results.frame(shapes, "held_out", "Predicted against observed maps.")

# %% [markdown]
# ## What we conclude

# %%
for protocol, words in (("thesis", "On all trials"), ("held_out", "Held out")):
    keys = {"protocol": protocol, "subject": "mean", "metric": "map_correlation"}
    score = results.get(method="sum of parts", **keys)
    say(
        f"{words}, the sum of the parts correlates with the combination at r = {score.value:.2f} "
        f"(shuffled {score.shuffled:.2f}, p = {score.p_value:.2g}). One part alone gives "
        f"{results.get(method='one part alone', **keys).value:.2f}."
    )
if rows:
    say(
        f"In size, {(sizes['p_holm'] < 0.05).sum()} of {len(sizes)} comparisons depart from the "
        f"sum after correction. The intervals span {sizes['ci_low'].min():.0f} to "
        f"{sizes['ci_high'].max():.0f} points."
    )

# %% [markdown]
# A sum of two maps also has less noise than either, so a small gain over one part is weak evidence.
# A size that falls short of the sum means that the limbs share part of their effect, which the sum
# then counts twice: a response to any cue, say, or in `physionet_mi` a rest that still holds the
# last trial's rebound. Where an interval is wide, these few people neither confirm nor refute the
# hypothesis.
#
# ## Exercises
#
# **1.** A rhythm loses 30% of its amplitude. Put its ERD/ERS% into `expected`.

# %% tags=["solution"]
expected = 100 * (0.7**2 - 1)
say(f"{expected:.0f}%, because power is the square of amplitude.")

# %% tags=["check"]
weakened = erd.erd_percent(
    np.mean((0.7 * mu[:1]) ** 2, keepdims=True), np.mean(mu[:1] ** 2, axis=1)
)
assert np.isclose(expected, weakened.item())

# %% [markdown]
# **2.** Is the ERD opposite the hand? From `during`, put into `contrast` the mu ERD/ERS% at the
# opposite electrode minus that on the hand's own side, averaged over the two hands.

# %% tags=["solution"]
left, right = during[classes.index("left")], during[classes.index("right")]
contrast = (left[at("C4")] - left[at("C3")] + right[at("C3")] - right[at("C4")]) / 2
say(f"{contrast:.1f} points. Below zero, the opposite side weakens more.")

# %% tags=["check"]
corners = during[np.ix_([classes.index("left"), classes.index("right")], [at("C4"), at("C3")])]
assert np.isclose(contrast, np.trace(corners) - corners.sum() / 2)

# %%
results.save()
