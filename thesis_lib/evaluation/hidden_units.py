"""Which of a user's rows belong together, where they have not said so."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from thesis_lib.evaluation.shared_signal import sharing_pairs

# With fewer units in a class, many shuffles would give back the true labels.
_FEWEST_UNITS = 5
_ALIKE, _SAME = 0.5, 0.9  # correlations
_COMPARED = 512  # values of each row


def units_in(X: Any, classes: np.ndarray) -> np.ndarray:
    """Number the rows so that copies, and windows that overlap, share a number.

    Only rows of one class are joined, so windows that slide through a recording give one unit for
    each stretch of a class. A class of very few stretches has them cut into shorter ones.
    """
    n_rows = len(classes)
    if (signals := _as_signals(X)) is None:
        return np.arange(n_rows)
    pairs = np.vstack([_copies(signals, classes), _overlaps(signals)])
    pairs = pairs[classes[pairs[:, 0]] == classes[pairs[:, 1]]]
    links = coo_array((np.ones(len(pairs)), pairs.T), (n_rows, n_rows)).tocsr()
    units = connected_components(links, directed=False)[1]
    # This order runs along each chain of windows, however the rows were sorted.
    along = np.argsort(reverse_cuthill_mckee(links + links.T, symmetric_mode=True))
    for name in np.unique(classes):
        own = np.unique(units[classes == name])
        n_pieces = -(-_FEWEST_UNITS // len(own))
        for rows in [np.flatnonzero(units == unit) for unit in own]:
            if n_pieces > 1 and len(np.unique(signals[rows], axis=0)) >= 2 * n_pieces:
                for piece in np.array_split(rows[np.argsort(along[rows])], n_pieces)[1:]:
                    units[piece] = units.max() + 1
    return units


def _as_signals(X: Any) -> np.ndarray | None:
    """(n_rows, n_channels, n_times), with the longest axis for time. None if X is no array."""
    try:
        array = np.asarray(X.get_data() if hasattr(X, "get_data") else X)
        array = array if array.dtype.kind in "fiu" else array.astype(float)
    except (TypeError, ValueError):
        return None
    if array.ndim < 2 or not array.size:
        return None
    array = np.moveaxis(array, 1 + int(np.argmax(array.shape[1:])), -1)
    return array.reshape(len(array), -1, array.shape[-1])


def _copies(signals: np.ndarray, classes: np.ndarray) -> np.ndarray:
    # A few coarse features, such as counts, agree by luck.
    is_coarse = signals[0].size < _COMPARED and len(np.unique(signals)) < len(signals) / 2
    firsts: dict[tuple[int, int], int] = {}
    pairs = [
        (firsts.setdefault((name, hash(row.tobytes())), place), place)
        for place, (name, row) in enumerate(zip(classes, signals, strict=True))
        if not is_coarse
    ]
    return np.array(pairs, dtype=int).reshape(-1, 2)


def _overlaps(signals: np.ndarray) -> np.ndarray:
    """Without the pairs that share only what all rows have, as spectra and covariances do."""
    if not len(pairs := sharing_pairs(signals)):
        return pairs
    steps = np.diff(signals[:, :, :_COMPARED].astype(float)).reshape(len(signals), -1)
    steps = np.nan_to_num(steps[:, :: max(1, steps.shape[1] // _COMPARED)])
    plain, apart = (_correlations(rows, pairs) for rows in (steps, steps - steps.mean(axis=0)))
    return pairs[(plain < _ALIKE) | (apart > _SAME)]


def _correlations(rows: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    rows = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), np.finfo(float).tiny)
    return np.array([rows[one] @ rows[other] for one, other in pairs])
