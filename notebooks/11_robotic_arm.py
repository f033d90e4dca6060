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
# # Steering a robotic arm
#
# Lindig-León (2017), *Multilabel Classification of EEG-based Combined Motor Imageries Implemented
# for the 3D Control of a Robotic Arm*, PhD thesis, Université de Lorraine, appendix D.
#
# How can eight mental states steer an arm with fourteen movements? One state is rest, one switches
# between three modes, and the other six mean something else in each mode. We replay recordings
# through that controller as they would arrive live, and see what each wrong command costs.

# %%
import os
from typing import Literal

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd

from thesis_lib import OneStepMultilabel
from thesis_lib.decoding import TrialCovariances, band_pass
from thesis_lib.evaluation import by_group, cross_validate
from thesis_lib.lindig_leon import (
    Arm,
    class_names,
    combined,
    control_panel,
    drive,
    limb_matrix,
    next_command,
    plot_paths,
    plots,
)
from thesis_lib.reporting import Results, say

# %% tags=["parameters"]
dataset: Literal["physionet_mi", "simulated"] = "simulated"  # four classes, or all eight
subjects: list[int] = [1, 2, 3, 4, 5]  # the people, recorded or simulated; the first is shown
runs: list[int] = [4, 6, 8, 10, 12, 14]  # of physionet_mi, in pairs
size: Literal["small", "standard", "full"] = "standard"  # sets people, trials and shuffles
shuffles: int | None = None  # how many for each control; None: as the size says
seed: int = 0  # for the simulation, the shuffles and the trials drawn for steering

# %%
results = Results(dataset, thesis="lindig_leon_2017")
classes, window = combined.classes_of(dataset), (0.5, combined.imagery_seconds(dataset))
people = subjects[:2] if size == "small" else subjects
n_trials = 5 if size == "small" else 10  # simulated, of each class in each run
n_shuffles = {"small": 9, "standard": 19, "full": 999}[size]
if shuffles is not None:
    n_shuffles = shuffles
rng = np.random.default_rng(seed)

# %% [markdown]
# ## The controller
#
# The thesis fixes rest, the switch and the order of the modes. The pictures that assign the other
# commands are missing from our copy of its Figure D.2, so that assignment is ours: a hand alone
# goes to its side, the feet down, both hands up, and a hand with the feet back or forward.

# %%
mapping = {
    mode: [Arm(mode, grip=1).action(command) for command in Arm.COMMANDS] for mode in Arm.MODES
}
results.frame(
    pd.DataFrame({"imagery": Arm.COMMANDS} | mapping), "commands", "What each command does."
)
limits = ", ".join(f"{joint} {low} to {high}" for joint, (low, high) in Arm.LIMITS.items())
say(f"Limits of travel, in steps: {limits}.")

# %% [markdown]
# At a limit the arm stays where it is, as the real one does.

# %%
drive(["right"] * 6 + [Arm.SWITCH, "feet", Arm.SWITCH, "left"])[-1]

# %% [markdown]
# ## The data
#
# The thesis's session is private, and we know of no public one with all eight classes.
# `simulated` has them. `physionet_mi` has rest and the three hand classes, so its arm moves left,
# right and up, and never switches mode. Two of its runs count as one here, because "both hands"
# has runs of its own.
#
# A live system cannot see the future, so the replay filters each run forwards only. The offline
# analysis filters each trial forwards and backwards, as in chapter 6.


# %%
def filtered_live(raw):
    signal = band_pass(raw.get_data(), (8, 30), raw.info["sfreq"], causal=True)
    return mne.io.RawArray(signal, raw.info, verbose="error").set_annotations(raw.annotations)


def load(subject):
    recordings = combined.combined_runs(dataset, subject, runs, n_trials=n_trials, seed=seed)
    live = {run: filtered_live(raw) for run, raw in recordings.items()}
    return [combined.combined_trials(dataset, one, window) for one in (recordings, live)]


trials, live = load(people[0])
figure, axis = plt.subplots(figsize=(8, 2.4))
c3, second = trials.ch_names.index("C3"), slice(round(trials.sfreq))
offline = band_pass(trials.X[0, c3], (8, 30), trials.sfreq)
axis.plot(trials.times[second], offline[second], label="forwards and backwards")
axis.plot(trials.times[second], live.X[0, c3, second], label="forwards only")
axis.set(xlabel="time after the cue (s)", ylabel="C3 (µV)")
figure.legend(loc="outside upper center", ncols=2, frameon=False)
results.figure(figure, "filters", "The causal filter delays the rhythm, but keeps its power.")

# %% [markdown]
# ## Table D.1, and the replay
#
# The decoder is OsM with CSP and LDA, from `10_multilabel`. Table D.1, whose caption belongs to
# another table, tests each run after training on the other two. The replay follows section D.2:
# it trains on the first run to decode the second, and then on both to decode the third.

# %%
decoder = OneStepMultilabel(covariances="precomputed")
covariances = TrialCovariances().transform

for subject in people:
    offline, online = (trials, live) if subject == people[0] else load(subject)
    Y, run = limb_matrix(offline.y), combined.whole_runs(dataset, offline.runs)
    numbers, folds = np.unique(run), by_group(run)
    past_only = [(np.flatnonzero(run < now), np.flatnonzero(run == now)) for now in numbers[1:]]
    control = {"within": offline.runs, "n_shuffles": n_shuffles, "seed": [seed, subject]}
    C = covariances(band_pass(offline.X, (8, 30), offline.sfreq))
    scores = {
        "thesis": cross_validate(decoder, C, Y, folds, **control),
        "held_out": cross_validate(decoder, covariances(online.X), Y, past_only, **control),
    }
    for protocol, score in scores.items():
        keys = {"protocol": protocol, "method": "OsM", "subject": subject}
        results.add(score, **keys)
        by_fold, table = score.predictions.by_fold(), "D.1" if protocol == "thesis" else ""
        for number, value in zip(numbers[-len(by_fold) :], by_fold, strict=True):
            results.add(value, table=table, variant=f"run {number}", **keys)
results.add_means()
results.table("D.1", "Accuracy (%) on each held-out run.", rows=["subject"], columns=["variant"])
results.published("D.1", rows=["subject"], columns=["variant"])

# %%
by_run = results.scores(protocol="held_out").query("variant != ''")
by_run = by_run.pivot_table("value", "subject", "variant", sort=False).rename_axis(columns=None)
results.frame(by_run.reset_index(), "replay", "Accuracy (%) in the replay.")
caption = "Three folds by run (thesis protocol) beside the causal replay (held out)."
results.compare("held_out", caption, rows=["subject"], chance=100 / len(classes), variant="")

# %%
replay = results.get(protocol="held_out", subject=people[0], variant="").predictions
cued, decoded = class_names(replay.truth), class_names(replay.predicted)
panels = {
    f"run {number}": (cued[replay.folds == fold], decoded[replay.folds == fold])
    for fold, number in enumerate(numbers[1:])
}
figure = plots.plot_confusions(panels, classes, len(panels))
results.figure(figure, "D.4", f"Subject {people[0]}'s commands in the replay.")

# %% [markdown]
# ## The arm's path
#
# We give the last run's commands to one arm as they were cued, and to another as they were decoded.

# %%
last = replay.folds == replay.folds.max()
cued, decoded = cued[last].tolist(), decoded[last].tolist()
results.figure(
    plot_paths(cued, decoded),
    "path",
    f"Subject {people[0]}'s last run. Ticks mark each joint's limits.",
)

# %%
log = pd.DataFrame({"command": range(1, len(cued) + 1), "cued": cued, "decoded": decoded})
log["meant"] = list(map(Arm.action, drive(cued), cued))
log["done"] = list(map(Arm.action, drive(decoded), decoded))
wrong = log["cued"] != log["decoded"]
results.frame(log[wrong], "wrong_commands", "The wrong commands of that run.")
other_mode = np.array([a.mode != b.mode for a, b in zip(drive(cued), drive(decoded), strict=True)])
n_misread = (other_mode[:-1] & ~wrong).sum()
say(
    f"{wrong.sum()} of {len(log)} commands were wrong. A further {n_misread} were right, "
    "but reached an arm that an earlier error had left in another mode."
)

# %% [markdown]
# ## Steering towards a goal
#
# A recorded person could not see the arm, but a user can, and corrects it. To imitate that, we
# answer each imagery with the decoder's output for a random replayed trial of that class.

# %%
imagined_as, decoded_as = class_names(replay.truth), class_names(replay.predicted)


def decode(imagined):
    return str(rng.choice(decoded_as[imagined_as == imagined]))


def commands_to_reach(goal, decode, patience=200):
    arm = Arm()
    for n_commands in range(patience):
        imagined = next_command(arm, goal)
        if imagined == "rest":
            return n_commands
        if imagined not in classes:  # this data set has no imagery that could undo the error
            break
        arm = arm.after(decode(imagined))
    return np.nan


pose = (
    {"x": 2, "y": 2, "z": -1, "roll": 1, "grip": 2} if Arm.SWITCH in classes else {"x": 2, "z": 4}
)
goal = Arm(**pose)
attempts = pd.Series([commands_to_reach(goal, decode) for _ in range(100)])
steering = {
    "commands without errors": commands_to_reach(goal, lambda imagined: imagined),
    "median commands of those that arrive": attempts.median() if attempts.count() else np.nan,
    "attempts that arrive within 200 (%)": attempts.count(),
}
results.frame(pd.DataFrame([steering]), "steering", f"Subject {people[0]} reaching {pose}.")

# %% [markdown]
# ## Drive it yourself
#
# Run this notebook in JupyterLab (`make lab`), and the next cell shows a button for each imagery.
# Each press is decoded from a replayed trial, errors included. Untick the box to make none.

# %%
is_batch_run = "THESIS_OUTPUT" in os.environ
say("The buttons appear in JupyterLab.") if is_batch_run else control_panel(classes, decode)

# %% [markdown]
# ## What we conclude

# %%
for protocol, words in (("thesis", "Three folds by run"), ("held_out", "The causal replay")):
    say(f"{words} on {dataset}: {results.get(protocol=protocol, subject='mean', variant='')}.")

# %% [markdown]
# The replay has less to learn from, since it uses past runs only. Accuracy also understates what
# errors cost: a missed or false switch changes the meaning of every command until it is undone.
# Decisions here follow cues, as in the thesis; a self-paced arm must also find when imagery starts.
#
# ## Exercises
#
# **1.** Put into `plan` the shortest list of commands that raises the arm by two steps, closes
# the fingers by one, and ends in arm mode.

# %% tags=["solution"]
plan = ["left+right", "left+right", Arm.SWITCH, Arm.SWITCH, "left", Arm.SWITCH]

# %% tags=["check"]
assert drive(plan)[-1] == Arm(z=2, grip=1) and len(plan) == 6

# %% [markdown]
# **2.** Guard the switch. Write `confirmed(commands)`, which lets a switch through only as the
# second of two in a row, and otherwise puts "rest" in its place.


# %% tags=["solution"]
def confirmed(commands):
    passed, waiting = [], False
    for command in commands:
        waiting = command == Arm.SWITCH and not waiting
        passed.append("rest" if waiting else command)
    return passed


# %% tags=["check"]
assert confirmed([Arm.SWITCH, "left", Arm.SWITCH, Arm.SWITCH, Arm.SWITCH]) == [
    "rest",
    "left",
    "rest",
    Arm.SWITCH,
    "rest",
]

# %%
results.save()
