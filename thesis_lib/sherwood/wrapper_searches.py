"""The searches for features of Sherwood (2011), one for each task, and what they come to."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from thesis_lib.sherwood.four_tasks import TASKS
from thesis_lib.sherwood.quality import rates

VALID_BELOW = 0.5  # the imbalance at which we put the middle of Figure 18


class Shortlist(NamedTuple):
    """One task's nominated ``columns``, with their standardised training and test rows."""

    columns: np.ndarray
    rows: np.ndarray
    is_target: np.ndarray
    test_rows: np.ndarray


def shortlists(
    rows: np.ndarray,
    test_rows: np.ndarray,
    labels: np.ndarray,
    tasks: Sequence[str],
    families: Sequence[np.ndarray],
    n_each: int,
) -> Iterator[tuple[str, Shortlist]]:
    """For each task, the ``n_each`` columns of each family that correlate most with it."""
    mean, spread = rows.mean(axis=0, dtype=float), rows.std(axis=0, dtype=float)
    spread[spread == 0] = 1
    # Rounded, or a processor's last digits would tip a few of the many thousand fits.
    rows, test_rows = (((part - mean) / spread).round(4) for part in (rows, test_rows))
    for task in tasks:
        is_target = labels == task
        strength = np.abs((is_target - is_target.mean()) @ rows).round(8)
        ranks = [at[np.argsort(-strength[at], kind="stable")[:n_each]] for at in families]
        listed = np.concatenate(ranks)
        yield task, Shortlist(listed, rows[:, listed], is_target, test_rows[:, listed])


def detect(search: Any, model: Any, shortlist: Shortlist) -> dict[str, Any]:
    """What a ``FloatingSelector`` tries and chooses, and ``model``'s values for the test rows."""
    search.fit(shortlist.rows, shortlist.is_target)
    subsets, scores, confusions = zip(*search.history_, strict=True)
    model.fit(search.transform(shortlist.rows), shortlist.is_target)
    chosen = shortlist.columns[search.get_support()]
    return {
        "subsets": subsets,
        "imbalance": rates(confusions).imbalance,
        "score": 100 * np.array(scores),
        "chosen": chosen,
        "validation": search.best_[len(chosen)].confusion,
        "decisions": model.decision_function(search.transform(shortlist.test_rows)),
    }


def subsets_of(searches: pd.DataFrame) -> pd.DataFrame:
    """A row for each subset that was tried, and whether it ``converged`` and is ``valid``."""
    tried = searches[["person", "task", "imbalance", "score"]].explode(["imbalance", "score"])
    tried = tried.astype({"imbalance": float, "score": float}).round({"imbalance": 9})
    return tried.assign(converged=tried["imbalance"] < 1, valid=tried["imbalance"] < VALID_BELOW)


def decisions_of(searches: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The tested trials, and their decision values of shape (n_tested, n_tasks)."""
    by_task = [searches[searches["task"] == task] for task in TASKS]
    values = np.column_stack([np.concatenate(part["decisions"].tolist()) for part in by_task])
    return np.concatenate(by_task[0]["test"].tolist()), values


def counted(truth: np.ndarray, decisions: np.ndarray) -> list[np.ndarray]:
    """Each task's detector's confusion matrix."""
    cells = 2 * (truth[:, None] == np.array(TASKS)) + (decisions > 0)
    return [np.bincount(column, minlength=4).reshape(2, 2) for column in cells.T]


def measures(confusions: Sequence[np.ndarray]) -> dict[str, float]:
    """The detectors' mean accuracy, balanced accuracy and Q-factor in percent, and imbalance."""
    found = rates(list(confusions))
    percent = {name: 100 * getattr(found, name) for name in ("accuracy", "balanced_accuracy", "q")}
    return {name: each.mean() for name, each in (percent | {"imbalance": found.imbalance}).items()}
