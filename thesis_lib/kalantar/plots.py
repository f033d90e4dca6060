"""Graphs of electrodes on the scalp, and curves with their spread over people."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import mne
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from thesis_lib.evaluation import mean_effect
from thesis_lib.reporting.style import PALETTE, styled

_EIGENVECTORS = (2, 3, 4, 7, 11)


@styled()
def plot_graphs(graphs: Mapping[str, tuple[np.ndarray, np.ndarray]], info: mne.Info) -> Figure:
    """A row for each named pair of weights and basis: its edges, then some of its eigenvectors."""
    shape = (len(graphs), 1 + len(_EIGENVECTORS))
    height = max(1.9 * len(graphs), 2.6)  # the colour bar's label must fit
    figure, rows = plt.subplots(*shape, figsize=(9, height), squeeze=False)
    shown = np.subtract(_EIGENVECTORS, 1)
    limit = max(np.abs(basis[:, shown]).max() for _, basis in graphs.values())
    style = {"vlim": (-limit, limit), "cmap": "RdBu_r", "sensors": False, "contours": 0}
    for (first, *others), (name, (weights, basis)) in zip(rows, graphs.items(), strict=True):
        places = _draw_head(info, first)
        strength = np.triu(weights) / weights.max()
        pairs = np.argwhere(strength > 0.05)
        widths = 2 * strength[*pairs.T]
        first.add_collection(LineCollection(list(places[pairs]), lw=widths, color=PALETTE[3]))
        first.set_title(f"{name}\ngraph")
        for axis, number in zip(others, _EIGENVECTORS, strict=True):
            image, _ = mne.viz.plot_topomap(
                basis[:, number - 1], info, axes=axis, show=False, **style
            )
            axis.set_title(f"eigenvector {number}")
    figure.colorbar(image, ax=rows, shrink=0.7, label="the pattern's number at each place")
    return figure


def plot_clusters(clusters: np.ndarray, info: mne.Info, axis: Axes) -> None:
    """Each electrode with the number of its cluster."""
    places = _draw_head(info, axis)
    # Five light colours that no class has, so dealt that no two neighbouring clusters share one.
    colours = np.array(["#E3DE8F", "#C5BCEB", "#E5BCD3", "#D0D0D0", "#A8E0D0"])
    dealt = np.array([0, 1, 2, 2, 3, 3, 0, 0, 4, 1, 1, 2])
    axis.scatter(places[:, 0], places[:, 1], s=150, color=colours[dealt[clusters - 1]], zorder=3)
    for (x, y), number in zip(places, clusters, strict=True):
        axis.text(x, y, str(number), ha="center", va="center", size=7, zorder=4)


def name_electrodes(names: Sequence[str], info: mne.Info, axis: Axes) -> None:
    """On a map of ``plot_clusters``, ring and name those of the electrodes that the cap has."""
    places = dict(zip(info.ch_names, np.asarray(axis.collections[0].get_offsets()), strict=True))
    for name in filter(places.__contains__, names):
        x, y = places[name]
        axis.scatter(x, y, s=170, facecolors="none", edgecolors="black", zorder=4)
        axis.annotate(name, (x, y), (0, 8), textcoords="offset points", ha="center", size=8)


def draw_people(axis: Axes, x: np.ndarray | Sequence[str], lines: np.ndarray) -> None:
    """A grey line for each row of ``lines``, and their mean with its 95% interval, if it has one.

    The interval is a bar at each name of ``x``, or a shade if ``x`` is an array of numbers.
    """
    effects = [mean_effect(column) for column in lines.T]
    mean, low, high = np.array([(one.value, one.ci_low, one.ci_high) for one in effects]).T
    axis.plot(x, lines.T, color="#BBBBBB", linewidth=0.7)[0].set_label("each person")
    label = "mean, with its 95% interval" if np.isfinite(low).any() else "mean"
    if isinstance(x, np.ndarray):
        axis.plot(x, mean, color="black", label=label)
        axis.fill_between(x, low, high, color="black", alpha=0.15, linewidth=0)
    else:
        axis.plot(x, mean, "o-", color="black", label=label)
        axis.vlines(range(len(x)), low, high, color="black", zorder=3)


def _draw_head(info: mne.Info, axis: Axes) -> np.ndarray:
    """Draw MNE's head, and return where it puts the electrodes."""
    mne.viz.plot_sensors(info, axes=axis, show=False, pointsize=2, linewidth=0)
    return np.asarray(axis.collections[0].get_offsets())
