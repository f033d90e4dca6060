"""Arranging trials into signals, and features into rows, as Siuly (2012) does."""

from collections.abc import Sequence
from itertools import compress

import numpy as np


def join(pieces: np.ndarray | Sequence[np.ndarray], chosen: np.ndarray) -> np.ndarray:
    """The chosen pieces, each (n_channels, n_times), end to end. Their lengths may differ.

    Choosing by class uses the labels to make the features, which only a thesis protocol may do.
    """
    if not np.any(chosen):
        raise ValueError("The class has no trials to join. Load runs in which it occurs.")
    if isinstance(pieces, np.ndarray):
        return pieces[chosen].transpose(1, 0, 2).reshape(pieces.shape[1], -1)
    return np.hstack(list(compress(pieces, chosen)))


def join_by_class(
    pieces: np.ndarray | Sequence[np.ndarray], labels: np.ndarray, classes: Sequence[str]
) -> dict[str, np.ndarray]:
    """Each class's pieces end to end, (n_channels, n_times), in the order of ``classes``."""
    return {name: join(pieces, labels == name) for name in classes}


def stack_classes(
    features: Sequence[np.ndarray], classes: Sequence[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Each class's features (..., n_features) as one matrix of rows, and the rows' labels."""
    rows = [part.reshape(-1, part.shape[-1]) for part in features]
    return np.vstack(rows), np.repeat(classes, [len(part) for part in rows])


def stack_files(
    features: np.ndarray, labels: np.ndarray, classes: Sequence[str]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rows, their labels and their file numbers, for the files of these classes.

    ``features`` has the shape (n_files, n_rows, n_features).
    """
    files = np.flatnonzero(np.isin(labels, list(classes)))
    file_of_row = np.repeat(files, features.shape[1])
    return features[files].reshape(len(file_of_row), -1), labels[file_of_row], file_of_row
