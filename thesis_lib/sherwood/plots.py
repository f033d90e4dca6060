"""Pictures of degenerate classifiers (Sherwood 2011, chapter 4 and section 6.3)."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from thesis_lib.reporting.plots import legend_above
from thesis_lib.reporting.style import PALETTE, styled

LINE = {"color": "#777777", "linestyle": "--", "linewidth": 1}


@styled()
def plot_answers(cases: Mapping[str, tuple[np.ndarray, np.ndarray]]) -> Figure:
    """For each named (truth, answers), the trials as cells: filled for yes, a dot on a target."""
    figure, axis = plt.subplots(figsize=(8, 0.6 + 0.45 * len(cases)))
    truth, answers = np.array(list(cases.values())).swapaxes(0, 1)
    colours = ListedColormap(["#EEEEEE", PALETTE[0]])
    axis.pcolormesh(answers, cmap=colours, vmin=0, vmax=1, edgecolors="white", linewidth=2)
    lines, trials = np.nonzero(truth)
    axis.plot(trials + 0.5, lines + 0.5, "k.")
    axis.set_yticks(np.arange(len(cases)) + 0.5, list(cases))
    axis.set(xticks=[], xlabel="trials (dot: of the target class; orange: answered yes)")
    axis.invert_yaxis()
    axis.grid(visible=False)
    return figure


@styled()
def plot_plane(points: pd.DataFrame, lines: Mapping[str, float], by: str | None = None) -> Figure:
    """Classifiers by ``imbalance`` and ``score`` (%), coloured by the ``measure`` that scores them.

    ``by`` names a column with a panel for each value. ``lines`` holds each panel's accuracy of
    always answering no; a single panel is named "".
    """
    panels = dict(list(points.groupby(by, sort=False))) if by else {"": points}
    n_columns = min(len(panels), 5)
    n_rows = -(-len(panels) // n_columns)
    size = (9 if by else 6.5, 0.6 + 2.7 * n_rows)
    figure, axes = plt.subplots(
        n_rows, n_columns, sharex=True, sharey=True, figsize=size, squeeze=False
    )
    for axis in axes.flat[len(panels) :]:
        axis.remove()
    for axis, (title, panel) in zip(axes.flat, panels.items(), strict=False):
        for index, (measure, part) in enumerate(panel.groupby("measure", sort=False)):
            style = {"color": PALETTE[index], "marker": "o^"[index % 2], "ms": 3.5, "mew": 0}
            label = "Q-factor" if measure == "Q" else measure
            axis.plot(part["imbalance"], part["score"], ls="", alpha=0.6, label=label, **style)
        axis.axhline(lines[title], label="accuracy of always answering no", **LINE)
        axis.set(title=title, xlim=(-0.04, 1.04), ylim=(-4, 104), xticks=[0, 0.5, 1])
    figure.supxlabel(
        "imbalance (0: sensitivity equals specificity; 1: always one answer)", size="medium"
    )
    figure.supylabel("score (%)", size="medium")
    legend_above(figure, *axes.flat[0].get_legend_handles_labels(), markerscale=2)
    return figure
