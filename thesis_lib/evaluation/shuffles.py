"""Shuffled labels for the control."""

import zlib
from typing import Any

import numpy as np


def shuffled_labels(
    y: np.ndarray,
    n_shuffles: int,
    *,
    within: np.ndarray | None = None,
    units: np.ndarray | None = None,
    seed: Any = 0,
) -> np.ndarray:
    """Shuffles of ``y``, stacked along a new first axis. The first k do not depend on the number.

    Parameters
    ----------
    y : ndarray, shape (n_rows,) or (n_rows, n_labels)
    within : ndarray, shape (n_rows,), optional
        Labels move only among rows with the same value, such as the trials of one run.
    units : ndarray, shape (n_rows,), optional
        Rows with the same value, such as those of one file, share a label and keep sharing it.
    """
    y = np.asarray(y)
    if n_shuffles < 0:
        raise ValueError(f"n_shuffles cannot be negative; got {n_shuffles}.")
    if n_shuffles == 0:
        return np.empty((0, *y.shape), dtype=y.dtype)
    within = np.zeros(len(y)) if within is None else np.asarray(within)
    units = np.arange(len(y)) if units is None else np.asarray(units)
    _, first, unit_of = np.unique(units, return_index=True, return_inverse=True)
    if (y != y[first][unit_of]).any() or (within != within[first][unit_of]).any():
        raise ValueError("The rows of a unit must share one label and one value of `within`.")
    labels = y[first]
    strata = [np.flatnonzero(within[first] == value) for value in np.unique(within)]
    if all((labels[stratum] == labels[stratum[0]]).all() for stratum in strata):
        raise ValueError(
            "No shuffle could change a label: each run holds one class only, so class and run "
            "cannot be told apart. Use classes that occur in the same runs."
        )
    rng = np.random.default_rng(as_seed(seed))
    orders = np.empty((n_shuffles, len(first)), dtype=int)
    for order in orders:
        for stratum in strata:
            order[stratum] = rng.permutation(stratum)
    return labels[orders[:, unit_of]]


def as_seed(seed: Any) -> Any:
    """A seed for NumPy. A list may hold a person's name, as in ``[seed, subject]``."""
    if isinstance(seed, list | tuple):
        return [zlib.crc32(one.encode()) if isinstance(one, str) else one for one in seed]
    return seed
