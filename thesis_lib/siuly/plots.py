"""The pictures of Siuly's (2012) cross-correlation chapters."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thesis_lib.reporting.style import COLOURS, LABELS, PALETTE


def plot_class_signals(
    signals: Mapping[str, Mapping[str, np.ndarray]], sfreq: float, *, correlograms: bool = False
) -> Figure:
    """A row of panels for each title, such as a person, and a column for each class."""
    size = (8, 0.9 + 0.95 * len(signals))
    figure, axes = plt.subplots(len(signals), 2, figsize=size, sharex=True, sharey="row")
    for row, (title, by_class) in zip(np.atleast_2d(axes), signals.items(), strict=True):
        for axis, colour, (name, signal) in zip(row, PALETTE, by_class.items(), strict=False):
            steps = np.arange(len(signal)) - (len(signal) // 2 if correlograms else 0)
            values = signal / 1e6 if correlograms else signal
            axis.plot(steps / sfreq, values, color=colour, linewidth=0.5)
            axis.set_title(f"{title}, {name}", loc="left", pad=2)
    figure.supxlabel("lag (s)" if correlograms else "time (s)", size="medium")
    figure.supylabel("R (mV²)" if correlograms else "amplitude (µV)", size="medium")
    return figure


def plot_fold_accuracies(folds: pd.DataFrame, x: str, hue: str, panels: str) -> Figure:
    """Bars of the ``accuracy`` column with standard errors, in a panel for each of ``panels``.

    A ``shuffled`` column is marked on each bar as its chance level. Without one, a line at 50%
    stands for guessing, which need not be the protocol's chance level.
    """
    groups = folds.groupby(panels, sort=False)
    n_columns = min(len(groups), 1 if folds[x].nunique() > 5 else 3)
    n_rows = -(-len(groups) // n_columns)
    figure = plt.figure(figsize=(8, 0.9 + 1.45 * n_rows))
    for index, (name, group) in enumerate(groups):
        axis = figure.add_subplot(n_rows, n_columns, index + 1)
        colours = PALETTE[: group[hue].nunique()]
        bars = {"errorbar": "se", "palette": colours, "err_kws": {"linewidth": 1}}
        order = {"order": group[x].unique(), "hue_order": group[hue].unique()}
        sns.barplot(group, x=x, y="accuracy", hue=hue, ax=axis, saturation=1, **order, **bars)
        if "shuffled" in group:
            _mark_shuffled(axis, group, x, hue)
        else:
            axis.axhline(50, color="#555555", linestyle="--", linewidth=1, label="guessing")
        axis.set(xlabel="", ylabel="", ylim=(0, 105))
        is_plain = len(groups) == 1 and panels != "subject"
        axis.set_title(str(name) if is_plain else f"{panels} {name}", loc="left", pad=2)
        handles, labels = axis.get_legend_handles_labels()
        axis.legend().remove()
    figure.legend(handles, labels, loc="outside upper center", ncols=len(labels), frameon=False)
    figure.supxlabel(x, size="medium")
    figure.supylabel("accuracy (%)", size="medium")
    return figure


def _mark_shuffled(axis: Axes, folds: pd.DataFrame, x: str, hue: str) -> None:
    places, hues = (pd.factorize(folds[column])[0] for column in (x, hue))
    # seaborn fits the bars of one place into a width of 0.8.
    centres = places + 0.8 * ((hues + 0.5) / (hues.max() + 1) - 0.5)
    levels = folds["shuffled"].groupby(centres).mean()
    style: dict[str, Any] = {"color": COLOURS["shuffled"], "edgecolor": "white", "s": 45}
    axis.scatter(levels.index, levels, marker="X", zorder=3, label=LABELS["shuffled"], **style)
