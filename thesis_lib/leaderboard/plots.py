"""Pictures of a leaderboard, and of the recording behind one."""

import textwrap
from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from scipy.signal import welch

from thesis_lib.evaluation.scores import Score
from thesis_lib.reporting.style import COLOURS, LABELS, PALETTE


def plot_ranking(
    scores: Mapping[str, Score],
    chance: float,
    people: Mapping[str, Sequence[float]] | None = None,
) -> Figure:
    """Methods from best to worst with intervals and shuffled scores; ``people`` as small dots."""
    names = sorted(scores, key=lambda name: -scores[name].value)
    value, low, high, shuffled = (
        np.array([getattr(scores[name], part) for name in names])
        for part in ("value", "ci_low", "ci_high", "shuffled")
    )
    figure, axis = plt.subplots(figsize=(8, 1.2 + 0.3 * len(names)))
    lines = np.arange(len(names))
    axis.hlines(lines, low, high, COLOURS["held_out"], linewidth=2)
    axis.plot(value, lines, "o", color=COLOURS["held_out"], label=LABELS["held_out"], zorder=4)
    if np.isfinite(shuffled).any():
        axis.plot(
            shuffled, lines, "x", color=COLOURS["shuffled"], mew=1.6, label=LABELS["shuffled"]
        )
    if people:
        each = np.array([people[name] for name in names])
        heights = np.repeat(lines + 0.25, each.shape[1])
        axis.plot(each.ravel(), heights, ".", color="#777777", ms=4, alpha=0.6, label="one person")
    level = "chance" if np.isfinite(shuffled).any() else "guessing"
    axis.axvline(chance, color="#777777", linestyle="--", linewidth=1, label=level, zorder=1)
    axis.set_yticks(lines, names, parse_math=False)
    axis.set(ylim=(len(names) - 0.4, -0.6), xlabel="accuracy (%), with 95% intervals")
    axis.set_xlim(right=102)
    axis.grid(axis="y", visible=False)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure


def plot_spectra(X: np.ndarray, y: np.ndarray, sfreq: float) -> Figure:
    """The median spectrum of each channel, and of each class, from unfiltered trials in µV."""
    hertz, power = welch(X, sfreq, nperseg=min(X.shape[-1], round(sfreq)), detrend="linear")
    shown = (hertz > 0) & (hertz <= min(70, 0.48 * sfreq))
    hertz, decibels = hertz[shown], 10 * np.log10(np.maximum(power[..., shown], 1e-12))
    figure, (left, right) = plt.subplots(1, 2, sharey=True, figsize=(8, 3))
    left.plot(hertz, np.median(decibels, axis=0).T, color="#555555", linewidth=0.7, alpha=0.6)
    left.set(title="each channel", ylabel="power (dB re 1 µV²/Hz)")
    classes = np.unique(y).tolist()
    curves = [
        right.plot(hertz, np.median(decibels[y == name], axis=0).mean(axis=0), color=colour)[0]
        for name, colour in zip(classes, PALETTE * len(classes), strict=False)
    ]
    right.set(title="each class, mean of the channels")
    names = [textwrap.fill("".join(filter(str.isprintable, name))[:60], 30) for name in classes]
    for text in right.legend(curves, names).get_texts():
        text.set_parse_math(False)
    for axis in (left, right):
        axis.set(xlabel="frequency (Hz)", xmargin=0)
    return figure
