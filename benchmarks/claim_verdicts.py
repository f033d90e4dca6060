"""How often a claim is found in simulated people, with no effect or with one.

Run it as ``python -m benchmarks.claim_verdicts``. Each study is ``thesis-lib claims`` at size
small, on people of its own.
"""

import argparse
import tempfile
from pathlib import Path

import pandas as pd
from joblib import Parallel, delayed, parallel_config

from thesis_lib.reporting.claims import every_claim
from thesis_lib.running.claims.judging import judge_claims


def outcomes(theses: list[str], n_people: int, effect: float, seed: int) -> pd.DataFrame:
    """The claims of one study that could be tested."""
    with tempfile.TemporaryDirectory() as folder:
        people, settings = range(1, n_people + 1), {"size": "small", "seed": seed}
        table, _ = judge_claims(
            theses, Path(folder), "simulated", people, options={"effect": effect}, **settings
        )
    return table[table["outcome"] != "untestable"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.claim_verdicts", description=__doc__)
    parser.add_argument("theses", nargs="*")
    parser.add_argument("--studies", type=int, default=20)
    parser.add_argument("--people", type=int, default=5)
    parser.add_argument("--effect", type=float, default=0, help="the simulator's; default: none")
    parser.add_argument("--jobs", type=int, default=-1)
    given = parser.parse_args()
    with parallel_config("loky", inner_max_num_threads=1):
        studies = Parallel(given.jobs)(
            delayed(outcomes)(given.theses, given.people, given.effect, seed)
            for seed in range(given.studies)
        )
    rows = pd.concat(studies)
    rows["kind"] = [every_claim()[claim].kind for claim in rows["claim"]]
    rows["found"] = rows["outcome"].isin(["supported", "smaller"])
    rows["floor"] = rows["caveat"].str.contains("floor")
    for keys in (["kind", "claim"], ["kind"]):
        counts = rows.groupby(keys).agg(
            verdicts=("found", "size"), found=("found", "sum"), floor=("floor", "sum")
        )
        print(counts.to_string(), end="\n\n")
