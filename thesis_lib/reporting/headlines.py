"""Each method's main result, picked from the scores tables as its ``thesis.yaml`` says."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.reporting.csv_files import read_scores
from thesis_lib.reporting.published_values import published_values, verdicts
from thesis_lib.reporting.theses import DESCRIPTIONS, Headline, Thesis


def headline_rows(
    folders: Mapping[tuple[str, str], Path], paper: Thesis | None = None
) -> list[dict[str, str]]:
    """Each headline as text, on each real data set among ``folders``, else on simulated data.

    ``folders`` gives the outputs of each (notebook, dataset). The headlines are those of a user's
    ``paper``, or else ours.
    """
    rows = []
    for thesis in [paper] if paper else DESCRIPTIONS.values():
        for entry in thesis.headlines:
            ran = [data for notebook, data in folders if notebook == entry.notebook]
            named = dict.fromkeys([entry.own, entry.dataset]) if entry.dataset else ran
            for dataset in [name for name in named if name in ran] or [SIMULATED]:
                if (folder := folders.get((entry.notebook, dataset))) and (
                    row := _row(thesis, entry, dataset, read_scores(folder / "scores.csv"))
                ):
                    rows.append(row)
    return rows


def _select(table: pd.DataFrame, keys: dict[str, str]) -> pd.DataFrame:
    keys = {"metric": "accuracy"} | keys
    return table[(table[list(keys)] == pd.Series(keys)).all(axis=1)]


def _only(table: pd.DataFrame, keys: dict[str, str]) -> pd.Series | None:
    found = _select(table, keys)
    return found.iloc[0] if len(found) == 1 else None


def _row(
    thesis: Thesis, entry: Headline, dataset: str, scores: pd.DataFrame
) -> dict[str, str] | None:
    ours, held_out = (
        _only(scores, entry.keys | getattr(entry, protocol) | {"protocol": protocol})
        for protocol in ("thesis", "held_out")
    )
    if ours is None or held_out is None:
        return None
    published, verdict = _number(ours["published"]), ""
    if published:
        verdict = verdicts(pd.Series([ours["value"]]), pd.Series([ours["published"]]))[0]
    elif dataset != SIMULATED:  # a simulated score is as high as we made it
        keys = entry.published or entry.keys | entry.thesis
        context = _select(published_values(thesis).assign(protocol="thesis"), keys)["published"]
        ends = dict.fromkeys([_number(context.min()), _number(context.max())])
        published = f"({'–'.join(ends)})" if len(context) else ""
    return {
        "thesis": thesis.title,
        "method": entry.title,
        "notebook": entry.notebook,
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
