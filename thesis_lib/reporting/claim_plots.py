"""Pictures of the claims: each effect with its interval, and a tile for each claim."""

import textwrap
from collections import Counter
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.reporting.claims import claims_of, in_words
from thesis_lib.reporting.style import COLOURS
from thesis_lib.reporting.theses import DESCRIPTIONS

# Colour and shape both tell the outcome, so the picture also reads in grey.
MARKS = {
    "supported": ("#0B6E4F", "o"),
    "smaller": ("#2F7FB5", "D"),
    "not_supported": ("#A23B72", "s"),
    "undecided": ("#666666", "^"),
    "untestable": ("#888888", ""),
}
_ACROSS = 6  # tiles in a row
LETTERS = 23  # in each of a tile's two lines
_LEFT = 0.72  # the width of the theses' names, in tiles
KEY = (
    "Not found: these data rule out the published size of the effect; a smaller one may exist."
    "  Undecided: these data cannot tell.\n★ Tested on the thesis's own data. The other tiles say "
    "how a method does on other data, and not whether the thesis's number was right."
)


def plot_claims(claims: pd.DataFrame, title: str = "") -> Figure:
    """A line for each row of a claims table. It needs the column ``dataset`` too.

    Claims in the same unit share a scale.
    """
    figure, axes = plt.subplots(
        len(claims),
        3,
        figsize=(9.6, 0.55 + 0.3 * bool(title) + 0.72 * len(claims)),
        width_ratios=[3.7, 3.8, 2.1],
        squeeze=False,
    )
    for (left, axis, right), (_, row) in zip(axes, claims.iterrows(), strict=True):
        words: dict[str, Any] = {"va": "center", "parse_math": False, "in_layout": False}
        left.text(0, 0.35, textwrap.fill(f"{row['statement']} ({row['section']})", 44), **words)
        colour = MARKS[row["outcome"]][0]
        right.text(
            0, 0.65, in_words(row["outcome"], row["dataset"]), color=colour, weight="bold", **words
        )
        count = "" if np.isnan(row["n"]) else f"n = {row['n']:.0f}"
        about = ", ".join(filter(None, [row["dataset"], count]))
        right.text(0, 0.1, about, color="#555555", size="small", **words)
        left.set_axis_off()
        right.set_axis_off()
        _draw(axis, row, claims[claims["unit"] == row["unit"]])

    marks = {"measured effect, with its 95% interval": Line2D([], [], color="#666666", linewidth=2)}
    if claims["published"].notna().any():
        style: dict[str, Any] = {"marker": "|", "markersize": 12, "mew": 2, "linestyle": ""}
        marks["published size"] = Line2D([], [], color=COLOURS["published"], **style)
    marks["no effect"] = Line2D([], [], color="#777777", linestyle="--", linewidth=1)
    # The legend carries the title: a figure's own title, or its footer, would be drawn over it.
    legend = figure.legend(
        marks.values(), marks, loc="outside upper left", ncols=3, frameon=False, alignment="left"
    )
    legend.set_title(title)
    legend.get_title().set(weight="bold", size="large", parse_math=False)
    return figure


def tally(claims: pd.DataFrame) -> str:
    """How many claims had each outcome, as a title."""
    ranked = sorted(claims.itertuples(), key=lambda row: list(MARKS).index(row.outcome))
    counts = Counter(in_words(row.outcome, row.dataset) for row in ranked)
    return "; ".join(f"{words}: {count}" for words, count in counts.items()).capitalize()


def _draw(axis: Axes, row: pd.Series, same_unit: pd.DataFrame) -> None:
    if row["outcome"] == "untestable":
        # An unseen scale keeps the line as tall as the others.
        axis.set(frame_on=False, xticks=[], yticks=[])
        axis.set_xlabel("\n", size="x-small")
        needs = textwrap.fill(f"It needs {row['finding'].partition(' it needs ')[2]}", 58)
        axis.text(
            0, 0.35, needs, va="center", size="small", color="#555555", parse_math=False
        ).set_in_layout(False)
        return
    colour, marker = MARKS[row["outcome"]]
    axis.axvline(0, color="#777777", linestyle="--", linewidth=1)
    axis.hlines(0, row["ci_low"], row["ci_high"], colour, linewidth=2)
    axis.plot(row["effect"], 0, marker, color=colour, markersize=6)
    axis.plot(row["published"], 0, "|", color=COLOURS["published"], markersize=14, mew=2)
    shown = np.append(same_unit[["effect", "ci_low", "ci_high", "published"]].to_numpy(), 0)
    low, high = np.nanmin(shown), np.nanmax(shown)
    margin = 0.06 * (high - low) or 1
    axis.set(xlim=(low - margin, high + margin), ylim=(-1, 1), yticks=[])
    axis.tick_params(labelsize="x-small", pad=-2)
    axis.set_xlabel(row["unit"], size="x-small", labelpad=0, loc="right", parse_math=False)


def plot_claim_tiles(claims: pd.DataFrame) -> Figure:
    """From gathered claims, with ``thesis`` and ``dataset``. Each tile also names its outcome."""
    # A claim's first row is on real data, if any run had some.
    claims = claims.drop_duplicates("claim")
    ranked = claims.assign(rank=claims["outcome"].map(list(MARKS).index))
    groups = dict(list(ranked.groupby("thesis", sort=False)))
    height = sum(-(-len(rows) // _ACROSS) + 0.25 for rows in groups.values())
    figure, axis = plt.subplots(figsize=(11.2, 0.7 + 0.6 * height))
    top, n_own = 0.0, 0
    for key, rows in groups.items():
        about, known = DESCRIPTIONS[str(key)], claims_of(str(key))
        axis.text(-_LEFT, top + 0.08, about["title"].replace(" (", "\n("), va="top", weight="bold")
        for place, row in enumerate(rows.sort_values("rank", kind="stable").itertuples()):
            x, y, claim = place % _ACROSS, top + place // _ACROSS, known[row.claim]
            colour, is_open = MARKS[row.outcome][0], row.outcome in ("undecided", "untestable")
            fill = {"undecided": "#E4E4E4", "untestable": "white"}.get(row.outcome, colour)
            axis.add_patch(Rectangle((x, y), 0.96, 0.92, fc=fill, ec="#999999", lw=0.6 * is_open))
            n_own += row.dataset in claim.own
            data = " ★" if row.dataset in claim.own else " (sim.)" * (row.dataset == SIMULATED)
            ink = "#222222" if is_open else "white"
            words: dict[str, Any] = {"va": "top", "color": ink, "size": 8}
            axis.text(x + 0.04, y + 0.08, in_words(row.outcome, "") + data, weight="bold", **words)
            label = textwrap.fill(claim.short or claim.statement, LETTERS, max_lines=2)
            axis.text(x + 0.04, y + 0.36, label, **words)
        top += -(-len(rows) // _ACROSS) + 0.25
    counts = claims["outcome"].value_counts().reindex(list(MARKS), fill_value=0)
    found = counts["supported"] + counts["smaller"]
    still_open = counts["undecided"] + counts["untestable"]
    axis.set_title(
        f"Of {len(claims)} claims, {found} were found, in full or in part, and "
        f"{counts['not_supported']} were not; {still_open} stay open. "
        f"{n_own} had the thesis's own data (★).",
        weight="bold",
        size="large",
        loc="left",
    )
    axis.set(xlim=(-_LEFT, _ACROSS), ylim=(top - 0.25, -0.05))
    axis.set_axis_off()
    return figure
