"""Summary statistics of signals, as MATLAB computes them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

NINE = ("min", "max", "mean", "median", "mode", "q1", "q3", "iqr", "std")
NINE_STATISTICS = NINE  # its public name; the correlograms have another set of nine

_NEED_ORDER = {"mode", "q1", "q3", "iqr"}
_LONG = 4000


def summarise(
    values: np.ndarray, names: Sequence[str] = NINE, *, is_sorted: bool = False
) -> np.ndarray:
    """The named statistics over the last axis: (..., n_values) to (..., n_names).

    Quartiles interpolate at position p·n + ½ (NumPy's "hazen"). ``mode`` is the smallest of the
    most frequent values, so it is the minimum where no value repeats; ``histogram_mode`` is the
    centre of the fullest of ten equal bins. ``std`` divides by n − 1. ``skewness`` and
    ``kurtosis`` are the plain moment ratios: 0 and 3 for a normal distribution, and by
    convention for a constant.
    """
    values = np.asarray(values, dtype=float)
    if values.shape[-1] < 2:
        raise ValueError(f"Statistics need 2 values or more; got {values.shape[-1]}.")
    # A long row's median and histogram are found sooner than the row is sorted.
    is_long = values.shape[-1] >= _LONG and not is_sorted
    kind = _Unsorted if is_long and not _NEED_ORDER & set(names) else _Sample
    sample = kind(values.reshape(-1, values.shape[-1]), is_sorted)
    if not np.isfinite(sample.mean).all():
        raise ValueError("The signal holds NaN or infinite values. Repair or drop those parts.")
    if unknown := set(names) - {*NINE, "histogram_mode", "skewness", "kurtosis"}:
        raise ValueError(f"There is no statistic {sorted(unknown)[0]!r}; see `summarise`.")
    columns = [getattr(sample, name) for name in names]
    return np.stack(columns, axis=-1).reshape(*values.shape[:-1], len(names))


class _Sample:
    """Rows of values. Statistics share their sorting and centring, and skip what none needs."""

    def __init__(self, rows: np.ndarray, is_sorted: bool) -> None:
        self.rows, self.is_sorted, self.n = rows, is_sorted, rows.shape[1]

    @cached_property
    def ordered(self) -> np.ndarray:
        return self.rows if self.is_sorted else np.sort(self.rows, axis=1)

    @cached_property
    def min(self) -> np.ndarray:
        return self.rows[:, 0] if self.is_sorted else self.rows.min(axis=1)

    @cached_property
    def max(self) -> np.ndarray:
        return self.rows[:, -1] if self.is_sorted else self.rows.max(axis=1)

    @cached_property
    def mean(self) -> np.ndarray:
        return self.rows.mean(axis=1)

    @cached_property
    def centred(self) -> np.ndarray:
        return self.rows - self.mean[:, None]

    @cached_property
    def variance(self) -> np.ndarray:
        return np.vecdot(self.centred, self.centred) / self.n

    @property
    def std(self) -> np.ndarray:
        return np.sqrt(self.variance * self.n / (self.n - 1))

    @property
    def skewness(self) -> np.ndarray:
        third = np.vecdot(self.centred**2, self.centred) / self.n
        return np.divide(third, self.variance**1.5, np.zeros(len(third)), where=self.max > self.min)

    @property
    def kurtosis(self) -> np.ndarray:
        squares = self.centred**2
        fourth = np.vecdot(squares, squares) / self.n
        normal = np.full(len(fourth), 3.0)
        return np.divide(fourth, self.variance**2, normal, where=self.max > self.min)

    def quantile(self, p: float) -> np.ndarray:
        below, fraction = divmod(p * self.n - 0.5, 1)
        lower, upper = (self.ordered[:, min(int(below) + step, self.n - 1)] for step in (0, 1))
        return lower + fraction * (upper - lower)

    @property
    def median(self) -> np.ndarray:
        return self.quantile(0.5)

    @property
    def q1(self) -> np.ndarray:
        return self.quantile(0.25)

    @property
    def q3(self) -> np.ndarray:
        return self.quantile(0.75)

    @property
    def iqr(self) -> np.ndarray:
        return self.q3 - self.q1

    @property
    def mode(self) -> np.ndarray:
        # Marking the ends of runs that repeat keeps the index arrays short for any kind of data.
        repeats = np.zeros((len(self.rows), self.n + 1), dtype=bool)
        np.equal(self.ordered[:, 1:], self.ordered[:, :-1], out=repeats[:, 1:-1])
        edges = np.flatnonzero(repeats[:, 1:] != repeats[:, :-1])
        starts, lengths = edges[::2], edges[1::2] - edges[::2]
        row, position = np.divmod(starts, self.n)
        # One number ranks by length first and by earliness second.
        best = np.zeros(len(self.rows), dtype=np.int64)
        np.maximum.at(best, row, lengths * self.n - position)
        return self.ordered[np.arange(len(best)), -best % self.n]

    @property
    def histogram_mode(self) -> np.ndarray:
        n_bins = 10
        width = (self.max - self.min) / n_bins
        inner = self.min[:, None] + width[:, None] * np.arange(1, n_bins)
        counts = np.diff(self.count_below(inner), prepend=0, append=self.n)
        return self.min + width * (counts.argmax(axis=1) + 0.5)

    def count_below(self, edges: np.ndarray) -> list[Any]:
        return [row.searchsorted(own) for row, own in zip(self.ordered, edges, strict=True)]


class _Unsorted(_Sample):
    """The same statistics of long rows, for the few that can do without a sort."""

    @property
    def median(self) -> np.ndarray:
        parted = np.partition(self.rows, middle := self.n // 2, axis=1)
        if self.n % 2:
            return parted[:, middle]
        lower = parted[:, :middle].max(axis=1)
        return lower + 0.5 * (parted[:, middle] - lower)

    def count_below(self, edges: np.ndarray) -> list[Any]:
        pairs = zip(self.rows, edges, strict=True)
        return [[np.count_nonzero(row < edge) for edge in own] for row, own in pairs]
