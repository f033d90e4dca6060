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

from benchmarks import flawed_designs as flawed
from benchmarks.flawed_designs import CHANNELS, RATE, random_order
from thesis_lib.errors import DataError
from thesis_lib.evaluation.folds_in_time import goes_with_file
from thesis_lib.evaluation.trial_order import fixed_order
from thesis_lib.leaderboard import conclude, named_methods, plan_folds, score_session
from thesis_lib.recordings import read_session

N_SHUFFLES, EFFECT = 99, 1.6
# Quick ones of three families. The correction for several methods is exact for any number.
METHODS = ("CT-LS-SVM", "band power + kNN", "band power + critical distance")

Draw = Callable[[np.random.Generator], np.ndarray]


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
    "a planted effect; random order, 12 + 12": (partial(random_order, 12), 1, False, EFFECT),
}
# How each is written, and words of the warning that it should get; with none, any warning counts.
FLAWED = {
    "no flaw; four files of 6 + 6": (flawed.sound, ""),
    "one class lasts 9 s and the other 3 s": (flawed.unequal_lengths, ""),
    "two runs and the file that joins them": (flawed.joined_runs, ""),
    "the small class is repeated": (flawed.repeated_class, ""),
    "overlapping windows in shuffled order": (flawed.overlapping_windows, ""),
    "eight people's folders": (flawed.several_people, "several people"),
    "two classes in three files, two in three others": (flawed.classes_by_file, "Class and file"),
    "strict alternation, with a disturbance in step": (flawed.strict_alternation, "is fixed"),
    "the same class after each break": (flawed.same_class_after_breaks, "is fixed"),
    "the trigger leaks into C4": (flawed.leaking_trigger, "after the cue"),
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
        return judged(Path(folder), seed)[0]


def flawed_outcome(design: str, effect: float, seed: int) -> tuple[str, bool]:
    write, expected = FLAWED[design]
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder), np.random.default_rng([seed, 100 + list(FLAWED).index(design)]), effect)
        verdict, warnings = judged(Path(folder), seed)
    return verdict, any(expected in warning for warning in warnings)


def judged(folder: Path, seed: int) -> tuple[str, list[str]]:
    try:
        session = read_session(folder, sfreq=RATE)
    except DataError:
        return "refused", []
    trials = session.cut()
    if (plan := plan_folds(trials.y, trials.blocks, trials.runs)).obstacle:
        return "refused", []
    methods = [one for one in named_methods(trials) if one.name in METHODS]
    scores, skipped = score_session(session, methods, plan, N_SHUFFLES, seed=seed)
    assert not skipped, skipped
    verdict = "success" if "can be told apart" in conclude(scores, plan)[0] else "nothing"
    return verdict, session.warnings(trials, plan)


def order_faults(n_each: int, n_files: int, n_classes: int, seed: int) -> tuple[bool, bool]:
    y = random_order(n_each, np.random.default_rng([seed, n_each, n_files]), n_classes)
    trials = np.arange(len(y))
    plan = plan_folds(y, trials, trials * n_files // len(y))
    return bool(plan.obstacle), bool(fixed_order(y, plan.within)) or goes_with_file(y, plan.within)


def share(hits: np.ndarray) -> str:
    low, high = proportion_confint(hits.sum(), len(hits), method="wilson")
    return f"{100 * hits.mean():.1f} ({100 * low:.1f} to {100 * high:.1f})"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.verdicts", description=__doc__)
    parser.add_argument("--recordings", type=int, default=400, help="of each design")
    parser.add_argument("--flawed", type=int, default=50, help="of each flawed design")
    parser.add_argument("--orders", type=int, default=2000, help="of each size")
    options = parser.parse_args()
    with parallel_config("loky", inner_max_num_threads=1), Parallel(-1) as run:
        print("| recording | success reported, % | refused, % |\n|---|--:|--:|")
        for design in DESIGNS:
            found = np.array(run(delayed(outcome)(design, n) for n in range(options.recordings)))
            refused = 100 * np.mean(found == "refused")
            print(f"| {design} | {share(found == 'success')} | {refused:.1f} |", flush=True)
        print(
            "\n| design | refused | warned | no effect: success | and no warning "
            "| an effect: success |\n|---|--:|--:|--:|--:|--:|"
        )
        for design in FLAWED:
            seeds = range(options.flawed)
            found, warned = np.array(run(delayed(flawed_outcome)(design, 1, n) for n in seeds)).T
            real = np.array(run(delayed(flawed_outcome)(design, EFFECT, n) for n in seeds))[:, 0]
            success, warned = found == "success", warned == "True"
            columns = found == "refused", warned, success, success & ~warned, real == "success"
            cells = " | ".join(f"{100 * hits.mean():.0f}" for hits in columns)
            print(f"| {design} | {cells} |", flush=True)
        print("\n| trials of each class | files | classes | refused, % | warned, % |")
        print("|--:|--:|--:|--:|--:|")
        for size in ORDERS:
            hits = np.array(run(delayed(order_faults)(*size, n) for n in range(options.orders)))
            print(f"| {' | '.join([*map(str, size), *map(share, hits.T)])} |", flush=True)


if __name__ == "__main__":
    main()
