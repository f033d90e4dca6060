"""Tables for people, as pivots of the scores table."""

from collections.abc import Sequence

import pandas as pd

from thesis_lib.reporting.csv_files import PROTOCOLS
from thesis_lib.reporting.published_values import is_rate, verdicts
from thesis_lib.reporting.style import LABELS


def _keyed(scores: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    if (repeated := scores.duplicated(list(keys))).any():
        example = scores.loc[repeated, list(keys)].iloc[0].to_dict()
        raise ValueError(f"Several scores share {example}. Name more keys, or select fewer rows.")
    return scores.set_index(list(keys))


def pivot(scores: pd.DataFrame, rows: Sequence[str], columns: Sequence[str]) -> pd.DataFrame:
    """Values by ``rows`` and ``columns``, in the order recorded, each beside its published one."""
    _keyed(scores, [*rows, *columns])
    table = {}
    for key, group in scores.groupby(list(columns), sort=False):
        part, name = _keyed(group, rows), " ".join(filter(None, key))
        if part["value"].notna().any():
            table[name] = part["value"]
        if part["published"].notna().any():
            table[f"{name} (published)"] = part["published"]
            verdict = verdicts(part["value"], part["published"])
            verdict = verdict.where(is_rate(group).to_numpy(), "")
            if (verdict != "").any():
                table[f"{name} (verdict)"] = verdict
    order = scores.drop_duplicates(list(rows)).set_index(list(rows)).index
    return pd.DataFrame({name: part.reindex(order) for name, part in table.items()}).reset_index()


def side_by_side(scores: pd.DataFrame, rows: Sequence[str]) -> pd.DataFrame:
    """The scores of both protocols on one line each; the columns are (protocol, number)."""
    parts = {
        protocol: _keyed(scores[scores["protocol"] == protocol], rows)
        for protocol in PROTOCOLS
        if (scores["protocol"] == protocol).any()
    }
    order = scores.drop_duplicates(list(rows)).set_index(list(rows)).index
    return pd.concat({name: part.reindex(order) for name, part in parts.items()}, axis=1)


def comparison_table(comparison: pd.DataFrame) -> pd.DataFrame:
    """``side_by_side`` for reading: verdicts added, and columns with nothing in them left out."""
    table = {}
    for protocol in comparison.columns.unique(0):
        part, name = comparison[protocol], LABELS[protocol]
        if protocol == "thesis":
            table["published"] = part["published"]
            table["verdict"] = verdicts(part["value"], part["published"]).replace("", None)
        limits = part["ci_low"].map("{:.1f}".format) + " to " + part["ci_high"].map("{:.1f}".format)
        table[name] = part["value"]
        table[f"{name}: 95% interval"] = limits.where(part["ci_low"].notna())
        table[f"{name}: shuffled"] = part["shuffled"]
        table[f"{name}: p"] = part["p_value"]
    return pd.DataFrame(table).dropna(axis=1, how="all").reset_index()


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as it is shown. A column of small numbers gets more digits."""

    def column_text(column: pd.Series) -> pd.Series:
        if not pd.api.types.is_float_dtype(column):
            return column.astype(object).where(column.notna(), "").map(str)
        numbers = column.dropna()
        form = "{:.3g}" if (numbers.abs() <= 1).all() else "{:.2f}"
        if (numbers % 1 == 0).all():
            form = "{:.0f}"
        return column.map(form.format).where(column.notna(), "")

    return table.apply(column_text)
