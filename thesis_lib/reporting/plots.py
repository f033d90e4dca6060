"""Plots that several chapters share."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from thesis_lib.evaluation.scores import Score
from thesis_lib.reporting.style import COLOURS, LABELS, styled

_METRICS = {"four_way_accuracy": "accuracy on four tasks"}
_MEANS = {"subject": "mean of people", "contrast": "mean of pairs"}
# The parts of methods' names. A plot spells out those that it shows.
_ABBREVIATIONS = {
    "CC": "cross-correlation",
    "CT": "clustering technique (fixed stretches)",
    "SRS": "simple random sampling",
    "CSP": "common spatial patterns",
    "LDA": "linear discriminant analysis",
    "LR": "logistic regression",
    "KLR": "kernel logistic regression",
    "LS-SVM": "least-squares support vector machine",
    "SVM": "support vector machine",
    "tangent space": "a usual decoder, on the channels' covariances",
}


def legend_above(
    figure: Figure, handles: Sequence[Any], labels: Sequence[str], **style: Any
) -> None:
    """A legend in one row at the top, which stays below the heading that ``to_png`` adds."""
    # An "outside" legend would follow the top of the saved picture, and so cover the heading.
    style |= {"bbox_to_anchor": (0.5, 1), "bbox_transform": figure.transFigure, "borderaxespad": 0}
    figure.legend(handles, labels, loc="upper center", ncols=len(labels), frameon=False, **style)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - 0.25 / figure.get_figheight()))


@styled()
def plot_signals(
    signals: Mapping[str, np.ndarray], x: np.ndarray, xlabel: str, ylabel: str, sharey: bool = True
) -> Figure:
    """Each named signal in its own row. A shorter signal uses the start of ``x``."""
    figure, axes = plt.subplots(
        len(signals), sharex=True, sharey=sharey, figsize=(8, 0.8 + 1.05 * len(signals))
    )
    for axis, (name, signal) in zip(np.atleast_1d(axes), signals.items(), strict=True):
        axis.plot(x[: len(signal)], signal, linewidth=0.6, color="#333333")
        axis.set_title(name, loc="left", pad=2, parse_math=False)
        axis.margins(x=0)
    axis.set_xlabel(xlabel)
    figure.supylabel(ylabel, size="medium")
    return figure


@styled()
def plot_shuffles(scores: Mapping[str, Score], xlabel: str = "accuracy (%)") -> Figure:
    """Each named score in its own row, on the histogram of its scores with shuffled labels."""
    figure, axes = plt.subplots(len(scores), sharex=True, figsize=(8, 1.2 + 1.1 * len(scores)))
    values = np.concatenate([[score.value, *score.null] for score in scores.values()])
    bins = np.histogram_bin_edges(values, 12 if len(scores) == 1 else 24)
    for axis, (name, score) in zip(np.atleast_1d(axes), scores.items(), strict=True):
        axis.hist(score.null, bins, color=COLOURS["shuffled"], label=LABELS["shuffled"])
        axis.axvline(score.value, color="black", linewidth=2, label="true labels")
        verdict = "beats" if score.p_value <= 0.05 else "does not beat"
        axis.set_title(f"{name} {verdict} its shuffles (p = {score.p_value:.2f})", loc="left")
        axis.set_ylabel("shuffles")
    axis.set_xlabel(xlabel)
    legend_above(figure, *axis.get_legend_handles_labels())
    return figure


def plot_protocols(
    comparison: pd.DataFrame,
    chance: float,
    metric: str = "accuracy",
    *,
    title: str = "",
    names: Mapping[str, str] | None = None,
    note: str = "",
) -> Figure:
    """Published, thesis-protocol and held-out scores with intervals and shuffled scores.

    ``comparison`` comes from ``tables.side_by_side``; each of its rows is one line of the plot.
    ``chance`` is drawn as "guessing", since a protocol's own chance level is its shuffled score.
    ``title``, ``names`` and ``note`` are those of ``Results.compare``.
    """
    keys = comparison.index.to_frame(index=False)
    labels = [_line_label(key, names or {}) for _, key in keys.iterrows()]
    n_means = (keys == "mean").sum(axis=1).to_numpy()
    is_summary = n_means == n_means.max()
    title = title or _scores_in_words(comparison[is_summary], are_means=n_means.any())
    below = textwrap.wrap(f"{note} {_spelt_out([title, note, *labels])}".strip(), 125)

    figure, axis = plt.subplots(figsize=(8, 1.3 + 0.36 * len(comparison) + 0.15 * len(below)))
    figure.suptitle(title, parse_math=False)
    if below:
        figure.supxlabel("\n".join(below), x=0.005, ha="left", size=8.5, parse_math=False)
    lines = np.arange(len(comparison))
    style: dict[str, Any]
    is_shared = comparison.xs("value", axis=1, level=1).notna().sum(axis=1).to_numpy() > 1
    for protocol, offset in (("thesis", -0.17 * is_shared), ("held_out", 0.17 * is_shared)):
        if protocol not in comparison:
            continue
        part, colour = comparison[protocol], COLOURS[protocol]
        axis.hlines(lines + offset, part["ci_low"], part["ci_high"], colour, linewidth=1.5)
        axis.plot(part["value"], lines + offset, "o", ms=8, color=colour, label=LABELS[protocol])
        if part["shuffled"].notna().any():
            style = {"color": COLOURS["shuffled"], "label": LABELS["shuffled"], "mew": 1.6}
            axis.plot(part["shuffled"], lines + offset, "x", zorder=3, **style)
        if part["published"].notna().any():
            style = {"color": COLOURS["published"], "label": LABELS["published"], "mew": 2}
            axis.plot(part["published"], lines + offset, "|", markersize=12, zorder=4, **style)
    axis.axvline(chance, color="#777777", linestyle="--", linewidth=1, label="guessing", zorder=1)
    axis.set_yticks(lines, labels, parse_math=False)
    for label, is_bold in zip(axis.get_yticklabels(), is_summary & (n_means > 0), strict=True):
        label.set_fontweight("bold" if is_bold else "normal")
    axis.set_ylim(len(lines) - 0.5, -0.5)
    if axis.get_xlim()[1] > 75:  # lower scores would be squeezed into a corner
        axis.set_xlim(right=102)
    has_intervals = comparison.xs("ci_low", axis=1, level=1).notna().any(axis=None)
    measure = _METRICS.get(metric, metric.replace("_", " "))
    axis.set_xlabel(f"{measure} (%)" + (", with 95% intervals" if has_intervals else ""))
    axis.grid(axis="y", visible=False)
    for line in lines[1::2]:
        axis.axhspan(line - 0.5, line + 0.5, color="#F4F4F4", zorder=0, linewidth=0)
    handles = dict(zip(*axis.get_legend_handles_labels()[::-1], strict=True))
    shown = [name for name in [*LABELS.values(), "guessing"] if name in handles]
    legend_above(figure, [handles[name] for name in shown], shown)
    return figure


def _line_label(key: pd.Series, names: Mapping[str, str]) -> str:
    if (key == "mean").all():
        return "mean" if len(key) == 1 else "mean of all"
    words = []
    for column, value in key.items():
        if value in names:
            words.append(names[value])
        elif value == "mean":
            words.append(_MEANS.get(str(column), value))
        else:
            words.append(f"person {value}" if value and column == "subject" else value)
    return ", ".join(filter(None, words))


def _scores_in_words(comparison: pd.DataFrame, are_means: bool) -> str:
    """A line for each protocol: the range of its scores, and of their shuffled levels."""

    def span(values: pd.Series) -> str:
        return " to ".join(dict.fromkeys(f"{end:.0f}" for end in (values.min(), values.max())))

    lines = []
    for protocol in comparison.columns.unique(0):
        part = comparison[protocol].dropna(subset="value")
        if part.empty:
            continue
        line = f"{LABELS[protocol].capitalize()}: {span(part['value'])}%"
        line += " on average" if are_means else ""
        if (has_level := part["shuffled"].notna()).any():
            line += f", against {span(part['shuffled'])}% with shuffled labels"
            line += "" if has_level.all() else " where tried"
        lines.append(line)
    return "\n".join(lines)


def _spelt_out(texts: list[str]) -> str:
    pattern = rf"\b(?:{'|'.join(_ABBREVIATIONS)})\b"
    found = dict.fromkeys(re.findall(pattern, " ".join(texts)))
    return " ".join(f"{short}: {_ABBREVIATIONS[short]}." for short in found)
