"""Running sweep scripts on one person's trials, and writing what they found."""

import hashlib
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from thesis_lib import ownership
from thesis_lib.data.loading import load_dataset, subjects_of
from thesis_lib.data.manifest import SIMULATED, label_of
from thesis_lib.decoding.trials import Trials
from thesis_lib.errors import DataError, UsageError
from thesis_lib.evaluation.shuffles import shuffled_labels
from thesis_lib.evaluation.splits import contiguous_parts
from thesis_lib.locations import library_digest
from thesis_lib.reporting.csv_files import is_as_written, write_csv
from thesis_lib.zahmeeth.band_power import FEWEST_SAMPLES
from thesis_lib.zahmeeth.scripts.progress import run_resumably
from thesis_lib.zahmeeth.scripts.script import Script
from thesis_lib.zahmeeth.scripts.summary import COLUMNS, Account, account_of, summary_of, table_of
from thesis_lib.zahmeeth.search import Search, balanced, nested_folds, trains_on_every_class
from thesis_lib.zahmeeth.workbench import channel_positions
from thesis_lib.zahmeeth.workbench_methods import ELECTRODES
from thesis_lib.zahmeeth.workbench_sweep import Sweep

OUTPUTS = ("sweep.csv", "summary.txt")
# One count is held for each combination, labelling and fold.
_MAX_COUNTS = 200_000_000
_MAX_SHUFFLES = 9999
_N_PARTS = 3


@dataclass(frozen=True, eq=False)
class SweepJob:
    """A script with its trials and its output folder.

    The trials have the channels ``ch_names``, and their ``runs`` are the parts that are tested in
    turn. ``shuffle(n, seed=...)`` gives n shuffles of their labels.
    """

    script: Script
    trials: Trials
    ch_names: Sequence[str]
    shuffle: Callable[..., np.ndarray]
    account: Account
    out: Path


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
    if trials.X.shape[-1] < FEWEST_SAMPLES:
        raise UsageError(f"The filter needs {FEWEST_SAMPLES} samples a trial. Widen --window.")
    for name, spread in zip(channels, np.ptp(trials.X, axis=-1).max(axis=0), strict=True):
        if spread == 0:
            number = ELECTRODES.index(name) + 1
            raise DataError(f"Channel {number} ({name}) is flat. Take it out of the script.")

    trials = trials[balanced(trials.y, trials.runs)]
    if len(trials) < 2 * _N_PARTS * len(classes):
        raise DataError(f"Each class needs {2 * _N_PARTS} trials or more. Add --runs.")
    if len(np.unique(trials.runs)) < _N_PARTS:
        return replace(trials, runs=1 + contiguous_parts(trials.y, _N_PARTS))
    return trials


def dataset_job(
    script: Script, dataset: str, trials: Trials, ch_names: Sequence[str], out: Path
) -> SweepJob:
    """The job for trials from :func:`load_contrast`."""
    shuffle = partial(shuffled_labels, trials.y, within=trials.runs)
    return SweepJob(script, trials, ch_names, shuffle, account_of(label_of(dataset), trials), out)


def run_sweeps(
    jobs: Sequence[SweepJob], n_shuffles: int, seed: int, n_jobs: int = 1
) -> Iterator[str]:
    """Check every job. Then run each, write its files, and give its summary."""
    for job in jobs[1:]:  # prepared again in their turn, as each holds a copy of its signal
        _prepare(job, n_shuffles, seed)
    progress = []
    for job in jobs:
        sweep, path = _prepare(job, n_shuffles, seed)
        progress.append(path)
        yield _run(job, sweep, path, seed, n_jobs)
    # Only now, so that the finished scripts of an interrupted folder are not scored again.
    for path in progress:
        path.unlink(missing_ok=True)


def _prepare(job: SweepJob, n_shuffles: int, seed: int) -> tuple[Sweep, Path]:
    """The work, and the file that keeps its progress."""
    script, trials = job.script, job.trials
    folds = nested_folds(trials.runs)
    script.check_against(trials.X.shape[-1], trials.sfreq, min(len(train) for train, _ in folds))
    most = min(_MAX_SHUFFLES, _MAX_COUNTS // (len(script.grid) * len(folds)) - 1)
    if n_shuffles > most:
        raise UsageError(f"A sweep of this size has room for {most} shuffles. Lower --shuffles.")
    labelings = np.vstack([trials.y, job.shuffle(n_shuffles, seed=seed)])
    if not trains_on_every_class(labelings, folds).all():
        raise DataError(
            "A class has trials in too few of the files or stretches. Two of those are set aside "
            "at a time, and the rest must hold every class. Add files, or leave the class out."
        )
    ownership.check_destination(job.out, OUTPUTS)
    X = trials.X[:, channel_positions(job.ch_names, script.channels)]
    sweep = Sweep(script.grid, X, labelings, folds, script.channels, trials.sfreq, seed)

    # The progress file is named after all that the counts depend on, so it fits no other sweep.
    code = [library_digest("zahmeeth"), *map(version, ("numpy", "scipy", "scikit-learn"))]
    digest = hashlib.sha256(repr((script.grid, trials.sfreq, seed, code)).encode())
    for array in (X, labelings, trials.runs):
        digest.update(array.tobytes())
    return sweep, job.out / f".progress-{digest.hexdigest()[:16]}.sqlite"


def _run(job: SweepJob, sweep: Sweep, progress: Path, seed: int, n_jobs: int) -> str:
    out = job.out
    out.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(out / ".sweep.lock", timeout=0):
            search = Search.of(run_resumably(sweep, progress, n_jobs), job.trials.runs)
            summary = summary_of(job.script, job.account, job.trials.runs, search, seed)
            with ownership.updating(out, "sweep", lambda _: unchanged_results(out)) as update:
                write_csv(table_of(job.script, search), update.staging / "sweep.csv")
                (update.staging / "summary.txt").write_bytes(summary.encode(errors="replace"))
            for note in update.notes:
                print(note, file=sys.stderr)
    except Timeout:
        raise UsageError(f"Another sweep is writing to {out}. Wait, or change --out.") from None
    return summary


def unchanged_results(out: Path) -> ownership.Ours:
    """The files of an earlier sweep that nobody has changed since."""
    if ownership.receipt_of(out, "sweep").exists():
        return ownership.Ours(ownership.on_receipt(out, "sweep"))
    # The first release kept no receipt, so its two files are told by their form.
    table, summary = (out / name for name in OUTPUTS)
    likely = [table] if is_as_written(table, COLUMNS) else []
    ending = rb"\nHeld out, chosen on the training runs: .*\n(  for \d+: channels .*\n)+\Z"
    likely += [summary] if re.search(ending, ownership.read_if_there(summary)) else []
    first = min(likely, key=lambda path: path.stat().st_mtime, default=None)
    return ownership.Ours(presumed=ownership.not_edited_after(likely, first) if first else set())
