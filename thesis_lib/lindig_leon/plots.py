"""Scalp maps, time courses, feature planes and confusion matrices, for many classes."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import mne
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from sklearn.metrics import confusion_matrix

from thesis_lib.lindig_leon.erd import known_mean
from thesis_lib.reporting.style import PALETTE, styled

__all__ = [
    "HEAD",
    "class_style",
    "draw_course",
    "initials",
    "plot_confusions",
    "plot_feature_planes",
    "plot_scalps",
    "plot_shares",
]

HEAD = (0.0, 0.018, 0.0, 0.095)  # the sphere, in metres, that puts Cz in the middle of a map
_N_SHADES = 13  # a few flat shades read like contour lines, and keep the files small
_CLASS_COLOURS = dict(zip(("left", "right", "left+right", "rest"), PALETTE, strict=False))
# In the order of drawing, so that the trials that matter least lie underneath.
_GROUP_COLOURS = {
    "not in this problem": "#D5D5D5",
    "limb idle": _CLASS_COLOURS["rest"],
    "limb imagined": PALETTE[-1],
} | _CLASS_COLOURS


def initials(name: str) -> str:
    """A short class name: "left+feet" is LF, and "rest" stays."""
    return name if name == "rest" else "".join(limb[0].upper() for limb in name.split("+"))


def class_style(name: str) -> dict[str, Any]:
    """A class's line: its colour says which hands are imagined, and dashes add the feet."""
    limbs = name.split("+")
    hands = "+".join(limb for limb in limbs if limb != "feet") or "rest"
    return {"color": _CLASS_COLOURS[hands], "linestyle": "--" if "feet" in limbs else "-"}


def draw_course(axis: Axes, times: np.ndarray, lines: np.ndarray, name: str) -> None:
    """The mean of a class's lines (n_lines, n_times), shaded by its standard error.

    Values that are NaN are left out, and a single line has no shade.
    """
    mean, style = known_mean(lines), class_style(name)
    freedom = np.maximum(np.isfinite(lines).sum(axis=0) - 1, 1)
    error = np.sqrt(known_mean((lines - mean) ** 2) / freedom)
    axis.plot(times, mean, label=name, **style)
    axis.fill_between(times, mean - error, mean + error, color=style["color"], alpha=0.18, lw=0)


@styled()
def plot_shares(degrees: np.ndarray, shares: np.ndarray) -> Figure:
    """The left hand's share of the variance in each mixture of C3 and C4, the lowest marked."""
    figure, axis = plt.subplots(figsize=(8, 3))
    angle, lowest = degrees[shares.argmin()], shares.min()
    axis.plot(degrees, shares, color=_CLASS_COLOURS["left"], linewidth=2, label="each mixture")
    axis.plot(angle, lowest, "o", color=PALETTE[3], label="the lowest share")
    axis.axhline(0.5, color="grey", linestyle="--", label="useless: equally loud\nwithout the hand")
    ticks = ["0°\nC3", "45°\nC3 + C4", "90°\nC4", "135°\nC4 − C3", "180°\n−C3"]
    axis.set_xticks(range(0, 181, 45), ticks)
    axis.set(xlabel="the filter", ylabel="share of the variance\nwith the left hand")
    figure.legend(loc="outside right center", frameon=False)
    figure.suptitle(f"The left hand's share is lowest, {lowest:.2f}, in the mixture at {angle:g}°")
    return figure


def panel_grid(
    titles: Sequence[str], n_columns: int, inches: float, margin: float = 0.5
) -> tuple[Figure, list[Axes]]:
    """A figure with one square, titled panel for each title."""
    n_columns = min(n_columns, len(titles))
    n_rows = -(-len(titles) // n_columns)
    figure = plt.figure(figsize=(inches * n_columns + margin, (inches + 0.1) * n_rows + 0.3))
    grid = figure.add_gridspec(n_rows, n_columns)
    axes = [figure.add_subplot(grid[index]) for index in range(len(titles))]
    for axis, title in zip(axes, titles, strict=True):
        axis.set_title(title, size="small", pad=3, y=1, parse_math=False)
    return figure, axes


@styled()
def plot_scalps(
    maps: Mapping[str, np.ndarray],
    info: mne.Info,
    label: str,
    n_columns: int = 4,
    *,
    named: Sequence[str] = (),
) -> Figure:
    """Named scalp maps on one colour scale, which is centred on zero if any value is negative.

    The electrodes in ``named`` are labelled.
    """
    values = np.array(list(maps.values()))
    limit, signed = np.abs(values).max() or 1.0, values.min() < 0
    style = {
        "sphere": HEAD,
        "vlim": (-limit if signed else 0, limit),
        "cmap": plt.get_cmap("RdBu_r" if signed else "Oranges", _N_SHADES),
        "names": [name if name in named else "" for name in info.ch_names] if named else None,
    }
    inches = min(2.2, 7.6 / min(n_columns, len(maps)))
    figure, axes = panel_grid(list(maps), n_columns, inches, margin=1)
    for axis, one in zip(axes, values, strict=True):
        image, _ = mne.viz.plot_topomap(
            one, info, axes=axis, contours=0, extrapolate="local", res=40, show=False, **style
        )
        image.set_interpolation_stage("data")
        for text in axis.texts:  # a white edge keeps a name readable on the darkest shade
            text.set(fontsize=8, path_effects=[withStroke(linewidth=2, foreground="white")])
    figure.colorbar(image, ax=axes, label=label, shrink=0.8)
    return figure


@styled()
def plot_feature_planes(
    planes: Mapping[str, tuple[np.ndarray, np.ndarray]], labels: tuple[str, str], n_columns: int = 4
) -> Figure:
    """Named scatter plots, each of points (n_trials, 2) and their groups' names."""
    inches = min(2.5, 7.6 / min(n_columns, len(planes)))
    figure, axes = panel_grid(list(planes), n_columns, inches, margin=1.8)
    groups = sorted({str(name) for _, names in planes.values() for name in names})
    colours = dict(zip(groups, PALETTE, strict=False))
    if set(groups) <= set(_GROUP_COLOURS):
        colours = {name: colour for name, colour in _GROUP_COLOURS.items() if name in groups}
    for axis, (points, names) in zip(axes, planes.values(), strict=True):
        for group, colour in colours.items():
            axis.plot(*points[names == group].T, ".", color=colour, markersize=4, label=group)
        axis.locator_params(nbins=3)
    figure.supxlabel(labels[0], size="medium")
    figure.supylabel(labels[1], size="medium")
    figure.legend(handles=axis.lines, loc="outside right center", frameon=False, markerscale=2)
    return figure


@styled()
def plot_confusions(
    panels: Mapping[str, tuple[np.ndarray, np.ndarray]], classes: Sequence[str], n_columns: int
) -> Figure:
    """Named confusion matrices, each from true and predicted class names."""
    figure, axes = panel_grid(list(panels), n_columns, min(2.6, 7.5 / n_columns), margin=1.9)
    figure.set_figheight(figure.get_figheight() + 0.8)  # room for the classes' names
    ticks = list(classes)
    for index, (axis, pair) in enumerate(zip(axes, panels.values(), strict=True)):
        shares = 100 * confusion_matrix(*pair, labels=list(classes), normalize="true")
        image = axis.imshow(shares, "Blues", vmin=0, vmax=100)
        axis.grid(visible=False)
        axis.set(xticks=[], yticks=[])
        if index % n_columns == 0:
            axis.set_yticks(range(len(ticks)), ticks, size="x-small")
        if index >= len(panels) - n_columns:
            axis.set_xticks(range(len(ticks)), ticks, size="x-small", rotation=90)
    figure.supxlabel("predicted class", size="medium")
    figure.supylabel("true class", size="medium")
    figure.colorbar(image, ax=axes, label="share of the true class (%)", shrink=0.8)
    return figure
