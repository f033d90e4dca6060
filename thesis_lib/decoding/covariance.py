"""Trials' covariance matrices, and the subspace in which they have full rank."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.fft import rfft
from scipy.linalg.lapack import dpotrf

from thesis_lib.decoding.features import TrialFeatures
from thesis_lib.decoding.filters import band_pass

FILTER_BANK = tuple((low, low + 4) for low in range(4, 40, 4))
# A direction with less than this share of the power holds rounding errors only.
NEGLIGIBLE = 1e-11
TINY = np.finfo(float).tiny ** 0.5


class TrialCovariances(TrialFeatures):
    """Each trial's covariance E Eᴴ / n_times. It learns nothing, so it can precede any split.

    From (n_trials, n_channels, n_times) to (n_trials, [n_bands,] n_channels, n_channels). See
    Lindig-León (2017), section 4.1.3.

    Parameters
    ----------
    analytic : bool
        Use the analytic signal, E + j Hilbert(E). The matrices are then Hermitian, and scaled so
        that their real part is the ordinary covariance. The imaginary part holds phase lags.
    bands : list of (low, high), optional
        Filter each trial to each of these bands first, such as ``FILTER_BANK``.
    sfreq : float, optional
        Samples per second, needed with ``bands``. Epochs bring their own.

    Examples
    --------
    >>> import numpy as np
    >>> from thesis_lib.decoding import TrialCovariances
    >>> trials = np.random.default_rng(0).normal(size=(20, 3, 320))
    >>> TrialCovariances().fit_transform(trials).shape
    (20, 3, 3)
    """

    _gives_rows = False

    def __init__(
        self,
        analytic: bool = False,
        bands: Sequence[Sequence[float]] | None = None,
        sfreq: float | None = None,
    ) -> None:
        self.analytic = analytic
        self.bands = bands
        self.sfreq = sfreq

    def _minds_rate(self) -> bool:
        return self.bands is not None

    def _features(self, X: np.ndarray) -> np.ndarray:
        covariances = _analytic_covariances if self.analytic else _covariances
        if self.bands is None:
            return covariances(X)
        return np.stack([covariances(band_pass(X, band, self._rate())) for band in self.bands], 1)


def _covariances(X: np.ndarray) -> np.ndarray:
    return X @ X.mT / X.shape[-1]


def _analytic_covariances(X: np.ndarray) -> np.ndarray:
    # The analytic signal is the positive half of the spectrum, so Parseval's theorem will do.
    n_times = X.shape[-1]
    spectrum = rfft(X, norm="forward")
    spectrum[..., 1 : (n_times + 1) // 2] *= np.sqrt(2)
    return spectrum @ spectrum.conj().mT


def check_covariances(C: Any, *, banded: bool = False, n_channels: int | None = None) -> np.ndarray:
    """``C`` as finite square matrices, one for each trial or for each trial and band."""
    C = np.ascontiguousarray(C, dtype=complex if np.iscomplexobj(C) else float)
    if C.ndim != 3 + banded or C.shape[-1] != C.shape[-2] or not C.size:
        shape = f"(n_trials, {'n_bands, ' * banded}n_channels, n_channels)"
        raise ValueError(
            f"Covariances must have the shape {shape}; got {C.shape}. Make them with "
            "TrialCovariances, and give it `bands` for FilterBankCSP only."
        )
    if n_channels not in (None, C.shape[-1]):
        raise ValueError(f"The model was fitted on {n_channels} channels; got {C.shape[-1]}.")
    # No entry of a covariance exceeds the diagonal, so a bad sample shows in the trace.
    if not (finite := np.isfinite(total_power(C))).all():
        trial = np.argwhere(~finite)[0, 0]
        raise ValueError(f"Trial {trial} holds NaN or infinite values. Repair or drop it.")
    return C


def total_power(C: np.ndarray) -> np.ndarray:
    """Each matrix's trace, kept above zero so that a flat trial can be divided by it."""
    return np.maximum(np.einsum("...ii->...", C).real, TINY)


def signal_subspace(C: np.ndarray) -> np.ndarray:
    """An orthonormal basis, (n_channels, rank), of the directions in which ``C`` has any power.

    An average reference, a flat channel and a copied channel each remove one direction. Within
    the basis the mean of ``C`` has full rank, and nothing of the signal is lost.
    """
    mean = np.tensordot(1 / total_power(C), C, C.ndim - 2).real
    power, directions = np.linalg.eigh(mean)
    if power[-1] <= 0:
        raise ValueError("Every channel is flat. Check the recording and the pass band.")
    return directions[:, power > NEGLIGIBLE * power[-1]]


def has_full_rank(C: np.ndarray) -> bool:
    """Whether :func:`signal_subspace` would surely keep every direction. This is quicker to ask."""
    mean = np.tensordot(1 / total_power(C), C, C.ndim - 2).real
    return dpotrf(mean - NEGLIGIBLE * np.trace(mean) * np.eye(len(mean)))[1] == 0


def full_rank(C: np.ndarray, basis: np.ndarray | None) -> np.ndarray:
    """``C`` within ``basis``, positive definite even for a trial that lacks further directions."""
    reduced = C if basis is None else basis.T @ C @ basis
    return reduced + NEGLIGIBLE * total_power(reduced)[..., None, None] * np.eye(reduced.shape[-1])


def normalised_means(C: np.ndarray, members: np.ndarray) -> np.ndarray:
    """Each group's mean of the matrices, each divided by its trace (equation 4.12).

    From ``C`` (n_trials, n_bands, n, n) and the mask ``members`` (n_groups, n_trials) to
    (n_groups, n_bands, n, n).
    """
    weights = members / members.sum(axis=1, keepdims=True) / total_power(C).T[:, None]
    means = (weights @ as_rows(C).swapaxes(0, 1)).view(C.dtype)
    return means.reshape(*means.shape[:2], *C.shape[2:]).swapaxes(0, 1)


def as_rows(C: np.ndarray) -> np.ndarray:
    """Each matrix as a row of real numbers, so that sums over matrices are matrix products."""
    return np.ascontiguousarray(C).reshape(*C.shape[:-2], -1).view(float)
