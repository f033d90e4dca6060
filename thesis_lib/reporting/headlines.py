"""Each method's main result, picked from the scores tables as its ``thesis.yaml`` says."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.reporting.csv_files import read_scores
from thesis_lib.reporting.published_values import published_values, verdicts
from thesis_lib.reporting.theses import DESCRIPTIONS, THESES


def headlines() -> list[dict[str, Any]]:
    """Every thesis's headline entries, each with the thesis's key as its ``author``."""
    return [row | {"author": key} for key, one in DESCRIPTIONS.items() for row in one["headlines"]]


def headline_rows(folders: Mapping[tuple[str, str], Path]) -> list[dict[str, str]]:
    """Each headline as text, on each real data set among ``folders``, else on simulated data.

    ``folders`` gives the outputs of each (notebook, dataset).
    """
    rows = []
    for entry in headlines():
        named = dict.fromkeys([entry.get("own", entry["dataset"]), entry["dataset"]])
        at_hand = [name for name in named if (entry["notebook"], name) in folders]
        for dataset in at_hand or [SIMULATED]:
            if (folder := folders.get((entry["notebook"], dataset))) and (
                row := _row(entry, dataset, read_scores(folder / "scores.csv"))
            ):
                rows.append(row)
    return rows


def _select(table: pd.DataFrame, keys: dict[str, str]) -> pd.DataFrame:
    keys = {"metric": "accuracy"} | keys
    return table[(table[list(keys)] == pd.Series(keys)).all(axis=1)]


def _only(table: pd.DataFrame, keys: dict[str, str]) -> pd.Series | None:
    found = _select(table, keys)
    return found.iloc[0] if len(found) == 1 else None


def _row(entry: dict[str, Any], dataset: str, scores: pd.DataFrame) -> dict[str, str] | None:
    ours, held_out = (
        _only(scores, entry["keys"] | entry.get(protocol, {}) | {"protocol": protocol})
        for protocol in ("thesis", "held_out")
    )
    if ours is None or held_out is None:
        return None
    published, verdict = _number(ours["published"]), ""
    if published:
        verdict = verdicts(pd.Series([ours["value"]]), pd.Series([ours["published"]]))[0]
    elif dataset != SIMULATED:  # a simulated score is as high as we made it
        keys = entry.get("published") or entry["keys"] | entry.get("thesis", {})
        context = _select(published_values(entry["author"]), keys)["published"]
        ends = dict.fromkeys([_number(context.min()), _number(context.max())])
        published = f"({'–'.join(ends)})" if len(context) else ""
    return {
        "thesis": THESES[entry["author"]],
        "method": entry["title"],
        "notebook": entry["notebook"],
        "data": dataset,
        "published": published,
        "reproduced": _number(ours["value"]),
        "reproduced_shuffled": _number(ours["shuffled"]),
        "held_out": _number(held_out["value"]),
        "held_out_shuffled": _number(held_out["shuffled"]),
        "verdict": verdict,
    }


def _number(value: float) -> str:
    return "" if np.isnan(value) else f"{value:.1f}"
