"""How often ``audit`` finds a leak, in analyses that have one and in those that have none.

Run it as ``python -m benchmarks.audit_errors``. Each case is a simulated person of its own.
"""

import argparse
import sys

import pandas as pd
from joblib import Parallel, delayed, parallel_config

from thesis_lib import audit, locations


def verdicts(seed: int, n_shuffles: int) -> list[dict[str, object]]:
    """Every analysis on one person."""
    sys.path.append(str(locations.PROJECT / "tests" / "support"))
    import analyses

    weak = analyses.repeats_first_for_few_weights, {"uneven": True}
    cases = [("leaky", name, *case, None) for name, case in analyses.LEAKY.items()]
    cases += [("leaky", "repeats the small class, for LDA", *weak, None)]
    cases += [("leaky", "the same, with chance=0.5", *weak, 0.5)]
    cases += [("honest", name, *case, None) for name, case in analyses.HONEST.items()]
    rows = []
    for kind, name, function, data, chance in cases:
        X, y = analyses.trials(seed, **data)
        found = audit(function, X, y, n_shuffles=n_shuffles, chance=chance, seed=seed)
        numbers = {"shuffled": found.shuffled, "chance": found.chance}
        numbers = {key: 100 * value / found.whole for key, value in numbers.items()}
        rows.append({"kind": kind, "analysis": name, "leaks": 100.0 * found.leaks} | numbers)
    return rows


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.audit_errors", description=__doc__)
    parser.add_argument("--people", type=int, default=40)
    parser.add_argument("--shuffles", type=int, default=19)
    parser.add_argument("--jobs", type=int, default=-1)
    given = parser.parse_args()
    with parallel_config("loky", inner_max_num_threads=1):
        people = Parallel(given.jobs)(
            delayed(verdicts)(seed, given.shuffles) for seed in range(given.people)
        )
    table = pd.DataFrame(row for rows in people for row in rows)
    print(f"Means in percent, of {given.people} people with {given.shuffles} shuffles each:")
    print(table.groupby(["kind", "analysis"], sort=False).mean().round(1).to_string())
