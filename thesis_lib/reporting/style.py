"""The one plot style, and pictures as small PNG files."""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.pyplot as plt
import seaborn as sns
from matplotlib import rcParamsDefault
from matplotlib.figure import Figure
from PIL import Image

from thesis_lib.colours import COLOURS as COLOURS
from thesis_lib.colours import PALETTE as PALETTE

LABELS = {
    "published": "published",
    "thesis": "thesis protocol",
    "held_out": "held out",
    "shuffled": "shuffled labels",
}

_FONT_SCALE = 0.85
_SETTINGS = {
    "figure.figsize": (8, 3.2),
    "figure.constrained_layout.use": True,
    "font.sans-serif": ["DejaVu Sans"],  # ships with Matplotlib, so pictures match anywhere
    "lines.linewidth": 1.2,
    "grid.color": "#E6E6E6",
}


def use_style() -> None:
    """Set the theme for every later figure."""
    sns.set_theme(style="whitegrid", palette=PALETTE, font_scale=_FONT_SCALE, rc=_SETTINGS)


@contextmanager
def styled() -> Iterator[None]:
    """The theme for one figure, as ``@styled()``. Settings that the user has changed stay."""
    theme = sns.axes_style("whitegrid") | sns.plotting_context("notebook", _FONT_SCALE) | _SETTINGS
    theme["axes.prop_cycle"] = plt.cycler(color=PALETTE)
    # rc_context would also undo the interactive mode that Jupyter's first figure turns on.
    before = {key: plt.rcParams[key] for key in theme if plt.rcParams[key] == rcParamsDefault[key]}
    plt.rcParams.update({key: theme[key] for key in before})
    try:
        yield
    finally:
        plt.rcParams.update(before)


def to_png(figure: Figure, footer: str, dpi: int = 100) -> bytes:
    """Render and close the figure, with ``footer`` below it, in at most 256 colours.

    Its ``suptitle`` becomes a heading above it, where a legend at the top cannot cover it.
    """
    if title := figure.get_suptitle():
        figure.suptitle("").set_in_layout(False)
        width = round(11.5 * figure.get_figwidth())
        heading = "\n".join(textwrap.fill(line, width) for line in title.splitlines())
        figure.text(0.005, 1.005, heading, va="bottom", size=10.5, weight="bold", parse_math=False)
    figure.text(1, 0, footer, ha="right", va="top", size=8, color="#555555", parse_math=False)
    full = io.BytesIO()
    raw = {"compress_level": 0}
    figure.savefig(full, format="png", dpi=dpi, bbox_inches="tight", facecolor="w", pil_kwargs=raw)
    plt.close(figure)
    small = io.BytesIO()
    picture = Image.open(full).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
    picture.save(small, format="png", optimize=True)
    return small.getvalue()
