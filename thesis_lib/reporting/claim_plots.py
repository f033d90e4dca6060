"""A picture of some claims, with a line for each effect and its interval."""

import re
import textwrap
from collections import Counter
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from thesis_lib.reporting.claims import every_claim, in_words
from thesis_lib.reporting.theses import Thesis

# Colour and shape both tell the outcome, so the picture also reads in grey.
MARKS = {
    "supported": ("#0B6E4F", "o"),
    "smaller": ("#2F7FB5", "D"),
    "not_supported": ("#A23B72", "s"),
    "undecided": ("#666666", "^"),
    "untestable": ("#888888", ""),
}
_CAVEATS = {
    "floor": "neither side stands clear of chance",
    "eyes": "shows only with the eyes",
    "protocol": "the thesis's protocol gives it with shuffled labels too",
}
_APART = {"pilot": ("the pilot", "#B9B9B9", -0.4), "new": ("new people", "#222222", -0.75)}


def remarks(row: Any, paper: Thesis | None = None) -> list[str]:
    """What goes with a claim's outcome wherever it is named, in a few words each."""
    caveats = [_CAVEATS.get(name, name) for name in row["caveat"].split()]
    is_aside = _is_aside(row["claim"], paper)
    return [*filter(None, [standing(row), *caveats, "not counted" * is_aside])]


def standing(row: Any) -> str:
    """Whether the outcome is confirmed, or with very few people, in how many the effect shows."""
    if few := re.search(r"shows in [1-9] of these \d people", row["finding"]):
        return few[0]
    is_open = row["outcome"] in ("undecided", "untestable")
    # "Not found, confirmed" would read as if the claim had been confirmed.
    words = {"yes": "new people agree", "no": "not confirmed by new people"}
    return "" if is_open else words.get(row["confirmed"], "")


def plot_claims(claims: pd.DataFrame, title: str = "", paper: Thesis | None = None) -> Figure:
    """A line for each row of a claims table. It needs the column ``dataset`` too.

    Claims in one unit and on one data set share a scale. Where there are both, the pilot's and the
    new people's intervals stand below everyone's.
    """
    figure, axes = plt.subplots(
        len(claims),
        3,
        figsize=(9.6, 0.55 + 0.3 * bool(title) + 0.85 * len(claims)),
        width_ratios=[3.5, 3.6, 2.5],
        squeeze=False,
    )
    for (left, axis, right), (_, row) in zip(axes, claims.iterrows(), strict=True):
        words: dict[str, Any] = {"va": "top", "parse_math": False, "in_layout": False}
        section = f" ({row['section']})" * bool(row["section"])
        left.text(0, 1, textwrap.fill(row["statement"] + section, 42), **words)
        colour = MARKS[row["outcome"]][0]
        outcome = in_words(row["outcome"], row["dataset"])
        right.text(0, 1, outcome, color=colour, weight="bold", **words)
        count = "" if np.isnan(row["n"]) else f"n = {row['n']:.0f}"
        data = ", ".join(filter(None, [row["dataset"], count]))
        lines = textwrap.fill("; ".join([data, *remarks(row, paper)]), 36)
        right.text(0, 0.92, f"\n{lines}", color="#555555", size="small", **words)
        left.set_axis_off()
        right.set_axis_off()
        is_alike = (claims["unit"] == row["unit"]) & (claims["dataset"] == row["dataset"])
        _draw(axis, row, claims[is_alike])

    marks = {"effect, with its 95% interval": Line2D([], [], color="#666666", linewidth=2.5)}
    if any(_has_both(row) for _, row in claims.iterrows()):
        marks |= {name: Line2D([], [], color=ink, lw=1.2) for name, ink, _ in _APART.values()}
    if claims["threshold"].notna().any():
        style: dict[str, Any] = {"marker": "|", "markersize": 12, "mew": 2, "linestyle": ""}
        marks["the size it is held against"] = Line2D([], [], color="black", **style)
    marks["no effect"] = Line2D([], [], color="#777777", linestyle="--", linewidth=1)
    # The legend carries the title: a figure's own title, or its footer, would be drawn over it.
    legend = figure.legend(
        marks.values(), marks, loc="outside upper left", ncols=5, frameon=False, alignment="left"
    )
    legend.set_title(title)
    legend.get_title().set(weight="bold", size="large", parse_math=False)
    return figure


def tally(claims: pd.DataFrame, paper: Thesis | None = None) -> str:
    """How many claims had each outcome, as a title."""
    counted = [row for row in claims.itertuples() if not _is_aside(str(row.claim), paper)]
    counted.sort(key=lambda row: list(MARKS).index(str(row.outcome)))
    counts = Counter(in_words(str(row.outcome), str(row.dataset)) for row in counted)
    return "; ".join(f"{words}: {count}" for words, count in counts.items()).capitalize()


def _is_aside(claim: str, paper: Thesis | None) -> bool:
    return claim in (known := every_claim(paper)) and bool(known[claim].aside)


def _has_both(row: pd.Series) -> bool:
    return all(row.get(f"{who}_n", 0) > 0 for who in _APART)


def _draw(axis: Axes, row: pd.Series, same_unit: pd.DataFrame) -> None:
    if row["outcome"] == "untestable":
        # An unseen scale keeps the line as tall as the others.
        axis.set(frame_on=False, xticks=[], yticks=[])
        axis.set_xlabel("\n", size="x-small")
        needs = textwrap.fill(f"It needs {row['finding'].partition(' it needs ')[2]}", 55)
        axis.text(
            0, 1, needs, va="top", size="small", color="#555555", parse_math=False
        ).set_in_layout(False)
        return
    colour, marker = MARKS[row["outcome"]]
    y = 0.35 * _has_both(row)
    axis.axvline(0, color="#777777", linestyle="--", linewidth=1)
    axis.hlines(y, row["ci_low"], row["ci_high"], colour, linewidth=2.5)
    axis.plot(row["effect"], y, marker, color=colour, markersize=6)
    axis.plot(row["threshold"], y, "|", color="black", markersize=12, mew=2)
    for who, (_, ink, y) in _APART.items() if _has_both(row) else ():
        axis.hlines(y, row[f"{who}_ci_low"], row[f"{who}_ci_high"], ink, linewidth=1.2)
        axis.plot(row[f"{who}_effect"], y, ".", color=ink, markersize=5)
    shown = np.append(same_unit.filter(regex="effect|ci_|threshold").to_numpy(float), 0)
    low, high = np.nanmin(shown), np.nanmax(shown)
    margin = 0.06 * (high - low) or 1
    axis.set(xlim=(low - margin, high + margin), ylim=(-1, 1), yticks=[])
    axis.tick_params(labelsize="x-small", pad=-2)
    axis.set_xlabel(row["unit"], size="x-small", labelpad=0, loc="right", parse_math=False)
