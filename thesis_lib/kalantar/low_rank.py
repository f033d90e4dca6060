"""How much of a trial a few components keep (Kalantar 2018, section 3.2.2)."""

from typing import Any

import numpy as np

from thesis_lib.decoding.features import check_trials


def sample_covariances(X: Any) -> np.ndarray:
    """Equation 10, with no shrinkage: shape (n_trials, n_channels, n_channels)."""
    X = check_trials(X)
    if len(flat := np.flatnonzero(~np.ptp(X, axis=-1).any(axis=-1))):
        raise ValueError(f"Trial {flat[0]} is flat in every channel. Drop it.")
    centred = X - X.mean(axis=-1, keepdims=True)
    return centred @ centred.mT / (X.shape[-1] - 1)


def explained_variance(covariances: np.ndarray) -> np.ndarray:
    """Percent of each trial's variance in its first 1, 2, ... components (equation 11).

    The shape is (n_trials, n_channels).
    """
    kept = np.cumsum(np.linalg.eigvalsh(covariances)[:, ::-1].clip(min=0), axis=1)
    return 100 * (kept / kept[:, -1:])


def prd_curve(explained: np.ndarray) -> np.ndarray:
    """The trials' mean percent root-mean-square difference from their truncated SVD, by rank.

    PRD is 100 ‖X − X_r‖ / ‖X‖. ``explained`` comes from :func:`explained_variance`, and entry
    r − 1 of the result is for rank r.
    """
    return 10 * np.sqrt(100 - explained).mean(axis=0)


def rank_for_prd(curve: np.ndarray, prd: float) -> int:
    """The lowest rank at which a :func:`prd_curve` is ``prd`` percent or less."""
    if not 0 <= prd < 100:
        raise ValueError(f"A PRD is a percentage, from 0 to below 100; got {prd}.")
    return 1 + int(np.argmax(curve <= prd))
