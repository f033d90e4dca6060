"""The numbers that the theses print. They are shown for comparison and never computed with.

Each table is a file ``published/table_4_7.csv`` in its thesis's folder. It has a ``dataset``
column, any of ``method``, ``subject``, ``contrast`` and ``variant``,
and one column for each metric.
"""

import re
from functools import cache
from pathlib import Path

import pandas as pd

from thesis_lib.errors import UsageError
from thesis_lib.reporting.theses import Named, find_thesis
from thesis_lib.reporting.typed_files import numbers_in, read_cells

ROW_KEYS = ["method", "subject", "contrast", "variant"]
MATCH_KEYS = ["table", *ROW_KEYS, "metric"]
MATCHING_POINTS = 3.0
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments")
_RATES = r"(.*[_ ])?(accuracy|sensitivity|specificity)|fold \d+"


def published_values(thesis: Named | None) -> pd.DataFrame:
    """One row for each printed number: ``dataset``, the match keys and ``published``."""
    if not thesis:
        return _printed_in(None)
    found = find_thesis(thesis)
    return (_printed_in_ours if found.is_ours else _printed_in)(found.folder)


def _printed_in(folder: Path | None) -> pd.DataFrame:
    paths = sorted(folder.glob("published/*.csv")) if folder else []
    tables = [_printed(path) for path in paths if not path.name.startswith((".", "~"))]
    empty = pd.DataFrame(columns=["dataset", *MATCH_KEYS, "published"])
    return pd.concat([empty, *tables], ignore_index=True).astype({"published": float})


_printed_in_ours = cache(_printed_in)


def _printed(path: Path) -> pd.DataFrame:
    if not (named := re.fullmatch(r"(?i)table_(\w+)", path.stem)):
        raise UsageError(f"{path}: name it by its number, as table_4_7.csv for Table 4.7.")
    keys = ["dataset", *ROW_KEYS]
    wide = read_cells(path, [*keys, "accuracy"])
    if "dataset" not in wide or wide.columns.difference(keys).empty:
        raise UsageError(
            f"{path} needs a column `dataset`, which may say `private`, and a column for each "
            "measure, such as `accuracy`."
        )
    wide = wide.assign(**{key: "" for key in ROW_KEYS if key not in wide})
    for line in wide.index[wide.duplicated(keys)]:
        raise UsageError(
            f"{path}, line {line}: an earlier row has the same keys. Tell them apart in a column "
            f"of {', '.join(ROW_KEYS)}."
        )
    measures = [name for name in wide if name not in keys and name.lower() not in _REMARKS]
    wide = wide[keys].assign(**{name: numbers_in(wide[name], path) for name in measures})
    long = wide.melt(keys, var_name="metric", value_name="printed").dropna(subset="printed")
    long = long.rename(columns={"printed": "published"})
    return long.assign(table=named[1].replace("_", "."))


def with_published(scores: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """``scores`` with a ``published`` column, filled in on thesis-protocol rows.

    A printed mean is attached only where ours is over the same subjects or contrasts.
    """
    printed = printed[[*MATCH_KEYS, "published"]].assign(protocol="thesis")
    merged = scores.merge(printed, how="left", on=[*MATCH_KEYS, "protocol"], validate="1:1")
    for key in ("subject", "contrast"):
        for table in merged.loc[merged[key] == "mean", "table"].unique():
            ours, theirs = (set(rows[key][rows["table"] == table]) for rows in (scores, printed))
            if ours != theirs and theirs != {"mean"}:
                merged.loc[(merged["table"] == table) & (merged[key] == "mean"), "published"] = None
    return merged


def is_rate(scores: pd.DataFrame) -> pd.Series:
    """Which rows are percentages of right answers, and so are judged against a printed one."""
    is_spread = (scores["contrast"] == "sd") | (scores["subject"] == "sd")
    return scores["metric"].str.fullmatch(_RATES) & ~is_spread


def agreement(scores: pd.DataFrame) -> str:
    """A count of the rates that lie near their printed values; empty if none is printed."""
    rates = scores[is_rate(scores)]
    gaps = (rates["value"] - rates["published"]).abs().round(9).dropna()
    if gaps.empty:
        return ""
    return (
        f"Of the {len(gaps)} printed rates that we recomputed (accuracies, sensitivities and "
        f"specificities, means included), {sum(gaps <= 1)} are within 1 point of ours, "
        f"{sum(gaps <= MATCHING_POINTS)} are within {MATCHING_POINTS:g} points, and "
        f"{sum(gaps > MATCHING_POINTS)} differ by more. The largest gap is {gaps.max():.1f} points."
    )


def verdicts(ours: pd.Series, published: pd.Series) -> pd.Series:
    """Whether each score matches or differs; empty where there is nothing to compare."""
    gap = (ours - published).abs().round(9)
    return (gap <= MATCHING_POINTS).map({True: "matches", False: "differs"}).where(gap.notna(), "")
