"""What a sweep found, as a table and in words."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from thesis_lib.decoding.trials import Trials
from thesis_lib.evaluation.scores import FEWEST_SHUFFLES, Score
from thesis_lib.zahmeeth.scripts.script import Script, numbered
from thesis_lib.zahmeeth.search import Search, with_interval
from thesis_lib.zahmeeth.workbench_methods import Combination

_SETTINGS = ["channels", "electrodes", "low_hz", "high_hz", "features", "classifier"]
COLUMNS = [*_SETTINGS, "correct", "n_test", "accuracy"]


class Account(NamedTuple):
    """What a summary says of the trials.

    For a user's files, ``n_units`` counts the independent trials, and the summary gives a verdict.
    """

    lines: list[str]
    chance: str
    n_units: int | None = None
    warnings: Sequence[str] = ()


def account_of(dataset: str, trials: Trials) -> Account:
    """Of a data set's trials, which are equally many of each class."""
    classes, runs = np.unique(trials.y), np.unique(trials.runs)
    stop = trials.tmin + trials.X.shape[-1] / trials.sfreq
    lines = [
        f"Data: {dataset}, subject {trials.subjects[0]}, {' against '.join(classes)}, "
        f"{len(trials) // len(classes)} trials each, {trials.tmin:g} to {stop:g} s after the cue.",
        f"Tested on {len(runs)} runs or parts in turn: {', '.join(map(str, runs))}.",
    ]
    return Account(lines, f"chance is {100 / len(classes):.1f}")


def table_of(script: Script, search: Search) -> pd.DataFrame:
    """A row for each combination."""
    numbers = {name: str(number) for number, name in enumerate(script.electrodes, 1)}
    between = ", " if any(" " in name for name in script.channels) else " "
    rows = [
        (" ".join(numbers[name] for name in names), between.join(names), *band, *map(str, methods))
        for names, band, *methods in script.grid
    ]
    correct = search.tested[:, 0].sum(axis=-1, dtype=int)
    return pd.DataFrame(rows, columns=_SETTINGS).assign(
        correct=correct, n_test=search.n_trials, accuracy=100 * correct / search.n_trials
    )


def summary_of(
    script: Script, account: Account, parts: np.ndarray, search: Search, seed: int
) -> str:
    """The text of ``summary.txt``."""
    combinations, accuracies = list(script.grid), search.accuracies()[:, 0]
    best, held_out = search.best(), search.held_out()
    if account.n_units:
        held_out = with_interval(held_out, account.n_units)
    lines = [
        script.title,
        *(f"  {line}" for line in script.details),
        "",
        *account.lines,
        f"Combinations: {len(combinations):,}. Shuffles: {len(best.null)}. Seed: {seed}.",
        "",
        f"Accuracy in percent; {account.chance}.",
        f"Best, chosen on the test trials: {best}",
        f"  {_described(script, combinations[accuracies.argmax()])}",
        f"  Combinations with this score: {np.sum(accuracies == best.value)}",
        f"Held out, chosen on the training runs: {held_out}",
        *(
            f"  for {part}: {_described(script, combinations[index])}"
            for part, index in zip(np.unique(parts), search.chosen()[0], strict=True)
        ),
    ]
    if account.n_units:
        lines += ["", _verdict(held_out), *(f"Warning: {text}" for text in account.warnings)]
    return "\n".join(lines) + "\n"


def _described(script: Script, combination: Combination) -> str:
    channels, (low, high), features, classifier = combination
    named = numbered(script.electrodes, channels)
    return f"channels {named}; bandpass({low},{high}); {features}; {classifier}"


def _verdict(held_out: Score) -> str:
    if len(held_out.null) < FEWEST_SHUFFLES:
        return f"To tell these scores from luck, give --shuffles {FEWEST_SHUFFLES} or more."
    if held_out.p_value <= 0.05:
        return "The held-out score beats its shuffles, with p of 0.05 or less."
    return "The held-out score does not beat its shuffles: no difference between classes is shown."
