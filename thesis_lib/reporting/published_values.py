"""The numbers that the theses print. They are shown for comparison and never computed with.

Each table is a file ``published/table_4_7.csv`` in its thesis's folder. It has a ``dataset``
column, any of ``method``, ``subject``, ``contrast`` and ``variant``,
and one column for each metric.
"""

from functools import cache

import pandas as pd

from thesis_lib.reporting.theses import folder_of

ROW_KEYS = ["method", "subject", "contrast", "variant"]
MATCH_KEYS = ["table", *ROW_KEYS, "metric"]
MATCHING_POINTS = 3.0
_RATES = r"(.*[_ ])?(accuracy|sensitivity|specificity)|fold \d+"


@cache
def published_values(thesis: str) -> pd.DataFrame:
    """One row for each printed number: ``dataset``, the match keys and ``published``."""
    tables = [pd.DataFrame(columns=["dataset", *MATCH_KEYS, "published"])]
    for path in sorted(folder_of(thesis).glob("published/table_*.csv")) if thesis else []:
        wide = pd.read_csv(path, dtype=str, keep_default_na=False, comment="#")
        wide = wide.assign(**{key: "" for key in ROW_KEYS if key not in wide})
        long = wide.melt(["dataset", *ROW_KEYS], var_name="metric", value_name="published")
        number = path.stem.removeprefix("table_").replace("_", ".")
        tables.append(long[long["published"] != ""].assign(table=number))
    return pd.concat(tables, ignore_index=True).astype({"published": float})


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
