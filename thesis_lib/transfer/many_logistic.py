"""Two-class logistic regression for many labellings of the same rows at once."""

import numpy as np
from scipy.linalg import cholesky
from scipy.linalg.lapack import dpotri
from scipy.special import expit

_TOLERANCE = 1e-7
_MOST_STEPS = 5000


def logistic_weights(
    X: np.ndarray, targets: np.ndarray, C: float, sample_weight: np.ndarray
) -> np.ndarray:
    """What ``LogisticRegression(C=C, fit_intercept=False)`` finds, for each row of ``targets``.

    Newton's method would need a new matrix for each labelling. The loss never curves more than a
    quarter (Böhning and Lindsay 1988), and with that bound in its place all share one.

    Parameters
    ----------
    X : ndarray, shape (n_rows, n_features)
    targets : ndarray of bool, shape (n_labelings, n_rows)

    Returns
    -------
    weights : ndarray, shape (n_labelings, n_features)
    """
    root = np.sqrt(sample_weight)
    Z = root[:, None] * X
    # A step is a ridge regression, solved among the rows or the features, whichever are fewer.
    is_wide = X.shape[1] > len(X)
    gram = Z @ Z.T if is_wide else Z.T @ Z
    identity = np.eye(len(gram))
    inverse = dpotri(cholesky(gram + 4 / C * identity), overwrite_c=True)[0]
    inverse += np.triu(inverse, 1).T
    solve = inverse if is_wide else Z @ inverse
    to_outputs = Z.T / root
    hat = (identity - 4 / C * inverse) / root if is_wide else None

    outputs = ahead = np.zeros(targets.shape)
    for step in range(_MOST_STEPS):
        working = root * (ahead + 4 * (targets - expit(ahead)))
        moved = working @ hat if hat is not None else working @ solve @ to_outputs
        if np.abs(moved - ahead).max() < _TOLERANCE:
            break
        outputs, ahead = moved, moved + min(0.6, step / (step + 3)) * (moved - outputs)
    return working @ solve @ Z if is_wide else working @ solve
