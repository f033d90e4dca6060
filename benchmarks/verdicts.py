"""How often the verdict of ``evaluate`` is wrong, in either direction, on simulated recordings.

Run it as ``python -m benchmarks.verdicts``. Each recording is written to files and read back.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, parallel_config
from scipy.signal import lfilter
from statsmodels.stats.proportion import proportion_confint

from thesis_lib.leaderboard import conclude, named_methods, plan_folds, score_session
from thesis_lib.recordings import read_session

RATE, CHANNELS, N_SHUFFLES = 100, ["F3", "F4", "C3", "C4"], 99
# Quick ones of three families. The correction for several methods is exact for any number.
METHODS = ("CT-LS-SVM", "band power + kNN", "band power + critical distance")

Draw = Callable[[np.random.Generator], np.ndarray]


def random_order(n_each: int, rng: np.random.Generator, n_classes: int = 2) -> np.ndarray:
    return rng.permutation(np.arange(n_classes * n_each) % n_classes)


def blocks(length: int, n_trials: int) -> Draw:
    return lambda _: np.arange(n_trials) // length % 2


def streaks(rng: np.random.Generator) -> np.ndarray:
    return np.cumsum(rng.random(40) < 0.35) % 2


# The order, the number of files, whether the gain drifts, and the gain of C3 in one class.
DESIGNS: dict[str, tuple[Draw, int, bool, float]] = {
    "noise; random order, 12 + 12": (partial(random_order, 12), 1, False, 1),
    "drift; random order, 12 + 12": (partial(random_order, 12), 1, True, 1),
    "drift; random order, a file for each of 24 trials": (partial(random_order, 12), 24, True, 1),
    "drift; strict alternation, 24 trials": (blocks(1, 24), 1, True, 1),
    "drift; blocks of 3, 24 trials": (blocks(3, 24), 1, True, 1),
    "drift; blocks of 4, 80 trials": (blocks(4, 80), 1, True, 1),
    "drift; streaks of random length, 40 trials": (streaks, 1, True, 1),
    "drift; 8 and then 8, in each of two files": (blocks(8, 32), 2, True, 1),
    "drift; 12 files and then 12": (blocks(12, 24), 24, True, 1),
    "a planted effect; random order, 12 + 12": (partial(random_order, 12), 1, False, 1.6),
}
# The trials of each class, the number of files, and the number of classes.
ORDERS = [(10, 1, 2), (12, 1, 2), (12, 2, 2), (12, 24, 2), (30, 1, 2), (30, 3, 2), (10, 1, 4)]


def drifting_gain(n_trials: int, rng: np.random.Generator) -> np.ndarray:
    """A trend, a random walk, or a wandering that forgets within a few trials; for each channel."""
    steps = rng.normal(size=(len(CHANNELS), n_trials))
    trend = steps[:, :1] * np.linspace(-1, 1, n_trials)
    kinds = (trend / 2, steps.cumsum(axis=1) / 6, lfilter([0.25], [1, -0.7], steps))
    return np.exp(kinds[rng.integers(len(kinds))])


def outcome(design: str, seed: int) -> str:
    draw, n_files, drifts, planted = DESIGNS[design]
    rng = np.random.default_rng([seed, list(DESIGNS).index(design)])
    y = draw(rng)
    gain = drifting_gain(len(y), rng) if drifts else np.ones((len(CHANNELS), len(y)))
    gain[CHANNELS.index("C3"), y == 1] *= planted
    signal = np.repeat(gain, RATE, axis=1) * rng.normal(0, 10, (len(CHANNELS), len(y) * RATE))
    table = pd.DataFrame(signal.T.round(2), columns=CHANNELS)
    table["marker"] = pd.Series(np.array(["a", "b"])[y], RATE * np.arange(len(y)))
    with tempfile.TemporaryDirectory() as folder:
        for number, rows in enumerate(np.array_split(table.index, n_files)):
            table.loc[rows].to_csv(Path(folder, f"{number}.csv"), index=False)
        session = read_session(folder, sfreq=RATE)
    trials = session.cut()
    if (plan := plan_folds(trials.y, trials.blocks, trials.runs)).obstacle:
        return "refused"
    methods = [one for one in named_methods(trials) if one.name in METHODS]
    scores, skipped = score_session(session, methods, plan, N_SHUFFLES, seed=seed)
    assert not skipped, skipped
    return "success" if "can be told apart" in conclude(scores, plan)[0] else "nothing"


def is_refused(n_each: int, n_files: int, n_classes: int, seed: int) -> bool:
    y = random_order(n_each, np.random.default_rng([seed, n_each, n_files]), n_classes)
    trials = np.arange(len(y))
    return bool(plan_folds(y, trials, trials * n_files // len(y)).obstacle)


def share(hits: np.ndarray) -> str:
    low, high = proportion_confint(hits.sum(), len(hits), method="wilson")
    return f"{100 * hits.mean():.1f} ({100 * low:.1f} to {100 * high:.1f})"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.verdicts", description=__doc__)
    parser.add_argument("--recordings", type=int, default=400, help="of each design")
    parser.add_argument("--orders", type=int, default=2000, help="of each size")
    options = parser.parse_args()
    with parallel_config("loky", inner_max_num_threads=1), Parallel(-1) as run:
        print("| recording | success reported, % | refused, % |\n|---|--:|--:|")
        for design in DESIGNS:
            found = np.array(run(delayed(outcome)(design, n) for n in range(options.recordings)))
            refused = 100 * np.mean(found == "refused")
            print(f"| {design} | {share(found == 'success')} | {refused:.1f} |", flush=True)
        print("\n| trials of each class | files | classes | refused, % |\n|--:|--:|--:|--:|")
        for size in ORDERS:
            hits = np.array(run(delayed(is_refused)(*size, n) for n in range(options.orders)))
            print(f"| {' | '.join(map(str, size))} | {share(hits)} |", flush=True)


if __name__ == "__main__":
    main()
