"""Running a sweep script on one person's trials, and writing what it found."""

import hashlib
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
from filelock import FileLock, Timeout

from thesis_lib import ownership
from thesis_lib.data.loading import load_dataset, subjects_of
from thesis_lib.data.manifest import SIMULATED
from thesis_lib.data.trials import Trials
from thesis_lib.errors import DataError, UsageError
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.evaluation.splits import contiguous_parts
from thesis_lib.locations import library_digest
from thesis_lib.reporting.csv_files import is_as_written, write_csv
from thesis_lib.zahmeeth.search import Search, balanced, nested_folds
from thesis_lib.zahmeeth.sweep_progress import run_resumably
from thesis_lib.zahmeeth.sweep_script import Script
from thesis_lib.zahmeeth.workbench_methods import ELECTRODES, Combination
from thesis_lib.zahmeeth.workbench_sweep import Sweep

OUTPUTS = ("sweep.csv", "summary.txt")
_SETTINGS = ["channels", "electrodes", "low_hz", "high_hz", "features", "classifier"]
# One count is held for each combination, labelling and fold.
_MAX_COUNTS = 200_000_000
_MAX_SHUFFLES = 9999
_FEWEST_SAMPLES = 22  # the filter pads each end with 21
_N_PARTS = 3


def load_contrast(
    dataset: str,
    channels: Sequence[str],
    subject: str | None,
    contrast: str,
    runs: Sequence[int] | None,
    window: Sequence[float],
    seed: int,
) -> Trials:
    """One person's trials, equally many of each class in each of at least three runs.

    A recording of fewer runs is cut into three consecutive parts, which stand for runs.
    """
    classes = [name.strip() for name in contrast.lower().split("-")]
    if len(set(classes)) < max(len(classes), 2) or not all(classes):
        raise UsageError(f"--contrast joins different classes, as in rest-right; got {contrast!r}.")
    if not 0 < window[1] - window[0] <= 3600:
        raise UsageError("--window takes a start and a later stop, in seconds, such as 0 4.")
    if dataset in ("bonn", "ripley", "bci3_v"):
        raise UsageError(f"A sweep needs EEG from a cap, which {dataset} lacks. Try physionet_mi.")
    asked = None if subject is None else [int(subject) if subject.isdecimal() else subject]
    options: dict = {"classes": classes, "window": window, "channels": channels}
    if dataset == SIMULATED:
        options["seed"] = seed
    trials = load_dataset(dataset, subjects_of(dataset, asked)[:1], runs, **options)
    if trials.X.shape[-1] < _FEWEST_SAMPLES:
        raise UsageError(f"The filter needs {_FEWEST_SAMPLES} samples a trial. Widen --window.")
    for name, spread in zip(channels, np.ptp(trials.X, axis=-1).max(axis=0), strict=True):
        if spread == 0:
            raise DataError(f"Channel {_number(name)} ({name}) is flat. Take it out of the script.")

    trials = trials[balanced(trials.y, trials.runs)]
    if len(trials) < 2 * _N_PARTS * len(classes):
        raise DataError(f"Each class needs {2 * _N_PARTS} trials or more. Add --runs.")
    if len(np.unique(trials.runs)) < _N_PARTS:
        return replace(trials, runs=1 + contiguous_parts(trials.y, _N_PARTS))
    return trials


def run_sweep(
    script: Script,
    dataset: str,
    trials: Trials,
    out: Path,
    n_shuffles: int,
    seed: int,
    n_jobs: int = 1,
) -> str:
    """Write ``sweep.csv`` and ``summary.txt`` to ``out``, and return the summary."""
    folds = nested_folds(trials.runs)
    script.check_against(trials.X.shape[-1], trials.sfreq, min(len(train) for train, _ in folds))
    most = min(_MAX_SHUFFLES, _MAX_COUNTS // (len(script.grid) * len(folds)) - 1)
    if n_shuffles > most:
        raise UsageError(f"A sweep of this size has room for {most} shuffles. Lower --shuffles.")
    shuffles = shuffled_labels(trials.y, n_shuffles, within=trials.runs, seed=seed)
    labelings = np.vstack([trials.y, shuffles])
    sweep = Sweep(script.grid, trials.X, labelings, folds, script.channels, trials.sfreq, seed)

    # The progress file is named after all that the counts depend on, so it fits no other sweep.
    code = [library_digest(), *map(version, ("numpy", "scipy", "scikit-learn"))]
    digest = hashlib.sha256(repr((script.grid, trials.sfreq, seed, code)).encode())
    for array in (trials.X, labelings, trials.runs):
        digest.update(array.tobytes())
    progress = out / f".progress-{digest.hexdigest()[:16]}.sqlite"

    ownership.check_destination(out, OUTPUTS)
    out.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(out / ".sweep.lock", timeout=0):
            search = Search.of(run_resumably(sweep, progress, n_jobs), trials.runs)
            summary = _summary(script, dataset, trials, search, seed)
            with ownership.staging_in(out) as staging:
                write_csv(_table(script, search), staging / "sweep.csv")
                (staging / "summary.txt").write_bytes(summary.encode())
                ownership.add_receipt(staging, "sweep")
                staged = ownership.staged_for(out, staging)
                for note in ownership.put_in_place(staged, unchanged_results(out)):
                    print(note, file=sys.stderr)
            progress.unlink()
    except Timeout:
        raise UsageError(f"Another sweep is writing to {out}. Wait, or change --out.") from None
    return summary


def unchanged_results(out: Path) -> ownership.Ours:
    """The files of an earlier sweep that nobody has changed since."""
    if ownership.receipt_of(out, "sweep").exists():
        return ownership.Ours(ownership.on_receipt(out, "sweep"))
    # The first release kept no receipt, so its two files are told by their form.
    table, summary = (out / name for name in OUTPUTS)
    likely = [table] if is_as_written(table, [*_SETTINGS, "correct", "n_test", "accuracy"]) else []
    ending = rb"\nHeld out, chosen on the training runs: .*\n(  for \d+: channels .*\n)+\Z"
    likely += [summary] if re.search(ending, ownership.read_if_there(summary)) else []
    first = min(likely, key=lambda path: path.stat().st_mtime, default=None)
    return ownership.Ours(presumed=ownership.not_edited_after(likely, first) if first else set())


def _number(electrode: str) -> int:
    return ELECTRODES.index(electrode) + 1


def _table(script: Script, search: Search) -> pd.DataFrame:
    rows = [
        (" ".join(str(_number(name)) for name in names), " ".join(names), *band, *map(str, methods))
        for names, band, *methods in script.grid
    ]
    correct = search.tested[:, 0].sum(axis=-1, dtype=int)
    return pd.DataFrame(rows, columns=_SETTINGS).assign(
        correct=correct, n_test=search.n_trials, accuracy=100 * correct / search.n_trials
    )


def _described(combination: Combination) -> str:
    channels, (low, high), features, classifier = combination
    named = ", ".join(f"{_number(name)} {name}" for name in channels)
    return f"channels {named}; bandpass({low},{high}); {features}; {classifier}"


def _summary(script: Script, dataset: str, trials: Trials, search: Search, seed: int) -> str:
    combinations, accuracies = list(script.grid), search.accuracies()[:, 0]
    classes, runs = np.unique(trials.y), np.unique(trials.runs)
    best, stop = search.best(), trials.tmin + trials.X.shape[-1] / trials.sfreq
    lines = [
        script.title,
        *(f"  {line}" for line in script.details),
        "",
        f"Data: {dataset}, subject {trials.subjects[0]}, {' against '.join(classes)}, "
        f"{len(trials) // len(classes)} trials each, {trials.tmin:g} to {stop:g} s after the cue.",
        f"Tested on {len(runs)} runs or parts in turn: {', '.join(map(str, runs))}.",
        f"Combinations: {len(combinations):,}. Shuffles: {len(best.null)}. Seed: {seed}.",
        "",
        f"Accuracy in percent; chance is {100 / len(classes):.1f}.",
        f"Best, chosen on the test trials: {best}",
        f"  {_described(combinations[accuracies.argmax()])}",
        f"  Combinations with this score: {np.sum(accuracies == best.value)}",
        f"Held out, chosen on the training runs: {search.held_out()}",
        *(
            f"  for {run}: {_described(combinations[index])}"
            for run, index in zip(runs, search.chosen()[0], strict=True)
        ),
    ]
    return "\n".join(lines) + "\n"
