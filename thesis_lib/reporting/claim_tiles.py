"""One picture of every claim: some rows for each thesis, and a tile for each claim."""

import textwrap
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from thesis_lib.data.manifest import SIMULATED
from thesis_lib.reporting.claim_plots import MARKS
from thesis_lib.reporting.claims import claims_of, in_words
from thesis_lib.reporting.theses import DESCRIPTIONS

_ACROSS = 6  # tiles in a row
LETTERS = 23  # in each of a tile's two lines
_LEFT = 0.72  # the width of the theses' names, in tiles
KEY = (
    "Not found: these data rule out the published size of the effect; a smaller one may exist."
    "  Undecided: these data cannot tell.\n★ Tested on the thesis's own data. The other tiles say "
    "how a method does on other data, and not whether the thesis's number was right."
)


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
