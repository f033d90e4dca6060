"""The order of the classes in time: whether a drift could mimic it, and shuffles that keep it."""

from math import lgamma, log
from typing import Any

import numpy as np
from scipy.stats import binom, hypergeom

# The level of each test of the order. Up to three are made, so under 3% of random orders fail.
RARE = 0.008

_N_DRAWS = 3999
_N_GRADES = 20
_MANY_ORDERS = 500
_NEARLY_ALWAYS = 0.9
_LONGEST_PERIOD, _LONGEST_GROUP = 64, 12  # trials
_BREAK = 1.5  # times the usual wait from cue to cue


def is_streaky(y: np.ndarray, within: np.ndarray) -> bool:
    """Whether the class changes less often than in all but a rare random order: a runs test."""
    codes = _codes(y)
    others = _permuted(codes, within, _N_DRAWS, np.random.default_rng(0))
    return _is_rare(-_changes(np.vstack([codes, others])))


def follows_time(y: np.ndarray, within: np.ndarray) -> bool:
    """Whether some class comes earlier in its recording than in all but a rare random order."""
    codes = _codes(y)
    orders = np.vstack([codes, _other_orders(codes, within, _N_DRAWS, np.random.default_rng(0))])
    place = np.zeros(len(y))
    for rows in _strata(within):
        place[rows] = (np.arange(len(rows)) + 0.5) / len(rows) - 0.5
    # The sum of squares between the classes, as in Kruskal and Wallis's test.
    parts = [((orders == code) @ place) ** 2 / n for code, n in enumerate(np.bincount(codes))]
    return _is_rare(np.sum(parts, axis=0))


def fixed_order(y: np.ndarray, within: np.ndarray, onsets: np.ndarray | None = None) -> str:
    """In words, the rule that the order of the classes follows, if luck would seldom give one.

    Each argument has a value for each trial, in order of time. ``onsets`` are seconds in its file.
    """
    if (period := _period(y, within)) == 2:
        return "they come in strict alternation"
    is_first = np.append(True, within[1:] != within[:-1])
    after_break = is_first.copy()
    if onsets is not None and (waits := np.diff(onsets)).max(initial=0) > 0:
        after_break[1:] |= waits > _BREAK * np.median(waits[waits > 0])
    if name := _usual_class(y, after_break, n_tries=1):
        return f"the class {name!r} comes first after each break"
    if period:
        return f"the same sequence repeats every {period} trials"
    place = np.arange(len(y)) - np.flatnonzero(is_first)[np.cumsum(is_first) - 1]
    sizes = range(2, _LONGEST_GROUP + 1)
    for size in sizes:
        for phase in range(size):
            if name := _usual_class(y, place % size == phase, n_tries=sum(sizes)):
                return f"the class {name!r} comes at the same place in each group of {size} trials"
    return ""


def shuffles_like(
    y: np.ndarray,
    n_shuffles: int,
    *,
    within: np.ndarray | None = None,
    units: np.ndarray | None = None,
    seed: Any = 0,
) -> np.ndarray:
    """Shuffles of ``y`` that are about as streaky as it is, of shape (n_shuffles, n_rows).

    A drift helps streaky labels more than well-mixed ones, so plain shuffles would flatter
    them. Here the true order is ranked among many random ones by its number of changes of class,
    and the ranking is cut into grades. The shuffles are the others of its grade. No order is
    treated differently from another, so the p-value stays exact where the order was random.

    ``within`` and ``units`` are as in :func:`shuffled_labels`. Units are numbered in order of time.
    """
    y = np.asarray(y)
    units = np.arange(len(y)) if units is None else units
    _, first, unit_of = np.unique(units, return_index=True, return_inverse=True)
    if (y != y[first][unit_of]).any():
        raise ValueError("The rows of a unit must share one label.")
    strata = np.zeros(len(first)) if within is None else np.asarray(within)[first]
    codes, rng, size = _codes(y[first]), np.random.default_rng(seed), n_shuffles + 1
    orders = np.vstack([codes, _other_orders(codes, strata, _N_GRADES * size - 1, rng)])
    ranking = np.argsort(_changes(orders) + rng.random(len(orders)))
    grade = int(np.argmin(ranking)) // size
    # The well-mixed half is one grade, or strict alternation would meet only its near copies.
    half = _N_GRADES // 2
    alike = ranking[grade * size :][:size] if grade < half else ranking[half * size :]
    chosen = rng.permutation(alike[alike != 0])[:n_shuffles]
    return np.unique(y)[orders[chosen][:, unit_of]]


def _period(y: np.ndarray, within: np.ndarray) -> int | None:
    """The fewest trials after which the class is nearly always the same again."""
    lags = range(1, min(_LONGEST_PERIOD, len(y) // 3) + 1)
    same = [(y[lag:] == y[:-lag])[within[lag:] == within[:-lag]] for lag in lags]
    by_luck = np.mean(
        [np.mean(y[within == own] == name) for name, own in zip(y, within, strict=True)]
    )
    for lag, hits in zip(lags[1:], same[1:], strict=True):
        # In streaks the very next trial is of the same class too, which is no period.
        if (
            len(hits)
            and hits.mean() >= _NEARLY_ALWAYS
            and hits.mean() > same[0].mean()
            and len(lags) * binom.sf(hits.sum() - 1, len(hits), by_luck) <= RARE
        ):
            return lag
    return None


def _usual_class(y: np.ndarray, chosen: np.ndarray, n_tries: int) -> str:
    """The class of nearly all the chosen trials, if that is more than luck."""
    names, counts = np.unique(y, return_counts=True)
    for name, count in zip(names, counts, strict=True):
        hits, n_chosen = np.sum(y[chosen] == name), chosen.sum()
        if (
            hits >= _NEARLY_ALWAYS * n_chosen > 0
            and n_tries * len(names) * hypergeom.sf(hits - 1, len(y), count, n_chosen) <= RARE
        ):
            return str(name)
    return ""


def _codes(y: np.ndarray) -> np.ndarray:
    return np.unique(y, return_inverse=True)[1].astype(np.int16)


def _strata(within: np.ndarray) -> list[np.ndarray]:
    return [np.flatnonzero(within == value) for value in np.unique(within)]


def _changes(orders: np.ndarray) -> np.ndarray:
    return np.sum(orders[:, 1:] != orders[:, :-1], axis=1)


def _is_rare(values: np.ndarray) -> bool:
    """Whether few of the values reach the first."""
    return bool(np.mean(values >= values[0] - 1e-9) <= RARE)


def _permuted(
    codes: np.ndarray, within: np.ndarray, n: int, rng: np.random.Generator
) -> np.ndarray:
    orders = np.tile(codes, (n, 1))
    for rows in _strata(within):
        orders[:, rows] = rng.permuted(orders[:, rows], axis=1)
    return orders


def _other_orders(
    codes: np.ndarray, within: np.ndarray, n: int, rng: np.random.Generator
) -> np.ndarray:
    """Random orders. Where every recording repeats one long sequence, so does each of these."""
    orders, strata = _permuted(codes, within, n, rng), _strata(within)
    first = codes[strata[0]]
    log_count = lgamma(len(first) + 1) - sum(lgamma(count + 1) for count in np.bincount(first))
    if log_count >= log(_MANY_ORDERS) and all(np.array_equal(codes[r], first) for r in strata):
        for rows in strata[1:]:
            orders[:, rows] = orders[:, strata[0]]
    return orders
