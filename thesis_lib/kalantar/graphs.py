"""Graphs of electrodes, and signals on them (Kalantar 2018, sections 3.2.3 and 3.3.3)."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import laplacian
from scipy.spatial.distance import cdist


def check_positions(positions: Any, n_channels: int) -> np.ndarray:
    """``positions`` as finite coordinates, one row for each channel."""
    positions = np.asarray(positions, dtype=float)
    if positions.ndim != 2 or len(positions) != n_channels:
        raise ValueError(
            f"The trials have {n_channels} channels, but `positions` has the shape "
            f"{positions.shape}. Give one row of coordinates for each channel."
        )
    if len(unknown := np.flatnonzero(~np.isfinite(positions).all(axis=1))):
        raise ValueError(f"Channel {unknown[0]} has no position. Give it one, or leave it out.")
    return positions


def graph_weights(
    positions: np.ndarray, covariance: np.ndarray, sigma_d: float, sigma_rho: float = np.inf
) -> np.ndarray:
    """``exp(−d² / 2σ_d²) · exp(−(1 − |ρ|)² / 2σ_ρ²)`` for each pair of channels (equation 13).

    d is their distance, and ρ their correlation in ``covariance``. An infinite ``sigma_rho``
    gives the physical graph (equation 12). No channel is joined to itself.
    """
    if not (sigma_d > 0 and sigma_rho > 0):
        raise ValueError(f"sigma_d and sigma_rho must be positive; got {sigma_d} and {sigma_rho}.")
    scales = np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
    rho = np.divide(covariance, scales, out=np.zeros(scales.shape), where=scales > 0)
    distances = cdist(positions, positions)
    apart = (distances / sigma_d) ** 2 + ((1 - np.abs(rho)) / sigma_rho) ** 2
    weights = np.exp(-apart / 2)
    np.fill_diagonal(weights, 0)
    if not weights.any():
        raise ValueError(
            f"At sigma_d={sigma_d} no two channels are joined. Give two channels or more, with "
            "`positions` in the unit of sigma_d, which is metres by default."
        )
    # A graph in pieces has equal eigenvalues, so rounding error would choose its eigenvectors.
    if np.linalg.eigvalsh(laplacian(weights, normed=True))[1] < 1e-10:
        weights += 1e-9 * weights.max() * np.exp(-distances / (distances.max() or 1))
        np.fill_diagonal(weights, 0)
    return weights


def fourier_basis(weights: np.ndarray) -> np.ndarray:
    """The normalised Laplacian's eigenvectors as columns, the smoothest first (equation 16)."""
    vectors = np.linalg.eigh(laplacian(weights, normed=True))[1]
    # An eigenvector's sign is arbitrary, so fix it in a way that no mirror symmetry can undo.
    return vectors * np.where(np.sqrt(np.arange(len(vectors))) @ vectors < 0, -1, 1)


def feature_basis(features: np.ndarray, n_vectors: int) -> np.ndarray:
    """The smoothest eigenvectors of a graph of features, shape (n_features, n_vectors or fewer).

    Two columns of ``features`` are joined with the weight (1 + their correlation) / 2. Those
    weights are BᵀB for a B of n_trials + 1 rows, so the graph itself is never built.
    """
    centred = features - features.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    factor = np.vstack([np.ones(len(lengths)), centred / np.where(lengths > 0, lengths, 1)])
    factor /= np.sqrt(factor.sum(axis=1) @ factor)
    values, vectors = np.linalg.eigh(factor @ factor.T)
    kept = np.flatnonzero(values > 1e-10)[::-1][:n_vectors]
    return factor.T @ vectors[:, kept] / np.sqrt(values[kept])


def total_variation(X: np.ndarray, adjacency: np.ndarray) -> np.ndarray:
    """``‖s − A s / |λ_max|‖² / ‖s‖²`` for the channels' values s at each time (equation 21).

    From (n_trials, n_channels, n_times) to (n_trials, n_times). It is 0 where s is.
    """
    largest = np.abs(np.linalg.eigvalsh(adjacency)).max()
    rough = (np.eye(len(adjacency)) - adjacency / (largest or 1)) @ X
    change, energy = (np.einsum("nct,nct->nt", part, part) for part in (rough, X))
    return np.divide(change, energy, out=np.zeros(energy.shape), where=energy > 0)
