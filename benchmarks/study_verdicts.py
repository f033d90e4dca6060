"""How often a study of 12 simulated people announces a finding, with no effect and with one.

Run it as ``python -m benchmarks.study_verdicts``. Each study is written to files and read back.
"""

import argparse
import tempfile
from pathlib import Path

import pandas as pd
from joblib import Parallel, delayed, parallel_config
from statsmodels.stats.proportion import proportion_confint

from benchmarks.study import write_people
from thesis_lib.leaderboard import score_study

CHANNELS = ["FC3", "FC4", "C3", "Cz", "C4", "CP3"]
# Quick ones of four families; the first is the one that the others are tested against.
METHODS = ["tangent space + LR", "CSP + LDA", "MDM", "band power + kNN"]


def announced(effect: float, seed: int, n_shuffles: int) -> dict[str, bool]:
    """What one study says, within a person or across people."""
    with tempfile.TemporaryDirectory() as folder:
        write_people(Path(folder), range(1, 13), channels=CHANNELS, effect=effect, seed=seed)
        study = score_study(
            folder, methods=METHODS, n_shuffles=n_shuffles, controls=False, seed=seed, n_jobs=1
        )
    chance = any(map(study.beat_chance, study.scored))
    other = any(study.paired(test)["shown"].any() for test in study.scored)
    return {"better than chance": chance, "better than another": other, "either": chance or other}


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.study_verdicts", description=__doc__)
    parser.add_argument("--studies", type=int, default=200)
    parser.add_argument("--effect", type=float, default=0, help="the simulator's; default: none")
    parser.add_argument("--shuffles", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=-1)
    given = parser.parse_args()
    with parallel_config("loky", inner_max_num_threads=1):
        said = Parallel(given.jobs)(
            delayed(announced)(given.effect, seed, given.shuffles) for seed in range(given.studies)
        )
    print("| a method is called | studies | 95% interval (%) |\n|---|--:|--:|")
    for finding, count in pd.DataFrame(said).sum().items():
        low, high = proportion_confint(count, given.studies, method="wilson")
        print(f"| {finding} | {count} of {given.studies} | {100 * low:.1f} to {100 * high:.1f} |")
