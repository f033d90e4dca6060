"""The pictures of Siuly's (2012) cross-correlation chapters."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thesis_lib.decoding.channels import make_info
from thesis_lib.reporting.plots import legend_above
from thesis_lib.reporting.style import COLOURS, LABELS, PALETTE, styled

_CLASSIFIERS = {
    "CC-LS-SVM": "least-squares SVM",
    "CC-LR": "logistic regression",
    "CC-KLR": "kernel logistic regression",
}


@styled()
def plot_motor_area(ch_names: Sequence[str], motor: Sequence[str]) -> Figure:
    """The cap from above. The ``motor`` electrodes, those on the forehead and Oz are named."""
    figure, axis = plt.subplots(figsize=(6.4, 6.4))
    sphere = (0.0, 0.018, 0.0, 0.095)  # in metres; it puts Cz in the middle of the head
    mne.viz.plot_sensors(make_info(ch_names, 100), axes=axis, sphere=sphere, show=False)
    places = np.asarray(axis.collections[0].get_offsets())
    axis.collections[0].remove()
    groups = {
        "motor area": (np.isin(ch_names, motor), PALETTE[0]),
        "forehead": (np.array([name.startswith(("Fp", "AF")) for name in ch_names]), PALETTE[2]),
    }
    is_grouped = groups["motor area"][0] | groups["forehead"][0]
    is_named = is_grouped | np.isin(ch_names, ["Oz"])
    groups["other electrodes"] = ~is_grouped, "#CCCCCC"
    for label, (members, colour) in groups.items():
        sizes = np.where(is_named[members], 330, 25)
        x, y = places[members].T
        axis.scatter(x, y, s=sizes, color=colour, linewidth=0, label=label, zorder=3)
    for name, (x, y) in zip(np.array(ch_names)[is_named], places[is_named], strict=True):
        axis.text(x, y, name, ha="center", va="center_baseline", size=7.5, color="black", zorder=4)
    legend_above(figure, *axis.get_legend_handles_labels(), markerscale=0.6)
    return figure


@styled()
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
    figure.supylabel("correlation R (mV²)" if correlograms else "amplitude (µV)", size="medium")
    return figure


@styled()
def plot_fold_accuracies(folds: pd.DataFrame, x: str, hue: str, panels: str) -> Figure:
    """Bars of the ``accuracy`` column with standard errors, in a panel for each of ``panels``.

    A ``shuffled`` column is marked on each bar as its chance level. Without one, a line at 50%
    stands for guessing, which need not be the protocol's chance level.
    """
    folds = folds.replace(_CLASSIFIERS)
    groups = folds.groupby(panels, sort=False)
    n_columns = min(len(groups), 1 if folds[x].nunique() > 5 else 3)
    n_rows = -(-len(groups) // n_columns)
    figure = plt.figure(figsize=(8, max(3.0, 0.9 + 1.45 * n_rows)))
    for index, (name, group) in enumerate(groups):
        axis = figure.add_subplot(n_rows, n_columns, index + 1)
        colours = PALETTE[: group[hue].nunique()]
        bars = {"errorbar": "se", "palette": colours, "err_kws": {"linewidth": 1}, "capsize": 0.4}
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
    legend_above(figure, handles, labels)
    has_errors = folds.duplicated([x, hue, panels]).any()
    figure.supxlabel(
        x + " (black lines: standard error over folds)" * int(has_errors), size="medium"
    )
    figure.supylabel("accuracy (%)", size="medium")
    return figure


def _mark_shuffled(axis: Axes, folds: pd.DataFrame, x: str, hue: str) -> None:
    places, hues = (pd.factorize(folds[column])[0] for column in (x, hue))
    # seaborn fits the bars of one place into a width of 0.8.
    centres = places + 0.8 * ((hues + 0.5) / (hues.max() + 1) - 0.5)
    levels = folds["shuffled"].groupby(centres).mean()
    style: dict[str, Any] = {"color": COLOURS["shuffled"], "edgecolor": "white", "s": 45}
    axis.scatter(levels.index, levels, marker="X", zorder=3, label=LABELS["shuffled"], **style)
