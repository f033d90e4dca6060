"""Making the covariances of different people, caps and amplifiers comparable."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from pyriemann.geometry.base import invsqrtm, logm
from pyriemann.geometry.mean import mean_riemann
from pyriemann.geometry.tangentspace import upper
from scipy.signal import butter, sosfiltfilt

from thesis_lib.decoding.channels import montage
from thesis_lib.transfer.memo import remembered

MOTOR_ELECTRODES = tuple(row + place for row in ("FC", "C", "CP") for place in "531z246")
SHORTEST_SECONDS = 0.5

# Shrinkage counts this many samples a second, since a higher rate adds nothing within the band.
_SAMPLES_A_SECOND = 160


def mirror_name(name: str) -> str:
    """The electrode at the same place on the other side: C4 for C3, and Cz for Cz."""

    def other(found: re.Match[str]) -> str:
        return str(number + 1 if (number := int(found[0])) % 2 else number - 1)

    return re.sub(r"\d+", other, name) if name in montage().ch_names else name


@remembered(megabytes=64)  # a study fits many decoders to the same trials
def band_covariances(
    X: np.ndarray, sfreq: float, band: Sequence[float], window: Sequence[float]
) -> np.ndarray:
    """Each trial's covariance in a band, from that trial alone. ``X`` starts at the cue."""
    start, stop = (round(seconds * sfreq) for seconds in window)
    if min(stop, X.shape[-1]) - start < round(SHORTEST_SECONDS * sfreq):
        raise ValueError(
            f"The trials last {X.shape[-1] / sfreq:.2g} s at {sfreq:g} Hz, which leaves under "
            f"{SHORTEST_SECONDS} s of the window {tuple(window)}. Check `sfreq` and `window`."
        )
    sections = butter(4, band, "bandpass", fs=sfreq, output="sos")
    kept = X[..., :stop] - X[..., :1]
    filtered = sosfiltfilt(sections, kept)[..., start:]
    return filtered @ filtered.mT / filtered.shape[-1]


def comparable(covariances: np.ndarray, seconds: float, average_reference: bool) -> np.ndarray:
    """Covariances with full rank and determinant 1, so that no unit or gain is left in them.

    The shrinkage is the oracle approximating one (OAS) of Chen et al. (2010).
    """
    n_channels = covariances.shape[-1]
    identity = np.eye(n_channels)
    if average_reference:
        covariances = (identity - 1 / n_channels) @ covariances @ (identity - 1 / n_channels)
    power = np.einsum("nii->n", covariances)[:, None, None] / n_channels
    scaled = np.where(power > 0, covariances / np.where(power > 0, power, 1), identity)
    square = np.mean(scaled**2, axis=(1, 2), keepdims=True)
    spread = (seconds * _SAMPLES_A_SECOND + 1) * (square - 1 / n_channels)
    share = (square + 1) / np.maximum(spread, square + 1)
    shrunk = (1 - share) * scaled + share * identity
    return shrunk / np.exp(np.linalg.slogdet(shrunk)[1] / n_channels)[:, None, None]


@remembered(megabytes=8)
def whitening_of(covariances: np.ndarray) -> np.ndarray:
    """The matrix that moves these covariances' Riemannian mean to the identity."""
    return np.asarray(invsqrtm(mean_riemann(covariances, tol=0.05)))


def tangent_vectors(covariances: np.ndarray, whitening: np.ndarray) -> np.ndarray:
    """The recentred covariances in the tangent space at the identity, one row for each."""
    return np.asarray(upper(logm(whitening @ covariances @ whitening)))


def mirrored_columns(names: Sequence[str]) -> Any:
    """The order of a tangent vector's entries that swaps the left and right electrodes."""
    swapped = [list(names).index(mirror_name(name)) for name in names]
    rows, columns = np.triu_indices(len(names))
    place = np.zeros((len(names), len(names)), dtype=int)
    place[rows, columns] = place[columns, rows] = np.arange(len(rows))
    return place[np.ix_(swapped, swapped)][rows, columns]
