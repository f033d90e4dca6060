"""Plots that several chapters share."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from thesis_lib.reporting.style import COLOURS, LABELS, PALETTE

_PLAIN_NAMES = {"subject": "person", "contrast": "classes", "variant": "setting"}


def plot_signals(
    signals: Mapping[str, np.ndarray], x: np.ndarray, xlabel: str, ylabel: str, sharey: bool = True
) -> Figure:
    """Each named signal in its own row. A shorter signal uses the start of ``x``."""
    figure, axes = plt.subplots(
        len(signals), sharex=True, sharey=sharey, figsize=(8, 0.8 + 1.05 * len(signals))
    )
    for index, (axis, (name, signal)) in enumerate(
        zip(np.atleast_1d(axes), signals.items(), strict=True)
    ):
        axis.plot(x[: len(signal)], signal, linewidth=0.6, color=PALETTE[index % len(PALETTE)])
        axis.set_title(name, loc="left", pad=2, parse_math=False)
        axis.margins(x=0)
    axis.set_xlabel(xlabel)
    figure.supylabel(ylabel, size="medium")
    return figure


def plot_protocols(comparison: pd.DataFrame, chance: float, metric: str = "accuracy") -> Figure:
    """Published, thesis-protocol and held-out scores with intervals and shuffled scores.

    ``comparison`` comes from ``tables.side_by_side``; each of its rows is one line of the plot.
    ``chance`` is drawn as "guessing", since a protocol's own chance level is its shuffled score.
    """
    figure, axis = plt.subplots(figsize=(8, 1.3 + 0.36 * len(comparison)))
    lines = np.arange(len(comparison))
    style: dict[str, Any]
    for protocol, offset in (("thesis", -0.17), ("held_out", 0.17)):
        if protocol not in comparison:
            continue
        part, colour = comparison[protocol], COLOURS[protocol]
        axis.hlines(lines + offset, part["ci_low"], part["ci_high"], colour, linewidth=1.5)
        axis.plot(part["value"], lines + offset, "o", color=colour, label=LABELS[protocol])
        if part["shuffled"].notna().any():
            style = {"color": COLOURS["shuffled"], "label": LABELS["shuffled"], "mew": 1.6}
            axis.plot(part["shuffled"], lines + offset, "x", zorder=3, **style)
        if part["published"].notna().any():
            style = {"color": COLOURS["published"], "label": LABELS["published"], "mew": 2}
            axis.plot(part["published"], lines + offset, "|", markersize=12, zorder=4, **style)
    axis.axvline(chance, color="#777777", linestyle="--", linewidth=1, label="guessing", zorder=1)
    keys = comparison.index.to_frame().to_numpy()
    axis.set_yticks(lines, [", ".join(filter(None, key)) for key in keys], parse_math=False)
    axis.set_ylim(len(lines) - 0.5, -0.5)
    axis.set_xlim(right=102)
    has_intervals = comparison.xs("ci_low", axis=1, level=1).notna().any(axis=None)
    axis.set_xlabel(
        f"{metric.replace('_', ' ')} (%)" + (", with 95% intervals" if has_intervals else "")
    )
    axis.set_ylabel(", ".join(_PLAIN_NAMES.get(key, key) for key in comparison.index.names))
    axis.grid(axis="y", visible=False)
    for line in lines[1::2]:
        axis.axhspan(line - 0.5, line + 0.5, color="#F4F4F4", zorder=0, linewidth=0)
    handles = dict(zip(*axis.get_legend_handles_labels()[::-1], strict=True))
    names = [name for name in [*LABELS.values(), "guessing"] if name in handles]
    figure.legend(
        [handles[name] for name in names], names, loc="outside upper center", ncols=5, frameon=False
    )
    return figure
