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
# # More statistics, a higher score: is the gain real?
#
# Siuly (2012), *Analysis and Classification of EEG Signals*, PhD thesis, University of Southern
# Queensland, chapter 6.
#
# The lesson `03_cc_lr` built CC-LR: cross-correlation (CC) of each channel with a reference, and
# logistic regression (LR) on statistics of the result. This chapter modifies it. The reference
# moves to C3, over the motor cortex, and its score rises as the statistics grow from two to six.
# Do the added ones see more of the imagery? Afterwards you can
#
# - compute skewness and kurtosis, and say what they notice,
# - test a *gain* against the gain that shuffled labels get.

# %%
from typing import Literal

import matplotlib.pyplot as plt
import numpy as np

from thesis_lib import LSSVM, load_dataset
from thesis_lib.data import subjects_of
from thesis_lib.evaluation import Score, by_group, cross_validate, run_protocol, stratified_folds
from thesis_lib.reporting import Results, check_answer, plot_shuffles, say
from thesis_lib.siuly import (
    MaximumLikelihoodLogistic,
    channel_rows,
    cross_correlograms,
    join_by_class,
    plot_class_signals,
    summarise,
)

# %% tags=["parameters", "any-group"]
# The data set may also be a folder of people, or "moabb:NAME".
dataset: Literal["physionet_mi", "bci3_iva", "bci3_ivb", "simulated"] = "physionet_mi"
subjects: list[int] | list[str] | None = None  # None: the data set's usual people
size: Literal["small", "standard", "full"] = "standard"  # sets the number of shuffles
reference: str = "C3"  # the channel that all others are correlated with
random_folds: bool = True  # deal channels into folds at random, not in their order
cut: Literal["auto", "previous_cue", "trial"] = "auto"  # which samples a cue labels
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the folds and the shuffles

# %% [markdown]
# ## Two correlograms
#
# As before, the trials of each class are joined end to end, and the reference comes from the
# "left" recording. We take three rows of electrodes across the top of the head. A correlogram $R$
# says, for each delay or **lag**, how well a channel matches the reference.

# %%
results = Results(dataset, thesis="siuly_2012")  # shows and keeps the tables and figures
source = "simulated" if dataset in ("bci3_iva", "bci3_ivb") else dataset  # the lesson's data
person = subjects_of(source, subjects)[0] if source != "simulated" else 1
sites, hands = [row + place for row in ("C", "FC", "CP") for place in "31z2456"], ("left", "right")
options = {"sfreq": 80} | ({"seed": seed} if source == "simulated" else {})
trials = load_dataset(source, [person], classes=hands, channels=sites, **options)
say(f"The lesson uses {source} data: {len(trials)} trials of subject {person}.")

# %%
joined = join_by_class(trials.X, trials.y, hands)
R = {hand: cross_correlograms(joined["left"][0], joined[hand][1]) for hand in hands}
figure = plot_class_signals({"C1": R}, trials.sfreq, correlograms=True)
figure.suptitle("Only the “left” recording shares its moments with the reference, C3")
results.figure(figure, "peak", "C1 of each recording against C3 of the “left” one.", source)

# %% [markdown]
# ## Statistics of shape
#
# One correlogram has a narrow peak at lag 0, since its channel was recorded at the same moments as
# the reference. The chapter's first two statistics, the mean and the standard deviation, are
# averages over thousands of lags. The next two give far-out values more weight. Write each value as
# $z$, its distance from the mean in standard deviations. Then
#
# - the **skewness** is the mean of $z^3$: zero if the values are symmetric, and positive if the
#   far-out ones lie above the mean;
# - the **kurtosis** is the mean of $z^4$: 3 for a bell curve, and more if some values lie far out.
#
# **Exercise 1.** Complete `my_shape`.
#
# <details><summary>Hint</summary>
#
# Subtract the mean and divide by `values.std()`. Then take powers, and their means.
#
# </details>


# %% tags=["solution"]
def my_shape(values):
    """The skewness and the kurtosis of a one-dimensional array."""
    # gap: each value's distance from the mean, in standard deviations
    z = (values - values.mean()) / values.std()
    # gap: the skewness and the kurtosis
    return np.mean(z**3), np.mean(z**4)


# %% tags=["check"]
cases = {"[0, 0, 0, 4]": (np.array([0.0, 0, 0, 4]),), "a correlogram": (R["left"],)}
check_answer(my_shape, lambda values: tuple(summarise(values, ["skewness", "kurtosis"])), cases)

# %% [markdown]
# The last two statistics are the maximum and the minimum.
#
# **Predict, then run.** Take 30,000 random values with a standard deviation of 1, and set just one
# of them to 50. Which of the six statistics notice?

# %%
six = ["mean", "std", "skewness", "kurtosis", "max", "min"]
flat = np.random.default_rng(seed).normal(size=30_000)
peaked = np.append(flat[:-1], 50)
for name, before, after in zip(six, summarise(flat, six), summarise(peaked, six), strict=True):
    say(f"{name}: from {before:.2f} to {after:.2f}")

# %% [markdown]
# ## The gain
#
# So the added statistics are detectors of a peak; the minimum would notice one that points down.
# Here is the chapter's protocol, with the first two statistics and with all six. Each row is a
# channel of a joined recording.


# %%
def joined_protocol(labels):
    rows, names, _ = channel_rows(join_by_class(trials.X, labels, hands), 0, six)
    folds, model = stratified_folds(names, 3, random=True, seed=seed), MaximumLikelihoodLogistic()
    return {n: cross_validate(model, rows[:, :n], names, folds) for n in (2, 6)}


found = run_protocol(joined_protocol, trials.y, n_shuffles=99, within=trials.runs, seed=seed)
say(f"Two statistics score {found[2].value:.1f}%, and six score {found[6].value:.1f}%.")

# %% [markdown]
# It is tempting to think that a flaw in a protocol lifts all methods alike, so that their
# *difference* can still be trusted. We can test that. Both methods ran on the same 99 shuffles of
# the trials' labels, so each shuffle has a gain of its own, which owes nothing to the imagery. A
# score keeps its accuracy in `value`, and an array with that of each shuffle in `null`.
#
# **Exercise 2.** Complete `my_gain_test`, the shuffle test of a gain.
#
# <details><summary>Hint</summary>
#
# Subtract the arrays shuffle by shuffle. As in "Start here", the p-value is 1 plus the number of
# shuffles that gain at least as much as the true labels, over 1 plus the number of shuffles.
#
# </details>


# %% tags=["solution"]
def my_gain_test(new, old):
    """The gain of the score `new` over `old`, its mean over the shuffles, and its p-value."""
    gain = new.value - old.value
    # gap: an array with the gain in each shuffle
    gains = new.null - old.null
    # gap: the p-value of the gain
    p = (1 + np.sum(gains >= gain)) / (1 + len(gains))
    return gain, gains.mean(), p


# %% tags=["check"]
def library_test(new, old):
    gain = Score(new.value - old.value, null=np.diff([old.null, new.null], axis=0)[0])
    return gain.value, gain.shuffled, gain.p_value


old, new = Score(60, null=np.array([50, 70, 55, 45])), Score(80, null=np.array([70, 75, 90, 50]))
check_answer(my_gain_test, library_test, {"a gain of 20": (new, old), "a loss of 20": (old, new)})

# %% [markdown]
# For contrast we want a gain that is known to be real. We simulate a person with strong imagery,
# whose rhythms lie under C3 and C4. We classify single trials of held-out runs by the rhythms'
# power, first at the back of the head alone, and then with those two electrodes added.
#
# **Predict, then run.** Which of the two gains will shuffled labels share?

# %%
strong = {"effect": 0.8, "n_trials": 12, "band": (8, 30), "seed": seed}
known = load_dataset("simulated", [1], channels=["O1", "O2", "C3", "C4"], **strong)
power, folds = np.log(known.X.var(axis=-1)), by_group(known.runs)
control = {"n_shuffles": 99, "within": known.runs, "seed": seed}
back, added = (cross_validate(LSSVM(), power[:, :n], known.y, folds, **control) for n in (2, 4))
pairs = {"Adding four statistics": (found[2], found[6]), "Adding C3 and C4": (back, added)}

# %%
gains = {}
for name, (old, new) in pairs.items():
    gain = gains[name] = Score(new.value - old.value, null=np.diff([old.null, new.null], axis=0)[0])
    verdict = "larger than shuffles give" if gain.p_value <= 0.05 else "no evidence of imagery"
    say(f"{name} gains {gain.value:.1f} points, and {gain.shuffled:.1f} with shuffled labels.")
    say(f"With p = {gain.p_value:.2f}, the gain is {verdict}.")
figure = plot_shuffles(gains, "gain in accuracy (points)")
gain = gains["Adding four statistics"]
figure.suptitle(
    f"Four more statistics gain {gain.value:.1f} points, "
    f"and {gain.shuffled:.1f} with shuffled labels"
)
caption = "Above: joined trials. Below: single trials of a simulated person."
results.figure(figure, "gains", caption, " and ".join(dict.fromkeys([source, "simulated"])))

# %% [markdown]
# ## What to take away
#
# Skewness, kurtosis and the maximum notice a narrow peak, which the mean and the standard deviation
# all but miss. In joined trials that peak is a leak, so better features can simply be better at
# finding it. A comparison of two methods needs the shuffle control as much as a single score does:
# a gain that shuffled labels share is no gain in decoding.

# %% [markdown] tags=["second-part"]
# ## The thesis's tables
#
# The thesis used sets IVa and IVb of Brain-Computer Interface (BCI) Competition III. Any other data
# set stands in for them: it tests the method, and gives no verdict on the published numbers. From
# here on we use all channels and all the people asked for.

# %%
from functools import partial

import pandas as pd

from thesis_lib.data import IMAGERY_CLASSES, Participant, channel_indices, for_each
from thesis_lib.evaluation import mean_effect
from thesis_lib.siuly import CORRELOGRAM_SETS, claim_tests, load_pieces, plot_fold_accuracies

n_shuffles, n_simulated = {"small": (2, 1), "standard": (19, 2), "full": (999, 3)}[size]
if shuffles is not None:
    n_shuffles = shuffles
people, classes = subjects_of(dataset, subjects), IMAGERY_CLASSES[dataset]
if dataset == "simulated" and subjects is None:
    people = people[:n_simulated]
everyone = [Participant(dataset, n, size=size, seed=seed, shuffles=n_shuffles) for n in people]
keys = {"method": "modified CC-LR", "contrast": "-".join(classes)}
main, fold_figure = ("6.2", "6.10") if dataset == "bci3_ivb" else ("6.1", "6.9")

# %% [markdown]
# These are the correlograms of Cz for the first people, a figure each in the thesis.

# %%
first = load_pieces(dataset, people[0], cut=cut, seed=seed)
origin, shown = channel_indices(first.ch_names, [reference, "Cz"])
numbers = ["6.8"] if dataset == "bci3_ivb" else ["6.3", "6.4", "6.5", "6.6", "6.7"]
for subject, number in zip(people, numbers, strict=False):
    pieces = load_pieces(dataset, subject, cut=cut, seed=seed)
    joined = join_by_class(pieces.X, pieces.y, classes)
    R = {
        name: cross_correlograms(joined[classes[0]][origin], joined[name][shown])
        for name in classes
    }
    figure = plot_class_signals({f"subject {subject}": R}, pieces.sfreq, correlograms=True)
    figure.suptitle(f"Cz of each class, correlated with {reference} of the class “{classes[0]}”")
    results.figure(figure, number, f"Cz against {reference} of the class {classes[0]}.")

# %% [markdown]
# Each of the chapter's three sets extends the one before: mean and standard deviation, then
# skewness and kurtosis, then maximum and minimum.

# %%
moments = CORRELOGRAM_SETS["six moments"]
SETS = {f"{name} features": CORRELOGRAM_SETS[name] for name in ("two", "four")}
SETS["six features"] = moments
X, y, _ = channel_rows(join_by_class(first.X, first.y, classes), origin, moments)
in_words = {"std": "standard deviation", "max": "maximum", "min": "minimum"}
figure, axes = plt.subplots(2, 3, figsize=(8.5, 4))
separation = {}  # how far from a half is the share of pairs in which the first class is higher
for axis, name, values in zip(axes.flat, moments, X.T, strict=True):
    has_unit = name not in ("skewness", "kurtosis")
    by_class = [values[y == one] / 1e6**has_unit for one in classes]
    axis.hist(by_class, 25, histtype="stepfilled", alpha=0.6, label=classes)
    word = in_words.get(name, name)
    axis.set(xlabel=word + " (mV²)" * has_unit, ylabel="channels")
    separation[word] = abs(np.mean(by_class[0][:, None] > by_class[1]) - 0.5)
axes[0, -1].legend(title="joined as", reverse=True)
best = max(separation, key=separation.get)
figure.suptitle(f"Of the six statistics, none parts the joined recordings better than the {best}")
results.figure(figure, "statistics", f"The six statistics of subject {people[0]}, by class.")

# %% [markdown]
# ### Three folds of channels
#
# One pass of correlation serves all three sets, for the true labels and for each shuffle. The
# protocol also scores each fold by itself, which gives every bar of the figure its shuffled level.


# %%
def thesis_protocol(pieces, labels):
    X, y, _ = channel_rows(join_by_class(pieces.X, labels, classes), origin, moments)
    folds, model = (
        stratified_folds(y, 3, random=random_folds, seed=seed),
        MaximumLikelihoodLogistic(),
    )
    scores = {}
    for variant, names in SETS.items():
        score = cross_validate(model, X[:, : len(names)], y, folds, independent=False)
        scores[variant] = score
        scores |= {(variant, n): Score(one) for n, one in enumerate(score.predictions.by_fold(), 1)}
    return scores


by_fold = []
for subject in people:
    pieces = load_pieces(dataset, subject, cut=cut, seed=seed)
    control = {"within": pieces.runs, "n_shuffles": n_shuffles, "seed": seed}
    scores = run_protocol(partial(thesis_protocol, pieces), pieces.y, **control)
    named = {"protocol": "thesis", "subject": subject, **keys}
    for variant in SETS:
        spread = scores[variant].predictions.by_fold().std(ddof=1)
        results.add(scores[variant], table=main, variant=variant, **named)
        results.add(spread, table=main, variant=variant, metric="sd", **named)
        for fold in (1, 2, 3):
            one = scores[variant, fold]
            by_fold += [(subject, x, variant, one.value, one.shuffled) for x in (str(fold), "all")]
    results.add(scores["six features"], table="6.3", **named)
results.add_means()
results.table(main, "Three folds of channels.", rows=["variant", "subject"])
results.published(main, rows=["variant", "subject"])

# %%
folds = pd.DataFrame(by_fold, columns=["subject", "fold", "features", "accuracy", "shuffled"])
folds = folds[folds["subject"].isin(people[:6])].sort_values("fold", kind="stable")
figure = plot_fold_accuracies(folds, x="fold", hue="features", panels="subject")
results.figure(
    figure, fold_figure, "Each fold of the first people, and the mean with its standard error."
)

if dataset != "bci3_ivb":
    results.table("6.3", "Six features, beside other papers.", rows=["method"], columns=["subject"])
    results.published("6.3", rows=["method"], columns=["subject"])

# %% [markdown]
# ## Held out
#
# Each trial is correlated with its own reference channel, and a whole run is tested. We also try
# chapter 5's reference, Fp1 on the forehead, with the same six statistics. `03_cc_lr` scores two
# of today's usual decoders on the same trials and folds, as positive controls.
#
# The thesis filters nothing, so a glance at the cue can reach the classifier. We therefore score
# the gaze alone, and each method a second time above 4 Hz, without the slow signal of the eyes. The
# claims are judged on that form. Their tests need the same scores, so `claim_tests` makes them.

# %%
GAZE, ABOVE = "gaze alone", ", above 4 Hz"
VARIANTS = {variant: (reference, names) for variant, names in SETS.items()}
VARIANTS["six features, reference Fp1"] = "Fp1", moments


def held_out_scores(person):
    scores = {
        variant + filtered: claim_tests.correlation_score(who, "CC-LR", *settings, "all channels")
        for filtered, who in {"": person, ABOVE: person.without_eyes}.items()
        for variant, settings in VARIANTS.items()
    }
    return scores, claim_tests.gaze_alone(person)


for subject, (scores, gaze) in zip(people, for_each(held_out_scores, everyone), strict=True):
    named = {"protocol": "held_out", "subject": subject, **keys}
    for variant, score in scores.items():
        results.add(score, variant=variant, **named)
    if gaze:
        results.add(gaze, variant=GAZE, **named | {"method": GAZE})
results.add_means(protocol="held_out")
by_gaze = ""
for value in results.scores(method=GAZE, subject="mean")["value"]:
    by_gaze = f"The gaze alone tells left from right in {value:.1f}% of these trials."

with_two, with_six = (
    results.get(table=main, subject="mean", variant=f"{n} features") for n in ("two", "six")
)
title = (
    f"From two features to six, the thesis protocol goes from "
    f"{with_two.value:.0f}% to {with_six.value:.0f}%"
    f"\nWith shuffled labels it goes from {with_two.shuffled:.0f}% to {with_six.shuffled:.0f}%"
)
results.compare(
    "sets", "Means over people.", rows=["variant"], table=main, subject="mean", title=title
)
listed = {"subject": [*people[:10], "mean"], "variant": "six features"}
caption = "Six features: up to ten people, and the mean of all."
note = f"The method is unfiltered CC-LR, with six features and the reference {reference}. {by_gaze}"
results.compare("held_out", caption, rows=["subject"], table=main, note=note, **listed)

# %% [markdown]
# ## What we conclude
#
# We read kurtosis as MATLAB does, with 3 for a normal distribution, and deal the folds at random,
# as section 6.3.2 says. `thesis-lib claims` runs the same tests. They keep these readings and the
# thesis's reference, whatever the parameters above, and give the thesis protocol fewer shuffles.

# %%
results.judge_claims("04_modified_cc_lr", everyone)
results.findings()
results.agreement()

# %%
gain = results.gain("variant", "six features", "two features", table=main)
six, two = (results.each(table=main, variant=f"{n} features") for n in ("six", "two"))
pairs = [(six[one], two[one]) for one in six]
shared = mean_effect(new.shuffled - old.shuffled for new, old in pairs)
beyond = mean_effect(new.value - old.value - (new.shuffled - old.shuffled) for new, old in pairs)
say(
    f"Under the thesis protocol, going from two statistics to six changes the accuracy by "
    f"{gain.describe('points')}. With shuffled labels it changes by "
    f"{shared.value:.1f}, which leaves {beyond.describe('points')} for the imagery."
)
for variant in ("two features", "six features"):
    whole, above = (
        results.get(protocol="held_out", subject="mean", variant=variant + end)
        for end in ("", ABOVE)
    )
    say(
        f"Held out above 4 Hz, as the claims are judged, the accuracy with {variant} is {above}. "
        f"Unfiltered it is {whole}."
    )
if by_gaze:
    say(
        f"{by_gaze} Where the gaze follows the cue, an unfiltered comparison may favour a "
        "reference on the forehead for that reason alone."
    )

# %%
results.save()
